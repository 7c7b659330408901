"""Accuracy and speed of the path tool, beside SciPy's differential evolution and pylinkage.

python -m benchmarks.path [--only PART ...] [--peers PYTHON_WITH_PYLINKAGE]
"""

import argparse
import json
import subprocess
import sys
import time
from functools import partial
from statistics import median

import numpy as np
from scipy.optimize import differential_evolution

import linkwright
from benchmarks.pairing import in_turn, print_table
from benchmarks.path_problems import PROBLEMS, Problem, coupler_points, random_curve, rows
from geometry.base.arrays import diagonal
from synthesis.core import progress
from synthesis.core.registry import TOOLS
from synthesis.core.search_fields import Answers
from synthesis.linkages.path.precompilation import warm_up

TOOL = TOOLS["path"]

_PYLINKAGE = """
import json, sys, time, warnings
from math import radians
from pylinkage.synthesis.path_generation import path_generation, path_generation_with_timing
warnings.simplefilter("ignore")
points, angles = json.loads(sys.argv[1])
points, start = [tuple(point) for point in points], time.perf_counter()
if angles:
    result = path_generation_with_timing(points, [radians(angle) for angle in angles])
else:
    result = path_generation(points)
print(f"{len(result.solutions)} solutions in {time.perf_counter() - start:.3g} s")
"""
_MEMORY = """
import resource, sys, linkwright
from benchmarks.path import sketched
linkwright.solve("path", target=sketched(int(sys.argv[1])))
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak / (1e6 if sys.platform == "darwin" else 1e3))
"""


def squared_error(found) -> float:
    return found.figures["sum_squared_error"].to("mm^2")


def accuracy() -> None:
    table = []
    for name, problem in PROBLEMS.items():
        errors = [squared_error(TOOL.solve_given(problem.inputs | {"seed": n})) for n in range(20)]
        met = sum(error <= problem.goal for error in errors)
        numbers = (f"{value:.4g}" for value in (problem.published, problem.goal, max(errors)))
        table.append([name, *numbers, met])
    headings = ["problem", "published", "goal", "our worst", "seeds that meet it"]
    print_table("Sums of squared errors, for 20 seeds", headings, table)


def recovery() -> None:
    random, errors = np.random.default_rng(0), []
    for _ in range(200):
        points = random_curve(random)
        design = linkwright.solve("path", target=rows(points), closed=True)
        errors.append(design.figures["rms_error"].to("mm") / diagonal(points))
    table = [[sum(error < 1e-3 for error in errors), max(errors)]]
    print_table("200 random four-bars", ["recovered to 0.1 %", "worst error over size"], table)


def evolve(problem: Problem, seed: int) -> tuple[float, float]:
    """The baseline's final error, and the seconds it took to come within 0.1 % of that.

    It has SciPy's default population and 1,000 generations, and no gradient polish.
    """
    points, b = np.array([complex(*point) for point in problem.points])[:, None], problem.bound
    bounds = [(0, b)] * 4 + [(-b, b)] * 2
    if not problem.fixed_frame:
        bounds += [(-b, b)] * 2 + [(0, 2 * np.pi)] * (2 if problem.angles else 1 + len(points))
    history, start = [], time.perf_counter()

    def objective(x):
        if problem.angles:
            angles = np.radians(problem.angles)[:, None] + (0 if problem.fixed_frame else x[9])
        else:
            angles = x[9] + np.sort((x[9:] - x[9]) % (2 * np.pi), axis=0)
        with np.errstate(all="ignore"):
            traced = coupler_points(*x[:4], x[4] + 1j * x[5], angles)
        if not problem.fixed_frame:
            traced = traced * np.exp(1j * x[8]) + x[6] + 1j * x[7]
        jam = np.maximum(x[0] + x[1] - x[2] - x[3], abs(x[2] - x[3]) - abs(x[0] - x[1]))
        errors = np.where(jam < 0, np.sum(np.abs(traced - points) ** 2, axis=0), 1e9 + jam)
        history.append((np.nanmin(errors), time.perf_counter() - start))
        return np.nan_to_num(errors, nan=1e9)

    options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 0}
    final = differential_evolution(objective, bounds, rng=seed, **options).fun
    return final, next(seconds for error, seconds in history if error <= final * 1.001)


def race(problem: Problem, seed: int) -> tuple[float, float, float]:
    """The seconds to the first proved candidate, to one that meets the goal, and to the Design."""
    inputs, seen = TOOL.inputs.read(problem.inputs | {"seed": seed}), []

    def listener(share, found):
        if found:
            seen.append((squared_error(found[0]), time.perf_counter() - start))

    start = time.perf_counter()
    with progress.listening(listener):
        TOOL.solve(inputs)
    whole = time.perf_counter() - start
    return seen[0][1], next((when for error, when in seen if error <= problem.goal), np.inf), whole


def speed() -> None:
    table = []
    for name, problem in PROBLEMS.items():
        runs = [(*race(problem, seed), *evolve(problem, seed)) for seed in range(5)]
        first, goal, whole, error, seconds = (float(median(c)) for c in zip(*runs, strict=True))
        table.append([name, first, goal, whole, error, seconds, round(seconds / goal)])
    headings = ["problem", "first [s]", "goal [s]", "whole [s]", "SciPy's error", "SciPy [s]"]
    print_table("Medians of 5 seeds, run in turn", [*headings, "times sooner"], table)


def sketched(count: int) -> list[list[float]]:
    """A bean that no four-bar draws exactly."""
    turn = np.exp(2j * np.pi * np.arange(count) / count)
    return rows(50 * turn + 18 / turn + 9j * turn**2)


def scaling() -> None:
    counts = (100, 1000)
    inputs = [TOOL.inputs.read({"target": sketched(count)}) for count in counts]
    times = in_turn(5, *(partial(TOOL.solve, each) for each in inputs))
    table = []
    for count, each, seconds in zip(counts, inputs, times, strict=True):
        (x, y), *others = each.target
        found = Answers((TOOL.solve(each).linkage,), refit=True)
        dragged = each.replaced({"target": ((x + 0.001, y), *others), "found": found})
        (refit,) = in_turn(20, partial(TOOL.solve, dragged))
        peak = subprocess.check_output([sys.executable, "-c", _MEMORY, str(count)], text=True)
        table.append([count, seconds, 1000 * refit, round(float(peak))])
    print_table("Many points", ["points", "search [s]", "refit [ms]", "peak memory [MB]"], table)


def peers(python: str) -> None:
    table = []
    for name, problem in PROBLEMS.items():
        command = [python, "-c", _PYLINKAGE, json.dumps([problem.points, problem.angles])]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        table.append([name, (done.stdout or done.stderr).strip().splitlines()[-1]])
    print_table("pylinkage, with its defaults", ["problem", "result"], table)


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, recovery, speed, scaling)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=parts, default=list(parts))
    parser.add_argument("--peers", metavar="PYTHON", help="an interpreter that has pylinkage")
    arguments = parser.parse_args()
    warm_up()
    for name in arguments.only:
        parts[name]()
    if arguments.peers:
        peers(arguments.peers)


if __name__ == "__main__":
    main()
