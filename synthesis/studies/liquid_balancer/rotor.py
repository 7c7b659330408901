"""A rotor on a vertical axis with liquid in a ring, in steady whirl.

In axes that turn with it at a speed w, an unbalance U along +x deflects a rotor of mass m by

    z = U w^2 / (k - (m + added mass) w^2 + j c w),    k = m wc^2,    c = 2 zeta m wc

where wc is its critical speed and zeta its damping ratio, both without the liquid.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Points
from geometry.base.units import GRAVITY
from synthesis.studies.vibration import Vibrating

Flags: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class Rotor:
    mass: float
    critical_speed: float
    damping_ratio: float
    unbalance: float

    def whirl(self, speeds: Floats, added_mass: float = 0.0) -> Points:
        """The deflection, in axes that turn with the rotor and have the unbalance along +x."""
        rate = self.mass * self.critical_speed
        terms = self.mass + added_mass, 2 * self.damping_ratio * rate, rate * self.critical_speed
        system = Vibrating(*(np.array([[term]]) for term in terms))
        return system.response(speeds, self.unbalance * speeds[:, None] ** 2)[:, 0]


@dataclass(frozen=True)
class Balancer(ABC):
    rotor: Rotor

    @abstractmethod
    def whirl(self, speeds: Floats) -> Points:
        """The deflection with the liquid, which lies the same way. Of use only where it holds."""

    @abstractmethod
    def holds(self, speeds: Floats) -> Flags: ...

    def residual(self, speeds: Floats) -> Floats:
        """The unbalance of rotor and liquid together, over the rotor's alone."""
        return np.abs(self.whirl(speeds) / self.rotor.whirl(speeds))

    def liquid_angle(self, speeds: Floats) -> Floats:
        """How far the liquid trails the unbalance."""
        return np.abs(np.angle(self.whirl(speeds)))

    def helps(self, speeds: Floats) -> Flags:
        return self.holds(speeds) & (self.residual(speeds) < 1)


@dataclass(frozen=True)
class FullCapacity(Balancer):
    """The liquid is an unbalance of fixed size that lines up with the deflection (Drach et al.)."""

    capacity: float

    def _balance(self, speeds: Floats) -> tuple[Floats, Floats, Floats]:
        """With k = U / D and the lag d: sin(d) / k, the liquid's angle, and the residual."""
        k, lag = self.rotor.unbalance / self.capacity, np.abs(np.angle(self.rotor.whirl(speeds)))
        sine = np.sin(lag) / k
        lead = np.arcsin(np.minimum(sine, 1))
        return sine, lag + lead, np.cos(lag) / k + np.cos(lead)

    def whirl(self, speeds: Floats) -> Points:
        _, angle, residual = self._balance(speeds)
        return np.asarray(np.abs(self.rotor.whirl(speeds) * residual) * np.exp(-1j * angle))

    def liquid_angle(self, speeds: Floats) -> Floats:
        return self._balance(speeds)[1]  # which a perfect balance, with no deflection, still has

    def holds(self, speeds: Floats) -> Flags:
        sine, _, residual = self._balance(speeds)
        return (sine <= 1 + 1e-12) & (residual >= -1e-9)


@dataclass(frozen=True)
class ClosedRing(Balancer):
    """The liquid wets the whole wall, and its free surface is centred on the axis of spin."""

    radius: float
    height: float
    density: float
    volume: float

    @property
    def added_mass(self) -> float:
        """That of a full ring, whatever the volume: the hollow in the liquid does not whirl."""
        return self.density * math.pi * self.radius**2 * self.height

    @property
    def critical_speed(self) -> float:
        return self.rotor.critical_speed / math.sqrt(1 + self.added_mass / self.rotor.mass)

    def whirl(self, speeds: Floats) -> Points:
        return self.rotor.whirl(speeds, self.added_mass)

    def least_volume(self, speeds: Floats) -> Floats:
        """With less, the top of the wall runs dry on the side nearest the axis."""
        near = np.maximum(self.radius - np.abs(self.whirl(speeds)), 0)
        return np.asarray(math.pi * self.height * (self.radius**2 - near**2 + self._slump(speeds)))

    def most_volume(self, speeds: Floats) -> Floats:
        """With more, the liquid covers the floor."""
        return math.pi * self.height * (self.radius**2 - self._slump(speeds))

    def _slump(self, speeds: Floats) -> Floats:
        """How far gravity moves the surface's squared radius, from mid-height to either end."""
        return GRAVITY * self.height / speeds**2

    def holds(self, speeds: Floats) -> Flags:
        enough = self.least_volume(speeds) <= self.volume
        return enough & (self.volume <= self.most_volume(speeds))


def bands(test: Callable[[Floats], Flags], speeds: Floats) -> list[tuple[float, float]]:
    """The ranges in which a test is met, with their ends found between the samples."""
    met = test(speeds)
    changes = np.flatnonzero(np.diff(met))
    inside, outside = speeds[changes + ~met[changes]], speeds[changes + met[changes]]
    for _ in range(30 if len(changes) else 0):
        middle = (inside + outside) / 2
        passed = test(middle)
        inside, outside = np.where(passed, middle, inside), np.where(passed, outside, middle)
    ends = np.r_[speeds[:1][met[:1]], inside, speeds[-1:][met[-1:]]].tolist()
    return list(zip(ends[::2], ends[1::2], strict=True))
