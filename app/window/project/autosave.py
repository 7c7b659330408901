"""Keeps a copy of unsaved work in the user's data folder, and finds those that a crash left."""

import json
import secrets
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Qt, QTimer, Signal

from app.project import SUFFIX, Project, parse_project, write_project
from geometry.base.errors import InputError, LinkwrightError
from geometry.base.wording import worded
from geometry.formats.read.source import Source
from geometry.formats.write.atomic import clear_stale_drafts

DELAY_MS = 3000
_LOCKING_SECONDS = 10


@dataclass(frozen=True)
class Origin:
    """A project's file, and a digest of what it held when it was last read or written."""

    path: Path
    digest: str


@dataclass(frozen=True)
class Work:
    project: Project
    origin: Origin | None


class Slot:
    """One autosave file. Only the holder of its lock may offer, write or delete it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # stale when its process has gone, and never by age

    @property
    def written(self) -> datetime:
        with suppress(OSError):
            return datetime.fromtimestamp(self.path.stat().st_mtime)
        return datetime.now()

    def claim(self) -> bool:
        if self._lock.isLocked() or self._lock.tryLock(0):
            return True
        with suppress(OSError):  # a power cut can leave a lock that names no process
            status = Path(self._lock.fileName()).stat()
            if status.st_size == 0 and time.time() - status.st_mtime > _LOCKING_SECONDS:
                return self._lock.removeStaleLockFile() and self._lock.tryLock(0)
        return False

    def release(self) -> None:
        self._lock.unlock()

    def read(self) -> Work:
        source = Source.open(self.path)
        project = parse_project(source)
        match json.loads(source.raw).get("autosave_of"):
            case {"path": str(path), "sha256": str(digest)}:
                return Work(project, Origin(Path(path), digest))
        return Work(project, None)

    def write(self, work: Work) -> None:
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            reason = (error.strerror or str(error)).lower()
            raise InputError(f"Cannot make the folder '{self.path.parent}': {reason}.") from None
        if not self.claim():
            raise InputError(f"Cannot write in '{self.path.parent}': it is full or read-only.")
        origin = work.origin and {"path": str(work.origin.path), "sha256": work.origin.digest}
        write_project(work.project, self.path, {"autosave_of": origin})

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()
        self.release()


class Autosave(QObject):
    """`unsaved` gives the work that is at risk, if any. Without a folder, nothing is kept."""

    failed = Signal(str)
    """Sent once, and not again until an autosave has worked."""
    _ended = Signal(object)

    def __init__(
        self, parent: QObject, folder: Path | None, unsaved: Callable[[], Work | None]
    ) -> None:
        super().__init__(parent)
        self._folder, self._unsaved = folder, unsaved
        self._slot = Slot(folder / f"{secrets.token_hex(8)}{SUFFIX}") if folder else None
        self._kept: Work | None = None
        self._failing = False
        # One worker, so that writing and removing happen in the order in which they were asked.
        self._worker = ThreadPoolExecutor(1, "autosave")
        self.timer = QTimer(self, interval=DELAY_MS, singleShot=True)
        self.timer.timeout.connect(self.save)
        self._ended.connect(self._note, Qt.ConnectionType.QueuedConnection)

    def follow(self) -> None:
        """The timer is not restarted, so that steady editing cannot put an autosave off."""
        if self._unsaved() is None:
            self.timer.stop()
            if self._slot and (self._kept or self._failing):
                self._kept = None
                self._worker.submit(self._slot.remove)
        elif not self.timer.isActive():
            self.timer.start()

    def save(self) -> None:
        work = self._unsaved()
        if self._slot and work and (self._failing or work != self._kept):
            self._kept = work
            self._worker.submit(self._write, self._slot, work)

    def flush(self) -> None:
        """Return once the disk is up to date."""
        if self._slot:
            self.save()
            self._worker.submit(lambda: None).result()

    def close(self) -> None:
        self.timer.stop()
        if self._slot:
            self._worker.submit(self._slot.remove)
        self._slot = None
        self._worker.shutdown()

    def abandoned(self) -> list[Slot]:
        """The autosaves that no running window holds, newest first. Each is now claimed."""
        if self._folder is None or self._slot is None:
            return []
        clear_stale_drafts(self._folder)
        found = []
        with suppress(OSError):
            files = (p for p in self._folder.glob("[!.]*") if p.suffix in (SUFFIX, ".lock"))
            for slot in map(Slot, {p.with_suffix(SUFFIX) for p in files} - {self._slot.path}):
                if slot.claim() and slot.path.exists():
                    found.append(slot)
                else:
                    slot.release()  # which also clears a lock that was left alone
        return sorted(found, key=lambda slot: slot.written, reverse=True)

    def take_over(self, slot: Slot, work: Work) -> None:
        """Go on in a recovered autosave's file, so that the work is on disk at every moment."""
        if self._slot:
            self._worker.submit(self._slot.remove)
        self._slot, self._kept = slot, work

    def _write(self, slot: Slot, work: Work) -> None:
        try:
            slot.write(work)
        except Exception as error:
            self._ended.emit(error)
        else:
            self._ended.emit(None)

    def _note(self, error: Exception | None) -> None:
        told, self._failing = self._failing, error is not None
        if error and not told:
            if not isinstance(error, LinkwrightError):
                raise error
            self.failed.emit(worded(error, advice=False))
