"""Ties every driver to one parameter, the turn, which leaves a single degree of freedom."""

import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats
from geometry.mechanism.linkage import Linkage


@dataclass(frozen=True)
class Law:
    """A driver's travel from the drawn position: `rate * turn`, or its sine if it `swings`."""

    rate: float
    swings: tuple[float, float] | None = None

    def value(self, turns: Floats) -> Floats:
        if self.swings is None:
            return turns if self.rate == 1 else self.rate * turns
        return sum(self.swings) / 2 + self._wave(turns, 0)

    def derivative(self, turns: Floats, order: int) -> Floats:
        if self.swings is None:
            return np.full(len(turns), self.rate if order == 1 else 0.0)
        return self._wave(turns, order)

    def _wave(self, turns: Floats, order: int) -> Floats:
        low, high = self.swings or (0, 0)
        start = math.asin(-(high + low) / (high - low)) + order * math.pi / 2
        return np.asarray((high - low) / 2 * self.rate**order * np.sin(self.rate * turns + start))


class Schedule:
    """A lone driver is the turn itself, and reverses at the ends of its travel.

    With several, the turn runs on at the first one's speed and each follows at its own.
    """

    def __init__(self, linkage: Linkage) -> None:
        first, *others = linkage.drivers
        self.travel: tuple[float, float] | None = None
        if others:
            self.laws = [
                Law(driver.speed / abs(first.speed), driver.travel) for driver in linkage.drivers
            ]
            return
        arm = linkage.distance(*first.joints)  # a turn of one radian moves its joint this far
        rate = math.copysign(arm / first.lever(arm), first.speed)
        self.laws = [Law(rate)]
        if first.travel:
            low, high = sorted(end / rate for end in first.travel)
            self.travel = low, high
