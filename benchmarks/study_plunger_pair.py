"""How the plunger pair's time and memory grow with ten times the cells.

python -m benchmarks.study_plunger_pair
"""

import tracemalloc
from functools import partial

import linkwright
from benchmarks.pairing import in_turn, print_table


def _memory(job: partial[linkwright.Design]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth() -> list[list[object]]:
    rows: list[list[object]] = []
    for mode, grids in (
        ("running", ((12, 24), (38, 76))),
        ("first-stroke", ((20, 40), (63, 127))),
        ("held", ((50, 100), (158, 316))),
    ):
        few, many = (
            partial(linkwright.solve, "plunger-pair", mode=mode, cells_around=m, cells_along=n)
            for m, n in grids
        )
        short, long = in_turn(3, few, many)
        cells = " to ".join(f"{m * n:,}" for m, n in grids)
        name = f"plunger-pair, {mode}, {cells} cells"
        rows.append([name, long / short, _memory(many) / _memory(few)])
    return rows


if __name__ == "__main__":
    print_table("Ten times the cells", ["study", "time", "memory"], growth())
