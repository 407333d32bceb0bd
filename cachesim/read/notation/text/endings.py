"""Ends each clause of a sentence that words follow, and hands what is in doubt to the words."""

from collections.abc import Iterator
from itertools import pairwise

from cachesim.model.errors import quoted
from cachesim.read.notation.text.clauses import Clause, Cut
from cachesim.read.notation.text.order import ASKS
from cachesim.read.notation.text.prose import Vocabulary
from cachesim.read.notation.text.tokens import LAYOUT, Objection, Token, Unreadable


def end_at_words(cut: Cut, vocabulary: Vocabulary) -> Iterator[Objection]:
    """A named formula ends at a word. After a phrase, words may change what it means."""
    for clause in list(cut.clauses):
        word = clause.ended_by
        if word is None:
            continue
        is_bare_demand = clause.name and clause.kind in ASKS and not clause.name.is_pointed
        if clause.is_formula and not is_bare_demand:
            yield from _end_formula(cut, clause, word, vocabulary)
        else:
            yield from _end_phrase(cut, clause, word, vocabulary)
    cut.words.sort(key=lambda token: token.start)


def _end_formula(
    cut: Cut, clause: Clause, word: Token, vocabulary: Vocabulary
) -> Iterator[Objection]:
    clause.is_among_words |= all(token.kind != "end" for token in clause.tokens[-2:])
    kept = _before_subject(clause.tokens, word, vocabulary)
    cut.words += [token for token in clause.tokens[kept:] if token.kind not in LAYOUT]
    del clause.tokens[kept:]
    if not clause.has_entries:
        cut.clauses.remove(clause)
        yield word, "words follow this name where its terms should."


def _before_subject(tokens: list[Token], word: Token, vocabulary: Vocabulary) -> int:
    """How many tokens are surely a formula's. In "X = A1, and B1 is cached", B1 is not."""
    written = [index for index, token in enumerate(tokens) if token.kind not in LAYOUT]
    depth = 0
    last_entry = 0
    follows_list = False
    for before, index in pairwise(written):
        depth += (tokens[before].kind == "open") - (tokens[before].kind == "close")
        if depth == 0 and _begins_entry(tokens[before], tokens[index]):
            last_entry = index
            follows_list = tokens[before].kind == "close"
    if not last_entry:
        return len(tokens)
    tail = tokens[last_entry:]
    if not any(map(vocabulary.may_be_term, tail)):
        return last_entry
    text = word.place.text
    is_apart = text.edges_in(tokens[0].stop, tail[0].start) or not text.is_latex
    is_subject = tail[-1].kind not in LAYOUT or (follows_list and tail[0].kind != "open")
    return last_entry if is_apart and is_subject else len(tokens)


def _end_phrase(
    cut: Cut, clause: Clause, word: Token, vocabulary: Vocabulary
) -> Iterator[Objection]:
    written = [token for token in clause.tokens if token.kind not in LAYOUT]
    last = written[-1].stop if written else word.start
    is_set_apart = word.place.text.edges_in(last, word.start) & {"display", "end"}
    if clause.name is None and written and is_set_apart:
        return
    if vocabulary.find_in(written, is_within_scheme=False):
        if isinstance(word, Unreadable):
            yield written[-1], "this term is in a relation, which is not read."
        else:
            yield word, f"{quoted(word.written)} is not a term, and words are not read."
    clause.tokens = []
    cut.words += [token for token in written if token not in cut.conditions]
    if clause.kind not in ASKS:
        cut.clauses.remove(clause)
        cut.words += [clause.token.as_word()] if clause.token else []


def _begins_entry(before: Token, token: Token) -> bool:
    ends = before.kind in ("term", "close", "nothing", "below", "condition")
    return ends and token.kind in ("term", "open", "symbol", "coefficient", "mention")
