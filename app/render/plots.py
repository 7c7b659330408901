"""Plots as pixels, with the mapping that a time cursor needs to be drawn over them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from app.render.paper import lettering
from app.render.theme import FONT_FILES, Theme
from geometry import colours
from geometry.arrays import Points
from geometry.units import System
from synthesis.design import TIME_AXIS, Axis, Contours, Plot

_MARGINS = {"left": 58, "right": 16, "top": 26, "bottom": 38}


@dataclass(frozen=True, eq=False)
class Pane:
    """One plot in a picture. Positions are in dots from the top left, as x + iy."""

    top_left: complex
    bottom_right: complex
    is_over_time: bool
    cursors: tuple[tuple[Points, str], ...]
    """For each timed curve, where its cursor is in each frame, and its colour."""


@dataclass(frozen=True, eq=False)
class PlotPicture:
    pixels: NDArray[np.uint8]
    panes: tuple[Pane, ...]


def plot_figure(
    plots: Sequence[Plot], size: tuple[float, float], theme: Theme, system: System, columns: int
) -> Figure:
    """A grid of plots, `size` points large. Make and save it within `paper.lettering()`."""
    return _lay_out(plots, size, theme, system, columns)[0]


def draw_plots(
    plots: Sequence[Plot], size: tuple[int, int], pixels: float, theme: Theme, system: System
) -> PlotPicture:
    """Plots side by side, `size` dots large with `pixels` to the dot."""
    with lettering():
        figure, panes = _lay_out(plots, size, theme, system, len(plots))
        figure.set_dpi(72 * pixels)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    return PlotPicture(np.array(canvas.buffer_rgba()), panes)


def _lay_out(
    plots: Sequence[Plot], size: tuple[float, float], theme: Theme, system: System, columns: int
) -> tuple[Figure, tuple[Pane, ...]]:
    width, height = size
    figure = Figure((width / 72, height / 72), 72, facecolor=theme.paper)
    across, down = width / max(columns, 1), height / max(math.ceil(len(plots) / max(columns, 1)), 1)
    box_width = max(across - _MARGINS["left"] - _MARGINS["right"], 10)
    box_height = max(down - _MARGINS["top"] - _MARGINS["bottom"], 10)
    panes = []
    for index, plot in enumerate(plots):
        row, column = divmod(index, columns)
        corner = complex(column * across + _MARGINS["left"], row * down + _MARGINS["top"])
        far = corner + complex(box_width, box_height)
        axes = figure.add_axes(
            (corner.real / width, 1 - far.imag / height, box_width / width, box_height / height)
        )
        cursors = _draw_curves(axes, plot, theme, system)
        _dress(axes, plot, (box_width, box_height), theme, system)
        placed = [
            (axes.transData.transform(data) @ [1, -1j] + 1j * height, colour)
            for data, colour in cursors
        ]
        panes.append(Pane(corner, far, plot.x == TIME_AXIS, tuple(placed)))
    return figure, tuple(panes)


def _draw_curves(
    axes: Axes, plot: Plot, theme: Theme, system: System
) -> list[tuple[NDArray[np.float64], str]]:
    sizes = [axis.quantity.unit(system).size for axis in (plot.x, plot.y)]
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


def _draw_contours(axes: Axes, contours: Contours, sizes: list[float], system: System) -> None:
    values = contours.values / contours.axis.quantity.unit(system).size
    grid = contours.x / sizes[0], contours.y / sizes[1], values
    ramp = LinearSegmentedColormap.from_list("ramp", colours.RAMP)
    bands = axes.contourf(*grid, levels=10, cmap=ramp)
    edges = axes.contour(*grid, levels=bands.levels, colors=colours.INK, linewidths=0.4)
    axes.clabel(edges, list(bands.levels)[1::2], fontsize=9)


def _caption(axis: Axis, system: System) -> str:
    symbol = axis.quantity.unit(system).symbol
    return f"{axis.label} [{symbol}]" if symbol else axis.label


def _dress(axes: Axes, plot: Plot, box: tuple[float, float], theme: Theme, system: System) -> None:
    axes.set_facecolor(theme.paper)
    medium = font_manager.FontProperties(fname=FONT_FILES[1], size=12)
    title = f"{plot.title}: {_caption(plot.contours.axis, system)}" if plot.contours else plot.title
    axes.set_title(title, loc="left", color=theme.ink, fontproperties=medium, pad=8, y=1)
    axes.set_xlabel(_caption(plot.x, system), color=theme.faint, labelpad=3)
    axes.set_ylabel(_caption(plot.y, system), color=theme.faint, labelpad=3)
    for axis, room in ((axes.xaxis, box[0] / 42), (axes.yaxis, box[1] / 22)):
        axis.set_major_locator(MaxNLocator(max(int(room), 2), steps=[1, 2, 5, 10]))
    axes.tick_params(colors=theme.faint, length=0, pad=4, labelsize=10.5)
    axes.grid(color=theme.grid_major, linewidth=0.8)
    axes.set_axisbelow(True)
    axes.spines[:].set_color(theme.border)
    labels = [curve.label for curve in plot.curves if curve.label]
    if len(labels) > 1 or (labels and plot.x == TIME_AXIS):
        beside_title = 5.7 * (len(title) + sum(map(len, labels))) + 22 * len(labels) < box[0]
        # Given outright, or Matplotlib would leave out a label that starts with an underscore.
        axes.legend(
            [line for line, curve in zip(axes.lines, plot.curves, strict=False) if curve.label],
            labels,
            loc="lower right" if beside_title else "best",
            bbox_to_anchor=(1, 1) if beside_title else None,
            ncols=len(labels) if beside_title else 1,
            frameon=not beside_title,
            facecolor=theme.paper,
            edgecolor="none",
            labelcolor=theme.faint,
            fontsize=10.5,
            handlelength=1.0,
            handletextpad=0.4,
            columnspacing=0.9,
            borderaxespad=0.15,
            labelspacing=0.2,
        )
    axes.autoscale_view()
    # A common factor would stand over the title or beyond the edge, so it joins the axis's label.
    for axis in (axes.xaxis, axes.yaxis):
        formatter = axis.get_major_formatter()
        formatter.set_locs(axis.get_majorticklocs())  # type: ignore[arg-type]
        if factor := formatter.get_offset():
            axis.offsetText.set_visible(False)
            name, bracket, unit = axis.get_label_text().partition(" [")
            axis.set_label_text(f"{name} [{factor} {unit}" if bracket else f"{name} [{factor}]")
