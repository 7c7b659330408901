"""Curves with gaps where a model has no answer."""

import numpy as np
from numpy.typing import NDArray

from geometry.arrays import Floats
from synthesis.design import Curve


def broken_curve(
    label: str, x: Floats, y: Floats, kept: NDArray[np.bool_], colour: str
) -> list[Curve]:
    """A curve for each run of kept samples. Only the first has the label."""
    edges = np.flatnonzero(np.diff(kept, prepend=False, append=False)).reshape(-1, 2)
    return [
        Curve("" if n else label, x[first:last], y[first:last], timed=False, colour=colour)
        for n, (first, last) in enumerate(edges)
    ]
