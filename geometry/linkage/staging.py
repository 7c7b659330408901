"""Puts a moving linkage into a scene, so that every tool's linkage looks the same."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry import colours
from geometry.arrays import direction
from geometry.linkage import fittings, plates
from geometry.linkage.model import GROUND, Linkage, Positions
from geometry.linkage.plates import Slots, Stack
from geometry.linkage.symbols import Arrow, Guide, Ram, Zigzag
from geometry.marks import Bar, Joint, Mark, plan_view
from geometry.parts import Part
from geometry.profiles import convex_hull
from geometry.scene import Handle, Scene, Trace
from geometry.units import LENGTH

_TRACES = (colours.RED, colours.VIOLET, colours.GOLD, colours.CYAN)


@dataclass(frozen=True, eq=False)
class Staging:
    """A linkage, its motion and its stack of plates. The scene takes every `stride`-th position."""

    linkage: Linkage
    motion: Positions
    stack: Stack
    stride: int = 1

    @cached_property
    def positions(self) -> Positions:
        return {name: track[:: self.stride] for name, track in self.motion.items()}

    @cached_property
    def slots(self) -> Slots:
        return plates.slots(self.linkage, self.motion)

    @property
    def warnings(self) -> list[str]:
        return [
            f"Joints {a} and {b} are only {LENGTH.show(self.linkage.distance(a, b), digits=3)} "
            "apart, so their holes are drawn as one slot and their pins overlap."
            for a, b in plates.crowded_holes(self.linkage, self.stack)[:3]
        ]

    def scene(
        self,
        duration: float,
        *,
        marks: Iterable[Mark] = (),
        handles: Iterable[Handle] = (),
        traced: Mapping[str, str] | None = None,
        attached: Iterable[Part] = (),
        pivots: Iterable[complex] = (),
        floor: int = 0,
    ) -> Scene:
        """The linkage with a tool's own `marks` and `handles`.

        `traced` gives a colour for each joint to trace besides the tracers. `attached` parts move
        in the plane; they may turn on further `pivots` and fill the levels from `floor` up.
        """
        linkage, positions, stack = self.linkage, self.positions, self.stack
        fills = {
            **(traced or {}),
            **{name: _TRACES[n % len(_TRACES)] for n, name in enumerate(linkage.tracers)},
        }
        bodies = [
            *attached,
            *fittings.wheels(linkage, positions, stack),
            *plates.plates(linkage, positions, stack, self.slots),
        ]
        levels = stack.levels_at(linkage)
        openings = [
            [point]
            for point in (*(linkage.joints[j] for j in linkage.ground if levels[j]), *pivots)
        ]
        openings += [
            list(ends) for s, ends in self.slots.items() if linkage.body_of(*s.along) == GROUND
        ]
        traces = []
        for name, colour in fills.items():
            height = stack.span(max(levels[name], default=0))[1] + stack.gap
            traces.append(
                Trace(name, np.append(self.motion[name], self.motion[name][0]), colour, height)
            )
        return Scene(
            duration=duration,
            frames=max(map(len, positions.values()), default=1),
            parts=(
                *([plates.base(openings, stack, floor)] if openings else []),
                *bodies,
                *fittings.actuators(linkage, positions, stack),
                *plates.pins(linkage, positions, stack, floor),
            ),
            marks=(
                *map(plan_view, bodies),
                *self._symbols(),
                *self._bars(),
                *self._joints(fills, levels),
                *marks,
            ),
            traces=tuple(traces),
            handles=tuple(handles),
            points=positions,
            layered=True,
            wires=tuple(fittings.springs(linkage, positions, stack)),
        )

    def _bars(self) -> Iterator[Bar]:
        for link, colour in plates.link_colours(self.linkage).items():
            names = {self.linkage.joints[name]: name for name in self.linkage.links[link]}
            corners = convex_hull(names, 1e-7 * self.linkage.size)
            if len(corners) > 1:
                yield Bar(tuple(self.positions[names[corner]] for corner in corners), colour)

    def _symbols(self) -> Iterator[Mark]:
        linkage, positions = self.linkage, self.positions
        for slider, ends in self.slots.items():
            (a, b), (start, end) = (
                [source[j] for j in slider.along] for source in (linkage.joints, positions)
            )
            shares = [0, 1, *(((point - a) / (b - a)).real for point in ends)]
            first, last = (start + (end - start) * share for share in (min(shares), max(shares)))
            yield Guide(
                positions[slider.joint], first, last, linkage.body_of(*slider.along) == GROUND
            )
        for driver in linkage.drivers:
            if driver.linear:
                start, end = positions[driver.pivot], positions[driver.joint]
                yield Ram(start, end, 0.8 * float(np.abs(end - start).min()))
        for spring in linkage.springs:
            yield Zigzag(*(positions[name] for name in spring.joints))
        for load in linkage.loads:
            if load.force:
                yield Arrow(positions[load.joint], 46 * direction(load.force), colours.BROWN)

    def _joints(self, fills: Mapping[str, str], levels: Mapping[str, list[int]]) -> Iterator[Joint]:
        linkage = self.linkage
        markers = {name for slider in linkage.sliders for name in slider.along if not levels[name]}
        middle = sum(linkage.joints[name] for name in linkage.ground) / max(len(linkage.ground), 1)
        for group in plates.shared_pins(linkage):
            name = group[0]
            grounded = GROUND in linkage.bodies_at[name]
            linked = (linkage.bodies[body] for joint in group for body in linkage.bodies_at[joint])
            others = (
                ()
                if grounded
                else dict.fromkeys(j for link in linked for j in link if j not in group)
            )
            yield Joint(
                ", ".join(group),
                self.positions[name],
                (middle,) if grounded else tuple(self.positions[other] for other in others),
                grounded=grounded and name not in markers,
                fill=fills.get(name, colours.FAINT if name in markers else colours.PAPER),
            )
