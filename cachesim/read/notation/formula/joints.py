"""The closed list of words and signs that may lead to a condition, and what each means."""

import re

from cachesim.read.notation.formula.nodes import Joint
from cachesim.read.notation.latex.macros import GAP

_SPACE = rf"[\s&{GAP}]"
_SPELLINGS: list[tuple[str, tuple[Joint, ...]]] = [
    (r",|;|\\atop", (",",)),
    ("and|∧", ("and",)),
    (":(?!=)", (":",)),
    ("(?:of|with) (?:size|cardinality)", ("size",)),
    ("-(?:(?:element|user)[- ])?(?:sub)?sets?", ("sized",)),
    (r"with|where|such that|s\.t\.|satisfying", ("with",)),
    ("∄|¬ ?∃|for no|there (?:is|exists) no|there does not exist", ("none",)),
    ("∃|for some|there (?:is|exists?)(?: some| an)?", ("some",)),
    ("∀|all|every|each|any", ("all",)),
    ("for", ("for",)),
    ("if|when|whenever", ("if",)),
    ("let|fix", ("let",)),
    ("(?:assume|suppose)(?: that)?", ("assume",)),
    (r"otherwise|else(?:where)?|o\.w\.", ("otherwise",)),
    ("(?:the )?columns(?: are)?|column", ("let", "columns")),
    ("(?:the )?rows are", ("let", "rows")),
    ("indexed by", ("let",)),
    (
        "(?:(?:an?|the) )?"
        "(?:users?|caches?(?! of size)|files?|subsets?|sets?|index|pair|row|integers?)",
        ("subject",),
    ),
    (r"a(?= [(\d])", ("subject",)),
]
"""The first that fits counts. Case does not matter."""


def _expression(index: int, spelling: str) -> str:
    spaced = spelling.replace(" ?", f"{_SPACE}*+").replace("[- ]", "[-\\s]")
    return f"(?P<j{index}>{spaced.replace(' ', f'{_SPACE}++')})"


_JOINT = re.compile(
    f"(?:{'|'.join(_expression(at, each) for at, (each, _) in enumerate(_SPELLINGS))})"
    "(?:(?<![A-Za-z])|(?![A-Za-z]))",
    re.I,
)


def joint_at(plain: str, start: int) -> tuple[tuple[Joint, ...], int] | None:
    """What the words at a position mean, and where they end.

    >>> joint_at("for some j", 0), joint_at("format", 0)
    ((('some',), 8), None)
    """
    found = _JOINT.match(plain, start)
    if found is None or found.lastgroup is None:
        return None
    return _SPELLINGS[int(found.lastgroup[1:])][1], found.end()
