"""The sketch as DXF or SVG."""

from typing import TYPE_CHECKING

from app.export.job import Drafts, Job

if TYPE_CHECKING:
    from PIL.Image import Image


def write(job: Job, drafts: Drafts) -> None:
    design, frame = job.design, job.settings.frame
    if job.suffix == ".dxf":
        from geometry.formats.write.dxf import write_dxf

        write_dxf(design.scene, frame, drafts.main)
    else:
        from geometry.fabrication.artwork import sketch_artwork
        from geometry.formats.write.svg import save_svg

        save_svg(sketch_artwork(design.scene, frame, job.system, design.name), drafts.main)


def preview(job: Job, size: tuple[int, int]) -> "Image":
    from app.render.sketch import SketchCamera
    from app.render.theme import LIGHT

    return SketchCamera(job.design.scene, size, LIGHT, job.system).picture(job.settings.frame)
