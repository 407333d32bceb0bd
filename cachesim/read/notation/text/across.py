"""The remarks that only show when the sentences of a construction are held against each other."""

import re
from collections.abc import Iterator, Sequence, Set
from itertools import pairwise
from typing import TypeAlias

from cachesim.read.notation.formula.nodes import free_letters
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.text.clauses import Cut
from cachesim.read.notation.text.phrases import SENDING
from cachesim.read.notation.text.tokens import Token, names_in

_Remark: TypeAlias = tuple[Place, str]
_DEFINES = re.compile(r"\b(?:let|define|denote(?: by)?|put|set|write|where)\W*\Z", re.I)


def remarks_across(
    cuts: Sequence[Cut], variables: Set[str], parameters: Set[str]
) -> Iterator[_Remark]:
    yield from _only_defined(cuts)
    yield from _after_several_rows(cuts, variables)
    yield from _in_two_types(cuts, {*parameters, *"KNMRF"})


def _only_defined(cuts: Sequence[Cut]) -> Iterator[_Remark]:
    """Every message is sent, which is wrong for one that is only defined while others are sent."""
    defined: list[Token] = []
    sent: list[Token] = []
    for cut in cuts:
        verbs = [each for each in cut.tokens if re.search(SENDING, each.written, re.I)]
        names = [
            each.token
            for each in cut.clauses
            if each.token and each.kind not in ("cache", "node") and each.has_entries
        ]
        mentions = [each for each in cut.tokens if each.kind == "mention"]
        if verbs and not (names or mentions):
            return  # As "The server sends all these."
        sent += mentions if verbs else []
        for name in names:
            is_sent_later = name is names[-1] and any(verb.start > name.start for verb in verbs)
            is_defined = _DEFINES.search(name.place.text.plain, max(0, name.start - 20), name.start)
            if is_defined and names_in([name])[0].kind == "message" and not is_sent_later:
                defined.append(name)
            elif verbs:
                sent.append(name)
    for name in defined if sent else ():
        if not any(_may_stand_for(each, name) for each in sent):
            yield name.place, "this message is defined, but not said to be sent. Write sends."


def _may_stand_for(mention: Token, name: Token) -> bool:
    """X and X_S may stand for all of the family X_T, but X_{1,2} is only one of it."""
    is_one = re.fullmatch(r".[\W_]*\d[\W\d_]*", mention.written)
    is_family = names_in([name])[0].subscript is not None
    return mention.written[0] == name.written[0] and not (is_one and is_family)


def _after_several_rows(cuts: Sequence[Cut], variables: Set[str]) -> Iterator[_Remark]:
    """The rows above can borrow a range from it, but not a condition such as "if t = 1"."""
    for above, cut in pairwise(cuts):
        display = cut.tokens[0].place.mode.formula
        rows = [each for each in above.clauses if each.has_entries]
        if not (display and rows and rows[-1].place.mode.formula == display):
            continue
        for condition in cut.conditions:
            is_outside = condition.conditions[0].place.mode.formula != display
            if is_outside and variables.isdisjoint(free_letters(*condition.conditions)):
                sentence = "this may be for the last row or for all. Put it before the display."
                yield condition.place, sentence


def _in_two_types(cuts: Sequence[Cut], letters: Set[str]) -> Iterator[_Remark]:
    """A bold or underlined parameter is read as the plain one, which is wrong if both occur."""
    formulas = ("condition", "equation", "term", "sum")
    first: dict[str, str] = {}
    for token in (each for cut in cuts for each in cut.tokens if each.kind in formulas):
        text = token.place.text
        for found in re.finditer(r"(?<![A-Za-z\\])[A-Za-z](?![A-Za-z_])", token.written):
            place = Place(text, token.start + found.start())
            if found[0] not in letters or text.font(place.start):
                continue
            if first.setdefault(found[0], text.type(place.start)) != text.type(place.start):
                yield place, f"{found[0]} is set in two ways, but is one letter here. Use another."
