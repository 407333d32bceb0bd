"""Names that are written in symbols: Z_1 =, X_{(A,B)} =, d = (A,B), (A,B): and {1,2}:."""

import re
from collections.abc import Set
from typing import NamedTuple

from cachesim.read.notation.formula.letters import LETTER, letters_in
from cachesim.read.notation.latex.macros import GAP, GROUP, SET_CLOSE, SET_OPEN
from cachesim.read.notation.latex.unwrap import Unwrapped
from cachesim.read.notation.text.names import (
    ANY_VECTOR,
    FILE,
    LISTED,
    POINT,
    SET,
    TUPLE,
    VECTOR,
    Name,
    S,
    demand_of,
    files_of,
    title_of,
)
from cachesim.read.notation.text.terms import Declared

MESSAGES = "XY"
"""These always name messages."""
OTHER_MESSAGES = "xyCMPSTUVcmpstuv"
"""These do if terms follow, and no file has the letter."""

_SCRIPTS = (
    rf"(?:'++|{S}[_^]{S}(?:{GROUP}|{LETTER}(?!\w)|[^\W_]++)|\{{[\d, ]*+\}}|\d[\d,]*+(?<!,)"
    r"|(?:[_^]|(?<=[XY]) )?\((?:[^()\n]|\([^()\n]*+\)){0,999}+\)|\[[\d, ]++\]"
    r"|(?<=[XY])[A-H](?:,?[A-H])++|(?<=Z)[ijku]\b){0,4}+"
)
TERM_FOLLOWS = rf"[ {GAP}]++[({{{SET_OPEN}]?[A-Za-z][_\d]"
_SYMBOL = re.compile(rf"(?P<letter>{LETTER})(?P<scripts>{_SCRIPTS})(?![A-Za-z])")
_WISH = re.compile(
    rf"d(?:_{S}\{{?|(?=\d))(?P<user>\d{{1,9}})\}}?{S}={S}(?P<file>{FILE})(?![_^{{⊕+])"
)
_DEMAND = re.compile(
    rf"(?:[dD]{S}&?=&?{S})?(?P<users>\((?:{S}d_?\{{?\d++\}}?{S},?)++\)){S}&?=&?{S}{VECTOR}"
)
_PLAIN_DEMAND = re.compile(rf"[dD]{S}&?[=≡]&?{S}{VECTOR}")
_ANY_DEMAND = re.compile(rf"d{S}(?:={S}{ANY_VECTOR}|∈{S}\[N\]\^\{{?K\}}?)")
_TUPLE = re.compile(rf"{TUPLE}|\[{S}{TUPLE}{S}:?\]")
_SETS = rf"{SET_OPEN}(?:{S}{SET_OPEN}[\w, ]++{SET_CLOSE}{S},?)++{SET_CLOSE}"
_LABEL = re.compile(
    rf"[A-Za-z](?:_{GROUP}|_\d)?{S}&?={S}(?:{SET}|(?:\([\d, ]++\)|\d[\d,]*+)(?={S}:(?!\w\b)))"
    rf"|{SET}|(?:{_SETS}|\{{(?:\{{[\w, ]++\}},? ?)++\}})(?={S}:)"
)
_ITEM = re.compile(
    rf"\((?:\d++|[ivx]++|[a-h])\)(?={TERM_FOLLOWS})|\d[\d,]*+(?={S}[:&])|\d++[.)](?=\s)"
)
_FILE_LIST = re.compile(rf"(?![0-9]){LISTED}(?={S}(?:[:&|→]|-+>))")
_CELL_END = re.compile(rf"{S}(?:[&|\t\n\f]|\Z)")
_NUMBERS = re.compile(rf"{S}\(?(?:\d[\d/., ]*+(?!\w)|\\[dt]?frac)")
_POINT = re.compile(POINT)
_DEMAND_WITHIN = re.compile(
    r"\((?:[Ww]_?\d++|\d++|[A-Za-z])(?:,(?:[Ww]_?\d++|\d++|[A-Za-z]))++\)|\(?(?<![A-Za-z])"
    r"(?:[A-Z](?:,?[A-Z])++|[a-h](?:,?[a-h])++|[A-H])(?![A-Za-z_\d])\)?|(?<=^.)_?\(\d++\)"
)
_FACTOR = r"\d*+ ?(?:(?:\\alpha|α)\S{0,6} ?)?"
_TERM = rf"W[_^'\ddn]|(?P<file>[A-Za-z])(?:_?\d|_\{{[\d{SET_OPEN}])"
_ENTRIES = re.compile(
    rf"[\s&{{(\[{SET_OPEN}-]*+(?:{_FACTOR}(?:{_TERM})|⊕_|[∑⋃]_(?:{GROUP}|\S)[^=\n]{{0,99}}?W_|⋃_{GROUP}{S}[{SET_OPEN}(]?[A-H]_)"
)
"""The beginning of entries, and not of a number or of a set of numbers."""


class Context(NamedTuple):
    """What decides how a text's symbols are read."""

    text: Unwrapped
    declared: Declared
    variables: Set[str]
    """The letters that have a range, and the parameters."""
    parameters: Set[str]
    is_sheet: bool
    has_parameters: bool
    has_lettered_files: bool
    """False if all its files are W, so that A_1 or E_S may be something else."""


def read_symbols(context: Context, start: int, is_first: bool) -> tuple[Name, int] | None:
    """The name at `start` and its end. `is_first` says whether it begins a line or a cell."""
    for reader in (_demand, _label, _bare_demand, _lettered):
        if found := reader(context, start, is_first):
            return found
    return None


def _demand(context: Context, start: int, is_first: bool) -> tuple[Name, int] | None:
    plain = context.text.plain
    if plain[start] not in "dD(":
        return None
    if found := _DEMAND.match(plain, start):
        name = demand_of(found["users"], found["items"])
    elif (found := _PLAIN_DEMAND.match(plain, start)) and not _has_variable(
        context, *found.span("items")
    ):
        name = Name("demand", items=files_of(found["items"]))
    elif (found := _WISH.match(plain, start)) and _is_wish(context, found):
        name = Name("wish", int(found["user"]), items=files_of(found["file"]))
    elif found := _ANY_DEMAND.match(plain, start):
        name = Name("opener")
    else:
        return None
    return name._replace(is_formula=True), found.end()


def _is_wish(context: Context, found: re.Match[str]) -> bool:
    """Where the terms have d_k, d_1 = 1 is a condition."""
    return context.has_lettered_files or found["file"] in "ABCDEFGH"


def _label(context: Context, start: int, is_first: bool) -> tuple[Name, int] | None:
    """A set of users, or the number of an item in a list."""
    plain = context.text.plain
    is_argument = plain[start] == "{" and re.match(r"[\w}]", plain[start - 1 : start])
    if not is_argument and (found := _LABEL.match(plain, start)):
        is_definition = "=" in found[0] and not _introduces(plain, found.end())
        # Among formulas, "for j = 1:" begins a case, and names no message.
        is_case = "=" in found[0] and found[0][-1].isdigit() and not context.has_lettered_files
        if found[0][0] in "XYZ" or ((is_definition or is_case) and context.has_parameters):
            return None
        return Name("message", title=title_of(found[0])), found.end()
    found = _ITEM.match(plain, start) if is_first else None
    if not found or (found[0][0] == "(" and not context.is_sheet):
        return None
    title = title_of(found[0])
    return Name("message", title=title if title[0] == "(" else title.rstrip(".)")), found.end()


def _introduces(plain: str, position: int) -> bool:
    return bool(re.match(rf"{S}[:&|→]|{TERM_FOLLOWS}", plain[position : position + 20]))


def _bare_demand(context: Context, start: int, is_first: bool) -> tuple[Name, int] | None:
    plain = context.text.plain
    found = _TUPLE.match(plain, start)
    if not found and is_first and context.is_sheet:
        found = _FILE_LIST.match(plain, start)
    if not found or _has_variable(context, start, found.end()):
        return None
    point = _POINT.match(plain, found.end())
    is_of_parameters = context.has_parameters and re.search("[I-VX-Z]", found[0])
    if point and "=" in point[0] and (is_of_parameters or _NUMBERS.match(plain, point.end())):
        return None  # As in (N,K) = (2,2) and (M,R) = (Nt/K, ...).
    if not point:
        leads = _CELL_END.match(plain, found.end()) or re.compile(TERM_FOLLOWS).match(
            plain, found.end()
        )
        # In a table, (A,B) may be two whole files, and (W1,W2) two subfiles of the file W.
        is_no_list = context.declared.is_cut and not context.declared.has_file("W")
        if not (is_first and leads and (context.is_sheet or is_no_list)):
            return None
    return Name("demand", items=files_of(found[0])), found.end()


def _has_variable(context: Context, start: int, stop: int) -> bool:
    return not context.variables.isdisjoint(letters_in(context.text, start, stop))


def _lettered(context: Context, start: int, is_first: bool) -> tuple[Name, int] | None:
    """Z_1, X_{(A,B)} or Y_{1,3}. Unless it is pointed at entries, it may be a term itself."""
    found = _SYMBOL.match(context.text.plain, start)
    if not found:
        return None
    letter = found["letter"]
    point = _POINT.match(context.text.plain, found.end())
    is_file = len(letter) == 1 and context.declared.has_file(letter)
    is_alone = is_first and bool(_CELL_END.match(context.text.plain, found.end()))
    scripts = re.sub(r"[\s{}]", "", found["scripts"])
    number = re.fullmatch(r"[_^]?[(\[]?([0-9]{1,9})[)\]]?", scripts)
    entries = point and _entries_follow(context, point.end())
    if letter in "Zz" and number and (point or (letter == "Z" and not is_file)):
        name: Name | None = Name("cache", int(number[1]), is_formula=bool(point))
    elif letter == "U" and number and (point or (is_alone and context.is_sheet and not is_file)):
        name = Name("node", int(number[1]))
    elif letter == "Z" and point:
        name = Name("cache", subscript=range(*found.span("scripts")), is_formula=True)
    elif letter == "W" and entries and re.fullmatch(r"[_^]\(?[fijlmn]\)?", scripts):
        name = Name("subfiles", is_formula=True) if point and "=" in point[0] else None
    elif letter in MESSAGES and (point or (is_alone and scripts and not is_file)):
        name = _message(context, found)._replace(is_formula=bool(point))
    elif entries and (
        letter in OTHER_MESSAGES or not (context.has_lettered_files or letter == "W")
    ):
        name = _message(context, found)._replace(is_formula=True)
    else:
        name = None
    return name and (name, found.end())


def _entries_follow(context: Context, position: int) -> bool:
    found = _ENTRIES.match(context.text.plain, position)
    if found is None:
        # A whole file, which only a sheet has.
        whole = re.match(r"[\s&(]*+([A-H])\b", context.text.plain[position : position + 20])
        return bool(whole and whole[1] not in context.variables and not context.has_parameters)
    letter = found["file"]
    if letter is None:
        return True
    is_file = letter.upper() in "ABCDEFGH" or context.declared.has_file(letter)
    return is_file and context.has_lettered_files and letter not in context.variables


def _message(context: Context, found: re.Match[str]) -> Name:
    """A message, whose scripts may be a demand, or hold variables."""
    title = title_of(found[0])
    start, stop = found.span("scripts")
    if _has_variable(context, start, stop):
        return Name("message", subscript=range(start, stop), title=title)
    scripts = " " + re.sub(r"[\s{}]|\bD2D\b", "", found["scripts"])
    demand = _DEMAND_WITHIN.search(scripts.translate(str.maketrans("⟨⟩", "()")), 1)
    if demand is None or not _are_files(context, demand[0]):
        has_letters = letters_in(context.text, start, stop) - {"d"}
        index = range(start, stop) if has_letters and context.has_parameters else None
        return Name("message", subscript=index, title=title)
    rest = re.sub(r"d=|[_^,;()]", "", scripts[1 : demand.start()] + scripts[demand.end() :])
    return Name("demand", items=files_of(demand[0]), title=title if rest else "")


def _are_files(context: Context, written: str) -> bool:
    """X_{S,T} is no demand in a construction, where S and T may only lack their ranges."""
    return not context.has_parameters or not re.search("[I-VX-Za-z]", written)
