"""The lines and lettering that drawings and templates are made of."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from geometry.drafting.dimensions import BLACK, DOT, LETTERS, THICK, Callout, Span, thin
from geometry.flat.edges import bounds
from geometry.flat.shapes import boxes, line_of, points_of
from geometry.formats.artwork import Figure, Lettering, plain_figures, text_width
from geometry.profiles import Path, lines, moved
from geometry.strokes import Layer, Stroke, Text, Viewing

MM = 0.001


def visible(*paths: Path) -> Stroke:
    return Stroke(Layer.OUTLINES, paths, BLACK, THICK)


def faint(*paths: Path) -> Stroke:
    """For centre lines and hatching."""
    return Stroke(Layer.CONSTRUCTION, paths, BLACK, 0.6)


def cross(centre: complex, reach: float) -> Stroke:
    return faint(*(lines(centre - reach * way, centre + reach * way) for way in (1, 1j)))


def centred(text: str, centre: complex, size: float = LETTERS) -> Text:
    return Text(Layer.LABELS, text, centre, BLACK, size)


def written(text: str, start: complex, size: float = LETTERS, room: float = np.inf) -> Lettering:
    """Text that is too long for its `room` is made smaller, and at last cut short."""
    size = max(min(size, room / DOT / max(text_width(text), 1)), min(size, 7))
    return Lettering(Layer.LABELS, clipped(text, size, room), start, BLACK, size)


def clipped(text: str, size: float, room: float) -> str:
    if text_width(text) * size * DOT <= room * 1.001:
        return text
    text = text[: int(room / DOT / size / 0.3)]
    while text and text_width(f"{text}…") * size * DOT > room:
        text = text[:-1]
    return f"{text}…"


def wrapped(text: str, size: float, room: float) -> list[str]:
    rows = [""]
    for word in text.split(" "):
        if rows[-1] and text_width(f"{rows[-1]} {word}") * size * DOT > room:
            rows.append("")
        rows[-1] = f"{rows[-1]} {word}".strip()
    return rows


def table(
    rows: list[list[str]], widths: list[float], corner: complex, size: float = 10
) -> list[Figure]:
    """From its upper left corner down. Long cells take more lines."""
    edges = np.cumsum([0, *widths])
    figures: list[Figure] = []
    levels = [0.0]
    for row in rows:
        for cell, left, width in zip(row, edges, widths, strict=False):
            for n, line in enumerate(wrapped(cell, size, width - 2 * MM)):
                at = corner + complex(left + MM, levels[-1] - (0.9 + 1.25 * n) * size * DOT)
                figures.append(written(line, at, size, width - 2 * MM))
        levels.append(levels[-1] - row_height(row, widths, size))
    rules = [lines(corner + 1j * y, corner + edges[-1] + 1j * y) for y in levels]
    rules += [lines(corner + x, corner + x + 1j * levels[-1]) for x in edges]
    return [thin(*rules), *figures]


def row_height(row: list[str], widths: list[float], size: float = 10) -> float:
    count = max(len(wrapped(cell, size, w - 2 * MM)) for cell, w in zip(row, widths, strict=True))
    return (0.5 + 1.25 * count) * size * DOT


def shifted(figures: Iterable[Figure], shift: complex) -> list[Figure]:
    def one(figure: Figure) -> Figure:
        if isinstance(figure, Stroke):
            return replace(figure, paths=tuple(moved(path, 1, shift) for path in figure.paths))
        if isinstance(figure, Text):
            return replace(figure, centre=figure.centre + shift)
        if isinstance(figure, Callout):
            centre, tip, knee = (p + shift for p in (figure.centre, figure.tip, figure.knee))
            return replace(figure, centre=centre, tip=tip, knee=knee)
        figure = replace(figure, start=figure.start + shift, end=figure.end + shift)
        if isinstance(figure, Span):
            return replace(figure, through=figure.through + shift)
        return figure

    return [one(figure) for figure in figures]


def text_box(text: Text) -> shapely.Polygon:
    size, turn = complex(text_width(text.text), 1.1) * text.size * DOT, np.exp(1j * text.angle)
    centre = text.centre + (turn * size.real / 2 if isinstance(text, Lettering) else 0)
    box: shapely.Polygon = boxes(np.array([centre]), size, turn)[0]
    return box


def ink(figures: Iterable[Figure], viewing: Viewing) -> tuple[shapely.Geometry, shapely.Geometry]:
    """Where their lines run, and where their text stands."""
    pieces = plain_figures(figures, viewing)
    strokes = [line_of(path) for p in pieces if isinstance(p, Stroke) for path in p.paths]
    texts = [text_box(piece) for piece in pieces if isinstance(piece, Text)]
    return shapely.MultiLineString(strokes), shapely.union_all(texts)


def extent(figures: Iterable[Figure], viewing: Viewing) -> tuple[complex, complex]:
    pieces = plain_figures(figures, viewing)
    paths = [path for piece in pieces if isinstance(piece, Stroke) for path in piece.paths]
    paths += [lines(*points_of(text_box(piece))) for piece in pieces if isinstance(piece, Text)]
    return bounds(paths)
