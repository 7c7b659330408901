"""Compiled: where trial mechanisms put their tracers, and by how much they exceed each limit.

At a target point T the residual is r = O + s pin + p way - T, where `pin` and `way` follow from the
shape and the crank angle by closed-form dyads. A negative violation is room to spare. Jacobians are
forward differences, laid out as kernels/step.py takes them. Shapes and variants are described in
layouts.py, and a trial's parameters in task.py.
"""

import math

import numpy as np

from geometry.base.arrays import Floats, Points
from synthesis.linkages.path.kernels.compiler import inner, kernel
from synthesis.linkages.path.kernels.plane import TINY, close_dyad, nearest_edge

SLIDER_CRANK, GEARED_FIVE_BAR, STEPHENSON = range(3)
COSINE, GAIN, RATIO, SHORTEST, LONGEST, ARM = range(6)
"""Places in `bounds`. A cosine's violation is multiplied by the gain; the rest are logarithms."""
MARGIN = 3e-4
"""The fit aims this far inside each limit, since a penalty stops a little beyond its mark."""
SECTORS = 6
"""A transmission angle may dip several times in a turn, so each sector has a limit of its own."""
SIZES, PIVOTS, LINKS = SECTORS + 2, SECTORS + 6, SECTORS + 9
"""Where each group of violations starts. Transmission angles come first, and a link has two."""

_NUDGE = 1e-7

Space = tuple[Floats, Floats, Points, Points, Points, Points, Floats]


def trace_space(size: int, limits: int, cranks: int) -> Space:
    """The arrays that `trace` works in."""
    crank, pin, way = np.empty((3, cranks), complex)
    return np.empty(size), np.empty(limits), np.empty(6, complex), crank, pin, way, np.empty(cranks)


@inner
def _carry(
    kind: int,
    shape: Floats,
    variant: Floats,
    cranks: Points,
    pins: Points,
    ways: Points,
    cosines: Floats,
) -> None:
    first = math.exp(shape[0])
    if kind == SLIDER_CRANK:
        for i in range(len(cranks)):
            rise = (shape[1] - cranks[i].imag) / first
            pins[i], cosines[i] = cranks[i], rise
            ways[i] = complex(math.sqrt(max(1 - rise * rise, 0.0)), rise)
        return
    second, near, far, branch = (
        math.exp(shape[1]),
        math.exp(shape[2]),
        math.exp(shape[3]),
        variant[0],
    )
    if kind == GEARED_FIVE_BAR:
        arm = complex(second * math.cos(shape[4]), second * math.sin(shape[4]))
        doubled, sense, on_second = (
            abs(variant[1]) == 2,
            math.copysign(1, variant[1]),
            variant[2] > 0,
        )
        if on_second:
            near, far, branch = far, near, -branch
        for i in range(len(cranks)):
            crank = cranks[i]
            geared = crank * crank if doubled else crank
            a = complex(first * crank.real, first * crank.imag)
            c = 1 + arm * complex(geared.real, sense * geared.imag)
            pins[i] = c if on_second else a
            ways[i], cosines[i] = close_dyad(a - c if on_second else c - a, near, far, branch)
        return
    point, pivot = complex(second * shape[5], second * shape[6]), complex(shape[7], shape[8])
    for i in range(len(cranks)):
        a = complex(first * cranks[i].real, first * cranks[i].imag)
        pins[i] = a + point * close_dyad(1 - a, second, near, branch)[0]
    near, far, branch = far, math.exp(shape[4]), variant[1]
    for i in range(len(cranks)):
        ways[i], cosines[i] = close_dyad(pivot - pins[i], near, far, branch)


@kernel
def carry(
    kind: int,
    shapes: Floats,
    variants: Floats,
    cranks: Points,
    pins: Points,
    ways: Points,
    cosines: Floats,
) -> None:
    """Fill in the tracer's link of each row's mechanism, at that row's cranks."""
    for n in range(len(shapes)):
        _carry(kind, shapes[n], variants[n], cranks[n], pins[n], ways[n], cosines[n])


@inner
def _log_length(x: float, y: float) -> float:
    return 0.5 * math.log(x * x + y * y + TINY)


@inner
def _link_violations(kind: int, x: Floats, bounds: Floats, violation: Floats) -> None:
    """For the limits on links, which need no crank angle."""
    at, links = len(x) - 8, (len(violation) - LINKS) // 2
    scale = _log_length(x[at + 2] - x[at], x[at + 3] - x[at + 1])
    low, high = x[at + 6] + MARGIN, x[at + 7] - MARGIN
    for j in range(links):
        length = x[j] if j else 0.0
        if j > 5:  # the other sides of a six-bar's coupler, then of its frame
            k = j - j % 2
            length = _log_length(x[k] - j % 2, x[k + 1]) + (x[2] if j < 8 else 0.0)
        violation[LINKS + 2 * j], violation[LINKS + 2 * j + 1] = (
            low - length - scale,
            length + scale - high,
        )
    violation[SIZES] = high - low - bounds[RATIO] + 3 * MARGIN
    violation[SIZES + 1] = bounds[SHORTEST] - low + 2 * MARGIN
    violation[SIZES + 2] = high - bounds[LONGEST] + 2 * MARGIN
    violation[SIZES + 3] = _log_length(x[at + 4], x[at + 5]) - low - bounds[ARM] + 2 * MARGIN
    violation[SECTORS] = violation[SECTORS + 1] = -1.0
    if kind == STEPHENSON:  # its four-bar's transmission angle, with the crank along the frame
        a, b, c = math.exp(x[1]), math.exp(x[2]), math.exp(x[3])
        for j in range(2):
            sign = 1.0 - 2 * j
            cosine = sign * (b * b + c * c - (1 - sign * a) ** 2) / (2 * b * c)
            violation[SECTORS + j] = (cosine - bounds[COSINE]) * bounds[GAIN]


@inner
def _worst_cranks(grid: Points, cosines: Floats, worst: Points) -> None:
    """In each sector, by a parabola through the greatest cosine. The grid overlaps at each end."""
    samples = (len(grid) - 2) // SECTORS
    for sector in range(SECTORS):
        peak = 1 + sector * samples
        for i in range(peak + 1, peak + samples):
            if abs(cosines[i]) > abs(cosines[peak]):
                peak = i
        before, at, after = abs(cosines[peak - 1]), abs(cosines[peak]), abs(cosines[peak + 1])
        vertex = (after - before) / max(2 * (2 * at - before - after), 1e-12)
        angle = (peak - 1 + min(max(vertex, -1.0), 1.0)) * math.tau / (len(grid) - 2)
        worst[sector] = complex(math.cos(angle), math.sin(angle))


@kernel
def trace(
    kind: int,
    trials: tuple[Floats, Floats, Floats, Floats],
    task: tuple[Points, Floats, Points, Floats],
    grid: Points,
    state: tuple[Points, Floats, Points, Floats, Floats],
    jacobian: Points,
    violation_jacobian: Floats,
    space: Space,
) -> None:
    """Fill in each trial's state, and its Jacobians if their arrays have room for any.

    The worst cranks are sought on the `grid`, or stay as they are if that is empty.
    """
    parameters, variants, directions, turns = trials
    points, bounds, region, confined = task
    residuals, violations, worst, errors, penalties = state
    x, violation, edges, cranks, pins, ways, cosines = space
    count, at, shape = len(points), len(x) - 8, x[1:]
    for n in range(len(parameters)):
        for j in range(len(x)):
            x[j] = parameters[n, j]
        if len(grid):
            _carry(kind, shape, variants[n], grid, pins, ways, cosines)
            _worst_cranks(grid, cosines, worst[n])
        for i in range(SECTORS):
            cranks[count + i] = worst[n, i]
        for i in range(count):
            angle = x[0] + directions[n] * turns[n, i]
            cranks[i] = complex(math.cos(angle), math.sin(angle))
        # The trial itself comes first. Then each parameter is nudged, the start last of all,
        # since that moves the cranks.
        for done in range(violation_jacobian.shape[2] + 1):
            j = len(x) - done
            if done:
                x[j] += _NUDGE
            origin, arm = complex(x[at], x[at + 1]), complex(x[at + 4], x[at + 5])
            scale = complex(x[at + 2], x[at + 3]) - origin
            if not j:
                for i in range(count):
                    cranks[i] *= complex(math.cos(_NUDGE), math.sin(_NUDGE))
            if not done or j < at:
                _carry(kind, shape, variants[n], cranks[: count + SECTORS], pins, ways, cosines)
                for i in range(SECTORS):
                    violation[i] = (abs(cosines[count + i]) - bounds[COSINE]) * bounds[GAIN]
            _link_violations(kind, x, bounds, violation)
            for k in range(3):
                violation[PIVOTS + k] = -1.0
                if confined[k]:
                    pivot = origin + scale * (complex(x[8], x[9]) if k == 2 else complex(k, 0.0))
                    if not done:
                        _, _, distance, normal = nearest_edge(region, pivot)
                        edges[k], edges[3 + k] = pivot - distance * normal, normal
                    beyond = (pivot - edges[k]) * edges[3 + k].conjugate()
                    violation[PIVOTS + k] = beyond.real / 2 + MARGIN
            if done:
                for i in range(count if j < jacobian.shape[1] else 0):
                    moved = origin + scale * pins[i] + arm * ways[i] - points[i] - residuals[n, i]
                    jacobian[n, j, i] = complex(
                        moved.real * (1 / _NUDGE), moved.imag * (1 / _NUDGE)
                    )
                for k in range(len(violation)):
                    violation_jacobian[n, k, j] = (violation[k] - violations[n, k]) * (1 / _NUDGE)
                x[j] = parameters[n, j]
            else:
                error = penalty = 0.0
                for i in range(count):
                    residuals[n, i] = residual = (
                        origin + scale * pins[i] + arm * ways[i] - points[i]
                    )
                    error += residual.real * residual.real + residual.imag * residual.imag
                for k in range(len(violation)):
                    violations[n, k] = violation[k]
                    penalty += max(violation[k], 0.0) ** 2
                errors[n], penalties[n] = error / count, penalty
