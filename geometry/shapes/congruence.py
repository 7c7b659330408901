"""Numbers by which two bodies can be told to have one shape, wherever they lie."""

import math

import numpy as np

from geometry.base.arrays import Floats, in_space
from geometry.shapes.poses import transformed
from geometry.shapes.profiles import Arc, Polyline
from geometry.shapes.solids import Compound, Extrusion, Solid


def landmarks(body: Compound) -> Floats:
    """Rows of x, y, z and a radius: corners, and the middles of lines, arcs and circles."""
    return np.vstack([_landmarks(solid) for solid in body])


def fingerprint(marks: Floats) -> Floats:
    """Lengths among landmarks, which no rigid motion changes. The last is the body's size."""
    points, radii = marks[:, :3] - marks[:, :3].mean(axis=0), marks[:, 3]
    reach = np.linalg.norm(points, axis=1)
    size = float(reach.max() + radii.max()) or 1.0
    # Each landmark's mean distance from the others tells of its place among them.
    apart = np.array([np.linalg.norm(points - point, axis=1).mean() for point in points])
    # A mirror image has the same distances, but these three vectors have the other hand.
    weights = np.array([reach, apart**2 / size, radii + reach**3 / size**2]) / size
    hand = size * np.linalg.det(weights @ points / size)
    lengths = (radii, reach, apart, apart + math.pi * radii)
    return np.concatenate([*map(np.sort, lengths), [hand, size]])


def _landmarks(solid: Solid) -> Floats:
    found: list[tuple[complex, float]] = []
    for segment in (segment for path in solid.region.paths for segment in path):
        if not isinstance(segment, Arc):
            knots = segment.vertices if isinstance(segment, Polyline) else segment.controls
            found += [(point, 0.0) for point in (*knots[:-1], *(knots[:-1] + knots[1:]) / 2)]
        elif segment.is_circle:
            found.append((segment.centre, segment.radius))
        else:
            found += [(segment.start, 0.0), (segment.point(0.5), segment.radius)]
    points, radii = np.array([p for p, _ in found], complex), np.array([r for _, r in found])
    if isinstance(solid, Extrusion):
        own = np.vstack([in_space(points, z) for z in (solid.bottom, solid.top)])
        radii = np.tile(radii, 2)
    else:
        own, radii = in_space(points.real + 0j), points.imag + math.e * radii
    return np.column_stack([transformed(solid.placement, own), radii])
