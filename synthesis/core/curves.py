"""Curves that several tools plot: with gaps, thinned, level, or a single dot."""

import math

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats
from geometry.scene import colours
from synthesis.core.design import Curve

_STRIPS = 700


def broken_curve(
    label: str, x: Floats, y: Floats, kept: NDArray[np.bool_], colour: str
) -> list[Curve]:
    """A curve for each run of kept samples. Only the first has the label."""
    edges = np.flatnonzero(np.diff(kept, prepend=False, append=False)).reshape(-1, 2)
    return [
        Curve("" if n else label, x[first:last], y[first:last], timed=False, colour=colour)
        for n, (first, last) in enumerate(edges)
    ]


def thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The lowest and highest sample of each narrow strip, which look like all and cannot alias."""
    if len(y) <= 2 * _STRIPS:
        return x, y
    width = math.ceil(len(y) / _STRIPS)
    strips = np.pad(y, (0, -len(y) % width), "edge").reshape(-1, width)
    starts = width * np.arange(len(strips))
    kept = np.unique([starts + strips.argmin(axis=1), starts + strips.argmax(axis=1)])
    return x[kept], y[kept]


def level(label: str, x: Floats, value: float, colour: str | None = None) -> Curve:
    """A dashed line at one value, across all of `x`."""
    ends = np.array([x.min(), x.max()])
    return Curve(label, ends, np.full(2, value), timed=False, dashed=True, colour=colour)


def limit_line(label: str, x: Floats, value: float) -> Curve:
    return level(label, x, value, colours.RED)


def dot(label: str, x: float, y: float, colour: str | None = None) -> Curve:
    return Curve(label, np.array([x]), np.array([y]), timed=False, colour=colour, dots=True)
