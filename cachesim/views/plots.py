"""Figures for papers. Every curve has its own dashes and marker, so colour is never needed."""

from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from cachesim import schemes
from cachesim.model.errors import InputError, missing_extra
from cachesim.study.gap import Gap
from cachesim.study.sweep import Sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The dates are left out so that the same figure gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
# Okabe and Ito's colours, a marker, dashes and a width. Where curves coincide, the wider one lies
# below and the markers fall in different places.
_LOOKS: dict[str, tuple[str, str, tuple[float, ...], float]] = {
    "uncoded": ("#777777", "v", (1, 1.5), 1.3),
    "equal": ("#009E73", "D", (6, 2, 1, 2), 1.3),
    "two-stage": ("#0072B2", "o", (), 1.5),
    "layered": ("#D55E00", "s", (4, 2), 1.6),
    "optimized": ("#F0C050", "^", (), 4.5),
    "two-user": ("#56B4E9", "p", (8, 2), 2.2),
    "decentralized": ("#CC79A7", "h", (3, 1.5, 1, 1.5, 1, 1.5), 1.3),
    "cut-set": ("#000000", "", (7, 4), 0.8),
    "uncoded-placement": ("#000000", "", (1, 2.5), 1.2),
}
_OTHER_LOOK = ("#555555", "*", (2, 2), 1.3)
_MARKERS_PER_CURVE = 5
_PANELS_PER_ROW = 4


def plot_format(path: Path) -> str:
    """The format that a file name asks for. Call this first: it also checks for matplotlib."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"cannot tell the format of {path}. End it in .png, .svg or .pdf.")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise missing_extra("--plot", "matplotlib", "plot") from None
    return kind


def save(figure: "Figure", file: BinaryIO, kind: str) -> None:
    import matplotlib

    with matplotlib.rc_context({"svg.hashsalt": "cachesim", "pdf.fonttype": 42}):
        figure.savefig(file, format=kind, dpi=170, metadata=_METADATA[kind])


def sweep_figure(result: Sweep) -> "Figure":
    """Rate against memory: a curve for each prediction, and a dot for each measurement."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4.4), layout="constrained")
    axes, curves = figure.subplots(), result.curves
    memories = [float(m) for m in result.points]
    for place, (name, curve) in enumerate(curves.items()):
        colour, marker, dashes, width = _LOOKS.get(name, _OTHER_LOOK)
        rates = [float(curve.get(m, np.nan)) for m in result.points]
        marked = np.arange((place + 0.5) / len(curves), _MARKERS_PER_CURVE)
        marked *= memories[-1] / _MARKERS_PER_CURVE
        along = np.union1d(memories, marked)
        axes.plot(
            along,
            np.interp(along, memories, rates),
            label=f"{name} bound" if name in schemes.BOUNDS else name,
            color=colour,
            linestyle=(0, dashes) if dashes else "-",
            linewidth=width,
            marker=marker,
            markevery=np.isin(along, marked),
            markersize=6,
            markerfacecolor="white",
            markeredgecolor=colour if width < 3 else "#9A7000",
            zorder=3 - width / 10,
        )
    measured = [
        (float(m), float(report.worst_rate))
        for m, point in result.points.items()
        for report in point.reports.values()
    ]
    if measured:
        x, y = zip(*measured, strict=True)
        axes.scatter(x, y, s=6, color="black", linewidths=0, zorder=4, label="measured on bytes")
    axes.set_title(f"N = {result.files} files, caches {result.caches}", parse_math=False)
    axes.set(xlabel="Memory m (files)", ylabel="Worst-case rate (files)", xlim=(0, memories[-1]))
    axes.set_ylim(bottom=0)
    axes.grid(color="#E6E6E6", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, handlelength=3.6, fontsize="small")
    return figure


def gap_figure(result: Gap) -> "Figure":
    """A heat map of the ratio over both cache sizes, for each number of large users."""
    from matplotlib.figure import Figure

    ratios, worst, step = result.ratios, result.worst, float(result.step)
    sizes = result.files // result.step + 1
    maps = np.full((result.users - 1, sizes, sizes), np.nan)
    for point, ratio in ratios.items():
        place = point.large_cache // result.step, point.cache // result.step
        maps[point.large_users - 1][place] = float(ratio)
    columns = min(len(maps), max(_PANELS_PER_ROW, int(len(maps) ** 0.5)))
    rows = -(-len(maps) // columns)
    figure = Figure(figsize=(max(6, 2.7 * columns + 1.2), 2.7 * rows + 0.5), layout="constrained")
    ends, low, high = (-step / 2, (sizes - 0.5) * step), np.nanmin(maps), np.nanmax(maps)
    for large_users, values in enumerate(maps, 1):
        axes = figure.add_subplot(rows, columns, large_users)
        image = axes.imshow(values, "YlGnBu", origin="lower", extent=(*ends, *ends))
        image.set_clim(low, max(high, low + 1e-3))
        axes.set(title=f"L = {large_users}", facecolor="#E4E4E4", xlabel="Small cache $M$")
        axes.set_ylabel(r"Large cache $\hat{M}$" if (large_users - 1) % columns == 0 else "")
        if large_users == worst.large_users:
            spot = float(worst.cache), float(worst.large_cache)
            arrow = {"arrowstyle": "->", "color": "#D00000"}
            label = f"worst: {float(ratios[worst]):.4g}"
            axes.annotate(label, spot, (0.5, 0.12), textcoords="axes fraction", arrowprops=arrow)
    figure.colorbar(image, ax=figure.axes, label="Ratio of the rates", shrink=0.85)
    figure.suptitle(f"{result.of} over {result.to}: N = {result.files}, K = {result.users}")
    return figure
