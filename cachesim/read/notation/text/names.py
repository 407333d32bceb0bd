"""What stands before terms and says whose they are: a cache, a demand, a sender or a message."""

import re
from functools import cache, lru_cache
from typing import Literal, NamedTuple, TypeAlias

from cachesim.read.notation.formula.letters import LETTER
from cachesim.read.notation.latex.macros import GAP, HASH, SET_CLOSE, SET_OPEN
from cachesim.read.notation.text.patterns import SPACE, expression, first_words
from cachesim.read.notation.text.phrases import PARTS, PHRASES

Kind: TypeAlias = Literal[
    "cache",
    "node",
    "sender",
    "reads",
    "demand",
    "wish",
    "any",
    "message",
    "subfiles",
    "stored",
    "sent",
    "addressees",
    "opener",
]


class Name(NamedTuple):
    """A "node" is a bare `User 2` or `Mirror 1`, which may begin a cache or send."""

    kind: Kind
    number: int = 0
    """Of a cache, a user or a mirror, as it is written. The server has none."""
    is_mirror: bool = False
    subscript: range | None = None
    """Where the variable or the formula is that stands in place of a number."""
    items: tuple[str, ...] = ()
    """The files of a demand as numbers, or the caches that a user reads."""
    title: str = ""
    """What to call the next message."""
    is_formula: bool = False
    """A named formula counts wherever it stands, unlike a phrase."""
    is_pointed: bool = False
    """Whether a colon, an equals sign or an arrow follows."""
    follows_entries: bool = False
    """As "is sent" does."""
    caches: range | None = None
    """Where the formula is for the caches that a user reads."""

    @property
    def node(self) -> int:
        """The number as network.py has senders: a mirror's is negative."""
        return -self.number if self.is_mirror else self.number

    @property
    def is_server(self) -> bool:
        return self.kind == "sender" and not self.title


S = SPACE
ARROW = r"(?:→|-+>|=>)"
POINT = rf"(?:[\s&]*+:?[=≡]|[ \t{GAP}&]*+(?::|→|-+>))>?"
FILE = r"(?:[Ww]_?\{\d++\}|[Ww]_?\d++|[A-Za-z]|[0-9]++)(?![\w'])"
_FILES = rf"{FILE}(?:{S}[,;]?{S}{FILE})*+"
TUPLE = rf"[(\[⟨]{S}(?:{_FILES}|[A-H]{{2,}}+){S}[)\]⟩]"
LISTED = rf"(?:{FILE}(?:{S},{S}{FILE})++|[A-H]{{2,}}+\b)"
_SPACED = r"(?:[A-H](?: [A-H])++|\d++(?: \d++)++)(?= *+[:\n])"
VECTOR = (
    rf"(?P<items>{TUPLE}|[{{{SET_OPEN}]{S}{_FILES}{S}[}}{SET_CLOSE}]|{LISTED}|{_SPACED})"
    r"(?:\^(?:T\b|\\top|\{(?:T|\\top)\}))?"
)
SET = rf"[{{{SET_OPEN}][\d,\s]*?\d{S}[}}{SET_CLOSE}]"
ANY_VECTOR = rf"[(\[]{S}d_[^()\[\]\n]{{1,99}}+[)\]](?:{S}∈{S}\[N\]\^\{{?K\}}?)?"
_NUMBER = rf"[_#{HASH}-]?{S}(?:[0-9]{{1,9}}+(?!\d)|\{{\d{{1,9}}\}}|\(\d{{1,9}}\)|\[\d{{1,9}}\])"
_INDEX = (
    rf"(?:(?<![A-Za-z])(?!Z_){LETTER}(?:'|_\d)?(?![\w])|\({S}{LETTER}(?:{S},{S}{LETTER})++{S}\))"
)
_SUBJECT = rf"(?:(?P<number>{_NUMBER})|(?P<index>{_INDEX}))"
_AND = rf"{S}(?:,{S})?(?:and{S})?"
_NODE = expression("<node>", {})
SLOTS = {
    "number": _NUMBER,
    "index": _INDEX,
    "subject": _SUBJECT,
    "who": rf"(?P<who>{_NODE}){S}{_SUBJECT}",
    "own cache": rf"\({S}Z_?\{{?(?P=number)\}}?{S}\)",
    "arrow": ARROW,
    "anyone": rf"(?i:(?:{_NODE}s?|all|server)(?:[\d, {GAP}]|and|{_NODE}s?)*+)",
    "point": rf"(?={POINT})",
    "file": rf"(?P<items>{FILE})(?![_^{{⊕+])",
    "files": rf"[:=]?{S}{VECTOR}",
    "letters": rf"(?P<items>\({S}[A-H](?:{S},{S}[A-H])++{S}\))",
    "numbers": rf"(?P<users>\d++(?:{_AND}\d++)++)",
    "file list": rf"(?P<items>{FILE}(?:{_AND}{FILE})++)",
    "before a term": rf"(?=[({{{SET_OPEN}]?{S}[A-HW][_\d])",
    "before d": rf"(?=d{S}=)",
    "full stop": r"(?=[.\n\f]|\Z)",
    "respectively": rf",?{S}respectively",
    "any demand": rf"d(?![\w{{])(?:{S}={S}{ANY_VECTOR})?",
    "addressees": rf"(?:\d(?:[\d, {GAP}]|and)*+|{SET})",
    "set letter": rf"[A-Za-z]{S}=",
    "set": SET,
    "caches": rf"(?:(?P<items>(?:[ {GAP},+_{{}}{SET_OPEN}{SET_CLOSE}Z]|and|[Cc]aches?|\d)++)"
    rf"(?<![ {GAP}]in)(?![a-z](?![A-Za-z])|[A-Za-z⟨]\b|[⟨(\\])"
    r"|(?:(?:indexed by|in) )?(?P<caches>))",
}
SUBJECT_WITH_RANGE = re.compile(
    rf"(?:[A-Za-z]++ ){{0,4}}?(?:{_NODE}|{expression('<cache>', {})}){S}"
    rf"(?P<index>{_INDEX})(?={S}[∈⊆])"
)
"""The beginning of a phrase such as `User U ⊆ [C] reads`."""
_FIRST_WORD = re.compile(r"[A-Za-z]++|[^\W\d_]")
_AFTER_THE = re.compile("the ([a-z]++)", re.I)
_MIRROR = re.compile(expression(PARTS["mirror"], {}))


def read_phrase(plain: str, start: int) -> tuple[Name, int] | None:
    """The longest phrase at `start`, and its end.

    >>> read_phrase("Mirror 2 also sends A1", 0)[0].node
    -2
    """
    word = _FIRST_WORD.match(plain, start)
    if not word:
        return None
    following = _AFTER_THE.match(plain, start)
    longest = None
    end = start
    for meaning, pattern in _phrases_from(word[0].lower(), following and following[1].lower()):
        if (found := pattern.match(plain, start)) and found.end() > end:
            longest = (meaning, found)
            end = found.end()
    return longest and (_name(*longest), end)


@cache
def _by_first_word() -> dict[str, list[tuple[str, str]]]:
    phrases: dict[str, list[tuple[str, str]]] = {}
    for meaning, pattern in PHRASES:
        for word in first_words(pattern, {"who": "<node>"}):
            found = _FIRST_WORD.match(word)
            phrases.setdefault(found[0] if found else word, []).append((meaning, pattern))
    return phrases


@lru_cache(maxsize=1024)
def _phrases_from(word: str, after_the: str | None) -> list[tuple[str, re.Pattern[str]]]:
    """Those that may begin with a word. Most words begin none, and most phrases are never used."""
    phrases = list(dict.fromkeys(_by_first_word().get(word, ())))
    if after_the:  # Very many begin with "the", which each but an opener may also leave out.
        fitting = _by_first_word().get(after_the, ())
        phrases = [each for each in phrases if each in fitting or each[0] == "opener"]
    return [(meaning, re.compile(expression(pattern, SLOTS))) for meaning, pattern in phrases]


def _name(meaning: str, found: re.Match[str]) -> Name:
    match meaning:
        case "stores" | "cache":
            return _subject("cache", found)
        case "node":
            return _subject("node", found)
        case "sends":
            return _subject("sender", found)._replace(title=title_of(found[0]))
        case "server":
            return Name("sender")
        case "reads":
            caches = None if found["caches"] is None else range(found.end(), found.end())
            numbers = tuple(re.findall(r"\d+", found["items"] or ""))
            return _subject("reads", found)._replace(items=numbers, caches=caches)
        case "wish":
            return _subject("wish", found)._replace(items=files_of(found["items"]))
        case "demand":
            return Name("demand", items=files_of(found["items"]))
        case "wishes":
            return demand_of(found["users"], found["items"].replace("and", ","))
        case "label":
            return Name("message", title=title_of(found[0]))
        case "sent afterwards":
            return Name("sent", follows_entries=True)
        case "any" | "stored" | "sent" | "addressees":
            return Name(meaning)
    return Name("opener")


def _subject(kind: Kind, found: re.Match[str]) -> Name:
    is_mirror = bool(_MIRROR.fullmatch(found.groupdict().get("who") or ""))
    if found["number"]:
        return Name(kind, int(re.sub(r"\D", "", found["number"])), is_mirror)
    return Name(kind, 0, is_mirror, range(*found.span("index")))


def demand_of(users: str, files: str) -> Name:
    """The demand in which these users ask for these files. It is empty if they do not match."""
    numbers = re.findall(r"\d+", users)
    asked = dict(zip(numbers, files_of(files), strict=False))
    in_order = [str(user + 1) for user in range(len(files_of(files)))]
    if sorted(numbers) != sorted(in_order):
        return Name("demand")
    return Name("demand", items=tuple(asked[user] for user in in_order))


def files_of(written: str) -> tuple[str, ...]:
    """Each file as its number, so that equal demands are equal however they are written."""
    found = re.findall(r"[Ww]?(\d+)|([A-Za-z])", re.sub(r"_\{?", "", written))
    return tuple(number or str(ord(letter.upper()) - ord("A") + 1) for number, letter in found)


def title_of(written: str) -> str:
    words = " ".join(written.replace("&", "").split())
    return words.replace(SET_OPEN, "{").replace(SET_CLOSE, "}").replace(HASH, "#")
