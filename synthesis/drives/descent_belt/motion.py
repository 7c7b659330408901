"""The exact motion of a load that unwinds a belt from a flywheel's shaft, with no losses.

At a depth x the roll has the radius R and the belt the thickness h. For a load m and an inertia I,

    v^2 = 2 g x s,    s = m R^2 / (I + m R^2),    d(R^2)/dx = -h / pi
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import GRAVITY
from synthesis.drives.wound_roll.belt import Belt, integrals


@dataclass(frozen=True, eq=False)
class Descent:
    """The load's depth is also the place on the belt that is leaving the roll."""

    belt: Belt
    inertia: float
    mass: float

    def _share(self, depth: Floats) -> Floats:
        """The load's share of the kinetic energy, s."""
        own = self.mass * self.belt.square(depth)
        return np.asarray(own / (self.inertia + own))

    def speed(self, depth: Floats) -> Floats:
        return np.sqrt(2 * GRAVITY * depth * self._share(depth))

    def spin(self, depth: Floats) -> Floats:
        return np.asarray(self.speed(depth) / self.belt.radius(depth))

    def acceleration(self, depth: Floats) -> Floats:
        """Downwards: half the slope of the speed squared."""
        share = self._share(depth)
        shrinking = depth * self.belt.thickness(depth) / (math.pi * self.belt.square(depth))
        return np.asarray(GRAVITY * share * (1 - shrinking * (1 - share)))

    def tension(self, depth: Floats) -> Floats:
        return np.asarray(self.mass * (GRAVITY - self.acceleration(depth)))

    def stress(self, depth: Floats, width: float) -> Floats:
        """In the thinnest part of the belt that has been paid out."""
        belt = self.belt
        passed = np.minimum.accumulate(belt.thickness(belt.places))
        before = passed[np.searchsorted(belt.places[1:], depth, "right")]
        return np.asarray(self.tension(depth) / (width * np.minimum(before, belt.thickness(depth))))

    def _pace(self, root: Floats) -> Floats:
        """Time for a unit of √depth, which is finite at the start from rest."""
        depth = np.minimum(root**2, self.belt.length)
        return np.sqrt(2 / (GRAVITY * self._share(depth)))

    @cached_property
    def times(self) -> Floats:
        """At each of the belt's `places`."""
        roots = np.sqrt(self.belt.places)
        return np.append(0.0, np.cumsum(integrals(self._pace, roots[:-1], roots[1:])))

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    def depths(self, frames: int) -> Floats:
        """At equal steps of time, from the start to the landing."""
        times, roots = np.linspace(0, self.duration, frames), np.sqrt(self.belt.places)
        near, n = np.interp(times, self.times, roots), np.searchsorted(self.times[1:], times)
        early = times - self.times[n] - integrals(self._pace, roots[n], near)
        depths = (near + early / self._pace(near)) ** 2
        return np.append(np.minimum(depths[:-1], self.belt.length), self.belt.length)

    @cached_property
    def landing_speed(self) -> float:
        return float(self.speed(self.belt.breaks[-1:])[0])

    @cached_property
    def peak_deceleration(self) -> float:
        """Zero if the load never slows."""
        return max(0.0, -self.belt.least(self.acceleration))

    @cached_property
    def peak_spin(self) -> float:
        """The flywheel gains speed all the way down."""
        return self.landing_speed / self.belt.core_radius

    def peak_stress(self, width: float) -> float:
        return self.belt.greatest(lambda depth: self.stress(depth, width))
