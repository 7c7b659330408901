"""Reads off the GUI thread. Only the latest request is ever answered."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread

from PySide6.QtCore import QObject, QTimer, Signal


def _run(work: Callable[[], object], future: "Future[object]") -> None:
    try:
        future.set_result(work())
    except BaseException as error:  # raised again on the GUI thread
        future.set_exception(error)


class Reader(QObject):
    """A parser cannot be interrupted. Each request therefore has a daemon thread of its own, which
    touches nothing of Qt, so that one that was given up delays neither the next nor quitting."""

    finished = Signal(object)
    """The Future, which is done."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._future: Future[object] | None = None
        self._timer = QTimer(self, interval=15)
        self._timer.timeout.connect(self.settle)

    @property
    def busy(self) -> bool:
        return self._future is not None

    def start(self, work: Callable[[], object]) -> None:
        self._future = Future()
        Thread(target=_run, args=(work, self._future), name="reader", daemon=True).start()
        self._timer.start()

    def forget(self) -> None:
        self._future = None
        self._timer.stop()

    def settle(self, seconds: float = 0.0) -> None:
        """Hand over the result, if it comes within this time."""
        if (future := self._future) and wait([future], seconds).done:
            self.forget()
            self.finished.emit(future)
