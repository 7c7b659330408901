"""Has the kernels ready before a search needs them, without making Cancel wait."""

from concurrent.futures import Future, wait
from functools import cache
from threading import Event, Thread

from synthesis.core import progress


def warm_up(*, four_bar_only: bool = False) -> None:
    """Compile the kernels, or load them from the cache. Any thread may call this."""
    from synthesis.linkages.path import proof
    from synthesis.linkages.path.four_bar.search import FourBarSearch
    from synthesis.linkages.path.inputs import PathInputs
    from synthesis.linkages.path.task import Task

    task = Task.of(PathInputs())
    four_bars = FourBarSearch(task)
    for fit in four_bars.batch(0, 0)[:1]:
        proof.prove(task, four_bars.linkage(fit))
    if not four_bar_only:
        from synthesis.linkages.path.chains import rounds

        rounds("slider-crank", task.points, task.closed, None, task.limits, 0)[0](Event())


@cache
def _warming(four_bar_only: bool) -> "Future[None]":
    """The compiler cannot be interrupted, so it runs on a thread that nobody has to wait for."""
    done: Future[None] = Future()

    def run() -> None:
        try:
            warm_up(four_bar_only=four_bar_only)
        except Exception as error:
            done.set_exception(error)
        else:
            done.set_result(None)

    Thread(target=run, name="compiler", daemon=True).start()
    return done


def wait_for_kernels(*, four_bar_only: bool) -> None:
    warming = _warming(four_bar_only)
    while not wait([warming], 0.02).done:
        progress.report(0.0)
    warming.result()
