"""Finds what a relation on R, M, F or K claims, or that it cannot be checked."""

import re
from collections.abc import Callable, Set
from itertools import pairwise
from typing import NamedTuple

from cachesim.read.notation.formula.definitions import is_parenthesised
from cachesim.read.notation.formula.glossary import NUMBER_SETS, Glossary
from cachesim.read.notation.formula.lists import MEASURED, ranged_by, relation
from cachesim.read.notation.formula.nodes import (
    Adjacent,
    Apply,
    Asked,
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
    is_letter,
    uses_demand,
)
from cachesim.read.notation.formula.scopes import resolve
from cachesim.read.notation.formula.spell import Speller, spelt
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.scheme.statements import Pair

RATE_OF_A_DEMAND = "R(d)"
LINK_RATES = ("R_1", "R_2")
_NAMES = {*"WXYZH"}
"""Those of files, messages, caches and entropies. None is a number."""


class Assertion(NamedTuple):
    """A claim. The heads of its formula are its two sides, and the body says whether it holds."""

    formula: Formula
    sign: str
    memories: tuple[Node, ...] = ()
    """The x of each R(x). Its conditions have M = x."""

    @property
    def quantities(self) -> list[str]:
        """What it is about: M/N, say, or both R and M."""
        sides = [spelt(side) for side in self.formula.heads]
        names = [node.name for node in self.formula.body.walk() if isinstance(node, Parameter)]
        measured = [name for name in names if name[0] in MEASURED]
        own = [side for side in sides if side in ("M/N", *measured)]
        return list(dict.fromkeys(own or measured or [side for side in sides if side in names][:1]))

    @property
    def needs_the_run(self) -> bool:
        return Parameter(self.formula.body.place, "R") in self.formula.body.walk()

    @property
    def is_for_each_demand(self) -> bool:
        body = self.formula.body
        return Parameter(body.place, RATE_OF_A_DEMAND) in body.walk() or not self.is_alike_for_all

    @property
    def is_alike_for_all(self) -> bool:
        """Whether demands of one rate fare alike."""
        return not uses_demand(self.formula.body, *self.formula.conditions)

    def text(self, speller: Speller) -> str:
        left, right = map(speller.node, self.formula.heads)
        return f"{left} {self.sign} {right}"


def is_measured(node: Node) -> bool:
    return any(isinstance(each, Parameter) and each.name[0] in MEASURED for each in node.walk())


def assertion_of(
    pair: Pair, glossary: Glossary, read: Callable[[Node], Node], measured: Set[str]
) -> Assertion | None:
    """`read` settles subscripts, and the `measured` letters are what the scheme has."""
    memories: list[Node] = []
    sides = [
        _with_arguments(read(side), memories, is_whole_side=True)
        for side in (pair.left, pair.right)
    ]
    if _is_of_two_points(pair):
        return None
    draft = pair.draft
    leading = [read(each) for each in draft.leading]
    trailing = [read(each) for each in draft.trailing]
    for memory in memories:
        guard = applied("=", Letter(memory.place, "M"), memory)
        trailing.append(Written(memory.place, frozenset(), (guard,)))
    _check_not_cases([*leading, *trailing], glossary)
    unknown = {*glossary.variables_in(*sides)} - measured - {*ranged_by([*leading, *trailing])}
    has_own_side = any(spelt(side) in (*measured, "M/N", *glossary.given) for side in sides)
    is_marked = any(name[0] in MEASURED or name in _NAMES for name in unknown)
    if is_marked or (unknown and not has_own_side) or _cannot_be_checked(sides, measured):
        return None
    holds = relation(sides[0].place, pair.sign, *sides)
    draft = draft._replace(heads=sides, body=holds, leading=leading, trailing=trailing)
    formula = resolve(glossary, draft._replace(measured=measured))
    if _is_of_real_numbers(formula):
        return None
    assertion = Assertion(formula, pair.sign, tuple(memories))
    if any(is_letter(node, "R") for each in formula.conditions for node in each.walk()):
        raise UnreadableError(holds.place, "R is measured, so it cannot be a claim's condition.")
    if assertion.needs_the_run and assertion.is_for_each_demand:
        sentence = "R is the worst rate of all demands. Write R(d) for the rate of each."
        raise UnreadableError(holds.place, sentence)
    return assertion


def _is_of_two_points(pair: Pair) -> bool:
    """As R(M) ≤ R(0) and R(t) > R(K) are."""
    nodes = (node for side in (pair.left, pair.right) for node in side.walk())
    factors = [
        pair for node in nodes if isinstance(node, Adjacent) for pair in pairwise(node.factors)
    ]
    calls = {each for each in factors if is_letter(each[0], "R") and is_parenthesised(each[1])}
    return len(calls) > 1


def _is_of_real_numbers(formula: Formula) -> bool:
    """The x of "for all x ∈ [0,1]" would only be tried at 0 and at 1."""
    for node in (node for tree in (formula.body, *formula.conditions) for node in tree.walk()):
        match node:
            case Apply(operator="span", operands=[Number(value=0), Number(value=1)]):
                return True
            case Apply(operator="≤", operands=[Letter(), Number(value=1)]):
                return True
    return False


def _check_not_cases(conditions: list[Node], glossary: Glossary) -> None:
    """Conditions must all hold, but "for t = 1 and for t = 2" means that either does."""
    written = [each for each in conditions if isinstance(each, Written)]
    for before, after in pairwise(written):
        ours = before.parts[0]
        theirs = after.parts[0]
        are_equations = is_applied(ours, "=") and is_applied(theirs, "=")
        is_same = are_equations and ours.children()[0] == theirs.children()[0]
        # Of one interval, the lower end comes first, as it does not in "t ≤ 1 and t ≥ K - 1".
        is_other_end = (
            is_applied(ours, "<", "≤")
            and is_applied(theirs, "<", "≤")
            and isinstance(ours.operands[1], Number)
            and ours.operands[0] == theirs.operands[1]
        )
        is_new_case = "and" in after.joints and (is_other_end or after.joints & {"for", "if"})
        shares_letters = free_letters(before).keys() & free_letters(after).keys()
        gap = after.place.text.plain[before.place.start : after.place.start]
        is_apart = shares_letters or are_equations or re.search(r",\W*and", gap)
        if (is_same or (is_new_case and is_apart)) and not glossary.variables_in(after):
            sentence = 'this may be a second case. Join cases with "or", or give each its claim.'
            raise UnreadableError(after.place, sentence)


def _cannot_be_checked(sides: list[Node], measured: Set[str]) -> bool:
    """R^*, R_D and R^{(1)} are other rates, |Z_k| is the size of a cache, and ℕ is no value."""
    for node in (each for side in sides for each in side.walk()):
        match node:
            case Letter(name=name) if name in NUMBER_SETS:
                return True
            case Item(base=Letter(name=name)) if name in MEASURED:
                return True
            case Apply(operator="^", operands=[Letter(name=name), power]) if name in measured:
                if name in MEASURED and not isinstance(power, Number):
                    return True
            case Apply(operator="size", operands=[Apply(operator="residues") as cache]):
                if cache.place.text.font(cache.place.start) != "blackboard":
                    return True
    return False


def _with_arguments(node: Node, memories: list[Node], is_whole_side: bool = False) -> Node:
    """R(M) and R(K,t) are R, R(d) is each demand's rate, and R(0) adds 0 to the `memories`."""
    match node:
        case Item(base=Letter(name="R"), index=index) if _is_demand(index):
            return Letter(node.place, RATE_OF_A_DEMAND)
        case Adjacent():
            factors: list[Node] = []
            is_alone = is_whole_side and len(node.factors) == 2
            for factor in (_with_arguments(each, memories) for each in node.factors):
                called = factors and _called(factors[-1], factor, memories, is_alone)
                factors[len(factors) - bool(called) :] = [called or factor]
            return Adjacent(node.place, tuple(factors)) if factors[1:] else factors[0]
    return node.rewritten(lambda child: _with_arguments(child, memories))


def _is_demand(node: Node) -> bool:
    return "d" in free_letters(node) or any(isinstance(each, Asked) for each in node.walk())


def _called(letter: Node, written: Node, memories: list[Node], is_alone: bool) -> Node | None:
    """What a letter before parentheses stands for, unless the two are a product."""
    if not (isinstance(letter, Letter) and is_parenthesised(written)):
        return None
    arguments = arguments_of(written)
    are_letters = all(isinstance(each, Letter) for each in arguments)
    if letter.name in ("M", "F") and is_alone and isinstance(arguments[0], Number):
        sentence = f"it is not clear what this is. Write {letter.name} with a condition."
        raise UnreadableError(letter.place, sentence)
    if letter.name in ("M", "F"):
        return letter if are_letters and (is_alone or arguments[1:]) else None
    if letter.name not in ("R", RATE_OF_A_DEMAND, *LINK_RATES):
        return None
    place = letter.place
    if _is_demand(written):
        return Letter(place, f"{letter.name.removesuffix('(d)')}(d)")  # R_1(d) is not checked.
    if spelt(arguments[0]) == "M/N" and not arguments[1:]:
        return letter
    if are_letters and (arguments[1:] or not is_letter(arguments[0], "N")):
        return letter
    memory = arguments[0]
    if "M" in free_letters(memory) and not arguments[1:]:
        return None  # R (1 + KM/N) is a product.
    is_sum = is_applied(memory, "+", "-") and "N" not in free_letters(memory)
    if arguments[1:] or is_sum:
        sentence = (
            "this may be a product or the rate at some M. Write R · (...), or R with for M = ..."
        )
        raise UnreadableError(place, sentence)
    memories.append(memory)
    return letter
