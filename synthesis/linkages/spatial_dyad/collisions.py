"""Which parts run into each other, and when.

Each piece lies within its capsule, and each step from a frame to the next is bounded as a whole.
So the check may warn of a near miss, but does not pass a collision.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats, Indices
from geometry.base.messages import Message
from geometry.base.units import ANGLE, TIME
from geometry.scene.scene import Scene
from geometry.shapes.clearance import gaps_between
from synthesis.linkages.spatial_dyad.layout import Capsule, Layout, capsules, seen_from_plate
from synthesis.linkages.spatial_dyad.motion import Chain
from synthesis.linkages.spatial_dyad.plate import Plate

_SUBSTEPS = 32
_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class Collision:
    """Of two parts. The `pieces` are those that reach deepest into each other, at `frame`."""

    pieces: tuple[Capsule, Capsule]
    frame: int
    steps: NDArray[np.bool_]
    """For each frame, whether the parts meet on the way from it to the next."""

    @property
    def parts(self) -> tuple[str, str]:
        return self.pieces[0].part, self.pieces[1].part


def check(chain: Chain, layout: Layout) -> tuple[Floats, list[Collision]]:
    """The least gap in each frame, and the pairs of parts that meet, the deepest first."""
    pieces, pairs = capsules(chain, Layout(*(values[None] for values in vars(layout).values())))
    r, (a, b) = float(layout.radius), np.transpose(pairs)
    tracks = [chain.track(piece.member, np.vstack([piece.start, piece.end])) for piece in pieces]
    # By end, coordinate, piece and frame, in radii of the rod.
    ends = ((np.array(tracks) - chain.body[0, :3, 3]) / r).transpose(2, 3, 0, 1)
    radii = np.array([piece.radius for piece in pieces])
    reach = (radii[a] + radii[b])[:, None]
    gaps = gaps_between(ends[:, :, a], ends[:, :, b]) - reach

    count = gaps.shape[1]
    following = (np.arange(count) + 1) % count
    following[-1] = 0 if chain.repeats else count - 1
    moves = ends[..., following] - ends
    travel = np.linalg.norm(moves, axis=1).max(axis=0)
    # A path bows from its chord by an eighth of its second difference. Twice that is allowed.
    bends = np.linalg.norm(moves - np.roll(moves, 1, axis=-1), axis=1).max(axis=0)
    if not chain.repeats:
        bends[:, [0, -1]] = 0
    bow = np.maximum(bends, bends[:, following]) / 4
    travel, bow = travel[a] + travel[b], bow[a] + bow[b]
    least = np.minimum(gaps, gaps[:, following])
    pair, frame = np.nonzero((least > 0) & ((gaps + gaps[:, following] - travel) / 2 <= bow))
    shares = np.linspace(0, 1, _SUBSTEPS + 1)
    first, second = (
        ends[:, :, n, frame, None] + moves[:, :, n, frame, None] * shares
        for n in (a[pair], b[pair])
    )
    doubt = (travel / (2 * _SUBSTEPS) + bow)[pair, frame]
    least[pair, frame] = (gaps_between(first, second) - reach[pair]).min(axis=1) - doubt

    met = [(pieces[n], pieces[m]) for n, m in pairs]
    if chain.plate:
        more, more_gaps, more_least = _against_plate(chain, chain.plate, pieces, r, following)
        met, gaps, least = met + more, np.vstack([gaps, more_gaps]), np.vstack([least, more_least])

    found: dict[frozenset[str], Collision] = {}
    for n in np.argsort(least.min(axis=1), kind="stable"):
        if not (steps := least[n] <= 0).any():
            break
        worst = int((gaps[n] if gaps[n].min() <= 0 else least[n]).argmin())
        new = Collision(met[n], worst, steps)
        known = found.setdefault(frozenset(new.parts), new)
        found[frozenset(new.parts)] = replace(known, steps=known.steps | steps)
    return r * gaps.min(axis=0), list(found.values())


def _against_plate(
    chain: Chain, plate: Plate, pieces: list[Capsule], r: float, following: Indices
) -> tuple[list[tuple[Capsule, Capsule]], Floats, Floats]:
    """The pairs, their gaps in each frame, and a bound on those as far as the following frame."""
    loose, seen = seen_from_plate(chain, pieces, np.arange(len(following)))
    ends = seen[..., 0]
    gaps = plate.gaps(ends) / r - np.array([[piece.radius] for piece in loose])
    # The chord of a step, and a tenth more for its arc.
    travel = 1.1 * np.linalg.norm(ends[..., following] - ends, axis=1).max(axis=0) / r
    least = np.minimum(gaps, (gaps + gaps[:, following] - travel) / 2)
    return [(piece, piece._replace(part="plate", piece="")) for piece in loose], gaps, least


def warning(collisions: list[Collision], chain: Chain, scene: Scene, *, thorough: bool) -> str:
    worst, *others = collisions
    steps = np.any([collision.steps for collision in collisions], axis=0)
    first, second = (f"{p.part}'s {p.piece}" if p.piece else p.part for p in worst.pieces)
    moment = TIME.show(float(scene.times[worst.frame]), digits=3)
    turn = ANGLE.show(float(chain.angles[worst.frame, 0]), digits=3)
    text = (
        f"Shown in red, {first} and {second} may collide at {moment} "
        f"(frame {worst.frame}, A0 at {turn})."
    )
    if others:
        named = [" with ".join(other.parts) for other in others[:_MOST_NAMED]]
        more = f", and {len(others) - len(named)} more" if len(others) > len(named) else ""
        text += f" So may {', '.join(named)}{more}."
    text += f" {min(1 - steps.mean(), 0.99):.0%} of the motion is clear."
    if chain.repeats and not steps[: chain.stops.max()].any():
        return f"{text} That takes in all the poses, so set the travel to first-to-last."
    if not thorough:
        return Message(
            "{} Set {hub_layout} to thorough, which moves the hubs along their axes.", text
        )
    return f"{text} {_reshaping(worst)}"


def _reshaping(collision: Collision) -> str:
    """A rod, a post or an arm may take any way between its ends, where a lug may not."""
    for piece in collision.pieces:
        if piece.piece in ("rod", "post", "arm"):
            return f"In CAD, bend {piece.part}'s {piece.piece} round the other, keeping the bores."
    return "Try another candidate, or move a pose so that the hinges lie further apart."
