"""Cuts mathematics into symbols.

In running text, an item ends only where the text says so: at a comma, a word, a term, or a gap
between two operands. Whether it can be parsed plays no part, so that nothing is cut short.
"""

import re
from collections.abc import Set
from typing import Literal, NamedTuple, TypeAlias

from cachesim.read.notation.formula.joints import joint_at
from cachesim.read.notation.formula.letters import GREEK, letter_at
from cachesim.read.notation.formula.nodes import Joint
from cachesim.read.notation.latex.macros import BLOCK, GAP, GROUP, OPEN_END, SET_CLOSE, SET_OPEN
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.latex.unwrap import Unwrapped

Kind: TypeAlias = Literal[
    "number", "letter", "empty", "star", "dots", "open", "close", "joint", "unknown",
    "or", "not", "relation", "add", "subtract", "multiply", "stack", "sub", "sup", "factorial",
    "two arguments", "big", "function",
]  # fmt: skip


class Symbol(NamedTuple):
    kind: Kind
    meaning: str
    place: Place
    stop: int
    joints: tuple[Joint, ...] = ()


def _each(spellings: str, kind: Kind, meaning: str = "") -> dict[str, tuple[Kind, str]]:
    return {spelling: (kind, meaning or spelling) for spelling in spellings.split()}


_SYMBOLS = {
    **_each("∈ ∉ ∋ ∌ ⊆ ⊇ ⊊ ⊋ ⊈ = ≠ ≡ ≢ < ≤ > ≥", "relation"),
    **_each("== :=", "relation", "="),
    **_each("!= ¬= /=", "relation", "≠"),
    **_each("<=", "relation", "≤"),
    **_each(">=", "relation", "≥"),
    **_each("in", "relation", "∈"),
    **_each("¬∈ notin", "relation", "∉"),
    **_each("¬∋", "relation", "∌"),
    **_each("¬≡", "relation", "≢"),
    **_each("subset subseteq subsetof", "relation", "⊆"),
    **_each("¬⊆", "relation", "⊈"),
    **_each("+ ∪ ∖", "add"),
    **_each("\\", "add", "∖"),
    **_each(r"mod \bmod \mod", "add", "mod"),
    **_each(r"\pmod", "add", "pmod"),
    **_each("-", "subtract"),
    **_each("/ × ∩ ·", "multiply"),
    **_each(r"* ∗ ★ ⋆ \ast \star \bigstar", "star", "*"),
    **_each("_", "sub"),
    **_each("^", "sup"),
    **_each("!", "factorial"),
    **_each("∅", "empty"),
    **_each(r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac", "two arguments", "/"),
    **_each(r"\binom \dbinom \tbinom", "two arguments", "binom"),
    **_each(r"\choose choose", "stack", "binom"),
    **_each(r"\over", "stack", "/"),
    **_each("∑ Σ", "big", "∑"),
    **_each("∏ ⋃ ⋂", "big"),
    **_each(r"min \min", "function", "min"),
    **_each(r"max \max", "function", "max"),
    **_each(r"gcd \gcd", "function", "gcd"),
    **_each(r"lcm \lcm", "function", "lcm"),
    **_each("floor ceil binom", "function"),
    **_each("or ∨", "or"),
    **_each("not ¬", "not"),
    **_each(f"( [ {{ ⟨ ⌊ ⌈ {SET_OPEN}", "open"),
    **_each(f") ] }} ⟩ ⌋ ⌉ {SET_CLOSE}", "close"),
}
_LAYOUT = re.compile(rf"[ \t\n&{BLOCK}{GAP}{OPEN_END}]*+")
_PIECE = re.compile(
    r"(?:not in|subset of)(?![A-Za-z])|\d++(?:\.\d++)?|\.{2,}+|[A-Za-z]++"
    r"|\\[A-Za-z]{2,}+|¬ *+[∈∋=≡⊆]|[<>=:/]=|(?<= )!=|!=(?! )|->|=>|.",
    re.S,
)
_PRIMES = re.compile(r"(?:'|\^\{?'++\}?)++")
_MODULUS = re.compile(rf"\([ {GAP}]*+\\?b?mod(?![a-z])")
_LEFT_SIDE = re.compile(r"[^&\n=<≤>≥]{1,80}&\W?[=<≤>≥]")
"""A row that has its own aligned relation does not go on from the row above."""
_IN_A_SET = re.compile(rf"[\s{GAP}]*+(?:[\[({{{SET_OPEN}\\\d]|binom|[A-ZΑ-ω](?![a-z]{{2}}))")
_POSITIVE = re.compile(r"[_^](?:\+|\{\+\}|\{> ?0\})")
_OF_A_SET = re.compile(rf"of[ {GAP}]++[\[{SET_OPEN}]")
_CLOSING_BAR = re.compile(rf" *+(?:{SET_OPEN}|[^|,=∈⊆≤≥<>\n{SET_CLOSE}]{{1,99}}+\|)")
_SHORT_WORD = re.compile("any?|are|a[st]|b[ey]|i[st]|o[fn]|no|so|then?|to|we", re.I)
_LONGEST_PRODUCT = 4
# A term, the name of the next formula, or the end of a sentence.
_NO_MATHEMATICS = re.compile(
    rf"W[_^'\d]|W[dn][\d,]|[⊕⊗♦]|\.(?!\.)|i\.e\.|e\.g\."
    rf"|[XYZ]'*+(?:_?\d++|_{GROUP}|_\w)'*+[ &{GAP}]*+="
)
_LETTERED_TERM = re.compile(rf"[A-H](?:_?\d|_\{{[\d{SET_OPEN}])")
EQUATION_NUMBER = re.compile(rf"(?<!\S)\(\d++(?:\.\d++)?[a-z]?\)(?=[ {GAP}]*+(?:[\n{BLOCK}]|\Z))")
_ENDS_OPERAND = ("number", "letter", "close", "factorial", "empty", "unknown", "dots", "star")
_INFIX = ("relation", "add", "subtract", "multiply", "sub", "sup", "or")
_COLUMN = "column"
"""The meaning of the brackets that a matrix of one column stands for."""


def scan_all(text: Unwrapped, start: int, stop: int) -> list[Symbol]:
    r"""The symbols of a stretch that is mathematics throughout, such as a subscript.

    >>> from cachesim.read.notation.latex.characters import unwrapped
    >>> [symbol.kind for symbol in scan_all(unwrapped(r"2|S|\ne Nt"), 0, 8)]
    ['number', 'open', 'letter', 'close', 'relation', 'letter', 'letter']
    """
    scanner = Scanner(text, start, stop)
    while following := scanner.peek():
        scanner.take(following)
    return scanner.symbols


def cases_begin(text: Unwrapped, position: int) -> int | None:
    """Where the first case is, if an environment of cases or their large brace comes next."""
    start = past_layout(text, position)
    if "cases" in text.edges_in(position, start):
        return start
    if text.plain[start : start + 1] not in ("{", SET_OPEN):
        return None
    first = past_layout(text, start + 1)
    is_star = re.match(r"[*∗★⋆]|\\(?:ast|star)", text.plain[first : first + 5])
    return first if is_star or "matrix" in text.edges_in(start, first) else None


def past_layout(text: Unwrapped, position: int) -> int:
    layout = _LAYOUT.match(text.plain, position)
    return layout.end() if layout else position


class Scanner:
    """Gathers `symbols` from a position on."""

    def __init__(self, text: Unwrapped, start: int, stop: int | None = None) -> None:
        self.symbols: list[Symbol] = []
        self._text = text
        self._position = start
        self._stop = len(text.plain) if stop is None else stop
        self._open: list[str] = []

    def item(self, letters: Set[str], has_lettered_files: bool, is_case: bool) -> list[Symbol]:
        """One item of a running text, which has these `letters` as variables or parameters.

        An item may go on in the next row, unless it is part of a case.
        """
        while following := self.peek():
            first = following[0]
            start = first.place.start
            edges = self._text.edges_in(self._position, start)
            if is_case and self._after_operand and not self._open and edges & {"row", "end"}:
                break
            if _NO_MATHEMATICS.match(self._text.plain, start):
                break
            is_term = has_lettered_files and _LETTERED_TERM.match(self._text.plain, start)
            if (is_term and first.meaning not in letters) or self._ends_before(following, letters):
                break
            self.take(following)
        return self.symbols

    def take(self, symbols: list[Symbol]) -> None:
        for symbol in symbols:
            if symbol.kind == "open":
                self._open.append(symbol.meaning)
            elif symbol.kind == "close":
                del self._open[-1:]
            self.symbols.append(symbol)
            self._position = symbol.stop

    @property
    def _after_operand(self) -> bool:
        return bool(self.symbols) and self.symbols[-1].kind in _ENDS_OPERAND

    def _ends_before(self, following: list[Symbol], letters: Set[str]) -> bool:
        first = following[0]
        plain = self._text.plain
        gap = range(self._position, first.place.start)
        edges = self._text.edges_in(gap.start, gap.stop)
        if any(plain[at] == BLOCK and at not in self._text.edges for at in gap):
            return True
        if first.kind == "letter" and self._is_word(following, letters):
            return True
        is_in = first.kind == "relation" and plain.startswith("in", first.place.start)
        if is_in and not (self._after_operand and _IN_A_SET.match(plain, first.stop)):
            return True  # As in "the rate R in the worst case".
        if self._open or not self.symbols:
            return not self._open and first.kind in ("close", "joint")
        if first.kind in ("close", "joint"):
            return True
        if self.symbols[-1].kind == "relation" and cases_begin(self._text, gap.start) is not None:
            return True
        if not self._after_operand or not gap:
            return False
        layout = plain[gap.start : gap.stop]
        before = self.symbols[-1]
        formula = before.place.mode.formula
        is_new_row = "row" in edges and "&" not in layout
        if is_new_row and first.kind == "subtract" and _LEFT_SIDE.match(plain, gap.stop):
            return True
        if first.kind in _INFIX:
            if formula and formula == first.place.mode.formula:
                return False
            # A dash may be a bullet, an empty cell, or a dash between words.
            is_dash = first.kind == "subtract" or plain[first.place.start] == "*"
            is_apart = ("\n" in layout) != ("&" in layout)
            return is_dash and (is_apart or (formula > 0 and not first.place.mode.formula))
        if edges or re.search("[\n&\t]", layout):
            return True
        if first.meaning == "|" and before.meaning in ("]", SET_CLOSE):
            return True  # As in S ⊆ [K] |S| = t.
        is_numbered = EQUATION_NUMBER.match(plain, first.place.start) is not None
        return not formula and ("  " in layout or is_numbered)

    def _is_word(self, run: list[Symbol], letters: Set[str]) -> bool:
        """LaTeX says what is a word. In plain text, a product is told by its letters."""
        place = run[0].place
        word = self._text.plain[place.start : run[-1].stop].rstrip("'")
        if word[0] == "\\" or place.mode.is_math:
            return len(run) > _LONGEST_PRODUCT
        are_known = all(each.meaning in letters or each.meaning in "KNMFR" for each in run)
        leads_on = re.match(" [A-Za-z]{2}", self._text.plain[run[-1].stop : run[-1].stop + 3])
        if len(run) == 1:
            return word in "aAI" and not are_known and bool(leads_on) and self._after_operand
        if _SHORT_WORD.fullmatch(word) or not word.isascii() or len(run) > _LONGEST_PRODUCT:
            return True
        is_apart = not self.symbols or (self._after_operand and place.start > self._position)
        return not are_known and (is_apart or bool(leads_on))

    def peek(self) -> list[Symbol]:
        """The next symbol, or those of the next run of letters."""
        plain = self._text.plain
        start = min(past_layout(self._text, self._position), self._stop)
        if start > self._position and (column := self._column(start)):
            return [column]
        piece = _PIECE.match(plain, start, self._stop)
        if not piece:
            return []
        place = Place(self._text, start)
        written = piece[0]
        after_letter = bool(self.symbols) and self.symbols[-1].kind == "letter"
        if after_letter and _OF_A_SET.match(plain, start):
            return [Symbol("relation", "⊆", place, piece.end())]
        if not (after_letter and written.startswith("subset")) and (
            joint := joint_at(plain, start)
        ):
            return [Symbol("joint", plain[start : joint[1]], place, joint[1], joint[0])]
        return self._symbols(written, place)

    def _column(self, stop: int) -> Symbol | None:
        """A matrix of two rows in parentheses is a binomial coefficient."""
        for at in range(self._position, stop):
            edge = self._text.edges.get(at)
            place = Place(self._text, at)
            follows_parenthesis = bool(self.symbols) and self.symbols[-1].meaning == "("
            if (edge == "pmatrix" and self.symbols) or (edge == "matrix" and follows_parenthesis):
                return Symbol("open", _COLUMN, place, at + 1)
            if self._open[-1:] == [_COLUMN] and edge == "row":
                return Symbol("stack", "binom", place, at + 1)
            if self._open[-1:] == [_COLUMN] and edge == "end":
                return Symbol("close", _COLUMN, place, at + 1)
        return None

    def _symbols(self, written: str, place: Place) -> list[Symbol]:
        stop = place.start + len(written)
        kind, meaning = _SYMBOLS.get(written.replace(" ", ""), ("unknown", written))
        if written == "*" and self._after_operand:
            kind = "multiply"
            meaning = "·"
        elif modulus := _MODULUS.match(self._text.plain, place.start):
            # "(mod q)" is read as "\pmod (q)".
            return [Symbol("add", "pmod", place, stop), Symbol("open", "(", place, modulus.end())]
        elif written == "|":
            return [self._bar(place)]
        elif written[0] in "0123456789":
            return [self._number(written, place)]
        elif written.startswith(".."):
            kind = "dots"
        elif written[0] == "\\" and written[1:] in GREEK:
            return [self._letter(written, place.start)]
        elif kind == "unknown" and written.isalpha():
            return [self._letter(letter, at) for at, letter in enumerate(written, place.start)]
        return [Symbol(kind, meaning, place, stop)]

    def _letter(self, written: str, start: int) -> Symbol:
        name = letter_at(self._text, start, written)
        stop = start + len(written)
        if name in "ℤℕℝ" and (sign := _POSITIVE.match(self._text.plain, stop, self._stop)):
            return Symbol("letter", f"{name}₊", Place(self._text, start), sign.end())
        if primes := _PRIMES.match(self._text.plain, stop, self._stop):
            name += "'" * primes[0].count("'")
            stop = primes.end()
        return Symbol("letter", name, Place(self._text, start), stop)

    def _number(self, written: str, place: Place) -> Symbol:
        r"""In \frac12, each digit is an argument."""
        recent = [each.kind for each in self.symbols[-2:]]
        if recent[-1:] == ["two arguments"] or recent[:1] == ["two arguments"] != recent[1:2]:
            written = written if recent[-1] == "open" else written[0]
        return Symbol("number", written, place, place.start + len(written))

    def _bar(self, place: Place) -> Symbol:
        """A bar opens or closes a size, or else means "such that"."""
        stop = place.start + 1
        if self._after_operand and self._open[-1:] == ["|"]:
            return Symbol("close", "|", place, stop)
        is_closed = _CLOSING_BAR.match(self._text.plain, stop)
        is_doubled = re.match(rf"[ {GAP}]*+\|", self._text.plain[stop : stop + 9])
        if self._after_operand and (is_doubled or not is_closed):
            return Symbol("joint", "|", place, stop, (":",))
        return Symbol("open", "|", place, stop)
