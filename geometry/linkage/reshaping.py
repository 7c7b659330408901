"""Edits to where a linkage's joints are. Locks hold, and sliders stay on their guides."""

import cmath
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np

from geometry.arrays import Floats, Points, direction
from geometry.linkage.constraints import Constraints
from geometry.linkage.model import GROUND, Driver, Fault, Held, Linkage, Lock, Pair
from geometry.linkage.plan import Plan
from geometry.linkage.schedule import Schedule
from geometry.linkage.steps import close_dyad
from geometry.units import ANGLE, LENGTH

_STEPS = 24
"""A change is made in small steps, so that the linkage stays on its branch."""
_RELUCTANT = 1e-4
"""The freedom of a joint that should move only if nothing else can."""

Shapes = Mapping[str, Mapping[str, complex]]


def dragged(linkage: Linkage, targets: Mapping[str, complex]) -> Linkage:
    """With some joints as near their targets as the locks allow. Links change shape to suit."""
    if not linkage.locks and not linkage.sliders:
        return replace(linkage, joints={**linkage.joints, **targets})
    system = _holding(linkage, linkage.locks)
    guides = {name for slider in linkage.sliders for name in slider.along}
    freedom = _freedom(
        linkage,
        dict.fromkeys(guides - {*linkage.ground}, _RELUCTANT**2)
        | dict.fromkeys(targets, _RELUCTANT),
    )
    z = _pulled(system, freedom, targets, 6, hold=True)
    if z is None:
        raise Fault("The locks and sliders leave no room for this move.", *targets)
    return replace(linkage, joints=_joints(system, z))


def moved_by_hand(linkage: Linkage, joint: str, target: complex) -> Linkage:
    """In the pose that brings a joint nearest to a target, with every link rigid."""
    system = _rigid(linkage, _shapes(linkage), ())
    z = _pulled(
        system,
        _freedom(linkage, {} if joint in linkage.ground else {joint: 0.05}),
        {} if joint in linkage.ground else {joint: target},
        8,
        hold=False,
    )
    return linkage if z is None else linkage.reposed(_joints(system, z))


def with_coordinate(linkage: Linkage, joint: str, held: Held, value: float) -> Linkage:
    point = linkage.joints[joint]
    target = complex(value, point.imag) if held is Held.X else complex(point.real, value)
    own = Lock(held, (joint,))
    system = _holding(linkage, [lock for lock in linkage.locks if lock != own])
    system.targets[system.coordinate(joint, 1 if held is Held.X else 1j)] = value
    z = _pulled(system, _freedom(linkage, {joint: _RELUCTANT}), {joint: target}, 1, hold=False)
    if z is None:
        raise Fault(f"The locks and sliders keep {joint} from {LENGTH.show(value)}.", joint)
    return replace(linkage, joints=_joints(system, z))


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
    before = _shapes(linkage)
    after = _stretched(before[body], pair, length)
    reached = 0.0
    for held in (True, False):

        def system(share: float, held: bool = held) -> Constraints:
            shape = {
                name: point + share * (after[name] - point) for name, point in before[body].items()
            }
            return _rigid(linkage, {**before, body: shape}, locks, held=held)

        joints, reached = _assembled(linkage, system)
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
    system = _rigid(linkage, shapes, (), held=True)
    z = _settled(system, system.start, _freedom(linkage, dict.fromkeys(linkage.ground, 1.0)))
    if z is None:
        raise Fault("With these lengths the linkage cannot assemble.")
    return replace(linkage, joints=_joints(system, z))


def with_angle(linkage: Linkage, pair: Pair, angle: float) -> Linkage:
    """With a line at this angle: by moving the linkage if it can, and else by reshaping it."""
    a, b = (linkage.joints[name] for name in pair)
    turn = math.remainder(angle - cmath.phase(b - a), math.tau)
    locks = tuple(
        k for k in linkage.locks if k.held is not Held.ANGLE or set(k.joints) != set(pair)
    )

    def system(share: float) -> Constraints:
        made = _rigid(linkage, _shapes(linkage), locks)
        made.angle(pair, turned=share * turn)
        return made

    joints, reached = _assembled(linkage, system)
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


def driven(linkage: Linkage, driver: Driver, amount: float) -> Linkage:
    """In the position that a driver reaches after turning or extending by `amount`."""

    def system(share: float) -> Constraints:
        made = _rigid(linkage, _shapes(linkage), linkage.locks)
        if driver.linear:
            made.distance(
                driver.pivot, driver.joint, length=linkage.setting(driver) + share * amount
            )
        else:
            made.angle((driver.pivot, driver.joint), linkage.stator(driver), turned=share * amount)
        return made

    joints, reached = _assembled(linkage, system)
    if reached < 1:
        raise Fault("The linkage cannot reach that range from where it is drawn.", *driver.joints)
    return linkage.reposed(joints)


def mirrored(linkage: Linkage, joints: Collection[str], *, sideways: bool) -> Linkage:
    """With some joints reflected about their middle. Motors and loads among them follow."""
    middle, sign = _middle(linkage, joints), -1 if sideways else 1
    drivers = tuple(
        replace(d, speed=-d.speed, travel=d.travel and (-d.travel[1], -d.travel[0]))
        if not d.linear and {*d.joints} <= {*joints}
        else d
        for d in linkage.drivers
    )
    loads = tuple(
        replace(load, force=sign * load.force.conjugate()) if load.joint in joints else load
        for load in linkage.loads
    )
    ballast = tuple(
        replace(entry, centre=entry.centre and entry.centre.conjugate(), torque=-entry.torque)
        if {*linkage.links[entry.link]} <= {*joints}
        else entry
        for entry in linkage.ballast
    )
    linkage = replace(linkage, drivers=drivers, loads=loads, ballast=ballast)
    return _mapped(linkage, joints, lambda point: middle + sign * (point - middle).conjugate())


def scaled(linkage: Linkage, joints: Collection[str], factor: float) -> Linkage:
    """With some joints spread about their middle. Strokes and free lengths among them follow."""
    middle = _middle(linkage, joints)
    drivers = tuple(
        replace(d, travel=(d.travel[0] * factor, d.travel[1] * factor))
        if d.linear and d.travel and {*d.joints} <= {*joints}
        else d
        for d in linkage.drivers
    )
    springs = tuple(
        replace(s, free_length=s.free_length * factor) if {*s.joints} <= {*joints} else s
        for s in linkage.springs
    )
    linkage = replace(linkage, drivers=drivers, springs=springs)
    return _mapped(linkage, joints, lambda point: middle + factor * (point - middle))


def _middle(linkage: Linkage, joints: Collection[str]) -> complex:
    points = np.array([linkage.joints[name] for name in joints])
    return complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2


def _mapped(
    linkage: Linkage, joints: Collection[str], move: Callable[[complex], complex]
) -> Linkage:
    """Locks wholly among the joints take the new values, and the others hold."""
    outer = tuple(lock for lock in linkage.locks if not {*lock.joints} <= {*joints})
    targets = {name: move(linkage.joints[name]) for name in joints}
    direct = replace(linkage, joints={**linkage.joints, **targets})
    ties = [lock.joints for lock in outer] + [slider.joints for slider in linkage.sliders]
    crossing = any(0 < len({*tied} & {*joints}) < len(tied) for tied in ties)
    return (
        replace(dragged(replace(linkage, locks=outer), targets), locks=linkage.locks)
        if crossing
        else direct
    )


def _shapes(linkage: Linkage) -> Shapes:
    return {
        body: {name: linkage.joints[name] for name in held} for body, held in linkage.bodies.items()
    }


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


def _holding(linkage: Linkage, locks: Collection[Lock]) -> Constraints:
    system = Constraints(linkage.joints)
    for slider in linkage.sliders:
        if linkage.apart(*slider.along):
            system.on_line(slider.joint, slider.along)
    for lock in locks:
        first, last = lock.joints[0], lock.joints[-1]
        if lock.held in (Held.X, Held.Y):
            system.coordinate(first, 1 if lock.held is Held.X else 1j)
        elif lock.held is Held.LENGTH:
            system.distance(first, last)
        elif linkage.apart(first, last):
            system.angle((first, last))
    return system


def _rigid(
    linkage: Linkage, shapes: Shapes, locks: Collection[Lock], *, held: bool = False
) -> Constraints:
    system = _holding(linkage, locks)
    for link in linkage.links:
        if linkage.apart(*linkage.axis(link)):
            system.rigid(link, linkage.axis(link), shapes[link])
    for name, point in shapes[GROUND].items():
        for part in (1, 1j):
            system.targets[system.coordinate(name, part)] = (point / part).real
    arms = [(d.pivot, d.joint) for d in linkage.drivers if not d.linear]
    arms += [wheel for coupling in linkage.couplings for wheel in (coupling.first, coupling.second)]
    for arm in dict.fromkeys(arms) if held else ():
        if linkage.apart(*arm):
            system.angle(arm)
    for driver in linkage.drivers if held else ():
        if driver.linear:
            system.distance(driver.pivot, driver.joint)
    return system


def _freedom(linkage: Linkage, special: Mapping[str, float]) -> Floats:
    """How readily each coordinate gives way. The ground does not, unless it is `special`."""
    each = [special.get(name, float(name not in linkage.ground)) for name in linkage.joints]
    return np.repeat([*each, 0.0, 0.0], 2)


def _settled(system: Constraints, z: Points, freedom: Floats) -> Points | None:
    """The nearest position that meets the equations, by Gauss-Newton steps."""
    size = max(float(np.abs(z[:-2] - z[0]).max()), 1e-6)
    for _ in range(25):
        residuals, matrix = system.residuals(z[None])[0], system.jacobian(z)
        norms = np.linalg.norm(matrix, axis=1) + 1e-300
        if np.abs(residuals / norms).max(initial=0) < 1e-13 * size + 1e-15 * np.abs(z[:-2]).max():
            return z
        step = (
            freedom
            * np.linalg.lstsq(matrix * freedom / norms[:, None], residuals / norms, 1e-11)[0]
        )
        z = z - step.view(complex) * min(1.0, size / (np.abs(step).max() + 1e-300))
    return None


def _pulled(
    system: Constraints, freedom: Floats, targets: Mapping[str, complex], steps: int, *, hold: bool
) -> Points | None:
    """Move some joints towards their targets, and let the equations pull everything into line."""
    z, columns = system.start, [system.index[name] for name in targets]
    for left in [*range(steps, 0, -1), *[1] * 4 * hold]:
        moved = z.copy()
        moved[columns] += (np.array(list(targets.values()), complex) - z[columns]) / left
        settled = _settled(system, moved, freedom)
        if settled is None:
            return None
        z = settled
    return z


def _assembled(
    linkage: Linkage, system: Callable[[float], Constraints]
) -> tuple[dict[str, complex], float]:
    """Follow equations as their share goes from 0 to 1. Gives the joints, and the share reached."""
    first = system(0.0)
    z, freedom = first.start, _freedom(linkage, dict.fromkeys(linkage.ground, 1.0))
    share, step = 0.0, 1 / _STEPS
    while share < 1 and step > 1e-4:
        trial = min(share + step, 1.0)
        settled = _settled(system(trial), z, freedom)
        if settled is None or np.abs(settled - z).max() > 0.25 * np.abs(z[:-2] - z[0]).max():
            step /= 2
        else:
            z, share, step = settled, trial, min(2 * step, 1 / _STEPS)
    return _joints(first, z), share


def _joints(system: Constraints, z: Points) -> dict[str, complex]:
    """A joint that has moved by rounding alone keeps its exact place."""
    still = np.abs(z - system.start) < 1e-13 * np.abs(z[:-2]).max()
    return dict(zip(system.index, np.where(still, system.start, z).tolist(), strict=False))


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
