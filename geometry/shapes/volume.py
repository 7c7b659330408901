"""The volume of a body, without a CAD kernel.

A section of area A gives A h if it is extruded by h, and 2 pi y A if it is revolved with its
centroid at y from the axis (Pappus).
"""

import math
from functools import cache

import numpy as np
import shapely

from geometry.base.arrays import Floats, xy
from geometry.shapes.poses import transformed
from geometry.shapes.profiles import flatten
from geometry.shapes.solids import Compound, Extrusion, Solid

FINE = math.tau / 1440
"""Chords this far apart miss 3 parts in a million of a circle's area."""
_SAMPLES = 2**15


class _Piece:
    """A solid, flattened once. Its `box` is its lowest and highest corners before placement."""

    def __init__(self, solid: Solid) -> None:
        outer, *holes = (xy(flatten(path, FINE)) for path in solid.region.paths)
        self.solid, self.section = solid, shapely.Polygon(outer, holes)
        shapely.prepare(self.section)
        left, bottom, right, top = self.section.bounds
        if isinstance(solid, Extrusion):
            self.box = np.sort([[left, bottom, solid.bottom], [right, top, solid.top]], axis=0)
            travel = abs(solid.top - solid.bottom)
        else:
            self.box = np.array([[left, -top, -top], [right, top, top]])
            travel = math.tau * self.section.centroid.y
        self.volume = float(self.section.area * travel)
        self.inverse: Floats = np.linalg.inv(solid.placement).astype(float)

    def holds(self, points: Floats) -> Floats:
        own = transformed(self.inverse, points)
        inside = ((own >= self.box[0]) & (own <= self.box[1])).all(axis=1)
        x, y, z = own[inside].T
        across = y if isinstance(self.solid, Extrusion) else np.hypot(y, z)
        inside[inside] = shapely.contains_xy(self.section, x, across)
        return np.asarray(inside)


def volume(body: Compound) -> float:
    """What two solids share counts once. That part alone is sampled; the rest is exact."""
    pieces = list(map(_Piece, body))
    return sum(piece.volume - _shared(piece, pieces[:n]) for n, piece in enumerate(pieces))


@cache
def _cube() -> Floats:
    """Points that fill the unit cube very evenly: multiples of powers of a root of x⁴ = x + 1."""
    strides = 1.2207440846057596 ** -np.arange(1.0, 4.0)
    return np.asarray((0.5 + np.outer(np.arange(_SAMPLES), strides)) % 1, float)


def _shared(piece: _Piece, others: list[_Piece]) -> float:
    """How much of a piece lies within any of the others."""
    shared, (low, high) = 0.0, piece.box
    for n, other in enumerate(others):
        corners = np.stack(np.meshgrid(*other.box.T), axis=-1).reshape(-1, 3)
        corners = transformed(piece.inverse @ other.solid.placement, corners)
        start = np.maximum(low, corners.min(axis=0))
        span = np.minimum(high, corners.max(axis=0)) - start
        if (span <= 1e-9 * (high - low)).any():
            continue
        points = transformed(piece.solid.placement, start + span * _cube())
        for each, wanted in ((other, True), (piece, True), *((o, False) for o in others[:n])):
            points = points[each.holds(points) == wanted]
        shared += float(span.prod()) * len(points) / _SAMPLES
    return shared
