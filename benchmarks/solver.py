"""The planar solver beside its peers: python -m benchmarks.solver PEERS_PYTHON

PEERS_PYTHON is the interpreter of an environment that has pylinkage[numba], scipy and
python-solvespace. The peers wait there in a child process, and each round runs both sides in turn.
"""

import json
import subprocess
import sys
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np

import linkwright
from benchmarks.pairing import in_turn, peak_megabytes, print_table
from geometry.analysis import measures
from geometry.analysis.transmission import transmission_angles
from geometry.formats.linkage_json import dump_linkage
from geometry.solver.circuit import Circuit
from geometry.solver.inverse_dynamics import Loading
from geometry.solver.programs import Cycle
from synthesis.linkages.parts import PartInputs
from tests.linkages import build, chain, example, stephenson_ii

FOUR_BAR = build({"O": 0, "A": 40, "B": 136.667 + 71.102j, "Q": 100}, "OQ", "OA AB QB", "OA")
CASES = [
    ("four-bar", "pylinkage", FOUR_BAR, 360_000, 10),
    ("Jansen leg", "pylinkage", example("jansen"), 360_000, 10),
    ("Stephenson II", "solvespace", stephenson_ii(), 360_000, 10),
    ("Stephenson II", "solvespace", stephenson_ii(), 3600, 20),
]


def solve(linkage, frames):
    """From the description to checked positions, with nothing kept from an earlier run."""
    return Circuit(linkage).frames(frames)


def race(python):
    script = Path(__file__).with_name("solver_peers.py")
    rows = []
    with subprocess.Popen(
        [python, script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as child:

        def ask(request):
            print(json.dumps(request), file=child.stdin, flush=True)
            return json.loads(child.stdout.readline())

        for title, peer, linkage, frames, target in CASES:
            request = {"peer": peer, "linkage": dump_linkage(linkage), "frames": frames}
            rounds = 2 if peer == "solvespace" and frames > 10_000 else 9
            theirs, ours = in_turn(rounds, partial(ask, request), partial(solve, linkage, frames))
            halfway = ask(request | {"frames": 360})
            found = solve(linkage, 2)
            gap = max(abs(1000 * found[name][1] - complex(*at)) for name, at in halfway.items())
            rows.append(
                [
                    title,
                    peer,
                    frames,
                    frames / theirs / 1e6,
                    frames / ours / 1e6,
                    theirs / ours,
                    target,
                    gap,
                ]
            )
    headings = ["linkage", "peer", "positions", "peer, M/s", "Linkwright, M/s", "ratio", "target"]
    print_table("Positions", [*headings, "apart after half a turn, mm"], rows)


def growth():
    rows = []
    for title, run in (
        ("solver", lambda linkage: solve(linkage, 360)),
        ("whole design", lambda linkage: linkwright.solve("linkage", linkage=linkage)),
    ):
        jobs = [lambda joints=joints, run=run: run(chain(joints)) for joints in (20, 200)]
        for unit, values in (
            ("ms", 1000 * np.array(in_turn(9, *jobs))),
            ("MB", [*map(peak_megabytes, jobs)]),
        ):
            rows.append([f"{title}, {unit}", *values, values[1] / values[0]])
    print_table("Growth (target: at most 12)", ["", "20 joints", "200 joints", "ratio"], rows)


def measuring():
    """From a changed four-bar to one measure in 360 frames, and to its whole Design."""
    drawn = example("hoecken")
    shifts = count()

    def changed():
        return replace(drawn, joints={**drawn.joints, "B": drawn.joints["B"] + 1e-6 * next(shifts)})

    def measured(choose):
        circuit = Circuit(changed())
        return choose(circuit).samples(Cycle(circuit, loading).frames(360))

    loading = Loading(PartInputs().assembled(Circuit(drawn)).inertias(7850), -9.81j)
    chosen = {
        "path of P": lambda circuit: measures.point_motion("P")[0],
        "transmission angle": lambda circuit: transmission_angles(circuit)["B"],
        "velocity of P": lambda circuit: measures.point_motion("P")[1],
        "driving torque": lambda circuit: measures.reactions(circuit.linkage)[0],
    }
    whole, *each = in_turn(
        41,
        lambda: linkwright.solve("linkage", linkage=changed()),
        *(partial(measured, choose) for choose in chosen.values()),
    )
    rows = [[name, 1000 * s, 1000 * whole, whole / s] for name, s in zip(chosen, each, strict=True)]
    print_table("A measure (target: 10)", ["measure", "ms", "whole Design, ms", "ratio"], rows)


if __name__ == "__main__":
    race(sys.argv[1])
    growth()
    measuring()
