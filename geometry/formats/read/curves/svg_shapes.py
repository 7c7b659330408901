"""The points of SVG's shapes, and the lengths that place them."""

import cmath
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, islice
from typing import Any

import numpy as np
import svgelements

from geometry.base.arrays import Points
from geometry.formats.read import limits
from geometry.formats.read.curves.flattening import Spend, arc, cubics
from geometry.formats.read.curves.svg_values import FONT_SIZE, pixel_sizes

SHAPES = ("path", "line", "polyline", "polygon", "rect", "circle", "ellipse")

NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")


@dataclass(frozen=True)
class Frame:
    """Where an element's origin and axes land, and the size that its percentages refer to."""

    origin: complex
    x: complex
    y: complex
    viewport: complex
    font_size: float = FONT_SIZE

    @property
    def diagonal(self) -> float:
        """What a percentage refers to if it is neither a width nor a height."""
        return abs(self.viewport) / math.sqrt(2)

    def place(self, point: Any) -> Any:
        return self.origin + self.turn(point)

    def turn(self, vector: Any) -> Any:
        return self.x * vector.real + self.y * vector.imag

    def moved(self, origin: complex, x: complex = 1, y: complex = 1j) -> "Frame":
        return Frame(self.place(origin), self.turn(x), self.turn(y), self.viewport, self.font_size)

    def pair(self, attributes: Mapping[str, str], x: str, y: str, absent: str = "0") -> complex:
        across = length(attributes.get(x, absent), self.viewport.real, self.font_size)
        return complex(
            across, length(attributes.get(y, absent), self.viewport.imag, self.font_size)
        )


def split_length(text: str) -> tuple[float, str]:
    if not (found := NUMBER.match(text := text.strip())):
        raise ValueError("a length has no number")
    return float(found[0]), text[found.end() :].strip().lower()


def length(text: str, whole: float, font_size: float = FONT_SIZE) -> float:
    number, unit = split_length(text)
    return number * (pixel_sizes(whole, font_size)[unit] if unit else 1.0)


def numbers(text: str, spend: Spend) -> list[float]:
    found = [float(each[0]) for each in islice(NUMBER.finditer(text), 2 * limits.POINTS + 2)]
    spend(len(found) // 2)
    if NUMBER.sub("", text).strip(", \t\r\n"):
        raise ValueError("there is more here than numbers")
    return found


def shape(tag: str, attributes: Mapping[str, str], frame: Frame, spend: Spend) -> Iterator[Points]:
    """A run for each stroke of the shape. A fault raises an error after the runs before it."""
    if tag == "path":
        yield from _path(attributes.get("d", ""), frame, spend)
    elif tag == "line":
        spend(2)
        ends = frame.pair(attributes, "x1", "y1"), frame.pair(attributes, "x2", "y2")
        yield np.array([frame.place(end) for end in ends])
    elif tag in ("polyline", "polygon"):
        points = np.array(numbers(attributes.get("points", ""), spend)).view(complex)
        yield frame.place(np.append(points, points[:1]) if tag == "polygon" else points)
    elif tag == "rect":
        yield from _rectangle(attributes, frame, spend)
    else:
        radii = _radii(attributes, frame)
        if tag == "circle":
            radii = (1 + 1j) * length(attributes.get("r", "0"), frame.diagonal, frame.font_size)
        if radii.real > 0 and radii.imag > 0:
            centre = frame.place(frame.pair(attributes, "cx", "cy"))
            yield arc(centre, frame.x * radii.real, frame.y * radii.imag, 0, math.tau, spend)


def _radii(attributes: Mapping[str, str], frame: Frame) -> complex:
    """rx and ry, either of which stands for both."""
    given = {key: attributes[key] for key in ("rx", "ry") if attributes.get(key, "auto") != "auto"}
    radii = frame.pair(given, "rx", "ry")
    return radii if len(given) == 2 else (1 + 1j) * (radii.real + radii.imag)


def _rectangle(attributes: Mapping[str, str], frame: Frame, spend: Spend) -> Iterator[Points]:
    size, radii = frame.pair(attributes, "width", "height"), _radii(attributes, frame)
    width, height = size.real, size.imag
    if width <= 0 or height <= 0:
        return
    frame = frame.moved(frame.pair(attributes, "x", "y"))
    rx, ry = min(radii.real, width / 2), min(radii.imag, height / 2)
    if rx <= 0 or ry <= 0:
        spend(4)
        yield frame.place(np.array([0, width, size, 1j * height, 0]))
        return
    centres = (width - rx, ry), (width - rx, height - ry), (rx, height - ry), (rx, ry)
    u, v, quarter = frame.x * rx, frame.y * ry, math.pi / 2
    corners = [
        arc(frame.place(complex(*centre)), u, v, (n - 1) * quarter, quarter, spend)
        for n, centre in enumerate(centres)
    ]
    yield np.concatenate([corners[-1][-1:], *corners])


def _path(data: str, frame: Frame, spend: Spend) -> Iterator[Points]:
    # Counted before svgelements builds its segments, so control points count as points.
    written = sum(1 for _ in islice(NUMBER.finditer(data), 2 * limits.POINTS + 2))
    spend((written + sum(map(data.count, "hHvV"))) // 2 + sum(map(data.count, "zZ")))
    junk = re.search(r"[^\d\s,.+\-eEMmZzLlHhVvCcSsQqTtAa]", data)
    # A move after each Z spares svgelements a search back through the whole path.
    data = re.sub(r"[zZ](?=[\s,]*[^\s,mM])", "z m0 0", data[: junk.start()] if junk else data)
    path, whole = svgelements.Path(), not junk
    try:
        path.parse(data)
    except (ValueError, TypeError, AttributeError):
        whole = False
    parts: list[Points] = []
    for kind, group in groupby(path, type):
        segments = list(group)
        if kind is svgelements.Move:
            if len(parts) > 1:
                yield np.concatenate(parts)
            parts = [np.array([frame.place(_point(segments[-1].end))])]
        elif kind is svgelements.Arc:
            parts += [_arc(segment, frame, spend) for segment in segments]
        elif kind in (svgelements.Line, svgelements.Close):
            parts.append(frame.place(np.array([_point(segment.end) for segment in segments])))
        else:
            controls = frame.place(np.array([_controls(segment) for segment in segments]))
            parts.append(cubics(controls, spend)[1:])
    if len(parts) > 1:
        yield np.concatenate(parts)
    if not whole:
        raise ValueError("the path breaks off")


def _point(point: Any) -> complex:
    return complex(point.x, point.y)


def _controls(segment: Any) -> tuple[complex, ...]:
    start, end = _point(segment.start), _point(segment.end)
    if isinstance(segment, svgelements.CubicBezier):
        return start, _point(segment.control1), _point(segment.control2), end
    control = _point(segment.control)
    return start, (start + 2 * control) / 3, (end + 2 * control) / 3, end


def _arc(segment: Any, frame: Frame, spend: Spend) -> Points:
    """Without its first point. An arc with no radius is a line."""
    end = np.array([frame.place(_point(segment.end))])
    if not segment.sweep or not segment.rx or not segment.ry:
        return end
    centre = _point(segment.center)
    u = _point(segment.prx) - centre
    ratio = segment.ry / segment.rx
    first = (_point(segment.start) - centre) / u
    start = cmath.phase(complex(first.real, first.imag / ratio))
    axes = frame.turn(u), frame.turn(1j * ratio * u)
    return np.append(arc(frame.place(centre), *axes, start, segment.sweep, spend)[1:-1], end)
