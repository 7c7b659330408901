"""The integrator: how friction and a motor change an inertia drive's speed.

The transmission ratio is infinite at each reversal, so the state is v = sqrt(2 E / I2): the speed
that the flywheel has while the load is at rest. With s the load's travel and c v its speed,

    I2 v dv/ds = motor - coulomb - viscous c v - square c^2 v^2
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Indices
from synthesis.drives.inertia_drive.position_function import PositionFunction

_COARSENING = 8


@dataclass(frozen=True)
class Friction:
    """The torque on the load's shaft at a speed w is coulomb + viscous w + square w^2."""

    coulomb: float = 0.0
    viscous: float = 0.0
    square: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.coulomb or self.rises_with_speed)

    @property
    def rises_with_speed(self) -> bool:
        return bool(self.viscous or self.square)

    def torque(self, speeds: Floats) -> Floats:
        return self.coulomb + self.viscous * np.abs(speeds) + self.square * speeds**2


@dataclass(frozen=True, eq=False)
class Course:
    """The steps of one cycle: the arc length of each, and what each law of friction does in it.

    `travels` are ds, `drags` are viscous c ds / I2, and `decays` are square c^2 ds / I2.
    """

    arcs: Floats
    travels: Floats
    drags: Floats
    decays: Floats

    @cached_property
    def coarse(self) -> "Course":
        """Longer steps, for searches and long runs. Each law alone is still followed exactly."""
        columns = (self.arcs, self.travels, self.drags, self.decays)
        return Course(*(column.reshape(-1, _COARSENING).sum(axis=1) for column in columns))

    @cached_property
    def totals(self) -> tuple[float, float, float]:
        """The travel, drag and decay of the whole cycle."""
        return float(self.travels.sum()), float(self.drags.sum()), float(self.decays.sum())

    @cached_property
    def _steps(self) -> list[list[float]]:
        columns = (2 * self.travels, self.drags / 2, np.exp(-self.decays / 2))
        return [column.tolist() for column in columns]

    def march(self, speed: float, push: float) -> list[float]:
        """v at the start and after each step, up to the step in which the drive comes to rest.

        `push` is (motor - coulomb) / I2. A step balances energy at its mean speed, between two
        halves of the square law's decay. That is exact for each law alone, and of second order
        for several together.
        """
        speeds, sqrt = [speed], math.sqrt
        for travel, drag, kept in zip(*self._steps, strict=True):
            speed = speed * kept - drag
            square = speed * speed + push * travel
            if push <= 0 and (speed <= 0 or square <= drag * drag):
                break
            speed = (sqrt(square) - drag) * kept
            speeds.append(speed)
        return speeds

    def cycle(self, speed: float, push: float) -> "Run":
        """One cycle from the start of the outward stroke, or as much of it as the drive makes."""
        count = len(self.arcs)
        changes = push or any(self.totals[1:])
        speeds = np.array(self.march(speed, push)) if changes else np.full(count + 1, speed)
        done = len(speeds) - 1
        shares = np.ones(done)
        if done < count:
            last = speeds[-1]
            share = last**2 / (self.drags[done] * last - 2 * push * self.travels[done])
            shares, speeds = np.append(shares, min(share, 1.0)), np.append(speeds, 0.0)
        steps = len(shares)
        times = 2 * self.arcs[:steps] * shares / (speeds[1:] + speeds[:-1])
        if push < 0 and self.totals[1]:
            last_steps = np.flatnonzero(speeds[1:] < 0.9 * speeds[:-1])
            times[last_steps] = self._stopping_times(last_steps, speeds, push)
        travels = self.travels[:steps] * shares
        phases, times, travels = (np.append(0, np.cumsum(x)) for x in (shares, times, travels))
        return Run(phases / count, times, travels, speeds)

    def _stopping_times(self, steps: Indices, speeds: Floats, push: float) -> Floats:
        """Near rest a step's mean speed misleads, since v + w decays exponentially in time.

        Here w is the speed at which viscous friction equals what is left of the dry.
        """
        before, after = speeds[steps], speeds[steps + 1]
        drags = self.drags[steps] + self.decays[steps] * (before + after) / 2
        falls = drags * (before - after) / (drags * after - push * self.travels[steps])
        return np.asarray(self.arcs[steps] / drags * np.log1p(falls))


@dataclass(frozen=True, eq=False)
class Run:
    """The phase, the time, the load's travel and v, at the ends of a run's steps."""

    phases: Floats
    times: Floats
    travels: Floats
    speeds: Floats

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    @property
    def last_speed(self) -> float:
        return float(self.speeds[-1])

    def time_at(self, phase: float) -> float:
        return float(np.interp(phase, self.phases, self.times))

    def then(self, later: "Run") -> "Run":
        return Run(
            np.append(self.phases, self.phases[-1] + later.phases[1:]),
            np.append(self.times, self.times[-1] + later.times[1:]),
            np.append(self.travels, self.travels[-1] + later.travels[1:]),
            np.append(self.speeds, later.speeds[1:]),
        )

    def part(self, steps: slice) -> "Run":
        return Run(self.phases[steps], self.times[steps], self.travels[steps], self.speeds[steps])


@dataclass(frozen=True, eq=False)
class Motion:
    """Samples of a run. Row 0 is the load and row 1 the flywheel."""

    angles: Floats
    speeds: Floats
    accelerations: Floats
    inertias: Floats


@dataclass(frozen=True, eq=False)
class InertiaDrive:
    """`stroke` is the outward stroke at equal steps of phase. `load_inertias` are out and back.

    The load changes while it is at rest, so the change costs no energy.
    """

    stroke: PositionFunction
    load_inertias: tuple[float, float]
    flywheel_inertia: float
    friction: Friction

    @cached_property
    def course(self) -> Course:
        strokes = {load: self._stroke_steps(load) for load in set(self.load_inertias)}
        return Course(*np.hstack([strokes[load] for load in self.load_inertias]))

    def _stroke_steps(self, load_inertia: float) -> Floats:
        ratio = load_inertia / self.flywheel_inertia
        rates = np.abs(self.stroke.coasting(ratio)[0][0])
        arcs, travels = self.stroke.arcs(ratio), np.abs(np.diff(self.stroke.angles[0]))
        # Simpson's rule for c^2 and c^3 along the arc, with the middle c from the known mean.
        before, after = rates[:-1], rates[1:]
        middle = (6 * travels / arcs - before - after) / 4
        drags, decays = (
            law / self.flywheel_inertia * arcs * (before**n + 4 * middle**n + after**n) / 6
            for law, n in ((self.friction.viscous, 2), (self.friction.square, 3))
        )
        return np.array([arcs, travels, drags, decays])

    def push(self, motor_torque: float) -> float:
        """What the motor has to spare over dry friction, for each unit of the flywheel."""
        if math.isclose(motor_torque, self.friction.coulomb, rel_tol=1e-12):
            return 0.0
        return (motor_torque - self.friction.coulomb) / self.flywheel_inertia

    def motion(
        self, curve: PositionFunction, phases: Floats, speeds: Floats, motor_torque: float
    ) -> Motion:
        """The motion where v is `speeds`. `curve` is the position function at those `phases`."""
        load = np.where(phases % 1 < 0.5, *self.load_inertias)
        rates, bends = curve.coasting(load / self.flywheel_inertia)
        spare = motor_torque - self.friction.torque(rates[0] * speeds)
        gain = np.abs(rates[0]) * spare / self.flywheel_inertia
        inertias = np.array([load, np.full(len(load), self.flywheel_inertia)])
        return Motion(curve.angles, rates * speeds, bends * speeds**2 + rates * gain, inertias)

    def curve_at(self, phases: Floats) -> PositionFunction:
        """The position function at the step nearest to each phase."""
        stroke, steps = self.stroke, self.stroke.angles.shape[1] - 1
        strokes, index = np.divmod(np.rint(phases * 2 * steps).astype(int), steps)
        sign = 1 - 2 * (strokes % 2)
        centre = stroke.angles[:, [0, -1]].mean(axis=1, keepdims=True)
        return PositionFunction(
            centre + sign * (stroke.angles[:, index] - centre),
            sign * stroke.first[:, index],
            sign * stroke.second[:, index],
        )

    def along(self, run: Run, motor_torque: float) -> Motion:
        """The motion at every step of a run."""
        return self.motion(self.curve_at(run.phases), run.phases, run.speeds, motor_torque)
