"""A signal ends the program, and leaves no draft and no child process."""

import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from geometry.formats.write.atomic import replacing

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

FILM = "solve evans --cycles 1000 -o a.csv -o a.mp4"
PYTHON = "import linkwright as l; l.export(l.solve('evans'), 'a.mp4', cycles=1000)"
WINDOW = """
import sys
from pathlib import Path
from app.export.contents import CONTENTS
from app.export.settings import Settings
from app.window import application
from app.window.exports.request import Request
from synthesis.core.registry import TOOLS

def begin(window, path):
    window.session.document.add(TOOLS["evans"])
    window.session.solver.then(lambda: export(window))

def export(window):
    window.playback.pause()
    request = Request(CONTENTS["video"], ".mp4", Settings(cycles=1000))
    window.exporter._start(request, Path("a.mp4").resolve())

application._begin, application._compile_ahead = begin, lambda settings: None
sys.exit(application.run(None))
"""


@contextmanager
def started(folder, *arguments):
    def hear_signals():  # a shell's background job starts with some ignored
        for each in (signal.SIGINT, signal.SIGHUP):
            signal.signal(each, signal.SIG_DFL)

    command = [sys.executable, "-P", *arguments]
    with psutil.Popen(command, cwd=folder, preexec_fn=hear_signals) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                for each in (*process.children(recursive=True), process):
                    each.kill()


def awaited(find):
    for _ in range(2400):
        with suppress(psutil.NoSuchProcess):
            if found := find():
                return found
        time.sleep(0.05)
    pytest.fail("It never happened.")


def family_once_encoding(process):
    def encoder():
        return [p for p in process.children(recursive=True) if "pipe:0" in p.cmdline()]

    awaited(encoder)[0].suspend()  # A busy encoder does not notice that its input has closed.
    return process.children(recursive=True)


def is_over(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "name", "status"),
    [
        (("-m", "app", *FILM.split()), "SIGTERM", -15),
        (("-m", "app", *FILM.split()), "SIGHUP", -1),
        (("-m", "app", *FILM.split()), "SIGINT", 130),
        (("-c", PYTHON), "SIGTERM", -15),
        (("-c", WINDOW), "SIGTERM", -15),
        (("-c", WINDOW), "SIGINT", -2),
    ],
    ids=["term", "hup", "int", "python", "window-term", "window-int"],
)
def test_a_video_that_is_stopped_leaves_nothing(tmp_path, monkeypatch, arguments, name, status):
    for folder in ("out", "scratch"):
        (tmp_path / folder).mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setenv("LINKWRIGHT_DATA", str(tmp_path))
    (tmp_path / "out" / "a.mp4").write_text("old")
    with started(tmp_path / "out", *arguments) as process:
        family = family_once_encoding(process)
        assert list(tmp_path.rglob(".linkwright-*"))
        process.send_signal(signal.Signals[name])
        assert process.wait(60) == status
        awaited(lambda: all(map(is_over, family)))
    assert {path.name: path.read_text() for path in tmp_path.glob("out/*")} == {"a.mp4": "old"}
    assert not list(tmp_path.glob("scratch/linkwright-*"))


@pytest.mark.slow
def test_a_sweep_that_is_stopped_leaves_no_draft(tmp_path):
    line = "-m app sweep function --vary output_swing=40:90:1000 -o a.csv -o a.png"
    with started(tmp_path, *line.split()) as process:
        awaited(lambda: len(list(tmp_path.iterdir())) == 2)
        process.terminate()
        assert process.wait(60) == -signal.SIGTERM
    assert list(tmp_path.iterdir()) == []


def test_a_signal_waits_for_a_step_that_must_not_be_cut_in_two():
    script = """
import signal
from geometry.base.termination import on_termination, postponing_termination
with on_termination(lambda: print("cleared", flush=True)):
    with postponing_termination():
        signal.raise_signal(signal.SIGTERM)
        print("finished", flush=True)
    print("went on", flush=True)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (-signal.SIGTERM, ["finished", "cleared"])


@pytest.mark.parametrize("handler", [signal.SIG_IGN, print, signal.SIG_DFL])
def test_a_calling_programs_own_handling_is_left_as_it_was(tmp_path, handler):
    before = signal.signal(signal.SIGHUP, handler)
    try:
        with replacing(tmp_path / "a.csv"):
            assert (signal.getsignal(signal.SIGHUP) is handler) == (handler is not signal.SIG_DFL)
        assert signal.getsignal(signal.SIGHUP) is handler
    finally:
        signal.signal(signal.SIGHUP, before)
