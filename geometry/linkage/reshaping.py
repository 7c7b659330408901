"""Edits to where a linkage's joints are. Locks hold, and sliders stay on their guides."""

import cmath
import math
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from geometry.arrays import direction
from geometry.linkage.constraints import Constraints
from geometry.linkage.model import Fault, Held, Linkage, Lock, Pair
from geometry.linkage.plan import Plan
from geometry.linkage.schedule import Schedule
from geometry.linkage.settling import (
    Shapes,
    follow,
    freedom_of,
    holding,
    joints_at,
    pull,
    rigid,
    settle,
    shapes_of,
)
from geometry.linkage.steps import close_dyad
from geometry.units import ANGLE, LENGTH

_RELUCTANT = 1e-4
"""The freedom of a joint that should move only if nothing else can."""


def dragged(linkage: Linkage, targets: Mapping[str, complex]) -> Linkage:
    """With some joints as near their targets as the locks allow. Links change shape to suit."""
    if not linkage.locks and not linkage.sliders:
        return replace(linkage, joints={**linkage.joints, **targets})
    system = holding(linkage, linkage.locks)
    guides = {name for slider in linkage.sliders for name in slider.along}
    freedom = freedom_of(
        linkage,
        dict.fromkeys(guides - {*linkage.ground}, _RELUCTANT**2)
        | dict.fromkeys(targets, _RELUCTANT),
    )
    z = pull(system, freedom, targets, 6, hold=True)
    if z is None:
        raise Fault("The locks and sliders leave no room for this move.", *targets)
    return replace(linkage, joints=joints_at(system, z))


def moved_by_hand(linkage: Linkage, joint: str, target: complex) -> Linkage:
    """In the pose that brings a joint nearest to a target, with every link rigid."""
    system = rigid(linkage, shapes_of(linkage), ())
    z = pull(
        system,
        freedom_of(linkage, {} if joint in linkage.ground else {joint: 0.05}),
        {} if joint in linkage.ground else {joint: target},
        8,
        hold=False,
    )
    return linkage if z is None else linkage.reposed(joints_at(system, z))


def with_coordinate(linkage: Linkage, joint: str, held: Held, value: float) -> Linkage:
    point = linkage.joints[joint]
    target = complex(value, point.imag) if held is Held.X else complex(point.real, value)
    own = Lock(held, (joint,))
    system = holding(linkage, [lock for lock in linkage.locks if lock != own])
    system.targets[system.coordinate(joint, 1 if held is Held.X else 1j)] = value
    z = pull(system, freedom_of(linkage, {joint: _RELUCTANT}), {joint: target}, 1, hold=False)
    if z is None:
        raise Fault(f"The locks and sliders keep {joint} from {LENGTH.show(value)}.", joint)
    return replace(linkage, joints=joints_at(system, z))


def with_length(linkage: Linkage, pair: Pair, length: float) -> Linkage:
    """With one length changed and every other kept, on the same branch.

    The drivers keep their position if the linkage still assembles there, and give way if not.
    """
    a, b = pair
    body, start = linkage.body_of(a, b), linkage.distance(a, b)
    if body is None or not linkage.apart(a, b):
        return dragged(
            linkage,
            {b: linkage.joints[a] + length * direction(linkage.joints[b] - linkage.joints[a])},
        )
    locks = [k for k in linkage.locks if k.held is not Held.LENGTH or set(k.joints) != {a, b}]
    before = shapes_of(linkage)
    after = _stretched(before[body], pair, length)
    reached = 0.0
    for held in (True, False):

        def system(share: float, held: bool = held) -> Constraints:
            shape = {
                name: point + share * (after[name] - point) for name, point in before[body].items()
            }
            return rigid(linkage, {**before, body: shape}, locks, held=held)

        joints, reached = follow(linkage, system)
        if reached == 1:
            return _on_branch(linkage, linkage.reposed(joints), locks)
    raise Fault(
        f"With {a}-{b} at {LENGTH.show(length)} the linkage cannot assemble"
        f"{' within its locks' if locks else ''}. It does at "
        f"{LENGTH.show(start + reached * (length - start), digits=4)}.",
        *pair,
    )


def reassembled(linkage: Linkage, shapes: Shapes) -> Linkage:
    """With its bodies' shapes changed a little, and its drivers where they were."""
    system = rigid(linkage, shapes, (), held=True)
    z = settle(system, system.start, freedom_of(linkage, dict.fromkeys(linkage.ground, 1.0)))
    if z is None:
        raise Fault("With these lengths the linkage cannot assemble.")
    return replace(linkage, joints=joints_at(system, z))


def with_angle(linkage: Linkage, pair: Pair, angle: float) -> Linkage:
    """With a line at this angle: by moving the linkage if it can, and else by reshaping it."""
    a, b = (linkage.joints[name] for name in pair)
    turn = math.remainder(angle - cmath.phase(b - a), math.tau)
    locks = tuple(
        k for k in linkage.locks if k.held is not Held.ANGLE or set(k.joints) != set(pair)
    )

    def system(share: float) -> Constraints:
        made = rigid(linkage, shapes_of(linkage), locks)
        made.angle(pair, turned=share * turn)
        return made

    joints, reached = follow(linkage, system)
    if reached == 1:
        return linkage.reposed(joints)
    arm = cmath.rect(abs(b - a), angle)
    ends = (
        {pair[0]: b - arm}
        if pair[1] in linkage.ground and pair[0] not in linkage.ground
        else {pair[1]: a + arm}
    )
    result = replace(dragged(replace(linkage, locks=locks), ends), locks=linkage.locks)
    if abs(result.joints[pair[1]] - result.joints[pair[0]] - arm) > 1e-6 * abs(arm):
        raise Fault(f"The locks and sliders keep {'-'.join(pair)} from {ANGLE.show(angle)}.", *pair)
    return result


def _stretched(shape: Mapping[str, complex], pair: Pair, length: float) -> dict[str, complex]:
    """A body with one side changed. A plate keeps its other sides where a triangle can."""
    a, b = (shape[name] for name in pair)
    end = a + length * direction(b - a)
    result = {**shape, pair[1]: end}
    for name, point in shape.items():
        side = ((point - a) / (b - a)).imag
        if name not in pair and abs(side) > 1e-6:
            joint, margin = close_dyad(
                a, end, abs(point - a), abs(point - b), 1 if side > 0 else -1
            )
            result[name] = complex(joint) if margin > 0 else point
    return result


def _on_branch(before: Linkage, after: Linkage, locks: Collection[Lock]) -> Linkage:
    """With each dyad on its old side, should the way have led through a flat position."""
    if not before.drivers or any(lock.held is not Held.LENGTH for lock in locks):
        return after
    try:
        old, new = (Plan(linkage, Schedule(linkage)) for linkage in (before, after))
    except Fault:
        return after
    if not (old.is_complete and new.is_complete) or len(old.forks) != len(new.forks):
        return after
    branches = old.drawn_branches(0.0)
    if branches == new.drawn_branches(0.0):
        return after
    positions, margins = new.place(np.zeros(1), branches)
    sound = np.min(margins) > 0 and after.stretch(positions) < 1e-12
    return after.posed(positions) if sound else after
