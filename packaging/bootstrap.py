"""Brings a checkout to a running state, with the standard library alone.

It reports on standard error, since standard output belongs to the command that follows.
"""

import ctypes
import hashlib
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

LIBRARIES = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libGLX_mesa.so.0": "libglx-mesa0",
    "libOSMesa.so.8": "libosmesa6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xinerama.so.0": "libxcb-xinerama0",
}
"""What Qt and VTK load on Linux, with the Debian package of each.

Those packages bring Mesa's drivers and a fallback font with them.
"""
TEST_LIBRARIES = {"libatomic.so.1": "libatomic1"}
"""Playwright's driver loads it."""


def say(message: str) -> None:
    print(f"linkwright: {message}", file=sys.stderr, flush=True)


def succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, stdout=sys.stderr, check=False).returncode == 0


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_packages(manager: str, *, testing: bool) -> list[str]:
    """What this machine lacks, by the names that its package manager knows."""
    debian = manager == "apt-get"
    missing = [
        package if debian else f"{library}()(64bit)" if manager else library
        for library, package in (LIBRARIES | TEST_LIBRARIES if testing else LIBRARIES).items()
        if not loads(library)
    ]
    if debian and not shutil.which("ffmpeg"):  # elsewhere the stock build lacks H.264
        missing.append("ffmpeg")
    if testing and not shutil.which("Xvfb"):
        missing.append("xvfb" if debian else "xorg-x11-server-Xvfb" if manager else "Xvfb")
    if testing and not shutil.which("chromium"):
        missing.append("chromium")
    if debian and not PYTHON.exists() and not importlib.util.find_spec("ensurepip"):
        missing.append(f"python3.{sys.version_info.minor}-venv")
    return missing


def install_commands(manager: str, packages: list[str]) -> list[list[str]]:
    if manager == "apt-get":
        install = [manager, "install", "-y", "-qq", "--no-install-recommends", *packages]
        return [[manager, "update", "-qq"], install]
    return [[manager, "install", "-y", *packages]]


def ensure_system_packages(*, testing: bool) -> None:
    """Install what is missing, or print the command that would. Solving works without it."""
    if sys.platform != "linux":
        return
    manager = next((name for name in ("apt-get", "dnf", "zypper") if shutil.which(name)), "")
    packages = missing_packages(manager, testing=testing)
    if not packages:
        return
    if not manager:
        say(f"install the packages that provide: {' '.join(packages)}")
        return
    commands = install_commands(manager, packages)
    # sudo -n never asks for a password, so nothing here can hang on a prompt.
    rights = [] if os.geteuid() == 0 else ["sudo", "-n"]
    probe = [*rights, "true"]
    if shutil.which(probe[0]) and subprocess.run(probe, capture_output=True).returncode == 0:
        say(f"installing system packages: {' '.join(packages)}")
        quiet = [*rights, "env", "DEBIAN_FRONTEND=noninteractive"]
        if [succeeds(*quiet, *command) for command in commands][-1]:
            return
    typed = " && ".join(shlex.join([*rights[:1], *command]) for command in commands)
    say(f"some system packages are missing. Install them with:\n\n    {typed}\n")


def ensure_environment(lock: Path) -> None:
    """Make .venv hold the locked packages and this checkout, unless it already does."""
    sources = [*sorted(lock.parent.glob("*.lock")), ROOT / "pyproject.toml"]
    wanted = hashlib.sha256(b"".join(map(Path.read_bytes, sources)) + os.fsencode(ROOT))
    stamp = VENV / f"{lock.stem}.installed"
    # The tests' packages include the program's, so their stamp serves for both.
    stamps = VENV.glob(f"{lock.stem}*.installed")
    if PYTHON.exists() and wanted.hexdigest() in map(Path.read_text, stamps):
        return
    say(f"setting up {VENV}; this takes a few minutes and 2 GB, once")
    pip: list[str | Path] = [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check"]
    if not (
        succeeds(sys.executable, "-m", "venv", VENV)
        and succeeds(*pip, "--no-deps", "--no-compile", "--use-pep517", "--requirement", lock)
        and succeeds(*pip, "--no-deps", "--editable", ROOT)
    ):
        say("the set-up failed, for the reason above. Run the same command again to resume.")
        sys.exit(1)
    # pip would compile on one core, and the packages' own tests too. A failure only costs speed.
    source = [ROOT / folder for folder in ("app", "geometry", "synthesis")]
    succeeds(PYTHON, "-m", "compileall", "-qq", "-j0", "-x", r"[/\\]tests[/\\]", VENV, *source)
    stamp.write_text(wanted.hexdigest())


def set_up(*, testing: bool) -> None:
    """The system's installer and pip work side by side."""
    system = threading.Thread(target=ensure_system_packages, kwargs={"testing": testing})
    system.start()
    if not importlib.util.find_spec("ensurepip"):  # Debian packs it apart, and .venv needs it
        system.join()
    ensure_environment(ROOT / "packaging" / f"requirements{'-dev' * testing}.lock")
    system.join()


def become(*command: str) -> NoReturn:
    if os.name == "nt":  # where exec returns to the shell at once
        sys.exit(subprocess.run(command, check=False).returncode)
    os.execv(command[0], command)


def main() -> NoReturn:
    arguments = sys.argv[1:]
    testing = arguments[:1] == ["test"]
    set_up(testing=testing)
    if testing:
        os.chdir(ROOT)
        become(
            str(PYTHON),
            "-m",
            "pytest",
            "-q",
            "-n",
            "auto",
            "--maxprocesses=4",
            "--dist=worksteal",
            *arguments[1:],
        )
    # -P keeps the working folder off the path, where a user's own "app" could shadow ours.
    become(str(PYTHON), "-P", "-m", "app", *arguments)
