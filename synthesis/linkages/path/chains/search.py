"""The search, as rounds in which many starts are narrowed to a few, and the refit."""

from collections.abc import Callable
from functools import partial
from threading import Event

import numpy as np

from geometry.base.arrays import Floats, Indices, Points
from geometry.mechanism.linkage import Linkage
from synthesis.linkages.limits import Limits
from synthesis.linkages.path.chains.fit import improve, measure, takes_detour
from synthesis.linkages.path.chains.layouts import LAYOUTS
from synthesis.linkages.path.chains.linkages import draw, read
from synthesis.linkages.path.chains.starts import Screen
from synthesis.linkages.path.chains.task import BRACKET, Task, Trials

_SEARCH_POINTS, _FINAL_POINTS = 24, 64
_SCREENED = 512
"""More would crowd out the fast-turning links that fit best, which start with a poor score."""
_HEATS = (320, 12, 3.0), (64, 25, 10.0), (16, 25, 100.0)
"""How many trials go on, for how many steps, and how stiff the limits are."""
_FINALISTS = 6
_HEAD_START = 4
"""The first round is this many times smaller, so that there is soon something to show."""
_FIRM, _RIGID = 3e3, 1e5


def rounds(
    mechanism: str, points: Points, closed: bool, angles: Floats | None, limits: Limits, seed: int
) -> list[Callable[[Event], list[Linkage]]]:
    """Each gives linkages within the limits whose tracer passes near the points, best first.

    They share nothing that changes, so they may run in any order or all at once. Setting
    the event that a round was given cuts it short.
    """
    layout = LAYOUTS[mechanism]
    task = Task.of(layout, points, closed, angles, limits)
    screen = Screen(task.thinned(_SEARCH_POINTS))
    return [partial(_round, task, screen, seed, number) for number in range(1 + layout.rounds)]


def refit(
    mechanism: str,
    linkage: Linkage,
    points: Points,
    closed: bool,
    angles: Floats | None,
    limits: Limits,
) -> Linkage | None:
    """A linkage from a round, adjusted to a task that has moved a little, if the limits allow."""
    task = Task.of(LAYOUTS[mechanism], points, closed, angles, limits)
    trial = read(task, linkage)
    if trial is None:
        return None
    for steps, stiffness in ((3, _FIRM), (1, _RIGID), (3, _RIGID), (10, _RIGID)):
        trial, _ = improve(task, trial, steps, stiffness, samples=24, tolerance=1e-3)
        if refitted := draw(task, trial):
            return refitted
    return None


def _round(task: Task, screen: Screen, seed: int, number: int, stop: Event) -> list[Linkage]:
    few, rng = screen.task, np.random.default_rng([seed, number])
    smaller = 1 if number else _HEAD_START
    trials = screen.trials(rng, _SCREENED // smaller)
    state = measure(few, trials, 3)
    costs = state.costs(state.weights(1.0))
    for count, steps, stiffness in _HEATS:
        trials = trials[_leaders(trials, costs, count // smaller)]
        trials, costs = improve(few, trials, steps, stiffness, stop)
        costs += takes_detour(few, trials)
    return _finish(task, few, trials[_leaders(trials, costs, _FINALISTS // smaller)], stop)


def _leaders(trials: Trials, costs: Floats, count: int) -> Indices:
    """The best rows, without those that have run into a better one."""
    order = np.argsort(costs, kind="stable")[: 2 * count]
    designs = trials.parameters[order, 1 : BRACKET.start]
    kinds = np.column_stack([trials.variants, trials.directions])[order]
    keys = np.column_stack([np.round(designs / 0.1), kinds])
    return order[np.sort(np.unique(keys, axis=0, return_index=True)[1])[:count]]


def _finish(task: Task, few: Task, trials: Trials, stop: Event) -> list[Linkage]:
    """Polish on more points and then on all, with ever stiffer limits."""
    more = task.thinned(_FINAL_POINTS)
    trials, _ = improve(more, more.adopt(trials, few), 25, _FIRM, stop, damping=0.1, samples=16)
    trials, costs = improve(
        task, task.adopt(trials, more), 8, _RIGID, stop, samples=24, tolerance=1e-4
    )
    drawn = (draw(task, trials[row : row + 1]) for row in _leaders(trials, costs, _FINALISTS))
    return [linkage for linkage in drawn if linkage]
