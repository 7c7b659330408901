"""The recuperator's inputs."""

import math
from dataclasses import replace
from typing import Annotated

from geometry.base.fields import Choice, Number
from geometry.base.units import ANGLE, ANGULAR_ACCELERATION, NUMBER, TIME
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
from synthesis.linkages.parts import PartInputs

ROD_RATIO = Number(
    "Rod ratio",
    "The rod's length over the arm's, which must be more than 2. It sets the swing.",
    NUMBER,
    2.001,
    20.0,
)


class RecuperatorInputs(PartInputs):
    mode: Annotated[
        Mode,
        Choice(
            "Mode",
            "Analysis finds the motion of a given drive. Synthesis finds the drive with the "
            "smallest flywheel for a wanted motion.",
            Mode,
        ),
    ] = Mode.ANALYSIS
    load_swing: Annotated[
        float,
        Number(
            "Load swing",
            "The angle through which the load turns in one stroke.",
            ANGLE,
            math.radians(10),
            math.radians(360),
            when=Mode.SYNTHESIS,
            section="Wanted motion",
        ),
    ] = math.pi
    stroke_time: Annotated[
        float,
        Number("Stroke time", "From rest to rest, one way.", TIME, 1e-3, 1e3, when=Mode.SYNTHESIS),
    ] = 1.0
    max_acceleration: Annotated[
        float | None,
        Number(
            "Acceleration limit",
            "The most that the load may feel. Auto is the peak of a cycloidal cam, "
            "2π × swing / time².",
            ANGULAR_ACCELERATION,
            1e-6,
            1e8,
            auto=True,
            when=Mode.SYNTHESIS,
        ),
    ] = None
    arm: Annotated[
        float,
        length("Arm", "Both arms. It sets the size, and not the motion.", section="Four-link"),
    ] = 0.1
    rod_ratio: Annotated[float, replace(ROD_RATIO, when=Mode.ANALYSIS)] = 3.0
    load_inertia: Annotated[float, LOAD_INERTIA] = 1.0
    gear_ratio: Annotated[
        float,
        Number(
            "Gear ratio",
            "The load arm's angle over the load's. 1 means no gears.",
            NUMBER,
            0.5,
            30.0,
            when=Mode.ANALYSIS,
        ),
    ] = 1.0
    flywheel_inertia: Annotated[float, replace(FLYWHEEL_INERTIA, when=Mode.ANALYSIS)] = 1.0
    flywheel_speed: Annotated[
        float,
        replace(
            FLYWHEEL_SPEED,
            help="Its speed while the load is at rest. A motor makes up any losses to keep it.",
        ),
    ] = 5.0
    coulomb_friction: Annotated[float, COULOMB_FRICTION] = 0.0
    viscous_friction: Annotated[float, VISCOUS_FRICTION] = 0.0
    square_friction: Annotated[float, SQUARE_FRICTION] = 0.0
