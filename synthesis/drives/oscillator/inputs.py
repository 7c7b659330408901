"""The oscillator's inputs."""

import math
from collections.abc import Mapping
from dataclasses import replace
from enum import StrEnum
from functools import cache
from typing import Annotated

from geometry.base.fields import Choice, Field, Number
from geometry.base.units import ANGLE, TIME, TORQUE
from synthesis.core.inputs import length
from synthesis.drives.inertia_drive.fields import (
    COULOMB_FRICTION,
    FLYWHEEL_INERTIA,
    FLYWHEEL_SPEED,
    LOAD_INERTIA,
    SQUARE_FRICTION,
    VISCOUS_FRICTION,
    Mode,
)
from synthesis.drives.recuperator.inputs import ROD_RATIO
from synthesis.linkages.parts import PartInputs

AMPLITUDES = (math.radians(1), math.radians(1e6))


class Transmission(StrEnum):
    CIRCLE = "circle"
    FOUR_LINK = "four-link"


class OscillatorInputs(PartInputs):
    mode: Annotated[
        Mode,
        Choice(
            "Mode",
            "Analysis finds the motion from a speed and a motor. Synthesis finds the flywheel's "
            "speed and the motor's torque for a wanted period.",
            Mode,
        ),
    ] = Mode.ANALYSIS
    period: Annotated[
        float,
        Number("Period", "The wanted time out and back.", TIME, 1e-3, 1e4, when=Mode.SYNTHESIS),
    ] = 2.0
    transmission: Annotated[
        Transmission,
        Choice(
            "Kind",
            "An ellipsograph or a belt between two reels keeps the two angles on a circle. The "
            "four-link is the recuperator's.",
            Transmission,
            section="Transmission",
        ),
    ] = Transmission.CIRCLE
    amplitude: Annotated[
        float,
        Number(
            "Amplitude",
            "The circle's radius: how far each shaft turns to either side of its middle.",
            ANGLE,
            *AMPLITUDES,
            when=Transmission.CIRCLE,
        ),
    ] = math.pi
    rod: Annotated[
        float,
        length(
            "Rod",
            "Between the two slides. It sets the size, and not the motion.",
            when=Transmission.CIRCLE,
        ),
    ] = 0.1
    arm: Annotated[
        float,
        length(
            "Arm", "Both arms. It sets the size, and not the motion.", when=Transmission.FOUR_LINK
        ),
    ] = 0.1
    rod_ratio: Annotated[float, replace(ROD_RATIO, when=Transmission.FOUR_LINK)] = 3.0
    load_inertia: Annotated[float, replace(LOAD_INERTIA, help="On the outward stroke.")] = 1.0
    return_inertia: Annotated[
        float | None,
        replace(
            LOAD_INERTIA,
            label="Load on return",
            help="It differs if a gripper carries a part one way. Auto makes it the same.",
            section="",
            auto=True,
        ),
    ] = None
    flywheel_inertia: Annotated[float, FLYWHEEL_INERTIA] = 1.0
    flywheel_speed: Annotated[float, FLYWHEEL_SPEED] = 5.0
    coulomb_friction: Annotated[float, COULOMB_FRICTION] = 0.0
    viscous_friction: Annotated[float, VISCOUS_FRICTION] = 0.0
    square_friction: Annotated[float, SQUARE_FRICTION] = 0.0
    motor_torque: Annotated[
        float | None,
        Number(
            "Motor torque",
            "On the load's shaft, reversed at each end of the stroke. Auto finds the torque that "
            "keeps the flywheel's speed.",
            TORQUE,
            0.0,
            1e6,
            auto=True,
            when=Mode.ANALYSIS,
        ),
    ] = 0.0

    @classmethod
    @cache
    def fields(cls) -> Mapping[str, Field]:
        """The ellipsograph's parts follow its rod, so only the four-link's are sized."""
        return {
            name: replace(field, when=field.when or Transmission.FOUR_LINK)
            if name in PartInputs.fields()
            else field
            for name, field in super().fields().items()
        }
