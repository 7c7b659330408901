"""All the solids, in place."""

from dataclasses import replace
from typing import TYPE_CHECKING

from app.export.job import Drafts, Job
from app.export.solids import picture, shells, solids, still

if TYPE_CHECKING:
    from PIL.Image import Image


def write(job: Job, drafts: Drafts) -> None:
    parts, title = solids(job, job.settings.frame), job.design.name
    if job.suffix == ".step":
        from geometry.formats.write.step import write_assembly

        write_assembly(parts, title, drafts.main, job.progress)
    elif job.suffix == ".stl":
        from geometry.formats.write.stl import write_stl

        names = [part.name for part in parts]
        write_stl(list(zip(names, shells(job, parts), strict=True)), title, drafts.main)
    elif job.suffix == ".3mf":
        from geometry.formats.write.three_mf import write_3mf

        meshed = list(zip(parts, shells(job, parts), strict=True))
        write_3mf(meshed, title, drafts.main, assembled=True)
    else:
        from geometry.formats.write.glb import write_glb

        write_glb(job.design.scene, title, drafts.main, job.progress)


def preview(job: Job, size: tuple[int, int]) -> "Image | str":
    scene = still(job, solids(job, job.settings.frame))
    if job.suffix == ".glb":
        shown = tuple(replace(part, shading=None) for part in job.design.scene.parts)
        scene = replace(scene, parts=shown, traces=job.design.scene.traces)
    return picture(job, scene, size)
