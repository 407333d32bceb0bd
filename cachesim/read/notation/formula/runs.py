"""Dots within a set, a tuple or a list of terms: 1, ..., K and f_1, ..., f_m."""

from collections import Counter
from collections.abc import Sequence

from cachesim.read.notation.formula.nodes import (
    HOLE,
    Apply,
    Collection,
    Letter,
    Mark,
    Node,
    Number,
    Run,
    free_letters,
    is_applied,
    is_letter,
    is_number,
    unbracketed,
)
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import UnreadableError

UNCLEAR = "it is not clear what these dots leave out. Write a set-builder."
FALLING = "these dots run downwards. Write the least item first."


def set_of(items: Sequence[Node], place: Place) -> Node:
    """A set that is listed. One that is all the numbers from 1 is an interval."""
    members = with_runs(items)
    match members:
        case [Run(shape=Letter(), ends=[*firsts, last])] if _counts_from_one(firsts):
            return Apply(place, "interval", (firsts[0], last))
        case [first, *_, last] if _counts_from_one(members):
            return Apply(place, "interval", (first, last))
    return Collection(place, "set", tuple(members))


def _counts_from_one(items: Sequence[Node]) -> bool:
    return all(is_number(item, value) for value, item in enumerate(items, 1))


def _is_dots(node: Node) -> bool:
    return isinstance(node, Mark) and node.text == "..."


def with_runs(items: Sequence[Node]) -> list[Node]:
    """The items, with one `Run` for each set of dots and the items round them."""
    result: list[Node] = []
    waiting = list(reversed(items))
    while waiting:
        item = waiting.pop()
        if not _is_dots(item):
            result.append(item)
            continue
        if not result or not waiting or isinstance(result[-1], Run) or _is_dots(waiting[-1]):
            raise UnreadableError(item.place, "dots need an item on each side, as in 1, ..., K.")
        last = waiting.pop()
        shape = _shape(result[-1], last)
        # The items before the dots that have the same shape give the step.
        ends = [*_fillings(shape, last)]
        if len(ends) != 1:
            raise UnreadableError(item.place, UNCLEAR)
        while result and len(fillings := _fillings(shape, result[-1])) == 1:
            ends = [*fillings, *ends]
            result.pop()
        if len(ends) < 2 or any(isinstance(end, Collection) for end in ends):
            raise UnreadableError(item.place, UNCLEAR)
        if len(ends) == 2 and _has_counting_factor(ends[0]):
            raise UnreadableError(item.place, UNCLEAR)
        if len(ends) == 2 and _falls(*ends):
            raise UnreadableError(item.place, FALLING)
        result.append(Run(item.place, shape, tuple(ends)))
    return result


def _shape(first: Node, last: Node) -> Node:
    """What two items have in common, with a hole wherever they differ."""
    hole = Letter(first.place, HOLE)
    # Only these go round what counts up. k+1, ..., k+t counts as a whole.
    is_wrapper = not isinstance(first, Letter | Number | Apply | Mark) or is_applied(
        first, "cyclic", "mod", "^"
    )
    if first == last or not is_wrapper or _outline(first) != _outline(last):
        return hole
    others = iter(last.children())
    return first.rewritten(lambda child: _shape_within(child, next(others)))


def _shape_within(first: Node, last: Node) -> Node:
    return first if first == last else _shape(first, last)


def _outline(node: Node) -> Node:
    """A node without what its children are."""
    return node.rewritten(lambda child: Letter(child.place, HOLE))


def _fillings(shape: Node, item: Node) -> set[Node]:
    """What an item has in the holes of a shape. It has that shape if there is just one thing."""
    if is_letter(shape, HOLE):
        return set() if isinstance(item, Run) else {item}
    if _outline(shape) != _outline(item):
        return set()
    found: set[Node] = set()
    for part, child in zip(shape.children(), item.children(), strict=True):
        if any(is_letter(node, HOLE) for node in part.walk()):
            found |= _fillings(part, child) or {part, child}
        elif part != child:
            return set()
    return found


def _has_counting_factor(first: Node) -> bool:
    """In 2·1, ..., 2·K it is a factor that counts up, and not the product."""
    factors = first.operands if is_applied(first, "·") else ()
    return any(is_number(each, 0) or is_number(each, 1) for each in factors)


def _falls(first: Node, last: Node) -> bool:
    """Whether dots run downwards by their look, as K, ..., K-t does and 1, ..., t does not."""
    letters = "".join(free_letters(last))
    if free_letters(first).keys() == {"K"} and letters.islower():  # As in K, ..., i+1.
        return True
    growth = _summands(last)
    growth.subtract(_summands(first))
    constant = growth.pop(None, 0)
    signs = {count > 0 for count in growth.values() if count}
    return signs == {False} or (not signs and constant < 0)


def check_rising(first: Node, last: Node) -> None:
    """[K:1] is hardly meant to be empty, as [t+2:K] and [k+1:3] may be."""
    letters = free_letters(first).keys()
    is_from_the_top = not letters.isdisjoint({"K", "N", *free_letters(last)})
    is_to_the_bottom = isinstance(last, Number) and last.value <= 1 and bool(letters)
    is_whole = not any(is_applied(node, "/") for node in first.walk())  # M ∈ [N/K, 1] rises.
    if is_whole and (is_from_the_top or is_to_the_bottom) and _falls(first, last):
        raise UnreadableError(first.place, "this range runs downwards. Write its least end first.")


def _summands(node: Node) -> Counter[Node | None]:
    """How often a sum has each part. None stands for the number 1."""
    node = unbracketed(node)
    if isinstance(node, Number):
        return Counter({None: int(node.value)})
    if not is_applied(node, "+", "-"):
        return Counter([node])
    left, right = map(_summands, node.operands)
    if node.operator == "+":
        left.update(right)
    else:
        left.subtract(right)
    return left


def filled(shape: Node, filling: Node) -> Node:
    """An item of a run."""
    if is_letter(shape, HOLE):
        return filling
    return shape.rewritten(lambda child: filled(child, filling))
