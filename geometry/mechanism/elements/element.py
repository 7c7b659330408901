"""What every kind of element can say of itself. docs/adding-an-element.md shows a new one."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

from geometry.base.arrays import Floats, Points
from geometry.base.units import Quantity
from geometry.mechanism.attributes import Pair, Record, Role
from geometry.mechanism.constraints import Constraints
from geometry.mechanism.skeleton import Positions, Skeleton


class Slot(NamedTuple):
    """A joint that runs on the line through two others."""

    joint: str
    along: Pair

    def shares(self, positions: Positions) -> Floats:
        """How far the joint is along the line, as a share of the way between those two."""
        joint, start, end = (positions[name] for name in (self.joint, *self.along))
        return ((joint - start) / (end - start)).real

    def offset(self, skeleton: Skeleton) -> complex:
        """From the nearest point of the line to the joint."""
        joint, start, end = (skeleton.joints[name] for name in (self.joint, *self.along))
        return 1j * ((joint - start) / (end - start)).imag * (end - start)


@dataclass(frozen=True)
class Element(Record):
    """Something that acts on joints. The defaults are those of one that does nothing."""

    removes: ClassVar[int] = 0
    """How many degrees of freedom it takes from the motion."""
    reactions: ClassVar[tuple[tuple[str, Quantity], ...]] = ()
    """The name of each equation's multiplier in the table of forces, and FORCE or TORQUE."""
    is_part: ClassVar[bool] = True
    """If not, it only guides edits: it is no part of the machine, and cannot be selected."""
    rides: ClassVar[bool] = True
    """Whether the inspector shows it with its first joint."""

    @cached_property
    def joints(self) -> tuple[str, ...]:
        return self.points(Role.POINT)

    def points(self, role: Role) -> tuple[str, ...]:
        """Its joints that have a role, in the order of its fields."""
        values = (value for attribute, value in self.given() if role in attribute.roles)
        return tuple(name for v in values for name in ([v] if isinstance(v, str) else v))

    @property
    def noun(self) -> str:
        return type(self).__name__.lower()

    @property
    def phrase(self) -> str:
        """What a message calls it."""
        return f"the {self.noun} at {self.joints[0]}"

    def details(self, shown: Mapping[str, str]) -> str:
        """Its line in a report. `shown` has each of its values as text."""
        values = (f"{a.number.label.lower()} {shown[a.name]}" for a, _ in self.given() if a.number)
        return ", ".join([f"at {'–'.join(self.joints)}", *values])

    def constrain(self, equations: Constraints, skeleton: Skeleton) -> list[int]:
        """Add its equations, and give their rows. It adds none on a line that has no length."""
        return []

    @property
    def gains(self) -> tuple[float, ...]:
        """If it has an unknown s of its own, each of its equations reads f(z) = gain s."""
        return ()

    @property
    def is_firm(self) -> bool:
        """Whether its equations hold even while a drag changes the links' shapes."""
        return self.removes > 0 and not self.gains

    def error(self, skeleton: Skeleton, positions: Positions) -> float:
        """In metres, the most by which closed forms that know this kind have missed it."""
        return 0.0

    def forces(self, positions: Positions) -> Iterable[tuple[str, Points | complex]]:
        """What it applies to each joint's pin in each frame, besides weight and inertia."""
        return ()

    @property
    def presses(self) -> complex:
        """The unit vector along which its first joint presses on the work, or 0 if it does not."""
        return 0j

    def point_masses(self) -> Iterable[tuple[str, float]]:
        """What it adds to each joint."""
        return ()

    def check(self, skeleton: Skeleton) -> None:
        """Raise a Fault if it cannot work as drawn."""

    def fits(self, skeleton: Skeleton) -> bool:
        """Whether it outlives an edit that has joined joints or removed links."""
        return len(set(self.joints)) == len(self.joints)

    @property
    def arms(self) -> tuple[Pair, ...]:
        """For each link that it turns, the pivot and any other joint."""
        return ()

    def rearmed(self, new: Callable[[Pair], Pair]) -> Self:
        """With other `arms` on the same links."""
        return self
