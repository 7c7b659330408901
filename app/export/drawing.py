"""The dimensioned drawing, as the pages of a PDF or side by side in a DXF."""

from datetime import date
from typing import TYPE_CHECKING

from app.export.job import Drafts, Job
from geometry.fabrication.drafting.drawing import Drawing, side_by_side
from geometry.fabrication.drafting.frame import TitleBlock
from synthesis.core.registry import TOOLS

if TYPE_CHECKING:
    from PIL.Image import Image


def _drawing(job: Job) -> Drawing:
    design, settings = job.design, job.settings
    tool = TOOLS[design.tool].title if design.tool in TOOLS else design.tool
    author, material = settings.author or "", settings.material or ""
    block = TitleBlock(design.name, tool, author, material, date.today(), job.system)
    return Drawing(design.scene, settings.frame, settings.paper.size, block)


def write(job: Job, drafts: Drafts) -> None:
    drawing = _drawing(job)
    sheets = drawing.sheets()
    job.progress(0.4)
    if job.suffix == ".dxf":
        from geometry.formats.write.dxf import save_dxf

        save_dxf(side_by_side(sheets), drafts.main)
    else:
        from app.render.artwork import save_pdf

        save_pdf(sheets, drafts.main, lambda share: job.progress(0.4 + 0.6 * share))
    if names := "; ".join(item.name for item in drawing.undetailed):
        job.note(f"Listed but not detailed, being neither flat nor turned: {names}.")


def preview(job: Job, size: tuple[int, int]) -> "Image":
    from app.render.artwork import artwork_picture

    drawing = _drawing(job)
    return artwork_picture(drawing.sheet(next(drawing.pages()), 1, None), size)
