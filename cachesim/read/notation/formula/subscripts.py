"""Tells a letter with a number, such as K_1, from an item of a tuple, such as f_1, and from d_1."""

from collections.abc import Iterable, Set

from cachesim.read.notation.formula.lists import binder
from cachesim.read.notation.formula.nodes import (
    Adjacent,
    Apply,
    Asked,
    Binder,
    Item,
    Letter,
    Node,
    Number,
    Run,
    is_applied,
    is_letter,
    unbracketed,
)
from cachesim.read.notation.formula.spell import spelt


def user_asking(node: Node) -> Node | None:
    """The k of d_k or d(k)."""
    match unbracketed(node):
        case Item(base=Letter(name="d"), index=user):
            return unbracketed(user)
        case Adjacent(factors=[Letter(name="d"), user]):
            return unbracketed(user)
    return None


class Subscripts:
    """Made from all the formulas of a text, since one of them may say what a letter is."""

    def __init__(self, formulas: Iterable[Node], names: Set[str], functions: Set[str]) -> None:
        """`names` are the parameters and what is defined. The `functions` take arguments."""
        self._names = names
        self._tuples = set(functions)
        self._from_zero: set[str] = set()
        for formula in formulas:
            for node in formula.walk():
                self._learn(node)

    def _learn(self, node: Node) -> None:
        match node:
            case Run(shape=Item(base=Letter(name=name)), ends=[Number(value=0), *_]):
                self._from_zero.add(name)
            case Item(base=Letter(name=name), index=Number(value=0)):
                self._from_zero.add(name)
            case Item(base=Letter(name=name), index=index) if not isinstance(index, Number):
                self._tuples.update([] if spelt(node) in self._names else [name])
            case Apply(operator="∈", operands=[Letter(name=name), among]):
                self._tuples.update([name] if is_applied(among, "^", "×") else [])

    def read(self, node: Node) -> Node:
        """The node with one letter for each K_1, and with the first index of each tuple."""
        user = user_asking(node) if isinstance(node, Item | Adjacent) else None
        if user is not None and (isinstance(node, Item) or "d" not in self._names):
            return Asked(node.place, self.read(user))
        if isinstance(node, Item) and isinstance(node.base, Letter):
            base = node.base.name
            is_item = base in self._tuples or (base in self._names and base not in "KRMF")
            if spelt(node) in self._names or (isinstance(node.index, Number) and not is_item):
                return Letter(node.place, spelt(node))
            first = 0 if base in self._from_zero and not is_letter(node.base, "R") else 1
            return Item(node.place, node.base, self.read(node.index), first)
        node = node.rewritten(self.read)
        if isinstance(node, Binder):
            return binder(node.place, node.kind, node.body, node.conditions)
        return node
