"""Turns a stroke of the mouse into a few evenly spaced points."""

import numpy as np

from geometry.base.arrays import Points

POINTS = 32
_FINE = 16
_CLOSING = 24
"""A stroke that ends within this many dots of its start is a loop."""


def traced_points(stroke: Points, dot: float) -> Points:
    """Smoothed over a hand's tremor. A loop's last point lies one step short of its first."""
    gone = np.concatenate([[0], np.cumsum(np.abs(np.diff(stroke)))])
    tail = np.flatnonzero(gone > 0.75 * gone[-1])
    nearest = int(tail[np.abs(stroke[tail] - stroke[0]).argmin()])
    closed = abs(stroke[nearest] - stroke[0]) < min(_CLOSING * dot, gone[-1] / 8)
    if closed:  # whatever was drawn past the start is dropped
        stroke = np.append(stroke[: nearest + 1], stroke[0])
        gone = np.append(gone[: nearest + 1], gone[nearest] + abs(stroke[-2] - stroke[0]))
    count = POINTS * _FINE if closed else (POINTS - 1) * _FINE + 1
    even = np.interp(np.linspace(0, gone[-1], count, endpoint=not closed), gone, stroke)
    reach = int(np.clip(6 * dot / gone[-1] * count, 1, _FINE // 2))
    padded = (
        np.pad(even, reach, "wrap")
        if closed
        else np.pad(even, reach, "reflect", reflect_type="odd")
    )
    return np.asarray(
        np.convolve(padded, np.ones(2 * reach + 1) / (2 * reach + 1), "valid")[::_FINE]
    )
