r"""The one grammar of numbers, sets, tuples and conditions. It takes all its symbols, or none.

    items    = (joint* item)+              item     = either | "..."
    either   = negation ("or" negation)*   negation = "not" negation | chain
    chain    = total (relation total)*
    total    = ["-"] product (("+" | "-" | "∪" | "∖" | "mod") product)*
    product  = adjacent (("·" | "/" | "×" | "∩") adjacent)*
    adjacent = power+                      power    = head ("_" atom | "^" atom | "!")*
    head     = atom | big limits product | function (limits product | atom)
    atom     = number | letter | "∅" | "*" | "\frac" atom atom | open [items] close

Each rule is one method below.
"""

from collections.abc import Sequence
from typing import cast

from cachesim.model import limits
from cachesim.model.errors import located, quoted
from cachesim.model.numbers import exact
from cachesim.read.notation.formula import brackets
from cachesim.read.notation.formula.lists import Listed, as_condition, binder, is_condition, ranges
from cachesim.read.notation.formula.nodes import (
    Adjacent,
    Apply,
    Binder,
    BinderKind,
    Chain,
    Collection,
    Joint,
    Letter,
    Mark,
    Node,
    Number,
    Operator,
    applied,
    is_applied,
)
from cachesim.read.notation.formula.scan import Kind, Symbol
from cachesim.read.notation.formula.values import simplest
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import UnreadableError

_BEGINS_FACTOR: tuple[Kind, ...] = (
    "number",
    "letter",
    "open",
    "empty",
    "two arguments",
    "big",
    "function",
)


def parse_items(symbols: Sequence[Symbol], place: Place) -> list[Listed]:
    """Expressions or conditions, each with the commas and the words that lead to it."""
    parser = _Parser(symbols, place)
    items = parser.items()
    parser.expect_end()
    return items


def parse_one(symbols: Sequence[Symbol], place: Place) -> Node:
    """One expression or condition."""
    return brackets.single(parse_items(symbols, place), place)


class _Parser:
    def __init__(self, symbols: Sequence[Symbol], place: Place) -> None:
        self._waiting = list(reversed(symbols))
        self._place = place
        """That of the last symbol."""
        self._depth = 0
        """How deep the tree is at least, at this symbol."""

    def _sees(self, *kinds: Kind) -> bool:
        return bool(self._waiting) and self._waiting[-1].kind in kinds

    def _take(self) -> Symbol:
        if not self._waiting:
            sentence = "the formula breaks off here. Complete it, and close its brackets."
            raise UnreadableError(self._place, sentence)
        symbol = self._waiting.pop()
        self._place = symbol.place
        return symbol

    def _operator(self) -> Operator:
        """The next sign, which puts what came before it one level deeper."""
        self._deepen()
        return cast(Operator, self._take().meaning)

    def _deepen(self) -> None:
        self._depth += 1
        if self._depth > limits.FORMULA_DEPTH.most:
            with located(self._place.where):
                limits.FORMULA_DEPTH.check(self._depth, "the formula has at least")

    def expect_end(self) -> None:
        if self._waiting:
            raise _misplaced(self._take())

    def items(self) -> list[Listed]:
        items: list[Listed] = []
        depth = self._depth
        while self._waiting and not self._sees("close", "stack"):
            joints: set[Joint] = set()
            while self._sees("joint"):
                joints.update(self._take().joints)
            if items and not joints and not (self._sees("dots") or items[-1].is_dots):
                raise _misplaced(self._take())
            node = Mark(self._take().place, "...") if self._sees("dots") else self._either()
            items.append(Listed(frozenset(joints), node))
            self._depth = depth
        return items

    def _either(self) -> Node:
        options = [self._negation()]
        while self._sees("or"):
            self._take()
            options.append(self._negation())
        return applied("or", *map(as_condition, options)) if options[1:] else options[0]

    def _negation(self) -> Node:
        if not self._sees("not"):
            return self._chain()
        self._deepen()
        return Apply(self._take().place, "not", (as_condition(self._negation()),))

    def _chain(self) -> Node:
        depth = self._depth
        sides = [self._total()]
        signs = []
        while self._sees("relation"):
            self._depth = depth
            signs.append(self._take().meaning)
            sides.append(self._total())
        if not signs:
            return sides[0]
        return Chain(sides[0].place, tuple(signs), tuple(map(_operand, sides)))

    def _total(self) -> Node:
        node = self._signed()
        while self._sees("add", "subtract"):
            node = applied(self._operator(), _operand(node), _operand(self._product()))
            brackets.check_order_of_sets(node)
        return node

    def _signed(self) -> Node:
        if not self._sees("subtract"):
            return self._product()
        zero = Number(self._waiting[-1].place, 0)
        return applied(self._operator(), zero, _operand(self._product()))

    def _product(self) -> Node:
        node = self._adjacent()
        while self._sees("multiply"):
            operator = self._operator()
            factors: tuple[Node, ...] = (node,)
            if operator == "×" and isinstance(node, Apply) and node.operator == "×":
                factors = node.operands  # A × B × C holds triples, and not pairs of a pair.
            node = applied(operator, *map(_operand, (*factors, self._adjacent())))
        return node

    def _adjacent(self) -> Node:
        factors = [self._power()]
        while self._sees(*_BEGINS_FACTOR):
            self._deepen()
            factors.append(self._power())
            brackets.check_no_mixed_number(*factors[-2:])
        return (
            Adjacent(factors[0].place, tuple(map(_operand, factors))) if factors[1:] else factors[0]
        )

    def _power(self) -> Node:
        depth = self._depth
        node = self._head()
        while self._sees("sub", "sup", "factorial"):
            self._deepen()
            script = self._take()
            if script.kind == "sub":
                node = brackets.lowered(_operand(node), brackets.as_index(*self._script()))
            elif script.kind == "factorial" and self._sees("factorial"):
                raise UnreadableError(script.place, "write a double factorial as a product.")
            elif script.kind == "factorial":
                node = applied("!", _operand(node))
            elif isinstance(node, Apply) and node.operator == "^":
                raise UnreadableError(script.place, "this is a power of a power. Add braces.")
            else:
                node = applied("^", _operand(node), _operand(self._atom()))
        self._depth = depth
        return node

    def _script(self) -> tuple[list[Listed], Place]:
        """A subscript, which may be a list."""
        if not (self._sees("open") and self._waiting[-1].meaning == "{"):
            node = self._atom()
            return [Listed(frozenset(), node)], node.place
        opener = self._take()
        return self._inside(opener)[0], opener.place

    def _head(self) -> Node:
        if not self._sees("big", "function"):
            return self._atom()
        self._deepen()
        sign = self._take()
        if sign.kind == "function" and not self._sees("sub"):
            argument = self._atom()
            if self._sees("sub") and isinstance(argument, Letter):
                self._take()
                argument = brackets.lowered(argument, brackets.as_index(*self._script()))
            return brackets.called(cast(Operator, sign.meaning), argument)
        conditions = self._limits(sign)
        body = _operand(self._product())
        if is_applied(body, "/") and isinstance(body.operands[1], Binder):
            raise UnreadableError(sign.place, "it is not clear what is divided. Write \\frac.")
        if sign.kind == "big":
            return binder(sign.place, cast(BinderKind, sign.meaning), body, conditions)
        return brackets.called(
            cast(Operator, sign.meaning), binder(sign.place, "builder", body, conditions)
        )

    def _limits(self, sign: Symbol) -> list[Node]:
        scripts: dict[Kind, list[Listed]] = {}
        while self._sees("sub", "sup") and self._waiting[-1].kind not in scripts:
            kind = self._take().kind
            scripts[kind] = self._script()[0]
        if not scripts.get("sub"):
            raise UnreadableError(sign.place, "say below this sign what it runs over, as in k ∈ S.")
        above = brackets.single(scripts["sup"], sign.place) if "sup" in scripts else None
        return ranges(scripts["sub"], above)

    def _atom(self) -> Node:
        symbol = self._take()
        match symbol.kind:
            case "number":
                with located(symbol.place.where):
                    return Number(symbol.place, simplest(exact(symbol.meaning, "a number")))
            case "letter":
                return Letter(symbol.place, symbol.meaning)
            case "empty":
                return Collection(symbol.place, "set", ())
            case "star":
                return Mark(symbol.place, "*")
            case "two arguments":
                self._deepen()
                operands = (_operand(self._argument()), _operand(self._argument()))
                return Apply(symbol.place, cast(Operator, symbol.meaning), operands)
            case "open":
                return brackets.enclosed(symbol, *self._inside(symbol))
        raise _misplaced(symbol)

    def _argument(self) -> Node:
        return brackets.single(*self._script())

    def _inside(self, opener: Symbol) -> tuple[list[Listed], Symbol]:
        """What a bracket holds, and the one that closes it."""
        depth = self._depth
        self._deepen()
        items = self.items()
        if self._sees("stack"):
            operator = self._operator()
            sides = (brackets.single(each, opener.place) for each in (items, self.items()))
            items = [Listed(frozenset(), applied(operator, *map(_operand, sides)), is_stacked=True)]
        self._depth = depth
        closer = self._take()
        if closer.kind != "close":
            raise _misplaced(closer)
        brackets.check_pair(opener, closer)
        return items, closer


def _operand(node: Node) -> Node:
    if is_condition(node):
        sentence = "this condition stands where a value should. Put a comma before it."
        raise UnreadableError(node.place, sentence)
    return node


def _misplaced(symbol: Symbol) -> UnreadableError:
    written = symbol.place.text.plain[symbol.place.start : symbol.stop]
    if symbol.kind == "unknown":
        return UnreadableError(
            symbol.place,
            f"the symbol {written[:40]} is not known. Write out what it stands for, or define it "
            "with \\newcommand.",
        )
    sentence = f"{quoted(written)} cannot stand here. Check the signs and brackets around it."
    return UnreadableError(symbol.place, sentence)
