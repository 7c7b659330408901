"""Finds the strokes that were drawn twice."""

import numpy as np
import shapely

from geometry.base.arrays import Points
from geometry.formats.read.curves.nearness import neighbours

_PROBES = np.linspace(0, 1, 12)


def first_copies(runs: list[Points], tolerance: float) -> list[int]:
    """The index of each run that does not lie along the whole of an earlier one."""
    seen: dict[bytes, int] = {}
    for index, run in enumerate(runs):
        seen.setdefault(min(run.tobytes(), run[::-1].tobytes()), index)
    kept = np.array(list(seen.values()))
    del seen
    counts = [len(runs[index]) for index in kept]
    xy = np.concatenate([runs[index] for index in kept]).view(np.float64).reshape(-1, 2)
    starts = np.cumsum([0, *counts[:-1]])
    boxes = np.hstack([np.minimum.reduceat(xy, starts), np.maximum.reduceat(xy, starts)])
    # The next stroke of a finely divided curve is near too, but is no copy.
    reach = np.minimum(tolerance, 0.1 * np.hypot(*(boxes[:, 2:] - boxes[:, :2]).T))

    lines = np.asarray(shapely.linestrings(xy, indices=np.repeat(np.arange(len(kept)), counts)))
    marks = np.hstack([boxes, shapely.get_coordinates(shapely.centroid(lines))])
    keys, firsts, group = np.unique(marks, axis=0, return_index=True, return_inverse=True)
    gaps, near = neighbours(keys, 4, tolerance, np.inf)
    later, rank = np.nonzero(gaps[group.ravel()] <= reach[:, None])
    earlier = firsts[near[group.ravel()[later], rank]]
    later, earlier = later[earlier < later], earlier[earlier < later]

    a, b = lines[later], lines[earlier]
    same = np.abs(shapely.length(a) - shapely.length(b)) <= 4 * reach[later]
    for share in _PROBES:
        probes = shapely.line_interpolate_point(a[same], share, normalized=True)
        same[same] = shapely.distance(probes, b[same]) <= reach[later[same]]
    return [int(index) for index in np.delete(kept, later[same])]
