"""Inverse dynamics: the forces that a given motion takes, for rigid links and frictionless joints.

With the Jacobian J of the equations, and the applied and inertia forces F on the joints,

    J^T lambda = -F

The multipliers lambda are the reactions of the elements' equations. A row's multiplier times its
gradient is its force on each joint, and those add up to the force of each pin on each body.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import TORQUE
from geometry.mechanism.body import GROUND
from geometry.mechanism.skeleton import Positions
from geometry.shapes.mass_properties import Inertia
from geometry.solver.circuit import Circuit
from geometry.solver.kinematics import Linearised
from geometry.solver.loads import Forces, applied_forces
from geometry.solver.motion import Rates, Reactions
from geometry.solver.system import System

_MOST_GAIN = 1000
"""Of a contact's force over all loads together."""


@dataclass(frozen=True, eq=False)
class Loading:
    """What loads a linkage besides its own elements."""

    inertias: Mapping[str, Inertia]
    gravity: complex = 0j


WEIGHTLESS = Loading({})


def reactions(circuit: Circuit, linear: Linearised, motion: Rates, loading: Loading) -> Reactions:
    """A linkage with a contact stands still each time, and that takes what the driver does not."""
    linkage, system = circuit.linkage, circuit.system
    constraints, count = system.constraints, len(linear.states)
    loaded = _at_rest(motion.positions) if linkage.contact else motion
    applied, shaking = applied_forces(linkage, loaded, loading.inertias, loading.gravity)
    multipliers, pressing, bound = _balance(linear, applied), None, 0.0
    if contact := linkage.contact:
        pin, bound = (contact.joints[0], None), _contact_bound(circuit, loading)
        unit = _balance(linear, {pin: np.full(count, -contact.presses)})
        pressing = _contact_force(system, multipliers, unit, bound)
        multipliers += pressing[:, None] * unit
        applied[pin] = applied[pin] - pressing * contact.presses

    rows, columns = constraints.entries
    shares = constraints.gradients(system.points(linear.states)) * multipliers[:, rows]
    names = list(linkage.joints)
    for share, column, owner in zip(shares.T, columns, constraints.owners, strict=True):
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

    dropped = np.setdiff1d(np.arange(system.count), linear.kept)
    return Reactions(
        of_elements=[
            multipliers[:, row] * (linkage.size if quantity is TORQUE else 1.0)
            for row, quantity in system.reaction_rows
        ],
        pin_forces=pins,
        shaking_force=shaking,
        contact_force=pressing,
        contact_bound=bound,
        redundant=tuple(constraints.joints_of(dropped)),
    )


def _at_rest(positions: Positions) -> Rates:
    still = {name: np.zeros(len(track), complex) for name, track in positions.items()}
    return Rates(positions, still, still)


def _balance(linear: Linearised, applied: Forces) -> Floats:
    """The multiplier of each equation in each frame."""
    system, count = linear.system, len(linear.states)
    totals = np.zeros((count, len(system.linkage.joints)), complex)
    for (joint, _), force in applied.items():
        totals[:, system.constraints.index[joint]] += force
    columns = [system.constraints.index[name] for name in system.moving]
    sides = np.zeros((count, system.unknowns))
    sides[:, : 2 * len(columns)] = -np.ascontiguousarray(totals[:, columns]).view(float)
    multipliers = np.zeros((count, system.count))
    multipliers[:, linear.kept] = linear.solve(sides, transposed=True)[:, :-1]
    return multipliers


def _contact_force(system: System, loaded: Floats, unit: Floats, bound: float) -> Floats:
    """What leaves the first driver its own effort, from the multipliers of the loads and of 1 N."""
    row, driver = system.driver_rows[0], system.linkage.drivers[0]
    spare = driver.effort / driver.lever(system.linkage.size) - loaded[:, row]
    each = np.where(np.abs(unit[:, row]) < 1e-12, 1e-12, unit[:, row])
    force = np.clip(spare / each, -bound, bound)
    return np.where(np.abs(force) > 1e-15 * bound, force, 0.0)  # what is less is rounding


def _contact_bound(circuit: Circuit, loading: Loading) -> float:
    linkage = circuit.linkage
    applied, _ = applied_forces(linkage, _at_rest(circuit.path), loading.inertias, loading.gravity)
    driver = linkage.drivers[0]
    push = abs(driver.effort) / driver.lever(linkage.distance(*driver.joints))
    loads = sum(float(np.abs(force).max()) for force in applied.values())
    return _MOST_GAIN * max(push + loads, 1e-9)
