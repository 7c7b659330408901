"""The points of each kind of DXF entity that is a curve, as seen from above."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from ezdxf.math import X_AXIS, Y_AXIS, Matrix44, Vec3

from geometry.base.arrays import Floats, Points
from geometry.formats.read.curves.flattening import Spend, arc, cubics, trace

_HIGHEST_DEGREE = 25
_SPLINE_FRAME = 16
"""Flags a vertex that only steers a smoothed polyline."""


class Tracer:
    """Each method takes an entity and the matrix that places it, and gives its points."""

    def __init__(self, spend: Spend) -> None:
        self._spend = spend
        self.tilted = False
        """Whether something did not lie parallel to the xy plane."""
        self.kinds: dict[str, Callable[[Any, Matrix44], Points]] = {
            "LINE": self._line,
            "ARC": self._arc,
            "CIRCLE": self._arc,
            "ELLIPSE": self._ellipse,
            "LWPOLYLINE": self._light_polyline,
            "POLYLINE": self._polyline,
            "SPLINE": self._spline,
            "HELIX": self._spline,
        }

    def _direction(self, vector: Vec3, matrix: Matrix44) -> complex:
        placed = matrix.transform_direction(vector)
        self.tilted |= abs(placed.z) > 1e-6 * placed.magnitude
        return complex(placed.x, placed.y)

    def _points(self, rows: Floats, matrix: Matrix44) -> Points:
        cells = np.array(list(matrix)).reshape(4, 4)
        placed = rows @ cells[:3, :3] + cells[3, :3]
        spread = np.ptp(placed, axis=0)
        self.tilted |= bool(spread[2] > 1e-6 * spread.max())
        return np.asarray(placed[:, 0] + 1j * placed[:, 1])

    def _plane(self, entity: Any, matrix: Matrix44, origin: Vec3) -> tuple[complex, ...]:
        """Where a point of an entity's own plane lands, and that plane's x and y axes."""
        if (own := entity.ocs()).transform:
            matrix = own.matrix @ matrix
        x, y = self._direction(X_AXIS, matrix), self._direction(Y_AXIS, matrix)
        return _flat(origin, matrix), x, y

    def _line(self, entity: Any, matrix: Matrix44) -> Points:
        self._spend(2)
        start, end = _stated(entity, "start"), _stated(entity, "end")
        self._direction(end - start, matrix)
        return np.array([_flat(start, matrix), _flat(end, matrix)])

    def _arc(self, entity: Any, matrix: Matrix44) -> Points:
        centre, x, y = self._plane(entity, matrix, _stated(entity, "center"))
        radius, start, sweep = abs(_stated(entity, "radius")), 0.0, math.tau
        if entity.dxftype() == "ARC":
            start = math.radians(entity.dxf.start_angle)
            sweep = _sweep(start, math.radians(entity.dxf.end_angle))
        return arc(centre, radius * x, radius * y, start, sweep, self._spend)

    def _ellipse(self, entity: Any, matrix: Matrix44) -> Points:
        dxf = entity.dxf
        u, v = (self._direction(axis, matrix) for axis in (dxf.major_axis, entity.minor_axis))
        sweep = _sweep(dxf.start_param, dxf.end_param) or math.tau
        return arc(_flat(dxf.center, matrix), u, v, dxf.start_param, sweep, self._spend)

    def _light_polyline(self, entity: Any, matrix: Matrix44) -> Points:
        self._spend(len(entity))
        rows = np.reshape(entity.lwpoints.values, (-1, 5))
        plane = self._plane(entity, matrix, Vec3(0, 0, entity.dxf.elevation))
        return self._bulged(rows[:, 0] + 1j * rows[:, 1], rows[:, 4], entity.closed, plane)

    def _polyline(self, entity: Any, matrix: Matrix44) -> Points:
        self._spend(len(entity))
        vertices = [each.dxf for each in entity.vertices if not each.dxf.flags & _SPLINE_FRAME]
        rows = np.array([each.location.xyz for each in vertices]).reshape(-1, 3)
        if entity.is_3d_polyline:
            return self._points(np.vstack([rows, rows[:1]]) if entity.is_closed else rows, matrix)
        plane = self._plane(entity, matrix, Vec3(0, 0, Vec3(entity.dxf.elevation).z))
        bulges = np.array([each.bulge for each in vertices], float)
        return self._bulged(rows[:, 0] + 1j * rows[:, 1], bulges, entity.is_closed, plane)

    def _bulged(
        self, own: Points, bulges: Floats, closed: bool, plane: tuple[complex, ...]
    ) -> Points:
        """A bulge is the tangent of a quarter of the angle that its side sweeps."""
        origin, x, y = plane
        own = np.append(own, own[:1]) if closed else own
        corners = origin + x * own.real + y * own.imag
        parts, done = [], 0
        for n in np.flatnonzero(np.abs(bulges[: len(own) - 1]) > 1e-7):
            bulge = float(bulges[n])
            out = complex(own[n] - own[n + 1]) * (0.5 + 0.25j * (1 / bulge - bulge))
            u, v = x * out.real + y * out.imag, y * out.real - x * out.imag
            between = arc(corners[n] - u, u, v, 0, 4 * math.atan(bulge), self._spend)[1:-1]
            parts += [corners[done : n + 1], between]
            done = int(n) + 1
        return np.concatenate([*parts, corners[done:]])

    def _spline(self, entity: Any, matrix: Matrix44) -> Points:
        from scipy.interpolate import BSpline

        if not len(entity.control_points):
            return self._fitted(entity, matrix)
        count, degree = len(entity.control_points), entity.dxf.degree
        if not 1 <= degree <= min(count - 1, _HIGHEST_DEGREE):
            raise ValueError("the degree does not suit the control points")
        controls = self._points(np.array(entity.control_points, float), matrix)
        weights = np.array(entity.weights if len(entity.weights) else np.ones(count), float)
        knots = np.array(entity.knots, float)
        if not len(knots):
            knots = np.clip(np.arange(count + degree + 1.0) - degree, 0, count - degree)
        if len(knots) != count + degree + 1 or len(weights) != count or not weights.min() > 0:
            raise ValueError("the knots or weights do not suit the control points")
        rows = np.column_stack([controls.real, controls.imag, np.ones(count)]) * weights[:, None]
        breaks = np.unique(knots[degree : count + 1])
        self._spend(count - len(breaks))
        spline = BSpline(knots, rows, degree)

        def at(t: Floats) -> Points:
            # Just inside the end, since the span that starts there may be empty.
            x, y, weight = spline(np.minimum(t, np.nextafter(breaks[-1], -np.inf))).T
            return np.asarray((x + 1j * y) / weight)

        return trace(at, breaks, degree, self._spend)

    def _fitted(self, entity: Any, matrix: Matrix44) -> Points:
        """The cubic through fit points as CAD programs draw it: its knots follow the chords."""
        from scipy.interpolate import CubicSpline

        rows = np.array(entity.fit_points, float).reshape(-1, 3)
        rows = np.vstack([rows, rows[:1]]) if entity.closed else rows
        chords = np.linalg.norm(np.diff(rows, axis=0), axis=1)
        self._spend(int(np.count_nonzero(chords == 0)))
        rows, chords = rows[np.append(True, chords > 0)], chords[chords > 0]
        ends: Any = "periodic"
        if not entity.closed:
            tangents = (entity.dxf.get(name) for name in ("start_tangent", "end_tangent"))
            ends = [(1, np.array(each.normalize().xyz)) if each else "natural" for each in tangents]
        knots = np.append(0, chords.cumsum())
        slopes, third = CubicSpline(knots, rows, bc_type=ends)(knots, 1), chords[:, None] / 3
        inner = rows[:-1] + third * slopes[:-1], rows[1:] - third * slopes[1:]
        controls = np.stack([rows[:-1], *inner, rows[1:]], axis=1).reshape(-1, 3)
        return cubics(self._points(controls, matrix).reshape(-1, 4), self._spend)


def _stated(entity: Any, name: str) -> Any:
    """ezdxf would put a default in place of a value that a damaged file has lost."""
    if (value := entity.dxf.get(name)) is None:
        raise ValueError(f"it has no {name}")
    return value


def _flat(point: Vec3, matrix: Matrix44) -> complex:
    placed = matrix.transform(point)
    return complex(placed.x, placed.y)


def _sweep(start: float, end: float) -> float:
    """Anticlockwise from start to end. A whole turn is often written with few digits."""
    return math.tau if abs(abs(end - start) - math.tau) < 1e-4 else (end - start) % math.tau
