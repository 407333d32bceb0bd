"""A formula as a tree. Two nodes are equal if they differ only in where they were written."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, NamedTuple, Self, TypeAlias, TypeGuard

from cachesim.read.notation.latex.place import Place

Relation: TypeAlias = Literal["∈", "∉", "⊆", "⊊", "⊈", "=", "≠", "<", "≤", "≡", "≢"]
Operator: TypeAlias = (
    Relation
    | Literal["and", "or", "not", "whole", "asked"]
    | Literal["()", "+", "-", "·", "×", "/", "^", "!", "mod", "pmod", "cyclic", "∪", "∩", "∖"]
    | Literal["binom", "gcd", "lcm", "floor", "ceil", "min", "max", "size"]
    | Literal["interval", "span", "after", "before", "residues"]
)
BinderKind: TypeAlias = Literal[
    "builder", "∑", "∏", "⋃", "⋂", "all", "some", "none", "case", "sum", "each"
]
Joint: TypeAlias = Literal[
    ",", "and", "with", ":", "for", "if", "all", "some", "none", "let", "assume", "subject",
    "rows", "columns", "otherwise", "size", "sized", "below",
]  # fmt: skip
"""What the words and signs before an item of a list mean. joints.py has their spellings.

"below" has none: it marks the first item below a large sign.
"""

HOLE = "□"
"""The letter that counts up where there are dots."""


@dataclass(frozen=True)
class Node:
    place: Place = field(compare=False, repr=False)

    def children(self) -> list["Node"]:
        """The nodes in its fields, in order."""
        found: list[Node] = []
        for value in self.__dict__.values():
            if isinstance(value, Node):
                found.append(value)
            elif type(value) is tuple and value and isinstance(value[0], Node):
                found += value
        return found

    def rewritten(self, rewrite: Callable[["Node"], "Node"]) -> Self:
        """The node with each of its children rewritten."""
        changes: dict[str, object] = {}
        for name, value in self.__dict__.items():
            if isinstance(value, Node):
                changes[name] = rewrite(value)
            elif type(value) is tuple and value and isinstance(value[0], Node):
                changes[name] = tuple(map(rewrite, value))
        return replace(self, **changes) if changes else self  # type: ignore[arg-type]

    def walk(self) -> Iterator["Node"]:
        """The node and all that are below it."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.children())


@dataclass(frozen=True)
class Number(Node):
    value: int | Fraction


@dataclass(frozen=True)
class Mark(Node):
    """The star of an array, the primes of a label, or the α of a coefficient."""

    text: str


@dataclass(frozen=True)
class Letter(Node):
    """Any letter as it is parsed, and a variable once it is resolved."""

    name: str


@dataclass(frozen=True)
class Apply(Node):
    operator: Operator
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Item(Node):
    """A subscript, such as that of f_u. The items of a tuple count from `first`."""

    base: Node
    index: Node
    first: int = 1


@dataclass(frozen=True)
class Collection(Node):
    kind: Literal["tuple", "set"]
    items: tuple[Node, ...]


@dataclass(frozen=True)
class Run(Node):
    """Dots. The `shape` has the letter `HOLE`, and `ends` are its first values and its last."""

    shape: Node
    ends: tuple[Node, ...]


@dataclass(frozen=True)
class Binder(Node):
    """A `body` for each choice of the `variables` for which the `conditions` hold.

    A "sum" adds terms, and "each" lists entries. Until scopes.py has resolved it, its conditions
    are `Written` and its variables are a first guess.
    """

    kind: BinderKind
    body: Node
    conditions: tuple[Node, ...]
    variables: tuple[str, ...] = field(compare=False)


@dataclass(frozen=True)
class Cases(Node):
    """Each is a binder "case". One without conditions serves if no other holds."""

    cases: tuple[Node, ...]


# These three stand only in a formula that is not resolved yet.


@dataclass(frozen=True)
class Adjacent(Node):
    """Factors with no sign between them: a product, unless a letter takes arguments."""

    factors: tuple[Node, ...]


@dataclass(frozen=True)
class Chain(Node):
    """Such as 1 ≤ j < k. There is a sign, as it is written, between each two sides."""

    signs: tuple[str, ...]
    sides: tuple[Node, ...]


@dataclass(frozen=True)
class Written(Node):
    """One condition of a list, with what leads to it. A part may be a bare letter, as in ∀n."""

    joints: frozenset[Joint]
    parts: tuple[Node, ...]


# These stand only in a formula that is resolved.


@dataclass(frozen=True)
class Parameter(Node):
    name: str


@dataclass(frozen=True)
class Asked(Node):
    """d_k, the number of the file that a user asks for."""

    user: Node


class Definition(NamedTuple):
    """The first of its `variables` are `written` with its name. A use supplies the others."""

    name: str
    variables: tuple[str, ...]
    written: int
    body: Node
    uses_demand: bool


@dataclass(frozen=True)
class Call(Node):
    name: str
    arguments: tuple[Node, ...]
    definition: Definition = field(compare=False, repr=False)


class Formula(NamedTuple):
    """The `heads`, which index a name, and the `body`, for each choice of the `variables`."""

    heads: tuple[Node, ...]
    body: Node
    variables: tuple[str, ...] = ()
    conditions: tuple[Node, ...] = ()


def applied(operator: Operator, *operands: Node) -> Apply:
    return Apply(operands[0].place, operator, operands)


def up_to(last: Node) -> Apply:
    """[last]"""
    return applied("interval", Number(last.place, 1), last)


def is_letter(node: Node, name: str) -> bool:
    return isinstance(node, Letter | Parameter) and node.name == name


def is_number(node: Node, value: int | Fraction) -> bool:
    return isinstance(node, Number) and node.value == value


def is_applied(node: Node, *operators: Operator) -> TypeGuard[Apply]:
    return isinstance(node, Apply) and node.operator in operators


def unbracketed(node: Node) -> Node:
    return unbracketed(node.operands[0]) if is_applied(node, "()") else node


def arguments_of(node: Node) -> tuple[Node, ...]:
    """What stands in parentheses or in a subscript, item by item."""
    if isinstance(node, Collection) and node.kind == "tuple":
        return node.items
    return (unbracketed(node),)


def uses_demand(*nodes: Node) -> bool:
    """Whether a resolved formula holds d_k, also by way of a definition."""
    return any(
        isinstance(each, Asked) or (isinstance(each, Call) and each.definition.uses_demand)
        for node in nodes
        for each in node.walk()
    )


def free_letters(*nodes: Node) -> dict[str, Letter]:
    """The letters that nothing within the nodes binds, each with its first occurrence."""
    found: dict[str, Letter] = {}
    for node in nodes:
        if isinstance(node, Letter):
            found.setdefault(node.name, node)
            continue
        bound = node.variables if isinstance(node, Binder) else ()
        for name, first in free_letters(*node.children()).items():
            if name not in bound and not (name == HOLE and isinstance(node, Run)):
                found.setdefault(name, first)
    return found


def pattern_letters(node: Node) -> list[str]:
    """The variables of k, of (u,v) and of {i,j}. Anything else is no pattern, and has none."""
    node = unbracketed(node)
    if isinstance(node, Letter):
        return [node.name]
    parts = [pattern_letters(item) for item in node.items] if isinstance(node, Collection) else []
    return [name for part in parts for name in part] if all(parts) else []
