"""Bends a link round the paths of pins: its plate becomes arms from a hub to each joint."""

from collections.abc import Sequence

import numpy as np
import shapely

from geometry.assembly.sweeper import Sweeper, bulges
from geometry.base.arrays import Points, xy

_GRID = np.add.outer(np.linspace(-1, 1, 21), 1j * np.linspace(-1, 1, 21)).ravel()


def find_hub(
    body: Sweeper, joints: Points, obstacles: Sequence[tuple[Points, float]]
) -> complex | None:
    """The hub with the shortest arms that keep each track so far from the plate's edge.

    `joints` and the hub are in the body's own coordinates.
    """
    span = float(np.abs(joints[:, None] - joints).max())
    hubs = joints.mean() + 0.8 * span * _GRID
    arms = joints - hubs[:, None]
    angles = np.sort(np.angle(arms), axis=1)
    between = np.diff(angles, axis=1, append=angles[:, :1] + 2 * np.pi).min(axis=1)
    # Each arm must reach beyond the corner that it makes with its neighbour.
    sound = np.abs(arms).min(axis=1) * np.tan(np.minimum(between, 1.5) / 2) > 1.2 * body.radius
    hubs = hubs[sound][np.argsort(np.abs(arms[sound]).sum(axis=1), kind="stable")]
    for track, room in obstacles:
        local = body.sees(track)
        path, needed = shapely.linestrings(xy(local)), body.radius + room + bulges(local).max()
        shapely.prepare(path)
        for joint in joints:
            if len(hubs):
                lines = shapely.linestrings(xy(np.column_stack([hubs, np.full_like(hubs, joint)])))
                hubs = hubs[~shapely.dwithin(path, lines, needed)]
    return complex(hubs[0]) if len(hubs) else None
