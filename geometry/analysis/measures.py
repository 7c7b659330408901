"""Measures: named values that are read off a Motion. Evaluating one builds no scene."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Points
from geometry.base.units import (
    ACCELERATION,
    ANGLE,
    ANGULAR_ACCELERATION,
    ANGULAR_SPEED,
    FORCE,
    LENGTH,
    NUMBER,
    SPEED,
    Quantity,
)
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.element import Element
from geometry.mechanism.linkage import Linkage
from geometry.solver.motion import Motion

MOST_ADVANTAGE = 100.0
"""Mechanical advantage is endless at a toggle position, so it is cut off here."""


@dataclass(frozen=True, eq=False)
class Measure:
    """`samples` gives an SI value for each time of a motion. Those of a vector are complex."""

    name: str
    quantity: Quantity
    samples: Callable[[Motion], NDArray[Any]]

    def then(self, change: Callable[[Any], Any], suffix: str = "") -> "Measure":
        return replace(self, name=self.name + suffix, samples=lambda m: change(self.samples(m)))

    @property
    def components(self) -> tuple["Measure", "Measure"]:
        return self.then(np.real, "x"), self.then(np.imag, "y")

    @property
    def magnitude(self) -> "Measure":
        return self.then(np.abs)


def point_motion(joint: str) -> tuple[Measure, Measure, Measure]:
    """Its position, velocity and acceleration."""
    return (
        Measure(f"{joint}.", LENGTH, lambda motion: motion.points[joint]),
        Measure(f"{joint}.v", SPEED, lambda motion: motion.rates.first[joint]),
        Measure(f"{joint}.a", ACCELERATION, lambda motion: motion.rates.second[joint]),
    )


def line_motion(name: str, line: Pair) -> tuple[Measure, Measure, Measure]:
    """Of a line on a link: its angle, with its whole turns, and the two rates of that."""

    def angles(motion: Motion) -> Floats:
        whole = motion.resolved
        wrapped, all_along = (
            np.angle(m.points[line[1]] - m.points[line[0]]) for m in (motion, whole)
        )
        near = np.interp(motion.times, whole.times, np.unwrap(all_along))
        return np.asarray(wrapped + 2 * np.pi * np.round((near - wrapped) / (2 * np.pi)))

    return (
        Measure(f"{name}.angle", ANGLE, angles),
        Measure(f"{name}.angular velocity", ANGULAR_SPEED, lambda m: m.rates.turning(*line)[0]),
        Measure(
            f"{name}.angular acceleration",
            ANGULAR_ACCELERATION,
            lambda m: m.rates.turning(*line)[1],
        ),
    )


def motion_of(linkage: Linkage, name: str) -> tuple[Measure, Measure, Measure]:
    """Of a joint or of a link."""
    return point_motion(name) if name in linkage.joints else line_motion(name, linkage.axis(name))


def mechanical_advantage(name: str) -> Measure:
    """The first driver's speed over that of a joint or a link, at joints or as turning speeds."""

    def ratios(motion: Motion) -> Floats:
        linkage, speeds = motion.linkage, motion.velocity_coefficients
        driver = linkage.drivers[0]
        arm, slip = (each[driver.joint] - each[driver.pivot] for each in (motion.points, speeds))
        driving = np.abs(slip if driver.arms else (slip / arm).real * np.abs(arm))
        if name in linkage.joints:
            driven = np.abs(speeds[name])
        else:
            a, b = linkage.axis(name)
            radii = linkage.distance(*driver.joints), linkage.distance(a, b)
            driven = np.abs(speeds[b] - speeds[a]) * driver.lever(radii[0]) / driver.lever(radii[1])
        return np.asarray(driving / np.maximum(driven, driving / MOST_ADVANTAGE + 1e-300))

    return Measure(f"{name}.mechanical advantage", NUMBER, ratios)


def instant_centre(first: str, second: str) -> Measure:
    """The point where two bodies have one velocity. It is infinite while they do not turn apart."""

    def twist(motion: Motion, body: str) -> tuple[Points | float, Floats | float]:
        """The body's velocity at the origin, and its angular velocity."""
        if body == GROUND:
            return 0.0, 0.0
        (a, b), at, speeds = motion.linkage.axis(body), motion.points, motion.velocity_coefficients
        spin = ((speeds[b] - speeds[a]) / (at[b] - at[a])).imag
        return speeds[a] - 1j * spin * at[a], spin

    def centres(motion: Motion) -> Points:
        (v1, w1), (v2, w2) = twist(motion, first), twist(motion, second)
        velocity, spin = np.asarray(v1 - v2), np.asarray(w1 - w2)
        near = np.abs(velocity) < 1e6 * motion.linkage.size * np.abs(spin)
        found = np.full(len(spin), complex(np.inf, np.inf))
        np.divide(1j * velocity, spin, out=found, where=near & (np.abs(spin) > 1e-9))
        return found

    return Measure(f"centre of {first} on {second or 'ground'}.", LENGTH, centres)


def reactions(linkage: Linkage) -> list[Measure]:
    """Those of the elements' equations, the drivers' first. Each goes by its first joint."""

    def measure(index: int, name: str, quantity: Quantity) -> Measure:
        return Measure(name, quantity, lambda motion: motion.reactions.of_elements[index])

    named = ((f"{e.joints[0]}.{k}", v) for e in linkage.elements for k, v in e.reactions)
    return [measure(index, *each) for index, each in enumerate(named)]


def pin_force(joint: str, body: str) -> Measure:
    name = f"{joint} on {body or 'ground'}.F"
    return Measure(name, FORCE, lambda motion: motion.reactions.pin_forces[joint, body])


def contact_force(contact: Element) -> Measure:
    name = f"{contact.joints[0]}.{contact.noun} force"
    return Measure(name, FORCE, lambda motion: np.asarray(motion.reactions.contact_force))


SHAKING_FORCE = Measure("shaking.F", FORCE, lambda motion: motion.reactions.shaking_force)
