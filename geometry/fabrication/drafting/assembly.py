"""The assembly: the sketch in drawing ink, with a balloon for each item that it shows."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geometry.assembly.parts_list import Item
from geometry.base.arrays import Points, direction, in_space, xy
from geometry.fabrication.artwork import Figure
from geometry.fabrication.dimensions import BLACK, DOT, THIN, Span, arrow, thin
from geometry.fabrication.drafting.placement import untangled
from geometry.fabrication.drafting.projections import elevation, plan, slabs_of
from geometry.fabrication.drafting.views import View
from geometry.fabrication.edges import bounds
from geometry.fabrication.pen import MM, centred, extent, ink, shifted, visible
from geometry.fabrication.polygons import line_of, points_of
from geometry.scene import colours
from geometry.scene.parts import Part, Role
from geometry.scene.scene import Scene
from geometry.scene.strokes import Element, Layer, Measure, Stroke, Text, Viewing
from geometry.shapes.poses import transformed
from geometry.shapes.profiles import Path, circle, lines, moved

_BALLOON = 3.2 * MM


def assembly_view(scene: Scene, frame: int, items: list[Item]) -> Callable[[float, Viewing], View]:
    """Draws it at any scale. Plates in layers are drawn from their solids, and edge on too."""
    parts = [part for item in items for part in item.parts]
    sketched = _outlines(scene.draw(frame, Viewing(scene.fit(1000, 700)[1])))
    found = {part: _in_sketch(part, frame, sketched) for part in parts}
    slabs = list(slabs_of(parts, frame))
    if not scene.layered and len(slabs) < sum(len(part.body(frame)) for part in parts):
        slabs = []
    seen = plan([slab for slab in slabs if slab.part.role is not Role.SPACER])
    rings: dict[Part, list[shapely.LineString]] = defaultdict(list)
    for slab, paths in seen.items():
        rings[slab.part] += map(line_of, paths)
    replaced = [line for part, line in found.items() if part in rings and line is not None]
    for part, line in found.items():
        if part not in rings and part.role is not Role.SPACER:
            # Where the sketch is not a true view, a colour of its own still tells a part.
            alone = sum(other.colour == part.colour for other in parts) == 1
            alike = [own for stroke, own in sketched if alone and stroke.colour == part.colour]
            rings[part] = [line] if line is not None else alike[:1]
    anchors = {
        item.number: _spread(shapely.MultiLineString(own))
        for item in items
        if (own := [line for part in item.parts for line in rings[part]])
    }
    edge_on = elevation(slabs)

    def is_kept(element: Element) -> bool:
        if not slabs or not isinstance(element, Stroke):
            return True
        if element.layer is Layer.OUTLINES:
            return line_of(element.paths[0]) not in replaced
        # The pins and the base are there, so their symbols are not needed.
        return element.layer is not Layer.SKELETON or element.colour != colours.INK

    def draw(scale: float, viewing: Viewing) -> View:
        sketch = scene.draw(frame, Viewing(0.85 * DOT / scale, viewing.system))
        figures = [_inked(element, scale) for element in sketch if is_kept(element)]
        figures += [_outlined(paths, scale) for paths in seen.values() if paths]
        figures = untangled(figures, viewing, fixed_lines=False) or [
            centred("Nothing is drawn yet", 0j)
        ]
        figures += _balloons({n: own * scale for n, own in anchors.items()}, figures, viewing)
        if edge_on:
            side = _outlined(edge_on, scale)
            low, high = bounds(side.paths)
            height = Span(high, complex(high.real, low.imag), high + 8 * MM, 1j, scale)
            below = extent(figures, viewing)[0].imag - high.imag - 9 * MM
            figures += shifted([replace(side, width=1.0), height], 1j * below)
        return View.of(figures, scale, viewing)

    return draw


def _outlines(sketch: list[Element]) -> list[tuple[Stroke, shapely.LineString]]:
    strokes = [e for e in sketch if isinstance(e, Stroke) and e.layer is Layer.OUTLINES]
    return [(stroke, line_of(stroke.paths[0])) for stroke in strokes if stroke.paths]


def _outlined(paths: list[Path], scale: float) -> Stroke:
    return replace(visible(*_scaled(tuple(paths), scale)), width=1.4)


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
        1.4 if is_outline else 0.4 if element.layer is Layer.SKELETON else THIN,
        dashed=element.dashed or element.layer is Layer.TRACES,
        # A strong tint carries a meaning, as on a scale of stress.
        fill=element.fill if is_outline and element.opacity > 0.5 else None,
        opacity=element.opacity,
    )


def _spread(line: BaseGeometry, count: int = 40) -> Points:
    shares = (np.arange(count) + 0.5) / count
    return points_of(line.interpolate(shares, normalized=True))


def _in_sketch(
    part: Part, frame: int, sketched: list[tuple[Stroke, shapely.LineString]]
) -> shapely.LineString | None:
    """The line of the sketch that is this part's outline, from above or from the front."""
    for solid in part.body(frame)[:3]:
        own = line_of(solid.region.outer)
        alike = [
            line for _, line in sketched if math.isclose(line.length, own.length, rel_tol=1e-3)
        ]
        space = transformed(part.pose(frame) @ solid.placement, in_space(points_of(own)))
        for seen in (space[:, :2], space[:, ::2]):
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

    strokes, texts = ink(drawn, viewing)
    shapely.prepare(texts)
    cloud = shapely.GeometryCollection([strokes, texts]).convex_hull
    reach = max(1.7 * _BALLOON, (len(anchors) * 3 * _BALLOON - cloud.length) / math.tau)
    rim = cloud.buffer(reach).exterior
    count = max(int(rim.length / (2.5 * _BALLOON)), len(anchors))
    slots = _spread(rim, count)
    costs, tips = [], []
    for number, points in anchors.items():
        others = np.concatenate([[1e6], *(p for n, p in anchors.items() if n != number)])
        # A leader that ends where two outlines meet could mean either.
        doubt = 12 * np.clip(2.5 * MM - np.abs(points[:, None] - others).min(axis=1), 0, None)
        lengths = np.abs(slots[:, None] - points) + doubt
        nearest = points[lengths.argmin(axis=1)]
        ends = np.column_stack([slots, nearest])
        leaders = shapely.linestrings(xy(ends))
        costs.append(lengths.min(axis=1) + 40 * MM * shapely.intersects(texts, leaders))
        tips.append(nearest)
    for number, row, slot in zip(anchors, *linear_sum_assignment(costs), strict=True):
        centre, tip = complex(slots[slot]), complex(tips[row][slot])
        out = direction(centre - tip)
        yield thin(circle(centre, _BALLOON), lines(tip, centre - _BALLOON * out))
        yield arrow(tip, out)
        yield centred(str(number), centre)
