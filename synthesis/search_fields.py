"""Inputs of the searches: those drawn in the sketch, and the answers that a project keeps."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from geometry.errors import InputError
from geometry.formats.linkage_json import dump_linkage, load_linkage
from geometry.linkage.model import Linkage
from geometry.units import ANGLE, LENGTH, System
from synthesis.fields import Field, Numbers
from synthesis.table_fields import Table

_XY = {"x": LENGTH, "y": LENGTH}


class Curve(Table):
    """Points in order, which the window lets the user draw and drag."""

    def __init__(self, label: str, help: str, *, least_rows: int, section: str = "") -> None:
        super().__init__(label, help, _XY, least_rows=least_rows, section=section)


class Area(Table):
    """A polygon's corners, or no rows for no limit."""

    def __init__(self, label: str, help: str) -> None:
        super().__init__(label, help, _XY, least_rows=0, most_rows=200)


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

    def read(self, given: object, system: System) -> Answers | None:
        if given is None or isinstance(given, Answers):
            return given
        if not isinstance(given, list) or not all(isinstance(each, Mapping) for each in given):
            raise InputError("it must be a list of linkages")
        return Answers(tuple(map(load_linkage, given))) if given else None

    def check(self, value: Answers | None) -> None:
        """The tool proves each linkage by simulation."""

    def text(self, value: Answers | None, system: System = System.METRIC) -> str:
        return f"{len(value.linkages) if value else 0} linkages"

    def dump(self, value: Answers | None, *, exact: bool) -> object:
        return [dump_linkage(each, exact=exact) for each in value.linkages] if value else None

    def accepts(self, system: System = System.METRIC) -> str:
        return "linkages"
