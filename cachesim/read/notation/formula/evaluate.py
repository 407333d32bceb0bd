"""The values of formulas at one point. A formula is a tree of known operators, and never code.

Each node is turned into a small function once, since it may be needed a million times.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain

from cachesim.model import limits
from cachesim.model.errors import LimitError
from cachesim.read.notation.formula.choices import (
    MISTAKES,
    Function,
    Scope,
    Scopes,
    choices_of,
    mistake_at,
)
from cachesim.read.notation.formula.nodes import (
    HOLE,
    Apply,
    Asked,
    Binder,
    Call,
    Cases,
    Collection,
    Formula,
    Item,
    Letter,
    Mark,
    Node,
    Number,
    Parameter,
    Run,
    applied,
    free_letters,
    is_applied,
    uses_demand,
)
from cachesim.read.notation.formula.operations import GATHERERS, OPERATIONS, check_members, item_of
from cachesim.read.notation.formula.runs import FALLING, UNCLEAR
from cachesim.read.notation.formula.spell import spelt
from cachesim.read.notation.formula.values import (
    MistakeError,
    Value,
    as_whole,
    in_order,
    shortened,
    weight,
)
from cachesim.read.notation.problems import UnreadableError

_CHEAP = 64
"""A set of so many members, or a number of so many binary digits, costs no further step."""
_A_STEP = 8
"""Beyond that, so many members or binary digits count as a step."""


class Evaluator:
    """Works formulas out for the values of the `parameters`, and counts the steps that it takes.

    `notes` has a sentence for each sum before "mod" that brackets would change.
    """

    def __init__(self, parameters: Mapping[str, Value], varying: Container[str] = ()) -> None:
        """The parameters that are `varying` may have another value for each demand."""
        self._varying = varying
        self.parameters = dict(parameters)
        self.notes: dict[str, None] = {}
        self.steps = 0
        self._file_of: Callable[[Value], int] | None = None
        self._known: list[dict[tuple[Value, ...], Value]] = []
        """What has been worked out for this demand alone."""
        self._definitions: dict[str, Callable[[tuple[Value, ...]], Value]] = {}

    def ask(self, file_of: Callable[[Value], int]) -> None:
        """From now on, d_k has these values. Each demand may take as many steps as a point."""
        self._file_of = file_of
        self.steps = 0
        for values in self._known:
            values.clear()

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > limits.FORMULA_STEPS.most:
            limits.FORMULA_STEPS.check(self.steps, "the formulas take at least")

    def value(self, node: Node) -> Value:
        """The value of a formula that has no variables."""
        return self.function(node)({})

    def scopes(self, variables: Sequence[str], conditions: Sequence[Node]) -> Scopes:
        """Every choice of the variables for which the conditions hold."""
        if not (variables or conditions):
            return lambda scope: [scope]
        return choices_of(variables, conditions, self.function, self.spend)

    def choices(self, formula: Formula) -> Iterator[tuple[Scope, list[Value]]]:
        """Each choice of a formula's variables, with the values of its heads."""
        heads = [self.function(head) for head in formula.heads]
        for scope in self.scopes(formula.variables, formula.conditions)({}):
            yield scope, [head(scope) for head in heads]

    def function(self, node: Node) -> Function:
        """The function that gives a node's value in a scope."""
        match node:
            case Letter(name=name):
                return lambda scope: scope[name]
            case Number(value=constant) | Mark(text=constant):
                return lambda scope: constant
        function = self._compound(node)
        if free_letters(node):
            return function
        varies = any(
            isinstance(each, Parameter) and each.name in self._varying for each in node.walk()
        )
        remembered = self._remembered(lambda values: function({}), varies or uses_demand(node))
        return lambda scope: remembered(())

    def _remembered(
        self, compute: Callable[[tuple[Value, ...]], Value], is_for_one_demand: bool
    ) -> Callable[[tuple[Value, ...]], Value]:
        known: dict[tuple[Value, ...], Value] = {}
        if is_for_one_demand:
            self._known.append(known)

        def function(arguments: tuple[Value, ...]) -> Value:
            if arguments not in known:
                known[arguments] = compute(arguments)
                if arguments:
                    self.spend(weight(known[arguments]))  # It is kept.
            return known[arguments]

        return function

    def _compound(self, node: Node) -> Function:
        match node:
            case Apply(operator="and" | "or"):
                tests = [self.function(each) for each in node.operands]
                combined = all if node.operator == "and" else any
                return lambda scope: combined(test(scope) for test in tests)
            case Apply(operator="∈" | "∉", operands=[member, among]) if is_applied(
                among, "mod", "pmod"
            ):
                reduced = applied("pmod", member, among.operands[1])
                return self._applied(node, OPERATIONS[node.operator], [reduced, among])
            case Apply(operator="mod", operands=[total, _]) if is_applied(total, "+", "-"):
                return self._remainder_of_sum(node, total)
            case Apply():
                return self._applied(node, OPERATIONS[node.operator], node.operands)
            case Parameter():
                return self._applied(node, lambda: self._parameter(node.name), ())
            case Asked():
                return self._applied(node, self._asked, [node.user])
            case Item():
                operands = [node.base, node.index]
                return self._applied(
                    node, lambda items, at: item_of(items, at, node.first), operands
                )
            case Collection():
                return self._collection(node)
            case Binder():
                return self._binder(node)
            case Call():
                return self._call(node)
            case Cases():
                return self._cases(node)
        raise UnreadableError(node.place, "a number, a set or a tuple is needed here.")

    def _parameter(self, name: str) -> Value:
        if name not in self.parameters:
            raise MistakeError(f"{name} has no value here. Give it one in --for.")
        return self.parameters[name]

    def _asked(self, user: Value) -> Value:
        if self._file_of is None:
            raise MistakeError("this is settled before the demand, so it cannot hold d_k.")
        return self._file_of(user)

    def _applied(self, node: Node, apply: Callable[..., Value], nodes: Sequence[Node]) -> Function:
        """Nearly every operator has two operands, so those are spared the loop over them."""
        operands = [self.function(each) for each in nodes]
        is_binary = len(operands) == 2

        def function(scope: Scope) -> Value:
            try:
                if is_binary:
                    result = apply(operands[0](scope), operands[1](scope))
                else:
                    result = apply(*[operand(scope) for operand in operands])
                if type(result) is frozenset:
                    size = len(result)
                elif isinstance(result, int | Fraction):
                    size = result.numerator.bit_length() + result.denominator.bit_length()
                else:
                    size = 0
                if size > _CHEAP:
                    self.spend(size // _A_STEP)
            except MISTAKES as error:
                raise mistake_at(node, scope, error) from None
            return result

        return function

    def _remainder_of_sum(self, node: Apply, total: Apply) -> Function:
        """1 + k mod K is the remainder of the sum, but some mean 1 + (k mod K)."""
        first, last = total.operands
        other = applied(
            total.operator, first, applied("()", applied("mod", last, node.operands[1]))
        )
        as_read = self._applied(node, OPERATIONS["mod"], node.operands)
        otherwise = self.function(other)
        in_latex = spelt(other).replace(" mod ", r" \bmod ")
        note = (
            f"At {node.place.where}, {spelt(node)} is how the remainder was read. If "
            f"{in_latex} is meant, write that."
        )

        def function(scope: Scope) -> Value:
            value = as_read(scope)
            if note not in self.notes and isinstance(value, int) and value != otherwise(scope):
                self.notes[note] = None
            return value

        return function

    def _collection(self, node: Collection) -> Function:
        kind = tuple if node.kind == "tuple" else frozenset
        if not any(isinstance(item, Run) for item in node.items):
            items = [self.function(item) for item in node.items]
            return lambda scope: kind([item(scope) for item in items])
        stretches = [self._stretch(item) for item in node.items]
        return lambda scope: kind(self._kept(node, chain(*[each(scope) for each in stretches])))

    def _stretch(self, node: Node) -> Callable[[Scope], Iterable[Value]]:
        """The items that a run stands for, or else the one that a node is."""
        if not isinstance(node, Run):
            item = self.function(node)
            return lambda scope: [item(scope)]
        shape = self.function(node.shape)
        counted = self.counted(node)
        return lambda scope: (shape({**scope, HOLE: each}) for each in counted(scope))

    def counted(self, run: Run) -> Callable[[Scope], range]:
        """The numbers that dots stand for. They may end just before they begin, as 1, ..., 0."""
        ends = [self.function(end) for end in run.ends]
        is_fixed = not free_letters(*run.ends)

        def numbers(scope: Scope) -> range:
            try:
                *firsts, last = (as_whole(end(scope)) for end in ends)
                step = firsts[1] - firsts[0] if len(firsts) > 1 else 1
                is_even = firsts == [firsts[0] + step * index for index in range(len(firsts))]
                if step == 0 or not is_even or (last - firsts[0]) % step:
                    raise MistakeError(UNCLEAR)
                count = (last - firsts[0]) // step + 1
                if count < 0 and is_fixed:
                    raise MistakeError(FALLING)
                check_members(count)
                self.spend(max(0, count))
            except MISTAKES as error:
                raise mistake_at(run, scope, error) from None
            return range(firsts[0], last + step, step)

        return numbers

    def _kept(self, node: Node, values: Iterable[Value]) -> Iterator[Value]:
        """Values that are gathered. The members of their inner sets count as well."""
        members = 0
        for value in values:
            members += weight(value)
            if members > limits.FORMULA_MEMBERS.most:
                try:
                    limits.FORMULA_MEMBERS.check(members, "a set would have at least")
                except LimitError as error:
                    raise mistake_at(node, {}, error) from None
            yield value

    def _each_value(self, binder: Binder) -> Callable[[Scope], Iterator[Value]]:
        body = self.function(binder.body)
        scopes = self.scopes(binder.variables, binder.conditions)
        return lambda scope: map(body, scopes(scope))

    def _binder(self, node: Binder) -> Function:
        each = self._each_value(node)
        match node.kind:
            case "builder":
                return lambda scope: frozenset(self._kept(node, each(scope)))
            case "all":
                return lambda scope: all(each(scope))
            case "some":
                return lambda scope: any(each(scope))
            case "none":
                return lambda scope: not any(each(scope))
        start, take_in = GATHERERS[node.kind]

        def function(scope: Scope) -> Value:
            result = start
            try:
                for value in each(scope):
                    result = value if result is None else take_in(result, value)
                    self.spend(len(result) // _CHEAP if isinstance(result, frozenset) else 0)
                if result is None:
                    raise MistakeError("this is an intersection of no sets.")
            except MISTAKES as error:
                raise mistake_at(node, scope, error) from None
            return result

        return function

    def _call(self, node: Call) -> Function:
        """A definition sees only its own variables, and is worked out once for their values."""
        name, variables, _, body, depends_on_demand = node.definition
        if name not in self._definitions:
            value_of = self.function(body)
            self._definitions[name] = self._remembered(
                lambda values: value_of(dict(zip(variables, values, strict=True))),
                depends_on_demand,
            )
        defined = self._definitions[name]
        return self._applied(node, lambda *values: defined(values), node.arguments)

    def _cases(self, node: Cases) -> Function:
        """All cases that hold must agree. The one without conditions serves if none holds."""
        binders = [case for case in node.cases if isinstance(case, Binder)]
        cases = [self._each_value(case) for case in binders if case.conditions]
        otherwise = [self._each_value(case) for case in binders if not case.conditions]

        def function(scope: Scope) -> Value:
            values = {value for case in cases for value in case(scope)}
            values = values or {value for case in otherwise for value in case(scope)}
            if len(values) == 1:
                return values.pop()
            if not values:
                raise mistake_at(node, scope, "none of these cases holds. Add one for the rest.")
            both = " and ".join(map(shortened, in_order(values)[:2]))
            raise mistake_at(node, scope, f"this is both {both}. Give it one value.")

        return function
