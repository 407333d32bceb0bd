"""Writes out the entries of a formula at one point."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from cachesim.model import limits, sources
from cachesim.model.field import BINARY, Field
from cachesim.read.notation.formula.choices import MISTAKES, Function, Scope, Scopes, mistake_at
from cachesim.read.notation.formula.coefficients import coefficient_of
from cachesim.read.notation.formula.evaluate import Evaluator
from cachesim.read.notation.formula.nodes import (
    Binder,
    Formula,
    Letter,
    Node,
    free_letters,
    is_applied,
)
from cachesim.read.notation.formula.spell import spelt
from cachesim.read.notation.formula.sums import (
    Listing,
    Negated,
    Scaled,
    Subfile,
    Wanted,
    Xor,
    nodes_of,
)
from cachesim.read.notation.formula.values import MistakeError, Value, described
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.scheme.labels import Labels
from cachesim.read.notation.scheme.numbering import Numbering

EVERY_FILE = -1
"""In place of a source: the subfile of each file, which spares a loop over them."""
Summand: TypeAlias = tuple[int, int, int]
"""A source, the number of a label among the `Labels`, and a coefficient that is not 0."""
_Terms: TypeAlias = Callable[[Scope, int], list[Summand]]
"""The terms of an entry in a scope, times a coefficient."""
_Entries: TypeAlias = Callable[[Scope], Iterable[tuple[Scope, list[Summand]]]]


class Expansion(NamedTuple):
    """For each of the `scopes` of a formula, these give the values of its heads and its entries."""

    scopes: Scopes
    heads: list[Function]
    entries: _Entries


class Expander:
    """Its `count` is that of the terms so far."""

    def __init__(
        self,
        evaluator: Evaluator,
        labels: Labels,
        users: Numbering,
        files: int,
        field: Field | None,
    ) -> None:
        self.count = 0
        self._evaluator = evaluator
        self._labels = labels
        self._users = users
        self._files = files
        self._has_field = field is not None
        self._field = field or BINARY

    def expansion(self, formula: Formula, is_stored: bool) -> Expansion:
        every_file: frozenset[str] = frozenset()
        _, body, variables, conditions = formula
        if is_stored and variables:
            whole = Binder(body.place, "each", body, conditions, variables)
            every_file = self._file_letters(whole) - free_letters(*formula.heads).keys()
            variables, conditions = _without(every_file, variables, conditions)
        heads = [self._evaluator.function(head) for head in formula.heads]
        entries = self._entries(body, is_stored, every_file)
        return Expansion(self._evaluator.scopes(variables, conditions), heads, entries)

    def written_out(self, body: Node) -> list[Summand]:
        """The terms of an XOR that has no letter. Making functions for them would take longer."""
        terms = []
        for term in nodes_of(body, Subfile):
            assert term.written is not None
            try:
                source = self._source(term.file, frozenset())({})
            except MISTAKES as error:
                raise mistake_at(term, {}, error) from None
            terms.append((source, self._labels.number_of_written(term.written), 1))
        self._count_terms(terms)
        return terms

    def _count_terms(self, terms: list[Summand]) -> None:
        self.count += len(terms)
        if self.count > limits.SHEET_TERMS.most:
            limits.SHEET_TERMS.check(self.count, "written out, the scheme has at least")

    def _entries(self, node: Node, is_stored: bool, every_file: frozenset[str]) -> _Entries:
        if isinstance(node, Listing):
            parts = [self._entries(each, is_stored, every_file) for each in node.entries]
            if len(parts) == 1:
                return parts[0]
            return lambda scope: [entry for part in parts for entry in part(scope)]
        if not (isinstance(node, Binder) and node.kind == "each"):
            return self._counted(self._terms(node, every_file))
        letters = self._file_letters(node) if is_stored else frozenset()
        scopes = self._evaluator.scopes(*_without(letters, node.variables, node.conditions))
        body = self._entries(node.body, is_stored, every_file.difference(node.variables) | letters)
        return lambda outer: (entry for scope in scopes(outer) for entry in body(scope))

    def _counted(self, terms_in: _Terms) -> _Entries:
        """An entry with no term is left out."""

        def entries(scope: Scope) -> list[tuple[Scope, list[Summand]]]:
            terms = terms_in(scope, 1)
            self._count_terms(terms)
            return [(scope, terms)] if terms else []

        return entries

    def _file_letters(self, binder: Binder) -> frozenset[str]:
        """The variables that run over all files, and are only the file of uncoded entries."""
        nodes = list(binder.walk())
        is_sum = (isinstance(node, Binder) and node.kind == "sum" for node in nodes)
        if any(is_sum) or any(isinstance(node, Xor | Scaled | Negated) for node in nodes):
            return frozenset()
        files = [node.file for node in nodes if isinstance(node, Subfile)]
        found = set()
        for condition in (each for each in binder.conditions if is_applied(each, "∈")):
            letter, members = condition.operands
            if not isinstance(letter, Letter) or letter.name not in binder.variables:
                continue
            is_only_a_file = nodes.count(letter) == 1 + files.count(letter)
            if is_only_a_file and not free_letters(members) and self._is_library(members):
                found.add(letter.name)
        return frozenset(found)

    def _is_library(self, node: Node) -> bool:
        """Whether a set is all the files, counted from 1 or from 0."""
        files = self._evaluator.value(node)
        if not isinstance(files, frozenset) or len(files) != self._files:
            return False
        return files.issuperset(range(1, self._files)) and (0 in files or self._files in files)

    def _terms(self, node: Node, every_file: frozenset[str]) -> _Terms:
        match node:
            case Subfile():
                return self._term(node, every_file)
            case Xor():
                parts = [self._terms(each, every_file) for each in node.summands]
                return lambda scope, factor: [
                    term for part in parts for term in part(scope, factor)
                ]
            case Binder():
                body = self._terms(node.body, every_file)
                scopes = self._evaluator.scopes(node.variables, node.conditions)
                return lambda outer, factor: [
                    term for scope in scopes(outer) for term in body(scope, factor)
                ]
            case Negated():
                inner = self._terms(node.entry, every_file)
                return lambda scope, factor: inner(scope, self._field.negate(factor))
        assert isinstance(node, Scaled)
        return self._scaled(node, self._terms(node.entry, every_file))

    def _scaled(self, node: Scaled, inner: _Terms) -> _Terms:
        if not self._has_field:
            raise UnreadableError(
                node.place,
                f"{spelt(node.coefficient)} is a coefficient. Say which field it is in, as with "
                "--field 5 (the key field).",
            )
        coefficient = coefficient_of(node.coefficient, self._field, self._evaluator)

        def terms(scope: Scope, factor: int) -> list[Summand]:
            product = self._field.multiply(factor, coefficient(scope))
            # The terms are read even then, since they name subfiles and may have mistakes.
            found = inner(scope, product or 1)
            return found if product else []

        return terms

    def _term(self, node: Subfile, every_file: frozenset[str]) -> _Terms:
        source = self._source(node.file, every_file)
        label = self._label(node)

        def terms(scope: Scope, factor: int) -> list[Summand]:
            try:
                return [(source(scope), label(scope), factor)]
            except MISTAKES as error:
                raise mistake_at(node, scope, error) from None

        return terms

    def _label(self, term: Subfile) -> Callable[[Scope], int]:
        if (written := term.written) is not None:
            return lambda scope: self._labels.number_of_written(written)
        indices = [self._evaluator.function(each) for each in term.indices]
        number_of = self._labels.number_of
        return lambda scope: number_of(tuple([index(scope) for index in indices]), term.place)

    def _source(self, file: Node, every_file: frozenset[str]) -> Callable[[Scope], int]:
        if isinstance(file, Letter) and file.name in every_file:
            return lambda scope: EVERY_FILE
        if isinstance(file, Wanted):
            user = self._evaluator.function(file.user)
            position = self._users.position
            return lambda scope: sources.wanted_by(position(user(scope)))
        number = self._evaluator.function(file)
        return lambda scope: self._file(number(scope))

    def _file(self, number: Value) -> int:
        if not isinstance(number, int):
            raise MistakeError(f"the file of this term is {described(number)}. Write W_{{n,S}}.")
        if not 1 <= number <= self._files:
            raise MistakeError(f"there is no file {number}: the files are 1 to {self._files}.")
        return sources.of_file(number - 1)


def _without(
    letters: frozenset[str], variables: Sequence[str], conditions: Sequence[Node]
) -> tuple[tuple[str, ...], tuple[Node, ...]]:
    """The other variables, and the conditions on those."""
    return (
        tuple(name for name in variables if name not in letters),
        tuple(each for each in conditions if letters.isdisjoint(free_letters(each))),
    )
