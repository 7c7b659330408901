"""What the solver's two methods both find: the sweeps of the turn, and the joints along them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

import numpy as np

from geometry.base.arrays import Floats, Indices
from geometry.mechanism.linkage import Fault, Positions

MAX_STRETCH = 1e-9
"""No frame may change a link's length by more than this share of the linkage's size."""
MAX_LAPS = 240
"""The most turns for which a motion is followed in the hope that it repeats."""
_NEARLY_HOME = 5 / 360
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
    """Of a motion that does not repeat: the fewest turns that bring all wheels nearly home.

    `rates` are the turns that the wheels and drivers make in one lap. Each goes round if it can.
    """
    least = min(round(1 / min(map(abs, rates))), most)
    laps = np.arange(max(least, 1), most + 1)
    turns = np.outer(laps, rates)
    misses = np.abs(turns - turns.round()).max(axis=1)
    return int(laps[np.maximum(misses, _NEARLY_HOME).argmin()])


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
