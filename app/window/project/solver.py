"""The solver's thread, and the queue in which the user's actions wait for its results.

The GUI thread never waits. What must build on the latest edit goes to `Solver.then`, which runs it
at once or else in its turn. So the outcome is the same whether a solve is quick or slow.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from app.window.worker import T, Worker

_BRIEF = 0.15
"""Seconds. A job that takes longer and reports progress is long, and most actions end it."""


class Purpose(Enum):
    SHOW = auto()
    """It changes nothing, so only what needs the design waits for it."""
    SEARCH = auto()
    """Everything waits for it, unless it is long."""
    EDIT = auto()
    """Everything waits for it. If it is long, only what is `patient` does, such as saving."""
    DRAW = auto()
    """The next stroke builds on its result, so everything waits for it however long it takes."""


class _Waiting(NamedTuple):
    action: Callable[[], object]
    key: object
    needs_design: bool
    patient: bool


class Solver(Worker):
    editing = Signal()
    """Work on an edit has begun."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._purpose = Purpose.SHOW
        self._queue: deque[_Waiting] = deque()
        # A job may turn out to be long or be forgotten, and an action may raise.
        self._retry = QTimer(self, singleShot=True, interval=20)
        self._retry.timeout.connect(self._advance)
        self._stopped = False

    @property
    def busy(self) -> bool:
        return self.job is not None or self.has_queue

    @property
    def has_queue(self) -> bool:
        return bool(self._queue)

    @property
    def is_editing(self) -> bool:
        """Whether the project has yet to take in something that the user has done."""
        return self.has_queue or self._holds_up(needs_design=False, patient=True)

    def request(
        self,
        work: Callable[[], T],
        reply: Callable[["Future[T]"], None],
        purpose: Purpose = Purpose.DRAW,
    ) -> None:
        self._purpose = purpose
        super().request(work, lambda result: self._run(partial(reply, result)))
        if purpose is not Purpose.SHOW:
            self.editing.emit()

    def then(
        self,
        action: Callable[[], object],
        key: object = None,
        *,
        needs_design: bool = True,
        patient: bool = False,
    ) -> None:
        """Do something after all that came before it has had its result.

        It takes the place of the last in the queue if that has the same `key`, as the moves of
        a drag do.
        """
        if key is not None and self._queue and self._queue[-1].key == key:
            self._queue.pop()
        in_context = partial(copy_context().run, action)
        self._queue.append(_Waiting(in_context, key, needs_design, patient))
        self._advance()

    def stop(self) -> None:
        self._stopped = True
        self.forget()

    def _holds_up(self, *, needs_design: bool, patient: bool) -> bool:
        if self.job is None or (self._purpose is Purpose.SHOW and not needs_design):
            return False
        if self._purpose is Purpose.DRAW or (self._purpose is Purpose.EDIT and patient):
            return True
        return self.job.share is None or self.job.age < _BRIEF

    def _collect(self) -> None:
        super()._collect()
        self._advance()

    def _advance(self) -> None:
        while self._queue and not self._stopped:
            first = self._queue[0]
            if self._holds_up(needs_design=first.needs_design, patient=first.patient):
                self._retry.start()
                return
            self._run(self._queue.popleft().action)

    def _run(self, action: Callable[[], object]) -> None:
        """What an action or a reply adds to the queue is part of it, and goes before the rest."""
        rest, self._queue = self._queue, deque()
        try:
            action()
        finally:
            self._queue.extend(rest)
            if self._queue:
                self._retry.start()
