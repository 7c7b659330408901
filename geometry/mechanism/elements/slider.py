"""A slider: Im((joint - a) conj(b - a)) = 0 for a guide a-b. Its force is square to the guide."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from geometry.base.text import listed
from geometry.base.units import FORCE, LENGTH
from geometry.mechanism.attributes import Line, Point, Role
from geometry.mechanism.constraints import Constraints
from geometry.mechanism.elements.element import Element, Slot
from geometry.mechanism.skeleton import MAX_STRETCH, Fault, Positions, Skeleton


@dataclass(frozen=True)
class Slider(Element):
    """Keeps `joint` on the line through two joints of one body."""

    group, rank, removes = "sliders", 20, 1
    reactions = (("guide force", FORCE),)  # to the left of the guide

    joint: Point
    along: Annotated[Line, Role.GUIDE]

    def constrain(self, equations: Constraints, skeleton: Skeleton) -> list[int]:
        if not skeleton.apart(*self.along):
            return []
        return [equations.on_line(self.joint, self.along, skeleton.body_of(*self.along))]

    def error(self, skeleton: Skeleton, positions: Positions) -> float:
        joint, start, end = (positions[name] for name in self.joints)
        across = ((joint - start) * np.conj(end - start)).imag
        return float(np.abs(across).max() / skeleton.distance(*self.along))

    def check(self, skeleton: Skeleton) -> None:
        skeleton.need_apart(self.along, f"The guide of {self.joint}")
        if skeleton.body_of(*self.along) is None:
            raise Fault(
                f"The guide of {self.joint} needs {listed(self.along)} on one link, or both "
                "on the ground.",
                *self.along,
            )
        off = abs(Slot(self.joint, self.along).offset(skeleton))
        if off > MAX_STRETCH * skeleton.size / 2:
            raise Fault(
                f"The linkage cannot assemble: {self.joint} lies "
                + LENGTH.amount(off, 3)
                + f" from its guide {'-'.join(self.along)}. Move it onto the line.",
                self.joint,
            )

    def fits(self, skeleton: Skeleton) -> bool:
        return skeleton.is_side(*self.along) and self.joint not in self.along

    def details(self, shown: Mapping[str, str]) -> str:
        return f"{self.joint} on the line {shown['along']}"
