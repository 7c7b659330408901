"""Moves a linkage as the real one would move: rigid, in mesh, on its branch and within its travel.

None of this needs a linkage that works. It may be loose, or have no driver yet.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.messages import Message
from geometry.mechanism.edit.equations import (
    Meshed,
    follow,
    freedom_of,
    geared,
    joints_at,
    nearest_position,
    shapes_of,
)
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault

_SLACK = 1e-9
"""How far rounding may leave a driver outside its travel, in radians or shares of the size."""
_DRIVE_STEP = 0.03
"""In the same units, how far a driver is moved at a time."""
_STRIDE = 0.2
"""By hand, no link turns by more radians in a step, and no joint goes more of the size."""
_CHANGE_POINT = 1e-3
"""Branches that come within such a stride of each other are taken to cross."""
_ARRIVED = 1e-5
"""A shorter stride than this is not worth taking."""
_MOST_STEPS = 300
_RANK = 1e-9


def ends_text(linkage: Linkage, driver: Driver) -> str:
    """The ends of a driver's travel as they are typed, such as "155 mm to 210 mm"."""
    drawn = driver.reading(linkage)
    return Message(" to ").join(
        driver.moves.amount(round(drawn + end, 9), 5) for end in driver.travel or ()
    )


def range_text(linkage: Linkage, driver: Driver) -> str:
    return f"the travel of {driver.phrase}, " + ends_text(linkage, driver)


def within_travel(
    linkage: Linkage, joints: Mapping[str, complex], carried: Collection[int] = ()
) -> Linkage:
    """With other joints, and with the same two ends to each driver's travel.

    The drawn position is part of the motion, so a driver that the joints leave outside its travel
    is moved back to the nearer end. The travel of those that are `carried` goes with the joints.
    """
    drivers = tuple(
        replace(d, travel=d.travel_from(linkage, joints)) if d.travel and n not in carried else d
        for n, d in enumerate(linkage.drivers)
    )
    moved = linkage.with_joints(joints).with_all(Driver, drivers)
    amounts = _ways_back(moved, joints)
    if not amounts:
        return moved.reposed(joints)
    if result := driven(moved, amounts):
        return result
    driver = linkage.drivers[next(iter(amounts))]
    raise Fault(
        f"After this change the linkage could not{', within its locks,' if linkage.locks else ''} "
        "reach " + range_text(linkage, driver) + ". Change that travel first.",
        *driver.joints,
    )


def driven(linkage: Linkage, amounts: Mapping[int, float]) -> Linkage | None:
    """After some drivers, by their index, have turned or extended. None if they cannot.

    The other drivers stand still, unless there are too many for that.
    """
    drivers = linkage.drivers
    farthest = max(abs(amount) / _unit(linkage, drivers[n]) for n, amount in amounts.items())
    steps = min(math.ceil(farthest / _DRIVE_STEP), _MOST_STEPS)
    everyone = dict.fromkeys(range(len(drivers)), 0.0) | dict(amounts)
    for moves in (everyone, amounts) if len(everyone) > len(amounts) else (amounts,):

        def system(share: float, moves: Mapping[int, float] = moves) -> Meshed:
            made = geared(linkage, shapes_of(linkage), linkage.locks)
            for index, amount in moves.items():
                for row in drivers[index].constrain(made, linkage):
                    made.targets[row] += share * amount
            return made

        joints, reached = follow(linkage, system, steps)
        if reached == 1 and _ways_back(linkage, joints).keys() <= amounts.keys():
            return linkage.reposed(joints)
    return None


def approach(linkage: Linkage, joint: str, target: complex) -> Linkage:
    """In the pose in which a joint comes to rest when it is pulled towards a target.

    This is a descent of their distance along the linkage's free motions, by a step on the tangent
    and a Newton correction. A step is halved until the Jacobian's determinant keeps its sign, which
    differs on a neighbouring branch. Nor may it pass the nearest point, since beyond a limit
    position the joint would come back on the other branch.
    """
    system = geared(linkage, shapes_of(linkage), linkage.locks)
    freedom, column = freedom_of(linkage, {}), system.index[joint]
    z, stride = system.start, _STRIDE
    tangents = _Tangents(system, z, freedom)
    for _ in range(_MOST_STEPS):
        step = tangents.towards(column, target)
        wanted = _stride_of(linkage, step)
        if min(wanted, stride) < _ARRIVED:
            break
        # Going only most of the way never ends exactly on a change point, where no branch is fixed.
        taken = min(0.8 * wanted, stride)
        step *= taken / wanted
        trial, stride = nearest_position(system, z + step, freedom), taken / 2
        if trial is None or np.abs(trial - z - step).max() > 0.2 * np.abs(step).max():
            continue
        joints, onward = joints_at(system, trial), _Tangents(system, trial, freedom)
        if (
            abs(target - trial[column]) < abs(target - z[column])
            and np.vdot(step, onward.towards(column, target)).real >= 0
            and (taken < _CHANGE_POINT or tangents.has_orientation_of(onward))
            and not _ways_back(linkage, joints)
        ):
            linkage, z, tangents = linkage.reposed(joints), trial, onward
            stride = min(2 * taken, _STRIDE)
            system.engage(z)
    return linkage


class _Tangents:
    """The motions that the equations allow in one position, from their Jacobian's null space."""

    def __init__(self, system: Meshed, z: Points, freedom: Floats) -> None:
        matrix, free = system.jacobian(z), freedom > 0
        matrix /= np.linalg.norm(matrix, axis=1, keepdims=True) + 1e-300
        self._z, self._matrix = z, matrix[:, free]
        left, values, right = np.linalg.svd(self._matrix)
        rank = np.count_nonzero(values > _RANK)
        self._rows, self._columns = left[:, :rank], right[:rank].T
        self._motions = np.zeros((len(right) - rank, len(freedom)))
        self._motions[:, free] = right[rank:]

    def towards(self, column: int, target: complex) -> Points:
        """The least motion of all joints that takes one of them nearest to a target, if linear."""
        own, pull = self._motions[:, 2 * column : 2 * column + 2], target - self._z[column]
        gram = own.T @ own + _RANK * np.eye(2)
        weights = own @ np.linalg.solve(gram, [pull.real, pull.imag])
        return np.asarray(weights @ self._motions).view(complex)

    def has_orientation_of(self, near: "_Tangents") -> bool:
        """Whether the Jacobian of a position near by has the sign of this one."""
        return bool(np.linalg.slogdet(self._rows.T @ near._matrix @ self._columns)[0] > 0)


def _stride_of(linkage: Linkage, step: Points) -> float:
    """The most that a step turns any link, or moves any joint as a share of the size."""
    moves = dict(zip(linkage.joints, step.tolist(), strict=False))
    axes = [axis for axis in map(linkage.axis, linkage.links) if linkage.apart(*axis)]
    turns = [abs(moves[b] - moves[a]) / linkage.distance(a, b) for a, b in axes]
    return float(max(np.abs(step).max() / (linkage.size or 1.0), *turns, 0.0))


def _unit(linkage: Linkage, driver: Driver) -> float:
    size = linkage.size or 1.0
    return size / driver.lever(size)


def _ways_back(linkage: Linkage, joints: Mapping[str, complex]) -> dict[int, float]:
    """For each driver that these joints put outside its travel, the way to the nearer end."""
    found = {}
    for index, driver in enumerate(linkage.drivers):
        low, high = driver.travel_from(linkage, joints)
        if abs(way := min(max(0.0, low), high)) > _SLACK * _unit(linkage, driver):
            found[index] = way
    return found
