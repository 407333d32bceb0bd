"""The optimised scheme of Ibrahim, Zewail and Yener: Scheme 2 in the paper.

It is the best uncoded placement with one XOR for each set of users. Each variable is a total over
all the sets of one type, which keeps the program small where many caches are equal:

- a[s], the share of a file that is stored by exactly a set of type s;
- v[t], the length of the messages for sets of type t;
- u[g, o, s], how much of the subfiles of type s the users of class g get in messages that also
  serve a set of type o.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from cachesim.model.system import System
from cachesim.optimize.program import LinearProgram, check_size
from cachesim.optimize.simplex import minimise
from cachesim.schemes.classes import Classes, Type, adjusted, within

Route: TypeAlias = tuple[int, Type, Type]
"""The g, o and s of a variable u."""


@dataclass(frozen=True)
class Optimum:
    """The rate, and the variables a and u that are not zero."""

    rate: Fraction
    stored: Mapping[Type, Fraction]
    sent: Mapping[Route, Fraction]


def rate(system: System) -> Fraction:
    """
    >>> rate(System(10, [8, 8, 6, 6]))
    Fraction(2, 5)
    """
    return optimum(Classes.of(system)).rate


@lru_cache(maxsize=8)
def optimum(classes: Classes) -> Optimum:
    program, subfiles, routes = formulate(classes)
    best = minimise(program)
    used = sorted(best.variables.items())
    return Optimum(
        best.value,
        stored={subfiles[variable]: x for variable, x in used if variable in subfiles},
        sent={routes[variable]: x for variable, x in used if variable in routes},
    )


def formulate(classes: Classes) -> tuple[LinearProgram, dict[int, Type], dict[int, Route]]:
    """The program, with the meaning of its variables a and u."""
    everyone = classes.everyone
    check_size(
        "optimized",
        rows=sum(2 * classes.type_count * n // (n + 1) for n in everyone),
        coefficients=sum(2 * classes.nested_pair_count * n // (n + 2) for n in everyone),
    )
    program = LinearProgram()
    placement = classes.constrain_placement(program)
    lengths: dict[Type, dict[int, int]] = {kind: {} for kind in placement if any(kind)}
    routes = {}
    for index, size in enumerate(everyone):
        lacked = list(within(adjusted(everyone, index, -1)))
        # The terms of a message are equally long.
        term_rows = {others: program.equal_to(0) for others in lacked}
        for others, row in term_rows.items():
            lengths[adjusted(others, index, +1)][row] = -(others[index] + 1)
        for kind in lacked:
            # A user gets all of each subfile that it lacks.
            need = program.equal_to(0)
            placement[kind][need] = kind[index] - size
            for others in within(kind):
                routes[program.variable({need: 1, term_rows[others]: 1})] = (index, others, kind)
    for coefficients in lengths.values():
        program.variable(coefficients, cost=1)
    return program, {program.variable(a): kind for kind, a in placement.items()}, routes
