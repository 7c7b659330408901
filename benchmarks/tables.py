"""How the cost of a table grows with its rows. Run with `python -m benchmarks.tables`."""

import json
import tracemalloc
from collections.abc import Callable

import numpy as np

from benchmarks.pairing import in_turn, print_table
from geometry.formats.source import Source
from geometry.formats.text import parse_json
from geometry.units import ANGLE, TIME, System
from synthesis.table_fields import Table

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
        return lambda: FIELD.read(Source("it", raw), System.METRIC)

    rows = FIELD.read(numbers, System.METRIC)
    saved = json.dumps(FIELD.dump(rows, exact=True)).encode()
    return {f"read, {name}": reading(*form) for name, form in FORMS.items()} | {
        "check": lambda: FIELD.check(rows),
        "dump": lambda: FIELD.dump(rows, exact=False),
        "read from a project": lambda: FIELD.read(parse_json(saved, "it"), System.METRIC),
    }


def peak(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def main() -> None:
    few, many, most = jobs(10**4), jobs(10**5), jobs(10**6)
    rows: list[list[object]] = []
    for name in few:
        short, long = in_turn(5, few[name], many[name])
        memory = peak(many[name]) / peak(few[name])
        rows.append([name, long, long / short, memory, *in_turn(1, most[name])])
    headings = ["job", "100,000 rows, s", "time ratio", "memory ratio", "a million rows, s"]
    print_table("100,000 rows against 10,000", headings, rows)


if __name__ == "__main__":
    main()
