"""A deforming part as a few meshes to blend between, for formats that play an animation."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats, Indices
from geometry.scene.parts import Part
from geometry.shapes.meshes import Mesh, mesh

STRAY = 1e-3
"""How far a blend may lie from a frame's true shape, as a share of the part's size."""


@dataclass(frozen=True, eq=False)
class Morph:
    """A run of frames that one set of triangles serves. `shapes` are the vertices at `keys`."""

    triangles: Indices
    keys: list[int]
    shapes: Floats


def morphs(part: Part, frames: int, progress: Callable[[float], None]) -> Iterator[Morph]:
    """Solid by solid if they can be told apart, since each then keeps its triangles for longer."""
    bodies = [part.body(frame) for frame in range(frames)]
    strands = [bodies]
    if len(set(map(len, bodies))) == 1:
        strands = [[(solid,) for solid in solids] for solids in zip(*bodies, strict=True)]

    def meshes(index: int) -> Iterator[Mesh]:
        for frame, body in enumerate(strands[index]):
            progress((index + frame / frames) / len(strands))
            yield mesh(body)

    for index in range(len(strands)):
        yield from _runs(meshes(index))


def _runs(meshes: Iterable[Mesh]) -> Iterator[Morph]:
    """From a mesh for each frame. A new run starts where the last one's triangles fit no more."""
    run: list[Mesh] = []
    start = 0
    for frame, surface in enumerate(meshes):
        if run and not _follows(run[-1], surface):
            yield _thinned(run, start)
            run, start = [], frame
        run.append(Mesh(surface.vertices, run[0].triangles) if run else surface)
    yield _thinned(run, start)


def _follows(last: Mesh, surface: Mesh) -> bool:
    if last.vertices.shape != surface.vertices.shape:
        return False
    before, after = last.areas, Mesh(surface.vertices, last.triangles).areas
    folds = ((before * after).sum(axis=1) < -1e-12 * np.abs(before).max() ** 2).any()
    leaps = np.abs(surface.vertices - last.vertices).max() > 0.1 * np.ptp(last.vertices, 0).max()
    return not (folds or leaps)


def _thinned(run: list[Mesh], start: int) -> Morph:
    """Only the frames that a blend of their neighbours would miss (Douglas and Peucker, 1973)."""
    shapes = np.array([surface.vertices for surface in run])
    allowed = STRAY * np.ptp(shapes, axis=1).max()

    def between(a: int, b: int) -> list[int]:
        blend = np.linspace(shapes[a], shapes[b], b - a + 1)
        deviations = np.linalg.norm(shapes[a : b + 1] - blend, axis=2).max(axis=1)
        worst = a + int(deviations.argmax())
        return [*between(a, worst), worst, *between(worst, b)] if deviations.max() > allowed else []

    keys = sorted({0, *between(0, len(run) - 1), len(run) - 1})
    return Morph(run[0].triangles, [start + key for key in keys], shapes[keys])
