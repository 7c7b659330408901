"""The event's histories, and the loop's response to frequency, gains and a wrong plant."""

import math

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.units import FINE_LENGTH, FREQUENCY, GRAVITY, RATE, SHAFT_SPEED, SLOW_SPEED
from geometry.scene import colours
from geometry.scene.scene import Column, Scene
from synthesis.core.curves import limit_line
from synthesis.core.design import TIME_AXIS, Axis, Curve, Plot
from synthesis.studies.frequency_response import bode_plots, size_and_phase
from synthesis.studies.magnetic_bearing.control import Loop
from synthesis.studies.magnetic_bearing.inputs import CURRENT, MagneticBearingInputs
from synthesis.studies.magnetic_bearing.response import Run
from synthesis.studies.magnetic_bearing.rotor import Rotor

AXES = ("Ax", "Ay", "Bx", "By")
_OFFSET = Axis("Offset", FINE_LENGTH)
_LOG_OFFSET = Axis("Offset", FINE_LENGTH, log=True)


def event_plots(rotor: Rotor, run: Run, scene: Scene) -> list[Plot]:
    def curves(columns: tuple[Column, ...]) -> list[Curve]:
        return [
            Curve(name, scene.times, column.values, dashed=name[0] == "B", colour=colour)
            for name, column, colour in zip(AXES, columns, colours.SERIES[:4], strict=True)
        ]

    def limit(label: str, size: float, drawn: list[Curve]) -> list[Curve]:
        """Only where the curves come near it, or it would flatten them."""
        values = np.array([curve.y for curve in drawn])
        near = [sign for sign in (1, -1) if (sign * values).max() > size / 3]
        return drawn + [
            limit_line("" if n else label, scene.times, sign * size) for n, sign in enumerate(near)
        ]

    offsets = limit("allowed", rotor.inputs.max_offset, curves(scene.series[:4]))
    currents = limit("limit", rotor.inputs.bias_current, curves(scene.series[4:]))
    states = run.at(run.times)
    portrait = Curve("", states[1].real, states[2].real, False)
    x, speed = Axis("Shift x", FINE_LENGTH), Axis("Speed", SLOW_SPEED)
    return [
        Plot("Motion", "At the bearings", TIME_AXIS, _OFFSET, tuple(offsets)),
        Plot("Motion", "Control currents", TIME_AXIS, Axis("Current", CURRENT), tuple(currents)),
        Plot("Motion", "Phase portrait", x, speed, (portrait,)),
    ]


def _shaken(rotor: Rotor) -> tuple[Floats, Points]:
    """Frequencies in Hz, and the shift at each under a shaking of 1 g."""
    poles = rotor.shift.poles
    slow = np.abs(poles).min()
    omegas = np.geomspace(slow / 30, max(300 * slow, 2 * rotor.inputs.speed), 240)
    omegas = np.union1d(omegas, poles.imag[poles.imag > omegas[0]])
    return omegas / math.tau, GRAVITY * rotor.shift.response(omegas)[0]


def response_table(rotor: Rotor) -> tuple[Column, ...]:
    hertz, shift = _shaken(rotor)
    frequency = Column("frequency", FREQUENCY, hertz)
    return frequency, *size_and_phase("offset under 1 g", FINE_LENGTH, shift)


def pole_table(rotor: Rotor) -> tuple[Column, ...]:
    return tuple(
        Column(f"{motion} {part}", RATE, values)
        for motion, loop in (("shift", rotor.shift), ("tilt", rotor.tilt))
        for part, values in (("real", loop.poles.real), ("imaginary", loop.poles.imag))
    )


def response_plots(rotor: Rotor) -> list[Plot]:
    inputs = rotor.inputs
    speeds = np.linspace(0, 2 * max(inputs.speed, 50), 200)
    orbits = inputs.eccentricity * speeds**2 * np.abs(rotor.shift.response(speeds)[0])
    axes = Axis("Speed", SHAFT_SPEED), Axis("Radius", FINE_LENGTH)
    orbit = Curve("", speeds, orbits, timed=False)
    return [
        *bode_plots("Response", "Shaken at 1 g", *_shaken(rotor), _LOG_OFFSET),
        Plot("Response", "Unbalance orbit", *axes, (orbit,), inputs.speed),
    ]


def gain_plots(inputs: MagneticBearingInputs) -> list[Plot]:
    """The peak after a step of 1 g as each gain changes, for as far as the loop stays stable."""
    plots = []
    for name, symbol in (("position_time", "T5"), ("estimate_gain", "h"), ("shift_rate", "μ")):
        here, peaks = getattr(inputs, name), {}
        for value in here * np.geomspace(1 / 30, 30, 11):
            changed = inputs.model_copy(update={name: value})
            if all(loop.stable for loop in Rotor.loops(changed)):
                peaks[value] = GRAVITY * Loop.of(changed, changed.shift_rate).step_peak
        values = np.array(list(peaks))
        gaps = bool((values[1:] > 2.5 * values[:-1]).any()) or len(values) == 1
        curves = (
            Curve("peak", values, np.array(list(peaks.values())), False, dots=gaps),
            limit_line("allowed", values, inputs.max_offset),
        )
        x = Axis(inputs.fields()[name].label, log=True)
        plots.append(Plot("Gains", f"Step of 1 g, by {symbol}", x, _LOG_OFFSET, curves, here))
    return plots


def mistaken(rotor: Rotor, mass: float = 1.0, magnets: float = 1.0, motor: float = 1.0) -> Loop:
    """The loop of a pure shift, when the plant is these multiples of what the controller takes."""
    loop, pull = rotor.shift, rotor.inputs.motor_stiffness / rotor.inputs.mass
    stiffness = magnets * loop.g1 + (magnets - motor) * pull
    return Loop(magnets * loop.g2 / mass, stiffness / mass, magnets * loop.g0 / mass)


def robustness_plots(rotor: Rotor) -> list[Plot]:
    times, plots = np.linspace(0, rotor.shift.window, 240), []
    for name, title in (("mass", "Mass"), ("magnets", "Magnet force"), ("motor", "Motor pull")):
        curves, unstable = [], ""
        for label, factor in (("× 1", 1.0), ("× ½", 0.5), ("× 2", 2.0)):
            loop = mistaken(rotor, **{name: factor})
            if loop.stable:
                curves.append(Curve(label, times, GRAVITY * loop.step(times), False))
            else:
                unstable += f", {label} unstable"
        heading = title + (unstable or ", step of 1 g")
        plots.append(Plot("Robustness", heading, TIME_AXIS, _OFFSET, tuple(curves)))
    return plots
