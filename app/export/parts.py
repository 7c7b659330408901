"""Each solid by itself, lying on z = 0."""

from pathlib import Path
from typing import TYPE_CHECKING

from app.export.job import Drafts, Job
from app.export.solids import picture, shells, solids, still
from geometry.fabrication.print_bed import lying, side_by_side
from geometry.formats.write.facets import faceted
from geometry.scene.parts import Part
from geometry.shapes.meshes import Mesh

if TYPE_CHECKING:
    from PIL.Image import Image


def write(job: Job, drafts: Drafts) -> None:
    parts = _chosen(job)
    names = {part.name for part in parts}
    if changing := [p.name for p in job.design.scene.parts if p.deforms and p.name in names]:
        job.note(f"What changes shape is written as it starts: {', '.join(changing)}.")
    if job.suffix == ".3mf":
        from geometry.formats.write.three_mf import write_3mf

        parts = side_by_side(parts)
        meshed = list(zip(parts, map(_grounded, shells(job, parts)), strict=True))
        write_3mf(meshed, job.design.name, drafts.main, assembled=False)
        return
    for index, part in enumerate(parts):
        job.progress(index / len(parts))
        _write_one(part, job.suffix, drafts.main if job.settings.part else drafts.beside(part.name))


def preview(job: Job, size: tuple[int, int]) -> "Image | str":
    return picture(job, still(job, side_by_side(_chosen(job))), size)


def _chosen(job: Job) -> list[Part]:
    return [lying(part) for part in solids(job, 0) if job.settings.part in (None, part.name)]


def _write_one(part: Part, suffix: str, path: Path) -> None:
    if suffix == ".step":
        from geometry.formats.write.step import write_part

        write_part(part, path)
    else:
        from geometry.formats.write.stl import write_stl

        write_stl([(part.name, _grounded(faceted(part).moved(part.pose(0))))], part.name, path)


def _grounded(shell: Mesh) -> Mesh:
    """A part that rests on a curve was laid by a coarser mesh than this."""
    return Mesh(shell.vertices - [0, 0, shell.vertices[:, 2].min()], shell.triangles)
