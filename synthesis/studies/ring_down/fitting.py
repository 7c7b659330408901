"""Fits an offset and damped sinusoids to samples. Time is counted in samples here.

    x[n] = offset + the sum of Re(amplitude exp(pole n))

The offset and the complex amplitudes and poles minimise the sum of the squared residuals.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft, linalg, optimize

from geometry.base.arrays import Floats, Points
from synthesis.core import progress

_BLOCK = 8192
_MOST_GROWTH = 30.0
"""The logarithm of how far a term may grow, which keeps a wild trial from overflowing."""


@dataclass(frozen=True, eq=False)
class Fit:
    """It holds for n from 0 to `count`."""

    count: int
    offset: float
    poles: Points
    amplitudes: Points
    covariances: Floats
    """Of each pole's real and imaginary part, under white noise of variance 1."""

    def terms(self, n: Floats) -> Points:
        """A column for each pole."""
        powers = np.outer(n, self.poles)
        powers.real = powers.real.clip(-300, _MOST_GROWTH)
        return np.asarray(self.amplitudes * np.exp(powers))

    def values(self, share: float, first: int = 0) -> Floats:
        """At every sample from `first`, which may lie before the fitted ones."""
        blocks = []
        for n in range(first, self.count, _BLOCK):
            progress.report(share)
            blocks.append(self.terms(np.arange(n, min(n + _BLOCK, self.count), 1.0)).real.sum(1))
        return np.asarray(self.offset + np.concatenate(blocks))

    @property
    def lives(self) -> Floats:
        """For how many samples each term lasts: until it has fallen to 2%."""
        return np.asarray(4 / np.maximum(-self.poles.real, 4 / self.count))

    @property
    def energies(self) -> Floats:
        """Each term's sum of squares."""
        fall = np.maximum(-2 * self.poles.real * self.count, -2 * _MOST_GROWTH)
        fall[np.abs(fall) < 1e-9] = 1e-9
        return np.asarray(np.abs(self.amplitudes) ** 2 / 2 * self.count * -np.expm1(-fall) / fall)


def strongest_pole(signal: Floats, share: float) -> tuple[complex, float]:
    """Roughly, the pole that would explain the most, and the sum of squares that it would.

    The spectrum of the first L samples is a matched filter for a mode that lasts about as long.
    """
    best, length = (0j, -1.0), len(signal)
    while length >= 12:
        progress.report(share)
        size = fft.next_fast_len(length * (4 if length < 50_000 else 2), real=True)
        power = np.abs(fft.rfft(signal[:length], size)[1:-1]) ** 2
        peak = int(power.argmax())
        if (energy := 2 * power[peak] / length) > best[1]:
            best = complex(-1 / length, math.tau * (peak + 1) / size), float(energy)
        length //= 3
    return best


def _waves(poles: Points, count: int, share: float) -> Iterator[tuple[Floats, Points]]:
    """Blocks of n / count and of exp(pole n), so that memory does not grow with the record."""
    rates = poles.real.clip(-20, _MOST_GROWTH / count) + 1j * poles.imag
    n = np.arange(min(count, _BLOCK))
    waves = np.exp(np.outer(rates, n))
    for first in range(0, count, _BLOCK):
        progress.report(share)
        block = waves[:, : count - first] * np.exp(rates * first)[:, None]
        block[np.abs(block.real) < 1e-100] = 0  # subnormal numbers are very slow
        yield (first + n[: count - first]) / count, block


def _products(signal: Floats, poles: Points, linear: Floats, share: float) -> Floats:
    """The products of the Jacobian's columns and the residual, each with each.

    The parameters are the offset, the amplitudes' real and imaginary parts, and those of the poles
    times the count.
    """
    m, total, done = len(poles), np.zeros((4 * len(poles) + 2,) * 2), 0
    amplitudes = (linear[1 : 1 + m] + 1j * linear[1 + m :])[:, None]
    for time, waves in _waves(poles, len(signal), share):
        terms = amplitudes * waves
        residual = linear[0] + terms.real.sum(0) - signal[done : done + len(time)]
        ones = np.ones_like(time)
        rows = np.vstack(
            [ones, waves.real, -waves.imag, terms.real * time, -terms.imag * time, residual]
        )
        total += rows @ rows.T
        done += len(time)
    return total


def refined(signal: Floats, poles: Points, share: float) -> Fit:
    """The least-squares fit that lies nearest to some poles."""
    count, m = len(signal), len(poles)
    k = 2 * m + 1
    products = _products(signal, poles, np.zeros(k), share)
    linear = -linalg.lstsq(products[:k, :k], products[:k, -1], cond=1e-12)[0]
    known: dict[bytes, Floats] = {}

    def poles_at(x: Floats) -> Points:
        return np.asarray(poles + (x[k : k + m] + 1j * x[k + m :]) / count)

    def condensed(x: Floats) -> Floats:
        """A square matrix with the same products, which is all that a least-squares step uses."""
        if (key := x.tobytes()) not in known:
            products = _products(signal, poles_at(x), x[:k], share)
            sizes = np.sqrt(products.diagonal()) + 1e-150
            values, vectors = linalg.eigh(products / sizes / sizes[:, None])
            known[key] = np.sqrt(values.clip(0))[:, None] * vectors.T * sizes
        return known[key]

    def residuals(x: Floats) -> Floats:
        return condensed(x)[:, -1]

    def jacobian_at(x: Floats) -> Floats:
        return condensed(x)[:, :-1]

    x = optimize.least_squares(
        residuals,
        np.concatenate([linear, np.zeros(2 * m)]),
        jacobian_at,
        x_scale="jac",
        ftol=min(1e-7, 1e-3 / count),
        max_nfev=40,
    ).x
    jacobian = jacobian_at(x)
    sizes = np.linalg.norm(jacobian, axis=0) + 1e-100
    scaled = jacobian / sizes
    inverse = linalg.inv(scaled.T @ scaled + 1e-13 * np.eye(len(x))) / sizes / sizes[:, None]
    covariances = np.array([inverse[k + n :: m, k + n :: m] for n in range(m)]) / count**2
    found, amplitudes = poles_at(x), x[1 : 1 + m] + 1j * x[1 + m : k]
    turns = np.angle(np.exp(1j * found.imag))  # the same samples, from a frequency below Nyquist's
    found = found.real.clip(-20, _MOST_GROWTH / count) + 1j * np.abs(turns)
    amplitudes = np.where(turns < 0, amplitudes.conj(), amplitudes)
    return Fit(count, float(x[0]), found, amplitudes, covariances)


def noise_near(residual: Floats, pole: complex, life: float) -> float:
    """The variance of the white noise that would be as strong as the residual is near a pole."""
    progress.report(0.9)
    length = min(max(round(life), 32), len(residual))
    pieces = residual[: len(residual) // length * length].reshape(-1, length)
    power = np.abs(fft.rfft(pieces)[:, 1:]) ** 2 / length
    middle = min(round(pole.imag / math.tau * length), power.shape[1]) - 1

    def level(rows: Floats) -> float:
        reach = 10 // len(rows)
        return float(rows[:, max(middle - reach, 0) : max(middle, 0) + reach + 1].mean())

    # A misfit shows while the term lasts, and a random shaking goes on after it.
    return max(level(power[:1]), level(power[1:]) if len(power) > 2 else 0.0)
