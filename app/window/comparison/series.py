"""A series of solves off the GUI thread, whose results can be read as they come."""

from collections.abc import Iterator
from concurrent.futures import Future
from typing import Any

from PySide6.QtCore import QObject

from app.window.worker import Worker
from synthesis.core.progress import report


class Series(Worker):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.results: list[Any] = []
        """The worker's thread adds to them. They remain when the series is forgotten."""

    def start(self, series: Iterator[object], total: int) -> None:
        results = self.results = []

        def collect() -> None:
            for result in series:
                results.append(result)
                report(len(results) / total)

        self.request(collect, self._end)

    def _end(self, future: "Future[None]") -> None:
        self.progressed.emit()
        future.result()  # a bug reaches the window's report of such
