"""The sketch's symbols for sliders, drivers, springs and vectors."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from geometry.base.arrays import Floats, Points, Track, at, direction
from geometry.base.units import FORCE, Quantity
from geometry.scene import colours
from geometry.scene.marks import joined
from geometry.scene.strokes import Element, Layer, Stroke, Text, Viewing
from geometry.shapes.profiles import (
    Arc,
    Path,
    circle,
    lines,
    mirrored_polygon,
    moved,
    polygon,
    rectangle,
)

MOTOR_RADIUS, LOAD_ARROW, PAD_HEIGHT = 17, 46, 32
"""In dots."""


def _head(tip: complex, way: complex, dot: float) -> Path:
    return moved(polygon(0, -8 + 3.2j, -8 - 3.2j), way * dot, tip)


def _beyond(tip: complex, way: complex, words: str, colour: str, dot: float) -> Text:
    text = Text(Layer.LABELS, words, tip, colour, 12)
    return replace(text, centre=tip + complex(way.real * (text.width / 2 + 6), way.imag * 11) * dot)


@dataclass(frozen=True, eq=False)
class Guide:
    """A slider's block on its guide. A `fixed` guide is hatched as ground."""

    joint: Track
    start: Track
    end: Track
    fixed: bool

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        joint, start, end = (at(track, frame) for track in (self.joint, self.start, self.end))
        way = direction(end - start)
        step = (way if way.real > 1e-9 or way.imag > 0.999 else -way) * viewing.dot
        if self.fixed:
            first, length = (
                min(start, end, key=lambda p: (p / step).real),
                abs((end - start) / step),
            )
            spacing = max(8, round(length / 150))
            hatch = [lines(x - 8j, x - 5 - 14j) for x in range(-8, round(length) + 14, spacing)]
            rail = (lines(-14 - 8j, length + 14 - 8j), *hatch)
            yield Stroke(
                Layer.SKELETON, tuple(moved(path, step, first) for path in rail), width=1.1
            )
        yield Stroke(Layer.CONSTRUCTION, (lines(start, end),), colours.FAINT, 0.8, dashed=True)
        block = moved(rectangle(-13 - 8j, 13 + 8j), step, joint)
        yield Stroke(Layer.SKELETON, (block,), width=1.3, fill=colours.PAPER, opacity=0.85)

    def reach(self) -> Points:
        return joined(self.start, self.end)


@dataclass(frozen=True, eq=False)
class TurningArrow:
    """An arrow round a pivot: anticlockwise for a positive `heading`, both ways if it `rocks`."""

    pivot: Track
    heading: float
    rocks: bool

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        arc = Arc(at(self.pivot, frame), MOTOR_RADIUS * viewing.dot, -0.1, math.pi + 0.2)
        ends = [
            (arc.end, cmath.rect(1, 1.5 * math.pi - 0.1)),
            (arc.start, cmath.rect(1, 0.1 - math.pi / 2)),
        ]
        heads = ends if self.rocks else ends[:1] if self.heading > 0 else ends[1:]
        yield Stroke(Layer.SKELETON, ((arc,),), colours.GREEN, 2.0)
        arrows = tuple(_head(tip + 5 * way * viewing.dot, way, viewing.dot) for tip, way in heads)
        yield Stroke(Layer.SKELETON, arrows, colours.GREEN, fill=colours.GREEN)

    def reach(self) -> Points:
        return joined(self.pivot)


@dataclass(frozen=True, eq=False)
class Ram:
    """An actuator, whose barrel is `barrel` metres long."""

    start: Track
    end: Track
    barrel: float

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        start, end = at(self.start, frame), at(self.end, frame)
        yield Stroke(Layer.SKELETON, (lines(start, end),), colours.GREEN, 2.4)
        tube = rectangle(0.15 * self.barrel - 5j * viewing.dot, self.barrel + 5j * viewing.dot)
        yield Stroke(
            Layer.SKELETON,
            (moved(tube, direction(end - start), start),),
            colours.GREEN,
            1.8,
            fill=colours.PAPER,
        )

    def reach(self) -> Points:
        return joined(self.start, self.end)


@dataclass(frozen=True, eq=False)
class Zigzag:
    start: Track
    end: Track

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        start, end = at(self.start, frame), at(self.end, frame)
        across = 6j * viewing.dot * direction(end - start) * np.array([0, *[1, -1] * 6, 0])
        coils = start + (end - start) * np.linspace(0.18, 0.82, len(across)) + across
        yield Stroke(Layer.SKELETON, (lines(start, *coils, end),), colours.FAINT, 1.5)

    def reach(self) -> Points:
        return joined(self.start, self.end)


@dataclass(frozen=True, eq=False)
class Arrow:
    """A vector at a point, given in dots. It is cut short at `_LONGEST`, and says its `size`."""

    track: Track
    vector: Track
    colour: str
    size: Track
    quantity: Quantity

    _LONGEST = 160.0

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        start, vector = at(self.track, frame), at(self.vector, frame)
        if abs(vector) > 7:
            way = direction(vector)
            tip = start + way * min(abs(vector), self._LONGEST) * viewing.dot
            yield Stroke(
                Layer.DIMENSIONS, (lines(start, tip - 4 * way * viewing.dot),), self.colour, 1.8
            )
            yield Stroke(
                Layer.DIMENSIONS, (_head(tip, way, viewing.dot),), self.colour, fill=self.colour
            )
            words = self.quantity.show(abs(at(self.size, frame)), viewing.system, 4)
            yield _beyond(tip, way, words, self.colour, viewing.dot)

    def reach(self) -> Points:
        return joined(self.track)


@dataclass(frozen=True, eq=False)
class Work:
    """The hatched face that a pad presses on, and the `force` there as far as its `bound`."""

    track: Track
    way: complex
    force: Floats | None = None
    bound: float = math.inf

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        here, dot = at(self.track, frame), viewing.dot
        step = self.way * dot
        touch = here + PAD_HEIGHT * step
        half = [5 - PAD_HEIGHT - 2j, -7 - 2j, -7 - 9j, -9j]
        foot = moved(mirrored_polygon(*half), step, touch)
        hatch = [lines(1j * y, 7 + 1j * (y - 6)) for y in range(-12, 20, 6)]
        face = tuple(moved(path, step, touch) for path in (lines(-19j, 19j), *hatch))
        yield Stroke(Layer.SKELETON, (foot,), colours.BROWN, fill=colours.BROWN)
        yield Stroke(Layer.SKELETON, face, colours.BROWN, 1.3)
        if self.force is not None:
            force = float(self.force[frame])
            words = FORCE.show(force, viewing.system, 4) if abs(force) < self.bound else "no bound"
            yield _beyond(touch + 7 * step, self.way, words, colours.BROWN, dot)

    def reach(self) -> Points:
        return joined(self.track)


@dataclass(frozen=True, eq=False)
class Centre:
    """An instant centre, with lines to the joints that fix it. It may lie at infinity."""

    name: str
    track: Points
    joints: tuple[Track, ...]

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        here, dot = at(self.track, frame), viewing.dot
        if cmath.isfinite(here) and abs(here - at(self.joints[0], frame)) < 3000 * dot:
            rays = tuple(lines(here, at(joint, frame)) for joint in self.joints)
            yield Stroke(Layer.CONSTRUCTION, rays, colours.PINK, 0.8, dashed=True)
            target = (circle(0, 4), lines(-7, 7), lines(-7j, 7j))
            yield Stroke(
                Layer.DIMENSIONS,
                tuple(moved(path, dot, here) for path in target),
                colours.PINK,
                1.2,
            )
            yield Text(Layer.LABELS, self.name, here + 16j * dot, colours.PINK, 12)

    def reach(self) -> Points:
        return joined(*self.joints)
