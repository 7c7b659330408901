"""Symmetric motion laws, and the unloader's law that complements each (Georgievsky and Polyudov).

A law is the position a(k), where the time k and a both run from 0 to 1 through a stroke.
"""

from collections.abc import Callable
from enum import StrEnum
from functools import cache, lru_cache

import numpy as np
from scipy.interpolate import BSpline, CubicSpline

from geometry.base.arrays import Floats
from geometry.base.errors import InputError
from geometry.base.units import ANGLE, TIME
from synthesis.core.table_fields import Rows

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


class Law:
    """With b = da/dk and B its peak, the unloader's speed is Y sqrt(B^2 - b^2).

    It reverses at mid-stroke, and the energy parameter Y makes its travel 1.
    """

    def __init__(self, acceleration: Floats) -> None:
        """From the acceleration at equal steps up to mid-stroke, at any scale."""
        scale = 0.5 / CubicSpline(_HALF, acceleration).antiderivative(2)(0.5)
        self._position = CubicSpline(_HALF, scale * acceleration).antiderivative(2)
        self.peak_speed = float(self._position(0.5, 1))
        self.peak_acceleration = float(scale * acceleration.max())
        self.jumps_at_mid_stroke = bool(acceleration[-1] > 1e-9 * acceleration.max())
        # Over the root of the time from mid-stroke, the integrand is smooth even with such a jump.
        roots = np.linspace(0, np.sqrt(0.5), len(_HALF))
        rates = 2 * roots * self._spare_speed(0.5 - roots**2)
        self._retreat = CubicSpline(roots, rates).antiderivative()
        self.energy_parameter = float(0.5 / self._retreat(roots[-1]))

    def position(self, k: Floats) -> Floats:
        half = self._position(np.minimum(k, 1 - k))
        return np.where(k <= 0.5, half, 1 - half)

    def speed(self, k: Floats) -> Floats:
        return np.asarray(self._position(np.minimum(k, 1 - k), 1))

    def acceleration(self, k: Floats) -> Floats:
        return np.asarray(np.where(k <= 0.5, 1, -1) * self._position(np.minimum(k, 1 - k), 2))

    def unloader_position(self, k: Floats) -> Floats:
        """From 0 out to 1/2 and back."""
        return np.asarray(0.5 - self.energy_parameter * self._retreat(np.sqrt(np.abs(k - 0.5))))

    def unloader_speed(self, k: Floats) -> Floats:
        return np.asarray(self.energy_parameter * np.sign(0.5 - k) * self._spare_speed(k))

    def _spare_speed(self, k: Floats) -> Floats:
        return np.sqrt(np.maximum(self.peak_speed**2 - self.speed(k) ** 2, 0))


@cache
def named_law(name: LawName) -> Law:
    return Law(_ACCELERATIONS[name](_HALF))


@lru_cache(maxsize=8)
def table_law(rows: Rows) -> tuple[Law, float]:
    """The smooth law nearest to rows of time and angle, and its worst miss as a share of 1."""
    times, angles = np.transpose(rows)
    if len(late := np.flatnonzero(np.diff(times) <= 1e-9 * np.ptp(times))):
        raise _refusal(
            f"the times must rise, but row {late[0] + 2} is no later than the row before it. "
            "Sort the rows and remove repeats."
        )
    stroke = angles[-1] - angles[0]
    if abs(stroke) <= max(0.5 * np.ptp(angles), 1e-12):
        turn = np.abs(angles - angles[0]).argmax()
        raise _refusal(
            "it must hold one stroke, from one end of the swing to the other, with no return."
            + (f" Keep rows 1 to {turn + 1}." if turn else "")
        )
    k, a = (times - times[0]) / np.ptp(times), (angles - angles[0]) / stroke
    law = _fitted(k, a)
    miss = np.abs(law.position(k) - a)
    if miss.max() <= TABLE_SLACK:
        return law, float(miss.max())

    row = int(miss.argmax())
    fix = ANGLE.show(angles[0] + stroke * law.position(k)[row], digits=5)
    nearest = min(_ACCELERATIONS, key=lambda name: np.abs(named_law(name).position(k) - a).max())
    remedy = (
        f"Row {row + 1}, at {TIME.show(times[row])}, is furthest out: the nearest law that works "
        f"has {fix} there. The nearest standard one is law={nearest}."
    )
    # A spline overshoots between uneven rows and a chord cuts corners, so both must agree.
    mirrors = (CubicSpline(k, a)(1 - k), np.interp(1 - k, k, a))
    lopsided = min(np.abs(a + mirror - 1).max() for mirror in mirrors) / 2
    if lopsided > miss.max() / 2:
        raise _refusal(
            f"the law is not symmetric, by {100 * lopsided:.2g}% of the stroke. The unloader comes "
            "back to its start only if slowing down mirrors speeding up, so average each row with "
            f"its mirror image about mid-stroke. {remedy}"
        )
    raise _refusal(
        "the speed must rise smoothly from rest to one peak at mid-stroke, where the unloader "
        f"reverses. {remedy}"
    )


def _refusal(reason: str) -> InputError:
    return InputError(f"law_table: {reason}", "law_table")


def _fitted(k: Floats, a: Floats) -> Law:
    """Least squares on a spline for the acceleration, which may not be negative before mid-stroke.

    Interpolating would turn the rounding of the rows into ripples in the groove. So spans are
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
        return Law(basis(_HALF) @ weights)
    least = min(score for score, _ in fits)
    return Law(next(shape for score, shape in fits if score <= 1.5 * least + 1e-9))
