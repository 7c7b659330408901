from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from tests.drawings import bounds, loose_lines, read, svg_bytes

SQUARE = [0, 10, 10 + 10j, 10j, 0]


def chained(*polylines, seed=0, **answers):
    """Reads the sides of these polylines, shuffled, and some drawn backwards."""
    random = np.random.default_rng(seed)
    sides = [side[:: random.choice([-1, 1])] for each in polylines for side in pairwise(each)]
    return read(loose_lines([sides[n] for n in random.permutation(len(sides))]), **answers)


def summary(curves):
    """Whether each is closed, and its length in mm."""
    return sorted((c.closed, round(1000 * np.abs(np.diff(c.outline)).sum(), 1)) for c in curves)


@pytest.mark.parametrize("seed", range(5))
def test_shuffled_sides_with_small_gaps_chain_in_order(seed):
    random = np.random.default_rng(seed)
    corners = random.uniform(20, 40, 30) * np.exp(2j * np.pi * np.arange(30) / 30)
    misses = 0.009 * np.exp(1j * random.uniform(0, 7, 30))
    (curve,), _ = chained(*zip(corners + misses, np.roll(corners, -1), strict=True), seed=seed)
    perimeter = np.abs(corners - np.roll(corners, 1)).sum()
    assert summary([curve]) == [(True, approx(perimeter, abs=0.6))]


def test_sides_shorter_than_the_tolerance_keep_their_order():
    points = np.linspace(0, 1, 300) * (1 + 1j)
    curves, _ = chained(points, [1.005 + 1j, 50 + 1j])
    assert summary(curves) == [(False, 50.4)] and len(curves[0].points) == 302


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("extra", "wanted"),
    [
        ([SQUARE, [0.002j, 10.001]], [(True, 40)]),
        ([[10, 20, 20 - 5j]], [(False, 15), (True, 40)]),
        ([[0, 10 + 10j]], [(False, 14.1), (True, 40)]),
        ([[10, 20], np.add(SQUARE, 20)], [(False, 10), (True, 40), (True, 40)]),
        ([[10, 10.001]], [(True, 40)]),
    ],
    ids=["doubled", "spur", "diagonal", "bridge", "sliver"],
)
def test_an_outline_stays_closed_whatever_touches_it(extra, wanted, seed):
    assert summary(chained(SQUARE, *extra, seed=seed)[0]) == wanted


def test_curves_go_straight_on_at_a_crossing():
    curves, notes = chained([-5, 0, 5], [-7j, 0, 7j])
    assert summary(curves) == [(False, 10), (False, 14)] and "1 place where" in notes


def test_different_curves_with_the_same_bounds_are_no_doubles():
    body = '<path d="M0 0L9 9M0 9L9 0M0 0H9V9zM9 9H0V0zM9 0V9L0 0z"/>'
    curves, notes = read(svg_bytes(body))
    assert len(curves) == 4 and "1 doubled piece" in notes


def test_a_near_miss_is_joined_only_if_the_user_says():
    ajar = [*SQUARE[:-1], 0.05j]
    (curve,), notes = chained(ajar)
    assert not curve.closed and "0.05 mm" in notes and "#join=0.1mm" in notes
    (curve,), _ = chained(ajar, join="0.1mm")
    assert curve.closed and bounds([curve])[0] == approx([0, 0, 10, 10])
    assert "join" not in chained(SQUARE[:-1])[1]
