"""Distances to straight segments, many at a time."""

import numpy as np

from geometry.arrays import Floats, Points


def segment_gaps(points: Points, starts: Points, ends: Points) -> Floats:
    """From each point to the nearest of its segment. The three broadcast together."""
    sides, offsets = ends - starts + 1e-100, points - starts
    return np.asarray(np.abs(offsets - sides * np.clip((offsets / sides).real, 0, 1)))
