"""The motion, or another of a design's tables, as CSV."""

from collections.abc import Sequence
from dataclasses import replace

from app.export.job import Drafts, Job
from geometry.formats.write.table_csv import motion_table, table_rows, write_rows
from geometry.scene.scene import Column


def _columns(job: Job) -> Sequence[Column]:
    return job.design.tables.get(job.settings.table or "") or motion_table(job.design.scene)


def write(job: Job, drafts: Drafts) -> None:
    write_rows(table_rows(_columns(job)), drafts.main)


def preview(job: Job, size: tuple[int, int]) -> str:
    heading, *rows = table_rows([replace(c, values=c.values[:100]) for c in _columns(job)])
    cells = [heading, *([f"{value:.6g}" if value is not None else "" for value in r] for r in rows)]
    return "\n".join(
        "".join(
            f"{cell:>{max(len(str(top)), 12) + 2}}" for cell, top in zip(row, heading, strict=True)
        )
        for row in cells
    )
