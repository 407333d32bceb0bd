"""Gives each token of a sentence its fate: it is used, or skipped, or the sentence is a remark."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Set
from itertools import pairwise
from typing import NamedTuple

from cachesim.model.errors import quoted
from cachesim.read.notation.formula.lists import MEASURED
from cachesim.read.notation.formula.scan import Symbol, cases_begin
from cachesim.read.notation.problems import Problems
from cachesim.read.notation.text.beside_relations import BesideRelations
from cachesim.read.notation.text.beside_scheme import objections_beside_scheme
from cachesim.read.notation.text.clauses import Clause, Cut
from cachesim.read.notation.text.endings import end_at_words
from cachesim.read.notation.text.order import ASKS
from cachesim.read.notation.text.phrases import DENYING, USERS
from cachesim.read.notation.text.prose import Prose, Vocabulary
from cachesim.read.notation.text.tokens import (
    LAYOUT,
    Objection,
    Relation,
    Token,
    Unreadable,
    Word,
    names_in,
)

_ONE_USER_READS = re.compile(r"user\W*\d.* (?:reads|accesses)", re.I)
_UNCHECKED = re.compile(r"\bto\s+(?!all|the users)|→|->|\b(?:one|two|three|four|five|six|single)\b")
_NEAR = 2
"""How many words count as beside a formula."""


class Conditions(NamedTuple):
    """Those of one sentence."""

    relations: list[Relation]
    has_formula: bool
    has_scheme: bool
    """Whether that is a cache, a message or an array, and not only a claim or a definition."""
    doubt: Objection | None
    """Why the sentence is a remark, should a formula elsewhere take its range from it."""


class Judge:
    """Goes through the sentences of one text in order, and keeps their `conditions`."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        problems: Problems,
        variables: Set[str],
        is_construction: bool,
        has_claims: bool,
    ) -> None:
        """A text `has_claims` if its equations bind."""
        self.conditions: list[Conditions] = []
        self._vocabulary = vocabulary
        self._problems = problems
        self._variables = variables
        self._is_construction = is_construction
        self._has_claims = has_claims
        self._is_within_scheme = False
        self._is_user_the_subject = False
        self._follows_words = False
        """Whether words led into the rows of messages that are being read."""

    def items(self, cut: Cut) -> list[Clause | Prose]:
        """The clauses that count, in order, with prose wherever something was left out."""
        self._check_comments(cut)
        objections = [
            *end_at_words(cut, self._vocabulary),
            *self._mentions(cut),
            *self._relations_with_terms(cut),
        ]
        if cut.words:
            objections += [*self._unreadable(cut), *self._scheme_among_words(cut), *_denials(cut)]
        if self._is_construction or self._has_claims or cut.conditions:
            objections += self._beside_formulas(cut)
        if objections:
            self._set_aside(cut, *objections[0])
        else:
            self._skip_the_rest(cut)
        self._follow(cut)
        if not (objections or cut.words):
            return [*cut.clauses]
        items: list[Clause | Prose] = [*_prose(cut), *cut.clauses]
        return sorted(items, key=lambda item: item.place.start)

    def _skip_the_rest(self, cut: Cut) -> None:
        """Whatever no clause, statement or condition has taken is skipped, for whichever reason."""
        used = {id(token) for clause in cut.clauses for token in (clause.token, *clause.tokens)}
        used.update(
            id(token) for token in [*(each.token for each in cut.statements), *cut.conditions]
        )
        words = {token.start for token in cut.words}
        written = [token for token in cut.tokens if token.kind not in LAYOUT]
        if len(written) == 1 and re.fullmatch(r"\d+\.", written[0].written):
            used.clear()  # The number of an item, but of none. It may be a denominator.
        leads_somewhere = bool(cut.clauses or cut.statements or cut.conditions)
        for token in cut.tokens:
            if (self._is_construction or self._has_claims) and (to := _unchecked_part(token)):
                self._problems.skip(token.place._replace(start=token.start + to), token.stop)
            if id(token) in used or token.kind in LAYOUT:
                continue
            is_opener = token.kind in ("name", "open", "close") and token.start not in words
            if not (is_opener and leads_somewhere and used):
                self._problems.skip(token.place, token.stop)

    def _check_comments(self, cut: Cut) -> None:
        vocabulary = self._vocabulary
        for token in (each for each in cut.tokens if each.kind == "comment"):
            if vocabulary.holds_term(token.written) or vocabulary.holds_demand(token.written):
                sentence = "this comment holds a term or a demand. Put % in place of # to hide it."
                self._problems.remark(token.place, sentence)
                cut.tokens = [each for each in cut.tokens if each is not token]

    def _mentions(self, cut: Cut) -> Iterator[Objection]:
        """X_1 or Z_k without "=" stands for a formula elsewhere, and is no entry."""
        for clause in list(cut.clauses):
            mention = next((token for token in clause.tokens if token.kind == "mention"), None)
            if mention is None:
                continue
            has_terms = any(token.kind in ("term", "plus", "sum") for token in clause.tokens)
            has_sender = clause.kind == "sender" and clause.name and not clause.name.is_server
            if has_terms or has_sender or not self._is_construction:
                yield mention, f"{mention.written} is a name, and no term. Write out what it holds."
            inner = (each for each in clause.tokens if isinstance(each, Relation))
            cut.conditions += [each for each in inner if each not in cut.conditions]
            clause.tokens = []
            if clause.is_formula:
                cut.clauses.remove(clause)

    def _relations_with_terms(self, cut: Cut) -> Iterator[Objection]:
        """An equation or a condition of terms, such as A = (A1, A2), is neither."""
        vocabulary = self._vocabulary
        for statement in list(cut.statements):
            token = statement.token
            is_sheet = not (self._is_construction or self._has_claims)
            has_file = is_sheet and vocabulary.names_file(token.written)
            if token.sized is None and (has_file or vocabulary.holds_term(token.written)):
                cut.statements.remove(statement)
                cut.words.append(token)
        for each in cut.tokens:
            if each.kind == "condition" and vocabulary.holds_term(each.written):
                yield each, "this term is in a relation, which is not read."

    def _unreadable(self, cut: Cut) -> Iterator[Objection]:
        """What may be a claim or a range is never skipped because it is not understood."""
        for token in (each for each in cut.words if isinstance(each, Unreadable)):
            symbols = token.symbols
            alone = (one for one, after in pairwise([*symbols, None]) if not _is_script(after))
            letters = {each.meaning for each in alone if each and each.kind == "letter"}
            has_range = any(each.meaning in ("∈", "⊆", "⊊") for each in symbols)
            has_cases = self._has_claims and cases_begin(token.place.text, token.stop) is not None
            is_other_rate = symbols[0].meaning == "R" and _is_script([*symbols, None][1])
            if is_other_rate:
                continue
            if self._has_claims and letters & {*MEASURED} - self._variables:
                yield token, f"this may be a claim, but it cannot be read: {token.sentence}"
            elif has_cases or (self._is_construction and has_range and letters & self._variables):
                yield token, token.sentence

    def _scheme_among_words(self, cut: Cut) -> Iterator[Objection]:
        if found := self._vocabulary.find_in(cut.words, self._is_within_scheme):
            what = "demand" if found.kind in ("word", "open") else "term"
            yield found, f"this {what} is among words that are not read."
        has_formula = any(clause.is_formula and clause.tokens for clause in cut.clauses)
        for word in cut.words if has_formula else ():
            if _names_sender(word):
                yield word, "this sender is among words that are not read."
        said = " ".join(word.written for word in cut.words)
        if self._is_construction and _ONE_USER_READS.search(said):
            yield cut.words[0], "these words may change who reads what, but are not read."

    def _beside_formulas(self, cut: Cut) -> list[Objection]:
        """Also notes the conditions of the sentence."""
        filled = [clause for clause in cut.clauses if clause.tokens or clause.kind == "reads"]
        has_formula = bool(filled or cut.statements)
        is_sent = bool(filled) and any(clause.kind == "sender" for clause in cut.clauses)
        holds_scheme = (
            is_sent
            or any(each.kind != "subfiles" for each in filled)
            or any(each.is_array for each in cut.statements)
        )
        objections: list[Objection] = []
        doubt = None
        if self._is_construction or self._has_claims:
            has_relations = any(isinstance(token, Relation) for token in cut.tokens)
            if has_formula or has_relations:
                objections += BesideRelations(cut, self._variables).objections()
        if self._is_construction and (holds_scheme or cut.conditions):
            found = objections_beside_scheme(cut, self._variables, self._is_user_the_subject)
            if holds_scheme:
                objections += found
            else:
                doubt = next(found, None)
        self.conditions.append(Conditions(cut.conditions, has_formula, holds_scheme, doubt))
        said = " ".join(each.written for each in cut.tokens)
        if subject := re.search(f"server|{USERS}", said, re.I):
            self._is_user_the_subject = subject[0].lower() != "server"
        return objections

    def _set_aside(self, cut: Cut, token: Token, sentence: str) -> None:
        """Of a remark, its named formulas count, and so do the names of a delivery."""
        cut.clauses = [
            each for each in cut.clauses if each.is_formula or each.kind in (*ASKS, "sender")
        ]
        for clause in cut.clauses:
            if not clause.is_formula:
                clause.tokens = []
                clause.is_heading = True
        kept = {each.start for clause in cut.clauses for each in clause.tokens}
        dropped = [each for each in cut.tokens if each.kind == "term" and each.start not in kept]
        place = token.cause if isinstance(token, Unreadable) else token.place
        self._problems.remark(place, sentence, covering=[each.place for each in dropped])

    def _follow(self, cut: Cut) -> None:
        """Rows of messages below words, as in an align, are all in the sentence of those words."""
        for clause in cut.clauses:
            is_row = clause.is_formula and clause.kind in ("message", "demand")
            self._follows_words = is_row and (self._follows_words or clause.is_among_words)
            clause.is_among_words |= self._follows_words
            self._is_within_scheme = self._is_within_scheme or clause.has_entries
        has_stop = any(token.kind == "stop" for token in cut.tokens[-2:])
        if has_stop or not cut.clauses or cut.clauses[-1].ended_by:
            self._follows_words = False


def _is_script(symbol: Symbol | None) -> bool:
    return symbol is not None and symbol.kind in ("sub", "sup")


def _denials(cut: Cut) -> Iterator[Objection]:
    """A named formula counts among any words, but "not" beside it may take it back."""
    for clause in (each for each in cut.clauses if each.is_formula):
        position = bisect_left(cut.words, clause.place.start, key=lambda word: word.start)
        following = _NEAR if clause.ended_by and clause.has_entries else 0
        for word in cut.words[max(0, position - _NEAR) : position + following]:
            if re.fullmatch(DENYING, word.written, re.I):
                what = quoted(word.written)
                yield word, f"{what} may deny the formula beside it, but is not read."


def _unchecked_part(token: Token) -> int:
    """Where "to user 1" or "two messages" begins within a phrase, or 0. Neither is checked."""
    is_phrase = [name.kind for name in names_in([token])] in (["sender"], ["sent"], ["cache"])
    found = _UNCHECKED.search(token.written) if is_phrase else None
    return found.start() if found else 0


def _names_sender(word: Token) -> bool:
    phrase = word.phrase if isinstance(word, Word) else None
    return phrase is not None and phrase.kind == "sender" and not phrase.is_server


def _prose(cut: Cut) -> list[Prose]:
    """The skipped words as one text, at each place where a stretch of them begins."""
    said = cut.words or cut.tokens
    text = said[0].place.text.plain[said[0].start : max(token.stop for token in said)]
    phrases = [word.phrase for word in cut.words if isinstance(word, Word) and word.phrase]
    names_demand = any(phrase.kind in ("demand", "wish") for phrase in phrases)
    names_sender = any(map(_names_sender, cut.words))
    places = [clause.ended_by.place for clause in cut.clauses if clause.ended_by]
    places.append(said[0].place if cut.words else said[-1].place)
    return [
        Prose(place, text, False, names_demand, names_sender) for place in dict.fromkeys(places)
    ]
