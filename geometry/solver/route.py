"""What the solver's two methods both find: the sweeps of the turn, and the joints along them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

import numpy as np

from geometry.base.arrays import Floats, Indices
from geometry.mechanism.skeleton import Fault, Positions

MAX_LAPS = 360
"""The most turns for which a motion is followed in the hope that it repeats."""
_AS_GOOD_AS_HOME, _NEARLY_HOME, _WIDEST_GAP = 0.1 / 360, 5 / 360, 20 / 360
"""In turns of a wheel."""


class Event(Enum):
    LIMIT = auto()
    CHANGE = auto()
    STOP = auto()
    """The end of the driver's travel, or of the distance that was asked for."""


@dataclass(frozen=True)
class Sweep:
    """A run of the turn in one direction, with change points at the distances `changes`."""

    turn: float
    heading: int
    length: float
    changes: tuple[float, ...]
    end: Event | None
    """What reverses it, or None if it runs on."""


class Route(Protocol):
    @property
    def sweeps(self) -> Sequence[Sweep]: ...

    @property
    def drawn_at(self) -> float:
        """The drawn position's distance along the first sweep."""

    @property
    def change_joints(self) -> list[str]:
        """The joints that could go either way at a change point."""

    @property
    def repeats(self) -> bool:
        """If not, the one sweep is only the first few turns of the motion."""

    def place(self, sweep: int, distances: Floats) -> Positions: ...


class Endless(Fault):
    """The motion reverses somewhere, and does not come back to its start within `laps`."""

    def __init__(self, laps: int) -> None:
        super().__init__("The motion reverses, but never repeats. Limit the driver's travel.")
        self.laps = laps


def laps_to_show(rates: Sequence[float], most: int) -> int:
    """Of a motion that does not repeat: enough turns to show all that it does, if `most` allow.

    `rates` are the turns that the wheels and drivers make in one lap. It ends where they are all
    nearly home, once those that drift against the laps have been seen at every angle.
    """

    def is_enough(laps: int) -> bool:
        turns = np.outer(rates, np.arange(1, laps + 1))
        misses = np.abs(turns[:, -1] - turns[:, -1].round())
        angles = np.sort(turns % 1)
        gaps = np.diff(angles, append=angles[:, :1] + 1).max(axis=1)
        seen = (misses < _AS_GOOD_AS_HOME) | ((misses < _NEARLY_HOME) & (gaps < _WIDEST_GAP))
        return bool(seen.all() and np.abs(turns[:, -1]).min() > 0.999)

    return next(filter(is_enough, range(1, most)), most)


def runs(values: Floats, edges: Sequence[float]) -> Iterator[tuple[int, slice | Indices]]:
    """Each interval between the edges that has values in it, and which those are."""
    first, last = np.searchsorted(edges, [values.min(), values.max()], "right") if edges else (0, 0)
    if first == last:
        yield int(first), slice(None)
        return
    which = np.searchsorted(edges, values, "right")
    for index in range(first, last + 1):
        if len(chosen := np.flatnonzero(which == index)):
            yield index, chosen
