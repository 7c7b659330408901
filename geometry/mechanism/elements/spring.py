"""A linear spring between two pins, whose tension is stiffness (length - free length)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from geometry.base.arrays import Points
from geometry.base.fields import Number
from geometry.base.units import LENGTH, STIFFNESS
from geometry.mechanism.attributes import Line
from geometry.mechanism.elements.element import Element
from geometry.mechanism.skeleton import Positions


@dataclass(frozen=True)
class Spring(Element):
    group, rank, rides = "springs", 40, False

    joints: Line = field()  # or else the inherited property would be its default
    stiffness: Annotated[float, Number("Stiffness", "It pulls and pushes.", STIFFNESS, 0, 1e9)]
    free_length: Annotated[float, Number("Free length", "Where it has no force.", LENGTH, 0, 100)]

    def forces(self, positions: Positions) -> Iterable[tuple[str, Points]]:
        a, b = self.joints
        span = positions[b] - positions[a]
        pull = self.stiffness * (span - self.free_length * span / (np.abs(span) + 1e-300))
        return (a, pull), (b, -pull)

    @property
    def phrase(self) -> str:
        return f"the spring {'-'.join(self.joints)}"

    def details(self, shown: Mapping[str, str]) -> str:
        return "{joints}, {stiffness}, free length {free_length}".format_map(shown)
