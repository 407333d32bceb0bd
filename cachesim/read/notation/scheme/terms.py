"""Tells the file of each term from its label, however the term is spelt.

A label is written out, as in A12, or is a formula, as in W_{n,S∖{k}}. One rule finds the file of
both, and it does not depend on whether the text is given parameters.
"""

import re
from collections.abc import Sequence, Set
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from cachesim.model import limits
from cachesim.model.errors import InputError, quoted
from cachesim.model.names import read_file
from cachesim.read.notation.formula.brackets import values_of
from cachesim.read.notation.formula.grammar import parse_items
from cachesim.read.notation.formula.letters import ALPHA, letters_in
from cachesim.read.notation.formula.lists import binder
from cachesim.read.notation.formula.nodes import (
    HOLE,
    Apply,
    Binder,
    BinderKind,
    Collection,
    Letter,
    Mark,
    Node,
    Number,
    Run,
    Written,
    is_letter,
    unbracketed,
)
from cachesim.read.notation.formula.runs import filled, set_of, with_runs
from cachesim.read.notation.formula.scan import scan_all
from cachesim.read.notation.formula.subscripts import user_asking
from cachesim.read.notation.formula.sums import Listing, Scaled, Subfile, Wanted, WrittenLabel, Xor
from cachesim.read.notation.latex.macros import SET_OPEN
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.latex.unwrap import Unwrapped
from cachesim.read.notation.problems import NOT_MODELLED, UnreadableError
from cachesim.read.notation.text.entries import Unread
from cachesim.read.notation.text.terms import EVERY_FILE, HOW_TO_WRITE, Declared, Term

_LEFT_OUT = (
    "dots leave terms out, and it is not clear which. Write each one, or a set-builder, or W_{n,1} "
    "for subfile 1 of every file."
)
_COUNTER = "ι"
"""The variable that dots between two terms stand for."""
_MARK = re.compile(r"(?<!')('++)$|\^(?:\(([0-9]{1,9})\)|([0-9]{1,9}))$")
_WANTED = re.compile(r"d[_(]?([0-9]{1,9})\)?")
_ASKED_FOR = re.compile(r"\(?d[_(\d]")
_BEGINS_WITH_A_SET = re.compile(rf"[\s_]*+(?:\{{\s*+\{{|\{{?\s*+{SET_OPEN})")
_PLAIN_FILE = re.compile(rf"{_WANTED.pattern}|[fijlmnA-H]|\d*+")
_PLAIN_LABEL = re.compile(r"(?:[a-h]|[a-z]{3,}|[φΦ]|[\d,.;()∅]*+[a-h]?)(?:'*+|\^\(?\d++\)?)")


def items_in(text: Unwrapped, span: range) -> list[Node]:
    """The formulas of one script, without its _ or ^ and the braces that bound it."""
    symbols = scan_all(text, span.start, span.stop)
    if symbols and symbols[0].kind in ("sub", "sup"):
        is_grouped = len(symbols) > 2 and symbols[1].meaning == "{"
        symbols = symbols[2:-1] if is_grouped else symbols[1:]
    return with_runs(values_of(parse_items(symbols, Place(text, span.start))))


class TermReader:
    """It needs all the terms of a scheme, and keeps the labels that are `written` out."""

    def __init__(
        self, terms: Sequence[Term], declared: Declared, variables: Set[str], has_formulas: bool
    ) -> None:
        """In a text that `has_formulas`, a letter in a label need not be a variable to be one."""
        self.written: list[WrittenLabel] = []
        self.letters = {term.letter: term for term in reversed(terms)}
        """The first term of each letter that is used."""
        self.highest_user = 0
        self.has_marks = False
        """Whether a formula has primes or a superscript as its last index."""
        self.has_indices = False
        self._numbers: dict[str, int] = {}
        self._declared = declared
        self._variables = variables
        self._has_formulas = has_formulas
        others = {letter.upper() for letter in self.letters} - {"W"}
        self._w_is_letter = "V" in others or (bool(others) and declared.has_file("W"))
        of_w = [term for term in terms if term.letter in "Ww" and term.label[:1].isalpha()]
        self._has_every_file = any(_is_every_file(term.subscript) for term in of_w)
        self._is_file_below = any(
            _is_bare(term.superscript) and _names_file(term.subscript) for term in of_w
        )

    def read(self, node: Node) -> Node:
        """An entry with a `Subfile` for each term."""
        match node:
            case Unread(term=term):
                return self.subfile(term)
            case Xor():
                return Xor(node.place, self._with_runs(node.summands, "sum"))
            case Listing():
                return Listing(node.place, self._with_runs(node.entries, "each"))
            case Scaled():
                return Scaled(node.place, _with_alpha(node.coefficient), self.read(node.entry))
            case Binder():
                return binder(node.place, node.kind, self.read(node.body), node.conditions)
            case Mark():
                raise UnreadableError(node.place, _LEFT_OUT)
        return node.rewritten(self.read)

    def _with_runs(self, entries: Sequence[Node], kind: BinderKind) -> tuple[Node, ...]:
        """W_{1,k}, ..., W_{N,k} as a set-builder, and the same with ⊕ as a sum."""
        dots = [at for at, entry in enumerate(entries) if isinstance(entry, Mark)]
        if not dots:
            return tuple(map(self.read, entries))
        terms = [each.term for each in entries if isinstance(each, Unread)]
        if len(terms) + len(dots) < len(entries) or not any(map(self._is_formula, terms)):
            raise UnreadableError(entries[dots[0]].place, _LEFT_OUT)
        nodes = [self.formula(each.term) if isinstance(each, Unread) else each for each in entries]
        return tuple(
            _counted(each, kind) if isinstance(each, Run) else each for each in with_runs(nodes)
        )

    def subfile(self, term: Term) -> Subfile:
        if self._is_formula(term):
            return self.formula(term)
        # The order within a set does not matter, unless a label is declared in that order.
        has_set = "," in term.subscript or SET_OPEN in term.braced
        ordered = term.in_order() if has_set else term
        if ordered.subscript != term.subscript:
            with suppress(UnreadableError):
                if self._declared.find(self._split(term)[1]) is not None:
                    ordered = term
        file, label = self._split(ordered)
        mark = _MARK.search(label) if self._declared.find(label) is None else None
        part = mark and (len(mark[1]) if mark[1] else int(mark[2] or mark[3]))
        stem = label[: mark.start()] if mark else label
        is_primed = bool(mark and mark[1])
        name = term.letter + term.label
        self.written.append(WrittenLabel(stem, part, is_primed, term.set_sizes, term.place, name))
        return Subfile(term.place, self._file(file, term), (), self.written[-1], term.spelling)

    def _is_formula(self, term: Term) -> bool:
        if not (self._variables or self._has_formulas):
            return False
        file, label = self._split(term, is_checked=False)
        if self._declared.find(label) is not None and _PLAIN_FILE.fullmatch(file):
            return False
        letters = letters_in(term.place.text, term.place.start + 1, term.stop)
        has_variable = bool(re.search(r"[^\W\d_]", label)) and not letters.isdisjoint(
            self._variables - {file}
        )
        is_plain = (_PLAIN_FILE.fullmatch(file) or file == term.letter) and _PLAIN_LABEL.fullmatch(
            label
        )
        if self._has_formulas:
            return has_variable or not is_plain or label in self._variables
        return has_variable or (not is_plain and not letters.isdisjoint(self._variables))

    def _is_file_above(self, term: Term) -> bool:
        """Whether a W has its file in the superscript, as W^{d_k}_{T} has."""
        below = term.subscript
        above = term.superscript
        if not above or not below.strip("'"):
            return bool(above)
        if _ASKED_FOR.match(above) or _ASKED_FOR.match(below):
            return bool(_ASKED_FOR.match(above))
        if "n" in (_first(above).strip("()"), _first(below)):
            return _first(below) != "n"
        rest = below.partition(",")[2]
        is_declared = bool(rest) and self._declared.find(f"{rest}^{above}") is not None
        is_file = _first(above).isdigit() or _is_every_file(above)
        return is_file and not (self._is_file_below or is_declared)

    def _is_file_w(self, term: Term) -> bool:
        """Whether W is the 23rd letter here, and not the name of all files."""
        declared = self._declared
        if not (declared.has_file("W") or self._w_is_letter):
            return False
        if declared.find(term.label) is not None:
            return True
        if _is_bare(term.superscript):
            return False
        if declared.labels is not None:
            return declared.find(_MARK.sub("", term.label)) is not None
        return self._w_is_letter and not term.label[:1].isalpha()

    def _split(self, term: Term, is_checked: bool = True) -> tuple[str, str]:
        """The file and the label, as text."""
        if term.letter not in "Ww" or self._is_file_w(term):
            return term.letter, term.label
        if self._is_file_above(term):
            return term.superscript.removeprefix("(").removesuffix(")"), term.subscript
        if is_checked and _BEGINS_WITH_A_SET.match(term.braced):
            raise UnreadableError(term.place, f"this W has a label but no file. {HOW_TO_WRITE}")
        file = _first(term.subscript)
        rest = term.subscript.removeprefix(file)
        rest = rest[1:] if rest.startswith((",", ";")) else rest
        if not rest and _is_bare(term.superscript):
            return file, term.superscript
        return file, f"{rest}^{term.superscript}" if term.superscript else rest

    def _file(self, name: str, term: Term) -> Node:
        place = term.place
        if name in self._numbers:
            return Number(place, self._numbers[name])
        if name != term.letter and (wanted := _WANTED.fullmatch(name)):
            user = int(wanted[1])
            if user > limits.USERS.most or not (user or self._has_formulas):
                raise UnreadableError(place, f"there is no user {user}. Users count from 1.")
            self.highest_user = max(self.highest_user, user)
            return Wanted(place, Number(place, user))
        if name != term.letter and EVERY_FILE.fullmatch(name):
            return Letter(place, name)
        if name != term.letter and not re.fullmatch(r"[1-9][0-9]{0,8}|[A-H]", name):
            raise UnreadableError(place, f"{quoted(name)} is not a file. {HOW_TO_WRITE}")
        try:
            number = read_file(name, self._declared.files or limits.FILES.most) + 1
        except InputError as error:
            raise UnreadableError(place, f"{error} {HOW_TO_WRITE}") from None
        if name.isdigit() or name in "ABCDEFGH":  # These mean the same in every term.
            self._numbers[name] = number
        return Number(place, number)

    def formula(self, term: Term) -> Subfile:
        """A term whose scripts are all parsed as formulas."""
        place = term.place
        below = items_in(place.text, term.below)
        above = items_in(place.text, term.above)
        if term.letter not in "Ww":
            if any(map(user_asking, [*below, *above])):
                raise UnreadableError(place, "give all the files one letter, as in W_{d_k,S}.")
            if self._has_every_file or term.letter.upper() > "H":
                raise UnreadableError(
                    place, f"{term.letter} is not the letter of the files. {NOT_MODELLED}"
                )
            items = [self._file(term.letter, term), *below, *above]
        elif self._is_file_above(term):
            items = [above[0], *below, *above[1:]]
        elif below:
            items = [*below, *above]
        else:
            raise UnreadableError(place, "this W has no file. Write it as W_{n,S}.")
        file, *indices = map(unbracketed, items)
        user = user_asking(file)
        self.has_indices |= bool(indices)
        self.has_marks |= bool(term.primes or (above and below and not self._is_file_above(term)))
        indices += [Mark(place, term.primes)] if term.primes else []
        return Subfile(place, Wanted(file.place, user) if user else file, tuple(indices), None, "")


@lru_cache(maxsize=2**15)
def _first(script: str) -> str:
    return re.split("[,;']", script)[0]


def _is_bare(superscript: str) -> bool:
    return bool(superscript) and not superscript.startswith("(")


def _is_every_file(script: str) -> bool:
    return bool(EVERY_FILE.fullmatch(_first(script)))


def _names_file(script: str) -> bool:
    return _first(script) == "n" or bool(_ASKED_FOR.match(script))


def _with_alpha(node: Node) -> Node:
    return Mark(node.place, ALPHA) if is_letter(node, ALPHA) else node.rewritten(_with_alpha)


def _counted(run: Run, kind: BinderKind) -> Binder:
    place = run.place
    if not isinstance(run.shape, Subfile):
        raise UnreadableError(place, _LEFT_OUT)
    counter = Letter(place, _COUNTER)
    values: Node = Collection(place, "set", (replace(run, shape=Letter(place, HOLE)),))
    if len(run.ends) == 2:
        values = set_of([run.ends[0], Mark(place, "..."), run.ends[1]], place)
    condition = Written(place, frozenset(), (Apply(place, "∈", (counter, values)),))
    return binder(place, kind, filled(run.shape, counter), [condition])
