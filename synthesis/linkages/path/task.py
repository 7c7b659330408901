"""The inputs as a task: complex points, timing and limits, with contradictions refused."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Points, diagonal, signed_area
from geometry.base.errors import InputError
from geometry.base.messages import Message
from geometry.base.units import ANGLE, LENGTH
from geometry.mechanism.linkage import Linkage
from synthesis.core.search_fields import NEAR_ENDS, NEAR_STEPS
from synthesis.linkages.limits import Limits
from synthesis.linkages.path.inputs import Closed, Mechanism, PathInputs

_SMALLEST = 1e-5
POOR = 0.03
"""An RMS error above this share of the target's size is a poor fit."""


@dataclass(frozen=True, eq=False)
class Task:
    mechanism: Mechanism
    points: Points
    closed: bool
    angles: Floats | None
    limits: Limits
    start_angle: float | None
    frame_angle: float | None
    max_tracer_arm: float | None

    @classmethod
    def of(cls, inputs: PathInputs) -> "Task":
        rows = np.array(inputs.target)
        points = rows[:, 0] + 1j * rows[:, 1]
        if len(np.unique(points)) < 3:
            raise InputError.of("target", "its points repeat. It needs three different ones.")
        size = diagonal(points)
        if not _SMALLEST <= size <= 1000 or np.abs(points).max() > 1e6 * size:
            raise InputError.of(
                "target",
                Message("it must be from {} to 1 km across, ", LENGTH.at_least(_SMALLEST))
                + "and within a million times that of the origin.",
            )
        angles = _timing(inputs)
        closed = {Closed.AUTO: looks_closed(points), Closed.YES: True}.get(inputs.closed, False)
        four_bar = inputs.mechanism is Mechanism.FOUR_BAR
        return cls(
            inputs.mechanism,
            points,
            closed,
            angles,
            Limits.of(inputs),
            inputs.start_angle if four_bar and angles is not None else None,
            inputs.frame_angle if four_bar else None,
            inputs.max_tracer_arm if four_bar else None,
        )

    @cached_property
    def size(self) -> float:
        return diagonal(self.points)

    @cached_property
    def outline(self) -> Points:
        return np.append(self.points, self.points[0]) if self.closed else self.points

    def longest_arm(self, crank: float) -> float:
        return self.max_tracer_arm or max(self.limits.max_link_ratio, 10) * crank

    def broken_by(self, linkage: Linkage, least_transmission: float) -> list[str]:
        """The names of the limits that a linkage, drawn at the first point, does not keep."""
        broken = self.limits.broken_by(linkage, least_transmission)
        if self.mechanism is Mechanism.FOUR_BAR:
            a0, a, b0, p = (linkage.joints[name] for name in ("A0", "A", "B0", "P"))
            if abs(p - a) > self.longest_arm(abs(a - a0)) * (1 + 1e-9):
                broken.append("max_tracer_arm")
            for name, wanted, arm in (
                ("frame_angle", self.frame_angle, b0 - a0),
                ("start_angle", self.start_angle, (a - a0) / (b0 - a0)),
            ):
                if wanted is not None and abs(cmath.phase(arm * cmath.rect(1, -wanted))) > 1e-6:
                    broken.append(name)
        return broken


def scaled_region(limits: Limits, centre: complex, radius: float) -> Points:
    """The corners of the pivots' region, if any: anticlockwise, with none repeated."""
    if limits.pivot_region is None:
        return np.empty(0, complex)
    corners = (limits.pivot_region - centre) / radius
    corners = corners[np.abs(corners - np.roll(corners, 1)) > 1e-12]
    return corners if signed_area(corners) > 0 else corners[::-1].copy()


def looks_closed(points: Points) -> bool:
    gap, steps = abs(points[-1] - points[0]), np.abs(np.diff(points))
    near = gap <= max(NEAR_STEPS * steps.max(), NEAR_ENDS * diagonal(points))
    return bool(near and gap <= 0.4 * steps.sum())


def _timing(inputs: PathInputs) -> Floats | None:
    if inputs.crank_angles is None:
        return None
    angles = np.array(inputs.crank_angles)
    steps = np.diff(angles)
    if len(angles) != len(inputs.target):
        reason = f"it has {len(angles)} values for the {len(inputs.target)} points of target. "
        reason += "Give one for each, or auto"
    elif not ((steps >= 0).all() or (steps <= 0).all()) or not np.ptp(angles) > 1e-6:
        reason = "they must rise all the way, or fall all the way. After 350°, write 370°, not 10°"
    elif np.ptp(angles) > math.tau * (1 + 1e-9):
        reason = f"they span {ANGLE.show(float(np.ptp(angles)))}, and one turn is the most: 360°. "
        reason += "More will do only if target repeats itself with each turn"
    else:
        return angles
    raise InputError.of("crank_angles", reason + ".")
