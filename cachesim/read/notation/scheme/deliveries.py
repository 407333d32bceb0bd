"""Which deliveries a text has: one for all demands, or any number with a demand each."""

from dataclasses import replace

from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.scheme.outline import Outline, Sent
from cachesim.read.notation.scheme.remarks import NO_DEMAND


def choose_deliveries(outline: Outline) -> None:
    """Keep the deliveries that are meant, and note what is wrong with any."""
    found = [sent for sent in outline.deliveries if sent.is_certain or sent.messages]
    if not found:
        found = [sent for sent in outline.deliveries if sent.said_empty and not sent.demand][:1]
    outline.deliveries = []
    for sent in found:
        with outline.problems.gathering():
            outline.deliveries.append(_checked(sent, is_alone=len(found) == 1, outline=outline))


def _checked(sent: Sent, is_alone: bool, outline: Outline) -> Sent:
    place = sent.section.place
    if not (sent.messages or sent.said_empty):
        raise UnreadableError(place, "nothing follows this demand. Write its messages, or ∅.")
    are_wanted = [message.entry.is_wanted for message in sent.messages]
    is_construction = outline.passages[0].has_parameters
    is_meant_for_all = sent.is_certain or is_construction or any(are_wanted)
    if sent.messages and sent.demand is None and not is_meant_for_all:
        raise UnreadableError(place, NO_DEMAND)
    if is_alone and sent.messages and all(are_wanted):
        _skip_demand(sent, outline)
        return replace(sent, demand=None)
    if sent.demand is None and not is_alone:
        raise UnreadableError(
            place,
            "this delivery serves every demand, but there is another. Keep one, or give each its "
            "demand.",
        )
    return sent


def _skip_demand(sent: Sent, outline: Outline) -> None:
    """Messages in terms of d_k serve every demand, even where the text names one."""
    name = sent.section.token
    if not (sent.demand and name):
        return
    if outline.passages[0].is_construction and outline.passages[0].has_parameters:
        sentence = "these formulas serve every demand. To narrow them, write if d_1 = 1."
        outline.problems.remark(name.place, sentence)
    else:
        outline.problems.skip(name.place, name.stop)
