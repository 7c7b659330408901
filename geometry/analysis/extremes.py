"""Extremes of a linkage's positions, found on the motion itself and not among its frames."""

from collections.abc import Callable, Sequence

import numpy as np

from geometry.base.arrays import Floats
from geometry.mechanism.linkage import Pair, Positions
from geometry.numerics.sampling import Extremes, maxima
from geometry.solver.circuit import Circuit

_NOISE = 1e-9
"""In radians, or as a share of the linkage's size."""


def _spans(
    circuit: Circuit, values: Callable[[Floats, Positions], Sequence[Floats]], size: float = 1.0
) -> Extremes:
    """Of each value of the phases and the positions: its two extremes, less its drawn value."""
    on_grid = np.array(values(circuit.grid, circuit.on_grid))

    def both_ways(rows: Floats) -> Floats:
        return np.vstack([on_grid[:, :1] - rows, rows - on_grid[:, :1]])

    found = maxima(
        lambda phases: both_ways(np.array(values(phases, circuit.at(phases)))),
        circuit.grid,
        both_ways(on_grid),
        noise=_NOISE * size,
    )
    return Extremes(found.values.reshape(2, -1).T * [-1, 1], found.parameters.reshape(2, -1).T)


def stroke_ends(circuit: Circuit) -> Floats:
    """The phases at which each slider is at an end of its travel."""

    def shares(_: Floats, positions: Positions) -> list[Floats]:
        tracks = ([positions[name] for name in each.joints] for each in circuit.linkage.sliders)
        return [((joint - start) / (end - start)).real for joint, start, end in tracks]

    return _spans(circuit, shares).parameters.ravel()


def unwrapped(circuit: Circuit, pair: Pair, phases: Floats, angles: Floats) -> Floats:
    """The angles of a line at some phases, with the whole turns that it has made by then."""
    start, end = (circuit.on_grid[name] for name in pair)
    near = np.interp(phases, circuit.grid, np.unwrap(np.angle(end - start)))
    return np.asarray(angles + 2 * np.pi * np.round((near - angles) / (2 * np.pi)))


def angle_range(circuit: Circuit, pair: Pair) -> tuple[float, float]:
    """How far a line turns each way from where it is drawn."""

    def angles(phases: Floats, positions: Positions) -> list[Floats]:
        return [unwrapped(circuit, pair, phases, np.angle(positions[pair[1]] - positions[pair[0]]))]

    low, high = _spans(circuit, angles).values[0]
    return float(low), float(high)


def path_size(circuit: Circuit, joint: str) -> complex:
    """The width and the height of a joint's path."""
    ends = _spans(circuit, lambda _, at: [at[joint].real, at[joint].imag], circuit.linkage.size)
    return complex(*np.ptp(ends.values, axis=1))
