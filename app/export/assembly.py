"""All the solids, in place."""

from app.export.job import Drafts, Job


def write(job: Job, drafts: Drafts) -> None:
    from geometry.formats.step import write_step

    write_step(job.design.scene.parts, job.settings.frame, job.design.name, drafts.main)
