"""Joints and the bodies that they join, in one assembled position."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Points
from geometry.base.errors import NoSolutionError
from geometry.base.text import listed
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND, Body
from geometry.shapes.profiles import convex_hull

Positions: TypeAlias = dict[str, Points]
"""Where each joint is in each frame."""

COINCIDENT = 1e-9
"""Joints nearer to each other than this share of the size are at one place."""
MAX_STRETCH = 1e-9
"""No frame may change a link's length by more than this share of the linkage's size."""


class Fault(NoSolutionError):
    """A linkage is loose, locked or cannot assemble. `joints` are those at fault."""

    def __init__(self, message: str, *joints: str) -> None:
        super().__init__(message)
        self.joints = joints


@dataclass(frozen=True)
class Skeleton:
    """The position fixes every length and every branch. The first body is the GROUND."""

    joints: Mapping[str, complex]
    bodies: Mapping[str, Body]

    @cached_property
    def ground(self) -> tuple[str, ...]:
        return self.bodies[GROUND].points

    @cached_property
    def links(self) -> Mapping[str, tuple[str, ...]]:
        """The joints of each body that moves."""
        return {name: body.points for name, body in self.bodies.items() if name != GROUND}

    @cached_property
    def bodies_at(self) -> Mapping[str, list[str]]:
        found: dict[str, list[str]] = {name: [] for name in self.joints}
        for name, body in self.bodies.items():
            for joint in body.points:
                found[joint].append(name)
        return found

    @cached_property
    def shared_pins(self) -> list[list[str]]:
        """The joints in groups that need one pin: those that coincide on a link or the ground."""
        groups: dict[str, list[str]] = {}
        for name in self.joints:
            mates = (other for other in self.mates(name) if other in groups)
            twin = next((other for other in mates if not self.apart(name, other)), name)
            groups.setdefault(twin, []).append(name)
        return list(groups.values())

    @cached_property
    def size(self) -> float:
        """The diagonal of the box round the joints."""
        points = np.array([*self.joints.values()] or [0j], complex)
        return math.hypot(np.ptp(points.real), np.ptp(points.imag))

    def mates(self, joint: str) -> list[str]:
        """The joints of every body at a joint, with that one among them."""
        return [other for body in self.bodies_at[joint] for other in self.bodies[body].points]

    def body_of(self, a: str, b: str) -> str | None:
        """A body that holds both joints."""
        return next((body for body in self.bodies_at[a] if body in self.bodies_at[b]), None)

    def is_side(self, a: str, b: str) -> bool:
        """Whether they are two joints of one body."""
        return a != b and self.body_of(a, b) is not None

    def distance(self, a: str, b: str) -> float:
        return abs(self.joints[a] - self.joints[b])

    def apart(self, a: str, b: str) -> bool:
        return self.distance(a, b) > COINCIDENT * self.size

    def arm(self, link: str, joint: str) -> Pair:
        """A joint, and the link's farthest from it."""
        return joint, max(self.links[link], key=lambda name: self.distance(joint, name))

    def axis(self, link: str) -> Pair:
        """A link's first joint and the farthest from it."""
        first, *others = self.links[link]
        return first, max(others, key=lambda name: self.distance(first, name))

    def sides(self, link: str) -> tuple[Pair, ...]:
        """Anticlockwise round a link. A straight one has two, there and back."""
        return self._sides[link]

    @cached_property
    def _sides(self) -> Mapping[str, tuple[Pair, ...]]:
        found = {}
        for link, joints in self.links.items():
            names = {self.joints[name]: name for name in joints}
            corners = [names[corner] for corner in convex_hull(names, 1e-7 * self.size)]
            found[link] = tuple(pairwise(corners + corners[:1]))
        return found

    def need_apart(self, pair: Pair, what: str) -> None:
        if not self.apart(*pair):
            raise Fault(f"{what} has no length: {listed(pair)} coincide. Move one of them.", *pair)

    def need_link(self, pair: Pair, what: str) -> None:
        self.need_apart(pair, what)
        if self.body_of(*pair) in (None, GROUND):
            raise Fault(f"{what} needs a moving link from {pair[0]} to {pair[1]}.", *pair)
