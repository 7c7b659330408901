"""The ways an inertia drive can run: on a limit cycle, or slowing or quickening from a start."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats
from synthesis.drives.inertia_drive.dynamics import Course, InertiaDrive, Run

_SLIGHT = 1e-7
"""A cycle that loses less than this share of its speed is solved as if at one speed."""
_MARCHED_CYCLES = 12
_SHOWN_CYCLES = 4
_SHOWN_SLOWING = 0.1


class Overdamped(Exception):
    """Friction so outweighs inertia that the speed changes within a step or two."""


@dataclass(frozen=True, eq=False)
class Regime:
    """A run under a constant motor torque, which is reversed at each end of the stroke."""

    drive: InertiaDrive
    motor_torque: float
    run: Run
    repeats: bool

    @property
    def speed(self) -> float:
        """The flywheel's, as the outward stroke begins."""
        return float(self.run.speeds[0])


def _root(rising: Callable[[float], float], guess: float) -> float:
    """The positive zero of a rising function."""
    from scipy.optimize import brentq

    known: dict[float, float] = {}

    def value(x: float) -> float:
        if x not in known:
            known[x] = rising(x)
        return known[x]

    near, factor = guess, 1.05 if value(guess) < 0 else 1 / 1.05
    for _ in range(10):
        far = near * factor
        if (value(far) < 0) != (value(near) < 0):
            return float(brentq(value, near, far, xtol=1e-10 * min(near, far)))
        near, factor = far, factor**2
    raise Overdamped


def _check_steps(course: Course, push: float) -> None:
    creeps = push > 0 and (course.drags**2 / course.travels).max() > push / 4
    if creeps or course.decays.max() > 0.02:
        raise Overdamped


def _energy_gain(course: Course, speed: float, push: float) -> float:
    speeds = course.march(speed, push)
    return (speeds[-1] / speed) ** 2 - 1 if len(speeds) > len(course.arcs) else -1.0


def _even_push(course: Course, speed: float) -> float:
    """The push that would make up a cycle's losses if v kept this value throughout."""
    travel, drag, decay = course.totals
    return (drag * speed + decay * speed**2) / travel


def _holding_push(course: Course, speed: float) -> float:
    """The push under which a cycle ends at the speed it began with."""
    _, drag, decay = course.totals
    even = _even_push(course, speed)
    if drag / speed + decay < _SLIGHT:
        return even
    return _root(lambda push: _energy_gain(course, speed, push), even)


def limit_cycle(drive: InertiaDrive, motor_torque: float) -> Regime:
    """Where a motor that beats dry friction settles, against friction that rises with speed."""
    course, push = drive.course, drive.push(motor_torque)
    _check_steps(course, push)
    travel, drag, decay = course.totals
    speed = 2 * push * travel / (drag + math.sqrt(drag**2 + 4 * decay * push * travel))
    if drag / speed + decay >= _SLIGHT:
        speed = _root(lambda start: -_energy_gain(course, start, push), speed)
    return Regime(drive, motor_torque, course.cycle(speed, push), repeats=True)


def held_at_speed(drive: InertiaDrive, speed: float) -> Regime:
    """The limit cycle that starts at this speed, with the motor that it takes."""
    _check_steps(drive.course, _even_push(drive.course, speed))  # spares a hopeless search
    push = _holding_push(drive.course, speed)
    _check_steps(drive.course, push)
    torque = drive.friction.coulomb + push * drive.flywheel_inertia
    return Regime(drive, torque, drive.course.cycle(speed, push), repeats=True)


def held_at_period(drive: InertiaDrive, period: float) -> Regime:
    """The limit cycle that takes this time, with the speed and the motor that it takes."""
    regime = held_at_speed(drive, float(drive.course.arcs.sum()) / period)
    if not drive.friction.rises_with_speed:
        return regime
    coarse = drive.course.coarse

    def haste(speed: float) -> float:
        return period / coarse.cycle(speed, _holding_push(coarse, speed)).duration - 1

    regime = held_at_speed(drive, _root(haste, regime.speed * regime.run.duration / period))
    for _ in range(4):
        if math.isclose(regime.run.duration, period, rel_tol=1e-6):
            break
        regime = held_at_speed(drive, regime.speed * regime.run.duration / period)
    return regime


def from_start(drive: InertiaDrive, speed: float, motor_torque: float) -> Regime:
    """The first few cycles of a drive that has no limit cycle, or its run to rest if sooner."""
    course, push = drive.course, drive.push(motor_torque)
    _check_steps(course, push)
    run = course.cycle(speed, push)
    for _ in range(_SHOWN_CYCLES - 1):
        if run.last_speed:
            run = run.then(course.cycle(run.last_speed, push))
    if not push and run.last_speed < _SHOWN_SLOWING * speed:
        # Without dry friction the last of the motion takes for ever.
        run = run.part(slice(np.count_nonzero(run.speeds >= _SHOWN_SLOWING * speed)))
    if run.phases[-1] < 1 / 64:
        raise Overdamped
    return Regime(drive, motor_torque, run, repeats=False)


def run_with(drive: InertiaDrive, speed: float, motor_torque: float) -> Regime:
    """The limit cycle under a given motor if there is one, or else the run from `speed`."""
    push, limited = drive.push(motor_torque), drive.friction.rises_with_speed
    if push > 0 and limited:
        return limit_cycle(drive, motor_torque)
    if not push and not limited:
        return held_at_speed(drive, speed)
    return from_start(drive, speed, motor_torque)


def approach(drive: InertiaDrive, speed: float, motor_torque: float, cycles: int) -> Run:
    """So many cycles from a start, or fewer if the speed settles, in coarse steps for a plot."""
    course, push = drive.course.coarse, drive.push(motor_torque)
    last = run = course.cycle(speed, push)
    for count in range(1, cycles):
        settled = count > 2 and math.isclose(last.speeds[0], last.last_speed, rel_tol=1e-3)
        if settled or last.last_speed <= 1e-3 * speed * (push <= 0):
            break
        last = course.cycle(last.last_speed, push)
        run = run.then(last)
    return run


@dataclass(frozen=True, eq=False)
class RunDown:
    """v against the cycles made, to rest. A cycle is the load's travel out and back."""

    cycles: Floats
    speeds: Floats
    time: float | None
    """None without dry friction, when the drive only tends to its place of rest."""


def run_down(drive: InertiaDrive, speed: float, motor_torque: float = 0.0) -> RunDown | None:
    """How a drive comes to rest, or None if it never does, as under the square law alone."""
    course, push = drive.course, drive.push(motor_torque)
    travel, drag, _ = course.totals
    if push > 0 or not (push or drag):
        return None
    cycles, speeds, time = _early_cycles(course, speed, push)
    while speeds[-1]:
        run = course.coarse.cycle(float(speeds[-1]), push)
        if not run.last_speed:
            run = course.cycle(float(speeds[-1]), push)
        cycles = np.append(cycles, cycles[-1] + run.travels[1:] / travel)
        speeds, time = np.append(speeds, run.speeds[1:]), time + run.duration
    return RunDown(cycles, speeds, time if push else None)


def _early_cycles(course: Course, speed: float, push: float) -> tuple[Floats, Floats, float]:
    """The cycles, speeds and time of a long run-down, as far as its last dozen cycles.

    There may be millions, so the losses are spread evenly over each: exact for each law alone.
    """
    travel, drag, decay = course.totals
    # A run-down from this speed would last a millionth of a cycle.
    least = max(1e-3 * math.sqrt(-push * travel), 1e-6 * drag)
    if speed <= least:
        return np.zeros(1), np.array([speed]), 0.0
    logs, step = np.linspace(math.log(least), math.log(speed), 2001, retstep=True)
    speeds = np.exp(logs)
    rates = speeds**2 / (decay * speeds**2 + drag * speeds - push * travel)
    left, times = (
        np.cumsum(y[:-2:2] + 4 * y[1::2] + y[2::2]) * step / 3
        for y in (rates, rates * course.arcs.sum() / speeds)
    )
    logs, skipped = logs[2::2], np.floor(left[-1]) - _MARCHED_CYCLES
    if skipped <= 0:
        return np.zeros(1), np.array([speed]), 0.0
    end = np.interp(math.log(left[-1] % 1 + _MARCHED_CYCLES), np.log(left), logs)
    early = logs > end
    time = times[-1] - math.exp(np.interp(end, logs, np.log(times)))
    cycles = np.append(left[-1] - left[early][::-1], skipped)
    return cycles, np.exp(np.append(logs[early][::-1], end)), float(time)
