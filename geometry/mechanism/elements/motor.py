"""A motor: arg(joint - pivot) - arg(stator) = setting. Its torque acts on both links."""

import cmath
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Annotated, Self

from geometry.base.units import ANGLE, TORQUE
from geometry.mechanism.attributes import Pair, Role, signed
from geometry.mechanism.body import GROUND
from geometry.mechanism.constraints import Constraints
from geometry.mechanism.elements.driver import SPEED, Driver
from geometry.mechanism.skeleton import Fault, Skeleton

_ENDS = signed("Travel", "", ANGLE, 60)
_TORQUE = signed("Torque", "Anticlockwise. With 0 the loads alone press the pad.", TORQUE, 1e8)


@dataclass(frozen=True)
class Motor(Driver):
    """Turns `joint` about `pivot`. Without a `travel` it goes as far as the linkage allows."""

    moves, ends = ANGLE, ("From", "To")
    reactions = (("driving torque", TORQUE),)

    travel: Annotated[tuple[float, float] | None, _ENDS, Role.SENSE] = None
    speed: Annotated[float, SPEED, Role.SIGNED, Role.SENSE] = Driver.speed
    effort: Annotated[float, _TORQUE, Role.SENSE] = 0.0

    def stator(self, skeleton: Skeleton) -> Pair | None:
        """Two joints of the link that it is fixed to, or None for the ground."""
        if self.pivot in skeleton.ground:
            return None
        for link in skeleton.bodies_at[self.pivot]:
            if self.joint not in skeleton.links[link]:
                return skeleton.arm(link, self.pivot)
        raise Fault(
            f"The motor at {self.pivot} has nothing to push against. Fix {self.pivot} to the "
            "ground, or join another link there.",
            self.pivot,
        )

    def constrain(self, equations: Constraints, skeleton: Skeleton) -> list[int]:
        if not skeleton.apart(*self.joints):
            return []
        stator, rotor = self.stator(skeleton), skeleton.body_of(*self.joints)
        holder = skeleton.body_of(*stator) if stator else GROUND
        base = stator if stator and skeleton.apart(*stator) else None
        return [equations.angle(self.arms[0], base, (rotor, rotor, holder, holder))]

    def setting(self, skeleton: Skeleton) -> float:
        arm, stator = _span(skeleton.joints, self.arms[0]), self.stator(skeleton)
        return cmath.phase(arm * _span(skeleton.joints, stator).conjugate() if stator else arm)

    def gone(self, skeleton: Skeleton, joints: Mapping[str, complex]) -> float:
        """Of the turns that lead there, the one nearest to its travel."""

        def turned(pair: Pair) -> float:
            return cmath.phase(_span(joints, pair)) - cmath.phase(_span(skeleton.joints, pair))

        gone, (low, high) = turned(self.arms[0]), self.travel or (-math.inf, math.inf)
        with suppress(Fault):  # one that has nothing to push against counts from the x axis
            if stator := self.stator(skeleton):
                gone -= turned(stator)
        gone = math.remainder(gone, math.tau)
        return min(gone, gone - math.tau, gone + math.tau, key=lambda g: max(low - g, g - high, 0))

    def lever(self, arm: float) -> float:
        return arm

    def reading(self, skeleton: Skeleton) -> float:
        """A travel across 180 degrees reads the same wherever in it the motor is drawn."""
        try:
            setting = self.setting(skeleton)
        except Fault:  # it has nothing to push against yet
            return 0.0
        if not self.travel:
            return setting
        low, high = (setting + end for end in self.travel)
        if max(-low, high) < math.pi - 1e-9:
            return setting
        # The middle is put between -135 and 225 degrees, since 200 is typed more often than -200.
        return setting - math.tau * round(((low + high) / 2 - math.pi / 4) / math.tau)

    def reaching(self, skeleton: Skeleton, joints: Mapping[str, complex]) -> Self:
        if not self.travel:
            return self
        (low, high), (below, above) = self.travel, self.travel_from(skeleton, joints)
        return replace(self, travel=(low - max(below, 0.0), high - min(above, 0.0)))

    @property
    def name(self) -> str:
        return self.pivot

    def check(self, skeleton: Skeleton) -> None:
        skeleton.need_link(self.arms[0], f"The motor at {self.pivot}")
        self.stator(skeleton)

    def fits(self, skeleton: Skeleton) -> bool:
        return skeleton.is_side(*self.joints)

    @property
    def arms(self) -> tuple[Pair, ...]:
        return ((self.pivot, self.joint),)

    def rearmed(self, new: Callable[[Pair], Pair]) -> Self:
        return replace(self, joint=new(self.arms[0])[1])

    def details(self, shown: Mapping[str, str]) -> str:
        return f"turns {self.joint} about {self.pivot} at {shown['speed']}{super().details(shown)}"


def _span(places: Mapping[str, complex], pair: Pair) -> complex:
    return places[pair[1]] - places[pair[0]]
