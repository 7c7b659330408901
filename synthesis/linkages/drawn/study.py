"""The analysis of a drawn linkage, with its figures and warnings."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from geometry.arrays import Floats, Points, direction
from geometry.linkage.assembly.plates import plate_inertia
from geometry.linkage.circuit import Circuit
from geometry.linkage.four_bar import grashof
from geometry.linkage.kinetics import Inertia, instant_centre, kinetics
from geometry.linkage.mobility import listed
from geometry.linkage.model import GROUND, Ballast, Driver
from geometry.linkage.staging import Staging
from geometry.linkage.travel import reached
from geometry.units import (
    ACCELERATION,
    ANGLE,
    ANGULAR_ACCELERATION,
    ANGULAR_SPEED,
    FORCE,
    LENGTH,
    MASS,
    NUMBER,
    SPEED,
    TIME,
    TORQUE,
    Quantity,
)
from synthesis.design import Figure
from synthesis.linkages.transmission import Transmission

MOST_ADVANTAGE = 100.0
"""Mechanical advantage is endless at a toggle position, so it is cut off here."""
JOINT_RATES = LENGTH, SPEED, ACCELERATION
LINK_RATES = ANGLE, ANGULAR_SPEED, ANGULAR_ACCELERATION


def inertias(staging: Staging, density: float) -> dict[str, Inertia]:
    """Each link's, from its plate where nothing is typed. A typed mass keeps the plate's shape."""
    linkage, found = staging.linkage, {}
    typed = {entry.link: entry for entry in linkage.ballast}
    for link, joints in linkage.links.items():
        plate, entry = (
            plate_inertia(linkage, link, staging.plate(link), staging.stack.thickness),
            typed.get(link, Ballast(link)),
        )
        mass = plate.mass * density if entry.mass is None else entry.mass
        first, second = (linkage.joints[name] for name in joints[:2])
        found[link] = Inertia(
            mass,
            plate.centre
            if entry.centre is None
            else first + entry.centre * direction(second - first),
            plate.moment * mass / plate.mass if entry.inertia is None else entry.inertia,
        )
    return found


def effort_of(driver: Driver) -> tuple[str, Quantity]:
    return ("force", FORCE) if driver.linear else ("torque", TORQUE)


class Study:
    """Arrays here have the staging's fine step. `framed` picks the scene's frames from one."""

    def __init__(
        self,
        circuit: Circuit,
        staging: Staging,
        watch: str | None,
        density: float,
        gravity: complex,
    ) -> None:
        self.circuit, self.staging, self.linkage = circuit, staging, circuit.linkage
        linkage = self.linkage
        self.inertias = inertias(staging, density)
        samples = len(staging.motion[linkage.ground[0]])
        self.kinetics = kinetics(circuit, samples, self.inertias, gravity)
        self.transmission = Transmission.of(circuit, staging.motion)
        self._missing = watch if watch and watch not in (*linkage.joints, *linkage.links) else None
        last = circuit.forks[-1].joint if circuit.forks else circuit.equations.moving[-1]
        self.watched = watch if watch and not self._missing else linkage.tracer or last
        self.watched_rates = JOINT_RATES if self.watched in linkage.joints else LINK_RATES

    def framed(self, values: Any) -> Any:
        return values[:: self.staging.stride]

    @cached_property
    def joint_forces(self) -> dict[str, Points]:
        """At each joint that has a pin, the force on the body that bears most."""
        found: dict[str, Points] = {}
        for joint, bodies in self.linkage.bodies_at.items():
            if forces := [
                self.kinetics.pin_forces[joint, body] for body in bodies if body != GROUND
            ]:
                found[joint] = max(forces, key=lambda force: round(float(np.abs(force).max()), 9))
        # An actuator that pushes a lone slider has no link at all.
        return found or {j: self.kinetics.pin_forces[j, GROUND] for j in self.linkage.ground}

    @cached_property
    def centres(self) -> dict[tuple[str, str], Points]:
        """Those that are not pins: of each link on the ground, and in a four-bar all."""
        linkage = self.linkage
        pairs = [(link, GROUND) for link in linkage.links]
        pairs += list(combinations(linkage.links, 2)) * (len(linkage.links) <= 3)
        unpinned = [(a, b) for a, b in pairs if not {*linkage.bodies[a]} & {*linkage.bodies[b]}]
        return {pair: instant_centre(linkage, self.kinetics, *pair) for pair in unpinned}

    @cached_property
    def advantage(self) -> Floats:
        """The first driver's speed over the watched item's, at joints or as turning speeds."""
        linkage, gearing, positions = self.linkage, self.kinetics.gearing, self.staging.motion
        driver = linkage.drivers[0]
        arm, slip = (source[driver.joint] - source[driver.pivot] for source in (positions, gearing))
        driving = np.abs((slip / arm).real * np.abs(arm) if driver.linear else slip)
        if self.watched in linkage.joints:
            driven = np.abs(gearing[self.watched])
        else:
            a, b = linkage.axis(self.watched)
            driven = np.abs(gearing[b] - gearing[a])
            if not driver.linear:
                driven *= np.abs(arm) / linkage.distance(a, b)
        return np.asarray(driving / np.maximum(driven, driving / MOST_ADVANTAGE + 1e-300))

    def watched_motion(self) -> tuple[Any, ...]:
        motion = self.kinetics.motion
        if self.watched in self.linkage.joints:
            return tuple(d[self.watched] for d in (motion.positions, motion.first, motion.second))
        return motion.angle(*self.linkage.axis(self.watched))

    def details(self) -> dict[str, object]:
        four_bar = grashof(self.linkage)
        return {"watched": self.watched, **({"grashof": four_bar[0]} if four_bar else {})}

    def warnings(self) -> Iterator[str]:
        if self._missing:
            yield f"There is no joint or link '{self._missing}', so {self.watched} is plotted."
        yield from self.transmission.warnings
        if len(self.circuit.singular_phases):
            yield "Forces grow without bound where links lie in line, so their peaks mean little."
        if self.kinetics.redundant:
            yield (
                f"The linkage has a redundant link at {listed(self.kinetics.redundant)}. It "
                "moves only with exact lengths, and that link is taken to carry no force."
            )

    def figures(self) -> dict[str, Figure]:
        linkage, circuit, found, name = self.linkage, self.circuit, self.kinetics, self.watched[:10]
        figures = {"cycle_time": Figure("Cycle time", circuit.duration, TIME)}
        if four_bar := grashof(linkage):
            figures["grashof_margin"] = Figure(f"Grashof: {four_bar[0]}", four_bar[1], LENGTH)
        figures |= self._range() | self.transmission.figures
        place, speed, acceleration = self.watched_motion()
        if self.watched in linkage.joints:
            figures["path_width"] = Figure(
                f"Path of {name}, width", float(np.ptp(place.real)), LENGTH
            )
            figures["path_height"] = Figure(
                f"Path of {name}, height", float(np.ptp(place.imag)), LENGTH
            )
        else:
            figures["swing"] = Figure(f"Swing of {name}", float(np.ptp(place)), ANGLE)
        kind, quantity = effort_of(linkage.drivers[0])
        strongest = max(self.joint_forces, key=lambda joint: np.abs(self.joint_forces[joint]).max())
        mass = sum(inertia.mass for inertia in self.inertias.values()) + sum(
            load.mass for load in linkage.loads
        )

        def peak(values: Any) -> float:
            return float(np.abs(values).max())

        return figures | {
            "peak_speed": Figure("Peak speed", peak(speed), self.watched_rates[1]),
            "peak_acceleration": Figure(
                "Peak acceleration", peak(acceleration), self.watched_rates[2]
            ),
            "min_advantage": Figure("Least advantage", float(self.advantage.min()), NUMBER),
            f"peak_driving_{kind}": Figure(
                f"Peak driving {kind}", peak(found.efforts[0]), quantity
            ),
            "peak_joint_force": Figure(
                f"Peak pin force, at {strongest[:6]}", peak(self.joint_forces[strongest]), FORCE
            ),
            "peak_shaking_force": Figure("Peak shaking force", peak(found.shaking_force), FORCE),
            "moving_mass": Figure("Moving mass", mass, MASS),
        }

    def _range(self) -> dict[str, Figure]:
        if (ends := reached(self.circuit)) is None:
            return {}
        driver = self.linkage.drivers[0]
        drawn, quantity = self.linkage.setting(driver), LENGTH if driver.linear else ANGLE
        return {
            "driver_from": Figure("Driver goes from", drawn + ends[0], quantity),
            "driver_to": Figure("Driver goes to", drawn + ends[1], quantity),
        }
