"""The nodes of what is stored and sent. A `Binder` "sum" or "each" may stand among them."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from cachesim.read.notation.formula.nodes import Node
from cachesim.read.notation.latex.place import Place

_Node = TypeVar("_Node", bound=Node)


class WrittenLabel(NamedTuple):
    """The label of a term that is written out, such as the 12 of A12."""

    text: str
    mark: int | None
    """The part of the subfile, if one is named."""
    is_primed: bool
    set_sizes: tuple[int, ...]
    """How many members each set in it has."""
    place: Place
    term: str
    """The whole term, for errors."""


@dataclass(frozen=True)
class Wanted(Node):
    """d_k as the file of a term. It needs no value, so the message may serve every demand."""

    user: Node


@dataclass(frozen=True)
class Subfile(Node):
    """A term. Its label is either `written` out, or the values of the `indices`."""

    file: Node
    indices: tuple[Node, ...]
    written: WrittenLabel | None = field(compare=False)
    spelling: str = field(compare=False)


@dataclass(frozen=True)
class Xor(Node):
    summands: tuple[Node, ...]


@dataclass(frozen=True)
class Negated(Node):
    entry: Node


@dataclass(frozen=True)
class Scaled(Node):
    coefficient: Node
    entry: Node


@dataclass(frozen=True)
class Listing(Node):
    entries: tuple[Node, ...]


def nodes_of(entry: Node, kind: type[_Node]) -> list[_Node]:
    """The outermost of one kind within an entry. It is quick for the XORs of a long sheet."""
    if isinstance(entry, kind):
        return [entry]
    if isinstance(entry, Subfile):
        return []
    parts = entry.summands if isinstance(entry, Xor) else entry.children()
    return [node for part in parts for node in nodes_of(part, kind)]
