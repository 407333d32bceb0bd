"""Turns conditions into nested loops, so that the cost follows what they produce.

`T ⊆ [K], |T| = t, k ∈ T` becomes one loop over the sets of size t that hold k. Every condition
that a loop does not ensure is tested as soon as its variables have values.
"""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from cachesim.read.notation.formula.nodes import (
    Apply,
    Collection,
    Letter,
    Node,
    Number,
    Operator,
    free_letters,
    is_applied,
    is_letter,
    pattern_letters,
)
from cachesim.read.notation.problems import UnreadableError

WishKind: TypeAlias = Literal["at least", "at most", "has", "includes"]


class Wish(NamedTuple):
    """What a number, or a subset and its size, must be like."""

    kind: WishKind
    value: Node


class Loop(NamedTuple):
    """A `pattern` of variables takes some values, and then the `tests` must hold.

    They are the one value of `source`, its members, its subsets, or the numbers between `wishes`.
    """

    pattern: Node
    kind: Literal["one", "members", "subsets", "between"]
    source: Node
    wishes: Sequence[Wish] = ()
    tests: Sequence[Node] = ()


def plan_loops(
    variables: Sequence[str], conditions: Sequence[Node]
) -> tuple[list[Node], list[Loop]]:
    """The tests that need no loop, and the loops from the outermost on."""
    planner = _Planner(variables, conditions)
    first_tests = planner.take_tests()
    loops = []
    while planner.waiting:
        loops.append(planner.take_loop())
    return first_tests, loops


class _Planner:
    def __init__(self, variables: Sequence[str], conditions: Sequence[Node]) -> None:
        self.waiting = list(variables)
        self._conditions = list(conditions)
        self._first_uses = free_letters(*conditions)

    def _is_known(self, node: Node) -> bool:
        return free_letters(node).keys().isdisjoint(self.waiting)

    def _remove(self, conditions: Sequence[Node]) -> None:
        self._conditions = [each for each in self._conditions if each not in conditions]

    def take_tests(self) -> list[Node]:
        tests = [each for each in self._conditions if self._is_known(each)]
        self._remove(tests)
        return tests

    def take_loop(self) -> Loop:
        choice = next(self._choices(), None)
        if choice is None:
            name = self.waiting[0]
            raise UnreadableError(
                self._first_uses[name].place,
                f"the range of {name} is open at one end, or depends on itself. Give it one such "
                f"as {name} ∈ [K].",
            )
        loop, ensured = choice
        self._remove(ensured)
        self.waiting = [name for name in self.waiting if name not in pattern_letters(loop.pattern)]
        return loop._replace(tests=self.take_tests())

    def _choices(self) -> Iterator[tuple[Loop, list[Node]]]:
        """Each loop that could come next, the cheapest first, with the conditions it ensures."""
        for condition, pattern, value in self._sides("="):
            yield Loop(pattern, "one", value), [condition]
        # With (mod K), a set has only one value of each class, so any other range goes first.
        sets = sorted(self._sides("∈"), key=lambda sides: is_applied(sides[2], "mod", "pmod"))
        for condition, pattern, members in sets:
            yield Loop(pattern, "members", members), [condition]
        families = [self._subsets(*sides) for sides in self._sides("⊆", "⊊")]
        yield from (family for family in families if not self._awaits_size(family[0].pattern))
        for name in self.waiting:
            lowest = self._bounds(name, "at least", set())
            highest = self._bounds(name, "at most", set())
            if lowest and highest:
                letter = self._first_uses[name]
                yield Loop(letter, "between", letter, lowest + highest), []
        yield from families

    def _sides(self, *signs: Operator) -> Iterator[tuple[Apply, Node, Node]]:
        """A condition with a pattern that has no value yet, and its other side if that has one."""
        for condition in self._conditions:
            if not is_applied(condition, *signs):
                continue
            left, right = condition.operands
            for pattern, other in [(left, right), (right, left)][: 2 if "=" in signs else 1]:
                if self._is_known(other) and {*pattern_letters(pattern)} & {*self.waiting}:
                    yield condition, pattern, other

    def _subsets(self, condition: Apply, pattern: Node, members: Node) -> tuple[Loop, list[Node]]:
        ensured: list[Node] = [condition] if condition.operator == "⊆" else []
        wishes = []
        if isinstance(pattern, Collection):
            size = Number(pattern.place, len(pattern.items))
            wishes = [Wish("at least", size), Wish("at most", size)]
        for other in self._conditions:
            narrowed = [wish for wish in _wishes(pattern, other) if self._is_known(wish.value)]
            wishes += narrowed
            if narrowed and not is_applied(other, "<", "⊊"):
                ensured.append(other)
        return Loop(pattern, "subsets", members, wishes), ensured

    def _awaits_size(self, pattern: Node) -> bool:
        """Whether a set's size is given in terms of a variable that has no value yet."""
        wishes = (wish for other in self._conditions for wish in _wishes(pattern, other))
        return any(kind.startswith("at") and not self._is_known(value) for kind, value in wishes)

    def _bounds(self, name: str, kind: WishKind, seen: set[str]) -> list[Wish]:
        """The bounds on one side of a variable. In a < b ≤ K, that of b serves a too."""
        bounds = []
        seen.add(name)
        for condition in self._conditions:
            if not is_applied(condition, "<", "≤"):
                continue
            own, other = condition.operands[:: 1 if kind == "at most" else -1]
            if is_letter(own, name) and self._is_known(other):
                bounds.append(Wish(kind, other))
            elif is_letter(own, name) and isinstance(other, Letter) and other.name not in seen:
                bounds += self._bounds(other.name, kind, seen)
        return bounds


def _wishes(subset: Node, condition: Node) -> list[Wish]:
    """What a condition says of the size or of the members of a set."""
    if not is_applied(condition, "∈", "⊆", "⊊", "=", "<", "≤"):
        return []
    left, right = condition.operands
    size = Apply(subset.place, "size", (subset,))
    if condition.operator in ("∈", "⊆", "⊊"):
        kind: WishKind = "has" if condition.operator == "∈" else "includes"
        return [Wish(kind, left)] if right == subset else []
    if size not in (left, right):
        return []
    other = right if left == size else left
    if condition.operator == "=":
        return [Wish("at least", other), Wish("at most", other)]
    return [Wish("at most" if left == size else "at least", other)]
