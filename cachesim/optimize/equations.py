"""Exact solutions of sparse square linear systems."""

import heapq
from collections.abc import Sequence
from fractions import Fraction

from cachesim.optimize.program import Rational, Vector


class SingularError(ArithmeticError):
    """The equations do not have a single solution."""


def solve_equations(equations: Sequence[Vector], right: Sequence[Rational]) -> list[Fraction]:
    """Solve n equations in the unknowns 0 to n - 1.

    The shortest equation is eliminated first, on its rarest unknown. Bases of our programs are
    nearly triangular, so that order creates few new entries.

    >>> solve_equations([{0: 1, 1: 1}, {0: 1, 1: -2}], [1, 0])
    [Fraction(2, 3), Fraction(1, 3)]
    """
    rows = {i: {x: c for x, c in equation.items() if c} for i, equation in enumerate(equations)}
    values = list(right)
    users: list[set[int]] = [set() for _ in equations]
    for index, row in rows.items():
        for unknown in row:
            users[unknown].add(index)
    queue = sorted((len(row), index) for index, row in rows.items())
    steps = []
    while rows:
        size, index = heapq.heappop(queue)
        if index not in rows or size != len(rows[index]):
            continue
        row = rows.pop(index)
        if not row:
            raise SingularError
        for unknown in row:
            users[unknown].remove(index)
        pivot = min(row, key=lambda unknown: len(users[unknown]))
        lead = Fraction(row.pop(pivot))
        steps.append((pivot, lead, row, values[index]))
        for other in users[pivot]:
            target = rows[other]
            factor = target.pop(pivot) / lead
            if values[index]:
                values[other] -= factor * values[index]
            for unknown, coefficient in row.items():
                target[unknown] = target.get(unknown, 0) - factor * coefficient
                users[unknown].add(other)
                if not target[unknown]:
                    del target[unknown]
                    users[unknown].remove(other)
            heapq.heappush(queue, (len(target), other))

    solution = [Fraction(0)] * len(equations)
    for pivot, lead, row, value in reversed(steps):
        solution[pivot] = (
            value - sum(c * solution[x] for x, c in row.items() if solution[x])
        ) / lead
    return solution
