"""A design's inputs as tables."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any

from app.reports.blocks import Block, Grid, Heading, Paragraph, Words, faint
from geometry.base.fields import Field, Number
from geometry.base.numbers import plain
from geometry.base.units import (
    LENGTH,
    Quantity,
    UnitSystem,
)
from geometry.mechanism.attributes import Attribute, Record
from geometry.mechanism.elements.driver import Driver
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
    fittings = [
        (element.noun.title(), element.details(_shown(element, system)))
        for element in linkage.elements
        if element.is_part and (drawn or not isinstance(element, Driver))
    ]
    for link, typed in linkage.masses.items():
        shown = _shown(typed, system)
        given = [a for a, value in typed.given() if value != a.default]
        if words := ", ".join(
            f"{a.number.label.lower()} {shown[a.name]}" for a in given if a.number
        ):
            fittings.append(("On a link", f"{link}: {words}"))
    yield from _table(
        "Drivers and fittings" if drawn else "Fittings", ("Kind", "Details"), fittings
    )


def _shown(record: Record, system: UnitSystem) -> dict[str, str]:
    """Each of its values as text."""

    def text(attribute: Attribute, value: Any) -> str:
        if (quantity := attribute.quantity) is None:
            return "–".join(value) if isinstance(value, tuple) else str(value)
        if attribute.type is complex:
            return f"({quantity.show(value.real, system)}, {quantity.show(value.imag, system)})"
        ends = value if isinstance(value, tuple) else [value]
        return " to ".join(quantity.show(end, system) for end in ends)

    return {attribute.name: text(attribute, value) for attribute, value in record.given()}
