"""The words that may change a cache, a message, an array, or a range that one of them takes.

Most words beside a formula only describe it, so it takes one of the signs in cues.py to make a
remark. All other words are skipped and quoted.
"""

import re
from collections.abc import Iterator, Sequence, Set
from functools import cache

from cachesim.model.errors import quoted
from cachesim.read.notation.text import cues
from cachesim.read.notation.text.clauses import Cut
from cachesim.read.notation.text.skeleton import Part, Skeleton, skeleton_of
from cachesim.read.notation.text.tokens import Objection, Token, with_cause

_ATOM = re.compile(r"(?P<list>[A-Z][A-Z_]+)|<\w+>|(?<![a-z])[a-z][a-z-]*+(?!_)")
_MOST_WORDS = 2000
"""Some patterns take a time that grows with their square."""
_BINDS = "FORMULA|<range>|ALTERS|VERB"


def objections_beside_scheme(
    cut: Cut, variables: Set[str], is_user_the_subject: bool
) -> Iterator[Objection]:
    """The last says whether "it" would be a user, by the sentences above."""
    skeleton = skeleton_of(cut, variables)
    words = [part for part in skeleton.parts if part.word.isalpha()]
    if len(words) > _MOST_WORDS:
        yield _objection(words[:1], "this sentence is too long to be searched. Split it.")
        return
    skeleton = _without(cues.ASIDES, skeleton)
    if is_user_the_subject and not compiled("SERVER|delivery").search(skeleton.text):
        parts = skeleton.parts
        skeleton = Skeleton([it._replace(word="user") if it.word == "it" else it for it in parts])
    ranges = [each.written for each in cut.conditions]
    if any(re.search(r"binom|\| ?=", each) for each in ranges):
        skeleton = _without(["non-empty|nonempty"], skeleton)  # The size says so already.
    if not any(re.search(r"= ?\d+, ?\d+$", each) for each in ranges):
        skeleton = _without(["respectively"], skeleton)  # There are no lists to pair off.

    for rule in [*cues.FOR_MESSAGES, *cues.FOR_ALL] if "<X>" in skeleton.text else cues.FOR_ALL:
        if found := compiled(rule.pattern).search(skeleton.text):
            yield _objection(skeleton.within(*found.span(found.re.groups)), rule.sentence)
    for piece in _pieces(_without(cues.DESCRIPTIONS, skeleton)):
        yield _objection([piece], "{} stands beside the formula, but is not read.")


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    """One of cues.py, for the text of a skeleton.

    >>> compiled("THE? USER (send)").search(" then the users send it ")[1]
    'send '
    """

    def atom(found: re.Match[str]) -> str:
        words = cues.LISTS[found["list"]].split() if found["list"] else [found[0]]
        return f"(?:(?:{'|'.join(words)})_)"

    expression = _ATOM.sub(atom, pattern).replace(" ", "").replace("_", " ")
    return re.compile(f"^ {expression[1:]}" if pattern[0] == "^" else f"(?<= )(?:{expression})")


def _without(patterns: Sequence[str], skeleton: Skeleton) -> Skeleton:
    for pattern in patterns:
        skeleton = skeleton.without(compiled(pattern))
    return skeleton


def _objection(parts: list[Part], sentence: str) -> Objection:
    first = parts[0]
    words = " ".join(first.place.text.plain[first.start : parts[-1].stop].split())
    token = first.token if first.token.kind == "unreadable" else Token("word", words, first.place)
    return with_cause(token, sentence.format(quoted(words)))


def _pieces(skeleton: Skeleton) -> Iterator[Part]:
    """Mathematics that is not used, unless it only describes, as "each file has 3 parts," does."""
    for clause in re.finditer(r"[^,;:]+", skeleton.text):
        only_describes = re.search(" [a-z]{3}", clause[0]) and not compiled(_BINDS).search(
            clause[0]
        )
        # As in "box k downloads Z_k", a letter before a cache only says whose it is.
        formula = compiled("FORMULA").search(skeleton.text, clause.start())
        is_before_cache = formula is not None and formula[0] == "<Z> "
        marks = ["<indexed>"]
        marks += [] if is_before_cache else ["<variable>"]
        marks += [] if only_describes else ["<number>", "<math>"]
        yield from (part for part in skeleton.within(*clause.span()) if part.word in marks)
