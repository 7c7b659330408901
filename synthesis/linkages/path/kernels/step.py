"""Compiled: the damped Gauss-Newton step of every path search, which slides along the limits.

It solves the problem of geometry/numerics/least_squares.py for one mechanism. Point i has the
complex residual r_i, and the crank angle x_0 + direction t_i. With the linearised violations g:

    minimise  sum_i |r_i + J_i dx + J_i0 direction dt_i|^2 + weight sum_j max(g_j + G_j dx, 0)^2
              + damping |dx|^2 + slide_damping |dt|^2

The turns t_i of untimed points are eliminated by a Schur complement, and the limits are met by an
active set (Nocedal and Wright, 2006). The Jacobian J is stored as (unknowns, points), and may stop
short of unknowns that move no point. G is (limits, unknowns).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Points
from synthesis.linkages.path.kernels.compiler import inner, kernel

_NEAR = 3e-4
"""A soft limit that is nearer than this starts in the active set."""

Model = tuple[Points, Points, Floats, Floats, Floats, NDArray[np.bool_]]
"""r, J, g and G, then the normal matrix and the active set, which a step may leave for the next."""
Space = tuple[Floats, Floats, Floats, Floats, Points]


class StepSettings(NamedTuple):
    timed: bool
    passes: int
    """How often the active set may be solved."""
    stiff: bool
    """Limits that hardly give enter and leave the active set one by one, and others together."""
    first_bounded: int
    """From this unknown on, none changes by more than 1 in a step."""
    longest_slide: float
    least_gap: float
    """Between the turns of neighbouring points."""
    bend: float
    """At a cusp the tangent vanishes, and this times the residual is what holds the turn."""


def empty_model(size: int, moving: int, limits: int, count: int, *rows: int) -> Model:
    """For `size` unknowns, of which the first `moving` move the points."""
    return (
        np.empty((*rows, count), complex),
        np.empty((*rows, moving, count), complex),
        np.empty((*rows, limits)),
        np.empty((*rows, limits, size)),
        np.empty((*rows, size, size)),
        np.empty((*rows, limits), bool),
    )


def step_space(size: int, count: int) -> Space:
    """The arrays that a step works in."""
    gradient, change = np.empty((2, size))
    return np.empty((size, size + 1)), gradient, change, np.empty(count), np.empty(count, complex)


@inner
def _dot(first: Points, second: Points) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i].real * second[i].real + first[i].imag * second[i].imag
    return total


@inner
def _across(moves: Points, tangents: Points, compliances: Floats, left: Points) -> None:
    """What is left of each move when its point has slid along the curve."""
    for i in range(len(moves)):
        move, tangent = moves[i], tangents[i]
        slide = compliances[i] * (move.real * tangent.real + move.imag * tangent.imag)
        left[i] = complex(move.real - slide * tangent.real, move.imag - slide * tangent.imag)


@inner
def _solve(system: Floats, free: Floats, least: float, change: Floats) -> None:
    """By elimination in the upper triangle. The last column is the gradient."""
    size = len(change)
    for j in range(size):
        system[j, j] = free[j] / max(system[j, j], least)
        for k in range(j + 1, size):
            factor = system[j, k] * system[j, j]
            if factor:
                # Unsigned indices spare the check for negative ones, in the hottest loop of all.
                for m in range(np.uint64(k), np.uint64(size + 1)):
                    system[k, m] -= factor * system[j, m]
    for j in range(size - 1, -1, -1):
        rest = system[j, size]
        for k in range(j + 1, size):
            rest += system[j, k] * change[k]
        change[j] = -rest * system[j, j]


@inner
def _solve_within_limits(
    model: Model, free: Floats, weight: float, damping: float, settings: StepSettings, space: Space
) -> None:
    """Each pass solves with the limits that the one before it ran into."""
    _, _, violations, violation_jacobian, normal, active = model
    system, gradient, change, _, _ = space
    size = len(change)
    for done in range(settings.passes):
        for j in range(size):
            for k in range(size):
                system[j, k] = normal[j, k]
            system[j, size] = gradient[j]
        for row in range(len(violations)):
            if active[row]:
                for j in range(size):
                    pull = weight * violation_jacobian[row, j]
                    if pull:
                        for k in range(size):
                            system[j, k] += pull * violation_jacobian[row, k]
                        system[j, size] += pull * violations[row]
        _solve(system, free, damping, change)
        settled, entering, leaving, most, least = True, -1, -1, 1e-8, 0.0
        for row in range(len(violations)):
            violation, was = violations[row], active[row]
            for j in range(size):
                violation += violation_jacobian[row, j] * change[j]
            if not settings.stiff:
                active[row] = (violation > 0) | (was & (done > 0))
                settled &= active[row] == was
            elif was and violation < least:
                leaving, least = row, violation
            elif not was and violation > most:
                entering, most = row, violation
        if max(leaving, entering) >= 0:
            active[leaving if leaving >= 0 else entering] = leaving < 0
        elif settled:
            break


@kernel
def put_in_order(wanted: Floats, least_gap: float, turns: Floats) -> None:
    """Turns near to those wanted that rise, and by no more than a whole turn in all."""
    count = len(turns)
    gap, highest, lowest = min(least_gap, 0.1 / count), -math.inf, math.inf
    for i in range(count):
        turns[i] = highest = max(highest, wanted[i] - gap * i)
    for i in range(count - 1, -1, -1):
        lowest = min(lowest, wanted[i] - gap * i)
        turns[i] = (turns[i] + lowest) / 2
    middle, half = (turns[0] + turns[count - 1]) / 2, (math.tau - gap * count) / 2
    for i in range(count):
        turns[i] = min(max(turns[i], middle - half), middle + half) + gap * i


@inner
def take_step(
    unknowns: Floats,
    direction: float,
    turns: Floats,
    model: Model,
    fresh: bool,
    free: Floats,
    weight: float,
    damping: float,
    slide_damping: float,
    settings: StepSettings,
    space: Space,
) -> None:
    """Move a mechanism in place. Unless the model is `fresh`, only its r and g have changed."""
    residuals, jacobian, violations, _, normal, active = model
    _, gradient, change, compliances, left = space
    size, moving, tangents = len(change), len(jacobian), jacobian[0]
    for i in range(len(turns)):
        bend = settings.bend * math.sqrt(residuals[i].real ** 2 + residuals[i].imag ** 2)
        stiffness = max(tangents[i].real ** 2 + tangents[i].imag ** 2, bend) + slide_damping
        compliances[i] = 0.0 if settings.timed else 1 / stiffness
    if fresh:
        greatest = 0.0
        for j in range(size):
            if j < moving:
                _across(jacobian[j], tangents, compliances, left)
            for k in range(j, size):
                normal[j, k] = _dot(left, jacobian[k]) if k < moving else 0.0
            greatest = max(greatest, normal[j, j])
        for j in range(size):  # the second term keeps the matrix regular in spite of rounding
            normal[j, j] += damping + 1e-14 * greatest
        for row in range(len(violations)):
            active[row] = violations[row] > -_NEAR and not settings.stiff
    _across(residuals, tangents, compliances, left)
    for j in range(size):
        gradient[j] = _dot(left, jacobian[j]) if j < moving else 0.0
    _solve_within_limits(model, free, weight, damping, settings, space)
    share = 1.0
    for j in range(settings.first_bounded, size):
        share = min(share, 1 / abs(change[j]))
    for j in range(size):
        unknowns[j] += share * change[j]
    if not settings.timed:
        wanted = compliances
        for i in range(len(turns)):
            moved = residuals[i]
            for j in range(moving):
                moved += complex(change[j] * jacobian[j, i].real, change[j] * jacobian[j, i].imag)
            lag = moved.real * tangents[i].real + moved.imag * tangents[i].imag
            slide = share * compliances[i] * direction * lag
            wanted[i] = turns[i] - min(max(slide, -settings.longest_slide), settings.longest_slide)
        put_in_order(wanted, settings.least_gap, turns)
