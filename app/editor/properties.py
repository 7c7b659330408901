"""The values that can be typed for an item of a drawn linkage."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from typing import Any

from app.editor.side_effects import Intent
from geometry.base.fields import Choice, Field, Name
from geometry.base.units import ANGLE, LENGTH
from geometry.mechanism.attributes import Attribute, Pair, Record, Role, signed
from geometry.mechanism.body import GROUND, MassProperties
from geometry.mechanism.edit import dimensions
from geometry.mechanism.edit.topology import (
    Item,
    Kind,
    element_items,
    measured_pairs,
    renamed,
    toggled,
)
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.lock import Held, Lock
from geometry.mechanism.linkage import Backdrop, Linkage
from geometry.solver.reassembly import with_length
from geometry.solver.travel import rocking, with_travel
from synthesis.core.inputs import length

_MOST_LENGTHS = 6


@dataclass(frozen=True)
class Property:
    field: Field
    value: Any
    apply: Callable[[Any], Linkage]
    lock: Lock | None = None
    moves: tuple[str, ...] = ()
    """The joints that it places."""
    spans: tuple[str, ...] = ()
    """The two joints whose distance it is."""

    def intent(self, item: Item | None, value: Any) -> Intent:
        """Of typing a value for it in the section of an item."""
        if item is None:
            return Intent(self.moves, self.spans)
        names = {item.key: value} if isinstance(self.field, Name) else {}
        return Intent(self.moves, self.spans, [item], names)


@dataclass(frozen=True)
class Section:
    """`item` is what its delete button removes. The backdrop has none."""

    title: str
    item: Item | None
    properties: list[Property]


class JointKind(StrEnum):
    PIN = "pin"
    GROUND = "ground-pivot"
    TRACER = "tracer"


class Turning(StrEnum):
    ANTICLOCKWISE = "anticlockwise"
    CLOCKWISE = "clockwise"
    ROCKING = "rocking"


def sections(linkage: Linkage, item: Item | None) -> list[Section]:
    """For a selected item, with whatever sits on it if it is a joint. For none, the backdrop."""
    if item is None:
        picture = linkage.backdrop
        return [Section("Picture", None, list(_backdrop(linkage, picture)))] if picture else []
    shown = [item]
    if item.kind is Kind.JOINT:
        elements = element_items(linkage).items()
        shown += [k for k, v in elements if v.is_part and v.rides and v.joints[0] == item.key]
    return [_section(linkage, each) for each in shown]


def _section(linkage: Linkage, item: Item) -> Section:
    if item.kind is Kind.JOINT:
        return Section("Joint", item, list(_joint(linkage, item)))
    if item.kind is Kind.LINK:
        return Section("Link", item, list(_link(linkage, item)))
    element = item.of(linkage)
    properties = _driver if isinstance(element, Driver) else _element
    return Section(element.noun.title(), item, list(properties(linkage, item)))


def _numbers(record: Record, put: Callable[..., Linkage], *names: str) -> Iterator[Property]:
    """Those of some fields, or of all. `put` takes new values for fields."""
    own = record.attributes()
    for name in names or own:
        yield from _number(own[name], record, put)


def _number(attribute: Attribute, record: Record, put: Callable[..., Linkage]) -> list[Property]:
    if attribute.number is None:
        return []
    field = replace(attribute.number, help=attribute.number.help.format_map(vars(record)))
    value = getattr(record, attribute.name)

    def typed(new: object) -> Linkage:
        return put(**{attribute.name: new})

    if attribute.type is complex:
        x, y = (replace(field, label=f"{field.label} {axis}") for axis in "xy")
        return [
            Property(x, value.real, lambda new: typed(complex(new, value.imag))),
            Property(y, value.imag, lambda new: typed(complex(value.real, new))),
        ]
    if Role.SIGNED in attribute.roles:
        return [Property(field, abs(value), lambda new: typed(math.copysign(new, value)))]
    return [Property(field, value, typed)]


def _name(linkage: Linkage, item: Item) -> Property:
    field = Name("Name", "As it appears in the sketch and in files.")
    return Property(field, item.key, partial(renamed, linkage, item))


def _joint(linkage: Linkage, item: Item) -> Iterator[Property]:
    name, point = item.key, item.of(linkage)
    yield _name(linkage, item)
    for held, value in ((Held.X, point.real), (Held.Y, point.imag)):
        yield Property(
            signed(held.value, "The joint's place in the drawn position.", LENGTH, 100),
            value,
            partial(dimensions.with_coordinate, linkage, name, held),
            Lock(held, (name,)),
            moves=(name,),
        )

    def made(kind: JointKind) -> Linkage:
        ground = toggled(linkage.ground, name, kind is JointKind.GROUND)
        tracers = toggled(linkage.tracers, name, kind is JointKind.TRACER)
        return replace(linkage.with_points(GROUND, ground), tracers=tracers)

    field = Choice("Kind", "A ground pivot stands still, and a tracer leaves its path.", JointKind)
    moving = JointKind.TRACER if name in linkage.tracers else JointKind.PIN
    yield Property(field, JointKind.GROUND if name in linkage.ground else moving, made)


def _lock(linkage: Linkage, held: Held, pair: Pair) -> Lock | None:
    """Only a body's side can be locked."""
    if linkage.body_of(*pair) is None:
        return None
    return Lock(held, pair[::-1]) if Lock(held, pair[::-1]) in linkage.locks else Lock(held, pair)


def span(linkage: Linkage, pair: Pair, label: str = "Length") -> Property:
    return Property(
        length(label, "Every other length stays, and so does the branch."),
        linkage.distance(*pair),
        lambda new: with_length(linkage, pair, new),
        _lock(linkage, Held.LENGTH, pair),
        spans=pair,
    )


def slope(linkage: Linkage, pair: Pair) -> Property:
    help = f"Of the line from {pair[0]} to {pair[1]}, anticlockwise from x."
    return Property(
        signed("Angle", help, ANGLE, math.tau),
        cmath.phase(linkage.joints[pair[1]] - linkage.joints[pair[0]]),
        lambda new: dimensions.with_angle(linkage, pair, new),
        _lock(linkage, Held.ANGLE, pair),
    )


def _link(linkage: Linkage, item: Item) -> Iterator[Property]:
    first, second, *others = item.of(linkage)
    yield _name(linkage, item)
    for pair in measured_pairs(item.of(linkage))[:_MOST_LENGTHS]:
        yield span(linkage, pair, f"Length {'-'.join(pair)}" if others else "Length")
    yield slope(linkage, (first, second))
    entry = linkage.masses.get(item.key, MassProperties())

    def typed(**values: Any) -> Linkage:
        changed = replace(entry, **values)
        return linkage.with_masses({item.key: None if changed == MassProperties() else changed})

    yield from _numbers(entry, typed, "mass")
    if entry.is_massive:
        yield from _numbers(entry, typed, "inertia")
        centre, way = entry.centre, f"The centre of mass, from {first} towards {second}."
        yield Property(
            signed("Centre along", f"{way} Auto is the plate's.", LENGTH, 100, auto=True),
            None if centre is None else centre.real,
            lambda new: typed(centre=None if new is None else complex(new, (centre or 0j).imag)),
        )
        if centre is not None:
            yield Property(
                signed("Centre across", "To the left of that line.", LENGTH, 100),
                centre.imag,
                lambda new: typed(centre=complex(centre.real, new)),
            )
    yield from _numbers(entry, typed, "torque")


def _turning(linkage: Linkage, item: Item) -> Property:
    motor: Driver = item.of(linkage)
    steady = Turning.CLOCKWISE if motor.speed < 0 else Turning.ANTICLOCKWISE

    def turned(way: Turning) -> Linkage:
        if way is Turning.ROCKING:
            return linkage if motor.travel else rocking(linkage, item)
        sign = -1 if way is Turning.CLOCKWISE else 1
        return item.changed(linkage, travel=None, speed=sign * abs(motor.speed))

    field = Choice("Motion", "A motor that meets a limit position reverses there.", Turning)
    return Property(field, Turning.ROCKING if motor.travel else steady, turned)


def _driver(linkage: Linkage, item: Item) -> Iterator[Property]:
    """Its travel is typed as two settings, and its effort counts only against a contact."""
    driver: Driver = item.of(linkage)
    if driver.arms:
        yield _turning(linkage, item)
    names = ("speed", "effort") if linkage.contact and item.key == 0 else ("speed",)
    yield from _numbers(driver, partial(item.changed, linkage), *names)
    if driver.travel and (field := driver.attributes()["travel"].number):
        (low, high), drawn = driver.travel, driver.reading(linkage)
        yield Property(
            replace(field, label=driver.ends[0], help="One end of the travel."),
            drawn + low,
            lambda new: with_travel(linkage, item, new - drawn, high),
        )
        yield Property(
            replace(field, label=driver.ends[1], help="The other end of the travel."),
            drawn + high,
            lambda new: with_travel(linkage, item, low, new - drawn),
        )


def _element(linkage: Linkage, item: Item) -> Iterator[Property]:
    element = item.of(linkage)
    yield from _numbers(element, partial(item.changed, linkage))
    if (guide := element.points(Role.GUIDE)) and linkage.body_of(*guide) == GROUND:
        yield replace(
            slope(linkage, guide),
            field=signed("Guide angle", "Anticlockwise from x.", ANGLE, math.tau),
            apply=partial(dimensions.with_guide_angle, linkage, element.joints[0], guide),
            moves=guide,
        )


def _backdrop(linkage: Linkage, picture: Backdrop) -> Iterator[Property]:
    def placed(**values: Any) -> Linkage:
        return replace(linkage, backdrop=replace(picture, **values))

    return _numbers(picture, placed, "width", "centre")
