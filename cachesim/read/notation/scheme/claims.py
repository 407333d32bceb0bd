"""Holds what a text claims against its scheme at one point. Only R waits for the run."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from cachesim.model.errors import InputError
from cachesim.model.names import authors_demand
from cachesim.model.network import SERVER
from cachesim.model.origin import Claim
from cachesim.model.plan import Demand, Plan
from cachesim.model.sums import Sums
from cachesim.read.notation.formula.choices import Scope
from cachesim.read.notation.formula.evaluate import Evaluator
from cachesim.read.notation.formula.nodes import Parameter, free_letters
from cachesim.read.notation.formula.spell import Speller, printed, spelt
from cachesim.read.notation.formula.values import Value, shortened, simplest
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.scheme.assemble import Assembly
from cachesim.read.notation.scheme.assertions import (
    LINK_RATES,
    RATE_OF_A_DEMAND,
    Assertion,
    is_measured,
)
from cachesim.read.notation.scheme.formulas import Formulas

_TURNED = {"<": ">", "≤": "≥", ">": "<", "≥": "≤"}


def _measures(built: Assembly) -> dict[str, Value]:
    """M is the size of the largest cache, but for the mirrors'."""
    plan = built.plan
    memory = max(plan.memory(cache, built.files) for cache in range(built.wiring.first_mirror))
    return {"K": plan.users, "N": built.files, "F": plan.cuts.subfiles, "M": simplest(memory)}


def _link_rates(plan: Plan, deliveries: list[Sums]) -> dict[str, Value]:
    """The worst rates of the server and of the busiest mirror."""
    worst = dict.fromkeys(plan.network.senders, 0)
    for sums in deliveries:
        lengths = plan.cuts.lengths(sums)
        for sender in worst:
            worst[sender] = max(worst[sender], int(lengths[sums.senders == sender].sum()))
    loads = [worst.pop(SERVER, 0), max(worst.values(), default=0)]
    rates = (simplest(Fraction(load, plan.cuts.size)) for load in loads)
    return dict(zip(LINK_RATES, rates, strict=True))


def claims_of(formulas: Formulas, built: Assembly, given: Mapping[str, Value]) -> Iterator[Claim]:
    """The claims at a point. A value that --for gives to M or F, or to a K unused, is one too."""
    measures = _measures(built)
    for name in ("M", "F") if formulas.needs_k else ("M", "F", "K"):
        if name in given:
            objection = None
            if given[name] != measures[name]:
                claimed = f"The command or the key for claims that {name} = {given[name]}"
                objection = f"{claimed}, but the scheme has {name} = {measures[name]}."
            yield Claim(f"{name} is as given", (name,), "--for", objection=objection)
    values = built.evaluator.parameters | measures
    if built.plan.network.mirrors and formulas.claims:
        values |= _link_rates(built.plan, built.deliveries)
    evaluator = Evaluator(values)
    for assertion in formulas.claims:
        _check_not_of_one_demand(assertion, formulas, built)
        yield _claim(assertion, evaluator, built)
    built.evaluator.notes |= evaluator.notes


def _check_not_of_one_demand(assertion: Assertion, formulas: Formulas, built: Assembly) -> None:
    """An R among the deliveries of a sheet may be the rate of one of them."""
    lines = [sent.section.place.line for sent in formulas.messages if sent.demand]
    place = assertion.formula.body.place
    is_among = assertion.needs_the_run and lines and lines[0] <= place.line <= lines[-1]
    if is_among and len(set(map(built.plan.rate, built.deliveries))) > 1:
        sentence = "R is the worst rate of all demands. Put it on a line after their deliveries."
        raise UnreadableError(place, sentence)


def _claim(assertion: Assertion, evaluator: Evaluator, built: Assembly) -> Claim:
    formula = assertion.formula
    guards = f", for {Speller().listed(formula.conditions)}" if formula.conditions else ""
    text = printed(assertion.text(Speller()) + guards, is_latex=False)
    for memory in assertion.memories:
        text = re.sub(r"\bR\b(?!\()", f"R({spelt(memory)})", text, count=1)
    about = (text, tuple(assertion.quantities), formula.body.place.where)
    if assertion.is_for_each_demand:
        return Claim(*about, *_for_each_demand(assertion, evaluator.parameters, built))
    scopes = [dict(scope) for scope in evaluator.scopes(formula.variables, formula.conditions)({})]
    if not (scopes and assertion.needs_the_run):
        objections = (_objection(assertion, evaluator, scope) for scope in scopes)
        return Claim(*about, bool(scopes), next(filter(None, objections), None))
    on_rate = _OnRate(assertion, evaluator.parameters, scopes)
    # A side without R shows its mistakes now, and not after a long run.
    for side in formula.heads:
        if Parameter(side.place, "R") not in side.walk():
            evaluator.function(side)(scopes[0])
    return Claim(*about, on_rate=on_rate)


def _for_each_demand(
    assertion: Assertion, values: Mapping[str, Value], built: Assembly
) -> tuple[bool, str | None, Demand | None]:
    """Whether a claim applies to some demand, and why it is false for the first that it is."""
    formula = assertion.formula
    evaluator = Evaluator(values, varying={RATE_OF_A_DEMAND})
    scopes = evaluator.scopes(formula.variables, formula.conditions)
    holds = evaluator.function(formula.body)
    applies = False
    for demand, rate in built.rates(assertion.is_alike_for_all):
        evaluator.parameters[RATE_OF_A_DEMAND] = simplest(rate)
        with built.asking(evaluator, demand):
            for scope in scopes({}):
                applies = True
                if not holds(scope):
                    context = f" for demand {authors_demand(built.plan, demand, built.files)}"
                    return True, _objection(assertion, evaluator, scope, context), demand
    return applies, None, None


def _objection(
    assertion: Assertion, evaluator: Evaluator, scope: Scope, context: str = "", has: str = "="
) -> str | None:
    """A sentence with both values, if the claim is false."""
    formula = assertion.formula
    if evaluator.function(formula.body)(scope):
        return None
    left, right = formula.heads
    sign = assertion.sign
    if is_measured(right) and not is_measured(left):
        right, left = formula.heads
        sign = _TURNED.get(sign, sign)
    found, claimed = (shortened(evaluator.function(side)(scope)) for side in (left, right))
    values = "".join(f" for {name} = {shortened(value)}" for name, value in scope.items())
    where = formula.body.place.where
    return (
        f"{where[0].upper()}{where[1:]} claims that "
        f"{spelt(left)} {sign} {claimed}{values}{context}, "
        f"but the scheme has {spelt(left)} {has} {found}."
    )


@dataclass(frozen=True)
class _OnRate:
    """A claim on the worst rate. It is plain data, as it may travel to a worker."""

    assertion: Assertion
    values: Mapping[str, Value]
    scopes: list[Scope]

    def __call__(self, rate: Fraction, is_exact: bool) -> str | None:
        left, right = map(spelt, self.assertion.formula.heads)
        sign = (
            self.assertion.sign
            if left == "R"
            else _TURNED.get(self.assertion.sign, self.assertion.sign)
        )
        evaluator = Evaluator({**self.values, "R": simplest(rate)})
        # Other demands can only raise the worst rate, so some claims are false already.
        if not is_exact and not ("R" in (left, right) and sign in ("=", "≤", "<")):
            return None
        try:
            for scope in self.scopes:
                sides = [evaluator.function(side)(scope) for side in self.assertion.formula.heads]
                is_above = is_exact or all(
                    isinstance(x, int | Fraction) and rate >= x for x in sides
                )
                objection = _objection(
                    self.assertion, evaluator, scope, has="=" if is_exact else "≥"
                )
                if objection and is_above:
                    return objection
        except UnreadableError as error:
            raise InputError(f"{error.place.where}: with R = {rate}, {error.sentence}") from None
        return None


def stated_notes(formulas: Formulas, built: Assembly) -> Iterator[str]:
    """A note for each number that a sheet states, does not claim, and its scheme does not have."""
    names = ("R", "M", "M/N", "F", "K", "N")
    stated = [pair for pair in formulas.pairs if pair.sign == "=" and spelt(pair.left) in names]
    if not stated:
        return
    measures = _measures(built)
    measures["M/N"] = Fraction(str(measures["M"])) / built.files
    measures["R"] = max(map(built.plan.rate, built.deliveries))
    for pair in (each for each in stated if not free_letters(each.right)):
        name = spelt(pair.left)
        with suppress(UnreadableError):
            value = Evaluator({}).value(pair.right)
            if isinstance(value, int | Fraction) and value != measures[name]:
                advice = " To set it, use -N." if name == "N" else ""
                yield (
                    f"The text says {name} = {value} at {pair.right.place.where}, but "
                    f"{name} = {measures[name]} was inferred from the scheme.{advice}"
                )
