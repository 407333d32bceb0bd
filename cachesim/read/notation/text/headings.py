"""The closed list of what may head a row or a column. The patterns are those of phrases.py."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from cachesim.read.notation.latex.macros import GAP, SPAN
from cachesim.read.notation.text.names import Name
from cachesim.read.notation.text.patterns import expression
from cachesim.read.notation.text.tokens import Line, name_of, names_in

Role: TypeAlias = Literal[
    "owner", "users", "senders", "demands", "wish", "stored", "sent", "index", "unknown"
]

HEADINGS: list[tuple[Role, str]] = [
    ("users", "<user>|users|receivers [index|id|no.|no|number|#] [<variable>]"),
    ("users", "cache|caches index|id|no.|no|number|#|<variable>"),
    ("users", "k"),
    ("senders", "sender|transmitter|from|sent_by|source|link"),
    ("demands", "[user|users'] <demand>|requested_files [vector|pattern] [<vector>]"),
    ("demands", "<vector>"),
    ("wish", "<wish>"),
    ("stored", "[user|user's] [cache] <contents> [phase] [<cache symbol>]"),
    ("stored", "[<subfiles>] <stored> [<subfiles>] [<cache symbol>]"),
    ("stored", "stores|has|holds|storage|memory|subfiles|缓存|缓存内容|<cache symbol>"),
    ("sent", "[server|server's] [<sent>] <coded> <messages> [<sent>] [<message symbol>]"),
    ("sent", "<sent>|<sends>|<message symbol>|delivery [phase]"),
    ("index", "[row|file|files|subfile|part|packet|slot|time|time_slot|step] [<position>]"),
]
"""What a heading says of the cells below it or beside it. An "index" says nothing."""

_SLOTS = {
    "variable": r"\(?[ijk]\)?",
    "vector": r"(?:d|\(d_?1(?:,d_?\d++)++\))",
    "wish": r"d_?\d++",
    "cache symbol": r"\(?Z(?:_?[ijk])?\)?",
    "message symbol": r"\(?X(?:_?\(?d\)?)?\)?",
    "position": r"\(?(?:\d++|[A-H]|W_?(?:\d++|n))\)?",
}
_HEADINGS = [(role, re.compile(expression(pattern, _SLOTS))) for role, pattern in HEADINGS]
_OWNERS = ("cache", "node", "sender", "demand")


class Heading(NamedTuple):
    role: Role
    tokens: Line
    written: str

    @property
    def owner(self) -> Name | None:
        """The cache, the sender or the demand that it names."""
        return next((name for name in names_in(self.tokens) if name.kind in _OWNERS), None)


def heading_of(cell: Line) -> Heading:
    """What a cell says if it is taken for a heading."""
    tokens = [token for token in cell if token.written != SPAN]
    written = ""
    if tokens:
        written = tokens[0].place.text.plain[tokens[0].start : tokens[-1].stop]
        written = " ".join(written.replace(GAP, " ").split())
    bare = re.sub(r"[{}:]|(?<=,) ", "", written).strip()
    if _names_one_owner(tokens):
        return Heading("owner", tokens, written)
    if role := _listed_role(bare):
        return Heading(role, tokens, written)
    name = name_of(tokens[0]) if len(tokens) == 1 else None
    return Heading("sent" if name and name.kind == "message" else "unknown", tokens, written)


@lru_cache(maxsize=1024)
def _listed_role(words: str) -> Role | None:
    return next((role for role, pattern in _HEADINGS if pattern.fullmatch(words)), None)


def _names_one_owner(tokens: Line) -> bool:
    """As `User 1` and `User 1: Z_1` do, but not `User 1 needs`."""
    said = [token for token in tokens if token.kind not in ("open", "close")]
    names = names_in(said)
    if len(names) < len(said) or any(name.subscript for name in names):
        return False
    owners = {(name.node, name.items) for name in names if name.kind in _OWNERS}
    return len(owners) == 1
