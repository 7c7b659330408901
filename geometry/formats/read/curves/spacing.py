"""Stands a few points in for a drawn curve."""

import math

import numpy as np
import shapely

from geometry.base.arrays import Floats, Indices, Points
from geometry.formats.read.curves.curve import ImportedCurve

_CORNER = math.radians(30)
_DETAIL = 1e-3
"""Wiggles and roundings below this share of a curve's size neither make nor hide a corner."""


def spaced(curve: ImportedCurve, count: int) -> Points:
    """`count` points on the curve: its ends and corners, and the rest evenly between those."""
    outline = curve.outline
    along = np.append(0, np.abs(np.diff(outline)).cumsum())
    sides = count if curve.closed else count - 1
    stops = along[_corners(curve, along, sides // 2)]
    if not curve.closed:
        stops = np.concatenate([[0], stops, along[-1:]])
    elif len(stops):
        stops = np.append(stops, stops[0] + along[-1])
    else:
        stops = along[[0, -1]]
    lengths = np.diff(stops)
    steps = np.ones(len(lengths), np.intp)
    for _ in range(sides - len(lengths)):
        steps[np.argmax(lengths / steps)] += 1
    places = np.interp(np.arange(count), np.append(0, steps.cumsum()), stops)
    return np.asarray(np.interp(places % along[-1] if curve.closed else places, along, outline))


def polygon(curve: ImportedCurve, most: int) -> Points:
    """The curve's corners if it is a polygon of at most so many, or else one that follows it."""
    tolerance = 1e-9 * curve.size
    while len(kept := _simplified(curve.outline, tolerance)) - curve.closed > most:
        tolerance = max(1.5 * tolerance, 1e-4 * curve.size)
    return curve.outline[kept[:-1] if curve.closed else kept]


def _simplified(points: Points, tolerance: float) -> Indices:
    """The points that Douglas and Peucker's method keeps."""
    # It is quadratic on a zigzag, so a long curve is thinned first, in short stretches.
    rows = np.column_stack([points.real, points.imag, np.arange(len(points))])
    if len(rows) > 2000:
        stretches = [rows[n : n + 501] for n in range(0, len(rows) - 1, 500)]
        rows = np.vstack([rows[:1], *(_thinned(each, tolerance / 2)[1:] for each in stretches)])
    if len(rows) <= 20_000:
        rows = _thinned(rows, tolerance)
    return rows[:, 2].astype(np.intp)


def _thinned(rows: Floats, tolerance: float) -> Floats:
    line = shapely.simplify(shapely.LineString(rows), tolerance, preserve_topology=False)
    kept = shapely.get_coordinates(line, include_z=True)
    # GEOS may start a ring elsewhere, so its ends are put back.
    inner = kept[(kept[:, 2] > rows[0, 2]) & (kept[:, 2] < rows[-1, 2])]
    return np.vstack([rows[:1], np.unique(inner[:, ::-1], axis=0)[:, ::-1], rows[-1:]])


def _turns(outline: Points, closed: bool) -> Floats:
    """The angle turned at each point but the last."""
    sides = np.diff(outline)
    turns = np.abs(np.angle(sides * np.roll(sides, 1).conj()))
    turns[0] *= closed
    return turns


def _corners(curve: ImportedCurve, along: Floats, most: int) -> Indices:
    """The sharpest corners that stand out at the curve's own scale, in order."""
    outline, tolerance = curve.outline, _DETAIL * curve.size
    kept = _simplified(outline, tolerance)
    coarse, fine = _turns(outline[kept], curve.closed), _turns(outline, curve.closed)
    corners: list[int] = []
    for n in np.argsort(-coarse.round(6), kind="stable")[:most]:
        if coarse[n] > _CORNER:
            # The simplified curve may have kept a neighbour of the corner itself.
            low, high = np.searchsorted(along, along[kept[n]] + np.array([-3, 3]) * tolerance)
            sharpest = int(low + np.argmax(fine[low:high]))
            corners.append(sharpest if fine[sharpest] > _CORNER else int(kept[n]))
    return np.unique(np.array(corners, np.intp))
