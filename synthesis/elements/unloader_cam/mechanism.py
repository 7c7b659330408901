"""The cam and its rocking follower: the motion that is wanted, and the roller's path on the cam.

With the follower at an angle psi, an arm L and a centre distance d, the roller is at

    d - L exp(-j psi)

The cam's axis is at the origin and the follower's on +x. The cam's angle is 0 at the start of the
forward stroke, where its own coordinates are the frame's. A phase is in turns of the drive shaft.
"""

import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats, Points
from synthesis.elements.unloader_cam.laws import Law


@dataclass(frozen=True)
class Follower:
    """Its angle is measured at its pivot, from the line of centres to the arm."""

    centre_distance: float
    arm: float

    def roller(self, angle: Floats) -> Points:
        return np.asarray(self.centre_distance - self.arm * np.exp(-1j * angle))

    def roller_rate(self, angle: Floats) -> Points:
        """The roller's velocity at a unit speed of the follower."""
        return np.asarray(1j * self.arm * np.exp(-1j * angle))

    def arms(self, angle: Floats, normal: Points) -> tuple[Floats, Floats]:
        """Of a force on the roller along `normal`, about the cam's axis and about the pivot."""
        return (1j * self.roller(angle) / normal).real, (self.roller_rate(angle) / normal).real

    def angle_at(self, radius: Floats) -> Floats:
        """The angle that puts the roller so far from the cam's axis."""
        d, arm = self.centre_distance, self.arm
        return np.arccos(np.clip((d**2 + arm**2 - radius**2) / (2 * d * arm), -1, 1))


@dataclass(frozen=True, eq=False)
class Motion:
    """Angles, and their rates by the phase."""

    cam: Floats
    follower: Floats
    cam_rate: Floats
    follower_rate: Floats


@dataclass(frozen=True)
class Mechanism:
    law: Law
    swing: float
    unloader_swing: float
    dwell: float
    """The phase spent at rest at each end."""
    follower: Follower
    middle: float
    """The follower's angle half way through its travel."""

    @property
    def stroke(self) -> float:
        """The phase of one stroke."""
        return 0.5 - self.dwell

    @property
    def coasting_rate(self) -> float:
        law = self.law
        return law.energy_parameter * law.peak_speed * self.unloader_swing / self.stroke

    @property
    def coast(self) -> float:
        """The angle that the follower coasts through in a dwell."""
        return self.coasting_rate * self.dwell

    @property
    def travel(self) -> float:
        return self.unloader_swing + self.coast

    @property
    def inertia_ratio(self) -> float:
        """The unloader's inertia over the load's, for a constant sum of their energies."""
        return (self.swing / (self.law.energy_parameter * self.unloader_swing)) ** 2

    def motion(self, phases: Floats) -> Motion:
        returning, within = np.divmod(np.mod(phases, 1), 0.5)
        sign, k = 1 - 2 * returning, np.minimum(within / self.stroke, 1)
        coasted = self.coasting_rate * np.maximum(within - self.stroke, 0)
        out = self.coast / 2 + self.unloader_swing * self.law.unloader_position(k) - coasted
        return Motion(
            self.swing * (0.5 + sign * (self.law.position(k) - 0.5)),
            self.middle + sign * out,
            sign * self.swing / self.stroke * self.law.speed(k),
            sign * self.unloader_swing / self.stroke * self.law.unloader_speed(k),
        )

    def cam_acceleration(self, phases: Floats) -> Floats:
        returning, within = np.divmod(np.mod(phases, 1), 0.5)
        moving = self.law.acceleration(np.minimum(within / self.stroke, 1)) * (within < self.stroke)
        return np.asarray((1 - 2 * returning) * self.swing / self.stroke**2 * moving)

    def arms(self, phases: Floats) -> tuple[Floats, Floats]:
        """Of the contact force, about the cam's axis and about the follower's."""
        now = self.motion(phases)
        return self.follower.arms(now.follower, 1j * self._heading(now))

    def pressure_angle(self, phases: Floats) -> Floats:
        return np.arccos(np.minimum(np.abs(self.arms(phases)[1]) / self.follower.arm, 1))

    def _heading(self, now: Motion) -> Points:
        """The way in which the roller moves over the cam, in the frame's coordinates."""
        velocity = self.follower.roller_rate(now.follower) * now.follower_rate
        velocity -= 1j * self.follower.roller(now.follower) * now.cam_rate
        return np.asarray(velocity / np.abs(velocity))

    def centre_line(self, phases: Floats) -> tuple[Points, Points]:
        """The roller's centre on the cam, and its unit tangent. The loop runs clockwise."""
        now = self.motion(phases)
        roller, turn = self.follower.roller(now.follower), np.exp(-1j * now.cam)
        return roller * turn, self._heading(now) * turn

    def sensitivity(self, phases: Floats) -> Floats:
        """How far an error in the groove's direction shifts energy between the two inertias.

        It is the turn of the heading in the plane of the two angles, weighted by their inertias,
        for a unit turn of the groove.
        """
        now, weight = self.motion(phases), math.sqrt(self.inertia_ratio)
        by_cam = -1j * self.follower.roller(now.follower)
        by_follower = self.follower.roller_rate(now.follower) / weight
        heading = np.arctan2(weight * now.follower_rate, now.cam_rate)
        velocity = by_cam * np.cos(heading) + by_follower * np.sin(heading)
        return np.asarray(np.abs(velocity) ** 2 / np.abs((by_cam.conj() * by_follower).imag))

    def phases(self, steps: int) -> Floats:
        """From 0 to 1, with so many steps to a stroke, and one at each end of each dwell."""
        half = np.linspace(0, self.stroke, steps + 1)[:-1]
        if self.dwell > 1e-4:
            resting = math.ceil(steps * self.dwell / self.stroke)
            half = np.append(half, np.linspace(self.stroke, 0.5, resting + 1)[:-1])
        return np.concatenate([half, half + 0.5, [1.0]])
