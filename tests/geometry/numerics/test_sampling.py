import math

import numpy as np
import pytest
import shapely

from geometry.base.arrays import xy
from geometry.numerics.sampling import maxima, traced

GRID = np.linspace(0, 1, 37)


def test_crests_corners_ends_and_spikes_are_found_between_the_samples():
    def rows(t):
        spike = 5 / (1 + ((t - 0.3141) / 1e-3) ** 2) + 0.01 * np.cos(math.tau * t)
        twins = np.maximum(1 - 300 * (t - 0.25) ** 2, 1.01 - 300 * (t - 0.7083) ** 2)
        return np.array([3 * np.sin(math.tau * t + 0.1), 2 - np.abs(t - 0.123), t, spike, twins])

    found = maxima(rows, GRID)
    assert found.values == pytest.approx([3, 2, 1, 5 + 0.01 * math.cos(1.9736), 1.01], rel=1e-5)
    where = [0.25 - 0.1 / math.tau, 0.123, 1, 0.3141, 0.7083]
    assert found.parameters == pytest.approx(where, abs=1e-3)


def test_a_value_that_passes_through_zero_has_a_least_size_of_exactly_zero():
    found = maxima(lambda t: -np.abs([t - 0.4321, (t - 0.4321) ** 2 + 0.01, 0 * t]), GRID)
    assert (-found.values).tolist() == [0, pytest.approx(0.01, rel=1e-5), 0]


@pytest.mark.parametrize(("size", "tolerance"), [(1e-3, 3e-7), (0.1, 1e-5), (20.0, 1e-5)])
@pytest.mark.parametrize(
    "path",
    [
        lambda t: np.exp(1j * math.tau * t),
        lambda t: np.cos(math.tau * t + 1) ** 3 + 1j * np.sin(math.tau * t + 1) ** 3,
        lambda t: 2 * t + 1j * np.abs(t - 0.5139),
        lambda t: 2 * t + np.exp(1j * np.arctan((t - 0.5139) / 1e-5)),
    ],
    ids=["circle", "cusps", "corner", "whip"],
)
def test_a_trace_keeps_its_chord_tolerance(path, size, tolerance):
    line = shapely.LineString(xy(traced(lambda t: size * path(t), GRID)))
    probes = np.append(np.linspace(0, 1, 1001), 0.5139 + np.linspace(-1e-4, 1e-4, 201))
    assert shapely.distance(line, shapely.points(xy(size * path(probes)))).max() < tolerance
