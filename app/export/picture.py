"""One moment as a PNG."""

from app.export.job import Drafts, Job
from app.render.pictures import write_png


def write(job: Job, drafts: Drafts) -> None:
    settings = job.settings
    write_png(job.design.scene, settings.view.is_solid, job.system, settings.frame, drafts.main)
