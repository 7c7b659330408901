"""The line that the middle of a cut must follow, in exact lines and arcs.

Every edge moves sideways, and an arc goes round each convex corner. These are split where they
cross, and the pieces that come too near the outline are dropped.
"""

import cmath
import math

import numpy as np
import shapely

from geometry.base.arrays import direction
from geometry.fabrication import edges as flat
from geometry.fabrication.crossings import crossings, edge_boxes, split
from geometry.fabrication.edges import JOINED, Edge, Line
from geometry.fabrication.polygons import polygon_of
from geometry.shapes.profiles import Arc, Path, Region

_SMOOTH = 1e-6
"""A smaller turn from one edge to the next is no corner."""


def offset(path: Path, distance: float) -> Path | None:
    """A closed path grown by `distance`, or shrunk by a negative one.

    None if that leaves anything other than one loop.
    """
    if not distance:
        return path
    if distance < 0 and polygon_of(Region(path)).buffer(distance * (1 + 1e-6)).is_empty:
        return None
    loop = flat.edges(path)
    if flat.area(loop) * distance < 0:
        loop = [flat.stretch(edge, 1, 0) for edge in reversed(loop)]
    gap = abs(distance)
    pieces = [piece for own in split(_moved_right(loop, gap)) for piece in own]
    middles = [piece.point(0.5) for piece in pieces]
    spots = shapely.points(np.real(middles), np.imag(middles))
    near = shapely.STRtree(edge_boxes(loop, gap)).query(spots).T.tolist()
    spoilt = {n for n, edge in near if flat.distance(loop[edge], middles[n]) < gap - 1e-12}
    loops = _loops([piece for n, piece in enumerate(pieces) if n not in spoilt])
    return flat.as_path(loops[0]) if len(loops) == 1 else None


def _beside(edge: Edge, gap: float) -> Edge | None:
    if isinstance(edge, Line):
        shift = -1j * gap * direction(edge.end - edge.start)
        return Line(edge.start + shift, edge.end + shift)
    radius = edge.radius + math.copysign(gap, edge.sweep)
    return Arc(edge.centre, radius, edge.angle, edge.sweep) if radius > JOINED else None


def _moved_right(loop: list[Edge], gap: float) -> list[Edge]:
    moved = [_beside(edge, gap) for edge in loop]
    firsts, lasts = [0.0] * len(loop), [1.0] * len(loop)
    corners: list[Edge] = []
    for n, edge in enumerate(loop):
        arriving = flat.heading(loop[n - 1], 1)
        turn = cmath.phase(flat.heading(edge, 0) / arriving)
        before, after = moved[n - 1], moved[n]
        if turn > _SMOOTH:
            corners.append(Arc(edge.start, gap, cmath.phase(-1j * arriving), turn))
        elif turn < -_SMOOTH and before and after and (met := crossings(before, after)):
            # At a slight corner the overshoot is too near the true line to be told by distance.
            lasts[n - 1], firsts[n] = min(met, key=lambda shares: shares[1] - shares[0])
    spans = zip(moved, firsts, lasts, strict=True)
    kept = [flat.stretch(edge, first, last) for edge, first, last in spans if edge and first < last]
    return [edge for edge in kept + corners if flat.length(edge) > 1e-12]


def _loops(pieces: list[Edge]) -> list[list[Edge]]:
    """The closed runs among some pieces. Stubs that lead nowhere are left out."""
    starts = np.array([piece.start for piece in pieces], dtype=complex)
    free = np.array([flat.length(piece) > JOINED / 4 for piece in pieces], dtype=bool)
    loops = []
    for seed in sorted(range(len(pieces)), key=lambda n: -flat.length(pieces[n])):
        run = [pieces[seed]] if free[seed] else []
        free[seed] = False
        while run:
            if abs(run[-1].end - run[0].start) < JOINED and abs(flat.area(run)) > 1e-14:
                loops.append(run)
                break
            gaps = np.where(free, np.abs(starts - run[-1].end), np.inf)
            if gaps[nearest := int(gaps.argmin())] < JOINED:
                free[nearest] = False
                run.append(pieces[nearest])
            else:
                run.pop()
    return loops
