"""What motors and actuators share. The order of a linkage's drivers matters: the first leads."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Self

from geometry.base.errors import InputError
from geometry.base.fields import Number
from geometry.base.units import SHAFT_SPEED, Quantity
from geometry.mechanism.attributes import Point
from geometry.mechanism.elements.element import Element
from geometry.mechanism.skeleton import Skeleton

SPEED = Number("Speed", "Turns, or strokes out and back, in a minute.", SHAFT_SPEED, 1e-3, 1e5)


@dataclass(frozen=True)
class Driver(Element, ABC):
    """One equation, whose value is its setting, and which the schedule moves.

    `travel` holds the least and greatest turn or extension from the drawn position. `speed` is
    signed, and 2 pi of it is one turn or one stroke out and back. `effort` is its torque or its
    push while a pad holds the linkage.
    """

    group, rank, sparse, removes = "drivers", 10, True, 1
    moves: ClassVar[Quantity]
    """Of its setting and its travel."""
    ends: ClassVar[tuple[str, str]]
    """The labels of its travel's ends."""

    pivot: Point
    joint: Point
    travel: tuple[float, float] | None = None
    speed: float = math.tau / 4
    linear: bool = field(default=False, init=False)
    effort: float = 0.0

    @abstractmethod
    def setting(self, skeleton: Skeleton) -> float:
        """Its length or its angle, as drawn."""

    @abstractmethod
    def gone(self, skeleton: Skeleton, joints: Mapping[str, complex]) -> float:
        """How far it has moved from the drawn position to another."""

    @abstractmethod
    def lever(self, arm: float) -> float:
        """How far its joint goes for a unit of travel, at this distance from its pivot."""

    def reading(self, skeleton: Skeleton) -> float:
        """Its setting as a user reads it."""
        return self.setting(skeleton)

    def reaching(self, skeleton: Skeleton, joints: Mapping[str, complex]) -> Self:
        """With a travel that takes in another position, unless its ends are a real part's."""
        return self

    @property
    def name(self) -> str:
        return "-".join(self.joints)

    def travel_from(self, skeleton: Skeleton, joints: Mapping[str, complex]) -> tuple[float, float]:
        """Its two ends, counted from another position, which may lie outside them."""
        (low, high), gone = self.travel or (-math.inf, math.inf), self.gone(skeleton, joints)
        return low - gone, high - gone

    @property
    def is_firm(self) -> bool:
        return False

    def validate(self) -> None:
        if abs(self.speed) < 1e-6:
            raise InputError(f"the driver at {self.pivot} needs a speed that is not zero")
        low, high = self.travel or (-1, 1)
        if not low <= 0 <= high or high - low < 1e-7:
            raise InputError(
                f"the travel of the driver at {self.pivot} counts from the drawn position, so it "
                "must run from 0 or less to 0 or more, as in [-30, 45]"
            )

    def details(self, shown: Mapping[str, str]) -> str:
        travel = f", from {shown['travel']}" if self.travel else ""
        return travel + (f", {shown['effort']} against the pad" if self.effort else "")
