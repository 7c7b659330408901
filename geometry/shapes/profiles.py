"""Exact plane outlines. Views and exporters all read these, each at its own tolerance."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Points, direction

STEP = math.tau / 72
"""The angle between the points of a curve that is flattened for display."""


def chord_angle(radius: float, chord: float) -> float:
    """The angle of an arc that stays within `chord` of the line between its ends."""
    return math.sqrt(8 * chord / max(radius, 1e-30))


@dataclass(frozen=True, eq=False)
class Polyline:
    """Straight lines through two or more points."""

    vertices: Points

    @property
    def start(self) -> complex:
        return complex(self.vertices[0])

    @property
    def end(self) -> complex:
        return complex(self.vertices[-1])

    def moved(self, turn: complex, shift: complex) -> "Polyline":
        """A copy with each point p at `turn * p + shift`."""
        return Polyline(self.vertices * turn + shift)

    def points(self, step: float, chord: float = math.inf) -> Points:
        return self.vertices


@dataclass(frozen=True)
class Arc:
    """A circular arc from `angle` through `sweep`, which is positive anticlockwise."""

    centre: complex
    radius: float
    angle: float = 0.0
    sweep: float = math.tau

    @property
    def is_circle(self) -> bool:
        return abs(self.sweep) >= math.tau

    @property
    def start(self) -> complex:
        return self.point(0)

    @property
    def end(self) -> complex:
        return self.point(1)

    def point(self, fraction: float) -> complex:
        return self.centre + cmath.rect(self.radius, self.angle + fraction * self.sweep)

    def moved(self, turn: complex, shift: complex) -> "Arc":
        """A copy with each point p at `turn * p + shift`."""
        centre = self.centre * turn + shift
        return Arc(centre, self.radius * abs(turn), self.angle + cmath.phase(turn), self.sweep)

    def points(self, step: float, chord: float = math.inf) -> Points:
        """Points from end to end, at most the angle `step` apart, with lines within `chord`."""
        step = min(step, chord_angle(self.radius, chord))
        angles = self.angle + np.linspace(0, self.sweep, math.ceil(abs(self.sweep) / step) + 1)
        return np.asarray(self.centre + self.radius * np.exp(1j * angles))


@dataclass(frozen=True, eq=False)
class Spline:
    """Cubic Bezier spans, end to end. Span n has the control points 3n to 3n + 3."""

    controls: Points

    @classmethod
    def through(cls, points: Points, tangents: Points | None = None) -> "Spline":
        """A smooth curve through points. `tangents` are derivatives by the points' index."""
        if tangents is None:
            from scipy.interpolate import CubicSpline

            index = np.arange(len(points))
            closed = points[0] == points[-1]
            curve = CubicSpline(index, points, bc_type="periodic" if closed else "not-a-knot")
            tangents = curve(index, 1)
        controls = np.column_stack([points - tangents / 3, points, points + tangents / 3])
        return cls(controls.ravel()[1:-1].astype(complex))

    @property
    def spans(self) -> int:
        return len(self.controls) // 3

    @property
    def start(self) -> complex:
        return complex(self.controls[0])

    @property
    def end(self) -> complex:
        return complex(self.controls[-1])

    def moved(self, turn: complex, shift: complex) -> "Spline":
        """A copy with each point p at `turn * p + shift`."""
        return Spline(self.controls * turn + shift)

    def points(self, step: float, chord: float = math.inf) -> Points:
        """Points between which the curve turns by about `step`, and strays by `chord`, at most."""
        a, b, c, d = (self.controls[n:][: 3 * self.spans : 3] for n in range(4))
        bend = np.abs(np.angle((c - b) * np.conj(b - a))) + np.abs(
            np.angle((d - c) * np.conj(c - b))
        )
        # n lines stray from a cubic by at most 3/4 of its largest second difference over n².
        bulge = 0.75 * np.maximum(np.abs(a - 2 * b + c), np.abs(b - 2 * c + d))
        counts = np.ceil(np.maximum(bend / step, np.sqrt(bulge / chord))).astype(int).clip(1)
        span = np.repeat(np.arange(self.spans), counts)
        t = (np.arange(len(span)) - (np.cumsum(counts) - counts)[span]) / counts[span]
        u = 1 - t
        inner = u**3 * a[span] + 3 * u * t * (u * b[span] + t * c[span]) + t**3 * d[span]
        return np.append(inner, self.end)


Segment: TypeAlias = Polyline | Arc | Spline
Path: TypeAlias = tuple[Segment, ...]
"""Segments joined end to start."""


@dataclass(frozen=True)
class Region:
    """The area inside one closed path and outside some others."""

    outer: Path
    holes: tuple[Path, ...] = ()

    @property
    def paths(self) -> tuple[Path, ...]:
        return (self.outer, *self.holes)


def lines(*vertices: complex) -> Path:
    return (Polyline(np.array(vertices, dtype=complex)),)


def polygon(*vertices: complex) -> Path:
    return lines(*vertices, vertices[0])


def mirrored_polygon(*corners: complex) -> Path:
    """Through some corners, and back through their images in the x axis."""
    return polygon(*corners, *(corner.conjugate() for corner in reversed(corners)))


def rectangle(low: complex, high: complex) -> Path:
    return polygon(low, complex(high.real, low.imag), high, complex(low.real, high.imag))


def circle(centre: complex, radius: float) -> Path:
    return (Arc(centre, radius),)


def ring_of_holes(pitch_radius: float, radius: float, count: int) -> tuple[Path, ...]:
    """Evenly round the origin, with the first on +x."""
    centres = (cmath.rect(pitch_radius, n * math.tau / count) for n in range(count))
    return tuple(circle(centre, radius) for centre in centres)


def moved(path: Path, turn: complex, shift: complex) -> Path:
    return tuple(segment.moved(turn, shift) for segment in path)


def flatten(path: Path, step: float = STEP, chord: float = math.inf) -> Points:
    """Points along a path, from its start to its end. The lines between stay within `chord`."""
    pieces = [segment.points(step, chord) for segment in path]
    return np.concatenate([piece[:-1] for piece in pieces] + [pieces[-1][-1:]])


def as_circle(path: Path) -> Arc | None:
    only = path[0]
    return only if len(path) == 1 and isinstance(only, Arc) and only.is_circle else None


def is_closed(path: Path) -> bool:
    first, last = path[0], path[-1]
    return abs(first.start - last.end) <= 1e-12 * max(abs(first.start), 1e-3)


def convex_hull(points: Iterable[complex], tolerance: float) -> list[complex]:
    """The hull's corners, anticlockwise. Points within `tolerance` of an edge are no corners."""
    corners: list[complex] = []
    for point in points:
        if all(abs(point - corner) > tolerance for corner in corners):
            corners.append(point)
    if len(corners) < 3:
        return corners
    # Sorting along the longest chord keeps collinear points in order, whatever their rounding.
    chord = direction(max((a - b for a in corners for b in corners), key=abs))
    corners.sort(key=lambda corner: (corner / chord).real)

    def half(ordered: list[complex]) -> list[complex]:
        kept: list[complex] = []
        for point in ordered:
            while len(kept) > 1 and (
                ((kept[-1] - kept[-2]) / direction(point - kept[-2])).imag > -tolerance
            ):
                kept.pop()
            kept.append(point)
        return kept[:-1]

    return half(corners) + half(corners[::-1])


def rounded_hull(points: Iterable[complex], radius: float) -> Path:
    """The outline that lies `radius` outside the convex hull of some points."""
    corners = convex_hull(points, radius * 1e-3)
    if len(corners) == 1:
        return circle(corners[0], radius)
    edges = list(zip(corners, corners[1:] + corners[:1], strict=True))
    normals = [-1j * direction(b - a) for a, b in edges]
    path: list[Segment] = []
    for (a, b), normal, following in zip(edges, normals, normals[1:] + normals[:1], strict=True):
        path += lines(a + radius * normal, b + radius * normal)
        path.append(Arc(b, radius, cmath.phase(normal), abs(cmath.phase(following / normal))))
    return tuple(path)
