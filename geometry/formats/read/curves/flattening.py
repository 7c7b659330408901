"""Turns arcs and splines into runs of points. Their extremes in x and y are among the points."""

import math
from collections.abc import Callable

import numpy as np

from geometry.base.arrays import Floats, Points, diagonal

Spend = Callable[[float], None]
"""Is told how many points are about to be made, and may refuse."""

_ARC_STEP = math.radians(3)
_SAG = 2e-4
"""How far a chord may leave a curve, as a share of the curve's size."""


def arc(
    centre: complex, u: complex, v: complex, start: float, sweep: float, spend: Spend
) -> Points:
    """centre + u cos t + v sin t, which is any arc of a circle or an ellipse, however placed."""
    # A shallow arc is small beside its radius, so it takes shorter steps than a full circle.
    wanted = max(abs(sweep) / _ARC_STEP, math.sqrt(abs(sweep) / (8 * _SAG)))
    steps = max(1, math.ceil(wanted - 1e-9))
    spend(steps)
    shares = [n / steps for n in range(steps + 1)]
    for extreme in (math.atan2(v.real, u.real), math.atan2(v.imag, u.imag)):
        first = (extreme - start) * math.copysign(1, sweep) % math.pi
        for turn in (first, first + math.pi):
            if turn < abs(sweep):
                share = turn / abs(sweep)
                if abs(share * steps - round(share * steps)) > 1e-6:
                    shares.append(share)
    angles = start + sweep * np.array(sorted(shares))
    points: Points = centre + u * np.cos(angles) + v * np.sin(angles)
    if abs(sweep) >= math.tau:
        points[-1] = points[0]
    return points


def cubics(controls: Points, spend: Spend) -> Points:
    """Bézier curves end to end, from a row of four control points for each."""

    def at(t: Floats) -> Points:
        span = np.minimum(t.astype(np.intp), len(controls) - 1)
        s = t - span
        r = 1 - s
        a, b, c, d = (controls[span, n] for n in range(4))
        return np.asarray(r * r * (r * a + 3 * s * b) + s * s * (3 * r * c + s * d))

    return trace(at, np.arange(len(controls) + 1.0), 3, spend)


def trace(at: Callable[[Floats], Points], breaks: Floats, degree: int, spend: Spend) -> Points:
    """A curve that is smooth between `breaks`, in steps that follow from how much it bends."""
    widths, probes = np.diff(breaks), degree + 1
    prepaid = len(widths) * max(1, degree // 3)
    spend(prepaid)
    shares = np.linspace(0, 1, probes + 1)
    pilot = at((breaks[:-1, None] + widths[:, None] * shares).ravel()).reshape(len(widths), -1)
    size = diagonal(pilot)
    if not math.isfinite(size):
        raise ValueError("the curve is not finite")
    # A chord over a step h sags by h² |z''| / 8.
    bends = np.abs(np.diff(pilot, 2)).max(axis=1) * probes**2
    steps = np.ceil(np.sqrt(bends / (8 * _SAG * (size or 1)))).clip(1).astype(np.intp)
    spend(max(0, steps.sum() - prepaid))
    firsts = np.append(0, steps.cumsum())
    t = np.interp(np.arange(firsts[-1] + 1), firsts, breaks)
    points = at(t)

    # Where x or y turns back within a step, the secant of its slope finds the extreme.
    step = np.diff(t)
    leaving, arriving = at(t[:-1] + 1e-3 * step) - points[:-1], points[1:] - at(t[1:] - 1e-3 * step)
    noise, extremes = 1e-14 * np.abs(points).max(), []
    for a, b in ((leaving.real, arriving.real), (leaving.imag, arriving.imag)):
        turns = (a * b < 0) & (np.minimum(np.abs(a), np.abs(b)) > noise)
        extremes.append(t[:-1][turns] + step[turns] * a[turns] / (a - b)[turns])
    return at(np.unique(np.concatenate([t, *extremes])))
