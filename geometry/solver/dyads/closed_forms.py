"""The closed forms, each of which places one joint for all frames at once.

    RRR: joint = a + (b - a) (x ± i sqrt(r^2/d^2 - x^2)), with x = 1/2 + (r^2 - s^2) / (2 d^2)
    RRP: along its guide, the joint is at x ± sqrt(r^2 - y^2), for an anchor at (x, y)
    RPR: the guide's direction is that of (pin - pivot) (±sqrt(d^2 - offset^2) - i offset)

Here r and s are the radii from the anchors, and d is the distance between the two known points.
A step with two answers has a branch, +1 or -1, and a margin. The margin is positive while the two
answers differ, zero where they meet, and negative where there is none.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Floats, Points, acute_angle
from geometry.mechanism.attributes import Pair
from geometry.mechanism.skeleton import Positions
from geometry.solver.schedule import Law

_TINY = 1e-60


def close_dyad(
    a: Points | complex,
    b: Points | complex,
    to_a: Floats | float,
    to_b: Floats | float,
    branch: int,
) -> tuple[Points, Floats]:
    """The joint at these distances from `a` and `b`, and the squared sine of the angle there.

    Branch +1 lies to the left of the line from `a` to `b`.
    """
    base = np.asarray(b - a)
    squared = np.square(np.abs(base)) + _TINY
    heron = ((to_a + to_b) ** 2 - squared) * (squared - (to_a - to_b) ** 2)
    half = 0.5 / squared
    joint = np.empty(np.shape(heron), complex)
    joint.real = (to_a - to_b) * (to_a + to_b) * half + 0.5
    joint.imag = np.sqrt(np.maximum(heron, 0)) * (half if branch > 0 else -half)
    joint *= base
    joint += a
    return joint, heron * (0.25 / (to_a * to_b) ** 2)


@dataclass(frozen=True)
class CouplerPoint:
    """A joint on a link whose joints `a` and `b` are already placed."""

    joint: str
    a: str
    b: str
    ratio: complex

    def place(self, positions: Positions, turns: Floats) -> Points:
        return positions[self.a] + (positions[self.b] - positions[self.a]) * self.ratio


@dataclass(frozen=True)
class Crank:
    """A joint that a motor or a wheel turns about `pivot`, `gain` times as far as the `law` says.

    `arm` is the drawn arm, or its ratio to the `stator` if that is not the ground.
    """

    joint: str
    pivot: str
    arm: complex
    stator: Pair | None
    law: Law
    gain: float = 1.0

    def place(self, positions: Positions, turns: Floats) -> Points:
        angles = self.law.value(turns)
        joint: Points = np.exp(1j * self.gain * angles)
        joint *= self.arm
        if self.stator:
            joint *= positions[self.stator[1]] - positions[self.stator[0]]
        joint += positions[self.pivot]
        return joint


@dataclass(frozen=True)
class Radius:
    """A link, or an actuator with a `law`, that holds a joint at a distance from `anchor`."""

    anchor: str
    drawn: float
    law: Law | None = None

    def length(self, turns: Floats) -> Floats | float:
        return self.drawn + self.law.value(turns) if self.law else self.drawn


@dataclass(frozen=True)
class RRR:
    """A joint on two tethers."""

    joint: str
    first: Radius
    second: Radius

    def close(self, positions: Positions, turns: Floats, branch: int) -> tuple[Points, Floats]:
        a, b = positions[self.first.anchor], positions[self.second.anchor]
        return close_dyad(a, b, self.first.length(turns), self.second.length(turns), branch)

    def arms(self, positions: Positions) -> tuple[Points, ...]:
        return tuple(positions[self.joint] - positions[t.anchor] for t in (self.first, self.second))

    @property
    def loaded_joint(self) -> str:
        """Where its transmission angle is."""
        return self.joint

    def transmission(self, positions: Positions) -> Floats:
        return acute_angle(*self.arms(positions))


@dataclass(frozen=True)
class RRP:
    """A joint on a tether and on a guide that is already placed."""

    joint: str
    radius: Radius
    along: Pair

    def close(self, positions: Positions, turns: Floats, branch: int) -> tuple[Points, Floats]:
        start, way = self._guide(positions)
        anchor, length = (
            (positions[self.radius.anchor] - start) * way.conj(),
            self.radius.length(turns),
        )
        margin = (1 - anchor.imag / length) * (1 + anchor.imag / length)
        return start + way * (
            anchor.real + branch * length * np.sqrt(np.maximum(margin, 0))
        ), margin

    def arms(self, positions: Positions) -> tuple[Points, ...]:
        return (positions[self.joint] - positions[self.radius.anchor],)

    @property
    def loaded_joint(self) -> str:
        return self.joint

    def transmission(self, positions: Positions) -> Floats:
        return acute_angle(self.arms(positions)[0], 1j * self._guide(positions)[1])

    def _guide(self, positions: Positions) -> tuple[Points, Points]:
        start, end = (positions[name] for name in self.along)
        return start, (end - start) / (np.abs(end - start) + _TINY)


@dataclass(frozen=True)
class RPR:
    """A joint of a link that turns about `pivot` so that its guide passes through `pin`.

    With x along the guide and the origin at the pivot, the guide is at y = `offset` and the joint
    at `local`. `reach` is the link's size.
    """

    joint: str
    pivot: str
    pin: str
    offset: float
    local: complex
    reach: float

    def close(self, positions: Positions, turns: Floats, branch: int) -> tuple[Points, Floats]:
        span = positions[self.pin] - positions[self.pivot]
        squared = np.square(np.abs(span)) - self.offset**2
        way = span * (branch * np.sqrt(np.maximum(squared, 0)) - 1j * self.offset)
        way /= np.abs(way) + _TINY
        return positions[self.pivot] + way * self.local, squared / self.reach**2

    def arms(self, positions: Positions) -> tuple[Points, ...]:
        return (positions[self.joint] - positions[self.pivot],)

    @property
    def loaded_joint(self) -> str:
        return self.pin

    def transmission(self, positions: Positions) -> Floats:
        """The pin pushes square to the slot, so its lever arm is its reach along the slot."""
        span = np.abs(positions[self.pin] - positions[self.pivot])
        along = np.sqrt(np.maximum(span**2 - self.offset**2, 0))
        return np.asarray(np.arctan2(along, abs(self.offset)))


Dyad: TypeAlias = RRR | RRP | RPR
Step: TypeAlias = CouplerPoint | Crank | Dyad
