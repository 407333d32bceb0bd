"""Small sheets and constructions, each with what the release 62c0bfb made of it.

A record has a `text`, its `settings`, and `then`: a digest of the plan, or "refused". Where the
outcome was meant to change, it also has `now`, and `why`.
"""

import hashlib
import json
from fractions import Fraction

from cachesim.model.errors import InputError
from cachesim.model.field import read_field
from cachesim.read.notation.settings import Settings
from cachesim.read.notation.sheet import parse_sheet
from tests.support import ROOT

LINES = (ROOT / "tests/data/release-62c0bfb/corpus.jsonl").read_text("utf-8").splitlines()
CORPUS = [json.loads(line) for line in LINES]


def settings_of(record, **more):
    settings = record["settings"] | more
    if "field" in settings:
        settings["field"] = read_field(settings["field"])
    if "parameters" in settings:
        point = settings["parameters"]
        settings["parameters"] = {name: Fraction(value) for name, value in point.items()}
    return Settings(**settings)


def reading_of(text, settings):
    """None if the text is refused."""
    try:
        return parse_sheet(text, settings)
    except InputError:
        return None


def digest(reading):
    """It stands for all that is stored and sent, and for the labels, but not for any names."""
    if reading is None:
        return "refused"
    plan = reading.blueprint.build()

    def listed(sums):
        return [(int(sums.senders[at]), sorted(sums.terms(at))) for at in range(len(sums))]

    deliveries = {"all": plan.template} if plan.template is not None else plan.delivery.lines
    if not deliveries:
        demands = [(0,) * plan.users, tuple(user % 2 for user in range(plan.users))]
        deliveries = {demand: plan.delivery.messages(demand) for demand in demands}
    parts = [
        reading.files,
        plan.labels,
        [
            each.tolist()
            for each in (plan.cuts.edges, plan.cuts.start, plan.cuts.stop, plan.holders)
        ],
        [(cache, listed(sums)) for cache, sums in sorted(plan.coded.items())],
        [(demand, listed(sums)) for demand, sums in deliveries.items()],
        [plan.network.reads, plan.network.mirrors, plan.network.server, plan.field.size],
    ]
    return hashlib.sha256(json.dumps(parts, default=int).encode()).hexdigest()[:12]


def verdicts(reading):
    """Whether each claim applies, and whether it is false."""
    origin = reading.blueprint.origin
    rate = origin.worst_rate or 1
    return [
        (claim.applies, bool(claim.objection or (claim.on_rate and claim.on_rate(rate, True))))
        for claim in origin.claims
    ]
