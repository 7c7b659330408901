"""The lobe chart, the entry into the cut, the response to unbalance and the modulation's map."""

import math
from dataclasses import dataclass, replace

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import FINE_LENGTH, FREQUENCY, LENGTH, SHAFT_SPEED, TIME, TORQUE
from geometry.scene import colours
from geometry.scene.scene import Column, Scene
from synthesis.core.curves import dot, limit_line, thinned
from synthesis.core.design import TIME_AXIS, Axis, Contours, Curve, Plot
from synthesis.studies.turning_stability.inputs import Structure, TurningInputs
from synthesis.studies.turning_stability.lobes import Machine
from synthesis.studies.turning_stability.regeneration import History, Spindle

WIDTH_AXIS = Axis("Width", LENGTH)
_SPEED = Axis("Spindle speed", SHAFT_SPEED)
_DEFLECTION = Axis("Deflection", FINE_LENGTH)
_AMPLITUDE = Axis("Amplitude", FINE_LENGTH)
_SAMPLES = 400


@dataclass(frozen=True, eq=False)
class Findings:
    inputs: TurningInputs
    machine: Machine
    seat: Floats
    spindle: Spindle
    constant_limit: float
    limit: float
    limit_map: Contours | None
    history: History

    @property
    def stable(self) -> bool:
        return self.inputs.chip_width < self.limit


def _compared(machine: Machine, x: Floats, loaded: Floats, bare: Floats) -> list[Curve]:
    if not machine.added_mass:
        return [Curve("bare", x, loaded, timed=False)]
    return [Curve("with mass", x, loaded, False), Curve("bare", x, bare, False, dashed=True)]


def _lobes(found: Findings) -> tuple[Plot, tuple[Column, ...]]:
    machine, speed = found.machine, found.spindle.mean
    # At low speed the lobes crowd, so the chart keeps to the few on either side.
    spread = 1 + min(4 * speed / machine.floor[1], 1.0)
    speeds = np.union1d(np.geomspace(speed / spread, speed * spread, _SAMPLES), [speed])
    loaded = machine.chart(speeds)
    bare = machine.bare.chart(speeds) if machine.added_mass else loaded
    curves = _compared(machine, speeds, loaded, bare)
    if found.spindle.amplitude:
        curves.append(dot("modulated limit", speed, found.limit, colours.VIOLET))
    label, colour = ("this cut", colours.GREEN) if found.stable else ("unstable", colours.RED)
    curves.append(dot(label, speed, found.inputs.chip_width, colour))
    table = (
        Column("speed", SHAFT_SPEED, speeds),
        Column("limit", LENGTH, loaded),
        Column("bare limit", LENGTH, bare),
    )
    width = replace(WIDTH_AXIS, log=True)
    return Plot("Stability", "Stable below the lobes", _SPEED, width, tuple(curves)), table


def _entry(found: Findings, scene: Scene) -> list[Plot]:
    colour = None if found.stable else colours.RED
    whole = Curve("", *thinned(found.history.times, found.history.deflection), False, colour=colour)
    shown = Curve("", scene.times, scene.series[0].values, colour=colour)
    title = "Entering the cut" if found.stable else "Unstable: the cut chatters"
    start = "As animated" if found.stable else "Unstable, as animated"
    return [
        Plot("Stability", title, Axis("Time in cut", TIME), _DEFLECTION, (whole,)),
        Plot("Vibration", start, TIME_AXIS, _DEFLECTION, (shown,)),
    ]


def _forced(found: Findings) -> tuple[list[Plot], tuple[Column, ...]]:
    machine, speed, unbalance = found.machine, found.spindle.mean, found.inputs.unbalance
    peaks = np.abs(np.concatenate([machine.poles, machine.bare.poles]))
    low, high = min(speed, 0.5 * peaks.min()), max(1.1 * speed, 1.4 * peaks.max())
    speeds = np.union1d(np.linspace(low, high, _SAMPLES), peaks)
    loaded, bare = (each.forced(speeds, unbalance) for each in (machine, machine.bare))
    curves = tuple(_compared(machine, speeds, loaded, bare))
    plots = [Plot("Vibration", "Unbalance", _SPEED, _AMPLITUDE, curves, speed)]
    if found.inputs.structure is Structure.SEVERAL_MODES and machine.added_mass:
        places, (near, far) = np.linspace(0, 1, 61), found.seat
        moved = (replace(machine, at_added_mass=near + s * (far - near)) for s in places)
        by_place = Curve("", places, np.ravel([m.forced(speed, unbalance) for m in moved]), False)
        axis, here = Axis("Mass position"), found.inputs.mass_position
        plots.append(Plot("Vibration", "By mass position", axis, _AMPLITUDE, (by_place,), here))
    table = (
        Column("speed", SHAFT_SPEED, speeds),
        Column("amplitude", FINE_LENGTH, loaded),
        Column("bare amplitude", FINE_LENGTH, bare),
    )
    return plots, table


def _modulation(found: Findings) -> list[Plot]:
    spindle, inputs, grid = found.spindle, found.inputs, found.limit_map
    times = np.linspace(0, 1 / spindle.frequency, 121)
    torque = inputs.rotating_inertia * spindle.acceleration
    needed = Curve("needed", times, torque * np.cos(math.tau * spindle.frequency * times), False)
    spare = limit_line("spare", times, inputs.max_torque)
    time = Axis("Time in swing", TIME)
    plots = [Plot("Modulation", "Drive torque", time, Axis("Torque", TORQUE), (needed, spare))]
    if grid is None:
        speed = Curve("", times, spindle.speed(times), timed=False)
        return [Plot("Modulation", "Speed", time, Axis("Speed", SHAFT_SPEED), (speed,)), *plots]
    curves = [dot("this swing", spindle.amplitude, spindle.frequency, colours.INK)]
    product = inputs.max_torque / (math.tau * inputs.rotating_inertia)
    low, high = max(grid.x[0], product / grid.y[-1]), min(grid.x[-1], product / grid.y[0])
    if low < high:
        swings = np.linspace(low, high, 40)
        curves.append(Curve("torque limit", swings, product / swings, False, colour=colours.INK))
    axes = Axis("Swing", SHAFT_SPEED), Axis("Frequency", FREQUENCY)
    return [Plot("Modulation", "Widest cut", *axes, tuple(curves), contours=grid), *plots]


def presented(
    found: Findings, scene: Scene
) -> tuple[tuple[Plot, ...], dict[str, tuple[Column, ...]]]:
    """The plots and the tables."""
    (chart, lobes), (forced, amplitudes) = _lobes(found), _forced(found)
    plots = [chart, *_entry(found, scene), *forced]
    name = "deflection" if found.stable else "unstable deflection"
    history = (
        Column("time", TIME, found.history.times),
        Column(name, FINE_LENGTH, found.history.deflection),
    )
    tables = {"lobes": lobes, "unbalance": amplitudes, "history": history}
    if found.spindle.amplitude:
        plots += _modulation(found)
    if grid := found.limit_map:
        swings, frequencies = (each.ravel() for each in np.meshgrid(grid.x, grid.y))
        torques = found.inputs.rotating_inertia * math.tau * frequencies * swings
        tables["map"] = (
            Column("amplitude", SHAFT_SPEED, swings),
            Column("frequency", FREQUENCY, frequencies),
            Column("limit", LENGTH, grid.values.ravel()),
            Column("torque", TORQUE, torques),
        )
    return tuple(plots), tables
