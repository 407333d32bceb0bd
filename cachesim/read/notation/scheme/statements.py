"""Sorts the equations of a text into definitions, claims, an array, and the sizes of subfiles."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from cachesim.read.notation.formula.definitions import Equation, head_of
from cachesim.read.notation.formula.lists import MEASURED, ranged_by
from cachesim.read.notation.formula.nodes import (
    Adjacent,
    Chain,
    Collection,
    Joint,
    Letter,
    Node,
    applied,
    free_letters,
    is_letter,
)
from cachesim.read.notation.formula.scopes import Draft
from cachesim.read.notation.formula.spell import spelt
from cachesim.read.notation.formula.sums import Subfile
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.text.clauses import Statement, conditions_in
from cachesim.read.notation.text.tokens import Relation

_RATE = re.compile(r"R(?:$|_d\b|_\{\(?d_)")
"""R and R_d are measured, so no equation defines them."""
_COMPARISONS = ("=", "≠", "<", "≤", ">", "≥")


class Pair(NamedTuple):
    """Two sides of a statement with the sign between them. It may define, claim, or do both."""

    left: Node
    sign: str
    right: Node
    statement: Statement
    defines: Equation | None
    may_claim: bool

    @property
    def draft(self) -> Draft:
        leading = conditions_in(self.statement.leading)
        trailing = conditions_in(self.statement.trailing)
        return Draft((), self.right, leading, trailing)


class Size(NamedTuple):
    """|W_{n,T}| = ..."""

    subfile: Subfile
    pair: Pair


@dataclass
class Statements:
    pairs: list[Pair] = field(default_factory=list)
    arrays: list[Statement] = field(default_factory=list)
    sizes: list[Size] = field(default_factory=list)

    @property
    def equations(self) -> list[Equation]:
        """The definitions. M/N = t/K also says what M is, if nothing else does."""
        found = [pair.defines for pair in self.pairs if pair.defines]
        if all(equation.name != "M" for equation in found):
            for pair in self.pairs:
                if pair.sign == "=" and spelt(pair.left) == "M/N":
                    value = applied("·", Letter(pair.left.place, "N"), pair.right)
                    found.append(Equation("M", (), value, pair.draft.leading, pair.draft.trailing))
        return found


def pairs_of(
    statement: Statement, parameters: Set[str], variables: Set[str], functions: Set[str]
) -> Iterator[Pair]:
    """The `parameters` have values already, and the `functions` are defined with arguments."""
    chain = statement.token.chain
    assert chain is not None
    first = chain.sides[0]
    has_quantity = _mentions_quantity(chain.sides, parameters) and not statement.token.defines
    for position, (sign, sides) in enumerate(zip(chain.signs, pairwise(chain.sides), strict=True)):
        # In R = a = b and R = a ≤ b, it is R that equals b or is at most b.
        is_still_first = {*chain.signs[:position]} <= {"="} and sign in _COMPARISONS
        left = first if is_still_first and not statement.token.defines else sides[0]
        for one, other in _item_by_item(left, sign, sides[1]):
            name, arguments = _defined(one, other, variables, functions)
            has_value = name.partition("·")[0] in parameters or bool(_RATE.match(name))
            is_definition = position == 0 and sign == "=" and bool(name) and not has_value
            draft = Pair(one, sign, other, statement, None, False).draft
            equation = Equation(name, arguments, other, draft.leading, draft.trailing)
            may_claim = _mentions_quantity([one, other], ()) or (
                has_quantity and sign in _COMPARISONS
            )
            if is_definition:
                may_claim = name in ("K", *MEASURED, "R_1", "R_2")
            yield Pair(one, sign, other, statement, equation if is_definition else None, may_claim)


def function_names(statements: Sequence[Statement], variables: Set[str]) -> set[str]:
    """The letters that some equation defines with letters as arguments."""
    chains = [each.token.chain for each in statements if each.token.chain and each.token.defines]
    found = (_defined(chain.sides[0], chain.sides[1], variables, set()) for chain in chains)
    return {name for name, arguments in found if arguments}


def _mentions_quantity(nodes: Sequence[Node], parameters: Set[str] | tuple[()]) -> bool:
    has_own_side = any(spelt(node) in ("K", "N", *parameters) for node in nodes[:1]) and bool(
        parameters
    )
    counts_users = any(is_letter(node, "K") for node in nodes) and bool(parameters)
    return has_own_side or counts_users or not free_letters(*nodes).keys().isdisjoint(MEASURED)


def _item_by_item(left: Node, sign: str, right: Node) -> list[tuple[Node, Node]]:
    """(M, R) = (1, 1/2) is two equations, and likewise with ≤."""
    match left, right:
        case Collection(kind="tuple", items=ours), Collection(kind="tuple", items=theirs):
            if sign != "≠" and len(ours) == len(theirs):
                return list(zip(ours, theirs, strict=True))
    return [(left, right)]


def _defined(
    left: Node, value: Node, variables: Set[str], functions: Set[str]
) -> tuple[str, tuple[Node, ...]]:
    """The name that a left side defines, and its arguments. K_1 and s_{max} have none."""
    head = head_of(left)
    if head is None:
        return "", ()
    letter, arguments = head
    if letter.name in (*MEASURED, "K", "N") and isinstance(left, Adjacent):
        return "", ()  # As in R(M), and in K(1 - M/N).
    letters = free_letters(*arguments).keys()
    are_letters = all(isinstance(each, Letter) for each in arguments)
    is_varied = isinstance(left, Adjacent) or letters & {*variables, *free_letters(value)}
    if letter.name in functions or (are_letters and is_varied and letter.name != "R"):
        return letter.name, arguments
    return spelt(left), ()


def array_draft(statement: Statement, conditions: Sequence[Relation]) -> Draft:
    """Its heads are its row and its column. One of the `conditions` may say which is which."""
    chain = statement.token.chain
    assert isinstance(chain, Chain) and statement.is_array
    head = head_of(chain.sides[0])
    indices = head[1] if head else ()
    if len(indices) != 2 or chain.signs != ("=",):
        sentence = "an array has two indices, its row and its column. Write it as P_{f,(u,v)}."
        raise UnreadableError(statement.token.place, sentence)
    is_turned = _is_named("columns", indices[0], conditions) or (
        _is_named("rows", indices[1], conditions) and not _is_named("rows", indices[0], conditions)
    )
    row, column = reversed(indices) if is_turned else indices
    leading = conditions_in(statement.leading)
    for condition in statement.leading:
        is_user = re.search(r"\busers?\b", condition.written)
        if is_user and not free_letters(row).keys().isdisjoint(ranged_by(condition.conditions)):
            sentence = "the first index is the row, and no user. Write the columns are before this."
            raise UnreadableError(condition.place, sentence)
    return Draft(
        [row, column], chain.sides[1], leading, conditions_in(statement.trailing), [column]
    )


def _is_named(role: Joint, index: Node, conditions: Sequence[Relation]) -> bool:
    """Whether the text says that the rows, or the columns, are the values of an index."""
    first = [each for each in conditions if role in each.joints][:1]
    return not free_letters(index).keys().isdisjoint(ranged_by(conditions_in(first)))
