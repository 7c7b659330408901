"""A linear actuator: |joint - pivot| = setting. Its force acts on the two pins."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated

from geometry.base.fields import Number
from geometry.base.numbers import plain
from geometry.base.units import FORCE, LENGTH
from geometry.mechanism.attributes import Role, signed
from geometry.mechanism.constraints import Constraints
from geometry.mechanism.elements.driver import SPEED, Driver
from geometry.mechanism.skeleton import COINCIDENT, Fault, Skeleton

_ENDS = Number("Travel", "", LENGTH, 1e-4, 60)
_PUSH = signed("Force", "Its push against the pad. With 0 the loads alone press.", FORCE, 1e8)


@dataclass(frozen=True)
class Actuator(Driver):
    moves, ends = LENGTH, ("Shortest", "Longest")
    reactions = (("driving force", FORCE),)

    travel: Annotated[tuple[float, float] | None, _ENDS] = None
    speed: Annotated[float, SPEED, Role.SIGNED] = Driver.speed
    linear: bool = field(default=True, init=False)
    effort: Annotated[float, _PUSH] = 0.0

    def constrain(self, equations: Constraints, skeleton: Skeleton) -> list[int]:
        return [equations.distance(self.pivot, self.joint)]

    def setting(self, skeleton: Skeleton) -> float:
        return skeleton.distance(self.pivot, self.joint)

    def gone(self, skeleton: Skeleton, joints: Mapping[str, complex]) -> float:
        return abs(joints[self.joint] - joints[self.pivot]) - self.setting(skeleton)

    def lever(self, arm: float) -> float:
        return 1.0

    def check(self, skeleton: Skeleton) -> None:
        if not self.travel or self.setting(skeleton) + self.travel[0] <= COINCIDENT:
            ends = "-".join(self.joints)
            raise Fault(f"The actuator {ends} needs a stroke shorter than itself.", *self.joints)

    @property
    def phrase(self) -> str:
        return f"the actuator {self.pivot}-{self.joint}"

    def details(self, shown: Mapping[str, str]) -> str:
        rate = f"{plain(abs(self.speed) / math.tau * 60)} cycles a minute"
        return f"between {self.pivot} and {self.joint}, {rate}{super().details(shown)}"
