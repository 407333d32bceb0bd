"""The spelling of a term: a letter with a subscript, primes and a superscript."""

import re
import unicodedata
from collections import Counter
from collections.abc import Set
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from cachesim.read.notation.latex.characters import RAISED, unwrapped
from cachesim.read.notation.latex.macros import GAP, GROUP, SET_CLOSE, SET_OPEN
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.latex.unwrap import Unwrapped

HOW_TO_WRITE = (
    "Write a term as a file's letter and a subfile's label, such as A1 or A_{12}, or as W_{2,13} "
    "for subfile 13 of file 2; files count from 1."
)
EVERY_FILE = re.compile(r"[fijlmn]")
_ASKED = re.compile(r"\(?d[_(\d]")
_PHI = ("φ", "Φ")
"""What many papers print for the empty set."""
_SET = rf"{SET_OPEN}[^{SET_OPEN}{SET_CLOSE}]*+{SET_CLOSE}"
# A PDF prints a set's braces, so those that no underscore goes before are a set's too.
_NUMBER_SET = re.compile(rf"{SET_OPEN}[\d,\s]*+{SET_CLOSE}|(?:^|(?<=,)) *+\{{[\d,\s]++\}}")
_BARE = rf"[^\W_{RAISED}]++(?:(?<=\d)[,.]\d++(?![A-Za-z]))*+"
_SUBSCRIPT = re.compile(
    rf"[ {GAP}]*+_ *+(?:{GROUP}|{_SET}|\([\w, ]*+\)|\\[A-Za-z]++|∅|{_BARE})| *+{GROUP}|∅|{_BARE}"
    r"|_[^\W_]*+"
)
# As a PDF gives them, and as reports print them: Wd1,{2,3} and W2_13.
_FLAT_W = re.compile(
    r"_?(?:d_?\d++(?: (?=,[{\d∅]))?|\d++|[fijlmn])"
    r"(?:_[^\W_]++|,(?:\{[\d, ]*+\}|∅|\d++(?:[,.]\d++)*+(?![A-Za-z])|[ijk]\b))"
)
_SUPERSCRIPT = re.compile(
    rf"[{RAISED}]++|[ {GAP}]*+\^ *+(?:{GROUP}|\([\w, ]*+\)|\d++|'|\*|\\[A-Za-z]++|d_\w++|[a-z])"
)
_WORD = re.compile(rf"_?[^\W_{RAISED}]*+[{RAISED[:10]}][^\W_]*+")
# Most terms are like this, and need no search for other scripts.
_ONLY_A_SUBSCRIPT = re.compile(rf"(?:[0-9]++|_{GROUP})(?=[ {GAP}]*+(?:[⊕+;)\n]|, |\.\s))")
_PRIMES = re.compile("'++")
_SPELLING = re.compile(rf"[\s{{}}\\${SET_OPEN}{SET_CLOSE}]")
_LABEL_ABOVE = re.compile(rf"\^[A-Z](?![\w{{])|\^{_SET}")


def tidy_label(label: str) -> str:
    r"""A subfile's label without the braces and spaces of its spelling.

    >>> tidy_label(r"\{1, 2\}^{\prime}")
    "1,2'"
    """
    return _tidy(unwrapped(label.replace("%", r"\%")).plain)


@lru_cache(maxsize=2**15)
def _tidy(plain: str) -> str:
    usual = unicodedata.normalize("NFKC", _SPELLING.sub("", plain))
    return usual.replace("⟨", "(").replace("⟩", ")").replace("^'", "'")


class Term(NamedTuple):
    letter: str
    subscript: str
    """With any primes."""
    superscript: str
    braced: str
    """The subscript as it is written."""
    place: Place
    stop: int
    below: range
    """Where the subscript is in the plain text, with its underscore."""
    above: range
    primes: str = ""

    @property
    def label(self) -> str:
        return f"{self.subscript}^{self.superscript}" if self.superscript else self.subscript

    @property
    def set_sizes(self) -> tuple[int, ...]:
        return _sets_in_order(self.braced)[1]

    @property
    def is_wanted(self) -> bool:
        """Whether its file is the one that some user asks for."""
        if self.letter not in "Ww":
            return False
        return bool(_ASKED.match(self.subscript) or _ASKED.match(self.superscript))

    @property
    def spelling(self) -> str:
        return " ".join(self.place.text.plain[self.place.start : self.stop].split())

    def in_order(self) -> "Term":
        """The same term, with the members of each set in ascending order."""
        written = _label(self.braced)
        ordered = _sets_in_order(self.braced)[0]
        if ordered == written:
            return self
        return self._replace(subscript=self.subscript.replace(written, ordered, 1))


@lru_cache(maxsize=2**15)
def _sets_in_order(braced: str) -> tuple[str, tuple[int, ...]]:
    """The label with each of its sets in order, and their sizes."""
    sets = [_ascending(written) for written in _NUMBER_SET.findall(braced)]
    if all(is_same for _, is_same in sets):
        ordered = braced
    else:
        ordered = _NUMBER_SET.sub(lambda found: _ascending(found[0])[0], braced)
    return _label(ordered), tuple(members.count(",") + 1 for members, _ in sets)


@lru_cache(maxsize=2**15)
def _ascending(written: str) -> tuple[str, bool]:
    """A set with its members in order, and whether they were."""
    members = _tidy(written)
    ordered = ",".join(sorted(members.split(","), key=lambda each: (len(each), each))) or "∅"
    return ordered, ordered == members


@dataclass(frozen=True)
class Declared:
    """What an author has said of the files and the subfiles, which decides some spellings."""

    files: int | None = None
    labels: tuple[str, ...] | None = None
    shares: tuple[Fraction, ...] | None = None

    @cached_property
    def _exact(self) -> dict[str, int]:
        positions = {label: index for index, label in enumerate(self.labels or ())}
        return positions | {"": 0} if len(positions) == 1 else positions

    @cached_property
    def _loose(self) -> dict[str, int]:
        """A_{1,2} is A12, unless that would make two labels the same."""
        loosened = [_loosened(label) for label in self.labels or ()]
        counts = Counter(loosened)
        return {label: index for index, label in enumerate(loosened) if counts[label] == 1}

    def find(self, label: str) -> int | None:
        if not self.labels:
            return None
        found = self._exact.get(label)
        return self._loose.get(_loosened(label)) if found is None else found

    @property
    def is_cut(self) -> bool:
        return len(self.labels or ()) > 1

    def has_file(self, letter: str) -> bool:
        return ord(letter.upper()) - ord("A") < (self.files or 0)


def _loosened(label: str) -> str:
    return label.replace(",", "").lower()


def read_term(text: Unwrapped, start: int, declared: Declared, variables: Set[str]) -> Term | None:
    """The term that starts with the letter at `start`, or None if a word starts there."""
    term = _with_scripts(Place(text, start), declared)
    if term.letter in "Ww":
        term = _with_file_first(term, declared)
    is_attached = term.braced[:1].isalpha() and term.braced not in _PHI
    if not is_attached or declared.find(term.subscript) is not None:
        return term
    # Letters that follow at once make a word, but for Wd1,2 and Wn,2 from a PDF, and Ak.
    if term.letter in "Ww" and re.match(r"d\d|.,", term.braced):
        return term
    if term.letter in "ABCDEFGH" and term.braced in variables and term.braced in "ijku":
        return term
    return term if declared.find(term.label) is not None else None


def _with_scripts(place: Place, declared: Declared) -> Term:
    """A letter with its subscript, primes and superscript, which may come in any order."""
    plain = place.text.plain
    letter = plain[place.start]
    position = place.start + 1
    written = primes = superscript = ""
    below = above = range(0)
    if only := _ONLY_A_SUBSCRIPT.match(plain, position):
        below = range(*only.span())
        return Term(letter, _label(only[0]), "", only[0], place, only.end(), below, above)
    while True:
        if found := _PRIMES.match(plain, position):
            primes += found[0]
        elif not written and (found := _subscript(plain, position, letter, declared)):
            written = found[0]
            below = range(*found.span())
        elif not superscript and (
            found := _superscript(plain, position, letter, _label(written) + primes, declared)
        ):
            raised = _tidy(found[0].strip().removeprefix("^"))
            if raised.strip("'"):
                superscript = raised
                above = range(*found.span())
            else:
                primes += raised
        else:
            subscript = _label(written) + primes
            return Term(
                letter, subscript, superscript, written, place, position, below, above, primes
            )
        position = found.end()


def _with_file_first(term: Term, declared: Declared) -> Term:
    """Spell W_n^{\\{1,2\\}} and W2_13 as W_{n,\\{1,2\\}} and W_{2,13}."""
    raised = term.place.text.plain[term.above.start : term.above.stop]
    is_set = SET_OPEN in raised or term.superscript == "∅"
    if is_set and "," not in term.braced and not declared.has_file("W"):
        braced = f"{term.braced},{SET_OPEN}{term.superscript}{SET_CLOSE}"
        primes = term.subscript.removeprefix(_label(term.braced))
        term = term._replace(subscript=_label(braced) + primes, superscript="", braced=braced)
    if "_" in term.subscript and declared.find(term.subscript) is None:
        term = term._replace(subscript=re.sub(r"^(\d++)_", r"\1,", term.subscript))
    return term


@lru_cache(maxsize=2**15)
def _label(subscript: str) -> str:
    return _tidy(subscript.strip().removeprefix("_"))


def _subscript(plain: str, position: int, letter: str, declared: Declared) -> re.Match[str] | None:
    word = _WORD.match(plain, position) if declared.labels else None
    if word and declared.find(_label(word[0])) is not None:
        return word  # Raised digits and all.
    flat = _FLAT_W.match(plain, position) if letter in "Ww" else None
    if flat and not (flat[0].endswith(("∅", "{}")) and declared.has_file("W")):
        return flat
    return _SUBSCRIPT.match(plain, position)


def _superscript(
    plain: str, position: int, letter: str, label: str, declared: Declared
) -> re.Match[str] | None:
    """The superscript at a position. A caret before a term is none: it is an XOR."""
    found = _SUPERSCRIPT.match(plain, position)
    if not found:
        above = _LABEL_ABOVE.match(plain, position) if letter == "W" else None
        return above if above and re.match(r"[fijlmn]\Z|d_\D", label) else None
    raised = _tidy(found[0].strip().removeprefix("^"))
    begins_with_letter = re.match(r"[(\[∅]*+(?:[A-Za-z]|$)", raised)
    if not begins_with_letter or re.match(r"[ ^{(]*+\\", found[0]):
        return found
    if declared.find(f"{label}^{raised}") is not None:
        return found
    if letter not in "Ww" or re.match(r"\(?(?:W|(?!d)[A-Za-z]_?\d)", raised):
        return None
    if found[0].endswith("}") and plain.startswith("_", found.end()):
        return found
    # From 23 files on, W_1^n may be the XOR of two files.
    return None if declared.has_file("W") and declared.find(label) is not None else found
