"""The files that a table or a sheet speaks of."""

import re
from collections.abc import Iterator, Sequence

from cachesim.model import limits
from cachesim.model.names import file_name
from cachesim.read.notation.formula.nodes import Apply, Binder, Collection, Letter, Node, Number
from cachesim.read.notation.formula.sums import Subfile, nodes_of
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.scheme.formulas import Formulas
from cachesim.read.notation.text.terms import HOW_TO_WRITE


def check_letters(formulas: Formulas) -> None:
    """Refuse a letter that is a file in one place and may be something else in another."""
    letters = formulas.terms.letters
    declared = formulas.rules.declared
    problems = formulas.outline.problems
    for letter, term in letters.items():
        if declared.labels is None and letter.islower() and letter.upper() in letters:
            sentence = f"{letter} and {letter.upper()} may be one file or two. Keep to one case."
            problems.error(term.place, sentence)
    has_only_w = formulas.is_construction and {*letters} == {"W"}
    for section in () if has_only_w else {entry.section for entry in formulas.outline.entries}:
        title = section.name.title if section.name and section.name.kind == "message" else ""
        letter = title[0] if re.match(r"(?![STXY])[A-Za-z](?![A-Za-z]| *=)", title) else ""
        if letter in letters or (letter.isupper() and declared.has_file(letter)):
            problems.error(
                section.place,
                f"{letter} is a file, so this names no message. Write only what is stored and "
                "sent, and put % before a line that defines or decodes a subfile.",
            )


def count_files(formulas: Formulas, given: int | None, users: int) -> tuple[int, bool]:
    """N, and whether the text settles it. Where it does not, there is a file for each user."""
    terms = [term for formula in formulas.entries for term in nodes_of(formula.body, Subfile)]
    named = {
        int(term.file.value) - 1: term for term in reversed(terms) if isinstance(term.file, Number)
    }
    demands = (sent.demand or () for sent in formulas.messages)
    asked = {int(item) - 1 for demand in demands for item in demand if len(item) < 7}
    known = {*named, *asked}
    highest = max(known, default=-1) + 1
    limits.FILES.check(highest, "the library has")
    if given is not None or formulas.has_parameters:
        files = given or users
        if highest > files and highest - 1 in named:
            sentence = f"there is no such file: the files are 1 to {files}."
            raise UnreadableError(named[highest - 1].place, sentence)
        return files, given is not None
    letters = {term.file.name for term in terms if isinstance(term.file, Letter)}
    conditions = [each for formula in formulas.entries for each in formula.conditions]
    bodies = (formula.body for formula in formulas.entries if letters)
    conditions += (each for body in bodies for each in nodes_of(body, Binder))
    if last := max(_ends_of_ranges(conditions, letters), default=0):
        limits.FILES.check(last, "the library has")
        return max(highest, last), True
    if letters:
        return max(highest, 1 if asked else users), bool(asked)
    if len(known) < highest and highest - 1 in named:
        missing = next(file for file in range(highest) if file not in known)
        raise _skips_files(named[highest - 1], highest, missing, is_alone=len(named) == 1)
    return highest or users, bool(highest)


def _ends_of_ranges(trees: Sequence[Node], letters: set[str]) -> Iterator[int]:
    """The 4 of n ∈ [4], for each letter that stands for files."""
    for node in (each for tree in trees for each in tree.walk()):
        match node:
            case Apply(
                operator="∈",
                operands=[
                    Letter(name=name),
                    Apply(operator="interval" | "span", operands=ends) | Collection(items=ends),
                ],
            ) if name in letters and all(isinstance(end, Number) for end in ends):
                yield from (int(end.value) for end in ends if isinstance(end, Number))


def _skips_files(term: Subfile, files: int, missing: int, is_alone: bool) -> UnreadableError:
    sentence = f"this would be file {files}, but {file_name(missing, files)} is never named."
    letter = term.place.text.plain[term.place.start]
    if is_alone and letter != "W" and term.written and term.written.text.isdigit():
        sentence += (
            f" If {letter}1, {letter}2, {letter}3 are whole files, write them as W1, W2, W3."
        )
    if letter == "K":
        sentence += " If it is a random key: keys are not modelled."
    return UnreadableError(
        term.place,
        f"{sentence} If there are so many files, say so, as in files = {files}. {HOW_TO_WRITE}",
    )
