"""The pieces that a text is cut into. One that is more than a sign has a class of its own."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from cachesim.read.notation.formula.nodes import Chain, Joint, Written
from cachesim.read.notation.formula.scan import Symbol
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.text.names import Name
from cachesim.read.notation.text.terms import Term

Kind: TypeAlias = Literal[
    "name", "word", "term", "mention", "condition", "equation", "unreadable", "coefficient",
    "sum", "union", "below", "plus", "minus", "dots", "nothing", "open", "close", "symbol",
    "comma", "cell", "end", "stop", "open_end", "heading", "comment", "blank",
]  # fmt: skip
LAYOUT: tuple[Kind, ...] = ("comma", "cell", "end", "stop", "open_end")


@dataclass(slots=True, eq=False)
class Token:
    kind: Kind
    written: str
    place: Place

    @property
    def start(self) -> int:
        return self.place.start

    @property
    def stop(self) -> int:
        return self.place.start + len(self.written)

    def as_sign(self, kind: Kind, written: str | None = None) -> "Token":
        return Token(kind, self.written if written is None else written, self.place)

    def as_word(self) -> "Word":
        return Word("word", self.written, self.place, name_of(self))

    def as_name(self, name: Name) -> "Named":
        return Named("name", self.written, self.place, name)


Line: TypeAlias = list[Token]


@dataclass(slots=True, eq=False)
class Named(Token):
    name: Name


@dataclass(slots=True, eq=False)
class Word(Token):
    phrase: Name | None = None
    """What it would name, if it stood where a phrase counts."""


@dataclass(slots=True, eq=False)
class Spelt(Token):
    term: Term


@dataclass(slots=True, eq=False)
class Relation(Token):
    """A "condition", or an "equation": a claim, a definition, or the size of a subfile."""

    conditions: list[Written]
    chain: Chain | None = None
    """It as it was written, if it is one relation or a chain of them."""
    sized: Term | None = None
    """The term between the bars of |W_{n,T}| = ..., which stand first in the chain."""
    defines: bool = False
    """Whether its left side is a letter that has no other value."""

    @property
    def joints(self) -> frozenset[Joint]:
        return self.conditions[0].joints


@dataclass(slots=True, eq=False)
class Unreadable(Token):
    """Mathematics with a relation in it, which the grammar does not take."""

    cause: Place
    sentence: str
    symbols: list[Symbol]


@dataclass(slots=True, eq=False)
class Limits(Token):
    """A large sign, or the conditions below a closing bracket."""

    below: list[Symbol]
    above: list[Symbol]


@dataclass(slots=True, eq=False)
class Coefficient(Token):
    symbols: list[Symbol]


Objection: TypeAlias = tuple[Token, str]
"""Why a sentence is a remark, and where."""


def with_cause(token: Token, sentence: str) -> Objection:
    return token, token.sentence if isinstance(token, Unreadable) else sentence


def name_of(token: Token | None) -> Name | None:
    return token.name if isinstance(token, Named) else None


def names_in(tokens: list[Token]) -> list[Name]:
    return [token.name for token in tokens if isinstance(token, Named)]
