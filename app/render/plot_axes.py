"""One plot on a figure: its curves, and lettering that fits the room it has."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as AxesAxis
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from numpy.typing import NDArray

from app.render.glyphs import shortened, text_width
from app.render.theme import FONT, Theme
from geometry.base.numbers import plain
from geometry.base.units import UnitSystem
from geometry.scene import colours
from synthesis.core.design import TIME_AXIS, Axis, Contours, Plot

_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 16, 26, 38
_SMALL, _SMALLEST = 10.5, 8.0
_LEGEND_ROW = 1.3
"""The height of a row of the legend, in sizes of its text."""
_HANDLE = 2.3
"""The room that each entry takes besides its label, likewise."""


def medium(size: float) -> FontProperties:
    """The heavier typeface, with the same fallbacks."""
    return FontProperties(family=[f"{FONT} Medium", *FontProperties().get_family()], size=size)


def draw_plot(
    figure: Figure, plot: Plot, corner: complex, cell: complex, theme: Theme, system: UnitSystem
) -> tuple[Axes, list[tuple[NDArray[np.float64], str]]]:
    """Fill a cell, given in points from the top left. Returns each timed curve and its colour."""
    axes = figure.add_axes((0, 0, 1, 1), facecolor="none")
    cursors = _draw_curves(axes, plot, theme, system)
    width, height = max(cell.real - _LEFT - _RIGHT, 10), max(cell.imag - _TOP - _BOTTOM, 10)
    _dress(axes, plot, (width, height), theme, system)
    ticks = axes.yaxis.get_major_formatter().format_ticks(list(axes.get_yticks()))
    width = max(width - max(_SMALL * max(map(text_width, ticks)) + 24 - _LEFT, 0), 10)

    title = f"{plot.title}: {_caption(plot.contours.axis, system)}" if plot.contours else plot.title
    title, size = _fitted(title, 12, 0.97 * width + _RIGHT)
    legend = _add_legend(
        axes, plot, width - 1.03 * size * text_width(title), (width, height), theme
    )
    pad = 8 + legend
    axes.set_title(title, loc="left", color=theme.ink, fontproperties=medium(size), pad=pad, y=1)
    height -= legend
    for axis, room in ((axes.xaxis, width + _RIGHT), (axes.yaxis, height + 2 * _TOP)):
        text, size = _fitted(axis.get_label_text(), 11, room)
        axis.set_label_text(text, fontsize=size)

    page_width, page_height = figure.bbox.size
    left = corner.real + max(cell.real - _RIGHT - width, _LEFT)
    bottom = page_height - (corner.imag + _TOP + legend + height)
    axes.set_position(
        (left / page_width, bottom / page_height, width / page_width, height / page_height)
    )
    if plot.to_scale:
        axes.set_aspect("equal", "datalim")
        axes.apply_aspect()
    return axes, cursors


def _fitted(text: str, size: float, room: float) -> tuple[str, float]:
    """Smaller letters if need be, and then fewer."""
    size = max(min(size, room / max(text_width(text), 1)), _SMALLEST)
    return shortened(text, room / size + 1e-6), size


def _draw_curves(
    axes: Axes, plot: Plot, theme: Theme, system: UnitSystem
) -> list[tuple[NDArray[np.float64], str]]:
    sizes = [axis.quantity.unit(system).size for axis in (plot.x, plot.y)]
    axes.set(**{f"{name}scale": "log" for name in "xy" if getattr(plot, name).log})
    if plot.contours:
        _draw_contours(axes, plot.contours, sizes, system)
    cursors = []
    for index, curve in enumerate(plot.curves):
        series = colours.SERIES[index % len(colours.SERIES)]
        colour = theme.colour(curve.colour or (colours.FAINT if curve.dashed else series))
        data = np.column_stack([curve.x, curve.y]) / sizes
        dashes, width = ("--", 1.0) if curve.dashed else ("-", 1.7)
        axes.plot(
            *data.T,
            "o" if curve.dots else dashes,
            markersize=5,
            color=colour,
            linewidth=width,
        )
        if curve.timed:
            cursors.append((data, colour))
    if plot.marked_x is not None:
        axes.axvline(plot.marked_x / sizes[0], color=theme.faint, linewidth=1, linestyle="--")
    axes.margins(x=0 if plot.x == TIME_AXIS else 0.03, y=0.1)
    return cursors


def _draw_contours(axes: Axes, contours: Contours, sizes: list[float], system: UnitSystem) -> None:
    values = contours.values / contours.axis.quantity.unit(system).size
    grid = contours.x / sizes[0], contours.y / sizes[1], values
    ramp = LinearSegmentedColormap.from_list("ramp", colours.RAMP)
    bands = axes.contourf(*grid, levels=10, cmap=ramp)
    edges = axes.contour(*grid, levels=bands.levels, colors=colours.INK, linewidths=0.4)
    axes.clabel(edges, list(bands.levels)[1::2], fontsize=9)


def _caption(axis: Axis, system: UnitSystem) -> str:
    symbol = axis.quantity.unit(system).symbol
    return f"{axis.label} [{symbol}]" if symbol else axis.label


def _decades(axis: AxesAxis, most: int) -> None:
    low, high = axis.get_data_interval()
    ratio = high / low if low > 0 else math.inf
    steps = (1.0, 2.0, 5.0) if ratio < 10 ** (most / 3) else (1.0,)
    axis.set_major_locator(
        LogLocator(subs=steps, numticks=most + 2) if ratio > 5 else MaxNLocator(3)
    )
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda value, _: plain(value, 4))


def _dress(
    axes: Axes, plot: Plot, box: tuple[float, float], theme: Theme, system: UnitSystem
) -> None:
    axes.set_xlabel(_caption(plot.x, system), color=theme.faint, labelpad=3)
    axes.set_ylabel(_caption(plot.y, system), color=theme.faint, labelpad=3)
    for axis, room in ((axes.xaxis, box[0] / 42), (axes.yaxis, box[1] / 22)):
        if axis.get_scale() == "log":
            _decades(axis, max(int(room), 3))
        else:
            axis.set_major_locator(MaxNLocator(max(int(room), 2), steps=[1, 2, 5, 10]))
    axes.tick_params(colors=theme.faint, length=0, pad=4, labelsize=_SMALL)
    axes.grid(color=theme.grid_major, linewidth=0.8)
    axes.set_axisbelow(True)
    axes.spines[:].set_color(theme.border)
    axes.autoscale_view()
    # A common factor would stand over the title or beyond the edge, so it joins the axis's label.
    for axis in (axes.xaxis, axes.yaxis):
        formatter = axis.get_major_formatter()
        formatter.set_locs(axis.get_majorticklocs())  # type: ignore[arg-type]
        if factor := formatter.get_offset():
            axis.offsetText.set_visible(False)
            name, bracket, unit = axis.get_label_text().partition(" [")
            axis.set_label_text(f"{name} [{factor} {unit}" if bracket else f"{name} [{factor}]")


def _add_legend(
    axes: Axes, plot: Plot, beside_title: float, box: tuple[float, float], theme: Theme
) -> float:
    """Beside the title, or else under it, where it hides no curve. Returns the height it takes."""
    lines = [line for line, curve in zip(axes.lines, plot.curves, strict=False) if curve.label]
    labels = [curve.label for curve in plot.curves if curve.label]
    if len(labels) < (1 if plot.x == TIME_AXIS else 2):
        return 0
    width, height = box
    size, columns, taken = _SMALL, len(labels), 0.0
    if size * _legend_width(labels, columns) > beside_title:
        for size in (_SMALL, 9.0, _SMALLEST):
            fitting = (
                n for n in range(len(labels), 1, -1) if size * _legend_width(labels, n) < width
            )
            columns = next(fitting, 1)
            rows = math.ceil(len(labels) / columns)
            if rows * size * _LEGEND_ROW < 0.4 * height and size * _legend_width(labels, 1) < width:
                break
        if rows > (most := max(int(0.5 * height / size / _LEGEND_ROW), 1)):
            rows, columns = most, math.ceil(len(labels) / most)
        if size * _legend_width(labels, columns) > width:
            labels = [
                shortened(label, max(width / columns / size - _HANDLE, 2)) for label in labels
            ]
        taken = min(rows * size * _LEGEND_ROW, 0.6 * height)
    # Given outright, or Matplotlib would leave out a label that starts with an underscore.
    axes.legend(
        lines,
        labels,
        loc="lower left" if taken else "lower right",
        bbox_to_anchor=(0 if taken else 1, 1),
        ncols=columns,
        frameon=False,
        labelcolor=theme.faint,
        fontsize=size,
        handlelength=1.0,
        handletextpad=0.4,
        columnspacing=0.9,
        borderpad=0 if taken else 0.4,
        borderaxespad=0.3 if taken else 0.15,
        labelspacing=0.2,
    )
    return taken


def _legend_width(labels: list[str], columns: int) -> float:
    """At unit size. Matplotlib fills one column after another."""
    widths = np.array_split([text_width(label) for label in labels], columns)
    return float(sum(column.max() + _HANDLE for column in widths))
