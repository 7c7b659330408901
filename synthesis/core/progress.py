"""How a long search tells of its progress and learns that it is no longer wanted.

A tool stays a function of its inputs alone: whoever runs it may listen, and nobody has to.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from synthesis.core.design import Candidate

Listener = Callable[[float, Sequence[Candidate]], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class Cancelled(Exception):
    """A listener raises this to end the search."""


def report(share: float, found: Sequence[Candidate] = ()) -> None:
    """Call this often, on the thread that runs the tool, with the best candidates so far."""
    if listener := _listener.get():
        listener(share, found)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
