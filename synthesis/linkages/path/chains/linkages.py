"""From a trial to the Linkage that it stands for, and back."""

import cmath
import math

import numpy as np

from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from geometry.numerics.matching import rising_match
from synthesis.linkages.path.chains import residuals
from synthesis.linkages.path.chains.fit import LEAST_GAP, fit_bracket, measure
from synthesis.linkages.path.chains.task import SHAPE, START, Task, Trials, placing
from synthesis.linkages.path.kernels.step import put_in_order

_BETWEEN_SAMPLES = 3e-5
"""Allows for a cosine's peak that falls between two samples of the turn."""
_LOOK = np.linspace(-0.5, math.tau + 0.5, 300)
"""The turns at which a point is sought, with room for either end to have been dragged."""


def draw(task: Task, trial: Trials) -> Linkage | None:
    """A lone trial as it stands at the first point, or None if it breaks a limit."""
    layout, parameters, variant = task.layout, trial.parameters[0], trial.variants[0]
    shape, direction = parameters[SHAPE], float(trial.directions[0])
    violation = measure(task, trial, 240).violations[0, : residuals.SIZES].max()
    worst = (
        violation / task.bounds[residuals.GAIN] + task.bounds[residuals.COSINE] + _BETWEEN_SAMPLES
    )
    if not worst <= math.cos(task.least_angle):
        return None
    origin, scale, arm = map(complex, placing(parameters))
    crank = np.exp(1j * (parameters[START] + direction * trial.turns[0, :1]))
    pin, way = layout.carrier(shape, variant, crank)
    joints = {
        name: origin + scale * at for name, at in layout.joints(shape, variant, crank).items()
    }
    joints["P"] = origin + scale * pin.item() + arm * way.item()
    joints = {name: task.centre + task.radius * at for name, at in joints.items()}
    linkage = layout.linkage(joints, variant, Motor("A0", "A", speed=direction * Driver.speed))
    return None if task.limits.broken_by(linkage, math.acos(worst)) else linkage


def read(task: Task, linkage: Linkage) -> Trials | None:
    """The trial of a drawn linkage, matched to the task. None if it has another layout."""
    layout, joints = task.layout, linkage.joints
    try:
        frame = layout.frame(joints)
        local = {name: (at - joints["A0"]) / frame for name, at in joints.items()}
        shape, variant = (np.array(each, float)[:, None] for each in layout.read(local, linkage))
        start, tracer, speed = cmath.phase(local["A"]), local["P"], linkage.drivers[0].speed
    except (LookupError, ValueError, ZeroDivisionError):
        return None
    direction = math.copysign(1, speed if task.angles is None else task.angles[-1])
    cranks = np.exp(1j * (start + direction * np.append(0, _LOOK)))
    (pin,), (way,) = layout.carrier(shape, variant, cranks)
    origin, scale = task.scaled(joints["A0"]), frame / task.radius
    arm = scale * (tracer - pin[0]) / way[0]
    placed = np.array([origin, origin + scale, arm]).view(float)
    parameters = np.concatenate([[start], shape[:, 0], placed, [0, 0]])[None]
    task.pin_pivots(parameters)
    few = task.thinned(32)
    turns = np.zeros(len(few.points))
    if task.angles is None:
        curve = (origin + scale * pin + arm * way)[1:]
        costs = np.abs(curve - few.points[:, None]) ** 2
        costs[0, _LOOK > 0.5] = np.inf
        turns = _LOOK[rising_match(costs)]
    put_in_order(turns.copy(), LEAST_GAP, turns)
    trial = Trials(parameters, variant.T, np.array([direction]), turns[None])
    fit_bracket(few, trial)
    return task.adopt(trial, few)
