"""Assembles a linkage anew with other lengths, on the branch that it was on."""

import math
from collections.abc import Callable, Collection, Mapping

import numpy as np

from geometry.base.arrays import direction
from geometry.base.units import LENGTH
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
from geometry.mechanism.edit.dimensions import dragged, kept_from, locks_without
from geometry.mechanism.edit.equations import (
    Meshed,
    Shapes,
    follow,
    freedom_of,
    geared,
    joints_at,
    nearest_position,
    shapes_of,
    stalled,
)
from geometry.mechanism.edit.pose import within_travel
from geometry.mechanism.elements.lock import Held, Lock
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.solver.dyads.closed_forms import close_dyad
from geometry.solver.dyads.decomposition import Decomposition
from geometry.solver.schedule import Schedule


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
            raise kept_from(linkage, pair, LENGTH.amount(length))
        return result
    locks = locks_without(linkage.locks, Held.LENGTH, pair)
    before = shapes_of(linkage)
    after = _stretched(before[body], pair, length, is_link=body != GROUND)
    reached = 0.0
    for equations in (stalled, geared):

        def system(share: float, equations: Callable[..., Meshed] = equations) -> Meshed:
            shape = {
                name: point + share * (after[name] - point) for name, point in before[body].items()
            }
            return equations(linkage, {**before, body: shape}, locks)

        joints, reached = follow(linkage, system)
        if reached == 1:
            return _on_branch(linkage, within_travel(linkage, joints), locks)
    raise Fault(
        f"With {a}-{b} at "
        + LENGTH.amount(length)
        + f" the linkage cannot assemble{' within its locks' if locks else ''}. It does at "
        + LENGTH.amount(start + reached * (length - start), 4)
        + ".",
        *pair,
    )


def reassembled(linkage: Linkage, shapes: Shapes) -> Linkage:
    """With its bodies' shapes changed a little, and its drivers where they were."""
    system = stalled(linkage, shapes, ())
    freedom = freedom_of(linkage, dict.fromkeys(linkage.ground, 1.0))
    if (z := nearest_position(system, system.start, freedom)) is None:
        raise Fault("With these lengths the linkage cannot assemble.")
    return linkage.with_joints(joints_at(system, z))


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
        old, new = (Decomposition(linkage, Schedule(linkage)) for linkage in (before, after))
    except Fault:
        return after
    if not (old.is_complete and new.is_complete) or len(old.dyads) != len(new.dyads):
        return after
    branches = old.drawn_branches(0.0)
    if branches == new.drawn_branches(0.0):
        return after
    positions, margins = new.place(np.zeros(1), branches)
    sound = np.min(margins) > 0 and after.stretch(positions) < 1e-12
    return after.posed(positions) if sound else after
