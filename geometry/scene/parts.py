"""Solid parts, each described once and given a pose for every frame."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import Quantity
from geometry.shapes.profiles import Path, Region
from geometry.shapes.solids import Compound, Solid


@dataclass(frozen=True)
class Shading:
    """Colours a part by a value at each of its vertices, given in the part's own coordinates.

    Colours blend between vertices, so the profile needs enough of them along the way.
    """

    label: str
    quantity: Quantity
    low: float
    high: float
    values: Callable[[Floats], Floats]


class Role(StrEnum):
    """How a part is come by. Only one that is made goes on a cut sheet."""

    MADE = "made"
    PIN = "pin"
    SPACER = "spacer"
    BOUGHT = "bought"


def at_rest() -> Floats:
    return np.eye(4)[None]


@dataclass(frozen=True, eq=False)
class Part:
    """A named body. `poses` holds a 4 x 4 matrix for each frame, or just one if it never moves.

    A part that deforms has for its `shape` a function from the frame to its body.
    """

    name: str
    shape: Solid | Compound | Callable[[int], Compound]
    colour: str
    poses: Floats = field(default_factory=at_rest)
    _: KW_ONLY
    opacity: float = 1.0
    shading: Shading | None = None
    role: Role = Role.MADE
    tier: str = ""
    """The link or the element whose layer it lies in, in a stacked linkage."""
    listed_as: str = ""
    """Its name in a parts list, if it shares one with others."""
    illustrative: bool = False
    """Such a part, a ghost or a marker, is shown but not exported as a solid."""
    scribed: Mapping[str, tuple[Path, ...]] = field(default_factory=dict)
    """What a cut sheet marks on the part, by layer name, in the coordinates of its outline."""
    blank: Region | None = None
    """The outline to cut, for a stack of extrusions that is then milled from one plate."""

    @property
    def deforms(self) -> bool:
        return callable(self.shape)

    def body(self, frame: int = 0) -> Compound:
        shape = self.shape(frame) if callable(self.shape) else self.shape
        return shape if isinstance(shape, tuple) else (shape,)

    def pose(self, frame: int) -> Floats:
        return np.asarray(self.poses[frame if len(self.poses) > 1 else 0])


@dataclass(frozen=True, eq=False)
class Wire:
    """Lines in the 3D view: one of shape (points, 3), or several of shape (lines, points, 3).

    Like a part, it has poses, and it may be a function of the frame.
    """

    shape: Floats | Callable[[int], Floats]
    colour: str
    poses: Floats = field(default_factory=at_rest)
    width: float = 1.5

    @property
    def deforms(self) -> bool:
        return callable(self.shape)

    def lines(self, frame: int = 0) -> Floats:
        points = self.shape(frame) if callable(self.shape) else self.shape
        return points if points.ndim == 3 else points[None]
