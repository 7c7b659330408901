"""The plots alone: a row for each group, as SVG, PDF or PNG."""

from PIL.Image import Image

from app.export.job import Drafts, Job
from app.export.picture import save_png, within
from app.export.settings import plot_groups
from app.render.glyphs import with_typefaces
from app.render.paper import lettering
from app.render.pictures import theme_on
from app.render.plots import plot_sheet, rasterised, sheet_size
from app.render.sketch import image_of
from app.render.theme import LIGHT
from geometry.base.errors import InputError
from synthesis.core.design import Plot

_USUAL_PIXELS = 2
"""To the point."""


def write(job: Job, drafts: Drafts) -> None:
    groups, name = _groups(job), job.design.name
    if job.suffix == ".png":
        save_png(_picture(job, groups, _size(job, groups)), name, drafts.main)
        return
    with lettering():
        sheet = plot_sheet(name, groups, sheet_size(groups), LIGHT, job.system)
        sheet.savefig(drafts.main, format=job.suffix[1:], metadata={"Title": name})
    if job.suffix == ".svg":
        drafts.main.write_text(with_typefaces(drafts.main.read_text("utf-8")), "utf-8")


def preview(job: Job, size: tuple[int, int]) -> Image:
    groups = _groups(job)
    return _picture(job, groups, within(_size(job, groups), size))


def _groups(job: Job) -> list[list[Plot]]:
    plots = job.design.working().plots
    if not plots:
        raise InputError("content: this design has no plots; export a picture instead.")
    names = [job.settings.plots] if job.settings.plots else plot_groups(job.design)
    return [[plot for plot in plots if plot.group == name] for name in names]


def _size(job: Job, groups: list[list[Plot]]) -> tuple[int, int]:
    width, height = sheet_size(groups)
    usual = _USUAL_PIXELS * width, _USUAL_PIXELS * height
    return job.settings.pixels(usual) if job.suffix == ".png" else usual


def _picture(job: Job, groups: list[list[Plot]], size: tuple[int, int]) -> Image:
    background = job.settings.background if job.suffix == ".png" else "light"
    width, height = sheet_size(groups)
    pixels = min(size[0] / width, size[1] / height)
    points, transparent = (size[0] / pixels, size[1] / pixels), background == "transparent"
    with lettering():
        sheet = plot_sheet(job.design.name, groups, points, theme_on(background), job.system)
        return image_of(rasterised(sheet, size, transparent=transparent), transparent=transparent)
