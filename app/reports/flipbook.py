"""A sketch's motion for a browser: each shape once, and where the shapes lie in each frame.

Positions are in dots from the sketch's centre, with y downwards.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from app.reports.framing import box, drawn, text_corners
from geometry.base.arrays import Points, direction, xy
from geometry.base.units import UnitSystem
from geometry.scene.scene import FRAMES, Scene
from geometry.scene.strokes import Stroke, Text, Viewing
from geometry.shapes.profiles import flatten

_WINDOW = (860, 600)
"""The sketch is drawn as in a window of so many dots."""
_STEP = math.tau / 120
_GRAIN = 20
"""Coordinates are rounded to this part of a dot."""
_MOST_PLACINGS = 80_000
_LEAST_FRAMES = 24

Placing = tuple[int, float, float, float]
"""A shape's index, its x and y, and its turn in degrees."""


@dataclass(frozen=True)
class Flipbook:
    frames: list[int]
    """Those of the scene that it holds."""
    shapes: list[dict[str, str]]
    """SVG attributes. One with the key "text" is that text, and any other is a path."""
    placings: list[list[Placing]]
    low: complex
    high: complex


def flipbook(scene: Scene, system: UnitSystem, progress: Callable[[float], None]) -> Flipbook:
    """A long or crowded motion is thinned to fewer frames, evenly."""
    viewing, centre = Viewing(scene.fit(*_WINDOW)[1], system), sum(scene.bounds) / 2
    affordable = _MOST_PLACINGS // max(len(drawn(scene, 0, viewing)), 1)
    count = min(scene.frames, max(min(affordable, FRAMES), _LEAST_FRAMES))
    last = scene.frames - (not scene.repeats)
    frames = np.linspace(0, last, count, endpoint=not scene.repeats).round().astype(int).tolist()
    known: dict[object, int] = {}
    shapes: list[dict[str, str]] = []
    placings, reach = [], []

    def in_dots(points: Points) -> Points:
        return np.asarray(np.conj(points - centre) / viewing.dot)

    for frame in frames:
        progress(frame / scene.frames)
        placed, covered = [], []
        for element in drawn(scene, frame, viewing):
            key: object
            if isinstance(element, Text):
                origin, turn = complex(in_dots(np.array(element.centre))), -element.angle
                covered.append(in_dots(text_corners(element, viewing.dot)))
                if (key := (element.text, element.colour, element.size)) not in known:
                    shapes.append(_text(element))
            else:
                rings = [in_dots(flatten(path, _STEP)) for path in element.paths]
                covered += rings
                origin, turn, rings = _upright(rings)
                if (key := (replace(element, paths=()), *map(bytes, rings))) not in known:
                    shapes.append(_path(element, rings))
            index = known.setdefault(key, len(known))
            x, y, degrees = (
                round(n, 2) + 0.0 for n in (origin.real, origin.imag, math.degrees(turn))
            )
            placed.append((index, x, y, degrees))
        placings.append(placed)
        reach.append(np.array(box(covered, 0)))
    return Flipbook(frames, shapes, placings, *box(reach, 6))


def _upright(rings: list[Points]) -> tuple[complex, float, list[Points]]:
    """An origin, a turn, and the rings without those: the same wherever a rigid shape lies."""
    origin = complex(rings[0][0])
    arms = np.concatenate(rings) - origin
    lengths = np.abs(arms)
    way = direction(complex(arms[np.argmax(lengths >= 0.77 * lengths.max())]))
    local = [np.round((ring - origin) / way * _GRAIN) + 0j for ring in rings]
    return origin, cmath.phase(way), local


def _commands(ring: Points) -> str:
    points = xy(ring)
    if len(points) > 2:
        line = shapely.simplify(shapely.LineString(points), 1.0, preserve_topology=False)
        points = shapely.get_coordinates(line) if line.length else points[:2]
    steps = np.diff(points, axis=0, prepend=0) / _GRAIN + 0.0
    first, *rest = (f"{x:g} {y:g}" for x, y in steps)
    return f"M{first}l{' '.join(rest) or '0 0'}{'z' * bool(ring[0] == ring[-1])}"


def _path(stroke: Stroke, rings: list[Points]) -> dict[str, str]:
    attributes = {
        "d": "".join(map(_commands, rings)),
        "stroke": stroke.colour,
        "stroke-width": f"{stroke.width:g}",
        "fill": stroke.fill or "none",
        "fill-opacity": f"{stroke.opacity:g}",
    }
    return attributes | ({"stroke-dasharray": "6 4"} if stroke.dashed else {})


def _text(text: Text) -> dict[str, str]:
    size = text.size
    return {
        "text": text.text,
        "fill": text.colour,
        "font-size": f"{size:g}",
        "y": f"{0.35 * size:g}",
    }
