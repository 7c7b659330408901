"""What a drawing is read into: first loose pieces, then curves."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geometry.base.arrays import Points, bounding_box
from geometry.base.errors import InputError
from geometry.base.numbers import plain
from geometry.base.text import counted
from geometry.base.units import LENGTH, UnitSystem
from geometry.formats.read import limits
from geometry.formats.read.source import Source

FARTHEST = 1e8
"""Metres from the origin. Map coordinates stay within it."""
FAULTS = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
"""What an entity or an element with missing or senseless values raises."""
_SAVE_ALONE = "Save the curve that you need by itself."


@dataclass(frozen=True, eq=False)
class ImportedCurve:
    points: Points
    """In metres, with the true curve's extremes. A closed curve's first is not repeated."""
    closed: bool
    name: str = ""
    """Its layer in a DXF, its label or id in an SVG, or its track in a table."""

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """xmin, ymin, xmax, ymax."""
        low, high = bounding_box(self.points)
        return low.real, low.imag, high.real, high.imag

    @property
    def size(self) -> float:
        """The diagonal of its bounds."""
        left, bottom, right, top = self.bounds
        return abs(complex(right - left, top - bottom))

    @property
    def outline(self) -> Points:
        """The points to draw, the first again at the end if it is closed."""
        return np.append(self.points, self.points[0]) if self.closed else self.points

    def describe(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        left, bottom, right, top = self.bounds
        width = plain((right - left) / LENGTH.unit(system).size, 4)
        size = f"{width} \N{MULTIPLICATION SIGN} {LENGTH.show(top - bottom, system, 4)}"
        return ", ".join(filter(None, ("closed" if self.closed else "open", size, self.name)))


@dataclass
class Pieces:
    """Gathers a drawing's strokes as runs of points, and keeps it within the limits."""

    source: Source
    runs: list[Points] = field(default_factory=list)
    """One that is closed ends with its first point."""
    names: list[str] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    """By a noun whose plural takes an s."""
    _points: int = 0

    def add(self, run: Points, name: str) -> None:
        if len(run) > 1:
            self.runs.append(run)
            self.names.append(name)

    def spend(self, points: float) -> None:
        """Count points, before they are made."""
        self._points += int(points)
        check_points(self.source, self._points)

    @property
    def omissions(self) -> str:
        kinds = [counted(n, noun) for noun, n in self.left_out.most_common()]
        return ", ".join(kinds if len(kinds) <= 12 else [*kinds[:12], "and more"])


def check_points(source: Source, count: int) -> None:
    if count > limits.POINTS:
        raise past_limit(source, f"has more than {limits.POINTS:,} points", _SAVE_ALONE)


def check_entities(source: Source, count: int) -> None:
    if count > limits.ENTITIES:
        fault = f"has more than {limits.ENTITIES:,} entities, counting every copy"
        raise past_limit(source, fault, _SAVE_ALONE)


def check_nesting(source: Source, depth: int, what: str) -> None:
    if depth > limits.NESTING:
        raise past_limit(source, f"nests {what} more than {limits.NESTING} deep", _SAVE_ALONE)


def past_limit(source: Source, fault: str, advice: str = "") -> InputError:
    return InputError(f"{source.name} {fault}, which is the limit. {advice}".rstrip())
