"""Gives the radii and diameters of a plate, each where its text covers nothing."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geometry.base.arrays import xy
from geometry.fabrication.artwork import Figure
from geometry.fabrication.dimensions import DOT, LETTERS, Callout
from geometry.fabrication.edges import fraction_at
from geometry.fabrication.pen import MM, ink
from geometry.fabrication.polygons import boxes, polygon_of
from geometry.scene.strokes import Viewing
from geometry.shapes.profiles import Arc, Region, as_circle

_MOST = 8
_WAYS = [cmath.rect(1, math.radians(a + q)) for q in (0, 90, 180, 270) for a in (25, 45, 65)]
_REACHES = np.array([5, 8, 12, 17, 23, 30, 40, 55, 75]) * MM


def alike(arcs: list[Arc]) -> list[list[Arc]]:
    groups = defaultdict(list)
    for arc in arcs:
        groups[round(arc.radius / DOT, 5)].append(arc)
    return list(groups.values())


def _wanted(region: Region, profiled: bool) -> Iterator[tuple[list[Arc], bool, str]]:
    """Arcs of one size, whether to give their diameter, and the pattern of the text."""
    holes = [hole for path in region.holes if (hole := as_circle(path))]
    rim = as_circle(region.outer)
    paths = region.holes if profiled else region.paths
    arcs = [s for path in paths if not as_circle(path) for s in path if isinstance(s, Arc)]
    for groups, is_diameter in (
        ([[rim]] if rim else [], True),
        (alike(holes), True),
        (alike(arcs), False),
    ):
        for group in groups:
            yield group, is_diameter, f"{len(group)}× {{}}" if len(group) > 1 else "{}"


def callouts(
    region: Region,
    pitches: list[tuple[Arc, int]],
    profiled: bool,
    drawn: list[Figure],
    scale: float,
    viewing: Viewing,
) -> list[Figure]:
    """`region` lies on the paper. `pitches` are circles with so many holes evenly round them."""
    wanted = [*_wanted(region, profiled)][:_MOST]
    wanted += [([circle], True, f"{{}} PCD, {count} equally spaced") for circle, count in pitches]
    strokes, texts = ink(drawn, viewing)
    face = polygon_of(region)
    placed: list[Figure] = []
    for arcs, is_diameter, pattern in wanted:
        sample = Callout(0j, arcs[0].radius, 1, scale, is_diameter, pattern)
        width = sample.shelf(viewing.system)
        centre, tip, knee = _best_leader(arcs, width, face, strokes, texts)
        placed.append(Callout(centre, tip, knee, scale, is_diameter, pattern))
        own_strokes, own_text = ink(placed[-1:], viewing)
        strokes = shapely.MultiLineString([*shapely.get_parts([strokes, own_strokes])])
        texts = shapely.union_all([texts, own_text, own_strokes.buffer(MM / 2, quad_segs=1)])
    return placed


def _best_leader(
    arcs: list[Arc],
    width: float,
    face: shapely.Polygon,
    strokes: BaseGeometry,
    texts: BaseGeometry,
) -> tuple[complex, complex, complex]:
    """Short, crossing little, and with its text off the part and clear of all lines."""
    starts = []
    for arc in arcs[:: max(len(arcs) // 4, 1)]:
        ways = [way for way in _WAYS if 0.03 < fraction_at(arc, arc.centre + way) < 0.97]
        for way in (
            ways
            if len(ways) > 2
            else [(arc.point(n / 6) - arc.centre) / arc.radius for n in range(1, 6)]
        ):
            tip = arc.centre + arc.radius * way
            starts += [(arc.centre, tip, way, 0.0), (arc.centre, tip, -way, 14 * MM)]
    centres, tips, outs, costs = (np.repeat(c, len(_REACHES)) for c in zip(*starts, strict=True))
    reaches = np.tile(_REACHES, len(starts))
    knees = tips + outs * reaches
    middles = knees + np.copysign(width / 2, outs.real) + 7j * DOT
    frames = boxes(middles, complex(width + MM, (LETTERS + 8) * DOT))
    ends = np.column_stack([tips + outs * 0.3 * MM, knees])
    leaders = shapely.linestrings(xy(ends))
    shapely.prepare([face, strokes, texts])
    costs = costs + reaches + 4 * MM * (outs.imag < 0)
    costs += 25 * MM * shapely.intersects(face, frames)
    costs += 5 * MM * shapely.intersects(strokes, leaders)
    costs += 1.0 * shapely.intersects(strokes, frames) + 2.0 * shapely.intersects(texts, frames)
    costs += 0.5 * shapely.intersects(texts, leaders)
    best = int(costs.argmin())
    return complex(centres[best]), complex(tips[best]), complex(knees[best])
