"""A graduated dial and its pointer, for the sketch and for the 3D model."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.assembly.stack import Stack
from geometry.base.arrays import Floats, Points, in_space
from geometry.base.numbers import plain
from geometry.scene import colours
from geometry.scene.parts import Part, Wire
from geometry.scene.strokes import Element, Layer, Stroke, Text, Viewing
from geometry.shapes.poses import planar_poses
from geometry.shapes.profiles import Arc, Path, Region, circle, lines
from geometry.shapes.solids import Extrusion

DIAL_LEVEL, POINTER_LEVEL = -2, -1
_BORDER = math.radians(7)
"""From the last graduation to the dial's edge."""
_FULL_DISC = math.radians(300)


def dial_radius(wanted: float, swing: float, frame: float) -> float:
    """A dial faces outwards. One that wraps round must stay on its own half of the frame."""
    half = swing / 2 + _BORDER
    inward = 1.0 if 2 * half > _FULL_DISC else -math.cos(half)
    return min(wanted, 0.45 * frame / inward) if inward > 0 else wanted


@dataclass(frozen=True, eq=False)
class Dial:
    """A scale from `low` to `high` through `swing`, whose middle lies in the direction `facing`."""

    name: str
    unit: str
    centre: complex
    radius: float
    facing: float
    low: float
    high: float
    swing: float
    readings: Floats
    """Where the pointer stands in each frame."""
    colour: str
    marked: tuple[float, ...] = ()

    def _rays(self, readings: Floats) -> Points:
        shares = (readings - self.low) / (self.high - self.low) - 0.5
        return np.asarray(np.exp(1j * (self.facing + self.swing * shares)))

    def _steps(self, count: float) -> tuple[Floats, Floats]:
        """Round values to number, about `count` at most, and finer ones between them."""
        rough = (self.high - self.low) / count
        decade = 10.0 ** math.floor(math.log10(rough))
        size = next(size for size in (1, 2, 5, 10) if size * decade >= rough * (1 - 1e-9))

        def multiples(step: float) -> Floats:
            first, last = math.ceil(self.low / step - 1e-6), math.floor(self.high / step + 1e-6)
            return np.arange(first, last + 1, dtype=float) * step

        return multiples(size * decade), multiples(size * decade / (4 if size == 2 else 5))

    def _ticks(self, count: float) -> Points:
        major, minor = (self._rays(steps) for steps in self._steps(count))
        ticks = np.vstack([np.outer(major, [0.88, 1]), np.outer(minor, [0.94, 1])])
        return np.asarray(self.centre + self.radius * ticks)

    @cached_property
    def graduations(self) -> Points:
        """Rows of two ends, for making the dial."""
        return self._ticks(min(max(abs(self.swing) / 0.14, 2), 12))

    def outline(self, hub: float) -> Path:
        half = abs(self.swing) / 2 + _BORDER
        if 2 * half > _FULL_DISC:
            return circle(self.centre, self.radius)
        rim = Arc(self.centre, self.radius, self.facing - half, 2 * half)
        back = min(half + math.acos(hub / self.radius), math.pi - 0.1)
        boss = Arc(self.centre, hub, self.facing + back, math.tau - 2 * back)
        return (rim, *lines(rim.end, boss.start), boss, *lines(boss.end, rim.start))

    def parts(self, stack: Stack) -> tuple[Part, Part]:
        """The dial, and the pointer that is keyed to its link's shaft."""
        face = Region(self.outline(stack.margin), (circle(self.centre, stack.hole / 2),))
        hub, tip = 0.9 * stack.hole, 0.9 * self.radius
        tangent = math.acos(hub / tip)
        boss = Arc(0j, hub, tangent, math.tau - 2 * tangent)
        needle = Region((boss, *lines(boss.end, tip, boss.start)), (circle(0, stack.hole / 2),))
        bottom, top = stack.span(POINTER_LEVEL)
        poses = planar_poses(self._rays(self.readings), self.centre)
        plate = Extrusion(face, *stack.span(DIAL_LEVEL))
        scribed = {"graduations": tuple(lines(*ends) for ends in self.graduations)}
        return (
            Part(f"{self.name} dial", plate, colours.STEEL, scribed=scribed),
            Part(f"{self.name} pointer", Extrusion(needle, bottom, top), self.colour, poses),
        )

    def wire(self, stack: Stack) -> Wire:
        height = stack.span(DIAL_LEVEL)[1] + stack.gap / 4
        return Wire(in_space(self.graduations.ravel(), height).reshape(-1, 2, 3), colours.INK)

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        dot, swing = viewing.dot, abs(self.swing)
        count = min(max(swing * self.radius / dot / 24, 2), 12)
        rim = (Arc(self.centre, self.radius, self.facing - swing / 2, swing),)
        ticks = (lines(*ends) for ends in self._ticks(count))
        yield Stroke(Layer.CONSTRUCTION, (rim, *ticks), colours.FAINT, 1.0)
        for ray in self._rays(np.array(self.marked)):
            spot = circle(self.centre + self.radius * ray, 3 * dot)
            yield Stroke(Layer.SKELETON, (spot,), colours.RED, fill=colours.RED)
        numbered, placed = self._steps(count)[0], list[Text]()
        for value, ray in zip(numbered, self._rays(numbered), strict=True):
            words = plain(value, 9) + self.unit
            clear = 8 + 3.4 * len(words) * abs(ray.real) + 5 * abs(ray.imag)
            centre = self.centre + ray * (self.radius + clear * dot)
            label = Text(Layer.LABELS, words, centre, colours.FAINT, 12)
            gaps = ((centre - other.centre) / dot for other in placed)
            if all(abs(gap.real) > label.width + 8 or abs(gap.imag) > 14 for gap in gaps):
                placed.append(label)
        yield from placed
        digits = max(0, 3 - math.floor(math.log10(self.high - self.low)))
        reading = round(float(self.readings[frame]), digits) + 0.0
        words = f"{self.name} = {reading:.{digits}f}{self.unit}"
        lowest = self.radius * math.sin(min(swing / 2 + _BORDER, math.pi / 2))
        across = math.cos(self.facing) * max(0.7 * self.radius, 3.6 * len(words) * dot)
        below = complex(across, -max(lowest + 28 * dot, 44 * dot))
        yield Text(Layer.LABELS, words, self.centre + below, self.colour)

    def reach(self) -> Points:
        half = abs(self.swing) / 2 + _BORDER
        rim = np.linspace(-half, half, 25)
        return np.asarray(
            self.centre + cmath.rect(1.08 * self.radius, self.facing) * np.exp(1j * rim)
        )
