"""Whether a condition between two formulas follows the first or leads the second.

The second condition of "For k ≤ L, Z_k = ...; for k > L, Z_k = ..." leads.
"""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import takewhile

from cachesim.read.notation.formula.letters import letters_in
from cachesim.read.notation.formula.nodes import Joint, free_letters
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.text.tokens import Relation, Token, name_of

OPENERS: frozenset[Joint] = frozenset(["for", "if", "all", "let", "assume"])
FORMULAS = ("term", "nothing", "equation")
_COLON = re.compile(r"\W?:")


@dataclass(frozen=True)
class Between:
    """A `condition` at an `index` of a sentence's `tokens`, and the formula before it."""

    condition: Relation
    tokens: Sequence[Token]
    index: int
    variables: Set[str]
    formula: Place
    leading: Sequence[Relation]
    trailing: Sequence[Relation]
    """These two are the conditions that the formula has so far."""
    follows_statement: bool
    follows_new_name: bool

    def leads(self) -> bool:
        if self._is_label() or self._begins_an_aside():
            return True
        if not self._has_opener():
            return False
        if self._link() == ";" or "let" in self.condition.joints or self.follows_new_name:
            return True
        return self._has_then() or self._begins_a_row() or self._by_its_letters()

    @property
    def _before(self) -> Token:
        return self.tokens[self.index - 1]

    def _until(self, kinds: Sequence[str]) -> Iterator[Token]:
        return takewhile(lambda each: each.kind not in kinds, self.tokens[self.index :])

    def _is_label(self) -> bool:
        """As "t > 1:" is at the start of a line."""
        has_colon = _COLON.match(self.formula.text.plain, self.condition.stop)
        return self._before.kind == "end" and bool(has_colon)

    def _begins_an_aside(self) -> bool:
        """As in "R = 1 (for t = 0, F = 1)"."""
        has_formula = any(each.kind in FORMULAS for each in self._until(["close"]))
        return self._before.written == "(" and has_formula

    def _link(self) -> str:
        """What stands before it, or before a word such as "given" that it follows."""
        return self.tokens[self.index - (2 if name_of(self._before) else 1)].written

    def _follows_and(self) -> bool:
        return "and" in self.condition.joints or self._link() == "and"

    def _has_opener(self) -> bool:
        """Weaker words than "for" and "if" count only after "and" or a semicolon."""
        is_weak = "with" in self.condition.joints or name_of(self._before) is not None
        is_new_clause = self._follows_and() or self._link() == ";"
        return bool(self.condition.joints & OPENERS) or (is_weak and is_new_clause)

    def _has_then(self) -> bool:
        words = [each.written for each in self._until(FORMULAS) if each.written.isalpha()]
        return "if" in self.condition.joints and words[:1] == ["then"]

    def _begins_a_row(self) -> bool:
        """Or a line of plain text, which has the next claim or definition."""
        earlier = (each for each in reversed(self.tokens[: self.index]) if each.kind != "cell")
        if not self.follows_statement or next(earlier).kind != "end":
            return False
        text = self.formula.text
        stop = (self.trailing[-1].place if self.trailing else self.formula).start
        is_row = not text.is_latex or "row" in text.edges_in(stop, self.condition.start)
        return is_row and any(each.kind == "equation" for each in self._until(["end"]))

    def _by_its_letters(self) -> bool:
        """It leads if it is on a letter that has had its condition, or that only the next has."""
        text = self.formula.text
        letters = _letters_of([self.condition])
        letters = letters & self.variables or letters
        led = _letters_of(self.leading)
        followed = _letters_of(self.trailing)
        in_formula = letters_in(text, self.formula.start, [*self.trailing, self.condition][0].start)
        if self._follows_and():
            is_second = bool(letters & (led | followed))
            return not self.trailing or is_second or not letters & in_formula
        if self._before.written == "," and letters & led:
            return True
        later = (each for each in self.tokens[self.index :] if each.kind == "term")
        in_later = {name for each in later for name in letters_in(text, each.start, each.stop)}
        return bool(letters & in_later & self.variables) and not letters & (in_formula | followed)


def _letters_of(relations: Iterable[Relation]) -> set[str]:
    return {name for each in relations for name in free_letters(*each.conditions)}
