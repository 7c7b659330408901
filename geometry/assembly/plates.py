"""The outlines of the links' plates and of the base, in exact lines and arcs."""

import cmath
import math
from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np
import shapely

from geometry.assembly.members import Slots
from geometry.assembly.stack import Stack
from geometry.base.arrays import direction, signed_area
from geometry.mechanism.linkage import Linkage
from geometry.shapes.mass_properties import Inertia
from geometry.shapes.profiles import Arc, Path, Region, Segment, flatten, lines, rounded_hull

Hubs = Mapping[str, complex]
"""For each bent link, the point in the drawn position from which an arm runs to each joint."""
Openings = list[list[complex]]
"""A hole round each single point, and a slot round each pair."""


def in_link(linkage: Linkage, link: str, point: complex) -> complex:
    """A drawn point, with the link's first joint at the origin and its farthest on +x."""
    first, far = (linkage.joints[name] for name in linkage.axis(link))
    return (point - first) / direction(far - first)


def openings(linkage: Linkage, link: str, cut: Slots) -> Openings:
    """In the link's own coordinates: its joints in order, and then its slots."""
    drawn = [[linkage.joints[name]] for name in linkage.links[link]]
    drawn += [list(ends) for slot, ends in cut.items() if linkage.body_of(*slot.along) == link]
    return [[in_link(linkage, link, point) for point in opening] for opening in drawn]


def plate_region(linkage: Linkage, link: str, stack: Stack, cut: Slots, hubs: Hubs) -> Region:
    own = openings(linkage, link, cut)
    points = [point for opening in own for point in opening]
    if link in hubs:
        outer = _star(in_link(linkage, link, hubs[link]), points, stack.margin)
    else:
        outer = rounded_hull(points, stack.margin)
    return Region(outer, holes(own, stack.hole))


def _star(hub: complex, tips: list[complex], radius: float) -> Path:
    """The outline that lies `radius` outside the lines from a hub to some tips."""
    tips = sorted(tips, key=lambda tip: cmath.phase(tip - hub))
    path: list[Segment] = []
    for tip, following in zip(tips, tips[1:] + tips[:1], strict=True):
        way, next_way = direction(tip - hub), direction(following - hub)
        between = cmath.phase(next_way / way) % math.tau
        leaving, arriving = tip + 1j * radius * way, following - 1j * radius * next_way
        path.append(Arc(tip, radius, cmath.phase(-1j * way), math.pi))
        if between > math.pi + 1e-6:
            elbow = Arc(hub, radius, cmath.phase(1j * way), between - math.pi)
            path += [*lines(leaving, elbow.start), elbow, *lines(elbow.end, arriving)]
        else:
            corner = hub + way * cmath.rect(radius / math.sin(between / 2), between / 2)
            path += lines(leaving, corner, arriving)
    return tuple(path)


def plate_inertia(linkage: Linkage, link: str, region: Region, sheet: float) -> Inertia:
    """By Green's theorem round the outline and the holes. `sheet` is the mass of a unit area."""
    area, first, second = 0.0, 0j, 0.0
    for index, path in enumerate(region.paths):
        ring = flatten(path, 0.01)
        a, b = ring[:-1], ring[1:]
        cross = (a.conj() * b).imag * (-1 if index else 1)
        area += cross.sum() / 2
        first += complex(cross @ (a + b)) / 6
        second += cross @ (np.abs(a) ** 2 + np.abs(b) ** 2 + (a.conj() * b).real) / 12
    start, far = (linkage.joints[name] for name in linkage.axis(link))
    centre = complex(first / area)
    moment = sheet * (second - area * abs(centre) ** 2)
    return Inertia(float(sheet * area), start + centre * direction(far - start), float(moment))


def base_outline(centres: list[complex], stack: Stack) -> Path:
    """A rounded rectangle round some points, or their rounded hull if that is much smaller."""
    reach = 1.5 * stack.margin

    def box(along: complex) -> list[complex]:
        local = np.array(centres) / along
        xs, ys = ((part.min() - reach, part.max() + reach) for part in (local.real, local.imag))
        return [complex(x, y) for x, y in product(xs, ys)]

    def area(along: complex) -> float:
        diagonal = box(along)[-1] - box(along)[0]
        return diagonal.real * diagonal.imag

    along = min((direction(max((c - centres[0] for c in centres), key=abs)), 1 + 0j), key=area)
    hull = rounded_hull(centres, reach + stack.margin)
    if signed_area(flatten(hull)) < 0.85 * area(along):
        return hull
    return rounded_hull((corner * along for corner in box(along)), stack.margin)


def holes(wanted: Iterable[list[complex]], diameter: float) -> tuple[Path, ...]:
    """Those that would overlap become one."""
    clusters: Openings = []
    for opening in wanted:
        while near := [c for c in clusters if _gap(c, opening) < 1.02 * diameter]:
            clusters = [c for c in clusters if c not in near]
            opening = [*(point for cluster in near for point in cluster), *opening]
        clusters.append(opening)
    return tuple(rounded_hull(cluster, diameter / 2) for cluster in clusters)


def _gap(first: list[complex], second: list[complex]) -> float:
    """Between two convex hulls."""
    if len(first) == len(second) == 1:
        return abs(first[0] - second[0])
    a, b = (
        shapely.MultiPoint([(p.real, p.imag) for p in points]).convex_hull
        for points in (first, second)
    )
    return float(a.distance(b))
