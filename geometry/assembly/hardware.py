"""What holds the plates: pins, spacers, the base, and a cover on pillars if a shaft is split."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from geometry.assembly.layout import Layout
from geometry.assembly.members import Pin, Slots, pins_of
from geometry.assembly.plates import Openings, base_outline, holes
from geometry.assembly.stack import Stack
from geometry.base.arrays import Points, Track, direction
from geometry.mechanism.body import GROUND
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.marks import plan_view
from geometry.scene.parts import Part, Role
from geometry.shapes.poses import planar_poses
from geometry.shapes.profiles import Region, circle
from geometry.shapes.solids import Extrusion

SPACER_COLOUR = "#d9cfae"


def pin(
    name: str, track: Track, diameter: float, bottom: float, top: float, colour: str = colours.STEEL
) -> Part:
    solid = Extrusion(Region(circle(0, diameter / 2)), bottom, top)
    return Part(name, solid, colour, planar_poses(1, track), role=Role.PIN)


@dataclass(frozen=True, eq=False)
class Hardware:
    """A tool's own parts may fill the levels from `floor` to -1, and turn on further `pivots`."""

    linkage: Linkage
    positions: Positions
    stack: Stack
    layout: Layout
    floor: int = 0
    pivots: Sequence[complex] = ()

    @cached_property
    def _pins(self) -> list[Pin]:
        return pins_of(self.linkage)

    @cached_property
    def _struck(self) -> set[str]:
        layout = self.layout
        return {c.pin for c in (*layout.blocked, *layout.crowded)} | {
            c.other for c in layout.crowded
        }

    def pins(self) -> Iterator[Part]:
        levels, cover = self.layout.levels, self.layout.layers
        for each in self._pins:
            hung = self.layout.hung.get(each.name, ())
            standing = sorted(levels[name] for name in each.holders if name not in hung)
            if standing or self.floor:
                based = [self.floor - 1, *range(self.floor, 0)] * each.in_base
                yield from self._shaft(each, each.name, [*based, *standing])
            if hung:
                name = f"{each.name}, upper"
                yield from self._shaft(each, name, [*sorted(levels[h] for h in hung), cover])

    def _shaft(self, each: Pin, name: str, levels: list[int]) -> Iterator[Part]:
        stack, linkage = self.stack, self.linkage
        track = linkage.joints[each.name] if each.fixed else self.positions[each.name]
        is_marked = linkage.tracer in each.joints or name in self._struck
        colour = colours.RED if is_marked else colours.STEEL
        ends = stack.span(levels[0])[0], stack.span(levels[-1])[1] + stack.gap / 2
        yield pin(f"pin {name}", track, stack.pin, *ends, colour)
        if radius := self.layout.spacers.get(each.name):
            yield from self._spacers(name, track, radius, [n for n in levels if n >= -1])

    def _spacers(self, name: str, track: Track, radius: float, levels: list[int]) -> Iterator[Part]:
        ring = Region(circle(0, radius), (circle(0, self.stack.hole / 2),))
        poses = planar_poses(1, track)
        for number, (low, high) in enumerate(pairwise(levels), 1):
            tube = Extrusion(ring, self.stack.span(low)[1], self.stack.span(high)[0])
            own, shared = f"spacer {number} on {name}", f"spacer on {name}"
            yield Part(own, tube, SPACER_COLOUR, poses, role=Role.SPACER, listed_as=shared)

    def frame(self, cut: Slots, moving: Sequence[Part]) -> Iterator[Part]:
        """The base and any cover, whose pillars stand clear of the `moving` parts."""
        linkage, stack, hung = self.linkage, self.stack, self.layout.hung
        fixed = {each: linkage.joints[each.name] for each in self._pins if each.fixed}
        rails = [list(ends) for s, ends in cut.items() if linkage.body_of(*s.along) == GROUND]
        centres = [*fixed.values(), *self.pivots, *(end for rail in rails for end in rail)]
        if not centres:
            return
        pillars = _pillars(centres, _reach(moving), 1.5 * stack.margin) if hung else []
        outer = base_outline([*centres, *pillars], stack)

        def plate(points: list[complex], slots: Openings, level: int) -> Extrusion:
            openings = [*([point] for point in (*points, *pillars)), *slots]
            return Extrusion(Region(outer, holes(openings, stack.hole)), *stack.span(level))

        standing = [
            point
            for each, point in fixed.items()
            if self.floor or len(hung.get(each.name, ())) < len(each.holders)
        ]
        low, high = self.floor - 1, self.layout.layers
        yield Part("base", plate([*standing, *self.pivots], rails, low), colours.SLATE)
        if hung:
            cover = plate([linkage.joints[name] for name in hung], [], high)
            yield Part("cover", cover, colours.STEEL, opacity=0.22)
        for number, point in enumerate(pillars, 1):
            ends = stack.span(low)[0], stack.span(high)[1] + stack.gap / 2
            yield pin(f"pillar {number}", point, stack.pin, *ends)
            yield from self._spacers(f"pillar {number}", point, stack.margin, [low, high])


def _reach(parts: Sequence[Part]) -> Points:
    return np.concatenate([plan_view(part).reach() for part in parts])


def _pillars(centres: list[complex], reach: Points, spare: float) -> list[complex]:
    """Two beyond each end of all that moves, along whichever way gives the smaller frame."""
    points = np.concatenate([reach, centres])
    spare += 0.04 * float(np.abs(points - points[0]).max())  # the reach is taken on chords
    longest = direction(max((centre - centres[0] for centre in centres), key=abs))

    def corners(along: complex) -> list[complex]:
        xs, ys = (points / along).real, (np.array(centres) / along).imag
        return [
            complex(x, y) * along
            for x in (xs.min() - spare, xs.max() + spare)
            for y in (ys.min() - spare, ys.max() + spare)
        ]

    options = [corners(along) for along in (longest, 1j * longest, 1, 1j)]
    return min(options, key=lambda four: abs(four[1] - four[0]) * abs(four[2] - four[0]))
