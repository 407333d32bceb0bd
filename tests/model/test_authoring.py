import re
from fractions import Fraction

import pytest

import cachesim
from cachesim import InputError, System, build_plan, every, part, share, simulate, wanted
from tests.support import ROOT


def pair():
    return build_plan(
        subfiles=2, stores=[[every(1)], [every(2)]], sends=[wanted(1, 2) ^ wanted(2, 1)]
    )


def coded():
    return build_plan(
        subfiles=2,
        stores=[[part(1, 1) ^ part(2, 1)], [part("A", 2) ^ part("B", 2)]],
        sends=lambda demand: [part(demand[0], 2), part(demand[1], 1)],
    )


def test_the_public_api_is_what_the_docs_show():
    page = (ROOT / "docs/python.md").read_text()
    assert all(f"`{name}" in page for name in cachesim.__all__)
    documented = re.findall(r"^\| `(\w+)\(", page, re.M)
    assert set(documented) - {"assert_ok", "to_json"} <= set(cachesim.__all__)


def test_a_template_shares_memory_with_a_function():
    report = simulate(System(2, "2x2/3"), share([("1/3", pair()), (Fraction(2, 3), coded())]))
    assert report.ok and report.proved and report.stored == report.capacity
    assert report.worst_rate == Fraction(1, 3) / 2 + Fraction(2, 3)


def test_unequal_subfiles_are_padded():
    plan = build_plan(
        subfiles={"x": "1/4", "y": 0.75},
        stores=[[every("x")], [every("y")]],
        sends=[wanted(1, "y") ^ wanted(2, "x")],
    )
    report = simulate(System(4, [1, 3]), plan)
    assert report.ok and report.worst_rate == Fraction(3, 4)


def test_a_template_may_name_files():
    plan = build_plan(subfiles=1, stores=[[part(1, 1)]], sends=[wanted(1, 1) ^ part(1, 1)])
    assert simulate(System(3, [1]), plan).proved


def test_the_assertion_is_the_counterexample():
    plan = build_plan(
        subfiles=["left", "right"],
        stores=[[every("left")], [every("right")]],
        sends=[wanted(1, "right") ^ wanted(2, "right"), wanted(2, "left")],
    )
    report = simulate(System(2, [1, 1]), plan)
    with pytest.raises(AssertionError, match=r"User 1 cannot recover A_right for demand \(A,A\)"):
        report.assert_ok()
    assert "also holds B_right, which user 1 does not store" in report.failures[2].message
    assert report.failures[0].message in repr(report) and not report


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"subfiles": [1, 1]}, "twice"),
        ({"subfiles": {1: "1/2", 2: "1/3"}}, "add up to 5/6"),
        ({"subfiles": [[1], [2]]}, "hashable"),
        ({"stores": []}, "each user"),
        ({"stores": [[every(3)]]}, "no subfile 3"),
        ({"stores": [[1]]}, "made by wanted, part or every"),
        ({"stores": [[wanted(1, 1)]]}, "before the demand"),
        ({"stores": [[every(1) ^ every(2)]]}, "on its own"),
        ({"sends": [wanted(2, 1)]}, "no user 2"),
        ({"sends": [part(3, 1)]}, "only 2 files"),
        ({"sends": lambda demand: [part(3, 1)]}, "only 2 files"),
        ({"sends": lambda demand: None}, "must be a list"),
        ({"stores": [[], []]}, "plan is for 2 users"),
    ],
)
def test_bad_plans_name_the_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        simulate(
            System(2, [1]), build_plan(**{"subfiles": 2, "stores": [[]], "sends": [], **change})
        )


@pytest.mark.parametrize("weights", [(1, 1), (2, -1)])
def test_bad_weights(weights):
    with pytest.raises(InputError, match="weight"):
        share([(weight, pair()) for weight in weights])
