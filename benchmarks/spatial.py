"""The spatial dyad's speed and growth: python -m benchmarks.spatial [PEER_PYTHON]

PEER_PYTHON is the interpreter of an environment with rational-linkages. That package brings
PyQt6, so it must not share Linkwright's. Without it, only the growth is measured.
"""

import json
import subprocess
import sys
from functools import partial

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks.pairing import in_turn, peak_megabytes, print_table
from synthesis.core.registry import TOOLS
from synthesis.linkages.spatial_dyad.motion import bennett_chain
from synthesis.linkages.spatial_dyad.task import read_task, synthesise

TOOL = TOOLS["spatial-dyad"]
PROBLEMS = {
    "simple": [[1, 0, 0, 0, 0, 0, 0, 0], [0, 0, 0, 1, 1, 0, 1, 0], [1, 2, 0, 0, -2, 1, 0, 0]],
    "the peer's example": [
        [0, 17, -33, -89, 0, -6, 5, -3],
        [0, 84, -21, -287, 0, -30, 3, -9],
        [0, 10, 37, -84, 0, -3, -6, -3],
    ],
}
"""Three poses each, as Study parameters."""

PEER = """
import json, sys, warnings
from rational_linkages import DualQuaternion, MotionInterpolation, RationalMechanism
warnings.simplefilter("ignore")
for line in sys.stdin:
    poses, report = json.loads(line)
    curve = MotionInterpolation.interpolate([DualQuaternion(pose) for pose in poses])
    mechanism = RationalMechanism(curve.factorize())
    lengths = [abs(float(row[2])) for row in mechanism.get_dh_params()] if report else []
    print("answer", json.dumps(lengths), flush=True)
"""


def ask(peer, poses, report=False):
    print(json.dumps([poses, report]), file=peer.stdin, flush=True)
    for line in peer.stdout:
        if line.startswith("answer"):
            return json.loads(line.removeprefix("answer"))
    sys.exit("That interpreter could not run rational-linkages.")


def rows_of(study):
    real, dual = np.hsplit(np.array(study, float), 2)
    turns = Rotation.from_quat(real, scalar_first=True).as_rotvec()
    shifts = dual[:, :1] * real[:, 1:] - real[:, :1] * dual[:, 1:]
    shifts += np.cross(dual[:, 1:], real[:, 1:])
    shifts *= 2 / (real**2).sum(1, keepdims=True)
    return tuple(map(tuple, np.hstack([shifts, turns]).tolist()))


def forget():
    read_task.cache_clear()
    synthesise.cache_clear()


def bennett(rows):
    """Both dyads, and their loop through a whole turn."""
    forget()
    task = read_task(rows, None)
    return bennett_chain(task, *synthesise(task, 10 * task.size).fits, full_turn=True)


def whole_design(rows):
    forget()
    return TOOL.solve(TOOL.inputs(poses=rows))


def against_peer(python):
    table = []
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([python, "-c", PEER], **pipes) as peer:
        for name, study in PROBLEMS.items():
            rows = rows_of(study)
            figures = whole_design(rows).figures
            lengths = sorted(2 * [figures["link_length"].value, figures["frame"].value])
            gap = np.abs(np.sort(ask(peer, study, report=True)) / lengths - 1).max()
            jobs = partial(ask, peer, study), partial(bennett, rows), partial(whole_design, rows)
            theirs, ours, whole = (1000 * seconds for seconds in in_turn(9, *jobs))
            table.append([name, theirs, ours, theirs / ours, whole, theirs / whole, float(gap)])
    headings = ["poses", "rational-linkages, ms", "Linkwright, ms", "ratio (20 or more)"]
    headings += ["with model and sketch, ms", "ratio", "lengths differ by"]
    print_table("Three-pose Bennett synthesis", headings, table)


def wavy_motion(count):
    s = np.linspace(0, 1, count)
    columns = [0.06 * s, 0.05 * s**2, 0.02 * np.sin(4 * s), 0.5 * np.sin(3 * s), 0.7 * s**2, s]
    return tuple(map(tuple, np.transpose(columns).tolist()))


def growth():
    jobs = [partial(whole_design, wavy_motion(count)) for count in (100, 1000)]
    measures = {
        "time, ms": [1000 * seconds for seconds in in_turn(7, *jobs)],
        "peak memory, MB": list(map(peak_megabytes, jobs)),
    }
    table = [[name, few, many, many / few] for name, (few, many) in measures.items()]
    print_table("A whole design", ["", "100 poses", "1,000 poses", "ratio (12 at most)"], table)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        against_peer(sys.argv[1])
    growth()
