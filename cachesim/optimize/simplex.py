"""From a suggested basis to a proved optimum, in exact arithmetic.

The suggestion is nearly always optimal. When it is off by less than the solver's tolerance, as
for caches that differ in the tenth decimal, exact simplex steps finish the work.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from cachesim.optimize.equations import SingularError, solve_equations
from cachesim.optimize.program import LinearProgram, Rational, Solution, Vector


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


def minimise_from(program: LinearProgram, basis: Sequence[int] | None) -> Solution:
    """The exact optimum, starting from any basis, or from the slacks if that one is unusable."""
    try:
        tableau = _Tableau(program, basis)
    except SingularError:
        tableau = _Tableau(program, None)
    if tableau.infeasible() is not None:
        # Raising the costs that are too low makes the basis a start for the dual method.
        reduced, scale = tableau.reduced(tableau.costs)
        pairs = zip(tableau.costs, reduced, strict=True)
        raised = [cost - Fraction(slack, scale) if slack < 0 else cost for cost, slack in pairs]
        while (position := tableau.infeasible()) is not None:
            tableau.dual_step(position, raised)
    while not is_optimal(program, solution := tableau.solution()):
        tableau.primal_step()
    return solution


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


class _Tableau:
    """A basis of the program with a slack for each row. Ties follow Bland's rule, so steps end."""

    def __init__(self, program: LinearProgram, basis: Sequence[int] | None) -> None:
        rows, self._variables = range(len(program.bounds)), len(program.costs)
        self._bounds = program.bounds
        self._columns = [*program.columns, *({row: 1} for row in rows)]
        self.costs = [*program.costs, *(0 for _ in rows)]
        # An equation's slack may be in the basis, but only with the value 0.
        self._frozen = [False] * self._variables + program.is_equation
        self._basis = [self._variables + row for row in rows] if basis is None else list(basis)
        self._values = self._in_basis(self._bounds)

    def solution(self) -> Solution:
        pairs = zip(self._basis, self._values, strict=True)
        used = {variable: x for variable, x in pairs if x and variable < self._variables}
        value = sum((self.costs[variable] * x for variable, x in used.items()), Fraction(0))
        return Solution(value, used, self._prices([self.costs[v] for v in self._basis]))

    def reduced(self, costs: Sequence[Rational]) -> tuple[list[Rational], int]:
        return _priced(costs, self._columns, self._prices([costs[v] for v in self._basis]))

    def infeasible(self) -> int | None:
        """The position in the basis of the first variable that is out of bounds."""
        pairs = zip(self._basis, self._values, strict=True)
        wrong = [variable for variable, x in pairs if x < 0 or (x and self._frozen[variable])]
        return self._basis.index(min(wrong)) if wrong else None

    def dual_step(self, position: int, costs: Sequence[Rational]) -> None:
        unit = [0] * len(self._basis)
        unit[position] = 1 if self._values[position] < 0 else -1
        slopes, _ = _priced([0] * len(costs), self._columns, self._prices(unit))
        reduced, _ = self.reduced(costs)
        ratios = [
            (Fraction(reduced[variable], slope), variable)
            for variable, slope in enumerate(slopes)
            if slope > 0 and not self._frozen[variable]
        ]
        if not ratios:
            raise ArithmeticError("the linear program is infeasible")
        self._exchange(position, min(ratios)[1])

    def primal_step(self) -> None:
        reduced, _ = self.reduced(self.costs)
        entering = min(v for v, cost in enumerate(reduced) if cost < 0 and not self._frozen[v])
        column = self._columns[entering]
        slopes = self._in_basis([column.get(row, 0) for row in range(len(self._basis))])
        ratios = [
            (x / slope, variable)
            for variable, x, slope in zip(self._basis, self._values, slopes, strict=True)
            if slope > 0 or (slope and self._frozen[variable])
        ]
        if not ratios:
            raise ArithmeticError("the linear program is unbounded")
        self._exchange(self._basis.index(min(ratios)[1]), entering)

    def _exchange(self, position: int, entering: int) -> None:
        self._basis[position] = entering
        self._values = self._in_basis(self._bounds)

    def _in_basis(self, vector: Sequence[Rational]) -> list[Fraction]:
        rows: list[dict[int, Rational]] = [{} for _ in self._basis]
        for position, variable in enumerate(self._basis):
            for row, coefficient in self._columns[variable].items():
                rows[row][position] = coefficient
        return solve_equations(rows, vector)

    def _prices(self, costs: Sequence[Rational]) -> list[Fraction]:
        return solve_equations([self._columns[variable] for variable in self._basis], costs)
