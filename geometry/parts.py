"""Solid parts, each described once and given a pose for every frame."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from typing import TypeAlias

import numpy as np

from geometry.arrays import Floats, Track
from geometry.profiles import Path, Region
from geometry.units import Quantity


@dataclass(frozen=True, eq=False)
class Extrusion:
    """A region of the xy plane, swept from z = `bottom` to z = `top`, then moved by `placement`."""

    region: Region
    bottom: float
    top: float
    placement: Floats = field(default_factory=lambda: np.eye(4))


@dataclass(frozen=True, eq=False)
class Revolution:
    """A region with y >= 0, turned once about the x axis, then moved by `placement`.

    Views leave out the angle `cutaway`, from +z towards -y. Files get the whole solid.
    """

    region: Region
    cutaway: float = 0.0
    placement: Floats = field(default_factory=lambda: np.eye(4))

    @property
    def shown(self) -> tuple[float, float]:
        """The first and last angle in view, measured about x from +y."""
        return math.pi / 2 + self.cutaway, math.pi / 2 + math.tau


Solid: TypeAlias = Extrusion | Revolution
Body: TypeAlias = tuple[Solid, ...]
"""Solids that touch or overlap, and count as one."""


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
    shape: Solid | Body | Callable[[int], Body]
    colour: str
    poses: Floats = field(default_factory=at_rest)
    _: KW_ONLY
    opacity: float = 1.0
    shading: Shading | None = None
    role: Role = Role.MADE
    illustrative: bool = False
    """Such a part, a ghost or a marker, is shown but not exported as a solid."""
    scribed: Mapping[str, tuple[Path, ...]] = field(default_factory=dict)
    """What a cut sheet marks on the part, by layer name, in the coordinates of its outline."""
    blank: Region | None = None
    """The outline to cut, for a stack of extrusions that is then milled from one plate."""

    @property
    def deforms(self) -> bool:
        return callable(self.shape)

    def body(self, frame: int = 0) -> Body:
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


def planar_poses(turn: Track, shift: Track) -> Floats:
    """The poses that take a point p of the xy plane to `turn * p + shift`, where |turn| = 1."""
    turns, shifts = np.broadcast_arrays(np.atleast_1d(turn), np.atleast_1d(shift))
    poses = np.tile(np.eye(4), (len(turns), 1, 1))
    poses[:, 0, 0] = poses[:, 1, 1] = turns.real
    poses[:, 1, 0], poses[:, 0, 1] = turns.imag, -turns.imag
    poses[:, 0, 3], poses[:, 1, 3] = shifts.real, shifts.imag
    return poses


UPRIGHT: Floats = np.array([[1.0, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
"""Stands the xy plane up, with its y along z. `UPRIGHT @ poses` faces a sketch to the front."""


def upright_poses(turn: Track, shift: Track) -> Floats:
    """Poses that move a part in the xz plane as a sketch moves in its own."""
    return np.asarray(UPRIGHT @ planar_poses(turn, shift) @ UPRIGHT.T)


AXIS_UP: Floats = np.array([[0.0, -1, 0, 0], [0, 0, -1, 0], [1, 0, 0, 0], [0, 0, 0, 1]])
"""A placement that turns a Revolution's axis to z, with a quarter cutaway facing the camera."""
