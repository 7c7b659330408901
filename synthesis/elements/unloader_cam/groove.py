"""The groove as it is milled: splines that keep within a tolerance of the true curves."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from geometry.base.arrays import Floats, Points, xy
from geometry.shapes.profiles import Path, Spline, flatten
from synthesis.elements.unloader_cam.mechanism import Mechanism

_FIRST_STEPS = 16
_MOST_WANDER = 1.5e-3
"""The error in a span's direction over its phase. It is a false bend, and so a false torque."""
_LEAST_PHASE = 1 / 8000
_CHECKS = np.linspace(0, 1, 9)[1:-1]
_HALVINGS = 18


@dataclass(frozen=True, eq=False)
class Groove:
    centre_line: Spline
    outer_wall: Spline
    islands: tuple[Path, ...]
    """The inner wall. An undercut leaves corners in it, and may split it or remove it."""
    error: float
    """The furthest that any of these lies from its true curve."""
    undercut: float
    """The play that the roller gains where the inner wall is cut away."""


class Survey:
    """The true centre line, sampled finely enough to find its tightest bends."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism = mechanism
        # At a stroke end the groove bends like the arm's own arc, but only for a very short way.
        near = np.geomspace(1e-6, 5e-4, 8)
        extra = [near, mechanism.stroke - near]
        if mechanism.law.jumps_at_mid_stroke:
            extra += [
                mechanism.stroke / 2 + side * np.geomspace(4e-8, 5e-3, 40) for side in (-1, 1)
            ]
        phases = np.union1d(mechanism.phases(512), np.concatenate(extra) + np.array([[0], [0.5]]))
        phases = phases[np.append(np.diff(phases) > 1e-8, True)]
        for _ in range(8):
            turns = _turns(mechanism.centre_line(phases)[1])
            if not (sharp := np.abs(turns) > 0.02).any():
                break
            phases = np.union1d(phases, (phases[:-1] + np.diff(phases) / 2)[sharp])
        self.phases = phases
        self.points, self.tangents = mechanism.centre_line(phases)
        curvature = -_turns(self.tangents) / np.abs(np.diff(self.points))
        self.inner_radius = 0.0 if mechanism.law.jumps_at_mid_stroke else 1 / curvature.max()
        """The least radius of a bend towards the inner wall."""
        self.outer_radius = 1 / max(-curvature.min(), 1e-9)
        """The same, towards the outer wall."""

    def offset(self, distance: float) -> Points:
        return np.asarray(self.points + 1j * distance * self.tangents)

    def has_outer_wall(self, radius: float) -> bool:
        """Whether a cutter of this radius leaves all of the outer wall standing."""
        return radius < 0.98 * self.outer_radius and bool(
            shapely.LinearRing(xy(self.offset(radius)[:-1])).is_simple
        )


def _turns(tangents: Points) -> Floats:
    return np.asarray(np.angle(tangents[1:] / tangents[:-1]))


def bezier(controls: Points, t: Floats) -> tuple[Points, Points]:
    """Points and derivatives along cubic spans, with a row of four controls and of `t` for each."""
    a, b, c, d = controls.T[:, :, None]
    first, second, third = 3 * (b - a), 3 * (a - 2 * b + c), d - a + 3 * (b - c)
    return a + t * (first + t * (second + t * third)), first + t * (2 * second + 3 * t * third)


def _offset(mechanism: Mechanism, phases: Floats, distance: float) -> tuple[Points, Points]:
    points, tangents = mechanism.centre_line(phases)
    return points + 1j * distance * tangents, tangents


def _fit(
    mechanism: Mechanism, distance: float, knots: Floats, tolerance: float, *, loaded: bool
) -> tuple[Spline, float]:
    """A curve that lies `distance` outside the centre line, and its error.

    Each span has the true position and direction at its ends, and is halved until it fits. A
    `loaded` curve must keep its direction in between as well.
    """
    for _ in range(_HALVINGS):
        grid = knots[:-1, None] + np.diff(knots)[:, None] * np.concatenate([[0], _CHECKS, [1]])
        true, tangents = _offset(mechanism, grid, distance)
        start, end = true[:, 0], true[:, -1]
        turn = np.abs(np.angle(tangents[:, -1] / tangents[:, 0]))
        handle = np.abs(end - start) / (3 * np.cos(turn / 4) ** 2)
        controls = np.column_stack(
            [start, start + handle * tangents[:, 0], end - handle * tangents[:, -1], end]
        )
        wanted = true[:, 1:-1]
        t = np.clip(((wanted - start[:, None]) / (end - start)[:, None]).real, 0, 1)
        for _ in range(3):
            points, rates = bezier(controls, t)
            t = np.clip(t + ((wanted - points) / rates).real, 0, 1)
        points, rates = bezier(controls, t)
        errors = np.abs(points - wanted).max(axis=1)
        # The margin covers a peak that falls between two checks.
        coarse = (errors > 0.8 * tolerance) | (turn > 0.5)
        if loaded:
            astray = np.abs(np.angle(rates / tangents[:, 1:-1]))
            wander = (astray * mechanism.sensitivity(grid[:, 1:-1])).max(axis=1)
            wide = np.diff(knots) > _LEAST_PHASE
            coarse |= wide & (wander > _MOST_WANDER * np.diff(knots))
        if not coarse.any():
            break
        knots = np.union1d(knots, (knots[:-1] + np.diff(knots) / 2)[coarse])
    return Spline(np.append(controls[:, :3], end[-1])), float(errors.max())


def _crossings(survey: Survey, distance: float) -> Floats:
    """Rows of the two phases at which an offset of the centre line passes through one point."""
    points, phases = survey.offset(distance), survey.phases
    steps, coordinates = np.diff(points), xy(points)
    if shapely.LinearRing(coordinates[:-1]).is_simple:
        return np.empty((0, 2))
    segments = np.asarray(
        shapely.linestrings(np.stack([coordinates[:-1], coordinates[1:]], axis=1))
    )
    pairs = shapely.STRtree(segments).query(segments).T
    apart = pairs[:, 1] - pairs[:, 0]
    pairs = pairs[(apart > 1) & (apart < len(steps) - 1)]
    pairs = pairs[shapely.crosses(*segments[pairs].T)]
    low, width = phases[pairs], np.diff(phases)[pairs]
    rates, found, here = steps[pairs] / width, low, points[pairs]
    for _ in range(12):
        gap, (first, second) = here[:, 1] - here[:, 0], rates.T
        moves = np.column_stack([(gap.conj() * second).imag, (gap.conj() * first).imag])
        across = (first.conj() * second).imag[:, None]
        moves = np.divide(moves, across, out=np.zeros_like(moves), where=across != 0)
        found = np.clip(found + moves, low - width, low + 2 * width)
        here = _offset(survey.mechanism, found, distance)[0]
    return np.asarray(found % 1)


def _standing(survey: Survey, half_width: float) -> list[list[tuple[float, float]]]:
    """The stretches of phase whose inner wall the cutter leaves, in order round each island."""
    points, centre = survey.offset(-half_width), shapely.LineString(xy(survey.points))
    advance = (np.diff(points) / survey.tangents[:-1]).real
    sag = np.abs(np.diff(survey.points) * _turns(survey.tangents)).max() / 4

    def stands(start: float, end: float) -> bool:
        within = (survey.phases[:-1] - start) % 1 < end - start
        if advance[within].sum() < 0.5 * np.abs(advance[within]).sum():
            return False
        probes = _offset(survey.mechanism, np.linspace(start, end, 11)[1:-1], -half_width)[0]
        return bool(shapely.distance(shapely.points(xy(probes)), centre).min() > half_width - sag)

    crossings = _crossings(survey, -half_width).tolist()
    if not crossings:
        return [[(0.0, 1.0)]] if stands(0, 1) else []
    partner = {a: b for pair in crossings for a, b in (pair, pair[::-1])}
    cuts = sorted(partner)
    ends = {a: b for a, b in pairwise([*cuts, cuts[0]]) if stands(a, b + (b < a))}
    islands = []
    while ends:
        first = start = next(iter(ends))
        stretches = []
        while start in ends:
            end = ends.pop(start)
            stretches.append((start, end + (end < start)))
            start = partner[end]
        # The loop of a very slight undercut can pass for an island.
        if start == first and sum(b - a for a, b in stretches) > 1e-3:
            islands.append(stretches)
    return islands


def _joined(pieces: list[Spline]) -> tuple[Path, float]:
    """A closed path, and the widest gap that had to be closed between its pieces."""
    following = [piece.start for piece in pieces[1:] + pieces[:1]]
    pairs = list(zip(pieces, following, strict=True))
    path = tuple(Spline(np.append(piece.controls[:-1], end)) for piece, end in pairs)
    return path, max(abs(piece.end - end) for piece, end in pairs)


def _island(
    mechanism: Mechanism, stretches: list[tuple[float, float]], inner: float, tolerance: float
) -> tuple[Path, float] | None:
    """One island's wall and its error. None for a sliver that would not survive milling."""
    # The sides of a thin island cross when it is flattened, unless their spans are short.
    for steps in (_FIRST_STEPS, 8 * _FIRST_STEPS, 64 * _FIRST_STEPS):
        knots, margin = mechanism.phases(steps), 0.03 / steps
        laps, fits = np.append(knots[:-1], knots + 1), []
        for start, end in stretches:
            between = laps[(laps > start + margin) & (laps < end - margin)]
            own = np.concatenate([[start], between, [end]])
            fits.append(_fit(mechanism, -inner, own, tolerance, loaded=False))
        wall, gap = _joined([piece for piece, _ in fits])
        if len(ring := flatten(wall)) > 3 and (shape := shapely.Polygon(xy(ring))).is_valid:
            error = max(gap, *(deviation for _, deviation in fits))
            return (wall, error) if shape.area > tolerance * shape.length else None
    return None


def cut_groove(survey: Survey, radius: float, inner: float | None, tolerance: float) -> Groove:
    """The outer wall lies `radius` from the centre line, and any inner wall lies `inner`."""
    mechanism, knots = survey.mechanism, survey.mechanism.phases(_FIRST_STEPS)
    # A coarse tolerance must not let the walls of a narrow groove cross.
    tolerance = min(tolerance, radius / 100)
    centre, centre_error = _fit(mechanism, 0, knots, tolerance, loaded=True)
    outer, outer_error = _fit(mechanism, radius, knots, tolerance, loaded=True)
    errors, islands, undercut = [centre_error, outer_error], [], 0.0
    if inner is not None:
        cut_away = np.ones(len(survey.phases), bool)
        for stretches in _standing(survey, inner):
            if found := _island(mechanism, stretches, inner, tolerance):
                islands.append(found[0])
                errors.append(found[1])
                for start, end in stretches:
                    cut_away &= (survey.phases - start) % 1 > end - start
        if islands and cut_away.any():
            corners = np.array([piece.start for island in islands for piece in island])
            reach = np.abs(survey.points[cut_away, None] - corners).min(axis=1).max()
            undercut = max(float(reach) - inner, 0.0)
    return Groove(centre, outer, tuple(islands), max(errors), undercut)
