"""Edits to where a linkage's joints are.

Locks hold, sliders stay on their guides, and each driver's travel keeps its two ends.
"""

import cmath
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np

from geometry.arrays import direction
from geometry.linkage.model import GROUND, Driver, Fault, Held, Linkage, Lock, Pair, Slider
from geometry.linkage.plan import Plan
from geometry.linkage.posing import approach, range_text, within_travel
from geometry.linkage.schedule import Schedule
from geometry.linkage.settling import (
    Meshed,
    Shapes,
    follow,
    freedom_of,
    geared,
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
    return _reshaped(linkage, nearest_allowed(linkage, targets))


def nearest_allowed(linkage: Linkage, targets: Mapping[str, complex]) -> dict[str, complex]:
    """The joints, with some as near their targets as the locks and sliders allow."""
    if not linkage.locks and not linkage.sliders:
        return {**linkage.joints, **targets}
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
    return joints_at(system, z)


def moved_by_hand(linkage: Linkage, joint: str, target: complex) -> Linkage:
    """In the pose that a pull on a joint towards a target leads to, with every link rigid."""
    return linkage if joint in linkage.ground else approach(linkage, joint, target)


def with_coordinate(linkage: Linkage, joint: str, held: Held, value: float) -> Linkage:
    """With a joint's x or y typed.

    If that is outside a motor's travel, the travel grows. An actuator's lengths are those of a real
    part, so they hold, and the reshaped linkage moves back between them.
    """
    point = linkage.joints[joint]
    target = complex(value, point.imag) if held is Held.X else complex(point.real, value)
    own = Lock(held, (joint,))
    system = holding(linkage, [lock for lock in linkage.locks if lock != own])
    system.targets[system.coordinate(joint, 1 if held is Held.X else 1j)] = value
    z = pull(system, freedom_of(linkage, {joint: _RELUCTANT}), {joint: target}, 1, hold=False)
    if z is None:
        raise Fault(f"The locks and sliders keep {joint} from {LENGTH.show(value)}.", joint)
    joints = joints_at(system, z)
    drivers = tuple(_reaching(linkage, driver, joints) for driver in linkage.drivers)
    result = _reshaped(replace(linkage, drivers=drivers), joints)
    moved = [name for name, place in result.joints.items() if place != joints[name]]
    if moved == [joint]:  # it has only been sent back, and no other joint has given way
        raise _kept_from(linkage, (joint,), LENGTH.show(value))
    return result


def _reaching(linkage: Linkage, driver: Driver, joints: Mapping[str, complex]) -> Driver:
    """With a travel that takes in these joints, if it is a motor."""
    if driver.linear or not driver.travel:
        return driver
    (low, high), (below, above) = driver.travel, linkage.travel_from(joints, driver)
    return replace(driver, travel=(low - max(below, 0.0), high - min(above, 0.0)))


def with_length(linkage: Linkage, pair: Pair, length: float) -> Linkage:
    """With one length changed and every other kept, on the same branch.

    The drivers keep their position if the linkage still assembles there, and give way if not.
    """
    a, b = pair
    body, start = linkage.body_of(a, b), linkage.distance(a, b)
    if body is None or not linkage.apart(a, b):
        end = linkage.joints[a] + length * direction(linkage.joints[b] - linkage.joints[a])
        result = dragged(linkage, {b: end})
        if not math.isclose(result.distance(a, b), length, rel_tol=1e-6):
            raise _kept_from(linkage, pair, LENGTH.show(length))
        return result
    locks = _without(linkage.locks, Held.LENGTH, pair)
    before = shapes_of(linkage)
    after = _stretched(before[body], pair, length, is_link=body != GROUND)
    reached = 0.0
    for held in (True, False):

        def system(share: float, held: bool = held) -> Meshed:
            shape = {
                name: point + share * (after[name] - point) for name, point in before[body].items()
            }
            shapes = {**before, body: shape}
            if held:
                return rigid(linkage, shapes, locks, held=True)
            return geared(linkage, shapes, locks)

        joints, reached = follow(linkage, system)
        if reached == 1:
            return _on_branch(linkage, within_travel(linkage, joints), locks)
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
    """With a line at this angle.

    The linkage moves if it can. Else its wheels slip, and if that is no help it is reshaped.
    """
    a, b = (linkage.joints[name] for name in pair)
    if not linkage.apart(*pair):
        raise Fault(f"{'-'.join(pair)} has no angle: its ends coincide. Move one of them.", *pair)
    turn = math.remainder(angle - cmath.phase(b - a), math.tau)
    locks = _without(linkage.locks, Held.ANGLE, pair)
    for equations in (geared, rigid) if linkage.couplings else (rigid,):

        def system(share: float, equations: Callable[..., Meshed] = equations) -> Meshed:
            made = equations(linkage, shapes_of(linkage), locks)
            made.angle(pair, turned=share * turn)
            return made

        joints, reached = follow(linkage, system)
        if reached == 1:
            return _at_angle(linkage, joints, pair, angle)
    arm = cmath.rect(abs(b - a), angle)
    ends = (
        {pair[0]: b - arm}
        if pair[1] in linkage.ground and pair[0] not in linkage.ground
        else {pair[1]: a + arm}
    )
    return _at_angle(linkage, nearest_allowed(replace(linkage, locks=locks), ends), pair, angle)


def with_guide_angle(linkage: Linkage, slider: Slider, angle: float) -> Linkage:
    """With a fixed guide turned about the joint that slides on it."""
    here, start, end = (linkage.joints[name] for name in slider.joints)
    turn = cmath.rect(1, angle - cmath.phase(end - start))
    ends = {name: here + (linkage.joints[name] - here) * turn for name in slider.along}
    unlocked = replace(linkage, locks=_without(linkage.locks, Held.ANGLE, slider.along))
    return _at_angle(linkage, nearest_allowed(unlocked, ends), slider.along, angle)


def _at_angle(linkage: Linkage, joints: Mapping[str, complex], pair: Pair, angle: float) -> Linkage:
    """With these joints, unless that leaves a line at another angle than was asked for."""
    result = within_travel(linkage, joints)
    line = result.joints[pair[1]] - result.joints[pair[0]]
    if abs(math.remainder(cmath.phase(line) - angle, math.tau)) > 1e-6:
        raise _kept_from(linkage, pair, ANGLE.show(angle), by_travel=result.joints != joints)
    return result


def _kept_from(
    linkage: Linkage, joints: tuple[str, ...], value: str, *, by_travel: bool = True
) -> Fault:
    ranges = [range_text(linkage, each) for each in linkage.drivers if each.travel and by_travel]
    causes = ["the locks and sliders"] if linkage.locks or not ranges else []
    return Fault(
        f"{'-'.join(joints)} is kept from {value} by {' or '.join(causes + ranges[:3])}.", *joints
    )


def _without(locks: Collection[Lock], held: Held, pair: Pair) -> tuple[Lock, ...]:
    return tuple(lock for lock in locks if lock.held is not held or {*lock.joints} != {*pair})


def _reshaped(linkage: Linkage, joints: Mapping[str, complex]) -> Linkage:
    """With these joints. A tracer only marks its link, so it takes no centre of mass along."""
    marks = {name for name in linkage.tracers if len(linkage.bodies_at[name]) == 1}
    centres = {}
    for link, centre in linkage.typed_centres().items():
        others = {*linkage.links[link]} - marks
        if len(others) > 1 and all(joints[name] == linkage.joints[name] for name in others):
            centres[link] = centre
    ballast = replace(linkage, joints=joints).with_centres(centres).ballast
    return replace(within_travel(linkage, joints), ballast=ballast)


def _stretched(
    shape: Mapping[str, complex], pair: Pair, length: float, *, is_link: bool
) -> dict[str, complex]:
    """A body with one side changed. A plate keeps its other sides where a triangle can.

    A link's further joints are measured from its first two, so a side to one moves that one alone.
    """
    a, b = (shape[name] for name in pair)
    end = a + length * direction(b - a)
    base, further = [*shape][:2], [name for name in pair if name not in [*shape][:2]]
    if is_link and len(shape) > 3 and len(further) == 1:
        triangle = {name: shape[name] for name in (*base, *further)}
        moved = _stretched(triangle, pair, length, is_link=False)
        (p, q), (new_p, new_q) = ([each[name] for name in base] for each in (shape, moved))
        if p != q and math.isclose(abs(new_q - new_p), abs(q - p)):
            turn = (new_q - new_p) / (q - p)
            return {name: new_p + (point - p) * turn for name, point in shape.items()} | moved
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
