"""Comparisons, sweeps and gaps, as tables and CSV."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from cachesim.model.system import caches_text
from cachesim.study.compare import Comparison
from cachesim.study.gap import Gap
from cachesim.study.sweep import Sweep
from cachesim.views.terminal import decimal, fraction, safe, style, table, verdict, wrap


def comparison_lines(result: Comparison) -> Iterator[str]:
    yield from [*wrap(str(result.system)), ""]
    rows, marks = [], {}
    for name, rate in sorted(result.rates.items(), key=lambda item: item[1]):
        bound, report = result.bound_for(name), result.reports.get(name)
        ratio = "" if bound is None else decimal(rate / bound if bound else Fraction(1))
        mark = "**" if rate == result.bounds.get("cut-set") else "*" * result.is_best_uncoded(name)
        marks[mark] = True
        measured = [""] * 2 if report is None else [fraction(report.worst_rate), verdict(report.ok)]
        simulated = measured if result.simulated else []
        rows.append([name, fraction(rate), decimal(rate), ratio, mark, *simulated])
    header = ["Scheme", "Rate", "Decimal", "Over bound" if result.bounds else "", ""]
    header += ["Measured", ""] if result.simulated else []
    blank = [""] * (len(header) - 3)
    if result.bounds:
        rows += [["", "", "", *blank], [style("Lower bound", bold=True), "", "", *blank]]
        rows += [[name, fraction(b), decimal(b), *blank] for name, b in result.bounds.items()]
    yield from table(header, rows, "<>>><><"[: len(header)])
    notes = list(_caveats([result]))
    if "**" in marks:
        notes.insert(
            0, "** meets the cut-set bound: proved best, with uncoded placement or any other."
        )
    if "*" in marks:
        notes.insert(0, "* meets a bound: proved best with uncoded placement.")
    if notes:
        yield from ["", *notes]


def sweep_lines(result: Sweep) -> Iterator[str]:
    yield from [f"N = {result.files}, caches {safe(result.caches)}", ""]
    curves = result.curves
    rows = [
        [str(m), *(decimal(curve[m]) if m in curve else "" for curve in curves.values())]
        for m in result.points
    ]
    yield from table(["m", *curves], rows, ">" * (len(curves) + 1))
    notes = list(_caveats(result.points.values()))
    reports = [report for point in result.points.values() for report in point.reports.values()]
    if reports:
        demands, passed = sum(each.simulated for each in reports), sum(r.ok for r in reports)
        summary = f"{passed} of {len(reports)} plans passed, with {demands:,} demands on bytes."
        notes += wrap(summary, verdict(result.ok) + "  ")
    if notes:
        yield from ["", *notes]


def sweep_csv(result: Sweep) -> bytes:
    """The column m and one for each scheme and bound, in decimals. No cell holds a user's text."""
    curves = result.curves
    rows = [
        [repr(float(m)), *(repr(float(c[m])) if m in c else "" for c in curves.values())]
        for m in result.points
    ]
    return "".join(",".join(row) + "\n" for row in [["m", *curves], *rows]).encode()


def gap_lines(result: Gap) -> Iterator[str]:
    ratios, worst = result.ratios, result.worst
    system, rates = worst.system(result.files, result.users), result.rates[worst]
    yield from wrap(
        f"{result.of} over {result.to}, for N = {result.files} and K = {result.users}: "
        f"{len(ratios):,} systems with two cache sizes, in steps of {result.step}."
    )
    rows = [("worst ratio", ratios[worst]), (result.of, rates[0]), (result.to, rates[1])]
    rows.append(("least ratio anywhere", min(ratios.values())))
    cells = [[name, fraction(value), decimal(value)] for name, value in rows]
    yield from ["", *wrap(f"The worst is at caches {caches_text(system.caches)}."), ""]
    yield from table(["", "Exact", "Decimal"], cells, "<>>")
    equal = sum(ratio == 1 for ratio in ratios.values())
    yield from ["", f"The two are equal at {equal:,} of the {len(ratios):,} systems."]


def _caveats(points: Iterable[Comparison]) -> Iterator[str]:
    """What was left out, rounded or failed, once for each scheme."""
    said: dict[tuple[str, str], str] = {}
    for point in points:
        for name, why in point.left_out.items():
            said.setdefault((name, "is left out"), why)
        for name, why in point.not_simulated.items():
            said.setdefault((name, "is not simulated"), why)
        for name, report in point.reports.items():
            where = f"at caches {caches_text(point.system.caches)}"
            if not report.ok:
                said.setdefault((name, "fails"), f"{where}: {report.failures[0].message}")
            elif report.worst_rate != report.plan_rate:
                cost = float(report.worst_rate - report.plan_rate)
                why = f"{where}, cuts at whole bytes change its rate by {cost:+.2g}."
                said.setdefault((name, "is rounded"), why)
    for (name, what), why in said.items():
        yield from wrap(f"{name} {what}: {why}", indent=2)
