"""Whatever no formula has used is skipped and quoted or, if it may narrow one, is a remark."""

import re

from cachesim.read.notation.formula.lists import parts_of, ranged_by
from cachesim.read.notation.formula.nodes import (
    Apply,
    Asked,
    Letter,
    Node,
    Number,
    is_applied,
    pattern_letters,
    up_to,
)
from cachesim.read.notation.problems import DEMAND_AS_A_WHOLE
from cachesim.read.notation.scheme.formulas import Formulas
from cachesim.read.notation.text.doubts import Conditions
from cachesim.read.notation.text.tokens import Relation

_ON_NO_FORMULA = "this condition is on no formula. Put it in the sentence of one."
_ON_NO_INDEX = (
    "this condition is on a variable that the formula does not have. Tie it to one that it has, "
    "or write ∀ or ∃ before it."
)


def account_for_the_rest(formulas: Formulas) -> None:
    problems = formulas.outline.problems
    for pair in formulas.unchecked:
        token = pair.statement.token
        if formulas.arrays and re.match(r"[Pp]_\{[^=]*,[^=]*=", token.written):
            problems.remark(token.place, "this cell is not read. Make it a case of the array.")
        else:
            problems.skip(token.place, token.stop)
    statements = (pair.statement for pair in formulas.unchecked)
    of_unchecked = {
        each for statement in statements for each in statement.trailing + statement.leading
    }
    glossary = formulas.glossary
    in_use = {node for node, _ in glossary.placed}
    for sentence in (each for passage in formulas.outline.passages for each in passage.conditions):
        for relation in sentence.relations:
            parts = parts_of(map(formulas.read, relation.conditions))
            if sentence.doubt and any(part.place in glossary.borrowed for part in parts):
                problems.remark(sentence.doubt[0].place, sentence.doubt[1])
            unplaced = [part for part in parts if not glossary.is_placed(part)]
            new = [part for part in unplaced if part not in in_use]
            may_narrow = formulas.is_construction and relation not in of_unchecked
            if may_narrow and any(_narrows(part, relation, sentence, formulas) for part in new):
                why = _ON_NO_INDEX if sentence.has_scheme else _ON_NO_FORMULA
                has_demand = "d" in glossary.variables_in(*new)
                problems.remark(relation.place, DEMAND_AS_A_WHOLE if has_demand else why)
            elif new or (unplaced and sentence.has_formula):
                problems.skip(relation.place, relation.stop)


def _narrows(part: Node, relation: Relation, sentence: Conditions, formulas: Formulas) -> bool:
    """Whether a condition that found no place may have been meant to leave something out."""
    glossary = formulas.glossary
    indices = {name for formula in formulas.entries for name in formula.variables}
    everything = [up_to(Letter(part.place, name)) for name in "KN"]
    if pattern_letters(part) or (is_applied(part, "∈") and part.operands[1] in everything):
        return False
    variables = glossary.variables_in(part)
    if sentence.has_formula:
        # As "for t = 1" does in a text that has no other t, it may only say which example this is.
        is_example = is_applied(part, "=") and isinstance(part.operands[1], Number)
        ranged = formulas.outline.passages[0].variables
        return bool(variables) and not (is_example and ranged.isdisjoint(variables))
    if re.search(r"binom.*= *0", sentence.relations[0].written):
        return False  # The usual convention, whose letters are only by chance those of the scheme.
    if "if" in relation.joints and (glossary.mentions_demand(part) or variables):
        return True
    if any(isinstance(node, Asked) for node in part.walk()):
        # "Suppose d_1 = d_2" begins a case. A scheme that passes serves "d_k = k", too.
        return not variables and isinstance(part, Apply) and all(map(_is_asked, part.operands))
    is_range = bool(ranged_by([part, *parts_of(relation.conditions)])) and not is_applied(part, "=")
    are_indices = all(glossary.has_range(name) or name in indices for name in variables)
    return bool(variables) and are_indices and not is_range


def _is_asked(node: Node) -> bool:
    return isinstance(node, Asked)
