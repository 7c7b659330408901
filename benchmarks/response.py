"""The shared frequency response against its bounds: python -m benchmarks.response"""

import math

import numpy as np

from benchmarks.pairing import in_turn, print_table
from geometry.base.arrays import Floats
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


if __name__ == "__main__":
    print_table("A 1,000-point frequency response", RESPONSE_HEADINGS, response())
