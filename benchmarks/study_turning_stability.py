"""How the turning study's cost grows with its chart, its steps of time and its map."""

import math
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

import linkwright
from benchmarks.pairing import in_turn, print_table
from synthesis.studies.turning_stability.lobes import Machine
from synthesis.studies.turning_stability.regeneration import Spindle, modulated_limit


def _peak(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth() -> list[list[object]]:
    one = np.ones(1)
    machine = Machine(math.tau * 135 * one, 20 * one, 0.03 * one, one, one, 0.0, 2e9)
    solve = partial(linkwright.solve, "turning-stability", drive="modulated")
    pairs: dict[str, list[Callable[[], object]]] = {
        "lobe chart, 400 to 4,000 speeds": [
            partial(machine.chart, np.linspace(280, 1100, count)) for count in (400, 4000)
        ],
        "modulated limit, 18 to 180 turns a swing": [
            partial(modulated_limit, machine, Spindle(180 * math.pi, 15, hertz), lambda _: None)
            for hertz in (5, 0.5)
        ],
        "modulation map, 4 to 49 points": [partial(solve, map_points=n) for n in (2, 7)],
    }
    rows: list[list[object]] = []
    for name, (small, large) in pairs.items():
        quick, slow = in_turn(2, small, large)
        rows.append([name, slow / quick, _peak(large) / _peak(small)])
    return rows


if __name__ == "__main__":
    print_table("Ten times the size", ["what", "time ratio", "memory ratio"], growth())
