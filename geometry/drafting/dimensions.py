"""The dimensions of a drawing. Their points are on the paper, `scale` times as far apart."""

import cmath
import math
from dataclasses import dataclass

from geometry.arrays import direction
from geometry.profiles import Path, lines, polygon
from geometry.strokes import Layer, Stroke, Text, Viewing, decimals
from geometry.units import LENGTH, System

BLACK = "#000000"
DOT = 0.00025
THIN, THICK = 0.72, 1.8
"""Line widths in dots."""
LETTERS = 12.0


def number(value: float, system: System) -> str:
    """A length as a drawing gives it, without its unit."""
    shown = value / LENGTH.unit(system).size
    return f"{shown:z.{min(decimals(abs(shown), system), 4)}f}".rstrip("0").rstrip(".")


def arrow(tip: complex, back: complex) -> Stroke:
    head = polygon(tip, tip + back * DOT * (10 + 1.6j), tip + back * DOT * (10 - 1.6j))
    return Stroke(Layer.DIMENSIONS, (head,), BLACK, 0.3, fill=BLACK)


def thin(*paths: Path) -> Stroke:
    return Stroke(Layer.DIMENSIONS, paths, BLACK, THIN)


@dataclass(frozen=True)
class Span:
    """How far `end` lies from `start` in the direction `along`, on a line through `through`."""

    start: complex
    end: complex
    through: complex
    along: complex
    scale: float
    pattern: str = "{}"
    """The text, with {} for the number."""

    @property
    def value(self) -> float:
        return abs(((self.end - self.start) / self.along).real) / self.scale

    @property
    def forwards(self) -> complex:
        """The direction in which its text reads."""
        return self.along if self.along.real > 1e-9 or self.along.imag > 1 - 1e-9 else -self.along

    def explode(self, viewing: Viewing) -> list[Stroke | Text]:
        way, points = self.forwards, (self.start, self.end)
        a, b = (self.through + way * ((point - self.through) / way).real for point in points)
        words = self.pattern.replace("{}", number(self.value, viewing.system))
        width, inward = 0.58 * LETTERS * len(words) * DOT, direction(b - a)
        middle, first, last = (a + b) / 2, a, b
        if cramped := abs(b - a) < 26 * DOT:
            first, last = a - 15 * DOT * inward, b + 15 * DOT * inward
        if abs(b - a) < width + 6 * DOT:
            middle = a - (width / 2 + 12 * DOT) * inward
            first = middle - width / 2 * inward
        witnesses = [
            lines(point + 4 * DOT * direction(tip - point), tip + 6 * DOT * direction(tip - point))
            for point, tip in zip(points, (a, b), strict=True)
            if abs(tip - point) > 4 * DOT
        ]
        back = -inward if cramped else inward
        text = Text(
            Layer.DIMENSIONS, words, middle + 7j * DOT * way, BLACK, LETTERS, cmath.phase(way)
        )
        return [thin(lines(first, last), *witnesses), arrow(a, back), arrow(b, -back), text]


@dataclass(frozen=True)
class Callout:
    """A radius or diameter. Its leader runs from `tip`, on the arc, to `knee` and then level."""

    centre: complex
    tip: complex
    knee: complex
    scale: float
    is_diameter: bool
    pattern: str = "{}"

    @property
    def value(self) -> float:
        return abs(self.tip - self.centre) * (2 if self.is_diameter else 1) / self.scale

    def words(self, system: System) -> str:
        return self.pattern.replace("{}", "RØ"[self.is_diameter] + number(self.value, system))

    def shelf(self, system: System) -> float:
        """The length of the level line under its text."""
        return (0.55 * LETTERS * len(self.words(system)) + 6) * DOT

    def explode(self, viewing: Viewing) -> list[Stroke | Text]:
        words, out = self.words(viewing.system), direction(self.knee - self.tip)
        shelf = math.copysign(self.shelf(viewing.system), out.real)
        text = Text(Layer.DIMENSIONS, words, self.knee + shelf / 2 + 7j * DOT, BLACK, LETTERS)
        return [thin(lines(self.tip, self.knee, self.knee + shelf)), arrow(self.tip, out), text]
