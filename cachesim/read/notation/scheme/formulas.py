"""All the formulas of a scheme, with their letters resolved. They are the same at every point."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from cachesim.read.notation.formula.glossary import Glossary
from cachesim.read.notation.formula.lists import MEASURED, ranged_by
from cachesim.read.notation.formula.nodes import (
    HOLE,
    Apply,
    Binder,
    Collection,
    Formula,
    Letter,
    Node,
    Parameter,
    Written,
    applied,
    free_letters,
    uses_demand,
)
from cachesim.read.notation.formula.scopes import Draft, own_conditions, resolve
from cachesim.read.notation.formula.subscripts import Subscripts
from cachesim.read.notation.formula.sums import Listing
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.scheme.assertions import (
    LINK_RATES,
    RATE_OF_A_DEMAND,
    Assertion,
    assertion_of,
)
from cachesim.read.notation.scheme.drafts import Drafts
from cachesim.read.notation.scheme.outline import Outline, Sent, Stored
from cachesim.read.notation.scheme.statements import Pair, Size
from cachesim.read.notation.scheme.titles import Title
from cachesim.read.notation.text.clauses import conditions_in
from cachesim.read.notation.text.names import Name
from cachesim.read.notation.text.passage import Rules, Section


class CacheFormulas(NamedTuple):
    """The one head of each formula is the cache."""

    stored: Stored
    extents: list[Formula]
    """They give the caches that the name stands for, even those that hold nothing."""
    entries: list[Formula]


class MessageFormula(NamedTuple):
    """The heads of the formula fill the gaps of the title, and a last one may be the sender."""

    formula: Formula
    title: Title
    sender: Name | None
    section: Section
    is_written_out: bool


class SizeFormula(NamedTuple):
    """The head of the formula is a label, which ranges over the parameter `labels_name`."""

    formula: Formula
    indices: tuple[Node, ...]


def labels_name(length: int) -> str:
    return f"{HOLE} labels of length {length}"


class Formulas:
    """What an outline says, as formulas. Whatever cannot be read is added to its problems."""

    def __init__(self, outline: Outline, rules: Rules) -> None:
        self.outline = outline
        self.rules = rules
        self.has_parameters = rules.parameters is not None
        self.is_construction = any(passage.is_construction for passage in outline.passages)
        self.is_general = self.is_construction or self.has_parameters
        self._gathering = outline.problems.gathering
        drafts = Drafts(outline, rules)
        self.terms = drafts.terms
        self.pairs = drafts.statements.pairs
        self.glossary = self._glossary(drafts, rules)

        self.reads = [
            (section, found) for section, draft in drafts.reads for found in self._resolve(draft)
        ]
        self.caches = [self._cache(*each) for each in drafts.caches]
        self.messages: dict[Sent, list[MessageFormula]] = {sent: [] for sent in outline.deliveries}
        for sent, draft, title, sender, section in drafts.messages:
            for found in self._resolve(draft):
                message = MessageFormula(found, title, sender, section, draft.is_written_out)
                self.messages[sent].append(message)
        self.subfiles = [found for draft in drafts.subfiles for found in self._resolve(draft)]
        self.arrays = [found for draft in drafts.arrays for found in self._resolve(draft)]
        self.count_of_files = self._defined("N")
        self.needs_k = "K" in self.glossary.used or "K" in self.glossary.definitions
        self.count_of_users = self._defined("K") if self.needs_k else None

        # From here on a formula may use what is only known of the finished scheme.
        self.glossary.parameters |= {"M", "F", "B"} - self.glossary.equations.keys()
        self.sizes = [found for size in drafts.statements.sizes for found in self._size(size)]
        self.claims: list[Assertion] = []
        self.unchecked: list[Pair] = []
        """The equations and relations that neither define what is used, nor are checked."""
        self._read_claims(rules)

    @property
    def entries(self) -> list[Formula]:
        """Those of the caches and of the messages."""
        stored = [formula for cache in self.caches for formula in cache.entries]
        return stored + [message.formula for each in self.messages.values() for message in each]

    @property
    def counts_on_k(self) -> bool:
        """Whether the caches and the users cannot be listed without a value for K."""
        extents = [formula for cache in self.caches for formula in cache.extents]
        listing = [*extents, *self.arrays, *(formula for _, formula in self.reads)]
        trees = [tree for each in listing for tree in (*each.heads, *each.conditions)]
        return any(Parameter(tree.place, "K") in tree.walk() for tree in trees)

    @property
    def depends_on_demand(self) -> bool:
        """Whether its one delivery is a function of the demand, and no template."""
        messages = (
            each for sent, some in self.messages.items() if not sent.demand for each in some
        )
        formulas = (message.formula for message in messages if self.is_construction)
        return any(uses_demand(*each.heads, each.body, *each.conditions) for each in formulas)

    def _glossary(self, drafts: Drafts, rules: Rules) -> Glossary:
        """Definitions bind only if the parameters are given."""
        parameters = rules.parameters or frozenset()
        equations = drafts.statements.equations if self.has_parameters else []
        if drafts.has_mirrors:
            equations = [each for each in equations if each.name not in LINK_RATES]
        self._has_mirrors = drafts.has_mirrors
        names = {*parameters, *(equation.name for equation in equations)}
        functions = {equation.name for equation in equations if equation.arguments}
        self.read = Subscripts(drafts.trees(), names - functions, functions).read
        """Settles the subscripts of a formula as it was written."""
        equations = [
            each._replace(
                arguments=tuple(map(self.read, each.arguments)),
                value=self.read(each.value),
                leading=tuple(map(self.read, each.leading)),
                trailing=tuple(map(self.read, each.trailing)),
            )
            for each in equations
        ]
        glossary = Glossary(parameters, equations)
        for draft, is_of_message in drafts.with_conditions():
            with suppress(UnreadableError):  # It is noted when the formula is resolved.
                leading, trailing = own_conditions(glossary, self._read(draft))
                glossary.add_ranges([*leading, *trailing], is_of_message=is_of_message)
        for draft in drafts.subfiles:
            body = self.read(draft.body)
            glossary.add_ranges(body.conditions if isinstance(body, Binder) else ())
        for sentence in (each for passage in self.outline.passages for each in passage.conditions):
            if not sentence.has_scheme:
                written = (
                    each for each in sentence.relations if not each.joints & {"some", "none"}
                )
                glossary.add_ranges(
                    map(self.read, conditions_in(list(written))), is_of_scheme=False
                )
        return glossary

    def _read(self, draft: Draft) -> Draft:
        heads, leading, trailing, users = (
            [self.read(node) for node in nodes]
            for nodes in (draft.heads, draft.leading, draft.trailing, draft.users)
        )
        body = self.read(draft.body)
        return draft._replace(
            heads=heads, body=body, leading=leading, trailing=trailing, users=users
        )

    def _resolve(self, draft: Draft) -> list[Formula]:
        """The formula, or none if it has a problem."""
        if draft.is_written_out:
            return [Formula(tuple(draft.heads), draft.body)]
        with self._gathering():
            return [resolve(self.glossary, self._read(draft))]
        return []

    def _cache(self, stored: Stored, blank: Draft, entries: Sequence[Draft]) -> CacheFormulas:
        everyone = None if stored.name.is_mirror else self._caches_that_are_read()
        formulas = [
            found for each in entries for found in self._resolve(each._replace(everyone=everyone))
        ]
        ranged = [each for each in formulas if each.conditions]
        if len(ranged) < len(formulas) or not ranged:
            ranged = self._resolve(blank._replace(everyone=everyone))
        return CacheFormulas(stored, [_without_body(each) for each in ranged], formulas)

    def _caches_that_are_read(self) -> Node | None:
        """With shared caches, K is seldom the number of caches unless it is a parameter."""
        if "K" in self.glossary.given or not any(formula.variables for _, formula in self.reads):
            return None
        unions = (
            Binder(body.place, "⋃", body, conditions, variables) if variables else body
            for _, (_, body, variables, conditions) in self.reads
        )
        return reduce(lambda left, right: applied("∪", left, right), unions)

    def _defined(self, name: str) -> Formula | None:
        equations = self.glossary.equations.get(name)
        if not equations:
            return None
        return next(iter(self._resolve(Draft((), Letter(equations[0].value.place, name)))), None)

    def _size(self, size: Size) -> list[SizeFormula]:
        """It is a formula on the labels that occur, which the term's indices must match."""
        place = size.subfile.place
        items = [Letter(place, f"{HOLE}{at}") for at in range(len(size.subfile.indices))]
        label = Collection(place, "tuple", tuple(items))
        matching = [
            Apply(place, "=", pair) for pair in zip(size.subfile.indices, items, strict=True)
        ]
        among = Apply(place, "∈", (label, Parameter(place, labels_name(len(items)))))
        draft = size.pair.draft
        trailing = [Written(place, frozenset(), (among, *matching)), *draft.trailing]
        formulas = self._resolve(
            draft._replace(heads=[label, *size.subfile.indices], trailing=trailing)
        )
        return [
            SizeFormula(each._replace(heads=each.heads[:1]), each.heads[1:]) for each in formulas
        ]

    def _read_claims(self, rules: Rules) -> None:
        measured = {*MEASURED, "K", "N", *(LINK_RATES if self._has_mirrors else ())}
        if not any(sent.demand for sent in self.outline.deliveries):
            measured.add(RATE_OF_A_DEMAND)
        unclaimed = []
        for pair in self.pairs:
            name = pair.defines.name if pair.defines else ""
            gives_value = self.has_parameters and (name == "N" or (name == "K" and self.needs_k))
            is_claim = rules.has_claims and (name in measured or (pair.may_claim and not name))
            assertion = None
            if is_claim and not gives_value:
                with self._gathering():
                    assertion = assertion_of(pair, self.glossary, self.read, measured)
            if assertion:
                self.claims.append(assertion)
            else:
                unclaimed.append(pair)
        used = self.glossary.definitions
        self.unchecked = [
            each for each in unclaimed if not (each.defines and each.defines.name in used)
        ]


def _without_body(formula: Formula) -> Formula:
    """The formula with only the variables that its heads need, and the conditions on those."""
    variables = free_letters(*formula.heads)
    while True:
        kept = [each for each in formula.conditions if free_letters(each).keys() <= {*variables}]
        # As in k ∈ T, a range may depend on another variable.
        unranged = variables.keys() - ranged_by(kept)
        linked = (each for each in formula.conditions if unranged & free_letters(each).keys())
        needed = variables | free_letters(*linked)
        if len(needed) == len(variables):
            nothing = Listing(formula.body.place, ())
            return Formula(formula.heads, nothing, tuple(variables), tuple(kept))
        variables = needed
