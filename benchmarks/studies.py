"""How the machine studies' time and memory grow with ten times their size.

python -m benchmarks.studies
"""

import math
from functools import partial

import numpy as np

from benchmarks.pairing import in_turn, peak_megabytes, print_table
from synthesis.core.registry import TOOLS
from synthesis.studies.beam import Beam, Link, Place, Structure
from synthesis.studies.turning_stability.lobes import Machine
from synthesis.studies.turning_stability.regeneration import Spindle, modulated_limit

_ONE = np.ones(1)
_LATHE = Machine(math.tau * 135 * _ONE, 20 * _ONE, 0.03 * _ONE, _ONE, _ONE, 0.0, 2e9)


def solving(tool, **given):
    return partial(TOOLS[tool].solve, TOOLS[tool].inputs.read(given))


def beam(count):
    shaft = Beam(np.linspace(0, 1, count + 1), np.linspace(2e5, 1e5, count), np.full(count, 30.0))
    links = [Link(Place("shaft", x), 1e8) for x in (0.2, 0.8)]
    return lambda: Structure({"shaft": shaft}, links).frequencies


def tapered_spindle(count):
    rows = [(260 * n / count, 24 - 8 * n / count, 5) for n in range(count)]
    return solving("spindle", sections=rows)


def spectrum(count):
    return solving("spindle", spectrum=[(1500 * n / count, 0.1) for n in range(count)])


def lobe_chart(count):
    return partial(_LATHE.chart, np.linspace(280, 1100, count))


def modulated(turns):
    return partial(modulated_limit, _LATHE, Spindle(180 * math.pi, 15, 90 / turns), lambda _: None)


def modulation_map(count):
    """The largest square within the count."""
    return solving("turning-stability", drive="modulated", map_points=math.isqrt(count))


def plunger(mode, cells):
    around = round(math.sqrt(cells / 2))
    return solving("plunger-pair", mode=mode, cells_around=around, cells_along=2 * around)


def ring_down(count):
    """Two modes after a quiet stretch, in noise."""
    times = np.linspace(0, 4, count)
    since = (times - 0.5).clip(0)
    signal = np.random.default_rng(0).normal(0, 0.02, count)
    for frequency, decrement, amplitude in ((37, 0.04, 1), (112, 0.03, 0.6)):
        signal += amplitude * np.exp(frequency * (2j * np.pi - decrement) * since).imag
    return solving("ring-down", record=np.column_stack([times, signal]))


CASES = {
    "beam, sections": (beam, 100),
    "spindle, sections": (tapered_spindle, 20),
    "spindle, lines of a spectrum": (spectrum, 1000),
    "turning, speeds of the lobe chart": (lobe_chart, 400),
    "turning, turns in a modulation": (modulated, 18),
    "turning, points of the map": (modulation_map, 5),
    "plunger running, cells": (partial(plunger, "running"), 288),
    "plunger's first stroke, cells": (partial(plunger, "first-stroke"), 800),
    "plunger held, cells": (partial(plunger, "held"), 5000),
    "ring-down, samples": (ring_down, 30_000),
}


def growth(name, job, size):
    small, large = job(size), job(10 * size)
    short, long = in_turn(3, small, large)
    memory = peak_megabytes(large) / peak_megabytes(small)
    return [name, f"{size:,}", 1000 * short, long / short, memory]


if __name__ == "__main__":
    headings = ["study and what grows", "from", "ms", "time ratio", "memory ratio"]
    rows = [growth(name, *case) for name, case in CASES.items()]
    print_table("Ten times the size (target: at most 15)", headings, rows)
