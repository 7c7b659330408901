"""Least squares on the true pose errors, within the limits, for many linkages at once.

The unknowns are the 12 values of `Pairs` and each inner pose's share of the swing. A pose's
residuals are (dx, dy, w da), with w the weight of its angle a. Jacobians are forward differences.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from geometry.base.arrays import Floats
from geometry.numerics.least_squares import (
    Linearisation,
    Settings,
    State,
    Trial,
    damped_step,
    minimise,
)
from synthesis.linkages.motion.inputs import Drive
from synthesis.linkages.motion.pairs import Pairs
from synthesis.linkages.motion.task import Task

_STEP = 1e-7
_MARGIN = 1e-3
"""How far inside each limit the penalty starts, so that the result keeps the limit itself."""
_FLAT = math.radians(3)
_OVERHANG = 12.0
"""The farthest that P may lie from A, in lengths of the shortest link."""
_PROBES = np.vstack([np.zeros(12), _STEP * np.eye(12), np.zeros(12)])[:, None]
"""No change, a change in each value, and a place for a change in the shares."""


def _in_order(shares: Floats) -> Floats:
    """Shares of the swing that rise from 0 to 1."""
    ordered = np.maximum.accumulate(np.clip(shares, 0, 1), axis=-1)
    ordered[..., 0], ordered[..., -1] = 0, 1
    return np.asarray(ordered)


class Fit:
    """A batch of pairs, and the shares at which each meets the poses, (pairs, poses)."""

    def __init__(
        self, task: Task, pairs: Pairs, shares: Floats, growth: Floats | float = 1.0
    ) -> None:
        """The error often falls for ever as a linkage grows. So its pins stay near the poses and
        any given pivots, or within `growth` times their first distance."""
        self.task, self.shares = task, _in_order(shares)
        self.pairs = Pairs(pairs.kind, pairs.values.copy())
        self._free = np.ones(12)
        for column, pivot in zip((0, 4), task.pivots, strict=True):
            if pivot is not None:
                self.pairs.values[:, column : column + 2] = pivot.real, pivot.imag
                self._free[column : column + 2] = 0
        given = [abs(pivot) for pivot in task.pivots if pivot is not None]
        given += [] if task.region is None else [max(task.outside(np.zeros(1, complex))[0], 0)]
        least = 2.5 + 2 * task.limits.min_link_length / task.poses.span + max(given, default=0)
        self._swing = task.greatest_swing * (0.88 if task.drive is Drive.DYAD else 1)
        self._reach = np.maximum(growth * np.abs(self.pairs.pins).max(1, keepdims=True), least)
        self._inner = np.r_[0, np.ones(len(task.poses) - 2), 0]
        self._weight = 1 / math.sqrt(len(task.poses) * (0.75 + task.angle_weight**2))

    def _measured(self, pairs: Pairs, shares: Floats) -> tuple[Floats, Floats]:
        _, a, _, _, p = pairs.joints
        overhang = max(_OVERHANG, self.task.limits.max_link_ratio) * pairs.lengths
        violations = (
            pairs.violations(self.task, _FLAT) + _MARGIN,
            np.abs(pairs.swing) - self._swing,
            0.1 * (np.abs(pairs.pins) / self._reach - 1),
            0.1 * np.log((np.abs(p - a) + 1e-9) / overhang),
        )
        residuals = pairs.residuals(self.task, shares * pairs.swing)
        return self._weight * residuals, np.concatenate(violations, -1)

    def costs(self, penalty: float) -> Floats:
        return _cost(*self._measured(self.pairs, self.shares), penalty)

    def _probed(self, values: Floats, shares: Floats) -> State:
        """The unknowns, and their residuals and violations with the probes on the second axis."""
        probes = np.repeat(shares[None], len(_PROBES), 0)
        probes[-1] += _STEP * self._inner
        measured = self._measured(Pairs(self.pairs.kind, values + _PROBES), probes)
        return values, shares, *(each.swapaxes(0, 1) for each in measured)

    def run(self, stages: Sequence[tuple[float, int]], tick: Callable[[], None]) -> None:
        """Each stage is the limits' penalty and the most steps to take with it."""
        state = self._probed(self.pairs.values, self.shares)
        for penalty, steps in stages:
            settings = Settings(steps, 1e-5, decrease=0.2, greatest_damping=1e6, together=True)
            propose = partial(self._proposed, penalty)
            state = minimise(propose, state, 1e-4, settings, lambda _: tick()).state
        self.pairs, self.shares = Pairs(self.pairs.kind, state[0]), state[1]

    def _proposed(self, penalty: float, state: State, damping: Floats) -> Trial:
        values, shares, residuals, violations = state
        jacobian, violation_jacobian = (
            np.moveaxis(each[:, 1:-1] - each[:, :1], 1, -1) * (self._free / _STEP)
            for each in (residuals, violations)
        )
        violation_jacobian[np.abs(violation_jacobian) > 1e4] = 0  # a probe that crossed a jump
        tangents = (residuals[:, -1] - residuals[:, 0]) / _STEP
        limits = violations[:, 0], violation_jacobian
        model = Linearisation(residuals[:, 0], jacobian, tangents, limits)
        step, slide = damped_step(model, damping, penalty)
        shorter = 1 / np.maximum(np.abs(step).max(1, keepdims=True) / self._reach * 4, 1)
        tried = self._probed(values + step * shorter, _in_order(shares + slide * shorter))
        before, after = (_cost(r[:, 0], g[:, 0], penalty) for _, _, r, g in (state, tried))
        return Trial.compared(tried, before, after, exact=1e-26)


def _cost(residuals: Floats, violations: Floats, penalty: float) -> Floats:
    broken = np.maximum(violations, 0)
    return np.asarray((residuals**2).sum((-1, -2)) + penalty**2 * (broken**2).sum(-1))
