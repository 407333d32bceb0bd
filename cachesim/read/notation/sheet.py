"""Sheets: caches and deliveries as a paper prints them, or as formulas with parameters.

A text is read once, into `Formulas`, and these are then written out at each point.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache, partial

from cachesim.model.blueprint import Blueprint
from cachesim.model.errors import InputError
from cachesim.model.origin import Origin
from cachesim.read.notation.formula.evaluate import Evaluator
from cachesim.read.notation.formula.lists import MEASURED
from cachesim.read.notation.formula.values import Value
from cachesim.read.notation.latex.characters import unwrapped
from cachesim.read.notation.problems import Problem, Problems, UnreadableError, places, refusal
from cachesim.read.notation.reading import Reading
from cachesim.read.notation.scheme import account, parameters
from cachesim.read.notation.scheme.assemble import Assembly
from cachesim.read.notation.scheme.assertions import LINK_RATES, RATE_OF_A_DEMAND
from cachesim.read.notation.scheme.claims import claims_of, stated_notes
from cachesim.read.notation.scheme.deliveries import choose_deliveries
from cachesim.read.notation.scheme.fates import account_for_the_rest
from cachesim.read.notation.scheme.formulas import Formulas
from cachesim.read.notation.scheme.library import check_letters
from cachesim.read.notation.scheme.outline import Outline
from cachesim.read.notation.scheme.remarks import remark_on_what_is_left, remove_remarks
from cachesim.read.notation.scheme.sorter import add_passages
from cachesim.read.notation.scheme.subfiles import declare
from cachesim.read.notation.scheme.understood import as_latex, understood
from cachesim.read.notation.settings import Settings
from cachesim.read.notation.text.passage import Passage, Rules

_NOTES = 3


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A long text makes millions of objects that stay, and searching them takes half its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def parse_sheet(text: str, settings: Settings | None = None) -> Reading:
    """The scheme in a sheet, at the point that the settings give if it has parameters.

    >>> parse_sheet("Z1 = (A1, B1)\\nZ2 = (A2, B2)\\n(A,B): A2 ⊕ B1").details
    ('Deliveries for 1 demand: (A,B) with 1 message.',)
    """
    settings = settings or Settings()
    rules = rules_of(settings)
    if rules.parameters is not None:
        formulas = _remembered_formulas(text, rules)
    else:
        formulas = _sheet_formulas(text, rules)
        if formulas.is_construction and parameters.lacking(formulas, _values(formulas, settings)):
            raise parameters.asking_for(_needed(text, rules, formulas))
    return reading_of("sheet", formulas, settings, partial(parse_sheet, text, settings))


def sheet_as_latex(text: str, settings: Settings) -> str:
    """A construction as it was understood. Without a point, its parameters are inferred."""
    rules = rules_of(settings)
    if rules.parameters is None:
        needed = _needed(text, rules, _sheet_formulas(text, rules))
        rules = rules._replace(parameters=frozenset(needed))
    formulas = _sheet_formulas(text, rules)
    found = Problems()
    parameters.check_values(formulas, dict.fromkeys(rules.parameters or (), 0), found)
    errors = [*formulas.outline.problems.errors, *found.errors]
    if errors or _remarks(formulas, settings):
        raise refusal(errors, _remarks(formulas, settings), is_construction=True)
    if not (formulas.is_construction or rules.parameters):
        raise InputError("it has no formulas with variables. Show it with --format latex.")
    measured = (*MEASURED, *LINK_RATES, RATE_OF_A_DEMAND)
    names = ", ".join(name for name in formulas.glossary.used if name not in measured) or "none"
    comments = [f"% {line}\n" for line in [f"Parameters: {names}.", *account.unread(formulas)]]
    return "".join(comments) + as_latex(formulas)


def rules_of(settings: Settings) -> Rules:
    if settings.strict and settings.skip_remarks:
        raise InputError("--strict lets nothing be skipped, so it cannot go with --skip-remarks.")
    names = None if settings.parameters is None else frozenset(parameters.values_given(settings))
    declared = declare(settings.files, settings.subfiles)
    return Rules(declared, names, settings.strict, has_mirrors=settings.mirrors > 0)


def _needed(text: str, rules: Rules, formulas: Formulas) -> list[str]:
    """The parameters of a construction. Its definitions may say what they really are."""
    with suppress(InputError):
        formulas = _sheet_formulas(text, rules._replace(parameters=frozenset()))
    return parameters.likely_parameters(formulas)


def _sheet_formulas(text: str, rules: Rules) -> Formulas:
    outline = Outline(Problems())
    add_passages(outline, [Passage(unwrapped(text), rules, outline.problems)])
    return formulas_of(outline, rules)


_remembered_formulas = lru_cache(maxsize=4)(_sheet_formulas)


def formulas_of(outline: Outline, rules: Rules) -> Formulas:
    remove_remarks(outline)
    choose_deliveries(outline)
    remark_on_what_is_left(outline)
    formulas = Formulas(outline, rules)
    check_letters(formulas)
    if not outline.problems.errors:
        account_for_the_rest(formulas)
    outline.forget_sections()
    return formulas


def _values(formulas: Formulas, settings: Settings) -> dict[str, Value]:
    values = parameters.values_given(settings)
    users = parameters.users_known(formulas, settings)
    return {"K": users, **values} if users and formulas.counts_on_k else values


def _remarks(formulas: Formulas, settings: Settings) -> list[Problem]:
    """Those that the text is refused for."""
    problems = formulas.outline.problems
    if settings.strict:
        sentence = (
            "this is not read, and --strict lets nothing be skipped. Remove it, or put % before it."
        )
        return [*problems.remarks, *(each._replace(sentence=sentence) for each in problems.skipped)]
    return [] if settings.skip_remarks else problems.remarks


def reading_of(
    kind: str, formulas: Formulas, settings: Settings, read_again: Callable[[], Reading]
) -> Reading:
    """The plan and the account of it, or else one error with all the problems."""
    written = formulas.outline.problems
    remarks = _remarks(formulas, settings)
    refused = partial(refusal, is_construction=formulas.is_general, is_strict=settings.strict)
    found = Problems()
    evaluator = Evaluator(_values(formulas, settings))
    if not written.errors:
        parameters.check_values(formulas, evaluator.parameters, found)
    if written.errors or found.errors:
        raise refused([*written.errors, *found.errors], remarks)
    if remarks and formulas.is_construction:
        raise refused([], remarks)
    try:
        if not remarks:
            parameters.check_used(formulas, parameters.values_given(settings).keys())
        built = Assembly(formulas, evaluator, settings, found, read_again)
        reading = _reading(kind, formulas, built, settings)
    except UnreadableError as error:
        found.error(error.place, error.sentence)
    except InputError as error:
        if not found.errors and not written.remarks:
            raise
        if not found.errors:
            raise refused([], written.remarks, str(error)) from None
    if found.errors:
        # What was set aside is then often what the scheme lacks.
        raise refused(
            found.errors, written.remarks, is_incomplete=True, notes=list(evaluator.notes)
        )
    if remarks:
        raise refused([], remarks)
    return reading


def _reading(kind: str, formulas: Formulas, built: Assembly, settings: Settings) -> Reading:
    claims = (
        tuple(claims_of(formulas, built, parameters.values_given(settings)))
        if formulas.rules.has_claims
        else ()
    )
    stated = () if formulas.rules.has_claims else dict.fromkeys(stated_notes(formulas, built))
    plan = replace(built.plan, notes=(*list(built.evaluator.notes)[:_NOTES], *stated))
    facts = {"subfiles": str(plan.cuts.subfiles)}
    if plan.listed:
        facts["demands listed"] = str(len(plan.listed))
    problems = formulas.outline.problems
    remarks = problems.remarks
    origin = Origin(
        claims=claims,
        worst_rate=max(map(plan.rate, built.deliveries)) if claims and not plan.listed else None,
        lines=built.lines,
        parts=built.subfiles.parts,
        subfiles_inferred=settings.subfiles is None and not formulas.subfiles,
        remark_lines=tuple(sorted({line for remark in remarks for line in remark.lines})),
        as_read=f"as read, without {places(remarks)}" if remarks else "",
        prose=places(problems.skipped),
        advice=tuple(account.advice(formulas, built)),
    )
    return Reading(
        replace(Blueprint.of(plan, kind, facts=facts), origin=origin),
        files=built.files if built.are_files_named or built.files != plan.users else None,
        subfiles=built.subfiles.description,
        details=tuple(account.details(formulas, built, claims)),
        formulas=understood(formulas),
        unread=tuple(account.unread(formulas)),
    )
