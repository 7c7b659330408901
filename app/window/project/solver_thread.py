"""Solves off the GUI thread, one request at a time, skipping those that a newer one has passed."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field

from PySide6.QtCore import QObject, Qt, Signal

from synthesis.core.design import Candidate, Design
from synthesis.core.entry import Entry
from synthesis.core.progress import Cancelled, listening

Reply = Callable[["Future[Design]"], None]

_BRIEF = 0.15
"""Seconds. A job that takes longer and reports progress is a search, which nobody waits for."""
_LONGEST_WAIT = 5.0


@dataclass
class _Job:
    reply: Reply | None
    future: "Future[Design]" = field(init=False)
    started: float = field(default_factory=time.monotonic)
    share: float | None = None
    found: Sequence[Candidate] = ()

    @property
    def age(self) -> float:
        return time.monotonic() - self.started


class SolverThread(QObject):
    progressed = Signal()
    """A search has got further, or has ended."""
    _finished = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1, "solver")
        self._running: _Job | None = None
        self._waiting: tuple[Entry, Reply] | None = None
        self._finished.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._running is not None or self._waiting is not None

    @property
    def has_newer(self) -> bool:
        return self._waiting is not None

    @property
    def search(self) -> tuple[float, Sequence[Candidate]] | None:
        """The share done and the candidates so far, while a search is running and still wanted."""
        job = self._running
        return (job.share, job.found) if job and job.reply and job.share is not None else None

    def request(self, entry: Entry, reply: Reply) -> None:
        self._waiting = entry, reply
        self._start()

    def forget(self) -> None:
        """No earlier request gets its reply, and a running search ends."""
        self._waiting = None
        if self._running:
            self._running.reply = None
            self.progressed.emit()

    def settle(self) -> None:
        """Wait until every request has had its reply, unless one is a search."""
        while job := self._running:
            if wait([job.future], 0.02).done:
                self._collect()
            elif job.age > (_LONGEST_WAIT if job.share is None else _BRIEF):
                return

    def stop(self) -> None:
        self.forget()
        self._pool.shutdown()

    def _start(self) -> None:
        if self._waiting and not self._running:
            (entry, reply), self._waiting = self._waiting, None
            job = self._running = _Job(reply)
            job.future = self._pool.submit(self._solve, entry, job)
            job.future.add_done_callback(lambda _: self._finished.emit())

    def _solve(self, entry: Entry, job: _Job) -> Design:
        def listen(share: float, found: Sequence[Candidate]) -> None:
            if job.reply is None or (self._waiting and job.age > _BRIEF):
                raise Cancelled
            job.share, job.found = share, tuple(found) or job.found
            self.progressed.emit()

        with listening(listen):
            return entry.solve()

    def _collect(self) -> None:
        if self._running and self._running.future.done():
            job, self._running = self._running, None
            try:
                if job.reply and not isinstance(job.future.exception(), Cancelled):
                    job.reply(job.future)
            finally:
                self._start()
                if job.share is not None:
                    self.progressed.emit()
