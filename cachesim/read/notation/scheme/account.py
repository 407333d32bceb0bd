"""What a report says of how a sheet or a table was read."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from cachesim.model.names import demand_name
from cachesim.model.network import sender_name
from cachesim.model.numbers import counted
from cachesim.model.origin import Claim
from cachesim.read.notation.problems import places
from cachesim.read.notation.reading import some
from cachesim.read.notation.scheme.assemble import Assembly
from cachesim.read.notation.scheme.formulas import Formulas

_QUOTED = 30


def details(formulas: Formulas, built: Assembly, claims: Sequence[Claim]) -> Iterator[str]:
    """Sentences on the deliveries, on what was skipped, and on unusual signs."""
    yield _deliveries(built)
    senders = {message.sender for messages in built.sent.values() for message in messages}
    if any(senders):
        yield f"Sent by {some([sender_name(each) for each in sorted(senders, key=abs)])}."
    for claim in claims:
        if not claim.applies:
            yield f"The claim at {claim.where} does not apply at this point: {claim.text}."
    yield from unread(formulas)
    if "⊗" in formulas.outline.signs:
        yield "⊗ was read as XOR."
    if not built.plan.field.is_binary:
        yield f"Sums are taken in {built.plan.field}."
    elif "-" in formulas.outline.signs:
        yield "A minus was read as XOR, which it is over GF(2)."


def unread(formulas: Formulas) -> Iterator[str]:
    """Where text was skipped or set aside, and then that text, line by line."""
    problems = formulas.outline.problems
    if skipped := problems.skipped:
        yield f"Skipped as prose: {places(skipped)}."
        lines = groupby(skipped, lambda each: each.source.where(each.position))
        for count, (where, pieces) in enumerate(lines):
            if count == _QUOTED:
                yield "The rest is not quoted. With --strict, all of it is an error."
                break
            yield f"Skipped at {where}: {' '.join(each.sentence for each in pieces)}"
    if problems.remarks:
        yield f"Set aside as remarks: {places(problems.remarks)}."


def _deliveries(built: Assembly) -> str:
    if not built.has_delivery:
        return "It has no delivery."
    if built.is_function:
        demands = counted(len(built.sent), "demand")
        return f"The delivery depends on the demand, and was worked out for {demands}."
    if None in built.sent:
        return f"One delivery for every demand, with {counted(len(built.sent[None]), 'message')}."
    listed = [
        f"{demand_name(demand or (), built.files)} with {counted(len(messages), 'message')}"
        for demand, messages in built.sent.items()
    ]
    return f"Deliveries for {counted(len(listed), 'demand')}: {some(listed)}."


def advice(formulas: Formulas, built: Assembly) -> Iterator[str]:
    """What may explain a failure."""
    if built.plan.field.is_binary and "-" in formulas.outline.signs:
        yield "Over GF(2) a minus is the same as a plus. If the signs matter, try --field 3."
    if skipped := [*formulas.outline.problems.skipped, *formulas.outline.problems.remarks]:
        yield (
            f"The words at {places(skipped)} were not read. If they say who reads which cache, or "
            "anything else of the scheme, write it as docs/notation.md shows."
        )
