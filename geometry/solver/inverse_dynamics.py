"""Velocities, accelerations and forces through a cycle, for rigid links and frictionless joints."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.mechanism.linkage import GROUND, Driver, Linkage, Positions
from geometry.shapes.mass_properties import Inertia
from geometry.solver.circuit import Circuit
from geometry.solver.kinematics import Linearised, Rates, Sampling
from geometry.solver.loads import Forces, applied_forces
from geometry.solver.system import System

_MOST_GAIN = 1000
"""Of a pad's force over all loads together."""


@dataclass(frozen=True, eq=False)
class Kinetics:
    """Every array has one value for each phase."""

    motion: Rates
    """By time."""
    velocity_coefficients: Positions
    """Each joint's velocity in proportion, as the turn goes forward.

    Unlike the velocity it stays where a driver rests, and it is finite at a limit position.
    """
    efforts: list[Floats]
    """Each motor's torque, anticlockwise, or each actuator's push."""
    pin_forces: Mapping[tuple[str, str], Points]
    """By joint and body: the force of the pin on that body."""
    guide_forces: list[Floats]
    """On each slider, to the left of its guide."""
    shaking_force: Points
    """What the moving masses put on the frame."""
    redundant: list[str]
    """Joints whose forces statics alone cannot share out."""
    pad_forces: list[Floats]
    """With which each pad presses, were the work to stop it in that frame."""
    pad_bound: float
    """Where those are cut off, since they are endless at a toggle position."""

    def mapped(self, change: Callable[[Any], Any]) -> "Kinetics":
        """With every array changed."""

        def each(tracks: Mapping[Any, Any]) -> dict[Any, Any]:
            return {key: change(track) for key, track in tracks.items()}

        motion = self.motion
        return replace(
            self,
            motion=Rates(each(motion.positions), each(motion.first), each(motion.second)),
            velocity_coefficients=each(self.velocity_coefficients),
            efforts=list(map(change, self.efforts)),
            pin_forces=each(self.pin_forces),
            guide_forces=list(map(change, self.guide_forces)),
            shaking_force=change(self.shaking_force),
            pad_forces=list(map(change, self.pad_forces)),
        )


def kinetics(
    circuit: Circuit, phases: Floats, inertias: Mapping[str, Inertia], gravity: complex
) -> Kinetics:
    """The forces are the multipliers of the equations that balance all loads, with d'Alembert's.

    A linkage with a pad stands still in each frame, and the pad takes what the driver does not.
    """
    linkage, equations = circuit.linkage, circuit.equations
    system, sampling = equations.constraints, Sampling(circuit, phases)
    linear = Linearised(circuit, sampling.phases)
    motion, count = linear.in_time(), len(sampling.phases)
    loading = _at_rest(motion.positions) if linkage.pads else motion
    applied, shaking = applied_forces(linkage, loading, inertias, gravity)
    multipliers, pressings, bound = (
        _balance(linear, applied),
        [],
        _pad_bound(circuit, inertias, gravity),
    )
    for pad in linkage.pads:
        unit = _balance(linear, {(pad.joint, None): np.full(count, -pad.way)})
        pressings.append(pressing := _pad_force(equations, multipliers, unit, bound))
        multipliers += pressing[:, None] * unit
        applied[pad.joint, None] = applied[pad.joint, None] - pressing * pad.way

    rows, columns = system.entries
    shares = system.gradients(equations.points(linear.states)) * multipliers[:, rows]
    names = list(linkage.joints)
    for share, column, owner in zip(shares.T, columns, system.owners, strict=True):
        if column < len(names):
            applied[names[column], owner] = applied[names[column], owner] + share
    pins = {
        (joint, link): -applied[joint, link]
        for link, joints in linkage.links.items()
        for joint in joints
    }
    for joint in linkage.ground:
        others = (
            applied[joint, body] for body in (None, *linkage.bodies_at[joint]) if body != GROUND
        )
        pins[joint, GROUND] = sum(others, np.zeros(count, complex))

    levers = [_lever(linkage, driver) for driver in linkage.drivers]
    efforts = multipliers[:, equations.driver_rows] * levers
    dropped = np.setdiff1d(np.arange(equations.count), linear.kept)
    tangents = linear.first / np.linalg.norm(linear.first, axis=1, keepdims=True)
    return Kinetics(
        motion,
        linear.rates(tangents, tangents).first,
        list(efforts.T),
        pins,
        list(multipliers[:, equations.slider_rows].T),
        shaking,
        system.joints_of(dropped),
        pressings,
        bound,
    ).mapped(sampling.as_wanted)


def _at_rest(positions: Positions) -> Rates:
    still = {name: np.zeros(len(track), complex) for name, track in positions.items()}
    return Rates(positions, still, still)


def _balance(linear: Linearised, applied: Forces) -> Floats:
    """The multiplier of each equation in each frame."""
    equations, count = linear.equations, len(linear.states)
    totals = np.zeros((count, len(equations.linkage.joints)), complex)
    for (joint, _), force in applied.items():
        totals[:, equations.constraints.index[joint]] += force
    columns = [equations.constraints.index[name] for name in equations.moving]
    sides = np.zeros((count, equations.unknowns))
    sides[:, : 2 * len(columns)] = -np.ascontiguousarray(totals[:, columns]).view(float)
    multipliers = np.zeros((count, equations.count))
    multipliers[:, linear.kept] = linear.solve(sides, transposed=True)[:, :-1]
    return multipliers


def _lever(linkage: Linkage, driver: Driver) -> float:
    """A driver's effort over its multiplier."""
    return 1.0 if driver.linear else linkage.size


def _pad_force(equations: System, loaded: Floats, unit: Floats, bound: float) -> Floats:
    """What leaves the first driver its own effort, from the multipliers of the loads and of 1 N."""
    row, driver = equations.driver_rows[0], equations.linkage.drivers[0]
    spare = driver.effort / _lever(equations.linkage, driver) - loaded[:, row]
    each = np.where(np.abs(unit[:, row]) < 1e-12, 1e-12, unit[:, row])
    return np.asarray(np.clip(spare / each, -bound, bound))


def _pad_bound(circuit: Circuit, inertias: Mapping[str, Inertia], gravity: complex) -> float:
    linkage = circuit.linkage
    if not linkage.pads:
        return 0.0
    applied, _ = applied_forces(linkage, _at_rest(circuit.frames(circuit.steps)), inertias, gravity)
    driver = linkage.drivers[0]
    push = abs(driver.effort) / (1.0 if driver.linear else linkage.distance(*driver.joints))
    loads = sum(float(np.abs(force).max()) for force in applied.values())
    return _MOST_GAIN * max(push + loads, 1e-9)


def instant_centre(linkage: Linkage, found: Kinetics, first: str, second: str) -> Points:
    """The point where two bodies have one velocity. It is infinite while they do not turn apart."""

    def twist(body: str) -> tuple[Points | float, Floats | float]:
        """The body's velocity at the origin, and its angular velocity."""
        if body == GROUND:
            return 0.0, 0.0
        (a, b), positions = linkage.axis(body), found.motion.positions
        spin = (
            (found.velocity_coefficients[b] - found.velocity_coefficients[a])
            / (positions[b] - positions[a])
        ).imag
        return found.velocity_coefficients[a] - 1j * spin * positions[a], spin

    (v1, w1), (v2, w2) = twist(first), twist(second)
    velocity, spin = np.asarray(v1 - v2), np.asarray(w1 - w2)
    near = np.abs(velocity) < 1e6 * linkage.size * np.abs(spin)
    centres = np.full(len(spin), complex(np.inf, np.inf))
    np.divide(1j * velocity, spin, out=centres, where=near & (np.abs(spin) > 1e-9))
    return centres
