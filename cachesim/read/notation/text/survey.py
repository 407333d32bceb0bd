"""What the lexer finds in a file that may be a sheet, an array or a scenario."""

import re
from dataclasses import dataclass

from cachesim.model import limits
from cachesim.model.errors import InputError
from cachesim.read.notation.latex.characters import unwrapped
from cachesim.read.notation.text.lexer import read_lines
from cachesim.read.notation.text.passage import Rules, context_of, has_variables
from cachesim.read.notation.text.tokens import LAYOUT, Line, Spelt, Unreadable, name_of, names_in

_BEGINNING = 20_000
_STARS = ("*", "∗", "★", "⋆", "☆", "✱", "⁎", r"\ast", r"\star", r"\bigstar")


@dataclass
class Survey:
    has_formulas: bool = False
    names_cache: bool = False
    fills: bool = False
    """Whether entries may follow the name of a cache."""
    sends: bool = False
    has_term: bool = False
    has_star: bool = False
    _follows_cache: bool = False

    @property
    def is_surely_a_sheet(self) -> bool:
        return self.has_formulas or (self.sends and self.fills)

    def take(self, line: Line) -> None:
        self.has_formulas |= has_variables(line)
        for token in (each for each in line if each.kind not in (*LAYOUT, "open")):
            name = name_of(token)
            is_cache = name is not None and name.kind in ("cache", "node")
            term = token.term if isinstance(token, Spelt) else None
            is_term = term is not None and term.letter in "ABCDEFGHW" and bool(term.label)
            self.names_cache |= is_cache
            self.fills |= bool(is_cache and name and name.is_pointed) or (
                self._follows_cache and is_term
            )
            self.sends |= token.written == "⊕" or (token.kind == "plus" and self.has_term)
            self.sends |= name is not None and (
                name.kind in ("demand", "wish") or (name.title[:1] == "X" and name.is_pointed)
            )
            self.sends |= term is not None and term.is_wanted
            self.has_term |= is_term
            self.has_star |= token.written in _STARS
            self.has_formulas |= (
                isinstance(token, Unreadable) and "cases" in token.place.text.edges.values()
            )
            self._follows_cache = is_cache and line[-1].written != "\f"
        # Below a row of users, an array may begin with the name of a subfile.
        owners = sum(name.kind in ("cache", "node") for name in names_in(line))
        is_row = owners > 1 or any(token.kind == "comma" for token in line)
        self._follows_cache &= not is_row and line[-1].start not in line[-1].place.text.edges


def survey(text: str) -> Survey:
    """It stops as soon as it can, since an array may be large and takes long to lex."""
    found = Survey()
    if len(text) > limits.SCENARIO_BYTES.most or not re.search(
        r"[A-Z=:]|[a-z]{3}|[^\x00-\x7f]", text
    ):
        text = text[:_BEGINNING]
    for part in dict.fromkeys([text[:_BEGINNING], text]):
        try:
            for line in read_lines(context_of(unwrapped(part), Rules())[0]):
                found.take(line)
                if found.is_surely_a_sheet:
                    return found
        except InputError:  # The reader of whatever it is will say so.
            found.has_formulas |= bool(re.search(r"Z_.*=", part))
        if found.has_star:
            break
    return found
