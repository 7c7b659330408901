"""What a sketch is drawn with. The window, DXF, SVG and pictures each render these three things."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Protocol, TypeAlias

from geometry.base.arrays import direction
from geometry.base.units import LENGTH, UnitSystem
from geometry.scene import colours
from geometry.shapes.profiles import Path, lines, polygon

_MOST_UNCROWDED = 16
"""A sketch with more dimensions than this is read by zooming in."""


class Layer(StrEnum):
    """The layers of a sketch, from the bottom up."""

    OUTLINES = "outlines"
    CONSTRUCTION = "construction"
    TRACES = "traces"
    SKELETON = "skeleton"
    DIMENSIONS = "dimensions"
    LABELS = "labels"


@dataclass(frozen=True)
class Viewing:
    """How a sketch is looked at. Symbols and text are sized in dots, each `dot` metres wide."""

    dot: float
    system: UnitSystem = UnitSystem.METRIC
    zoomable: bool = False
    """Whether detail that would crowd the picture may wait for a closer look."""


@dataclass(frozen=True)
class Stroke:
    """Paths drawn `width` dots wide. With a `fill` colour, the later paths are holes."""

    layer: Layer
    paths: tuple[Path, ...]
    colour: str = colours.INK
    width: float = 1.0
    dashed: bool = False
    fill: str | None = None
    opacity: float = 1.0
    """Of the fill."""


@dataclass(frozen=True)
class Text:
    """One line of plain text, `size` dots high and centred on `centre`."""

    layer: Layer
    text: str
    centre: complex
    colour: str = colours.INK
    size: float = 13.0
    angle: float = 0.0

    @property
    def width(self) -> float:
        """An estimate in dots, good enough to keep things apart."""
        return 0.56 * self.size * len(self.text)


@dataclass(frozen=True)
class Measure:
    """The distance from `start` to `end`, written `offset` metres to the left of that line."""

    start: complex
    end: complex
    offset: float
    prefix: str = ""
    scale: float = 1.0
    layer = Layer.DIMENSIONS

    @property
    def reads_forwards(self) -> bool:
        """Whether text along this line reads from the left, or from below."""
        along = direction(self.end - self.start)
        return along.real > 1e-9 or along.imag > 1 - 1e-9

    def text(self, viewing: Viewing) -> Text:
        along = direction(self.end - self.start)
        value = abs(self.end - self.start) / self.scale / LENGTH.unit(viewing.system).size
        number = f"{value:.{decimals(value, viewing.system)}f}".rstrip("0").rstrip(".")
        upright = cmath.phase(along if self.reads_forwards else -along)
        out = 1j * along * (self.offset + math.copysign(9 * viewing.dot, self.offset))
        centre = (self.start + self.end) / 2 + out
        return Text(self.layer, self.prefix + number, centre, colours.FAINT, 12, upright)

    def explode(self, viewing: Viewing) -> list[Stroke | Text]:
        """Lines, arrows and text, for formats that have no dimensions of their own."""
        dot, length = viewing.dot, abs(self.end - self.start)
        along = direction(self.end - self.start)
        out = 1j * along * math.copysign(1, self.offset)
        a, b = (point + out * abs(self.offset) for point in (self.start, self.end))
        witnesses = [
            lines(point + out * min(7 * dot, abs(self.offset)), tip + out * 4 * dot)
            for point, tip in ((self.start, a), (self.end, b))
        ]
        inward = along * dot * (1 if length > 24 * dot else -1)
        arrows = tuple(
            polygon(tip, tip + back * (8 + 2.2j), tip + back * (8 - 2.2j))
            for tip, back in ((a, inward), (b, -inward))
        )
        return [
            Stroke(self.layer, (lines(a, b), *witnesses), colours.FAINT, 0.8),
            Stroke(self.layer, arrows, colours.FAINT, 0.5, fill=colours.FAINT),
            self.text(viewing),
        ]


Element: TypeAlias = Stroke | Text | Measure


def decimals(value: float, system: UnitSystem) -> int:
    """The decimal places of a dimension whose shown value is `value`."""
    usual = 2 if system is UnitSystem.METRIC else 3
    return max(usual, 2 - math.floor(math.log10(value))) if value > 1e-9 else usual


def uncrowded(elements: list[Element], viewing: Viewing) -> list[Element]:
    """The elements, with each dimension moved out a step or two if its text would cover another."""
    measures = [index for index, element in enumerate(elements) if isinstance(element, Measure)]
    if not 0 < len(measures) <= _MOST_UNCROWDED:
        return elements

    def spots(text: Text) -> list[complex]:
        half = cmath.rect(max(text.width - text.size, 0) / 2, text.angle)
        return [text.centre / viewing.dot + half * share for share in (-1, 0, 1)]

    taken = [spot for each in elements if isinstance(each, Text) for spot in spots(each)]
    moved = list(elements)
    for index in measures:
        measure = elements[index]
        assert isinstance(measure, Measure)
        step = math.copysign(18 * viewing.dot, measure.offset)
        for steps in (0, 1, 2, 0):
            moved[index] = tried = replace(measure, offset=measure.offset + steps * step)
            own = spots(tried.text(viewing))
            if not any(abs(spot - other) < 13 for spot in own for other in taken):
                break
        taken += own
    return moved


class Compound(Protocol):
    """A dimension of any kind."""

    def explode(self, viewing: Viewing) -> list[Stroke | Text]: ...


def exploded(elements: Iterable[Stroke | Text | Compound], viewing: Viewing) -> list[Stroke | Text]:
    """The elements with each dimension replaced by its lines and text."""
    return [
        piece
        for element in elements
        for piece in ([element] if isinstance(element, Stroke | Text) else element.explode(viewing))
    ]
