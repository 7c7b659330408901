"""A motion: where a mechanism is at each of some times, how fast it goes, and what that takes.

Everything that is plotted, tabled or optimised is read off a Motion, through a Measure. Its arrays
have one value for each time, and each group of them is worked out when it is first asked for.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.solver.route import Event

_Arrays = TypeVar("_Arrays", "Rates", "Reactions")


@dataclass(frozen=True)
class Rates:
    """Positions, and their first and second derivatives."""

    positions: Positions
    first: Positions
    second: Positions

    def turning(self, pivot: str, joint: str) -> tuple[Floats, Floats]:
        """The two derivatives of the angle of the line between two joints of one link."""
        arm = self.positions[joint] - self.positions[pivot]
        first, second = (((d[joint] - d[pivot]) / arm).imag for d in (self.first, self.second))
        return first, second


@dataclass(frozen=True, eq=False)
class Reactions:
    of_elements: list[Floats]
    """All elements' `reactions`, in order. The drivers' come first, anticlockwise or pushing."""
    pin_forces: Mapping[tuple[str, str], Points]
    """By joint and body: the force of the pin on that body."""
    shaking_force: Points
    """What the moving masses put on the frame."""
    contact_force: Floats | None
    """With which the linkage's `contact` presses, were the work to stop it there."""
    contact_bound: float
    """Where that is cut off, since it is endless at a toggle position."""
    redundant: tuple[str, ...]
    """Joints whose forces statics alone cannot share out."""


class TimedEvent(NamedTuple):
    time: float
    kind: Event


class Motion(ABC):
    linkage: Linkage
    duration: float

    @property
    @abstractmethod
    def times(self) -> Floats: ...

    @property
    @abstractmethod
    def points(self) -> Positions: ...

    @property
    @abstractmethod
    def rates(self) -> Rates:
        """The points' velocities and accelerations."""

    @property
    @abstractmethod
    def velocity_coefficients(self) -> Positions:
        """The points' velocities in proportion to each other, as the first driver goes forward.

        Unlike the velocities they stay where a driver rests, and are finite at a limit position.
        """

    @property
    @abstractmethod
    def reactions(self) -> Reactions: ...

    @property
    @abstractmethod
    def events(self) -> list[TimedEvent]:
        """The limit positions and change points of the whole motion."""

    @property
    @abstractmethod
    def resolved(self) -> "Motion":
        """The whole motion, at times close enough to show a sign of each of its extremes."""

    @abstractmethod
    def at(self, times: Floats) -> "Motion":
        """The same motion at other times."""

    def pose(self, body: str) -> tuple[Points, Points]:
        """The turn and the shift that take a link's points from where they are drawn."""
        a, b = self.linkage.axis(body)
        drawn, points = self.linkage.joints, self.points
        turn = (points[b] - points[a]) / (drawn[b] - drawn[a])
        return turn, points[a] - turn * drawn[a]


def mapped(group: _Arrays, change: Callable[[Any], Any]) -> _Arrays:
    """With every array changed."""

    def each(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: change(array) for key, array in value.items()}
        if isinstance(value, list):
            return list(map(change, value))
        return change(value) if isinstance(value, np.ndarray) else value

    return replace(group, **{f.name: each(getattr(group, f.name)) for f in fields(group)})
