"""A dimension that keeps its drawn value while the linkage is edited."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated

from geometry.base.errors import InputError
from geometry.mechanism.attributes import Role
from geometry.mechanism.constraints import Constraints
from geometry.mechanism.elements.element import Element
from geometry.mechanism.skeleton import Skeleton


class Held(StrEnum):
    LENGTH = "length"
    ANGLE = "angle"
    X = "x"
    Y = "y"


@dataclass(frozen=True)
class Lock(Element):
    group, rank, is_part = "locks", 80, False

    held: Held
    joints: Annotated[tuple[str, ...], Role.POINT] = field()  # as for a spring's

    @property
    def is_coordinate(self) -> bool:
        return self.held in (Held.X, Held.Y)

    @property
    def is_firm(self) -> bool:
        return True

    def constrain(self, equations: Constraints, skeleton: Skeleton) -> list[int]:
        first, last = self.joints[0], self.joints[-1]
        if self.is_coordinate:
            return [equations.coordinate(first, 1 if self.held is Held.X else 1j)]
        if self.held is Held.LENGTH:
            return [equations.distance(first, last)]
        return [equations.angle((first, last))] if skeleton.apart(first, last) else []

    def validate(self) -> None:
        if len(self.joints) != (1 if self.is_coordinate else 2):
            raise InputError("a lock names one joint for x or y, and two for a length or an angle")

    def fits(self, skeleton: Skeleton) -> bool:
        return self.is_coordinate or skeleton.is_side(*self.joints)

    @property
    def phrase(self) -> str:
        return f"the lock on the {self.held} of {'-'.join(self.joints)}"
