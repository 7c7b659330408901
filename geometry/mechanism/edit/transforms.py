"""Mirrors and scales a part of a linkage, with the elements and masses that lie wholly in it."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np

from geometry.base.arrays import direction
from geometry.mechanism.body import Body, Frame, first_side
from geometry.mechanism.edit.dimensions import nearest_allowed
from geometry.mechanism.edit.pose import within_travel
from geometry.mechanism.elements.lock import Lock
from geometry.mechanism.linkage import Linkage


def mirrored(linkage: Linkage, joints: Collection[str], *, sideways: bool) -> Linkage:
    """With some joints reflected about their middle."""
    sign = -1 if sideways else 1
    return _mapped(linkage, joints, lambda z: sign * z.conjugate(), lambda own: own.mirrored(sign))


def scaled(linkage: Linkage, joints: Collection[str], factor: float) -> Linkage:
    """With some joints spread about their middle. Lengths follow; masses and inertias stay."""
    return _mapped(linkage, joints, lambda z: factor * z, lambda own: own.scaled(factor))


def _mapped(
    linkage: Linkage,
    joints: Collection[str],
    linear: Callable[[complex], complex],
    change: Callable[[Any], Any],
) -> Linkage:
    """What lies wholly among the joints takes a `change`. Locks that reach beyond them hold."""
    inside, points = set(joints), np.array([linkage.joints[name] for name in joints])
    middle = complex(*(part.min() + part.max() for part in (points.real, points.imag))) / 2
    targets = {name: middle + linear(linkage.joints[name] - middle) for name in joints}
    outer = [each for each in linkage.elements if not inside.issuperset(each.joints)]
    if any(each.is_firm and inside.intersection(each.joints) for each in outer):
        held = linkage.with_all(Lock, (each for each in outer if isinstance(each, Lock)))
        placed = nearest_allowed(held, targets)
    else:
        placed = {**linkage.joints, **targets}
    elements = tuple(change(e) if inside.issuperset(e.joints) else e for e in linkage.elements)
    inner = [n for n, driver in enumerate(linkage.drivers) if inside.issuperset(driver.joints)]
    result = within_travel(replace(linkage, elements=elements), placed, carried=inner)

    def image(body: Body) -> Body:
        """Mapped with the targets, and carried on to where its joints have come to rest."""
        frame = Frame(
            middle + linear(body.frame.origin - middle), direction(linear(body.frame.axis))
        )
        sides = (first_side(body.points, places) for places in (targets, result.joints))
        return Body(body.points, frame.carried(*sides), body.mass and change(body.mass))

    whole = [link for link, held in linkage.links.items() if inside.issuperset(held)]
    return replace(result, bodies={**result.bodies, **{k: image(linkage.bodies[k]) for k in whole}})
