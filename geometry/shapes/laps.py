"""Finds the laps of a path that goes round more than once, and folds them into one.

The path is smoothed, and sampled evenly along its length, so that its speed plays no part. Each
return to its start is a guess at a lap. From there on, dynamic time warping (Sakoe and Chiba, 1978)
pairs every sample with one a lap earlier. The guess stands if all pairs lie close together, and not
steadily to one side, as a spiral's do. Distances are shares of the diagonal of the path's bounds.

A dense first lap shows the whole curve, and the others only correct it towards their mean. A sparse
one does not, so every later point is put into it where that lengthens it least.
"""

import math
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from geometry.base.arrays import Floats, Points, diagonal

_STEP = 1 / 60
_MOST_SAMPLES = 12_000
_MOST_GUESSES = 12
_SHORTEST_LAP = 1.3
"""No closed curve is shorter than √2 diagonals. A measured one may be a little."""
LAP_SPREAD = 0.06
"""How far a lap may stray from the one before."""
_DRIFT = 0.12
"""How far any lap may stray from the first."""
_SLANT = 0.1
"""A short overlap may stray by this share of its length. A tail that crosses the path does more."""
_JAGGED = 0.35
"""With second differences above this, the points are corners and sample no curve."""
_LEAST_OVERLAP = 0.02
"""Of a lap."""
_MOST_OUTLIERS = 0.05
"""Of the points."""
_PITCH, _SHORT_PITCH = 0.008, 0.02
"""A steady offset above this makes a spiral: over a whole lap, and over a short overlap."""
DENSE_LAP = 36
"""A lap of fewer points is sparse: the other laps' points tell what lies between them."""
_PHASE_DOUBT = 0.06
"""Of a lap: how far from its phase a point may belong, since chords cut a sparse lap's bends."""
_NOISE_REACH = 24
"""Neighbours within this many times their zigzag measure the same place."""


@dataclass(frozen=True, eq=False)
class Laps:
    count: float
    lap: Points
    """Closed, from the path's start, which is not repeated."""
    spread: float
    """The farthest that a lap lies from their mean. 0 if they agree, and no point was moved."""
    outliers: int = 0
    """How many points were left out, as a tracker's slips."""


def find_laps(points: Points) -> Laps | None:
    """None unless the path goes on over its own start, and keeps to its first lap from there."""
    if (laps := _laps(points)) or len(points) < 20:
        return laps
    steps, across = np.abs(np.diff(points)), np.abs(points[2:] - points[:-2])
    leaps = np.minimum(steps[:-1], steps[1:]) > 2 * np.maximum(across, np.median(steps))
    if not 0 < leaps.sum() <= _MOST_OUTLIERS * len(points):
        return None
    laps = _laps(np.delete(points, np.flatnonzero(leaps) + 1))
    return laps and replace(laps, outliers=int(leaps.sum()))


def _laps(points: Points) -> Laps | None:
    size = diagonal(points) if len(points) > 4 else 0.0
    if not 0 < size < math.inf:
        return None
    smooth = _smoothed((points - points[0]) / size)
    along, nodes = _arc_lengths(smooth)
    corners, stations = smooth[nodes], along[nodes]
    if len(nodes) < 5 or along[-1] < _SHORTEST_LAP:
        return None
    places = np.linspace(0, along[-1], min(math.ceil(along[-1] / _STEP), _MOST_SAMPLES) + 1)
    samples = np.interp(places, stations, corners)
    bend = float(np.median(np.abs(np.diff(corners, 2))))
    # Chords cut a curve by an eighth of its second difference, and noise adds to that too.
    slack = min(bend / 2, 0.03) if bend < _JAGGED else 0.0
    if (phases := _best_phases(samples, places, slack)) is None:
        return None
    in_first = along < np.interp(1.0, phases, places)
    own = np.interp(along[in_first], places, phases)
    turns = own + np.arange(1, math.ceil(phases[-1]))[:, None]
    others = np.interp(np.interp(turns, phases, places), stations, corners)
    offsets, seen = others - smooth[in_first], turns <= phases[-1]
    if not seen.any() or np.abs(offsets[seen]).max() > _DRIFT + slack:
        return None
    offsets[~seen] = 0
    mean = offsets.sum(axis=0) / (1 + seen.sum(axis=0))
    # A record that stops one step short of its start has finished the lap.
    count, last_step = float(phases[-1]), 1 - np.interp(along[-2], places, phases) / phases[-1]
    count = math.ceil(count) if math.ceil(count) < count * (1 + 1.5 * last_step) else count
    if in_first.sum() < DENSE_LAP and len(smooth) == len(points):
        merged = _merged(points, np.interp(along, places, phases))
        return Laps(count, *_averaged(merged, size))
    agree = np.median(np.abs(offsets[seen])) <= bend / 6 + 1e-9
    if agree and len(smooth) == len(points):
        return Laps(count, _without_repeat(points[in_first]), 0.0)
    spread = max(np.abs(offsets - mean)[seen].max(), np.abs(mean).max())
    lap = points[0] + size * _without_repeat(smooth[in_first] + mean)
    return Laps(count, lap, size * float(spread))


def _merged(points: Points, phases: Floats) -> Points:
    """All points in order along one lap, from the first. `phases` counts each one's laps."""
    first = int((phases < 1).sum())
    lap, own = np.append(points[:first], points[0]), np.append(phases[:first], 1.0)
    for point, phase in zip(points[first:], phases[first:] % 1, strict=True):
        # The sides near its phase, so that it keeps to its own branch where the path crosses.
        away = ((own[:-1] + own[1:]) / 2 - phase + 0.5) % 1 - 0.5
        sides = np.flatnonzero(np.abs(away) <= np.diff(own) / 2 + _PHASE_DOUBT)
        before, after = np.abs(point - lap[sides]), np.abs(point - lap[sides + 1])
        best = (before + after - np.abs(lap[sides + 1] - lap[sides])).argmin()
        share, side = before[best] / (before[best] + after[best] or 1), sides[best]
        own = np.insert(own, side + 1, own[side] + share * (own[side + 1] - own[side]))
        lap = np.insert(lap, side + 1, point)
    return lap[:-1]


def _averaged(lap: Points, size: float) -> tuple[Points, float]:
    """With one mean for neighbours that only noise parts, and the farthest that this moves one.

    A curve bends to one side for long, whereas noise zigzags about the chords between neighbours.
    """
    before, after = np.roll(lap, 1), np.roll(lap, -1)
    offsets = ((lap - before) * np.exp(-1j * np.angle(after - before))).imag
    zigzag = np.sqrt(np.maximum(-offsets * np.roll(offsets, 1), 0))
    exact = 1e-9 * size
    reach = np.clip(_NOISE_REACH * np.quantile(zigzag, 0.7), exact, LAP_SPREAD * size)
    groups = [[lap[0]]]
    for point in lap[1:]:
        if abs(point - groups[-1][0]) > reach:
            groups.append([])
        groups[-1].append(point)
    if abs(groups[-1][0] - lap[0]) <= reach:
        groups[0] += groups.pop()
    means = np.array([np.mean(group) for group in groups])
    spread = np.abs(np.concatenate(groups) - np.repeat(means, [*map(len, groups)])).max()
    return means, float(spread) if spread > exact else 0.0


def _smoothed(points: Points) -> Points:
    """Pairs are averaged for as long as the steps are short, and more noise than progress."""
    while len(points) > 40:
        step = np.median(np.abs(np.diff(points)))
        if step > 0.12 or np.median(np.abs(np.diff(points, 2))) <= 0.9 * step:
            break
        points = (points[:-1:2] + points[1::2]) / 2
    return points


def _arc_lengths(points: Points) -> tuple[Floats, list[int]]:
    """Each point's distance along the path, by way of nodes too far apart to feel jitter."""
    listed = points.tolist()
    along, nodes = [0.0], [0]
    for n, point in enumerate(listed[1:], 1):
        step = abs(point - listed[nodes[-1]])
        along.append(along[nodes[-1]] + step)
        if step > 1.5 * _STEP:
            nodes.append(n)
    if along[-1] > along[nodes[-1]]:
        nodes.append(len(listed) - 1)
    return np.minimum(np.maximum.accumulate(along), along[nodes[-1]]), nodes


def _returns(samples: Points, places: Floats) -> list[int]:
    """The samples at which the path comes nearest to its start, on each visit."""
    gaps = np.abs(samples - samples[0])
    near = np.flatnonzero((gaps < 1.5 * LAP_SPREAD) & (places > _SHORTEST_LAP))
    visits = np.split(near, np.flatnonzero(np.diff(near) > 1) + 1) if len(near) else []
    # Round a hairpin, one visit passes the start twice.
    dips = (gaps <= np.roll(gaps, 1)) & (gaps <= np.append(gaps[1:], np.inf))
    guesses = (sorted(visit[dips[visit]].tolist(), key=gaps.__getitem__)[:2] for visit in visits)
    return list(islice(chain.from_iterable(guesses), _MOST_GUESSES))


def _best_phases(samples: Points, places: Floats, slack: float) -> Floats | None:
    """Those of the shortest lap that holds, or of one a little longer that holds better."""
    found: dict[int, tuple[float, Floats]] = {}
    for first in sorted(_returns(samples, places)):
        if found and first > 1.25 * min(found):
            break
        if fit := _phases(samples, first, slack):
            found[first] = fit
    return min(found.values(), key=lambda fit: fit[0])[1] if found else None


def _phases(samples: Points, first: int, slack: float) -> tuple[float, Floats] | None:
    """If the second lap starts at `first`: how far the laps stray, and each sample's lap count."""
    later = samples[first:]
    if len(later) < 3 or (partners := _partners(samples, first)) is None:
        return None
    # Each partner slides along the path to the foot of the perpendicular.
    tangents = np.gradient(samples)[partners]
    step = np.abs(np.diff(samples)).max()
    offsets = (later - samples[partners]) * tangents.conj() / (np.abs(tangents) + 1e-9 * step)
    slides = np.clip(offsets.real / step, -1, 1)
    feet = np.maximum.accumulate(partners + slides)
    lap = first - feet[0]
    overlap = (feet[-1] - feet[0]) / lap
    allowed = min(LAP_SPREAD, _SLANT * overlap * lap * step) + slack
    if overlap < _LEAST_OVERLAP or overlap * lap * step < 5 * slack:
        return None
    # Over a long overlap, a tenth may stray farther, as the chord across some lost frames does.
    distances = np.abs(offsets - slides * step)
    if np.quantile(distances, 0.9 if overlap > 0.5 else 1.0) > allowed:
        return None
    pitch = abs(offsets.imag.mean())
    is_steady = pitch > 0.8 * np.abs(offsets.imag).mean()
    if is_steady and pitch > (_PITCH if overlap > 0.5 else _SHORT_PITCH) + slack / 4:
        return None
    phases = np.arange(len(samples)) / lap
    for n, foot in enumerate(feet.tolist(), first):
        low = max(math.floor(foot), 0)
        phases[n] = 1 + phases[low] + (foot - low) * (phases[low + 1] - phases[low])
    return float(np.sqrt(np.mean(distances**2))), np.maximum.accumulate(phases)


def _partners(samples: Points, first: int) -> np.typing.NDArray[np.intp] | None:
    """For each sample from `first` on, the one a lap before. None as soon as there is none near."""
    lags = np.arange(int(0.75 * first), int(1.3 * first) + 1)
    costs = np.where(lags == first, 0.0, np.inf)
    choices = np.zeros((len(samples) - first, len(lags)), np.int8)
    options = np.full((3, len(lags)), np.inf)
    toll = (_STEP / 2) ** 2  # for a change of lag, so that a path which retraces itself goes on
    for row, n in enumerate(range(first + 1, len(samples)), 1):
        gaps = np.where(lags <= n, np.abs(samples[n] - samples[np.maximum(n - lags, 0)]), np.inf)
        options[0, 1:], options[1], options[2, :-1] = costs[:-1] + toll, costs, costs[1:] + toll
        choices[row] = options.argmin(axis=0) - 1
        costs = options.min(axis=0) + np.where(gaps < 2 * LAP_SPREAD, gaps**2, np.inf)
        if costs.min() == np.inf:
            return None
    at, partners = int(costs.argmin()), np.empty(len(choices), np.intp)
    for row in reversed(range(len(choices))):
        partners[row] = first + row - lags[at]
        at += int(choices[row, at])
    return partners


def _without_repeat(lap: Points) -> Points:
    """Without a last point that is all but the first again."""
    is_repeat = len(lap) > 3 and abs(lap[-1] - lap[0]) < 0.3 * abs(lap[-1] - lap[-2])
    return lap[:-1] if is_repeat else lap
