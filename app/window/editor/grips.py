"""The rings by which a search's task is dragged in the sketch."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geometry.base.fields import Field
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.profiles import circle, lines
from synthesis.core.search_fields import Curve, Place, PlanarPoses
from synthesis.core.table_fields import Rows

_MOST_GRIPS = 200
_LEVER, _LEAST_STEP = 46, 9
"""In dots: how far out a pose is turned, and how far apart a curve's rings stay distinct."""


@dataclass(frozen=True, eq=False)
class Grip:
    """A row of a table or a Place."""

    input: str
    row: int
    point: complex
    turns_about: complex | None = None
    """The pose's place, if this is the end of its lever."""

    def is_same(self, other: "Grip | None") -> bool:
        """Whether it is that grip, wherever that has moved to."""
        if other is None or (self.turns_about is None) != (other.turns_about is None):
            return False
        return (self.input, self.row) == (other.input, other.row)


def grips(name: str, rows: Rows, dot: float) -> Iterator[Grip]:
    for index, (x, y, *angle) in enumerate(rows if len(rows) <= _MOST_GRIPS else ()):
        place = complex(x, y)
        yield Grip(name, index, place)
        if angle:
            yield Grip(name, index, place + cmath.rect(_LEVER * dot, angle[0]), place)


def are_crowded(field: Field, rows: Rows, dot: float) -> bool:
    """Whether a curve's rings would run together, and hide the path that it is compared with."""
    if not isinstance(field, Curve) or len(rows) < 2:
        return False
    return bool(np.abs(np.diff(np.array(rows) @ [1, 1j])).mean() < _LEAST_STEP * dot)


def ring(grip: Grip, field: Field, dot: float, colour: str, *, lit: bool) -> Iterator[Stroke]:
    radius = 9 if isinstance(field, Place) else 3.5
    if grip.turns_about is not None:
        yield Stroke(Layer.LABELS, (lines(grip.turns_about, grip.point),), colour, 1.2)
    elif isinstance(field, PlanarPoses):
        radius = 5.5
    outline = circle(grip.point, (radius + lit) * dot)
    yield Stroke(Layer.LABELS, (outline,), colour, 1.3, fill=colour, opacity=0.5 if lit else 0.16)
