"""Writes a formula as it was understood, with brackets wherever the order could be in doubt.

There is one way to write each node. LaTeX differs from plain text only in its symbols.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from cachesim.read.notation.formula.letters import latex_letter
from cachesim.read.notation.formula.lists import first_letters, ranged_by
from cachesim.read.notation.formula.nodes import (
    Adjacent,
    Apply,
    Asked,
    Binder,
    Call,
    Cases,
    Collection,
    Item,
    Letter,
    Mark,
    Node,
    Number,
    Operator,
    Parameter,
    Run,
    Written,
    is_applied,
    is_number,
)
from cachesim.read.notation.formula.runs import filled
from cachesim.read.notation.formula.sums import Listing, Negated, Scaled, Subfile, Wanted, Xor
from cachesim.read.notation.latex.macros import GAP, SET_CLOSE, SET_OPEN

_FORMS: dict[Operator, str] = {
    "size": "|{}|",
    "floor": "⌊{}⌋",
    "ceil": "⌈{}⌉",
    "binom": "binom({}, {})",
    "gcd": "gcd({}, {})",
    "lcm": "lcm({}, {})",
    "min": "min({})",
    "max": "max({})",
    "()": "({})",
    "span": "[{}, {}]",
    "after": "{} + 1",
    "before": "{} - 1",
    "≡": "{} ≡ {} (mod {})",
    "≢": "{} ≢ {} (mod {})",
    "whole": "{} ∈ ℤ",
}
_LATEX_FORMS = _FORMS | {
    "binom": r"\binom{{{}}}{{{}}}",
    "≡": r"{} ≡ {} \pmod{{{}}}",
    "≢": r"{} ≢ {} \pmod{{{}}}",
}
_MACROS = {
    "∈": "in",
    "∉": "notin",
    "⊆": "subseteq",
    "⊊": "subsetneq",
    "⊈": "nsubseteq",
    "≠": "ne",
    "≤": "le",
    "≥": "ge",
    "≡": "equiv",
    "≢": r"not\equiv",
    "∅": "emptyset",
    "·": "cdot",
    "×": "times",
    "∪": "cup",
    "∩": "cap",
    "∖": "setminus",
    "⊕": "oplus",
    "⨁": "bigoplus",
    "∑": "sum",
    "∏": "prod",
    "⋃": "bigcup",
    "⋂": "bigcap",
    "⌊": "lfloor",
    "⌋": "rfloor",
    "⌈": "lceil",
    "⌉": "rceil",
    "⟨": "langle",
    "⟩": "rangle",
    "∀": "forall",
    "∃": "exists",
    "∄": "nexists",
    "¬": "neg",
    "...": "ldots",
    " mod": "bmod",
    " or": "lor",
    "min": "min",
    "max": "max",
    "gcd": "gcd",
    "lcm": "operatorname{lcm}",
}
_SYMBOL = re.compile(rf"(?:{'|'.join(map(re.escape, _MACROS))}) ?|[^\x00-\x7f]")
_QUANTIFIERS = {"all": "∀", "some": "∃", "none": "∄"}
_SUMS: tuple[Operator, ...] = ("+", "-", "∪", "∖")
_PRODUCTS: tuple[Operator, ...] = ("·", "×", "/", "∩")


def spelt(node: Node, is_latex: bool = False) -> str:
    """A node as one line of text."""
    return printed(Speller(is_latex).node(node), is_latex)


def printed(text: str, is_latex: bool) -> str:
    """What a `Speller` wrote, in the symbols of plain text or of LaTeX."""
    text = text.replace(GAP, " ")
    if not is_latex:
        return text.translate({ord(SET_OPEN): "{", ord(SET_CLOSE): "}", ord("⨁"): "⊕"})
    text = text.replace(SET_OPEN, r"\{").replace(SET_CLOSE, r"\}")
    return re.sub(r" +(?=[ _^})'])|(?<=[({]) +", "", _SYMBOL.sub(_in_latex, text)).strip()


def _in_latex(symbol: re.Match[str]) -> str:
    macro = _MACROS.get(symbol[0].rstrip(" "))
    return f" \\{macro} " if macro else latex_letter(symbol[0])


def without_and(conditions: Sequence[Node]) -> Iterator[Node]:
    for each in conditions:
        yield from without_and(each.operands) if is_applied(each, "and") else [each]


class Speller:
    """Its texts are to go through `printed`."""

    def __init__(self, is_latex: bool = False, letter: str = "W") -> None:
        self.letter = letter
        """That of the files."""
        self._is_latex = is_latex

    def listed(self, nodes: Iterable[Node]) -> str:
        return ", ".join(map(self.node, nodes))

    def script(self, nodes: Sequence[Node]) -> str:
        """A subscript, in braces unless it is one character."""
        text = self.listed(nodes)
        return text if len(text) == 1 and (text.isascii() or not self._is_latex) else f"{{{text}}}"

    def node(self, node: Node) -> str:
        match node:
            case Number():
                return str(node.value)
            case Letter() | Parameter():
                return self._name(node.name)
            case Mark():
                return node.text
            case Apply():
                return self._applied(node)
            case Item():
                return f"{self._tight(node.base)}_{self.script([node.index])}"
            case Asked() | Wanted():
                return f"d_{self.script([node.user])}"
            case Call():
                arguments = node.arguments[: node.definition.written]
                return self._name(node.name) + (f"({self.listed(arguments)})" if arguments else "")
            case Collection(kind="tuple"):
                return f"({self.listed(node.items)})"
            case Collection(items=items) | Listing(entries=items):
                return f"{SET_OPEN}{self.listed(items)}{SET_CLOSE}" if items else "∅"
            case Run():
                shown = [self.node(filled(node.shape, each)) for each in node.ends]
                return ", ".join([*shown[:-1], "...", shown[-1]])
            case Binder():
                return self._binder(node)
            case Cases():
                rows = map(self.node, node.cases)
                if self._is_latex:
                    return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
                return "; ".join(rows)
        return self._entry(node)

    def _name(self, name: str) -> str:
        return name.replace("·", " " if self._is_latex else "")

    def _applied(self, node: Apply) -> str:
        operator = node.operator
        operands = node.operands
        if operator in _FORMS:
            forms = _LATEX_FORMS if self._is_latex else _FORMS
            return forms[operator].format(*map(self.node, operands))
        match operator:
            case "∈" | "∉" if is_applied(operands[1], "mod", "pmod"):
                member, (among, modulus) = operands[0], operands[1].children()
                form = r"\pmod{{{}}}" if self._is_latex else "(mod {})"
                reduced = f"{self.node(among)} {form.format(self.node(modulus))}"
                return f"{self.node(member)} {operator} {reduced}"
            case "and":
                return self.listed(operands) if len(operands) == 1 else f"({self.listed(operands)})"
            case "or":
                return " or ".join(map(self.node, operands))
            case "not":
                return f"¬({self.node(operands[0])})"
            case "asked":
                return f"d_{self.script(operands)} ∈ [N]"
            case "cyclic":
                return f"⟨{self.node(operands[0])}⟩_{self.script(operands[1:])}"
            case "residues":
                return f"ℤ_{self.script(operands)}"
            case "interval":
                ends = operands[1:] if is_number(operands[0], 1) else operands
                return f"[{':'.join(map(self.node, ends))}]"
        return self._arithmetic(node)

    def _arithmetic(self, node: Apply) -> str:
        left, *rest = node.operands
        if node.operator == "!":
            return f"{self._tight(left)}!"
        if node.operator == "^":
            base = f"({self.node(left)})" if is_applied(left, "^") else self._tight(left)
            return f"{base}^{self.script(rest)}"
        if node.operator in ("mod", "pmod"):
            return f"{self._factor(left)} mod {self._tight(rest[0])}"
        if node.operator in _PRODUCTS:
            sign = f" {node.operator} " if node.operator in ("×", "∩") else node.operator
            return sign.join([self._factor(left), *map(self._tight, rest)])
        if node.operator not in _SUMS:
            return f"{self.node(left)} {node.operator} {self.node(rest[0])}"
        if node.operator == "-" and is_number(left, 0):
            return f"-{self._factor(rest[0])}"
        first = self.node(left) if is_applied(left, *_SUMS) else self._factor(left)
        return f"{first} {node.operator} {self._factor(rest[0])}"

    def _factor(self, node: Node) -> str:
        is_large = isinstance(node, Binder) and node.kind not in ("builder", "each")
        is_loose = (
            is_large
            or isinstance(node, Xor | Negated | Scaled)
            or is_applied(node, *_SUMS, "mod", "pmod")
        )
        return f"({self.node(node)})" if is_loose else self.node(node)

    def _tight(self, node: Node) -> str:
        is_fraction = isinstance(node, Number) and isinstance(node.value, Fraction)
        is_call = isinstance(node, Call) and node.definition.written
        is_product = is_fraction or is_call or is_applied(node, *_PRODUCTS)
        return f"({self.node(node)})" if is_product else self._factor(node)

    def _binder(self, node: Binder) -> str:
        conditions = self.listed(node.conditions)
        match node.kind:
            case "builder" | "each":
                entries = node.body.entries if isinstance(node.body, Listing) else ()
                return f"{SET_OPEN}{self.listed(entries or [node.body])} : {conditions}{SET_CLOSE}"
            case "all" | "some" | "none":
                body = node.body.operands if is_applied(node.body, "and") else ()
                holds = f" : {self.listed(body)}" if body else ""
                if self._is_latex and not holds:
                    conditions = ", ".join(self._each_quantified(node))
                elif self._is_latex and not first_letters(node.conditions[0]):
                    conditions = (
                        f"{', ∀ '.join(node.variables)}, {conditions}"  # As 1 ≤ a has none.
                    )
                return f"({_QUANTIFIERS[node.kind]} {conditions}{holds})"
            case "case":
                is_unconditional = conditions == "()"
                conditions = self.listed(without_and(node.conditions))
                words = f"if {conditions}" if conditions else "otherwise"
                if self._is_latex:
                    words = rf"& \text{{if }} {conditions}" if conditions else r"& \text{otherwise}"
                return self.node(node.body) + ("" if is_unconditional else f" {words}")
        sign = "⨁" if node.kind == "sum" else node.kind
        return f"{sign}_{{{conditions}}} {self._factor(node.body)}"

    def _each_quantified(self, node: Binder) -> Iterator[str]:
        """Without a sign of its own, a later variable could be taken for an outer one."""
        waiting = set(node.variables[1:])
        for at, condition in enumerate(node.conditions):
            ranged = waiting & {*ranged_by([condition])}
            waiting -= ranged
            yield ("∃ " if ranged and at else "") + self.node(condition)

    def _entry(self, node: Node) -> str:
        match node:
            case Subfile(written=None):
                indices = [each for each in node.indices if not isinstance(each, Mark)]
                primes = "".join(each.text for each in node.indices if isinstance(each, Mark))
                return f"{self.letter}_{{{self.listed([node.file, *indices])}}}{primes}"
            case Subfile():
                return re.sub("^W", self.letter, node.spelling)
            case Xor():
                return " ⊕ ".join(
                    self._factor(each) if isinstance(each, Binder) else self.node(each)
                    for each in node.summands
                )
            case Negated():
                return f"-{self._factor(node.entry)}"
            case Scaled(coefficient=Apply(operator="/", operands=parts)) if self._is_latex:
                above, below = map(self.node, parts)
                return rf"\frac{{{above}}}{{{below}}}·{self._factor(node.entry)}"
            case Scaled():
                return f"{self._tight(node.coefficient)}·{self._factor(node.entry)}"
            case Adjacent():
                return "·".join(map(self._tight, node.factors))
            case Written():
                return self.listed(node.parts)
        raise TypeError(node)
