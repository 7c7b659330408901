"""A linkage's circuit: the closed path of its positions, with no clock.

All drivers are tied to one parameter, the turn u, which runs in sweeps between reversals. A phase
p from 0 to 1 goes once round. Within a sweep of length L that reverses, u = L sin^2(pi s / 2),
where s is the share of the sweep's phase. The joints move as the root of u near a limit position,
so they are smooth in p. The circuit is found before any frame is asked for.
"""

import math
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import MAX_STRETCH, Fault, Positions
from geometry.numerics.sampling import Rows, extents, subdivided, traced, upsample
from geometry.solver.dyads.closed_forms import Dyad
from geometry.solver.dyads.decomposition import Decomposition, standing
from geometry.solver.dyads.walk import Walk
from geometry.solver.mobility import check_parts, moving_start
from geometry.solver.route import Endless, Event, Route, runs
from geometry.solver.schedule import Schedule
from geometry.solver.system import System

_CHUNK = 16_384
"""Frames solved at a time: few enough that the working arrays stay in the processor's cache."""
_NODES = 8192
"""Very many frames are read off this many, or up to twice as many, that are solved."""
_ROUNDING = 1e-11
"""The share of the size by which that may be off."""
_STEPS = 360
"""In each turn, of the even steps that stand for the whole motion."""
_MOST_POINTS = 400_000
"""Of those steps times the joints."""
_RESOLUTION = 2e-4
"""A motion is resolved where no joint leaves a steady chord by this share of its own path."""


class Circuit:
    """A linkage's closed motion. Phase 0 is the drawn position and phase 1 is that again.

    A linkage that cannot move raises a Fault. One whose wheels or drivers never come home together
    is followed for a few turns, and then phase 1 is the end of those.
    """

    def __init__(self, linkage: Linkage) -> None:
        self.linkage = linkage
        check_parts(linkage)
        if not linkage.drivers:
            moving_start(System(linkage, None))  # which says what is missing
        self.schedule = Schedule(linkage)
        self.dyads: list[Dyad] = []
        self._rates = [law.rate for law in self.schedule.laws[1:]]
        self.cut_after: int | None = None
        """The turns after which a driver that would never come home is turned back."""
        try:
            self._route = self._walk() or self._continuation()
        except Endless as endless:
            if self.schedule.travel:
                raise
            self.schedule.travel = -endless.laps * math.tau, endless.laps * math.tau
            self._route, self.cut_after = self._walk() or self._continuation(), endless.laps
        self.sweeps, self.repeats = self._route.sweeps, self._route.repeats
        origin = self._route.drawn_at / self.sweeps[0].length
        # Phases in this ratio give the joints equal speeds on both sides of a limit.
        weights = np.sqrt([sweep.length for sweep in self.sweeps])
        self._edges: list[float] = [0.0, *(np.cumsum(weights) / weights.sum()).tolist()]
        self._origin = self._phase(0, origin)

    @cached_property
    def system(self) -> System:
        return System(self.linkage, self.schedule)

    @property
    def turns_fully(self) -> bool:
        return self.sweeps[0].end is None

    @property
    def laps(self) -> float:
        """How many turns the first driver makes in one cycle, there and back."""
        return sum(sweep.length for sweep in self.sweeps) / math.tau

    @property
    def revolutions(self) -> float:
        """The same of the fastest driver or wheel."""
        return self.laps * max([1.0, *map(abs, self._rates)])

    @property
    def period(self) -> float:
        """The angle that the first driver's speed covers in a cycle. Out and back is 2 pi."""
        return self.sweeps[0].length if self.turns_fully else math.pi * len(self.sweeps)

    @property
    def reversals(self) -> Floats:
        """The phases at which the driver reverses, starting with the last before phase 0."""
        return np.subtract([] if self.turns_fully else self._edges[:-1], self._origin)

    @cached_property
    def singularities(self) -> list[tuple[float, Event]]:
        """The limit positions and change points, each with its phase."""
        found = []
        for index, sweep in enumerate(self.sweeps):
            events = [(distance, Event.CHANGE) for distance in sweep.changes]
            if sweep.end is Event.LIMIT:
                events.append((sweep.length, Event.LIMIT))
            for distance, event in events:
                found.append(
                    ((self._phase(index, distance / sweep.length) - self._origin) % 1, event)
                )
        return found

    @property
    def singular_phases(self) -> Floats:
        return np.array([phase for phase, _ in self.singularities])

    @property
    def has_limit_positions(self) -> bool:
        return any(sweep.end is Event.LIMIT for sweep in self.sweeps)

    @property
    def has_change_points(self) -> bool:
        return any(sweep.changes for sweep in self.sweeps)

    @property
    def change_joints(self) -> list[str]:
        return self._route.change_joints

    @property
    def steps(self) -> int:
        """How many equal steps follow the whole motion closely, however many frames show it."""
        affordable = _MOST_POINTS // (_STEPS * len(self.linkage.joints))
        return _STEPS * max(min(int(self.revolutions + 1e-9), affordable), 1)

    @cached_property
    def path(self) -> Positions:
        """The joints at each of the `steps`."""
        return self.at(self.phases(self.steps))

    @property
    def grid(self) -> Floats:
        """Phases from 0 to 1: the `steps`, and more wherever a joint whips round or turns sharply.

        Whatever follows from the motion shows a sign of each of its extremes on this grid.
        """
        return self._resolved[0]

    @property
    def on_grid(self) -> Positions:
        return self._resolved[1]

    @cached_property
    def _resolved(self) -> tuple[Floats, Positions]:
        linkage = self.linkage

        def tracks(phases: Floats) -> Rows:
            placed = self.at(phases)
            return np.array([placed[name] for name in self._moving])

        def tolerance(rows: Rows) -> Floats:
            return _RESOLUTION * np.maximum(extents(rows), 0.01 * linkage.size)

        most = self.steps + _MOST_POINTS // len(linkage.joints)
        grid, rows = subdivided(tracks, np.linspace(0, 1, self.steps + 1), tolerance, most)
        return grid, self._with_ground(rows)

    def trace(self, joint: str, steps: int = 0) -> Points:
        """A joint's whole path to the chord tolerance, in so many steps or more."""
        grid = np.linspace(0, 1, max(self.steps, steps) + 1)
        return traced(lambda phases: self.at(phases)[joint], grid)

    def phases(self, frames: int) -> Floats:
        """Equal steps through one cycle. A motion that does not repeat ends on its last frame."""
        return np.linspace(0, 1, frames, endpoint=not self.repeats)

    def frames(self, count: int) -> Positions:
        """The joints at equal steps, with every link's length checked in each."""
        if count == self.steps:
            return self.path
        stride = count // _NODES
        if stride < 4 or not self.repeats:
            return self.at(self.phases(count))
        spans, batch = count // stride + 1, _CHUNK // stride + 1
        # Frames so close together lie on a cubic through their neighbours, to rounding error.
        nodes = self.at(np.linspace(-1, spans + 1, spans + 3) * (stride / count))
        known = np.array([nodes[name] for name in self._moving])
        tracks = np.empty((len(known), spans * stride), complex)
        for first in range(0, spans, batch):
            part = tracks[:, first * stride : (first + batch) * stride]
            if upsample(known[:, first : first + batch + 3], part) < _ROUNDING * self.linkage.size:
                self._check(self._with_ground(part))
            else:
                placed = self.at((first * stride + np.arange(part.shape[1])) / count)
                part[:] = [placed[name] for name in self._moving]
        return self._with_ground(tracks[:, :count])

    def at(self, phases: Floats) -> Positions:
        """The joints at any phases, with every link's length checked."""
        tracks = np.empty((len(self._moving), len(phases)), complex)
        for start in range(0, len(phases), _CHUNK):
            chunk = self._from_first_sweep(phases[start : start + _CHUNK])
            for index, chosen in runs(chunk, self._edges[1:-1]):
                placed = self._route.place(index, self._distances(index, chunk[chosen]))
                self._check(placed)
                for name, track in zip(self._moving, tracks, strict=True):
                    track[start : start + _CHUNK][chosen] = placed[name]
        return self._with_ground(tracks)

    @cached_property
    def _moving(self) -> list[str]:
        return [name for name in self.linkage.joints if name not in self.linkage.ground]

    def _with_ground(self, tracks: Points) -> Positions:
        found = standing(self.linkage, tracks.shape[1]) | dict(
            zip(self._moving, tracks, strict=True)
        )
        return {name: found[name] for name in self.linkage.joints}

    def _check(self, positions: Positions) -> None:
        if not self.linkage.stretch(positions) <= MAX_STRETCH:
            raise Fault("The linkage cannot move without stretching a link.", *self._moving)

    def turns(self, phases: Floats) -> Floats:
        """Three rows: the turn, and its first and second derivatives by the phase."""
        phases = self._from_first_sweep(phases)
        turns = np.zeros((3, len(phases)))
        for index, chosen in runs(phases, self._edges[1:-1]):
            sweep, (low, high) = self.sweeps[index], self._edges[index : index + 2]
            turns[0, chosen] = sweep.turn + sweep.heading * self._distances(index, phases[chosen])
            if sweep.end is None:
                turns[1, chosen] = sweep.heading * sweep.length
            else:
                rate, half = math.pi / (high - low), sweep.heading * sweep.length / 2
                angles = math.pi * (phases[chosen] - low) / (high - low)
                turns[1:, chosen] = half * rate * np.sin(angles), half * rate**2 * np.cos(angles)
        return turns

    def _from_first_sweep(self, phases: Floats) -> Floats:
        if not self.repeats:
            return phases + self._origin
        shifted = phases - np.floor(phases) + self._origin  # so that phase 1 is exactly phase 0
        return np.asarray(shifted - np.floor(shifted))

    def _distances(self, index: int, phases: Floats) -> Floats:
        sweep, (low, high) = self.sweeps[index], self._edges[index : index + 2]
        if sweep.end is None:
            return phases * sweep.length
        return np.asarray(sweep.length * np.sin((phases - low) * (np.pi / 2 / (high - low))) ** 2)

    def _phase(self, index: int, share: float) -> float:
        """The inverse of `_distances`, for a share of a sweep's length."""
        if self.sweeps[index].end is None:
            return share
        low, high = self._edges[index : index + 2]
        return low + (high - low) * math.acos(1 - 2 * min(max(share, 0), 1)) / math.pi

    def _walk(self) -> Route | None:
        """The route in closed form, unless the dyads leave something out."""
        linkage = self.linkage
        plan = Decomposition(linkage, self.schedule)
        if not plan.is_complete:
            return None
        ties = sum(2 * len(joints) - 3 for joints in linkage.links.values())
        ties += sum(element.removes for element in linkage.elements)
        if ties > 2 * (len(linkage.joints) - len(set(linkage.ground))):
            # A redundant link is fine, as in a double parallelogram, if it happens to fit.
            try:
                walk = Walk(plan)
            except Fault:
                return None
            for index, sweep in enumerate(walk.sweeps):
                probes = walk.place(index, np.linspace(0.01, 0.99, 24) * sweep.length)
                if not linkage.stretch(probes) <= MAX_STRETCH:
                    return None
        else:
            walk = Walk(plan)
        self.dyads = plan.dyads
        self._rates = plan.rates if linkage.drivers[0].arms else self._rates
        return walk

    def _continuation(self) -> Route:
        from geometry.solver.newton_route import NewtonRoute

        return NewtonRoute(self.system, self.schedule)
