"""The motion as a video."""

from app.export.job import Drafts, Job
from app.render.pictures import write_gif


def write(job: Job, drafts: Drafts) -> None:
    write_gif(job.design.scene, job.settings.view.is_solid, job.system, job.progress, drafts.main)
