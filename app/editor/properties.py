"""The values that can be typed for an item of a drawn linkage."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from app.editor.side_effects import Intent
from geometry.base.fields import Choice, Field, Name, Number
from geometry.base.units import (
    ANGLE,
    FORCE,
    INERTIA,
    LENGTH,
    MASS,
    NUMBER,
    SHAFT_SPEED,
    STIFFNESS,
    TORQUE,
    Quantity,
)
from geometry.mechanism.edit import dimensions
from geometry.mechanism.edit.pose import drawn_setting
from geometry.mechanism.edit.topology import Item, Kind, items, measured_pairs, renamed, toggled
from geometry.mechanism.linkage import GROUND, Ballast, Driver, Held, Linkage, Lock, Pair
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


class Role(StrEnum):
    PIN = "pin"
    GROUND = "ground-pivot"
    TRACER = "tracer"


class Turning(StrEnum):
    ANTICLOCKWISE = "anticlockwise"
    CLOCKWISE = "clockwise"
    ROCKING = "rocking"


def _signed(label: str, help: str, quantity: Quantity, most: float, **options: Any) -> Number:
    return Number(label, help, quantity, -most, most, **options)


def sections(linkage: Linkage, item: Item | None) -> list[Section]:
    """For a selected item, with whatever sits on it if it is a joint. For none, the backdrop."""
    if item is None:
        return [Section("Picture", None, list(_backdrop(linkage)))] if linkage.backdrop else []
    shown = [item]
    if item.kind is Kind.JOINT:
        riders = (Kind.DRIVER, Kind.SLIDER, Kind.LOAD, Kind.PAD)
        shown += [
            each
            for each in items(linkage)
            if each.kind in riders and each.joints(linkage)[0] == item.key
        ]
    return [
        Section(title(linkage, each), each, list(_MAKERS[each.kind](linkage, each)))
        for each in shown
    ]


def title(linkage: Linkage, item: Item) -> str:
    if item.kind is Kind.DRIVER:
        return "Actuator" if item.of(linkage).linear else "Motor"
    if item.kind is Kind.COUPLING:
        return "Gears" if item.of(linkage).ratio < 0 else "Belt"
    return item.kind.name.title()


def _name(linkage: Linkage, item: Item) -> Property:
    return Property(
        Name("Name", "As it appears in the sketch and in files."),
        item.key,
        lambda name: renamed(linkage, item, name),
    )


def _joint(linkage: Linkage, item: Item) -> Iterator[Property]:
    name, point = item.key, item.of(linkage)
    yield _name(linkage, item)
    for held, value in ((Held.X, point.real), (Held.Y, point.imag)):
        yield Property(
            _signed(held.value, "The joint's place in the drawn position.", LENGTH, 100),
            value,
            lambda new, held=held: dimensions.with_coordinate(linkage, name, held, new),  # type: ignore[misc]
            Lock(held, (name,)),
            moves=(name,),
        )
    yield Property(
        Choice("Kind", "A ground pivot stands still, and a tracer leaves its path.", Role),
        Role.GROUND
        if name in linkage.ground
        else Role.TRACER
        if name in linkage.tracers
        else Role.PIN,
        lambda role: replace(
            linkage,
            ground=toggled(linkage.ground, name, role is Role.GROUND),
            tracers=toggled(linkage.tracers, name, role is Role.TRACER),
        ),
    )


def _lock(linkage: Linkage, held: Held, pair: Pair) -> Lock:
    return Lock(held, pair[::-1]) if Lock(held, pair[::-1]) in linkage.locks else Lock(held, pair)


def span(linkage: Linkage, pair: Pair, label: str = "Length") -> Property:
    return Property(
        length(label, "Every other length stays, and so does the branch."),
        linkage.distance(*pair),
        lambda new: with_length(linkage, pair, new),
        None if linkage.body_of(*pair) is None else _lock(linkage, Held.LENGTH, pair),
        spans=pair,
    )


def slope(linkage: Linkage, pair: Pair) -> Property:
    return Property(
        _signed(
            "Angle",
            f"Of the line from {pair[0]} to {pair[1]}, anticlockwise from x.",
            ANGLE,
            math.tau,
        ),
        cmath.phase(linkage.joints[pair[1]] - linkage.joints[pair[0]]),
        lambda new: dimensions.with_angle(linkage, pair, new),
        None if linkage.body_of(*pair) is None else _lock(linkage, Held.ANGLE, pair),
    )


def _link(linkage: Linkage, item: Item) -> Iterator[Property]:
    first, second, *others = item.of(linkage)
    yield _name(linkage, item)
    for pair in measured_pairs(item.of(linkage))[:_MOST_LENGTHS]:
        yield span(linkage, pair, f"Length {'-'.join(pair)}" if others else "Length")
    yield slope(linkage, (first, second))
    entry = next((each for each in linkage.ballast if each.link == item.key), Ballast(item.key))

    def typed(**values: Any) -> Linkage:
        changed = replace(entry, **values)
        return replace(
            linkage,
            ballast=toggled(
                toggled(linkage.ballast, entry, False), changed, changed != Ballast(item.key)
            ),
        )

    yield Property(
        Number("Mass", "Auto is the plate's.", MASS, 0, 1e6, auto=True),
        entry.mass,
        lambda new: typed(mass=new),
    )
    if (entry.mass, entry.inertia, entry.centre) != (None, None, None):
        centre = entry.centre
        yield Property(
            Number(
                "Inertia",
                "About the centre of mass. Auto keeps the plate's shape.",
                INERTIA,
                0,
                1e7,
                auto=True,
            ),
            entry.inertia,
            lambda new: typed(inertia=new),
        )
        yield Property(
            _signed(
                "Centre along",
                f"The centre of mass, from {first} towards {second}. Auto is the plate's.",
                LENGTH,
                100,
                auto=True,
            ),
            None if centre is None else centre.real,
            lambda new: typed(centre=None if new is None else complex(new, (centre or 0j).imag)),
        )
        if centre is not None:
            yield Property(
                _signed("Centre across", "To the left of that line.", LENGTH, 100),
                centre.imag,
                lambda new: typed(centre=complex(centre.real, new)),
            )
    yield Property(
        _signed("Torque", "A constant load, anticlockwise.", TORQUE, 1e8),
        entry.torque,
        lambda new: typed(torque=new),
    )


def _turning(linkage: Linkage, item: Item) -> Property:
    motor: Driver = item.of(linkage)
    steady = Turning.CLOCKWISE if motor.speed < 0 else Turning.ANTICLOCKWISE

    def turned(way: Turning) -> Linkage:
        if way is Turning.ROCKING:
            return linkage if motor.travel else rocking(linkage, item)
        sign = -1 if way is Turning.CLOCKWISE else 1
        return item.changed(linkage, travel=None, speed=sign * abs(motor.speed))

    return Property(
        Choice("Motion", "A motor that meets a limit position reverses there.", Turning),
        Turning.ROCKING if motor.travel else steady,
        turned,
    )


def _driver(linkage: Linkage, item: Item) -> Iterator[Property]:
    driver: Driver = item.of(linkage)
    if not driver.linear:
        yield _turning(linkage, item)
    yield Property(
        Number("Speed", "Turns, or strokes out and back, in a minute.", SHAFT_SPEED, 1e-3, 1e5),
        abs(driver.speed),
        lambda new: item.changed(linkage, speed=math.copysign(new, driver.speed)),
    )
    if linkage.pads and item.key == 0:
        yield Property(
            _signed("Force", "Its push against the pad. With 0 the loads alone press.", FORCE, 1e8)
            if driver.linear
            else _signed(
                "Torque", "Anticlockwise. With 0 the loads alone press the pad.", TORQUE, 1e8
            ),
            driver.effort,
            lambda new: item.changed(linkage, effort=new),
        )
    if driver.travel:
        (low, high), drawn = driver.travel, drawn_setting(linkage, driver)
        first, last = ("Shortest", "Longest") if driver.linear else ("From", "To")
        accepts = (LENGTH, 1e-4, 60) if driver.linear else (ANGLE, -60, 60)
        yield Property(
            Number(first, "One end of the travel.", *accepts),
            drawn + low,
            lambda new: with_travel(linkage, item, new - drawn, high),
        )
        yield Property(
            Number(last, "The other end of the travel.", *accepts),
            drawn + high,
            lambda new: with_travel(linkage, item, low, new - drawn),
        )


def _slider(linkage: Linkage, item: Item) -> Iterator[Property]:
    _, start, end = item.joints(linkage)
    if linkage.body_of(start, end) != GROUND:
        return
    yield Property(
        _signed("Guide angle", "Anticlockwise from x.", ANGLE, math.tau),
        cmath.phase(linkage.joints[end] - linkage.joints[start]),
        lambda new: dimensions.with_guide_angle(linkage, item.of(linkage), new),
        _lock(linkage, Held.ANGLE, (start, end)),
        moves=(start, end),
    )


def _coupling(linkage: Linkage, item: Item) -> Iterator[Property]:
    coupling = item.of(linkage)
    yield Property(
        Number(
            "Ratio",
            f"The turns at {coupling.second[0]} for one at {coupling.first[0]}, such as 2 or 2/3.",
            NUMBER,
            0.01,
            100,
        ),
        abs(coupling.ratio),
        lambda new: item.changed(linkage, ratio=math.copysign(new, coupling.ratio)),
    )


def _spring(linkage: Linkage, item: Item) -> Iterator[Property]:
    spring = item.of(linkage)
    yield Property(
        Number("Stiffness", "It pulls and pushes.", STIFFNESS, 0, 1e9),
        spring.stiffness,
        lambda new: item.changed(linkage, stiffness=new),
    )
    yield Property(
        Number("Free length", "Where it has no force.", LENGTH, 0, 100),
        spring.free_length,
        lambda new: item.changed(linkage, free_length=new),
    )


def _load(linkage: Linkage, item: Item) -> Iterator[Property]:
    load = item.of(linkage)
    yield Property(
        _signed("Force x", "Constant.", FORCE, 1e8),
        load.force.real,
        lambda new: item.changed(linkage, force=complex(new, load.force.imag)),
    )
    yield Property(
        _signed("Force y", "Constant.", FORCE, 1e8),
        load.force.imag,
        lambda new: item.changed(linkage, force=complex(load.force.real, new)),
    )
    yield Property(
        Number("Mass", "Carried at the joint, such as a piston's.", MASS, 0, 1e6),
        load.mass,
        lambda new: item.changed(linkage, mass=new),
    )


def _pad(linkage: Linkage, item: Item) -> Iterator[Property]:
    yield Property(
        _signed("Direction", "In which it presses, anticlockwise from x.", ANGLE, math.tau),
        item.of(linkage).angle,
        lambda new: item.changed(linkage, angle=new),
    )


def _backdrop(linkage: Linkage) -> Iterator[Property]:
    picture = linkage.backdrop
    if picture is None:
        return

    def placed(**values: Any) -> Linkage:
        return replace(linkage, backdrop=replace(picture, **values))

    centre = picture.centre
    yield Property(
        length("Width", "Or measure a known length with the Picture scale tool."),
        picture.width,
        lambda new: placed(width=new),
    )
    yield Property(
        _signed("Centre x", "Of the picture.", LENGTH, 100),
        centre.real,
        lambda new: placed(centre=complex(new, centre.imag)),
    )
    yield Property(
        _signed("Centre y", "Of the picture.", LENGTH, 100),
        centre.imag,
        lambda new: placed(centre=complex(centre.real, new)),
    )


_MAKERS: dict[Kind, Callable[[Linkage, Item], Iterator[Property]]] = {
    Kind.JOINT: _joint,
    Kind.LINK: _link,
    Kind.DRIVER: _driver,
    Kind.SLIDER: _slider,
    Kind.COUPLING: _coupling,
    Kind.SPRING: _spring,
    Kind.LOAD: _load,
    Kind.PAD: _pad,
}
