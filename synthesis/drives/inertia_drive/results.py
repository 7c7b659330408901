"""An inertia drive's frames, and the plots and figures that come of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import (
    ANGLE,
    ANGULAR_ACCELERATION,
    ANGULAR_SPEED,
    ENERGY,
    POWER,
    TIME,
    TORQUE,
)
from geometry.scene import colours
from geometry.scene.scene import FRAMES, Column, Scene
from synthesis.core.design import Axis, Curve, Figure, Plot, time_plot
from synthesis.drives.inertia_drive.dynamics import Motion, Run
from synthesis.drives.inertia_drive.position_function import PositionFunction
from synthesis.drives.inertia_drive.regimes import Regime, RunDown, approach

_NAMES = ("load", "flywheel")
_ANGLE, _SPEED = Axis("Angle", ANGLE), Axis("Speed", ANGULAR_SPEED)
_SPIRAL_CYCLES = 8


@dataclass(frozen=True, eq=False)
class Frames:
    """A regime at equal steps of time."""

    regime: Regime
    phases: Floats
    motion: Motion

    @classmethod
    def of(cls, regime: Regime, curve_at: Callable[[Floats], PositionFunction]) -> "Frames":
        run, count = regime.run, FRAMES if regime.repeats else 2 * FRAMES
        times = np.linspace(0, run.duration, count, endpoint=not regime.repeats)
        phases, speeds = (np.interp(times, run.times, y) for y in (run.phases, run.speeds))
        motion = regime.drive.motion(curve_at(phases), phases, speeds, regime.motor_torque)
        return cls(regime, phases, motion)

    @property
    def turned(self) -> Floats:
        """Both angles, from the start of the outward stroke."""
        return np.asarray(self.motion.angles - self.motion.angles[:, :1])

    @property
    def series(self) -> tuple[Column, ...]:
        return tuple(
            Column(f"{name} {what}", quantity, row)
            for what, quantity, rows in (
                ("angle", ANGLE, self.turned),
                ("speed", ANGULAR_SPEED, self.motion.speeds),
                ("acceleration", ANGULAR_ACCELERATION, self.motion.accelerations),
            )
            for name, row in zip(_NAMES, rows, strict=True)
        )

    def plots(self, scene: Scene) -> list[Plot]:
        motion, friction = self.motion, self.regime.drive.friction
        energies = motion.inertias * motion.speeds**2 / 2
        plots = [
            time_plot(group, title, axis, scene, dict(zip(_NAMES, values, strict=True)))
            for group, title, axis, values in (
                ("Motion", "Angle", _ANGLE, self.turned),
                ("Motion", "Speed", _SPEED, motion.speeds),
                (
                    "Motion",
                    "Acceleration",
                    Axis("Accel.", ANGULAR_ACCELERATION),
                    motion.accelerations,
                ),
                ("Energy", "Energy", Axis("Kinetic", ENERGY), energies),
            )
        ]
        portraits = tuple(map(Curve, _NAMES, self.turned, motion.speeds))
        plots.append(Plot("Energy", "Phase plane", _ANGLE, _SPEED, portraits))
        if friction or self.regime.motor_torque:
            speed = np.abs(motion.speeds[0])
            powers = {
                "motor": self.regime.motor_torque * speed,
                "friction": friction.torque(speed) * speed,
            }
            plots.append(time_plot("Energy", "Power", Axis("Power", POWER), scene, powers))
        return plots


def motor_figures(regime: Regime) -> dict[str, Figure]:
    """Of a limit cycle. The motor's work is its torque times the load's travel."""
    work = regime.motor_torque * float(regime.run.travels[-1])
    return {
        "motor_torque": Figure("Motor torque", regime.motor_torque, TORQUE),
        "motor_power": Figure("Motor power, mean", work / regime.run.duration, POWER),
    }


def rest_figures(rest: RunDown | None, *, motor_off: bool) -> dict[str, Figure]:
    """A figure that would be infinite is left out."""
    if rest is None:
        return {}
    note = ", motor off" if motor_off else ""
    figures = {"cycles_to_rest": Figure(f"Cycles to rest{note}", float(rest.cycles[-1]))}
    if rest.time is not None:
        figures["time_to_rest"] = Figure(f"Time to rest{note}", rest.time, TIME)
    return figures


def _portrait(regime: Regime, run: Run, motor_torque: float) -> tuple[Floats, Floats]:
    """The load's angle and speed through the first cycles of a run in coarse steps."""
    shown = run.part(slice(np.count_nonzero(run.phases <= _SPIRAL_CYCLES)))
    motion = regime.drive.along(shown, motor_torque)
    return motion.angles[0] - motion.angles[0, 0], motion.speeds[0]


def _settling_plots(
    group: str, regime: Regime, torque: float, run: Run, history: Curve, steady: bool
) -> list[Plot]:
    speeds = [history]
    spiral = [Curve("", *_portrait(regime, run, torque), timed=False)]
    if steady:
        level = np.full(2, regime.speed)
        speeds.append(Curve("steady", history.x[[0, -1]], level, timed=False, dashed=True))
        cycle = _portrait(regime, regime.run.part(slice(None, None, 8)), torque)
        spiral.append(Curve("", *cycle, timed=False, colour=colours.RED))
    count = math.ceil(min(run.phases[-1], _SPIRAL_CYCLES))
    cycles = "cycle" if count == 1 else f"{count} cycles"
    title = f"Load, first {cycles}" + (", and the limit cycle" if steady else "")
    return [
        Plot(group, "Energy, as a flywheel speed", Axis("Cycles"), _SPEED, tuple(speeds)),
        Plot(group, title, _ANGLE, _SPEED, tuple(spiral)),
    ]


def _history(regime: Regime, run: Run) -> Curve:
    return Curve("", run.travels / regime.drive.course.totals[0], run.speeds, timed=False)


def run_down_plots(regime: Regime, rest: RunDown | None, motor_torque: float) -> list[Plot]:
    run = approach(regime.drive, regime.speed, motor_torque, _SPIRAL_CYCLES)
    history = Curve("", rest.cycles, rest.speeds, timed=False) if rest else _history(regime, run)
    return _settling_plots("Run-down", regime, motor_torque, run, history, steady=False)


def start_up_plots(regime: Regime, speed: float) -> list[Plot]:
    """The way from a starting speed to the limit cycle, if there is one."""
    torque = regime.motor_torque
    run = approach(regime.drive, speed, torque, 2 * _SPIRAL_CYCLES)
    return _settling_plots("Start-up", regime, torque, run, _history(regime, run), regime.repeats)
