"""Restores special geometry that rounding has spoilt.

A parallelogram whose sides differ by a hair locks or crosses over where it folds flat, and one with
a third crank does not move at all. So each condition that holds to within the rounding is made to
hold exactly, by the least movement of the joints.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, combinations, islice, permutations, product

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import INCH
from geometry.mechanism.linkage import Linkage
from geometry.numerics.projection import project

_SEAT = 1e-3
"""A slider that is off its guide by less than this share of the size is put onto it."""
_MOST_TRIED, _MOST_HELD = 20_000, 600
"""These bound the work on a linkage in which nearly every link touches every other."""
_GROUND_GIVES = 0.01
_TWINS = (2, 3, 0, 1), (1, 0, 3, 2), (3, 2, 1, 0)
"""Opposite sides are equal, or else neighbouring ones, in either of two ways."""
_MOST_CHANGE = 0.01
"""Of a loop's shortest side. A small loop in a large linkage gets no more room than this."""


@dataclass(frozen=True)
class _Condition:
    joints: tuple[str, ...]
    gap: Callable[..., float]
    """A length, from the places of the joints, that is zero where the condition holds."""

    def at(self, places: dict[str, complex]) -> float:
        return self.gap(*(places[joint] for joint in self.joints))


@dataclass(frozen=True)
class Twinned:
    """A loop of four pins, and how near it comes to having two pairs of equal sides.

    Side n runs from corner n - 1 to corner n, and should be as long as side `twins[n]`.
    """

    corners: tuple[str, ...]
    twins: tuple[int, ...]
    sides: tuple[float, ...]

    @property
    def kind(self) -> str:
        return "parallelogram" if self.twins == _TWINS[0] else "kite"

    @property
    def miss(self) -> float:
        return max(abs(self.sides[n] - self.sides[twin]) for n, twin in enumerate(self.twins))


def twinned_loops(linkage: Linkage) -> Iterator[Twinned]:
    """Each loop of four pins, as the parallelogram or kite that it is nearest to."""
    for corners in _loops(linkage):
        sides = tuple(linkage.distance(corners[n - 1], corners[n]) for n in range(4))
        yield min((Twinned(corners, twins, sides) for twins in _TWINS), key=lambda loop: loop.miss)


def coordinate_step(linkage: Linkage) -> float:
    """The coarsest last digit, in millimetres or inches, at which all the coordinates end; or 0."""
    coordinates = np.array([*linkage.joints.values()], complex).view(float)
    steps = sorted((unit / 10**n for unit in (1e-3, INCH / 10) for n in range(5)), reverse=True)
    whole = (s for s in steps if np.abs((coordinates / s + 0.5) % 1 - 0.5).max(initial=0) < 1e-6)
    return next(whole, 0.0)


def unrounded(linkage: Linkage, rounding: float, lone: float | None = None) -> dict[str, complex]:
    """The joints' places, given how far two equal lengths may have come to differ.

    A parallelogram or a kite meets two conditions at once, which is hardly chance. A `lone`
    condition may be given less room.
    """
    places, seat = dict(linkage.joints), max(_SEAT * linkage.size, rounding)
    lone = rounding if lone is None else lone
    seats = [_Condition(slider.joints, _across) for slider in linkage.sliders]
    seats = [each for each in seats if abs(each.at(places)) < seat]
    tried = chain(islice(_slider_cranks(linkage), _MOST_TRIED), _parallel_guides(linkage))
    held = chain(
        _four_bars(linkage, rounding, lone), (each for each in tried if abs(each.at(places)) < lone)
    )
    for conditions in ([*seats, *islice(held, _MOST_HELD)], seats):
        found = _restored(linkage, conditions)
        if found and all(abs(found[joint] - places[joint]) < 3 * seat for joint in places):
            return found
    return places


def _across(point: complex, start: complex, end: complex) -> float:
    return ((point - start) * (end - start).conjugate()).imag / (abs(end - start) or 1)


def _skew(part: complex, a: complex, b: complex, c: complex, d: complex) -> float:
    return ((a - b + c - d) / part).real


def _fold(signs: tuple[int, ...], *corners: complex) -> float:
    return sum(sign * abs(corners[n] - corners[n - 1]) for n, sign in enumerate(signs))


def _four_bars(linkage: Linkage, rounding: float, lone: float) -> Iterator[_Condition]:
    """Each loop of four pins may be a parallelogram, or else have change points."""
    places = linkage.joints
    for loop in twinned_loops(linkage):
        a, b, c, d = (places[corner] for corner in loop.corners)
        most = _MOST_CHANGE * min(loop.sides)
        if abs(a - b + c - d) < min(rounding, most):
            yield from (_Condition(loop.corners, partial(_skew, part)) for part in (1, 1j))
            continue
        for signs in ((1, 1, -1, -1), (1, -1, 1, -1), (1, -1, -1, 1)):
            follows = all(signs[n] == -signs[twin] for n, twin in enumerate(loop.twins))
            twinned = follows and loop.miss < min(rounding, most)
            if twinned or abs(_fold(signs, a, b, c, d)) < min(lone, most):
                yield _Condition(loop.corners, partial(_fold, signs))


def _loops(linkage: Linkage) -> Iterator[tuple[str, ...]]:
    at = linkage.bodies_at
    halves = (
        (first, last, middle, a, b)
        for middle, body in linkage.bodies.items()
        for a, b in permutations([joint for joint in body.points if len(at[joint]) > 1], 2)
        for first in at[a]
        for last in at[b]
    )
    between = defaultdict(list)
    for first, last, middle, a, b in islice(halves, 10 * _MOST_TRIED):
        if first < last and middle not in (first, last):
            between[first, last].append((a, b))
    loops = (pair for found in between.values() for pair in combinations(found, 2))
    seen = set()
    for (a, b), (d, c) in islice(loops, _MOST_TRIED):
        corners, key = (a, b, c, d), frozenset([frozenset([a, c]), frozenset([b, d])])
        if len(set(corners)) < 4 or key in seen:
            continue
        seen.add(key)
        yield corners


def _square(sign: int, pivot: complex, pin: complex, slider: complex, *guide: complex) -> float:
    return abs(slider - pin) - abs(pin - pivot) + sign * _across(pivot, *guide)


def _slider_cranks(linkage: Linkage) -> Iterator[_Condition]:
    """The rod may just reach square to the guide, as in Scott Russell's linkage."""
    for slider in linkage.sliders:
        if (frame := linkage.body_of(*slider.along)) is None:
            continue
        fixed = set(linkage.bodies[frame].points)
        pins = {pin: None for pin in linkage.mates(slider.joint) if pin != slider.joint}
        for pin in (pin for pin in pins if pin not in fixed):
            for pivot in (j for j in linkage.mates(pin) if j in fixed):
                for sign in (1, -1):
                    yield _Condition((pivot, pin, *slider.joints), partial(_square, sign))


def _splay(a: complex, b: complex, c: complex, d: complex) -> float:
    return _across(b - a, 0, d - c) if abs(b - a) < abs(d - c) else -_across(d - c, 0, b - a)


def _parallel_guides(linkage: Linkage) -> Iterator[_Condition]:
    """A link may run on two rails."""
    for first, second in islice(combinations(linkage.sliders, 2), _MOST_TRIED):
        if first.along != second.along and linkage.body_of(first.joint, second.joint) is not None:
            yield _Condition((*first.along, *second.along), _splay)


def _restored(linkage: Linkage, conditions: list[_Condition]) -> dict[str, complex] | None:
    """The nearest places that meet the conditions. The ground hardly gives."""
    places, step, exact = dict(linkage.joints), 1e-6 * linkage.size, 2e-14 * linkage.size
    if all(abs(each.at(places)) <= exact for each in conditions):
        return places
    names = list(dict.fromkeys(joint for each in conditions for joint in each.joints))
    column = {name: index for index, name in enumerate(names)}

    def placed(coordinates: Floats) -> dict[str, complex]:
        return dict(zip(names, coordinates.view(complex).tolist(), strict=True))

    def linearised(coordinates: Floats) -> tuple[Floats, Floats]:
        moved, jacobian = placed(coordinates), np.zeros((len(conditions), len(names)), complex)
        for row, each in enumerate(conditions):
            own = {joint: moved[joint] for joint in each.joints}
            for (joint, place), way in product(own.items(), (1, 1j)):
                ahead, behind = (each.at(own | {joint: place + s * way}) for s in (step, -step))
                jacobian[row, column[joint]] += way * (ahead - behind) / (2 * step)
        return np.array([each.at(moved) for each in conditions]), jacobian.view(float)

    start = np.array([places[name] for name in names], complex).view(float)
    gives = np.repeat([_GROUND_GIVES if name in linkage.ground else 1.0 for name in names], 2)
    found = project(linearised, start, tolerance=exact, steps=6, weights=gives, rank_tolerance=1e-6)
    return places | placed(found.point) if found.error <= 1e-12 * linkage.size else None
