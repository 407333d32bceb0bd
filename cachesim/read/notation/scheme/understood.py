"""Each formula of a scheme as it was understood: as `Read` lines, or as a file of LaTeX.

That file has no prose, and is read as the same scheme.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from cachesim.read.notation.formula.nodes import (
    HOLE,
    Binder,
    Cases,
    Definition,
    Formula,
    Letter,
    Node,
    free_letters,
)
from cachesim.read.notation.formula.spell import Speller, printed, spelt, without_and
from cachesim.read.notation.reading import some
from cachesim.read.notation.scheme.assertions import Assertion, is_measured
from cachesim.read.notation.scheme.formulas import Formulas, MessageFormula, SizeFormula
from cachesim.read.notation.text.passage import Section

_SHOWN = 40


class _Line(NamedTuple):
    words: str
    """What leads to the formula, with its mathematics between dollar signs."""
    formula: str
    conditions: Sequence[Node] = ()
    label: str = ""
    """What only a report puts before it."""


def understood(formulas: Formulas) -> tuple[str, ...]:
    """One sentence for each. A sheet whose terms are all written out has none."""
    if not formulas.is_general and not formulas.terms.has_indices:
        return tuple(_as_sentence(line) for line in _Writer(formulas, is_latex=False).claims())
    lines = [_as_sentence(line) for line in _Writer(formulas, is_latex=False).lines()]
    if lines[_SHOWN:]:
        lines[_SHOWN:] = [f"There are {len(lines) - _SHOWN:,} more formulas."]
    unchecked = (
        each.defines.name if each.defines else spelt(each.left) for each in formulas.unchecked
    )
    if formulas.has_parameters and (
        names := [name.replace("·", "") for name in dict.fromkeys(unchecked)]
    ):
        lines.append(f"Neither used nor checked: what is said of {some(names)}.")
    return tuple(lines)


def _as_sentence(line: _Line) -> str:
    ranges = f", for {Speller().listed(line.conditions)}" if line.conditions else ""
    ranges = ranges.replace(",", ";", 1) if line.label.startswith("The cell") else ranges
    words = line.words.replace("$", "")
    return printed(f"{line.label}{words}{line.formula}{ranges}.", is_latex=False)


def _ranges_in_latex(conditions: Sequence[Node]) -> str:
    """Without "if", E = N would be a definition, and M ≤ 1 a claim."""
    texts = [
        ("" if free_letters(each) else r"\text{if } ") + Speller(is_latex=True).node(each)
        for each in without_and(conditions)
    ]
    return rf", \quad {', '.join(texts)}" if texts else ""


def _chains(claims: Sequence[Assertion]) -> list[list[Assertion]]:
    """In R ≤ a ≤ b, the last link has no R, and would be no claim on its own."""
    chains: list[list[Assertion]] = []
    for claim in claims:
        last = chains[-1][-1].formula if chains else None
        is_linked = last is not None and (last.heads[1], last.conditions) == (
            claim.formula.heads[0],
            claim.formula.conditions,
        )
        if last and is_linked and not (is_measured(last.body) and is_measured(claim.formula.body)):
            chains[-1].append(claim)
        else:
            chains.append([claim])
    return chains


def as_latex(formulas: Formulas) -> str:
    blocks = []
    for line in _Writer(formulas, is_latex=True).lines():
        pieces = line.words.split("$")
        pieces[1::2] = (printed(each, is_latex=True) for each in pieces[1::2])
        ranges = _ranges_in_latex(line.conditions)
        display = printed(line.formula + ranges, is_latex=True)
        blocks.append("$".join(pieces) + (f"\\[ {display} \\]" if display else ""))
    return "\n\n".join(blocks) + "\n"


class _Writer:
    def __init__(self, formulas: Formulas, is_latex: bool) -> None:
        self._formulas = formulas
        self._is_latex = is_latex
        self._speller = Speller(is_latex, formulas.outline.passages[0].letter)

    def lines(self) -> Iterator[_Line]:
        formulas = self._formulas
        claimed = {spelt(each.formula.heads[0]) for each in formulas.claims}
        for definition in formulas.glossary.definitions.values():
            # M = Nt/K is a definition and a claim at once.
            if not (self._is_latex and claimed & {definition.name, f"{definition.name}/N"}):
                yield from self._definition(definition)
        yield from self._entries("", f"{self._speller.letter}_n", formulas.subfiles)
        yield from map(self._size, formulas.sizes)
        yield from map(self._array, formulas.arrays)
        for cache in formulas.caches:
            entries = cache.entries or cache.extents
            heads = entries[0].heads if entries else ()
            if cache.stored.name.is_mirror:
                yield from self._entries(
                    f"Mirror ${self._speller.listed(heads)}$ stores ", "", entries
                )
            else:
                yield from self._entries(
                    "", f"Z_{self._speller.script(heads)}", entries, is_cache=True
                )
        yield from (self._reads(formula) for _, formula in formulas.reads)
        yield from self._messages()
        yield from self.claims()

    def claims(self) -> Iterator[_Line]:
        claims = self._formulas.claims
        if not self._is_latex:
            for claim in claims:
                yield _Line("", claim.text(self._speller), claim.formula.conditions, "Claim: ")
            return
        for chain in _chains(claims):
            text = self._speller.node(chain[0].formula.heads[0])
            for claim in chain:
                text += f" {claim.sign} {self._speller.node(claim.formula.heads[1])}"
            # After a comma, a condition on M would be a claim of its own.
            guards = map(self._speller.node, without_and(chain[0].formula.conditions))
            yield _Line("", r" \quad \text{if } ".join([text, *guards]))

    def _definition(self, definition: Definition) -> Iterator[_Line]:
        place = definition.body.place
        arguments = ", ".join(definition.variables[: definition.written])
        head = self._speller.node(Letter(place, definition.name))
        head += f"({arguments})" if arguments else ""
        body = definition.body
        cases = body.cases if isinstance(body, Cases) and self._is_latex else ()
        if not cases or any(isinstance(case, Binder) and not case.conditions for case in cases):
            yield _Line("", f"{head} = {self._speller.node(body)}")
            return
        for case in (each for each in cases if isinstance(each, Binder)):
            guards = [self._speller.node(each) for each in case.conditions]
            when = "".join(rf" \text{{ if }} {guard}" for guard in guards if guard != "()")
            yield _Line("", f"{head} = {self._speller.node(case.body)}{when}")

    def _entries(
        self, words: str, name: str, formulas: Sequence[Formula], is_cache: bool = False
    ) -> Iterator[_Line]:
        """In a report, entries with the same conditions share a line. In LaTeX all do."""
        speller = self._speller
        groups = [
            (conditions, speller.listed(each.body for each in entries))
            for conditions, entries in groupby(formulas, lambda each: each.conditions)
        ]
        sign = "⊇" if is_cache and len(groups) > 1 and not self._is_latex else "="
        lead = f"{name} {sign} " if name else ""
        if not self._is_latex:
            yield from (_Line(words, lead + entries, conditions) for conditions, entries in groups)
        elif groups:
            # Entries without conditions go into braces, or they would take those of the next.
            texts = [
                entries + _ranges_in_latex(conditions)
                for conditions, entries in sorted(groups, key=lambda group: not group[0])
            ]
            yield _Line(words, lead + r", \quad ".join(texts))

    def _size(self, size: SizeFormula) -> _Line:
        formula = size.formula
        term = f"{self._speller.letter}_{{n, {self._speller.listed(size.indices)}}}"
        conditions = [each for each in formula.conditions if HOLE not in spelt(each)]
        return _Line("", f"|{term}| = {self._speller.node(formula.body)}", conditions)

    def _array(self, formula: Formula) -> _Line:
        row, column = map(self._speller.node, formula.heads)
        cell = self._speller.node(formula.body)
        if self._is_latex:
            return _Line("", f"P_{{{row}, {column}}} = {cell}", formula.conditions)
        return _Line("", cell, formula.conditions, f"The cell in row {row} and column {column} is ")

    def _reads(self, formula: Formula) -> _Line:
        user = self._speller.listed(formula.heads)
        words = f"User ${user}$ reads the caches ${self._speller.node(formula.body)}$"
        if self._is_latex and formula.conditions:
            # After a comma, K = 3 would be a claim.
            ranges = "$ for $".join(map(self._speller.node, without_and(formula.conditions)))
            words = f"For ${ranges}$, u{words[1:]}"
        return _Line(f"{words}.", "") if self._is_latex else _Line(words, "", formula.conditions)

    def _messages(self) -> Iterator[_Line]:
        for sent, messages in self._formulas.messages.items():
            demand = f"For the demand ({','.join(sent.demand)}): " if sent.demand else ""
            has_senders = any(message.sender for message in messages)
            if not messages and self._is_latex:
                yield _Line(demand, "X = ∅")
            named = [
                ((self._sender(each, has_senders), self._title(each)), each.formula)
                for each in self._stated_once(messages)
            ]
            for (sender, title), alike in groupby(named, lambda pair: pair[0]):
                yield from self._entries(demand + sender, title, [formula for _, formula in alike])
                demand = "" if self._is_latex else demand

    def _stated_once(self, messages: list[MessageFormula]) -> Iterator[MessageFormula]:
        """A named formula that a later sentence repeats is the same message."""
        first: dict[tuple[object, ...], Section] = {}
        for each in messages:
            formula = each.formula
            text = self._speller.listed([*formula.heads, formula.body, *formula.conditions])
            key = (self._title(each), self._sender(each, True), text)
            is_named = each.section.name is not None and each.section.name.is_formula
            if not is_named or first.setdefault(key, each.section) is each.section:
                yield each

    def _sender(self, message: MessageFormula, has_senders: bool) -> str:
        sender = message.sender
        if sender is None:
            return "The server sends " if has_senders and self._is_latex else ""
        index = self._speller.node(message.formula.heads[-1]) if sender.subscript else sender.number
        return f"{'Mirror' if sender.is_mirror else 'User'} ${index}$ sends "

    def _title(self, message: MessageFormula) -> str:
        heads = message.formula.heads
        parts = []
        for before, count in zip(message.title.texts, message.title.counts, strict=False):
            parts += [before, self._speller.script(heads[:count])]
            heads = heads[count:]
        title = "".join(parts) + message.title.texts[-1]
        name = message.section.name
        is_named = name is not None and name.is_formula and name.kind == "message"
        if name and is_named:
            return title or name.title
        return title if title and not self._is_latex else "X"
