"""Takes the LaTeX off a text, leaving what it prints, and remembers where each character was."""

import re
import unicodedata
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from cachesim.model import limits
from cachesim.read.notation.latex.macros import (
    ANNOTATIONS,
    ARGUMENTS,
    ASIDES,
    BLOCK,
    ENVIRONMENTS,
    FONTS,
    GAP,
    GROUP,
    HEADING,
    MATHEMATICS,
    OPEN_END,
    OTHER_ENVIRONMENTS,
    PRINTS,
    SPAN,
    TEXTS,
    THEOREMS,
    TYPES,
    WIDE_GAPS,
)
from cachesim.read.notation.latex.modes import Mode, Modes
from cachesim.read.notation.source import Origins, Source

Edge: TypeAlias = Literal["gap", "display", "row", "cases", "matrix", "pmatrix", "end", "item"]
"""What a space or a line break was written as.

A "gap" is a `$` or a wide space, and a "row" is `\\\\`. "end" closes one of the three before it.
"""
_EDGE_OF: dict[str, Edge] = {
    **dict.fromkeys(("cases", "dcases"), "cases"),
    **dict.fromkeys(("array", "matrix", "smallmatrix", "aligned"), "matrix"),
    "pmatrix": "pmatrix",
}
STYLED = "ℂℊℋℌℍℐℑℒℓℕℙℚℛℜℝℤℨℬℭℰℱℳ\U0001d49c-\U0001d56b"
"""Unicode's letters in the `FONTS`, and the script l."""
_OPERATOR = r"\{\s*+(?:\\(?:bigoplus|oplus|sum|bigcup|min|max)|⊕)\s*+\}"
_ACCENT = r"\\(?:(?:wide)?(?:tilde|hat)|bar|overline)(?: *+\{| )"
_PIECE = re.compile(
    r"(?P<comment>%[^\n]*+|\x1b\[[\d;]{0,20}m)"  # Or a terminal's colour.
    r"|(?P<row>\\\\(?:\[[-+ ]*+(?:[\d.]++ *+[a-z]{2}|[\d.]*+\\[a-z]++) *+\])?)"
    r"|\\(?P<edge>begin|end) *+\{(?P<environment>[\w*]++)\}"
    # An accent on a file's letter might make it another file, but on a name it changes nothing.
    rf"|{_ACCENT}(?P<accented>[XYZd])(?:(?<=\{{.)\}}|(?<= .))"
    # In plain text, S\{j} is a difference. Its brace is closed by a bare one.
    r"|(?:(?<=[A-Z\])}])|(?<=[A-Z\])}] ))(?P<difference>\\ ?(?=\{[^{}\\\n]{1,99}+\}))"
    rf"|\\underset *+(?={GROUP}\s*+(?P<operator>{_OPERATOR}))"
    # People run the commonest macros into the next letter.
    r"|\\(?P<macro>(?:big)?oplus|q?quad|hline(?!B\{)|emptyset|varnothing|[A-Za-z]++|.)"
    r"|(?<![_^\w])\{(?P<letter>[A-Za-z])\}(?=_)"
    rf"|(?P<styled>[{STYLED}])"
    r"|(?P<paragraph>\n[ \t]*+(?=\n))"
    r"|\$\$|[{}$~&\n]",
    re.S,
)
_PLAIN = re.compile(rf"(?:[^%\x1b\\{{}}$~&\n{STYLED}]++|(?<=[_^])\{{[a-z\d,_]*+\}})*+")
_DROPPED = {
    "*": re.compile(r"\*|\+(?=<)"),
    ".": re.compile(r" *+\."),
    "<": re.compile(r"<[^<>\n]{0,40}>"),
    "[": re.compile(r"\[[^][\n]{0,200}\]"),
    "(": re.compile(r"\([lr]{1,2}\)"),
    "{": re.compile(rf"[ \t]*+(?:{GROUP}|\\[A-Za-z]++)"),
    "~": re.compile(r" *+-?[\d.]++ *+[a-z]{2}"),
    "+": re.compile(r"\{\d++\}\*?"),
    "&": re.compile(r" *+\{ *+([0-9]{1,2}) *+\}"),
}
_OPTION_WITH_FORMULA = re.compile(r"\[.*\$")
_BRACE = re.compile(r" *+\{")
# The braces of {\bf A}_1 and of {\mathbf{A}}_1 only bound a font.
_FONT_ALONE = re.compile(
    r"\s*+\\(?:(?:color|bf|it|rm|sf|em|cal|bfseries|boldmath|small)(?![A-Za-z])"
    r"|(?:math[a-z]++|bm|boldsymbol) *+\{?[A-Za-z]\}?\}[_^])"
)
_BEFORE_LETTER = re.compile(rf"\\(?:math[a-z]++|bm|boldsymbol|text[a-z]*+|ell)|[{STYLED}]")
_FIRST_LETTER = re.compile(r"[\s{]*+(?=[A-Za-z])")
_ONLY_LETTER = re.compile(r" *+\{ *+(?=[A-Za-z] *+\})| ++(?=[A-Za-z])")
_DROPPED_AFTER = {
    "_": re.compile(rf" *+[_^] *+(?:{GROUP}|\w)"),
    "=": re.compile(r"<[-+\d,]{1,40}>"),
    "below": re.compile(rf"\s*+{_OPERATOR}"),
}
# Such as the name of an equation, or the mark of a definition.
_LABEL = re.compile(r"\W*+(?:\\(?:text|math)\w*+\W*+)?(?:def|Delta|triangle|[\w.]{0,3}+)\W*+")
_CLOSING_DOLLAR = re.compile(r"(?:[^$\n]|\n(?![ \t]*+\n))*+\$")
_ONLY_PRINT = ("{", "}", "oplus")
"""The commonest macros, which a long sheet is mostly made of."""
_OPENS = {"§": f"{BLOCK}{HEADING} ", "¶": "\n"}
_CLOSES = {"}": "}", "below": "}", "§": "\n", "¶": "\n", "above": ","}


class _Open(NamedTuple):
    kind: str
    """"}" for a brace that stays in the text, and else the kind of a macro's argument."""
    row_end: str
    """What the end of a row prints within it."""
    mode: Mode | None = None
    """The mode that comes back after it, if it holds words."""


class Unwrapped:
    r"""The `plain` text of a source, or of a stretch of it. A row's end becomes a new line.

    >>> Unwrapped(Source(r"\textcolor{red}{A_1}\oplus{\bf B}_2\\ \hline% two")).plain
    'A_1⊕B_2\n '
    """

    def __init__(
        self, source: Source, start: int = 0, stop: int | None = None, rows: bool = False
    ) -> None:
        self.source = source
        self.asides: list[tuple[int, str]] = []
        """Footnotes, titles and annotations, which are left out, and where they stood."""
        self.modes = Modes()
        self.edges: dict[int, Edge] = {}
        self._text = source.text[:stop]
        self._origins = Origins(start)
        self._braces: list[_Open] = []
        self._grids = int(rows)
        self._is_inline = False
        self._environments = 0
        """How many of those that hold mathematics are open."""
        self._fonts: dict[int, str] = {}
        self._types: dict[int, str] = {}
        while piece := self._next_piece(start):
            self._origins.add(self._text[start : piece.start()], start)
            printed, start = self._read(piece)
            self._origins.add(printed, piece.start())
        self._origins.add(self._text[start:], start)
        self.plain = self._origins.joined()

    @cached_property
    def is_latex(self) -> bool:
        """Whether bare braces only group. In plain text they are a set's."""
        return bool(re.search(r"\$|\\\}|\\(?:begin|[lr]brace)", self._text))

    @cached_property
    def _has_plain_d(self) -> bool:
        return bool(re.search(r"(?<![A-Za-z])d_", re.sub(f"{_ACCENT}d", "", self._text)))

    def origin(self, position: int) -> int:
        """Where a character of the plain text stands in the source."""
        return min(self._origins.of(position), len(self._text))

    def font(self, position: int) -> str:
        """The font of the letter at a position, if it is one that makes another variable."""
        return self._fonts.get(self.origin(position), "") if self._fonts else ""

    def type(self, position: int) -> str:
        """How the letter at a position is set, if that is one of the `TYPES`."""
        return self._types.get(self.origin(position), "")

    def line(self, position: int) -> int:
        return self.source.line(self.origin(position))

    def edges_in(self, start: int, stop: int) -> set[Edge]:
        """What the spaces and the line breaks of a stretch were written as."""
        return {self.edges[at] for at in range(start, stop) if at in self.edges}

    def _next_piece(self, position: int) -> re.Match[str] | None:
        """The next that does not print itself. Searching `_PIECE` at each character is slow."""
        while True:
            plain = _PLAIN.match(self._text, position)
            position = plain.end() if plain else position
            piece = _PIECE.match(self._text, position)
            if piece or position >= len(self._text):
                return piece
            position += 1

    def _read(self, piece: re.Match[str]) -> tuple[str, int]:
        """What a piece prints, and where the text goes on."""
        if piece["macro"] in _ONLY_PRINT:
            return PRINTS[piece["macro"]], piece.end()
        if piece["macro"]:
            printed, end = self._macro(piece)
        elif piece["edge"]:
            printed, end = self._environment(piece)
        elif piece["operator"]:
            printed, end = self._below(piece)
        elif piece[0] == "{":
            printed, end = self._open_brace(piece.end())
        elif piece[0] == "}":
            printed, end = self._close_brace(piece.end())
        else:
            printed = self._character(piece)
            end = piece.end()
        if printed in ("\n", "&") and self._row_end != "\n":
            return (self._row_end if piece["row"] else GAP), end
        return printed, end

    @property
    def _row_end(self) -> str:
        if self._braces and self._braces[-1].row_end != "\n":
            return self._braces[-1].row_end
        return GAP if self._grids > 1 else "\n"

    def _character(self, piece: re.Match[str]) -> str:
        written = piece[0]
        if piece["comment"]:
            return ""
        if piece["row"]:
            self._mark("row")
            return "\n"
        if piece["paragraph"] and not self._grids:
            self._end_mathematics()  # So that one stray $ does not spoil the rest.
            return BLOCK
        if written[0] == "\n":
            return " " if self._grids or self.modes.current.formula else "\n"
        if piece["styled"]:
            self._fonts[piece.start()] = _font_of(written)
            return unicodedata.normalize("NFKC", written)
        if written[0] == "$":
            self._dollar(piece)
        if piece["accented"] == "d" and self._has_plain_d:
            return written  # Beside d_k, it is another demand.
        if piece["difference"]:
            return "∖"
        return piece["letter"] or piece["accented"] or ("&" if written == "&" else GAP)

    def _dollar(self, piece: re.Match[str]) -> None:
        self._mark("gap" if piece[0] == "$" else "display")
        if self.modes.current.is_math:
            # In $a$$b$, one formula ends and the next begins.
            if piece[0] == "$" or not self._is_inline:
                self._end_mathematics()
        elif _CLOSING_DOLLAR.match(self._text, piece.end()):
            self._is_inline = piece[0] == "$"
            self.modes.begin_mathematics(self._origins.length)

    def _end_mathematics(self) -> None:
        around = [each.mode for each in self._braces if each.mode is not None]
        self._is_inline = False
        if not around:
            self._environments = 0
        self.modes.change(self._origins.length, Mode(around[-1].formula if around else 0))

    def _set_aside(self, start: int, stop: int) -> None:
        if not _LABEL.fullmatch(self._text, start, stop):
            self.asides.append((start, self._text[start:stop]))

    def _mark(self, edge: Edge) -> None:
        self.edges[self._origins.length] = edge

    def _open_brace(self, end: int) -> tuple[str, int]:
        is_script = self._text[end - 2 : end - 1] in ("_", "^")
        hidden = not is_script and _FONT_ALONE.match(self._text, end)
        self._open("=" if hidden else "}", end)
        return ("" if hidden else "{"), end

    def _close_brace(self, end: int) -> tuple[str, int]:
        kind, _, mode = self._braces.pop() if self._braces else _Open("}", "\n")
        if mode is not None:
            self.modes.change(self._origins.length, mode)
        if kind in _DROPPED_AFTER and (dropped := _DROPPED_AFTER[kind].match(self._text, end)):
            if kind == "_":
                self._set_aside(end, dropped.end())
            end = dropped.end()
        if kind == "above":
            _, end = self._skip("=", end)
        return _CLOSES.get(kind, ""), end

    def _below(self, piece: re.Match[str]) -> tuple[str, int]:
        r"""\underset{k \in S}{\bigoplus} is printed as ⊕_{k ∈ S}."""
        name = piece["operator"].strip("{}\\ \n")
        operator = PRINTS.get(name, f"\\{name}" if name.isalpha() else name)
        self._open("below", piece.end())
        return f"{operator}_{{", piece.end() + 1

    def _macro(self, piece: re.Match[str]) -> tuple[str, int]:
        name = piece["macro"]
        if name not in PRINTS and name not in ARGUMENTS:
            # Without its font, the S of \min\mathcal{S} would become part of the name.
            is_before_letter = name.isalpha() and _BEFORE_LETTER.match(self._text, piece.end())
            return piece[0] + (GAP if is_before_letter else ""), piece.end()
        self._remember(piece)
        before = self._text[max(0, piece.start() - 2) : piece.start()]
        if name in ("stackrel", "overset") and before == "_{":
            # Below a sum, these stack two conditions. Elsewhere what is above is an ornament.
            return self._skip(["above"], piece.end())
        depth = len(self._braces)
        opening, end = self._skip(ARGUMENTS.get(name, ""), piece.end())
        mode = self.modes.current
        if name in TEXTS and mode.is_math and len(self._braces) > depth:
            self._braces[-1] = self._braces[-1]._replace(mode=mode)
            self.modes.change(self._origins.length, Mode(mode.formula))
        has_formula = _OPTION_WITH_FORMULA.search(self._text, piece.end(), end)
        if name in ASIDES or (has_formula and name not in ANNOTATIONS):
            self.asides.append((piece.start(), self._text[piece.start() : end]))
        if name in ANNOTATIONS:
            self._set_aside(piece.end(), end)
        if name in ("right", "mright") and end > piece.end():
            return OPEN_END, end
        if name == "documentclass":
            end = max(end, self._text.find(r"\begin{document}", end, end + 20_000))
        is_switch = end == piece.end() and name.isalpha() and name not in PRINTS
        if is_switch and before.endswith(("{", "_", "^")) and self._text.startswith(" ", end):
            end += 1  # The space of {\bf A} and of X_\mathcal S only ends the macro.
        return PRINTS.get(name, opening), end

    def _remember(self, piece: re.Match[str]) -> None:
        """Note what a macro means beyond what it prints."""
        name = piece["macro"]
        if name in FONTS and (letter := _FIRST_LETTER.match(self._text, piece.end())):
            self._fonts[letter.end()] = FONTS[name]
        elif name in TYPES and (letter := _ONLY_LETTER.match(self._text, piece.end())):
            self._types[letter.end()] = TYPES[name]
        elif name == "ell":
            self._fonts[piece.start()] = "script"
        elif name == "item":
            self._mark("item")
        elif name in WIDE_GAPS:
            self._mark("gap")
        elif name in ("(", ")", "[", "]"):
            self._mark("gap" if name in "()" else "display")
            if name in "([":
                self.modes.begin_mathematics(self._origins.length)
            else:
                self._end_mathematics()

    def _environment(self, piece: re.Match[str]) -> tuple[str, int]:
        name = piece["environment"]
        if piece["edge"] == "end":
            return self._end_environment(name, piece.end())
        if name == "comment":
            stop = self._text.find(r"\end{comment}", piece.end())
            if stop < 0:
                raise self.source.error(piece.start(), r"\end{comment} is missing.")
            return "", stop
        arguments = ENVIRONMENTS.get(name) or OTHER_ENVIRONMENTS.get(name, "")
        if self._grids:
            # Within a blockarray, a block has columns where on a slide it has a title.
            arguments = arguments.replace("§", "{")
        opening, end = self._skip(arguments, piece.end())
        if name == "subarray":
            self._open(",", end)
            return "", end
        if name in THEOREMS or _OPTION_WITH_FORMULA.search(self._text, piece.end(), end):
            self._set_aside(piece.end(), end)
        if name in _EDGE_OF:
            self._mark(_EDGE_OF[name])
        if name.rstrip("*") in MATHEMATICS and (
            self._environments or not self.modes.current.is_math
        ):
            self._environments += 1
            self.modes.begin_mathematics(self._origins.length)
        within_grid = self._grids > 0
        if name in ENVIRONMENTS:
            self._grids += 1
        return (GAP if within_grid else opening or "\n"), end

    def _end_environment(self, name: str, end: int) -> tuple[str, int]:
        if name == "document":
            self._set_aside(end, len(self._text))
            return "", len(self._text)
        if name == "subarray":
            del self._braces[-1:]
            return "", end
        if name in ENVIRONMENTS:
            self._grids = max(0, self._grids - 1)
        if name.rstrip("*") in MATHEMATICS and self._environments:
            self._environments -= 1
            if not self._environments:
                self._end_mathematics()
        if name in _EDGE_OF or not self._grids:
            self._mark("end" if name in _EDGE_OF else "display")
        return (GAP if self._grids else BLOCK), end

    def _skip(self, arguments: str | list[str], position: int) -> tuple[str, int]:
        """What is printed before a macro's kept argument, and where the text goes on."""
        opening = ""
        for kind in arguments:
            if found := _DROPPED.get(kind, _BRACE).match(self._text, position):
                position = found.end()
                opening += SPAN * (int(found[1]) - 1) if kind == "&" else _OPENS.get(kind, "")
                if kind not in _DROPPED:
                    self._open(kind, position)
            elif kind == "+":
                raise self.source.error(position, "put a row's name in its first row.")
        return opening, position

    def _open(self, kind: str, position: int) -> None:
        inherited = self._braces[-1].row_end if self._braces else "\n"
        self._braces.append(_Open(kind, {"#": GAP, "§": GAP, ",": ","}.get(kind, inherited)))
        if len(self._braces) > limits.NESTING.most:
            line = self.source.line(position)
            limits.NESTING.check(len(self._braces), f"line {line}: the brackets have")


def _font_of(letter: str) -> str:
    name = unicodedata.name(letter, "")
    if "SCRIPT" in name:
        return "script"
    return "blackboard" if "DOUBLE" in name else "fraktur"
