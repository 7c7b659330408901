"""Work off the GUI thread. Only the latest request is ever answered."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from threading import Lock, Thread
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal

from synthesis.core.design import Candidate
from synthesis.core.progress import Cancelled, listening

T = TypeVar("T")


class _Bell(QObject):
    rung = Signal()


_BELL = _Bell()
"""All of Qt that a job touches. It outlives every Worker, so a dialog may close at any time."""


@dataclass
class Job:
    reply: Callable[["Future[Any]"], None]
    future: "Future[Any]" = field(default_factory=Future)
    asked: float = field(default_factory=time.monotonic)
    wanted: bool = True
    share: float | None = None
    """How much is done, once the work has reported that."""
    found: Sequence[Candidate] = ()

    @property
    def age(self) -> float:
        return time.monotonic() - self.asked

    def run(self, work: Callable[[], object], turn: Lock) -> None:
        try:
            with turn, listening(self._listen):
                self.future.set_result(work() if self.wanted else None)
        except BaseException as error:  # raised again on the GUI thread
            self.future.set_exception(error)
        with suppress(RuntimeError):  # the program is ending
            _BELL.rung.emit()

    def _listen(self, share: float, found: Sequence[Candidate]) -> None:
        if not self.wanted:
            raise Cancelled
        self.share, self.found = share, tuple(found) or self.found


class Worker(QObject):
    """Jobs run one at a time, and one that is forgotten ends when it next reports its progress.

    Work that never reports, such as a parser's, may be `left_to_run`: then a job that is
    forgotten delays neither the next nor quitting.
    """

    progressed = Signal()
    """Sent at intervals while a job lasts, and once after it."""

    def __init__(self, parent: QObject, *, left_to_run: bool = False) -> None:
        super().__init__(parent)
        self.job: Job | None = None
        self._left_to_run, self._turn = left_to_run, Lock()
        self._ticks = QTimer(self, interval=60)
        self._ticks.timeout.connect(self._tick)
        _BELL.rung.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self.job is not None

    @property
    def progress(self) -> tuple[float, Sequence[Candidate]] | None:
        """The share done and the candidates so far, once the job has reported them."""
        job = self.job
        return (job.share, job.found) if job and job.share is not None else None

    def request(self, work: Callable[[], T], reply: Callable[["Future[T]"], None]) -> None:
        """`reply` is called on the GUI thread, unless the job has been forgotten by then."""
        self.forget()
        self.job, turn = Job(reply), Lock() if self._left_to_run else self._turn
        Thread(target=self.job.run, args=(work, turn), daemon=self._left_to_run).start()
        if not self._ticks.isActive():
            self._ticks.start()

    def forget(self) -> None:
        if self.job:
            self.job.wanted, self.job = False, None

    def _tick(self) -> None:
        if not self.job:
            self._ticks.stop()
        self.progressed.emit()

    def _collect(self) -> None:
        if (job := self.job) and job.future.done():
            self.job = None
            job.reply(job.future)


def linger(is_busy: Callable[[], bool], seconds: float) -> None:
    """Return when a Worker is done or the time is up. The window is painted meanwhile."""
    loop, flags, end = QEventLoop(), QEventLoop.ProcessEventsFlag, time.monotonic() + seconds
    while is_busy() and time.monotonic() < end:
        loop.processEvents(flags.ExcludeUserInputEvents | flags.WaitForMoreEvents)
