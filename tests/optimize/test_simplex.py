from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cachesim.optimize.program import LinearProgram
from cachesim.optimize.simplex import is_optimal, minimise, minimise_from


@st.composite
def programs(draw):
    """Programs over a simplex, so bounded, whose first variable alone is feasible."""
    program, small = LinearProgram(), st.integers(-3, 3)
    whole = program.equal_to(1)
    first = {whole: 1}
    for _ in range(draw(st.integers(1, 3))):
        value = draw(small)
        first[program.equal_to(value) if draw(st.booleans()) else program.at_most(value + 1)] = (
            value
        )
    program.variable(first, draw(small))
    for _ in range(draw(st.integers(1, 5))):
        program.variable({row: draw(small) for row in first} | {whole: 1}, draw(small))
    return program


@given(programs(), st.randoms(use_true_random=False))
def test_the_optimum_is_reached_from_any_basis(program, random):
    rows = len(program.bounds)
    basis = random.sample(range(len(program.costs) + rows), rows)
    assert minimise_from(program, basis).value == minimise(program).value


def test_a_difference_below_the_solvers_tolerance_is_seen():
    program, tiny = LinearProgram(), Fraction(1, 10**30)
    whole, cap = program.equal_to(1), program.at_most(1 - tiny)
    program.variable({whole: 1, cap: 1}, cost=0)
    for cost in (1, 1 - tiny, 1):
        program.variable({whole: 1}, cost)
    assert minimise(program).value == tiny * (1 - tiny)


@pytest.mark.parametrize(
    "forgery",
    [
        {"variables": {0: Fraction(1)}, "value": 1, "prices": [1, 0]},  # Infeasible.
        {"variables": {1: Fraction(1)}, "value": 2, "prices": [2, 0]},  # Feasible, but not best.
        {"value": 1},
        {"prices": [1, 1]},
    ],
)
def test_the_certificate_rejects_forgeries(forgery):
    program = LinearProgram()
    whole, cap = program.equal_to(1), program.at_most(Fraction(1, 2))
    program.variable({whole: 1, cap: 1}, cost=1)
    program.variable({whole: 1}, cost=2)
    best = minimise(program)
    assert best.value == Fraction(3, 2) and is_optimal(program, best)
    assert not is_optimal(program, replace(best, **forgery))
