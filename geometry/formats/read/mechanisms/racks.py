"""Finds the racks among PMKS's gear joints. A coupling joins two wheels, so none is modelled."""

from collections.abc import Sequence
from dataclasses import replace

from geometry.base.text import short_line
from geometry.base.units import LENGTH
from geometry.formats.read.mechanisms.joint_list import Kind, Row
from geometry.formats.read.source import Source, length_unit
from geometry.mechanism.body import GROUND


def without_racks(source: Source, rows: Sequence[Row]) -> list[Row]:
    """The teeth become a point on their pinion. A rack that moves nothing else is left out."""
    kept, idle = list(rows), set[str]()
    for place, teeth in enumerate(rows):
        if teeth.kind is not Kind.TEETH or len(teeth.links) != 2:
            continue
        for rack, pinion in (teeth.links, teeth.links[::-1]):
            if axle := _axle(rows, rack, pinion):
                kept[place] = replace(teeth, kind=Kind.PIN, links=(pinion,))
                joins = [r for r in rows if rack in r.links and r.kind is not Kind.TEETH]
                if rack != GROUND and sum(len(row.links) > 1 for row in joins) == 1:
                    idle.add(rack)
                    outcome = "The rack is left out, and the rest runs without it."
                else:
                    outcome = "The mesh is left out, so nothing ties the two together."
                radius = abs(teeth.point - axle.point) * length_unit(source)
                source.note(
                    f"Racks are not modelled yet. At {teeth.name}, the rack {_named(rack)} should "
                    "move "
                    + LENGTH.amount(radius, 4)
                    + f" for each radian of the pinion {_named(pinion)}. {outcome}"
                )
                break
    return [row for row in kept if idle.isdisjoint(row.links)]


def _axle(rows: Sequence[Row], rack: str, pinion: str) -> Row | None:
    """The pin on which the pinion turns, on a link along which the rack slides."""
    slides = (row.links for row in rows if row.kind is Kind.BLOCK and rack in row.links)
    carriers = {link for links in slides for link in links} - {rack, pinion}
    pins = (row for row in rows if row.kind is Kind.PIN and pinion in row.links)
    return next((pin for pin in pins if carriers.intersection(pin.links)), None)


def _named(link: str) -> str:
    return f"'{short_line(link) or 'ground'}'"
