"""What brackets, subscripts and functions make of what they hold."""

from collections.abc import Sequence

from cachesim.read.notation.formula.lists import (
    Listed,
    binder,
    conditions_of,
    is_condition,
    parts_of,
)
from cachesim.read.notation.formula.nodes import (
    Apply,
    Chain,
    Collection,
    Item,
    Node,
    Number,
    Operator,
    Run,
    applied,
    arguments_of,
    is_applied,
    is_letter,
)
from cachesim.read.notation.formula.runs import set_of, with_runs
from cachesim.read.notation.formula.scan import Symbol
from cachesim.read.notation.latex.macros import SET_CLOSE, SET_OPEN
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import UnreadableError

_AROUND_ONE: dict[str, Operator] = {"||": "size", "⌊⌋": "floor", "⌈⌉": "ceil", "⟨⟩": "cyclic"}
_SETS = (SET_OPEN + SET_CLOSE, SET_OPEN + "}", "{}")
_INTERVALS = ("[]", "[)", "(]")
_TWO_ARGUMENTS = ("binom", "gcd", "lcm")


def check_pair(opener: Symbol, closer: Symbol) -> None:
    pair = opener.meaning + closer.meaning
    if pair not in (*_AROUND_ONE, *_SETS, *_INTERVALS, "()", "columncolumn"):
        raise UnreadableError(closer.place, "this bracket does not match the one that it closes.")


def check_no_mixed_number(left: Node, right: Node) -> None:
    r"""1\frac{1}{2} and 1 000 are hardly products."""
    is_fraction = is_applied(right, "/") and all(isinstance(n, Number) for n in right.operands)
    if isinstance(left, Number) and (is_fraction or isinstance(right, Number)):
        sentence = "two numbers stand side by side. Put · or + between them, or write one."
        raise UnreadableError(right.place, sentence)


def check_order_of_sets(node: Node) -> None:
    match node:
        case Apply(operator="∖", operands=[Apply(operator="∪", operands=[first, _]), _]):
            if is_applied(first, "∖"):
                sentence = "this may be a union of two differences. Add parentheses."
                raise UnreadableError(node.place, sentence)


def values_of(items: Sequence[Listed]) -> list[Node]:
    """The items of a list that has nothing but commas between them."""
    for item in items:
        if item.joints - {",", "and"} or is_condition(item.node):
            sentence = "a value is expected here, and no condition. Check the brackets."
            raise UnreadableError(item.node.place, sentence)
    return [item.node for item in items]


def single(items: Sequence[Listed], place: Place) -> Node:
    if len(items) != 1 or items[0].joints or items[0].is_dots:
        raise UnreadableError(place, "one value is expected here.")
    return items[0].node


def as_index(items: Sequence[Listed], place: Place) -> Node:
    """Several items are a tuple."""
    values = with_runs(values_of(items))
    if len(values) == 1 and not isinstance(values[0], Run):
        return values[0]
    return Collection(place, "tuple", tuple(values))


def enclosed(opener: Symbol, items: list[Listed], closer: Symbol) -> Node:
    pair = opener.meaning + closer.meaning
    place = opener.place
    if pair in _AROUND_ONE:
        return Apply(place, _AROUND_ONE[pair], (single(_plain(items), place),))
    if pair == "columncolumn" or (pair == "{}" and _only_groups(place, items)):
        return single(items, place)
    if pair in _SETS:
        return _set(items, place)
    if pair in _INTERVALS:
        return _interval(pair, items, place)
    if any(is_condition(item.node) or item.joints - {","} for item in items):
        return Apply(place, "and", tuple(conditions_of(items)))
    inner = as_index(items, place)
    return inner if len(items) != 1 else Apply(place, "()", (inner,))


def _plain(items: list[Listed]) -> list[Listed]:
    values_of(items)
    return items


def _only_groups(place: Place, items: list[Listed]) -> bool:
    """Bare braces are a set's in plain text, unless they hold a power or a modulus."""
    before = place.text.plain[max(0, place.start - 12) : place.start].rstrip()
    if before.endswith(("^", "mod")):
        return True
    return len(items) == 1 and (place.text.is_latex or items[0].is_stacked)


def _ends(items: Sequence[Listed]) -> list[Node] | None:
    """The a and b of a:b and of a..b."""
    if len(items) == 2 and items[1].joints == {":"}:
        ends = [items[0].node, items[1].node]
    elif len(items) == 3 and items[1].is_dots and not any(item.joints for item in items):
        ends = [items[0].node, items[2].node]
    else:
        return None
    return None if any(map(is_condition, ends)) else ends


def _set(items: list[Listed], place: Place) -> Node:
    if ends := _ends(items):
        return Apply(place, "interval", tuple(ends))
    if items and isinstance(items[0].node, Chain) and not items[0].joints:
        # {k ∈ S : ...} gathers k. The colon or a comma is only the end of its first condition.
        first, *rest = items
        conditions = conditions_of([first, *_without_colon(rest)])
        member = parts_of(conditions)[0]
        if not is_applied(member, "∈", "⊆", "⊊"):
            raise UnreadableError(first.node.place, "begin this set with its member, as in k ∈ S.")
        return binder(place, "builder", member.operands[0], conditions)
    if len(items) > 1 and items[1].joints - {",", "and"}:
        body = single(_plain(items[:1]), place)
        return binder(place, "builder", body, conditions_of(_without_colon(items[1:])))
    return set_of(values_of(items), place)


def _without_colon(items: list[Listed]) -> list[Listed]:
    return [*(each._replace(joints=each.joints - {":"}) for each in items[:1]), *items[1:]]


def _interval(pair: str, items: list[Listed], place: Place) -> Node:
    """[K], [a:b], [a,b], [a..b] and [0,q)."""
    one = Number(place, 1)
    ends = _ends(items) or values_of(items)
    if len(ends) > 2 and any(item.is_dots for item in items):
        return set_of(ends, place)
    if len(ends) == 1 and pair == "[]":
        ends.insert(0, one)
    if len(ends) != 2:
        raise UnreadableError(place, "square brackets are a range, as in [K] or [a:b].")
    first = applied("after", ends[0]) if pair[0] == "(" else ends[0]
    last = applied("before", ends[1]) if pair[1] == ")" else ends[1]
    is_span = len(items) == 2 and items[1].joints == {","}
    return Apply(place, "span" if is_span else "interval", (first, last))


def lowered(base: Node, index: Node) -> Node:
    if is_applied(base, "cyclic") and len(base.operands) == 1:
        return Apply(base.place, "cyclic", (base.operands[0], index))
    if is_letter(base, "ℤ") or is_letter(base, "Z"):
        return Apply(base.place, "residues", (index,))
    return Item(base.place, base, index)


def called(function: Operator, argument: Node) -> Node:
    """min(a, b), max S, floor(x) and binom(n, k)."""
    arguments = arguments_of(argument)
    if function in ("min", "max"):
        values = arguments[0] if len(arguments) == 1 else set_of(arguments, argument.place)
        return applied(function, values)
    count = 2 if function in _TWO_ARGUMENTS else 1
    if len(arguments) != count:
        needed = "two arguments" if count == 2 else "one argument"
        raise UnreadableError(argument.place, f"{function} takes {needed}.")
    return applied(function, *arguments)
