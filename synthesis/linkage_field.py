"""The input that is a whole linkage. The window edits it in the sketch."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from geometry.errors import InputError
from geometry.formats.keys import UnknownKey
from geometry.formats.linkage_json import (
    MAX_JOINTS,
    MAX_LINKS,
    dump_linkage,
    load_linkage,
    unknown_linkage_keys,
)
from geometry.formats.source import Source
from geometry.linkage.model import Fault, Linkage
from geometry.scene import Scene
from geometry.units import LENGTH, System
from synthesis.fields import Field

_FARTHEST = 1000.0


@dataclass(frozen=True)
class Drawing(Field):
    preview: Callable[[Any], tuple[Scene, Fault | None]]
    """From the tool's inputs, a scene that is quick enough to follow the mouse."""

    def read(self, given: object, system: System) -> Linkage:
        if isinstance(given, Linkage):
            return given
        if isinstance(given, str | os.PathLike | Source):
            from geometry.formats.mechanisms import read_mechanism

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
                    f"joint {name} must be within {LENGTH.show(_FARTHEST)} of the origin"
                )

    def text(self, value: Linkage, system: System = System.METRIC) -> str:
        return f"{len(value.links)} links"

    def dump(self, value: Linkage, *, exact: bool) -> object:
        return dump_linkage(value, exact=exact)

    def accepts(self, system: System = System.METRIC) -> str:
        return "a JSON, Linkage, Pyslvs, PMKS or MotionGen file"
