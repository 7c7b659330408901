"""A mechanism as bare points and curves in space: its joints, skeleton and traces."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from geometry.base.arrays import Floats, Points, at, in_space
from geometry.mechanism.linkage import Linkage
from geometry.scene import colours
from geometry.scene.marks import Bar
from geometry.scene.scene import Scene
from geometry.scene.strokes import Element, Viewing
from geometry.shapes.poses import transformed

_SHORTEST = 1e-9
_CORNER = 0.5
"""A given path that turns by more radians than this at a point is meant to have a corner."""


@dataclass(frozen=True, eq=False)
class Strand:
    """One point, or lines from each point to the next, or if `smooth` a spline through them."""

    name: str
    points: Floats
    colour: str
    smooth: bool = False


@dataclass(frozen=True, eq=False)
class InSpace:
    """The mark of a strand that moves in space, where the sketch holds only a projection."""

    strand: Strand
    poses: Floats

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        return iter(())

    def reach(self) -> Points:
        return np.empty(0, complex)


def wireframe(scene: Scene, linkage: Linkage | None, frame: int) -> list[Strand]:
    """A planar mechanism lies in z = 0. The list is empty if the scene names no point."""
    if not scene.points:
        return []
    places = {
        name: in_space(track[frame])
        if np.iscomplexobj(track)
        else np.asarray(track[[frame]], float)
        for name, track in scene.points.items()
    }
    strands = [Strand(f"point {name}", place, colours.INK) for name, place in places.items()]
    if spatial := [mark for mark in scene.marks if isinstance(mark, InSpace)]:
        for mark in spatial:
            pose = mark.poses[frame % len(mark.poses)]
            strands.append(replace(mark.strand, points=transformed(pose, mark.strand.points)))
    else:
        strands += _links(scene, linkage, places) if linkage else _bars(scene, frame)
        for name, ends in scene.travels.items():
            line = in_space(np.array([at(end, frame) for end in ends]))
            strands.append(Strand(f"travel {name}", line, colours.FAINT))
        for trace in scene.traces:
            smooth = trace.name in scene.points or not _has_corners(trace.points)
            strands.append(
                Strand(f"trace {trace.name}", in_space(trace.points), trace.colour, smooth)
            )
    return [_cleaned(strand) for strand in strands]


def _links(scene: Scene, linkage: Linkage, places: dict[str, Floats]) -> Iterator[Strand]:
    tints = {part.tier: part.colour for part in scene.parts}
    for name, joints in (("ground", linkage.ground), *linkage.links.items()):
        if len(joints) > 1:
            corners = np.vstack([places[joint] for joint in joints])
            x, y, _ = (corners - corners.mean(axis=0)).T
            corners = corners[np.argsort(np.arctan2(y, x))]  # so that its sides do not cross
            yield Strand(name, ring(corners), tints.get(name, colours.SLATE))


def _bars(scene: Scene, frame: int) -> Iterator[Strand]:
    for number, bar in enumerate((m for m in scene.marks if isinstance(m, Bar)), 1):
        corners = in_space(np.array([at(joint, frame) for joint in bar.joints]))
        yield Strand(f"link {number}", ring(corners), bar.colour)


def ring(corners: Floats) -> Floats:
    """A line through two corners, or a loop round more."""
    return np.vstack([corners, corners[:1]]) if len(corners) > 2 else corners


def _has_corners(points: Points) -> bool:
    steps = np.diff(points)
    return bool((np.abs(np.angle(steps[1:] * steps[:-1].conj())) > _CORNER).any())


def _cleaned(strand: Strand) -> Strand:
    """Without steps of no length, which CAD programs refuse. What is left may be one point."""
    steps = np.linalg.norm(np.diff(strand.points, axis=0), axis=1)
    if strand.smooth and len(steps) > 2 and steps.max() > _SHORTEST:
        return strand
    points = strand.points[np.concatenate([[True], steps > _SHORTEST])]
    return replace(strand, points=points, smooth=False)
