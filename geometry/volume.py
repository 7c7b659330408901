"""The volume of a body, without a CAD kernel."""

import math

import numpy as np
import shapely

from geometry.arrays import Floats, Points, in_space
from geometry.parts import Body, Extrusion, Solid
from geometry.profiles import Region, flatten
from geometry.spatial import transformed

FINE = math.tau / 1440
"""Chords this far apart miss 3 parts in a million of a circle's area."""
_SAMPLES = 2**16
_STRIDES = 1.2207440846057596 ** -np.arange(1.0, 4.0)
"""Powers of the root of x⁴ = x + 1. Their multiples fill a cube very evenly."""


def volume(body: Body) -> float:
    """What two solids share counts once. That part alone is sampled, to about 0.1 % of it."""
    return sum(_volume(solid) - _shared(solid, body[:n]) for n, solid in enumerate(body))


def _volume(solid: Solid) -> float:
    shape = _polygon(solid.region)
    if isinstance(solid, Extrusion):
        return float(shape.area * abs(solid.top - solid.bottom))
    return float(shape.area * math.tau * shape.centroid.y) if shape.area else 0.0


def _shared(solid: Solid, others: Body) -> float:
    """How much of a solid lies within any of the others."""
    shared, (low, high) = 0.0, _box(solid)
    for n, other in enumerate(others):
        corners = np.stack(np.meshgrid(*_box(other).T), axis=-1).reshape(-1, 3)
        corners = transformed(np.linalg.inv(solid.placement) @ other.placement, corners)
        start = np.maximum(low, corners.min(axis=0))
        span = np.minimum(high, corners.max(axis=0)) - start
        if (span <= 1e-9 * (high - low)).any():
            continue
        points = start + span * ((0.5 + np.outer(np.arange(_SAMPLES), _STRIDES)) % 1)
        points = transformed(solid.placement, points)
        for each, wanted in ((solid, True), (other, True), *((o, False) for o in others[:n])):
            points = points[_holds(each, points) == wanted]
        shared += float(span.prod()) * len(points) / _SAMPLES
    return shared


def _box(solid: Solid) -> Floats:
    """The lowest and highest corners, before placement."""
    left, bottom, right, top = _polygon(solid.region).bounds
    if isinstance(solid, Extrusion):
        return np.sort([[left, bottom, solid.bottom], [right, top, solid.top]], axis=0)
    return np.array([[left, -top, -top], [right, top, top]])


def _holds(solid: Solid, points: Floats) -> Floats:
    x, y, z = transformed(np.linalg.inv(solid.placement).astype(float), points).T
    shape = _polygon(solid.region)
    shapely.prepare(shape)
    if isinstance(solid, Extrusion):
        between = (z - solid.bottom) * (solid.top - z) >= 0
        return np.asarray(between & shapely.contains_xy(shape, x, y))
    return np.asarray(shapely.contains_xy(shape, x, np.hypot(y, z)))


def _polygon(region: Region) -> shapely.Polygon:
    rings: list[Points] = [flatten(path, FINE) for path in region.paths]
    outer, *holes = (in_space(ring)[:, :2] for ring in rings)
    return shapely.Polygon(outer, holes)
