"""Exact solids: regions that are extruded or revolved."""

import math
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Floats
from geometry.shapes.profiles import Region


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
Compound: TypeAlias = tuple[Solid, ...]
"""Solids that touch or overlap, and count as one."""
