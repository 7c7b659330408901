"""Compiled: Levenberg-Marquardt on a four-bar's dimensions, within the limits.

With a unit frame, the crank pin A = a exp(i angle) and the coupler's direction e, the residual at a
target point T is r = A0 + (B0 - A0) A + p e - T. The Jacobian is analytic: a change of the loop
A + b e + c f = 1 turns the coupler by just enough to keep the rocker's length.

The loop is compiled too, as it takes hundreds of steps on a few rows.
"""

import math

import numpy as np

from geometry.base.arrays import Floats, Points
from synthesis.linkages.path.kernels.compiler import inner, kernel
from synthesis.linkages.path.kernels.plane import nearest_edge
from synthesis.linkages.path.kernels.step import (
    Model,
    Space,
    StepSettings,
    empty_model,
    step_space,
    take_step,
)

START, A0, B0, TRACER, CRANK, COUPLER, ROCKER, UNKNOWNS = 0, 1, 3, 5, 7, 8, 9, 10
"""Places in a row: a turn of all crank angles, x and y of A0, B0 and p, then log a, b and c."""
COSINE, RATIO, SHORTEST, LONGEST, ARM, ARM_PER_CRANK, FRAME_ANGLE = range(7)
"""Places in `bounds`. Ratios and lengths are logarithms, and a free frame angle is infinite."""
_LINK_ROWS, _ARM_ROW, _FRAME_ROWS, _REGION_ROWS, _LIMITS = 2, 22, 23, 25, 29
"""Where each group of violations starts. The transmission angle's come first."""
_MARGIN = 1e-7
"""Steps aim this far inside each limit."""


def fit_space(count: int) -> tuple[Floats, Floats, Model, Space]:
    """The arrays that `polish` works in, for so many points."""
    model = empty_model(UNKNOWNS, UNKNOWNS, _LIMITS, count)
    return np.empty(UNKNOWNS), np.empty(count), model, step_space(UNKNOWNS, count)


@inner
def _region_limits(x: Floats, at: int, region: Points, g: Floats, dg: Floats, row: int) -> None:
    """A pivot's signed distance from the region, and from the next edge's line if that leans in."""
    pivot, count = complex(x[at], x[at + 1]), len(region)
    edge, share, g[row], normal = nearest_edge(region, pivot)
    dg[row, at], dg[row, at + 1] = normal.real, normal.imag
    other = (edge + (1 if share > 0.5 else count - 1)) % count
    side = region[(edge + 1) % count] - region[edge]
    beside = region[(other + 1) % count] - region[other]
    if (side.conjugate() * beside).imag * (share - 0.5) > 0:
        normal = beside * (-1j * (1 / abs(beside)))
        dg[row + 1, at], dg[row + 1, at + 1] = normal.real, normal.imag
        g[row + 1] = ((pivot - region[other]) * normal.conjugate()).real


@inner
def linearise_limits(x: Floats, bounds: Floats, region: Points, free: Floats, model: Model) -> None:
    """Fill in the violations g and their Jacobian dg."""
    _, _, g, dg, _, _ = model
    for row in range(_LIMITS):
        g[row] = -1.0
        for j in range(UNKNOWNS):
            dg[row, j] = 0.0
    a, b, c = math.exp(x[CRANK]), math.exp(x[COUPLER]), math.exp(x[ROCKER])
    for row in range(_LINK_ROWS):  # the transmission angle, with the crank along the frame
        sign = 1.0 - 2 * row
        diagonal = 1 - sign * a
        cosine = (b * b + c * c - diagonal**2) / (2 * b * c)
        g[row], dg[row, CRANK] = sign * cosine - bounds[COSINE], diagonal * a / (b * c)
        dg[row, COUPLER], dg[row, ROCKER] = sign * (b / c - cosine), sign * (c / b - cosine)
    fx, fy = x[B0] - x[A0], x[B0 + 1] - x[A0 + 1]
    squared, arm = fx * fx + fy * fy + 1e-300, x[TRACER] ** 2 + x[TRACER + 1] ** 2 + 1e-300
    frame, fx, fy, row = 0.5 * math.log(squared), fx / squared, fy / squared, _LINK_ROWS
    for link in range(CRANK, UNKNOWNS + 1):  # the last is the frame, which is the unit
        own = x[link] if link < UNKNOWNS else 0.0
        for other in range(CRANK, UNKNOWNS + 1):
            if other != link:
                g[row] = own - bounds[RATIO]
                if other < UNKNOWNS:
                    g[row], dg[row, other] = g[row] - x[other], -1.0
                if link < UNKNOWNS:
                    dg[row, link] = 1.0
                row += 1
        for k in range(2):
            sign = 2.0 * k - 1
            g[row] = sign * (frame + own - bounds[SHORTEST + k])
            dg[row, B0], dg[row, B0 + 1] = sign * fx, sign * fy
            if link < UNKNOWNS:
                dg[row, link] = sign
            row += 1
    row, share = _ARM_ROW, bounds[ARM_PER_CRANK]
    g[row] = 0.5 * math.log(arm) - bounds[ARM] - share * (frame + x[CRANK])
    dg[row, B0], dg[row, B0 + 1], dg[row, CRANK] = -share * fx, -share * fy, -share
    dg[row, TRACER], dg[row, TRACER + 1] = x[TRACER] / arm, x[TRACER + 1] / arm
    if bounds[FRAME_ANGLE] < math.inf:
        off = (math.atan2(fy, fx) - bounds[FRAME_ANGLE] + math.pi) % math.tau - math.pi
        for k in range(2):
            row, sign = _FRAME_ROWS + k, 2.0 * k - 1
            g[row], dg[row, B0], dg[row, B0 + 1] = sign * off - _MARGIN, -sign * fy, sign * fx
    for row in range(_REGION_ROWS):
        dg[row, A0], dg[row, A0 + 1] = -dg[row, B0], -dg[row, B0 + 1]
    for k in range(0, 4, 2):
        if len(region) and free[A0 + k]:
            _region_limits(x, A0 + k, region, g, dg, _REGION_ROWS + k)


@inner
def linearise_points(
    x: Floats, branch: float, direction: float, turns: Floats, points: Points, model: Model
) -> float:
    """Fill in the residuals and their Jacobian. Gives the squared error."""
    residuals, jacobian = model[0], model[1]
    a, b, c = math.exp(x[CRANK]), math.exp(x[COUPLER]), math.exp(x[ROCKER])
    origin, arm = complex(x[A0], x[A0 + 1]), complex(x[TRACER], x[TRACER + 1])
    frame, error = complex(x[B0], x[B0 + 1]) - origin, 0.0
    for i in range(len(points)):
        angle = x[START] + direction * turns[i]
        pin = complex(a * math.cos(angle), a * math.sin(angle))
        base = 1 - pin
        squared = base.real**2 + base.imag**2 + 1e-300
        along = b * b - c * c + squared
        # The floor keeps the Jacobian finite where the loop cannot close.
        across = branch * math.sqrt(max(4 * b * b * squared - along * along, 1e-8 * (b * c) ** 2))
        e = base * complex(along, across) * (0.5 / (b * squared))
        rocker = (base - b * e).conjugate()
        swing = arm * e * complex(0.0, 1 / (b * (rocker * e).imag))
        jacobian[START, i] = 1j * frame * pin - swing * (rocker * pin).imag
        jacobian[A0, i], jacobian[A0 + 1, i] = base, 1j * base
        jacobian[B0, i], jacobian[B0 + 1, i] = pin, 1j * pin
        jacobian[TRACER, i], jacobian[TRACER + 1, i] = e, 1j * e
        jacobian[CRANK, i] = frame * pin + swing * (rocker * pin).real
        jacobian[COUPLER, i], jacobian[ROCKER, i] = swing * (b * (rocker * e).real), swing * (c * c)
        residuals[i] = residual = origin + frame * pin + arm * e - points[i]
        error += residual.real**2 + residual.imag**2
    return error


@inner
def _copy(unknowns: Floats, turns: Floats, to_unknowns: Floats, to_turns: Floats) -> None:
    """A slice assignment takes seconds to compile."""
    for j in range(UNKNOWNS):
        to_unknowns[j] = unknowns[j]
    for i in range(len(turns)):
        to_turns[i] = turns[i]


@kernel
def polish(
    unknowns: Floats,
    senses: Floats,
    turns: Floats,
    points: Points,
    limits: tuple[Floats, Points, Floats],
    settings: StepSettings,
    rounds: int,
    errors: Floats,
    space: tuple[Floats, Floats, Model, Space],
) -> None:
    """Improve each row in place. One that ends outside the limits gets an infinite error."""
    count, (bounds, region, free), (x, t, model, work) = len(points), limits, space
    violations = model[2]
    for n in range(len(unknowns)):
        kept, kept_turns, branch, direction = unknowns[n], turns[n], senses[n, 0], senses[n, 1]
        _copy(kept, kept_turns, x, t)
        best, damping, failures, stalls, settling = math.inf, 1e-2, 0, 0, False
        errors[n] = math.inf
        for done in range(rounds + 20):
            error = linearise_points(x, branch, direction, t, points, model)
            linearise_limits(x, bounds, region, free, model)
            broken, on_turns = 0.0, damping
            for row in range(_LIMITS):
                broken += max(violations[row] - 1e-12, 0.0)
                violations[row] = min(violations[row] + _MARGIN, 0.5)
            merit = error * (1 + 20 * broken) + 10 * count * broken**2
            if settling:  # heavily damped steps only move back inside the limits
                if broken == 0 and error < math.inf:
                    _copy(x, t, kept, kept_turns)
                    errors[n] = error
                    break
            else:
                if merit < best:
                    stalls = stalls + 1 if merit > best * (1 - 1e-7) else 0
                    best, damping, failures = merit, max(damping * 0.3, 1e-14), 0
                    _copy(x, t, kept, kept_turns)
                else:
                    # A step along a curved valley may go uphill, and the next ones bring it down.
                    failures += 1
                settling = done >= rounds or stalls > 3 or damping > 1e4 or best < 1e-29 * count
                if settling or failures > 2:
                    _copy(kept, kept_turns, x, t)
                    damping, failures = 1.0 if settling else damping * 10, -1
                    continue
            weight = 1e5 * (count + damping) + 1e9 * error
            take_step(x, direction, t, model, True, free, weight, damping, on_turns, settings, work)
