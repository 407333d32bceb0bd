"""Finds what each ∀, ∃ and ∄ of a list of conditions is written with, and makes a tree of that.

A quantifier takes the conditions next to it that mention its variable, whether it stands before
them or after them. Where that could be read in two ways, it is refused.
"""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import Literal, TypeAlias

from cachesim.read.notation.formula.lists import QUANTIFIERS, first_letters, parts_of, ranged_by
from cachesim.read.notation.formula.nodes import (
    Apply,
    Binder,
    Node,
    Number,
    Written,
    is_applied,
    pattern_letters,
)
from cachesim.read.notation.problems import UnreadableError

Mentions: TypeAlias = Callable[[Node], Set[str]]
"""Gives the variables of a node."""
_Kind: TypeAlias = Literal["all", "some", "none"]
_UNCLEAR = (
    "it is not clear which conditions this quantifier holds for. Write it with them in "
    "parentheses, as in (∀ j ∈ T, j ≠ k : j > k)."
)


def with_quantifiers(
    conditions: Sequence[Node],
    indices: Set[str],
    known: Set[str],
    mentions: Mentions,
    is_leading: bool = False,
) -> list[Node]:
    """The relations of some `Written` conditions, with one `Binder` for each quantifier.

    The conditions are to give ranges to the `indices`, and the variables that are `known` have
    theirs. A ∀ on one of these is only a range, and so is one that begins a sentence's conditions.
    """
    items = [
        each if isinstance(each, Written) else Written(each.place, frozenset(), (each,))
        for each in conditions
    ]
    if not any(_kind(each) or each.joints & {"for", "if"} for each in items):
        return parts_of(items)
    own = {*known, *indices, *_determining(items, indices, mentions)}
    for position, (before, item) in enumerate(pairwise(items), 1):
        if _is_universal(before, item, own, mentions):
            items[position] = replace(item, joints=item.joints | {"all"})
    grouper = _Grouper(items, {*known, *indices}, own, mentions, is_leading)
    for position in reversed(range(len(items))):
        grouper.group(position)
    return parts_of(grouper.items)


def quantified_letters(node: Node) -> set[str]:
    """The letters of the quantifiers within brackets, in a node that is not resolved yet."""
    letters: set[str] = set()
    for inner in node.walk():
        items = [each for each in inner.children() if isinstance(each, Written)]
        colon = next((at for at, each in enumerate(items) if ":" in each.joints), 0)
        for at, item in enumerate(items):
            if _kind(item):
                letters.update(first_letters(item), ranged_by([item, *items[at:colon]]))
    return letters


def _kind(item: Written) -> _Kind | None:
    for kind in ("none", "some", "all"):
        if kind in item.joints:
            return kind
    return None


def _is_universal(before: Written, item: Written, own: Set[str], mentions: Mentions) -> bool:
    """In "j ≥ 2 for j ∈ S" all j are meant, unless the first condition gives a range itself."""
    if _kind(item) or not item.joints & {"for", "if"}:
        return False
    variables = {*ranged_by([item])} & mentions(item) - own
    gives_range = any(is_applied(part, "∈", "⊆", "⊊") for part in before.parts) and not (
        own.isdisjoint(ranged_by([before]))
    )
    return not (variables.isdisjoint(mentions(before)) or gives_range or _kind(before))


def _determining(items: Sequence[Written], indices: Set[str], mentions: Mentions) -> set[str]:
    """The j of T = {k, j} and the U of ∀ S ⊆ U, if that is the only range of an index."""
    found: set[str] = set()
    for name in indices:
        ranges = [
            (item, part) for item in items for part in item.parts if name in ranged_by([part])
        ]
        if len(ranges) == 1 and (is_applied(ranges[0][1], "=") or "all" in ranges[0][0].joints):
            found |= mentions(ranges[0][1])
    return found


class _Grouper:
    def __init__(
        self,
        items: list[Written],
        indices: Set[str],
        own: Set[str],
        mentions: Mentions,
        is_leading: bool,
    ) -> None:
        self._indices = indices
        self.items = list(items)
        self._own = own
        self._mentions = mentions
        self._is_leading = is_leading

    def _fresh(self, item: Written) -> list[str]:
        """The variables that an item would introduce."""
        named = dict.fromkeys([*first_letters(item), *ranged_by([item])])
        variables = self._mentions(item) - self._own
        return [name for name in named if name in variables]

    def _mentions_any(self, item: Written, variables: Sequence[str]) -> bool:
        return not self._mentions(item).isdisjoint(variables)

    def group(self, position: int) -> None:
        """Make a tree of the quantifier at a position, if there is one."""
        if position >= len(self.items) or not (kind := _kind(self.items[position])):
            return
        mark = self.items[position]
        if not self._fresh(mark):
            self._check_own(mark, kind)
            return
        if position and self._continues(self.items[position - 1], mark):
            return  # As the second of ∀ i ∈ A, ∀ j ∈ B, it goes with the first.
        variables = self._fresh(mark)
        stop = position + 1
        while stop < len(self.items) and self._adds_variable(self.items[stop], kind, variables):
            variables += [name for name in self._fresh(self.items[stop]) if name not in variables]
            stop += 1
        before = self._before(position, variables)
        after = list(takewhile(lambda each: self._mentions_any(each, variables), self.items[stop:]))
        ranges = self.items[position:stop]
        if kind == "all":
            guards, body = self._guards_and_body(mark, before, after)
            if not body or (not before and self._opens_ranges(position, body)):
                self._check_alone(mark, variables, position, stop + len(after))
                return
        else:
            guards = [*before, *after]
            body = []
        start = position - len(before)
        stop += len(after)
        self._check_alone(mark, variables, start, stop)
        if kind == "none" and any("and" in each.joints for each in self.items[stop : stop + 1]):
            raise UnreadableError(mark.place, _UNCLEAR)
        self._check_scope(mark, kind, start, stop)
        holds = Apply(mark.place, "and", tuple(body)) if body else Number(mark.place, 1)
        plain = [replace(each, joints=frozenset()) for each in (*ranges, *guards)]
        tree = Binder(mark.place, kind, holds, tuple(plain), tuple(variables))
        joints = self.items[start].joints - {*QUANTIFIERS}
        self.items[start:stop] = [Written(mark.place, joints, (tree,))]

    def _opens_ranges(self, position: int, body: Sequence[Written]) -> bool:
        """As "For all U ⊆ [K], k ∈ U" does, and "with ∀ j ∈ U : j < k" does not."""
        mark = self.items[position]
        if not self._is_leading or mark.joints & {"if", "with"} or ":" in body[0].joints:
            return False
        if any(each.joints & {"if", "with"} for each in self.items[:position]):
            raise UnreadableError(mark.place, _UNCLEAR)
        return True

    def _continues(self, earlier: Written, mark: Written) -> bool:
        is_alike = _kind(earlier) == _kind(mark) != "none" and ":" not in mark.joints
        fresh = self._fresh(earlier)
        return is_alike and bool(fresh) and self._fresh(mark)[0] not in fresh

    def _adds_variable(self, item: Written, kind: _Kind, variables: Sequence[str]) -> bool:
        is_range = bool(ranged_by([item])) or _kind(item) is not None
        if ":" in item.joints or _kind(item) not in (None, kind) or not is_range:
            return False
        fresh = self._fresh(item)
        return bool(fresh) and fresh[0] not in variables and fresh[0] in first_letters(item)

    def _before(self, position: int, variables: Sequence[str]) -> list[Written]:
        """The conditions that a quantifier follows. Some may be those of an earlier one."""
        mark = self.items[position]
        earlier = reversed(self.items[:position])
        before = list(takewhile(lambda each: self._mentions_any(each, variables), earlier))[::-1]
        marks = [at for at, each in enumerate(before) if _kind(each) and self._fresh(each)]
        if not marks:
            return before
        if marks[0] == 0:  # The earlier one stands before its conditions, and so does this.
            return []
        if len(before) - marks[-1] != 2:
            raise UnreadableError(mark.place, _UNCLEAR)
        return before[-1:]

    def _guards_and_body(
        self, mark: Written, before: list[Written], after: list[Written]
    ) -> tuple[list[Written], list[Written]]:
        """For which values a ∀ says something, and what it says."""
        if before and any(isinstance(each.parts[0], Binder) for each in after):
            raise UnreadableError(mark.place, _UNCLEAR)
        if before:
            is_bare = bool(pattern_letters(mark.parts[0]))
            ranges = [each for each in before[:-1] if is_bare and ranged_by([each])]
            return [*ranges, *after], [each for each in before if each not in ranges]
        colons = [at for at, each in enumerate(after) if ":" in each.joints]
        if colons:
            return after[: colons[0]], after[colons[0] :]
        narrowing = takewhile(lambda each: each.joints & {"with", "and"}, after)
        guards = list(narrowing) if after and "with" in after[0].joints else []
        body = after[len(guards) :]
        if any("and" not in each.joints for each in body[1:]) and not self._is_leading:
            raise UnreadableError(mark.place, _UNCLEAR)
        return guards, body

    def _check_own(self, mark: Written, kind: _Kind) -> None:
        """Only a ∀ can give the range of an index. "For some k" leaves open which is meant."""
        is_index = not self._indices.isdisjoint(first_letters(mark))
        if self._mentions(mark) and self._mentions(mark).isdisjoint(first_letters(mark)):
            sentence = "this quantifier is on a parameter. Give its variable another letter."
            raise UnreadableError(mark.place, sentence)
        if kind == "none" or (kind == "some" and is_index):
            sentence = "this quantifier is on an index of the formula. Write ∀, or another letter."
            raise UnreadableError(mark.place, sentence)

    def _check_scope(self, mark: Written, kind: _Kind, start: int, stop: int) -> None:
        """The conditions after those of a quantifier must not look like part of them."""
        later = self.items[stop:]
        if not later:
            return
        ends = (self.items[stop - 1], later[0])
        before = (mark.place.text.plain[mark.place.start : each.place.start] for each in ends)
        is_cut_in_brackets = all(text.count("(") > text.count(")") for text in before)
        # In "∀ j ∈ S : j + i ∉ S, i ∈ [t]", all i may be meant, or some.
        inner = {name for each in self.items[start:stop] for name in self._mentions(each)}
        unbound = inner - self._own - {*ranged_by(self.items[:stop])}
        is_ranged_late = not (self._is_leading or unbound.isdisjoint(ranged_by(later)))
        if is_cut_in_brackets or (is_ranged_late and kind != "some"):
            raise UnreadableError(mark.place, _UNCLEAR)

    def _check_alone(self, mark: Written, variables: Sequence[str], start: int, stop: int) -> None:
        """Outside its conditions, a quantifier's variable may only be that of an earlier one."""
        earlier = self.items[:start]
        is_shared = any(_kind(each) and {*self._fresh(each)} & {*variables} for each in earlier)
        others = [*([] if is_shared else earlier), *self.items[stop:]]
        if not self._is_leading and any(self._mentions_any(each, variables) for each in others):
            raise UnreadableError(mark.place, _UNCLEAR)
