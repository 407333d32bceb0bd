"""Makes conditions of the items of a list. Each becomes relations between two sides.

A comma may also stand within one condition: `i, j ∈ [K]`, `1 ≤ i, j ≤ K` and `k = 1, ..., K`.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import NamedTuple, cast

from cachesim.read.notation.formula.nodes import (
    Apply,
    Binder,
    BinderKind,
    Chain,
    Collection,
    Item,
    Joint,
    Letter,
    Mark,
    Node,
    Number,
    Relation,
    Run,
    Written,
    applied,
    free_letters,
    is_applied,
    is_letter,
    is_number,
    pattern_letters,
    up_to,
)
from cachesim.read.notation.formula.runs import set_of
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import UnreadableError

MEASURED = ("R", "M", "F")
"""What a scheme has, whether or not it says so."""
QUANTIFIERS: tuple[Joint, ...] = ("all", "some", "none")
_MODULUS_AHEAD = re.compile(r"[^\n.]{0,60}[≡≢][^\n.]{0,60}mod")
_TURNED: dict[str, Relation] = {"∋": "∈", "∌": "∉", "⊇": "⊆", "⊋": "⊊", ">": "<", "≥": "≤"}


class Listed(NamedTuple):
    """An item of a list, with what leads to it."""

    joints: frozenset[Joint]
    node: Node
    is_stacked: bool = False

    @property
    def is_dots(self) -> bool:
        return isinstance(self.node, Mark) and self.node.text == "..."

    @property
    def follows_comma(self) -> bool:
        return self.joints <= {",", "and"}


def is_condition(node: Node) -> bool:
    return isinstance(node, Chain) or is_applied(node, "and", "or", "not")


def as_condition(node: Node) -> Node:
    """One side of an "or", or what follows "not"."""
    if isinstance(node, Chain):
        return applied("and", Written(node.place, frozenset(), tuple(relations(node))))
    if not is_condition(node):
        raise UnreadableError(node.place, "this is no condition. Write one such as k ∈ S.")
    return node


def conditions_of(items: Sequence[Listed]) -> list[Node]:
    """One `Written` node for each condition that the items state."""
    conditions: list[Node] = []
    while items:
        condition, count = first_condition(items)
        if condition is None:
            sentence = "this is no condition. Write one such as k ∈ [K]."
            raise UnreadableError(items[0].node.place, sentence)
        conditions += without_parentheses(condition)
        items = items[count:]
    check_and_beside_or(conditions)
    return conditions


def without_parentheses(condition: Written) -> list[Written]:
    """Parentheses round conditions only group them, unless they bound a quantifier."""
    match condition.parts:
        case [Apply(operator="and", operands=operands)]:
            first, *rest = inner = [each for each in operands if isinstance(each, Written)]
            if not rest or not any(each.joints & {*QUANTIFIERS} for each in inner):
                joints = first.joints | (condition.joints - {"and"})
                return [replace(first, joints=joints), *rest]
    return [condition]


def check_and_beside_or(conditions: Sequence[Node]) -> None:
    written = [each for each in conditions if isinstance(each, Written)]
    for before, after in pairwise(written):
        has_or = any(is_applied(part, "or") for part in (*before.parts, *after.parts))
        if has_or and "and" in after.joints:
            sentence = 'it is not clear whether "and" or "or" comes first. Add parentheses.'
            raise UnreadableError(after.place, sentence)


def first_condition(items: Sequence[Listed]) -> tuple[Written | None, int]:
    """The condition that begins a list, and how many items it takes."""
    first = items[0]
    node = first.node
    if items[1:] and "sized" in items[1].joints:  # As in "a (t+1)-subset S".
        sized, count = first_condition(
            [items[1]._replace(joints=first.joints | {"all"}), *items[2:]]
        )
        return sized and _with_size(replace(sized, joints=first.joints), node), count + 1
    parts, count = _values(items) or _shared_bounds(items) or _shared_range(items) or ([], 1)
    if not parts and isinstance(node, Chain):
        parts = relations(node)
    elif not parts and is_condition(node):
        parts = [node]
    # In "X_S for all S, each of size 1/F", the size is that of the message.
    joints = items[count].joints if len(items) > count else frozenset()
    has_size = "size" in joints and "all" not in joints and not ("," in joints and parts[1:])
    if not parts and pattern_letters(node) and (has_size or first.joints & {*QUANTIFIERS}):
        parts = [node]
    if not parts:
        return None, 1
    condition = Written(node.place, first.joints, tuple(parts))
    if has_size and not is_condition(items[count].node):
        return _with_size(condition, items[count].node), count + 1
    return condition, count


def _with_size(condition: Written, size: Node) -> Written:
    """A size in words is that of the condition's first letter."""
    first = condition.parts[0]
    subset = first.operands[0] if is_applied(first, "⊆", "⊊", "∈") else first
    if not isinstance(subset, Letter):
        raise UnreadableError(size.place, "it is not clear which set has this size. Write |S| =.")
    size = size.operands[0] if is_applied(size, "()") else size
    equation = Apply(condition.place, "=", (applied("size", subset), size))
    return replace(condition, parts=(*condition.parts, equation))


def _pair(node: Node, signs: Sequence[str]) -> tuple[Node, ...]:
    """The two sides of a relation with one of these signs."""
    is_pair = isinstance(node, Chain) and len(node.signs) == 1 and node.signs[0] in signs
    return node.sides if isinstance(node, Chain) and is_pair else ()


def _values(items: Sequence[Listed]) -> tuple[list[Node], int] | None:
    """k = 1, ..., K, and also k = 1..K, k = 1:K and k = 1, 2."""
    if not (sides := _pair(items[0].node, "=")) or not isinstance(sides[0], Letter | Item):
        return None
    rest = list(takewhile(lambda item: not is_condition(item.node), items[1:]))
    place = items[0].node.place
    if rest and rest[0].joints == {":"}:
        return [Apply(place, "∈", (sides[0], applied("interval", sides[1], rest[0].node)))], 2
    rest = list(takewhile(lambda item: item.follows_comma, rest))
    dots = [index for index, item in enumerate(rest) if item.is_dots]
    if dots:
        rest = rest[: dots[0] + 2]
    elif items[0].follows_comma and any(is_letter(sides[0], name) for name in MEASURED):
        return None  # R = 0,5 and F = 1,000 are no lists.
    else:
        rest = list(takewhile(lambda item: isinstance(item.node, Number), rest))
        following = items[len(rest) + 1 :][:1]
        if any("if" in each.joints and sides[0] in each.node.children() for each in following):
            del rest[-1:]  # In "3 if t = 2, 4 if t = 1", the 4 is the value of the next case.
    if not rest:
        return None
    values = set_of([sides[1], *(item.node for item in rest)], place)
    return [Apply(place, "∈", (sides[0], values))], 1 + len(rest)


def _shared_bounds(items: Sequence[Listed]) -> tuple[list[Node], int] | None:
    """1 ≤ i, j ≤ K."""
    if len(items) < 2 or items[1].joints != {","}:
        return None
    match items[0].node, items[1].node:
        case (
            Chain(signs=["<" | "≤" as low], sides=[Number() as lowest, Letter() as first]),
            Chain(signs=["<" | "≤" as high], sides=[Letter() as second, highest]),
        ) if first != second and not {first.name, second.name} & {*MEASURED}:
            chains = (
                Chain(each.place, (low, high), (lowest, each, highest)) for each in (first, second)
            )
            return [part for chain in chains for part in relations(chain)], 2
    return None


def _shared_range(items: Sequence[Listed]) -> tuple[list[Node], int] | None:
    """i, j ∈ [K]. In "A, n ∈ [N]" and "for each k, T ⊆ [K]", the first is of another kind."""
    count = next((at for at, item in enumerate(items) if is_condition(item.node)), 0)
    chain = items[count].node
    if not count or not isinstance(chain, Chain) or chain.signs[0] in ("=", "≡"):
        return None
    lefts = [*(item.node for item in items[:count]), chain.sides[0]]
    letters = [each.base if isinstance(each, Item) else each for each in lefts]
    kinds = {each.name.islower() if isinstance(each, Letter) else None for each in letters}
    if (
        len(kinds) > 1
        or None in kinds
        or not all(each.follows_comma for each in items[1 : count + 1])
    ):
        return None
    chains = (Chain(left.place, chain.signs, (left, *chain.sides[1:])) for left in lefts)
    return [part for each in chains for part in relations(each)], count + 1


def relations(chain: Chain) -> list[Node]:
    """One relation for each sign of a chain. They all have its place."""
    sides = chain.sides
    place = chain.place
    is_among_files = (
        chain.signs == ("≤", "≤") and is_number(sides[0], 1) and is_letter(sides[2], "N")
    )
    if is_among_files and isinstance(sides[1], Letter) and sides[1].name.islower():
        return [Apply(place, "∈", (sides[1], up_to(sides[2])))]
    if chain.signs == ("=", "∈") and _is_spelt_out(sides[0], sides[1]):
        return [Apply(place, "∈", (sides[0], sides[2])), Apply(place, "=", sides[:2])]
    if chain.signs[1:2] == ("≠",) and [*map(_is_order, chain.signs)] == [True, False, True]:
        # In 1 ≤ j ≠ k ≤ K, both bounds are on both.
        bounded = (
            Chain(place, chain.signs[::2], (sides[0], each, sides[3])) for each in sides[1:3]
        )
        return [
            *(part for each in bounded for part in relations(each)),
            relation(place, "≠", *sides[1:3]),
        ]
    has_modulus = is_applied(sides[-1], "pmod")
    if has_modulus and (_is_order(chain.signs[-1]) or "≡" in chain.signs[:-1]):
        raise UnreadableError(place, "it is not clear what is reduced. Write \\bmod after each.")
    if ("≠", "≠") in pairwise(chain.signs):
        raise UnreadableError(place, "it is not clear which of these differ. Write each pair.")
    pairs = zip(chain.signs, pairwise(sides), strict=True)
    return [
        each for sign, pair in pairs for each in _without_families(relation(place, sign, *pair))
    ]


def _is_order(sign: str) -> bool:
    return sign in ("<", "≤", ">", "≥")


def _is_spelt_out(name: Node, items: Node) -> bool:
    """Whether a tuple is the items of a name, as in f = (f_1, ..., f_m)."""
    if not (isinstance(items, Collection) and items.kind == "tuple" and items.items):
        return False
    first = items.items[0].shape if isinstance(items.items[0], Run) else items.items[0]
    return isinstance(first, Item) and first.base == name


def relation(place: Place, sign: str, left: Node, right: Node) -> Apply:
    if sign in _TURNED:
        return Apply(place, _TURNED[sign], (right, left))
    if sign not in ("=", "≠", "≡", "≢"):
        return Apply(place, cast(Relation, sign), (left, right))
    is_equal = sign in ("=", "≡")
    # "j = x mod q" gives j a value, but "i + j = x mod q" and "j = 0 mod q" are congruences.
    gives_value = sign in ("=", "≠") and is_applied(right, "mod") and isinstance(left, Letter)
    is_residue = is_applied(right, "mod") and isinstance(right.operands[0], Number)
    if is_applied(right, "mod", "pmod") and (is_residue or not gives_value):
        return Apply(place, "≡" if is_equal else "≢", (left, *right.operands))
    if sign in ("≡", "≢") and _MODULUS_AHEAD.match(place.text.plain, right.place.start):
        raise UnreadableError(place, "this may share the modulus of the next. Give each its own.")
    return Apply(place, "=" if is_equal else "≠", (left, right))


def _without_families(condition: Apply) -> list[Node]:
    """Write membership of a family of subsets as ⊆ and a size, which need no list of them all."""
    place = condition.place
    if condition.operator != "∈":
        return [condition]
    match condition.operands:
        case Collection(items=[Run(shape=Item(base=name))]) as member, family:
            return [Apply(place, "∈", (name, family)), Apply(place, "=", (name, member))]
        case Letter() as member, Apply(operator="binom", operands=[whole, size]):
            has_size = Apply(place, "=", (applied("size", member), size))
            return [Apply(place, "⊆", (member, whole)), has_size]
        case member, Apply(operator="^", operands=[Number(value=2), whole]):
            return [Apply(place, "⊆", (member, whole))]
        case member, Letter(name="N") as files:  # As a PDF prints the set of the files.
            return [Apply(place, "∈", (member, up_to(files)))]
    return [condition]


def ranges(below: Sequence[Listed], above: Node | None) -> list[Node]:
    """The conditions of a large sign. A letter alone takes its range from elsewhere."""
    first = below[0]
    if above is not None:
        if not (sides := _pair(first.node, "=")) or not isinstance(sides[0], Letter):
            raise UnreadableError(above.place, "a limit above needs one below, as in k = 1.")
        values = applied("interval", sides[1], above)
        first = first._replace(node=Chain(first.node.place, ("∈",), (sides[0], values)))
    items = [first._replace(joints=first.joints | {"below"}), *below[1:]]
    # The letters may also be named first, as in "k, T : k ∈ S, ...".
    count = next((at for at, item in enumerate(items) if ":" in item.joints), len(items))
    if not all(pattern_letters(item.node) for item in items[:count]):
        return conditions_of(items)
    letters = [Written(item.node.place, item.joints, (item.node,)) for item in items[:count]]
    return [*letters, *conditions_of(items[count:])]


def parts_of(conditions: Iterable[Node]) -> list[Node]:
    """The relations of some conditions, without what leads to them."""
    return [
        part
        for each in conditions
        for part in (each.parts if isinstance(each, Written) else [each])
    ]


def ranged_by(conditions: Iterable[Node]) -> list[str]:
    """The letters to which conditions give a range, in the order in which they are written."""
    parts = parts_of(conditions)
    orders = [each for each in parts if is_applied(each, "<", "≤")]
    names: list[str] = []
    for part in parts:
        if is_applied(part, "∈", "⊆", "⊊", "="):
            names += pattern_letters(part.operands[0])
        elif is_applied(part, "<", "≤") and isinstance(letter := part.operands[1], Letter):
            names += [letter.name] if any(each.operands[0] == letter for each in orders) else []
    return list(dict.fromkeys(names))


def first_letters(condition: Node) -> list[str]:
    """The letters that a condition is written about: the k of k ∈ S, of k > 1 and of 1 ≤ k."""
    first = parts_of([condition])[0]
    sides = first.operands if isinstance(first, Apply) else (first,)
    return (
        pattern_letters(min(sides, key=lambda side: side.place.start)) or ranged_by([condition])[:1]
    )


def binder(place: Place, kind: BinderKind, body: Node, conditions: Sequence[Node]) -> Binder:
    """A binder with a first guess at its variables, from its own text alone."""
    named = [*ranged_by(conditions), *(first_letters(conditions[0]) if conditions else [])]
    in_body = free_letters(body)
    variables = [name for name in named if name in in_body] or named[-1:]
    if kind == "builder" and isinstance(body, Letter):
        variables = [body.name]
    return Binder(place, kind, body, tuple(conditions), () if kind == "case" else tuple(variables))
