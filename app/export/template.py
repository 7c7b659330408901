"""The flat parts at 1:1 as PDF, to glue on and saw out."""

from typing import TYPE_CHECKING

from app.export.job import Drafts, Job
from app.render.artwork import artwork_picture, save_pdf
from geometry.fabrication.artwork import Artwork
from geometry.fabrication.blanks import Stock, stock_of
from geometry.fabrication.drafting.template import template

if TYPE_CHECKING:
    from PIL.Image import Image


def _pages(job: Job, stock: Stock) -> list[Artwork]:
    stock.require_blanks()
    return template(stock.blanks, job.settings.paper.size, job.design.name, job.system)


def write(job: Job, drafts: Drafts) -> None:
    stock = stock_of(job.design.scene)
    save_pdf(_pages(job, stock), drafts.main, job.progress)
    for note in stock.notes:
        job.note(note)
    if patterns := job.design.scene.patterns:
        job.note(f"The cut sheet and the sketch's DXF also hold: {', '.join(patterns)}.")


def preview(job: Job, size: tuple[int, int]) -> "Image":
    return artwork_picture(_pages(job, stock_of(job.design.scene))[0], size)
