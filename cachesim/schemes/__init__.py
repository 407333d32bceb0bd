"""The built-in schemes and lower bounds, by name.

A scheme's module has two independent halves: `rate`, the prediction, and `blueprint`, the plan
that the simulator measures. Both raise `NotApplicableError` for a system outside the scheme.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from cachesim.model.blueprint import Blueprint, Claim
from cachesim.model.errors import InputError, choose
from cachesim.model.system import System
from cachesim.schemes import (
    bounds,
    decentralized,
    equal,
    layered,
    optimized,
    optimized_plan,
    two_stage,
    two_user,
    uncoded,
)


@dataclass(frozen=True)
class Scheme:
    """The functions that make up a scheme. `Claim` describes the optional ones."""

    rate: Callable[[System], Fraction]
    blueprint: Callable[[System], Blueprint]
    facts: Callable[[System], Mapping[str, str]] = lambda system: {}
    rate_without_redundancy: Callable[[System, int], Fraction] | None = None
    coded_placement: bool = False


DEFAULT = "two-stage"
SCHEMES = {
    "uncoded": Scheme(uncoded.rate, uncoded.blueprint),
    "equal": Scheme(equal.rate, equal.blueprint, equal.facts, equal.rate_without_redundancy),
    "two-stage": Scheme(two_stage.rate, two_stage.blueprint, two_stage.facts),
    "layered": Scheme(layered.rate, layered.blueprint),
    "optimized": Scheme(optimized.rate, optimized_plan.blueprint),
    "two-user": Scheme(two_user.rate, two_user.blueprint, coded_placement=True),
    "decentralized": Scheme(decentralized.rate, decentralized.blueprint),
}
BOUNDS = {"cut-set": bounds.cut_set, "uncoded-placement": bounds.uncoded_placement}


def scheme_name(word: str) -> str:
    """The scheme that a user means."""
    if word.strip().lower() in BOUNDS:
        raise InputError(f"{word} is a lower bound and has no plan. `cachesim compare` shows it.")
    return choose("scheme", word, SCHEMES)


def scheme_or_bound_name(word: str) -> str:
    """The scheme or bound that a user means."""
    return choose("scheme or bound", word, [*SCHEMES, *BOUNDS])


def predict(system: System, word: str) -> Fraction:
    """The rate of a scheme, or the value of a bound. No plan is built."""
    name = scheme_or_bound_name(word)
    return BOUNDS[name](system) if name in BOUNDS else SCHEMES[name].rate(system)


def claim(system: System, word: str) -> Claim:
    """A scheme's plan for a system, with its predictions."""
    name = scheme_name(word)
    scheme = SCHEMES[name]
    blueprint, dropped = scheme.blueprint(system), scheme.rate_without_redundancy
    blueprint.check(system.users)
    by_distinct = None if dropped is None else partial(dropped, system)
    return Claim(name, blueprint, scheme.rate(system), by_distinct, scheme.facts(system))
