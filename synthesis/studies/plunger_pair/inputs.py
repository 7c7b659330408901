"""The defaults are the pump of Tokar and Oganesyan (1974), rounded, with a taper and a load."""

import math
from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice, Number, Whole
from geometry.base.units import ANGLE, FINE_LENGTH, FORCE, LENGTH, RPM, SHAFT_SPEED, VISCOSITY
from synthesis.core.inputs import Inputs
from synthesis.studies.plunger_pair.orbit import Loading
from synthesis.studies.quantities import PRESSURE


class Mode(StrEnum):
    RUNNING = "running"
    FIRST_STROKE = "first-stroke"
    HELD = "held"
    CENTRED = "centred"


FLOATING = (Mode.RUNNING, Mode.FIRST_STROKE)


def _offset(label: str, end: str) -> Number:
    help = f"How far the plunger is held above the bore's axis at the {end}."
    return Number(label, help, FINE_LENGTH, -4e-4, 4e-4, when=Mode.HELD)


class PlungerPairInputs(Inputs):
    mode: Annotated[
        Mode,
        Choice(
            "Plunger",
            "Running floats under the side force until its orbit repeats. First-stroke floats "
            "through one delivery from the centre. Held and centred keep their place in the bore.",
            Mode,
        ),
    ] = Mode.RUNNING
    diameter: Annotated[
        float, Number("Diameter", "The plunger's.", LENGTH, 2e-3, 0.2, section="Sizes")
    ] = 0.022
    guided_length: Annotated[
        float, Number("Guided length", "From the open end to the chamber.", LENGTH, 1e-3, 1.0)
    ] = 0.059
    clearance: Annotated[
        float, Number("Radial clearance", "At the open end.", FINE_LENGTH, 1e-6, 2e-4)
    ] = 15e-6
    taper: Annotated[
        float,
        Number("Taper", "The extra radial clearance at the chamber end.", FINE_LENGTH, 0.0, 2e-4),
    ] = 5e-6
    min_film: Annotated[
        float,
        Number(
            "Allowable film",
            "A thinner film counts as contact. Take both surfaces' roughness and a margin.",
            FINE_LENGTH,
            1e-7,
            5e-5,
        ),
    ] = 4.9e-6
    stroke: Annotated[
        float, Number("Stroke", "Twice the crank's radius.", LENGTH, 5e-4, 0.3, section="Duty")
    ] = 0.015
    speed: Annotated[
        float, Number("Shaft speed", "One cycle to a turn.", SHAFT_SPEED, 10 * RPM, 1e4 * RPM)
    ] = 1500 * RPM
    pressure: Annotated[
        float,
        Number("Delivery pressure", "In the chamber. It is nil on the return.", PRESSURE, 0.0, 3e8),
    ] = 49e6
    viscosity: Annotated[
        float, Number("Viscosity", "Dynamic, at the film's temperature.", VISCOSITY, 5e-4, 2.0)
    ] = 0.0226
    side_force: Annotated[
        float,
        Number("Side force", "Its peak, upwards in delivery.", FORCE, 0.0, 1e5, when=FLOATING),
    ] = 250.0
    loading: Annotated[
        Loading,
        Choice(
            "Side force acts",
            "Reversing follows the sine of the crank angle. Delivery is constant through that "
            "stroke, and nil on the return.",
            Loading,
            when=FLOATING,
        ),
    ] = Loading.REVERSING
    overhang: Annotated[
        float,
        Number(
            "Force overhang",
            "How far outside the open end the side force acts. It is negative inside the guide.",
            LENGTH,
            -0.5,
            0.5,
            when=FLOATING,
        ),
    ] = 0.011
    open_offset: Annotated[float, _offset("Open end offset", "open end")] = 7.5e-6
    chamber_offset: Annotated[float, _offset("Chamber offset", "chamber end")] = -4.5e-6
    shown_angle: Annotated[
        float,
        Number(
            "Pressure shown at",
            "The crank angle of the pressure maps. Delivery runs from 0° to 180°.",
            ANGLE,
            0.0,
            math.tau,
            section="Solver",
        ),
    ] = math.pi / 2
    cells_around: Annotated[int, Whole("Cells around", "Round half of the bore.", 4, 160)] = 12
    cells_along: Annotated[int, Whole("Cells along", "Along the guided length.", 4, 320)] = 24
