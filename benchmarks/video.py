"""What encoding adds to a video's time, and how its memory grows: python -m benchmarks.video"""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import psutil

import linkwright
from app.export import export
from app.export.job import Job
from app.export.settings import Settings
from app.export.video import film_of
from app.render.pictures import open_camera
from benchmarks.pairing import in_turn, print_table

TOOL = "evans"
CASES = [(view, suffix) for view in ("sketch", "3d") for suffix in (".mp4", ".gif")]
TIMED_FRAMES = {"sketch": 120, "3d": 60}
ROUNDS = {"sketch": 7, "3d": 3}
MEMORY_SIZE = "360x240"
"""Small, to be quick. Holding 1,080 further frames of it would still take 93 MB as a GIF."""


def times(view: str, suffix: str, folder: Path) -> list[object]:
    settings = Settings.read({"view": view, "fps": 30, "seconds": TIMED_FRAMES[view] / 30})
    job = Job(linkwright.solve(TOOL), settings, suffix=suffix)
    film, path = film_of(job), folder / f"timed{suffix}"

    def render() -> None:
        with closing(open_camera(film.shot)) as camera:
            for frame in film.moments():
                camera.picture(frame)

    alone, whole = in_turn(ROUNDS[view], render, lambda: export(job, [path]))
    size = "x".join(map(str, film.shot.size))
    kilobytes = round(path.stat().st_size / 1e3)
    return [view, suffix, size, film.frames, alone, whole, whole / alone, kilobytes]


def peak_megabytes(view: str, path: Path, frames: int) -> float:
    """The most that the command and its encoder hold at one time."""
    command = [sys.executable, "-m", "app", "solve", TOOL, "-o", str(path), "--view", view]
    command += ["--size", MEMORY_SIZE, "--fps", "30", "--seconds", str(frames / 30)]
    peak = 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                # Until it has become FFmpeg, a new child shows its parent's memory as its own.
                own = process.cmdline()
                children = [child for child in process.children() if child.cmdline() != own]
                peak = max(peak, sum(each.memory_info().rss for each in (process, *children)))
            time.sleep(0.1)
    assert process.returncode == 0, command
    return peak / 1e6


def memory(view: str, suffix: str, folder: Path) -> list[object]:
    path = folder / f"{view}{suffix}"
    short, long = (peak_megabytes(view, path, frames) for frames in (120, 1200))
    return [view, suffix, short, long, long / short]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pair:
        print_table(
            "Seconds (target: a ratio of 1.3 at most)",
            ["view", "format", "size", "frames", "rendering alone", "export", "ratio", "kB"],
            [times(*case, Path(scratch)) for case in CASES],
        )
        print_table(
            f"Peak MB with the encoder, at {MEMORY_SIZE} (target: no growth)",
            ["view", "format", "120 frames", "1,200 frames", "ratio"],
            list(pair.map(lambda case: memory(*case, Path(scratch)), CASES)),
        )
