"""The descent beside a uniform belt's, the belt itself, and other loads on it."""

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ACCELERATION, DISTANCE, LENGTH, SHAFT_SPEED, SPEED, STRESS
from geometry.scene import colours
from synthesis.core.design import TIME_AXIS, Axis, Curve, Plot
from synthesis.drives.descent_belt.inputs import DescentInputs
from synthesis.drives.descent_belt.motion import Descent

_DEPTH = Axis("Depth", DISTANCE)
_SPEED = Axis("Speed", SPEED)
_ACCELERATION = Axis("Down", ACCELERATION)


def descent_plots(
    inputs: DescentInputs,
    descent: Descent,
    depths: Floats,
    uniform: Descent | None,
    light: Descent,
    heavy: Descent,
) -> tuple[Plot, ...]:
    times, places = np.linspace(0, descent.duration, len(depths)), descent.belt.places
    plots = []
    for title, axis, law in (
        ("Depth", _DEPTH, lambda _, depth: depth),
        ("Speed", _SPEED, Descent.speed),
        ("Acceleration", _ACCELERATION, Descent.acceleration),
    ):
        curves = [Curve("load", times, law(descent, depths))]
        if uniform:
            values = law(uniform, uniform.belt.places)
            curves.append(Curve("uniform", uniform.times, values, timed=False, dashed=True))
        plots.append(Plot("Descent", title, TIME_AXIS, axis, tuple(curves)))

    for title, axis, law in (
        ("Thickness", Axis("h", LENGTH), lambda case, depth: case.belt.thickness(depth)),
        ("Roll radius", Axis("R", LENGTH), lambda case, depth: case.belt.radius(depth)),
        ("Flywheel", Axis("Speed", SHAFT_SPEED), Descent.spin),
    ):
        curves = [Curve("belt", depths, law(descent, depths))]
        if uniform:
            along = uniform.belt.places
            curves.append(Curve("uniform", along, law(uniform, along), timed=False, dashed=True))
        plots.append(Plot("Belt", title, _DEPTH, axis, tuple(curves)))

    for title, axis, law in (
        ("Speed", _SPEED, Descent.speed),
        ("Accel.", _ACCELERATION, Descent.acceleration),
        ("Stress", Axis("Belt", STRESS), lambda case, depth: case.stress(depth, inputs.width)),
    ):
        loads = (
            Curve("light", places, law(light, places), timed=False, colour=colours.TEAL),
            Curve("load", depths, law(descent, depths), colour=colours.BLUE),
            Curve("heavy", places, law(heavy, places), timed=False, colour=colours.ORANGE),
        )
        plots.append(Plot("Loads and stress", title, _DEPTH, axis, loads))
    return tuple(plots)
