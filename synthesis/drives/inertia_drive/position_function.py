"""The closed curve that a transmission makes of the load's angle and the flywheel's.

With phi the load's angle, psi the flywheel's and i the ratio of their inertias, the kinetic energy
is I2 (i phi'^2 + psi'^2) / 2. So a free drive moves the point (sqrt(i) phi, psi) at a steady speed.
"""

import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats

STEPS = 2048
"""The steps of phase in one stroke. The load is at rest at phase 0, and again at phase 0.5."""


def stroke_phases(steps: int = STEPS) -> Floats:
    return np.linspace(0, 0.5, steps + 1)


@dataclass(frozen=True, eq=False)
class PositionFunction:
    """Samples of both angles, and their first two derivatives along the curve. Row 0 is the load.

    The curve is symmetric about its centre, so the outward stroke describes the return too.
    """

    angles: Floats
    first: Floats
    second: Floats

    @classmethod
    def circle(cls, amplitude: float, phases: Floats) -> "PositionFunction":
        cosine, sine = amplitude * np.cos(math.tau * phases), amplitude * np.sin(math.tau * phases)
        angles = np.array([-cosine, sine])
        return cls(angles, np.array([sine, cosine]), -angles)

    def geared(self, ratio: float) -> "PositionFunction":
        """The same transmission with gears that turn the load `ratio` times less."""
        scales = np.array([[1 / ratio], [1.0]])
        return PositionFunction(self.angles * scales, self.first * scales, self.second * scales)

    def coasting(self, inertia_ratio: float | Floats) -> tuple[Floats, Floats]:
        """Both speeds and both accelerations while (sqrt(i) phi, psi) moves at unit speed."""
        first, second = self.first, self.second
        metric = inertia_ratio * first[0] ** 2 + first[1] ** 2
        stretch = (inertia_ratio * first[0] * second[0] + first[1] * second[1]) / metric
        return first / np.sqrt(metric), (second - first * stretch) / metric

    def arcs(self, inertia_ratio: float) -> Floats:
        """The length of each step in (sqrt(i) phi, psi), taken as a circular arc."""
        root = math.sqrt(inertia_ratio)
        points, tangents = (root * rows[0] + 1j * rows[1] for rows in (self.angles, self.first))
        turned = np.angle(tangents[1:] / tangents[:-1])
        return np.asarray(np.abs(np.diff(points)) / np.sinc(turned / math.tau))


def peak(samples: Floats) -> float:
    """The greatest size of a smooth quantity, with a top between samples taken from a parabola."""
    size = np.abs(samples)
    top = int(size.argmax())
    if not 0 < top < len(size) - 1:
        return float(size[top])
    before, middle, after = size[top - 1 : top + 2]
    return float(middle + (after - before) ** 2 / (8 * (2 * middle - before - after) + 1e-300))
