"""The one description of a planar linkage."""

import cmath
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Points, direction
from geometry.base.errors import InputError, NoSolutionError
from geometry.shapes.profiles import convex_hull

Positions: TypeAlias = dict[str, Points]
"""Where each joint is in each frame."""
Pair: TypeAlias = tuple[str, str]

GROUND = ""
"""The frame's name among the bodies. No link may have it."""
COINCIDENT = 1e-9
"""Joints nearer to each other than this share of the size are at one place."""


class Fault(NoSolutionError):
    """A linkage is loose, locked or cannot assemble. `joints` are those at fault."""

    def __init__(self, message: str, *joints: str) -> None:
        super().__init__(message)
        self.joints = joints


@dataclass(frozen=True)
class Driver:
    """A motor that turns `joint` about `pivot`, or a `linear` actuator between the two.

    `travel` holds the least and greatest turn or extension from the drawn position. Without it a
    motor goes as far as the linkage allows. `speed` is signed, and 2 pi of it is one turn or one
    stroke out and back. `effort` is its torque or its push while a Pad holds the linkage.
    """

    pivot: str
    joint: str
    travel: tuple[float, float] | None = None
    speed: float = math.tau / 4
    linear: bool = False
    effort: float = 0.0

    @property
    def joints(self) -> tuple[str, ...]:
        return self.pivot, self.joint


@dataclass(frozen=True)
class Slider:
    """Keeps `joint` on the line through two joints of one body."""

    joint: str
    along: Pair

    @property
    def joints(self) -> tuple[str, ...]:
        return self.joint, *self.along


@dataclass(frozen=True)
class Coupling:
    """Wheels on two links, each given by its pivot and another joint of the link.

    Seen from the body that holds both pivots, the second turns `ratio` times as far as the first.
    Gears have a negative ratio, and a belt has a positive one.
    """

    first: Pair
    second: Pair
    ratio: float

    @property
    def joints(self) -> tuple[str, ...]:
        return *self.first, *self.second


@dataclass(frozen=True)
class Spring:
    joints: Pair
    stiffness: float
    free_length: float


@dataclass(frozen=True)
class Load:
    """A constant force on a joint, and a mass that the joint carries."""

    joint: str
    force: complex = 0j
    mass: float = 0.0

    @property
    def joints(self) -> tuple[str, ...]:
        return (self.joint,)


@dataclass(frozen=True)
class Pad:
    """A joint that presses on the work, without friction, in the fixed direction `angle`."""

    joint: str
    angle: float = -math.pi / 2

    @property
    def joints(self) -> tuple[str, ...]:
        return (self.joint,)

    @property
    def way(self) -> complex:
        return cmath.rect(1, self.angle)


@dataclass(frozen=True)
class Ballast:
    """What is typed for a link. Anything left as None comes from its plate.

    `centre` is from the link's first joint, with x towards its second.
    """

    link: str
    mass: float | None = None
    inertia: float | None = None
    centre: complex | None = None
    torque: float = 0.0


class Held(StrEnum):
    LENGTH = "length"
    ANGLE = "angle"
    X = "x"
    Y = "y"


@dataclass(frozen=True)
class Lock:
    """A dimension that keeps its drawn value while the linkage is edited."""

    held: Held
    joints: tuple[str, ...]


@dataclass(frozen=True)
class Backdrop:
    """A picture file's bytes, and where it lies under the drawing."""

    picture: bytes
    centre: complex
    width: float


@dataclass(frozen=True)
class Linkage:
    """Joints in one assembled position, which fixes every length and every branch."""

    joints: Mapping[str, complex]
    ground: tuple[str, ...]
    links: Mapping[str, tuple[str, ...]]
    drivers: tuple[Driver, ...]
    tracers: tuple[str, ...] = ()
    sliders: tuple[Slider, ...] = ()
    couplings: tuple[Coupling, ...] = ()
    springs: tuple[Spring, ...] = ()
    loads: tuple[Load, ...] = ()
    pads: tuple[Pad, ...] = ()
    ballast: tuple[Ballast, ...] = ()
    locks: tuple[Lock, ...] = ()
    backdrop: Backdrop | None = None

    def __post_init__(self) -> None:
        for name in self._mentioned():
            if name not in self.joints:
                raise InputError(f"The linkage has no joint named '{name}'.")
        for link, joints in self.links.items():
            if link == GROUND or len(joints) < 2 or len(set(joints)) < len(joints):
                raise InputError(f"Link '{link}' needs a name and two or more different joints.")
        for ballast in self.ballast:
            if ballast.link not in self.links:
                raise InputError(f"The linkage has no link named '{ballast.link}'.")

    def _mentioned(self) -> Iterator[str]:
        yield from self.tracers
        for joints in self.bodies.values():
            yield from joints
        for group in (
            self.drivers,
            self.sliders,
            self.couplings,
            self.springs,
            self.loads,
            self.pads,
            self.locks,
        ):
            for item in group:
                yield from item.joints

    @property
    def tracer(self) -> str | None:
        return self.tracers[0] if self.tracers else None

    @cached_property
    def bodies(self) -> Mapping[str, tuple[str, ...]]:
        return {GROUND: self.ground, **self.links}

    @cached_property
    def bodies_at(self) -> Mapping[str, list[str]]:
        found: dict[str, list[str]] = {name: [] for name in self.joints}
        for body, joints in self.bodies.items():
            for name in joints:
                found[name].append(body)
        return found

    @cached_property
    def shared_pins(self) -> list[list[str]]:
        """The joints in groups that need one pin: those that coincide on a link or the ground."""
        groups: dict[str, list[str]] = {}
        for name in self.joints:
            mates = (other for body in self.bodies_at[name] for other in self.bodies[body])
            twin = next(
                (other for other in mates if other in groups and not self.apart(name, other)), name
            )
            groups.setdefault(twin, []).append(name)
        return list(groups.values())

    @cached_property
    def size(self) -> float:
        """The diagonal of the box round the joints."""
        points = np.array([*self.joints.values()] or [0j], complex)
        return math.hypot(np.ptp(points.real), np.ptp(points.imag))

    def body_of(self, a: str, b: str) -> str | None:
        """A body that holds both joints."""
        return next((body for body in self.bodies_at[a] if body in self.bodies_at[b]), None)

    def distance(self, a: str, b: str) -> float:
        return abs(self.joints[a] - self.joints[b])

    def apart(self, a: str, b: str) -> bool:
        return self.distance(a, b) > COINCIDENT * self.size

    def axis(self, link: str) -> Pair:
        """A link's first joint and the farthest from it."""
        first, *others = self.links[link]
        return first, max(others, key=lambda name: self.distance(first, name))

    def link_frame(self, link: str) -> tuple[complex, complex]:
        """The origin and the unit x axis from which a link's typed centre of mass counts."""
        first, second = (self.joints[name] for name in self.links[link][:2])
        return first, direction(second - first)

    def typed_centres(self) -> dict[str, complex]:
        """Where each typed centre of mass lies in the drawn position, by its link."""
        found = {}
        for entry in self.ballast:
            if entry.centre is not None:
                origin, axis = self.link_frame(entry.link)
                found[entry.link] = origin + entry.centre * axis
        return found

    def with_centres(self, places: Mapping[str, complex]) -> "Linkage":
        """With these links' typed centres of mass at these places in the drawn position."""
        now = self.typed_centres()

        def placed(entry: Ballast) -> Ballast:
            if entry.link not in places or places[entry.link] == now.get(entry.link):
                return entry
            origin, axis = self.link_frame(entry.link)
            return replace(entry, centre=(places[entry.link] - origin) * axis.conjugate())

        return replace(self, ballast=tuple(map(placed, self.ballast)))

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

    def stator(self, motor: Driver) -> Pair | None:
        """Two joints of the link that a motor is fixed to, or None for the ground."""
        if motor.pivot in self.ground:
            return None
        for link in self.bodies_at[motor.pivot]:
            if motor.joint not in self.links[link]:
                return motor.pivot, max(
                    self.links[link], key=lambda j: self.distance(j, motor.pivot)
                )
        raise Fault(
            f"The motor at {motor.pivot} has nothing to push against. Fix {motor.pivot} to the "
            "ground, or join another link there.",
            motor.pivot,
        )

    def off_guide(self, slider: Slider) -> complex:
        """From the nearest point of its guide to a slider's joint."""
        joint, start, end = (self.joints[name] for name in slider.joints)
        return 1j * ((joint - start) / (end - start)).imag * (end - start)

    @cached_property
    def _struts(self) -> list[tuple[str, str, float]]:
        """Enough lengths to hold every link's shape."""
        struts = []
        for link, joints in self.links.items():
            axis = self.axis(link)
            pairs = [axis, *((end, name) for name in joints if name not in axis for end in axis)]
            struts += [(a, b, self.distance(a, b)) for a, b in pairs]
        return struts

    def stretch(self, positions: Positions) -> float:
        """The worst error of any length or slider in any frame, as a share of the size."""
        errors = [0.0]
        for a, b, length in self._struts:
            lengths = np.abs(positions[a] - positions[b])
            errors += [lengths.max() - length, length - lengths.min()]
        for slider in self.sliders:
            joint, start, end = (positions[name] for name in slider.joints)
            across = ((joint - start) * np.conj(end - start)).imag
            errors.append(np.abs(across).max() / self.distance(*slider.along))
        return float(np.max(errors)) / self.size

    def setting(self, driver: Driver) -> float:
        """An actuator's length, or a motor's angle from its stator."""
        arm = self.joints[driver.joint] - self.joints[driver.pivot]
        if driver.linear:
            return abs(arm)
        stator = self.stator(driver)
        return cmath.phase(
            arm * (self.joints[stator[1]] - self.joints[stator[0]]).conjugate() if stator else arm
        )

    def posed(self, positions: Positions, frame: int = 0) -> "Linkage":
        """This linkage, drawn as it stands in one frame."""
        return self.reposed({name: complex(positions[name][frame]) for name in self.joints})

    def travel_from(self, joints: Mapping[str, complex], driver: Driver) -> tuple[float, float]:
        """A driver's two ends, counted from another position, which may lie outside them."""
        low, high = driver.travel or (-math.inf, math.inf)

        def span(places: Mapping[str, complex], pair: Pair) -> complex:
            return places[pair[1]] - places[pair[0]]

        old, new = (span(places, (driver.pivot, driver.joint)) for places in (self.joints, joints))
        if driver.linear:
            gone = abs(new) - abs(old)
            return low - gone, high - gone
        gone = cmath.phase(new) - cmath.phase(old)
        with suppress(Fault):  # a motor that has nothing to push against counts from the x axis
            if stator := self.stator(driver):
                gone -= cmath.phase(span(joints, stator)) - cmath.phase(span(self.joints, stator))
        gone = math.remainder(gone, math.tau)
        gone = min(gone, gone - math.tau, gone + math.tau, key=lambda g: max(low - g, g - high, 0))
        return low - gone, high - gone

    def reposed(self, joints: Mapping[str, complex]) -> "Linkage":
        """This linkage in another position within its drivers' travel, which keeps its two ends."""

        def shifted(driver: Driver) -> Driver:
            if driver.travel is None:
                return driver
            low, high = self.travel_from(joints, driver)
            return replace(driver, travel=(min(low, 0.0), max(high, 0.0)))

        return replace(self, joints=joints, drivers=tuple(map(shifted, self.drivers)))


EMPTY = Linkage({}, (), {}, ())
