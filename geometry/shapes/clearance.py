"""Distances to straight segments, many at a time."""

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Points


def segment_gaps(points: Points, starts: Points, ends: Points) -> Floats:
    """From each point to the nearest of its segment. The three broadcast together."""
    sides, offsets = ends - starts + 1e-100, points - starts
    return np.asarray(np.abs(offsets - sides * np.clip((offsets / sides).real, 0, 1)))


def gaps_between(first: NDArray[np.floating], second: NDArray[np.floating]) -> Floats:
    """From segment to segment in space, as arrays of (end, coordinate, ...) of about unit size."""
    u, v, w = first[1] - first[0], second[1] - second[0], first[0] - second[0]
    uu, uv, vv, uw, vw = (
        np.einsum("i...,i...->...", a, b) for a, b in ((u, u), (u, v), (v, v), (u, w), (v, w))
    )
    uu, vv = uu + 1e-12, vv + 1e-12
    s = np.clip((uv * vw - vv * uw) / np.maximum(uu * vv - uv * uv, 1e-6 * uu * vv), 0, 1)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    w += s * u - t * v
    return np.asarray(np.sqrt(np.einsum("i...,i...->...", w, w)))
