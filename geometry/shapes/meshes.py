"""Triangle meshes of the exact solids."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from geometry.base.arrays import Floats, Indices, Points, in_space, signed_area
from geometry.shapes.poses import transformed
from geometry.shapes.profiles import STEP, Polyline, Region, chord_angle, flatten
from geometry.shapes.solids import Compound, Extrusion, Revolution


@dataclass(frozen=True, eq=False)
class Mesh:
    """A closed surface. Each triangle runs anticlockwise, seen from outside."""

    vertices: Floats
    triangles: Indices

    def moved(self, pose: Floats) -> "Mesh":
        return Mesh(transformed(pose, self.vertices), self.triangles)

    @property
    def areas(self) -> Floats:
        """Each triangle's area, as a vector that points outwards."""
        a, b, c = self.vertices[self.triangles.T]
        return np.asarray(np.cross(b - a, c - a) / 2)

    @property
    def is_closed(self) -> bool:
        """Whether every edge is run through once each way."""
        starts, ends = self.triangles.ravel(), np.roll(self.triangles, 1, axis=1).ravel()
        count = len(self.vertices)
        forth, back = np.sort(starts * count + ends), np.sort(ends * count + starts)
        return bool(len(forth) and np.array_equal(forth, back) and np.diff(forth).all())


def mesh(body: Compound) -> Mesh:
    """A body as it is shown. Solids that overlap keep their own surfaces."""
    return joined(
        (_extruded(solid) if isinstance(solid, Extrusion) else _revolved(solid)).moved(
            solid.placement
        )
        for solid in body
    )


def turned(solid: Revolution, step: float, chord: float) -> Mesh:
    """A revolution within `chord` of its true surface, which turns by `step` at most.

    It is a grid of copies of the profile, so its cost is in proportion to its triangles.
    """
    segments = (segment for path in solid.region.paths for segment in path)
    # Where the surface curves both ways, the two sagittas add up in the middle of a facet.
    share = chord if all(isinstance(segment, Polyline) for segment in segments) else chord / 2
    return _revolved(solid, step, share).moved(solid.placement)


def joined(pieces: Iterable[Mesh]) -> Mesh:
    vertices, triangles, count = [], [], 0
    for piece in pieces:
        vertices.append(piece.vertices)
        triangles.append(piece.triangles + count)
        count += len(piece.vertices)
    return Mesh(np.vstack(vertices), np.vstack(triangles))


def welded(surface: Mesh, reach: float = 0.0) -> Mesh:
    """Vertices within `reach` of one another become one, and triangles that collapse go."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    count = len(surface.vertices)
    a, b = KDTree(surface.vertices).query_pairs(reach, output_type="ndarray").T
    _, groups = connected_components(coo_array((np.ones(len(a)), (a, b)), (count, count)))
    _, firsts = np.unique(groups, return_index=True)
    triangles = firsts[groups[surface.triangles]]
    triangles = triangles[np.all(triangles != np.roll(triangles, 1, axis=1), axis=1)]
    used, renumbered = np.unique(triangles, return_inverse=True)
    return Mesh(surface.vertices[used], renumbered.reshape(-1, 3))


def units(vectors: Floats) -> Floats:
    """Rows scaled to a length of 1. One of no length stays so."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


def _extruded(solid: Extrusion) -> Mesh:
    rings = _rings(solid.region)
    points = np.concatenate(rings)
    vertices = np.vstack([in_space(points, solid.bottom), in_space(points, solid.top)])
    return Mesh(vertices, _swept(rings, 2, capped=True))


def _revolved(solid: Revolution, step: float = STEP, chord: float = math.inf) -> Mesh:
    rings = _rings(solid.region, step, chord)
    points = np.concatenate(rings)
    first, last = solid.shown
    steps = round((last - first) / step)
    if chord < math.inf:  # whole quarters, so that the mesh reaches as far as the solid each way
        steps = 4 * math.ceil(
            max(steps, (last - first) / chord_angle(points.imag.max(), chord)) / 4
        )
    angles = np.linspace(first, last, steps + 1)[: None if solid.cutaway else -1]
    radial = np.outer(np.exp(1j * angles), points.imag).ravel()
    vertices = np.column_stack([np.tile(points.real, len(angles)), radial.real, radial.imag])
    triangles = _swept(rings, len(angles), capped=bool(solid.cutaway))
    # A point on the axis is the same vertex at every angle.
    on_axis = np.abs(points.imag) <= 1e-12 * points.imag.max()
    triangles = np.where(on_axis[triangles % len(points)], triangles % len(points), triangles)
    return Mesh(vertices, triangles[np.all(triangles != np.roll(triangles, 1, axis=1), axis=1)])


def _swept(rings: list[Points], layers: int, *, capped: bool) -> Indices:
    """Triangles that join copies of the rings. The ends are capped, or else joined too."""
    here, following = _edges(rings)
    count = len(here)
    wall = np.vstack(
        [
            np.column_stack([here, following, following + count]),
            np.column_stack([here, following + count, here + count]),
        ]
    )
    walls = [(wall + layer * count) % (layers * count) for layer in range(layers - capped)]
    if not capped:
        return np.vstack(walls)
    cap = _triangulate(rings)
    return np.vstack([cap[:, ::-1], cap + (layers - 1) * count, *walls])


def _rings(region: Region, step: float = STEP, chord: float = math.inf) -> list[Points]:
    """A region's boundaries as polygons that have the material on their left."""
    for finer in (1, 4, 32):  # the chords of a thin region may cross
        rings = [flatten(path, step / finer, chord)[:-1] for path in region.paths]
        if _polygon(rings).is_valid:
            break
    anticlockwise = [signed_area(ring) > 0 for ring in rings]
    return [ring if anticlockwise[n] == (n == 0) else ring[::-1] for n, ring in enumerate(rings)]


def _polygon(rings: list[Points]) -> shapely.Polygon:
    outer, *holes = (in_space(ring)[:, :2] for ring in rings)
    return shapely.Polygon(outer, holes)


def _edges(rings: list[Points]) -> tuple[Indices, Indices]:
    """The index of each vertex, and of the next one round its ring."""
    here = np.arange(sum(map(len, rings)))
    split = np.split(here, np.cumsum([len(ring) for ring in rings])[:-1])
    return here, np.concatenate([np.roll(indices, -1) for indices in split])


def _triangulate(rings: list[Points]) -> Indices:
    """Anticlockwise triangles that fill the rings, as indices into their joined vertices."""
    pieces = shapely.constrained_delaunay_triangles(_polygon(rings))
    corners = (shapely.get_coordinates(pieces) @ np.array([1, 1j])).reshape(-1, 4)[:, :3]
    points = np.concatenate(rings)
    order = np.argsort(points)
    triangles = order[np.searchsorted(points[order], corners)]
    a, b, c = corners.T
    clockwise = ((b - a).conj() * (c - a)).imag < 0
    triangles[clockwise] = triangles[clockwise, ::-1]
    return np.asarray(triangles)
