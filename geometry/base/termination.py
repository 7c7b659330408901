"""Clears up when a signal ends the process, since no `finally` block runs then.

The handler does the clearing itself and then dies of the signal. An exception raised from it
could be swallowed by a library's callback, and would not reach the other threads.
"""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_SIGNALS = [s for s in signal.Signals if s.name in ("SIGTERM", "SIGHUP", "SIGINT", "SIGBREAK")]
_cleanups: dict[object, Callable[[], object]] = {}
_postponements: set[object] = set()
_postponed_signals: list[int] = []


@contextmanager
def handling_termination() -> Iterator[None]:
    """Take over the signals that would kill the process outright, which only the main thread can.

    One that is ignored, as under nohup, or that the calling program handles, is left alone.
    """
    is_main = threading.current_thread() is threading.main_thread()
    taken = [each for each in _SIGNALS if is_main and signal.getsignal(each) is signal.SIG_DFL]
    for each in taken:
        signal.signal(each, _terminate)
    try:
        yield
    finally:
        for each in taken:
            if signal.getsignal(each) is _terminate:
                signal.signal(each, signal.SIG_DFL)


@contextmanager
def on_termination(cleanup: Callable[[], object]) -> Iterator[None]:
    """`cleanup` is called if a signal ends the process during the block."""
    with handling_termination():
        _cleanups[key := object()] = cleanup
        try:
            yield
        finally:
            _cleanups.pop(key, None)


@contextmanager
def postponing_termination() -> Iterator[None]:
    """For a moment's work that must not be cut in two."""
    with handling_termination():
        _postponements.add(key := object())
        try:
            yield
        finally:
            _postponements.discard(key)
            if _postponed_signals:
                os.kill(os.getpid(), _postponed_signals.pop())


def clear_up() -> None:
    """The latest first, so that a process is stopped before the file that it writes is removed."""
    for cleanup in reversed(list(_cleanups.values())):
        with suppress(Exception):  # the others must still run
            cleanup()


def _terminate(number: int, frame: object) -> None:
    if _postponements:
        _postponed_signals.append(number)
        return
    clear_up()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # the first process of a container is immune to the signal
