"""A rigid body: its points, its own frame, and what is typed of its mass."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated

from geometry.base.arrays import direction
from geometry.base.fields import Number
from geometry.base.units import INERTIA, LENGTH, MASS, TORQUE
from geometry.mechanism.attributes import Record, Role, signed

GROUND = ""
"""The ground's name among the bodies. No link may have it."""
_ROUNDING = 1e-11
"""Frames that differ by less, in metres and radians, are the same."""
_MASS = Number("Mass", "Auto is the plate's.", MASS, 0, 1e6, auto=True)
_INERTIA = Number(
    "Inertia", "About the centre of mass. Auto keeps the plate's shape.", INERTIA, 0, 1e7, auto=True
)
_TORQUE = signed("Torque", "A constant load, anticlockwise.", TORQUE, 1e8)


@dataclass(frozen=True)
class Frame:
    """An origin and a unit x axis, in the drawn position."""

    origin: complex = 0j
    axis: complex = 1 + 0j

    @classmethod
    def along(cls, start: complex, end: complex) -> "Frame":
        return cls(start, direction(end - start))

    def place(self, local: complex) -> complex:
        return self.origin + local * self.axis

    def local(self, place: complex) -> complex:
        return (place - self.origin) * self.axis.conjugate()

    def carried(self, old: "Frame", new: "Frame") -> "Frame":
        """After the rigid motion that takes one frame to another."""
        axis = direction(self.axis * new.axis / old.axis)
        return Frame(new.place(old.local(self.origin)), axis)


@dataclass(frozen=True)
class MassProperties(Record):
    """What is typed for a link. Anything left as None comes from its plate.

    `centre` is in the body's frame. The constant `torque` is here because the file has it here.
    """

    group, rank, sparse = "masses", 70, True

    mass: Annotated[float | None, _MASS] = None
    inertia: Annotated[float | None, _INERTIA] = None
    centre: Annotated[complex | None, signed("Centre of mass", "", LENGTH, 100), Role.OFFSET] = None
    torque: Annotated[float, _TORQUE, Role.SENSE] = 0.0

    @property
    def is_massive(self) -> bool:
        """Whether more than a torque is typed."""
        return (self.mass, self.inertia, self.centre) != (None, None, None)


@dataclass(frozen=True)
class Body:
    """Its `points` are joints' names. The frame stays as it is when they come, go or change order.

    Frames are not compared, since the file does not hold them.
    """

    points: tuple[str, ...]
    frame: Frame = field(default=Frame(), compare=False)
    mass: MassProperties | None = None

    @property
    def centre(self) -> complex | None:
        """Where a typed centre of mass lies in the drawn position."""
        local = self.mass.centre if self.mass else None
        return None if local is None else self.frame.place(local)

    def in_frame(self, frame: Frame) -> "Body":
        """The same body, counted from another frame."""
        moved = abs(frame.origin - self.frame.origin) + abs(frame.axis - self.frame.axis)
        if self.mass is None or self.centre is None or moved < _ROUNDING:
            return replace(self, frame=frame)
        return Body(self.points, frame, replace(self.mass, centre=frame.local(self.centre)))


def first_side(points: tuple[str, ...], places: Mapping[str, complex]) -> Frame:
    """At the first point, with x towards the second.

    A new link gets this frame, and the file and the inspector count a centre of mass from it.
    """
    return Frame.along(places[points[0]], places[points[1]])
