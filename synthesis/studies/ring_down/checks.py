"""Second opinions on a fitted mode: its decrement by amplitude, and by autoregression."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import linalg

from geometry.base.arrays import Floats, Points
from synthesis.core import progress
from synthesis.studies.ring_down.decay import Decay
from synthesis.studies.ring_down.modes import Mode

_WINDOWS = 9
_MOST_SAMPLES = 4000
"""For the autoregression, once they are averaged down to ten or more in a period."""


@dataclass(frozen=True, eq=False)
class Windows:
    """The decrement from each window of the record to the next."""

    amplitudes: Floats
    decrements: Floats
    errors: Floats

    def trend(self) -> tuple[float, float] | None:
        """The decrement at large and at small swings, if they differ by more than chance."""
        if (half := len(self.decrements) // 2) < 2:
            return None
        parts = slice(half), slice(-half, None)
        weights = self.errors**-2.0
        large, small = (float(np.average(self.decrements[p], weights=weights[p])) for p in parts)
        error = math.sqrt(sum(1 / weights[p].sum() for p in parts))
        return (large, small) if abs(large - small) > max(4 * error, 0.2 * abs(large)) else None


def windows(decay: Decay, mode: Mode) -> Windows:
    """Fits the mode's amplitude anew in each window, with the other terms taken away."""
    fit, step = decay.fit, decay.samples.step
    pole, life = fit.poles[mode.term], int(fit.lives[mode.term])
    length = max(life // _WINDOWS, math.ceil(1 / (mode.frequency * step)), 6)
    wave = np.exp(pole * np.arange(length))
    basis = np.column_stack([wave.real, -wave.imag])
    solver = linalg.pinv(basis)
    found = []
    for first in range(0, life - length + 1, length):
        progress.report(0.93)
        left = decay.residual[first : first + length]
        change = solver @ left
        size = abs(fit.amplitudes[mode.term] * np.exp(pole * first) + complex(*change))
        noise = max(float((left - basis @ change).std()), 1e-9 * mode.amplitude)
        if size < 8 * (error := noise * float(np.linalg.norm(solver)) / math.sqrt(2)):
            break
        found.append((size, error / size))
    cycles = length * step * mode.frequency
    middle = math.exp(pole.real * length / 2)
    rows = [
        (middle * math.sqrt(a * b), math.log(a / b) / cycles, math.hypot(da, db) / cycles)
        for (a, da), (b, db) in pairwise(found)
    ]
    return Windows(*np.reshape(rows, (-1, 3)).T)


def least_squares(signal: Floats, order: int) -> tuple[Floats, float]:
    """The a of x[n] = b + a1 x[n-1] + ... + am x[n-m], and S2 = S / (N - 2m - 1)."""
    rows = np.lib.stride_tricks.sliding_window_view(signal, order + 1)[:, ::-1]
    rows = rows - rows.mean(axis=0)
    a = linalg.lstsq(rows[:, 1:], rows[:, 0], cond=1e-10, lapack_driver="gelsy")[0]
    left = rows[:, 0] - rows[:, 1:] @ a
    return a, float(left @ left) / (len(signal) - 2 * order - 1)


def yule_walker(covariances: Floats, count: int, order: int) -> tuple[Floats, float]:
    """The same from the covariances C(0), C(1), ... of `count` samples (Madoev et al., 1974)."""
    later = covariances[1 : order + 1]
    a = linalg.solve_toeplitz(covariances[:order], later)
    return a, float(count * (covariances[0] - a @ later) / (count - 2 * order - 1))


def ringing_poles(coefficients: Floats) -> Points:
    """Per sample: the logarithms of the upper roots of z^m - a1 z^(m-1) - ... - am."""
    roots = np.roots(np.append(1, -coefficients))
    return np.asarray(np.log(roots[roots.imag > 0].astype(complex)))


@dataclass(frozen=True, eq=False)
class Orders:
    """One way of fitting the autoregression, at each order from 2. Poles are per second."""

    variances: Floats
    poles: list[Points]

    def nearest(self, mode: Mode) -> tuple[Floats, Floats, Floats]:
        """The orders that have a pole near the mode, with its frequency and decrement."""
        wanted, rows = complex(-mode.decay_rate, math.tau * mode.frequency), []
        for order, poles in enumerate(self.poles, 2):
            if len(poles) and np.abs(poles - wanted).min() < abs(wanted) / 2:
                pole = poles[np.abs(poles - wanted).argmin()]
                rows.append((order, pole.imag / math.tau, -math.tau * pole.real / pole.imag))
        orders, frequencies, decrements = np.reshape(rows, (-1, 3)).T
        return orders, frequencies, decrements


def autoregressions(decay: Decay, modes: tuple[Mode, ...], highest: int) -> dict[str, Orders]:
    """Averaging blocks of samples leaves every pole where it is, and keeps the noise white."""
    step, signal = decay.samples.step, decay.samples.signal
    block = int(min(0.1 / (step * max(mode.frequency for mode in modes)), len(signal) / 24)) or 1
    life = max(int(decay.fit.lives[modes[0].term]) // block, 4 * highest)
    count = min(len(signal) // block, life, _MOST_SAMPLES)
    signal = signal[: count * block].reshape(count, block).mean(axis=1)
    signal = signal - signal.mean()
    orders = range(2, min(highest, count // 3) + 1)
    lags = np.array([signal[k:] @ signal[: count - k] for k in range(orders[-1] + 1)]) / count
    fits: dict[str, list[tuple[Floats, float]]] = {"Least squares": [], "Yule-Walker": []}
    for order in orders:
        progress.report(0.96)
        fits["Least squares"].append(least_squares(signal, order))
        fits["Yule-Walker"].append(yule_walker(lags, count, order))
    return {
        name: Orders(
            np.array([variance for _, variance in each]),
            [ringing_poles(a) / (step * block) for a, _ in each],
        )
        for name, each in fits.items()
    }
