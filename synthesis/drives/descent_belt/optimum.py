"""The belt and flywheel of the fastest descent (Gulia, Ochan and Yudovskii, 1982).

With P = R² and δ = h / π, and a flywheel I far heavier than the load's m P, the limits read
P(H) <= A I for the landing and l δ - P <= B I for the braking. The load's own inertia only
softens both, so a design that meets these meets the true limits.
"""

import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import GRAVITY
from synthesis.drives.descent_belt.motion import Descent
from synthesis.drives.wound_roll.belt import Belt


@dataclass(frozen=True)
class Task:
    mass: float
    height: float
    landing_speed: float
    max_deceleration: float
    min_thickness: float
    min_radius: float
    max_radius: float

    @property
    def landing(self) -> float:
        """A = v0² / (2 m g H)."""
        return self.landing_speed**2 / (2 * self.mass * GRAVITY * self.height)

    @property
    def braking(self) -> float:
        """B = w / (m g)."""
        return self.max_deceleration / (self.mass * GRAVITY)

    @property
    def thinnest_roll(self) -> float:
        """δ0 H: what the thinnest belt adds to the radius squared."""
        return self.min_thickness * self.height / math.pi


def least_inertia(task: Task) -> float:
    """The greatest of three lower bounds, which hold for B >= B2, between, and B <= B1.

    The paper carries the second on below B1. There the roll cannot end as large as A I, so that
    flywheel would brake too hard; the third bound is the braking limit at P(H) = b - δ0 H.
    """
    return max(
        task.min_radius**2 / task.landing,
        task.thinnest_roll / (task.landing + task.braking),
        (2 * task.thinnest_roll - task.max_radius**2) / task.braking,
    )


def fastest(task: Task) -> Descent:
    """The thinnest belt down to the depth S, and from there the belt that brakes at the limit."""
    inertia, height, full = least_inertia(task), task.height, task.max_radius**2
    landing, braking = task.landing * inertia, task.braking * inertia
    if landing >= (full - task.thinnest_roll) * (1 - 1e-9):
        core = math.sqrt(full - task.thinnest_roll)
        return Descent(Belt.uniform(height, task.min_thickness, core), inertia, task.mass)
    slope, taper = task.min_thickness / math.pi, (landing + braking) * height
    root = math.sqrt(max((full + braking) ** 2 - 4 * slope * taper, 0.0))
    switch = min(2 * taper / (full + braking + root), height)

    def thickness(depth: Floats) -> Floats:
        thick = math.pi * taper / np.maximum(depth, switch) ** 2
        return np.where(depth <= switch, task.min_thickness, thick)

    def square(depth: Floats) -> Floats:
        late = (landing * height + braking * (height - depth)) / np.maximum(depth, switch)
        return np.where(depth <= switch, full - slope * depth, late)

    return Descent(Belt(np.unique([0, switch, height]), thickness, square), inertia, task.mass)


def fastest_uniform(task: Task) -> Descent:
    """The best that a belt of one thickness can do within the same limits.

    With q = P(H) / P(0), the time rises with q while the landing sets the flywheel, and falls
    while the braking does. They meet at q = A / (2 A + B).
    """
    full = task.max_radius**2
    balanced = full * task.landing / (2 * task.landing + task.braking)
    end = min(max(balanced, task.min_radius**2), full - task.thinnest_roll)
    inertia = max(end / task.landing, (full - 2 * end) / task.braking)
    belt = Belt.uniform(task.height, math.pi * (full - end) / task.height, math.sqrt(end))
    return Descent(belt, inertia, task.mass)
