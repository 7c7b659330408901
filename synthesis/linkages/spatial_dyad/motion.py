"""The motion through the poses: of an open dyad, or of the Bennett loop that two dyads make."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from geometry.base.arrays import Floats, Indices
from geometry.numerics.sampling import CHORD_SHARE, CHORD_TOLERANCE, subdivided
from geometry.scene.parts import at_rest
from geometry.scene.scene import FRAMES
from geometry.shapes.poses import pose_rows, transformed
from synthesis.linkages.spatial_dyad.dyad import Dyad, Line, squared_error, unit
from synthesis.linkages.spatial_dyad.plate import Plate
from synthesis.linkages.spatial_dyad.task import Fit, Task, direction_text

_MOST_POINTS = 40_000
"""Of a path. Only one through thousands of noisy poses would need more."""


@dataclass(frozen=True, eq=False)
class Route:
    """The body's poses, as a function of some parameter of its motion."""

    poses_at: Callable[[Floats], Floats]
    parameters: Floats
    """At every frame and every pose of the task, through to the very end."""

    def traced(self, size: float) -> Floats:
        """Points of the origin's path, which is `size` across, that keep the chord tolerance."""
        tolerance = np.clip(CHORD_SHARE * size, CHORD_SHARE * CHORD_TOLERANCE, CHORD_TOLERANCE)
        _, rows = subdivided(
            lambda at: self.poses_at(at)[:, :3, 3].T,
            self.parameters,
            lambda _: np.full(3, tolerance / math.sqrt(3)),
            _MOST_POINTS,
        )
        return rows.T


@dataclass(frozen=True, eq=False)
class Chain:
    """Members in a row, from the base on. Hinge n joins member n to the next, or to the base."""

    members: dict[str, Floats]
    """The displacement of each from the first frame."""
    hinges: dict[str, Line]
    """In the first frame."""
    angles: Floats
    """A row for each frame and a column for each hinge, from 0."""
    body: Floats
    stops: Indices
    """The frame at which each pose is passed."""
    speed_ratio: float = 0.0
    """In a loop, the peak speed of the driven link over the driver's."""
    repeats: bool = False
    """Whether the first frame follows the last, as in a full turn."""
    plate: Plate | None = None
    """What the body carries."""
    route: Route | None = None
    """Without one, the body is known in its frames alone."""

    @property
    def closed(self) -> bool:
        return len(self.hinges) == len(self.members)

    @cached_property
    def path(self) -> Floats:
        """Of the body's origin, back to its start if the motion repeats."""
        origins = self.body[:, :3, 3]
        if self.route:
            origins = self.route.traced(float(np.linalg.norm(np.ptp(origins, axis=0))))
        return np.vstack([origins[:-1], origins[:1]]) if self.repeats else origins

    def hinges_of(self, member: int) -> list[int]:
        count = len(self.hinges)
        around = [(member - 1) % len(self.members), member]
        return [hinge for hinge in around if hinge < count]

    def track(self, member: int, points: Floats) -> Floats:
        """Where some points of a member are in each frame."""
        moved = transformed(list(self.members.values())[member], points)
        return np.broadcast_to(moved, (len(self.body), *points.shape))


def _run(dyad: Dyad, angles: Floats) -> tuple[Floats, Floats, Floats, Line]:
    """The displacements of the link and the body, the body's poses, and its axis at the start."""
    link, hinge, body = dyad.frames(angles)
    link_moves, body_moves = (poses @ np.linalg.inv(poses[0]) for poses in (link, body))
    return link_moves, body_moves, body, Line(hinge[0, :3, 3], hinge[0, :3, 2])


def open_chain(fit: Fit) -> Chain:
    """Both hinges are driven, from each pose to the next in equal times."""
    from scipy.interpolate import PchipInterpolator

    knots = np.linspace(0, FRAMES - 1, len(fit.angles))
    stops = knots.round().astype(np.intp)
    curve = PchipInterpolator(stops if len(stops) <= FRAMES else knots, fit.angles)
    angles = curve(frames := np.arange(FRAMES))
    link, carried, body, moving = _run(fit.dyad, angles)
    members = {"base": at_rest(), "link": link, "body": carried}
    return Chain(
        members,
        {"A0": fit.dyad.fixed, "A": moving},
        angles - angles[0],
        body,
        stops,
        route=Route(lambda at: fit.dyad.poses(curve(at)), np.union1d(frames, curve.x.round(9))),
    )


def bennett_chain(task: Task, driver: Fit, driven: Fit, *, full_turn: bool) -> Chain | None:
    """The loop from the first pose to the last, or on round a full turn.

    The tangents of a Bennett linkage's half angles are projective functions of one another, and
    the three poses fix those functions. None if it degenerates, as when a hinge rests between two
    poses.
    """
    met = np.hstack([driver.angles, driven.angles[:, ::-1]])[task.distinct]
    if np.abs(np.sin((met - np.roll(met, 1, 0)) / 2)).min() < 1e-5:
        return None
    halves = np.stack([np.cos(met / 2), np.sin(met / 2)]).transpose(2, 0, 1)
    bases = halves[..., :2] * np.linalg.solve(halves[..., :2], halves[..., 2:]).transpose(0, 2, 1)

    def following(hinge: int, angles: Floats) -> Floats:
        x, y = (
            bases @ np.linalg.solve(bases[hinge], [np.cos(angles / 2), np.sin(angles / 2)])
        ).transpose(1, 0, 2)
        return np.asarray(2 * np.unwrap(np.arctan2(y, x)).T)

    # One hinge may race while the other dawdles, so frames are spaced by the turning of both.
    start, circle = met[0, 0], np.linspace(0, math.tau, FRAMES + 1)
    marks = np.append((met[:, 0] - start) % math.tau, math.tau)
    drive = np.sort(np.r_[circle, marks, (following(1, circle)[:, 0] - start) % math.tau])
    steps = np.diff(following(0, start + drive)[:, :2], axis=0)
    travel = np.append(0, np.cumsum(np.hypot(*steps.T)))
    marks = marks[: 3 + full_turn]
    passed = np.interp(marks, drive, travel)
    stops = (passed / passed[-1] * (FRAMES - 3)).round().astype(np.intp) + np.arange(len(marks))
    paced = np.interp(np.interp(np.arange(FRAMES), stops, passed), travel, drive)
    angles = following(0, start + paced)

    link_a, carried, body, moving_a = _run(driver.dyad, angles[:, :2])
    link_b, _, again, moving_b = _run(driven.dyad, angles[:, :1:-1])
    if squared_error(body, again, task.size).max() > (1e-6 * task.extent) ** 2:
        return None
    return Chain(
        {"base": at_rest(), "link A": link_a, "coupler": carried, "link B": link_b},
        {"A0": driver.dyad.fixed, "A": moving_a, "B": moving_b, "B0": driven.dyad.fixed},
        angles - angles[0],
        body,
        stops[:3],
        _peak_ratio(bases[3] @ np.linalg.inv(bases[0]), start, marks[-1]),
        full_turn,
        route=Route(
            lambda at: driver.dyad.poses(following(0, start + at)[:, :2]),
            np.append(paced, math.tau) if full_turn else paced,
        ),
    )


def _peak_ratio(law: Floats, start: float, swing: float) -> float:
    """The greatest speed of a follower over its driver's, which turns by `swing` from `start`.

    `law` maps the driver's half angle, as a unit vector v, to the direction of the follower's. The
    ratio is then |det law| / |law v|^2.
    """
    x, y = np.linalg.svd(law)[2][1]
    fastest = min((2 * math.atan2(y, x) - start) % math.tau, swing)
    halves = (start + np.array([0, fastest, swing])) / 2
    shortest = ((law @ [np.cos(halves), np.sin(halves)]) ** 2).sum(0).min()
    return float(abs(np.linalg.det(law)) / shortest)


def no_loop_warning(task: Task) -> str:
    """Why two exact dyads are shown apart. It blames the two poses that are nearest a pure turn."""

    def screw(rows: tuple[int, int]) -> tuple[float, Floats]:
        """The slide and the direction of the screw from one pose to the other."""
        move = task.poses[rows[1]] @ np.linalg.inv(task.poses[rows[0]])
        direction = unit(pose_rows(move[None])[0, 3:])
        return abs(float(move[:3, 3] @ direction)), direction

    a, b = rows = min(combinations(task.distinct.tolist(), 2), key=lambda rows: screw(rows)[0])
    slide, direction = screw(rows)
    alone = "Each is shown alone, and needs a motor at both its hinges."
    if slide > 1e-3 * task.extent:
        return f"Both dyads are exact, but they make no working Bennett linkage. {alone}"
    return (
        f"Poses {a + 1} and {b + 1} are a pure turn apart, so the two dyads make no Bennett "
        f"linkage. {alone} For one motor, also slide pose {b + 1} along the turn's axis, "
        f"{direction_text(direction)}."
    )


def order_warning(task: Task, fit: Fit, chain: Chain) -> str | None:
    """Three points of a loop are always in order one way round. So a pose counts as out of order
    where the fixed hinge, taking the shorter way from each pose to the next, would turn back."""
    if chain.closed:
        numbers, legs = task.distinct + 1, np.diff(chain.angles[chain.stops, 0])
        if legs.max() <= math.pi + 1e-9:
            return None
        leg = int(legs.argmax())
        return (
            f"Pose {numbers[(leg + 2) % 3]} is out of order: it lies on the short way from pose "
            f"{numbers[leg]} to pose {numbers[leg + 1]}. To keep the order, hinge A0 goes the long "
            f"way round, through {math.degrees(legs[leg]):.0f}°."
        )
    drive = fit.angles[:, 0]
    behind = np.maximum.accumulate(drive) - drive
    if len(late := np.flatnonzero(behind > math.radians(1))):
        return f"Pose {late[0] + 1} is out of order: hinge A0 must turn back to reach it."
    return None
