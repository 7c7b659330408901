"""The poses together with all that a linkage through them must keep to."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message
from geometry.base.units import LENGTH
from geometry.shapes.clearance import segment_gaps
from synthesis.linkages.limits import Limits
from synthesis.linkages.motion.burmester import Cubic
from synthesis.linkages.motion.dyads import EXACT, NONE, Dyads, Kind, fitted
from synthesis.linkages.motion.inputs import Drive, Mechanism, MotionInputs
from synthesis.linkages.motion.poses import FARTHEST, Poses
from synthesis.linkages.motion.trammel import trammel_dyads

PIVOTS = ("crank_pivot", "rocker_pivot")
_KINDS = {
    Mechanism.ANY: (Kind.RR, Kind.PR, Kind.RP),
    Mechanism.FOUR_BAR: (Kind.RR,),
    Mechanism.SLIDER_CRANK: (Kind.PR,),
    Mechanism.INVERTED_SLIDER: (Kind.RP,),
}


def shown(point: complex) -> str:
    return Message(", ").join(LENGTH.amount(round(part, 9), 5) for part in (point.real, point.imag))


@dataclass(frozen=True, eq=False)
class Task:
    """`limits` is in metres. All else is in the poses' own units."""

    poses: Poses
    limits: Limits
    mechanism: Mechanism
    drive: Drive
    angle_weight: float
    seed: int

    @classmethod
    def of(cls, inputs: MotionInputs) -> "Task":
        poses, limits = Poses.of(inputs.poses), Limits.of(inputs)
        if len(poses) > 2 and (hinge := poses.hinge) is not None:
            raise NoSolutionError.of(
                "poses",
                "they all turn about one point, so a single hinge at "
                + shown(poses.world(hinge))
                + " carries the body. For a linkage, move one of them.",
            )
        if inputs.mechanism is Mechanism.SLIDER_CRANK and inputs.rocker_pivot:
            raise InputError.of(
                ("rocker_pivot", "mechanism"),
                "a slider-crank has none. Make it auto, or make mechanism any.",
            )
        if len(poses) == 4:
            limits = replace(
                limits,
                crank_pivot=_on_curve(poses, limits.crank_pivot),
                rocker_pivot=_on_curve(poses, limits.rocker_pivot),
            )
        weight = inputs.angle_weight / poses.span if inputs.angle_weight else 0.5
        return cls(poses, limits, inputs.mechanism, inputs.drive, weight, inputs.seed)

    @cached_property
    def trammel(self) -> Dyads:
        return trammel_dyads(self.poses)

    @cached_property
    def dyads(self) -> Dyads:
        """All that five or more poses have. Fewer have endlessly many."""
        if len(self.poses) < 5:
            return NONE
        exact = len(self.trammel) and self.trammel.errors(self.poses).max() < EXACT
        return self.trammel if exact else fitted(self.poses)

    @property
    def kinds(self) -> list[Kind]:
        """Those that the second dyad may be of. A fixed guide has no pivot."""
        pinned = self.limits.rocker_pivot is not None
        return [kind for kind in _KINDS[self.mechanism] if not (pinned and kind is Kind.PR)]

    @property
    def pivots(self) -> list[complex | None]:
        places = self.limits.crank_pivot, self.limits.rocker_pivot
        return [None if place is None else self.poses.local(place) for place in places]

    @cached_property
    def region(self) -> Points | None:
        corners = self.limits.pivot_region
        return None if corners is None else (corners - self.poses.middle) / self.poses.span

    @property
    def greatest_swing(self) -> float:
        """Of the crank. A driving dyad's transmission angle is less than 90° less half of it."""
        if self.drive is Drive.DYAD:
            return math.pi - 2 * max(self.limits.min_transmission_angle, 0.01)
        return math.tau - 1e-3

    def outside(self, points: Points) -> Floats:
        """The distance from the pivot region's edge, which is negative inside it."""
        if self.region is None:
            return np.full(points.shape, -1.0)
        gaps = segment_gaps(points[..., None], self.region, np.roll(self.region, -1)).min(-1)
        inside = self.limits.in_region(points * self.poses.span + self.poses.middle)
        return np.asarray(np.where(inside, -gaps, gaps))


def _on_curve(poses: Poses, place: complex | None) -> complex | None:
    if place is None:
        return None
    snapped = poses.world(Cubic.centre_points(poses).nearest(poses.local(place)))
    moved = abs(snapped - place) > 1e-11 * poses.span
    return snapped if moved and max(abs(snapped.real), abs(snapped.imag)) <= FARTHEST else place
