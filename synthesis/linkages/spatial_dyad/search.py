"""Least-squares dyads for any number of poses, centred and scaled to size 1.

Axes found by Sarkisyan's quadratic method, and the exact dyads of some triples of poses, are
polished on the true error of the nearest pose. All starts move together, as one batch. The 18
unknowns are small screws (turn, shift) of the ground, link and body. The cost is the mean of
`squared_error`, plus a penalty on each axis's distance beyond reach.
"""

from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from geometry.base.arrays import Floats, Indices
from geometry.numerics.least_squares import (
    Linearisation,
    Settings,
    State,
    Status,
    Trial,
    damped_step,
    minimise,
)
from geometry.shapes.poses import transformed
from synthesis.linkages.spatial_dyad.dyad import (
    Dyad,
    Line,
    cross,
    inverse,
    squared_error,
    unit,
)
from synthesis.linkages.spatial_dyad.exact import exact_dyads

MOST_CANDIDATES = 6
_SAMPLE = 24
"""Starts are compared on so many poses. Only the survivors meet them all."""
_STARTS = 32
_WAYS = unit(np.array([way for way in product((-1.0, 0.0, 1.0), repeat=3) if way > (0, 0, 0)]))
_STIFFNESS = 3.0
"""The stiffness that holds an axis within reach."""


def _spread(count: int, most: int) -> Indices:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def _partner(axes: Line, poses: Floats) -> Line:
    """For each moving axis, the fixed one whose squared distances from it vary least.

    Taken from two points of the moving axis, their variance is quadratic in a fixed point. The
    fixed axis runs along the floor of its valley.
    """
    ends = np.concatenate([axes.point - axes.direction / 2, axes.point + axes.direction / 2])
    tracks = transformed(poses, ends).reshape(len(poses), 2, -1, 3).transpose(2, 1, 0, 3)
    squares = (tracks**2).sum(-1, keepdims=True) / 2
    rows, sides = (
        (values - values.mean(2, keepdims=True)).reshape(len(values), 2 * len(poses), -1)
        for values in (tracks, squares)
    )
    values, vectors = np.linalg.eigh(rows.transpose(0, 2, 1) @ rows)
    across = vectors[:, :, 1:]
    shares = (rows @ across).transpose(0, 2, 1) @ sides / (values[:, 1:, None] + 1e-9)
    return Line(np.clip((across @ shares)[..., 0], -1e3, 1e3), vectors[:, :, 0])


def _joined(dyads: list[Dyad]) -> Dyad:
    parts = zip(*((dyad.ground, dyad.link, dyad.body) for dyad in dyads), strict=True)
    return Dyad(*map(np.concatenate, parts))


def _starts(poses: Floats) -> Dyad:
    """They are laid out in the body's frame, so that they move with the task."""
    beside = 2 * cross(_WAYS, unit(np.array([3.0, -5.0, 7.0])))
    moving = Line(np.vstack([0 * beside, beside, -beside]), np.tile(_WAYS, (3, 1)))
    starts, middle, back = [], poses[len(poses) // 2], inverse(poses)
    for rounds in (1, 12):
        for _ in range(rounds):
            fixed = _partner(moving, poses)
            moving = _partner(fixed, back)
        starts.append(Dyad.joining(fixed, moving, middle))
    for triple in combinations(_spread(len(poses), 5), 3):
        if pair := exact_dyads(poses[list(triple)]):
            starts.append(pair)
    return _joined(starts)


def _overreach(dyads: Dyad, reach: float) -> tuple[Floats, Floats]:
    """How far the task's centre and the body's origin are beyond reach of their axes, and where
    they are in the frames of those axes."""
    points = np.stack([inverse(dyads.ground)[:, :3, 3], dyads.body[:, :3, 3]], 1)
    return np.maximum(np.hypot(points[..., 0], points[..., 1]) - reach, 0), points


def _fit(dyads: Dyad, poses: Floats, reach: float) -> tuple[Floats, Floats]:
    """The mean squared error of each dyad, and its hinge angles."""
    angles = dyads.nearest(poses)
    penalties = (_STIFFNESS * _overreach(dyads, reach)[0] / reach) ** 2
    return squared_error(dyads.poses(angles), poses).mean(-1) + penalties.sum(-1), angles


def linearised(dyads: Dyad, angles: Floats, poses: Floats, reach: float) -> Linearisation:
    """A pose's six residuals are a turn and a shift. The hinges take up what they can."""
    link, hinge, reached = dyads.frames(angles)
    frames = np.stack([np.broadcast_to(dyads.ground[:, None], link.shape), link, hinge], 2)
    axes = np.swapaxes(frames[..., :3, :3], -1, -2)
    levers = reached[:, :, None, None, :3, 3] - frames[..., None, :3, 3]
    screws = np.zeros((*frames.shape[:3], 6, 6))
    screws[..., :3, :3] = screws[..., 3:, 3:] = axes
    screws[..., :3, 3:] = cross(axes, levers)
    screws = screws.reshape(*link.shape[:2], 18, 6)
    first, second = unit(screws[..., 2, :]), screws[..., 14, :]
    second = second - first * (first * second).sum(-1, keepdims=True)
    second /= np.sqrt((second**2).sum(-1, keepdims=True) + 1e-18)
    hinges = np.stack([first, second], -1)
    screws -= screws @ hinges @ np.swapaxes(hinges, -1, -2)
    twists = poses[:, :3, :3] @ np.swapaxes(reached[..., :3, :3], -1, -2)
    sines = (twists[..., [2, 0, 1], [1, 2, 0]] - twists[..., [1, 2, 0], [2, 0, 1]]) / 2
    residuals = np.concatenate([-sines, reached[..., :3, 3] - poses[:, :3, 3]], -1)

    beyond, points = _overreach(dyads, reach)
    outward = unit(points * [1, 1, 0]) * (beyond > 0)[..., None]
    pushes = np.concatenate([cross(points, outward), outward], -1)
    violation_jacobian = np.zeros((len(link), 2, 18))
    violation_jacobian[:, 0, :6], violation_jacobian[:, 1, 12:] = -pushes[:, 0], pushes[:, 1]
    return Linearisation(residuals, screws.mT, limits=(beyond, violation_jacobian))


def displaced(dyads: Dyad, steps: Floats) -> Dyad:
    screws = steps.reshape(-1, 6)
    moves = np.tile(np.eye(4), (len(screws), 1, 1))
    moves[:, :3, :3] = Rotation.from_rotvec(screws[:, :3]).as_matrix()
    moves[:, :3, 3] = screws[:, 3:] + cross(screws[:, :3], screws[:, 3:]) / 2
    return Dyad(dyads.ground @ moves[::3], moves[1::3] @ dyads.link, moves[2::3] @ dyads.body)


def _polished(
    dyads: Dyad, poses: Floats, reach: float, steps: int, *, axes_held: bool = False
) -> tuple[Dyad, Floats, NDArray[np.bool_]]:
    """The dyads, their costs, and whether each has come to a minimum."""

    def measured(dyads: Dyad) -> State:
        return dyads.ground, dyads.link, dyads.body, *_fit(dyads, poses, reach)

    def propose(state: State, damping: Floats) -> Trial:
        *parts, costs, angles = state
        model = linearised(Dyad(*parts), angles, poses, reach)
        if axes_held:
            model = Linearisation(model.residuals, model.jacobian * np.repeat([0, 1, 0], 6))
        step, _ = damped_step(model, damping * len(poses), _STIFFNESS / reach * len(poses) ** 0.5)
        tried = measured(displaced(Dyad(*parts), step))
        return Trial.compared(tried, costs, tried[-2])

    settings = Settings(steps, 1e-11, increase=5, least_damping=1e-11, greatest_damping=1e4)
    (*parts, costs, _), status, last_gain = minimise(propose, measured(dyads), 1e-3, settings)
    return Dyad(*parts), costs, (status != Status.UNFINISHED) | (last_gain < 1e-7)


def _distinct(dyads: Dyad, costs: Floats, most: int, apart: float) -> Indices:
    """The best dyads whose axes differ. Of those that are exact, the most compact come first."""
    lines = (dyads.fixed, dyads.moving)
    directions = np.stack([line.direction for line in lines], 1)
    moments = np.stack([cross(*line) for line in lines], 1)
    distances = np.linalg.norm(moments, axis=-1, keepdims=True)
    places = np.concatenate([directions, moments / np.maximum(distances, 1) ** 0.5], -1)
    gaps = np.minimum(*(np.linalg.norm(places[:, None] + s * places, axis=-1) for s in (1, -1)))
    kept: list[int] = []
    for index in np.lexsort([distances.sum((1, 2)).round(6), np.maximum(costs, 1e-18)]):
        if len(kept) < most and (gaps[index, kept].max(-1) > apart).all():
            kept.append(index)
    return np.array(kept, np.intp)


def best_dyads(poses: Floats, reach: float) -> list[Dyad]:
    """The distinct minima, best first, with their axes no farther than `reach` from the task."""
    sample = poses[_spread(len(poses), _SAMPLE)]
    dyads = _starts(sample)
    dyads = dyads[_distinct(dyads, _fit(dyads, sample, reach)[0], _STARTS, 0.05)]
    dyads, costs, _ = _polished(dyads, sample, reach, 30)
    dyads = dyads[_distinct(dyads, costs, 2 * MOST_CANDIDATES, 0.1)]
    dyads, costs, at_minimum = _polished(dyads, sample, reach, 200)
    if len(sample) < len(poses):
        dyads = dyads[_distinct(dyads, costs, MOST_CANDIDATES, 0.1)]
        dyads, costs, at_minimum = _polished(dyads, poses, reach, 60)
    # One that is still sliding down a valley is no minimum, and is kept only if it is the best.
    ranked = _distinct(dyads, costs, len(costs), 0.1)
    settled = [n for n in ranked if n == ranked[0] or at_minimum[n]]
    return [dyads[n] for n in settled[:MOST_CANDIDATES]]


def best_link(fixed: Line, moving: Line, poses: Floats) -> Dyad:
    """The dyad on given axes whose link suits the poses best."""
    picked = poses[_spread(len(poses), 4)]
    axes = (Line(*(np.tile(v, (len(picked), 1)) for v in line)) for line in (fixed, moving))
    starts = Dyad.joining(next(axes), next(axes), picked)
    dyads, costs, _ = _polished(starts, poses, 1e30, 40, axes_held=True)
    return dyads[int(costs.argmin())]
