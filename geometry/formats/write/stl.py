"""Binary STL in millimetres.

The format holds loose triangles, which a reader joins where their corners agree. Two parts that
touch would thus be joined along edges with four faces, and be watertight no longer. So each part
of an assembly is drawn in by a hair, and stays a closed shell of its own.
"""

import struct
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from geometry.base.arrays import Floats
from geometry.formats.write.facets import check_closed
from geometry.shapes.meshes import Mesh, joined, units, welded

INSET = 1e-3
"""In mm. It is more where single precision could not tell that much."""
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def write_stl(shells: Sequence[tuple[str, Mesh]], title: str, path: Path) -> None:
    """Named meshes, each in its place."""
    reach = 1000 * max(float(np.abs(shell.vertices).max()) for _, shell in shells)
    inset = max(INSET, 8 * float(np.spacing(np.float32(reach)))) if len(shells) > 1 else 0.0
    taken: set[tuple[float, ...]] = set()
    stored = []
    for name, shell in shells:
        inward = -inset * _normals(shell)
        # Parts that overlap may have a corner in common even so. The later one goes in further.
        for depth in range(1, len(shells) + 1):
            points = (1000 * shell.vertices + depth * inward).astype(np.float32).astype(float)
            if taken.isdisjoint(corners := set(map(tuple, points.tolist()))):
                break
        taken |= corners
        stored.append(welded(Mesh(points, shell.triangles)))
        check_closed(stored[-1], name)
    surface = joined(stored)
    records = np.zeros(len(surface.triangles), _RECORD)
    records["normal"] = units(surface.areas)
    records["corners"] = surface.vertices[surface.triangles]
    # A header that began with "solid" would be taken for that of a text file.
    header = f"mm: {title}".encode()[:80].decode(errors="ignore").encode().ljust(80)
    path.write_bytes(header + struct.pack("<I", len(records)) + records.tobytes())


def _normals(surface: Mesh) -> Floats:
    """Outwards at each vertex: the mean of its faces' normals, weighted by their angles there."""
    corners = surface.vertices[surface.triangles]
    ahead, behind = (units(np.roll(corners, way, axis=1) - corners) for way in (-1, 1))
    angles = np.arccos(np.clip((ahead * behind).sum(axis=2), -1, 1))
    sums = np.zeros_like(surface.vertices)
    np.add.at(sums, surface.triangles, angles[..., None] * units(surface.areas)[:, None])
    return units(sums)
