"""The joints, skeleton and traces as STEP points and curves."""

from typing import TYPE_CHECKING

import numpy as np

from app.export.job import Drafts, Job
from app.export.solids import picture, still
from geometry.base.errors import InputError
from geometry.scene.parts import Wire
from geometry.scene.wireframe import Strand, wireframe

if TYPE_CHECKING:
    from PIL.Image import Image


def write(job: Job, drafts: Drafts) -> None:
    strands = _strands(job)
    from geometry.formats.write.step import write_wires

    write_wires(strands, job.design.name, drafts.main)


def preview(job: Job, size: tuple[int, int]) -> "Image | str":
    strands = _strands(job)
    reach = np.ptp(np.vstack([strand.points for strand in strands]), axis=0).max() or 0.1
    cross = 0.015 * reach * np.stack([-np.eye(3), np.eye(3)], axis=1)
    wires = [
        Wire(s.points if len(s.points) > 1 else s.points + cross, s.colour, width=2.0)
        for s in strands
    ]
    return picture(job, still(job, wires=wires), size)


def _strands(job: Job) -> list[Strand]:
    if strands := wireframe(job.design.scene, job.design.linkage, job.settings.frame):
        return strands
    raise InputError.of(
        "content",
        "this design has no joints or traces for a wire sketch. Export its assembly as STEP, or "
        "its sketch as DXF.",
    )
