"""Expands the macros that a file defines for itself."""

import re
from typing import NamedTuple

from cachesim.model import limits
from cachesim.model.errors import located
from cachesim.read.notation.latex.macros import GROUP
from cachesim.read.notation.source import Origins, Source

_NAME = r"\\(?:[A-Za-z]++|.)"
_DEFINED = rf"\*?\s*+\{{?\s*+(?P<name>{_NAME})\s*+\}}?\s*+"
_COMMAND = re.compile(
    rf"{_DEFINED}(?:\[(?P<count>\d)\]\s*+(?:\[(?P<default>[^]\n]{{0,200}}+)\]\s*+)?)?(?=\{{)"
)
_DEF = re.compile(rf"\s*+(?P<name>{_NAME})\s*+(?P<numbers>(?:#\d){{0,9}}+)\s*+(?=\{{)")
_DELIMITERS = re.compile(rf"{_DEFINED}(?P<left>{GROUP})\s*+(?P<right>{GROUP})")
_COMMANDS = (r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareMathOperator")
_DEFINES = re.compile(r"\\(?:(?:re)?newcommand|providecommand|def\b|Declare)")
_MACRO = re.compile(rf"%[^\n]*+|{_NAME}", re.S)
_ARGUMENT = re.compile(rf"\s*+(?:{_NAME}|[^}}])", re.S)
_OPTION = re.compile(r"\[([^]\n]{0,200}+)\]")
_GROUPING = re.compile(rf"%[^\n]*+|\\begin\{{document\}}|{_NAME}|[{{}}$]")
_TAKES_ARGUMENT = re.compile(rf"\\[dt]?(?:frac|binom)\s*+(?:{GROUP}|{_NAME}|\w)?\s*+\Z")
_BRACE = re.compile(r"\\.|[{}]", re.S)


class _Macro(NamedTuple):
    body: str
    arguments: int = 0
    default: str | None = None
    """The value of the first argument, if that is optional."""


class _Expanded(Source):
    """A text with its macros expanded. Its errors show the text as it was written."""

    def __init__(self, written: Source, origins: Origins) -> None:
        super().__init__(origins.joined(), written.part)
        self._written = written
        self._origins = origins

    def line(self, position: int) -> int:
        return self._written.line(self._origin(position))

    def excerpt(self, position: int) -> str:
        return self._written.excerpt(self._origin(position))

    def _origin(self, position: int) -> int:
        return min(self._origins.of(position), len(self._written.text))


def expanded(source: Source) -> Source:
    r"""The source without its definitions of macros, and with each use of one written out.

    >>> expanded(Source(r"\newcommand{\W}[2]{W_{#1,#2}}\W{n}1")).text
    'W_{n,1}'
    """
    if not _DEFINES.search(source.text):
        return source
    return _Expanded(source, _Expander(source).expand(source.text, []))


class _Expander:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._macros: dict[str, _Macro] = {}
        self._produced = 0

    def expand(self, text: str, uses: list[int]) -> Origins:
        """`uses` has the position of each macro whose body is being expanded, outermost first."""
        result = Origins()
        position = 0
        while found := _MACRO.search(text, position):
            result.add(text[position : found.start()], position)
            if found[0] in self._macros:
                printed, position = self._use(found, [*uses, found.start()])
                if _TAKES_ARGUMENT.search(text, max(0, found.start() - 200), found.start()):
                    printed = f"{{{printed}}}"
            else:
                position = self._define(found)
                printed = found[0] if position == found.end() else ""
            result.add(printed, found.start())
        result.add(text[position:], position)
        return result

    def _define(self, keyword: re.Match[str]) -> int:
        """Learn the definition that begins here, if one does, and say where the text goes on."""
        text = keyword.string
        start = keyword.end()
        if keyword[0] == r"\DeclarePairedDelimiter" and (pair := _DELIMITERS.match(text, start)):
            self._macros[pair["name"]] = _Macro(f"{pair['left'][1:-1]} #1{pair['right'][1:-1]}", 1)
            return pair.end()
        if keyword[0] in _COMMANDS and (head := _COMMAND.match(text, start)):
            macro = _Macro("", int(head["count"] or 0), head["default"])
        elif keyword[0] == r"\def" and (head := _DEF.match(text, start)):
            macro = _Macro("", head["numbers"].count("#"))
        else:
            return start
        body, end = _argument(text, head.end())
        if head["name"] in self._macros and keyword[0] == r"\providecommand":
            return end
        if head["name"] in self._macros and _is_within_group(text, keyword.start()):
            sentence = "this meaning would end with its group. Give the macro another name."
            raise self._source.error(keyword.start() if text is self._source.text else 0, sentence)
        self._macros[head["name"]] = macro._replace(body=body)
        return end

    def _use(self, name: re.Match[str], uses: list[int]) -> tuple[str, int]:
        """What a macro and its arguments stand for, and where the text goes on."""
        macro = self._macros[name[0]]
        text = name.string
        position = name.end()
        if macro.arguments and text.startswith("*", position):
            position += 1
        values = []
        if macro.default is not None:
            option = _OPTION.match(text, position)
            values.append(option[1] if option else macro.default)
            position = option.end() if option else position
        while len(values) < macro.arguments:
            value, position = _argument(text, position)
            values.append(value)

        pieces = re.split(r"#([1-9])", macro.body)
        by_number = {str(number): _ended(value) for number, value in enumerate(values, 1)}
        pieces[1::2] = [by_number.get(number, "") for number in pieces[1::2]]
        self._produced += 1 + sum(map(len, pieces))
        with located(self._source.where(uses[0])):
            limits.MACRO_DEPTH.check(len(uses), f"the macro {name[0][:40]} has at least")
            limits.MACRO_TEXT.check(self._produced, "the macros stand for at least")
        body = "".join([*map(_ended, pieces[:-1]), pieces[-1]])
        return _ended(self.expand(body, uses).joined()), position


def _argument(text: str, position: int) -> tuple[str, int]:
    """One argument without its braces, and its end. A brace that is never closed takes the rest."""
    first = _ARGUMENT.match(text, position)
    if not first:
        return "", position
    if first[0].strip() != "{":
        return first[0].strip(), first.end()
    depth = 1
    for brace in _BRACE.finditer(text, first.end()):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if depth == 0:
            return text[first.end() : brace.start()], brace.end()
    return text[position:], len(text)


def _is_within_group(text: str, position: int) -> bool:
    """Whether braces, an environment or a formula are open. Only the last lines are searched."""
    signs = _GROUPING.findall(text, max(0, position - 5000), position)
    depth = 0
    for sign in signs:
        is_closing = sign in ("}", r"\end", r"\endgroup", r"\]", r"\)")
        is_opening = sign in ("{", r"\begin", r"\begingroup", r"\[", r"\(")
        depth = max(0, depth + is_opening - is_closing)
    return depth > 0 or signs.count("$") % 2 == 1


def _ended(text: str) -> str:
    """Keep a last macro from running into the letter that follows it."""
    return f"{text} " if re.search(r"\\[A-Za-z]++$", text[-40:]) else text
