"""Runs a search, proves what it finds, and keeps the best distinct candidates."""

import math
import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from threading import Event
from typing import TypeVar

from geometry.mechanism.linkage import Linkage
from synthesis.core import progress
from synthesis.core.design import Candidate
from synthesis.core.search import MOST_CANDIDATES
from synthesis.linkages.limits import link_ratio
from synthesis.linkages.path.four_bar.search import Fit, FourBarSearch, cognates
from synthesis.linkages.path.inputs import Mechanism
from synthesis.linkages.path.proof import prove, simulate
from synthesis.linkages.path.shortlist import Shortlist, alike
from synthesis.linkages.path.task import Task

_Result = TypeVar("_Result")
_BATCHES = 20
_PACED_BATCHES = 4
_ANGLE_STEPS = tuple(map(math.radians, (40, 50, 60, 70)))
_RATIO_STEPS = (5.0, 3.0, 2.0)
"""Tighter limits, which give alternatives that trade accuracy for a sturdier linkage."""


def search(task: Task, seed: int, *, any_will_do: bool = False) -> list[Candidate]:
    """Proved candidates, best first. `any_will_do` stops at the first, and shows none."""
    shortlist = Shortlist(task)
    run = _four_bars if task.mechanism is Mechanism.FOUR_BAR else _others
    with closing(run(shortlist, seed)) as shares:
        for share in shares:
            if any_will_do and shortlist.candidates:
                break
            progress.report(share, () if any_will_do else tuple(shortlist.candidates))
    return shortlist.candidates


def refit(task: Task, linkage: Linkage) -> Candidate | None:
    """A linkage moved a little, to suit a task that has been dragged."""
    if task.mechanism is not Mechanism.FOUR_BAR:
        from synthesis.linkages.path import chains

        moved = chains.refit(
            task.mechanism.value, linkage, task.points, task.closed, task.angles, task.limits
        )
        return prove(task, moved) if moved else None
    if (run := simulate(task, linkage)) is None:
        return None
    # An alternative stays on its tighter limit, or the first drag would turn it into the best fit.
    held = _tighter(task, run.least_transmission - 1e-5, link_ratio(linkage) + 1e-5, within=2e-5)
    four_bars = FourBarSearch(held[0] if held else task)
    fit = four_bars.refitted(linkage, run.turns)
    return prove(task, four_bars.linkage(fit)) if fit else None


@contextmanager
def _on_threads(jobs: Iterable[Callable[[Event], _Result]]) -> Iterator[list[Future[_Result]]]:
    """Read the results in order, so that the answers depend on the seed alone.

    Each job is given an event, which is set when its result is no longer wanted.
    """
    stop, pool = Event(), ThreadPoolExecutor(min(os.cpu_count() or 1, 8), "path search")
    try:
        yield [pool.submit(job, stop) for job in jobs]
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _four_bars(shortlist: Shortlist, seed: int) -> Generator[float, None, None]:
    four_bars = FourBarSearch(shortlist.task)
    fits: list[Fit] = []
    record = float("inf")

    def job(number: int, _: Event) -> list[Fit]:
        return four_bars.batch(seed, number)

    with _on_threads(partial(job, number) for number in range(_BATCHES)) as batches:
        for number, batch in enumerate(batches):
            while not wait([batch], 0.02).done:
                yield 0.8 * number / _BATCHES
            for fit in batch.result():
                fits.append(fit)
                if fit.error < record * (1 - 1e-5):
                    final = four_bars.finished(fit)
                    if final and shortlist.offer(four_bars.linkage(final)):
                        record = fit.error
                    yield 0.8 * number / _BATCHES
            yield 0.8 * (number + 1) / _BATCHES
    ranked = [(fit, four_bars) for fit in fits]
    for best in shortlist.candidates[:1]:
        angle, ratio = (
            best.figures[name].value for name in ("min_transmission_angle", "link_ratio")
        )
        for sturdier in map(FourBarSearch, _tighter(shortlist.task, angle + 0.05, ratio * 0.9)):
            ranked += [(fit, sturdier) for fit in sturdier.batch(seed, _BATCHES)[:1]]
            yield 0.8
    if shortlist.detouring:
        paced = FourBarSearch(shortlist.task, paced=True)
        for number in range(_PACED_BATCHES):
            ranked += [(fit, paced) for fit in paced.batch(seed, number)]
            yield 0.8
    passed: list[Linkage] = []
    for fit, source in sorted(ranked, key=lambda pair: pair[0].error):
        if len(passed) >= MOST_CANDIDATES:
            break
        if not _is_among(source.linkage(fit), passed) and (final := source.finished(fit)):
            for linkage in _family(shortlist.task, source.linkage(final)):
                if not _is_among(linkage, passed) and shortlist.offer(linkage):
                    passed.append(linkage)
        yield 0.8 + 0.2 * min(len(passed) / MOST_CANDIDATES, 1)


def _tighter(task: Task, angle: float, ratio: float, within: float = math.inf) -> list[Task]:
    """The task at each step of one limit that lies beyond these values, and `within` of them."""
    limits = task.limits
    tighter = [
        replace(limits, min_transmission_angle=step)
        for step in _ANGLE_STEPS
        if max(angle, limits.min_transmission_angle) < step < angle + within
    ]
    tighter += [
        replace(limits, max_link_ratio=step)
        for step in _RATIO_STEPS
        if ratio - within < step < min(ratio, limits.max_link_ratio)
    ]
    return [replace(task, limits=each) for each in tighter]


def _family(task: Task, linkage: Linkage) -> Iterator[Linkage]:
    """A four-bar, and those of its cognates that a crank can drive."""
    in_time, other = cognates(linkage)
    yield from (linkage, in_time)
    if task.angles is None and linkage.distance("A0", "B0") < linkage.distance("A0", "A"):
        yield other


def _others(shortlist: Shortlist, seed: int) -> Generator[float, None, None]:
    from synthesis.linkages.path import chains

    task = shortlist.task
    jobs = chains.rounds(
        task.mechanism.value, task.points, task.closed, task.angles, task.limits, seed
    )
    with _on_threads(jobs) as rounds:
        for number, each in enumerate(rounds):
            while not wait([each], 0.02).done:
                yield number / len(rounds)
            for linkage in each.result():
                shortlist.offer(linkage)
                yield number / len(rounds)
            yield (number + 1) / len(rounds)


def _is_among(linkage: Linkage, others: Iterable[Linkage]) -> bool:
    return any(alike(linkage, other) for other in others)
