"""The dimensions of a drawing. Their points are on the paper, `scale` times as far apart."""

import cmath
import math
from dataclasses import dataclass

from geometry.base.arrays import direction
from geometry.base.units import LENGTH, UnitSystem
from geometry.scene.strokes import Layer, Stroke, Text, Viewing, decimals
from geometry.shapes.profiles import Path, lines, polygon

BLACK = "#000000"
DOT = 0.00025
THIN, THICK = 0.72, 1.8
"""Line widths in dots."""
LETTERS = 12.0


def number(value: float, system: UnitSystem) -> str:
    """A length as a drawing gives it, without its unit."""
    shown = value / LENGTH.unit(system).size
    return f"{shown:z.{min(decimals(abs(shown), system), 4)}f}".rstrip("0").rstrip(".")


def _width(figures: str) -> float:
    return 0.56 * LETTERS * len(figures) * DOT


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
    slide: float = 0.0
    """How far the text stands from its usual place, towards `end`."""

    @property
    def value(self) -> float:
        return abs(((self.end - self.start) / self.along).real) / self.scale

    @property
    def forwards(self) -> complex:
        """The direction in which its text reads."""
        return self.along if self.along.real > 1e-9 or self.along.imag > 1 - 1e-9 else -self.along

    @property
    def _tips(self) -> tuple[complex, complex]:
        way, through = self.forwards, self.through
        a, b = (through + way * ((p - through) / way).real for p in (self.start, self.end))
        return a, b

    def text(self, viewing: Viewing) -> Text:
        """Above the line: between the arrows if it fits, and else before the first."""
        (a, b), way = self._tips, self.forwards
        words = self.pattern.replace("{}", number(self.value, viewing.system))
        width, inward = _width(words), direction(b - a)
        fits = abs(b - a) >= width + 6 * DOT
        middle = (a + b) / 2 if fits else a - (width / 2 + 12 * DOT) * inward
        centre = middle + self.slide * inward + 9j * DOT * way
        return Text(Layer.DIMENSIONS, words, centre, BLACK, LETTERS, cmath.phase(way))

    def explode(self, viewing: Viewing) -> list[Stroke | Text]:
        (a, b), text, points = self._tips, self.text(viewing), (self.start, self.end)
        inward, cramped = direction(b - a), abs(b - a) < 26 * DOT
        under, half = ((text.centre - a) / inward).real, _width(text.text) / 2
        tail = 15 * DOT if cramped else 0
        first = a + inward * min(-tail, under - half)
        last = a + inward * max(abs(b - a) + tail, under + half)
        witnesses = [
            lines(point + 4 * DOT * direction(tip - point), tip + 6 * DOT * direction(tip - point))
            for point, tip in zip(points, (a, b), strict=True)
            if abs(tip - point) > 4 * DOT
        ]
        back = -inward if cramped else inward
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

    def words(self, system: UnitSystem) -> str:
        return self.pattern.replace("{}", "RØ"[self.is_diameter] + number(self.value, system))

    def shelf(self, system: UnitSystem) -> float:
        """The length of the level line under its text."""
        return _width(self.words(system)) + 5 * DOT

    def explode(self, viewing: Viewing) -> list[Stroke | Text]:
        words, out = self.words(viewing.system), direction(self.knee - self.tip)
        shelf = math.copysign(self.shelf(viewing.system), out.real)
        text = Text(Layer.DIMENSIONS, words, self.knee + shelf / 2 + 9j * DOT, BLACK, LETTERS)
        return [thin(lines(self.tip, self.knee, self.knee + shelf)), arrow(self.tip, out), text]
