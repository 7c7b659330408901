"""Walks a linkage that splits into dyads from event to event, until its state repeats."""

import math
from dataclasses import dataclass, replace

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.mechanism.skeleton import MAX_STRETCH, Fault, Positions
from geometry.solver.dyads.decomposition import Branches, Decomposition
from geometry.solver.dyads.singularities import TOUCH, State, carry_on, next_event
from geometry.solver.route import MAX_LAPS, Endless, Event, Sweep, laps_to_show, runs

_MAX_EVENTS = 512
_NUDGE = 1e-3


@dataclass(frozen=True)
class _Leg(Sweep):
    branches: tuple[Branches, ...]
    """Before the first change point, and after each."""

    @property
    def start(self) -> State:
        return State(self.turn, self.heading, self.branches[0])


class Walk:
    def __init__(self, plan: Decomposition) -> None:
        self._plan = plan
        self.repeats = True
        start = self._regular_start()
        first = self._sweep(start, Event.STOP, may_close=True)
        if first.end is None:
            self.sweeps, self.drawn_at = [first], -start.turn
        else:
            self.sweeps = self._sweeps_after(first)
            self.drawn_at = self.sweeps[0].length - first.length - start.turn

    @property
    def change_joints(self) -> list[str]:
        return [
            dyad.joint
            for index, dyad in enumerate(self._plan.dyads)
            if any(len({signs[index] for signs in leg.branches}) > 1 for leg in self.sweeps)
        ]

    def place(self, sweep: int, distances: Floats) -> Positions:
        """Within a hair of a change point the closed form loses half its digits, so positions
        there are interpolated from both sides."""
        leg, linkage = self.sweeps[sweep], self._plan.linkage
        positions = self._closed_form(leg, distances)
        marks = [0.0, *leg.changes, leg.length]
        for before, change, after in zip(marks, marks[1:], marks[2:], strict=False):
            width = min(2e-4, (change - before) / 4, (after - change) / 4)
            near = np.flatnonzero(np.abs(distances - change) < width)
            if len(near):
                nodes = np.array([-2.0, -1.0, 1.0, 2.0])
                known = self._closed_form(leg, change + width * nodes)
                powers = np.vander((distances[near] - change) / width, 4)
                weights = powers @ np.linalg.inv(np.vander(nodes))
                bridged: dict[str, Points] = {name: weights @ known[name] for name in known}
                if linkage.stretch(bridged) < MAX_STRETCH:
                    for name in positions.keys() - linkage.ground:
                        positions[name][near] = bridged[name]
        return positions

    def _closed_form(self, leg: _Leg, distances: Floats) -> Positions:
        turns = leg.start.turns(distances)
        positions: Positions = {}
        for index, chosen in runs(distances, leg.changes):
            placed, _ = self._plan.place(turns[chosen], leg.branches[index])
            if isinstance(chosen, slice):
                return placed
            for name, track in placed.items():
                positions.setdefault(name, np.empty(len(turns), complex))[chosen] = track
        return positions

    def _regular_start(self) -> State:
        """The drawn position, or one next to it if a fork is drawn flat."""
        plan = self._plan
        low, high = plan.schedule.travel or (-math.inf, math.inf)
        stuck: list[str] = []
        for turn, clear in ((0.0, 1e-8), (_NUDGE, TOUCH), (-_NUDGE, TOUCH)):
            if low <= turn <= high:
                branches = plan.drawn_branches(turn)
                _, margins = plan.place(np.array([turn]), branches)
                flat = [
                    f.joint for f, m in zip(plan.dyads, margins, strict=True) if not m[0] > clear
                ]
                if not flat:
                    return State(turn, 1, branches)
                stuck = stuck or flat
        raise _locked(stuck)

    def _sweep(self, start: State, after: Event, *, may_close: bool = False) -> _Leg:
        travel = self._plan.schedule.travel
        goal = abs(travel[start.heading > 0] - start.turn) if travel else math.tau
        state, gone = start, 0.0
        changes: list[float] = []
        branches = [start.branches]
        while len(changes) < _MAX_EVENTS and (travel or goal < (MAX_LAPS + 0.5) * math.tau):
            reach = min(goal - gone, math.tau)
            distance, after = next_event(self._plan, state, reach, after)
            gone += distance
            state = replace(state, turn=start.turn + start.heading * gone)
            if after is Event.CHANGE:
                state = carry_on(self._plan, state, after, distance)
                changes.append(gone)
                branches.append(state.branches)
            elif after is Event.STOP and goal - gone > 1e-9:
                continue
            elif after is Event.LIMIT or travel:
                return _Leg(start.turn, start.heading, gone, tuple(changes), after, tuple(branches))
            elif may_close and self._same(state, start):
                return _Leg(start.turn, start.heading, goal, tuple(changes), None, tuple(branches))
            else:
                goal += math.tau
        if travel or not may_close or gone < math.tau:
            raise Endless(MAX_LAPS)
        self.repeats = False
        length = math.tau * laps_to_show(self._plan.rates, int(gone / math.tau + 1e-9))
        passed = tuple(change for change in changes if change < length)
        return _Leg(start.turn, start.heading, length, passed, None, tuple(branches))

    def _sweeps_after(self, first: _Leg) -> list[_Leg]:
        """The whole sweeps of a rocking circuit, from the one that `first` is the end of."""
        sweeps: list[_Leg] = []
        last = first
        while len(sweeps) < _MAX_EVENTS and last.end:
            arrival = State(last.turn + last.heading * last.length, last.heading, last.branches[-1])
            run_up = last.length - last.changes[-1] if last.changes else max(last.length, 1e-6)
            state = carry_on(self._plan, arrival, last.end, run_up)
            if sweeps and self._same(state, sweeps[0].start):
                return [sweeps[-1], *sweeps[:-1]]
            last = self._sweep(state, last.end)
            if last.length < 1e-9:
                _, margins = self._plan.place(np.array([state.turn]), state.branches)
                raise _locked([self._plan.dyads[int(np.argmin(margins))].joint] if margins else [])
            sweeps.append(last)
        raise Endless(MAX_LAPS)

    def _same(self, a: State, b: State) -> bool:
        """Whether two states have the same future: a motor and its wheels have come full circle."""
        if (a.heading, a.branches) != (b.heading, b.branches):
            return False
        laps = (a.turn - b.turn) / math.tau
        if self._plan.schedule.travel:
            return abs(laps) < 1e-8
        return all(abs(math.remainder(laps * rate, 1)) < 1e-8 for rate in self._plan.rates)


def _locked(joints: list[str]) -> Fault:
    where = f" The links at {', '.join(joints)} lie in line; move a joint there." if joints else ""
    return Fault(f"The linkage is locked: its driver cannot go either way.{where}", *joints)
