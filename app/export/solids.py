"""What the exports of solids and wires have in common."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from app.export.job import Job
from geometry.base.errors import InputError
from geometry.fabrication.print_bed import frozen
from geometry.formats.write.facets import faceted
from geometry.scene.parts import Part, Wire
from geometry.scene.scene import Scene
from geometry.shapes.meshes import Mesh

if TYPE_CHECKING:
    from PIL.Image import Image


def solids(job: Job, frame: int) -> list[Part]:
    """The parts that go into a file, frozen in one frame."""
    parts = [frozen(part, frame) for part in job.design.scene.parts if not part.illustrative]
    if not parts:
        raise InputError("This design has no solid parts yet. Draw a link first.")
    return parts


def shells(job: Job, parts: Sequence[Part]) -> list[Mesh]:
    """The fine mesh of each frozen part, in its place."""
    made = []
    for index, part in enumerate(parts):
        job.progress(0.9 * index / len(parts))
        made.append(faceted(part).moved(part.pose(0)))
    return made


def still(job: Job, parts: Sequence[Part] = (), wires: Sequence[Wire] = ()) -> Scene:
    """A scene of these alone."""
    scene = replace(job.design.scene, traces=(), pose_handles=None)
    return replace(scene, parts=tuple(parts), wires=tuple(wires))


def picture(job: Job, scene: Scene, size: tuple[int, int]) -> "Image | str":
    """The preview. The file itself needs no OpenGL."""
    from app.render import opengl

    opengl.trial()  # It runs while VTK loads.
    from app.render.stage import SolidCamera
    from app.render.theme import LIGHT

    try:
        with closing(SolidCamera(scene, size, LIGHT, job.system)) as camera:
            return camera.picture(0)
    except opengl.NoOpenGLError:
        return "There is no preview without OpenGL 3.2.\nThe file can still be exported."
