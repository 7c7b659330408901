"""Folds a target that goes round more than once into the one lap that a linkage can follow."""

import math
from dataclasses import dataclass, field

import numpy as np

from geometry.base.arrays import Floats, Points, diagonal
from geometry.base.numbers import plain
from geometry.base.text import counted
from geometry.base.units import LENGTH
from geometry.shapes.laps import DENSE_LAP, LAP_SPREAD, Laps, find_laps
from synthesis.linkages.path.inputs import Closed, PathInputs
from synthesis.linkages.path.task import looks_closed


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
    if angles is None:
        laps = find_laps(points)
    elif timed := _timed_laps(points, np.array(angles)):
        laps, angles = timed[0], tuple(timed[1].tolist())
    else:
        laps = None
    if laps is None:
        return Folding()
    goes = f"The target goes round {plain(laps.count, 3)} times"
    if inputs.closed is Closed.NO and angles is None:
        return Folding(notes=(f"{goes}. To fold it into one lap, set closed to auto.",))
    if inputs.found:
        return Folding(notes=(f"{goes}. To fold it into one lap, search again.",))
    values: dict[str, object] = {"target": tuple((p.real, p.imag) for p in laps.lap.tolist())}
    if angles is not None:
        values["crank_angles"] = angles
    if inputs.closed is Closed.AUTO and not looks_closed(laps.lap):
        values["closed"] = Closed.YES
    note = f"{goes}, so its laps were folded into one of {len(laps.lap)} points."
    if laps.spread:
        note += " That is their mean, from which they stray by " + LENGTH.amount(laps.spread, 2)
        note += " at most."
    if laps.outliers:
        note += f" It leaves out {counted(laps.outliers, 'point')} far off the path."
    return Folding(values, (note,))


def _timed_laps(points: Points, angles: Floats) -> tuple[Laps, Floats] | None:
    """A turn of the crank is a lap, which comes with its angles.

    None if there is only one, or if the points do not repeat.
    """
    turns = np.abs(angles - angles[0]) / math.tau if len(angles) == len(points) else np.zeros(1)
    in_first = turns < 1 - 1e-9
    if turns[-1] <= 1 + 1e-9 or (np.diff(turns) < 0).any() or in_first.sum() < 3:
        return None
    lap = points[in_first]
    later = turns[in_first] + np.arange(1, math.ceil(turns[-1]))[:, None]
    seen = later <= turns[-1] + 1e-9
    offsets = np.where(seen, np.interp(later, turns, points) - lap, 0)
    bend = float(np.median(np.abs(np.diff(points, 2))))
    size = diagonal(points)
    if np.abs(offsets).max() > size * LAP_SPREAD + min(bend / 4, 0.03 * size):
        return None
    if len(lap) < DENSE_LAP:  # every angle adds its point, and those at the same one their mean
        phases, group = np.unique(np.round(turns % 1 * 1e9) % 1e9 / 1e9, return_inverse=True)
        lap = np.array([points[group == n].mean() for n in range(len(phases))])
        spread = np.abs(points - lap[group]).max()
        laps = Laps(float(turns[-1]), lap, float(spread) if spread > 1e-9 * diagonal(lap) else 0.0)
        return laps, angles[0] + math.copysign(math.tau, angles[-1] - angles[0]) * phases
    if np.median(np.abs(offsets[seen])) <= bend / 6:
        return Laps(float(turns[-1]), lap, 0.0), angles[in_first]
    mean = offsets.sum(axis=0) / (1 + seen.sum(axis=0))
    spread = max(np.abs(offsets - mean)[seen].max(), np.abs(mean).max())
    return Laps(float(turns[-1]), lap + mean, float(spread)), angles[in_first]
