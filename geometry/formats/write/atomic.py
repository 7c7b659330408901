"""Writes files so that a failure leaves the old file, or none, and never half of a new one."""

import errno
import os
import platform
import re
import secrets
import shutil
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from geometry.base.errors import InputError
from geometry.base.messages import Advice, Message
from geometry.base.termination import on_termination

_HOST = f"{zlib.crc32(platform.node().encode('utf-8', 'replace')):08x}"
_DRAFT = re.compile(r"\.linkwright-([0-9a-f]{8})-(\d{1,9})-[0-9a-f]{8}\.part(\.[^.]*)?")
_ABANDONED_AFTER = 24 * 3600
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_open_drafts: set[Path] = set()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields an empty file beside `path`, which takes its place if the block succeeds."""
    if path in _open_drafts:  # the outer block does the rest, and knows the name to report
        yield path
        return
    target = Path(os.path.realpath(path))
    name = f".linkwright-{_HOST}-{os.getpid()}-{secrets.token_hex(4)}.part{path.suffix}"
    draft = target.parent / name
    with on_termination(draft.unlink):
        _open_drafts.add(draft)
        try:
            _check(path, target)
            clear_stale_drafts(target.parent)
            draft.touch(exist_ok=False)
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
            _sync_folder(target.parent)
        except OSError as error:
            reason = (error.strerror or str(error)).lower()
            if error.errno in _NO_ROOM:
                raise _refusal(path, reason, "Free some space, or choose another disk.") from None
            raise _refusal(path, reason) from None
        finally:
            _open_drafts.discard(draft)
            with suppress(OSError):
                draft.unlink()


def clear_stale_drafts(folder: Path) -> None:
    """Remove the drafts of processes that were killed. One still being written is left."""
    with suppress(OSError):
        for path in folder.glob(".linkwright-*"):
            with suppress(OSError):
                if (parts := _DRAFT.fullmatch(path.name)) and _is_stale(path, *parts.group(1, 2)):
                    path.unlink()


def _is_stale(draft: Path, host: str, pid: str) -> bool:
    if host == _HOST and sys.platform != "win32":  # there, any signal ends the process
        try:
            os.kill(int(pid), 0)
        except ProcessLookupError:
            return True
        except PermissionError:
            pass
    return time.time() - draft.stat().st_mtime > _ABANDONED_AFTER


def _sync_folder(folder: Path) -> None:
    """Until then a power cut could undo the rename. Windows and some file systems cannot do it."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        if error.errno in (errno.EIO, *_NO_ROOM):
            raise


def _check(path: Path, target: Path) -> None:
    """`target` is the file to which `path` leads."""
    if not target.parent.is_dir():
        raise _refusal(path, f"there is no folder '{path.parent}'")
    if target.exists() and not target.is_file():
        raise _refusal(path, "it is a folder or a device")
    if target.exists() and not os.access(target, os.W_OK):
        raise _refusal(path, "it is read-only")


def _refusal(
    path: Path, reason: str, advice: str = "Choose a file in a folder that you can write to."
) -> InputError:
    return InputError(Message("Cannot write '{}': {}.{}", path, reason, Advice(f" {advice}")))
