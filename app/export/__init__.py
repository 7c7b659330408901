"""Writes a Design to files. The extension picks the format, and a content may be named."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from app.export.contents import contents_of, suffix_of
from app.export.job import Drafts, Job
from geometry.formats.write.outputs import refuse_input, writing


def export(job: Job, paths: Iterable[Path], content: str | None = None) -> list[Path]:
    """Write all of the files or, if one cannot be written, none. Returns those written."""
    job.settings.check_against(job.design)
    contents = contents_of(list(paths), content)
    spared = {path: chosen.spared(job.design.sources) for path, chosen in contents.items()}
    for path, inputs in spared.items():  # before any long work
        refuse_input(path, inputs)
    written: list[Path] = []
    losses: list[str] = []
    with writing() as outputs:
        for path, chosen in contents.items():
            suffix = suffix_of(path)
            drafts = Drafts(path, f"{chosen.name}{suffix}", outputs, spared[path])
            chosen.writer.write(replace(job, suffix=suffix, warn=losses.append), drafts)
            written += drafts.targets
    for loss in losses:  # only now has it happened
        job.warn(loss)
    return written
