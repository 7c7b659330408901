"""OpenGL is really taken away, by the environment of the processes that would load it."""

import sys

import pytest

from app.render import opengl

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="These are Linux's drivers")
LIBRARIES = ["libGLX_mesa.so.0", "libEGL_mesa.so.0", "libOSMesa.so.8", "libOSMesa.so.6"]


@pytest.fixture
def no_drivers(tmp_path_factory, monkeypatch):
    """Empty files shadow Mesa's. VTK then claims to support OpenGL, and crashes when it draws."""
    folder = tmp_path_factory.mktemp("libraries")
    for name in {*LIBRARIES, *(name.rpartition(".")[0] for name in LIBRARIES)}:
        (folder / name).touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(folder))


def fresh_trial():
    return opengl.trial.__wrapped__().result()


@pytest.mark.slow
def test_a_3d_picture_is_refused_with_the_reason(no_drivers, headless, tmp_path):
    done = headless("solve", "evans", "--view", "3d", "-o", "a.gif")
    assert done.returncode == 2 and not any(tmp_path.iterdir())
    assert "No working graphics driver" in done.stderr and "libosmesa6" in done.stderr


@pytest.mark.slow
def test_other_files_are_written_and_the_report_says_what_it_lacks(no_drivers, headless, tmp_path):
    names = ["a.dxf", "a.html", "a.png", "a.step"]
    done = headless("solve", "evans", *(f"--output={name}" for name in names))
    assert done.returncode == 0 and "no 3D picture" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == names
    assert "without OpenGL" in (tmp_path / "a.html").read_text("utf-8")


def test_an_old_driver_is_told_apart(monkeypatch):
    monkeypatch.setenv("MESA_GL_VERSION_OVERRIDE", "2.1")
    support = fresh_trial()
    assert "older" in support.reason and not support.off_screen


def test_without_a_display_pictures_can_still_be_drawn(monkeypatch):
    monkeypatch.delenv("DISPLAY")
    support = fresh_trial()
    assert "display" in support.reason and support.off_screen


def test_a_driver_that_hangs_is_given_up(monkeypatch):
    hanging = [sys.executable, "-c", "import signal; signal.pause()"]
    monkeypatch.setattr(opengl, "child_command", lambda module: hanging)
    monkeypatch.setattr(opengl, "_PATIENCE", 0.1)
    assert "did not answer" in fresh_trial().reason


@pytest.mark.slow
def test_a_library_that_opencascade_cannot_load_is_named(headless, tmp_path, monkeypatch):
    (tmp_path / "libGL.so.1").touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    done = headless("solve", "evans", "-o", "a.step")
    assert done.returncode == 1
    assert "A system library is missing" in done.stderr and "libGL.so.1" in done.stderr
