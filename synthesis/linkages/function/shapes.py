"""Many four-bars at once, each a row of numbers, and how they stand against the limits.

A row holds the logarithms of the crank, coupler and rocker over the frame, the two start angles,
and the branch: +1 if B is to the left of the line from A to B0.
"""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from geometry.analysis.four_bar import FourBar
from geometry.base.arrays import Floats, Indices
from geometry.base.errors import NoSolutionError
from geometry.base.messages import Message, named
from geometry.base.units import ANGLE, LENGTH, NUMBER
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from synthesis.linkages.limits import LEAST_TRANSMISSION, MAX_LINK_RATIO, MIN_LINK_LENGTH, Limits

INPUT_START, OUTPUT_START, BRANCH = 3, 4, 5
LINKS = {"crank": ("A0", "A"), "coupler": ("A", "B"), "rocker": ("B0", "B")}
_LIMITS = ("min_transmission_angle", "max_link_ratio", "min_link_length", "max_link_length")
_LONGER, _SHORTER = np.nonzero(1 - np.eye(4))


def wrapped(angles: Floats) -> Floats:
    return np.asarray(angles - math.tau * np.rint(angles / math.tau))


def _lengths(shapes: Floats) -> list[Floats]:
    return [np.exp(shapes[..., n, None]) for n in range(3)]


def output_angles(shapes: Floats, input_turns: Floats) -> Floats:
    """The rocker's angles. Where the loop cannot close, it points along the diagonal A-B0."""
    crank, coupler, rocker = _lengths(shapes)
    angles = shapes[..., INPUT_START, None] + input_turns
    x, y = crank * np.cos(angles) - 1, crank * np.sin(angles)
    square = x * x + y * y + 1e-30
    cosine = (rocker**2 + square - coupler**2) / (2 * rocker * np.sqrt(square))
    opening = np.arccos(np.clip(cosine, -1, 1))
    return np.asarray(np.arctan2(y, x) - shapes[..., BRANCH, None] * opening)


def transmission_cosines(shapes: Floats, swing: float) -> Floats:
    """Of the angle at B where the diagonal is shortest and longest, signed so that 1 is flat."""
    crank, coupler, rocker = _lengths(shapes)
    middle, half = shapes[..., INPUT_START, None] + swing / 2, abs(swing) / 2
    off_line = np.clip(np.abs(wrapped(middle)) + np.array([-half, half]), 0, np.pi)
    square = 1 + crank**2 - 2 * crank * np.cos(off_line)
    return np.asarray((coupler**2 + rocker**2 - square) / (2 * coupler * rocker) * [1, -1])


def linkage_of(shape: Floats, frame: float, swing: float | None) -> Linkage:
    """Drawn at its start. Without a `swing` the crank turns fully."""
    crank, coupler, rocker = (frame * math.exp(value) for value in shape[:3])
    joints = FourBar(crank, coupler, rocker, frame).joints(shape[INPUT_START], int(shape[BRANCH]))
    driver = Motor("A0", "A")
    if swing is not None:
        travel = min(swing, 0.0), max(swing, 0.0)
        driver = replace(driver, travel=travel, speed=math.copysign(driver.speed, swing))
    return Linkage.of(joints, ("A0", "B0"), LINKS, (driver,))


def shape_of(linkage: Linkage) -> Floats:
    a0, a, b, b0 = (linkage.joints[name] for name in ("A0", "A", "B", "B0"))
    crank, coupler, rocker = ((end - root) / (b0 - a0) for root, end in ((a0, a), (a, b), (b0, b)))
    branch = math.copysign(1, ((b - a) * (b0 - a).conjugate()).imag)
    logs = np.log(np.abs([crank, coupler, rocker]))
    return np.array([*logs, cmath.phase(crank), cmath.phase(rocker), branch])


def distinct(shapes: Floats, order: Indices, count: int, apart: float = 0.25) -> Indices:
    """The first of `order` that differ by `apart` in a length's logarithm or a start angle."""
    chosen: list[int] = []
    while len(order) and len(chosen) < count:
        chosen.append(order[0])
        differences = shapes[order] - shapes[order[0]]
        differences[:, INPUT_START:BRANCH] = wrapped(differences[:, INPUT_START:BRANCH])
        order = order[np.abs(differences).max(axis=1) > apart]
    return np.array(chosen, np.intp)


@dataclass(frozen=True)
class Bounds:
    """The limits, for shapes on one frame whose crank turns through `swing`."""

    limits: Limits
    frame: float
    swing: float

    def _each(self, shapes: Floats) -> list[Floats]:
        limits, links = self.limits, shapes[..., :3]
        logs = np.concatenate([links, np.zeros_like(links[..., :1])], axis=-1)
        shortest = max(limits.min_link_length / self.frame, 1e-4)
        longest = min(limits.max_link_length / self.frame, 1e4)
        flattest = math.cos(max(limits.min_transmission_angle, LEAST_TRANSMISSION))
        return [
            np.arcsinh(transmission_cosines(shapes, self.swing) - flattest),
            logs[..., _LONGER] - logs[..., _SHORTER] - math.log(limits.max_link_ratio),
            math.log(shortest) - links,
            links - math.log(longest),
        ]

    def violations(self, shapes: Floats) -> Floats:
        """Each is positive where a limit is broken."""
        return np.concatenate(self._each(shapes), axis=-1)

    def met_by(self, shapes: Floats) -> np.typing.NDArray[np.bool_]:
        return np.asarray(self.violations(shapes).max(axis=-1) <= 0)

    def refusal(self, shapes: Floats, wanted: str, hint: str = "") -> NoSolutionError | None:
        """Names the fewest and least changes of the limits that let one of these shapes in."""
        loosest = Limits(
            1.01 * LEAST_TRANSMISSION,
            0.99 * MAX_LINK_RATIO.high,
            MIN_LINK_LENGTH.low if self.limits.min_link_length else 0.0,
            MIN_LINK_LENGTH.high if self.limits.max_link_length < math.inf else math.inf,
        )
        shapes = shapes[replace(self, limits=loosest).met_by(shapes)]
        if not len(shapes):
            return None
        violations = np.column_stack([each.max(axis=1) for each in self._each(shapes)]).clip(0)
        nearest = np.lexsort((violations.sum(axis=1), (violations > 0).sum(axis=1)))[0]
        lengths = self.frame * np.exp([*shapes[nearest, :3], 0.0])
        angle = math.acos(transmission_cosines(shapes[nearest], self.swing).max())
        advice = (
            f"{ANGLE.at_most(angle * 0.9999)} or less",
            f"{NUMBER.at_least(lengths.max() / lengths.min() * 1.0001)} or more",
            LENGTH.at_most(max(lengths.min() * 0.9999, MIN_LINK_LENGTH.low)) + " or less",
            LENGTH.at_least(min(lengths.max() * 1.0001, MIN_LINK_LENGTH.high)) + " or more",
        )
        broken = np.flatnonzero(violations[nearest])
        if not len(broken):
            return None
        changes = Message(" and ").join(named(_LIMITS[n]) + " " + advice[n] for n in broken)
        return NoSolutionError(
            Message(
                "No four-bar was found that {} within the limits. Make {}.{}", wanted, changes, hint
            ),
            *(_LIMITS[n] for n in broken),
        )
