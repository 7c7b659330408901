"""Writes a Design to files. The extension picks the format, and a content may be named."""

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from app.export.contents import contents_of, suffix_of
from app.export.job import Drafts, Job


def export(job: Job, paths: Iterable[Path], content: str | None = None) -> list[Path]:
    """Write all of the files or, if one cannot be written, none. Returns those written."""
    job.settings.check_against(job.design)
    written: list[Path] = []
    with ExitStack() as pending:
        for path, chosen in contents_of(list(paths), content).items():
            drafts = Drafts(path, pending)
            chosen.writer.write(replace(job, suffix=suffix_of(path)), drafts)
            written += drafts.targets
    return written
