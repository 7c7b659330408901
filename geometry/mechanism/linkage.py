"""The one description of a planar linkage."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Annotated, Any, TypeVar

import numpy as np

from geometry.base.errors import InputError
from geometry.base.fields import Number
from geometry.base.units import LENGTH
from geometry.mechanism.attributes import Record, Role, signed
from geometry.mechanism.body import GROUND, Body, Frame, MassProperties, first_side
from geometry.mechanism.elements import groups
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.element import Element, Slot
from geometry.mechanism.skeleton import Positions, Skeleton

_Kind = TypeVar("_Kind", bound=Element)
_RIGID = 1e-8
"""Joints that keep their shape to this share of the size have moved as one."""
_WIDTH = Number(
    "Width", "Or measure a known length with the Picture scale tool.", LENGTH, 1e-4, 100
)


@dataclass(frozen=True)
class Backdrop(Record):
    """A picture file's bytes, and where it lies under the drawing."""

    group, rank = "backdrop", 90

    picture: bytes
    centre: Annotated[complex, signed("Centre", "Of the picture.", LENGTH, 100)]
    width: Annotated[float, _WIDTH]


@dataclass(frozen=True)
class Linkage(Skeleton):
    """Joints, bodies, and the elements that act on them.

    Each group of elements can be read by its key in the file, as in `linkage.sliders`. They are
    kept group by group, the drivers first. Move joints by `with_joints`, which takes frames along.
    """

    elements: tuple[Element, ...] = ()
    tracers: tuple[str, ...] = ()
    backdrop: Backdrop | None = None
    mass_order: tuple[str, ...] = field(default=(), compare=False)
    """Links in the order in which their masses were typed, which the file keeps."""

    @classmethod
    def of(
        cls,
        joints: Mapping[str, complex],
        ground: Iterable[str],
        links: Mapping[str, tuple[str, ...]],
        elements: Iterable[Element] = (),
        tracers: tuple[str, ...] = (),
    ) -> "Linkage":
        """From the joints of each body. A link's frame starts on its first side."""
        if GROUND in links:
            raise _malformed(GROUND)
        bodies = {GROUND: Body(tuple(ground))}
        for name, points in links.items():
            is_whole = len(points) > 1 and points[0] in joints and points[1] in joints
            bodies[name] = Body(points, first_side(points, joints) if is_whole else Frame())
        return cls(joints, bodies, tuple(elements), tracers)

    def __post_init__(self) -> None:
        ordered = sorted(self.elements, key=lambda element: (element.rank, element.group))
        object.__setattr__(self, "elements", tuple(ordered))
        joined = (body.points for body in self.bodies.values())
        for name in chain(self.tracers, *joined, *(element.joints for element in ordered)):
            if name not in self.joints:
                raise InputError(f"The linkage has no joint named '{name}'.")
        for link, joints in self.links.items():
            if len(joints) < 2 or len(set(joints)) < len(joints):
                raise _malformed(link)

    def __getattr__(self, group: str) -> tuple[Any, ...]:
        if group not in groups():
            raise AttributeError(f"A linkage has no '{group}'.")
        found = vars(self)[group] = tuple(each for each in self.elements if each.group == group)
        return found

    @cached_property
    def drivers(self) -> tuple[Driver, ...]:
        return tuple(each for each in self.elements if isinstance(each, Driver))

    @cached_property
    def slots(self) -> list[Slot]:
        guides = ((each.joints[0], each.points(Role.GUIDE)) for each in self.elements)
        return [Slot(joint, (ends[0], ends[1])) for joint, ends in guides if ends]

    @cached_property
    def contact(self) -> Element | None:
        """What presses on the work. The linkage's forces are then those of standing still."""
        return next((each for each in self.elements if each.presses), None)

    @property
    def tracer(self) -> str | None:
        return self.tracers[0] if self.tracers else None

    def all(self, kind: type[_Kind]) -> list[_Kind]:
        return [each for each in self.elements if isinstance(each, kind)]

    def with_all(self, kind: type[Element], new: Iterable[Element]) -> "Linkage":
        """With these in the place of all elements of a kind."""
        others = (each for each in self.elements if not isinstance(each, kind))
        return replace(self, elements=(*others, *new))

    def plus(self, *new: Element) -> "Linkage":
        return replace(self, elements=(*self.elements, *new))

    def with_points(self, body: str, points: Iterable[str]) -> "Linkage":
        changed = replace(self.bodies[body], points=tuple(points))
        return replace(self, bodies={**self.bodies, body: changed})

    @cached_property
    def masses(self) -> Mapping[str, MassProperties]:
        """What is typed for each link that has any, with the centre counted from its first side."""
        order = [link for link in self.mass_order if link in self.links]
        bodies = {link: self.bodies[link] for link in (*order, *self.links)}
        return {
            link: mass
            for link, body in bodies.items()
            if body.mass and (mass := body.in_frame(first_side(body.points, self.joints)).mass)
        }

    def with_masses(self, typed: Mapping[str, MassProperties | None]) -> "Linkage":
        """With other `masses` for some links."""
        bodies = dict(self.bodies)
        for link, mass in typed.items():
            if link not in self.links:
                raise InputError(f"The linkage has no link named '{link}'.")
            body = Body(self.links[link], first_side(self.links[link], self.joints), mass)
            bodies[link] = body.in_frame(bodies[link].frame)
        order = (*(link for link in self.masses if link not in typed), *typed)
        return replace(self, bodies=bodies, mass_order=order)

    def with_joints(self, joints: Mapping[str, complex]) -> "Linkage":
        """With its joints at other places, and each link's frame carried along."""
        moved = (name for name, place in self.joints.items() if joints[name] != place)
        links = {body for name in moved for body in self.bodies_at[name]} - {GROUND}
        carried = {link: self._carried(self.bodies[link], joints) for link in links}
        return replace(self, joints=joints, bodies={**self.bodies, **carried})

    def _carried(self, body: Body, joints: Mapping[str, complex]) -> Body:
        """A tracer only marks its link, so the frame goes with the other joints.

        If those change shape it keeps to the first side, from which a user reads the centre.
        """
        pins = [j for j in body.points if j not in self.tracers or self.bodies_at[j][1:]]
        side = next(((pins[0], j) for j in pins[1:] if self.apart(pins[0], j)), body.points)
        old, new = first_side(side, self.joints), first_side(side, joints)
        if any(
            abs(new.local(joints[j]) - old.local(self.joints[j])) > _RIGID * self.size for j in pins
        ):
            old, new = first_side(body.points, self.joints), first_side(body.points, joints)
        return Body(body.points, body.frame.carried(old, new), body.mass)

    def posed(self, positions: Positions, frame: int = 0) -> "Linkage":
        """This linkage, drawn as it stands in one frame."""
        return self.reposed({name: complex(positions[name][frame]) for name in self.joints})

    def reposed(self, joints: Mapping[str, complex]) -> "Linkage":
        """This linkage in another position within its drivers' travel, which keeps its two ends."""

        def shifted(driver: Driver) -> Driver:
            if driver.travel is None:
                return driver
            low, high = driver.travel_from(self, joints)
            return replace(driver, travel=(min(low, 0.0), max(high, 0.0)))

        return self.with_joints(joints).with_all(Driver, map(shifted, self.drivers))

    @cached_property
    def _struts(self) -> list[tuple[str, str, float]]:
        """Enough lengths to hold every link's shape."""
        struts = []
        for link, joints in self.links.items():
            axis = self.axis(link)
            pairs = [axis, *((end, name) for name in joints if name not in axis for end in axis)]
            struts += [(a, b, self.distance(a, b)) for a, b in pairs]
        return struts

    def stretch(self, positions: Positions) -> float:
        """The worst error of any length or element in any frame, as a share of the size."""
        errors = [0.0, *(element.error(self, positions) for element in self.elements)]
        for a, b, length in self._struts:
            lengths = np.abs(positions[a] - positions[b])
            errors += [lengths.max() - length, length - lengths.min()]
        return float(np.max(errors)) / self.size


def _malformed(link: str) -> InputError:
    return InputError(f"Link '{link}' needs a name and two or more different joints.")


EMPTY = Linkage.of({}, (), {})
