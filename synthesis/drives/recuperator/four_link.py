"""The recuperator's four-link with unit arms, and the position function of its two arms."""

import cmath
import math
from functools import lru_cache

import numpy as np

from geometry.base.arrays import Floats
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.solver.circuit import Circuit
from geometry.solver.kinematics import rates_by_arc_length
from synthesis.drives.inertia_drive.position_function import (
    STEPS,
    PositionFunction,
    peak,
    stroke_phases,
)


def frame_ratio(rod_ratio: float) -> float:
    """The frame at which each arm lies along the rod while the other is square to it."""
    return math.hypot(1, rod_ratio - 1)


def arm_swing(rod_ratio: float) -> float:
    return math.tau - 2 * math.atan(rod_ratio - 1)


class FourLink:
    """Phase 0 has the load at rest and about to turn through the stroke's first 90 degrees."""

    def __init__(self, rod_ratio: float) -> None:
        self.rod_ratio = rod_ratio
        # Drawn where the flywheel stands still: the load arm lies along the rod.
        a = cmath.rect(1, math.atan(rod_ratio - 1) + math.pi / 2)
        self.linkage = Linkage.of(
            joints={"A0": 0j, "A": a, "B": (1 - rod_ratio) * a, "B0": frame_ratio(rod_ratio) + 0j},
            ground=("A0", "B0"),
            links={"load arm": ("A0", "A"), "flywheel arm": ("B0", "B"), "rod": ("A", "B")},
            elements=(Motor("A0", "A"),),
        )
        self.circuit = Circuit(self.linkage)
        self.start = float(self.circuit.reversals[0])

    def curve_at(self, phases: Floats) -> PositionFunction:
        found = rates_by_arc_length(self.circuit, self.start + phases)
        arms = ("A0", "A"), ("B0", "B")
        angles = np.angle([found.positions[pin] - found.positions[pivot] for pivot, pin in arms])
        first, second = np.stack([found.turning(*arm) for arm in arms], axis=1)
        # Neither arm ever points at the other's pivot, which fixes its turn at any sampling.
        lowest = np.array([[0.0], [-math.pi]])
        return PositionFunction((angles - lowest) % math.tau + lowest, first, second)

    def joints_at(self, phases: Floats, arm: float) -> Positions:
        return {k: arm * track for k, track in self.circuit.at(self.start + phases).items()}


@lru_cache(maxsize=64)
def outward_stroke(rod_ratio: float, steps: int) -> PositionFunction:
    return FourLink(rod_ratio).curve_at(stroke_phases(steps))


def stroke_factors(
    rod_ratio: float, inertia_ratio: float, steps: int = STEPS
) -> tuple[float, float]:
    """tau and eps: a free stroke takes tau / w0, and the load arm peaks at eps * w0^2 rad/s^2."""
    stroke = outward_stroke(rod_ratio, steps)
    _, accelerations = stroke.coasting(inertia_ratio)
    return float(stroke.arcs(inertia_ratio).sum()), peak(accelerations[0])
