"""The analysis of a drawn linkage: in each frame, and at its extremes."""

from functools import cached_property, partial
from itertools import combinations
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from geometry.analysis.extremes import unwrapped
from geometry.assembly.assembly import Assembly
from geometry.base.arrays import Floats, Points
from geometry.base.units import (
    ACCELERATION,
    ANGLE,
    ANGULAR_ACCELERATION,
    ANGULAR_SPEED,
    FORCE,
    LENGTH,
    SPEED,
    TORQUE,
    Quantity,
)
from geometry.mechanism.linkage import GROUND, Driver, Linkage
from geometry.numerics.sampling import maxima
from geometry.solver.circuit import Circuit
from geometry.solver.inverse_dynamics import Kinetics, instant_centre, kinetics
from synthesis.linkages.transmission import Transmission

MOST_FRAMES = 100_000
_MOST_SAMPLES = 2_000_000
"""Of joints times frames."""
MOST_ADVANTAGE = 100.0
"""Mechanical advantage is endless at a toggle position, so it is cut off here."""
JOINT_RATES = LENGTH, SPEED, ACCELERATION
LINK_RATES = ANGLE, ANGULAR_SPEED, ANGULAR_ACCELERATION


def effort_of(driver: Driver) -> tuple[str, Quantity]:
    return ("force", FORCE) if driver.linear else ("torque", TORQUE)


def most_frames(linkage: Linkage) -> int:
    return min(_MOST_SAMPLES // len(linkage.joints), MOST_FRAMES)


def driver_names(linkage: Linkage) -> list[str]:
    """A driver goes by its pivot, and by both its joints if it is an actuator or shares that."""
    pivots = [driver.pivot for driver in linkage.drivers]
    return [
        "-".join(d.joints) if d.linear or pivots.count(d.pivot) > 1 else d.pivot
        for d in linkage.drivers
    ]


class Peaks(NamedTuple):
    """The extremes of the whole motion. The first three are of the watched joint or link."""

    speed: float
    acceleration: float
    least_advantage: float
    shaking_force: float
    joint_force: float
    joint: str
    """Which bears that force."""
    efforts: list[float]


class Study:
    """Arrays here have a value for each of the scene's frames."""

    def __init__(
        self,
        circuit: Circuit,
        assembly: Assembly,
        frames: int,
        watch: str | None,
        density: float,
        gravity: complex,
    ) -> None:
        self.circuit, self.linkage = circuit, circuit.linkage
        linkage = self.linkage
        self.inertias = assembly.inertias(density)
        self._kinetics_at = partial(kinetics, circuit, inertias=self.inertias, gravity=gravity)
        self._phases = circuit.phases(frames)
        self.frames, self.positions = frames, circuit.frames(frames)
        both = np.union1d(self._phases, circuit.grid)  # they are often much the same
        found = self._kinetics_at(both)
        self.kinetics, self.on_grid = (
            found.mapped(itemgetter(np.searchsorted(both, phases)))
            for phases in (self._phases, circuit.grid)
        )
        self.transmission = Transmission.of(circuit, self.positions)
        self.missing = watch if watch and watch not in (*linkage.joints, *linkage.links) else None
        last = circuit.dyads[-1].joint if circuit.dyads else circuit.equations.moving[-1]
        usual = next(iter((*linkage.tracers, *(pad.joint for pad in linkage.pads))), last)
        self.watched = watch if watch and not self.missing else usual
        self.watched_rates = JOINT_RATES if self.watched in linkage.joints else LINK_RATES
        self.peaks = self._find_peaks()

    @cached_property
    def joint_forces(self) -> dict[str, Points]:
        """At each joint that has a pin, the force on the body that bears most."""
        found: dict[str, Points] = {}
        for joint, bodies in self.linkage.bodies_at.items():
            if holes := [(joint, body) for body in bodies if body != GROUND]:
                most = max(holes, key=lambda k: np.abs(self.on_grid.pin_forces[k]).max().round(9))
                found[joint] = self.kinetics.pin_forces[most]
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

    def advantage(self, found: Kinetics) -> Floats:
        """The first driver's speed over the watched item's, at joints or as turning speeds."""
        linkage, velocity_coefficients, positions = (
            self.linkage,
            found.velocity_coefficients,
            found.motion.positions,
        )
        driver = linkage.drivers[0]
        arm, slip = (
            source[driver.joint] - source[driver.pivot]
            for source in (positions, velocity_coefficients)
        )
        driving = np.abs((slip / arm).real * np.abs(arm) if driver.linear else slip)
        if self.watched in linkage.joints:
            driven = np.abs(velocity_coefficients[self.watched])
        else:
            a, b = linkage.axis(self.watched)
            driven = np.abs(velocity_coefficients[b] - velocity_coefficients[a])
            if not driver.linear:
                driven *= np.abs(arm) / linkage.distance(a, b)
        return np.asarray(driving / np.maximum(driven, driving / MOST_ADVANTAGE + 1e-300))

    def turning(self, link: str) -> tuple[Floats, Floats, Floats]:
        """A link's angle, with its whole turns, and its angular velocity and acceleration."""
        axis = self.linkage.axis(link)
        angles, velocity, acceleration = self.kinetics.motion.angle(*axis)
        return unwrapped(self.circuit, axis, self._phases, angles), velocity, acceleration

    def watched_motion(self) -> tuple[Any, ...]:
        motion = self.kinetics.motion
        if self.watched in self.linkage.joints:
            return tuple(d[self.watched] for d in (motion.positions, motion.first, motion.second))
        return self.turning(self.watched)

    def _find_peaks(self) -> Peaks:
        holes = [hole for hole in self.kinetics.pin_forces if hole[1] != GROUND]
        holes = holes or list(self.kinetics.pin_forces)
        borne = np.zeros(len(holes))

        def sizes(found: Kinetics) -> Floats:
            motion, pins = found.motion, np.abs([found.pin_forces[hole] for hole in holes])
            np.maximum(borne, pins.max(axis=1), out=borne)
            if self.watched in self.linkage.joints:
                rates: Any = motion.first[self.watched], motion.second[self.watched]
            else:
                rates = motion.angle(*self.linkage.axis(self.watched))[1:]
            forces = found.shaking_force, pins.max(axis=0), *found.efforts
            return np.vstack([np.abs(rates), -self.advantage(found), np.abs(forces)])

        known = sizes(self.on_grid)
        values, _ = maxima(
            lambda at: sizes(self._kinetics_at(at)), self.circuit.grid, known, noise=self._noise()
        )
        speed, acceleration, advantage, shaking, pin, *efforts = values.tolist()
        bearing = {holes[n][0] for n in np.flatnonzero(borne >= borne.max() * (1 - 1e-9))}
        joint = next(name for name in self.linkage.joints if name in bearing)
        return Peaks(speed, acceleration, abs(advantage), shaking, pin, joint, efforts)

    def _noise(self) -> Floats:
        """What rounding leaves of each peak, if it is zero. It is more at a singular position."""
        size, spin = self.linkage.size, self.circuit.schedule.speed
        share = 1e-6 if len(self.circuit.singular_phases) else 1e-12
        reach = size if self.watched in self.linkage.joints else 1.0
        force = max(float(np.median(np.abs(each))) for each in self.on_grid.pin_forces.values())
        efforts = [force * (1.0 if driver.linear else size) for driver in self.linkage.drivers]
        return np.multiply(share, [reach * spin, 10 * reach * spin**2, 1, force, force, *efforts])
