"""One moment as a PNG."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from PIL.Image import Image
from PIL.PngImagePlugin import PngInfo

from app.export.job import Drafts, Job
from app.export.settings import plot_groups
from app.render.pictures import Shot, open_camera, theme_on
from geometry.base.errors import InputError

_USUAL_SIZE = (1800, 1200)


def write(job: Job, drafts: Drafts) -> None:
    path, shot = drafts.main, shot_of(job, job.settings.pixels(_USUAL_SIZE))
    with closing(open_camera(shot, lambda share: job.progress(0.7 * share))) as camera:
        picture = camera.picture(job.settings.frame)
    job.progress(0.7)
    save_png(picture, job.design.name, path)


def preview(job: Job, size: tuple[int, int]) -> Image:
    return preview_of(shot_of(job, job.settings.pixels(_USUAL_SIZE)), job.settings.frame, size)


def shot_of(job: Job, size: tuple[int, int]) -> Shot:
    """What the settings ask to see. A video shares it."""
    design, settings = job.design, job.settings
    if settings.view.has_plots and not design.plots:
        raise InputError.of("view", "this design has no plots; use sketch or 3d.")
    if settings.view.is_solid and not design.scene.parts:
        raise InputError.of("view", "this design has no parts to show in 3D; use sketch.")
    group = (settings.plots or plot_groups(design)[0]) if settings.view.has_plots else None
    return Shot(
        design.scene,
        size,
        theme_on(settings.background),
        job.system,
        solid=settings.view.is_solid,
        plots=[plot for plot in design.plots if plot.group == group],
        bearing=settings.bearing,
        explode=settings.explode,
        transparent=settings.background == "transparent",
    )


def save_png(picture: Image, title: str, path: Path) -> None:
    details = PngInfo()
    details.add_itxt("Title", title)
    picture.save(path, "PNG", pnginfo=details)


def within(size: tuple[int, int], room: tuple[int, int]) -> tuple[int, int]:
    """The largest size of the same shape that fits the room."""
    scale = min(room[0] / size[0], room[1] / size[1])
    return max(round(size[0] * scale), 8), max(round(size[1] * scale), 8)


def preview_of(shot: Shot, frame: int, room: tuple[int, int]) -> Image:
    with closing(open_camera(replace(shot, size=within(shot.size, room)))) as camera:
        return camera.picture(frame)
