"""Has the kernels ready before a search needs them, without making Cancel wait."""

from concurrent.futures import Future, wait
from functools import cache
from threading import Thread

from synthesis import progress


def warm_up() -> None:
    """Compile every kernel, or load it from the cache. Any thread may call this."""
    from synthesis.linkages.path import four_bar, proof
    from synthesis.linkages.path.inputs import PathInputs
    from synthesis.linkages.path.task import Task

    task = Task.of(PathInputs())
    fitting = four_bar.Fitting(task)
    for fit in fitting.batch(0, 0)[:1]:
        proof.prove(task, fitting.linkage(fit))


@cache
def _warming() -> "Future[None]":
    """The compiler cannot be interrupted, so it runs on a thread that nobody has to wait for."""
    done: Future[None] = Future()

    def run() -> None:
        try:
            warm_up()
        except Exception as error:
            done.set_exception(error)
        else:
            done.set_result(None)

    Thread(target=run, name="compiler", daemon=True).start()
    return done


def wait_for_kernels() -> None:
    while not wait([_warming()], 0.02).done:
        progress.report(0.0)
    _warming().result()
