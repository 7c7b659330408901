"""Damped least squares for many starts at once (Levenberg, 1944; Marquardt, 1963).

Each row of a batch has n unknowns x. Each of its samples has k residuals r_i, and may have one
unknown t_i of its own, such as a crank angle. A limit is kept where its violation g_j <= 0:

    minimise  sum_i |r_i(x, t_i)|^2 + penalty^2 sum_j max(g_j(x), 0)^2

`damped_step` solves the linearised problem. `minimise` takes or refuses each step, and adjusts
the damping. How a step moves the unknowns is the caller's affair, so they may be poses.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Indices

State: TypeAlias = tuple[NDArray[Any], ...]
"""The unknowns, and whatever else a step needs. Each array has a row for each start."""

_BLOCK = 400
"""A longer product would wake BLAS's threads, which on a busy machine costs twenty times more."""


class Status(IntEnum):
    UNFINISHED = 0
    CONVERGED = 1
    STALLED = 2
    """Not even the shortest step gains anything."""


@dataclass(frozen=True)
class Settings:
    steps: int
    tolerance: float
    """A row has converged when a step promises to gain no more than this."""
    decrease: float = 0.25
    increase: float = 6.0
    """The damping's factors, after a step that keeps half its promise and after one that fails."""
    least_damping: float = 1e-13
    greatest_damping: float = math.inf
    together: bool = False
    """Whether all rows go on until the last has finished."""


class Trial(NamedTuple):
    state: State
    gain: Floats
    """The share by which the cost has fallen."""
    promise: Floats

    @classmethod
    def compared(cls, state: State, before: Floats, after: Floats, exact: float = 1e-24) -> "Trial":
        """From the costs. A cost under `exact` is rounding, and promises no more."""
        gain = (before - after) / (before + 1e-300)
        return cls(state, gain, np.where(before < exact, 0.0, gain))


class Solution(NamedTuple):
    state: State
    status: Indices
    last_gain: Floats


def minimise(
    propose: Callable[[State, Floats], Trial],
    start: State,
    damping: Floats | float,
    settings: Settings,
    watch: Callable[[float], object] = lambda share: None,
) -> Solution:
    """`propose` is given a copy of the unfinished rows, and their damping.

    Before each step `watch` is told the share of the steps that are done. A true answer stops them.
    """
    state, count = tuple(each.copy() for each in start), len(start[0])
    dampings, gains, rows = np.full(count, damping, float), np.ones(count), np.arange(count)
    status = np.full(count, Status.UNFINISHED, np.intp)
    for done in range(settings.steps):
        if not len(rows) or watch(done / settings.steps):
            break
        tried, gain, promise = propose(tuple(each[rows] for each in state), dampings[rows])
        better = gain > 0
        for kept, new in zip((*state, gains), (*tried, gain), strict=True):
            kept[rows[better]] = new[better]
        factor = np.where(better, 1.0, settings.increase)
        factor[gain > promise / 2] = settings.decrease
        damped = (dampings[rows] * factor).clip(settings.least_damping, settings.greatest_damping)
        ended = np.where(np.abs(promise) <= settings.tolerance, Status.CONVERGED, Status.STALLED)
        going = (np.abs(promise) > settings.tolerance) & (damped < settings.greatest_damping)
        dampings[rows], status[rows] = damped, np.where(going, Status.UNFINISHED, ended)
        if not (settings.together and going.any()):
            rows = rows[going]
    return Solution(state, status, gains)


class Linearisation(NamedTuple):
    residuals: Floats
    """(rows, samples, k)"""
    jacobian: Floats
    """dr/dx, (rows, samples, k, n)"""
    tangents: Floats | None = None
    """dr/dt, (rows, samples, k)"""
    limits: tuple[Floats, Floats] | None = None
    """The violations, (rows, limits), and dg/dx, (rows, limits, n)."""


def damped_step(
    model: Linearisation, damping: Floats, penalty: float = 1.0
) -> tuple[Floats, Floats]:
    """The changes of x, (rows, n), and of t, (rows, samples).

    The t_i are eliminated by a Schur complement, so the work grows in step with the samples.
    """
    residuals, jacobian, tangents, limits = model
    count, samples, _, size = jacobian.shape
    both = np.concatenate([jacobian, residuals[..., None]], -1)
    flat = both.reshape(count, -1, size + 1)
    blocks = (flat[:, first : first + _BLOCK] for first in range(0, flat.shape[1], _BLOCK))
    system = np.sum([block[..., :-1].mT @ block for block in blocks], 0)
    if tangents is None:
        return _limited_step(system, limits, damping, penalty), np.zeros((count, samples))
    along = (tangents[:, :, None] @ both)[:, :, 0]
    slides = along / ((tangents**2).sum(-1) + damping[:, None])[..., None]
    step = _limited_step(system - slides[..., :-1].mT @ along, limits, damping, penalty)
    return step, -slides[..., -1] - (slides[..., :-1] @ step[..., None])[..., 0]


def _limited_step(
    system: Floats, limits: tuple[Floats, Floats] | None, damping: Floats, penalty: float
) -> Floats:
    """Each pass adds the limits that the last would have run into. `system` is [J'J, J'r]."""

    def solved(system: Floats) -> Floats:
        ridge = damping + 1e-14 * np.trace(system, axis1=1, axis2=2)  # regular despite rounding
        matrix = system[..., :-1] + ridge[:, None, None] * np.eye(system.shape[1])
        return np.asarray(-np.linalg.solve(matrix, system[..., -1:])[..., 0])

    if limits is None:
        return solved(system)
    violations, jacobian = limits
    both, active = np.concatenate([jacobian, violations[..., None]], -1), violations > 0
    for _ in range(3):
        step = solved(system + (jacobian * (penalty**2 * active)[..., None]).mT @ both)
        met = violations + (jacobian @ step[..., None])[..., 0] > 0
        if not (met & ~active).any():
            break
        active |= met
    return step


def derivative_error(function: Callable[[Floats], NDArray[Any]], jacobian: NDArray[Any]) -> float:
    """How far a Jacobian is from central differences, as a share of their greatest entry.

    `function` takes a change of the unknowns, which run along the Jacobian's last axis.
    """
    nudge = 1e-6
    nudges = nudge * np.eye(jacobian.shape[-1])
    differences = np.stack([function(each) - function(-each) for each in nudges], -1) / (2 * nudge)
    return float(np.abs(jacobian - differences).max() / np.abs(differences).max())
