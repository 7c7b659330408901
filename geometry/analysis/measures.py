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
    TORQUE,
    Quantity,
)
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.slider import Slider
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


def slide(slider: Slider) -> Measure:
    """How far a slider is along its guide, as a share of the way between the guide's joints."""

    def shares(motion: Motion) -> Floats:
        joint, start, end = (motion.points[name] for name in slider.joints)
        return ((joint - start) / (end - start)).real

    return Measure(f"{slider.joint}.slide", NUMBER, shares)


def mechanical_advantage(name: str) -> Measure:
    """The first driver's speed over that of a joint or a link, at joints or as turning speeds."""

    def ratios(motion: Motion) -> Floats:
        linkage, speeds = motion.linkage, motion.velocity_coefficients
        driver = linkage.drivers[0]
        arm, slip = (each[driver.joint] - each[driver.pivot] for each in (motion.points, speeds))
        driving = np.abs((slip / arm).real * np.abs(arm) if driver.linear else slip)
        if name in linkage.joints:
            driven = np.abs(speeds[name])
        else:
            a, b = linkage.axis(name)
            driven = np.abs(speeds[b] - speeds[a])
            if not driver.linear:
                driven *= np.abs(arm) / linkage.distance(a, b)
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


def effort(linkage: Linkage, driver: int, name: str) -> Measure:
    """A motor's torque or an actuator's push, by its index."""
    quantity = FORCE if linkage.drivers[driver].linear else TORQUE
    return Measure(
        f"{name}.driving {quantity.noun}", quantity, lambda m: m.reactions.efforts[driver]
    )


def pin_force(joint: str, body: str) -> Measure:
    name = f"{joint} on {body or 'ground'}.F"
    return Measure(name, FORCE, lambda motion: motion.reactions.pin_forces[joint, body])


def guide_force(linkage: Linkage, slider: int) -> Measure:
    name = f"{linkage.sliders[slider].joint}.guide force"
    return Measure(name, FORCE, lambda motion: motion.reactions.guide_forces[slider])


def pad_force(linkage: Linkage, pad: int) -> Measure:
    name = f"{linkage.pads[pad].joint}.pad force"
    return Measure(name, FORCE, lambda motion: motion.reactions.pad_forces[pad])


SHAKING_FORCE = Measure("shaking.F", FORCE, lambda motion: motion.reactions.shaking_force)
