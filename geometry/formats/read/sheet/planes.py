"""Chooses the plane in which a track with x, y and z is seen."""

import math
from collections.abc import Sequence
from contextlib import suppress

from geometry.formats.read.sheet.columns import best_matches
from geometry.formats.read.sheet.layout import Layout
from geometry.formats.read.source import Question, Source

_PLANES = ("xy", "xz", "yz", "yx", "zx", "zy")
_EDGE_ON = 0.05
"""A plain table's x and y stand, unless one of them spans less than this share of its z."""


def chosen_plane(source: Source, layout: Layout, sample: Sequence[list[str]], track: str) -> str:
    """The two axes that become x and y. A marker's are the two along which it moves most."""
    places = {axis: best_matches(layout, axis)[1][0] for axis in "xyz"}
    # Rows of zeros may be lost frames, and would then pass for a motion along every axis.
    seen = [row for row in sample if any(_numbers([row], n) != [0] for n in places.values())]
    numbers = {axis: _numbers(seen if len(seen) > 2 else sample, n) for axis, n in places.items()}
    spans = {axis: max(each, default=0) - min(each, default=0) for axis, each in numbers.items()}
    if "plane" not in source.answers and (not spans["z"] or {"x", "y"} & {*source.answers}):
        return "xy"
    stillest = min("yx", key=spans.__getitem__)
    is_edge_on = spans[stillest] < spans["z"] * (1 if track else _EDGE_ON)
    usual = "xyz".replace(stillest, "") if is_edge_on else "xy"
    earlier = source.asked.get("plane")
    if earlier and earlier.usual != usual and "plane" not in source.answers:
        source.note(f"{source.name}: {track} moves most in the {usual} plane, so that was taken.")
        return usual
    answers = {plane: f"the {plane} plane ({plane[1]} up)" for plane in _PLANES}
    return source.ask(Question("plane", "Plane", "has a z as well as x and y", answers, usual))


def _numbers(sample: Sequence[list[str]], index: int) -> list[float]:
    numbers = []
    for row in sample:
        with suppress(ValueError, IndexError):
            numbers.append(float(row[index].replace(",", ".").partition(" ")[0]))
    return list(filter(math.isfinite, numbers))
