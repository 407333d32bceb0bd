"""A sentence as the rules of cues.py see it: its words, and a mark for all else.

    For each $S ⊆ [K]$, box $k$ sends half of $X_S = ...$.
    for each <range> , box <variable> sends half of <X> .

| mark | stands for |
|---|---|
| `<X>`, `<Z>` | a message; a cache, an array or the list of subfiles |
| `<range>`, `<relation>` | a condition on a variable; any other that is used |
| `<sender>`, `<owner>` | a phrase that is used, as "user j sends"; as "user k stores" |
| `<name>` | X_S or Z_k alone |
| `<variable>`, `<letter>`, `<number>` | one that is not used |
| `<indexed>`, `<math>` | longer mathematics that is not used, with a variable or with none |
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Set
from itertools import accumulate, groupby
from typing import NamedTuple

from cachesim.read.notation.formula.letters import LETTER, letters_in
from cachesim.read.notation.formula.nodes import free_letters
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.text.clauses import Cut
from cachesim.read.notation.text.tokens import LAYOUT, Relation, Token, name_of

_PIECE = re.compile(r"i\.e\.|e\.g\.|\\[A-Za-z]++|[^\W\d_]++(?:['-][a-z]{2,}+|'s\b)*+|\d++|\S")
_NO_MATHEMATICS = re.compile(r"""[-–—"'“”!?/*,;:.()\[\]{}&]|\\\w+|[aAI]|[^\W\d_]{2}.*|.\..\.""")


class Part(NamedTuple):
    word: str
    """Or a mark."""
    token: Token
    start: int
    stop: int

    @property
    def place(self) -> Place:
        return Place(self.token.place.text, self.start)


class Skeleton:
    """In its `text`, a space goes before and after each of its `parts`."""

    def __init__(self, parts: list[Part]) -> None:
        self.parts = parts
        self._starts = list(accumulate((len(part.word) + 1 for part in parts), initial=1))
        self.text = "".join(f" {part.word}" for part in parts) + " "

    def within(self, start: int, stop: int) -> list[Part]:
        """The parts that begin in a stretch of the text."""
        return self.parts[bisect_left(self._starts, start) : bisect_left(self._starts, stop)]

    def without(self, pattern: re.Pattern[str]) -> "Skeleton":
        """Where the pattern has a group, only that is left out."""
        spans = (found.span(pattern.groups) for found in pattern.finditer(self.text))
        gone = {part for span in spans for part in self.within(*span)}
        return Skeleton([part for part in self.parts if part not in gone]) if gone else self


def skeleton_of(cut: Cut, variables: Set[str]) -> Skeleton:
    parts: list[Part] = []
    for word, run in groupby(_parts(cut, variables), lambda part: part.word):
        alike = list(run)
        if word in ("<X>", "<Z>"):
            parts.append(alike[0])
        elif word != "<math>":
            parts += alike
        else:
            whole = alike[0]._replace(stop=alike[-1].stop)
            parts.append(whole._replace(word=_mark_of_mathematics(whole, variables)))
    return Skeleton(parts)


def has_variables(token: Token, variables: Set[str]) -> bool:
    letters = free_letters(*token.conditions) if isinstance(token, Relation) else {}
    return "d" in letters or any(name.rstrip("'") in variables for name in letters)


def _parts(cut: Cut, variables: Set[str]) -> list[Part]:
    """A phrase such as "user k ∈ [K] stores" has its range within it, and counts as after it."""
    marks = _marks(cut, variables)
    skipped = {token.start for token in cut.words}
    in_conditions = {at for each in cut.conditions for at in range(each.start, each.stop)}
    parts: list[Part] = []
    for token in cut.tokens:
        if id(token) in marks:
            parts += _lead(token)
            parts.append(Part(marks[id(token)], token, token.start, token.stop))
            continue
        words = [each for each in _words(token) if each.start not in in_conditions]
        parts += (each for each in words if each.word != "<math>" or token.start in skipped)
    return sorted(parts, key=lambda part: part.stop)


def _lead(token: Token) -> Iterator[Part]:
    """Of the words that lead to a condition, only a comma, "and" or a bare noun matters."""
    joints = token.joints if isinstance(token, Relation) else frozenset()
    if joints & {",", "and"}:
        yield Part(",", token, token.start, token.start + 1)
    elif "subject" in joints and joints <= {"subject", "let"}:
        yield Part("user", token, token.start, token.start + 1)


def _marks(cut: Cut, variables: Set[str]) -> dict[int, str]:
    """That of each token that is used, by its id."""
    marks = {id(token): "<name>" for token in cut.tokens if token.kind == "mention"}
    for clause in cut.clauses:
        is_stored = clause.kind in ("cache", "node", "stored", "subfiles")
        entries = [at for at, token in enumerate(clause.tokens) if _is_entry(token, cut)]
        formula = clause.tokens[entries[0] : entries[-1] + 1] if entries else []
        name = name_of(clause.token)
        if clause.token and name and name.is_formula and formula:
            formula.append(clause.token)
        elif name and name.kind == "sender" and not name.is_server:
            marks[id(clause.token)] = "<sender>"
        elif name and name.kind in ("cache", "node", "reads"):
            marks[id(clause.token)] = "<owner>"
        marks |= dict.fromkeys(map(id, formula), "<Z>" if is_stored else "<X>")
    for statement in cut.statements:
        marks[id(statement.token)] = "<Z>" if statement.is_array else "<relation>"
    for condition in cut.conditions:
        marks[id(condition)] = "<range>" if has_variables(condition, variables) else "<relation>"
    return marks


def _is_entry(token: Token, cut: Cut) -> bool:
    return token.kind not in LAYOUT and token not in cut.conditions


def _words(token: Token) -> Iterator[Part]:
    """Parentheses set words apart as commas do."""
    text = token.place.text
    for piece in _PIECE.finditer(text.plain, token.start, token.stop):
        is_stop = piece[0] in ",;:." and token.kind in LAYOUT
        is_math = text.modes.at(piece.start()).is_math and not is_stop
        if is_math or not _NO_MATHEMATICS.fullmatch(piece[0]):
            yield Part("<math>", token, *piece.span())
        elif piece[0] not in "&{}" and piece[0][0] != "\\":
            yield Part("," if piece[0] in "()" else piece[0].lower(), token, *piece.span())


def _mark_of_mathematics(part: Part, variables: Set[str]) -> str:
    text = part.token.place.text
    written = text.plain[part.start : part.stop]
    has_variable = not variables.isdisjoint(letters_in(text, part.start, part.stop))
    if re.fullmatch(rf"{LETTER}(?:_\w| ?∈ ?\[K\]|\^\W*th\W*|\^\{{)?", written):
        return "<variable>" if has_variable else "<letter>"
    if written.isdigit():
        return "year" if len(written) == 4 else "<number>"
    return "<indexed>" if has_variable else "<math>"
