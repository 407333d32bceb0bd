"""The words that may change a claim, a definition or a condition."""

import re
from collections.abc import Iterator, Set
from itertools import pairwise

from cachesim.model.errors import quoted
from cachesim.read.notation.formula.nodes import free_letters
from cachesim.read.notation.text.clauses import Cut, conditions_in
from cachesim.read.notation.text.phrases import RESTRICTING
from cachesim.read.notation.text.skeleton import has_variables
from cachesim.read.notation.text.tokens import LAYOUT, Objection, Relation, with_cause

_RESTRICTS = re.compile(rf"{RESTRICTING}(?!-)|\\(?:eIf|[lu]?Els)", re.I)
_LIST = re.compile(r"[^$\n]{0,20}[$\s:,]*+(?:[a-z ]{1,20}\W*)?\\begin\{(?:itemize|enumerate)")
_FOR_ALL = re.compile(r"\s*+for (?:all|every|any)\s++(\w)\b")
_NEW_CLAUSE = re.compile(r"\s*(?:[,;(]|and|with)[^A-Za-z]*[A-Za-z]{2}")
_WORD_AHEAD = re.compile(r"[\s,]*+[a-z]{2}")
_CASE_WORDS = ("for", "if", "when", "while", "whereas", "general", "generally", "always")


_NO_MATHEMATICS = (*LAYOUT, "open", "close", "comment", "mention")


class BesideRelations:
    def __init__(self, cut: Cut, variables: Set[str]) -> None:
        self._cut = cut
        self._variables = variables
        self._skipped = {token.start: token for token in cut.words}
        # As they were taken: a phrase among words is a word.
        self._tokens = [self._skipped.get(token.start, token) for token in cut.tokens]
        self._written = [token for token in self._tokens if token.kind not in LAYOUT]
        self._plain = cut.tokens[0].place.text.plain

    def objections(self) -> Iterator[Objection]:
        yield from self._rest_of_a_formula()
        yield from self._other_case()
        yield from self._before_a_list()
        yield from self._condition_of_other_words()
        for word in self._cut.words:
            if isinstance(word, Relation) and self._may_be_a_guard(word):
                yield (
                    word,
                    "this condition follows words that are not read. Begin it with for or if.",
                )
            elif _RESTRICTS.match(self._plain, word.start):
                yield word, f"{quoted(word.written)} may narrow the formula, but is not read."
            elif re.fullmatch("mod(?:ulo)?", word.written, re.I):
                rest = word.place.text.plain[word.start : self._written[-1].stop]
                words = quoted(" ".join(rest.split()[:2]))
                yield word, f"{words} is not read. Write \\bmod after each number that it is for."

    def _other_case(self) -> Iterator[Objection]:
        """The conditions that lead one formula would also lead the next."""
        sentence = "this begins another case. Give that a sentence, and write its condition out."
        for token in self._written:
            is_else = isinstance(token, Relation) and "otherwise" in token.joints
            if is_else or token in self._cut.unclear:
                yield token, sentence
        for first, second in pairwise(self._cut.statements):
            between = (each for each in self._written if first.token.stop <= each.start)
            for token in between if set(first.leading) & set(second.leading) else ():
                if token.start < second.token.start and token.written.lower() in _CASE_WORDS:
                    yield token, sentence
        yield from ((each, sentence) for each in self._second_guards())
        for statement in self._cut.statements:
            for_all = _FOR_ALL.match(self._plain, statement.token.stop)
            if for_all and for_all[1] in free_letters(*conditions_in(statement.leading)):
                yield statement.token, "an earlier condition also leads this. Give it a sentence."

    def _second_guards(self) -> Iterator[Relation]:
        """As the last of "If t > 1, then R < 1; F = 5 if t = 1", which the first leads too."""
        leading = self._cut.leading
        letters = free_letters(*conditions_in(leading))
        is_case = any("if" in each.joints or "=" in each.written for each in leading)
        for later in self._cut.conditions:
            is_guard = leading and later.start > leading[-1].start and later.joints & {"if", "for"}
            own = free_letters(*later.conditions).keys()
            if is_guard and (own & letters or self._variables.isdisjoint({*own, *letters})):
                gap = self._plain[leading[-1].stop : later.start]
                if ";" in gap or (is_case and re.search(r"\band\b", gap)):
                    yield later

    def _before_a_list(self) -> Iterator[Objection]:
        """Later items can borrow a range, but not a condition such as "if t = 1"."""
        for guard in self._cut.leading:
            text = guard.place.text
            is_case = "if" in guard.joints or ("=" in guard.written and "|" not in guard.written)
            if is_case and _LIST.match(text.source.text, text.origin(guard.stop - 1)):
                yield guard, "this condition would lead only the first item. Put it in each."

    def _condition_of_other_words(self) -> Iterator[Objection]:
        sentence = "this may be a condition on the words beside it. Give it a sentence."
        for statement in self._cut.statements:
            for before, condition in pairwise([statement.token, *statement.trailing]):
                if self._is_for_words(before, condition, is_first=before is statement.token):
                    yield condition, sentence

    def _is_for_words(self, before: Relation, condition: Relation, is_first: bool) -> bool:
        """As in "R ≤ 2, with equality if t = K" and "R = 2; if N > K, this is optimal"."""
        between = self._plain[before.stop : condition.start]
        follows_words = bool(_NEW_CLAUSE.match(between))
        if not condition.joints & {"for", "if"}:
            return follows_words and bool(re.search(r"example|instance|e\.g", between))
        if follows_words or re.search(r"(?<!and )only\s*$", between):
            return True
        begins_clause = is_first and (";" in between or "and" in condition.joints)
        return begins_clause and bool(_WORD_AHEAD.match(self._plain, condition.stop))

    def _may_be_a_guard(self, condition: Relation) -> bool:
        has_formula = self._cut.statements or any(each.tokens for each in self._cut.clauses)
        return bool(has_formula) or has_variables(condition, self._variables)

    def _rest_of_a_formula(self) -> Iterator[Objection]:
        """A formula is read whole, and so is one that goes on in the next $...$."""
        used = [token for token in self._written if token.start not in self._skipped]
        formulas = {token.place.mode.formula for token in used if isinstance(token, Relation)} - {0}
        sentence = "the formula goes on here, in a way that is not read."
        for token in self._cut.words:
            is_in_formula = token.place.mode.is_math and token.place.mode.formula in formulas
            if is_in_formula and token.kind not in _NO_MATHEMATICS and token.written != ":":
                yield with_cause(token, sentence)
        for relation, token in pairwise(self._tokens):
            edges = token.place.text.edges_in(relation.stop, token.start)
            is_factor = (
                token.place.mode.is_math and edges == {"gap"} and relation.kind == "equation"
            )
            if is_factor and token.kind in ("open", "symbol", "word"):
                yield token, sentence
