"""The moments between a scene's frames, which keep a video smooth at any frame rate."""

import math

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.scene.scene import Scene

_LEAST_COSINE = math.cos(math.radians(25))
"""A part that turns further in one frame would shrink visibly on the straight way between."""


def moment(scene: Scene, share: float) -> float:
    """The frame, seldom a whole one, that lies a share of the way through the scene's loop."""
    if scene.repeats:
        return share * scene.frames
    return min(share * scene.loop_time / scene.duration, 1) * (scene.frames - 1)


def neighbours(frame: float, frames: int) -> tuple[int, int, float]:
    """The nearest whole frame, the one on the other side, and the share of the way to that."""
    nearest = round(frame)
    other = nearest + (1 if frame > nearest else -1)
    return nearest % frames, other % frames, round(abs(frame - nearest), 6)


def pose_at(poses: Floats, frame: float) -> Floats:
    nearest, other, share = neighbours(frame, len(poses))
    here, there = poses[nearest], poses[other]
    if (np.vdot(here[:3, :3], there[:3, :3]) - 1) / 2 < _LEAST_COSINE:
        share = 0
    return np.asarray(here + share * (there - here))


def point_at(track: Points, frame: float, jump: float) -> complex:
    """A step longer than `jump`, such as from a plot's end to its start, is taken at once."""
    before, share = math.floor(round(frame, 6)), round(frame, 6) % 1
    here, there = track[before % len(track)], track[(before + 1) % len(track)]
    return complex(here if abs(there - here) > jump else here + share * (there - here))
