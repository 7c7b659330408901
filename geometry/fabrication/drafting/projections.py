"""Plates that lie in layers, seen from above and edge on, with their hidden lines removed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geometry.fabrication.crossings import split
from geometry.fabrication.edges import as_path, bounds, edges
from geometry.fabrication.polygons import points_of, polygon_of
from geometry.scene.parts import Part, Role
from geometry.shapes.profiles import Path, Region, lines, moved
from geometry.shapes.solids import Extrusion


@dataclass(frozen=True, eq=False)
class Slab:
    """One extrusion of a part, where it is in some frame."""

    part: Part
    region: Region
    bottom: float
    top: float

    @cached_property
    def shape(self) -> shapely.Polygon:
        return polygon_of(self.region)


def slabs_of(parts: Iterable[Part], frame: int) -> Iterator[Slab]:
    """The extrusions that lie parallel to the xy plane."""
    for part in parts:
        for solid in part.body(frame):
            place = part.pose(frame) @ solid.placement
            if isinstance(solid, Extrusion) and place[2, 2] > 1 - 1e-9:
                turn, shift = (complex(place[0, column], place[1, column]) for column in (0, 3))
                outer, *holes = (moved(path, turn, shift) for path in solid.region.paths)
                lift = float(place[2, 3])
                yield Slab(part, Region(outer, tuple(holes)), solid.bottom + lift, solid.top + lift)


def plan(slabs: list[Slab]) -> dict[Slab, list[Path]]:
    """What shows of each. A part that stands still or is clear, such as a cover, hides nothing."""
    owned = [(slab, edge) for slab in slabs for path in slab.region.paths for edge in edges(path)]
    pieces = [
        (slab, piece)
        for (slab, _), own in zip(owned, split([edge for _, edge in owned]), strict=True)
        for piece in own
    ]
    middles = np.array([piece.point(0.5) for _, piece in pieces], dtype=complex)
    tops, hidden = np.array([slab.top for slab, _ in pieces]), np.zeros(len(pieces), dtype=bool)
    for slab in slabs:
        if len(slab.part.poses) > 1 and slab.part.opacity == 1:
            core = slab.shape.buffer(-1e-4 * slab.shape.length)
            hidden |= (tops < slab.top) & shapely.contains_xy(core, middles.real, middles.imag)
    seen: dict[Slab, list[Path]] = {slab: [] for slab in slabs}
    for (slab, piece), is_hidden in zip(pieces, hidden, strict=True):
        seen[slab] += [] if is_hidden else [as_path([piece])]
    return seen


def elevation(slabs: list[Slab]) -> list[Path]:
    """Seen from -y, with z upwards. A pin shows only between the plates."""
    boxes = {slab: bounds([slab.region.outer]) for slab in slabs}
    hidden: BaseGeometry = shapely.Polygon()
    paths = []
    for slab in sorted(slabs, key=lambda s: (s.part.role is Role.PIN, boxes[s][0].imag)):
        box = shapely.box(boxes[slab][0].real, slab.bottom, boxes[slab][1].real, slab.top)
        seen = shapely.get_parts(box.exterior - hidden)
        paths += [lines(*points_of(piece)) for piece in seen if piece.length > 0]
        hidden |= box
    return paths
