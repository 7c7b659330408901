"""Sizes a recuperator from a swing, a stroke time and an acceleration limit.

The load's peak acceleration is K * swing / time^2, where K = eps * tau^2 / psi depends only on the
rod ratio and the inertia ratio. Of the pairs that keep the limit, the one with the smallest
flywheel is taken.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import NoSolutionError
from geometry.base.messages import named
from geometry.base.units import ANGULAR_ACCELERATION, TIME
from synthesis.drives.inertia_drive.position_function import STEPS
from synthesis.drives.recuperator.four_link import arm_swing, stroke_factors

ROD_RATIOS = tuple(round(2.2 + 0.2 * step, 1) for step in range(20))
COARSE = 192
"""Samples of a stroke that are enough to compare rod ratios."""
_INERTIA_RATIOS = np.geomspace(0.4, 4.0, 41)


@dataclass(frozen=True)
class Drive:
    """`gear_ratio` is the angle of the load arm over the angle of the load."""

    rod_ratio: float
    gear_ratio: float
    load_inertia: float
    flywheel_inertia: float
    flywheel_speed: float

    @property
    def inertia_ratio(self) -> float:
        return self.load_inertia / self.gear_ratio**2 / self.flywheel_inertia


def harshness(rod_ratio: float, inertia_ratio: float, steps: int = STEPS) -> float:
    """K. No motion from rest to rest does better than 4."""
    tau, eps = stroke_factors(rod_ratio, inertia_ratio, steps)
    return eps * tau**2 / arm_swing(rod_ratio)


@cache
def _harshness_table() -> Floats:
    table = np.array([[harshness(rod, i, COARSE) for i in _INERTIA_RATIOS] for rod in ROD_RATIOS])
    return np.asarray(table * (1 + 1e-4))  # covers the coarse sampling


def gentlest(swing: float, time: float) -> float:
    """The lowest acceleration limit that `size_drive` can keep."""
    return float(_harshness_table().min()) * swing / time**2 * (1 + 1e-12)


def size_drive(swing: float, time: float, limit: float, load_inertia: float) -> Drive:
    table = _harshness_table()
    allowed = limit * time**2 / swing
    if allowed < table.min():
        least = table.min() * swing
        raise NoSolutionError.of(
            ("max_acceleration", "stroke_time"),
            f"no recuperator makes this swing in {TIME.show(time)} so gently. Allow "
            f"{ANGULAR_ACCELERATION.at_least(least / time**2)} or more, or a "
            + named("stroke_time")
            + f" of {TIME.at_least(math.sqrt(least / limit))} or more.",
        )
    # The flywheel is load_inertia * (swing / psi)^2 / i, so the largest i * psi^2 wins.
    merit = np.outer([arm_swing(rod) ** 2 for rod in ROD_RATIOS], _INERTIA_RATIOS)
    row, column = np.unravel_index(np.argmax(merit * (table <= allowed)), table.shape)
    rod_ratio = ROD_RATIOS[row]
    low, high = _INERTIA_RATIOS[column], _INERTIA_RATIOS[min(column + 1, table.shape[1] - 1)]
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (middle, high) if harshness(rod_ratio, middle) <= allowed else (low, middle)
    gear_ratio = arm_swing(rod_ratio) / swing
    flywheel = load_inertia / gear_ratio**2 / float(low)
    speed = stroke_factors(rod_ratio, float(low))[0] / time
    return Drive(rod_ratio, gear_ratio, load_inertia, flywheel, speed)
