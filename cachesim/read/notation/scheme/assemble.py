"""From the formulas of a table or a sheet to its plan at one point."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from cachesim.model import limits
from cachesim.model.delivery import Template
from cachesim.model.demands.table import Table
from cachesim.model.errors import InputError
from cachesim.model.field import BINARY
from cachesim.model.names import demand_name, read_demand
from cachesim.model.origin import Lines
from cachesim.model.plan import Delivery, Demand, Plan
from cachesim.model.sums import Sums
from cachesim.read.notation.formula.evaluate import Evaluator
from cachesim.read.notation.formula.nodes import Formula
from cachesim.read.notation.formula.sums import WrittenLabel
from cachesim.read.notation.formula.values import described
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import Problems, UnreadableError
from cachesim.read.notation.reading import Reading
from cachesim.read.notation.scheme.asking import FormulaDelivery, demands_to_ask
from cachesim.read.notation.scheme.contents import (
    Cells,
    Messages,
    Summed,
    stored_entries,
    unordered,
)
from cachesim.read.notation.scheme.expand import Expander, Summand
from cachesim.read.notation.scheme.formulas import Formulas
from cachesim.read.notation.scheme.indexed_subfiles import (
    NOT_DECLARED,
    as_written,
    indexed_subfiles,
)
from cachesim.read.notation.scheme.labels import Labels
from cachesim.read.notation.scheme.library import count_files
from cachesim.read.notation.scheme.pieces import Pieces
from cachesim.read.notation.scheme.subfiles import Subfiles, written_subfiles
from cachesim.read.notation.scheme.wiring import Wiring
from cachesim.read.notation.settings import Settings
from cachesim.read.notation.text.terms import Declared

_NO_DELIVERY = (
    "it lists no demand. Add a delivery, as in (A,B): A2+B1, or one for all demands, as in "
    "X = W_{d_1,2} + W_{d_2,1}. To have one found for these caches, add --fit-delivery."
)
_NO_MESSAGE = (
    "it has no message. Add one, as in X_k = W_{d_k,1}. To have a delivery found for these "
    "caches, add --fit-delivery."
)


class Assembly:
    """The `plan`, with its number of `files`, its `subfiles` and the `lines` that it came from.

    First come the users, which may settle K and N, then the entries, and last the subfiles, which
    are the labels that have occurred. A problem of one entry is added to `problems`.
    """

    def __init__(
        self,
        formulas: Formulas,
        evaluator: Evaluator,
        settings: Settings,
        problems: Problems,
        read_again: Callable[[], Reading],
    ) -> None:
        self._formulas = formulas
        declared = formulas.rules.declared
        self._settings = settings
        self._problems = problems
        self.evaluator = evaluator
        self.has_delivery = bool(formulas.messages or formulas.arrays)
        self.is_function = formulas.depends_on_demand
        if "⊗" in formulas.outline.signs and not (settings.field or BINARY).is_binary:
            sentence = f"⊗ is no sum in {settings.field}. Write +."
            raise UnreadableError(formulas.outline.signs["⊗"], sentence)
        self._labels = Labels()

        cells = self._cells()
        self.wiring = Wiring(formulas, cells.columns if cells else {}, evaluator, settings)
        self.files, self.are_files_named = self._count_files()
        users = self.wiring.users
        self._expander = Expander(evaluator, self._labels, users, self.files, settings.field)
        self._declare_subfiles(declared)
        self.sent: dict[Demand | None, list[Summed]] = {}
        """The messages of each demand that is listed or was asked about, or with None of all."""
        if cells:
            caches, self.sent[None] = cells.contents(self.wiring, self._labels)
        else:
            caches = stored_entries(formulas.caches, self.wiring, self._expander, problems)
            self._write_messages()
        if not (self.has_delivery or settings.fit_delivery):
            raise InputError(_NO_MESSAGE if formulas.is_construction else _NO_DELIVERY)
        self.subfiles = self._subfiles(declared, len(caches))
        self._labels.close("does not occur for the demands that the subfiles were inferred from.")
        self._pieces = Pieces(self.subfiles, self.files)
        self._sums: dict[tuple[int, ...], Sums] = {}
        self.plan, self.lines = self._plan(caches, read_again)

    def _cells(self) -> Cells | None:
        if not self._formulas.arrays:
            return None
        array, *others = self._formulas.arrays
        if others or self._formulas.caches or self._formulas.messages:
            raise UnreadableError(
                (others or [array])[0].body.place,
                "an array is a whole scheme, but the text has another array, cache or message. "
                "Keep one of them, and put % before the rest.",
            )
        return Cells(array, self.evaluator)

    def _count_files(self) -> tuple[int, bool]:
        """Check K against the users, and give K and N their values if they have none."""
        values = self.evaluator.parameters
        users = self.wiring.users
        stated = self._count("K", self._formulas.count_of_users)
        if stated not in (None, len(users)) and users.are_numbers and not self.wiring.network.reads:
            raise UnreadableError(
                self.wiring.places[0],
                f"K is {stated}, but these are the caches of {len(users)} users. Give a cache to "
                "each user, and say what range the index has, as in k ∈ [K].",
            )
        values.setdefault("K", len(users))
        given = self._count("N", self._formulas.count_of_files)
        if given is not None:
            limits.FILES.check(given, "the library has")
        files, are_named = count_files(self._formulas, given, len(users))
        values["N"] = files
        return files, are_named

    def _count(self, name: str, definition: Formula | None) -> int | None:
        value = self.evaluator.parameters.get(name)
        if definition is not None:
            value = self.evaluator.value(definition.body)
        if value is None or (isinstance(value, int) and value >= 1):
            return value
        raise InputError(f"{name} must be a whole number from 1 on, not {described(value)}.")

    def _declare_subfiles(self, declared: Declared) -> None:
        for formula in self._formulas.subfiles:
            scopes, _, entries = self._expander.expansion(formula, is_stored=True)
            # Each label is noted as it occurs.
            terms = [term for scope in scopes({}) for _, entry in entries(scope) for term in entry]
            _check_cut_alike(terms, formula.body.place)
        self._declared_count = len(self._labels.found)
        if self._labels.places and declared.labels is None:
            self._labels.close(NOT_DECLARED)

    @contextmanager
    def asking(self, evaluator: Evaluator, demand: Demand) -> Iterator[None]:
        """Within it d_k has a value, and a mistake names the demand."""
        position = self.wiring.users.position
        evaluator.ask(lambda user: demand[position(user)] + 1)
        try:
            yield
        except UnreadableError as error:
            name = ",".join(str(file + 1) for file in demand)
            raise UnreadableError(error.place, f"for demand ({name}), {error.sentence}") from None

    def _write_messages(self) -> None:
        for sent, formulas in self._formulas.messages.items():
            messages = Messages(formulas, self.wiring, self._expander)
            place = sent.section.place
            if self.is_function:
                self._function = messages
                self._ask_about_all()
            elif sent.demand is None:
                self.sent[None] = messages.written(self._problems)
            else:
                try:
                    demand = read_demand(",".join(sent.demand), self.files, len(self.wiring.users))
                except InputError as error:
                    self._problems.error(place, str(error))
                    continue
                with self.asking(self.evaluator, demand):
                    written = messages.written(self._problems)
                earlier = self.sent.setdefault(demand, written)
                is_named = sent.section.name is not None and sent.section.name.is_formula
                if earlier is not written and not (
                    is_named and unordered(earlier) == unordered(written)
                ):
                    name = demand_name(demand, self.files)
                    self._problems.error(place, f"the demand {name} is listed twice. Keep one.")
        self.sent = self.sent or {None: []}

    def _ask_about_all(self) -> None:
        """The subfiles are the labels that occur for any demand, so this comes before the plan."""
        demands = demands_to_ask(
            self.files, len(self.wiring.users), self._settings, may_take_types=True
        )
        steps = 0
        for done, demand in enumerate(demands, 1):
            self._ask(demand)
            steps += self.evaluator.steps + self._expander.count
            # The demands so far tell soon enough whether all would take too long.
            expected = steps * len(demands) // done if done > 8 else steps
            limits.FORMULA_DEMAND_STEPS.check(expected, "for all demands, the formulas take about")

    def _ask(self, demand: Demand) -> list[Summed]:
        if demand not in self.sent:
            self._expander.count = 0
            with self.asking(self.evaluator, demand):
                self.sent[demand] = self._function.written(None)
        return self.sent[demand]

    def _sums_for(self, demand: Demand) -> Sums:
        """Many demands have the same messages, in terms of the files that users ask for."""
        try:
            messages = self._ask(demand)
            key = tuple(map(id, messages))
            if key not in self._sums:
                self._sums[key] = Pieces(self.subfiles, self.files).delivery(messages, None).sums
        except UnreadableError as error:
            raise error.place.error(error.sentence) from None
        return self._sums[key]

    def _subfiles(self, declared: Declared, caches: int) -> Subfiles:
        formulas = self._formulas
        labels = self._labels
        # Marks cut each subfile into parts, unless the formulas have marks as one more index.
        is_cut = any(each.mark for each in formulas.terms.written) and not formulas.terms.has_marks
        has_values = bool(labels.places) and not is_cut
        if declared.labels is None and (has_values or formulas.sizes):
            values = self.evaluator.parameters
            return indexed_subfiles(labels, formulas.sizes, self._declared_count, values)
        if formulas.sizes:
            sentence = "the key subfiles has the sizes already. Keep one of the two."
            raise UnreadableError(formulas.sizes[0].formula.body.place, sentence)
        used = [
            each if isinstance(each, WrittenLabel) else as_written(each, labels.places[each])
            for each in labels.found
        ]
        return written_subfiles(used, [*formulas.terms.written, *used], declared, caches)

    def _plan(
        self, caches: list[list[Summed]], read_again: Callable[[], Reading]
    ) -> tuple[Plan, Lines]:
        holders, coded = self._pieces.placement(caches)
        delivery: Delivery
        sent = {}
        if self.is_function:
            delivery = FormulaDelivery(self._sums_for, self._settings.only_distinct, read_again)
        else:
            sent = {
                demand: self._pieces.delivery(each, demand) for demand, each in self.sent.items()
            }
            listed = {demand: each.sums for demand, each in sent.items() if demand is not None}
            delivery = Table(listed, self.files) if listed else Template(sent[None].sums)
        is_general = self._formulas.has_parameters and self._formulas.is_construction
        plan = Plan(
            self.subfiles.cuts,
            holders,
            delivery,
            {cache: entries.sums for cache, entries in coded.items()},
            labels=self.subfiles.labels,
            letter=self._formulas.outline.passages[0].letter if is_general else None,
            wiring=self.wiring.network,
            field=self._settings.field or BINARY,
        )
        lines = Lines(
            messages={demand: each.places for demand, each in sent.items()},
            entries={cache: entries.places for cache, entries in coded.items()},
            caches=[place.where for place in self.wiring.places],
        )
        return plan, lines

    @property
    def deliveries(self) -> list[Sums]:
        """The messages of each demand that is listed or was asked about, or the template."""
        found = (self.plan.delivery.messages(demand or ()) for demand in list(self.sent))
        return list({id(sums): sums for sums in found if sums is not None}.values())

    def rates(self, is_alike_for_all: bool) -> Iterator[tuple[Demand, Fraction]]:
        """Each demand with its rate. One stands for all if nothing tells them apart."""
        users = len(self.wiring.users)
        if is_alike_for_all and not self.is_function:
            demands = [tuple(user % self.files for user in range(users))]
        else:
            demands = demands_to_ask(self.files, users, self._settings, self.is_function)
        known: dict[int, Fraction] = {}
        for demand in demands:
            sums = self.plan.delivery.messages(demand)
            assert sums is not None
            if id(sums) not in known:
                known[id(sums)] = self.plan.rate(sums)
            yield demand, known[id(sums)]


def _check_cut_alike(terms: list[Summand], place: Place) -> None:
    labels: dict[int, set[int]] = {}
    for source, label, _ in terms:
        labels.setdefault(source, set()).add(label)
    if len(set(map(frozenset, labels.values()))) > 1:
        raise UnreadableError(
            place,
            "these labels differ from file to file, but all files are cut alike. Relabel them so "
            "that they do not, as with (j - n) \\bmod N in place of j.",
        )
