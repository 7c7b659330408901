"""The Evans linkage's inputs."""

import math
from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice, Number, Numbers
from geometry.base.units import ANGLE, LENGTH, NUMBER
from synthesis.core.inputs import CYCLE_TIME, length
from synthesis.linkages.parts import PartInputs


class Method(StrEnum):
    MINIMAX = "minimax"
    THREE_POINT = "three-point"


class EvansInputs(PartInputs):
    method: Annotated[
        Method,
        Choice(
            "Method",
            "Minimax finds the straightest line for a stroke. Three-point passes the line "
            "through three offsets that you choose.",
            Method,
        ),
    ] = Method.MINIMAX
    stroke: Annotated[
        float,
        length(
            "Stroke", "The length of the straight line.", when=Method.MINIMAX, section="Dimensions"
        ),
    ] = 0.15
    max_deviation: Annotated[
        float | None,
        Number(
            "Deviation limit",
            "How far A may lie to either side of the line. Auto sets no limit.",
            LENGTH,
            1e-9,
            1.0,
            auto=True,
            when=Method.MINIMAX,
        ),
    ] = None
    arm: Annotated[
        float | None,
        length(
            "Arm",
            "The crank OB, and each half of the coupler. Longer is straighter. Auto is the "
            "shortest that keeps the deviation limit, or else two thirds of the stroke.",
            auto=True,
        ),
    ] = None
    max_rocker: Annotated[
        float | None,
        length(
            "Longest rocker",
            "The room there is for the rocker DC. The line is straightest when it takes all of "
            "it. Auto is the arm's length.",
            auto=True,
            when=Method.MINIMAX,
        ),
    ] = None
    angles: Annotated[
        tuple[float, ...],
        Numbers(
            "Crank angles",
            "Three crank angles from the x axis. The largest sets the stroke.",
            ANGLE,
            math.radians(-80),
            math.radians(80),
            3,
            when=Method.THREE_POINT,
            section="Precision points",
        ),
    ] = (math.radians(22), math.radians(16), math.radians(11))
    offsets: Annotated[
        tuple[float, ...],
        Numbers(
            "Offsets",
            "How far A lies from the line at each crank angle, as a fraction of the arm.",
            NUMBER,
            -0.5,
            0.5,
            3,
            when=Method.THREE_POINT,
        ),
    ] = (0.0, -0.002, -0.001)
    cycle_time: Annotated[float, CYCLE_TIME] = 4.0
