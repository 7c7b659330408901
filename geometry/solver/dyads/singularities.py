"""Finds where a dyad next folds flat, and which branches carry the motion smoothly on from there.

A dyad's margin passes through zero at a limit position, where the driver must reverse. It only
touches zero at a change point, where the driver goes on.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats
from geometry.solver.dyads.decomposition import Branches, Decomposition
from geometry.solver.route import Event

TOUCH = 1e-11
"""A margin this near to zero counts as zero. It stretches a link by less than 1e-11."""

_SCAN = 720
_ZOOM = 33
_CROWDING = np.linspace(1, 0, 40, endpoint=False)


@dataclass(frozen=True)
class State:
    """The driver's turn, the way it is going (+1 or -1), and each dyad's branch."""

    turn: float
    heading: int
    branches: Branches

    def turns(self, distances: Floats) -> Floats:
        return self.turn + self.heading * distances


def next_event(
    plan: Decomposition, state: State, reach: float, after: Event
) -> tuple[float, Event]:
    """How far the driver can turn, up to `reach`, before something happens, and what that is."""

    def margins(distances: Floats) -> list[Floats]:
        return plan.place(state.turns(distances), state.branches)[1]

    event = Event.STOP
    while reach > 1e-9:
        grid = _grid(reach, after, event)
        # Past one dyad's event the later dyads mean nothing, so each find shortens the scan.
        for index, margin in enumerate(margins(grid)):
            if margin.min() > max(0.1, 0.5 * np.abs(np.diff(margin)).max()):
                continue
            clear = np.flatnonzero(np.abs(margin) > TOUCH)
            if not len(clear):
                continue
            inner = slice(clear[0], clear[-1] + 1)
            if found := _first_zero(margins, index, grid[inner], margin[inner]):
                reach, event = found
                break
        else:
            break
    return reach, event


def carry_on(plan: Decomposition, state: State, event: Event, run_up: float) -> State:
    """The state just after an event at `state`, which the driver reached over `run_up`.

    Three positions just before it are extrapolated to one just after. Near a limit the joints
    move as the square root of the turn, so the steps there are squares.
    """
    if event is Event.STOP:
        return State(state.turn, -state.heading, state.branches)
    if event is Event.CHANGE:
        steps, heading = min(3e-5, run_up / 8) * np.array([1.0, 2.0, 3.0]), state.heading
    else:
        steps, heading = min(1e-8, run_up / 64) * np.array([1.0, 4.0, 9.0]), -state.heading
    before, _ = plan.place(state.turns(-steps), state.branches)
    expected = {name: complex(track @ np.array([6, -8, 3])) for name, track in before.items()}
    return State(state.turn, heading, plan.branches_near(state.turn + heading * steps[0], expected))


def _grid(reach: float, first: Event, last: Event) -> Floats:
    """Even steps that shrink towards both ends, where events tend to crowd."""
    step = reach / _SCAN

    def near(event: Event) -> Floats:
        gap = 1e-6 if event is Event.CHANGE else 1e-11
        return np.asarray(step * min(gap / step, 0.25) ** _CROWDING)

    return np.concatenate([near(first), step * np.arange(1, _SCAN), reach - near(last)[::-1]])


def _first_zero(
    margins: Callable[[Floats], list[Floats]], dyad: int, grid: Floats, values: Floats
) -> tuple[float, Event] | None:
    """The first place on `grid` where one dyad's margin touches or crosses zero."""
    negative = np.flatnonzero(values < -TOUCH)
    end = negative[0] if len(negative) else len(values)
    left, middle, right = values[:-2], values[1:-1], values[2:]
    dips = (middle <= left) & (middle < right) & (middle < 0.5 * np.maximum(left, right))
    for index in np.flatnonzero(dips) + 1:
        if index >= end:
            break
        low, high = grid[index - 1], grid[index + 1]
        if high - low < 2e-6:
            if values[index] <= TOUCH:
                return float(grid[index]), Event.CHANGE
            if high - low < 1e-12:
                continue
        finer = np.linspace(low, high, _ZOOM)
        closer = margins(finer)[dyad]
        if found := _first_zero(margins, dyad, finer, closer):
            return found
        if closer.min() <= TOUCH:  # the bottom of the dip is lost in rounding
            return float(finer[closer.argmin()]), Event.CHANGE
    if not len(negative):
        return None
    positive = np.flatnonzero(values[:end] > 0)
    if not len(positive):
        return 0.0, Event.LIMIT
    low, high = grid[positive[-1]], grid[end]
    while high - low > 1e-14:
        finer = np.linspace(low, high, 8 * _ZOOM)
        beyond = max(int(np.argmax(margins(finer)[dyad] <= 0)), 1)
        low, high = finer[beyond - 1], finer[beyond]
    return float(low), Event.LIMIT
