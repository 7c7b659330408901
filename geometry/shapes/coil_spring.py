"""The line of a coil spring between two points, in space and in a sketch."""

import math

import numpy as np

from geometry.base.arrays import Floats, direction, xy
from geometry.shapes.profiles import Path, lines

_TURNS = 7
_LEAD = 0.14
"""The share of the length that is straight, at each end."""


def coils(starts: Floats, ends: Floats, radius: float) -> Floats:
    """A line for each pair of rows of x, y, z."""
    share = np.linspace(0, 1, 14 * _TURNS + 1)
    along = np.concatenate([[0, _LEAD], _LEAD + (1 - 2 * _LEAD) * share, [1 - _LEAD, 1]])
    around = np.pad(radius * np.exp(1j * math.tau * _TURNS * share), 2)
    axes = ends - starts
    # The last two right singular vectors lie square to the axis, whichever way it points.
    across = np.linalg.svd(axes[:, None])[2][:, 1:]
    winding = xy(around) @ across
    return np.asarray(starts[:, None] + along[:, None] * axes[:, None] + winding)


def zigzag(start: complex, end: complex, radius: float) -> Path:
    along = np.linspace(_LEAD, 1 - _LEAD, 2 * _TURNS)
    sides = np.pad((-1.0) ** np.arange(len(along) - 2), 1) * 1j * radius * direction(end - start)
    return lines(start, *(start + along * (end - start) + sides), end)
