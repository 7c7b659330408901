"""The report, as PDF or HTML."""

from typing import TYPE_CHECKING

from app.export.job import Drafts, Job
from app.reports.content import report

if TYPE_CHECKING:
    from PIL.Image import Image


def _upright(job: Job) -> complex:
    size = job.settings.paper.size
    return complex(size.imag, size.real)


def write(job: Job, drafts: Drafts) -> None:
    content = report(job.design, job.system, job.settings.author, job.note)
    if job.suffix == ".pdf":
        from app.reports.pdf import write_pdf

        if lacking := write_pdf(content, _upright(job), job.progress, drafts.main):
            letters = " ".join(sorted(lacking)[:12])
            job.note(f"The PDF's typefaces lack {letters}; an HTML report can show them.")
    else:
        from app.reports.html import write_html

        write_html(content, job.progress, drafts.main)


def preview(job: Job, size: tuple[int, int]) -> "Image":
    from app.reports.pdf import first_page

    content = report(job.design, job.system, job.settings.author, job.note, solid=False)
    return first_page(content, _upright(job), size)
