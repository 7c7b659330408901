"""Samples a function as finely as it needs: for a curve's chords, and for its extremes.

A function takes n parameters and gives an array of shape (k, n), one row for each of k values.
Both searches start from a rising grid, which must be fine enough to show a sign of every feature.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Points

Rows: TypeAlias = NDArray[Any]

CHORD_TOLERANCE = 1e-5
"""How far a trace's chords may leave the true path, in metres."""
CHORD_SHARE = 1e-4
"""The same as a share of the trace's size, where that is less."""

_MOST_ROUNDS = 7
_MOST_PIECES = 24
"""Into which one round cuts an interval."""
_MOST_SAMPLES = 400_000
_NARROWEST = 1e-11
"""Of an interval, as a share of the grid. Below it, differences are rounding."""
_NEAR_ZERO = 1e-3
"""An extreme below this share of its row's range is found only as finely as that would be."""
_MOST_CRESTS = 64
"""Of one row, that a round looks into."""


def subdivided(
    function: Callable[[Floats], Rows],
    grid: Floats,
    tolerance: Callable[[Rows], Floats],
    most: int = _MOST_SAMPLES,
) -> tuple[Floats, Rows]:
    """A finer grid and the values on it, between which straight lines keep a tolerance.

    `tolerance` gives one for each row, from the values so far. Over a step h, a line leaves the
    curve by |f[a, b, c]| h^2 / 4, where f[a, b, c] is the second divided difference. Four times
    that is allowed for, which is what a corner in the middle of the step gives.
    """
    values = function(grid)
    for _ in range(_MOST_ROUNDS):
        steps = np.diff(grid)
        bends = np.abs(np.diff(np.diff(values) / steps)) / (steps[:-1] + steps[1:])
        worst = np.pad((bends / tolerance(values)[:, None]).max(axis=0), 1)
        excess = np.maximum(worst[:-1], worst[1:]) * steps**2
        excess[steps < _NARROWEST * np.ptp(grid)] = 0
        if excess.max() <= 1 or len(grid) >= most:
            break
        wanted = np.where(excess > 1, np.ceil(1.1 * np.sqrt(excess)), 1).clip(max=_MOST_PIECES)
        spare = min((most - len(grid)) / (wanted - 1).sum(), 1)
        grid, values = _cut(function, grid, values, np.ceil(1 + (wanted - 1) * spare))
    return grid, values


def traced(path: Callable[[Floats], Points], grid: Floats) -> Points:
    """Points of a path in the plane, whose chords keep the chord tolerance."""

    def tolerance(points: Rows) -> Floats:
        return np.clip(
            CHORD_SHARE * extents(points), CHORD_SHARE * CHORD_TOLERANCE, CHORD_TOLERANCE
        )

    return np.asarray(subdivided(lambda at: path(at)[None], grid, tolerance)[1][0])


def upsample(nodes: Points, out: Points) -> float:
    """Fills each row of `out` with equal steps from its second node up to its last but one.

    Each span is the cubic through its four nearest nodes, which are evenly spaced. That is off by
    3/128 of the nodes' fourth difference, and the worst such error is returned.
    """
    spans = nodes.shape[1] - 3
    windows = np.lib.stride_tricks.sliding_window_view(nodes.view(float), 8, axis=1)[:, ::2]
    weights = _cubic_weights(out.shape[1] // spans)
    np.matmul(
        np.ascontiguousarray(windows), weights, out=out.view(float).reshape(len(out), spans, -1)
    )
    return 3 / 128 * float(np.abs(np.diff(nodes, 4)).max()) if spans > 1 else np.inf


@cache
def _cubic_weights(steps: int) -> Floats:
    """From the x and y of four nodes in turn, to those of each step between the middle two."""
    lagrange = np.vander(np.arange(steps) / steps, 4) @ np.linalg.inv(np.vander([-1.0, 0, 1, 2]))
    return np.kron(lagrange.T, np.eye(2)).astype(float)


def extents(tracks: Rows) -> Floats:
    """The diagonal of the box round each row of points."""
    return np.asarray(np.hypot(np.ptp(tracks.real, axis=1), np.ptp(tracks.imag, axis=1)))


def crossings(function: Callable[[Floats], Floats], grid: Floats) -> Floats:
    """Where a function of one row becomes positive or ceases to be, in rising order."""
    values = function(grid)[None]
    for closer in (True, True, False):
        changes = np.diff(values[0] > 0)
        if closer and changes.any():
            pieces = np.where(changes, _MOST_PIECES, 1)
            grid, values = _cut(lambda at: function(at)[None], grid, values, pieces)
    before, after = values[0, :-1][changes], values[0, 1:][changes]
    return np.asarray(grid[:-1][changes] + np.diff(grid)[changes] * before / (before - after))


class Extremes(NamedTuple):
    """One of each for every row."""

    values: Floats
    parameters: Floats


def maxima(
    function: Callable[[Floats], Floats],
    grid: Floats,
    values: Floats | None = None,
    *,
    precision: float = 1e-5,
    noise: Floats | float = 0.0,
) -> Extremes:
    """The greatest of each row, to a relative `precision`. It is 0 if within the row's `noise`.

    `values` are those on the grid, if they are known.

    A crest of the samples can rise between them by no more than it stands above its lower
    neighbour, so the search closes in on each crest that could then be the highest. It also looks
    into each steep one, which may be the foot of a spike.
    """
    values = function(grid) if values is None else values
    for _ in range(_MOST_ROUNDS):
        best, ranges = values.max(axis=1, keepdims=True), np.ptp(values, axis=1, keepdims=True)
        slack = precision * np.maximum(np.abs(best), _NEAR_ZERO * ranges)
        slack = np.maximum(slack, np.reshape(noise, (-1, 1)))
        around = np.pad(values, ((0, 0), (1, 1)), "reflect")
        before, after = around[:, :-2], around[:, 2:]
        rise = values - np.minimum(before, after)
        crests = (values >= np.maximum(before, after)) & (rise > slack)
        crests &= (values + rise > best) | (rise > 0.1 * ranges)
        chosen = np.zeros(len(grid), bool)
        for row in np.flatnonzero(crests.any(axis=1)):
            found = np.flatnonzero(crests[row])
            chosen[found[np.argsort(-(values + rise)[row, found])[:_MOST_CRESTS]]] = True
        beside = (chosen[:-1] | chosen[1:]) & (np.diff(grid) > _NARROWEST * np.ptp(grid))
        if not beside.any():
            break
        grid, values = _cut(function, grid, values, np.where(beside, _MOST_PIECES, 1))
    best = values.max(axis=1)
    return Extremes(np.where(np.abs(best) > slack[:, 0], best, 0.0), grid[values.argmax(axis=1)])


def _cut(
    function: Callable[[Floats], Rows], grid: Floats, values: Rows, pieces: Rows
) -> tuple[Floats, Rows]:
    """The grid and its values, with each interval cut into so many equal pieces."""
    old = np.append(0, np.cumsum(pieces.astype(np.intp)))
    finer = np.interp(np.arange(old[-1] + 1), old, grid)
    is_new = np.ones(len(finer), bool)
    is_new[old] = False
    merged = np.empty((len(values), len(finer)), values.dtype)
    merged[:, old], merged[:, is_new] = values, function(finer[is_new])
    return finer, merged
