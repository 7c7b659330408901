"""The object that `--json` prints."""

from app.export.job import Drafts, Job
from app.reports.summary import design_object, to_json


def write(job: Job, drafts: Drafts) -> None:
    drafts.main.write_text(to_json(design_object(job.design)) + "\n", encoding="utf-8")


def preview(job: Job, size: tuple[int, int]) -> str:
    return to_json(design_object(job.design))[:20_000]
