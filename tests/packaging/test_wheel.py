"""The wheel, built and installed away from the checkout."""

import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import ezdxf
import pytest
from PIL import Image

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the paths here are Linux's")

OPEN_THE_WINDOW = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import resources
from app.cli import main

def look(application):
    (window,) = (each for each in application.topLevelWidgets() if each.isVisible())
    print(window.windowTitle(), window.windowIcon().pixmap(32).width(), resources.MANUAL, sep="|")
    window.close()

run = QApplication.exec
QApplication.exec = lambda self: (QTimer.singleShot(100, lambda: look(self)), run())[1]
raise SystemExit(main([]))
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-P", "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (built,) = folder.iterdir()
    return built


def test_the_wheel_holds_the_program_its_manual_and_its_licence_and_no_more(wheel):
    def under(folder):
        files = (path for path in (ROOT / folder).rglob("*") if path.is_file())
        return {p.relative_to(ROOT).as_posix() for p in files if "__pycache__" not in p.parts}

    wanted = {"linkwright.py"}.union(*map(under, ("app", "geometry", "resources", "synthesis")))
    wanted |= {f"resources/manual/{name[5:]}" for name in under("docs") if name[-3:] != ".py"}
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {name for name in names if ".dist-info/" not in name} == wanted
    assert any(name.endswith(".dist-info/licenses/LICENSE") for name in names)


@pytest.mark.slow
def test_the_installed_wheel_exports_and_opens_its_window(wheel, tmp_path):
    """The environment borrows this one's packages, by a path that leaves out the checkout's."""
    home = tmp_path / "environment"
    venv.create(home)
    python, (packages,) = home / "bin" / "python", home.glob("lib/*/site-packages")
    clean = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    clean["XDG_CONFIG_HOME"] = str(tmp_path)

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=clean, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    pip = [sys.executable, "-m", "pip", "--python", python, "install"]
    run(*pip, "--no-deps", "--no-index", "--no-compile", wheel)
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    files = [f"--output=e.{suffix}" for suffix in ("dxf", "step", "gif", "html")]
    run(home / "bin" / "linkwright", "solve", "evans", "--size=240x240", "--seconds=1", *files)
    assert len(ezdxf.readfile(tmp_path / "e.dxf").modelspace()) > 10
    assert (tmp_path / "e.step").read_text().count("MANIFOLD_SOLID_BREP") > 3
    with Image.open(tmp_path / "e.gif") as animation:
        assert animation.n_frames > 10
    assert "Evans" in (tmp_path / "e.html").read_text("utf-8")

    title, icon, manual = run(python, "-P", "-c", OPEN_THE_WINDOW).strip().split("|")
    assert title.endswith("Linkwright") and int(icon) == 32
    assert Path(manual) == packages / "resources" / "manual"
