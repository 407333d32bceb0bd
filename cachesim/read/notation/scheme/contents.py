"""What each cache stores and each delivery sends at one point, in terms of labels."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, TypeAlias

from cachesim.model import limits, sources
from cachesim.model.network import SERVER
from cachesim.read.notation.formula.choices import MISTAKES, Scope, mistake_at
from cachesim.read.notation.formula.evaluate import Evaluator
from cachesim.read.notation.formula.nodes import Binder, Formula, free_letters, uses_demand
from cachesim.read.notation.formula.sums import Listing, Wanted
from cachesim.read.notation.formula.values import STAR, Value, in_order, shortened
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import Problems, UnreadableError
from cachesim.read.notation.scheme.expand import EVERY_FILE, Expander, Expansion, Summand
from cachesim.read.notation.scheme.formulas import CacheFormulas, MessageFormula
from cachesim.read.notation.scheme.labels import Labels
from cachesim.read.notation.scheme.titles import Title
from cachesim.read.notation.scheme.wiring import Wiring

_Identity: TypeAlias = tuple[str, int, tuple[Summand, ...]]
"""The name, the sender and the terms of a message."""


class Summed(NamedTuple):
    """An entry of a cache, or a message."""

    terms: list[Summand]
    place: Place
    title: str = ""
    sender: int = SERVER


def stored_entries(
    caches: Sequence[CacheFormulas], wiring: Wiring, expander: Expander, problems: Problems
) -> list[list[Summed]]:
    """The entries of each cache, with the mirrors' last. A cache named twice must be the same."""
    contents: dict[int, list[Summed]] = {}
    for cache in caches:
        for position, entries in _filled(cache, wiring, expander, problems).items():
            earlier = contents.setdefault(position, entries)
            if earlier is not entries and unordered(earlier) != unordered(entries):
                problems.error(
                    cache.stored.section.place,
                    f"{wiring.name_of(position)} is given twice, and not the same. Keep one "
                    "scheme, and name each cache once.",
                )
                break
    count = wiring.first_mirror + wiring.network.mirrors
    return [contents.get(position, []) for position in range(count)]


def _filled(
    cache: CacheFormulas, wiring: Wiring, expander: Expander, problems: Problems
) -> dict[int, list[Summed]]:
    """An entry that is written twice takes its room twice. What formulas give is a set."""
    positions = wiring.positions_of(cache)
    found: list[tuple[int, bool, Summed]] = []
    for formula in cache.entries:
        place = formula.body.place
        is_set = cache.stored.name.subscript is not None or isinstance(formula.body, Binder)
        with problems.gathering():
            trees = [formula.body, *formula.conditions]
            wanted = [node for node in formula.body.walk() if isinstance(node, Wanted)]
            if wanted or uses_demand(*trees):
                sentence = "a cache is filled before the demand, so it cannot hold d_k."
                raise UnreadableError((wanted or trees)[0].place, sentence)
            scopes, (index_of,), entries = expander.expansion(formula, is_stored=True)
            for scope in scopes({}):
                index = index_of(scope)
                for _, terms in entries(scope):
                    found.append((positions[index], is_set, Summed(terms, place)))
    of_every_file = {
        (position, entry.terms[0][1])
        for position, _, entry in found
        if entry.terms[0][0] == EVERY_FILE
    }
    filled: dict[int, list[Summed]] = {position: [] for position in positions.values()}
    seen: set[tuple[object, ...]] = set()
    for position, is_set, entry in found:
        key = (position, *sorted(entry.terms))
        (source, label, factor), *others = entry.terms
        is_one_file = source != EVERY_FILE and factor == 1 and not others
        if not (is_set and (key in seen or (is_one_file and (position, label) in of_every_file))):
            seen.add(key)
            filled[position].append(entry)
    return filled


def unordered(entries: Sequence[Summed]) -> list[tuple[int, list[Summand]]]:
    return sorted((entry.sender, sorted(entry.terms)) for entry in entries)


class Messages:
    """Those of one delivery. What does not depend on the demand is worked out only once."""

    def __init__(
        self, formulas: Sequence[MessageFormula], wiring: Wiring, expander: Expander
    ) -> None:
        self._families = [_Family(message, wiring, expander) for message in formulas]

    def written(self, problems: Problems | None) -> list[Summed]:
        """A name given twice must mean the same. Without `problems`, the first is raised."""
        sent: list[Summed] = []
        meanings: dict[tuple[str, int], list[Summed]] = {}
        for section, families in groupby(self._families, lambda family: family.message.section):
            named: dict[tuple[str, int], list[Summed]] = {}
            name = section.name if section.name and section.name.is_formula else None
            for family in families:
                with problems.gathering() if problems else nullcontext():
                    for title in family.empty_titles() if name else ():
                        named.setdefault((_plainly(title), SERVER), [])
                    for title, entry in family.messages():
                        written = title if family.message.title.counts or not name else name.title
                        named.setdefault((_plainly(written), entry.sender), []).append(entry)
                        if not name:
                            sent.append(entry)
            for key, entries in named.items() if name else ():
                earlier = meanings.setdefault(key, entries) if key[0] else entries
                if earlier is entries:
                    sent += entries
                elif unordered(earlier) != unordered(entries):
                    sentence = f"{key[0]} is given twice, and not the same. Give each its own name."
                    raise UnreadableError(section.place, sentence)
        return sent


def _plainly(title: str) -> str:
    """X_{{1,2}} is X_{1,2}."""
    return title.replace("{{", "{").replace("}}", "}") if title.count("{") == 2 else title


class _Family:
    """The messages of one formula."""

    def __init__(self, message: MessageFormula, wiring: Wiring, expander: Expander) -> None:
        self.message = message
        self._wiring = wiring
        self._expander = expander
        self._known: dict[tuple[Value, ...], list[tuple[_Identity, Summed]]] = {}
        self._expansion: Expansion | None = None

    @cached_property
    def _is_reusable(self) -> bool:
        """Whether the demand only chooses among its messages, and does not change them."""
        formula = self.message.formula
        return not uses_demand(*formula.heads, formula.body)

    def empty_titles(self) -> Iterator[str]:
        """The names that it gives to ∅."""
        formula = self.message.formula
        if isinstance(formula.body, Listing) and not formula.body.entries:
            scopes, heads, _ = self._expander.expansion(formula, is_stored=False)
            for scope in scopes({}):
                yield self.message.title.filled([head(scope) for head in heads])

    def messages(self) -> Iterator[tuple[str, Summed]]:
        """Each once, after its name without the variables that this lacks."""
        message = self.message
        if message.is_written_out and not message.formula.heads:
            body = message.formula.body
            terms = self._expander.written_out(body)
            title = message.title.texts[0]
            yield title, Summed(terms, body.place, title, self._sender([], {}))
            return
        seen: set[_Identity] = set()
        expansion = self._expansion or self._expander.expansion(self.message.formula, False)
        self._expansion = expansion
        for scope in expansion.scopes({}):
            choice = tuple(scope.values())
            if choice not in self._known or not self._is_reusable:
                self._known[choice] = list(self._chosen(expansion, scope))
            for identity, entry in self._known[choice]:
                if identity not in seen:
                    seen.add(identity)
                    yield identity[0], entry

    def _chosen(self, expansion: Expansion, outer: Scope) -> Iterator[tuple[_Identity, Summed]]:
        formula = self.message.formula
        place = formula.body.place
        heads = [head(outer) for head in expansion.heads]
        title = self.message.title.filled(heads)
        in_name = self._letters_of_the_name if heads else ()
        for scope, terms in expansion.entries(outer):
            sender = self._sender(heads, scope)
            others = [f"{name} = {shortened(scope[name])}" for name in scope if name not in in_name]
            full = f"{title or 'X'} ({', '.join(others)})" if others else title
            yield (title, sender, tuple(sorted(terms))), Summed(terms, place, full, sender)

    def _sender(self, heads: list[Value], scope: Scope) -> int:
        sender = _sender(self.message, heads, scope, self._wiring)
        self._wiring.check_sender(sender, self.message.formula.body.place)
        return sender

    @cached_property
    def _letters_of_the_name(self) -> set[str]:
        return {*free_letters(*self.message.formula.heads)}


def _sender(message: MessageFormula, heads: list[Value], scope: Scope, wiring: Wiring) -> int:
    name = message.sender
    if name is None:
        return SERVER
    if name.subscript is None and wiring.users.indices[:1] == [1]:
        return name.node
    numbering = wiring.mirrors if name.is_mirror else wiring.users
    try:
        number = numbering.position(heads[-1] if name.subscript else name.number) + 1
    except MISTAKES as error:
        raise mistake_at(message.formula.body, scope, error) from None
    return -number if name.is_mirror else number


class Cells:
    """An array that is given by its cell: a row for each subfile and a column for each user."""

    def __init__(self, formula: Formula, evaluator: Evaluator) -> None:
        self._node = formula.body
        self._cells: dict[tuple[Value, Value], Value] = {}
        if uses_demand(formula.body, *formula.conditions):
            raise UnreadableError(formula.body.place, "an array cannot depend on the demand.")
        cell_of = evaluator.function(formula.body)
        for scope, (row, column) in evaluator.choices(formula):
            cell = cell_of(scope)
            if self._cells.setdefault((row, column), cell) != cell:
                raise mistake_at(formula.body, scope, "this cell has another value already.")
            if len(self._cells) > limits.SHEET_TERMS.most:
                limits.SHEET_TERMS.check(len(self._cells), "the array has at least")
        self.columns = {column: formula.body.place for _, column in self._cells}
        rows = {row for row, _ in self._cells}
        if not rows or len(rows) * len(self.columns) != len(self._cells):
            sentence = "these ranges do not give a cell for each row and each column. Check them."
            raise UnreadableError(formula.body.place, sentence)

    def contents(self, wiring: Wiring, labels: Labels) -> tuple[list[list[Summed]], list[Summed]]:
        """The entries of each cache, and one message for each value of a cell."""
        place = self._node.place
        stored: list[list[Summed]] = [[] for _ in self.columns]
        sums: dict[Value, list[Summand]] = {}
        for (row, column), cell in self._cells.items():
            label = labels.number_of((row,), place)
            user = wiring.caches.position(column)
            if cell == STAR:
                stored[user].append(Summed([(EVERY_FILE, label, 1)], place))
            else:
                sums.setdefault(cell, []).append((sources.wanted_by(user), label, 1))
        title = Title(("X_", ""), (1,))
        return stored, [Summed(sums[cell], place, title.filled([cell])) for cell in in_order(sums)]
