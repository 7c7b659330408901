"""Gives each tier a layer, so that nothing touches in the whole cycle, or says what does."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache, cached_property, partial

import numpy as np

from geometry.assembly.bends import find_hub
from geometry.assembly.fittings import layered
from geometry.assembly.interference import Sweeps, sampled, sweepers
from geometry.assembly.layers import layering
from geometry.assembly.members import Pin, Slots, approaches, pins_of, tiers
from geometry.assembly.plates import Hubs, openings
from geometry.assembly.precedence import Rule
from geometry.assembly.stack import Stack
from geometry.assembly.sweeper import Sweeper
from geometry.base.arrays import direction
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions

_MOST_BENDS = 4
"""How many rounds of bending links and stacking them anew there may be."""
_MOST_HUBS = 60
"""How many crossings of a pin and a link may be tried for a bend in one round."""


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
    """Whether it is proved that no fewer layers will do."""
    conclusive: bool = True
    """False if pins are blocked, but the search ended before it could rule out a clear order."""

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
        self._keyed = {j for each in layered(linkage) if each.is_keyed for j in each.joints}
        self._numbers = {name: number for number, name in enumerate(tiers(linkage))}
        self._approaches = approaches(list(self._pins.values()), self._tracks)
        self._swept: dict[tuple[tuple[str, complex], ...], Sweeps] = {}
        self._hubs: dict[tuple[str, ...], complex | None] = {}
        self._straight = cache(partial(self._layout, {}))

    def layout(self, remedy: Remedy = Remedy.NONE) -> Layout:
        """A remedy is used only if straight plates on whole shafts will not do."""
        found = self._straight(split=False)
        if found.blocked and remedy in (Remedy.SPLIT, Remedy.BOTH):
            found = _better(found, self._straight(split=True))
        if found.blocked and remedy in (Remedy.BEND, Remedy.BOTH):
            found = _better(found, self._bent(split=remedy is Remedy.BOTH))
        return found

    def cure(self) -> Remedy | None:
        """The first remedy that leaves no pin blocked."""
        if not self.layout(Remedy.SPLIT).blocked:
            return Remedy.SPLIT
        for remedy, split in ((Remedy.BEND, False), (Remedy.BOTH, True)):
            few = len(self._straight(split=split).blocked) <= _MOST_HUBS
            if few and not self.layout(remedy).blocked:
                return remedy
        return None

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
        return pin.fixed and not pin.railed and self._keyed.isdisjoint(pin.joints)

    def _layout(
        self, hubs: Hubs, *, split: bool, yielding: frozenset[tuple[str, str]] = frozenset()
    ) -> Layout:
        """Where rules must be given up, those of the `yielding` crossings go first."""
        sweeps, numbers = self._sweeps(hubs), self._numbers
        crossings = self._crossings(sweeps)
        holders = {name: self._mask(pin.holders) for name, pin in self._pins.items()}
        conflicts = [0] * len(numbers)
        for a, b in sweeps.meetings:
            conflicts[numbers[a]] |= 1 << numbers[b]
            conflicts[numbers[b]] |= 1 << numbers[a]
        crossers: dict[str, list[str]] = {}
        for name, tier in crossings:
            crossers.setdefault(name, []).append(tier)
        barred = {name: self._mask(crossers.get(name, ())) for name in self._pins}
        for name, pin in self._pins.items():
            for holder in pin.holders:
                conflicts[numbers[holder]] |= holders[name] | barred[name]
        rules: list[Rule] = []
        for name, tier in sorted(crossings, key=lambda crossing: crossing in yielding):
            pin = self._pins[name]
            conflicts[numbers[tier]] |= holders[name]
            if split and self._splits(pin):
                # Each holder must lie above all that crosses the axis, or below it all.
                rules += [Rule(numbers[holder], barred[name], False) for holder in pin.holders]
            else:
                rules.append(Rule(numbers[tier], holders[name], pin.in_base))
        others = tuple(mask & ~(1 << number) for number, mask in enumerate(conflicts))
        solved = layering(others, tuple(dict.fromkeys(rules)))
        levels = dict(zip(numbers, solved.levels, strict=True))
        hung = {}
        for name, crossing in crossers.items():
            pin, top = self._pins[name], max(levels[tier] for tier in crossing)
            above = tuple(holder for holder in pin.holders if levels[holder] > top)
            if above and split and self._splits(pin):
                hung[name] = above
        passed = {n: self._passed(self._pins[n], hung.get(n, ()), levels) for n in crossers}
        blocked = tuple(
            Clash(name, tier, int(body.gaps(self._tracks[name]).round(9).argmin()) / self._steps)
            for (name, tier), body in crossings.items()
            if levels[tier] in passed[name]
        )
        crowded = tuple(
            Clash(a, b, frame / self._steps)
            for (a, b), (distance, frame) in self._approaches.items()
            if distance < 1.02 * self._stack.hole
        )
        spacers = {name: r for name, r in self._radii.items() if r > self._stack.hole / 2}
        conclusive = solved.conclusive or not blocked
        return Layout(levels, spacers, hubs, hung, blocked, crowded, solved.fewest, conclusive)

    def _mask(self, names: Iterable[str]) -> int:
        return sum(1 << self._numbers[name] for name in names)

    @staticmethod
    def _passed(pin: Pin, hung: tuple[str, ...], levels: Mapping[str, int]) -> range:
        """The levels between the ends of a pin."""
        ends = [levels[name] for name in pin.holders if name not in hung]
        ends += [-1] * pin.in_base
        return range(min(ends, default=0) + 1, max(ends, default=0))

    def _bent(self, *, split: bool) -> Layout:
        """Gives up the rules that a bend can meet, and bends the links whose rules those were.

        With too many crossings to try them all, there is one round, for the pins that are blocked.
        """
        plain = self._crossings(self._sweeps({}))
        if len(plain) <= _MOST_HUBS:
            avoidable = frozenset(
                (name, tier)
                for (name, tier), body in plain.items()
                if self._hub(body, [name]) is not None
            )
            found, rounds = self._layout({}, split=split, yielding=avoidable), _MOST_BENDS
        else:
            found, rounds = self._straight(split=split), 1
            avoidable = frozenset()
        bodies = {body.tier: body for body in self._sweeps({}).bodies}
        avoided: dict[str, list[str]] = {}
        best = found
        for _ in range(rounds):
            hubs = dict(found.hubs)
            for clash in found.blocked[:_MOST_HUBS]:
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
        if (key := (body.tier, *pins)) not in self._hubs:
            self._hubs[key] = self._found_hub(body, pins)
        return self._hubs[key]

    def _found_hub(self, body: Sweeper, pins: list[str]) -> complex | None:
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
