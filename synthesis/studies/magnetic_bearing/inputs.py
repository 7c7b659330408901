"""The rotor, its magnets, the gains of their controller, and what disturbs it."""

import math
from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice, Number
from geometry.base.units import (
    ACCELERATION,
    FINE_LENGTH,
    FREQUENCY,
    INERTIA,
    LENGTH,
    MASS,
    NUMBER,
    SHAFT_SPEED,
    STIFFNESS,
    TORQUE,
    VISCOSITY,
    Quantity,
    Unit,
)
from synthesis.core.inputs import Inputs
from synthesis.studies.quantities import FINE_ANGLE

CURRENT = Quantity("current", "A", Unit("mA", 1e-3))
MAGNET_CONSTANT = Quantity("magnet constant", "N*m^2/A^2", Unit("N*mm^2/A^2", 1e-6))


class Event(StrEnum):
    LOAD_STEP = "load-step"
    SHAKING = "shaking"
    LIFT_OFF = "lift-off"


def _offset(bearing: str) -> Number:
    meaning = f"From the centre of mass to bearing {bearing}."
    return Number(f"Distance to {bearing}", meaning, LENGTH, 1e-3, 2.0)


def _inertia(kind: str) -> Number:
    meaning = "Auto takes that of a solid cylinder."
    return Number(f"{kind} inertia", meaning, INERTIA, 1e-12, 1e4, auto=True)


class MagneticBearingInputs(Inputs):
    event: Annotated[
        Event,
        Choice("Event", "A sudden load, a harmonic one, or a start from off centre.", Event),
    ] = Event.LOAD_STEP
    acceleration: Annotated[
        float,
        Number(
            "Acceleration",
            "The load along x, over the rotor's mass. In shaking it is the amplitude.",
            ACCELERATION,
            0.0,
            1e4,
            when=(Event.LOAD_STEP, Event.SHAKING),
        ),
    ] = 9.81
    moment: Annotated[
        float,
        Number(
            "Tilting moment",
            "It comes with the load, and turns end B towards +x.",
            TORQUE,
            -1e4,
            1e4,
            when=(Event.LOAD_STEP, Event.SHAKING),
        ),
    ] = 0.0
    frequency: Annotated[
        float, Number("Frequency", "Of the shaking.", FREQUENCY, 0.1, 1e4, when=Event.SHAKING)
    ] = 50.0
    start_offset: Annotated[
        float,
        Number("Start offset", "Along x.", FINE_LENGTH, 1e-8, 5e-3, when=Event.LIFT_OFF),
    ] = 1e-4
    max_offset: Annotated[
        float, Number("Allowed offset", "At either bearing.", FINE_LENGTH, 1e-8, 5e-3)
    ] = 4e-6
    velocity_time: Annotated[
        float,
        Number(
            "Velocity time T1",
            "How slowly the wanted velocity is reached, in units of √(mass / motor stiffness).",
            NUMBER,
            0.1,
            1000.0,
            section="Gains",
        ),
    ] = 35.0
    position_time: Annotated[
        float,
        Number("Position time T5", "The same for the wanted position.", NUMBER, 0.1, 1000.0),
    ] = 35.0
    estimate_gain: Annotated[
        float,
        Number("Estimate gain h", "The weight of the load's estimate.", NUMBER, 0.01, 1e5),
    ] = 4000.0
    shift_rate: Annotated[
        float, Number("Shift rate μ", "How fast a force is estimated.", NUMBER, 1e-3, 10.0)
    ] = 0.2
    tilt_rate: Annotated[
        float, Number("Tilt rate μ", "How fast a moment is estimated.", NUMBER, 1e-3, 10.0)
    ] = 1.2
    air_gap: Annotated[
        float,
        Number("Air gap", "Radial, at the poles.", FINE_LENGTH, 2e-5, 5e-3, section="Magnets"),
    ] = 2e-4
    touch_share: Annotated[
        float,
        Number(
            "Touch share",
            "The share of the gap at which the rotor meets its bearing.",
            NUMBER,
            0.1,
            0.95,
        ),
    ] = 0.8
    magnet_constant: Annotated[
        float,
        Number(
            "Magnet constant",
            "A pole pulls with this times (current / gap)².",
            MAGNET_CONSTANT,
            1e-9,
            1e-2,
        ),
    ] = 1e-6
    bias_current: Annotated[
        float,
        Number("Bias current", "In each coil. It limits the control current.", CURRENT, 1e-3, 50.0),
    ] = 0.1
    distance_a: Annotated[float, _offset("A")] = 0.009
    distance_b: Annotated[float, _offset("B")] = 0.009
    mass: Annotated[float, Number("Mass", "The rotor's.", MASS, 1e-3, 1e3, section="Rotor")] = (
        0.01242
    )
    length: Annotated[float, Number("Length", "The rotor's.", LENGTH, 2e-3, 4.0)] = 0.022
    diameter: Annotated[float, Number("Diameter", "The rotor's.", LENGTH, 2e-3, 1.0)] = 0.0156
    transverse_inertia: Annotated[float | None, _inertia("Transverse")] = None
    polar_inertia: Annotated[float | None, _inertia("Polar")] = None
    speed: Annotated[float, Number("Speed", "Of the spin.", SHAFT_SPEED, 0.0, 5000 * math.pi)] = (
        300 * math.pi
    )
    eccentricity: Annotated[
        float, Number("Eccentricity", "Of the centre of mass.", FINE_LENGTH, 0.0, 1e-3)
    ] = 4.27e-7
    skew: Annotated[
        float,
        Number("Skew", "Of the axis of inertia: the couple unbalance.", FINE_ANGLE, 0.0, 0.02),
    ] = 2.15e-5
    motor_stiffness: Annotated[
        float,
        Number(
            "Motor stiffness",
            "The motor's pull away from the centre, for each unit of offset.",
            STIFFNESS,
            10.0,
            1e8,
            section="Motor and fluid",
        ),
    ] = 6000.0
    motor_tilt_factor: Annotated[
        float,
        Number(
            "Motor tilt factor", "The share of that pull that acts on a tilt.", NUMBER, 0.0, 1.0
        ),
    ] = 0.202
    viscosity: Annotated[
        float, Number("Viscosity", "Of the fluid round the rotor.", VISCOSITY, 0.0, 10.0)
    ] = 0.056
    drag_factor: Annotated[
        float, Number("Drag factor", "Of the fluid's resistance to a tilt.", NUMBER, 0.0, 10.0)
    ] = 0.91
