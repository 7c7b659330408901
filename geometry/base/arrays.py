"""Array types. A point of the plane is a complex number, in metres."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Points: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = NDArray[np.intp]

Track: TypeAlias = complex | Points
"""A point that stands still, or one position for each frame."""


def at(track: Track, frame: int) -> complex:
    """Where a track is in one frame."""
    return complex(track[frame] if isinstance(track, np.ndarray) else track)


def direction(vector: complex) -> complex:
    """The unit vector along `vector`, or +x if it has no length."""
    return vector / abs(vector) if vector else 1 + 0j


def in_space(points: Track, z: float = 0.0) -> Floats:
    """Points of the plane as rows of x, y, z."""
    flat = np.atleast_1d(points)
    return np.column_stack([flat.real, flat.imag, np.full(len(flat), z)])


def xy(points: Points) -> Floats:
    """Points of any shape, with a last axis of x and y."""
    return np.ascontiguousarray(points, complex)[..., None].view(float)


def bounding_box(points: Points) -> tuple[complex, complex]:
    """The lower left and upper right corners of the box round some points."""
    x, y = points.real, points.imag
    return complex(x.min(), y.min()), complex(x.max(), y.max())


def diagonal(points: Points) -> float:
    """The length of that box's diagonal."""
    return math.hypot(np.ptp(points.real), np.ptp(points.imag))


def signed_area(ring: Points) -> float:
    """Positive if the corners run anticlockwise. The last may repeat the first."""
    return float(np.sum((ring.conj() * np.roll(ring, -1)).imag)) / 2


def acute_angle(first: Points, second: Points) -> Floats:
    between = first * np.conj(second)
    return np.arctan2(np.abs(between.imag), np.abs(between.real))


def nearest_on(a: complex, b: complex, point: complex) -> complex:
    """The point of the line from a to b that is nearest to a point."""
    return a + (b - a) * min(max(((point - a) / (b - a)).real, 0), 1) if a != b else a
