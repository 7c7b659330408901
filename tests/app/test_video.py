import subprocess
import sys
from dataclasses import replace

import imageio_ffmpeg
import numpy as np
import psutil
import pytest
from PIL import Image, ImageSequence

import linkwright
from app.export import export
from app.export.job import Job
from app.export.settings import Settings
from geometry.scene import colours
from geometry.scene.marks import outline
from geometry.scene.scene import Scene
from geometry.shapes.profiles import circle
from synthesis.core.design import Axis, Design, time_plot

NAME = "<b>=1+1 $x$ Ø µ 日本"


@pytest.fixture(scope="module")
def orbit():
    """A disc that goes round a circle once in 1.5 s, in a scene of few frames."""
    track = np.exp(2j * np.pi * np.arange(48) / 48)
    disc = outline((*circle(0, 0.1),), colour=colours.RED, shift=track)
    disc = replace(disc, stroke=replace(disc.stroke, opacity=1.0))
    scene = Scene(1.5, 48, (), (disc,))
    plot = time_plot("Motion", "Height", Axis("y"), scene, {"": track.imag})
    return Design({}, scene, (plot,), name=NAME)


def write(design, path, **settings):
    """The notes that the export gives."""
    notes = []
    export(Job(design, Settings.read({"size": "240x240"} | settings), note=notes.append), [path])
    return notes


def read_mp4(path):
    reader = imageio_ffmpeg.read_frames(str(path))
    details = next(reader)
    width, height = details["size"]
    return details, [np.frombuffer(data, np.uint8).reshape(height, width, 3) for data in reader]


def read_gif(path):
    with Image.open(path) as gif:
        assert gif.info["loop"] == 0
        frames = [
            (np.asarray(frame.convert("RGB")), frame.info["duration"])
            for frame in ImageSequence.Iterator(gif)
        ]
    return zip(*frames, strict=True)


def turns(frames):
    """How far round the red disc is in each frame, and in the first again."""
    angles = []
    for frame in (*frames, frames[0]):
        redness = np.clip(frame[..., 0].astype(int) - frame[..., 1] - 20, 0, None)
        rows, columns = np.indices(redness.shape) + 0.5
        place = columns - frame.shape[1] / 2 - 1j * (rows - frame.shape[0] / 2)
        angles.append(np.angle((place * redness).sum()))
    return np.unwrap(angles) / (2 * np.pi)


def test_an_mp4_has_the_size_rate_and_cycles_asked_for_and_steps_evenly(orbit, tmp_path):
    notes = write(orbit, tmp_path / "a.mp4", size="239x239", fps=40, cycles=2)
    details, frames = read_mp4(tmp_path / "a.mp4")
    assert details["codec"] == "h264" and details["pix_fmt"].startswith("yuv420p")
    assert (details["size"], details["fps"], details["duration"]) == ((240, 240), 40, 3.0)
    assert "240x240" in notes[0]
    assert NAME.encode() in (tmp_path / "a.mp4").read_bytes()
    # There are more pictures than the scene has frames, and the last leads on to the first.
    assert np.diff(turns(frames)) == pytest.approx(np.full(120, 1 / 60), rel=0.1)
    assert frames[0][0, 0] == pytest.approx([255, 255, 255], abs=2)
    disc = np.median(frames[0][frames[0][..., 1] < 128], axis=0)
    assert disc == pytest.approx(255 * np.array(colours.rgb(colours.RED)), abs=5)


def test_a_gif_keeps_true_time_at_a_rate_that_hundredths_do_not_divide(orbit, tmp_path):
    write(orbit, tmp_path / "a.gif", fps=30, seconds=1, background="#fff8e0")
    frames, delays = read_gif(tmp_path / "a.gif")
    assert len(frames) == 30 and sum(delays) == 1000
    assert turns(frames) == pytest.approx(np.cumsum([0, *delays]) / 1000, abs=0.002)
    assert {tuple(frame[0, 0]) for frame in frames} == {(0xFF, 0xF8, 0xE0)}


def test_a_gif_is_held_to_the_rate_that_browsers_play(orbit, tmp_path):
    notes = write(orbit, tmp_path / "a.gif", fps=120, seconds=0.2)
    assert list(read_gif(tmp_path / "a.gif"))[1] == (20,) * 10
    assert "50 frames a second" in notes[0]


def test_the_time_cursor_crosses_plots_that_do_not_flicker(orbit, tmp_path):
    write(orbit, tmp_path / "a.gif", view="sketch+plots", size="900x600", fps=4)
    frames, _ = read_gif(tmp_path / "a.gif")
    plots = np.array(frames)[:, :, 558:]
    cursors = (255 - plots[:, 100:500, :, 2].astype(int)).sum(axis=1).argmax(axis=1)
    assert np.diff(cursors) == pytest.approx(np.full(5, 250 / 6), abs=3)
    changing = np.nonzero(np.ptp(plots, axis=0).any(axis=(0, 2)))[0]
    assert np.abs(changing[:, None] - cursors).min(axis=1).max() <= 7


def test_a_3d_video_of_a_motion_that_does_not_repeat_rests_at_its_end(tmp_path):
    design = linkwright.solve("belt-variator")
    write(design, tmp_path / "a.mp4", view="3d", size="120x80", fps=20, seconds=1)
    steps = np.abs(np.diff(np.array(read_mp4(tmp_path / "a.mp4")[1], int), axis=0))
    moved = (steps > 30).any(axis=(1, 2, 3))
    assert len(moved) == 19 and moved[:17].all() and not moved[-1]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"background": "transparent"}, "cannot be transparent"),
        ({"size": "16000x9000"}, "at most 8192x4320"),
        ({"fps": 1, "seconds": 0.5}, "Use 4 or more"),
        ({"view": "3d"}, "no parts"),
    ],
)
def test_a_video_that_cannot_be_made_is_refused(orbit, settings, words, tmp_path):
    with pytest.raises(linkwright.InputError, match=words):
        write(orbit, tmp_path / "a.mp4", **settings)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [".mp4", ".gif"])
@pytest.mark.parametrize("mishap", [KeyboardInterrupt, linkwright.InputError])
def test_an_interrupt_or_a_dead_encoder_leaves_the_old_file(orbit, suffix, mishap, tmp_path):
    path, before, encoders = tmp_path / f"a{suffix}", set(psutil.Process().children()), []
    path.write_text("old")

    def progress(share):
        if share > 0.3 and not encoders:
            encoders.extend(set(psutil.Process().children()) - before)
            if mishap is KeyboardInterrupt:
                raise mishap
            encoders[0].kill()

    with pytest.raises(mishap):
        export(Job(orbit, Settings(size="240x240"), progress=progress), [path])
    assert [encoder.is_running() for encoder in encoders] == [False]
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_an_export_ends_when_nobody_listens_to_its_progress_any_more(orbit, tmp_path):
    def progress(share):
        if share:
            raise BrokenPipeError

    before = set(psutil.Process().children())
    with pytest.raises(linkwright.InputError):
        export(Job(orbit, Settings(size="64x64"), progress=progress), [tmp_path / "a.mp4"])
    assert set(psutil.Process().children()) == before and not list(tmp_path.iterdir())


def test_the_encoder_ends_when_the_exporting_process_is_killed(tmp_path):
    script = """
import sys, pathlib, PIL.Image
from app.render.encoder import encode, mp4_options
def pictures():
    yield PIL.Image.new("RGB", (64, 64))
    print(flush=True)
    sys.stdin.read()
encode(pictures(), (64, 64), 30, mp4_options(""), pathlib.Path(sys.argv[1]))
"""
    command = [sys.executable, "-c", script, tmp_path / "a.mp4"]
    with psutil.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        (encoder,) = [p for p in process.children(recursive=True) if "ffmpeg" in p.name()]
        for exporter in {encoder.parent(), psutil.Process(process.pid)}:
            exporter.kill()
    for _ in range(300):
        _, alive = psutil.wait_procs([encoder], timeout=0.1)
        # Where nothing reaps orphans, one that has ended stays listed.
        if ended := not alive or encoder.status() == psutil.STATUS_ZOMBIE:
            break
    assert ended


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_the_systems_encoder_is_used_for_what_it_can_write(orbit, tmp_path, monkeypatch):
    lacking = tmp_path / "ffmpeg"
    lacking.write_text('#!/bin/sh\necho " V..... gif"\necho "I am the system\'s" >&2\nexit 1\n')
    lacking.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(linkwright.InputError, match="I am the system's"):
        write(orbit, tmp_path / "a.gif")
    write(orbit, tmp_path / "a.mp4")
    assert read_mp4(tmp_path / "a.mp4")[0]["codec"] == "h264"


def test_a_missing_encoder_is_named(orbit, tmp_path, monkeypatch):
    monkeypatch.setenv("LINKWRIGHT_FFMPEG", str(tmp_path / "absent"))
    with pytest.raises(linkwright.InputError, match="need FFmpeg"):
        write(orbit, tmp_path / "a.gif")
