"""Gives each tier a layer, so that nothing touches in the whole cycle, or says what does."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from geometry.arrays import direction
from geometry.linkage.assembly.bends import find_hub
from geometry.linkage.assembly.layering import Rule, layering
from geometry.linkage.assembly.members import Pin, Slots, approaches, pins_of, tiers
from geometry.linkage.assembly.plates import Hubs, openings
from geometry.linkage.assembly.stack import Stack
from geometry.linkage.assembly.sweeps import Sweeper, Sweeps, sampled, sweepers
from geometry.linkage.model import Linkage, Positions

_MOST_BENDS = 4


class Remedy(StrEnum):
    NONE = "none"
    SPLIT = "split-shaft"
    BEND = "bent-link"
    BOTH = "split-and-bend"


@dataclass(frozen=True)
class Clash:
    """A pin runs into a tier or into another pin, worst at this share of the cycle."""

    pin: str
    other: str
    phase: float


@dataclass(frozen=True)
class Layout:
    levels: Mapping[str, int]
    spacers: Mapping[str, float] = field(default_factory=dict)
    """The outer radius of the spacers on each pin that has room for them."""
    hubs: Hubs = field(default_factory=dict)
    hung: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For each split shaft, the tiers that hang from the cover and do not stand on the base."""
    blocked: tuple[Clash, ...] = ()
    """Pins that meet a tier in any order of the layers."""
    crowded: tuple[Clash, ...] = ()
    """Pins that meet each other in one plate."""
    fewest: bool = True

    @property
    def layers(self) -> int:
        return max(self.levels.values(), default=-1) + 1

    @classmethod
    def unchecked(cls, linkage: Linkage) -> "Layout":
        """A layer for each tier, for a sketch that must follow the mouse."""
        return cls({name: level for level, name in enumerate(tiers(linkage))}, fewest=False)


class Stacker:
    def __init__(
        self, linkage: Linkage, motion: Positions, stack: Stack, cut: Slots, *, repeats: bool = True
    ) -> None:
        self._linkage, self._stack, self._cut = linkage, stack, cut
        self._tracks = sampled(motion, repeats=repeats)
        self._steps = max(map(len, self._tracks.values()), default=2) - 1
        self._pins = {pin.name: pin for pin in pins_of(linkage)}
        self._numbers = {name: number for number, name in enumerate(tiers(linkage))}
        self._approaches = approaches(list(self._pins.values()), self._tracks)
        self._swept: dict[tuple[tuple[str, complex], ...], Sweeps] = {}

    def layout(self, remedy: Remedy = Remedy.NONE) -> Layout:
        """A remedy is used only if straight plates on whole shafts will not do."""
        found = self._layout({}, split=False)
        if found.blocked and remedy in (Remedy.SPLIT, Remedy.BOTH):
            found = _better(found, self._layout({}, split=True))
        if found.blocked and remedy in (Remedy.BEND, Remedy.BOTH):
            found = _better(found, self._bent(split=remedy is Remedy.BOTH))
        return found

    def cure(self) -> Remedy | None:
        """The first remedy that leaves no pin blocked."""
        return next((each for each in tuple(Remedy)[1:] if not self.layout(each).blocked), None)

    @cached_property
    def _radii(self) -> dict[str, float]:
        """Of the room that each pin takes, with its spacers."""
        stack = self._stack
        radii = dict.fromkeys(self._pins, min(stack.margin, stack.hole / 2 + 0.3 * stack.pin))
        for pair, (distance, _) in self._approaches.items():
            for name in pair:
                radii[name] = min(radii[name], 0.48 * distance)
        return {k: r if r > 0.55 * stack.hole else stack.pin / 2 for k, r in radii.items()}

    def _sweeps(self, hubs: Hubs) -> Sweeps:
        if (key := tuple(hubs.items())) not in self._swept:
            bodies = sweepers(self._linkage, self._tracks, self._stack, self._cut, hubs)
            self._swept[key] = Sweeps(list(bodies), self._stack.air)
        return self._swept[key]

    def _crossings(self, sweeps: Sweeps) -> dict[tuple[str, str], Sweeper]:
        """Each pin and tier that would meet if the pin passed through the tier's layer."""
        return {
            (pin.name, body.tier): body
            for body in sweeps.bodies
            for pin in map(self._pins.get, map(str, sweeps.near(body)))
            if pin
            and (len(pin.holders) > 1 or pin.in_base)
            and body.tier not in pin.holders
            and sweeps.touches(body, pin.name, self._radii[pin.name])
        }

    def _splits(self, pin: Pin) -> bool:
        """A wheel is keyed to its link by their shaft, which therefore stays whole."""
        wheels = {p for c in self._linkage.couplings for p in (c.first[0], c.second[0])}
        return pin.fixed and not pin.railed and wheels.isdisjoint(pin.joints)

    def _layout(
        self, hubs: Hubs, *, split: bool, yielding: frozenset[tuple[str, str]] = frozenset()
    ) -> Layout:
        """Where rules must be given up, those of the `yielding` crossings go first."""
        sweeps, numbers = self._sweeps(hubs), self._numbers
        crossings = self._crossings(sweeps)
        pairs = sweeps.meetings()
        pairs |= {(a, b) for pin in self._pins.values() for a in pin.holders for b in pin.holders}
        crossers: dict[str, list[str]] = {}
        for name, tier in crossings:
            crossers.setdefault(name, []).append(tier)
        rules: list[Rule] = []
        for name, tier in sorted(crossings, key=lambda crossing: crossing in yielding):
            pin = self._pins[name]
            pairs |= {(tier, holder) for holder in pin.holders}
            if split and self._splits(pin):
                # Each holder must lie above all that crosses the axis, or below it all.
                group = sum(1 << numbers[each] for each in crossers[name])
                rules += [Rule(numbers[holder], group, False) for holder in pin.holders]
            else:
                group = sum(1 << numbers[holder] for holder in pin.holders)
                rules.append(Rule(numbers[tier], group, pin.in_base))
        conflicts = [0] * len(numbers)
        for a, b in ((numbers[a], numbers[b]) for a, b in pairs if a != b):
            conflicts[a] |= 1 << b
            conflicts[b] |= 1 << a
        solved = layering(tuple(conflicts), tuple(dict.fromkeys(rules)))
        levels = dict(zip(numbers, solved.levels, strict=True))
        hung = {}
        for name, crossing in crossers.items():
            pin, top = self._pins[name], max(levels[tier] for tier in crossing)
            above = tuple(holder for holder in pin.holders if levels[holder] > top)
            if above and split and self._splits(pin):
                hung[name] = above
        blocked = (
            Clash(name, tier, int(body.gaps(self._tracks[name]).round(9).argmin()) / self._steps)
            for (name, tier), body in crossings.items()
            if self._passes(self._pins[name], hung.get(name, ()), levels, levels[tier])
        )
        crowded = (
            Clash(a, b, frame / self._steps)
            for (a, b), (distance, frame) in self._approaches.items()
            if distance < 1.02 * self._stack.hole
        )
        spacers = {name: r for name, r in self._radii.items() if r > self._stack.hole / 2}
        return Layout(levels, spacers, hubs, hung, tuple(blocked), tuple(crowded), solved.fewest)

    @staticmethod
    def _passes(pin: Pin, hung: tuple[str, ...], levels: Mapping[str, int], level: int) -> bool:
        ends = [levels[name] for name in pin.holders if name not in hung]
        ends += [-1] * pin.in_base
        return min(ends) < level < max(ends)

    def _bent(self, *, split: bool) -> Layout:
        """Gives up the rules that a bend can meet, and bends the links whose rules those were."""
        plain = self._crossings(self._sweeps({}))
        avoidable = frozenset(
            (name, tier)
            for (name, tier), body in plain.items()
            if self._hub(body, [name]) is not None
        )
        bodies = {body.tier: body for body in self._sweeps({}).bodies}
        avoided: dict[str, list[str]] = {}
        found = best = self._layout({}, split=split, yielding=avoidable)
        for _ in range(_MOST_BENDS):
            hubs = dict(found.hubs)
            for clash in found.blocked:
                wanted = [*avoided.get(clash.other, ()), clash.pin]
                if (hub := self._hub(bodies[clash.other], wanted)) is not None:
                    hubs[clash.other], avoided[clash.other] = hub, wanted
            if hubs == found.hubs:
                break
            found = self._layout(hubs, split=split, yielding=avoidable)
            best = _better(best, found)
        return best

    def _hub(self, body: Sweeper, pins: list[str]) -> complex | None:
        """In the drawn position. A link with a slot stays straight."""
        linkage = self._linkage
        if body.tier not in linkage.links:
            return None
        holes = openings(linkage, body.tier, self._cut)
        if any(len(opening) > 1 for opening in holes):
            return None
        obstacles = [(self._tracks[name], self._radii[name] + self._stack.air) for name in pins]
        hub = find_hub(body, np.array(holes).ravel(), obstacles)
        first, far = (linkage.joints[name] for name in linkage.axis(body.tier))
        return None if hub is None else first + hub * direction(far - first)


def _better(first: Layout, second: Layout) -> Layout:
    return second if len(second.blocked) < len(first.blocked) else first
