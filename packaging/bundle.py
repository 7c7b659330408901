"""Builds this system's desktop bundle in dist/, and tries it: python packaging/bundle.py

It is made from the wheel, in an environment of its own, so that no test package can slip in.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
PYTHON = BUILD / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FOLDER = DIST / ("Linkwright.app" if sys.platform == "darwin" else "linkwright")
PROGRAM = FOLDER / ("Contents/MacOS/linkwright" if sys.platform == "darwin" else "linkwright")


def run(*command: str | Path) -> None:
    if subprocess.run(command, check=False).returncode:
        sys.exit(f"This failed, for the reason above: {' '.join(map(str, command))}")


def freeze() -> None:
    run(sys.executable, "-m", "venv", BUILD / "venv")
    pip: list[str | Path] = [PYTHON, "-m", "pip", "install", "-q", "--no-deps"]
    run(*pip, "--use-pep517", "--requirement", HERE / "requirements-bundle.lock")
    run(*pip, "--force-reinstall", ROOT)
    # -I keeps the checkout off the path, so that the installed wheel is what gets frozen.
    places: list[str | Path] = ["--workpath", BUILD, "--distpath", DIST]
    run(PYTHON, "-I", "-m", "PyInstaller", "--noconfirm", *places, HERE / "linkwright.spec")


def try_out() -> None:
    """One use of each part that loads late, with nothing on the path to fall back on."""
    files = [f"--output=e.{suffix}" for suffix in ("dxf", "step", "gif", "pdf", "linkwright")]
    with tempfile.TemporaryDirectory() as scratch:
        bare = os.environ | {"PATH": "", "LINKWRIGHT_DATA": scratch}
        for arguments in (["solve", "evans", "stroke=15cm", *files], ["solve", "path"]):
            done = subprocess.run([PROGRAM, *arguments], cwd=scratch, env=bare, check=False)
            if done.returncode:
                sys.exit(f"The bundle fails at: linkwright {' '.join(arguments)}")


def pack() -> Path:
    """One file to hand out, in the form that each system's users expect."""
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    name = f"linkwright-{version}-{platform.system()}-{platform.machine()}".lower()
    if sys.platform == "darwin":
        image = DIST / f"{name}.dmg"
        run("hdiutil", "create", "-ov", "-volname", "Linkwright", "-srcfolder", FOLDER, image)
        return image
    for notice in (ROOT / "LICENSE", BUILD / "linkwright" / "NOTICES.txt"):
        shutil.copy(notice, FOLDER)
    if sys.platform == "win32":
        script = HERE / "windows" / "linkwright.iss"
        run("iscc", f"/DVersion={version}", f"/O{DIST}", f"/F{name}", script)
        return DIST / f"{name}.exe"
    shutil.copytree(HERE / "linux", FOLDER, dirs_exist_ok=True)
    shutil.copy(ROOT / "resources" / "icons" / "linkwright.svg", FOLDER / "share")
    return Path(shutil.make_archive(str(DIST / name), "gztar", DIST, FOLDER.name))


if __name__ == "__main__":
    if sys.platform == "win32" and not shutil.which("iscc"):
        sys.exit("The installer needs Inno Setup's iscc on the PATH.")
    freeze()
    try_out()
    print(f"wrote {pack()}")
