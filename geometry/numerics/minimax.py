"""Makes the greatest of some errors least, within limits, for many starts at once.

For rows of unknowns x, (rows, n), with errors e(x) and violations g(x), a step s solves

    minimise t + penalty v + damping |s|^2 / 2,  where  |e + E s| / max|e| <= t,  g + G s <= v >= 0

by an interior-point method (Mehrotra, 1992), and so slides along the limits. E and G are forward
differences. A second-order correction then bends the step to follow a curved valley.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Floats
from geometry.numerics.least_squares import Settings, State, Trial, minimise

Model: TypeAlias = Callable[[Floats], tuple[Floats, Floats]]
"""From rows of variables to rows of errors, and rows of violations that must not be positive."""

NEGLIGIBLE = 1e-6
"""Errors well under this are all as good as each other."""
_MARGIN = 1e-6
"""Steps aim this far inside the limits, so that they end inside them."""
_PENALTY = 60.0
_PRECISION = 2e-5
"""A row stops when its merit can gain no more than this."""
_NUDGE = 1e-7
_LONGEST_STEP = 0.8
_INNER_STEPS = 16


def merit(
    errors: Floats,
    violations: Floats,
    penalty: float = _PENALTY,
    floor: Floats | float = NEGLIGIBLE,
) -> Floats:
    """Lower is better. Errors well under `floor` count for little."""
    broken = np.maximum(violations.max(axis=-1) + _MARGIN, 0)
    return np.asarray(np.log(np.abs(errors).max(axis=-1) + floor) + penalty * broken)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def _reach(values: Floats, changes: Floats) -> Floats:
    """The share of each row's change that keeps all its values positive."""
    return np.asarray(0.99 / np.maximum((-changes / values).max(axis=1, keepdims=True), 0.99))


def _solve(rows: Floats, bounds: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """The z = (s, t, v) with rows z <= bounds that has the least t + penalty v + damping s²/2.

    By Mehrotra's predictor and corrector. Also gives the matrix from changes of the bounds to z.
    """
    count, _, size = rows.shape
    columns, diagonal = rows.transpose(0, 2, 1), np.arange(size)
    cost, curvature, z = np.zeros((3, count, size))
    cost[:, -2:] = 1.0, _PENALTY
    curvature[:, :-2] = damping[:, None]
    z[:, -2] = 2.0
    z[:, -1] = np.where(rows[..., -1] < 0, -bounds, 0).max(axis=1) + 0.05
    slack = bounds - _times(rows, z)
    force = 0.05 / slack
    force[:, -1] = _PENALTY
    for _ in range(_INNER_STEPS):
        weighted = columns * (force / slack)[:, None]
        normal = weighted @ rows
        normal[:, diagonal, diagonal] = normal[:, diagonal, diagonal] * (1 + 1e-13) + curvature
        inverse, gradient = np.asarray(np.linalg.inv(normal), float), cost + curvature * z
        gap = (slack * force).mean(axis=1, keepdims=True)
        opening = _times(rows, _times(inverse, gradient))
        push = -force * (1 + opening / slack)
        left = (slack + _reach(slack, opening) * opening) * (force + _reach(force, push) * push)
        aim = np.maximum(left.mean(axis=1, keepdims=True) ** 3 / gap**2, 1e-10)
        pull = (aim - opening * push) / slack
        step = -_times(inverse, gradient + _times(columns, pull))
        opening = -_times(rows, step)
        push = pull - force * (1 + opening / slack)
        share = np.minimum(_reach(slack, opening), _reach(force, push))
        z, slack, force = z + share * step, slack + share * opening, force + share * push
        if (slack * force).sum(axis=1).max() < _PRECISION:
            break
    return z, inverse @ weighted


def _stacked(errors: Floats, violations: Floats, scale: Floats) -> Floats:
    """Every quantity that is bounded from above, and last a zero for v >= 0."""
    zero = np.zeros_like(violations[..., :1])
    return np.concatenate([errors / scale, -errors / scale, violations + _MARGIN, zero], axis=-1)


def _step(
    model: Model, start: Floats, free: Floats, damping: Floats, floor: Floats
) -> tuple[Floats, Floats]:
    """Where each row goes next, and the gain in merit that the linear model promises."""
    varied = np.flatnonzero(free.any(axis=0))
    nudges = np.vstack([np.zeros(start.shape[1]), _NUDGE * np.eye(start.shape[1])[varied]])
    errors, violations = model(start + nudges[:, None] * free)
    scale = np.abs(errors[0]).max(axis=1, keepdims=True) + floor[:, None]
    stacked = _stacked(errors, violations, scale)
    here, jacobian = stacked[0], ((stacked[1:] - stacked[0]) / _NUDGE).transpose(1, 2, 0)
    sides = 2 * errors.shape[-1]
    ceilings = np.zeros((*here.shape, 2))
    ceilings[:, :sides, 0] = ceilings[:, sides:, 1] = -1
    z, response = _solve(np.concatenate([jacobian, ceilings], axis=2), -here, damping)
    promise = here[:, :sides].max(axis=1) - z[:, -2]
    promise += _PENALTY * (here[:, sides:].max(axis=1) - z[:, -1])

    def moved(step: Floats) -> Floats:
        end = start.copy()
        end[:, varied] += np.clip(step, -_LONGEST_STEP, _LONGEST_STEP) * free[:, varied]
        return end

    step = z[:, :-2]
    for _ in range(2):
        bend = _stacked(*model(moved(step)), scale) - here - _times(jacobian, step)
        step = z[:, :-2] - _times(response, bend)[:, :-2]
    return moved(step), promise


def minimax(
    model: Model,
    starts: Floats,
    free: Floats,
    steps: int,
    watch: Callable[[float], None] = lambda share: None,
) -> Floats:
    """The best that each row reached, within the limits if it ever was.

    `free` is 1 for each variable that may change and 0 for the others.
    """
    best, (errors, violations) = starts.copy(), model(starts)
    records = np.where(violations.max(axis=1) <= 0, merit(errors, violations), np.inf)

    def propose(state: State, damping: Floats) -> Trial:
        rows, unknowns, errors, violations = state
        # Outside the limits a tiny error must not be worth more than getting back inside.
        floor = NEGLIGIBLE + 0.5 * violations.max(axis=1).clip(0, 0.02)
        tried, promise = _step(model, unknowns, free[rows], damping, floor)
        reached = model(tried)
        merits = merit(*reached)
        record = (reached[1].max(axis=1) <= 0) & (merits < records[rows])
        best[rows[record]], records[rows[record]] = tried[record], merits[record]
        gain = merit(errors, violations, floor=floor) - merit(*reached, floor=floor)
        return Trial((rows, tried, *reached), gain, promise)

    rows = np.flatnonzero(free.any(axis=1))
    settings = Settings(steps, _PRECISION, decrease=0.3, least_damping=0, greatest_damping=1e7)
    minimise(propose, (rows, starts[rows], errors[rows], violations[rows]), 8.0, settings, watch)
    return best
