"""The belt variator's inputs."""

from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice, Number
from geometry.base.units import DISTANCE, LENGTH, NUMBER, RPM, SHAFT_SPEED
from synthesis.core.inputs import Inputs
from synthesis.core.table_fields import Rows, Table

LEAST_RATIO, MOST_RATIO = 0.01, 100.0
SHORTEST, LONGEST = 0.1, 2000.0


class LawName(StrEnum):
    UNIFORM_BELT = "uniform-belt"
    LINEAR = "linear"
    GEOMETRIC = "geometric"
    STEADY_SLOWING = "steady-slowing"
    TABLE = "table"


_NAMED = (LawName.LINEAR, LawName.GEOMETRIC, LawName.STEADY_SLOWING)


class VariatorInputs(Inputs):
    law: Annotated[
        LawName,
        Choice(
            "Ratio law",
            "Uniform-belt analyses a given belt. The others find the belt for a ratio that falls "
            "by equal steps a metre (linear), by equal factors a metre (geometric), by equal "
            "steps a turn of reel 1 (steady-slowing), or through a table.",
            LawName,
        ),
    ] = LawName.UNIFORM_BELT
    start_ratio: Annotated[
        float,
        Number(
            "Start ratio",
            "The speed of reel 2 over that of reel 1, while reel 1 is full.",
            NUMBER,
            2 * LEAST_RATIO,
            MOST_RATIO,
            when=_NAMED,
        ),
    ] = 4.0
    end_ratio: Annotated[
        float,
        Number(
            "End ratio",
            "The same when reel 1 is empty.",
            NUMBER,
            LEAST_RATIO,
            MOST_RATIO / 2,
            when=_NAMED,
        ),
    ] = 0.25
    ratios: Annotated[
        Rows,
        Table(
            "Ratios",
            "The ratio after each length of belt has passed, starting at 0. It must fall from "
            "row to row, and a smooth curve joins the rows.",
            {"position": DISTANCE, "ratio": NUMBER},
            most_rows=2000,
            when=LawName.TABLE,
        ),
    ] = ((0.0, 3.0), (6.0, 2.0), (15.0, 1.2), (24.0, 0.75), (30.0, 0.5))
    length: Annotated[
        float,
        Number(
            "Belt length",
            "The length that passes from reel to reel.",
            DISTANCE,
            SHORTEST,
            LONGEST,
            when=(LawName.UNIFORM_BELT, *_NAMED),
        ),
    ] = 30.0
    thickness: Annotated[
        float,
        Number("Thickness", "Of the whole belt.", LENGTH, 1e-5, 0.02, when=LawName.UNIFORM_BELT),
    ] = 5e-4
    min_thickness: Annotated[
        float,
        Number(
            "Least thickness",
            "The thinnest that the belt may be. The cores grow if they must, to keep it.",
            LENGTH,
            1e-5,
            0.02,
            when=(*_NAMED, LawName.TABLE),
        ),
    ] = 1e-4
    core_radius: Annotated[
        float,
        Number(
            "Core radius",
            "Of both cores for a uniform belt. For a ratio law, the least that either may have.",
            LENGTH,
            1e-3,
            1.0,
            section="Reels",
        ),
    ] = 0.025
    width: Annotated[float, Number("Belt width", "For the 3D model alone.", LENGTH, 1e-3, 2.0)] = (
        0.03
    )
    input_speed: Annotated[
        float,
        Number(
            "Speed of reel 1",
            "It turns steadily, and sets the time.",
            SHAFT_SPEED,
            0.1 * RPM,
            1e5 * RPM,
        ),
    ] = 600 * RPM
