"""Where the hubs sit along their axes. That leaves the motion alone, but decides what collides.

A member is a lug on each of its hinges and a rod between the lugs. The base has a post down to
its foot, and the body an arm to its origin. Many layouts are tried, with every piece taken
as a capsule. Sizes are in radii of the rod.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from geometry.base.arrays import Floats, Indices
from geometry.shapes.clearance import gaps_between
from geometry.shapes.poses import transformed
from synthesis.linkages.spatial_dyad.dyad import Line, inverse, skew, square_to, unit
from synthesis.linkages.spatial_dyad.motion import Chain

BORE, HUB, LUG, HALF_WIDTH, PITCH, HEAD, COLLAR = 0.9, 1.8, 4.2, 1.25, 4.4, 0.6, 1.4
STEM, BALL = 0.8, 1.5
_LUG_CAPSULE = float(np.hypot(HUB, HALF_WIDTH))
_TRIES, _GENERATIONS = 160, 10
_WIDEST = np.array([3, 3, 3, 3, 2, 2, 1, 1, 1, 1.5])
"""A layout is ten numbers: four hub offsets, the post's lean, where the post and the arm start,
the rod's radius, and an offset of all the hubs. These are their limits."""
_BASE, _BODY = 0, 2


@dataclass(frozen=True, eq=False)
class Layout:
    """In the first frame. Each array may carry a leading axis, for a batch of layouts."""

    radius: Floats
    centres: Floats
    """The middle of each hinge's pin."""
    hubs: Floats
    """For each hinge, the hub of the member before it and of the member after it."""
    knuckles: Floats
    """Where the rod leaves each of those lugs."""
    stems: Floats
    """The two ends of the base's post, which runs on past the foot, and of the body's arm."""

    def __getitem__(self, index: int | Indices) -> "Layout":
        return Layout(*(values[index] for values in vars(self).values()))


def lugs_of(chain: Chain, member: int) -> list[tuple[int, int]]:
    """A member's places in `hubs` and `knuckles`."""
    return [(hinge, int(hinge != member)) for hinge in chain.hinges_of(member)]


def _seats(chain: Chain, size: float) -> tuple[Floats, float]:
    """A natural point on each axis, and the size of the mechanism."""
    axes = list(chain.hinges.values())
    seats = np.array([axis.point for axis in axes])
    span = max(float(np.linalg.norm(seats - chain.body[0, :3, 3], axis=1).max()), size)
    if chain.closed:
        along = np.array([skew(axes[n], axes[n - 1]).start for n in range(4)])
        if np.abs(along).max() < 2 * span:
            seats = seats + along[:, None] * np.array([axis.direction for axis in axes])
    return seats, span


@cache
def _first_genes() -> Floats:
    return np.random.default_rng(0).uniform(-1, 1, (_TRIES, 10))


def _layouts(
    chain: Chain, size: float, slimness: float, pin: float | None, genes: Floats
) -> Layout:
    count = len(chain.hinges)
    seats, span = _seats(chain, size)
    ways = Line(*map(np.array, zip(*chain.hinges.values(), strict=True))).direction
    radius = np.full(len(genes), pin / (2 * BORE)) if pin else span / slimness * 1.25 ** genes[:, 8]
    centres = seats + span * (0.6 * genes[:, :count] + genes[:, 9:])[..., None] * ways
    down = np.column_stack([0.7 * genes[:, 4:6], -np.ones(len(genes))])
    origin = np.broadcast_to(chain.body[0, :3, 3], down.shape)
    if chain.closed:
        others = np.stack([np.roll(centres, 1, 1), np.roll(centres, -1, 1)], 2)
    else:
        ends = [centres[:, 0] + span * down, centres[:, 1], centres[:, 0], origin]
        others = np.stack(ends, 1).reshape(-1, 2, 2, 3)
    towards, axes = others - centres[:, :, None], ways[:, None]
    # Each hub takes the side of the pin to which its rod leans, so that the two rods part.
    leans = (unit(towards) * axes).sum(-1, keepdims=True)
    sides = np.where(leans > leans[:, :, ::-1] + [[1e-9], [-1e-9]], 1, -1)
    hubs = centres[:, :, None] + sides * axes * PITCH / 2 * radius[:, None, None, None]
    outward = towards + 1e-6 * span * square_to(axes)
    outward = unit(outward - axes * (outward * axes).sum(-1, keepdims=True))
    knuckles = hubs + LUG * radius[:, None, None, None] * outward
    if chain.closed:
        post, arm = (
            a + (0.5 + 0.25 * genes[:, n, None]) * (b - a)
            for n, a, b in (
                (6, knuckles[:, 3, 1], knuckles[:, 0, 0]),
                (7, knuckles[:, 1, 1], knuckles[:, 2, 0]),
            )
        )
    else:
        post, arm = knuckles[:, 0, 0], knuckles[:, 1, 1]
    stems = np.stack([post, post + 8 * span * down, arm, origin], 1).reshape(-1, 2, 2, 3)
    return Layout(radius, centres, hubs, knuckles, stems)


class Capsule(NamedTuple):
    """All that lies within `radius` of a segment. It holds one piece of a part."""

    part: str
    piece: str
    member: int
    """The one that carries it."""
    hinge: int
    """The one that it sits on, or -1."""
    start: Floats
    end: Floats
    radius: float


def capsules(chain: Chain, layouts: Layout) -> tuple[list[Capsule], list[tuple[int, int]]]:
    """And the pairs that could meet. Those on one hinge cannot, and the foot lies below all."""
    pieces: list[Capsule] = []
    names, hinges = list(chain.members), list(chain.hinges)

    def add(piece: str, member: int, hinge: int, start: Floats, end: Floats, radius: float) -> None:
        pieces.append(Capsule(names[member], piece, member, hinge, start, end, radius))

    for member in range(len(chain.members)):
        lugs = lugs_of(chain, member)
        tips = [layouts.knuckles[:, hinge, side] for hinge, side in lugs]
        for (hinge, side), tip in zip(lugs, tips, strict=True):
            hub = layouts.hubs[:, hinge, side]
            add(f"lug at {hinges[hinge]}", member, hinge, hub, tip, _LUG_CAPSULE)
        if len(tips) == 2:
            add("rod", member, -1, tips[0], tips[1], 1.0)
    add("post", _BASE, -1, layouts.stems[:, 0, 0], layouts.stems[:, 0, 1], 1.0)
    add("arm", _BODY, -1, layouts.stems[:, 1, 0], layouts.stems[:, 1, 1], STEM)
    add("ball", _BODY, -1, layouts.stems[:, 1, 1], layouts.stems[:, 1, 1], BALL)
    pins = len(pieces)
    for hinge, axis in enumerate(chain.hinges.values()):
        half = (PITCH / 2 + HALF_WIDTH + HEAD) * layouts.radius[:, None] * axis.direction
        centre = layouts.centres[:, hinge]
        name = f"pin {hinges[hinge]}"
        pieces.append(Capsule(name, "", hinge, hinge, centre - half, centre + half, COLLAR))
    pairs = [
        (a, b)
        for (a, first), (b, second) in combinations(enumerate(pieces), 2)
        if (first.member != second.member or b >= pins) and not first.hinge == second.hinge >= 0
    ]
    return pieces, pairs


def seen_from_plate(
    chain: Chain, pieces: list[Capsule], frames: Indices
) -> tuple[list[Capsule], Floats]:
    """The pieces that could meet the plate, and their segments in the body's frame.

    The array is by end, coordinate, piece, frame and layout.
    """
    loose = [piece for piece in pieces if piece.member != _BODY or not piece.piece]
    back = inverse(chain.body[frames])
    moves = np.array([back @ poses[frames % len(poses)] for poses in chain.members.values()])
    placed = [
        [transformed(moves[piece.member], end) for end in (piece.start, piece.end)]
        for piece in loose
    ]
    return loose, np.array(placed).transpose(1, 4, 0, 2, 3)


def _clearances(chain: Chain, layouts: Layout, frames: Indices) -> Floats:
    """The least gap between parts, in radii of the rod, for each layout in each frame."""
    pieces, pairs = capsules(chain, layouts)
    moves = np.array([poses[frames % len(poses), :3] for poses in chain.members.values()])
    moves = moves[[piece.member for piece in pieces]]
    ends = np.array([(piece.start, piece.end) for piece in pieces])
    placed = moves[:, None, ..., :3] @ ends.transpose(0, 1, 3, 2)[:, :, None]
    placed += moves[:, None, ..., 3:] - chain.body[0, :3, 3:]
    scaled = (placed / layouts.radius).transpose(1, 3, 0, 2, 4)
    segments = np.ascontiguousarray(scaled, np.float32)
    a, b = np.transpose(pairs)
    radii = np.array([piece.radius for piece in pieces], np.float32)
    gaps = (
        gaps_between(np.take(segments, a, 2), np.take(segments, b, 2))
        - (radii[a] + radii[b])[:, None, None]
    )
    least = gaps.min(0)
    if chain.plate:
        loose, seen = seen_from_plate(chain, pieces, frames)
        reach = np.array([piece.radius for piece in loose])[:, None, None]
        least = np.minimum(least, (chain.plate.gaps(seen) / layouts.radius - reach).min(0))
    return np.asarray(least.T)


def _sifted(chain: Chain, layouts: Layout, stages: list[tuple[Indices, int]]) -> Indices:
    """Each stage tests the layouts in some frames and keeps the best few, clear and compact."""
    kept = np.arange(len(layouts.radius))
    bulk = np.linalg.norm(layouts.centres - chain.body[0, :3, 3], axis=-1).sum(-1) / layouts.radius
    for frames, most in stages:
        gaps = _clearances(chain, layouts[kept], frames)
        faults = np.maximum(0.3 - gaps, 0).mean(1) + 100 * (gaps[:, 0] <= 0)
        kept = kept[np.lexsort([bulk[kept], faults])[:most]]
    return kept


def _bred(chain: Chain, size: float, pin: float | None) -> Layout:
    """Slim layouts, bred from the best so far and from fresh ones until one is clear throughout."""
    rng, every = np.random.default_rng(0), np.arange(len(chain.body))
    best, trouble = _first_genes()[:4], every[:1]
    for _ in range(_GENERATIONS):
        fresh = rng.uniform(-1, 1, (_TRIES, 10))
        varied = best[rng.integers(len(best), size=_TRIES)]
        varied += fresh[::-1] * (rng.random(fresh.shape) < 0.3)
        genes = np.clip(np.vstack([best, fresh, varied]), -_WIDEST, _WIDEST)
        layouts = _layouts(chain, size, 60, pin, genes)
        stages = [(trouble, 60), (np.r_[0, every[rng.integers(15) :: 15]], 12), (every[::3], 4)]
        kept = np.union1d(_sifted(chain, layouts, stages), np.arange(len(best)))
        kept = kept[_sifted(chain, layouts[kept], [(every, 4)])]
        best, gaps = genes[kept], _clearances(chain, layouts[kept[:1]], every)[0]
        if gaps.min() > 0:
            break
        trouble = np.r_[0, gaps.argmin(), rng.choice(every, 2)]
    return layouts[kept[:1]]


def pin_limits(chain: Chain, size: float) -> tuple[float, float]:
    """Thinner pins are lost in the rounding of the gaps, and thicker lugs swallow the links."""
    span = _seats(chain, size)[1]
    return max(span / 1000, 1e-4), max(span / 5, 1e-4)


def lay_out(chain: Chain, size: float, pin: float | None, *, thorough: bool) -> Layout:
    """The best layout, for pins of a given diameter or any. It starts clear if any does."""
    every = np.arange(len(chain.body))
    for slimness in (36,) if pin else (36, 60, 120):
        layouts = _layouts(chain, size, slimness, pin, _first_genes())
        stages = [(every[:1], 48), (every[::60], 12), (every[::15], 1)]
        best = layouts[_sifted(chain, layouts, stages)]
        if (gaps := _clearances(chain, best, every)[0])[0] > 0:
            break
    if thorough and gaps.min() <= 0:
        bred = _bred(chain, size, pin)
        bred_gaps = _clearances(chain, bred, every)[0]
        if bred_gaps[0] > 0 and (bred_gaps <= 0).sum() < (gaps <= 0).sum():
            best = bred
    return best[0]
