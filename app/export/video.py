"""The motion as an MP4 or a looping GIF."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace

from PIL.Image import Image

from app.export.job import Drafts, Job
from app.export.picture import preview_of, shot_of
from app.render.encoder import encode, gif_options, mp4_options
from app.render.moments import moment
from app.render.pictures import Shot, open_camera
from geometry.base.errors import InputError

_USUAL_SIZE = {".gif": (840, 560), ".mp4": (1280, 720)}
_USUAL_FPS = {".gif": 25.0, ".mp4": 30.0}
_USUAL_SECONDS = (1.0, 10.0)
_FASTEST_GIF = 50.0
"""Browsers show a frame of less than 0.02 s for 0.1 s."""
_LARGEST = (8192, 4320)
"""The most that any level of H.264 allows."""
_LARGEST_PLAYABLE = (4096, 2304)
_PALETTE_SAMPLES = (0.0, 0.21, 0.43, 0.62, 0.84)
"""Shares of the cycle. They are uneven, so that a symmetric motion does not repeat among them."""


@dataclass(frozen=True)
class Film:
    shot: Shot
    fps: float
    frames: int
    cycles: int
    is_gif: bool

    def moments(self) -> Iterator[float]:
        """The scene's frame for each picture. The one after the last would be the first again."""
        for index in range(self.frames):
            share = self._start(index) / self._start(self.frames)
            yield moment(self.shot.scene, round(share * self.cycles, 12) % 1)

    @property
    def last_delay(self) -> int:
        """How long a GIF shows its last picture, in hundredths of a second."""
        return round(self._start(self.frames) - self._start(self.frames - 1))

    def _start(self, index: int) -> float:
        # A GIF counts in hundredths of a second, so each picture shows the time it really has.
        return math.floor(100 * index / self.fps + 0.5) if self.is_gif else index


def write(job: Job, drafts: Drafts) -> None:
    film, path = film_of(job), drafts.main
    scene = film.shot.scene
    with closing(open_camera(film.shot)) as camera:

        def pictures() -> Iterator[Image]:
            for index, frame in enumerate(film.moments()):
                job.progress(index / film.frames)
                yield camera.picture(frame)

        if film.is_gif:
            frames = (int(share * scene.frames) for share in _PALETTE_SAMPLES)
            options = gif_options(map(camera.picture, frames), film.last_delay)
        else:
            options = mp4_options(job.design.name)
        encode(pictures(), film.shot.size, film.fps, options, path)


def preview(job: Job, size: tuple[int, int]) -> Image:
    return preview_of(film_of(job).shot, 0, size)


def film_of(job: Job) -> Film:
    settings, is_gif = job.settings, job.suffix == ".gif"
    if settings.background == "transparent":
        raise InputError.of(
            "background",
            "a video cannot be transparent. Use light, dark, white or the colour of the page it "
            "will stand on, such as #fff8e0, or export a PNG.",
        )
    job.design.working()
    shot = shot_of(job, _size(job))
    fps = settings.fps or _USUAL_FPS[job.suffix]
    if is_gif and shot.theme.sky != shot.theme.floor:  # A gradient would break into bands.
        shot = replace(
            shot, theme=replace(shot.theme, sky=shot.theme.hover, floor=shot.theme.hover)
        )
    if is_gif and fps > _FASTEST_GIF:
        fps = _FASTEST_GIF
        job.note(f"The GIF has {fps:g} frames a second, the most that browsers play. MP4 has more.")
    seconds = settings.seconds or _usual_seconds(job)
    if seconds * fps < 2:
        raise InputError.of(
            "fps",
            f"a cycle of {seconds:.3g} s would have fewer than two frames. Use "
            f"{math.ceil(2 / seconds)} or more, or a longer cycle.",
        )
    return Film(shot, fps, round(settings.cycles * seconds * fps), settings.cycles, is_gif)


def _usual_seconds(job: Job) -> float:
    true = job.design.scene.loop_time
    seconds = min(max(true, _USUAL_SECONDS[0]), _USUAL_SECONDS[1])
    if seconds != true:
        job.note(f"The video plays at {true / seconds:.3g} times the true speed.")
    return seconds


def _size(job: Job) -> tuple[int, int]:
    width, height = job.settings.pixels(_USUAL_SIZE[job.suffix])
    if width * height > math.prod(_LARGEST) or max(width, height) > max(_LARGEST):
        most = "x".join(map(str, _LARGEST))
        raise InputError.of("size", f"a video can be at most {most} pixels; a PNG can be more.")
    if job.suffix == ".gif":
        return width, height
    if width % 2 or height % 2:
        width, height = width + width % 2, height + height % 2
        job.note(f"The video is {width}x{height}, because MP4 players need even sides.")
    if width * height > math.prod(_LARGEST_PLAYABLE):
        job.note("Many players cannot show a video larger than 4096x2304.")
    return width, height
