"""The wanted poses: their size, their special cases, and the dyads that suit them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np

from geometry.base.arrays import Floats, Indices
from geometry.base.errors import InputError, NoSolutionError
from geometry.base.messages import Message
from geometry.base.units import LENGTH
from geometry.shapes.poses import pose_matrices
from synthesis.core.table_fields import Rows
from synthesis.linkages.spatial_dyad.dyad import Dyad, Line, pose_errors, squared_error, unit
from synthesis.linkages.spatial_dyad.exact import exact_dyads
from synthesis.linkages.spatial_dyad.search import best_dyads, best_link

FARTHEST = 100.0
_SPECIAL = 2e-5
"""A task this near to a special case, in sizes or radians, is taken for it. Tables are rounded."""


@dataclass(frozen=True, eq=False)
class Task:
    poses: Floats
    centre: Floats
    size: float
    """The distance that counts as much as an error of one radian."""
    distinct: Indices
    """The rows that repeat no earlier one."""
    warnings: tuple[str, ...]

    @cached_property
    def extent(self) -> float:
        """The body's size or the poses' spread, whichever is larger."""
        return max(self.size, _spread(self.poses[self.distinct, :3, 3]))

    @cached_property
    def scaled(self) -> Floats:
        """The distinct poses, centred and at size 1."""
        poses = self.poses[self.distinct]
        poses[:, :3, 3] = (poses[:, :3, 3] - self.centre) / self.size
        return poses


@dataclass(frozen=True, eq=False)
class Fit:
    """A dyad, with its hinge angles and its errors at every row of the task."""

    dyad: Dyad
    angles: Floats
    reached: Floats
    position_errors: Floats
    angle_errors: Floats
    rms_error: float


@dataclass(frozen=True, eq=False)
class Found:
    fits: tuple[Fit, ...]
    exact_pair: bool = False
    warnings: tuple[str, ...] = ()


def _spread(origins: Floats) -> float:
    return 2 * float(np.sqrt(origins.var(0).sum()))


def _point_text(point: Floats, size: float) -> str:
    return Message("({}, {}, {})", *(LENGTH.amount(v * (abs(v) > 1e-7 * size), 4) for v in point))


def direction_text(direction: Floats) -> str:
    direction = direction * np.sign(direction[np.abs(direction).argmax()])
    return f"({', '.join(f'{v:g}' for v in direction.round(3) + 0.0)})"


@lru_cache(maxsize=4)
def read_task(rows: Rows, size: float | None) -> Task:
    poses = pose_matrices(np.array(rows))
    origins = poses[:, :3, 3]
    if len(far := np.flatnonzero(np.abs(origins).max(1) > FARTHEST)):
        raise InputError.of(
            "poses",
            f"pose {far[0] + 1} is too far from the origin. Keep x, y and z within "
            + LENGTH.at_most(FARTHEST)
            + " of it.",
        )
    keys = np.round(poses[:, :3].reshape(-1, 12) - poses[0, :3].ravel(), 9) + 0.0
    _, firsts, groups = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    distinct, originals = np.sort(firsts), firsts[groups.ravel()]
    centre = origins[distinct].mean(0)
    if size is None:
        spread = _spread(origins[distinct])
        size = float(np.clip(spread, 1e-4, FARTHEST)) if spread > 1e-7 else 0.05
    warnings: tuple[str, ...] = ()
    if len(repeats := np.flatnonzero(originals != np.arange(len(poses)))):
        repeat = f"{repeats[0] + 1} repeats pose {originals[repeats[0]] + 1}"
        if len(distinct) < 3:
            raise InputError.of(
                "poses",
                f"pose {repeat}, and a dyad needs three different poses. Move or turn each "
                "repeat; " + LENGTH.at_least(size / 10) + " or 5° is enough.",
            )
        more = f", and {len(repeats) - 1} more are repeats" if len(repeats) > 1 else ""
        warnings = (f"Pose {repeat}{more}. A repeated pose counts once.",)
    return Task(poses, centre, size, distinct, warnings)


def _special_case(task: Task) -> str | None:
    """A sentence on what is special about the task. Refuses one that needs no dyad."""
    turns, origins = task.scaled[:, :3, :3], task.scaled[:, :3, 3]
    root, way_out = len(turns) ** 0.5, LENGTH.at_least(task.size / 10)
    changes = (turns - turns.mean(0)).reshape(-1, 3)
    _, turning, body_axes = np.linalg.svd(changes / root, full_matrices=False)
    travel = np.linalg.svd(origins / root, compute_uv=False)
    slack = _SPECIAL * min(travel[0] + turning[0], 1)
    if turning[0] < slack:
        if travel[1] < slack:
            raise NoSolutionError.of(
                "poses",
                "they are merely translated along one line, which takes a slider and not hinges. "
                "Move one of them off that line; " + way_out + " is enough.",
            )
        return (
            "The poses are merely translated. Two hinges can do that only round a circle, on "
            "parallel axes, and the dyad may be shifted anywhere."
        )
    normal = turns[0] @ body_axes[2]
    parallel = turning[2] < slack
    pivot = np.linalg.lstsq(changes, -origins.ravel(), rcond=_SPECIAL)[0]
    spherical = np.linalg.norm(changes @ pivot + origins.ravel()) / root < slack
    centre = _point_text(task.centre + task.size * turns.mean(0) @ pivot, task.size)
    if spherical and parallel:
        raise NoSolutionError.of(
            "poses",
            f"one hinge meets them all, along {direction_text(normal)} through "
            + centre
            + ", so a second has nothing to do. For a dyad, move one pose; "
            + way_out
            + " is enough.",
        )
    family = (
        "A whole family of dyads is exact, and these are a few of them."
        if len(turns) < 5
        else "Up to five such poses can be met exactly."
    )
    if spherical:
        return "The task is spherical: the body turns about the point " + centre + f". {family}"
    if parallel and (origins @ normal).std() < slack:
        return f"The task is planar: the body moves square to {direction_text(normal)}. {family}"
    if len(turns) == 3:
        for a, b in combinations(range(3), 2):
            if np.abs(turns[a] - turns[b]).max() < slack:
                return (
                    f"Poses {task.distinct[a] + 1} and {task.distinct[b] + 1} are merely "
                    "translated, so no dyad is exact and these are the nearest. Turn one of them "
                    "by a few degrees for an exact pair."
                )
    if parallel:
        return (
            f"The body turns only about {direction_text(normal)} and also slides along it, so no "
            "dyad is exact and these are the nearest."
        )
    return None


def sweep(angles: Floats) -> float:
    """How far a hinge turns, always forwards, to pass some angles in order."""
    return float(((np.diff(angles) + 1e-9) % (2 * np.pi) - 1e-9).sum())


def _fitted(task: Task, scaled: Dyad, *, looped: bool = False) -> Fit:
    """With the axes pointing so that the fixed hinge turns forwards through the poses."""
    dyad = scaled.placed(task.centre, task.size)
    angles = np.unwrap(dyad.nearest(task.poses, task.size), axis=0)
    drive = angles[task.distinct, 0]
    if sweep(-drive) < sweep(drive) if looped else drive[-1] < drive[0]:
        dyad, angles = dyad.reversed(), -angles
    reached = dyad.poses(angles)
    squares = squared_error(reached, task.poses, task.size)[task.distinct]
    return Fit(
        dyad, angles, reached, *pose_errors(reached, task.poses), float(squares.mean() ** 0.5)
    )


@lru_cache(maxsize=4)
def synthesise(task: Task, reach: float) -> Found:
    """Cached, so that showing another candidate does not repeat the search."""
    special, warnings = _special_case(task), []
    if special:
        warnings.append(special)
    elif len(task.distinct) == 3:
        pair = exact_dyads(task.scaled)
        fits = [_fitted(task, pair[n], looped=True) for n in range(2)] if pair else []
        too_far = min(1e3 * task.extent, FARTHEST)
        if fits and all(
            fit.rms_error < 1e-7 * task.extent and axis_distance(task, fit.dyad) < too_far
            for fit in fits
        ):
            fits.sort(key=lambda fit: sweep(fit.angles[task.distinct, 0]))
            return Found(tuple(fits), exact_pair=True)
        warnings.append(
            Message(
                "The exact dyads lie over {} away, as when the poses turn about nearly parallel "
                "axes. These are the nearest within {max_distance}.",
                LENGTH.at_most(too_far),
            )
        )
    dyads = best_dyads(task.scaled, reach / task.size)
    return Found(tuple(_fitted(task, dyad) for dyad in dyads), warnings=tuple(warnings))


def axis_distance(task: Task, dyad: Dyad) -> float:
    """The greater of two: the fixed axis from the task, and the moving one from the body."""
    return float(np.linalg.norm([dyad.fixed.point - task.centre, dyad.moving.point], axis=1).max())


def analyse(task: Task, fixed: Line, moving: Line) -> Found:
    def scaled(line: Line, origin: Floats) -> Line:
        point, direction = (line.point - origin) / task.size, unit(line.direction)
        return Line(point - direction * (point @ direction), direction)

    dyad = best_link(scaled(fixed, task.centre), scaled(moving, np.zeros(3)), task.scaled)
    return Found((_fitted(task, dyad),))
