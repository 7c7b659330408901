"""Finds room on a blank for its name."""

import cmath

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geometry.fabrication.artwork import text_width
from geometry.fabrication.blanks import Blank
from geometry.fabrication.polygons import boxes, line_of, points_of, sides
from geometry.scene import colours
from geometry.scene.strokes import Layer, Text

_SMALLEST = 0.0008
_SPOTS = 25


def label_height(blank: Blank) -> float:
    """That of its label, if there is room."""
    return max(0.0045, abs(blank.size) / 30)


def label(
    blank: Blank, words: str, dot: float, inset: float = 0.0, largest: float = np.inf
) -> Text | None:
    """Text that lies on the material, `inset` clear of every edge, hole and mark."""
    scribed = [line_of(path) for paths in blank.marks.values() for path in paths]
    free: BaseGeometry = blank.shape.buffer(-inset)
    if scribed:
        free = free.difference(shapely.MultiLineString(scribed).buffer(1e-4, quad_segs=1))
    if free.is_empty:
        return None
    shapely.prepare(free)
    height = min(label_height(blank), largest)
    grids = [(way, _spots(free, way)) for way in _directions(blank)]
    while height >= _SMALLEST:
        size = complex(text_width(words) + 0.6, 1.4) * height
        for way, spots in grids:
            frames = boxes(spots, size, way)
            if (inside := shapely.contains(free, frames)).any():
                clear = shapely.distance(free.boundary, frames[inside]).round(7)
                roomiest = spots[inside][clear >= 0.98 * clear.max()]
                centre = complex(roomiest[np.abs(roomiest - roomiest.mean()).argmin()])
                return Text(
                    Layer.LABELS, words, centre, colours.INK, height / dot, cmath.phase(way)
                )
        height *= 0.8
    return None


def _directions(blank: Blank) -> list[complex]:
    """Along its straight sides, reading from the left or from below."""
    ways = sides(blank.shape, 3)
    if blank.shape.convex_hull.area > 0.3 * abs(blank.size) ** 2:  # compact, so level will do
        ways = [1 + 0j, *ways]
    return [way if way.real > 1e-9 or way.imag > 1 - 1e-9 else -way for way in ways]


def _spots(free: BaseGeometry, way: complex) -> np.ndarray:
    local = points_of(free) / way
    x, y = (np.linspace(v.min(), v.max(), _SPOTS + 2)[1:-1] for v in (local.real, local.imag))
    spots = (x[:, None] + 1j * y).ravel() * way
    return np.asarray(spots[shapely.contains_xy(free, spots.real, spots.imag)])
