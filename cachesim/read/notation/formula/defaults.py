"""The range that a variable has by what it stands for, where the text gives it none."""

from collections.abc import Sequence

from cachesim.read.notation.formula.lists import ranged_by
from cachesim.read.notation.formula.nodes import Apply, Asked, Letter, Node, is_applied, up_to
from cachesim.read.notation.formula.sums import Subfile, Wanted


def default_range(
    letter: Letter, users: Sequence[Node], formulas: Sequence[Node], everyone: Node | None
) -> Apply | None:
    """A user lies in [K], a file in [N], and a set that only has a size is a set of users."""
    place = letter.place
    all_users = up_to(Letter(place, "K"))
    nodes = [node for formula in formulas for node in formula.walk()]
    if letter in users:
        return Apply(place, "∈", (letter, everyone or all_users))
    as_user = (Asked(place, letter), Wanted(place, letter), Apply(place, "asked", (letter,)))
    if any(each in nodes for each in as_user):
        return Apply(place, "∈", (letter, all_users))
    if any(isinstance(node, Subfile) and node.file == letter for node in nodes):
        return Apply(place, "∈", (letter, up_to(Letter(place, "N"))))
    size = Apply(place, "size", (letter,))
    if any(is_applied(each, "=", "<", "≤") and size in each.operands for each in formulas):
        return Apply(place, "⊆", (letter, all_users))
    return None


def range_in_chain(letter: Letter, conditions: Sequence[Node]) -> Apply | None:
    """In i ≠ j ∈ S, both lie in S."""
    for compared in conditions:
        if not is_applied(compared, "≠", "<", "≤") or letter not in compared.operands:
            continue
        for member in conditions:
            if (
                member.place == compared.place
                and is_applied(member, "∈")
                and member.operands[0] in compared.operands
            ):
                return Apply(member.place, "∈", (letter, member.operands[1]))
    return None


def without_narrowing(conditions: Sequence[Node]) -> Sequence[Node]:
    """Of S ⊆ [K], |S| = t, 1 ∈ S, only the range and the size."""
    ranges = [each for each in conditions if ranged_by([each])]
    equations = (each for each in conditions if is_applied(each, "="))
    sizes = [each for each in equations if is_applied(each.children()[0], "size")]
    return [*ranges, *sizes] if ranges else conditions
