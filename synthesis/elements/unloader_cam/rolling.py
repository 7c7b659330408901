"""Rolls the follower along a finished outer wall, to find what the unloader really does.

Nothing here uses the unloader's law. At a dead point the cam's angle does not fix the follower's,
so the roller is not placed by that angle. It is timed by its energy: in the plane of the cam's
angle and sqrt(inertia ratio) times the follower's, a balanced pair moves at a steady speed.
"""

import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats
from geometry.shapes.profiles import Spline
from synthesis.elements.unloader_cam.groove import bezier
from synthesis.elements.unloader_cam.mechanism import Mechanism, Motion

_IN_A_SPAN = 96
"""So many samples give the ripple of a span's error to about 0.1 %."""


@dataclass(frozen=True, eq=False)
class Rolling:
    """Samples once round the groove."""

    phases: Floats
    motion: Motion
    pressure_angle: Floats
    leverage: Floats
    """The root sum square of the contact force's arms about the two shafts."""
    spin: Floats
    """The roller's angle."""

    def at(self, values: Floats, phases: Floats) -> Floats:
        return np.asarray(np.interp(phases % 1, self.phases, values))

    def mean_rate(self, values: Floats, phases: Floats, step: float) -> Floats:
        """The change of some values by the phase, over a `step` about each phase."""
        return (self.at(values, phases + step / 2) - self.at(values, phases - step / 2)) / step


def roll(wall: Spline, radius: float, mechanism: Mechanism) -> Rolling:
    places = np.arange(_IN_A_SPAN * wall.spans + 1) / _IN_A_SPAN
    spans = np.lib.stride_tricks.sliding_window_view(wall.controls, 4)[::3]
    span = np.minimum(places.astype(int), wall.spans - 1)
    contact, along = (row.ravel() for row in bezier(spans[span], (places - span)[:, None]))
    along = along / np.abs(along)
    centre = contact - 1j * radius * along

    follower, half = mechanism.follower, mechanism.swing / 2
    angle = follower.angle_at(np.abs(centre))
    cam = half + np.angle(follower.roller(angle) / centre * np.exp(-1j * half))
    cam_arm, follower_arm = follower.arms(angle, 1j * along * np.exp(1j * cam))

    # The roller stays on the wall if cam_arm * cam_rate = follower_arm * follower_rate.
    weight = math.sqrt(mechanism.inertia_ratio)
    speed = mechanism.law.peak_speed * mechanism.swing / mechanism.stroke
    gain = speed / np.hypot(follower_arm, weight * cam_arm)
    heading = np.arctan2(weight * cam_arm, follower_arm)
    bend = np.angle(np.exp(1j * np.diff(heading)))
    arcs = np.hypot(np.diff(cam), weight * np.diff(angle)) / np.sinc(bend / math.tau)
    rolled = np.append(0, np.cumsum(np.abs(np.diff(centre))))
    return Rolling(
        np.append(0, np.cumsum(arcs)) / speed,
        Motion(cam, angle, gain * follower_arm, gain * cam_arm),
        np.arccos(np.minimum(np.abs(follower_arm) / follower.arm, 1)),
        np.hypot(cam_arm, follower_arm),
        cam + rolled / radius,
    )


@dataclass(frozen=True, eq=False)
class Loads:
    """Means over each frame. Torques are those that the drive must supply."""

    bare: Floats
    """At the working link's shaft, without the unloader."""
    unloader: Floats
    """At the same shaft, for the unloader alone."""
    velocity_coefficient: Floats
    """The working link's speed over the drive shaft's."""
    contact_force: Floats

    @property
    def total(self) -> Floats:
        return self.bare + self.unloader


def loads(
    rolling: Rolling,
    mechanism: Mechanism,
    inertias: tuple[float, float],
    frequency: float,
    frames: int,
) -> Loads:
    """For the inertias of the load and the unloader, at so many cycles a second."""
    load, unloader = (inertia * frequency**2 for inertia in inertias)
    phases, step = np.arange(frames) / frames, 1 / frames
    wanted = mechanism.motion(np.append(phases, 1) - step / 2)
    on_follower = unloader * rolling.mean_rate(rolling.motion.follower_rate, phases, step)
    # This is on_follower * follower_rate / cam_rate, in a form that holds at the dead points.
    cam_acceleration = rolling.mean_rate(rolling.motion.cam_rate, phases, step)
    on_cam = -unloader / mechanism.inertia_ratio * cam_acceleration
    return Loads(
        load * np.diff(wanted.cam_rate) / step,
        on_cam,
        np.diff(wanted.cam) / step / math.tau,
        np.hypot(on_cam, on_follower) / rolling.at(rolling.leverage, phases),
    )
