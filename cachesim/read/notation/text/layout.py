"""Takes the layout out of a clause's tokens: line breaks, cells, and brackets that only wrap."""

import re
from collections.abc import Sequence
from itertools import pairwise

from cachesim.model import limits
from cachesim.model.errors import located, quoted
from cachesim.read.notation.latex.macros import ARGUMENTS, PRINTS
from cachesim.read.notation.problems import Problems, UnreadableError
from cachesim.read.notation.text.terms import HOW_TO_WRITE
from cachesim.read.notation.text.tokens import Kind, Token, Unreadable

_SIGNS: tuple[Kind, ...] = ("plus", "minus")
_BREAKS = ("end", "cell")
_ENDS_ENTRY = ("term", "close", "nothing", "below", "condition", "dots")
_BEGINS_ENTRY = ("term", "open", "nothing", "coefficient", "sum", "union", "condition", "dots")
_ESCAPES = {"\b": "b", "\t": "t", "\n": "n", "\f": "f"}
_ESCAPED = re.compile(r"([\b\t\n\f])([a-z]{3,}+)")


class Brackets:
    """The brackets that go round several names, such as the brace before rows of caches."""

    def __init__(self, is_sheet: bool) -> None:
        self._is_sheet = is_sheet
        self._open: list[Token] = []
        self._open_ended: set[int] = set()

    def within(self, tokens: Sequence[Token], is_among_words: bool) -> list[Token]:
        """The tokens with only those brackets that open and close round entries among them."""
        result = list(tokens)
        opened: list[int] = []
        for index, token in enumerate(tokens):
            if token.kind == "open":
                opened.append(index)
                if len(opened) > limits.NESTING.most:
                    with located(token.place.where):
                        limits.NESTING.check(len(opened), "the brackets have")
            elif token.kind == "open_end":
                shown = [
                    each for each in self._open + [tokens[at] for at in opened] if _shows(each)
                ]
                self._open_ended.update(each.start for each in shown[-1:])
                result[index] = token.as_sign("blank")
            elif token.kind == "close" and opened:
                _drop_if_idle(result, opened.pop(), index)
            elif token.kind == "close":
                self._close(token, is_among_words)
                result[index] = token.as_sign("comma")
        for index in opened:
            self._open.append(tokens[index])
            result[index] = tokens[index].as_sign("blank")
        del self._open[: -limits.NESTING.most * 10]
        return [token for token in result if token.kind != "blank"]

    def _close(self, token: Token, is_among_words: bool) -> None:
        if self._open:
            self._open.pop()
        elif not (is_among_words or (self._is_sheet and token.written == "}")):
            sentence = "this bracket was never opened. Remove it, or open it."
            raise UnreadableError(token.place, sentence)

    def check_closed(self, problems: Problems) -> None:
        for token in self._open:
            if (_shows(token) or not self._is_sheet) and token.start not in self._open_ended:
                problems.error(token.place, "this bracket is never closed. Close it.")


def _shows(bracket: Token) -> bool:
    return bracket.written != "{"


def _drop_if_idle(tokens: list[Token], first: int, last: int) -> None:
    r"""Brackets are only layout in {\oplus}, in {}\oplus, and round conditions alone."""
    inside = [
        token.kind for token in tokens[first + 1 : last] if token.kind not in (*_BREAKS, "blank")
    ]
    if inside:
        is_idle = inside[0] == "plus" or inside[-1] in _SIGNS
        is_idle |= {*inside} <= {"condition", "equation", "comma"} and {*inside} != {"comma"}
    else:
        beside = [token.kind for token in tokens[max(0, first - 1) : last + 3]]
        is_idle = not _shows(tokens[first]) and not {"term", *_SIGNS}.isdisjoint(beside)
    if is_idle:
        tokens[first] = tokens[first].as_sign("blank")
        tokens[last] = tokens[last].as_sign("blank")


def with_commas(tokens: Sequence[Token]) -> list[Token]:
    """The tokens with a comma wherever an entry ends. A break beside a sign only lays it out."""
    result: list[Token] = []
    breaks: set[str] = set()
    for token in tokens:
        if token.kind in _BREAKS:
            breaks.add(token.kind)
            continue
        if isinstance(token, Unreadable):
            raise UnreadableError(token.cause, token.sentence)
        if token.kind == "equation":  # Within the brackets of entries, each is a condition.
            token.kind = "condition"
        if token.kind == "symbol":
            raise UnreadableError(token.place, advice(token))
        before = result[-1] if result else None
        _check_dash(before, token, breaks)
        if before and before.kind in _SIGNS and token.kind == "plus" and "end" in breaks:
            continue  # The sign is repeated on the next line.
        if before and before.kind in _ENDS_ENTRY and token.kind in _BEGINS_ENTRY:
            is_apart = bool(breaks) or before.stop != token.start
            if (
                is_apart
                or "condition" in (before.kind, token.kind)
                or "nothing" in (before.kind, token.kind)
            ):
                result.append(token.as_sign("comma"))
        result.append(token.as_sign("comma") if token.kind == "stop" else token)
        breaks = set()
    return result


def check_no_bars(tokens: Sequence[Token]) -> None:
    """In a formula, |W| is the size of a subfile, and its bars part no cells."""
    for bar, term in pairwise(tokens):
        is_bar = bar.kind == "cell" and bar.written[0] == "|" and bar.place.mode.is_math
        if is_bar and term.kind == "term":
            sentence = (
                "this is the size of a term, which is neither stored nor sent. Put % before it."
            )
            raise UnreadableError(bar.place, sentence)


def _check_dash(before: Token | None, token: Token, breaks: set[str]) -> None:
    in_cell = "a dash may be an XOR or an empty cell. Write + or ∅."
    if token.kind == "minus" and "end" in breaks:
        sentence = "this - may be a bullet or an XOR. Remove it, or write + in its place."
        raise UnreadableError(token.place, sentence)
    if token.kind == "minus" and breaks:
        raise UnreadableError(token.place, in_cell)
    if before and before.kind == "minus" and breaks == {"cell"}:
        raise UnreadableError(before.place, in_cell)


def advice(token: Token) -> str:
    """What to say of a symbol that has no place among entries."""
    written = token.written
    if written[0] in "?â¨\ufffd":
        return (
            f"{quoted(written)} may be a sign that the file's encoding has spoilt. Write + for "
            "XOR, or save the file as UTF-8."
        )
    if written in (r"\beta", r"\gamma", r"\lambda", r"\omega"):
        return f"{written} is a coefficient with no value. Write a number, or a power of \\alpha."
    if written.startswith("\\"):
        return (
            f"the macro {written[:40]} is unknown. Write out what it stands for, or define it "
            "with \\newcommand."
        )
    if written.isalpha():
        return f"{written} is a variable in this text, and so no file. Use another letter for one."
    return f"expected a term, not {quoted(written)}. {HOW_TO_WRITE}"


def escape_advice(token: Token) -> str | None:
    r"""Advice if a token is what TOML's double quotes leave of \textbf or \begin."""
    start = token.start - 1
    escape = _ESCAPED.match(token.place.text.plain, start) if start >= 0 else None
    macro = _ESCAPES[escape[1]] + escape[2] if escape else ""
    if macro in ARGUMENTS or macro in (*PRINTS, "begin"):
        return f"TOML has read the start of \\{macro} as an escape. Put LaTeX in single quotes."
    return None
