"""A constant force on a joint, and a mass that the joint carries."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from geometry.base.fields import Number
from geometry.base.units import FORCE, MASS
from geometry.mechanism.attributes import Point, Role, signed
from geometry.mechanism.elements.element import Element
from geometry.mechanism.skeleton import Positions

_MASS = Number("Mass", "Carried at the joint, such as a piston's.", MASS, 0, 1e6)


@dataclass(frozen=True)
class Load(Element):
    group, rank = "loads", 50

    joint: Point
    force: Annotated[complex, signed("Force", "Constant.", FORCE, 1e8), Role.VECTOR] = 0j
    mass: Annotated[float, _MASS] = 0

    def forces(self, positions: Positions) -> Iterable[tuple[str, complex]]:
        return [(self.joint, self.force)]

    def point_masses(self) -> Iterable[tuple[str, float]]:
        return [(self.joint, self.mass)]
