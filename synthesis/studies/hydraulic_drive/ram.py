"""A ram between two leaking oil columns (Kasyan, Bagdasaryan and Arutyunyan, 1974).

Each column is a spring C whose force leaks away at a rate a, so that the roots r of the motion
obey m r + f + C1 / (r + a1) + C2 / (r + a2) = 0.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from geometry.base.arrays import Floats, Points
from geometry.numerics.sampling import maxima
from synthesis.studies.vibration import Vibrating

LEAST_DAMPING = 1e-6
"""A damping ratio below this counts as none."""
_SAMPLES = 4096
"""Some 90 to a cycle, in the longest ringing that is shown."""


@dataclass(frozen=True, eq=False)
class Ram:
    """Arrays hold the supply side and then the return side."""

    mass: float
    friction: float
    areas: Floats
    stiffnesses: Floats
    leakages: Floats

    @property
    def stiffness(self) -> float:
        return float(self.stiffnesses.sum())

    @property
    def natural(self) -> float:
        """The undamped frequency, in rad/s."""
        return math.sqrt(self.stiffness / self.mass)

    @property
    def leak_rates(self) -> Floats:
        return self.stiffnesses * self.leakages / self.areas**2

    @property
    def decay_shares(self) -> Floats:
        """The paper's light-damping decay rates: of each side's leakage, and of friction."""
        a = self.leak_rates
        leaks = 0.5 * self.stiffnesses / self.mass * a / (a**2 + self.natural**2)
        return np.append(leaks, self.friction / (2 * self.mass))

    @property
    def yielding(self) -> float:
        """The steady loss of speed for each unit of load."""
        if self.leakages.min() < 1e-100:
            return 0.0
        return float(1 / (self.friction + (self.areas**2 / self.leakages).sum()))

    @property
    def critical_friction(self) -> float:
        """The friction below which a root grows, by the Hurwitz conditions on the cubic."""
        k, a = self.stiffnesses / self.stiffness, self.leak_rates / self.natural
        total, product = a.sum(), a.prod()
        limits = [-total]
        if product > 1e-100:
            limits.append(-(k @ a[::-1]) / product)
        b, c = total**2 + 1, total * product + k @ a
        if b * b >= 4 * total * c:
            limits.append(-2 * c / (b + math.sqrt(b * b - 4 * total * c)))
        return float(max(limits) * self.mass * self.natural) + 0.0

    @cached_property
    def _rates(self) -> Floats:
        """A in y' = -A y, for the speed and both oil forces, with time in radians of ringing."""
        (k1, k2), (a1, a2) = self.stiffnesses / self.stiffness, self.leak_rates / self.natural
        drag = self.friction / (self.mass * self.natural)
        return np.array([[drag, -1, -1], [k1, a1, 0], [k2, 0, a2]])

    @cached_property
    def roots(self) -> Points:
        """The real ones, slowest first, and then the upper of a complex pair."""
        return Vibrating(np.zeros((3, 3)), np.eye(3), self._rates).modes().poles * self.natural

    @property
    def rings(self) -> bool:
        return bool(self.roots[-1].imag > 1e-4 * abs(self.roots[-1]))

    @property
    def root(self) -> complex:
        """That of the ringing. If there is none, the slowest that a load excites."""
        if self.rings:
            return complex(self.roots[-1])
        # Equal leak rates leave a root at which the two oil forces only cancel each other.
        a1, a2 = self.leak_rates
        idle = np.abs(self.roots + a1).argmin() if math.isclose(a1, a2, abs_tol=1e-9) else -1
        return complex(max(r.real for n, r in enumerate(self.roots) if n != idle))

    @property
    def settles(self) -> bool:
        margin = (self.friction - self.critical_friction) / (2 * self.mass * self.natural)
        return margin > LEAST_DAMPING and self.root.real < 0

    @property
    def decrement(self) -> float:
        return -math.tau * self.root.real / self.root.imag

    def compliance(self, omegas: Floats) -> Points:
        """The ram's amplitude for each unit of a harmonic force."""
        w = omegas / self.natural
        speeds = Vibrating(np.zeros((3, 3)), np.eye(3), self._rates).response(w, np.eye(3)[0])
        return np.asarray(speeds[:, 0] / (1j * w * self.stiffness))

    def step(self, duration: float, frames: int) -> Floats:
        """Rows of travel, speed and both pressures, after a unit load starts to oppose the ram."""
        advance = linalg.expm(self._stepped * duration / (frames - 1))
        states = np.eye(5)[:, 4:]
        while states.shape[1] < frames:
            states, advance = np.hstack([states, advance @ states]), advance @ advance
        return self._in_si(states[:, :frames])

    def peak_pressure(self, duration: float) -> float:
        """The greatest change on either side, in the time after such a load."""

        def changes(times: Floats) -> Floats:
            states = linalg.expm(self._stepped * times[:, None, None])[..., 4]
            return np.asarray(np.abs(self._in_si(states.T)[2:]).max(axis=0))[None]

        # The ringing, or the quickest of the decays, may be over within one equal step.
        even = np.linspace(0, duration, _SAMPLES)
        early = np.geomspace(min(0.1 / np.abs(self.roots).max(), even[1] / 2), 4 * even[1], 24)
        known = np.abs(self.step(duration, _SAMPLES)[2:]).max(axis=0)
        grid, firsts = np.unique(np.append(even, early), return_index=True)
        values = np.append(known, changes(early))[None, firsts]
        return float(maxima(changes, grid, values).values[0])

    @property
    def _stepped(self) -> Floats:
        """A in z' = A z, for the travel, the speed, both oil forces and a steady load."""
        system = np.zeros((5, 5))
        system[1:4, 1:4], system[0, 1], system[1, 4] = -self._rates, 1, -1
        return system * self.natural

    def _in_si(self, states: Floats) -> Floats:
        sizes = [1 / self.stiffness, self.natural / self.stiffness, *([1, -1] / self.areas)]
        return np.asarray(states[:4] * np.array(sizes)[:, None])
