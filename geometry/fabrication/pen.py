"""The lines and lettering that drawings and templates are made of."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geometry.fabrication.artwork import Figure, Lettering, text_width
from geometry.fabrication.dimensions import BLACK, DOT, LETTERS, THICK, Callout, Span, thin
from geometry.fabrication.edges import sampled
from geometry.fabrication.polygons import boxes
from geometry.scene.strokes import Layer, Stroke, Text, Viewing, exploded
from geometry.shapes.profiles import Path, lines, moved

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


def text_boxes(texts: list[Text]) -> list[shapely.Polygon]:
    sizes = np.array([complex(text_width(t.text), 1.05) * t.size * DOT for t in texts], complex)
    turns = np.exp(1j * np.array([text.angle for text in texts]))
    leads = np.array([isinstance(text, Lettering) for text in texts]) * turns * sizes.real / 2
    return list(boxes(np.array([text.centre for text in texts]) + leads, sizes, turns))


def strokes_of(figures: Iterable[Figure], viewing: Viewing) -> list[shapely.LineString]:
    strokes = (piece for piece in exploded(figures, viewing) if isinstance(piece, Stroke))
    runs = [sampled(path, DOT / 5) for stroke in strokes for path in stroke.paths]
    if not runs:
        return []
    owners = np.repeat(np.arange(len(runs)), list(map(len, runs)))
    points = np.concatenate(runs)
    return list(np.asarray(shapely.linestrings(points.real, points.imag, indices=owners)))


def ink(figures: list[Figure], viewing: Viewing) -> tuple[BaseGeometry, BaseGeometry]:
    """Where their lines run, and where their text stands."""
    pieces = exploded(figures, viewing)
    texts = text_boxes([piece for piece in pieces if isinstance(piece, Text)])
    return shapely.MultiLineString(strokes_of(pieces, viewing)), shapely.union_all(texts)


def extent(figures: list[Figure], viewing: Viewing) -> tuple[complex, complex]:
    left, bottom, right, top = shapely.total_bounds(ink(figures, viewing))
    return complex(left, bottom), complex(right, top)
