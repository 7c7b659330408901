"""Levenberg-Marquardt for a batch of mechanisms at once, with the compiled step.

With the mean squared error E and the violations g, the cost is
E + stiffness (E + floor) sum(max(g, 0)^2), where the factor is held through each step.
"""

import math
from functools import cache
from threading import Event
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Points
from geometry.numerics.least_squares import Settings, State, Trial, minimise
from synthesis.linkages.path.chains.residuals import LINKS, SECTORS, trace, trace_space
from synthesis.linkages.path.chains.task import BRACKET, SHAPE, START, Task, Trials, placing
from synthesis.linkages.path.kernels.compiler import kernel
from synthesis.linkages.path.kernels.step import (
    Model,
    Space,
    StepSettings,
    empty_model,
    step_space,
    take_step,
)

LEAST_GAP = 1e-5
"""Between the crank angles of neighbouring points."""
_ERROR_FLOOR = 1e-5
"""The penalty is in proportion to the error plus this, so that an exact fit still feels it."""
_NO_JACOBIANS = np.empty((0, 0, 0), complex), np.empty((0, 0, 0))


class Score(NamedTuple):
    residuals: Points
    violations: Floats
    worst_cranks: Points
    """In each sector of the turn, where the tracer's link is worst driven."""
    errors: Floats
    penalties: Floats

    def weights(self, stiffness: float) -> Floats:
        return stiffness * (self.errors + _ERROR_FLOOR)

    def costs(self, weights: Floats) -> Floats:
        return self.errors + weights * self.penalties


def measure(task: Task, trials: Trials, samples: int) -> Score:
    """`samples` in each sector of the turn find the worst cranks."""
    rows = len(trials)
    score = Score(
        np.empty((rows, len(task.points)), complex),
        np.empty((rows, LINKS + 2 * task.layout.links)),
        np.empty((rows, SECTORS), complex),
        np.empty(rows),
        np.empty(rows),
    )
    _trace(task, trials, samples, score)
    return score


def fit_bracket(task: Task, trials: Trials) -> None:
    """Move the two bounding lengths to those of the shortest and the longest link."""
    links = measure(task, trials, 1).violations[:, LINKS:]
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

    A violation of 1 / sqrt(`stiffness`) costs as much as the error. `damping` is in proportion to
    the error too, and a trial has settled when a step gains less than the share `tolerance`.
    """
    trials = trials.copy()
    score = measure(task, trials, samples)
    (rows, size), count = trials.parameters.shape, len(task.points)
    room: Any = empty_model(size, size + BRACKET.start, score.violations.shape[1], count, rows)[1:]
    space, free = step_space(size, count), task.free_parameters(size)
    timed = task.angles is not None
    first = StepSettings(
        timed,
        passes=3,
        stiff=False,
        first_bounded=0,
        longest_slide=0.5,
        least_gap=LEAST_GAP,
        bend=0.0,
    )

    def propose(state: State, dampings: Floats) -> Trial:
        moved, then = Trials(*state[:4]), Score(*state[4:])
        jacobian, _, violation_jacobian, normal, active = (each[: len(moved)] for each in room)
        model = then.residuals, jacobian, then.violations, violation_jacobian, normal, active
        weights = then.weights(stiffness)
        before = then.costs(weights)
        # A second step on the same model bends the first round curved valleys and limits.
        for fresh, how in ((True, first), (False, first._replace(passes=2))):
            _trace(task, moved, 0, then, (jacobian, violation_jacobian) if fresh else _NO_JACOBIANS)
            _step_each(moved.arrays, model, fresh, free, count * weights, dampings, how, space)
        _trace(task, moved, samples, then)
        return Trial.compared(state, before, then.costs(weights))

    start, dampings = (*trials.arrays, *score), damping * (score.errors + 1e-9)
    settings = Settings(steps, tolerance)
    state = minimise(propose, start, dampings, settings, lambda _: stop and stop.is_set()).state
    score = Score(*state[4:])
    return Trials(*state[:4]), score.costs(score.weights(stiffness))


@kernel
def _step_each(
    trials: tuple[Floats, Floats, Floats, Floats],
    models: Model,
    fresh: bool,
    free: Floats,
    weights: Floats,
    dampings: Floats,
    settings: StepSettings,
    space: Space,
) -> None:
    parameters, _, directions, turns = trials
    r, jacobian, g, violation_jacobian, normal, active = models
    for n in range(len(parameters)):
        model = r[n], jacobian[n], g[n], violation_jacobian[n], normal[n], active[n]
        x, way, t, weight = parameters[n], directions[n], turns[n], weights[n]
        damping, on_turns = len(t) * dampings[n] + 1e-14 * weight, dampings[n] + 1e-9
        take_step(x, way, t, model, fresh, free, weight, damping, on_turns, settings, space)


def takes_detour(task: Task, trials: Trials) -> NDArray[np.bool_]:
    """Whether the tracer wanders far off between two untimed points, which no residual shows."""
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
    samples: int,
    score: Score,
    jacobians: tuple[Points, Floats] = _NO_JACOBIANS,
) -> None:
    """With no `samples`, the worst cranks stay as they are."""
    grid, size = _grid(samples), trials.parameters.shape[1]
    cranks = max(len(grid), len(task.points) + SECTORS)
    space = trace_space(size, score.violations.shape[1], cranks)
    trace(task.layout.kind, trials.arrays, task.arrays, grid, score[:], *jacobians, space)


@cache
def _grid(samples: int) -> Points:
    count = SECTORS * samples
    if not count:
        return np.empty(0, complex)
    return np.asarray(np.exp(1j * math.tau * np.arange(-1, count + 1) / count))
