"""One part, dimensioned so that it could be made: a plate face on, a turned part in section."""

import cmath
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geometry.fabrication.artwork import Figure
from geometry.fabrication.blanks import Blank
from geometry.fabrication.dimensions import DOT, Span, number, thin
from geometry.fabrication.drafting.callouts import alike, callouts
from geometry.fabrication.drafting.placement import untangled
from geometry.fabrication.drafting.views import View, scale_name
from geometry.fabrication.edges import bounds, edges, heading
from geometry.fabrication.pen import (
    MM,
    centred,
    clipped,
    cross,
    extent,
    faint,
    ink,
    table,
    text_boxes,
    visible,
    wrapped,
)
from geometry.fabrication.polygons import points_of, polygon_of
from geometry.scene.strokes import Text, Viewing
from geometry.shapes.profiles import (
    Arc,
    Path,
    Polyline,
    Region,
    Spline,
    as_circle,
    lines,
    moved,
    rectangle,
)

_FIRST, _ROW = 8 * MM, 6 * MM
"""From a part to its nearest dimension line, and from there to each next one."""
_MOST_STACKED = 4
_MOST_CORNERS = 12
_MOST_POINTS = 28
_SAME = 1e-7


def _distinct(points: Iterable[complex]) -> list[complex]:
    kept: list[complex] = []
    for point in points:
        if all(abs(point - other) > _SAME for other in kept):
            kept.append(point)
    return kept


def _corners(path: Path) -> list[complex]:
    run = edges(path)
    turns = (heading(edge, 0) / heading(run[n - 1], 1) for n, edge in enumerate(run))
    return [e.start for e, turn in zip(run, turns, strict=True) if abs(cmath.phase(turn)) > 1e-3]


def _is_profiled(path: Path) -> bool:
    """Whether it is a curve or a row of teeth, which no set of dimensions would define."""
    return any(isinstance(s, Spline) for s in path) or len(_corners(path)) > _MOST_CORNERS


def _pitch_circles(blank: Blank, centre: complex) -> list[tuple[Arc, list[Arc]]]:
    """Each circle about `centre` that has three or more like holes evenly round it."""
    found = []
    for group in alike([hole for path in blank.region.holes if (hole := as_circle(path))]):
        holes = [hole for hole in group if abs(hole.centre - centre) > _SAME]
        arms = np.array([hole.centre - centre for hole in holes])
        if len(holes) > 2 and np.allclose((arms / arms[0]) ** len(arms), 1, atol=1e-6):
            found.append((Arc(centre, float(abs(arms[0]))), holes))
    return found


def _features(blank: Blank) -> list[complex]:
    """The points that fix a plate. The first is its datum."""
    rim, (low, high) = as_circle(blank.region.outer), blank.box
    points = [rim.centre] if rim else []
    points += sorted((arc.centre for arc in blank.drilled), key=lambda p: round(p.real, 7))
    for path in (path for path in blank.region.paths if not _is_profiled(path)):
        points += sorted(_corners(path), key=lambda p: round(p.real + p.imag, 7))
        points += [segment.centre for segment in path if isinstance(segment, Arc)]
    if _is_profiled(blank.region.outer) and abs(points[0] - (low + high) / 2 if points else 1) > MM:
        points.append(low)
    return _distinct(points)


def _stations(points: list[complex], along: complex) -> list[complex]:
    """For each distance from the datum, the point that lies nearest to the dimension lines."""
    found: dict[float, complex] = {}
    for point in sorted(points[1:], key=lambda p: p.imag if along == 1 else p.real):
        if distance := round(((point - points[0]) / along).real, 7):
            found.setdefault(distance, point)
    return [found[distance] for distance in sorted(found, key=abs)]


def _stacked(
    datum: complex, points: list[complex], edge: complex, along: complex, scale: float
) -> tuple[list[Figure], complex]:
    """Dimensions from a datum, below or left of `edge`, and where a further one would stand."""
    out = -1j if along == 1 else -1
    spans: list[Figure] = [
        Span(datum, point, edge + out * (_FIRST + n * _ROW), along, scale)
        for n, point in enumerate(points)
    ]
    return spans, edge + out * (_FIRST + len(points) * _ROW)


def _overall(blank: Blank, along: complex, through: complex, scale: float) -> Span:
    ring, (low, high) = points_of(blank.shape.exterior), blank.box
    ends = []
    for side in (low, high):
        gaps = np.abs(((ring - side) / along).real)
        touching = ring[gaps <= gaps.min() + _SAME]
        point = complex(touching[(touching.real + touching.imag).argmin()])
        ends.append(point + along * ((side - point) / along).real)
    return Span(ends[0], ends[1], through, along, scale, "({})")


def _tagged(points: list[complex], drawn: list[Figure], viewing: Viewing) -> Iterator[Text]:
    taken = list(shapely.get_parts(ink(drawn, viewing)))
    ways = np.exp(1j * math.tau * (np.arange(8) + 1) / 8)
    for index, point in enumerate(points, 1):
        tags = [centred(str(index), point + r * MM * w, 9) for r in (2.4, 3.4, 4.8) for w in ways]
        frames = text_boxes(tags)
        blocked = set(shapely.STRtree(taken).query(frames, "intersects")[0].tolist())
        best = next((n for n in range(len(tags)) if n not in blocked), 0)
        taken.append(frames[best].buffer(0.3 * MM))
        yield tags[best]


def _coordinates(
    points: list[complex], top: complex, scale: float, viewing: Viewing
) -> list[Figure]:
    offsets = (np.array(points) - points[0]).round(9) / scale + 0
    rows = [["Point", "X", "Y"]] + [
        [str(n), number(p.real, viewing.system), number(p.imag, viewing.system)]
        for n, p in enumerate(offsets, 1)
    ]
    return table(rows, [9 * MM, 14 * MM, 14 * MM], top, 9)


def plate_view(blank: Blank, title: str, scale: float, viewing: Viewing) -> View:
    """Face on, and from its side. Points are measured from a datum, or listed if many."""
    notes = (
        [f"Marked: {', '.join(blank.marks).replace('_', ' ')}; see the cut sheet"]
        if blank.marks
        else []
    )
    if len(blank.drilled) == len(blank.region.holes) == 3:
        a, b, c = sorted((arc.centre for arc in blank.drilled), key=lambda point: point.real)
        apart = (number(abs(side), viewing.system) for side in (b - a, c - b, c - a))
        notes.append(f"Hole centres {', '.join(apart)} apart")
    blank = blank.moved(scale, 0)
    (low, high), points = blank.box, _features(blank)
    pitches = _pitch_circles(blank, points[0])
    spaced = [hole.centre for _, holes in pitches for hole in holes]
    points = [point for point in points if all(abs(point - other) > _SAME for other in spaced)]
    profiled = _is_profiled(blank.region.outer)
    if len(points) > _MOST_POINTS or any(map(_is_profiled, blank.region.paths)):
        notes.append("Profile as on the cut sheet")
        points = points[:_MOST_POINTS]
    figures: list[Figure] = [visible(*blank.region.paths)]
    figures += [thin(*paths) for paths in blank.marks.values()]
    figures += [cross(arc.centre, arc.radius + 1.2 * MM) for arc in blank.drilled]
    figures += [replace(faint((circle,)), dashed=True) for circle, _ in pitches]
    drilled = [arc.centre for arc in blank.drilled]
    figures += [cross(p, 0.8 * MM) for p in points if all(abs(p - d) > _SAME for d in drilled)]
    stations = {along: _stations(points, along) for along in (1 + 0j, 1j)}
    listed = max(map(len, stations.values())) > _MOST_STACKED
    for along, own in stations.items():
        spans, beyond = _stacked(points[0], [] if listed else own, low, along, scale)
        whole = _overall(blank, along, beyond, scale)
        given = any(isinstance(s, Span) and math.isclose(s.value, whole.value) for s in spans)
        figures += spans if given or as_circle(blank.region.outer) else [*spans, whole]
    left = complex(high.real + 9 * MM, low.imag)
    right = complex(left.real + blank.thickness * scale, high.imag)
    figures.append(visible(rectangle(left, right)))
    figures.append(Span(complex(right.real, low.imag), left, left - 1j * _FIRST, 1, scale))
    figures = untangled(figures, viewing, fixed_lines=True)
    if listed:
        figures += _tagged(points, figures, viewing)
    counted = [(circle, len(holes)) for circle, holes in pitches]
    figures += callouts(blank.region, counted, profiled, figures, scale, viewing)
    if listed:
        figures += _coordinates(points, extent(figures, viewing)[1] + 4 * MM, scale, viewing)
    return _titled(figures, title, notes, scale, viewing)


def section_view(region: Region, title: str, scale: float, viewing: Viewing) -> View:
    """Through the axis, with the diameters to the right and the lengths below."""
    paths = [moved(path, scale, 0) for path in region.paths]
    (low, high), half = bounds(paths), polygon_of(Region(paths[0], tuple(paths[1:])))
    off_axis = [
        (edge,) if isinstance(edge, Arc) else lines(edge.start, edge.end)
        for path in paths
        for edge in edges(path)
        if abs(edge.point(0.5).imag) > _SAME
    ]
    figures: list[Figure] = [visible(*off_axis, *map(_mirrored, off_axis))]
    figures.append(faint(*_hatching(half | shapely.transform(half, lambda xy: xy * [1, -1]))))
    axis = lines(low.real - 3 * MM, high.real + 3 * MM)
    figures.append(replace(faint(axis), dashed=True))
    ring, profiled = points_of(half.exterior), _is_profiled(paths[0])
    corners = [] if profiled else _corners(paths[0])
    for corner in corners:
        # A corner in the bore is the edge of a circle, which shows behind the cut.
        across = shapely.LineString([(corner.real, 0), (corner.real, corner.imag)])
        if corner.imag > _SAME and (across & half).length < _SAME:
            figures.append(visible(lines(corner, corner.conjugate())))
    extremes = [ring[ring.imag.argmin()].real + 1j * low.imag]
    extremes += [ring[ring.imag.argmax()].real + 1j * high.imag]
    radii = {round(p.imag, 7): p for p in sorted([*extremes, *corners], key=lambda p: p.real)}
    for n, point in enumerate(radii[radius] for radius in sorted(radii) if radius > _SAME):
        through = high.real + _FIRST + n * _ROW
        figures.append(Span(point.conjugate(), point, through, 1j, scale, "Ø{}"))
    ends = [low.real + 1j * ring[ring.real.argmin()].imag]
    ends += [high.real + 1j * ring[ring.real.argmax()].imag]
    under = [complex(point).conjugate() for point in (*ends, *corners)]
    figures += _stacked(under[0], _stations(under, 1), -1j * high.imag, 1, scale)[0]
    notes = ["Section. Profile as in the STEP model" if profiled else "Section"]
    figures = untangled(figures, viewing, fixed_lines=True)
    if not profiled:
        figures += callouts(Region(paths[0]), [], False, figures, scale, viewing)
    return _titled(figures, title, notes, scale, viewing)


def _mirrored(path: Path) -> Path:
    return tuple(
        Arc(s.centre.conjugate(), s.radius, -s.angle, -s.sweep)
        if isinstance(s, Arc)
        else Polyline(s.points(0.1).conj())
        for s in path
    )


def _hatching(face: BaseGeometry) -> list[Path]:
    left, bottom, right, top = face.bounds
    starts = np.arange(left - (top - bottom), right, 2 * MM)
    rules = shapely.MultiLineString([[(x, bottom), (x + top - bottom, top)] for x in starts])
    return [lines(*points_of(p)) for p in shapely.get_parts(rules & face) if p.length > DOT]


def _titled(
    figures: list[Figure], title: str, notes: list[str], scale: float, viewing: Viewing
) -> View:
    low, high = extent(figures, viewing)
    at, room = complex((low + high).real / 2, low.imag - MM), max((high - low).real, 70 * MM)
    for words, size in ((title, 13), *((n, 10) for n in (f"Scale {scale_name(scale)}", *notes))):
        for line in wrapped(words, size, room):
            at -= 1.35j * size * DOT
            figures.append(centred(clipped(line, size, room), at, size))
    return View.of(figures, scale, viewing)
