"""A sweep's figures against its input, with the gaps shaded."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from app.render.paper import lettering
from app.render.plots import plot_figure
from app.render.theme import LIGHT, Theme
from geometry.base.numbers import plain
from geometry.base.units import UnitSystem
from geometry.scene import colours
from synthesis.core.design import Axis, Curve, Plot
from synthesis.core.sweep import Sweep

_HEADING = 42
"""Points above the plots, for the design's name and the key."""


def sweep_plot(sweep: Sweep, name: str | None, marked: float | None) -> Plot:
    """The NaN of a gap breaks the line, and dots show a point that stands alone."""
    across = Axis(sweep.variable.field.label, sweep.variable.quantity)
    if name is None:
        title = "No value has a solution" if sweep.points else ""
        return Plot("Sweep", title, across, Axis(""), (), marked)
    series, up = sweep.series(name), sweep.axes[name]
    if not sweep.changes(name):  # or the axis would magnify rounding errors
        series = np.where(np.isnan(series), np.nan, np.nanmean(series))
    curves = tuple(
        Curve("", sweep.values, series, timed=False, colour=colours.SERIES[0], dots=dots)
        for dots in ((False, True) if len(series) <= 101 or np.isnan(series).any() else (False,))
    )
    return Plot("Sweep", sweep.title(name), across, up, curves, marked)


def sweep_figure(
    sweep: Sweep,
    names: Sequence[str],
    marked: float | None,
    size: tuple[float, float],
    theme: Theme,
    system: UnitSystem,
    columns: int = 1,
) -> Figure:
    """Make and save it within `paper.lettering()`."""
    marked = _in_range(sweep, marked)
    plots = [sweep_plot(sweep, name, marked) for name in names] or [sweep_plot(sweep, None, marked)]
    figure = plot_figure(plots, size, theme, system, columns)
    for axes in figure.axes:
        _span_the_range(axes, sweep, system)
        _shade_gaps(axes, sweep, theme, system)
        if not names:
            axes.set_yticks([])
    return figure


def _in_range(sweep: Sweep, value: float | None) -> float | None:
    low, high = sorted((sweep.range.start, sweep.range.stop))
    slack = 1e-9 * (high - low)
    return value if value is not None and low - slack <= value <= high + slack else None


def _span_the_range(axes: Axes, sweep: Sweep, system: UnitSystem) -> None:
    """Gaps at the ends stay in view, and so does the part that is still to be solved."""
    unit = sweep.variable.quantity.unit(system)
    low, high = sorted(end / unit.size for end in (sweep.range.start, sweep.range.stop))
    if sweep.range.log:
        axes.set_xscale("log")
        ratio = high / low
        subs = (1.0,) if ratio > 1000 else (1.0, 2.0, 5.0)
        axes.xaxis.set_major_locator(LogLocator(subs=subs) if ratio >= 8 else MaxNLocator(6))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xlim(low / ratio**0.03, high * ratio**0.03)
    else:
        if sweep.variable.is_whole:
            axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        axes.set_xlim(low - 0.03 * (high - low), high + 0.03 * (high - low))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: plain(round(value, 14), 9)))
    axes.xaxis.label.set_text(sweep.variable.field.label + (unit.symbol and f" [{unit.symbol}]"))


def _shade_gaps(axes: Axes, sweep: Sweep, theme: Theme, system: UnitSystem) -> None:
    """Each reaches halfway to its neighbours."""
    values = (
        np.array(sweep.range.values(sweep.variable)) / sweep.variable.quantity.unit(system).size
    )
    between = (
        np.sqrt(values[1:] * values[:-1]) if sweep.range.log else (values[1:] + values[:-1]) / 2
    )
    first, last = sorted(axes.get_xlim(), reverse=bool(values[0] > values[-1]))
    edges = np.array([first, *between, last])
    is_gap = np.array([False, *(point.reason is not None for point in sweep.points), False])
    for start, stop in edges[np.flatnonzero(np.diff(is_gap))].reshape(-1, 2):
        axes.axvspan(start, stop, color=theme.error_tint, linewidth=0, zorder=0, gid="gap")


def save_sweep_plots(
    sweep: Sweep, names: Sequence[str], marked: float | None, system: UnitSystem, path: Path
) -> None:
    count = max(len(names), 1)
    columns = min(math.ceil(math.sqrt(count)), 3)
    each = (640, 400) if count == 1 else (380, 250)
    width, height = each[0] * columns, each[1] * math.ceil(count / columns)
    with lettering():
        figure = sweep_figure(sweep, names, marked, (width, height), LIGHT, system, columns)
        whole = height + _HEADING
        figure.set_size_inches(width / 72, whole / 72)
        for axes in figure.axes:
            left, bottom, across, up = axes.get_position().bounds
            axes.set_position((left, bottom * height / whole, across, up * height / whole))
        level = 1 - 20 / whole
        figure.text(12 / width, level, sweep.entry.name, color=LIGHT.ink, fontsize=14)
        keys = {
            "Dashed: this design": _in_range(sweep, marked) is not None,
            "Shaded: no solution": any(point.reason for point in sweep.points),
        }
        key = "     ".join(words for words, needed in keys.items() if needed)
        figure.text(12 / width, level - 15 / whole, key, color=LIGHT.faint, fontsize=10.5)
        figure.savefig(path, format=path.suffix.lower()[1:], dpi=144)
