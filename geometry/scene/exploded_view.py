"""Draws an assembly's parts apart, so that each can be seen."""

from dataclasses import replace

import numpy as np

from geometry.base.arrays import Floats
from geometry.scene.scene import Scene
from geometry.shapes.meshes import mesh
from geometry.shapes.poses import transformed


def exploded_scene(scene: Scene, share: float) -> Scene:
    """Each part moves away from the middle, in proportion to its place in the first frame."""
    if not share or not scene.parts:
        return scene
    clouds = [transformed(part.pose(0), mesh(part.body()).vertices) for part in scene.parts]
    boxes = np.array([[cloud.min(axis=0), cloud.max(axis=0)] for cloud in clouds])
    low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
    gain = np.full(3, 1.2 * share)
    if scene.layered:
        gain = np.array([0, 0, share * max(0.9 * (high - low).max() / (high - low)[2], 3)])

    def shifted(poses: Floats, place: Floats) -> Floats:
        poses = poses.copy()
        poses[:, :3, 3] += gain * (place - (low + high) / 2)
        return poses

    parts = (
        replace(part, poses=shifted(part.poses, box.mean(axis=0)))
        for part, box in zip(scene.parts, boxes, strict=True)
    )
    # A trace or a wire belongs to no one part, so it would hang in the air.
    traces = tuple(replace(trace, height=None) for trace in scene.traces)
    return replace(scene, parts=tuple(parts), traces=traces, wires=())
