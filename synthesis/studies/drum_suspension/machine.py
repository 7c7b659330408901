"""The tank and drum as one body with six freedoms: x, y, z and the turns about those axes.

    M q'' + (C + w G) q' + K q = w^2 load exp(j w t)

at a drum speed w, after Drach and others. The matrices are 6 x 6, and G is gyroscopic.

The origin is the tank's mass centre, y runs backwards along the drum's axis, and z is up.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self, cast

import numpy as np

from geometry.base.arrays import Floats, Points
from synthesis.core.table_fields import Rows
from synthesis.studies.drum_suspension.inputs import DrumInputs
from synthesis.studies.vibration import Modes, Vibrating

_UNDAMPED = 1e-6
"""A damping ratio below this counts as none."""


def point_jacobians(points: Floats) -> Floats:
    """For each point, the 3 x 6 matrix B from the body's small motion to the point's."""
    turning = np.cross(points[..., None, :], np.eye(3))
    return np.concatenate([np.broadcast_to(np.eye(3), turning.shape), turning], axis=-1)


def _assembled(rows: Rows) -> Floats:
    """The sum of B' diag(rates) B, for rows of a position and three rates."""
    table = np.reshape(rows, (-1, 6))
    carried = point_jacobians(table[:, :3])
    return np.asarray(np.einsum("nai,na,naj->ij", carried, table[:, 3:], carried))


def reach(amplitudes: Points) -> Floats:
    """The half major axis of the ellipse that each row of x, y, z amplitudes goes round."""
    squares = (np.abs(amplitudes) ** 2).sum(axis=-1) + np.abs((amplitudes**2).sum(axis=-1))
    return np.asarray(np.sqrt(squares / 2))


@dataclass(frozen=True, eq=False)
class Machine:
    mass: Floats
    damping: Floats
    gyroscopic: Floats
    stiffness: Floats
    load: Points
    rim: Floats
    """The matrices B of points round both ends of the tank."""

    @classmethod
    def of(cls, inputs: DrumInputs) -> Self:
        centre = point_jacobians(np.array(inputs.drum_centre))
        own = inputs.transverse_inertia, inputs.polar_inertia, inputs.transverse_inertia
        mass = np.diag([*[inputs.tank_mass] * 3, *np.add(inputs.tank_inertia, own)])
        gyroscopic = np.zeros((6, 6))
        gyroscopic[3, 5], gyroscopic[5, 3] = -inputs.polar_inertia, inputs.polar_inertia
        axis, radius = complex(inputs.drum_side, inputs.drum_height), inputs.tank_diameter / 2
        ring = [axis + cmath.rect(radius, n * math.tau / 24) for n in range(24)]
        rim = [(p.real, end * inputs.tank_length, p.imag) for p in ring for end in (-0.5, 0.5)]
        return cls(
            mass + inputs.drum_mass * centre.T @ centre,
            _assembled(inputs.damper_rows),
            gyroscopic,
            _assembled(inputs.spring_rows),
            inputs.unbalance * centre.T @ np.array([-1j, 0, 1]),
            point_jacobians(np.array(rim)),
        )

    def motion(self, speeds: Floats) -> Points:
        """The six amplitudes at each speed."""
        damping = self.damping + speeds[:, None, None] * self.gyroscopic
        system = Vibrating(self.mass, damping, self.stiffness)
        return system.response(speeds, speeds[:, None] ** 2 * self.load)

    def force(self, speeds: Floats, motion: Points) -> Points:
        """What the springs and dampers together put on the cabinet, along x, y and z."""
        damped = 1j * speeds[:, None] * (motion @ self.damping[:3].T)
        return np.asarray(motion @ self.stiffness[:3].T + damped)

    def rim_motion(self, motion: Points) -> Floats:
        """The farthest that the tank's rim goes from rest."""
        moved = (motion @ self.rim.reshape(-1, 6).T).reshape(*motion.shape[:-1], -1, 3)
        return np.asarray(reach(moved).max(axis=-1))

    def modes(self, speed: float) -> Modes:
        """The six, without the dampers."""
        modes = Vibrating(self.mass, speed * self.gyroscopic, self.stiffness).modes()
        return Modes(modes.poles[-6:], modes.shapes[-6:])

    def in_step(self, damping: Floats) -> Modes:
        """The modes that ring at the drum's own speed, where w G acts as a mass of -j G."""
        mass = cast(Floats, self.mass - 1j * self.gyroscopic)
        return Vibrating(mass, damping, self.stiffness).modes()

    @cached_property
    def critical_speeds(self) -> Floats:
        """Where the speed meets an undamped frequency. A forward whirl may outrun it for ever."""
        modes = self.in_step(0 * self.damping)
        return modes.frequencies[np.abs(modes.damping_ratios) < 0.5]

    @cached_property
    def resonances(self) -> Modes:
        return self.in_step(self.damping)

    @cached_property
    def unbounded_speeds(self) -> Floats:
        """Those of the resonances that the unbalance drives and no damper works on."""
        modes, sizes = self.resonances, np.sqrt(np.diag(self.mass))
        whole = np.linalg.norm(modes.shapes * sizes, axis=1) * np.linalg.norm(self.load / sizes)
        driven = np.abs(modes.shapes.conj() @ self.load) > 1e-8 * whole
        return np.asarray(modes.frequencies[driven & (np.abs(modes.damping_ratios) < _UNDAMPED)])
