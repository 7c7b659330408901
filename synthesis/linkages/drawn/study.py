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


def _peak(values: Floats | Points) -> float:
    return float(np.abs(values).max())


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
        usual = next(iter((*linkage.tracers, *(pad.joint for pad in linkage.pads))), last)
        self.watched = watch if watch and not self._missing else usual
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
        yield from self._pad_warnings()
        yield from self.transmission.warnings
        strained = self.circuit.has_limit_positions and not self.linkage.pads
        if strained or self.circuit.has_change_points:
            yield "Forces grow without bound where links lie in line, so their peaks mean little."
        if self.circuit.has_limit_positions and not self.linkage.drivers[0].travel:
            yield "To keep clear of limit positions, set the motor's Motion to Rocking."
        if self.kinetics.redundant:
            yield (
                f"The linkage has a redundant link at {listed(self.kinetics.redundant)}. It "
                "moves only with exact lengths, and that link is taken to carry no force."
            )

    def _pad_warnings(self) -> Iterator[str]:
        found = self.kinetics
        for pad, forces in zip(self.linkage.pads, found.pad_forces, strict=True):
            advance = (found.gearing[pad.joint] / pad.way).real
            if not forces.any():
                yield "Nothing presses the pad. Add a load, or give the driver a torque or a force."
            elif abs(forces[0]) >= found.pad_bound:
                yield (
                    f"As drawn, {pad.joint} does not move towards the work, as at a toggle "
                    "position, so its force has no bound. Draw it a little before that."
                )
            elif forces[0] < 0:
                yield f"As drawn, the loads lift {pad.joint} off the work: its force is negative."
            elif (advance.min() < 0 < advance.max()) or _peak(forces) >= found.pad_bound:
                yield (
                    "The pad passes a toggle position, where its force has no bound. The peak pin "
                    "force means little unless the driver's range ends before that."
                )

    def figures(self) -> dict[str, Figure]:
        figures = {"cycle_time": Figure("Cycle time", self.circuit.duration, TIME)}
        if four_bar := grashof(self.linkage):
            figures["grashof_margin"] = Figure(f"Grashof: {four_bar[0]}", four_bar[1], LENGTH)
        figures |= self._range() | self.transmission.figures
        return self._pad_figures() | figures | self._watched_figures() | self._force_figures()

    def _pad_figures(self) -> dict[str, Figure]:
        found = self.kinetics
        if not found.pad_forces or abs(drawn := float(found.pad_forces[0][0])) >= found.pad_bound:
            return {}
        return {"pad_force": Figure("Pad force, as drawn", drawn, FORCE)}

    def _watched_figures(self) -> dict[str, Figure]:
        name, (place, speed, acceleration) = self.watched[:10], self.watched_motion()
        if self.watched in self.linkage.joints:
            width, height = float(np.ptp(place.real)), float(np.ptp(place.imag))
            extent = {
                "path_width": Figure(f"Path of {name}, width", width, LENGTH),
                "path_height": Figure(f"Path of {name}, height", height, LENGTH),
            }
        else:
            extent = {"swing": Figure(f"Swing of {name}", float(np.ptp(place)), ANGLE)}
        _, first, second = self.watched_rates
        return extent | {
            "peak_speed": Figure("Peak speed", _peak(speed), first),
            "peak_acceleration": Figure("Peak acceleration", _peak(acceleration), second),
            "min_advantage": Figure("Least advantage", float(self.advantage.min()), NUMBER),
        }

    def _force_figures(self) -> dict[str, Figure]:
        linkage, found = self.linkage, self.kinetics
        kind, quantity = effort_of(linkage.drivers[0])
        peaks = {joint: _peak(force) for joint, force in self.joint_forces.items()}
        joint = max(peaks, key=peaks.__getitem__)
        masses = [each.mass for each in self.inertias.values()] + [k.mass for k in linkage.loads]
        pin = {"peak_joint_force": Figure(f"Peak pin force, at {joint[:6]}", peaks[joint], FORCE)}
        mass = {"moving_mass": Figure("Moving mass", sum(masses), MASS)}
        if linkage.pads:
            return pin | mass
        return {
            f"peak_driving_{kind}": Figure(
                f"Peak driving {kind}", _peak(found.efforts[0]), quantity
            ),
            **pin,
            "peak_shaking_force": Figure("Peak shaking force", _peak(found.shaking_force), FORCE),
            **mass,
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
