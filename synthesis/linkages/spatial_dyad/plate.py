"""The plate that may stand for the body, such as a lid."""

from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats
from geometry.shapes.clearance import gaps_between


@dataclass(frozen=True)
class Plate:
    """It lies in the body's xy plane, with its middle at the origin."""

    length: float
    width: float

    @property
    def half_thickness(self) -> float:
        return 0.012 * min(self.length, self.width)

    @property
    def corners(self) -> Floats:
        signs = np.array([[1, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]])
        return np.asarray(signs * [self.length / 2, self.width / 2, 0])

    def gaps(self, segments: Floats) -> Floats:
        """From segments in the body's frame, given as an array of (end, coordinate, ...).

        A segment pierces the plate, or else is nearest to it at an end or at the plate's edge.
        """
        scale, padding = max(self.length, self.width), (1,) * (segments.ndim - 2)
        ends, corners = segments / scale, self.corners.reshape(4, 3, *padding) / scale
        at_ends = np.linalg.norm(ends - np.clip(ends, corners[2], corners[0]), axis=1).min(0)
        at_edges = [
            gaps_between(ends, np.broadcast_to(corners[[n - 1, n]], ends.shape)) for n in range(4)
        ]
        first, second = ends
        crosses = first[2] * second[2] < 0
        crossing = first + (second - first) * first[2] / np.where(crosses, first[2] - second[2], 1)
        pierces = crosses & (np.abs(crossing[:2]) <= corners[0, :2]).all(0)
        nearest = np.where(pierces, 0, np.min([at_ends, *at_edges], axis=0))
        return np.asarray(scale * nearest - self.half_thickness)
