"""Streams pictures into an MP4 or a GIF through FFmpeg, so that only a few are ever held."""

import base64
import io
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import IO

import numpy as np
from PIL import Image

from geometry.base.errors import InputError
from geometry.base.processes import run_child, running

_EXACT_COLOURS = 48
_COLOURS = 255
"""A GIF's last colour stands for "as in the frame before"."""
_H264 = "libx264"
_NO_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def mp4_options(title: str) -> list[str]:
    """H.264 with the pixel format and the colour tags that every player understands."""
    tags = "colorprim=bt709:transfer=iec61966-2-1:colormatrix=bt709"
    # With a fixed quality too, it need not look ahead, and keeps up with the drawing of a sketch.
    quick = "bframes=0:scenecut=0:weightp=0:threads=2:sliced-threads=0"
    return [
        *["-vf", "scale=out_color_matrix=bt709:out_range=tv:flags=bilinear"],
        *["-c:v", _H264, "-preset", "superfast", "-qp", "20", "-pix_fmt", "yuv420p"],
        *["-x264-params", f"{tags}:{quick}"],
        *["-metadata", f"title={title.replace(chr(0), '')}"],
        *["-movflags", "+faststart", "-f", "mp4"],
    ]


def gif_options(samples: Iterable[Image.Image], last_delay: int) -> list[str]:
    """One palette for all frames, taken from the `samples`, and no dither: either would flicker.

    `last_delay` is in hundredths of a second. FFmpeg 5 would repeat the delay before it.
    """
    file = io.BytesIO()
    _palette(samples).save(file, "PNG")
    return [
        *["-i", f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"],
        *["-lavfi", "paletteuse=dither=none:diff_mode=rectangle", "-loop", "0"],
        *["-final_delay", str(last_delay), "-f", "gif"],
    ]


def _palette(samples: Iterable[Image.Image]) -> Image.Image:
    """The commonest colours exactly, so that flat areas stay true, and the rest by median cut."""
    counts: dict[object, int] = {}
    for sample in samples:
        for count, colour in sample.getcolors(1 << 17) or sample.getcolors(1 << 24) or ():
            counts[colour] = counts.get(colour, 0) + count
    order = sorted(counts, key=counts.__getitem__, reverse=True)
    colours = np.array(order, np.uint8)
    if len(colours) > _COLOURS:
        # By the root of its area, so that a thin line's colour is not lost beside a wide face's.
        weights = np.sqrt([counts[colour] for colour in order[_EXACT_COLOURS:]]).astype(int)
        rest = Image.fromarray(np.repeat(colours[_EXACT_COLOURS:], weights, axis=0)[None])
        blends = rest.quantize(_COLOURS - _EXACT_COLOURS).getpalette()
        colours = np.vstack([colours[:_EXACT_COLOURS], np.array(blends, np.uint8).reshape(-1, 3)])
    entries = np.zeros((256, 4), np.uint8)
    entries[:_COLOURS, :3], entries[:_COLOURS, 3] = np.resize(colours, (_COLOURS, 3)), 255
    return Image.fromarray(entries.reshape(16, 16, 4))


def encode(
    pictures: Iterable[Image.Image],
    size: tuple[int, int],
    fps: float,
    options: list[str],
    path: Path,
) -> None:
    """The encoder ends with this call, or with this process, since its input then closes."""
    source = ["-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{size[0]}x{size[1]}"]
    source += ["-framerate", f"{fps:.6f}", "-i", "pipe:0"]
    arguments = ["-v", "error", "-y", *source, *options, f"file:{path}"]
    with tempfile.TemporaryFile() as log, ThreadPoolExecutor(1) as feeder, ExitStack() as stack:
        process = _start(arguments, log.fileno(), stack)
        assert process.stdin
        # The encoder takes in one picture while the next is drawn.
        taken = feeder.submit(_feed, process.stdin, b"")
        for picture in pictures:
            data = picture.tobytes()
            if not taken.result():
                break
            taken = feeder.submit(_feed, process.stdin, data)
        taken.result()
        with suppress(OSError):
            process.stdin.close()
        if process.wait():
            log.seek(0)
            said = log.read().decode(errors="replace").strip().splitlines()
            reason = said[0].rpartition("] ")[2] if said else "it was stopped"
            raise InputError(
                f"The video encoder failed: {reason.rstrip('.')}. "
                "Check the room on the disk, or choose a smaller size."
            )


def _feed(pipe: IO[bytes], data: bytes) -> bool:
    """Whether the encoder still listens. If not, its exit status and its log tell why."""
    try:
        pipe.write(data)
    except OSError:
        return False
    return True


def _program(*, h264: bool) -> str:
    """The system's FFmpeg gets security updates, so imageio-ffmpeg's copy is the last resort."""
    if chosen := os.environ.get("LINKWRIGHT_FFMPEG"):
        return chosen
    if (installed := shutil.which("ffmpeg")) and (not h264 or _writes_h264(installed)):
        return installed
    import imageio_ffmpeg

    return str(imageio_ffmpeg.get_ffmpeg_exe())


@cache
def _writes_h264(program: str) -> bool:
    """Some systems, such as Fedora, build FFmpeg without that encoder."""
    listed = run_child([program, "-hide_banner", "-encoders"], creationflags=_NO_CONSOLE)
    return _H264.encode() in listed.stdout.split()


def _start(arguments: list[str], log: int, stack: ExitStack) -> "subprocess.Popen[bytes]":
    try:
        encoder = running(
            [_program(h264=_H264 in arguments), *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=log,
            pipesize=1 << 20,  # where the system allows it, the drawing then waits less
            creationflags=_NO_CONSOLE,
        )
        return stack.enter_context(encoder)
    except (OSError, RuntimeError):
        raise InputError(
            "Videos need FFmpeg, which did not start. Install it, or name its program in the "
            "environment variable LINKWRIGHT_FFMPEG."
        ) from None
