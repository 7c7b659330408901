"""The closed, fine meshes that STL and 3MF hold."""

import math

import numpy as np

from geometry.base.errors import InputError
from geometry.fabrication.print_bed import box
from geometry.scene.parts import Part
from geometry.shapes.meshes import Mesh, turned, welded
from geometry.shapes.solids import Revolution

CHORD = 1e-5
"""The farthest that a facet lies from the true surface, for a part of up to 0.5 m."""
ANGLE = math.radians(3)
"""The most that a curve turns from one facet to the next."""


def faceted(part: Part) -> Mesh:
    """A frozen part's surface, in its own coordinates."""
    size = float(np.ptp(box(part), axis=0).max())
    body, chord = part.body(), min(max(CHORD, 2e-5 * size), 1e-3 * size)
    if len(body) == 1 and isinstance(body[0], Revolution):
        # OpenCascade's time on a torus or a sphere grows far faster than its triangles.
        surface = turned(body[0], ANGLE, chord)
    else:
        from geometry.formats.write.brep import tessellated

        surface = tessellated(body, chord, ANGLE)
    surface = welded(surface, 1e-3 * chord)
    check_closed(surface, part.name)
    return surface


def check_closed(surface: Mesh, name: str) -> None:
    if not surface.is_closed:
        raise InputError(
            f"'{name}' has no watertight mesh, since it narrows to nothing somewhere. "
            "Make it thicker there, or export STEP."
        )
