"""Writes membership of a set that cannot be listed, such as ℤ, as conditions that need no set."""

from cachesim.read.notation.formula.glossary import NUMBER_SETS
from cachesim.read.notation.formula.lists import relation
from cachesim.read.notation.formula.nodes import (
    Apply,
    Asked,
    Call,
    Collection,
    Letter,
    Node,
    Number,
    Parameter,
    applied,
    free_letters,
    is_applied,
    up_to,
)
from cachesim.read.notation.problems import UnreadableError


def without_endless_sets(node: Node) -> Node:
    if is_applied(node, "∈"):
        return _membership(node)
    if not is_applied(node, "∉"):
        return node
    member = Apply(node.place, "∈", node.operands)
    return node if _membership(member) is member else applied("not", _membership(member))


def _membership(condition: Apply) -> Node:
    """Three memberships need no set: x ∈ ℤ, d_k ∈ [N], and p ∈ [0, 1] for a parameter p."""
    member, members = condition.operands
    place = condition.place
    if isinstance(members, Letter) and members.name in NUMBER_SETS:
        parts = [Apply(place, "whole", (member,))] if members.name[0] in "ℤℕ" else []
        if members.name == "ℕ" or "₊" in members.name:
            parts.append(
                Apply(place, "≤" if members.name == "ℕ" else "<", (Number(place, 0), member))
            )
        return Apply(place, "and", tuple(parts))
    if isinstance(member, Asked) and members == up_to(Parameter(place, "N")):
        return Apply(place, "asked", (member.user,))
    ends = members.operands if is_applied(members, "span") else ()
    if isinstance(members, Collection) and members.kind == "tuple" and len(members.items) == 2:
        ends = (applied("after", members.items[0]), applied("before", members.items[1]))
    if not ends and member in (Parameter(place, "R"), Parameter(place, "M")) and _has_span(members):
        sentence = "an interval within a set has only whole numbers. Write a ≤ R ≤ b."
        raise UnreadableError(place, sentence)
    if not ends or free_letters(member):
        return condition
    low, high = ends
    above = ("<", low.operands[0]) if is_applied(low, "after") else ("≤", low)
    below = ("<", high.operands[0]) if is_applied(high, "before") else ("≤", high)
    bounds = (
        relation(place, above[0], above[1], member),
        relation(place, below[0], member, below[1]),
    )
    return Apply(place, "and", bounds)


def _has_span(members: Node) -> bool:
    return any(
        _has_span(node.definition.body) if isinstance(node, Call) else is_applied(node, "span")
        for node in members.walk()
    )
