"""The path tool's mechanisms other than the four-bar: python -m benchmarks.six_bar [MODE]

Alone, it sets the four-bar's best seed against the six-bar's worst, on curves that no four-bar fits
well. With `recovery`, it seeks random mechanisms from their own curves, and with `speed` it
times each search beside the four-bar's. All use the default limits, and every error is simulated.
"""

import itertools
import math
import sys
import time
from functools import partial
from statistics import median

import numpy as np

from benchmarks.pairing import in_turn, print_table
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.skeleton import Fault
from geometry.solver.circuit import Circuit
from synthesis.core import progress
from synthesis.linkages.limits import Limits
from synthesis.linkages.path.chains.layouts import LAYOUTS
from synthesis.linkages.path.inputs import Closed, Mechanism, PathInputs
from synthesis.linkages.path.search import search
from synthesis.linkages.path.task import Task
from synthesis.linkages.path.tool import design

SEEDS, OF_EACH = 3, 5
TURN = np.linspace(0, math.tau, 32, endpoint=False)
CURVES = {
    "rounded square": np.exp(1j * TURN) - 0.14 * np.exp(-3j * TURN),
    "three-lobed": (1 + 0.3 * np.cos(3 * TURN)) * np.exp(1j * TURN),
    "heart": np.sin(TURN) ** 3
    + 1j * (np.cos(np.outer(TURN, [1, 2, 3, 4])) @ [13, -5, -2, -1]) / 16,
    "peanut": (1 + 0.5 * np.cos(2 * TURN)) * np.exp(1j * TURN),
}


def solve(points, **inputs):
    """The RMS error in % of the curve's size, and the processor seconds that it took."""
    target = tuple((float(point.real), float(point.imag)) for point in points)
    start = time.process_time()
    found = design(PathInputs(target=target, **inputs))
    size = math.hypot(np.ptp(points.real), np.ptp(points.imag))
    return 100 * found.figures["rms_error"].value / size, time.process_time() - start


def compare():
    rows = []
    for name, curve in CURVES.items():
        errors, cells = {}, []
        for mechanism in Mechanism:
            runs = [solve(0.05 * curve, mechanism=mechanism, seed=seed) for seed in range(SEEDS)]
            errors[mechanism], times = zip(*runs, strict=True)
            cells.append(f"{min(runs)[0]:.2f} to {max(runs)[0]:.2f} in {median(times):.1f} s")
        gain = min(errors[Mechanism.FOUR_BAR]) / max(errors[Mechanism.SIX_BAR])
        rows.append([name, *cells, gain, "met" if gain >= 2 else "missed"])
    print_table("RMS error, in % of the curve's size", ["curve", *Mechanism, "ratio", "2x"], rows)


def random_circuit(mechanism, rng):
    """Joints scattered until they keep the limits, so not drawn as the search draws its starts."""
    limits = Limits.of(PathInputs())
    names = {"slider-crank": "B", "geared-five-bar": "B B0 C", "six-bar": "B B0 C D D0"}[mechanism]
    while True:
        joints = {name: complex(*rng.normal(0, 0.06, 2)) for name in [*names.split(), "P"]}
        joints |= {"A0": 0j, "A": complex(*rng.normal(0, 0.02, 2))}
        if mechanism == "slider-crank":
            joints |= {"G": joints["B"] - 0.05, "H": joints["B"] + 0.05}
        variant = np.array([1, rng.choice([-2, -1, 1, 2]), rng.integers(2)])
        linkage = LAYOUTS[mechanism].linkage(joints, variant, Motor("A0", "A"))
        if limits.broken_by(linkage, math.pi / 2):
            continue
        try:
            circuit = Circuit(linkage)
        except Fault:
            continue
        if circuit.turns_fully:
            frames = circuit.frames(720)
            least = min(dyad.transmission(frames).min() for dyad in circuit.dyads)
            if not limits.broken_by(linkage, least):
                return circuit


def recover():
    rows, rng = [], np.random.default_rng(0)
    for mechanism in LAYOUTS:
        runs = []
        for closed, timed, _ in itertools.product(("yes", "no"), (True, False), range(OF_EACH)):
            phases = np.arange(24) / 24 * (1 if closed == "yes" else 0.6)
            points = random_circuit(mechanism, rng).at(phases)["P"]
            angles = tuple((math.tau * phases).tolist()) if timed else None
            runs.append(
                solve(
                    points,
                    mechanism=Mechanism(mechanism),
                    closed=Closed(closed),
                    crank_angles=angles,
                )
            )
        errors, times = zip(*runs, strict=True)
        found = f"{sum(error < 0.1 for error in errors)} of {len(errors)}"
        rows.append([mechanism, found, max(errors), median(times)])
    headings = ["mechanism", "within 0.1 %", "worst, %", "median processor s"]
    print_table("Random mechanisms from 24 points of their own curves", headings, rows)


def speed():
    def watched(task, runs):
        start, used, shown = time.perf_counter(), time.process_time(), []
        with progress.listening(lambda _, found: found and shown.append(time.perf_counter())):
            search(task, len(runs))
        runs.append((shown[0] - start, time.process_time() - used))

    runs = {mechanism: [] for mechanism in Mechanism}
    jobs = [partial(watched, Task.of(PathInputs(mechanism=each)), runs[each]) for each in runs]
    times = in_turn(7, *jobs)
    rows = [
        [mechanism, *map(median, zip(*runs[mechanism][1:], strict=True)), taken, taken / times[0]]
        for mechanism, taken in zip(runs, times, strict=True)
    ]
    headings = ["mechanism", "first candidate, s", "processor s", "whole search, s", "/ four-bar"]
    print_table("The default target, as medians of seven seeds", headings, rows)


if __name__ == "__main__":
    design(PathInputs(mechanism=Mechanism.SLIDER_CRANK))
    design(PathInputs())
    {"": compare, "recovery": recover, "speed": speed}["".join(sys.argv[1:])]()
