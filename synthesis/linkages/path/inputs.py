"""What the path tool is asked."""

import math
from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice, Number, Numbers
from geometry.base.units import ANGLE
from synthesis.core.inputs import CANDIDATE, CYCLE_TIME, length
from synthesis.core.search import Found
from synthesis.core.search_fields import Curve
from synthesis.core.table_fields import Rows
from synthesis.linkages import limits
from synthesis.linkages.parts import PartInputs


class Closed(StrEnum):
    AUTO = "auto"
    YES = "yes"
    NO = "no"


class Mechanism(StrEnum):
    FOUR_BAR = "four-bar"
    SLIDER_CRANK = "slider-crank"
    GEARED_FIVE_BAR = "geared-five-bar"
    SIX_BAR = "six-bar"


_CLAW = (
    *((31, 42), (24, 57), (15, 67), (6, 69), (1, 58), (0, 40)),
    *((0, 18), (0, -5), (-1, -28), (-2, -50), (0, -68), (10, -73)),
    *((22, -65), (32, -50), (38, -32), (40, -13), (39, 7), (36, 25)),
)
"""The path of a feed claw in mm: straight down along the work, then clear of it and back up."""


def _angle(label: str, help: str) -> Number:
    return Number(label, help, ANGLE, -math.tau, math.tau, auto=True, when=Mechanism.FOUR_BAR)


class PathInputs(PartInputs):
    target: Annotated[
        Rows, Curve("Target", "The points that P must pass, in order.", least_rows=3)
    ] = tuple((x / 1000, y / 1000) for x, y in _CLAW)
    closed: Annotated[
        Closed,
        Choice(
            "Closed",
            "Whether P goes from the last point straight on to the first. Auto says yes where the "
            "ends are about as near as other neighbours. With no, laps are not folded.",
            Closed,
        ),
    ] = Closed.AUTO
    mechanism: Annotated[
        Mechanism, Choice("Mechanism", "The kind of linkage to search for.", Mechanism)
    ] = Mechanism.FOUR_BAR
    crank_angles: Annotated[
        tuple[float, ...] | None,
        Numbers(
            "Crank angles",
            "One for each point, anticlockwise, from any start. Auto leaves the timing free.",
            ANGLE,
            -100 * math.tau,
            100 * math.tau,
            None,
            auto=True,
            section="Timing",
        ),
    ] = None
    start_angle: Annotated[
        float | None,
        _angle("Start angle", "With crank angles: from A0-B0 to the crank, at the first point."),
    ] = None
    min_transmission_angle: Annotated[float, limits.MIN_TRANSMISSION_ANGLE] = math.radians(30)
    max_link_ratio: Annotated[float, limits.MAX_LINK_RATIO] = 10.0
    min_link_length: Annotated[float | None, limits.MIN_LINK_LENGTH] = None
    max_link_length: Annotated[float | None, limits.MAX_LINK_LENGTH] = None
    max_tracer_arm: Annotated[
        float | None,
        length(
            "Longest tracer arm",
            "From A to P. Auto allows 10 cranks, or as many as a greater link ratio.",
            auto=True,
            when=Mechanism.FOUR_BAR,
        ),
    ] = None
    crank_pivot: Annotated[tuple[float, ...] | None, limits.CRANK_PIVOT] = None
    rocker_pivot: Annotated[tuple[float, ...] | None, limits.ROCKER_PIVOT] = None
    frame_angle: Annotated[
        float | None, _angle("Frame angle", "The direction from A0 to B0, from the x axis.")
    ] = None
    pivot_region: Annotated[Rows, limits.PIVOT_REGION] = ()
    seed: Annotated[int, limits.SEED] = 0
    candidate: Annotated[int, CANDIDATE] = 1
    cycle_time: Annotated[float, CYCLE_TIME] = 4.0
    found: Found = None
