"""Inputs of the searches: those drawn in the sketch, and the answers that a project keeps."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from geometry.base.arrays import Points
from geometry.base.errors import InputError
from geometry.base.fields import Field, Numbers
from geometry.base.keys import UnknownKey
from geometry.base.units import ANGLE, LENGTH, UnitSystem
from geometry.formats.linkage_json import dump_linkage, load_linkage, unknown_linkage_keys
from geometry.formats.read.curves import ImportedCurve, chosen_curve, is_drawing
from geometry.formats.read.source import Source
from geometry.mechanism.linkage import Linkage
from geometry.shapes.laps import find_laps
from synthesis.core.table_fields import Rows, Table

_XY = {"x": LENGTH, "y": LENGTH}
_DRAWN_POINTS, _MOST_DRAWN_POINTS = 48, 400
NEAR_ENDS, NEAR_STEPS = 0.1, 1.5
"""Points pass for closed if their ends are within this share of their size, or so many steps."""


class _Outline(Table):
    """Points that may come from a drawing as well as from a table."""

    def from_curve(self, curve: ImportedCurve, source: Source) -> Points:
        raise NotImplementedError

    def from_source(self, source: Source, system: UnitSystem) -> Rows:
        if is_drawing(source):
            points = self.from_curve(chosen_curve(source, system), source)
            return tuple((point.real, point.imag) for point in points.tolist())
        return super().from_source(source, system)


class Curve(_Outline):
    """Points in order, which the window lets the user draw and drag."""

    def __init__(self, label: str, help: str, *, least_rows: int, section: str = "") -> None:
        super().__init__(label, help, _XY, least_rows=least_rows, section=section)

    def from_curve(self, curve: ImportedCurve, source: Source) -> Points:
        from geometry.formats.read.curves.spacing import spaced

        if laps := find_laps(curve.outline):  # which the search folds into one
            return spaced(curve, min(round(_DRAWN_POINTS * laps.count), self.most_rows))
        points = spaced(curve, _DRAWN_POINTS)
        if curve.closed:
            return points
        # An open curve gets more points where its gap would otherwise pass for one more step.
        gap, extent = abs(points[-1] - points[0]), curve.size
        while gap > NEAR_ENDS * extent and len(points) < _MOST_DRAWN_POINTS:
            if gap > NEAR_STEPS * np.abs(np.diff(points)).max():
                return points
            points = spaced(curve, len(points) * 3 // 2)
        source.note(
            f"The curve in {source.name} is open, but passes for closed, since its ends are "
            "only " + LENGTH.amount(gap, 3) + " apart. To keep it open, set closed to no."
        )
        return points


class Area(_Outline):
    """A polygon's corners, or no rows for no limit."""

    def __init__(self, label: str, help: str) -> None:
        super().__init__(label, help, _XY, least_rows=0, most_rows=200)

    def from_curve(self, curve: ImportedCurve, source: Source) -> Points:
        from geometry.formats.read.curves.spacing import polygon

        if not curve.closed:
            source.note(f"The curve in {source.name} is open, so a straight line closes it.")
        return polygon(curve, self.most_rows)


class PlanarPoses(Table):
    def __init__(self, label: str, help: str, *, least_rows: int, section: str = "") -> None:
        super().__init__(
            label, help, _XY | {"angle": ANGLE}, least_rows=least_rows, section=section
        )


@dataclass(frozen=True)
class Place(Numbers):
    """Where a joint must be, or None to leave it free. Dragging `joint` in the sketch sets it."""

    joint: str = ""

    @classmethod
    def of(cls, joint: str, label: str, help: str, *, section: str = "") -> "Place":
        return cls(label, help, LENGTH, -100.0, 100.0, 2, joint, auto=True, section=section)


@dataclass(frozen=True)
class Answers:
    """A search's linkages, best first. With `refit`, one linkage to start from instead."""

    linkages: tuple[Linkage, ...]
    refit: bool = False


@dataclass(frozen=True)
class Kept(Field):
    """Holds Answers until the task changes, so that a project never searches again on opening.

    It has no place in the form or the help.
    """

    in_task: bool = field(default=False, kw_only=True)

    def read(self, given: object, system: UnitSystem) -> Answers | None:
        if given is None or isinstance(given, Answers):
            return given
        if not isinstance(given, list) or not all(isinstance(each, Mapping) for each in given):
            raise InputError("it must be a list of linkages")
        return Answers(tuple(map(load_linkage, given))) if given else None

    def passed_over(self, given: object) -> list[UnknownKey]:
        return [
            replace(key, place=" of ".join(filter(None, (key.place, f"answer {rank}"))))
            for rank, linkage in enumerate(given if isinstance(given, list) else (), 1)
            for key in unknown_linkage_keys(linkage)
        ]

    def check(self, value: Answers | None) -> None:
        """The tool proves each linkage by simulation."""

    def text(self, value: Answers | None, system: UnitSystem = UnitSystem.METRIC) -> str:
        return f"{len(value.linkages) if value else 0} linkages"

    def dump(self, value: Answers | None, *, exact: bool) -> object:
        return [dump_linkage(each, exact=exact) for each in value.linkages] if value else None

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        return "linkages"
