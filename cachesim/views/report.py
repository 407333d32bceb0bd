"""The report of `cachesim run`, on one screen."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from cachesim.model.limits import approximate
from cachesim.model.numbers import bytes_text, counted
from cachesim.verify.report import Report
from cachesim.views.terminal import decimal, fraction, safe, style, table, verdict, wrap

_CACHE_ROWS = 6
_FAILURES = 4


def report_lines(
    report: Report, title: str | None, baselines: Mapping[str, Fraction], repeat: str
) -> Iterator[str]:
    """`baselines` are the rates of other schemes; `repeat` is the command for the first failure."""
    if title:
        yield style(safe(title), bold=True)
    facts = ", ".join(v if name == "case" else f"{name} = {v}" for name, v in report.facts.items())
    yield from _field("System", str(report.system))
    yield from _field("Scheme", f"{report.scheme}: {facts}" if facts else report.scheme)
    yield from _field("Files", _files(report))
    yield from ["", *_caches(report), "", *_rates(report, baselines), ""]
    yield from _field("Demands", coverage(report))
    for note in report.notes:
        yield from _field("Note", note)
    lead = verdict(report.ok) + " " * 5
    if report.ok:
        load = "as predicted" if report.predicted_rate == report.worst_rate else "as planned"
        yield from wrap(f"Every cache fits, every byte is right, and the load is {load}.", lead)
        return
    simplest = next((failure.demand for failure in report.failures if failure.demand), None)
    shown = [each for each in report.failures if each.demand in (None, simplest)][:_FAILURES]
    for failure in shown:
        yield from wrap(failure.message, lead)
    if len(report.failures) > len(shown):
        yield " " * 9 + "There are more failures; --json and --per-demand list them."
    yield style("Repeat   ", bold=True) + safe(repeat)


def coverage(report: Report) -> str:
    """What is proved and what went through bytes, kept apart."""
    system, total = report.system, report.total_demands
    everything = f"{total:,}" if total < 10**9 else f"{system.files}^{system.users}"
    if report.proved:
        algebra = f"proved for all {everything}"
    elif report.undecodable is None or report.ok:
        algebra = f"not proved for all {everything}"
    else:
        algebra = f"{approximate(report.undecodable)} of all {everything} cannot be decoded"
    simulated = f"{'all ' if report.simulated == total else ''}{report.simulated:,}"
    failed = f", of which {report.failed:,} failed" if report.failed else ""
    return f"{algebra}; {simulated} simulated on bytes{failed}"


def _field(name: str, text: str) -> list[str]:
    return wrap(text, style(f"{name:9}", bold=True))


def _files(report: Report) -> str:
    files = f"{bytes_text(report.file_size)} each, random with seed {report.seed}"
    if report.file_size % report.exact_file_size == 0:
        return f"{files}, cut exactly"
    cost = report.worst_rate - report.plan_rate
    change = (
        f"{'added' if cost > 0 else 'took'} {abs(float(cost)):.3g} {'to' if cost > 0 else 'off'}"
    )
    return (
        f"{files}. The cuts are rounded, as exact ones need a multiple of "
        f"{counted(report.exact_file_size, 'byte')}. Rounding "
        + (f"{change} the rate." if cost else "left the rate as it was.")
    )


def _caches(report: Report) -> list[str]:
    groups: dict[tuple[Fraction, int, int], list[int]] = {}
    for user, key in enumerate(
        zip(report.system.caches, report.stored, report.capacity, strict=True), 1
    ):
        groups.setdefault(key, []).append(user)
    rows = []
    for (cache, stored, capacity), users in sorted(
        groups.items(), key=lambda g: g[0][1] <= g[0][2]
    ):
        spare = capacity - stored
        state = f"{spare:,} free" if spare > 0 else style(f"{-spare:,} over", "red")
        cells = [fraction(cache), f"{stored:,}", f"{capacity:,}", state if spare else "full"]
        rows.append([_ranges(users), *cells])
    lines = table(["Users", "Cache", "Bytes stored", "Capacity", ""], rows[:_CACHE_ROWS], "<>>><")
    if len(rows) > _CACHE_ROWS:
        lines.append(f"and {counted(len(rows) - _CACHE_ROWS, 'more row')}; --json has every user")
    return lines


def _ranges(users: Sequence[int]) -> str:
    """
    >>> _ranges([1, 2, 3, 5])
    '1-3,5'
    """
    runs = [[u for _, u in run] for _, run in groupby(enumerate(users), lambda p: p[1] - p[0])]
    text = ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return text if len(text) <= 20 else f"{len(users)} users from {users[0]}"


def _rates(report: Report, baselines: Mapping[str, Fraction]) -> list[str]:
    varies = report.best_load < report.worst_load
    load = f"{counted(report.worst_load, 'byte')} broadcast"
    rows = [("measured, worst" if varies else "measured", report.worst_rate, load)]
    if varies or report.rate_by_distinct_files:
        rows.append(("measured, mean", report.mean_rate, ""))
    for distinct, rate in report.rate_by_distinct_files.items():
        rows.append((f"  {counted(distinct, 'distinct file')}", rate, ""))
    if report.predicted_rate is not None:
        rows.append(("predicted", report.predicted_rate, ""))
    if report.plan_rate not in (report.predicted_rate, report.worst_rate):
        rows.append(("before rounding", report.plan_rate, ""))
    rows += [(name, rate, "for comparison") for name, rate in baselines.items()]
    cells = [[name, fraction(rate), decimal(rate), remark] for name, rate, remark in rows]
    return table(["Rate", "Exact", "Decimal", ""], cells, "<>><")
