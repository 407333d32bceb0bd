"""Where one sentence ends and the next begins."""

from collections.abc import Iterable, Iterator

from cachesim.read.notation.latex.macros import BLOCK
from cachesim.read.notation.latex.unwrap import Edge
from cachesim.read.notation.text.tokens import Line, Token, name_of, names_in

_ENTRY_ENDS = ("term", "close", "nothing", "below", "open_end")


def sentences_of(lines: Iterable[Line]) -> Iterator[Line]:
    """Each sentence, with the ends of its lines. A paragraph's end is a sentence of its own."""
    sentence: Line = []
    breaks: list[Token] = []
    for line in lines:
        tokens = line[:-1]
        if tokens and sentence and not _runs_on(sentence, breaks, tokens):
            yield [*sentence, breaks[0]]
            sentence = []
        if tokens and sentence:
            sentence.append(breaks[0])
        elif tokens:
            yield from [[each] for each in breaks if each.written == BLOCK][:1]
        for token in tokens:
            if sentence and (sentence[-1].kind == "stop" or _follows_display(sentence[-1], token)):
                yield sentence
                sentence = []
            sentence.append(token)
        breaks = [line[-1]] if tokens else [*breaks, line[-1]]
    if sentence:
        yield sentence


def is_paragraph_end(sentence: Line) -> bool:
    return sentence[0].kind == "end"


def _edges_between(before: Token, after: Token) -> set[Edge]:
    """What the space between two tokens was written as."""
    return before.place.text.edges_in(before.stop, after.start)


def _follows_display(before: Token, token: Token) -> bool:
    if token.kind not in ("word", "name", "condition", "equation") or not _is_capitalised(token):
        return False
    return bool(_edges_between(before, token) & {"display", "end"})


def _is_capitalised(token: Token) -> bool:
    return token.written[:2].istitle() and token.written[:2].isalpha()


def _runs_on(sentence: Line, breaks: list[Token], line: list[Token]) -> bool:
    """Whether a line goes on with the sentence above it."""
    written = [token for token in line if token.kind != "cell"] or line
    before = sentence[-1]
    after = written[0]
    edges = before.place.text.edges
    has_blank_line = any(each.written == BLOCK and each.start not in edges for each in breaks)
    if has_blank_line or before.kind in ("stop", "comment") or after.start < before.stop:
        return False
    if "heading" in (sentence[0].kind, after.kind):
        return False
    is_item = "item" in _edges_between(before, after) and after.kind != "condition"
    if is_item and any(token.kind == "equation" for token in sentence):
        return False
    is_small = after.written[:1].islower() and after.written[:2].isalpha()
    is_capitalised = _is_capitalised(after)
    if after.kind == "condition" and not is_capitalised:
        return before.kind == "word" or not any(map(_begins_formula, written))
    if "row" in _edges_between(before, after):
        return False
    name = name_of(after)
    is_label = name is not None and name.is_pointed and not name.is_formula
    if is_capitalised or (is_label and before.kind != "condition"):
        return False
    if is_small and after.kind != "term":
        return _may_be_wrapped(sentence, after)
    name = name_of(before)
    if name and (name.follows_entries or name.is_formula):
        return name.is_formula and name.is_pointed
    return before.kind not in _ENTRY_ENDS and not _is_complete(sentence)


def _begins_formula(token: Token) -> bool:
    name = name_of(token)
    return name is not None and name.kind != "opener"


def _may_be_wrapped(sentence: Line, after: Token) -> bool:
    """A line of plain text such as "(A,B): A2 + B1" is complete, whatever the next begins with."""
    before = sentence[-1]
    if before.kind not in _ENTRY_ENDS or _edges_between(before, after):
        return True
    names = names_in(sentence)
    return bool(names) and not names[-1].is_pointed


def _is_complete(sentence: Line) -> bool:
    """Whether a sentence ends with a formula's conditions or with an equation."""
    last = next((token for token in reversed(sentence) if token.kind != "comma"), sentence[-1])
    if last.kind == "equation":
        return sentence[-1].kind != "comma"
    has_formula = any(token.kind in ("term", "equation") for token in sentence)
    return sentence[-1].kind == "condition" and has_formula
