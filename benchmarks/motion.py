"""The motion tool's accuracy and speed: python -m benchmarks.motion"""

import statistics
import time
from functools import partial

import numpy as np

from synthesis.core.registry import TOOLS
from synthesis.core.search_fields import Answers
from tests.synthesis.linkages.pose_tasks import dyad_gap, random_task

TOOL = TOOLS["motion"]


def timed(work):
    """In ms of processor time, which other programs disturb less than they do the clock."""
    start = time.process_time()
    result = work()
    return result, 1000 * (time.process_time() - start)


def recovery(count=200):
    """Five poses of a random four-bar must give back both its dyads."""
    random, gaps, times = np.random.default_rng(0), [], []
    for _ in range(count):
        poses, joints = random_task(random, 5)
        given = {"poses": poses, "min_transmission_angle": 0, "max_link_ratio": 1000}
        design, spent = timed(partial(TOOL.solve_given, given))
        gaps.append(dyad_gap(design.details["dyads"], joints))
        times.append(spent)
    print(
        f"{sum(gap <= 1e-6 for gap in gaps)} of {count} five-pose tasks give back both dyads to "
        f"1e-6 mm. The worst is {max(gaps):.1e} mm. A whole design takes "
        f"{statistics.median(times):.0f} ms, and {max(times):.0f} ms at most.\n"
    )


def speed(tasks=9):
    """Medians. Beyond five poses, each is shaken by 0.3 mm and 0.3°, so that none is exact."""
    print("| poses | search | another candidate | refit |\n|---|---|---|---|")
    random = np.random.default_rng(1)
    for count in (2, 3, 4, 5, 10, 100, 1000):
        times = []
        for _ in range(tasks):
            poses = np.array(random_task(random, count, least_transmission=35)[0])
            poses += random.normal(0, 0.3, poses.shape) * (count > 5)
            inputs = TOOL.inputs.read({"poses": poses.tolist()})
            design, search = timed(partial(TOOL.solve, inputs))
            _, again = timed(partial(TOOL.solve, design.inputs))
            poses[count // 2, 0] += 0.02
            dragged = inputs.changed({"poses": poses.tolist()})
            dragged = dragged.replaced({"found": Answers((design.linkage,), refit=True)})
            times.append((search, again, timed(partial(TOOL.solve, dragged))[1]))
        print(f"| {count} | " + " | ".join(f"{ms:.0f} ms" for ms in np.median(times, 0)) + " |")


if __name__ == "__main__":
    TOOL.solve_given({})
    recovery()
    speed()
