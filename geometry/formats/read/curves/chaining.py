"""Chains a drawing's loose pieces into curves, in n log n time."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from geometry.base.arrays import Floats, Indices, Points, diagonal, xy
from geometry.base.errors import InputError
from geometry.base.text import counted
from geometry.base.units import LENGTH
from geometry.formats.read.curves.curve import FARTHEST, ImportedCurve, Pieces
from geometry.formats.read.curves.junctions import partners
from geometry.formats.read.source import Question, Source

_GAPS = {"0.01mm": 1e-5, "0.1mm": 1e-4, "1mm": 1e-3}
_USUAL = "0.01mm"
_SAME = 1e-10
"""Points nearer than this, in metres, are one."""
_PROBES = 12
"""The points along a stroke at which it is compared with one that it may double."""


def chain(pieces: Pieces) -> list[ImportedCurve]:
    """The curves, in the order of their first pieces."""
    source = pieces.source
    if not pieces.runs:
        return []
    everything = np.concatenate(pieces.runs)
    if not np.abs(everything).max() < FARTHEST:
        raise InputError(
            f"{source.name} has a point that is not a number, or is over "
            f"{FARTHEST / 1000:,.0f} km from the origin."
        )
    # A drawing in metres that states no unit is read tiny, and must not melt into one spot.
    size = diagonal(everything)
    tolerance = max(min(_GAPS[_USUAL], size / 200), _SAME)

    kept = _first_copies(pieces.runs, tolerance)
    if doubled := len(pieces.runs) - len(kept):
        pieces.left_out["doubled piece"] += doubled
    runs, names = [pieces.runs[n] for n in kept], [pieces.names[n] for n in kept]
    runs, names, junctions = _joined(runs, names, tolerance)
    # Pieces shorter than a gap reach across it only once they have become longer chains.
    runs, names, _ = _joined(runs, names, tolerance)
    if (wider := _wider_gap(source, runs, tolerance)) > _GAPS[_USUAL]:
        for _ in range(2):
            runs, names, _ = _joined(runs, names, wider)
    if junctions:
        source.note(
            f"{source.name} has {counted(junctions, 'place')} where three or more "
            "pieces meet. Outlines were kept closed there, and other curves go straight on."
        )
    curves = []
    for run, name, length in zip(runs, names, _lengths(runs), strict=True):
        points = run[np.append(True, np.abs(np.diff(run)) > _SAME)]
        if length > tolerance and len(points) > 1:
            closed = bool(run[0] == run[-1]) and len(points) > 3
            curves.append(ImportedCurve(points[:-1] if closed else points, closed, name))
        else:
            pieces.left_out["dot"] += 1
    return curves


def _first_copies(runs: list[Points], tolerance: float) -> list[int]:
    """The index of each run that does not lie along the whole of an earlier one."""
    seen: dict[bytes, int] = {}
    for index, run in enumerate(runs):
        seen.setdefault(min(run.tobytes(), run[::-1].tobytes()), index)
    kept = np.array(list(seen.values()))
    del seen
    counts = [len(runs[index]) for index in kept]
    rows = xy(np.concatenate([runs[index] for index in kept]))
    starts = np.cumsum([0, *counts[:-1]])
    boxes = np.hstack([np.minimum.reduceat(rows, starts), np.maximum.reduceat(rows, starts)])
    # The next stroke of a finely divided curve is near too, but is no copy.
    reach = np.minimum(tolerance, 0.1 * np.hypot(*(boxes[:, 2:] - boxes[:, :2]).T))

    lines = np.asarray(shapely.linestrings(rows, indices=np.repeat(np.arange(len(kept)), counts)))
    marks = np.hstack([boxes, shapely.get_coordinates(shapely.centroid(lines))])
    keys, firsts, group = np.unique(marks, axis=0, return_index=True, return_inverse=True)
    gaps, near = _neighbours(keys, 4, tolerance, np.inf)
    later, rank = np.nonzero(gaps[group.ravel()] <= reach[:, None])
    earlier = firsts[near[group.ravel()[later], rank]]
    later, earlier = later[earlier < later], earlier[earlier < later]

    a, b = lines[later], lines[earlier]
    same = np.abs(shapely.length(a) - shapely.length(b)) <= 4 * reach[later]
    for share in np.linspace(0, 1, _PROBES):
        probes = shapely.line_interpolate_point(a[same], share, normalized=True)
        same[same] = shapely.distance(probes, b[same]) <= reach[later[same]]
    return [int(index) for index in np.delete(kept, later[same])]


def _wider_gap(source: Source, runs: list[Points], tolerance: float) -> float:
    """Asks how wide a gap to join, if some ends only just miss each other."""
    loose = [run for run in runs if run[0] != run[-1]]
    gap = np.inf
    if loose:
        places, reach, _ = _places(_ends(loose), np.repeat(0.02 * _lengths(loose), 2))
        gaps, near = _neighbours(places, 2, max(_GAPS.values()))
        gaps, others = gaps[:, 1], np.append(reach, 0)[near[:, 1]]
        gap = gaps[(gaps > tolerance) & (gaps < np.minimum(reach, others))].min(initial=np.inf)
    if np.isinf(gap) and "join" not in source.answers:
        return 0.0
    by = " by " + LENGTH.amount(float(gap), 2) if np.isfinite(gap) else ""
    reason = "has ends that miss each other" + by
    answers = {key: "a joining distance of " + LENGTH.amount(size) for key, size in _GAPS.items()}
    if "join" not in source.answers:
        answers = {k: v for k, v in answers.items() if k == _USUAL or _GAPS[k] >= gap}
    return _GAPS[source.ask(Question("join", "Join ends", reason, answers, _USUAL))]


def _lengths(runs: list[Points]) -> Floats:
    if not runs:
        return np.zeros(0)
    stops = np.cumsum([len(run) for run in runs])
    steps = np.abs(np.diff(np.concatenate(runs), append=0))
    steps[stops - 1] = 0
    return np.add.reduceat(steps, np.append(0, stops[:-1]))


def _ends(runs: list[Points]) -> Points:
    return np.fromiter((run[end] for run in runs for end in (0, -1)), complex, 2 * len(runs))


def _places(ends: Points, reach: Floats) -> tuple[Floats, Floats, Indices]:
    """The distinct ends as rows of x and y, the least reach at each, and each end's row."""
    places, row = np.unique(ends, return_inverse=True)
    least = np.full(len(places), np.inf)
    np.minimum.at(least, row, reach)
    return xy(places), least, row


def _nodes(ends: Points, reach: Floats) -> Indices:
    """One number for all the ends that are within reach of each other."""
    places, reach, row = _places(ends, reach)
    gaps, near = _neighbours(places, 5, reach.max())
    one, rank = np.nonzero(gaps <= np.minimum(reach[:, None], np.append(reach, 0)[near]))
    links = coo_array((np.ones(len(one)), (one, near[one, rank])), shape=(len(places),) * 2)
    return np.asarray(connected_components(links, directed=False)[1][row], np.intp)


def _joined(
    runs: list[Points], names: list[str], tolerance: float
) -> tuple[list[Points], list[str], int]:
    """The runs joined end to end, their names, and the number of junctions."""
    ends, lengths = _ends(runs), _lengths(runs)
    # A short piece reaches less far, or a finely divided curve would be all one node.
    reach = np.repeat(np.clip(0.2 * lengths, _SAME, tolerance), 2)
    closed = np.abs(ends[::2] - ends[1::2]) <= reach[::2]
    nodes, loose = np.full(len(ends), -1), np.repeat(~closed, 2)
    if loose.any():
        nodes[loose] = _nodes(ends[loose], reach[loose])
    nodes[np.repeat(nodes[::2] == nodes[1::2], 2)] = -1

    def leaving(end: int) -> Points:
        return runs[end // 2][::-1] if end % 2 else runs[end // 2]

    def heading(end: int) -> complex:
        offsets = leaving(end)[:20] - ends[end]
        return complex(offsets[np.argmax(np.abs(offsets) > _SAME)])

    partner, junctions = partners(nodes.tolist(), heading)
    used = [False] * len(runs)
    chains, labels = [], []
    for first, name in enumerate(names):
        if used[first]:
            continue
        entries = [2 * first]
        while (end := partner[entries[-1] ^ 1]) not in (-1, 2 * first):
            entries.append(end)
        loop = end >= 0 or closed[first]
        behind = [2 * first]
        while not loop and (end := partner[behind[-1]]) >= 0:
            behind.append(end ^ 1)
        entries = behind[:0:-1] + entries
        for end in entries:
            used[end // 2] = True
        run = np.concatenate([leaving(end) for end in entries])
        chains.append(np.append(run, run[0]) if loop and run[-1] != run[0] else run)
        labels.append(name)
    return chains, labels, junctions


def _neighbours(rows: Floats, count: int, within: float, p: float = 2) -> tuple[Floats, Indices]:
    """The distances and indices of the rows nearest to each row, itself first, in the p-norm.

    Past `within` the distance is infinite and the index is len(rows). The rows must differ, since
    a pile of equal ones makes the tree quadratic.
    """
    ranks = list(range(1, count + 1))
    gaps, near = KDTree(rows).query(rows, ranks, p=p, distance_upper_bound=1.001 * within)
    return np.asarray(gaps), np.asarray(near, np.intp)
