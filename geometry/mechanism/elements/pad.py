"""A joint that presses on the work without friction. Its force is an unknown of the statics."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from geometry.base.units import ANGLE
from geometry.mechanism.attributes import Point, Role, signed
from geometry.mechanism.elements.element import Element
from geometry.mechanism.skeleton import Fault, Skeleton

_WAY = signed("Direction", "In which it presses, anticlockwise from x.", ANGLE, math.tau)


@dataclass(frozen=True)
class Pad(Element):
    group, rank = "pads", 60

    joint: Point
    angle: Annotated[float, _WAY, Role.DIRECTION]

    @property
    def presses(self) -> complex:
        return cmath.rect(1, self.angle)

    def check(self, skeleton: Skeleton) -> None:
        if self.joint in skeleton.ground:
            raise Fault(
                f"The pad at {self.joint} is fixed to the ground. Free it, or delete the pad.",
                self.joint,
            )

    def details(self, shown: Mapping[str, str]) -> str:
        return "at {joint}, pressing towards {angle}".format_map(shown)
