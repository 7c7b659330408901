"""The marked point's path, speed and acceleration, as plots and as tables."""

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ACCELERATION, LENGTH, NUMBER, SPEED, TIME
from geometry.scene.scene import Column
from synthesis.core.design import TIME_AXIS, Axis, Curve, Plot
from synthesis.elements.torus_seal.rolling import Motion, Run

_FRAMES_ROUND_AN_END = 8
"""With fewer, a curve through the frames would misstate the peaks."""


def _kinematics(group: str, time: Axis, motion: Motion, *, timed: bool) -> list[Plot]:
    def plot(axis: Axis, **curves: Floats) -> Plot:
        lines = (Curve(k, motion.times, y, timed, k == "seal") for k, y in curves.items())
        return Plot(group, axis.label, time, axis, tuple(lines))

    point, velocity, acceleration = motion.point, motion.velocity, motion.acceleration
    return [
        plot(Axis("Path", LENGTH), x=point.real - point[0].real, y=point.imag, seal=motion.seal),
        plot(Axis("Speed", SPEED), x=velocity.real, y=velocity.imag),
        plot(Axis("Acceleration", ACCELERATION), x=acceleration.real, y=acceleration.imag),
    ]


def seal_plots(run: Run, frames: Motion, turn: Run) -> tuple[Plot, ...]:
    """The run that is animated, and one whole `turn` of the skin if the run is not that."""
    torus = run.torus
    timed = bool(frames.seal[1] * _FRAMES_ROUND_AN_END <= torus.end)
    motion = frames if timed else run.at(run.sample_times())
    plots = _kinematics("Point P", TIME_AXIS, motion, timed=timed)
    if run.returns:
        whole = turn.at(turn.sample_times())
        plots += _kinematics("Whole turn", Axis("Time in turn", TIME), whole, timed=False)
    strain = Axis("Hoop strain")
    stretch = Curve("", motion.times, motion.strain, timed)
    strains = torus.hoop_strain * np.linspace(0.4, 2, 33)
    bores = torus.rod * (1 + strains)
    radii = (bores - torus.rod) / 4
    peaks = Curve("", bores, (run.rod_speed / 2) ** 2 / radii, timed=False)
    bore, peak = Axis("Bore diameter", LENGTH), Axis("Acceleration", ACCELERATION)
    by_bore = Curve("", bores, strains, timed=False)
    return (
        *plots,
        Plot("Strain", "Strain at P", TIME_AXIS, strain, (stretch,)),
        Plot("Strain", "Strain by bore", bore, strain, (by_bore,), torus.bore),
        Plot("Strain", "Acceleration by bore", bore, peak, (peaks,), torus.bore),
    )


def point_columns(motion: Motion) -> tuple[Column, ...]:
    return (
        Column("P.vx", SPEED, motion.velocity.real),
        Column("P.vy", SPEED, motion.velocity.imag),
        Column("P.ax", ACCELERATION, motion.acceleration.real),
        Column("P.ay", ACCELERATION, motion.acceleration.imag),
        Column("P.strain", NUMBER, motion.strain),
        Column("seal travel", LENGTH, motion.seal),
        Column("rod travel", LENGTH, 2 * motion.seal),
    )


def turn_table(turn: Run) -> tuple[Column, ...]:
    """One whole turn, measured from where the point leaves the bore."""
    even = np.linspace(0, turn.duration, 101)
    motion = turn.at(np.union1d(even[1:-1], turn.sample_times()))
    return (
        Column("time", TIME, motion.times),
        Column("P.x", LENGTH, motion.point.real),
        Column("P.y", LENGTH, motion.point.imag),
        *point_columns(motion),
    )
