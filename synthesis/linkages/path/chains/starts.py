"""Screens random shapes by the part of the fit that is linear.

Every tracer of every scaled, turned and moved copy of a shape follows P = O + s pin + p way. Each
shape is sampled once round its turn. A window says where among those samples the target's points
fall, so the sums of a least-squares fit of O, s and p are weighted sums of those samples.
"""

import math

import numpy as np

from geometry.base.arrays import Floats, Indices, Points
from synthesis.linkages.path.chains.fit import fit_bracket
from synthesis.linkages.path.chains.task import Task, Trials
from synthesis.linkages.path.kernels.compiler import kernel

_SAMPLES = 48
_GRID = np.linspace(0, math.tau, _SAMPLES + 1)
_RIDGE = 5e-5
"""Keeps a start from being huge where the crank hardly turns between the points."""
_SPANS = 0.2, 0.35, 0.5, 0.65, 0.8, 0.93
"""The shares of a trial's curve that an open target is tried on."""


class Screen:
    def __init__(self, task: Task) -> None:
        self.task = task
        if task.angles is not None:
            runs = [task.angles / math.tau]
        else:
            spans = (1.0,) if task.closed else _SPANS
            runs = [way * span * task.stations for span in spans for way in (1, -1)]
        starts = np.arange(0, _SAMPLES, 2 if len(runs) <= 2 else 3)
        self._places = np.array([start + _SAMPLES * run for run in runs for start in starts])
        """Of each point in each window, counted in samples."""
        gaps = (self._places[..., None] - np.arange(_SAMPLES)) % _SAMPLES
        shares = np.maximum(1 - np.minimum(gaps, _SAMPLES - gaps), 0) / len(task.points)
        moments = np.einsum("wps,p->ws", shares, task.points)
        self._windows = np.stack([shares.sum(axis=1), moments.real, moments.imag], axis=1)
        each = np.array([[np.ones(len(task.points)), task.points.real, task.points.imag]])
        self._matched = each / len(task.points)
        """The one window of a curve that is sampled at the points themselves."""

    def trials(self, rng: np.random.Generator, count: int) -> Trials:
        """Random shapes, each placed to suit its best window."""
        task = self.task
        shape, variant = task.layout.sample(rng, count, max(task.least_angle, math.radians(12)))

        def carrier(angles: Floats) -> tuple[Points, Points]:
            return task.layout.carrier(shape, variant, np.exp(1j * angles))

        grid = _GRID[None]
        if task.angles is None:
            # Untimed points are matched by arc length, on the curve of a tracer taken at random.
            pin, way = carrier(grid)
            reach = pin.std(axis=1) / (way.std(axis=1) + 1e-9) * rng.uniform(0, 1.6, count)
            arm = reach * np.exp(1j * rng.uniform(0, math.tau, count))
            grid = _even_in_length(pin + arm[:, None] * way)
        places = self._places[self._fit(*carrier(grid[:, :-1]), self._windows)[0]]
        laps, within = np.divmod(places, _SAMPLES)
        cells = np.minimum(within.astype(int), _SAMPLES - 1)
        low, high = (np.take_along_axis(grid, cells + side, 1) for side in (0, 1))
        angles = math.tau * laps + low + (high - low) * (within - cells)
        if task.angles is not None:
            angles = angles[:, :1] + task.angles
        placed = self._fit(*carrier(angles), self._matched)[1].view(float)
        parameters = np.column_stack([angles[:, 0], shape.T, placed, np.zeros((count, 2))])
        task.pin_pivots(parameters)
        directions = np.where(angles[:, -1] < angles[:, 0], -1.0, 1.0)
        turns = (angles - angles[:, :1]) * directions[:, None]
        trials = Trials(parameters, variant.T, directions, turns).copy()
        fit_bracket(task, trials)
        return trials

    def _fit(self, pin: Points, way: Points, windows: Floats) -> tuple[Indices, Points]:
        """Each shape's best window, and O, O + s and p there.

        A fixed pivot counts as one more point, as heavy as all the others together.
        """
        best, placed = np.zeros(len(pin), np.intp), np.zeros((len(pin), 3), complex)
        fixed = self.task.fixed_pivots
        pivots = 1.0 + len(fixed), float(1 in fixed), sum(fixed.values(), 0j), fixed.get(1, 0j)
        _fit_windows(pin, way, windows, pivots, best, placed, np.empty((8, pin.shape[1])))
        return best, placed


@kernel
def _fit_windows(
    pins: Points,
    ways: Points,
    windows: Floats,
    pivots: tuple[float, float, complex, complex],
    best: Indices,
    placed: Points,
    terms: Floats,
) -> None:
    """A window holds each sample's weight, then that times x and y of the points that it meets."""
    total, second, fixed, b0 = pivots
    for n in range(len(pins)):
        # Plain rows of reals let the sums below run several samples at a time.
        for i in range(pins.shape[1]):
            pin, way = pins[n, i], ways[n, i]
            both = pin.conjugate() * way
            terms[0, i], terms[1, i], terms[2, i] = pin.real, pin.imag, pin.real**2 + pin.imag**2
            terms[3, i], terms[4, i], terms[5, i] = way.real, way.imag, way.real**2 + way.imag**2
            terms[6, i], terms[7, i] = both.real, both.imag
        most = -math.inf
        for w in range(len(windows)):
            pin, way, both, on_pin, on_way, target = complex(second), 0j, 0j, b0, 0j, fixed
            pin_pin, way_way = second + _RIDGE, _RIDGE
            for i in range(pins.shape[1]):
                weight, point = windows[w, 0, i], complex(windows[w, 1, i], windows[w, 2, i])
                pin += complex(weight * terms[0, i], weight * terms[1, i])
                way += complex(weight * terms[3, i], weight * terms[4, i])
                both += complex(weight * terms[6, i], weight * terms[7, i])
                pin_pin += weight * terms[2, i]
                way_way += weight * terms[5, i]
                on_pin += complex(terms[0, i], -terms[1, i]) * point
                on_way += complex(terms[3, i], -terms[4, i]) * point
                target += point
            share = 1 / total
            pin_pin -= (pin.real**2 + pin.imag**2) * share
            way_way -= (way.real**2 + way.imag**2) * share
            both -= pin.conjugate() * way * share
            on_pin -= pin.conjugate() * target * share
            on_way -= way.conjugate() * target * share
            inverse = 1 / max(pin_pin * way_way - both.real**2 - both.imag**2, 1e-18)
            scale = (way_way * on_pin - both * on_way) * inverse
            arm = (pin_pin * on_way - both.conjugate() * on_pin) * inverse
            gain = (scale.conjugate() * on_pin + arm.conjugate() * on_way).real
            if gain > most:
                origin = (target - scale * pin - arm * way) * share
                most, best[n] = gain, w
                placed[n, 0], placed[n, 1], placed[n, 2] = origin, origin + scale, arm


def _even_in_length(curves: Points) -> Floats:
    """The crank angles that cut each row's closed curve into equal lengths."""
    along = np.zeros(curves.shape)
    along[:, 1:] = np.cumsum(np.abs(np.diff(curves)) + 1e-9, axis=1)
    # Laying the rows end to end lets one call interpolate them all.
    offsets = 2 * np.arange(len(curves))[:, None]
    known = (along / along[:, -1:] + offsets).ravel()
    return np.asarray(np.interp(_GRID / math.tau + offsets, known, np.tile(_GRID, len(curves))))
