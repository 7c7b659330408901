"""The input that is a whole linkage. The window edits it in the sketch."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from geometry.base.errors import InputError
from geometry.base.fields import Field
from geometry.base.keys import UnknownKey
from geometry.base.units import LENGTH, UnitSystem
from geometry.formats.linkage_json import (
    MAX_JOINTS,
    MAX_LINKS,
    dump_linkage,
    load_linkage,
    unknown_linkage_keys,
)
from geometry.formats.read.source import Source
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Fault
from geometry.scene.scene import Scene

_FARTHEST = 1000.0


@dataclass(frozen=True)
class Drawing(Field):
    preview: Callable[[Any], tuple[Scene, Fault | None]]
    """From the tool's inputs, a scene that is quick enough to follow the mouse."""

    def read(self, given: object, system: UnitSystem) -> Linkage:
        if isinstance(given, Linkage):
            return given
        if isinstance(given, str | os.PathLike | Source):
            from geometry.formats.read.mechanisms import read_mechanism

            return read_mechanism(Source.open(given))
        return load_linkage(given)

    def passed_over(self, given: object) -> list[UnknownKey]:
        return unknown_linkage_keys(given)

    def check(self, value: Linkage) -> None:
        if len(value.joints) > MAX_JOINTS or len(value.links) > MAX_LINKS:
            raise InputError(f"it may have up to {MAX_JOINTS} joints and {MAX_LINKS:,} links")
        for name, point in value.joints.items():
            if not abs(point) <= _FARTHEST:
                raise InputError(
                    f"joint {name} must be within " + LENGTH.amount(_FARTHEST) + " of the origin"
                )

    def text(self, value: Linkage, system: UnitSystem = UnitSystem.METRIC) -> str:
        return f"{len(value.links)} links"

    def dump(self, value: Linkage, *, exact: bool) -> object:
        return dump_linkage(value, exact=exact)

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        return "a JSON, Linkage, Pyslvs, PMKS or MotionGen file"
