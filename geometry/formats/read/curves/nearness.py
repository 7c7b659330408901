"""Nearest neighbours, in n log n time."""

import numpy as np
from scipy.spatial import KDTree

from geometry.base.arrays import Floats, Indices


def neighbours(rows: Floats, count: int, within: float, norm: float = 2) -> tuple[Floats, Indices]:
    """The distances and indices of the rows nearest to each row, itself first.

    Past `within` the distance is infinite and the index is len(rows). The rows must differ, since
    a pile of equal ones makes the tree quadratic.
    """
    ranks = list(range(1, count + 1))
    gaps, near = KDTree(rows).query(rows, ranks, p=norm, distance_upper_bound=1.001 * within)
    return np.asarray(gaps), np.asarray(near, np.intp)
