"""What the unloader cam is asked for."""

import math
from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice, Number
from geometry.base.units import ANGLE, INERTIA, LENGTH, NUMBER, RPM, SHAFT_SPEED, TIME
from geometry.numerics.motion_laws import LawName
from synthesis.core.inputs import Inputs
from synthesis.core.table_fields import Rows, Table

LEAST_SWING, MOST_UNLOADER_SWING = math.radians(2), math.radians(120)
LEAST_ROLLER = 1e-3

_EXAMPLE_LAW = tuple(
    (0.15 * k, math.radians(45) * k**3 * (10 - 15 * k + 6 * k**2))
    for k in (n / 12 for n in range(13))
)


class Mode(StrEnum):
    SYNTHESIS = "synthesis"
    ANALYSIS = "analysis"


class Walls(StrEnum):
    BOTH = "both"
    OUTER = "outer"


class UnloaderInputs(Inputs):
    mode: Annotated[
        Mode,
        Choice(
            "Mode",
            "Synthesis finds the unloader's inertia. Analysis finds the torque that a "
            "given one leaves.",
            Mode,
        ),
    ] = Mode.SYNTHESIS
    law: Annotated[
        LawName,
        Choice(
            "Motion law",
            "The working link's law, the same both ways.",
            LawName,
            section="Working link",
        ),
    ] = LawName.HARMONIC
    law_table: Annotated[
        Rows,
        Table(
            "Law table",
            "One symmetric stroke, from rest to rest. Only its shape counts: it is scaled to the "
            "swing and the speed.",
            {"time": TIME, "angle": ANGLE},
            least_rows=7,
            when=LawName.TABLE,
        ),
    ] = _EXAMPLE_LAW
    swing: Annotated[
        float,
        Number("Swing", "Of the working link, and so of the cam.", ANGLE, LEAST_SWING, math.pi),
    ] = math.radians(45)
    dwell: Annotated[
        float,
        Number(
            "Dwell",
            "The drive shaft's angle while the link rests, at each end. 45° gives the "
            "phases 135/45/135/45.",
            ANGLE,
            0.0,
            math.radians(120),
        ),
    ] = 0.0
    load_inertia: Annotated[
        float,
        Number(
            "Load inertia", "All that rocks with the link, the cam included.", INERTIA, 1e-9, 1e5
        ),
    ] = 0.05
    speed: Annotated[
        float,
        Number(
            "Drive speed",
            "The link rocks out and back once in each turn of the drive shaft.",
            SHAFT_SPEED,
            RPM,
            1e4 * RPM,
        ),
    ] = 200 * RPM
    unloader_swing: Annotated[
        float,
        Number(
            "Unloader swing",
            "The follower's travel in one stroke, half out and half back. More needs less inertia.",
            ANGLE,
            LEAST_SWING,
            MOST_UNLOADER_SWING,
            section="Unloader",
        ),
    ] = math.radians(20)
    unloader_inertia: Annotated[
        float,
        Number(
            "Unloader inertia",
            "All that rocks with the follower, its arm and roller included.",
            INERTIA,
            1e-12,
            1e9,
            when=Mode.ANALYSIS,
        ),
    ] = 0.2
    arm: Annotated[
        float, Number("Follower arm", "From its pivot to the roller's centre.", LENGTH, 0.01, 2.0)
    ] = 0.16
    cam_radius: Annotated[
        float,
        Number(
            "Cam radius",
            "From the cam's axis to the roller, half way through the follower's travel.",
            LENGTH,
            0.01,
            2.0,
        ),
    ] = 0.12
    centre_distance: Annotated[
        float | None,
        Number(
            "Centre distance",
            "Between the two shafts. Auto makes the roller move along a radius of the cam.",
            LENGTH,
            0.005,
            4.0,
            auto=True,
        ),
    ] = None
    roller_diameter: Annotated[
        float,
        Number(
            "Roller diameter",
            "It sets the groove's width.",
            LENGTH,
            LEAST_ROLLER,
            0.5,
            section="Groove",
        ),
    ] = 0.016
    walls: Annotated[
        Walls,
        Choice(
            "Walls",
            "At a steady speed the roller bears on the outer wall alone. Without the inner "
            "one it cannot jam.",
            Walls,
        ),
    ] = Walls.BOTH
    clearance: Annotated[
        float,
        Number(
            "Clearance",
            "Added to the groove's width, at the inner wall.",
            LENGTH,
            0.0,
            0.002,
            when=Walls.BOTH,
        ),
    ] = 0.0
    friction_coefficient: Annotated[
        float,
        Number(
            "Friction",
            "The coefficient at the roller on starting. It sets the zone that jams, "
            "and not the torques.",
            NUMBER,
            0.01,
            0.5,
        ),
    ] = 0.1
    tolerance: Annotated[
        float,
        Number(
            "Tolerance",
            "The most that the exported groove may stray from the true one.",
            LENGTH,
            1e-7,
            5e-4,
        ),
    ] = 5e-6
