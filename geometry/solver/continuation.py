"""Follows a linkage that does not split into dyads, by Newton steps along its arc length."""

import math
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.linalg.lapack import dgesv
from scipy.optimize import brentq

from geometry.base.arrays import Floats
from geometry.base.text import listed
from geometry.mechanism.skeleton import MAX_STRETCH, Fault, Positions
from geometry.solver.dyads.decomposition import standing
from geometry.solver.mobility import free_motions, moving_start
from geometry.solver.route import Endless, Event, Sweep, laps_to_show
from geometry.solver.schedule import Schedule
from geometry.solver.system import System

_LONGEST, _CROSSING, _SHORTEST = 0.3, 1e-4, 1e-8
"""Steps, in sizes of the linkage. One that crosses a singular position must be short."""
_BEND = 0.2
_ERROR = MAX_STRETCH / 20
_EXACT, _ROUGH = 1e-10, 2e-3
"""The last Newton step: for an exact state, and as a share of the step while the path is sought."""
_FARTHEST = 50.0
_BESIDE = 3e-4, 0.2
"""Between these angles from a singular position, frames are corrected. Nearer, Newton fails."""
_MOST_LAPS = 64
"""Fewer than in closed form, since each costs a hundred Newton steps."""

Node = tuple[Floats, Floats]
"""A state and the unit tangent there."""


class Continuation:
    """Frames are read off a spline through exact states, so they cost no Newton steps."""

    def __init__(self, equations: System, schedule: Schedule) -> None:
        self._equations, self._travel = equations, schedule.travel
        self._swings = any(law.swings for law in schedule.laws)
        self._rates = [law.rate for law in schedule.laws]
        start, way, regular = moving_start(equations)
        self._kept = equations.independent(regular)
        for bend in (_BEND, _BEND / 4, _BEND / 16):
            self._singular: list[Floats] = []
            nodes, closed = self._follow(start, way, bend)
            self.repeats = closed or self._travel is not None
            back = self._follow(start, -way, bend)[0][:0:-1] if self._travel and not closed else []
            if not self.repeats:
                nodes = self._first_laps(nodes)
            if refined := self._refined([*((y, -t) for y, t in back), *nodes], len(back)):
                break
        else:
            raise self._jam(start)
        knots, states, tangents = refined
        if closed:  # a second lap in front, so that a sweep may span the start
            knots = np.concatenate([knots[:-1] - knots[-1], knots])
            states = np.vstack([states[:-1] - (states[-1] - states[0]), states])
            tangents = np.vstack([tangents[:-1], tangents])

        self._curve = CubicHermiteSpline(knots, states, tangents)
        self._turn = CubicHermiteSpline(knots, states[:, -1], tangents[:, -1])
        self._knots = knots
        joints = slice(2 * len(equations.moving))
        self._changes = [
            float(knots[index])
            for state in self._singular
            for index in np.flatnonzero(np.abs(states - state)[:, joints].max(axis=1) < _SHORTEST)
        ]
        self._legs = self._find_legs(tangents[:, -1], closed)
        self.sweeps = [self._sweep(*leg) for leg in self._legs]
        self.drawn_at = abs(float(start[-1]) - self.sweeps[0].turn)

    @property
    def change_joints(self) -> list[str]:
        names: dict[str, None] = {}
        for state in self._singular:
            weakest = np.linalg.svd(self._equations.jacobians(state[None])[0][:, :-1])[2][-1]
            names[
                self._equations.moving[
                    np.abs(weakest[: 2 * len(self._equations.moving)]).argmax() // 2
                ]
            ] = None
        return list(names)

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
        states, equations = self._curve(lengths), self._equations
        # Beside a singular position the spline's small error would swamp the accelerations.
        gaps = [np.abs(distances - change) for change in run.changes]
        if run.end:
            gaps.append(np.pi / 2 - np.abs(eased(distances) - np.pi / 2))
        if gaps:
            gap = np.min(gaps, axis=0)
            if len(near := np.flatnonzero((gap > _BESIDE[0]) & (gap < _BESIDE[1]))):
                states[near] = self._at_turns(
                    states[near], run.turn + run.heading * distances[near]
                )
        return standing(equations.linkage, len(lengths)) | equations.tracks(states)

    def _at_turns(self, states: Floats, turns: Floats) -> Floats:
        """The exact states next to these, by a Newton step at a fixed turn."""
        exact = np.column_stack([states[:, :-1], turns])
        last = np.tile(np.eye(states.shape[1])[-1], (len(states), 1))
        solve = self._equations.solver(exact, self._kept, last)
        for _ in range(2):
            exact -= solve(
                np.pad(self._equations.residuals(exact)[:, self._kept], ((0, 0), (0, 1)))
            )
        return np.where(np.abs(exact - states).max(axis=1, keepdims=True) < 1e-5, exact, states)

    def _follow(self, start: Floats, way: Floats, most_bend: float) -> tuple[list[Node], bool]:
        """Nodes until the linkage is back at the start, which is True, or far enough."""
        nodes, step, curving = [(start, way)], _LONGEST / 4, np.zeros(len(way))
        sign = self._corrected(start, way)[1]
        low, high = self._travel or (-_MOST_LAPS * math.tau - 1, _MOST_LAPS * math.tau + 1)
        for _ in range(20_000):
            state, tangent = nodes[-1]
            guess = state + step * tangent + step**2 / 2 * (curving - (curving @ tangent) * tangent)
            precision = _ROUGH * step if step > 10 * _CROSSING else _EXACT
            found, new_sign = self._corrected(guess, tangent, precision)
            bend = math.inf
            if found:  # an S between two equal tangents shows only in how far the guess was off
                off = np.linalg.norm(found[0] - state - step * tangent)
                bend = float(max(np.linalg.norm(found[1] - tangent), 2 * off / step))
            crossed = found is not None and new_sign != sign
            if found is None or bend > most_bend or (crossed and step > _CROSSING):
                step /= 2.3
                if step < _SHORTEST:
                    raise self._jam(state)
                continue
            if home := self._home(nodes, found, step):
                twice = np.abs(home[0] - state).max() < _SHORTEST
                return [*nodes[: len(nodes) - twice], home], True
            if crossed:
                sign = -sign
                self._singular.append(found[0])
            nodes.append(found)
            curving = (found[1] - tangent) / step
            step = min(step * float(np.clip(0.7 * most_bend / (bend + 1e-9), 0.7, 2)), _LONGEST)
            if np.abs(found[0] - start)[: 2 * len(self._equations.moving)].max() > _FARTHEST:
                raise self._runaway(found[0] - start)
            if not low <= found[0][-1] <= high:
                return nodes, False
        if self._travel:
            raise Endless(_MOST_LAPS)
        return nodes, False

    def _first_laps(self, nodes: list[Node]) -> list[Node]:
        """As much as is shown of a motion that does not repeat."""
        gone = np.array([state for state, _ in nodes]) - nodes[0][0]
        turns = gone[:, -1]
        if np.diff(turns).min() <= 0 or turns[-1] < math.tau:
            raise Endless(_MOST_LAPS)
        linkage = self._equations.linkage
        wheels = gone[-1, 2 * len(self._equations.moving) : -1] / turns[-1]
        mates = wheels * [element.gains[-1] for element in linkage.elements if element.gains]
        rates = [rate for rate in (*self._rates, *wheels, *mates) if abs(rate) > 1 / _MOST_LAPS]
        end = math.tau * laps_to_show(rates, int(turns[-1] / math.tau))
        last = int(np.searchsorted(turns, end - 1e-6))
        state = nodes[0][0] + [np.interp(end, turns, column) for column in gone.T]
        return [*nodes[:last], self._corrected(state, np.eye(len(state))[-1])[0] or nodes[last]]

    def _corrected(
        self, guess: Floats, normal: Floats, precision: float = _EXACT
    ) -> tuple[Node | None, float]:
        """The state on the plane through `guess` that is square to `normal`, and its orientation.

        That sign changes only where two branches cross, or where a step has jumped between them.
        """
        state, equations = guess, self._equations
        matrix, sides = np.tile(normal, (len(state), 1)), np.zeros((len(state), 2))
        sides[-1, 1] = 1
        for _ in range(7):
            matrix[:-1] = equations.jacobians(state[None])[0][self._kept]
            sides[:-1, 0] = equations.residuals(state[None])[0][self._kept]
            factors, pivots, solution, is_singular = dgesv(matrix, sides)
            move, tangent = solution.T
            state, size = state - move, np.abs(move).max()
            if is_singular or not size < _LONGEST:
                break
            if size < precision:
                flips = np.count_nonzero(
                    (factors.diagonal() < 0) != (pivots != np.arange(len(state)))
                )
                return (state, tangent / math.sqrt(tangent @ tangent)), (-1) ** flips
        return None, 0

    def _home(self, nodes: list[Node], found: Node, step: float) -> Node | None:
        """The starting position again, if the last step has passed it."""
        joints = np.arange(len(found[0])) < 2 * len(self._equations.moving)
        (start, way), (state, _) = nodes[0], nodes[-1]
        if self._swings and (home := self._lapped(nodes[0], state, found[0])):
            return home
        behind, ahead = (((y - start) * joints) @ way for y in (state, found[0]))
        if (
            len(nodes) < 3
            or not behind < 0 <= ahead
            or np.linalg.norm((state - start) * joints) > 2 * step
        ):
            return None
        guess = state + (found[0] - state) * behind / (behind - ahead)
        home, _ = self._corrected(np.where(joints, start, guess), way * joints)
        if not home or np.abs(home[0] - start)[joints].max() > 1e-8 or home[1] @ way < 1 - 1e-9:
            return None
        return None if self._travel and abs(home[0][-1] - start[-1]) > 1e-6 else home

    def _lapped(self, first: Node, before: Floats, after: Floats) -> Node | None:
        """The start again, after whole turns. At the end of a stroke no joint moves to show it."""
        (start, way), joints = first, slice(2 * len(self._equations.moving))
        turn = start[-1] + math.tau * math.floor((after[-1] - start[-1]) / math.tau)
        if not before[-1] < turn <= after[-1]:
            return None
        guess = before + (after - before) * (turn - before[-1]) / (after[-1] - before[-1])
        home, _ = self._corrected(guess, np.eye(len(start))[-1])
        if home and np.abs(home[0] - start)[joints].max() < 1e-8 and home[1] @ way > 1 - 1e-9:
            return home
        return None

    def _refined(self, nodes: list[Node], origin: int) -> tuple[Floats, Floats, Floats] | None:
        """Knots, states and tangents close enough for the spline, with `origin` at arc length 0.

        None means that a step jumped to a neighbouring branch, so no curve joins its ends.
        """
        states, tangents = (np.array(column) for column in zip(*nodes, strict=True))
        states, tangents = self._polished(states, tangents)
        knots = _arc_lengths(states, tangents)
        for _ in range(6):
            rough, gaps = CubicHermiteSpline(knots, states, tangents), np.diff(knots)
            probes = (knots[:-1] + gaps * np.array([[0.25], [0.5], [0.75]])).ravel()
            errors = np.abs(self._equations.residuals(rough(probes))[:, self._kept]).max(axis=1)
            excess = errors.reshape(3, -1).max(axis=0) / _ERROR * (gaps > 100 * _SHORTEST)
            if errors.max() <= _ERROR:
                return knots - knots[origin], states, tangents
            if excess.max() <= 1:
                break
            # The error goes as the fourth power of the gap.
            pieces = np.where(excess > 1, np.ceil(1.5 * excess**0.25).clip(max=40), 1).astype(int)
            inner = np.concatenate(
                [
                    k + gap * np.arange(1, n) / n
                    for k, gap, n in zip(knots, gaps, pieces, strict=False)
                ]
            )
            added, along = self._polished(rough(inner), rough(inner, 1))
            order, origin = np.argsort(np.concatenate([knots, inner])), pieces[:origin].sum()
            states, tangents = (
                np.vstack([states, added])[order],
                np.vstack([tangents, along])[order],
            )
            knots = _arc_lengths(states, tangents)
            if not np.diff(knots).min() > 0:
                break
        return None

    def _polished(self, states: Floats, tangents: Floats) -> tuple[Floats, Floats]:
        """Newton steps for many states at once, each square to its tangent."""
        last = np.tile(np.eye(states.shape[1])[-1], (len(states), 1))
        for _ in range(8):
            solve = self._equations.solver(states, self._kept, tangents)
            moves = solve(
                np.pad(self._equations.residuals(states)[:, self._kept], ((0, 0), (0, 1)))
            )
            states, tangents = states - moves, solve(last)
            tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
            if np.abs(moves).max() < 1e-9:
                break
        return states, tangents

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
        state, tangent = self._curve(length), self._curve(length, 1)
        found = self._corrected(state, tangent)[0] if abs(tangent[-1]) < 1e-6 else None
        return float((found[0] if found else state)[-1])

    def _jam(self, state: Floats) -> Fault:
        stresses = free_motions(1e-3 * self._equations.jacobians(state[None])[0].T)
        rows = np.flatnonzero(np.abs(stresses).max(axis=0, initial=0) > 0.05)
        joints = self._equations.constraints.joints_of(rows) or self._equations.moving
        return Fault(
            f"The linkage jams on its way, at {listed(joints)}. Change a length there, or limit "
            "the driver's travel.",
            *joints,
        )

    def _runaway(self, moves: Floats) -> Fault:
        joint = self._equations.moving[
            np.abs(moves[: 2 * len(self._equations.moving)]).argmax() // 2
        ]
        return Fault(
            f"{joint} runs off along its guide without end. Limit the driver's travel.", joint
        )


def _arc_lengths(states: Floats, tangents: Floats) -> Floats:
    chords, bends = (np.linalg.norm(np.diff(a, axis=0), axis=1) for a in (states, tangents))
    return np.concatenate([[0], np.cumsum(chords * (1 + bends**2 / 24))])
