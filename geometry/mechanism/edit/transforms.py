"""Mirrors and scales a part of a linkage, with the drivers, springs and loads on it."""

import cmath
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from geometry.mechanism.edit.dimensions import nearest_allowed
from geometry.mechanism.edit.pose import within_travel
from geometry.mechanism.linkage import Linkage


def mirrored(linkage: Linkage, joints: Collection[str], *, sideways: bool) -> Linkage:
    """With some joints reflected about their middle. Motors, loads and pads among them follow."""
    middle, sign = _middle(linkage, joints), -1 if sideways else 1
    drivers = tuple(
        replace(
            d, speed=-d.speed, effort=-d.effort, travel=d.travel and (-d.travel[1], -d.travel[0])
        )
        if not d.linear and {*d.joints} <= {*joints}
        else d
        for d in linkage.drivers
    )
    loads = tuple(
        replace(load, force=sign * load.force.conjugate()) if load.joint in joints else load
        for load in linkage.loads
    )
    pads = tuple(
        replace(pad, angle=cmath.phase(sign * pad.way.conjugate())) if pad.joint in joints else pad
        for pad in linkage.pads
    )
    ballast = tuple(
        replace(entry, centre=entry.centre and entry.centre.conjugate(), torque=-entry.torque)
        if _is_among(linkage, entry.link, joints)
        else entry
        for entry in linkage.ballast
    )
    linkage = replace(linkage, drivers=drivers, loads=loads, pads=pads, ballast=ballast)
    return _mapped(linkage, joints, lambda point: middle + sign * (point - middle).conjugate())


def scaled(linkage: Linkage, joints: Collection[str], factor: float) -> Linkage:
    """With some joints spread about their middle.

    Strokes, free lengths and centres of mass among them follow. Masses and inertias stay.
    """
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
    ballast = tuple(
        replace(entry, centre=entry.centre * factor)
        if entry.centre and _is_among(linkage, entry.link, joints)
        else entry
        for entry in linkage.ballast
    )
    linkage = replace(linkage, drivers=drivers, springs=springs, ballast=ballast)
    return _mapped(linkage, joints, lambda point: middle + factor * (point - middle))


def _is_among(linkage: Linkage, link: str, joints: Collection[str]) -> bool:
    return {*linkage.links[link]} <= {*joints}


def _middle(linkage: Linkage, joints: Collection[str]) -> complex:
    points = np.array([linkage.joints[name] for name in joints])
    return complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2


def _mapped(
    linkage: Linkage, joints: Collection[str], move: Callable[[complex], complex]
) -> Linkage:
    """Locks and drivers wholly among the joints take the new values, and the others hold."""
    outer = tuple(lock for lock in linkage.locks if not {*lock.joints} <= {*joints})
    targets = {name: move(linkage.joints[name]) for name in joints}
    ties = [lock.joints for lock in outer] + [slider.joints for slider in linkage.sliders]
    if any(0 < len({*tied} & {*joints}) < len(tied) for tied in ties):
        placed = nearest_allowed(replace(linkage, locks=outer), targets)
    else:
        placed = {**linkage.joints, **targets}
    inner = [n for n, driver in enumerate(linkage.drivers) if {*driver.joints} <= {*joints}]
    return within_travel(linkage, placed, carried=inner)
