"""Compiled: the plane geometry that several kernels need. A point is a complex number."""

import math

from geometry.base.arrays import Points
from synthesis.linkages.path.kernels.compiler import inner

TINY = 1e-30


@inner
def close_dyad(span: complex, a: float, b: float, branch: float) -> tuple[complex, float]:
    """Of links a and b that bridge `span`: the way of a, and the cosine of the angle between."""
    squared = span.real * span.real + span.imag * span.imag + TINY
    along, inverse = (squared + (a * a - b * b)) * (0.5 / a), 1 / squared
    across = branch * math.sqrt(max(squared - along * along, 0.0))
    way = span * complex(along * inverse, across * inverse)
    return way, (a * a + b * b - squared) * (0.5 / (a * b))


@inner
def nearest_on_segment(start: complex, end: complex, point: complex) -> tuple[float, complex]:
    """How far along it the nearest place is, from 0 to 1, and the point's offset from there."""
    side, to = end - start, point - start
    share = (to.real * side.real + to.imag * side.imag) / (side.real**2 + side.imag**2 + 1e-300)
    share = min(max(share, 0.0), 1.0)
    return share, to - share * side


@inner
def nearest_edge(polygon: Points, point: complex) -> tuple[int, float, float, complex]:
    """Of an anticlockwise polygon: the edge, the share along it, the distance out, and its way."""
    least, edge, place, away, inside = math.inf, 0, 0.0, 0j, False
    for j in range(len(polygon)):
        start, end = polygon[j], polygon[(j + 1) % len(polygon)]
        share, off = nearest_on_segment(start, end, point)
        if off.real**2 + off.imag**2 < least:
            least, edge, place, away = off.real**2 + off.imag**2, j, share, off
        if (point.imag < start.imag) != (point.imag < end.imag):
            side, to = end - start, point - start
            inside ^= to.real < to.imag * side.real / side.imag
    side = polygon[(edge + 1) % len(polygon)] - polygon[edge]
    distance = math.sqrt(least) * (-1.0 if inside else 1.0)
    normal = away * (1 / distance) if least > 1e-20 else side * (-1j * (1 / abs(side)))
    return edge, place, distance, normal
