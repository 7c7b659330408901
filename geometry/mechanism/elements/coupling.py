"""Gears or a belt. Seen from the line between the pivots, the wheels turn by s and ratio s."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Self

from geometry.base.errors import InputError
from geometry.base.fields import Number
from geometry.base.text import listed
from geometry.base.units import NUMBER
from geometry.mechanism.attributes import Line, Pair, Role
from geometry.mechanism.constraints import Constraints
from geometry.mechanism.elements.element import Element
from geometry.mechanism.skeleton import Fault, Skeleton

RATIOS = 0.01, 100
_TURNS = "The turns at {second[0]} for one at {first[0]}, such as 2 or 2/3."


@dataclass(frozen=True)
class Coupling(Element):
    """Wheels on two links, each given by its pivot and another joint of the link.

    Gears have a negative ratio, and a belt has a positive one.
    """

    group, rank, removes, rides = "couplings", 30, 1, False

    first: Line
    second: Line
    ratio: Annotated[float, Number("Ratio", _TURNS, NUMBER, *RATIOS), Role.SIGNED]

    @property
    def pivots(self) -> Pair:
        return self.first[0], self.second[0]

    def radii(self, skeleton: Skeleton) -> tuple[float, float]:
        """Gears meet on their pitch circles. Pulleys are drawn at six tenths of that size."""
        span = skeleton.distance(*self.pivots) * (1 if self.ratio < 0 else 0.6)
        second = span / (1 + abs(self.ratio))
        return span - second, second

    def constrain(self, equations: Constraints, skeleton: Skeleton) -> list[int]:
        """The forces on the line between the pivots are the teeth's, so the wheels own them."""
        if not all(skeleton.apart(*pair) for pair in (*self.arms, self.pivots)):
            return []
        links = [skeleton.body_of(*wheel) for wheel in self.arms]
        return [
            equations.angle(wheel, self.pivots, (own, own, *links))
            for wheel, own in zip(self.arms, links, strict=True)
        ]

    @property
    def gains(self) -> tuple[float, ...]:
        return 1, self.ratio

    def validate(self) -> None:
        if not RATIOS[0] <= abs(self.ratio) <= RATIOS[1]:
            raise InputError(f"a coupling's ratio must be from {RATIOS[0]} to {RATIOS[1]} in size")

    def check(self, skeleton: Skeleton) -> None:
        skeleton.need_apart(self.pivots, "A pair of wheels")
        for wheel in self.arms:
            skeleton.need_link(wheel, f"The wheel at {wheel[0]}")
        if skeleton.body_of(*self.pivots) is None:
            raise Fault(
                f"The wheels at {listed(self.pivots)} need one link, or the ground, to hold both.",
                *self.pivots,
            )

    def fits(self, skeleton: Skeleton) -> bool:
        return all(skeleton.is_side(*wheel) for wheel in self.arms)

    @property
    def arms(self) -> tuple[Pair, ...]:
        return self.first, self.second

    def rearmed(self, new: Callable[[Pair], Pair]) -> Self:
        return replace(self, first=new(self.first), second=new(self.second))

    @property
    def noun(self) -> str:
        return "gears" if self.ratio < 0 else "belt"

    @property
    def phrase(self) -> str:
        return f"the {self.noun} at {' and '.join(self.pivots)}"

    def details(self, shown: Mapping[str, str]) -> str:
        return f"at {' and '.join(self.pivots)}, ratio {shown['ratio']}"
