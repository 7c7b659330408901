"""Runs a series of solves off the GUI thread, and hands over the results as they come."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from synthesis.core.design import Candidate
from synthesis.core.progress import Cancelled, listening, report

_POOL = ThreadPoolExecutor(1, "comparing")
"""It outlives the dialogs, so that closing one never waits for a solve."""


@dataclass
class _Run:
    results: list[Any] = field(default_factory=list)
    share: float = 0.0
    wanted: bool = True

    def collect(self, series: Iterator[object]) -> None:
        with listening(self._listen):
            report(0.0)
            for result in series:
                self.results.append(result)
                report(self.share)

    def _listen(self, share: float, found: Sequence[Candidate]) -> None:
        if not self.wanted:
            raise Cancelled
        self.share = share


class Background(QObject):
    """The worker touches nothing of Qt: a timer looks in on it."""

    advanced = Signal()
    """The results or the share are different, or the run is over."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.results: tuple[Any, ...] = ()
        self.share = 0.0
        self._running: tuple[_Run, Future[None]] | None = None
        self._timer = QTimer(self, interval=80)
        self._timer.timeout.connect(self._look)

    @property
    def busy(self) -> bool:
        return self._running is not None

    def start(self, series: Iterator[object]) -> None:
        self.stop()
        run = _Run()
        self.results, self.share = (), 0.0
        self._running = run, _POOL.submit(run.collect, series)
        self._timer.start()

    def stop(self) -> None:
        """The results so far remain."""
        self._timer.stop()
        if self._running:
            self._running[0].wanted = False
            self._running = None

    def _look(self) -> None:
        if self._running:
            run, future = self._running
            done = future.done()
            self.results, self.share = tuple(run.results), run.share
            if done:
                self.stop()
            self.advanced.emit()
            if done:
                future.result()  # a bug reaches the window's report of such
