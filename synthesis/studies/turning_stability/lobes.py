"""The machine's modes as the tool feels them, and the widest stable cut at constant speed.

With H(w) the compliance at the tool, K the cutting coefficient and tau the time of one turn, a cut
of width b starts to chatter at a frequency w, on the lobe N, where

    b = -1 / (2 K Re H),    w tau = 2 pi N + 3 pi + 2 arg H
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import optimize

from geometry.base.arrays import Floats, Points
from synthesis.studies.vibration import Vibrating

_ROUND_A_MODE = 301


@dataclass(frozen=True, eq=False)
class Machine:
    """Arrays have an entry for each mode, whose shape is 1 at the tool."""

    omegas: Floats
    masses: Floats
    damping_ratios: Floats
    at_unbalance: Floats
    at_added_mass: Floats
    added_mass: float
    cutting_coefficient: float

    @cached_property
    def bare(self) -> "Machine":
        return replace(self, added_mass=0.0) if self.added_mass else self

    def system(self, width: float = 0.0) -> Vibrating:
        """A cut of some `chip_width` is a spring at the tool."""
        m, w, shape = self.masses, self.omegas, self.at_added_mass
        return Vibrating(
            np.diag(m) + self.added_mass * np.outer(shape, shape),
            np.diag(2 * self.damping_ratios * m * w),
            np.diag(m * w**2) + self.cutting_coefficient * width,
        )

    @cached_property
    def poles(self) -> Points:
        return self.system().modes().poles

    def compliance(self, omegas: Floats | float) -> Points:
        """At the tool, for a force there."""
        load = np.ones(len(self.masses))
        return np.asarray(self.system().response(np.atleast_1d(omegas), load).sum(axis=1))

    def forced(self, speeds: Floats | float, unbalance: float) -> Floats:
        """The tool's amplitude under the spindle's unbalance, out of the cut."""
        omegas = np.atleast_1d(speeds)
        response = self.system().response(omegas, self.at_unbalance).sum(axis=1)
        return np.asarray(unbalance * omegas**2 * np.abs(response))

    def sample_omegas(self, fastest: float) -> Floats:
        """Crowded round each mode, and reaching past a chatter frequency of any slower speed."""
        sizes = np.abs(self.poles)
        low, high = sizes.min() / 4, 2 * sizes.max() + 2 * fastest
        grids = [np.geomspace(low, high, _ROUND_A_MODE)]
        for size, decay in zip(sizes, np.abs(self.poles.real), strict=True):
            reach = math.asinh(0.6 * size / decay)
            grids.append(size + decay * np.sinh(np.linspace(-reach, reach, _ROUND_A_MODE)))
        return np.unique(np.concatenate(grids))

    def _width(self, real_compliance: float) -> float:
        return -1 / (2 * self.cutting_coefficient * real_compliance)

    @cached_property
    def floor(self) -> tuple[float, float]:
        """The width that is stable at every constant speed, and its chatter frequency."""
        grid = self.sample_omegas(0.0)
        best = int(self.compliance(grid).real[2:-2].argmin()) + 2
        low, span = grid[best - 2], grid[best + 2] - grid[best - 2]
        found = optimize.minimize_scalar(
            lambda share: self.compliance(low + share * span)[0].real,
            bounds=(0, 1),
            method="bounded",
        )
        return self._width(found.fun), low + found.x * span

    def _crossings(self, speeds: Floats) -> tuple[Floats, ...]:
        """Each span of frequencies that holds a lobe: its speed's row, ends, lobe and Re H."""
        grid = np.union1d(self.sample_omegas(speeds.max()), [self.floor[1]])
        compliance = self.compliance(grid)
        real, lobes = compliance.real, _lobe(grid, compliance, speeds[:, None])
        whole = np.floor(lobes)
        rows, n = np.nonzero((np.diff(whole) != 0) & (np.minimum(real[:-1], real[1:]) < 0))
        first, last = lobes[rows, n], lobes[rows, n + 1]
        # Of several lobes in one span, the lowest lies at the end with the lower Re H.
        lobe = np.where((real[n] < real[n + 1]) == (first < last), 1, 0) + np.floor(
            np.where(real[n] < real[n + 1], first, last)
        )
        between = real[n] + (real[n + 1] - real[n]) * (lobe - first) / (last - first)
        return rows.astype(float), grid[n], grid[n + 1], lobe, between

    def chart(self, speeds: Floats) -> Floats:
        """The limit at each speed, interpolated between frequencies."""
        rows, *_, real = self._crossings(speeds)
        least = np.zeros(len(speeds))
        np.minimum.at(least, rows.astype(int), real)
        return -1 / (2 * self.cutting_coefficient * least)

    def limit(self, speed: float) -> tuple[float, float, int]:
        """The widest stable cut, the frequency at which a wider one chatters, and its lobe."""
        _, lows, highs, lobes, real = self._crossings(np.array([speed]))

        def residual(omega: float, lobe: float) -> float:
            return float(_lobe(omega, self.compliance(omega), speed)[0] - lobe)

        found = []
        for n in np.argsort(real)[:3]:
            omega = optimize.brentq(residual, lows[n], highs[n], args=(lobes[n],))
            found.append((float(self.compliance(omega)[0].real), omega, int(lobes[n])))
        least, omega, lobe = min(found)
        return self._width(least), omega, lobe


def _lobe(omegas: Floats | float, compliance: Points, speeds: Floats | float) -> Floats:
    """The lobe number N. Chatter can start where it is whole."""
    return np.asarray(omegas / speeds - 1.5 + np.abs(np.angle(compliance)) / math.pi)
