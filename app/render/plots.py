"""Plots as vector figures or as pixels, with the mapping that a time cursor needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray

from app.render.glyphs import shortened
from app.render.paper import lettering
from app.render.plot_axes import draw_plot, medium
from app.render.theme import Theme
from geometry.base.arrays import Points
from geometry.base.units import UnitSystem
from synthesis.core.design import TIME_AXIS, Plot

_SHEET_PLOT = (360, 230)
_SHEET_PADDING, _SHEET_TITLE, _GROUP_TITLE = 14, 28, 24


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
    plots: Sequence[Plot], size: tuple[float, float], theme: Theme, system: UnitSystem, columns: int
) -> Figure:
    """A grid of plots, `size` points large. Make and save it within `paper.lettering()`."""
    rows = [plots[start : start + columns] for start in range(0, len(plots), max(columns, 1))]
    return lay_out(rows, size, theme, system, columns=columns)[0]


def draw_plots(
    plots: Sequence[Plot], size: tuple[int, int], pixels: float, theme: Theme, system: UnitSystem
) -> PlotPicture:
    """Plots side by side, `size` dots large with `pixels` to the dot."""
    with lettering():
        figure, panes = lay_out([plots], size, theme, system)
        renderer = rasterised(figure, (round(size[0] * pixels), round(size[1] * pixels)))
    return PlotPicture(np.array(renderer.buffer_rgba()), panes)


def sheet_size(groups: Sequence[Sequence[Plot]]) -> tuple[int, int]:
    """The points that `plot_sheet` needs for plots of a comfortable size."""
    width = max(max(map(len, groups)) * _SHEET_PLOT[0], 480)
    height = len(groups) * (_SHEET_PLOT[1] + _GROUP_TITLE) + _SHEET_TITLE
    return width + 2 * _SHEET_PADDING, height + 2 * _SHEET_PADDING


def plot_sheet(
    title: str,
    groups: Sequence[Sequence[Plot]],
    size: tuple[float, float],
    theme: Theme,
    system: UnitSystem,
) -> Figure:
    """A titled page with a named row for each group. Make and save it within `lettering()`."""
    width, height = size
    figure, left = _blank(size, theme), _SHEET_PADDING + 6
    top = _SHEET_PADDING + _SHEET_TITLE
    down = (height - top - _SHEET_PADDING) / len(groups)

    def heading(text: str, baseline: float, points: float, colour: str) -> None:
        text = shortened(text, 0.96 * (width - 2 * left) / points)
        font = medium(points)
        figure.text(left / width, 1 - baseline / height, text, color=colour, fontproperties=font)

    heading(title, _SHEET_PADDING + 18, 17, theme.ink)
    for row, plots in enumerate(groups):
        start = top + row * down + _GROUP_TITLE
        heading(plots[0].group, start - 4, 13, theme.faint)
        cell = complex((width - 2 * _SHEET_PADDING) / len(plots), down - _GROUP_TITLE)
        _draw_row(figure, plots, complex(_SHEET_PADDING, start), cell, theme, system)
    return figure


def lay_out(
    rows: Sequence[Sequence[Plot]],
    size: tuple[float, float],
    theme: Theme,
    system: UnitSystem,
    padding: float = 0,
    columns: int = 1,
) -> tuple[Figure, tuple[Pane, ...]]:
    """A figure of `size` points, with room in each row for at least so many `columns`."""
    figure, panes = _blank(size, theme), []
    width, height = (side - 2 * padding for side in size)
    for row, plots in enumerate(rows):
        cell = complex(width / max(len(plots), columns), height / len(rows))
        corner = complex(padding, padding + row * cell.imag)
        panes += _draw_row(figure, plots, corner, cell, theme, system)
    return figure, tuple(panes)


def rasterised(figure: Figure, size: tuple[int, int], *, transparent: bool = False) -> RendererAgg:
    """The figure in exactly so many pixels. Call it within `lettering()`."""
    figure.set_dpi(size[0] / figure.get_figwidth())
    figure.set_size_inches(np.divide(size, figure.dpi).tolist())
    figure.set_frameon(not transparent)
    renderer = RendererAgg(*size, figure.dpi)
    figure.draw(renderer)
    return renderer


def _blank(size: tuple[float, float], theme: Theme) -> Figure:
    return Figure((size[0] / 72, size[1] / 72), 72, facecolor=theme.paper)


def _draw_row(
    figure: Figure,
    plots: Sequence[Plot],
    corner: complex,
    cell: complex,
    theme: Theme,
    system: UnitSystem,
) -> list[Pane]:
    panes, height = [], figure.bbox.height
    for column, plot in enumerate(plots):
        axes, cursors = draw_plot(figure, plot, corner + column * cell.real, cell, theme, system)
        left, bottom, right, top = axes.bbox.extents
        placed = tuple(
            (axes.transData.transform(data) @ [1, -1j] + 1j * height, colour)
            for data, colour in cursors
        )
        near, far = complex(left, height - top), complex(right, height - bottom)
        panes.append(Pane(near, far, plot.x == TIME_AXIS, placed))
    return panes
