import numpy as np
import pytest
from pytest import approx

from geometry.shapes.laps import find_laps

SHAPES = {
    "circle": lambda t: np.exp(1j * t),
    "thin loop": lambda t: np.cos(t) + 0.06j * np.sin(t),
    "figure of eight": lambda t: np.sin(t) + 0.5j * np.sin(2 * t),
    "inner loop": lambda t: (0.5 + np.cos(t)) * np.exp(1j * t),
    "foot path": lambda t: np.cos(t) + 0.5j * np.maximum(np.sin(t), 0),
    "to and fro": lambda t: np.exp(1j * np.sin(t)),
}
DENSE = np.linspace(0, 2 * np.pi, 5000)


def turns(laps, each=40):
    return 2 * np.pi * np.arange(round(laps * each) + 1) / each


def distances(points, shape):
    return np.abs(points[:, None] - shape(DENSE)).min(axis=1)


@pytest.mark.parametrize("laps", [1.15, 2, 3.4])
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("name", SHAPES)
def test_exact_laps_give_the_first_untouched(name, direction, laps):
    points = 30 + 0.04 * SHAPES[name](2.4 + direction * turns(laps))
    found = find_laps(points)
    assert found.lap.tolist() == points[:40].tolist()
    steps = np.abs(np.diff(points))
    assert found.count == approx(steps.sum() / steps[:40].sum(), abs=0.02) and not found.spread
    assert find_laps(found.lap) is None


@pytest.mark.slow
@pytest.mark.parametrize("each", [50, 400])
@pytest.mark.parametrize("name", SHAPES)
def test_noisy_laps_at_an_uneven_speed_give_a_mean_that_is_nearer_the_truth(name, each):
    angles, shape = turns(5, each), SHAPES[name]
    noise = np.random.default_rng(1).normal(0, 0.01, (len(angles), 2)) @ [1, 1j]
    points = shape(0.7 + angles + 0.5 * np.sin(0.4 * angles)) + noise
    found = find_laps(points)
    assert found.count == approx(5, abs=0.1) and found.spread > 0.005
    assert distances(found.lap, shape).mean() < 0.75 * distances(points, shape).mean()
    assert np.abs(shape(DENSE[::50, None]) - found.lap).min(axis=1).max() < 0.2


@pytest.mark.parametrize(("laps", "count"), [(10, 93), (7, 60), (3, 50)])
@pytest.mark.parametrize("name", ["circle", "figure of eight", "inner loop", "foot path"])
def test_sparse_laps_add_up_in_order_along_the_lap(name, laps, count):
    phases = np.arange(count) * laps / count
    points = SHAPES[name](1 + 2 * np.pi * phases)
    found = find_laps(points)
    assert found.lap == approx(points[np.argsort(phases % 1)]) and not found.spread


@pytest.mark.parametrize("each", [12, 12.3])
def test_sparse_noisy_laps_give_a_mean_that_is_nearer_the_truth(each):
    angles, shape = turns(10, each), SHAPES["circle"]
    points = shape(angles) + np.random.default_rng(3).normal(0, 0.01, (len(angles), 2)) @ [1, 1j]
    found = find_laps(points)
    assert distances(found.lap, shape).mean() < 0.75 * distances(points, shape).mean()
    assert (np.diff(np.unwrap(np.angle(found.lap))) > 0).all() and found.spread > 0.005


def test_a_rest_at_the_start_and_lost_frames_change_nothing():
    angles = np.delete(np.append(np.zeros(60), turns(3)), [75, 76, 130, 131, 132])
    noise = np.random.default_rng(2).normal(0, 0.003, (len(angles), 2)) @ [1, 1j]
    assert find_laps(np.exp(1j * angles) + noise).count == approx(3, abs=0.02)


def test_a_tracker_s_slips_and_a_long_gap_do_not_hide_the_laps():
    points = np.exp(1j * turns(3))
    points[[7, 101]] += [4 + 3j, -0.8]
    found = find_laps(np.delete(points, range(55, 63)))
    assert found.outliers == 2 and np.abs(found.lap) == approx(np.ones(39))


@pytest.mark.parametrize("laps", [0.6, 0.97, 1])
@pytest.mark.parametrize("name", SHAPES)
def test_one_lap_or_less_is_left_alone(name, laps):
    assert find_laps(SHAPES[name](turns(laps))) is None


@pytest.mark.parametrize(
    "points",
    [
        (1 + 0.05 * turns(3) / (2 * np.pi)) * np.exp(1j * turns(3)),
        (2 - 0.3 * turns(1.15) / (2 * np.pi)) * np.exp(-1j * turns(1.15)),
        np.exp(1j * turns(3)) + 0.1 * turns(3),
        np.exp(1j * turns(1.3)) + 0.12 * turns(1.3),
        np.exp(4j * np.pi * np.arange(6) / 5),
        np.zeros(9, complex),
    ],
    ids=["tight spiral", "short spiral", "coil", "crossing tail", "star", "a point"],
)
def test_a_path_that_does_not_repeat_is_left_alone(points):
    assert find_laps(points) is None
