"""What the designer gives: the rotor, the ring and its liquid."""

from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice, Number
from geometry.base.units import DENSITY, LENGTH, MASS, NUMBER, RPM, SHAFT_SPEED, UNBALANCE, VOLUME
from synthesis.core.inputs import Inputs

SPEEDS = (RPM, 100_000 * RPM)
LEAST_VOLUME = 1e-8
UNBALANCES = (1e-7, 100.0)


class Model(StrEnum):
    CLOSED_RING = "closed-ring"
    FULL_CAPACITY = "full-capacity"


class BalancerInputs(Inputs):
    model: Annotated[
        Model,
        Choice(
            "Model",
            "A closed ring wets the whole wall, and shifts as far as the rotor deflects. At full "
            "capacity the liquid has all gathered on one side.",
            Model,
        ),
    ] = Model.CLOSED_RING
    speed: Annotated[
        float, Number("Speed", "The running speed.", SHAFT_SPEED, *SPEEDS, section="Rotor")
    ] = 860 * RPM
    critical_speed: Annotated[
        float, Number("Critical speed", "Of the dry rotor on its springs.", SHAFT_SPEED, *SPEEDS)
    ] = 120 * RPM
    damping_ratio: Annotated[
        float, Number("Damping ratio", "Of the dry rotor. 1 is critical.", NUMBER, 0.001, 2.0)
    ] = 0.1
    rotor_mass: Annotated[
        float, Number("Rotor mass", "All that whirls, without the liquid.", MASS, 0.01, 1e4)
    ] = 20.0
    unbalance: Annotated[
        float, Number("Unbalance", "The stray mass times its radius.", UNBALANCE, *UNBALANCES)
    ] = 0.006
    ring_radius: Annotated[
        float,
        Number(
            "Ring radius", "Of the wall that holds the liquid.", LENGTH, 0.01, 2, section="Ring"
        ),
    ] = 0.2
    ring_height: Annotated[float, Number("Ring height", "Inside.", LENGTH, 0.002, 2.0)] = 0.05
    density: Annotated[float, Number("Density", "Of the liquid.", DENSITY, 500.0, 2e4)] = 1000.0
    volume: Annotated[
        float,
        Number("Liquid volume", "In the ring.", VOLUME, LEAST_VOLUME, 30, when=Model.CLOSED_RING),
    ] = 0.45e-3
    capacity: Annotated[
        float,
        Number(
            "Capacity",
            "The liquid's own unbalance, once it has all gathered on one side.",
            UNBALANCE,
            *UNBALANCES,
            when=Model.FULL_CAPACITY,
        ),
    ] = 0.005
