"""The distinct poses, measured from their middle and in units of their span."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Indices, Points
from geometry.base.errors import InputError
from geometry.base.units import LENGTH
from synthesis.core.table_fields import Rows

FARTHEST = 100.0
"""In metres, for any coordinate."""
_LEAST_SPAN = 1e-4
_SPAN_OF_A_SPIN = 0.1
"""Stands in for the span of poses that turn on the spot."""


@dataclass(frozen=True, eq=False)
class Poses:
    """Pose i takes the body's point z, as it lies at pose 1, to `turns[i] * z + shifts[i]`."""

    origins: Points
    turns: Points
    numbers: Indices
    """Each one's row in the table, from 1."""
    first_angle: float
    middle: complex
    span: float

    @classmethod
    def of(cls, rows: Rows) -> "Poses":
        x, y, angles = np.array(rows).T
        if max(np.abs(x).max(), np.abs(y).max()) > FARTHEST:
            raise InputError.of("poses", "x and y must be within ±" + LENGTH.amount(FARTHEST) + ".")
        middle = complex(x.min() + x.max(), y.min() + y.max()) / 2
        span = float(np.hypot(np.ptp(x), np.ptp(y)))
        turns = np.exp(1j * (angles - angles[0]))
        if span < _LEAST_SPAN:
            if np.abs(turns - 1).max() < 1e-4:
                raise InputError.of(
                    "poses",
                    "they all repeat the first. Turn one, or move it "
                    + LENGTH.at_least(_LEAST_SPAN)
                    + " or more.",
                )
            span = _SPAN_OF_A_SPIN
        origins = (x + 1j * y - middle) / span
        rounded = np.round(np.column_stack([origins, turns]), 9) + 0.0
        kept = np.sort(np.unique(rounded.view(float), axis=0, return_index=True)[1])
        return cls(origins[kept], turns[kept], kept + 1, float(angles[0]), middle, span)

    def __len__(self) -> int:
        return len(self.origins)

    @cached_property
    def shifts(self) -> Points:
        return np.asarray(self.origins - self.turns * self.origins[0])

    @cached_property
    def forms(self) -> Floats:
        """A matrix G for each pose after the first, such that a dyad keeps its length if f G m = 0.

        f and m are its fixed and moving pivots as (x, y, 1), or as (x, y, 0) at infinity. The
        product is half the change in the squared length.
        """
        spin, shift = self.turns[1:] - 1, self.shifts[1:]
        back = shift * self.turns[1:].conj()
        rows = [
            [-spin.real, spin.imag, -shift.real],
            [-spin.imag, -spin.real, -shift.imag],
            [back.real, back.imag, np.abs(shift) ** 2 / 2],
        ]
        return np.moveaxis(np.array(rows), 2, 0)

    @property
    def only_translate(self) -> bool:
        return bool(np.abs(self.turns - 1).max() < 1e-9)

    @property
    def hinge(self) -> complex | None:
        """The one point that the body turns about, if there is one."""
        if self.only_translate:
            return None
        most = np.abs(self.turns - 1).argmax()
        pole = complex(self.shifts[most] / (1 - self.turns[most]))
        return pole if np.abs(self.turns * pole + self.shifts - pole).max() < 1e-9 else None

    def carried(self, points: Points) -> Points:
        """Points of the body at every pose, along a new last axis."""
        return np.asarray(points[..., None] * self.turns + self.shifts)

    def some(self, chosen: Indices) -> "Poses":
        """These poses, of which the first must be pose 1."""
        return replace(
            self,
            origins=self.origins[chosen],
            turns=self.turns[chosen],
            numbers=self.numbers[chosen],
        )

    def thinned(self, most: int) -> "Poses":
        if len(self) <= most:
            return self
        return self.some(np.linspace(0, len(self) - 1, most).round().astype(np.intp))

    def local(self, point: complex) -> complex:
        return (point - self.middle) / self.span

    def world(self, point: complex) -> complex:
        return complex(point * self.span + self.middle)

    @property
    def places(self) -> Points:
        """The origins in metres."""
        return np.asarray(self.origins * self.span + self.middle)
