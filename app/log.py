"""The user's data folder, and the log of unexpected errors that is kept in it."""

import faulthandler
import os
import platform
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from threading import Lock

_MOST_BYTES = 1_000_000
_OLDER_LOGS = 2
_writing = Lock()
_crash_descriptor: int | None = None


def data_folder() -> Path:
    if chosen := os.environ.get("LINKWRIGHT_DATA"):
        return Path(chosen).absolute()
    from platformdirs import user_data_path

    return user_data_path("Linkwright", appauthor=False)


def log_path() -> Path:
    return data_folder() / "linkwright.log"


def summary(error: BaseException) -> str:
    """One short line."""
    return " ".join("".join(traceback.format_exception_only(error)).split())[:200]


def details(error: BaseException) -> str:
    """What a report of the error needs."""
    from importlib.metadata import PackageNotFoundError, version

    release = "of unknown version"
    with suppress(PackageNotFoundError):
        release = version("linkwright")
    setting = f"Linkwright {release}, Python {platform.python_version()}, {platform.platform()}"
    return f"{setting}\n{''.join(traceback.format_exception(error))}"


def write_log(text: str) -> Path | None:
    """Returns the log's place, or None if it cannot be written.

    The file is opened for each entry, unlike a logging handler's, since processes share it.
    """
    path = log_path()
    with _writing, suppress(OSError):
        _make_room(path)
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z} {text.rstrip()}\n\n")
        return path
    return None


def log_crashes() -> None:
    """From now on a crash in compiled code leaves each thread's traceback in the log."""
    global _crash_descriptor
    if faulthandler.is_enabled():  # whoever runs this has a place of their own for them
        return
    with suppress(OSError):
        _make_room(path := log_path())
        _crash_descriptor = os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666)
        faulthandler.enable(_crash_descriptor)


def _make_room(path: Path) -> None:
    global _crash_descriptor
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.stat().st_size < _MOST_BYTES:
        return
    held, _crash_descriptor = _crash_descriptor, None
    if held is not None:
        faulthandler.disable()
        os.close(held)
    names = [path, *(path.with_suffix(f".{n}.log") for n in range(1, _OLDER_LOGS + 1))]
    for index in reversed(range(_OLDER_LOGS)):
        with suppress(OSError):  # there is none yet or, on Windows, another process has it open
            names[index].replace(names[index + 1])
    if held is not None:
        _crash_descriptor = os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666)
        faulthandler.enable(_crash_descriptor)
