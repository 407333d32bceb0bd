"""The name of a family of messages, such as X_{j,S}, and that of each of its members."""

import re
from collections.abc import Sequence, Set
from typing import NamedTuple

from cachesim.read.notation.formula.letters import LETTER, letter_at, letters_in
from cachesim.read.notation.formula.nodes import Adjacent, Letter, Node, arguments_of, free_letters
from cachesim.read.notation.formula.values import Value, listed, text_of
from cachesim.read.notation.latex.macros import GROUP
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.scheme.terms import items_in
from cachesim.read.notation.text.names import title_of

_SCRIPT = re.compile(rf"[_^]?\s*+(?:{GROUP}|\((?:[^()]|\([^()]*+\))*+\)|{LETTER}(?!\w)|[^\W_]++)")


class Title(NamedTuple):
    """A message's name with a gap for the values of each script that has variables."""

    texts: tuple[str, ...]
    """What comes before each gap, and after the last."""
    counts: tuple[int, ...] = ()
    """How many values each gap takes."""

    def filled(self, values: Sequence[Value]) -> str:
        """
        >>> Title(("X_", "'"), (1,)).filled([frozenset({4, 1, 2})])
        "X_{1,2,4}'"
        """
        parts = []
        for before, count in zip(self.texts, self.counts, strict=False):
            script = listed(values[:count]) if count > 1 else text_of(values[0])
            is_braced = count == 1 and script.startswith("{")
            parts += [before, script if is_braced or len(script) == 1 else f"{{{script}}}"]
            values = values[count:]
        return "".join(parts) + self.texts[-1]


def title_with_gaps(name: Place, span: range, variables: Set[str]) -> tuple[Title, list[Node]]:
    """The title of a name whose scripts are at `span`, and the formulas for its gaps."""
    text = name.text
    texts: list[str] = []
    counts: list[int] = []
    heads: list[Node] = []
    written = text.plain[name.start : span.start]
    written = letter_at(text, name.start, written) if written[0] == "\\" else written
    position = span.start
    for script in _SCRIPT.finditer(text.plain, span.start, span.stop):
        written += text.plain[position : script.start()]
        position = script.end()
        letters = letters_in(text, *script.span())
        if letters.isdisjoint(variables):
            written += "" if letters == {"d"} else script[0]
            continue
        items = items_in(text, range(*script.span()))
        items = list(arguments_of(items[0])) if len(items) == 1 else items
        items = [each for item in items if "d" not in free_letters(item) for each in _apart(item)]
        if items:
            texts.append(title_of(written) + ("^" if script[0][0] == "^" else "_"))
            counts.append(len(items))
            heads += items
            written = ""
    texts.append(title_of(written + text.plain[position : span.stop]))
    return Title(tuple(texts), tuple(counts)), heads


def _apart(item: Node) -> Sequence[Node]:
    """X_{ij} is X_{i,j}. As a product it would give two messages one name."""
    is_letters = isinstance(item, Adjacent) and all(isinstance(n, Letter) for n in item.factors)
    return item.children() if is_letters else [item]
