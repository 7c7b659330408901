"""What the designer gives: the poses, the kind of linkage, and its limits."""

import math
from enum import StrEnum
from typing import Annotated

from geometry.base.fields import Choice
from synthesis.core.inputs import CANDIDATE, CYCLE_TIME, length
from synthesis.core.search import Found
from synthesis.core.search_fields import PlanarPoses
from synthesis.core.table_fields import Rows
from synthesis.linkages import limits
from synthesis.linkages.parts import PartInputs


class Mechanism(StrEnum):
    ANY = "any"
    FOUR_BAR = "four-bar"
    SLIDER_CRANK = "slider-crank"
    INVERTED_SLIDER = "inverted-slider"


class Drive(StrEnum):
    DIRECT = "direct"
    FULL_TURN = "full-turn"
    DYAD = "dyad"


_TIPPER = tuple(
    (x / 1000, y / 1000, math.radians(angle))
    for x, y, angle in ((0, 0, 0), (70, 70, -10), (170, 95, -35), (260, 60, -70))
)


class MotionInputs(PartInputs):
    poses: Annotated[
        Rows,
        PlanarPoses(
            "Poses",
            "Where the body's point P must be, and the body's angle there, in order. Two to five "
            "are met exactly where they can be, and more by least squares.",
            least_rows=2,
        ),
    ] = _TIPPER
    mechanism: Annotated[
        Mechanism,
        Choice(
            "Mechanism",
            "What holds the body besides the crank: a rocker, a pin in a fixed guide, or a fixed "
            "pin in a guide on the body (inverted).",
            Mechanism,
        ),
    ] = Mechanism.ANY
    drive: Annotated[
        Drive,
        Choice(
            "Drive",
            "Direct lets the crank turn or rock. Full-turn needs it to turn. Dyad adds two links, "
            "by which a steady motor rocks it from the first pose to the last.",
            Drive,
        ),
    ] = Drive.DIRECT
    angle_weight: Annotated[
        float | None,
        length(
            "Angle weight",
            "Where poses are missed, an angle error counts as the arc that it makes at this "
            "radius. Auto is half the poses' span.",
            auto=True,
        ),
    ] = None
    min_transmission_angle: Annotated[float, limits.MIN_TRANSMISSION_ANGLE] = math.radians(30)
    max_link_ratio: Annotated[float, limits.MAX_LINK_RATIO] = 10.0
    min_link_length: Annotated[float | None, limits.MIN_LINK_LENGTH] = None
    max_link_length: Annotated[float | None, limits.MAX_LINK_LENGTH] = None
    crank_pivot: Annotated[tuple[float, ...] | None, limits.CRANK_PIVOT] = None
    rocker_pivot: Annotated[tuple[float, ...] | None, limits.ROCKER_PIVOT] = None
    pivot_region: Annotated[Rows, limits.PIVOT_REGION] = ()
    seed: Annotated[int, limits.SEED] = 0
    candidate: Annotated[int, CANDIDATE] = 1
    cycle_time: Annotated[float, CYCLE_TIME] = 4.0
    found: Found = None
