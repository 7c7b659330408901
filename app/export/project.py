"""A project file."""

from app.export.job import Drafts, Job
from app.project import Entry, Project, write_project
from app.summary import design_text


def write(job: Job, drafts: Drafts) -> None:
    write_project(job.project or Project((Entry.of(job.design),), system=job.system), drafts.main)


def preview(job: Job, size: tuple[int, int]) -> str:
    return design_text(job.design, job.system)
