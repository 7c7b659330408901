"""Newton's projection of a point onto the solutions of r(x) = 0.

With x of shape (n,), r of shape (m,), the Jacobian J of shape (m, n) and diagonal weights W, each
step is the shortest that meets the linearised equations, as measured by |W^-1 dx|:

    dx = -W pinv(J W) r

The pseudo-inverse allows too few equations, and redundant ones (Ben-Israel, 1966).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from geometry.base.arrays import Floats


class Projection(NamedTuple):
    point: Floats
    error: float
    """The largest residual there, or infinity where the equations have no value."""
    converged: bool


def project(
    equations: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    *,
    tolerance: float,
    steps: int,
    weights: Floats | float = 1.0,
    rank_tolerance: float | None = None,
    longest_step: float = math.inf,
) -> Projection:
    """The solution near `start` of `equations`, which give the residuals and the Jacobian.

    A coordinate moves the more readily the greater its weight, and not at all at 0. Singular values
    below `rank_tolerance` times the largest count as zero.
    """
    point = start
    while True:
        residuals, jacobian = equations(point)
        error = float(np.abs(residuals).max(initial=0))
        if not (math.isfinite(error) and np.isfinite(jacobian).all()):
            return Projection(point, math.inf, converged=False)
        if error <= tolerance or not steps:
            return Projection(point, error, error <= tolerance)
        step = weights * np.linalg.lstsq(jacobian * weights, residuals, rank_tolerance)[0]
        length = np.abs(step).max()
        point = point - (step * (longest_step / length) if length > longest_step else step)
        steps -= 1
