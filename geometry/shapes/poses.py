"""Poses in space, as 4 x 4 matrices or as rows of a position and a rotation vector."""

import numpy as np

from geometry.base.arrays import Floats, Points, Track


def pose_matrices(rows: Floats) -> Floats:
    """Matrices from rows of x, y, z, rx, ry, rz."""
    from scipy.spatial.transform import Rotation

    poses = np.tile(np.eye(4), (len(rows), 1, 1))
    poses[:, :3, :3] = Rotation.from_rotvec(np.array(rows[:, 3:])).as_matrix()
    poses[:, :3, 3] = rows[:, :3]
    return poses


def pose_rows(poses: Floats) -> Floats:
    """Rows of x, y, z, rx, ry, rz from matrices."""
    from scipy.spatial.transform import Rotation

    return np.hstack([poses[:, :3, 3], Rotation.from_matrix(poses[:, :3, :3]).as_rotvec()])


def transformed(pose: Floats, points: Floats) -> Floats:
    """Rows of x, y, z moved by one pose, or by each of several."""
    return np.asarray(points @ np.swapaxes(pose[..., :3, :3], -1, -2) + pose[..., None, :3, 3])


def planar_poses(turn: Track, shift: Track) -> Floats:
    """The poses that take a point p of the xy plane to `turn * p + shift`, where |turn| = 1."""
    turns, shifts = np.broadcast_arrays(np.atleast_1d(turn), np.atleast_1d(shift))
    poses = np.tile(np.eye(4), (len(turns), 1, 1))
    poses[:, 0, 0] = poses[:, 1, 1] = turns.real
    poses[:, 1, 0], poses[:, 0, 1] = turns.imag, -turns.imag
    poses[:, 0, 3], poses[:, 1, 3] = shifts.real, shifts.imag
    return poses


UPRIGHT: Floats = np.array([[1.0, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
"""Stands the xy plane up, with its y along z. `UPRIGHT @ poses` faces a sketch to the front."""


def upright_poses(turn: Track, shift: Track) -> Floats:
    """Poses that move a part in the xz plane as a sketch moves in its own."""
    return np.asarray(UPRIGHT @ planar_poses(turn, shift) @ UPRIGHT.T)


AXIS_UP: Floats = np.array([[0.0, -1, 0, 0], [0, 0, -1, 0], [1, 0, 0, 0], [0, 0, 0, 1]])
"""A placement that turns a Revolution's axis to z, with a quarter cutaway facing the camera."""


def line_motion(start: Points, end: Points) -> tuple[Points, Points]:
    """The turn and shift that put the origin at `start` and +x towards `end`."""
    arm = end - start + 1e-150
    return arm / np.abs(arm), start
