"""Whether reading grows in step with a file: python -m benchmarks.reading

It sets 100,000 points against 10,000. Memory is measured as Linux reports it.
"""

import ctypes
import gc
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.pairing import in_turn, print_table
from geometry.formats.read.curves import read_curves
from geometry.formats.read.source import Source

SMALL, LARGE, TARGET = 10_000, 100_000, 12
WARM_UP = 300

Outline = list[complex]


def _outline(count: int) -> Outline:
    angles = np.linspace(0, math.tau, count, endpoint=False)
    return ((500 + 100 * np.cos(7 * angles)) * np.exp(1j * angles)).round(6).tolist()


def _dxf(entities: str) -> str:
    header = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1015\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"
    return f"{header}0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n"


def _polyline(points: Outline, path: Path) -> None:
    head = f"0\nLWPOLYLINE\n100\nAcDbEntity\n100\nAcDbPolyline\n90\n{len(points)}\n70\n1\n"
    path.write_text(_dxf(head + "".join(f"10\n{p.real}\n20\n{p.imag}\n" for p in points)))


def _loose_lines(points: Outline, path: Path) -> None:
    """In no order, so that they must be chained."""
    line = "0\nLINE\n8\n0\n10\n{0.real}\n20\n{0.imag}\n11\n{1.real}\n21\n{1.imag}\n"
    order = np.random.default_rng(0).permutation(len(points))
    path.write_text(_dxf("".join(line.format(points[n - 1], points[n]) for n in order)))


def _svg(points: Outline, path: Path) -> None:
    data = "L".join(f"{p.real},{p.imag}" for p in points)
    path.write_text(f'<svg width="1mm" height="1mm" viewBox="0 0 1 1"><path d="M{data}z"/></svg>')


def _csv(points: Outline, path: Path) -> None:
    path.write_text("x [mm],y [mm]\n" + "".join(f"{p.real},{p.imag}\n" for p in points))


def _xlsx(points: Outline, path: Path) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (("x [mm]", "y [mm]"), *((p.real, p.imag) for p in points)):
        sheet.append(row)
    book.save(path)


FORMATS: dict[str, tuple[str, Callable[[Outline, Path], None]]] = {
    "DXF, one polyline": (".dxf", _polyline),
    "DXF, loose lines": (".dxf", _loose_lines),
    "SVG, one path": (".svg", _svg),
    "CSV": (".csv", _csv),
    "xlsx": (".xlsx", _xlsx),
}


def _read(path: Path) -> None:
    (curve,) = read_curves(Source.open(path))
    assert len(curve.points) == int(path.stem)


def _status(key: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key)) / 1024


def _print_growth(warm_up: Path, path: Path) -> None:
    """The MB by which reading raises the resident peak, which counts compiled code's memory too."""
    _read(warm_up)
    # Freed memory is given back and the heap's holes are filled, or reading would use them unseen.
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    start, filler = _status("VmRSS"), []
    while (before := _status("VmRSS")) < start + 4:
        filler.append([bytes(n % 2 + 8) for n in range(1000)])
    Path("/proc/self/clear_refs").write_text("5")  # Linux starts the peak afresh
    _read(path)
    print(_status("VmHWM") - before)


def _megabytes(warm_up: Path, path: Path) -> float:
    command = [sys.executable, "-m", "benchmarks.reading", str(warm_up), str(path)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONMALLOC": "malloc"}
    return float(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)


def main() -> None:
    rows: list[list[object]] = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (suffix, write) in FORMATS.items():
            warm_up, small, large = (Path(folder, f"{n}{suffix}") for n in (WARM_UP, SMALL, LARGE))
            for path in (warm_up, small, large):
                write(_outline(int(path.stem)), path)
            short, long = in_turn(3, partial(_read, small), partial(_read, large))
            less, more = _megabytes(warm_up, small), _megabytes(warm_up, large)
            verdict = "met" if max(long / short, more / less) <= TARGET else "missed"
            rows.append([name, short, long, long / short, less, more, more / less, verdict])
    sizes = (f"{SMALL:,}", f"{LARGE:,}")
    times, memory = ([*(f"{n} [{unit}]" for n in sizes), "ratio"] for unit in ("s", "MB"))
    print_table("Reading points", ["file", *times, *memory, f"at most {TARGET}x"], rows)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        _print_growth(*map(Path, sys.argv[1:]))
    else:
        main()
