"""A part as the search for interference sees it: all points within a radius of a moving core."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geometry.base.arrays import Floats, Points, xy


@dataclass(frozen=True, eq=False)
class Sweeper:
    """A core that moves with `turn` and `shift`, and the world tracks of its corners."""

    tier: str
    core: shapely.Geometry
    radius: float
    turn: Points
    shift: Points
    corners: Mapping[Hashable, Points]
    lengths: Floats | None = None
    """Of a spring or an actuator, whose core is its shortest."""

    def sees(self, tracks: Points) -> Points:
        local = (tracks - self.shift) / self.turn
        if self.lengths is None:
            return local
        shortest = self.lengths.min()
        return np.asarray(
            local - np.clip(local.real, 0, self.lengths) * (1 - shortest / self.lengths)
        )

    @cached_property
    def at_start(self) -> shapely.Geometry:
        if self.lengths is not None:
            return shapely.LineString(xy(np.array([t[0] for t in self.corners.values()])))
        turn, shift = self.turn[0], self.shift[0]
        return shapely.transform(self.core, lambda p: xy(p @ [turn, 1j * turn] + shift))

    def gaps(self, track: Points) -> Floats:
        """From the core to a point, at least, in each step from one frame to the next."""
        local = self.sees(track)
        chords = shapely.linestrings(xy(np.column_stack([local[:-1], local[1:]])))
        return np.asarray(shapely.distance(self.core, chords) - bulges(local))


def bulges(paths: Points) -> Floats:
    """How far a path may lie from each of its chords: twice the sagitta that its bend gives."""
    bends = np.abs(np.diff(paths, 2)) / 4
    padded = np.concatenate([bends[..., :1], bends, bends[..., -1:]], axis=-1)
    return np.asarray(np.maximum(padded[..., :-1], padded[..., 1:]))
