"""Least squares on the true pose errors, within the limits, for many linkages at once."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from geometry.base.arrays import Floats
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


def in_order(shares: Floats) -> Floats:
    """Shares of the swing that rise from 0 to 1."""
    ordered = np.maximum.accumulate(np.clip(shares, 0, 1), axis=-1)
    ordered[..., 0], ordered[..., -1] = 0, 1
    return np.asarray(ordered)


class Fit:
    """Levenberg-Marquardt steps, with each pose's share of the swing eliminated by a Schur
    complement, and each broken limit as one more residual."""

    def __init__(
        self, task: Task, pairs: Pairs, shares: Floats, growth: Floats | float = 1.0
    ) -> None:
        """The error often falls for ever as a linkage grows. So its pins stay near the poses and
        any given pivots, or within `growth` times their first distance."""
        self.task, self.shares = task, in_order(shares)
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

    def _residuals(self, pairs: Pairs, shares: Floats) -> tuple[Floats, Floats]:
        _, a, _, _, p = pairs.joints
        overhang = max(_OVERHANG, self.task.limits.max_link_ratio) * pairs.lengths
        violations = (
            pairs.violations(self.task, _FLAT) + _MARGIN,
            np.abs(pairs.swing) - self._swing,
            0.1 * (np.abs(pairs.pins) / self._reach - 1),
            0.1 * np.log((np.abs(p - a) + 1e-9) / overhang),
        )
        misses = pairs.residuals(self.task, shares * pairs.swing)
        return self._weight * misses, np.concatenate(violations, -1)

    def costs(self, penalty: float) -> Floats:
        return _cost(*self._residuals(self.pairs, self.shares), penalty)

    def _probed(self, values: Floats, shares: Floats) -> tuple[Floats, Floats]:
        probes = np.repeat(shares[None], len(_PROBES), 0)
        probes[-1] += _STEP * self._inner
        return self._residuals(Pairs(self.pairs.kind, values + _PROBES), probes)

    def run(self, stages: Sequence[tuple[float, int]], tick: Callable[[], None]) -> None:
        """Each stage is the limits' penalty and the most steps to take with it."""
        values, shares = self.pairs.values, self.shares
        misses, violations = self._probed(values, shares)
        for penalty, steps in stages:
            damping = np.full(len(values), 1e-4)
            cost = _cost(misses[0], violations[0], penalty)
            for _ in range(steps):
                tick()
                move, slide = self._step(misses, violations, penalty, damping)
                trial = values + move, in_order(shares + slide)
                new_misses, new_excesses = self._probed(*trial)
                new_cost = _cost(new_misses[0], new_excesses[0], penalty)
                better = new_cost < cost
                settled = (np.abs(new_cost - cost) < 1e-5 * cost) | (cost < 1e-26)
                values[better], shares[better] = trial[0][better], trial[1][better]
                misses[:, better] = new_misses[:, better]
                violations[:, better] = new_excesses[:, better]
                cost = np.minimum(cost, new_cost)
                damping = np.clip(damping * np.where(better, 0.2, 6.0), 1e-13, 1e6)
                if settled.all():
                    break
        self.pairs = Pairs(self.pairs.kind, values)

    def _step(
        self, misses: Floats, violations: Floats, penalty: float, damping: Floats
    ) -> tuple[Floats, Floats]:
        miss, violation, count = misses[0], violations[0], len(damping)
        slopes = np.moveaxis(misses[1:-1] - miss, 0, -1) * (self._free / _STEP)
        walls = np.moveaxis(violations[1:-1] - violation, 0, -1) * (self._free / _STEP)
        walls[np.abs(walls) > 1e4] = 0  # a probe that crossed a jump
        tangent = (misses[-1] - miss) / _STEP
        ease = 1 / ((tangent**2).sum(-1) + damping[:, None])
        shared, along = (tangent[:, :, None] @ slopes)[:, :, 0], (tangent * miss).sum(-1)
        flat, eased = slopes.reshape(count, -1, 12), (shared * ease[..., None]).mT
        matrix = flat.mT @ flat - eased @ shared
        gradient = flat.mT @ miss.reshape(count, -1, 1) - eased @ along[..., None]
        active = violation > 0
        for _ in range(3):  # each pass adds the limits that the last would have run into
            pushed = (walls * (penalty**2 * active)[..., None]).mT
            total = matrix + pushed @ walls
            ridge = damping + 1e-14 * np.trace(total, axis1=1, axis2=2)
            total += ridge[:, None, None] * np.eye(12)
            move = -np.linalg.solve(total, gradient + pushed @ violation[..., None])
            met = violation + (walls @ move)[..., 0] > 0
            if not (met & ~active).any():
                break
            active |= met
        slide = -ease * (along + (shared @ move)[..., 0])
        shorter = 1 / np.maximum(np.abs(move).max(1) / self._reach * 4, 1)
        return move[..., 0] * shorter, slide * shorter


def _cost(misses: Floats, violations: Floats, penalty: float) -> Floats:
    broken = np.maximum(violations, 0)
    return np.asarray((misses**2).sum((-1, -2)) + penalty**2 * (broken**2).sum(-1))
