"""Compiled: a damped Gauss-Newton step for each trial, sliding along the limits that it meets.

A step minimises the squared misses plus a penalty on each linearised excess, so it sees a limit
coming and runs along it. Each point's own crank angle is eliminated by a Schur complement, which
keeps the work in step with the number of points.
"""

import math

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Points
from synthesis.linkages.path.kernels.compiler import inner, kernel

_LONGEST_STEP, _LONGEST_SLIDE = 1.0, 0.5
_LEAST_GAP = 1e-5
"""Between the crank angles of neighbouring points."""

Model = tuple[Points, Floats, Floats, NDArray[np.bool_]]
Space = tuple[Floats, Floats, Floats, Floats, Points]


def linear_model(trials: int, size: int, limits: int, count: int) -> Model:
    """Room for the slopes of misses and excesses, the normal matrices and the active limits."""
    return (
        np.empty((trials, size, count), complex),
        np.empty((trials, limits, size)),
        np.empty((trials, size, size)),
        np.empty((trials, limits), bool),
    )


def stepping_space(size: int, count: int) -> Space:
    """The arrays that `step` works in."""
    gradient, change = np.empty((2, size))
    return np.empty((size, size + 1)), gradient, change, np.empty(count), np.empty(count, complex)


@inner
def _dot(first: Points, second: Points) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i].real * second[i].real + first[i].imag * second[i].imag
    return total


@inner
def _across(moves: Points, tangents: Points, give: Floats, left: Points) -> None:
    """What is left of each move when its point has slid along the curve."""
    for i in range(len(moves)):
        move, tangent = moves[i], tangents[i]
        slide = give[i] * (move.real * tangent.real + move.imag * tangent.imag)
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


@kernel
def put_in_order(wanted: Floats, turns: Floats) -> None:
    """Turns near to those wanted that rise, and by less than a whole turn in all."""
    count = len(turns)
    gap, highest, lowest = min(_LEAST_GAP, 0.1 / count), -math.inf, math.inf
    for i in range(count):
        turns[i] = highest = max(highest, wanted[i] - gap * i)
    for i in range(count - 1, -1, -1):
        lowest = min(lowest, wanted[i] - gap * i)
        turns[i] = (turns[i] + lowest) / 2
    middle, half = (turns[0] + turns[count - 1]) / 2, (math.tau - gap * count) / 2
    for i in range(count):
        turns[i] = min(max(turns[i], middle - half), middle + half) + gap * i


@kernel
def step(
    trials: tuple[Floats, Floats, Floats, Floats],
    live: NDArray[np.bool_],
    misses: Points,
    violations: Floats,
    model: Model,
    fresh: bool,
    free: Floats,
    weights: Floats,
    dampings: Floats,
    margin: float,
    space: Space,
) -> None:
    """Move each live trial in place. A `fresh` model has its slopes filled in, and no more.

    The first parameter is the crank's start. It is free for timed points, and the turns otherwise.
    """
    parameters, _, directions, turns = trials
    slopes, limits, matrices, active = model
    system, gradient, change, give, left = space
    size, count = len(change), len(give)
    for n in range(len(parameters)):
        if not live[n]:
            continue
        tangents, matrix, weight = slopes[n, 0], matrices[n], count * weights[n]
        for i in range(count):
            speed = tangents[i].real ** 2 + tangents[i].imag ** 2
            give[i] = (1 - free[0]) / (speed + dampings[n] + 1e-9)
        if fresh:
            greatest = weight
            for j in range(size):
                _across(slopes[n, j], tangents, give, left)
                for k in range(j, size):
                    matrix[j, k] = _dot(left, slopes[n, k]) if k < size - 2 else 0.0
                greatest = max(greatest, matrix[j, j])
            for j in range(size):  # the second term keeps the matrix regular in spite of rounding
                matrix[j, j] += count * dampings[n] + 1e-14 * greatest
            for row in range(violations.shape[1]):
                active[n, row] = violations[n, row] > -margin
        _across(misses[n], tangents, give, left)
        for j in range(size):
            gradient[j] = _dot(left, slopes[n, j])
        # Each attempt solves with the limits that the one before it ran into.
        for attempt in range(3 if fresh else 2):
            for j in range(size):
                for k in range(size):
                    system[j, k] = matrix[j, k]
                system[j, size] = gradient[j]
            for row in range(violations.shape[1]):
                if active[n, row]:
                    for j in range(size):
                        pull = weight * limits[n, row, j]
                        if pull:
                            for k in range(size):
                                system[j, k] += pull * limits[n, row, k]
                            system[j, size] += pull * violations[n, row]
            _solve(system, free, count * dampings[n], change)
            settled = True
            for row in range(violations.shape[1]):
                violation, was = violations[n, row], active[n, row]
                for j in range(size):
                    violation += limits[n, row, j] * change[j]
                active[n, row] = (violation > 0) | (was & (attempt > 0))
                settled &= active[n, row] == was
            if settled:
                break
        share = 1.0
        for j in range(size):
            share = min(share, _LONGEST_STEP / abs(change[j]))
        for j in range(size):
            parameters[n, j] += share * change[j]
        if not free[0]:
            for i in range(count):
                miss = misses[n, i]
                for j in range(size - 2):
                    slope = slopes[n, j, i]
                    miss += complex(change[j] * slope.real, change[j] * slope.imag)
                lag = miss.real * tangents[i].real + miss.imag * tangents[i].imag
                slide = share * give[i] * directions[n] * lag
                give[i] = turns[n, i] - min(max(slide, -_LONGEST_SLIDE), _LONGEST_SLIDE)
            put_in_order(give, turns[n])
