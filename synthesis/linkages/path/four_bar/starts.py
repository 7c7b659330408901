"""Scores many trial four-bars against a target, to find starts that are worth polishing.

With a unit frame, crank pin A and coupler direction e, the tracer of every scaled, turned and moved
copy is P = A0 (1 - A) + B0 A + p e, which is linear in A0, B0 and p.
"""

import math

import numpy as np

from geometry.base.arrays import Floats, Points
from synthesis.linkages.path.kernels.compiler import inner, kernel
from synthesis.linkages.path.kernels.plane import close_dyad

_TURN = 48
"""Samples of a trial curve by crank angle."""
_ARC = 128
"""Samples of it by arc length. A power of two, so that a mask wraps an index."""
_WINDOWS = 32


@inner
def _best_window(
    curve: Points, points: Points, shares: Floats, closed: bool, luck: float
) -> tuple[int, float, float]:
    """The start, signed span and branch at which a curve is most like the centred points."""
    count, best, found = len(points), -1.0, (0, 1.0, 1.0)
    for window in range(2 * _WINDOWS):
        start = window // 2 * (_ARC // _WINDOWS)
        span = _ARC * (1.0 if closed else 0.12 + 0.85 * ((luck + 0.618034 * window) % 1.0))
        span *= 1 - 2 * (window % 2)
        total, squares, xx, yy, xy, yx = 0j, 0.0, 0.0, 0.0, 0.0, 0.0
        for i in range(count):
            w, z = curve[int(start + _ARC + 0.5 + span * shares[i]) & (_ARC - 1)], points[i]
            total += w
            squares += w.real**2 + w.imag**2
            xx, yy = xx + w.real * z.real, yy + w.imag * z.imag
            xy, yx = xy + w.real * z.imag, yx + w.imag * z.real
        spread = squares - (total.real**2 + total.imag**2) / count + 1e-12
        # The other branch draws the mirror image, with the crank turning the other way.
        same, mirrored = (xx + yy) ** 2 + (xy - yx) ** 2, (xx - yy) ** 2 + (xy + yx) ** 2
        if max(same, mirrored) > best * spread:
            best = max(same, mirrored) / spread
            found = start, span, 1.0 if same >= mirrored else -1.0
    return found


def match_space() -> tuple[Points, Points, Points, Floats, Floats]:
    """The arrays that `match_arcs` works in."""
    turn = np.exp(1j * np.linspace(0, math.tau, _TURN + 1))
    return turn, turn.copy(), np.empty(_ARC, complex), np.zeros(_TURN + 1), np.zeros(_ARC + 1)


@kernel
def match_arcs(
    shapes: Floats,
    points: Points,
    shares: Floats,
    closed: bool,
    wanted: Floats,
    senses: Floats,
    angles: Floats,
    space: tuple[Points, Points, Points, Floats, Floats],
) -> None:
    """Fill in each trial's branch and direction, and its crank angles at the `wanted` arc shares.

    A row of `shapes` is the crank, coupler, rocker, the tracer's place (x, y) and a random share.
    """
    turn, drawn, curve, lengths, at_arc = space
    at_arc[_ARC] = math.tau
    for trial in range(len(shapes)):
        a, b, c = shapes[trial, 0], shapes[trial, 1], shapes[trial, 2]
        tracer = complex(shapes[trial, 3], shapes[trial, 4])
        for j in range(_TURN + 1):
            drawn[j] = a * turn[j] + tracer * close_dyad(1 - a * turn[j], b, c, 1.0)[0]
            if j:
                step = drawn[j] - drawn[j - 1]
                lengths[j] = lengths[j - 1] + math.sqrt(step.real**2 + step.imag**2) + 1e-12
        j = 0
        for m in range(_ARC):
            length = lengths[_TURN] * m / _ARC
            while j < _TURN - 1 and lengths[j + 1] < length:
                j += 1
            share = (length - lengths[j]) / (lengths[j + 1] - lengths[j])
            curve[m] = drawn[j] + share * (drawn[j + 1] - drawn[j])
            at_arc[m] = (j + share) * (math.tau / _TURN)
        start, span, branch = _best_window(curve, points, shares, closed, shapes[trial, 5])
        senses[trial, 0], senses[trial, 1] = branch, branch * math.copysign(1.0, span)
        for i in range(len(wanted)):
            place = start + _ARC + span * wanted[i]
            whole = int(place)
            m = whole & (_ARC - 1)
            angle = at_arc[m] + (place - whole) * (at_arc[m + 1] - at_arc[m])
            angles[trial, i] = branch * (angle + math.tau * (whole // _ARC))


@kernel
def fit_linear(
    shapes: Floats,
    senses: Floats,
    angles: Floats,
    points: Points,
    pivots: Points,
    pulls: Floats,
    fitted: Points,
    errors: Floats,
    system: Points,
) -> None:
    """Fill in each trial's A0, B0 and p by least squares, with A0 and B0 pulled to its `pivots`.

    `system` is a 4 x 4 array to work in.
    """
    for trial in range(len(shapes)):
        a, b, c = shapes[trial, 0], shapes[trial, 1], shapes[trial, 2]
        branch = senses[trial, 0]
        for j in range(4):
            for k in range(4):
                system[j, k] = 0j
        for i in range(len(points)):
            pin = complex(a * math.cos(angles[trial, i]), a * math.sin(angles[trial, i]))
            terms = 1 - pin, pin, close_dyad(1 - pin, b, c, branch)[0], points[i]
            for j in range(4):
                for k in range(j, 4):
                    system[j, k] += terms[j].conjugate() * terms[k]
        for j in range(2):
            pivot = pivots[trial, j]
            system[j, j] += pulls[j]
            system[j, 3] += pulls[j] * pivot
            system[3, 3] += pulls[j] * (pivot.real**2 + pivot.imag**2)
        for j in range(3):
            system[j, j] = 1 / (max(system[j, j].real, 0.0) + 1e-9)
            for k in range(j + 1, 4):
                factor = system[j, k].conjugate() * system[j, j].real
                for m in range(k, 4):
                    system[k, m] -= factor * system[j, m]
        for j in range(2, -1, -1):
            rest = system[j, 3]
            for k in range(j + 1, 3):
                rest -= system[j, k] * fitted[trial, k]
            fitted[trial, j] = rest * system[j, j].real
        errors[trial] = system[3, 3].real
