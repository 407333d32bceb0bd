"""The entries that turn out to be remarks once the whole scheme is known."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from cachesim.read.notation.scheme.outline import Outline, Sent, Stored
from cachesim.read.notation.text.passage import Entry, Section, term_places

_BELOW_PROSE = (
    "no cache or demand is named for these terms, which stand below prose. Move them up, or name "
    "them, as in X_2 =."
)
_AMONG_WORDS = (
    "this message is named among words, but its delivery has other entries that are not. If it is "
    "sent, give it a sentence of its own."
)
NO_DEMAND = (
    "these messages have no demand. Put it before them, as in (A,B): or d = (1,2), or write them "
    "in terms of W_{d_k,S}. Caches are named Z_k, User k or Cache k."
)


def remove_remarks(outline: Outline) -> None:
    """Take them out of their caches and deliveries, and note each among the problems."""
    for cache in outline.caches:
        doubtful = _below_prose(outline, cache.entries)
        cache.entries = [entry for entry in cache.entries if entry.section not in doubtful]
    for cache in outline.caches:
        name = cache.section.token
        if name and not _is_meant(cache):
            outline.problems.skip(name.place, name.stop)
    outline.caches = [cache for cache in outline.caches if _is_meant(cache)]
    for sent in outline.deliveries:
        for rule in (_below_prose, _among_words):
            doubtful = rule(outline, [message.entry for message in sent.messages])
            sent.messages = [each for each in sent.messages if each.entry.section not in doubtful]
    outline.deliveries = list(_meant_deliveries(outline))


def _meant_deliveries(outline: Outline) -> Iterator[Sent]:
    """A demand among words may only mention one that has its messages elsewhere."""
    filled = [sent for sent in outline.deliveries if sent.messages]
    filled += [sent for sent in outline.deliveries if sent.is_certain and sent.said_empty]
    demands = {sent.demand for sent in filled}
    for sent in outline.deliveries:
        section = sent.section
        if _lacks_demand(sent) and len(set(filled)) > 1:
            entries = [message.entry for message in sent.messages]
            outline.problems.remark(section.place, NO_DEMAND, covering=term_places(entries))
        elif sent.messages or sent.said_empty or not (sent.demand and section.is_among_words):
            yield sent
        elif sent.demand not in demands and not section.is_heading:
            sentence = "words follow this demand, but no messages do. Write its messages, or ∅."
            outline.problems.remark(section.place, sentence)


def remark_on_what_is_left(outline: Outline) -> None:
    """No term may be dropped in silence, whatever the reason was."""
    problems = outline.problems
    if problems.errors:
        return
    accounted_for = {*problems.covered, *term_places(outline.entries)}
    for passage in outline.passages:
        left = [place for place in passage.terms if place not in accounted_for]
        for _, places in groupby(left, lambda place: place.line):
            problems.remark(next(places), "this term is in no cache and in no message.")


def _is_meant(cache: Stored) -> bool:
    """A heading, or a phrase such as "User k stores", need not begin a cache."""
    is_general = cache.name.subscript is not None and not cache.name.is_formula
    return bool(cache.entries) or cache.said_empty or not (cache.section.is_heading or is_general)


def _below_prose(outline: Outline, entries: Sequence[Entry]) -> set[Section]:
    """Bare terms below prose are a remark, unless they are all that their owner holds."""
    stretches = {outline.below_prose.get(entry.section) for entry in entries}
    if len(stretches) < 2:
        return set()
    for first, below in groupby(entries, lambda entry: outline.below_prose.get(entry.section)):
        if first is not None:
            place = first.entries[0].node.place
            outline.problems.remark(place, _BELOW_PROSE, covering=term_places(below))
    return {entry.section for entry in entries if entry.section in outline.below_prose}


def _among_words(outline: Outline, entries: Sequence[Entry]) -> set[Section]:
    sections = {entry.section for entry in entries}
    worded = {
        each for each in sections if each.is_among_words and each.name and each.name.is_formula
    }
    if all(each.is_among_words for each in sections):
        return set()
    for section in worded:
        outline.problems.remark(section.place, _AMONG_WORDS, term_places(section.entries))
    return worded


def _lacks_demand(sent: Sent) -> bool:
    is_wanted = any(message.entry.is_wanted for message in sent.messages)
    return sent.demand is None and not sent.is_certain and bool(sent.messages) and not is_wanted
