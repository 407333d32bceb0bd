"""Small inputs, each with all that the reader says of it. Together they need each of its rules.

A record has a `text`, its `settings` and its `outcome`. `kind` is there unless it is a sheet.
After a change that is meant, `python -m tests.read.outcomes` records them anew, for git to show.
"""

import json
from dataclasses import astuple

from cachesim.model.errors import InputError
from cachesim.read.notation.array import parse_array
from cachesim.read.notation.points import has_range, read_points
from cachesim.read.notation.sheet import parse_sheet, sheet_as_latex
from cachesim.read.notation.text.survey import survey
from cachesim.read.scenario.table import read_table
from tests.read.corpus import digest, settings_of
from tests.support import ROOT

PATH = ROOT / "tests/data/outcomes.jsonl"


def records():
    return [json.loads(line) for line in PATH.read_text("utf-8").splitlines()]


def write(found):
    lines = (json.dumps(each | {"outcome": outcome(each)}, ensure_ascii=False) for each in found)
    PATH.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def outcome(record):
    try:
        return _outcome(record.get("kind"), record["text"], record)
    except InputError as error:
        return ["refused", *str(error).split("\n")]


def _outcome(kind, text, record):
    settings = settings_of(record)
    match kind:
        case "points":
            points = [" ".join(map(str, point.values())) for point in read_points(text)]
            return [*points, str(has_range(text))]
        case "survey":
            return [str(astuple(survey(text))[:-1])]
        case "formulas":
            return sheet_as_latex(text, settings).split("\n")
        case "array":
            reading = parse_array(text, record.get("star"), fit_delivery=settings.fit_delivery)
        case "table":
            reading = read_table(text, settings)
        case _:
            reading = parse_sheet(text, settings)
    plan = reading.blueprint.build()
    origin = reading.blueprint.origin
    sent = [plan.template] if plan.template is not None else plan.delivery.lines.values()
    return [
        digest(reading),
        *reading.formulas,
        reading.subfiles,
        *reading.details,
        *plan.notes,
        *origin.advice,
        *(" ".join(sums.names[:3]) for sums in list(sent)[:1] if sums.names),
        *(line for claim in origin.claims for line in _said_of(claim, origin.worst_rate or 1)),
        f"{reading.blueprint.facts} {plan.letter or ''} {origin.as_read}".strip(),
    ]


def _said_of(claim, rate):
    """With the worst rate known exactly, and with it known only from below."""
    objections = [claim.on_rate(rate, is_exact) for is_exact in (True, False) if claim.on_rate]
    yield f"{claim.text} is about {', '.join(claim.quantities)}."
    yield from filter(None, [claim.objection, *objections])


if __name__ == "__main__":
    write(records())
