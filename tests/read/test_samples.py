"""Small theorems of which something was once dropped, and those whose formulas use the demand."""

import re
import shlex
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cachesim
from cachesim import System
from tests.support import ROOT, SCENARIOS

DATA = ROOT / "tests/data"
LEADERS = SCENARIOS / "constructions/leaders.tex"
SMALL_CACHES = SCENARIOS / "constructions/small-caches.tex"
GRID = "--for K=3..4,t=1..2"
SAMPLES = [
    ("dropped/for-all.tex", GRID, 1, "fails at 2 of 4 points. The first is K = 3, t = 2"),
    ("dropped/claim-as-condition.tex", GRID, 1, "M = 1. Line 3 claims that R = 0"),
    ("dropped/two-cases.tex", GRID, 1, "claims that R = 2/3, but the scheme has R = 1"),
    ("dropped/two-cases-right.tex", GRID, 0, "for t = 2: applied at 2 of 4 points"),
    ("dropped/cut-short.tex", GRID, 1, "claims that F = 9"),
    ("dropped/cut-short-right.tex", GRID, 0, "all claims hold (M)"),
    ("dropped/falling-dots.tex", GRID, 2, "these dots run downwards"),
    ("dropped/two-sided-claim.tex", GRID, 1, "claims that R ≤ 1/100"),
    ("dropped/idle-claim.tex", GRID, 0, "R = 0, for K < N: applied at 0 of 4 points. PASS"),
    ("dropped/rate-with-argument.tex", GRID, 0, "R(0) = (K - t)/(t + 1), for M = 0: applied at 0"),
    ("dropped/exception.tex", GRID, 1, "FAIL: decode"),
    ("dropped/given-rate.tex", "--for K=3,t=1,R=2/3", 2, "R is measured, and cannot be given"),
    ("dropped/idle-condition.tex", "--for K=3,t=1", 2, "a variable that the formula does not have"),
    ("dropped/condition-on-demand.tex", "--for K=3,t=1", 1, "9 of all 27 cannot be decoded"),
    ("dropped/each-user-sends.tex", "--for K=3..4,t=1", 1, "User 1 cannot send"),
    ("dropped/size-in-words.tex", "--for K=3..4", 1, "3 1/2 3/8 8 FAIL"),
    ("dropped/modulo-in-words.tex", "--for q=2,m=1", 2, r"'modulo q' is not read. Write \bmod"),
    ("dropped/next-user.tex", "--for K=3", 2, r"If 1 + (k \bmod K) is meant"),
    (
        "dropped/cache-range.tex",
        "--for C=4,r=2,t=1",
        0,
        "equals that of the built-in scheme shared",
    ),
    ("dropped/primed-variable.tex", "--for K=4..5,t=2", 0, "2/3 6 proved"),
    ("dropped/defined-as.tex", "--for K=2..4", 0, "3/2 4 proved"),
    ("dropped/line-break.tex", GRID, 0, "all claims hold (R)"),
    ("dropped/set-first.tex", GRID, 1, "FAIL: decode"),
    ("dropped/letter-a.tex", "--for q=2..3,m=2", 0, "2 9 proved"),
    ("dropped/sum-in-case.tex", "--for q=2,m=2", 0, "measured 1 1.0000"),
    ("dropped/set-after-reads.tex", "--for N=4", 0, "measured 1 1.0000"),
    ("dropped/spaced-subscript.tex", "--for K=4..5,t=2", 0, "checked: what is said of R_D"),
    ("dropped/alpha.tex", "--for K=2..3 --field 8", 0, "α^{j·n}"),
    ("dropped/keys.tex", "--for K=3", 2, "keys are not modelled"),
    ("dropped/large-sets.tex", "--for K=3,t=1", 2, "the limit is 2,000,000"),
    ("dropped/long-sum.tex", "--for K=3,t=1", 2, "the limit is 4,000,000"),
    ("dropped/released-is.txt", "", 0, "measured 1/2"),
    ("dropped/released-to-the-users.txt", "", 0, "measured 1/2"),
    ("dropped/released-is-transmitted.txt", "", 0, "measured 1 1.0000"),
    ("theorems/distinct-only.tex", "--for K=3", 1, "18 of all 27 cannot be decoded"),
    ("theorems/distinct-only.tex", "--for K=2..4 --demands distinct", 0, "distinct files only"),
    ("theorems/distinct-only.tex", "--for K=3,N=2 --demands distinct", 2, "distinct"),
    ("theorems/skips-equal.tex", "--for K=3", 1, "21 of all 27 cannot be decoded"),
    ("theorems/blocks.tex", "--for N=4", 0, "K = 4, caches 2, 2, 2, 2"),
    (
        "theorems/two-links.tex",
        "--for K=2..3",
        1,
        "The first is K = 2. Line 5 claims that R_2 = 99",
    ),
    ("theorems/other-file-letter.tex", "--for K=4..5,t=2", 0, "2/3 6 proved"),
    ("theorems/other-message-letter.tex", "--for K=4..5,t=2", 0, "2/3 6 proved"),
    ("theorems/size-hyphen-subset.tex", "--for K=4..5,t=2", 0, "2/3 6 proved"),
    ("theorems/size-only.tex", "--for K=4..5,t=2", 0, "2/3 6 proved"),
    ("theorems/binomial-as-array.tex", "--for K=4..5,t=2", 0, "all claims hold (F)"),
    ("theorems/marks-only.csv", "", 2, "add --fit-delivery"),
    ("theorems/marks-only.csv", "--fit-delivery", 0, "measured 2/3"),
]
TRIALS = re.findall(
    r"^=== (.+?) \| exit (\d) \| (.*?) \| (.*)\n((?s:.*?))(?=^=== |\Z)",
    (DATA / "trials.txt").read_text("utf-8"),
    re.M,
)


def said(result):
    return " ".join(f"{result.out} {result.err}".split())


@pytest.mark.parametrize(("name", "flags", "status", "words"), SAMPLES)
def test_a_sample_has_its_right_result(cli, name, flags, status, words):
    result = cli(f"run --jobs 1 {flags}", DATA / name)
    assert result.status == status and words in said(result), result


@pytest.mark.parametrize(
    ("name", "status", "flags", "words", "text"), TRIALS, ids=[each[0] for each in TRIALS]
)
def test_a_trial_has_its_right_result(cli, name, status, flags, words, text):
    Path("mine.tex").write_text(text, encoding="utf-8")
    result = cli("run mine.tex --jobs 1", *shlex.split(flags))
    assert result.status == int(status) and words in said(result), result
    if "--for" not in flags or result.status == 2:
        return

    shown = cli("show mine.tex --format formulas")
    Path("shown.tex").write_text(shown.out, encoding="utf-8")
    again = cli("run shown.tex --jobs 1 --strict", *shlex.split(flags))
    assert again.status == result.status, (shown, again)


@pytest.mark.parametrize(("level", "status"), [(1, 0), (4, 1)])
def test_a_supposed_value_of_a_parameter_is_a_condition(cli, level, status):
    Path("mine.txt").write_text(
        "Z_k = {W_{n,T} : T ⊆ [K], |T| = t, k ∈ T}.\n"
        "X_S = ⊕_{k ∈ S} W_{d_k, S ∖ {k}}, S ⊆ [K], |S| = t+1.\n"
        "Suppose t = K, then R = 7.",
        encoding="utf-8",
    )
    assert cli("run mine.txt --strict --for", f"K=4, t={level}").status == status


def rates_of_all_demands(system, scheme):
    demands = product(range(1, system.files + 1), repeat=system.users)
    return [cachesim.simulate(system, scheme, demands=[each]).worst_rate for each in demands]


@settings(max_examples=8)
@given(st.integers(1, 3), st.integers(2, 3), st.integers(0, 3))
def test_the_leaders_send_what_yma_sends(files, users, level):
    level = min(level, users)
    system, plan = cachesim.load(LEADERS, parameters={"N": files, "K": users, "t": level})
    assert system == System(files, [Fraction(files * level, users)] * users)
    assert rates_of_all_demands(system, plan) == rates_of_all_demands(system, "yma")


@settings(max_examples=6)
@given(st.integers(2, 3), st.integers(0, 1))
def test_the_small_caches_have_the_rate_of_cfl(files, more_users):
    users = files + more_users
    system, plan = cachesim.load(SMALL_CACHES, parameters={"N": files, "K": users})
    assert system == System(files, [Fraction(1, users)] * users)
    report = cachesim.simulate(system, plan, demands="all")
    assert report.ok and report.worst_rate == cachesim.rate(system, "cfl")


def with_a_slip(old, new):
    text = LEADERS.read_text("utf-8")
    assert old in text
    Path("slip.tex").write_text(text.replace(old, new), encoding="utf-8")


def test_a_slip_that_shows_for_some_orders_of_files_is_found(cli):
    with_a_slip(r"S \cap U \neq \emptyset", r"S \cap U \neq \emptyset,\ d_1 \le d_2")
    result = cli("run slip.tex --for N=2,K=3,t=1")
    assert result.status == 1 and "for demand (2,1,1)" in result.text

    by_types = cli("run slip.tex --for N=2,K=3,t=1 --by-symmetry")
    assert by_types.status == 0 and "for one demand of each type alone" in by_types.text


def test_a_false_rate_of_a_demand_names_the_demand(cli):
    with_a_slip("K - |U|", "K - N")
    assert "R(d) = 1 for demand (1,1,1), but" in cli("run slip.tex --for N=2,K=3,t=1").text


def test_too_many_demands_are_refused_with_what_symmetry_leaves_out(cli):
    result = cli("run --for N=9,K=9,t=1", LEADERS)
    result.assert_refused("387,420,489 demands", "--by-symmetry", "leaves unchecked")


def test_workers_take_the_formulas(cli):
    line = "run --for N=3,K=4,t=1 --demands all --json --jobs"
    assert cli(f"{line} 2", LEADERS).json == cli(f"{line} 1", LEADERS).json


def test_a_scheme_for_distinct_demands_alone_is_not_ranked(cli):
    text = (DATA / "theorems/distinct-only.tex").read_text("utf-8")
    Path("mine.tex").write_text(f'% cachesim: demands = "distinct"\n{text}', encoding="utf-8")
    assert cli("run mine.tex --for K=3").status == 0
    found = cli("optimum -N 3 --caches 3x1/3 --with mine.tex --for K=3 --json").json
    assert found["scheme"] != "mine" and "mine" in {**found["unranked"], **found["failures"]}


@pytest.mark.parametrize(
    ("text", "users"),
    [
        ("*\t\t\n\t*\t\n\t\t*\n", 3),
        ("| | U1 | U2 |\n|---|---|---|\n| W1 | x | |\n| W2 | | x |\n", 2),
        (r"\begin{tabular}{c|cc} & 1 & 2 \\ a & \checkmark & \\ b & & \checkmark \end{tabular}", 2),
    ],
)
def test_marks_and_blanks_are_a_placement(cli, text, users):
    Path("marks.txt").write_text(text, encoding="utf-8")
    cli("run marks.txt").assert_refused("--fit-delivery")
    report = cli("run marks.txt --fit-delivery --json").json
    assert report["caches"] == ["1"] * users and report["plan_rate"] == str(Fraction(users - 1, 2))


def test_a_row_or_a_column_without_a_mark_needs_its_name(cli):
    for text, cause in [("*,\n,*\n,\n", "label the rows"), ("*,,\n,*,\n", "add a header")]:
        Path("marks.csv").write_text(text)
        cli("run marks.csv --fit-delivery").assert_refused(cause)
    Path("marks.csv").write_text("row,u1,u2,u3\nW1,*,,\nW2,,*,\nW3,,,\n")
    result = cli("run marks.csv --fit-delivery")
    assert "No user stores the subfiles at line 4" in result.text and "K = 3" in result.text


def test_the_shown_parameters_leave_out_what_is_measured(cli):
    assert "% Parameters: N, K, t.\n" in cli("show --format formulas", LEADERS).out


def test_the_demo_gives_the_reasons_of_a_construction_in_its_own_letters(cli):
    result = cli("demo --for K=3,t=2 --scheme", DATA / "dropped/for-all.tex")
    assert result.status == 1 and re.search(r"cannot recover [A-C]\{", result.text)
