"""Symmetric motion laws from rest to rest, as cams use them.

A law is the position a(k), where the time k and a both run from 0 to 1 through a stroke. It is the
double integral of its acceleration up to mid-stroke, and a(1 - k) = 1 - a(k) beyond that.
"""

from collections.abc import Callable
from enum import StrEnum
from typing import Self

import numpy as np
from scipy.interpolate import BSpline, CubicSpline

from geometry.base.arrays import Floats

TABLE_SLACK = 0.002
"""How far a table's row may lie from the law that is fitted to it, as a share of the stroke."""
_HALF = np.linspace(0, 0.5, 1025)
_HEAVY = 1e3
"""The weight that holds a fitted law to half the swing at mid-stroke."""


class LawName(StrEnum):
    HARMONIC = "harmonic"
    CYCLOIDAL = "cycloidal"
    POLY345 = "poly345"
    POLY4567 = "poly4567"
    CONSTANT_ACCELERATION = "constant-acceleration"
    MODIFIED_SINE = "modified-sine"
    MODIFIED_TRAPEZOID = "modified-trapezoid"
    TABLE = "table"


def _sine_through(*phases: tuple[float, float]) -> Callable[[Floats], Floats]:
    """A sine whose phase, in half turns, runs straight between the given (k, phase) pairs."""
    times, turns = np.transpose(phases)
    return lambda k: np.sin(np.pi * np.interp(k, times, turns))


_ACCELERATIONS: dict[LawName, Callable[[Floats], Floats]] = {
    LawName.HARMONIC: _sine_through((0, 0.5), (0.5, 1)),
    LawName.CYCLOIDAL: _sine_through((0, 0), (0.5, 1)),
    LawName.POLY345: lambda k: k * (1 - k) * (1 - 2 * k),
    LawName.POLY4567: lambda k: (k * (1 - k)) ** 2 * (1 - 2 * k),
    LawName.CONSTANT_ACCELERATION: np.ones_like,
    LawName.MODIFIED_SINE: _sine_through((0, 0), (1 / 8, 0.5), (0.5, 1)),
    LawName.MODIFIED_TRAPEZOID: _sine_through((0, 0), (1 / 8, 0.5), (3 / 8, 0.5), (0.5, 1)),
}
"""The shape of each law's acceleration up to mid-stroke, at any scale."""


class MotionLaw:
    def __init__(self, acceleration: Floats) -> None:
        """From the acceleration at equal steps up to mid-stroke, at any scale."""
        scale = 0.5 / CubicSpline(_HALF, acceleration).antiderivative(2)(0.5)
        self._position = CubicSpline(_HALF, scale * acceleration).antiderivative(2)
        self.peak_speed = float(self._position(0.5, 1))
        self.peak_acceleration = float(scale * acceleration.max())
        self.jumps_at_mid_stroke = bool(acceleration[-1] > 1e-9 * acceleration.max())

    @classmethod
    def named(cls, name: LawName) -> Self:
        return cls(_ACCELERATIONS[name](_HALF))

    @classmethod
    def fitted(cls, k: Floats, a: Floats) -> Self:
        """Least squares on a spline for the acceleration, kept from being negative.

        Interpolating would turn the rounding of the rows into ripples. So spans are
        added only while they fit clearly better.
        """
        from scipy.optimize import nnls

        folded, reached = np.minimum(k, 1 - k), np.where(k <= 0.5, a, 1 - a)
        distinct = len(np.unique(folded.round(4)))
        wanted, fits = np.append(reached, 0.5 * _HEAVY), []
        for spans in (n for n in (1, 2, 4, 8, 16, 32) if n == 1 or n + 2 < distinct):
            knots = np.pad(np.linspace(0, 0.5, spans + 1), 3, "edge")
            basis = BSpline(knots, np.eye(spans + 3)[:, :-1], 3)
            positions = basis.antiderivative(2)
            matrix = np.vstack([positions(folded), _HEAVY * positions(0.5)])
            weights, misfit = nnls(matrix, wanted, maxiter=2000)
            if np.abs(matrix @ weights - wanted).max() < 0.9 * TABLE_SLACK:
                # Generalised cross-validation: a misfit counts for more as spare rows run out.
                fits.append((misfit / max(distinct - spans - 2, 0.5), basis(_HALF) @ weights))
        if not fits:
            return cls(basis(_HALF) @ weights)
        least = min(score for score, _ in fits)
        return cls(next(shape for score, shape in fits if score <= 1.5 * least + 1e-9))

    def position(self, k: Floats) -> Floats:
        half = self._position(np.minimum(k, 1 - k))
        return np.where(k <= 0.5, half, 1 - half)

    def speed(self, k: Floats) -> Floats:
        return np.asarray(self._position(np.minimum(k, 1 - k), 1))

    def acceleration(self, k: Floats) -> Floats:
        return np.asarray(np.where(k <= 0.5, 1, -1) * self._position(np.minimum(k, 1 - k), 2))
