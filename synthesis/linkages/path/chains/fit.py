"""Levenberg-Marquardt for a batch of mechanisms at once.

The cost is the mean squared error plus a penalty on each excess over a limit.
"""

import math
from functools import cache
from threading import Event
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Points
from synthesis.linkages.path.chains import residuals
from synthesis.linkages.path.chains.task import BRACKET, SHAPE, START, Task, Trials, placing
from synthesis.linkages.path.kernels import step

_ERROR_FLOOR = 1e-5
"""The penalty is in proportion to the error plus this, so that an exact fit still feels it."""
_NO_SLOPES = np.empty((0, 0, 0), complex), np.empty((0, 0, 0))


class State(NamedTuple):
    misses: Points
    violations: Floats
    worst_cranks: Points
    """In each sector of the turn, where the tracer's link is worst driven."""
    errors: Floats
    penalties: Floats

    def weights(self, stiffness: float) -> Floats:
        return stiffness * (self.errors + _ERROR_FLOOR)

    def costs(self, weights: Floats) -> Floats:
        return self.errors + weights * self.penalties


def measure(task: Task, trials: Trials, samples: int) -> State:
    """`samples` in each sector of the turn find the worst cranks."""
    rows = len(trials)
    state = State(
        np.empty((rows, len(task.points)), complex),
        np.empty((rows, residuals.LINKS + 2 * task.layout.links)),
        np.empty((rows, residuals.SECTORS), complex),
        np.empty(rows),
        np.empty(rows),
    )
    _trace(task, trials, np.ones(rows, bool), samples, state)
    return state


def fit_bracket(task: Task, trials: Trials) -> None:
    """Move the two bounding lengths to those of the shortest and the longest link."""
    links = measure(task, trials, 1).violations[:, residuals.LINKS :]
    trials.parameters[:, BRACKET] += links.reshape(len(trials), -1, 2).max(axis=1) * [-1, 1]


def improve(
    task: Task,
    trials: Trials,
    steps: int,
    stiffness: float,
    stop: Event | None = None,
    *,
    damping: float = 1.0,
    samples: int = 6,
    tolerance: float = 1e-5,
) -> tuple[Trials, Floats]:
    """The trials after at most so many steps, and their costs.

    An excess of 1 / sqrt(`stiffness`) costs as much as the error. `damping` is in proportion to the
    error too, and a trial has settled when a step gains less than the share `tolerance`.
    """
    trials, moved = trials.copy(), trials.copy()
    state = measure(task, trials, samples)
    (rows, size), count = trials.parameters.shape, len(task.points)
    model = step.linear_model(rows, size, state.violations.shape[1], count)
    space, free = step.stepping_space(size, count), task.free_parameters(size)
    then = State._make(each.copy() for each in state)
    dampings, live = damping * (state.errors + 1e-9), np.ones(rows, bool)
    pairs = (
        (trials.parameters, moved.parameters),
        (trials.turns, moved.turns),
        (state.worst_cranks, then.worst_cranks),
        (state.errors[:, None], then.errors[:, None]),
        (state.penalties[:, None], then.penalties[:, None]),
    )
    for _ in range(steps):
        if not live.any() or (stop and stop.is_set()):
            break
        weights = state.weights(stiffness)
        # A second step on the same model bends the first round curved valleys and limits.
        for fresh in (True, False):
            _trace(task, moved, live, 0, then, model[:2] if fresh else _NO_SLOPES)
            settings = fresh, free, weights, dampings, residuals.MARGIN
            step.step(moved.arrays, live, then.misses, then.violations, model, *settings, space)
        _trace(task, moved, live, samples, then)
        before, after = state.costs(weights), then.costs(weights)
        better = after < before
        for old, new in pairs:
            np.copyto(old, new, where=better[:, None])
            np.copyto(new, old)
        dampings = np.maximum(dampings * np.where(better, 0.25, 6.0), 1e-13)
        live &= (np.abs(before - after) > tolerance * before) & (before > 1e-24)
    return trials, state.costs(state.weights(stiffness))


def takes_detour(task: Task, trials: Trials) -> NDArray[np.bool_]:
    """Whether the tracer wanders far off between two untimed points, which no miss would show."""
    if task.angles is not None:
        return np.zeros(len(trials), bool)
    turns, points = trials.turns, task.points
    if task.closed:
        turns = np.column_stack([turns, turns[:, 0] + math.tau])
        points = np.append(points, points[0])
    shares = np.linspace(0, 1, 4, endpoint=False)[:, None]
    between = (turns[:, None, :-1] + shares * np.diff(turns)[:, None]).reshape(len(turns), -1)
    cranks = np.exp(1j * (trials.parameters[:, START, None] + trials.directions[:, None] * between))
    pin, way = task.layout.carrier(trials.parameters[:, SHAPE].T, trials.variants.T, cranks)
    origin, scale, arm = placing(trials.parameters[:, None])
    chords = np.diff(points)
    gaps = np.abs(origin + scale * pin + arm * way - (points[:-1] + shares * chords).ravel())
    allowed = np.abs(chords).max() + 2 * gaps[:, : len(chords)].max(axis=1)
    return np.asarray(gaps.max(axis=1) > allowed)


def _trace(
    task: Task,
    trials: Trials,
    live: NDArray[np.bool_],
    samples: int,
    state: State,
    slopes: tuple[Points, Floats] = _NO_SLOPES,
) -> None:
    """With no `samples`, the worst cranks stay as they are."""
    grid, size = _grid(samples), trials.parameters.shape[1]
    cranks = max(len(grid), len(task.points) + residuals.SECTORS)
    space = residuals.tracing_space(size, state.violations.shape[1], cranks)
    residuals.trace(
        task.layout.kind, trials.arrays, live, task.arrays, grid, state[:], *slopes, space
    )


@cache
def _grid(samples: int) -> Points:
    count = residuals.SECTORS * samples
    if not count:
        return np.empty(0, complex)
    return np.asarray(np.exp(1j * math.tau * np.arange(-1, count + 1) / count))
