"""What an assembly consists of: tiers that each need a layer, and the pins through them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from geometry.assembly.fittings import fittings, layered
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.element import Slot
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions

Slots = Mapping[Slot, tuple[complex, complex]]
"""The two ends of the travel in each slot, with that in the drawn position."""


def tiers(linkage: Linkage) -> dict[str, tuple[str, ...]]:
    """Everything that needs a level, with the joints whose pins pass through it."""
    fitted = layered(linkage)
    found = {each.tier: each.joints for each in fitted if each.is_keyed}
    for link, joints in linkage.links.items():
        sliding = (s.joint for s in linkage.slots if linkage.body_of(*s.along) == link)
        found[link] = (*joints, *sliding)
    return found | {each.tier: each.joints for each in fitted}


def slots(linkage: Linkage, positions: Positions) -> Slots:
    found = {}
    for slot in linkage.slots:
        if linkage.apart(*slot.along):
            shares = slot.shares(positions)
            a, b = (linkage.joints[name] for name in slot.along)
            found[slot] = a + (b - a) * float(shares.min()), a + (b - a) * float(shares.max())
    return found


@dataclass(frozen=True)
class Pin:
    name: str
    """That of its first joint."""
    joints: tuple[str, ...]
    holders: tuple[str, ...]
    """The tiers that it joins."""
    fixed: bool
    railed: bool
    """Whether it slides in a slot of the base."""

    @property
    def in_base(self) -> bool:
        return self.fixed or self.railed


def pins_of(linkage: Linkage) -> list[Pin]:
    """A joint gets no pin if it only marks a guide or the end of a link."""
    held: dict[str, list[str]] = {name: [] for name in linkage.joints}
    for tier, joints in tiers(linkage).items():
        for name in joints:
            held[name].append(tier)
    railed = {s.joint for s in linkage.slots if linkage.body_of(*s.along) == GROUND}
    borne = (joint for each in fittings(linkage) if each.bears for joint in each.element.joints)
    used = {*linkage.ground, *railed, *linkage.tracers, *borne}
    pins = []
    for group in linkage.shared_pins:
        holders = tuple(dict.fromkeys(tier for name in group for tier in held[name]))
        if len(holders) > 1 or (holders and used.intersection(group)):
            fixed, rail = (not set(group).isdisjoint(each) for each in (linkage.ground, railed))
            pins.append(Pin(group[0], tuple(group), holders, fixed, rail))
    return pins


def approaches(pins: list[Pin], positions: Positions) -> dict[tuple[str, str], tuple[float, int]]:
    """For each two pins in one plate or in the base, how near they come and in which frame."""
    together: dict[str, list[str]] = {}
    for pin in pins:
        for holder in (*pin.holders, *[GROUND] * pin.in_base):
            together.setdefault(holder, []).append(pin.name)
    fixed = {pin.name: complex(positions[pin.name][0]) for pin in pins if pin.fixed}
    found = {}
    for a, b in {pair: None for names in together.values() for pair in combinations(names, 2)}:
        if a in fixed and b in fixed:  # the base has many such pairs, and they need no frames
            found[a, b] = abs(fixed[a] - fixed[b]), 0
        else:
            apart = np.abs(positions[a] - positions[b])
            found[a, b] = float(apart.min()), int(apart.argmin())
    return found


def nearest_pins(linkage: Linkage, positions: Positions) -> float:
    near = approaches(pins_of(linkage), positions).values()
    return min((distance for distance, _ in near), default=math.inf)
