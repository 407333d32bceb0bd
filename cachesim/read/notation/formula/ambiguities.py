"""Refuses formulas that can be parsed, but whose author may well have meant something else."""

from collections.abc import Iterable, Sequence, Set
from itertools import pairwise

from cachesim.read.notation.formula.glossary import Glossary
from cachesim.read.notation.formula.lists import ranged_by
from cachesim.read.notation.formula.nodes import (
    Adjacent,
    Apply,
    Asked,
    Binder,
    Letter,
    Node,
    Number,
    free_letters,
    is_applied,
)
from cachesim.read.notation.formula.runs import check_rising
from cachesim.read.notation.formula.sums import Subfile, Wanted, Xor
from cachesim.read.notation.problems import UnreadableError


def check_as_written(node: Node, glossary: Glossary) -> None:
    """One node, before its letters are resolved."""
    match node:
        case Apply(operator="interval" | "span", operands=[first, last]):
            check_rising(first, last)
        case Apply(operator="-", operands=[Apply(operator="interval" | "span"), Number()]):
            sentence = "this may shift the range or shorten it. Write [0:K-1] or [K] ∖ {1}."
            raise UnreadableError(node.place, sentence)
        case Subfile(indices=indices):
            _check_apart(indices, glossary)
        case Wanted(user=user) | Asked(user=user):
            _check_apart([user], glossary)
        case Adjacent(factors=[*_, Number(value=6, place=place)]):
            if place.text.plain.startswith(("6=", "6∈", "6⊆", "6⊊", "6≡"), place.start):
                sentence = "this 6 may be the stroke of a ≠ or ∉ that was copied from a PDF."
                raise UnreadableError(place, f"{sentence} Write that sign.")


def _check_apart(indices: Sequence[Node], glossary: Glossary) -> None:
    for index in (each for each in indices if isinstance(each, Adjacent)):
        letters = [each.name for each in index.factors if isinstance(each, Letter)]
        if len(letters) == len(index.factors) and letters == glossary.variables_in(index):
            sentence = "these may be two indices or their product. Put a comma or · between."
            raise UnreadableError(index.place, sentence)


def check_end_of_sums(node: Xor, outer: Set[str]) -> None:
    """A large sign takes one term, so in ⊕_i W_{d_i,1} ⊕ W_{d_i,2} the last i is another."""
    for before, after in pairwise(node.summands):
        own = {*before.variables} - outer if isinstance(before, Binder) else set()
        if not own.isdisjoint(free_letters(after)):
            sentence = "this term may be within the sum before it. Add parentheses."
            raise UnreadableError(after.place, sentence)


def check_is_an_index(
    use: Letter, indices: Set[str], conditions: Sequence[Node], borrowed: Sequence[Node]
) -> None:
    """The U of S ∩ U ≠ ∅ is none, and after "Let U ⊆ [K]" it is hardly meant to be every set.

    The j of T = {j} counts as one, since it gives the index T its values.
    """
    equations = (each for each in conditions if is_applied(each, "="))
    giving = [each for each in equations if indices & {*ranged_by([each])}]
    is_index = use.name in {*indices, *free_letters(*giving)}
    if not is_index and any(is_applied(each, "∈", "⊆", "⊊") for each in borrowed):
        sentence = (
            f"{use.name} may be one fixed value, or any in its range. Define it, or write ∃ or "
            "∀ and its range here."
        )
        raise UnreadableError(use.place, sentence)


def distinct(conditions: Iterable[Node]) -> tuple[Node, ...]:
    """Each once. All must hold, so "t = 0 and t = 1" cannot be what was meant."""
    once = tuple(dict.fromkeys(conditions))
    values: dict[Node, Node] = {}
    for condition in once:
        match condition:
            case Apply(operator="=", operands=[left, Number() as value]):
                if values.setdefault(left, value) != value:
                    sentence = 'these conditions cannot both hold. Join them with "or".'
                    raise UnreadableError(condition.place, sentence)
    for either in (each for each in once if is_applied(each, "or")):
        # As in "for K = 4, t = 1 or K = 5, t = 2".
        if any(is_applied(each, "=") and each.operands[0] in values for each in either.walk()):
            raise UnreadableError(either.place, 'it is not clear what "or" joins. Add parentheses.')
    return once
