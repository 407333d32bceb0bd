"""The reader against its corpus: the same plans, no slip unnoticed, formulas that read back."""

import random
import re

import pytest

from cachesim.read.notation import problems
from cachesim.read.notation.sheet import sheet_as_latex
from tests.read.corpus import CORPUS, digest, reading_of, settings_of, verdicts

CONSTRUCTIONS = [
    record
    for record in CORPUS
    if "parameters" in record["settings"] and record.get("now", record["then"]) != "refused"
]
PARTS = 4
SLIPS = [
    # Not the digits of overlays, labels, macros and lengths, nor those of (d_1, d_2, ...).
    (
        r"(?<![\d.<:])(?<!d_)(?<!\}\[)\d(?![\d.]|pt|mm|em|ex)",
        lambda found: str((int(found[0]) + 1) % 10),
    ),
    (r"(?<![A-Za-z\\])[ijkt](?![A-Za-z])", lambda found: "jkti"["ijkt".index(found[0])]),
    (r"\\in(?![a-z])", r"\\notin"),
    (r"\\neq?(?![a-z])", "="),
    (r"\\leq?(?![a-z])", "<"),
    (r"(?<![:!<>])=", r"\\ne "),
    (r"\+", "-"),
    (r"\\in \[[KN]\]", r"\g<0>, 1 > 2"),
    (r"\\in \[[KN]\]", r"\g<0>, z > K"),
    (r"\\in \[[KN]\]", r"\g<0> \\text{ unless even}"),
    (r"(?<=[a-z]{3}) (?=\$)", " half "),
]
"""What to change, and what to put in its place."""


def part(records, number):
    return records[number::PARTS]


@pytest.mark.parametrize("number", range(PARTS))
def test_each_input_has_the_plan_or_the_refusal_that_it_had(number):
    for record in part(CORPUS, number):
        found = digest(reading_of(record["text"], settings_of(record)))
        assert found == record.get("now", record["then"]), record


def test_a_change_has_its_reason():
    changed = [record for record in CORPUS if "now" in record]
    assert changed and all(record["why"] for record in changed)


def told(reading):
    """All that a user is told of how a text was read."""
    return reading and (reading.formulas, reading.details)


@pytest.mark.parametrize("number", range(PARTS))
def test_a_slip_in_a_construction_always_shows(number, monkeypatch):
    monkeypatch.setattr(problems, "_QUOTED", 1000)  # A long quotation would lose its middle.
    choose = random.Random(number)
    for record in part(CONSTRUCTIONS, number):
        if record["settings"].get("skip_remarks"):
            continue
        text = re.sub(r"(?<!\\)%.*", "", record["text"])
        settings = settings_of(record)
        before = told(reading_of(text, settings))
        places = [(found, new) for old, new in SLIPS for found in re.finditer(old, text)]
        for found, new in choose.sample(places, min(6, len(places))):
            slip = new(found) if callable(new) else found.expand(new)
            changed = text[: found.start()] + slip + text[found.end() :]
            assert told(reading_of(changed, settings)) != before, (changed, slip, found.start())


@pytest.mark.parametrize("number", range(PARTS))
def test_the_formulas_as_understood_are_read_as_the_same_scheme(number):
    for record in part(CONSTRUCTIONS, number):
        before = reading_of(record["text"], settings_of(record))
        latex = sheet_as_latex(record["text"], settings_of(record))
        again = reading_of(latex, settings_of(record, strict=True, skip_remarks=False))
        assert digest(again) == digest(before), (record["text"], latex)
        assert verdicts(again) == verdicts(before), (record["text"], latex)
