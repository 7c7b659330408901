"""The steady response at every speed, as plots and tables."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Points
from geometry.base.units import FORCE, FREQUENCY, LENGTH, SHAFT_SPEED
from geometry.numerics.sampling import Extremes, maxima
from geometry.scene import colours
from geometry.scene.scene import FRAMES, Column
from synthesis.core.curves import broken_curve
from synthesis.core.design import TIME_AXIS, Axis, Curve, Plot
from synthesis.studies.drum_suspension.machine import Machine, point_jacobians, reach
from synthesis.studies.quantities import FINE_ANGLE

TURNS = ("pitch", "roll", "yaw")
CYCLE = np.exp(1j * math.tau * np.arange(FRAMES) / FRAMES)
"""exp(j w t) in each frame."""

_SPEED = Axis("Speed", SHAFT_SPEED)
_TURN_TIME = Axis("Time in a turn", TIME_AXIS.quantity)
"""For when the time cursor follows a mode, and so has no place on these plots."""
_GAP = 0.03
"""The share of an undamped resonance's speed that is left out on each side of it."""


@dataclass(frozen=True, eq=False)
class RunUp:
    machine: Machine
    running: float
    speeds: Floats
    bounded: NDArray[np.bool_]
    motion: Points
    force: Points
    rim: Floats

    @classmethod
    def of(cls, machine: Machine, running: float) -> Self:
        top = max(1.25 * running, min(1.5 * machine.critical_speeds.max(), 10 * running))
        poles = machine.resonances.poles
        # Each peak gets samples of its own, however sharp it is.
        widths = np.maximum(np.abs(poles.real), 1e-7 * poles.imag)
        peaks = poles.imag[:, None] + widths[:, None] * np.sinh(np.linspace(-3, 3, 60))
        speeds = np.unique(np.r_[np.linspace(0, top, 300), peaks.ravel(), running])
        speeds = speeds[(speeds >= 0) & (speeds <= top)]
        unbounded = machine.unbounded_speeds
        speeds = np.union1d(speeds, np.outer(unbounded[unbounded < top], [1 - _GAP, 1 + _GAP]))
        bounded = (np.abs(speeds[:, None] / unbounded - 1) > 0.999 * _GAP).all(axis=1)
        motion = np.zeros((len(speeds), 6), complex)
        motion[bounded] = machine.motion(speeds[bounded])
        force = machine.force(speeds, motion)
        return cls(machine, running, speeds, bounded, motion, force, machine.rim_motion(motion))

    @cached_property
    def peaks(self) -> Extremes:
        """Of the rim's motion and the cabinet's force, on the way up to the running speed."""

        def sizes(speeds: Floats) -> Floats:
            motion = self.machine.motion(speeds)
            force = self.machine.force(speeds, motion)
            return np.array([self.machine.rim_motion(motion), reach(force)])

        below = self.speeds[self.bounded & (self.speeds < self.running)]
        # A peak is flat, so its speed is known only to the root of the precision in its size.
        return maxima(sizes, np.append(below, self.running), precision=1e-9)

    def _plot(self, group: str, title: str, y: Axis, /, **curves: Floats) -> Plot:
        pieces = (
            piece
            for (label, values), colour in zip(curves.items(), colours.SERIES, strict=False)
            for piece in broken_curve(label, self.speeds, values, self.bounded, colour)
        )
        return Plot(group, title, _SPEED, y, tuple(pieces), self.running)

    def plots(self) -> list[Plot]:
        (x, y, z, *turns), (fx, fy, fz) = np.abs(self.motion.T), np.abs(self.force.T)
        tilts, force = dict(zip(TURNS, turns, strict=True)), Axis("Force", FORCE)
        return [
            self._plot("Run-up", "Motion", Axis("Amplitude", LENGTH), x=x, y=y, z=z),
            self._plot("Run-up", "Tilt", Axis("Amplitude", FINE_ANGLE), **tilts),
            self._plot("Run-up", "Cabinet force", force, x=fx, y=fy, z=fz),
        ]

    def clearance_plot(self) -> Plot:
        return self._plot("Resonances", "Rim motion", Axis("Amplitude", LENGTH), rim=self.rim)

    def table(self) -> tuple[Column, ...]:
        motion, force = np.abs(self.motion[self.bounded].T), np.abs(self.force[self.bounded].T)
        return (
            Column("speed", SHAFT_SPEED, self.speeds[self.bounded]),
            *(Column(k, LENGTH, v) for k, v in zip("xyz", motion[:3], strict=True)),
            *(Column(k, FINE_ANGLE, v) for k, v in zip(TURNS, motion[3:], strict=True)),
            *(Column(f"force {k}", FORCE, v) for k, v in zip("xyz", force, strict=True)),
            Column("force", FORCE, reach(self.force[self.bounded])),
            Column("rim motion", LENGTH, self.rim[self.bounded]),
        )


def frequency_table(machine: Machine, top: float) -> tuple[Column, ...]:
    speeds = np.linspace(0, top, 31)
    hertz = np.transpose([machine.modes(speed).frequencies for speed in speeds]) / math.tau
    modes = (Column(f"mode {n}", FREQUENCY, row) for n, row in enumerate(hertz, 1))
    return Column("speed", SHAFT_SPEED, speeds), *modes


def campbell_plot(table: tuple[Column, ...], running: float) -> Plot:
    speeds, *modes = (column.values for column in table)
    curves = [
        Curve("" if n else "modes", speeds, row, timed=False, colour=colours.BLUE)
        for n, row in enumerate(modes)
    ]
    line = np.array([0, min(speeds[-1], math.tau * modes[-1].max())])
    curves.append(Curve("drum", line, line / math.tau, timed=False, dashed=True))
    return Plot(
        "Resonances", "Campbell", _SPEED, Axis("Frequency", FREQUENCY), tuple(curves), running
    )


def turn_plots(
    centre: Floats, speed: float, motion: Points, force: Points, *, timed: bool
) -> list[Plot]:
    """The drum's orbit and the cabinet's force through one turn."""
    times = np.arange(FRAMES) / FRAMES * math.tau / speed
    path, forces = (
        np.outer(each, CYCLE).real for each in (point_jacobians(centre) @ motion, force)
    )

    def history(title: str, y: Axis, rows: Floats) -> Plot:
        curves = (Curve(k, times, row, timed) for k, row in zip("xyz", rows, strict=True))
        return Plot("One turn", title, TIME_AXIS if timed else _TURN_TIME, y, tuple(curves))

    orbit = Curve("centre", path[0], path[2], timed)
    return [
        Plot(
            "One turn", "Drum orbit", Axis("x", LENGTH), Axis("z", LENGTH), (orbit,), to_scale=True
        ),
        history("Drum centre", Axis("Motion", LENGTH), path),
        history("Cabinet force", Axis("Force", FORCE), forces),
    ]
