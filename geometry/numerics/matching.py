"""Matches points to the samples of a curve in order, by dynamic programming (Bellman, 1957).

With costs c of shape (points, samples), the least total up to point i at sample j is
T[i, j] = c[i, j] + min(T[i - 1, :j + 1]).
"""

import numpy as np

from geometry.base.arrays import Floats, Indices


def rising_match(costs: Floats) -> Indices:
    """A sample for each point, never before the last one's, with the least total cost."""
    totals, picks = costs.copy(), np.zeros(len(costs), np.intp)
    for point in range(1, len(costs)):
        totals[point] += np.minimum.accumulate(totals[point - 1])
    last = costs.shape[1]
    for point in reversed(range(len(costs))):
        picks[point] = last = int(totals[point, : last + 1].argmin())
    return picks
