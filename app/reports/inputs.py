"""A design's inputs as tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

from app.reports.blocks import Block, Grid, Heading, Paragraph, Words, faint
from geometry.base.fields import Field, Number
from geometry.base.numbers import plain
from geometry.base.units import (
    ANGLE,
    FORCE,
    INERTIA,
    LENGTH,
    MASS,
    SHAFT_SPEED,
    TORQUE,
    Quantity,
    UnitSystem,
)
from geometry.mechanism.linkage import Linkage
from synthesis.core.design import Design
from synthesis.core.table_fields import Table

_MOST_ROWS = 40
_CUT_TO = 12
_MOST_PAIRS = 4
"""A link with more joints than this gives only the lengths from each to the next."""


def headed(label: str, quantity: Quantity, system: UnitSystem) -> str:
    symbol = quantity.unit(system).symbol
    return f"{label} [{symbol}]" if symbol else label


def number(value: float, quantity: Quantity, system: UnitSystem, digits: int = 6) -> str:
    """A table's cell, in which rounding noise about zero shows as zero."""
    return plain(round(value / quantity.unit(system).size, 9), digits)


def input_blocks(design: Design, system: UnitSystem) -> Iterator[Block]:
    inputs = design.inputs
    used = {name: field for name, field in inputs.typed_fields().items() if inputs.uses(name)}
    rows = [
        (field.label, _value(design, name, field, system), faint(field.help))
        for name, field in used.items()
    ]
    yield Grid(("Input", "Value", "Meaning"), rows)
    for name, field in used.items():
        if isinstance(field, Table) and (values := getattr(inputs, name)):
            columns = field.columns
            head = ["Row", *(headed(*column, system) for column in columns.items())]
            cells = [
                [
                    str(n),
                    *(number(*cell, system) for cell in zip(row, columns.values(), strict=True)),
                ]
                for n, row in enumerate(values, 1)
            ]
            yield from _table(field.label, head, cells, range(len(head)))


def _value(design: Design, name: str, field: Field, system: UnitSystem) -> str:
    value = getattr(design.inputs, name)
    if value is None and name in design.chosen and isinstance(field, Number):
        return f"{field.quantity.show(design.chosen[name], system)} (auto)"
    return field.text(value, system)


def _table(
    title: str, head: Sequence[Words], rows: Sequence[Sequence[Words]], numbers: Sequence[int] = ()
) -> Iterator[Block]:
    if rows:
        yield Heading(title, minor=True)
        yield Grid(head, rows if len(rows) <= _MOST_ROWS else rows[:_CUT_TO], numbers)
    if len(rows) > _MOST_ROWS:
        yield Paragraph(faint(f"These are the first {_CUT_TO} of {len(rows)} rows."))


def linkage_blocks(linkage: Linkage, system: UnitSystem, *, drawn: bool) -> Iterator[Block]:
    """Enough to draw it again. Only a `drawn` one has drivers of its own; tools time the rest."""
    joints = linkage.joints
    kinds = {"ground pivot": linkage.ground, "tracer": linkage.tracers}
    places = [
        (
            name,
            number(point.real, LENGTH, system),
            number(point.imag, LENGTH, system),
            ", ".join(kind for kind, names in kinds.items() if name in names),
        )
        for name, point in joints.items()
    ]
    head = ("Joint", headed("x", LENGTH, system), headed("y", LENGTH, system), "Kind")
    yield from _table("Joints", head, places, (1, 2))
    links = []
    for link, names in linkage.links.items():
        pairs = combinations(names, 2) if len(names) <= _MOST_PAIRS else pairwise(names)
        lengths = {f"{a}–{b}": round(abs(joints[a] - joints[b]), 12) for a, b in pairs}
        spans = (f"{pair} {LENGTH.show(length, system)}" for pair, length in lengths.items())
        links.append((link, ", ".join(spans)))
    yield from _table("Links", ("Link", "Lengths"), links)
    fittings = [*_fittings(linkage if drawn else replace(linkage, drivers=()), system)]
    yield from _table(
        "Drivers and fittings" if drawn else "Fittings", ("Kind", "Details"), fittings
    )


def _fittings(linkage: Linkage, system: UnitSystem) -> Iterator[tuple[str, str]]:
    def pair(point: complex, quantity: Quantity) -> str:
        return f"({quantity.show(point.real, system)}, {quantity.show(point.imag, system)})"

    for driver in linkage.drivers:
        if driver.linear:
            kind, moves = "Actuator", LENGTH
            rate = plain(abs(driver.speed) / math.tau * 60)
            words = f"between {driver.pivot} and {driver.joint}, {rate} cycles a minute"
        else:
            kind, moves = "Motor", ANGLE
            words = f"turns {driver.joint} about {driver.pivot}"
            words += f" at {SHAFT_SPEED.show(driver.speed, system)}"
        if driver.travel:
            words += ", from " + " to ".join(moves.show(end, system) for end in driver.travel)
        if driver.effort:
            effort = (FORCE if driver.linear else TORQUE).show(driver.effort, system)
            words += f", {effort} against the pad"
        yield kind, words
    for slider in linkage.sliders:
        yield "Slider", f"{slider.joint} on the line {'–'.join(slider.along)}"
    for wheels in linkage.couplings:
        words = f"at {wheels.first[0]} and {wheels.second[0]}, ratio {plain(wheels.ratio)}"
        yield "Gears" if wheels.ratio < 0 else "Belt", words
    for spring in linkage.springs:
        unit = LENGTH.unit(system)
        rate = f"{FORCE.show(spring.stiffness * unit.size, system)}/{unit.symbol}"
        free = LENGTH.show(spring.free_length, system)
        yield "Spring", f"{'–'.join(spring.joints)}, {rate}, free length {free}"
    for load in linkage.loads:
        force, mass = pair(load.force, FORCE), MASS.show(load.mass, system)
        yield "Load", f"at {load.joint}, force {force}, mass {mass}"
    for pad in linkage.pads:
        yield "Pad", f"at {pad.joint}, pressing towards {ANGLE.show(pad.angle, system)}"
    for own in linkage.ballast:
        typed = {
            "mass": None if own.mass is None else MASS.show(own.mass, system),
            "inertia": None if own.inertia is None else INERTIA.show(own.inertia, system),
            "centre of mass": None if own.centre is None else pair(own.centre, LENGTH),
            "torque": TORQUE.show(own.torque, system) if own.torque else None,
        }
        if given := ", ".join(f"{label} {text}" for label, text in typed.items() if text):
            yield "On a link", f"{own.link}: {given}"
