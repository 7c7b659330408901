"""What a sketch is made of. Each mark knows its motion and draws itself for any frame."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from geometry.base.arrays import Points, Track, at, direction
from geometry.base.units import UnitSystem
from geometry.scene import colours
from geometry.scene.parts import Part
from geometry.scene.strokes import Element, Layer, Measure, Stroke, Text, Viewing
from geometry.shapes.profiles import Path, circle, flatten, lines, moved, polygon

_WAYS = np.exp(1j * np.linspace(0, math.tau, 24, endpoint=False))


class Mark(Protocol):
    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]: ...

    def reach(self) -> Points:
        """Points whose bounding box holds this mark in every frame, symbols aside."""


def joined(*tracks: Track) -> Points:
    return np.concatenate([np.atleast_1d(track) for track in tracks]).astype(complex)


@dataclass(frozen=True, eq=False)
class Shape:
    """A stroke that moves rigidly: its point p is drawn at `turn * p + shift`."""

    stroke: Stroke
    turn: Track = 1
    shift: Track = 0

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        turn, shift = at(self.turn, frame), at(self.shift, frame)
        yield replace(self.stroke, paths=tuple(moved(p, turn, shift) for p in self.stroke.paths))

    def reach(self) -> Points:
        points = joined(*(flatten(path, 0.5) for path in self.stroke.paths))
        if len(points) > len(_WAYS) and np.size(self.turn) + np.size(self.shift) > 2:
            points = points[np.argmax((points[:, None] * _WAYS).real, axis=0)]  # its outermost
        turn, shift = (
            joined(track)[:: np.size(track) // 240 + 1] for track in (self.turn, self.shift)
        )
        return np.asarray(points[:, None] * turn + shift).ravel()


@dataclass(frozen=True, eq=False)
class Deforming:
    """Strokes that are worked out for each frame, and stay within the box round `extent`."""

    strokes: Callable[[int], Iterable[Stroke]]
    extent: tuple[Track, ...]

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        yield from self.strokes(frame)

    def reach(self) -> Points:
        return joined(*self.extent)


def outline(
    *paths: Path, colour: str, turn: Track = 1, shift: Track = 0, opacity: float = 0.13
) -> Shape:
    """The tinted outline of a body. The later paths are holes."""
    return Shape(Stroke(Layer.OUTLINES, paths, colour, fill=colour, opacity=opacity), turn, shift)


def plan_view(part: Part) -> Shape:
    """The outline of a part that is one extrusion and moves in the xy plane."""
    turn, shift = (part.poses[:, 0, column] + 1j * part.poses[:, 1, column] for column in (0, 3))
    if len(part.poses) == 1:
        turn, shift = turn[0], shift[0]
    (solid,) = part.body()
    return outline(*solid.region.paths, colour=part.colour, turn=turn, shift=shift)


def construction(path: Path) -> Shape:
    """A dashed guide, such as a centre line or the wanted path."""
    return Shape(Stroke(Layer.CONSTRUCTION, (path,), colours.FAINT, 0.8, dashed=True))


@dataclass(frozen=True, eq=False)
class Bar:
    """A link's centre line through two joints, or round three or more."""

    joints: tuple[Track, ...]
    colour: str

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        points = [at(joint, frame) for joint in self.joints]
        path = polygon(*points) if len(points) > 2 else lines(*points)
        yield Stroke(Layer.SKELETON, (path,), self.colour, 2.4)

    def reach(self) -> Points:
        return joined(*self.joints)


@dataclass(frozen=True, eq=False)
class Joint:
    """A named pin. The name stands on the side away from the `neighbours`."""

    name: str
    track: Track
    neighbours: tuple[Track, ...] = ()
    grounded: bool = False
    fill: str = colours.PAPER

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        here, dot = at(self.track, frame), viewing.dot
        label = Text(Layer.LABELS, self.name, here)
        if self.grounded:
            yield from _ground_symbol(here, dot)
            crowd = sum(at(other, frame) - here for other in self.neighbours)
            clear = complex(math.copysign(20 + label.width / 2, -crowd.real - 1e-12), -10)
        else:
            away = direction(0.2j - sum(direction(at(n, frame) - here) for n in self.neighbours))
            clear = complex(away.real * (17 + label.width / 2), away.imag * 23)
        yield Stroke(Layer.SKELETON, (circle(here, 4.5 * dot),), width=1.5, fill=self.fill)
        yield replace(label, centre=here + clear * dot)

    def reach(self) -> Points:
        return joined(self.track)


def _ground_symbol(pivot: complex, dot: float) -> Iterator[Stroke]:
    stand = moved(polygon(0, -9 - 16j, 9 - 16j), dot, pivot)
    hatch = [lines(x - 16j, x - 5 - 22j) for x in range(-10, 16, 6)]
    floor = tuple(moved(path, dot, pivot) for path in (lines(-15 - 16j, 15 - 16j), *hatch))
    yield Stroke(Layer.SKELETON, (stand,), width=1.2, fill=colours.PAPER, opacity=0.85)
    yield Stroke(Layer.SKELETON, floor, width=1.1)


@dataclass(frozen=True, eq=False)
class Dimension:
    """The distance between two points, written `offset` dots to the left of the line."""

    start: Track
    end: Track
    offset: float = 28.0
    prefix: str = ""
    minor: bool = False
    """A minor dimension is left out of a zoomable view while it is short."""
    scale: float = 1.0
    """The drawn length over the true one, in a view that is not at full size."""

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        start, end = at(self.start, frame), at(self.end, frame)
        if abs(end - start) > (150 if self.minor and viewing.zoomable else 1e-6) * viewing.dot:
            yield Measure(start, end, self.offset * viewing.dot, self.prefix, self.scale)

    def reach(self) -> Points:
        return joined(self.start, self.end)


@dataclass(frozen=True, eq=False)
class Caption:
    """A few words, centred `shift` dots from a point."""

    text: str | Callable[[int, UnitSystem], str]
    """Or a function of the frame and the units."""
    track: Track
    shift: complex = 0
    colour: str = colours.FAINT

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        centre = at(self.track, frame) + self.shift * viewing.dot
        text = self.text if isinstance(self.text, str) else self.text(frame, viewing.system)
        yield Text(Layer.LABELS, text, centre, self.colour, 12)

    def reach(self) -> Points:
        return joined(self.track)
