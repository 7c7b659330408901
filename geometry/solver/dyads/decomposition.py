"""Splits a linkage into closed-form steps, in the order in which its joints follow."""

from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from geometry.base.arrays import Floats, direction
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.solver.dyads.closed_forms import (
    RPR,
    RRP,
    RRR,
    CouplerPoint,
    Crank,
    Dyad,
    Radius,
    Step,
)
from geometry.solver.schedule import Law, Schedule

Branches: TypeAlias = tuple[int, ...]
"""The branch of each fork, in the plan's order."""

_FLAT = 1e-8
"""A fork whose margin is less than this is drawn where its branches meet."""


class Decomposition:
    def __init__(self, linkage: Linkage, schedule: Schedule) -> None:
        self.linkage, self.schedule = linkage, schedule
        planner = _Decomposer(linkage, schedule)
        self.steps, self.is_complete = planner.steps, planner.is_complete
        self.dyads = [step for step in self.steps if isinstance(step, Dyad)]
        self.rates = [law.rate for law in schedule.laws]
        """The cycles that each driver and each wheel makes in one lap of the turn."""
        self.rates += [
            s.law.rate * s.gain for s in self.steps if isinstance(s, Crank) and not s.law.swings
        ]

    def place(self, turns: Floats, branches: Branches) -> tuple[Positions, list[Floats]]:
        """Every joint, and every fork's margin, at these turns."""
        signs = iter(branches)
        return self._run(turns, lambda dyad, positions: next(signs))

    def branches_near(self, turn: float, expected: Mapping[str, complex]) -> Branches:
        """The branches that put each fork's joint nearest to its `expected` position."""
        turns, branches = np.array([turn]), []

        def nearest(dyad: Dyad, positions: Positions) -> int:
            gaps = [
                abs(dyad.close(positions, turns, b)[0][0] - expected[dyad.joint]) for b in (1, -1)
            ]
            branches.append(1 if gaps[0] <= gaps[1] else -1)
            return branches[-1]

        self._run(turns, nearest)
        return tuple(branches)

    def drawn_branches(self, turn: float) -> Branches:
        """The branches at a turn next to the drawn position.

        A fork that is drawn flat takes the branch on which one of its links turns least. That keeps
        a parallelogram one.
        """
        drawn = {name: np.array([point], complex) for name, point in self.linkage.joints.items()}
        turns, branches = np.array([turn]), []

        def choose(dyad: Dyad, positions: Positions) -> int:
            (left, margin), (right, _) = (dyad.close(drawn, 0 * turns, b) for b in (1, -1))
            costs = [abs(side[0] - drawn[dyad.joint][0]) for side in (left, right)]
            if margin[0] < _FLAT:
                for index, branch in enumerate((1, -1)):
                    trial = positions | {dyad.joint: dyad.close(positions, turns, branch)[0]}
                    pairs = zip(dyad.arms(trial), dyad.arms(drawn), strict=True)
                    costs[index] = min(abs(np.angle(new[0] * old[0].conj())) for new, old in pairs)
            branches.append(1 if costs[0] <= costs[1] else -1)
            return branches[-1]

        self._run(turns, choose)
        return tuple(branches)

    def _run(
        self, turns: Floats, branch: Callable[[Dyad, Positions], int]
    ) -> tuple[Positions, list[Floats]]:
        positions, margins = standing(self.linkage, len(turns)), []
        for step in self.steps:
            if isinstance(step, CouplerPoint | Crank):
                positions[step.joint] = step.place(positions, turns)
            else:
                positions[step.joint], margin = step.close(
                    positions, turns, branch(step, positions)
                )
                margins.append(margin)
        return positions, margins


def standing(linkage: Linkage, frames: int, names: tuple[str, ...] | None = None) -> Positions:
    """Tracks that stay at the drawn position and take no memory: the ground's, by default."""
    names = linkage.ground if names is None else names
    drawn = np.array([linkage.joints[name] for name in names], complex)
    return dict(zip(names, np.broadcast_to(drawn[:, None], (len(names), frames)), strict=True))


class _Decomposer:
    """Each placed joint queues its neighbours, so the work grows in step with the linkage."""

    def __init__(self, linkage: Linkage, schedule: Schedule) -> None:
        self._linkage = linkage
        self.steps: list[Step] = []
        self._placed = set(linkage.ground)
        self._queue = deque(linkage.joints)
        self._drivers = dict(zip(linkage.drivers, schedule.laws, strict=True))
        self._couplings = list(linkage.couplings)
        self._wheels: dict[str | None, tuple[Law, float]] = {}
        """The law and gain of each link that turns on a ground pivot by a known angle."""
        self._watchers: dict[str, list[str]] = defaultdict(list)
        groups = linkage.drivers, linkage.sliders, linkage.couplings
        for tied in (item.joints for group in groups for item in group):
            for name in tied:
                for body in set(linkage.bodies_at[name]) - {GROUND}:
                    for other in linkage.links[body]:
                        self._watchers[other] += tied
                self._watchers[name] += tied
        for name in linkage.ground:
            self._carry(name)
        while self._queue:
            joint = self._queue.popleft()
            if joint not in self._placed and (step := self._turned(joint) or self._dyad(joint)):
                self._add(step)
        unused = (
            self._drivers or self._couplings or len(set(linkage.drivers)) < len(linkage.drivers)
        )
        # Any other kind that has equations leaves the linkage to continuation.
        known = sum(element.removes for element in linkage.elements) == sum(map(len, groups))
        self.is_complete = len(self._placed) == len(linkage.joints) and known and not unused

    def _add(self, step: Step) -> None:
        self.steps.append(step)
        self._placed.add(step.joint)
        self._queue += self._watchers[step.joint]
        self._carry(step.joint)

    def _carry(self, placed: str) -> None:
        linkage, drawn = self._linkage, self._linkage.joints
        for link in (body for body in linkage.bodies_at[placed] if body != GROUND):
            joints = linkage.links[link]
            self._queue += joints
            other = max(
                (name for name in joints if name in self._placed),
                key=lambda name: linkage.distance(name, placed),
            )
            for name in joints if linkage.apart(other, placed) else ():
                if name not in self._placed:
                    ratio = (drawn[name] - drawn[other]) / (drawn[placed] - drawn[other])
                    self._add(CouplerPoint(name, other, placed, ratio))

    def _turned(self, joint: str) -> Crank | None:
        linkage, drawn = self._linkage, self._linkage.joints
        for motor, law in self._drivers.items():
            if motor.joint != joint or motor.pivot not in self._placed:
                continue
            if not isinstance(motor, Motor):
                continue
            stator, arm = motor.stator(linkage), drawn[joint] - drawn[motor.pivot]
            if stator is None:
                self._wheels[linkage.body_of(motor.pivot, joint)] = law, 1.0
            elif stator[1] in self._placed:
                arm /= drawn[stator[1]] - drawn[stator[0]]
            else:
                continue
            del self._drivers[motor]
            return Crank(joint, motor.pivot, arm, stator, law)
        for coupling in self._couplings:
            for wheel, mate, ratio in (
                (coupling.second, coupling.first, coupling.ratio),
                (coupling.first, coupling.second, 1 / coupling.ratio),
            ):
                known = self._wheels.get(linkage.body_of(*mate))
                if known and wheel[1] == joint and {wheel[0], mate[0]} <= set(linkage.ground):
                    self._couplings.remove(coupling)
                    law, gain = self._wheels[linkage.body_of(*wheel)] = known[0], known[1] * ratio
                    return Crank(joint, wheel[0], drawn[joint] - drawn[wheel[0]], None, law, gain)
        return None

    def _dyad(self, joint: str) -> Dyad | None:
        linkage = self._linkage
        pivots = {link: self._pivot(link, joint) for link in linkage.bodies_at[joint]}
        radii = {p: Radius(p, linkage.distance(p, joint)) for p in pivots.values() if p is not None}
        actuators = {}
        for driver, law in self._drivers.items():
            anchor = driver.pivot if driver.joint == joint else driver.joint
            if isinstance(driver, Actuator) and joint in driver.joints and anchor in self._placed:
                actuators[anchor] = driver
                radii.setdefault(anchor, Radius(anchor, linkage.distance(anchor, joint), law))
        guides = [s.along for s in linkage.sliders if s.joint == joint and self._known(s.along)]
        used = list(radii.values())[:2]
        if len(used) + bool(guides) >= 2:
            for radius in used:
                if radius.law:
                    del self._drivers[actuators[radius.anchor]]
            return RRR(joint, *used) if len(used) == 2 else RRP(joint, used[0], guides[0])
        for slider in linkage.sliders:
            pivot = pivots.get(linkage.body_of(*slider.along) or GROUND)
            if pivot is not None and slider.joint in self._placed:
                return self._swing(joint, pivot, slider.joint, slider.along)
        return None

    def _swing(self, joint: str, pivot: str, pin: str, along: Pair) -> RPR:
        drawn = self._linkage.joints
        way = direction(drawn[along[1]] - drawn[along[0]])
        offset, local = (
            ((drawn[along[0]] - drawn[pivot]) / way).imag,
            (drawn[joint] - drawn[pivot]) / way,
        )
        return RPR(
            joint, pivot, pin, offset, local, max(abs(local), self._linkage.distance(*along))
        )

    def _pivot(self, link: str, joint: str) -> str | None:
        placed = (name for name in self._linkage.links[link] if name in self._placed)
        return next((name for name in placed if self._linkage.apart(name, joint)), None)

    def _known(self, names: Pair) -> bool:
        return self._placed.issuperset(names)
