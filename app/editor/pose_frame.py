"""Pose on a linkage that works: the frame to which a pull on one joint winds it."""

import math

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.mechanism.linkage import Linkage
from geometry.solver.route import Event
from geometry.solver.travel import circuit_of

_SIGHT = 12
"""It looks ahead by this share of the cycle, so that a wiggle of the path does not stop it."""
_MOMENT = 1e-4


def dead_ends(linkage: Linkage, joint: str, frames: int) -> list[int]:
    """The first frame after each limit position at which a joint turns back.

    Beyond one, the joint retraces its path on the other branch, where no pull on it can lead.
    """
    if (circuit := circuit_of(linkage)) is None:
        return []
    found = []
    for phase, sweep in zip(np.roll(circuit.reversals, -1), circuit.sweeps, strict=False):
        before, at, after = circuit.at(phase + _MOMENT * np.arange(-1, 2))[joint]
        if sweep.end is Event.LIMIT and abs(after - before) <= abs(after - at):
            found.append(math.ceil(phase * frames) % frames)
    return found


def wound(track: Points | Floats, frame: int, target: complex, ends: list[int]) -> int:
    """The nearest frame to a target that a joint reaches from this one by coming ever nearer."""
    gaps, count = np.abs(track - target), len(track)
    sight = count // _SIGHT + 1
    while True:
        ahead = min([sight, *((end - 1 - frame) % count for end in ends)])
        behind = min([sight, *((frame - end) % count for end in ends)])
        steps = np.array(sorted(range(-behind, ahead + 1), key=abs))
        if not (step := int(steps[gaps[(frame + steps) % count].argmin()])):
            return frame
        frame = (frame + step) % count
