"""Whether a linkage can move, and if not, why not. Freedom is counted by the Jacobian's rank."""

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.text import listed
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.numerics.projection import project
from geometry.solver.system import System

_RANK = 1e-7
_PROBE = 0.01


def check_parts(linkage: Linkage) -> None:
    """Refuse a linkage whose items make no sense together."""
    if not linkage.links and not linkage.drivers:
        raise Fault("There is nothing to move yet. Draw some bars.")
    for link in linkage.links:
        linkage.need_apart(linkage.axis(link), f"Link '{link}'")
    if not linkage.ground:
        raise Fault(
            "Nothing is fixed to the ground. Add a ground pivot or a motor.", *linkage.joints
        )
    pressing = [each.joints[0] for each in linkage.elements if each.presses]
    for element in linkage.elements:
        if element.presses and pressing[1:]:
            raise Fault("Statics cannot share a force between pads. Delete all but one.", *pressing)
        element.check(linkage)


def free_motions(matrix: Floats) -> Floats:
    """Rows that span a matrix's null space."""
    if not matrix.size:
        return np.eye(matrix.shape[1])
    _, values, vectors = np.linalg.svd(matrix)
    return np.asarray(vectors[np.count_nonzero(values > _RANK * max(values[0], 1)) :])


def moving_start(equations: System) -> tuple[Floats, Floats, Floats]:
    """A state to start from, the way on from it, and a state near by where nothing is singular.

    The drawn position may be special, so the freedom is judged a short move away from it.
    """
    drawn = equations.drawn
    motions = free_motions(equations.jacobians(drawn[None])[0])
    near = _nearby(equations, motions)
    if near is None:
        raise _locked(equations, drawn)
    matrix = equations.jacobians(near[None])[0]
    ways = free_motions(matrix)
    if equations.driver_rows and np.linalg.norm(ways[:, -1]) < _RANK:
        raise _locked(equations, near)
    if len(loose := free_motions(matrix[:, :-1])):
        raise _loose(equations, loose)
    if not equations.driver_rows:
        raise _locked(equations, near)
    start, way = (drawn, motions[0]) if len(motions) == 1 else (near, ways[0])
    return start, way if way[-1] >= 0 else -way, near


def _nearby(equations: System, motions: Floats) -> Floats | None:
    """An assembled state a short way off. Where branches cross, not every way leads to one."""

    def linearised(state: Floats) -> tuple[Floats, Floats]:
        return equations.residuals(state[None])[0], equations.jacobians(state[None])[0]

    drawn = equations.drawn
    for attempt in range(1, 2 * len(motions) + 1 if len(motions) < 4 else 4):
        trial = motions.T @ (motions @ np.cos(attempt * (1 + np.arange(len(drawn)) ** 2)))
        guess = drawn + _PROBE * trial / np.linalg.norm(trial)
        near = project(linearised, guess, tolerance=1e-12, steps=39, rank_tolerance=1e-9)
        if near.converged and np.linalg.norm(near.point - drawn) > _PROBE / 10:
            return near.point
    return None


def _loose(equations: System, motions: Floats) -> Fault:
    count = len(motions)
    shares = np.abs(motions[:, : 2 * len(equations.moving)]).max(axis=0).reshape(-1, 2).max(axis=1)
    joints = [name for name, share in zip(equations.moving, shares, strict=True) if share > 1e-6]
    if not equations.driver_rows and count == 1:
        return Fault(
            "The linkage can move, but nothing drives it. Add a motor or an actuator.", *joints
        )
    spare = count - (not equations.driver_rows)
    return Fault(
        f"The linkage is loose: {listed(joints)} can move freely, with {spare} "
        f"degree{'s' * (spare > 1)} of freedom too many. Add a ground pivot, a link or a driver.",
        *joints,
    )


def _locked(equations: System, state: Floats) -> Fault:
    """The equations at fault are those that can push against each other with no load."""
    stresses = free_motions(equations.jacobians(state[None])[0][:, :-1].T)
    rows = np.flatnonzero(np.abs(stresses).max(axis=0, initial=0) > 1e-6)
    joints = equations.constraints.joints_of(rows) or list(equations.linkage.joints)
    remedy = (
        "a link, a ground pivot or a driver"
        if len(equations.driver_rows) > 1
        else "a link or a ground pivot"
    )
    return Fault(
        f"The linkage is locked: {listed(joints)} hold each other rigid. Remove {remedy} there.",
        *joints,
    )
