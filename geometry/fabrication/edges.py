"""An outline as single lines and arcs, which is what a cutter follows."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Points, bounding_box, direction
from geometry.shapes.profiles import Arc, Path, Polyline, Segment

SPLINE_TOLERANCE = 2e-6
"""How far the chords that stand for a spline may lie from it."""
JOINED = 2e-8
"""Ends so near to each other are one point."""
_NO_LENGTH = 1e-11


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex

    def point(self, fraction: float) -> complex:
        return self.start + fraction * (self.end - self.start)


Edge: TypeAlias = Line | Arc


def edges(path: Path) -> list[Edge]:
    found: list[Edge] = []
    for segment in path:
        if isinstance(segment, Arc):
            found.append(segment)
        else:
            found += [Line(a, b) for a, b in pairwise(_chords(segment, SPLINE_TOLERANCE).tolist())]
    return [edge for edge in found if length(edge) > _NO_LENGTH]


def is_loop(path: Path) -> bool:
    """Whether it ends where it starts, as nearly as a file of millimetres can tell."""
    return abs(path[0].start - path[-1].end) < JOINED


def as_path(run: Iterable[Edge]) -> Path:
    return tuple(e if isinstance(e, Arc) else Polyline(np.array([e.start, e.end])) for e in run)


def _chords(segment: Segment, tolerance: float) -> Points:
    return segment.points(0.4 if isinstance(segment, Arc) else math.inf, tolerance)


def sampled(path: Path, tolerance: float) -> Points:
    """Points whose chords stay within `tolerance` of a path."""
    return np.concatenate([*(_chords(s, tolerance)[:-1] for s in path), [path[-1].end]])


def length(edge: Edge) -> float:
    return abs(edge.sweep) * edge.radius if isinstance(edge, Arc) else abs(edge.end - edge.start)


def heading(edge: Edge, fraction: float) -> complex:
    if isinstance(edge, Line):
        return direction(edge.end - edge.start)
    return cmath.rect(math.copysign(1, edge.sweep), edge.angle + fraction * edge.sweep) * 1j


def stretch(edge: Edge, first: float, last: float) -> Edge:
    """The piece between two fractions. From 1 to 0 is the edge reversed."""
    if isinstance(edge, Line):
        return Line(edge.point(first), edge.point(last))
    start = edge.angle + first * edge.sweep
    return Arc(edge.centre, edge.radius, start, (last - first) * edge.sweep)


def fraction_at(edge: Edge, point: complex) -> float:
    """Where a point lies along an edge: below 0 or above 1 if it is beyond an end."""
    if isinstance(edge, Line):
        return ((point - edge.start) / (edge.end - edge.start)).real
    return 0.5 + cmath.phase((point - edge.centre) / (edge.point(0.5) - edge.centre)) / edge.sweep


def distance(edge: Edge, point: complex) -> float:
    return abs(point - edge.point(min(max(fraction_at(edge, point), 0), 1)))


def area(loop: Iterable[Edge]) -> float:
    """Positive for a loop that runs anticlockwise."""
    return sum(
        (edge.start.conjugate() * edge.end).imag / 2
        + (edge.radius**2 * (edge.sweep - math.sin(edge.sweep)) / 2 if isinstance(edge, Arc) else 0)
        for edge in loop
    )


def bounds(paths: Iterable[Path]) -> tuple[complex, complex]:
    """The lower left and upper right corners of the box round some paths."""
    points: list[complex] = []
    for segment in (segment for path in paths for segment in path):
        if isinstance(segment, Arc):
            poles = (segment.centre + segment.radius * way for way in (1, 1j, -1, -1j))
            points += [segment.start, segment.end]
            points += [pole for pole in poles if 0 <= fraction_at(segment, pole) <= 1]
        else:
            points += _chords(segment, SPLINE_TOLERANCE).tolist()
    return bounding_box(np.array(points))
