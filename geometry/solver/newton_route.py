"""The route of a linkage that does not split into dyads, found by continuation."""

import math
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.optimize import brentq

from geometry.base.arrays import Floats
from geometry.base.text import listed
from geometry.mechanism.skeleton import MAX_STRETCH, Fault, Positions
from geometry.numerics.continuation import SHORTEST, Curve, Node
from geometry.solver.dyads.decomposition import standing
from geometry.solver.mobility import free_motions, moving_start
from geometry.solver.route import Endless, Event, Sweep, laps_to_show
from geometry.solver.schedule import Schedule
from geometry.solver.system import System

_BEND = 0.2
_ERROR = MAX_STRETCH / 20
_FARTHEST = 50.0
_MOST_NODES = 20_000
_BESIDE = 3e-4, 0.2
"""Between these angles from a singular position, frames are corrected. Nearer, Newton fails."""
_MOST_LAPS = 64
"""Fewer than in closed form, since each costs a hundred Newton steps."""


class NewtonRoute:
    """Frames are read off a spline through exact states, so they cost no Newton steps."""

    def __init__(self, system: System, schedule: Schedule) -> None:
        self._system, self._travel = system, schedule.travel
        self._swings = any(law.swings for law in schedule.laws)
        self._rates = [law.rate for law in schedule.laws]
        start, way, regular = moving_start(system)
        kept = system.independent(regular)
        self._joints = np.arange(len(start)) < 2 * len(system.moving)
        self._curve = Curve(
            lambda states: system.residuals(states).take(kept, axis=1),
            lambda states: system.jacobians(states).take(kept, axis=1),
            lambda states, normals: system.solver(states, kept, normals),
        )
        for bend in (_BEND, _BEND / 4, _BEND / 16):
            self._singular: list[Floats] = []
            nodes, closed = self._follow(start, way, bend)
            self.repeats = closed or self._travel is not None
            back = self._follow(start, -way, bend)[0][:0:-1] if self._travel and not closed else []
            if not self.repeats:
                nodes = self._first_laps(nodes)
            nodes = [*(Node(node.state, -node.tangent) for node in back), *nodes]
            if refined := self._curve.refined(nodes, len(back), _ERROR):
                break
        else:
            raise self._jam(start)
        knots, states, tangents = refined
        if closed:  # a second lap in front, so that a sweep may span the start
            knots = np.concatenate([knots[:-1] - knots[-1], knots])
            states = np.vstack([states[:-1] - (states[-1] - states[0]), states])
            tangents = np.vstack([tangents[:-1], tangents])

        self._spline = CubicHermiteSpline(knots, states, tangents)
        self._turn = CubicHermiteSpline(knots, states[:, -1], tangents[:, -1])
        self._knots = knots
        self._changes = [
            float(knots[index])
            for state in self._singular
            for index in np.flatnonzero(
                np.abs(states - state)[:, self._joints].max(axis=1) < SHORTEST
            )
        ]
        self._legs = self._find_legs(tangents[:, -1], closed)
        self.sweeps = [self._sweep(*leg) for leg in self._legs]
        self.drawn_at = abs(float(start[-1]) - self.sweeps[0].turn)

    @property
    def change_joints(self) -> list[str]:
        """Each is the joint that moves most in the Jacobian's weakest direction."""
        jacobians = (self._system.jacobians(state[None])[0][:, :-1] for state in self._singular)
        weakest = (np.linalg.svd(jacobian)[2][-1] for jacobian in jacobians)
        return list(dict.fromkeys(map(self._most_moved, weakest)))

    def _most_moved(self, moves: Floats) -> str:
        moving = self._system.moving
        return moving[np.abs(moves[: 2 * len(moving)]).argmax() // 2]

    def place(self, sweep: int, distances: Floats) -> Positions:
        (start, end, _), run = self._legs[sweep], self.sweeps[sweep]
        # Against the eased distance the arc length is smooth, even up to a limit position.
        table = np.linspace(
            start, end, 16 * np.count_nonzero((self._knots - start) * (self._knots - end) <= 0) + 64
        )

        def eased(gone: Floats) -> Floats:
            return np.asarray(
                np.arccos(np.clip(1 - 2 * gone / run.length, -1, 1)) if run.end else gone
            )

        lengths = np.interp(eased(distances), eased(np.abs(self._turn(table) - run.turn)), table)
        for _ in range(2):
            slope, miss = (
                self._turn(lengths, 1),
                self._turn(lengths) - run.turn - run.heading * distances,
            )
            lengths -= np.divide(miss, slope, out=np.zeros(len(miss)), where=np.abs(slope) > 1e-4)
        states, system = self._spline(lengths), self._system
        # Beside a singular position the spline's small error would swamp the accelerations.
        gaps = [np.abs(distances - change) for change in run.changes]
        if run.end:
            gaps.append(np.pi / 2 - np.abs(eased(distances) - np.pi / 2))
        if gaps:
            gap = np.min(gaps, axis=0)
            if len(near := np.flatnonzero((gap > _BESIDE[0]) & (gap < _BESIDE[1]))):
                rough = np.column_stack(
                    [states[near, :-1], run.turn + run.heading * distances[near]]
                )
                exact = self._curve.polished(rough, np.eye(rough.shape[1])[[-1] * len(near)])[0]
                is_near = np.abs(exact - rough).max(axis=1, keepdims=True) < 1e-5
                states[near] = np.where(is_near, exact, states[near])
        return standing(system.linkage, len(lengths)) | system.tracks(states)

    def _follow(self, start: Floats, way: Floats, most_bend: float) -> tuple[list[Node], bool]:
        """Nodes until the linkage is back at the start, which is True, or far enough."""
        nodes = [Node(start, way)]
        low, high = self._travel or (-_MOST_LAPS * math.tau - 1, _MOST_LAPS * math.tau + 1)
        for found, step, crossed in self._curve.follow(nodes[0], most_bend):
            if home := self._home(nodes[0], nodes[-1].state, found.state, step, len(nodes)):
                twice = np.abs(home.state - nodes[-1].state).max() < SHORTEST
                return [*nodes[: len(nodes) - twice], home], True
            if crossed:
                self._singular.append(found.state)
            nodes.append(found)
            if np.abs(found.state - start)[self._joints].max() > _FARTHEST:
                raise self._runaway(found.state - start)
            if self._travel and len(nodes) > _MOST_NODES:
                raise Endless(_MOST_LAPS)
            if not low <= found.state[-1] <= high or len(nodes) > _MOST_NODES:
                return nodes, False
        raise self._jam(nodes[-1].state)

    def _first_laps(self, nodes: list[Node]) -> list[Node]:
        """As much as is shown of a motion that does not repeat."""
        gone = np.array([node.state for node in nodes]) - nodes[0].state
        turns = gone[:, -1]
        if np.diff(turns).min() <= 0 or turns[-1] < math.tau:
            raise Endless(_MOST_LAPS)
        linkage = self._system.linkage
        wheels = gone[-1, 2 * len(self._system.moving) : -1] / turns[-1]
        mates = wheels * [element.gains[-1] for element in linkage.elements if element.gains]
        rates = [rate for rate in (*self._rates, *wheels, *mates) if abs(rate) > 1 / _MOST_LAPS]
        end = math.tau * laps_to_show(rates, int(turns[-1] / math.tau))
        last = int(np.searchsorted(turns, end - 1e-6))
        state = nodes[0].state + [np.interp(end, turns, column) for column in gone.T]
        return [*nodes[:last], self._curve.corrected(state, np.eye(len(state))[-1]) or nodes[last]]

    def _home(
        self, first: Node, before: Floats, after: Floats, step: float, count: int
    ) -> Node | None:
        """The start again, if the step from `before` to `after` has passed it."""
        (start, way, _), joints = first, self._joints
        guesses = []
        turn = start[-1] + math.tau * math.floor((after[-1] - start[-1]) / math.tau)
        if self._swings and before[-1] < turn <= after[-1]:  # no joint moves at a stroke's end
            share = (turn - before[-1]) / (after[-1] - before[-1])
            guesses.append((before + (after - before) * share, np.eye(len(start))[-1]))
        behind, ahead = (((y - start) * joints) @ way for y in (before, after))
        if (
            count > 2
            and behind < 0 <= ahead
            and np.linalg.norm((before - start)[joints]) < 2 * step
        ):
            guess = before + (after - before) * behind / (behind - ahead)
            guesses.append((np.where(joints, start, guess), way * joints))
        for guess, normal in guesses:
            if home := self._curve.corrected(guess, normal):
                off = np.abs(home.state - start)
                is_back = off[joints].max() < 1e-8 and home.tangent @ way > 1 - 1e-9
                if is_back and not (self._travel and off[-1] > 1e-6):
                    return home
        return None

    def _find_legs(self, slopes: Floats, closed: bool) -> list[tuple[float, float, Event | None]]:
        """The arc lengths at which each sweep starts and ends, and what ends it."""
        knots = self._knots
        flips = np.flatnonzero((slopes[:-1] > 0) != (slopes[1:] > 0))
        limits = [
            float(brentq(lambda s: float(self._turn(s, 1)), *knots[n : n + 2])) for n in flips
        ]
        if not self.repeats or (closed and not limits):
            return [(0.0, float(knots[-1]), None)]
        if closed:
            last = max(limit for limit in limits if limit <= 0)
            ends = [limit for limit in limits if last <= limit < last + knots[-1] - 1e-6]
            return [(a, b, Event.LIMIT) for a, b in pairwise([*ends, last + float(knots[-1])])]
        low, high = self._travel or (0, 0)
        stops = [
            float(s) for bound in (low, high) for s in self._turn.solve(bound, extrapolate=False)
        ]
        turns = self._turn(knots)
        inside = knots[(low - 1e-12 <= turns) & (turns <= high + 1e-12)]
        first, last = (min(stops, key=lambda s: abs(s - edge)) for edge in (inside[0], inside[-1]))
        out = [first, *(limit for limit in limits if first < limit < last), last]
        legs: list[tuple[float, float, Event | None]] = [
            (a, b, Event.STOP if b in (first, last) else Event.LIMIT)
            for a, b in pairwise(out + out[-2::-1])
        ]
        begin = max(int(np.searchsorted(out[:-1], 0, "right")) - 1, 0)
        return legs[begin:] + legs[:begin]

    def _sweep(self, start: float, end: float, event: Event | None) -> Sweep:
        first, last = self._exact_turn(start), self._exact_turn(end)
        inside = (s for s in self._changes if (s - start) * (s - end) < 0)
        changes = sorted(abs(float(self._turn(s)) - first) for s in inside)
        return Sweep(first, 1 if last > first else -1, abs(last - first), tuple(changes), event)

    def _exact_turn(self, length: float) -> float:
        """At a limit position it comes from the equations, and not from the spline."""
        state, tangent = self._spline(length), self._spline(length, 1)
        found = self._curve.corrected(state, tangent) if abs(tangent[-1]) < 1e-6 else None
        return float((found.state if found else state)[-1])

    def _jam(self, state: Floats) -> Fault:
        stresses = free_motions(1e-3 * self._system.jacobians(state[None])[0].T)
        rows = np.flatnonzero(np.abs(stresses).max(axis=0, initial=0) > 0.05)
        joints = self._system.constraints.joints_of(rows) or self._system.moving
        return Fault(
            f"The linkage jams on its way, at {listed(joints)}. Change a length there, or limit "
            "the driver's travel.",
            *joints,
        )

    def _runaway(self, moves: Floats) -> Fault:
        joint = self._most_moved(moves)
        return Fault(
            f"{joint} runs off along its guide without end. Limit the driver's travel.", joint
        )
