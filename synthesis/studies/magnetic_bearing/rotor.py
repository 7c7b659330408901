"""A rigid rotor in two radial magnetic bearings, under its controller.

On one axis, with a bias current i0, a control current i and an offset x, the magnets pull with

    F = k ((i0 + i)^2 / (gap - x)^2 - (i0 - i)^2 / (gap + x)^2)

The four axes are two complex coordinates: the shift x + j y, and the tilt, which is the slope of
that shift along the rotor from A to B. A state holds the integral, value and rate of each.
"""

import math
from typing import Any

import numpy as np

from geometry.base.arrays import Floats, Points
from synthesis.studies.magnetic_bearing.control import Loop
from synthesis.studies.magnetic_bearing.inputs import Event, MagneticBearingInputs


class Rotor:
    """Methods that take `Any` serve both one state of Python numbers and rows of many."""

    def __init__(self, inputs: MagneticBearingInputs) -> None:
        self.inputs = inputs
        mass, radius, spin = inputs.mass, inputs.diameter / 2, inputs.speed
        self.inertia = inputs.transverse_inertia or mass * (radius**2 / 4 + inputs.length**2 / 12)
        self.polar = inputs.polar_inertia or mass * radius**2 / 2
        self.drag = inputs.drag_factor * inputs.viscosity * math.pi * radius**2 * inputs.length
        self.shift, self.tilt = self.loops(inputs)
        self.pull = 4 * inputs.magnet_constant * inputs.bias_current**2
        """A saturated axis pulls with this over the square of its gap."""
        self.limit = inputs.touch_share * inputs.air_gap
        # Each load is a frequency, with the accelerations that it gives to the shift and the tilt.
        couple = -1j * inputs.skew * (1 - self.polar / self.inertia)
        self.loads = [(spin, spin**2 * inputs.eccentricity + 0j, spin**2 * couple)]
        push, turn = complex(inputs.acceleration), complex(inputs.moment / self.inertia)
        if inputs.event is Event.LOAD_STEP:
            self.loads.append((0.0, push, turn))
        elif inputs.event is Event.SHAKING:
            omega = math.tau * inputs.frequency
            self.loads += [(sign * omega, sign * push / 2j, sign * turn / 2j) for sign in (1, -1)]
        omegas, pushes, turns = (np.array(column) for column in zip(*self.loads, strict=True))
        self.steady = (self.shift.steady(omegas, pushes), self.tilt.steady(omegas, turns))

    @staticmethod
    def loops(inputs: MagneticBearingInputs) -> tuple[Loop, Loop]:
        return Loop.of(inputs, inputs.shift_rate), Loop.of(inputs, inputs.tilt_rate)

    def start(self) -> Points:
        """The rotor already whirls, and shakes, as it would steadily."""
        count = 1 if self.inputs.event is Event.LOAD_STEP else None
        powers = np.arange(3)[:, None]
        state = np.concatenate([w.rates[:count] ** powers @ w.sizes[:count] for w in self.steady])
        if self.inputs.event is Event.LIFT_OFF:
            state[1] += self.inputs.start_offset
        return np.asarray(state)

    @property
    def window(self) -> float:
        """The time worth showing, if no current saturates."""
        if self.inputs.event is Event.SHAKING:
            return 4 / self.inputs.frequency
        tilts = self.inputs.event is Event.LOAD_STEP and self.inputs.moment
        return max(self.shift.window, self.tilt.window if tilts else 0.0)

    def offsets(self, state: Any) -> tuple[Any, Any]:
        """At A and at B."""
        shift, tilt = state[1], state[4]
        return shift - self.inputs.distance_a * tilt, shift + self.inputs.distance_b * tilt

    def commanded(self, state: Any) -> tuple[Any, Any]:
        """The accelerations of shift and tilt that the controller asks for."""
        s, t = self.shift, self.tilt
        return (
            -s.g0 * state[0] - s.g1 * state[1] - s.g2 * state[2],
            -t.g0 * state[3] - t.g1 * state[4] - t.g2 * state[5],
        )

    def wanted(self, state: Any) -> tuple[Any, Any]:
        """The forces at A and B that give those, and cancel the motor, the spin and the fluid."""
        given, (push, turn), (at_a, at_b) = self.inputs, self.commanded(state), self.offsets(state)
        a, b, spin = given.distance_a, given.distance_b, 1j * given.speed
        common = given.motor_stiffness / 4 * (at_a + at_b)
        opposed = given.motor_stiffness / 4 * given.motor_tilt_factor * (at_a - at_b)
        swirl = spin * self.polar * state[5] - self.drag * (state[5] - spin * state[4])
        force, moment = given.mass * push, self.inertia * turn - swirl
        return (
            (b * force - moment) / (a + b) - common - opposed,
            (a * force + moment) / (a + b) - common + opposed,
        )

    def axes(self, states: Points) -> tuple[Floats, Floats]:
        """The offsets and the wanted forces, each in rows for Ax, Ay, Bx and By."""
        offsets, forces = (
            np.array([a.real, a.imag, b.real, b.imag])
            for a, b in (self.offsets(states), self.wanted(states))
        )
        return offsets, forces

    def demand(self, states: Points) -> Floats:
        """The greatest share of what an axis can pull that is wanted of it."""
        offsets, forces = self.axes(states)
        gaps = self.inputs.air_gap - np.sign(forces) * offsets
        return np.asarray((np.abs(forces) * gaps**2).max(axis=0) / self.pull)

    def currents(self, states: Points) -> Floats:
        """The control currents that give the wanted forces, as far as they can."""
        (offsets, forces), given = self.axes(states), self.inputs
        near, far = (given.air_gap - offsets) ** -2, (given.air_gap + offsets) ** -2
        shares = np.clip(4 * forces / self.pull, -4 * far, 4 * near)
        b, c = 2 * (near + far), near - far - shares
        return np.asarray(-2 * given.bias_current * c / (b + np.sqrt(b**2 - 4 * (near - far) * c)))

    def shortfall(self, offset: complex, wanted: complex) -> complex:
        """The force that a bearing gives, less that wanted.

        Force rises with current, so to limit the current is to limit the force.
        """
        gap, pull, x, y = self.inputs.air_gap, self.pull, offset.real, offset.imag
        # A trial step of the integrator may land beyond a pole.
        tiny = 1e-12 * gap * gap
        along = min(
            max(wanted.real, -pull / ((gap + x) ** 2 + tiny)), pull / ((gap - x) ** 2 + tiny)
        )
        across = min(
            max(wanted.imag, -pull / ((gap + y) ** 2 + tiny)), pull / ((gap - y) ** 2 + tiny)
        )
        return complex(along, across) - wanted

    def rates(self, time: float, numbers: Floats) -> Floats:
        """The nonlinear equations, for a state laid out as twelve real numbers."""
        state, given = numbers.view(complex).tolist(), self.inputs
        (at_a, at_b), (want_a, want_b) = self.offsets(state), self.wanted(state)
        short_a, short_b = self.shortfall(at_a, want_a), self.shortfall(at_b, want_b)
        push, turn = self.commanded(state)
        push += (short_a + short_b) / given.mass
        turn += (given.distance_b * short_b - given.distance_a * short_a) / self.inertia
        for omega, pushing, turning in self.loads:
            phase = complex(math.cos(omega * time), math.sin(omega * time))
            push, turn = push + pushing * phase, turn + turning * phase
        return np.array([state[1], state[2], push, state[4], state[5], turn]).view(float)
