"""How the cost of a table grows with its rows: python -m benchmarks.tables [--million]"""

import json
import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.pairing import in_turn, peak_megabytes, print_table
from geometry.base.units import ANGLE, TIME, UnitSystem
from geometry.formats.read.source import Source
from geometry.formats.read.text import parse_json
from synthesis.core.table_fields import Table

FIELD = Table("Record", "", {"time": TIME, "angle": ANGLE}, most_rows=10**6)
FORMS = {
    "CSV": ("time,angle", "{:.4f},{:.6f}"),
    "decimal commas": ("time;angle", "{:.4f};{:.6f}"),
    "a unit in each cell": ("time,angle", "{:.4f} s,{:.6f} deg"),
}


def jobs(count: int) -> dict[str, Callable[[], object]]:
    numbers = np.random.default_rng(1).uniform(-90, 90, (count, 2)).tolist()

    def reading(header: str, row: str) -> Callable[[], object]:
        text = "\n".join([header, *(row.format(*each) for each in numbers)])
        raw = (text.replace(".", ",") if ";" in header else text).encode()
        return lambda: FIELD.read(Source("it", raw), UnitSystem.METRIC)

    rows = FIELD.read(numbers, UnitSystem.METRIC)
    saved = json.dumps(FIELD.dump(rows, exact=True)).encode()
    return {f"read, {name}": reading(*form) for name, form in FORMS.items()} | {
        "check": lambda: FIELD.check(rows),
        "write as JSON": lambda: FIELD.dump(rows, exact=False),
        "read from a project": lambda: FIELD.read(parse_json(saved, "it"), UnitSystem.METRIC),
    }


def ten_times(job: Callable[[], object]) -> None:
    """As long as the larger job, so that a busy machine interrupts both alike."""
    for _ in range(10):
        job()


def main() -> None:
    few, many = jobs(10**4), jobs(10**5)
    rows: list[list[object]] = []
    for name in few:
        ten_short, long = in_turn(5, partial(ten_times, few[name]), many[name])
        rows.append(
            [
                name,
                long,
                10 * long / ten_short,
                peak_megabytes(many[name]) / peak_megabytes(few[name]),
            ]
        )
    headings = ["job", "100,000 rows, s", "time ratio", "memory ratio"]
    print_table("100,000 rows against 10,000", headings, rows)
    if "--million" in sys.argv:
        rows = [[name, *in_turn(1, job)] for name, job in jobs(10**6).items()]
        print_table("A million rows", ["job", "s"], rows)


if __name__ == "__main__":
    main()
