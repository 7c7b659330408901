"""The shared frequency response against its bounds, and how the spindle's cost grows."""

import math
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.pairing import in_turn, print_table
from geometry.arrays import Floats
from synthesis.studies.beam import Beam, Link, Place, Structure
from synthesis.studies.spindle import design
from synthesis.studies.spindle.inputs import SpindleInputs
from synthesis.studies.spindle.layout import lay_out
from synthesis.studies.vibration import Vibrating

RESPONSE_HEADINGS = ["system", "times faster than a loop", "time over bare solves", "target"]


def _against_bounds(name: str, system: Vibrating, load: Floats, top: float) -> list[object]:
    omegas = np.linspace(top / 1000, top, 1000)
    matrices = system.dynamic_stiffness(omegas)
    loads = np.tile(load + 0j, (len(omegas), 1))[..., None]
    m, c, k = system.mass, system.damping, system.stiffness
    ours, loop, bare = in_turn(
        15,
        lambda: system.response(omegas, load),
        lambda: [np.linalg.solve(k + 1j * w * c - w * w * m, load) for w in omegas],
        lambda: np.linalg.solve(matrices, loads),
    )
    met = loop >= 10 * ours or ours <= 1.5 * bare
    return [
        f"{name}, {len(load)} coordinates",
        loop / ours,
        ours / bare,
        "met" if met else "missed",
    ]


def response() -> list[list[object]]:
    """A row of RESPONSE_HEADINGS for each system, at 1,000 frequencies."""
    chain = 2 * np.eye(6) - np.eye(6, k=1) - np.eye(6, k=-1)
    layout, top = lay_out(SpindleInputs()), math.tau * 1500
    assert layout.sensor
    spindle = layout.whole.reduced([layout.tip, layout.source, layout.sensor], top)
    return [
        _against_bounds("chain", Vibrating(np.eye(6), 2 * chain, 1e4 * chain), np.eye(6)[0], 300),
        _against_bounds("spindle", spindle.system, spindle.places[0], top),
    ]


def _tapered(count: int) -> Callable[[], object]:
    rows = tuple((0.26 * n / count, 0.024 - 0.008 * n / count, 0.005) for n in range(count))
    return partial(design, SpindleInputs(sections=rows))


def _spectrum(count: int) -> Callable[[], object]:
    rows = tuple((1500 * n / count, 1e-7) for n in range(count))
    return partial(design, SpindleInputs(spectrum=rows))


def _bare_beam(count: int) -> Callable[[], object]:
    beam = Beam(np.linspace(0, 1, count + 1), np.linspace(2e5, 1e5, count), np.full(count, 30.0))
    links = [Link(Place("shaft", x), 1e8) for x in (0.2, 0.8)]
    return lambda: Structure({"shaft": beam}, links).frequencies


def _peak_memory(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth() -> list[list[object]]:
    """The name, the time ratio and the memory ratio for ten times each size."""
    rows: list[list[object]] = []
    for name, job, count in (
        ("spindle sections", _tapered, 20),
        ("spindle spectrum lines", _spectrum, 2000),
        ("beam sections", _bare_beam, 100),
    ):
        small, large = job(count), job(10 * count)
        short, long = in_turn(3, small, large)
        label = f"{name}, {count:,} to {10 * count:,}"
        rows.append([label, long / short, _peak_memory(large) / _peak_memory(small)])
    return rows


if __name__ == "__main__":
    print_table("A 1,000-point frequency response", RESPONSE_HEADINGS, response())
    print_table("Ten times the size", ["size", "time", "memory"], growth())
