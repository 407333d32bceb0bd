"""Decides what each letter of a formula is: a parameter, a definition, or a variable with a range.

The result is the same at every point. In it every binder knows its variables, and has the
conditions for all of them. The glossary is told of each condition that found a place.
"""

from collections.abc import Iterable, Sequence, Set
from functools import reduce
from typing import NamedTuple

from cachesim.model import limits
from cachesim.read.notation.formula.ambiguities import (
    check_as_written,
    check_end_of_sums,
    check_is_an_index,
    distinct,
)
from cachesim.read.notation.formula.defaults import default_range, range_in_chain, without_narrowing
from cachesim.read.notation.formula.definitions import (
    Equation,
    formal_arguments,
    is_parenthesised,
    matching,
)
from cachesim.read.notation.formula.glossary import Glossary
from cachesim.read.notation.formula.lists import (
    QUANTIFIERS,
    check_and_beside_or,
    first_letters,
    ranged_by,
)
from cachesim.read.notation.formula.memberships import without_endless_sets
from cachesim.read.notation.formula.nodes import (
    Adjacent,
    Apply,
    Binder,
    Call,
    Cases,
    Definition,
    Formula,
    Item,
    Letter,
    Node,
    Number,
    Parameter,
    Written,
    applied,
    arguments_of,
    free_letters,
    is_applied,
    pattern_letters,
    uses_demand,
)
from cachesim.read.notation.formula.quantifiers import quantified_letters, with_quantifiers
from cachesim.read.notation.formula.sums import Xor
from cachesim.read.notation.problems import UnreadableError


class Draft(NamedTuple):
    """A formula as it was written."""

    heads: Sequence[Node]
    body: Node
    leading: Sequence[Node] = ()
    trailing: Sequence[Node] = ()
    """The conditions before it and after it."""
    users: Sequence[Node] = ()
    """Those of its heads that are users."""
    is_stored: bool = False
    everyone: Node | None = None
    """What its users range over by default, if that is not [K]. It is resolved already."""
    measured: Set[str] = frozenset()
    """The letters that stand for what the scheme has, even if the text defines them."""
    is_written_out: bool = False
    """Whether it has no letter, so that there is nothing to resolve."""


def own_conditions(glossary: Glossary, draft: Draft) -> tuple[list[Node], list[Node]]:
    """The leading and the trailing conditions, with a tree for each quantifier."""
    indices = set(glossary.variables_in(*draft.heads, draft.body))

    def mentions(node: Node) -> set[str]:
        return set(glossary.variables_in(node))

    check_and_beside_or(draft.leading)
    check_and_beside_or(draft.trailing)
    leading = with_quantifiers(draft.leading, indices, set(), mentions, is_leading=True)
    return leading, with_quantifiers(draft.trailing, indices, {*ranged_by(leading)}, mentions)


def resolve(glossary: Glossary, draft: Draft) -> Formula:
    return _Resolver(glossary, draft).formula()


class _Resolver:
    def __init__(self, glossary: Glossary, draft: Draft) -> None:
        self._glossary = glossary
        self._draft = draft
        self._heads = frozenset(glossary.variables_in(*draft.heads)) - draft.measured
        self._leading, self._trailing = own_conditions(glossary, draft)
        self._indices = {*glossary.variables_in(*draft.heads, draft.body)}
        self._outer = {*ranged_by([*self._leading, *self._trailing])}
        """The variables that its sentence gives a range, and that no binder takes for its own."""
        self._moved: dict[Node, list[str]] = {}
        """The conditions after the formula that went into a sum or a set, with its variables."""
        self._unfinished: list[Node] = []
        """The binders that are being resolved. A range that one borrows may lead back to it."""

    def formula(self) -> Formula:
        draft = self._draft
        heads = tuple(self.resolved(head, self._heads) for head in draft.heads)
        body = self.resolved(draft.body, self._heads)
        variables = list(free_letters(*heads, body))
        conditions = self._conditions(self._relevant(variables), self._heads)
        while True:
            variables = list(dict.fromkeys([*variables, *free_letters(*conditions)]))
            variables = [name for name in variables if name not in self._glossary.missing]
            more = self._next_range(variables, conditions, self._heads, may_borrow=True)
            if not more:
                return Formula(heads, body, tuple(variables), distinct(conditions))
            conditions += more

    def _conditions(self, written: Sequence[Node], bound: frozenset[str]) -> list[Node]:
        """A letter alone, as in ∀n, says nothing more."""
        self._glossary.place(written)
        return [self.resolved(each, bound) for each in written if not pattern_letters(each)]

    def _relevant(self, variables: Iterable[str]) -> list[Node]:
        """The conditions on these variables, on no variable, or linked to them."""
        reached = set(variables)
        written = [*self._leading, *self._trailing]
        written = [each for each in written if reached >= set(self._moved.get(each, ()))]
        measured = self._draft.measured
        mentions = {
            each: {*self._glossary.variables_in(each)} - measured - quantified_letters(each)
            for each in written
        }
        for _ in written:
            for names in mentions.values():
                reached |= names if names & reached else set()
        return [each for each in written if mentions[each] <= reached]

    def _next_range(
        self, variables: Sequence[str], known: list[Node], bound: frozenset[str], may_borrow: bool
    ) -> list[Node]:
        """A range, from elsewhere or by default, for the first variable that can get one."""
        equal = [each.operands[1] for each in known if is_applied(each, "=")]
        equal = [side for side in equal if not self._is_idle(side, known)]
        ranged = [*ranged_by(known), *(name for side in equal for name in pattern_letters(side))]
        uses = free_letters(*self._draft.heads, self._draft.body, *known)
        lacking = [uses.get(name, Letter(self._draft.body.place, name)) for name in variables]
        lacking = [use for use in lacking if use.name not in ranged]
        for use in lacking:
            found = self._conditions(self._range_of(use, known, may_borrow), bound)
            # A range such as t ∈ ℕ gives no values, and must not be added for ever.
            if any(each not in known for each in found):
                return found
        for use in lacking:
            self._glossary.missing.setdefault(use.name, use)
        return []

    def _is_idle(self, side: Node, known: Sequence[Node]) -> bool:
        """The φ of S ∩ T = φ gets no value by that if nothing else has it. It may mean ∅."""
        formula = (*self._draft.heads, self._draft.body, *known)
        nodes = (node for each in formula for node in each.walk())
        return isinstance(side, Letter) and all(
            node.place == side.place for node in nodes if node == side
        )

    def _range_of(self, use: Letter, known: list[Node], may_borrow: bool) -> list[Node]:
        glossary = self._glossary
        draft = self._draft
        if in_chain := range_in_chain(use, known):
            return [in_chain]
        context = [draft.body, *known, *self._unfinished]
        default = default_range(use, draft.users, context, draft.everyone)
        present = self._indices | free_letters(*known).keys()
        ranges = glossary.ranges_of(use.name, present) if may_borrow else []
        if default and is_applied(default, "∈"):
            # A user in one formula is not bound by the set that holds a user in another.
            ranges = [each for each in ranges if glossary.variables_in(*each[0]) == [use.name]]
            if draft.is_stored and "K" in glossary.given:
                # The users that some message is for need not be all that have a cache.
                ranges = [each for each in ranges if not each.is_of_message]
            is_in_doubt = not draft.is_stored and any(
                each.is_of_message and each.conditions != [default] for each in ranges
            )
            if not ranges or (len(ranges) > 1 and not is_in_doubt):
                return [default]
        if len(ranges) > 1:
            lines = " and at ".join(each.conditions[0].place.where for each in ranges[:2])
            sentence = f"{use.name} has different ranges, at {lines}. Say here which one it has."
            raise UnreadableError(use.place, sentence)
        if not ranges:
            return [default] if default else []
        borrowed = ranges[0].conditions
        if ranges[0].is_of_scheme and use.name in free_letters(*known):
            borrowed = without_narrowing(borrowed)  # Each of the two formulas has its own case.
        if not self._unfinished:
            check_is_an_index(use, self._indices, known, borrowed)
        glossary.lenders[use.name] = ranges[0]
        glossary.borrowed.update(each.place for each in borrowed if each != default)
        return list(borrowed)

    def resolved(self, node: Node, bound: frozenset[str]) -> Node:
        """The node with its parameters and definitions marked, and its binders complete."""
        check_as_written(node, self._glossary)
        match node:
            case _ if node is self._draft.everyone:
                return node
            case Letter():
                return node if node.name in bound else self._constant(node)
            case Binder():
                return self._binder(node, bound)
            case Adjacent():
                return self._product(node, bound)
            case Item(base=Letter() as name) if self._takes_arguments(name, bound):
                return self._call(name, node.index, bound)
            case Apply(operator="and"):
                inner = self._with_quantifiers(node.operands, set(), bound)
                return Apply(node.place, "and", tuple(self._conditions(inner, bound)))
        node = node.rewritten(lambda child: self.resolved(child, bound))
        if isinstance(node, Xor):
            check_end_of_sums(node, bound | self._outer)
        return without_endless_sets(node)

    def _with_quantifiers(
        self, conditions: Sequence[Node], indices: Set[str], bound: frozenset[str]
    ) -> list[Node]:
        return with_quantifiers(
            conditions, indices, bound, lambda node: set(self._glossary.variables_in(node))
        )

    def _constant(self, letter: Letter) -> Node:
        name = letter.name
        if name in self._glossary.parameters or name in self._draft.measured:
            self._glossary.used.setdefault(name, letter)
            return Parameter(letter.place, name)
        return self._call(letter, None, frozenset()) if name in self._glossary.equations else letter

    def _takes_arguments(self, name: Node, bound: frozenset[str]) -> bool:
        if not isinstance(name, Letter) or name.name in bound:
            return False
        return any(each.arguments for each in self._glossary.equations.get(name.name, ()))

    def _product(self, node: Adjacent, bound: frozenset[str]) -> Node:
        factors: list[Node] = []
        waiting = list(node.factors)
        while waiting:
            factor = waiting.pop(0)
            is_call = (
                waiting and is_parenthesised(waiting[0]) and self._takes_arguments(factor, bound)
            )
            if is_call and isinstance(factor, Letter):
                factors.append(self._call(factor, waiting.pop(0), bound))
            else:
                factors.append(self.resolved(factor, bound))
        return reduce(lambda left, right: applied("·", left, right), factors)

    def _call(self, name: Letter, written: Node | None, bound: frozenset[str]) -> Node:
        definition = _definition(self._glossary, name)
        formal = definition.variables[: definition.written]
        arguments = () if written is None else arguments_of(written)
        if len(formal) == 1 < len(arguments) and written is not None:
            arguments = (written,)
        if len(arguments) != len(formal):
            example = f"{name.name}({', '.join(formal)})"
            raise UnreadableError(name.place, f"{name.name} needs its arguments, as in {example}.")
        values = [self.resolved(each, bound) for each in arguments]
        values += [Letter(name.place, each) for each in definition.variables[len(formal) :]]
        return Call(name.place, name.name, tuple(values), definition)

    def _binder(self, node: Binder, bound: frozenset[str]) -> Node:
        if any(node is each for each in self._unfinished):
            sentence = "the range of a variable here depends on itself. Write the range out."
            raise UnreadableError(node.place, sentence)
        self._unfinished.append(node)
        in_body = set(self._glossary.variables_in(node.body)) - bound
        is_quantifier = node.kind in QUANTIFIERS
        own = set(node.variables) if is_quantifier or node.kind == "builder" else set()
        written = self._with_quantifiers(node.conditions, in_body | own, bound)
        variables = list(node.variables) if is_quantifier else self._variables(node, written, bound)
        if node.kind in ("sum", "each"):
            written += self._taken_in(variables, bound)
        inner = bound.union(variables)
        conditions = self._conditions(written, inner)
        while more := self._next_range(variables, conditions, inner, not is_quantifier):
            conditions += more
        body = self.resolved(node.body, inner)
        self._unfinished.pop()
        return Binder(node.place, node.kind, body, distinct(conditions), tuple(variables))

    def _taken_in(self, variables: list[str], bound: frozenset[str]) -> list[Node]:
        """The conditions after a formula that are on the variables of its sum or its set.

        A variable that one of them gives its values, as T = S ∖ {k} does, joins the `variables`.
        """
        taken: list[Node] = []
        for condition in [*self._trailing, *self._trailing]:
            letters = free_letters(condition).keys() - quantified_letters(condition)
            local = [name for name in variables if name in letters]
            if local and self._heads.isdisjoint(local) and condition not in taken:
                self._moved[condition] = local
                taken.append(condition)
                ranged = self._glossary.variables_in(condition)
                variables += (
                    name
                    for name in ranged_by([condition])
                    if name in ranged and name not in {*bound, *variables}
                )
        return taken

    def _variables(self, binder: Binder, written: list[Node], bound: frozenset[str]) -> list[str]:
        """The first letter of its conditions, and others that only they give a range."""
        plain = [each for each in written if not isinstance(each, Binder)]
        first = first_letters(plain[0]) if plain and binder.kind != "case" else []
        bare = [name for each in plain for name in pattern_letters(each)]
        others = [name for name in [*ranged_by(plain), *bare] if name not in self._outer]
        # The j of {j : d_j = 1} is its own, with or without a range.
        if binder.kind == "builder" and isinstance(binder.body, Letter):
            others.append(binder.body.name)
        new = [name for name in dict.fromkeys([*first, *others]) if name not in bound]
        new = [name for name in new if not self._glossary.is_constant(name)]
        is_large = any(isinstance(n, Written) and "below" in n.joints for n in binder.conditions)
        if new or not (is_large or binder.kind == "builder"):
            return new
        # It must run over something, so its letter hides any other of that name.
        if binder.kind == "each":
            sentence = "this letter has a value already. Give the union another one to run over."
            raise UnreadableError(binder.place, sentence)
        in_both = [name for name in free_letters(binder.body) if name in free_letters(*written)]
        return first or ranged_by(plain)[:1] or in_both[:1]

    def case(self, equation: Equation, formal: Sequence[str]) -> Node:
        """One equation of a definition, with the conditions under which it holds."""
        bound = frozenset(formal)
        guards = matching(equation, formal)
        renamed = [each for each in self._glossary.variables_in(*guards) if each not in bound]
        written = [*with_quantifiers(guards, set(), set(), lambda node: set())]
        written += self._relevant([*self._indices, *formal])
        if not isinstance(equation.value, Cases):
            self._outer |= self._indices
        local = [name for name in ranged_by(written) if name not in self._indices | bound]
        variables = [name for name in [*renamed, *local] if not self._glossary.is_constant(name)]
        inner = bound.union(variables)
        conditions = self._conditions(written, inner) or [Apply(equation.value.place, "and", ())]
        value = self.resolved(equation.value, inner)
        return Binder(value.place, "case", value, distinct(conditions), tuple(variables))


def _definition(glossary: Glossary, use: Letter) -> Definition:
    """A definition is resolved where it is first used."""
    name = use.name
    if name in glossary.definitions:
        return glossary.definitions[name]
    equations = glossary.equations[name]
    formal = formal_arguments(equations)
    if name in glossary.being_defined:
        glossary.missing.setdefault(name, use)
        return Definition(name, formal, len(formal), Number(use.place, 0), uses_demand=False)
    limits.NESTING.check(len(glossary.being_defined) + 1, f"the definition of {name} has at least")
    glossary.being_defined.append(name)
    try:
        cases = [
            _Resolver(
                glossary, Draft(each.arguments, each.value, each.leading, each.trailing)
            ).case(each, formal)
            for each in equations
        ]
    finally:
        glossary.being_defined.pop()
    body: Node = Cases(cases[0].place, tuple(cases))
    match cases:
        case [Binder(body=value, conditions=[Apply(operator="and", operands=[])])]:
            body = value
    variables = tuple(dict.fromkeys([*formal, *free_letters(body)]))
    glossary.definitions[name] = Definition(name, variables, len(formal), body, uses_demand(body))
    return glossary.definitions[name]
