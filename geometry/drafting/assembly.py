"""The assembly: the sketch in drawing ink, with a balloon for each item that it shows."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from geometry.arrays import Points, direction, in_space
from geometry.drafting.dimensions import BLACK, DOT, THIN, Span, arrow, thin
from geometry.drafting.pen import MM, centred, extent, ink, shifted, visible
from geometry.drafting.views import View
from geometry.flat.shapes import line_of, points_of
from geometry.formats.artwork import Figure
from geometry.parts import Extrusion, Part, Role
from geometry.parts_list import Item
from geometry.profiles import Path, circle, lines, moved
from geometry.scene import Scene
from geometry.spatial import transformed
from geometry.strokes import Element, Layer, Measure, Stroke, Text, Viewing

_BALLOON = 3.2 * MM
_ANCHORS = 40


def assembly_view(
    scene: Scene, frame: int, items: list[Item], scale: float, viewing: Viewing
) -> View:
    """A stack of plates is also shown edge on, below its plan."""
    sketch = scene.draw(frame, Viewing(0.85 * DOT / scale, viewing.system))
    outlines = [e for e in sketch if isinstance(e, Stroke) and e.layer is Layer.OUTLINES]
    shown = [(stroke, line_of(path)) for stroke in outlines for path in stroke.paths]
    figures = [_inked(element, scale) for element in sketch]
    anchors: dict[int, Points] = {}
    for item in items:
        rings = []
        for part in item.parts:
            ring = _in_sketch(part, frame, shown)
            if scene.layered and ring is None and (paths := _plan(part, frame)):
                if item.role is Role.MADE:
                    figures.insert(0, replace(visible(*_scaled(paths, scale)), width=1.0))
                ring = line_of(paths[0])
            if ring is None and sum(p.colour == part.colour for p in scene.parts) == 1:
                ring = next((line for stroke, line in shown if stroke.colour == part.colour), None)
            rings += [_spread(ring) * scale] if ring is not None else []
        if rings and (item.role is not Role.SPACER):
            anchors[item.number] = np.concatenate(rings)
    if not figures:
        figures = [centred("Nothing is drawn yet", 0j)]
    figures += _balloons(anchors, figures, viewing)
    if scene.layered:
        low = extent(figures, viewing)[0]
        if stack := list(_elevation([p for item in items for p in item.parts], frame, scale)):
            figures += shifted(stack, 1j * (low.imag - 5 * MM - extent(stack, viewing)[1].imag))
    return View.of(figures, scale, viewing)


def _scaled(paths: tuple[Path, ...], scale: float) -> tuple[Path, ...]:
    return tuple(moved(path, scale, 0) for path in paths)


def _inked(element: Element, scale: float) -> Figure:
    if isinstance(element, Measure):
        start, end = element.start * scale, element.end * scale
        along = direction(end - start)
        through = start + 1j * along * element.offset * scale
        return Span(start, end, through, along, scale * element.scale, element.prefix + "{}")
    if isinstance(element, Text):
        return replace(
            element, centre=element.centre * scale, colour=BLACK, size=0.85 * element.size
        )
    is_outline = element.layer is Layer.OUTLINES
    return Stroke(
        element.layer,
        _scaled(element.paths, scale),
        BLACK,
        1.4 if is_outline else 0.55 if element.layer is Layer.SKELETON else THIN,
        dashed=element.dashed or element.layer is Layer.TRACES,
        fill="#808080" if is_outline and element.fill else None,
        opacity=0.1,
    )


def _plan(part: Part, frame: int) -> tuple[Path, ...]:
    """The outline of a plate that lies in the xy plane."""
    solid = part.body(frame)[0]
    place = part.pose(frame) @ solid.placement
    if not isinstance(solid, Extrusion) or place[2, 2] < 1 - 1e-9:
        return ()
    turn, shift = (complex(place[0, column], place[1, column]) for column in (0, 3))
    return tuple(moved(path, turn, shift) for path in solid.region.paths)


def _spread(line: shapely.LineString) -> Points:
    shares = (np.arange(_ANCHORS) + 0.5) / _ANCHORS
    return np.asarray(shapely.get_coordinates(line.interpolate(shares, normalized=True)) @ [1, 1j])


def _in_sketch(
    part: Part, frame: int, shown: list[tuple[Stroke, shapely.LineString]]
) -> shapely.LineString | None:
    """The line of the sketch that is this part's outline, from above or from the front."""
    lines_shown = [line for _, line in shown]
    for solid in part.body(frame)[:3]:
        own = line_of(solid.region.outer)
        alike = [
            line for line in lines_shown if math.isclose(line.length, own.length, rel_tol=1e-3)
        ]
        space = transformed(part.pose(frame) @ solid.placement, in_space(points_of(own)))
        for seen in (space[:, :2], space[:, ::2], shapely.get_coordinates(own)):
            for line in alike:
                if line.hausdorff_distance(shapely.LineString(seen)) < 1e-3 * own.length:
                    return line
    return None


def _balloons(
    anchors: dict[int, Points], drawn: list[Figure], viewing: Viewing
) -> Iterator[Figure]:
    """Round the view. The leaders are as short as can be in sum, so they seldom cross."""
    if not anchors:
        return
    from scipy.optimize import linear_sum_assignment

    low, high = extent(drawn, viewing)
    texts = ink(drawn, viewing)[1]
    shapely.prepare(texts)
    fence = shapely.box(low.real, low.imag, high.real, high.imag)
    cloud = shapely.GeometryCollection(list(ink(drawn, viewing))).convex_hull & fence
    reach = max(1.7 * _BALLOON, (len(anchors) * 3 * _BALLOON - cloud.length) / math.tau)
    rim = cloud.buffer(reach).exterior
    count = max(int(rim.length / (2.5 * _BALLOON)), len(anchors))
    slots = shapely.get_coordinates(rim.interpolate(np.arange(count) / count, True)) @ [1, 1j]
    costs, tips = [], []
    for number, points in anchors.items():
        others = np.concatenate([[1e6], *(p for n, p in anchors.items() if n != number)])
        # A leader that ends where two outlines meet could mean either.
        doubt = 12 * np.clip(2.5 * MM - np.abs(points[:, None] - others).min(axis=1), 0, None)
        lengths = np.abs(slots[:, None] - points) + doubt
        nearest = points[lengths.argmin(axis=1)]
        ends = np.column_stack([slots, nearest])
        leaders = shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1))
        costs.append(lengths.min(axis=1) + 40 * MM * shapely.intersects(texts, leaders))
        tips.append(nearest)
    for number, row, slot in zip(anchors, *linear_sum_assignment(costs), strict=True):
        centre, tip = complex(slots[slot]), complex(tips[row][slot])
        out = direction(centre - tip)
        yield thin(circle(centre, _BALLOON), lines(tip, centre - _BALLOON * out))
        yield arrow(tip, out)
        yield centred(str(number), centre)


def _elevation(parts: list[Part], frame: int, scale: float) -> Iterator[Figure]:
    """The plates and pins edge on, with the nearest hiding the others."""
    blocks = []
    for part in parts:
        for solid in part.body(frame):
            place = part.pose(frame) @ solid.placement
            if isinstance(solid, Extrusion) and place[2, 2] > 1 - 1e-9:
                ring = transformed(place, in_space(points_of(line_of(solid.region.outer))))
                x, (bottom, top) = ring[:, 0], place[2, 3] + np.array([solid.bottom, solid.top])
                box = shapely.box(*(scale * np.array([x.min(), bottom, x.max(), top])))
                blocks.append((part.role is Role.PIN, ring[:, 1].min(), box))
    if not blocks:
        return
    hidden: shapely.Geometry = shapely.Polygon()
    for *_, box in sorted(blocks, key=lambda block: block[:2]):
        seen = shapely.get_parts(box.exterior - hidden)
        if paths := [lines(*points_of(piece)) for piece in seen if piece.length > 0]:
            yield replace(visible(*paths), width=1.0)
        hidden |= box
    _, bottom, right, top = hidden.bounds
    yield Span(complex(right, bottom), complex(right, top), right + 8 * MM, 1j, scale)
