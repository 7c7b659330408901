"""A report's blocks as strips of a page, which a page break may come between but not within.

Lengths are in points, from the page's lower left corner.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.text import Text

from app.render.paper import POINT, draw_on_page
from app.render.plots import plot_figure
from app.render.theme import LIGHT
from app.reports import blocks as b
from app.reports.framing import drawn, extent
from app.reports.typesetting import Line, advance, column_widths, font, width, wrapped
from geometry.base.units import UnitSystem
from geometry.scene.strokes import Viewing
from synthesis.core.design import Plot

BODY, SMALL = 9.5, 8.5
_LEADING = 1.42
_GAP = 7.0
_CELL = 6.0
"""The space on either side of a cell's text."""
_DOT = 0.66
"""The points in one of the sketch's dots."""
_SKETCH_HEIGHT = 370.0
_PLOT_HEIGHT = 170.0
_PLOT_LETTERING = 0.76
_MOST_LINES = 8
"""A table's row may break between pages after so many lines."""


@dataclass(frozen=True)
class Strip:
    height: float
    draw: Callable[[Figure, complex], None] | None = None
    """Is given the page and the strip's top left corner. Without it, the strip is a gap."""
    keep: bool = False
    """Whether it stays on one page with the next."""
    head: "tuple[Strip, ...]" = ()
    """What goes above it if it starts a page."""


def write(page: Figure, line: Line, size: float, start: complex) -> None:
    """One line of text, from the left end of its baseline."""
    for span in line:
        colour = LIGHT.accent if span.link else LIGHT.faint if span.faint else LIGHT.ink
        page.text(
            start.real / 72,
            start.imag / 72,
            span.text,
            transform=page.dpi_scale_trans,
            fontproperties=font(span, size),
            color=colour,
            url=span.link,
        )
        start += advance(span, size) if span is not line[-1] else 0


def fill(page: Figure, corner: complex, across: float, down: float, colour: str) -> None:
    place = (corner.real / 72, (corner.imag - down) / 72)
    patch = Rectangle(place, across / 72, down / 72, facecolor=colour, linewidth=0, snap=False)
    patch.set_transform(page.dpi_scale_trans)
    page.add_artist(patch)


def text(words: b.Words, size: float, room: float, indent: float = 0) -> list[Strip]:
    """No line stands alone at the foot or the head of a page."""

    def draw(line: Line, page: Figure, corner: complex) -> None:
        write(page, line, size, corner + indent - 1.05j * size)

    lines = wrapped(words, size, room - indent)
    ends = {0, len(lines) - 2} - {len(lines) - 1}
    return [Strip(size * _LEADING, partial(draw, line), n in ends) for n, line in enumerate(lines)]


def _with(strip: Strip, under: Callable[[Figure, complex], None]) -> Strip:
    def draw(page: Figure, corner: complex) -> None:
        under(page, corner)
        if strip.draw:
            strip.draw(page, corner)

    return replace(strip, draw=draw)


def _tinted(lines: list[Strip], room: float, colour: str) -> Iterator[Strip]:
    def tint(height: float, page: Figure, corner: complex) -> None:
        fill(page, corner, room, height + 0.4, colour)  # they overlap, or seams would show

    for strip in (Strip(5, keep=True), *lines[:-1], replace(lines[-1], keep=True), Strip(5)):
        yield _with(strip, partial(tint, strip.height))


def strips(block: b.Block, room: float, system: UnitSystem) -> Iterator[Strip]:
    match block:
        case b.Heading(words, minor):
            yield Strip(2 if minor else 9)
            lines = text((b.Span(words, bold=True),), 10 if minor else 13.5, room)
            yield from (replace(line, keep=True) for line in (*lines, Strip(4)))
            return
        case b.Paragraph(words):
            yield from text(words, BODY, room)
        case b.Notice(words):
            yield from _tinted(text(words, BODY, room - 8, 8), room, LIGHT.warning_tint)
        case b.Code(code):
            rows = [(b.Span(row, code=True),) for row in code.split("\n")]
            size = max(min(BODY, (room - 17) / max(1, *(width(row, 1) for row in rows))), 7)
            lines = [line for row in rows for line in text(row, size, room - 8, 8)]
            yield from _tinted([replace(line, keep=True) for line in lines], room, LIGHT.panel)
        case b.Listing(items, start):
            for index, item in enumerate(items):
                first, *rest = text(item, BODY, room, 17)
                (marker,) = text("•" if start is None else f"{start + index}.", BODY, room, 2)
                assert marker.draw
                yield from (_with(first, marker.draw), *rest, Strip(2))
        case b.Grid():
            yield from _grid(block, room)
        case b.Sketch():
            yield _sketch(block, room, system)
            yield from text(b.faint(block.caption), SMALL, room)
        case b.Picture():
            yield _picture(block, room)
            yield from text(b.faint(block.caption), SMALL, room)
        case b.Plots(plots):
            for index in range(0, len(plots), 2):
                draw = partial(_draw_plots, plots[index : index + 2], room, system)
                yield Strip(_PLOT_HEIGHT, draw)
    yield Strip(_GAP)


def _grid(grid: b.Grid, room: float) -> Iterator[Strip]:
    head = [tuple(replace(span, bold=True) for span in b.spans(cell)) for cell in grid.head]
    free = room - 2 * _CELL * len(head)
    widths = column_widths([head, *grid.rows], SMALL, free)
    widths = [each + min((free - sum(widths)) / len(widths), 24) for each in widths]
    lefts = list(accumulate((each + 2 * _CELL for each in widths), initial=_CELL))
    step = SMALL * 1.32

    def draw(
        cells: list[list[Line]], height: float, tint: str | None, page: Figure, at: complex
    ) -> None:
        if tint:
            fill(page, at, room, height, tint)
        fill(page, at - 1j * (height - 0.5), room, 0.5, LIGHT.border)
        for column, lines in enumerate(cells):
            for n, line in enumerate(lines):
                left = lefts[column]
                if column in grid.numbers:
                    left += widths[column] - width(line, SMALL)
                write(page, line, SMALL, at + left - 1j * (2.8 + SMALL + n * step))

    def row(words: Sequence[b.Words], tint: str | None) -> Iterator[Strip]:
        cells = [wrapped(cell, SMALL, each) for cell, each in zip(words, widths, strict=True)]
        for first in range(0, max(map(len, cells)), _MOST_LINES):
            shown = [lines[first : first + _MOST_LINES] for lines in cells]
            height = 6 + step * max(map(len, shown))
            yield Strip(height, partial(draw, shown, height, tint))

    top = tuple(replace(strip, keep=True) for strip in row(head, LIGHT.hover))
    yield from top
    last = len(grid.rows) - 1
    for index, words in enumerate(grid.rows):
        keep = index < last and (index < 2 or index >= last - 2)
        for strip in row(words, LIGHT.selected if index == grid.marked else None):
            yield replace(strip, head=top, keep=keep)
    yield Strip(3)


def _sketch(sketch: b.Sketch, room: float, system: UnitSystem) -> Strip:
    viewing = Viewing(sketch.scene.fit(room / _DOT, _SKETCH_HEIGHT / _DOT + 90)[1], system)
    elements = drawn(sketch.scene, 0, viewing)
    low, high = extent(elements, viewing.dot)
    span = high - low
    scale = min(room / span.real, _SKETCH_HEIGHT / span.imag, 1.1 * _DOT / viewing.dot)

    def draw(page: Figure, corner: complex) -> None:
        middle = corner + complex(room, -span.imag * scale) / 2
        shift = (middle - scale * (low + high) / 2) * POINT
        before = len(page.texts)
        draw_on_page(page, elements, viewing, scale * POINT, shift)
        for label in page.texts[before:]:  # so that a line behind it does not strike it out
            label.set_bbox({"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0})

    return Strip(span.imag * scale + 4, draw, keep=True)


def _picture(picture: b.Picture, room: float) -> Strip:
    image = picture.image
    scale = min(room / image.width, 250 / image.height, 0.35)
    across, down = image.width * scale, image.height * scale

    def draw(page: Figure, corner: complex) -> None:
        place = np.array([corner.real + (room - across) / 2, corner.imag - down, across, down])
        axes = page.add_axes(tuple(place / np.tile(72 * page.get_size_inches(), 2)))
        axes.imshow(image, interpolation="none")
        axes.set_axis_off()

    return Strip(down + 6, draw, keep=True)


class _Inset(Artist):
    """Another figure, drawn as part of a page."""

    def __init__(self, inner: Figure) -> None:
        super().__init__()
        self._inner = inner

    def draw(self, renderer: RendererBase) -> None:
        self._inner.set_dpi(72 * float(np.asarray(renderer.points_to_pixels(1.0))))
        self._inner.draw(renderer)


def _draw_plots(
    plots: Sequence[Plot], room: float, system: UnitSystem, page: Figure, corner: complex
) -> None:
    spare = 14  # of the margins that plots leave for larger lettering
    size = np.array([room + 2 * spare, _PLOT_HEIGHT])
    figure = plot_figure(plots, (size[0], size[1]), LIGHT, system, 2)
    figure.patch.set_visible(False)
    for axes in figure.axes:
        for line in axes.lines:
            line.set_linewidth(line.get_linewidth() * _PLOT_LETTERING)
    for lettering in figure.findobj(Text):
        lettering.set_fontsize(float(lettering.get_fontsize()) * _PLOT_LETTERING)
    for axes in figure.axes:
        axes.tick_params(labelsize=10 * _PLOT_LETTERING)
    low = np.array([corner.real - spare, corner.imag - _PLOT_HEIGHT])
    figure.bbox_inches.set_points(np.array([low, low + size]) / 72)
    page.add_artist(_Inset(figure))
