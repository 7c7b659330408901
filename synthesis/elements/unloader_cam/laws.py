"""The unloader's law that complements each motion law a(k) (Georgievsky and Polyudov).

With k the share of the stroke's time, b = da/dk and B its peak, the kinetic energies have a
constant sum if the unloader's speed is

    Y sqrt(B^2 - b^2)

It reverses at mid-stroke, and the energy parameter Y makes its travel 1.
"""

from functools import cache, lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from geometry.base.arrays import Floats
from geometry.base.errors import InputError
from geometry.base.units import ANGLE, TIME
from geometry.numerics.motion_laws import (
    TABLE_SLACK,
    LawName,
    MotionLaw,
)
from synthesis.core.table_fields import Rows


class Law(MotionLaw):
    def __init__(self, acceleration: Floats) -> None:
        super().__init__(acceleration)
        # Over the root of the time from mid-stroke, the integrand is smooth even with such a jump.
        roots = np.linspace(0, np.sqrt(0.5), len(acceleration))
        rates = 2 * roots * self._spare_speed(0.5 - roots**2)
        self._retreat = CubicSpline(roots, rates).antiderivative()
        self.energy_parameter = float(0.5 / self._retreat(roots[-1]))

    def unloader_position(self, k: Floats) -> Floats:
        """From 0 out to 1/2 and back."""
        return np.asarray(0.5 - self.energy_parameter * self._retreat(np.sqrt(np.abs(k - 0.5))))

    def unloader_speed(self, k: Floats) -> Floats:
        return np.asarray(self.energy_parameter * np.sign(0.5 - k) * self._spare_speed(k))

    def _spare_speed(self, k: Floats) -> Floats:
        return np.sqrt(np.maximum(self.peak_speed**2 - self.speed(k) ** 2, 0))


@cache
def named_law(name: LawName) -> Law:
    return Law.named(name)


@lru_cache(maxsize=8)
def table_law(rows: Rows) -> tuple[Law, float]:
    """The smooth law nearest to rows of time and angle, and its worst deviation as a share of 1."""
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
    law = Law.fitted(k, a)
    deviation = np.abs(law.position(k) - a)
    if deviation.max() <= TABLE_SLACK:
        return law, float(deviation.max())

    row = int(deviation.argmax())
    fix = ANGLE.show(angles[0] + stroke * law.position(k)[row], digits=5)
    standard = (name for name in LawName if name is not LawName.TABLE)
    nearest = min(standard, key=lambda name: np.abs(named_law(name).position(k) - a).max())
    remedy = (
        f"Row {row + 1}, at {TIME.show(times[row])}, is furthest out: the nearest law that works "
        f"has {fix} there. The nearest standard one is law={nearest}."
    )
    # A spline overshoots between uneven rows and a chord cuts corners, so both must agree.
    mirrors = (CubicSpline(k, a)(1 - k), np.interp(1 - k, k, a))
    lopsided = min(np.abs(a + mirror - 1).max() for mirror in mirrors) / 2
    if lopsided > deviation.max() / 2:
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
    return InputError.of("law_table", reason)
