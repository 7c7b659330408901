"""The synergetic control law, and the closed form of its loop (Bogdanova and Gouskov).

While no current saturates, the law cancels the plant, and each coordinate q obeys
q'' + g2 q' + g1 q + g0 w = load / inertia, where w is the integral of q.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.numerics.sampling import maxima
from synthesis.studies.magnetic_bearing.inputs import MagneticBearingInputs
from synthesis.studies.vibration import Vibrating

_APART = 2e-5
"""Poles closer than this share are moved so far apart, since equal ones have no residues."""


@dataclass(frozen=True, eq=False)
class Waves:
    """A motion whose integral w is the sum of `sizes` exp(`rates` t)."""

    rates: Points
    sizes: Points

    def at(self, times: Floats) -> Points:
        """Rows of w, q and q'."""
        weights = self.sizes * self.rates ** np.arange(3)[:, None]
        return np.asarray(weights @ np.exp(self.rates[:, None] * times))


@dataclass(frozen=True, eq=False)
class Loop:
    g2: float
    g1: float
    g0: float

    @classmethod
    def of(cls, inputs: MagneticBearingInputs, mu: float) -> Self:
        unit = math.sqrt(inputs.mass / inputs.motor_stiffness)
        a, b, c = 1 / inputs.velocity_time, 1 / inputs.position_time, inputs.estimate_gain * mu
        return cls(
            (a + b + c) / unit, (a * b + a * c + b * c) / unit**2, (a * b * c + mu) / unit**3
        )

    @property
    def stable(self) -> bool:
        """Hurwitz's condition, with a margin that leaves out a loop that never settles."""
        return self.g2 * self.g1 > self.g0 * (1 + 1e-6)

    @cached_property
    def poles(self) -> Points:
        """Fastest to decay first. They span nine decades, so come from the cubic."""
        return np.sort_complex(np.roots([1, self.g2, self.g1, self.g0]).astype(complex))

    @property
    def decay(self) -> float:
        return float(-self.poles[-1].real)

    @property
    def window(self) -> float:
        """The time in which a transient dies, or rings 20 times."""
        return min(8 / self.decay, 20 * math.tau / max(abs(self.poles[-1].imag), 1e-300))

    def response(self, omegas: Floats) -> Points:
        """Rows of the amplitudes of q and w, under a harmonic acceleration of size 1."""
        stiffness = np.array([[self.g1, self.g0], [-1, 0]])
        system = Vibrating(np.diag([1.0, 0]), np.diag([self.g2, 1]), stiffness)
        return system.response(omegas, np.array([1.0, 0])).T

    def steady(self, omegas: Floats, accelerations: Points) -> Waves:
        return Waves(np.asarray(1j * omegas, complex), accelerations * self.response(omegas)[1])

    def motion(self, steady: Waves, time: float, state: Points) -> Waves:
        """From w, q and q' at `time`, which is the new motion's zero, into a steady motion."""
        poles = self.poles
        if (np.abs(poles - np.roll(poles, 1)) < _APART * np.abs(poles)).any():
            poles = poles * (1 + _APART * np.array([1, 0, -1]))
        w, q, speed = state - steady.at(np.array([time]))[:, 0]
        a, b = np.roll(poles, 1), np.roll(poles, 2)
        sizes = (speed - (a + b) * q + a * b * w) / ((poles - a) * (poles - b))
        shifted = steady.sizes * np.exp(steady.rates * time)
        return Waves(np.append(poles, steady.rates), np.append(sizes, shifted))

    def step(self, times: Floats) -> Floats:
        """q after a step of acceleration of size 1."""
        steady = Waves(np.zeros(1, complex), np.array([1 / self.g0 + 0j]))
        return np.asarray(self.motion(steady, 0, np.zeros(3, complex)).at(times)[1].real)

    @property
    def step_peak(self) -> float:
        times = np.geomspace(0.1 / np.abs(self.poles).max(), self.window, 400)
        return float(maxima(lambda at: self.step(at)[None], times).values[0])
