"""Edits to where a linkage's joints are.

Locks hold, sliders stay on their guides, and each driver's travel keeps its two ends.
"""

import cmath
import math
from collections.abc import Callable, Collection, Mapping

from geometry.base.messages import Message
from geometry.base.units import ANGLE, LENGTH
from geometry.mechanism.attributes import Pair
from geometry.mechanism.edit.equations import (
    Meshed,
    follow,
    freedom_of,
    geared,
    holding,
    joints_at,
    pull,
    rigid,
    shapes_of,
)
from geometry.mechanism.edit.pose import approach, range_text, within_travel
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.lock import Held, Lock
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault

_RELUCTANT = 1e-4
"""The freedom of a joint that should move only if nothing else can."""


def dragged(linkage: Linkage, targets: Mapping[str, complex]) -> Linkage:
    """With some joints as near their targets as the locks allow. Links change shape to suit."""
    return within_travel(linkage, nearest_allowed(linkage, targets))


def nearest_allowed(linkage: Linkage, targets: Mapping[str, complex]) -> dict[str, complex]:
    """The joints, with some as near their targets as the locks and sliders allow."""
    if not any(element.is_firm for element in linkage.elements):
        return {**linkage.joints, **targets}
    system = holding(linkage, linkage.locks)
    guides = {name for slot in linkage.slots for name in slot.along}
    special = dict.fromkeys(guides - {*linkage.ground}, _RELUCTANT**2)
    special |= dict.fromkeys(targets, _RELUCTANT)
    z = pull(system, freedom_of(linkage, special), targets, 6, hold=True)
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
        raise Fault(f"The locks and sliders keep {joint} from " + LENGTH.amount(value) + ".", joint)
    joints = joints_at(system, z)
    drivers = tuple(driver.reaching(linkage, joints) for driver in linkage.drivers)
    result = within_travel(linkage.with_all(Driver, drivers), joints)
    moved = [name for name, place in result.joints.items() if place != joints[name]]
    if moved == [joint]:  # it has only been sent back, and no other joint has given way
        raise kept_from(linkage, (joint,), LENGTH.amount(value))
    return result


def with_angle(linkage: Linkage, pair: Pair, angle: float) -> Linkage:
    """With a line at this angle.

    The linkage moves if it can. Else its wheels slip, and if that is no help it is reshaped.
    """
    a, b = (linkage.joints[name] for name in pair)
    if not linkage.apart(*pair):
        raise Fault(f"{'-'.join(pair)} has no angle: its ends coincide. Move one of them.", *pair)
    turn = math.remainder(angle - cmath.phase(b - a), math.tau)
    locks = locks_without(linkage.locks, Held.ANGLE, pair)
    for equations in (geared, rigid) if any(each.gains for each in linkage.elements) else (rigid,):

        def system(share: float, equations: Callable[..., Meshed] = equations) -> Meshed:
            made = equations(linkage, shapes_of(linkage), locks)
            made.targets[made.angle(pair)] += share * turn
            return made

        joints, reached = follow(linkage, system)
        if reached == 1:
            return _at_angle(linkage, joints, pair, angle)
    arm = cmath.rect(abs(b - a), angle)
    moves_first = pair[1] in linkage.ground and pair[0] not in linkage.ground
    ends = {pair[0]: b - arm} if moves_first else {pair[1]: a + arm}
    return _at_angle(linkage, nearest_allowed(linkage.with_all(Lock, locks), ends), pair, angle)


def with_guide_angle(linkage: Linkage, joint: str, guide: Pair, angle: float) -> Linkage:
    """With a fixed guide turned about the joint that slides on it."""
    here, start, end = (linkage.joints[name] for name in (joint, *guide))
    turn = cmath.rect(1, angle - cmath.phase(end - start))
    ends = {name: here + (linkage.joints[name] - here) * turn for name in guide}
    unlocked = linkage.with_all(Lock, locks_without(linkage.locks, Held.ANGLE, guide))
    return _at_angle(linkage, nearest_allowed(unlocked, ends), guide, angle)


def _at_angle(linkage: Linkage, joints: Mapping[str, complex], pair: Pair, angle: float) -> Linkage:
    """With these joints, unless that leaves a line at another angle than was asked for."""
    result = within_travel(linkage, joints)
    line = result.joints[pair[1]] - result.joints[pair[0]]
    if abs(math.remainder(cmath.phase(line) - angle, math.tau)) > 1e-6:
        raise kept_from(linkage, pair, ANGLE.show(angle), by_travel=result.joints != joints)
    return result


def kept_from(
    linkage: Linkage, joints: tuple[str, ...], value: str, *, by_travel: bool = True
) -> Fault:
    ranges = [range_text(linkage, each) for each in linkage.drivers if each.travel and by_travel]
    causes = ["the locks and sliders"] if linkage.locks or not ranges else []
    by = Message(" or ").join(causes + ranges[:3])
    return Fault(Message("{} is kept from {} by {}.", "-".join(joints), value, by), *joints)


def locks_without(locks: Collection[Lock], held: Held, pair: Pair) -> tuple[Lock, ...]:
    return tuple(lock for lock in locks if lock.held is not held or {*lock.joints} != {*pair})
