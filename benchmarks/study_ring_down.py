"""How the ring-down's time and memory grow with its record: python -m benchmarks.study_ring_down"""

import tracemalloc
from collections.abc import Callable

import numpy as np

from benchmarks.pairing import in_turn, print_table
from synthesis.registry import TOOLS


def _solving(samples: int) -> Callable[[], object]:
    """Two modes after a quiet stretch, in noise."""
    times = np.linspace(0, 4, samples)
    since = (times - 0.5).clip(0)
    signal = np.random.default_rng(0).normal(0, 0.02, samples)
    for frequency, decrement, amplitude in ((37, 0.04, 1), (112, 0.03, 0.6)):
        signal += amplitude * np.exp(frequency * (2j * np.pi - decrement) * since).imag
    tool = TOOLS["ring-down"]
    inputs = tool.inputs.read({"record": np.column_stack([times, signal])})
    return lambda: tool.solve(inputs)


def _peak_memory(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth() -> list[list[object]]:
    small, large = _solving(30_000), _solving(300_000)
    short, long = in_turn(3, small, large)
    memory = _peak_memory(large) / _peak_memory(small)
    return [["ring-down, 30,000 to 300,000 samples", long / short, memory]]


if __name__ == "__main__":
    print_table("Ten times the size", ["study", "time", "memory"], growth())
