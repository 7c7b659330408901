"""Dragging a pose in the 3D view: by its origin to move it, or by an axis tip to turn it."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from app.render.actors import MM
from app.render.orbit import Orbit
from app.render.overlays import MOST_GRIPS, frame_points
from geometry.base.arrays import Points
from geometry.scene.scene import PoseHandles
from geometry.shapes.poses import pose_matrices


def grip_positions(handles: PoseHandles, orbit: Orbit) -> Points:
    """Each pose's origin and axis tips in the view, in half heights from its middle."""
    seen = (frame_points(handles) * MM - orbit.focus) @ orbit.axes.T / orbit.half_height
    return np.asarray(seen[..., 0] + 1j * seen[..., 1])


@dataclass(frozen=True, eq=False)
class PoseDrag:
    handles: PoseHandles
    orbit: Orbit
    row: int
    grip: int
    """0 for the origin, then 1 to 3 for the tips of x, y and z."""
    start: complex

    @classmethod
    def at(cls, handles: PoseHandles, orbit: Orbit, pointer: complex, reach: float) -> Self | None:
        if len(handles.poses) > MOST_GRIPS:
            return None
        gaps = np.abs(grip_positions(handles, orbit) - pointer)
        row, grip = divmod(int(gaps.argmin()), 4)
        return cls(handles, orbit, row, grip, pointer) if gaps[row, grip] <= reach else None

    def moved_to(self, pointer: complex) -> PoseHandles:
        """An origin moves in the plane of the screen. A tip rolls on a sphere round its origin."""
        axes, poses = self.orbit.axes, self.handles.poses.copy()
        step = (pointer - self.start) * self.orbit.half_height / MM
        pose = poses[self.row]
        if self.grip == 0:
            pose[:3, 3] += np.array([step.real, step.imag, 0]) @ axes
            return replace(self.handles, poses=poses)
        before = pose[:3, self.grip - 1]
        x, y, depth = axes @ before
        flat = complex(x, y) + step / self.handles.size
        flat /= max(abs(flat), 1)
        depth = math.copysign(math.sqrt(max(1 - abs(flat) ** 2, 0)), depth)
        after = np.array([flat.real, flat.imag, depth]) @ axes
        normal = np.cross(before, after)
        sine = float(np.linalg.norm(normal))
        turn = normal * math.atan2(sine, before @ after) / max(sine, 1e-12)
        pose[:3, :3] = pose_matrices(np.array([[0, 0, 0, *turn]]))[0, :3, :3] @ pose[:3, :3]
        return replace(self.handles, poses=poses)
