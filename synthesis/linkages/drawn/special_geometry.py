"""Takes a drawn linkage for the parallelogram or kite that it is but for rounding, and says so."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from geometry.base.messages import Message
from geometry.base.text import listed
from geometry.base.units import LENGTH
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import COINCIDENT, Fault
from geometry.mechanism.special_geometry import Twinned, coordinate_step, twinned_loops, unrounded
from geometry.solver.circuit import Circuit
from geometry.solver.dyads.closed_forms import close_dyad
from geometry.solver.mobility import check_parts

_STEPS = 3
"""Two equal lengths come to differ by less than so many steps of their ends' last digit."""
_ALWAYS, _LONE, _AT_MOST = 3e-5, 1e-4, 5e-4
"""Shares of the size. No workshop holds lengths as closely as the last, so none is meant so."""
_DOUBTFUL = 2e-3, 0.08
"""A miss is pointed out below the first share of the longest side, or if rounding explains it.
It must be below the second share of the shortest side."""


def circuit_as_meant(linkage: Linkage) -> tuple[Circuit, list[str]]:
    """With notes on what was made exact, and on what might be meant so but is too far off."""
    check_parts(linkage)
    size, rounding = linkage.size, _STEPS * coordinate_step(linkage)
    allowed = min(max(rounding, _ALWAYS * size), _AT_MOST * size)
    exact = linkage.with_joints(unrounded(linkage, allowed, min(allowed, _LONE * size)))
    if exact != linkage:
        with suppress(Fault):
            return Circuit(exact), [*_made_exact(linkage, exact), *_doubts(exact, rounding)]
    doubts = _doubts(linkage, rounding)
    try:
        return Circuit(linkage), doubts
    except Fault as fault:
        raise Fault(Message(" ").join([str(fault), *doubts]), *fault.joints) from None


def _made_exact(drawn: Linkage, exact: Linkage) -> Iterator[str]:
    least = COINCIDENT * drawn.size
    moves = {joint: abs(place - drawn.joints[joint]) for joint, place in exact.joints.items()}
    farthest = max(moves, key=moves.__getitem__)
    if moves[farthest] > least:
        loops = zip(twinned_loops(drawn), twinned_loops(exact), strict=True)
        mended = [
            f"{_named(now)} is a {now.kind}" for was, now in loops if now.miss < least < was.miss
        ]
        taken = f", so that {listed(mended, 3)}" if mended else ""
        yield (
            f"Lengths that differ only by rounding were made to match{taken}. {farthest} moved "
            "most, by " + LENGTH.amount(moves[farthest], 2) + "."
        )


def _doubts(linkage: Linkage, rounding: float) -> list[str]:
    def is_doubtful(loop: Twinned) -> bool:
        near, rounded = _DOUBTFUL[0] * max(loop.sides), _DOUBTFUL[1] * min(loop.sides)
        most = min(max(near, rounding), rounded)
        return COINCIDENT * linkage.size < loop.miss < most

    return [
        f"{_named(loop)} misses being a {loop.kind} by "
        + LENGTH.amount(loop.miss, 2)
        + ", which may be rounding, so it does not move as one where it folds flat. "
        + _cure(linkage, loop)
        for loop in islice(filter(is_doubtful, twinned_loops(linkage)), 2)
    ]


def _cure(linkage: Linkage, loop: Twinned) -> str:
    """One corner's two sides take the lengths of their twins. It is the least bound of them."""
    corners, driven = loop.corners, {driver.joint for driver in linkage.drivers}
    n = min(
        (n for n in range(4) if loop.twins[n] != (n + 1) % 4),
        key=lambda n: (corners[n] in linkage.ground, corners[n] in driven),
    )
    joint, ends = corners[n], (corners[n - 1], corners[(n + 1) % 4])
    first, second = (loop.sides[loop.twins[side % 4]] for side in (n, n + 1))
    a, b = (linkage.joints[end] for end in ends)
    places = (complex(close_dyad(a, b, first, second, branch)[0]) for branch in (1, -1))
    place = min(places, key=lambda point: abs(point - linkage.joints[joint]))
    lengths = (
        f"{end}-{joint} " + LENGTH.amount(size)
        for end, size in zip(ends, (first, second), strict=True)
    )
    x, y = (LENGTH.amount(part, 7) for part in (place.real, place.imag))
    return Message(
        "For a true one, make {}, which puts {} at x = {}, y = {}.", listed(lengths), joint, x, y
    )


def _named(loop: Twinned) -> str:
    return "-".join(loop.corners)
