"""Folds a target that goes round more than once into the one lap that a linkage can follow."""

import math
from dataclasses import dataclass, field

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.numbers import plain
from geometry.base.text import counted
from geometry.base.units import LENGTH
from geometry.shapes.laps import LAP_SPREAD, Laps, find_laps
from synthesis.linkages.path.inputs import Closed, PathInputs
from synthesis.linkages.path.task import extent, looks_closed


@dataclass(frozen=True)
class Folding:
    values: dict[str, object] = field(default_factory=dict)
    """The inputs that change. They go to `Design.settled`, to be saved with their linkages."""
    notes: tuple[str, ...] = ()


def fold(inputs: PathInputs) -> Folding:
    """Only a search folds. Kept linkages stay with the target that they were found for."""
    if inputs.found and inputs.found.refit:
        return Folding()
    points, angles = np.array(inputs.target) @ [1, 1j], inputs.crank_angles
    laps = find_laps(points) if angles is None else _timed_laps(points, np.array(angles))
    if laps is None:
        return Folding()
    goes = f"The target goes round {plain(laps.count, 3)} times"
    if inputs.closed is Closed.NO and angles is None:
        return Folding(notes=(f"{goes}. To fold it into one lap, set closed to auto.",))
    if inputs.found:
        return Folding(notes=(f"{goes}. To fold it into one lap, search again.",))
    values: dict[str, object] = {"target": tuple((p.real, p.imag) for p in laps.lap.tolist())}
    if angles is not None:
        values["crank_angles"] = angles[: len(laps.lap)]
    if inputs.closed is Closed.AUTO and not looks_closed(laps.lap):
        values["closed"] = Closed.YES
    note = f"{goes}, so its laps were folded into one of {len(laps.lap)} points."
    if laps.spread:
        note += (
            f" That is their mean, from which they stray by {LENGTH.show(laps.spread, digits=2)}"
        )
        note += " at most."
    if laps.outliers:
        note += f" It leaves out {counted(laps.outliers, 'point')} far off the path."
    return Folding(values, (note,))


def _timed_laps(points: Points, angles: Floats) -> Laps | None:
    """A turn of the crank is a lap. None if there is only one, or if the points do not repeat."""
    turns = np.abs(angles - angles[0]) / math.tau if len(angles) == len(points) else np.zeros(1)
    in_first = turns < 1 - 1e-9
    if turns[-1] <= 1 + 1e-9 or (np.diff(turns) < 0).any() or in_first.sum() < 3:
        return None
    lap = points[in_first]
    later = turns[in_first] + np.arange(1, math.ceil(turns[-1]))[:, None]
    seen = later <= turns[-1] + 1e-9
    offsets = np.where(seen, np.interp(later, turns, points) - lap, 0)
    bend = float(np.median(np.abs(np.diff(points, 2))))
    if np.abs(offsets).max() > extent(points) * LAP_SPREAD + min(bend / 4, 0.03 * extent(points)):
        return None
    if np.median(np.abs(offsets[seen])) <= bend / 6:
        return Laps(float(turns[-1]), lap, 0.0)
    mean = offsets.sum(axis=0) / (1 + seen.sum(axis=0))
    spread = max(np.abs(offsets - mean)[seen].max(), np.abs(mean).max())
    return Laps(float(turns[-1]), lap + mean, float(spread))
