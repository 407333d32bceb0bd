"""From a suggested basis to a proved optimum, in exact arithmetic.

The suggestion is nearly always optimal. When it is off by less than the solver's tolerance, as for
caches that differ in the tenth decimal, the exact error is magnified until the solver can see it,
and the solver goes on from there.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from cachesim.model.errors import LimitError
from cachesim.optimize.equations import SingularError, solve_equations
from cachesim.optimize.program import LinearProgram, Rational, Solution, Vector

_ROUNDS = 40
_LARGEST = 10**6
"""Magnified numbers are capped here, where they act as infinite but do not upset the solver."""


def minimise(program: LinearProgram) -> Solution:
    """The exact optimum of a feasible, bounded program.

    >>> program = LinearProgram()
    >>> row = program.equal_to(1)
    >>> cheap, dear = program.variable({row: 3}, cost=1), program.variable({row: 1}, cost=1)
    >>> minimise(program).value
    Fraction(1, 3)
    """
    from cachesim.optimize.highs import suggest_basis

    return minimise_from(program, suggest_basis(program))


def minimise_from(program: LinearProgram, basis: Sequence[int]) -> Solution:
    """The exact optimum, starting from any basis, or from the slacks if that one is unusable."""
    from cachesim.optimize.highs import improve_basis

    for _ in range(_ROUNDS):
        try:
            vertex = _Vertex(program, basis)
        except SingularError:
            vertex = _Vertex(program, ())
        if is_optimal(program, vertex.solution):
            return vertex.solution
        basis = improve_basis(program, vertex.basis, *vertex.magnified())
    raise LimitError("no exact optimum was found: the numbers are too fine. Round the cache sizes.")


def is_optimal(program: LinearProgram, solution: Solution) -> bool:
    """Check a solution against the program alone: feasible, with prices that match its cost."""
    totals: list[Rational] = [0] * len(program.bounds)
    for variable, value in solution.variables.items():
        for row, coefficient in program.columns[variable].items():
            totals[row] += coefficient * value
    rows = list(zip(program.is_equation, totals, program.bounds, solution.prices, strict=True))
    cost = sum(program.costs[variable] * x for variable, x in solution.variables.items())
    return (
        all(value >= 0 for value in solution.variables.values())
        and all(total == bound if exact else total <= bound for exact, total, bound, _ in rows)
        and all(exact or price <= 0 for exact, _, _, price in rows)
        and min(_priced(program.costs, program.columns, solution.prices)[0]) >= 0
        and solution.value == cost == sum(bound * price for _, _, bound, price in rows)
    )


def _priced(
    costs: Sequence[Rational], columns: Sequence[Vector], prices: Sequence[Fraction]
) -> tuple[list[Rational], int]:
    """Each cost less its column's price, times a common scale that keeps most of it in integers."""
    scale = math.lcm(*(price.denominator for price in prices))
    scaled = [int(price * scale) for price in prices]
    result = []
    for cost, column in zip(costs, columns, strict=True):
        left = cost * scale
        for row, coefficient in column.items():
            if scaled[row]:
                left -= coefficient * scaled[row]
        result.append(left)
    return result, scale


class _Vertex:
    """The exact values and prices at a basis of the program, with a slack for each row."""

    def __init__(self, program: LinearProgram, basis: Sequence[int]) -> None:
        rows, variables = range(len(program.bounds)), len(program.costs)
        self.basis = basis if len(basis) == len(rows) else [variables + row for row in rows]
        self._columns = [*program.columns, *({row: 1} for row in rows)]
        self._costs = [*program.costs, *(0 for _ in rows)]
        # An equation's slack may be in the basis, but only with the value 0.
        self._frozen = [False] * variables + program.is_equation

        columns = [self._columns[variable] for variable in self.basis]
        equations: list[dict[int, Rational]] = [{} for _ in rows]
        for position, column in enumerate(columns):
            for row, coefficient in column.items():
                equations[row][position] = coefficient
        values = zip(self.basis, solve_equations(equations, program.bounds), strict=True)
        self._values = {variable: x for variable, x in values if x}
        used = {variable: x for variable, x in self._values.items() if variable < variables}
        cost = sum((program.costs[variable] * x for variable, x in used.items()), Fraction(0))
        prices = solve_equations(columns, [self._costs[variable] for variable in self.basis])
        self.solution = Solution(cost, used, prices)

    def magnified(self) -> tuple[list[float], list[float]]:
        """The costs and lower bounds of a step, scaled so that the worst error here is 1.

        Values that are out of bounds are mended first, and costs that could be lower after that.
        """
        reduced, unit = _priced(self._costs, self._columns, self.solution.prices)
        reduced = [0 if fixed else cost for cost, fixed in zip(reduced, self._frozen, strict=True)]
        wrong = [abs(x) for v, x in self._values.items() if x < 0 or self._frozen[v]]
        cost_unit: Rational = unit if wrong else -min(reduced)
        least = 0 if wrong else -cost_unit
        costs = [float(min(max(cost, least), _LARGEST * cost_unit) / cost_unit) for cost in reduced]
        lower, value_unit = [0.0] * len(costs), max(wrong, default=1)
        for variable, x in self._values.items():
            lower[variable] = -float(min(x / value_unit, Fraction(_LARGEST)))
        return costs, lower
