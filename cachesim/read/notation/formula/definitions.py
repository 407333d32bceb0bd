"""Equations that define a letter: K = gc, f(k) = k + 1, B_{i,l} = {...}. Several are its cases."""

from collections.abc import Sequence
from typing import NamedTuple

from cachesim.read.notation.formula.nodes import (
    Adjacent,
    Apply,
    Collection,
    Item,
    Letter,
    Node,
    Written,
    arguments_of,
    is_applied,
)
from cachesim.read.notation.problems import UnreadableError


class Equation(NamedTuple):
    name: str
    arguments: tuple[Node, ...]
    """The k of f(k) or of T_k, or the 1 of f(1)."""
    value: Node
    leading: Sequence[Node] = ()
    trailing: Sequence[Node] = ()
    """Its conditions."""


def is_parenthesised(node: Node) -> bool:
    return is_applied(node, "()") or (isinstance(node, Collection) and node.kind == "tuple")


def head_of(node: Node) -> tuple[Letter, tuple[Node, ...]] | None:
    """The letter of s, of T_k, of f(k) or of P[j,k], with what may be its arguments."""
    match node:
        case Letter():
            return node, ()
        case Item(base=Letter() as letter, index=index):
            return letter, arguments_of(index)
        case Adjacent(factors=[Letter() as letter, written]) if is_parenthesised(written):
            return letter, arguments_of(written)
        case Adjacent(factors=[Letter() as letter, square]) if is_applied(square, "span"):
            return letter, square.operands
    return None


def formal_arguments(equations: Sequence[Equation]) -> tuple[str, ...]:
    """The letters for a definition's arguments: those of its first equation that has letters."""
    for equation in equations:
        names = [each.name for each in equation.arguments if isinstance(each, Letter)]
        if len(set(names)) == len(equation.arguments):
            return tuple(names)
    raise UnreadableError(equations[0].value.place, "give this definition letters as arguments.")


def matching(equation: Equation, formal: Sequence[str]) -> list[Node]:
    """The conditions under which an equation speaks of the formal arguments: k = 1 for f(1)."""
    place = equation.value.place
    letters = [Letter(place, name) for name in formal]
    differing = [
        pair for pair in zip(equation.arguments, letters, strict=False) if pair[0] != pair[1]
    ]
    is_crossed = any(node in letters for argument, _ in differing for node in argument.walk())
    if len(equation.arguments) != len(formal) or is_crossed:
        raise UnreadableError(place, f"{equation.name} is defined with different arguments.")
    return [Written(place, frozenset(), (Apply(place, "=", pair),)) for pair in differing]
