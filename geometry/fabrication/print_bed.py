"""Lays solids on the plane z = 0, singly or side by side, as a printer wants them."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geometry.base.arrays import Floats
from geometry.scene.parts import Part
from geometry.shapes.meshes import Mesh, mesh, units
from geometry.shapes.poses import AXIS_UP, transformed
from geometry.shapes.solids import Compound, Extrusion, Revolution

_UPSIDE_DOWN = np.diag([1.0, -1, -1, 1])
GAP = 0.003
"""Between parts that lie side by side."""


def whole(body: Compound) -> Compound:
    """With nothing cut away."""
    return tuple(replace(s, cutaway=0.0) if isinstance(s, Revolution) else s for s in body)


def frozen(part: Part, frame: int) -> Part:
    """The part as a file holds it: whole, in one colour, and at rest as it is in one frame."""
    shape, poses = whole(part.body(frame)), part.pose(frame)[None]
    return replace(part, shape=shape, poses=poses, opacity=1.0, shading=None)


def lying(part: Part) -> Part:
    """A frozen part on its largest flat face, in its own coordinates if those will do."""
    surface = mesh(part.body())
    turns = _ways_up(part.body(), surface)
    areas = np.linalg.norm(surface.areas, axis=1)
    heights = np.array([transformed(turn, surface.vertices)[:, 2] for turn in turns])
    floors, talls = heights.min(axis=1), np.ptp(heights, axis=1)
    touching = heights <= (floors + 1e-9 * talls)[:, None]
    # The end of a thin shaft is no footing.
    footings = touching[:, surface.triangles].all(axis=2) @ areas
    footings[footings < 0.015 * areas.sum()] = 0
    merits = footings if footings.any() else 1 / talls
    best = int(np.argmax(merits >= 0.9 * merits.max()))
    pose = turns[best].copy()
    pose[2, 3] -= floors[best]
    return replace(part, poses=pose[None])


def _ways_up(body: Compound, surface: Mesh) -> list[Floats]:
    """The turns that put a solid's axis upright, so that its holes print round."""
    turns: list[Floats] = []
    for solid in body:
        back = np.linalg.inv(solid.placement)
        turn = back if isinstance(solid, Extrusion) else AXIS_UP @ back
        turns.append(np.asarray(np.eye(4) if turn[2, 2] > 1 - 1e-12 else turn, float))
    if len(body) == 1 and isinstance(body[0], Extrusion) and not body[0].region.holes:
        # A slab may have been swept along its breadth, and is not to stand on edge.
        areas = np.linalg.norm(surface.areas, axis=1)
        down, along = units(surface.areas[areas.argmax()]), body[0].placement[:3, 2]
        if abs(down @ along) < 1e-9 and areas.max() > 0.15 * areas.sum():
            turns.append(np.eye(4))
            turns[-1][:3, :3] = np.cross(along, -down), along, -down
    return turns + [_UPSIDE_DOWN @ turn for turn in turns]


def box(part: Part) -> Floats:
    """The lowest and the highest corner of a frozen part."""
    points = transformed(part.pose(0), mesh(part.body()).vertices)
    return np.array([points.min(axis=0), points.max(axis=0)])


def shifted(part: Part, shift: Floats) -> Part:
    poses = part.poses.copy()
    poses[:, : len(shift), 3] += shift
    return replace(part, poses=poses)


def side_by_side(parts: Sequence[Part]) -> list[Part]:
    """Lying parts in rows that fill about a square, from the origin along +x and +y."""
    boxes = np.array([box(part)[:, :2] for part in parts])
    # The view's mesh, which gave the boxes, falls short of a curve by up to 0.1 %.
    sizes = 1.002 * (boxes[:, 1] - boxes[:, 0]) + GAP
    width = max(sizes[:, 0].max(), 1.1 * math.sqrt(sizes.prod(axis=1).sum()))
    placed, x, y, top = list(parts), 0.0, 0.0, 0.0
    for n in np.argsort(-sizes[:, 1], kind="stable"):
        if x + sizes[n, 0] > width:
            x, y = 0.0, top
        placed[n] = shifted(parts[n], (x, y) + sizes[n] / 2 - boxes[n].mean(axis=0))
        x, top = x + sizes[n, 0], max(top, y + sizes[n, 1])
    return placed
