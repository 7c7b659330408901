"""The four-bar search: random shapes are screened, and the best are polished in stages."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from geometry.solver.dyads.closed_forms import close_dyad
from synthesis.linkages.limits import LEAST_TRANSMISSION
from synthesis.linkages.path.four_bar.fit import (
    A0,
    CRANK,
    LONGEST,
    SHORTEST,
    START,
    TRACER,
    UNKNOWNS,
    fit_space,
    polish,
)
from synthesis.linkages.path.four_bar.starts import fit_linear, match_arcs, match_space
from synthesis.linkages.path.kernels.step import StepSettings
from synthesis.linkages.path.task import Task, scaled_region

_TRIALS = 700
_STAGES = ((36, 12), (9, 50), (3, 300))
"""How many fits each stage of polishing takes on, and for how many rounds."""
_SEARCH_POINTS = 32
_SCREEN_POINTS = 12

_STRIDE = 0.06
"""How far a joint should move in one refit, as a share of the linkage's size."""


@dataclass(frozen=True, eq=False)
class Fit:
    """The unknowns of fit.py from A0 on, the branch and direction, crank angles and error."""

    unknowns: Floats
    sense: Floats
    angles: Floats
    error: float


class FourBarSearch:
    """A task scaled to a unit radius about its centre. It is searched on a few of its points.

    A `paced` one keeps the timing of the screening, so that a fit cannot skip part of its curve.
    """

    def __init__(self, task: Task, *, paced: bool = False) -> None:
        self.timed = paced or task.angles is not None
        self.task, limits = task, task.limits
        self.centre, self.scale = complex(task.points.mean()), float(task.points.std())
        self.points = (task.points - self.centre) / self.scale
        self.chosen = _spread(self.points, _SEARCH_POINTS)
        self.few = self.points[self.chosen]
        arcs = _arcs(np.append(self.few, self.few[0]))
        self.shares = arcs[:-1] / arcs[-1 if task.closed else -2]
        self.screened = _spread(self.few, _SCREEN_POINTS)
        self.pivots = [
            None if pivot is None else (pivot - self.centre) / self.scale
            for pivot in (limits.crank_pivot, limits.rocker_pivot)
        ]
        self.free = np.ones(UNKNOWNS)
        self.free[A0:TRACER] = np.repeat([pivot is None for pivot in self.pivots], 2)
        self.free[START] = self.timed and task.start_angle is None
        self.region = scaled_region(limits, self.centre, self.scale)
        self.transmission = max(limits.min_transmission_angle, LEAST_TRANSMISSION)
        arm = task.max_tracer_arm
        self.bounds = np.array(
            [
                math.cos(self.transmission),
                math.log(limits.max_link_ratio),
                math.log(max(limits.min_link_length / self.scale, 1e-9)),
                math.log(min(limits.max_link_length / self.scale, 1e9)),
                math.log(arm / self.scale if arm else task.longest_arm(1.0)),
                arm is None,
                math.inf if task.frame_angle is None else task.frame_angle,
            ]
        )

    def batch(self, seed: int, number: int) -> list[Fit]:
        """The best of one batch of random starts, best first. Batches may run side by side."""
        rng = np.random.default_rng([seed, number])
        unknowns, senses, angles, errors = self._starts(rng)
        for count, rounds in _STAGES:
            best = np.argsort(errors, kind="stable")
            if len(best) < _TRIALS:  # starts that have met need only one of them carried on
                apart = np.abs(np.diff(unknowns[best], axis=0)).max(axis=1) > 0.02
                best = best[np.append(True, apart)]
                if number % 2 and len(best) > count:  # outsiders bring other kinds of design
                    best[count - 1] = rng.choice(best[count - 1 :])
            unknowns, senses, angles = (each[best[:count]] for each in (unknowns, senses, angles))
            errors = self._polish(unknowns, senses, angles, self.few, rounds)
        return [
            Fit(unknowns[n], senses[n], angles[n], errors[n])
            for n in np.argsort(errors, kind="stable")
            if errors[n] < math.inf
        ]

    def finished(self, fit: Fit) -> Fit | None:
        """A fit to the few points, polished on them all."""
        if len(self.few) == len(self.points):
            return fit
        if self.task.angles is None:
            arcs = _arcs(self.points)
            angles = np.interp(arcs, arcs[self.chosen], fit.angles)
        else:
            angles = fit.angles[0] + self.task.angles - self.task.angles[0]
        return self._polished(replace(fit, angles=angles), 30)

    def refitted(self, linkage: Linkage, turns: Floats) -> Fit | None:
        """The fit nearest to a linkage, whose crank passes the points after these signed turns."""
        a0, a, b, b0, p = (
            (linkage.joints[name] - self.centre) / self.scale
            for name in ("A0", "A", "B", "B0", "P")
        )
        frame = b0 - a0
        arm = (p - a) / (b - a) * abs(b - a) * frame / abs(frame)
        ends = np.array([a0, b0, arm]).view(float)
        unknowns = np.append(ends, np.log(np.abs([a - a0, b - a, b - b0]) / abs(frame)))
        self._pin(unknowns)
        sense = np.copysign(1.0, [((b - a) / (b0 - a)).imag, linkage.drivers[0].speed])
        start = self.task.start_angle
        angles = turns + (cmath.phase((a - a0) / frame) if start is None else start)
        drawn = Fit(unknowns, sense, angles, math.inf)
        before, fit = self.linkage(drawn), None
        # The best fit may lie far along a shallow valley. Under a drag that would read as a jump,
        # so the fit stops short, and later steps of the drag take it further.
        for rounds in (40, 12, 6, 3, 2, 1):
            shorter = self._polished(drawn, rounds)
            if shorter is None:
                break
            fit, after = shorter, self.linkage(shorter).joints
            if (
                max(abs(after[name] - at) for name, at in before.joints.items())
                < _STRIDE * before.size
            ):
                break
        return fit

    def linkage(self, fit: Fit) -> Linkage:
        """Drawn at the first point."""
        a0, b0, arm = (complex(z) for z in fit.unknowns[:6].view(complex) * self.scale)
        crank, coupler, rocker = np.exp(fit.unknowns[6:])
        pin = cmath.rect(crank, fit.angles[0])
        knee = complex(close_dyad(pin, 1 + 0j, coupler, rocker, int(fit.sense[0]))[0])
        frame, origin = b0 - a0, a0 + self.centre
        a, b = origin + frame * pin, origin + frame * knee
        p = complex(a + arm * (knee - pin) / coupler)
        return assemble(origin, a, b, origin + frame, p, float(fit.sense[1]))

    def _polished(self, fit: Fit, rounds: int) -> Fit | None:
        unknowns, senses, angles = (np.array([v]) for v in (fit.unknowns, fit.sense, fit.angles))
        (error,) = self._polish(unknowns, senses, angles, self.points, rounds)
        return Fit(unknowns[0], fit.sense, angles[0], error) if error < math.inf else None

    def _polish(
        self, unknowns: Floats, senses: Floats, angles: Floats, points: Points, rounds: int
    ) -> Floats:
        """In place."""
        errors, directions = np.empty(len(unknowns)), senses[:, 1:]
        rows, turns = np.column_stack([np.zeros(len(unknowns)), unknowns]), angles * directions
        limits, space = (self.bounds, self.region, self.free), fit_space(len(points))
        settings = StepSettings(
            self.timed,
            passes=12,
            stiff=True,
            first_bounded=CRANK,
            longest_slide=0.7,
            least_gap=0.0,
            bend=0.5,
        )
        polish(rows, senses, turns, points, limits, settings, rounds, errors, space)
        unknowns[:], angles[:] = rows[:, A0:], rows[:, :A0] + turns * directions
        return errors

    def _pin(self, unknowns: Floats) -> None:
        for n, pivot in enumerate(self.pivots):
            if pivot is not None:
                unknowns[..., 2 * n : 2 * n + 2] = pivot.real, pivot.imag

    def _shapes(self, rng: np.random.Generator) -> Floats:
        """Rows for `match_arcs`. The diagonal A-B0 stays within what the transmission allows."""
        count = 2 * _TRIALS
        rocker = np.exp(rng.normal(0, 0.6, count))
        reach = 2 * rocker * math.cos(self.transmission)
        low, high = np.sqrt(1 + rocker**2 - reach), np.sqrt(1 + rocker**2 + reach)
        ends = low + (high - low) * np.sort(rng.beta(0.7, 0.7, (2, count)), axis=0)
        short, long = (ends[1] - ends[0]) / 2 + 1e-9, (ends[1] + ends[0]) / 2
        double_crank = rng.random(count) < 0.25
        crank, frame = np.where(double_crank, [long, short], [short, long])
        links = np.array([crank, np.ones(count), rocker, frame]) / frame
        ratios = np.maximum(links.max(axis=0) / links.min(axis=0), self.task.limits.max_link_ratio)
        a, b, c, _ = links[:, np.argsort(ratios, kind="stable")[:_TRIALS]]
        x, y = rng.normal(0, 1, (2, _TRIALS)) * np.exp(rng.normal(-0.2, 0.6, _TRIALS))
        return np.column_stack([a, b, c, b * (0.5 + x), b * y, rng.random(_TRIALS)])

    def _starts(self, rng: np.random.Generator) -> tuple[Floats, Floats, Floats, Floats]:
        task, shapes, picked = self.task, self._shapes(rng), self.screened
        senses, angles = np.empty((_TRIALS, 2)), np.empty((_TRIALS, len(self.few)))
        points = self.few[picked]
        if task.angles is None:
            centred, space = points - points.mean(), match_space()
            match_arcs(
                shapes,
                centred,
                self.shares[picked],
                task.closed,
                self.shares,
                senses,
                angles,
                space,
            )
        else:
            senses[:, 0] = rng.choice([-1.0, 1.0], _TRIALS)
            senses[:, 1] = np.sign(task.angles[-1] - task.angles[0])
            start = math.tau * shapes[:, 5:] if task.start_angle is None else task.start_angle
            angles[:] = start + (task.angles[self.chosen] - task.angles[0])
        pivots, pulls = np.zeros((_TRIALS, 2), complex), np.zeros(2)
        for n, pivot in enumerate(self.pivots):
            if pivot is not None:
                pivots[:, n], pulls[n] = pivot, 1e6
            elif len(self.region):
                ends = rng.choice(self.region, (2, _TRIALS))
                pivots[:, n] = ends[0] + rng.random(_TRIALS) * (ends[1] - ends[0])
                pulls[n] = 0.3 / (1e-3 + float(self.region.var()))
        fitted, errors = np.empty((_TRIALS, 3), complex), np.empty(_TRIALS)
        angles_at, system = angles.take(picked, 1), np.empty((4, 4), complex)
        fit_linear(shapes, senses, angles_at, points, pivots, pulls, fitted, errors, system)
        logs = np.log(shapes[:, :3])
        unknowns = np.column_stack([fitted.view(float), logs])
        self._pin(unknowns)
        frames = fitted[:, 1] - fitted[:, 0]
        sizes = np.log(np.abs(frames) + 1e-30)
        over = np.maximum(sizes + np.maximum(logs.max(axis=1), 0) - self.bounds[LONGEST], 0)
        over += np.maximum(self.bounds[SHORTEST] - sizes - np.minimum(logs.min(axis=1), 0), 0)
        if task.frame_angle is not None:
            over += np.abs(np.angle(frames * cmath.rect(1, -task.frame_angle)))
        return unknowns, senses, angles, (np.abs(errors) + 1e-6) * (1 + 10 * over**2)


def assemble(
    a0: complex, a: complex, b: complex, b0: complex, p: complex, direction: float
) -> Linkage:
    return Linkage.of(
        joints={"A0": a0, "A": a, "B": b, "B0": b0, "P": p},
        ground=("A0", "B0"),
        links={"crank": ("A0", "A"), "coupler": ("A", "B", "P"), "rocker": ("B0", "B")},
        elements=(Motor("A0", "A", speed=math.copysign(Driver.speed, direction)),),
        tracers=("P",),
    )


def cognates(linkage: Linkage) -> tuple[Linkage, Linkage]:
    """Roberts's two other four-bars with the same coupler curve.

    The first one's crank keeps time with the original's. The second one's turns with the original's
    coupler, so it turns fully only if that is a double crank.
    """
    a0, a, b, b0, p = (linkage.joints[name] for name in ("A0", "A", "B", "B0", "P"))
    k, direction = (p - a) / (b - a), linkage.drivers[0].speed
    third = a0 + k * (b0 - a0)
    return (
        assemble(third, third + (1 - k) * (a - a0), b0 + p - b, b0, p, direction),
        assemble(a0, a0 + p - a, third - k * (b0 - b), third, p, direction),
    )


def _arcs(points: Points) -> Floats:
    return np.append(0.0, np.cumsum(np.abs(np.diff(points)) + 1e-12))


def _spread(points: Points, most: int) -> np.typing.NDArray[np.intp]:
    """The indices of at most so many points, the ends among them, evenly by length and count."""
    if len(points) <= most:
        return np.arange(len(points))
    arcs, counts = _arcs(points), np.arange(len(points))
    along = arcs / arcs[-1] + counts / counts[-1]
    return np.unique(np.interp(np.linspace(0, 2, most), along, counts).round().astype(np.intp))
