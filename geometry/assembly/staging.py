"""Puts a moving linkage into a scene, so that every tool's linkage looks the same."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.analysis.extremes import stroke_ends
from geometry.assembly import fittings
from geometry.assembly.hardware import Hardware
from geometry.assembly.layout import Clash, Layout, Remedy, Stacker
from geometry.assembly.members import Slots, line_motion, slots, tiers
from geometry.assembly.plates import plate_region
from geometry.assembly.stack import Stack
from geometry.base.arrays import Points, direction
from geometry.base.units import FORCE
from geometry.mechanism.linkage import GROUND, Linkage, Positions, Slider
from geometry.scene import colours
from geometry.scene.marks import Bar, Joint, Mark, Shape, plan_view
from geometry.scene.parts import Part
from geometry.scene.scene import Handle, Scene, Trace
from geometry.scene.strokes import Layer, Stroke
from geometry.scene.symbols import LOAD_ARROW, Arrow, Guide, Ram, Zigzag
from geometry.shapes.poses import planar_poses
from geometry.shapes.profiles import Region, circle
from geometry.shapes.solids import Extrusion
from geometry.solver.circuit import Circuit

_TRACES = (colours.RED, colours.VIOLET, colours.GOLD, colours.CYAN)


def link_colours(linkage: Linkage) -> dict[str, str]:
    return {link: colours.SERIES[n % len(colours.SERIES)] for n, link in enumerate(linkage.links)}


@dataclass(frozen=True, eq=False)
class Staging:
    """A linkage, its motion and its parts' sizes. The scene shows it at the `positions`.

    The parts follow from the `motion`, which has its own equal steps. So they are the same at any
    frame count.
    """

    linkage: Linkage
    motion: Positions
    positions: Positions
    stack: Stack
    remedy: Remedy | None = Remedy.NONE
    """None leaves the stacking unchecked."""
    repeats: bool = True
    circuit: Circuit | None = None
    """Gives the motion between its steps, for the traces and the ends of the slots."""

    @cached_property
    def slots(self) -> Slots:
        if self.circuit and self.linkage.sliders:
            return slots(self.linkage, self.circuit.at(stroke_ends(self.circuit)))
        return slots(self.linkage, self.motion)

    @cached_property
    def stacker(self) -> Stacker:
        return Stacker(self.linkage, self.motion, self.stack, self.slots, repeats=self.repeats)

    @cached_property
    def layout(self) -> Layout:
        return self.stacker.layout(self.remedy) if self.remedy else Layout.unchecked(self.linkage)

    @cached_property
    def collisions(self) -> list[tuple[Clash, str]]:
        """Each with the name of the part, or the tier of parts, that its pin meets."""
        blocked = [(clash, clash.other) for clash in self.layout.blocked]
        return blocked + [(clash, f"pin {clash.other}") for clash in self.layout.crowded]

    def plate(self, link: str) -> Region:
        return plate_region(self.linkage, link, self.stack, self.slots, self.layout.hubs)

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
        layout, levels = self.layout, {name: list[int]() for name in linkage.joints}
        for tier, joints in tiers(linkage).items():
            for name in joints:
                levels[name].append(layout.levels[tier])
        attached = list(attached)
        bodies, actuators = self._moving_parts(positions, attached)
        swept = self._moving_parts(self.motion, attached) if layout.hung else ([], [])
        hardware = Hardware(linkage, positions, stack, layout, floor, tuple(pivots))
        traces = []
        for name, colour in fills.items():
            height = stack.span(max(levels[name], default=0))[1] + stack.gap
            points = self.circuit.trace(name) if self.circuit else self.motion[name]
            traces.append(Trace(name, points, colour, height))
        return Scene(
            duration=duration,
            frames=max(map(len, positions.values()), default=1),
            parts=(
                *hardware.frame(self.slots, [*swept[0], *swept[1]]),
                *bodies,
                *actuators,
                *self._reddened(hardware.pins()),
            ),
            marks=(
                *map(plan_view, bodies),
                *self._symbols(),
                *self._bars(),
                *self._joints(fills, levels),
                *self._collision_marks(),
                *marks,
            ),
            traces=tuple(traces),
            handles=tuple(handles),
            points=positions,
            travels={
                slider.joint: self._on_guide(slider, ends) for slider, ends in self.slots.items()
            },
            layered=True,
            repeats=self.repeats,
            wires=tuple(fittings.springs(linkage, positions, stack, layout.levels)),
        )

    def _moving_parts(
        self, positions: Positions, attached: list[Part]
    ) -> tuple[list[Part], list[Part]]:
        """The bodies, and the actuators."""
        linkage, stack, levels = self.linkage, self.stack, self.layout.levels
        wheels = fittings.wheels(linkage, positions, stack, levels)
        return (
            self._reddened([*attached, *wheels, *self._plates(positions)]),
            self._reddened(fittings.actuators(linkage, self.motion, positions, stack, levels)),
        )

    def _on_guide(self, slider: Slider, points: Iterable[complex]) -> tuple[Points, ...]:
        """The tracks of points of a slider's guide, which are given as drawn."""
        a, b = (self.linkage.joints[name] for name in slider.along)
        start, end = (self.positions[name] for name in slider.along)
        return tuple(start + (end - start) * ((point - a) / (b - a)).real for point in points)

    def _plates(self, positions: Positions) -> Iterator[Part]:
        for link, colour in link_colours(self.linkage).items():
            solid = Extrusion(self.plate(link), *self.stack.span(self.layout.levels[link]))
            motion = line_motion(*(positions[name] for name in self.linkage.axis(link)))
            yield Part(link, solid, colour, planar_poses(*motion))

    def _reddened(self, parts: Iterable[Part]) -> list[Part]:
        """Those that collide turn red. A tier of several parts begins the name of each."""
        names = {name for clash, other in self.collisions for name in (f"pin {clash.pin}", other)}
        fitted = names - self.linkage.links.keys()
        stems = tuple(name + piece for name in fitted for piece in (", wheel", " barrel", " rod"))
        return [
            replace(part, colour=colours.RED)
            if part.name in names or part.name.startswith(stems)
            else part
            for part in parts
        ]

    def _collision_marks(self) -> Iterator[Mark]:
        """A ring that rides on each pin at fault."""
        ring = (circle(0, 1.3 * self.stack.margin),)
        for name in dict.fromkeys(clash.pin for clash, _ in self.collisions):
            stroke = Stroke(Layer.OUTLINES, ring, colours.RED, 2.0, fill=colours.RED, opacity=0.3)
            yield Shape(stroke, shift=self.positions[name])

    def _bars(self) -> Iterator[Bar]:
        struck = {other for _, other in self.collisions}
        for link, colour in link_colours(self.linkage).items():
            colour = colours.RED if link in struck else colour
            if len(sides := self.linkage.sides(link)) > 1:
                yield Bar(tuple(self.positions[corner] for corner, _ in sides), colour)

    def _symbols(self) -> Iterator[Mark]:
        linkage, positions = self.linkage, self.positions
        for slider, ends in self.slots.items():
            a, b = (linkage.joints[name] for name in slider.along)
            along = sorted([a, b, *ends], key=lambda point: ((point - a) / (b - a)).real)
            first, last = self._on_guide(slider, (along[0], along[-1]))
            yield Guide(
                positions[slider.joint], first, last, linkage.body_of(*slider.along) == GROUND
            )
        for driver in linkage.drivers:
            if driver.linear:
                shortest = np.abs(self.motion[driver.joint] - self.motion[driver.pivot]).min()
                yield Ram(positions[driver.pivot], positions[driver.joint], 0.8 * float(shortest))
        for spring in linkage.springs:
            yield Zigzag(*(positions[name] for name in spring.joints))
        for load in linkage.loads:
            if load.force:
                vector = LOAD_ARROW * direction(load.force)
                yield Arrow(positions[load.joint], vector, colours.BROWN, load.force, FORCE)

    def _joints(self, fills: Mapping[str, str], levels: Mapping[str, list[int]]) -> Iterator[Joint]:
        linkage = self.linkage
        markers = {name for slider in linkage.sliders for name in slider.along if not levels[name]}
        middle = sum(linkage.joints[name] for name in linkage.ground) / max(len(linkage.ground), 1)
        for group in linkage.shared_pins:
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
