"""Newton's projection, against the closed forms for a circle and a line."""

import numpy as np
import pytest

from geometry.numerics.projection import project


def circle_twice(point):
    return np.full(2, point @ point - 25), np.array([2 * point, 2 * point])


def test_a_point_moves_along_the_radius_although_an_equation_is_redundant():
    found = project(circle_twice, np.array([6.0, 8.0]), tolerance=1e-12, steps=20)
    assert found.converged
    assert found.point == pytest.approx([3, 4])


def test_a_coordinate_of_no_weight_stays_and_may_leave_no_solution():
    settings = {"tolerance": 1e-12, "steps": 20, "weights": np.array([0.0, 1.0])}
    assert project(circle_twice, np.array([4.0, 8.0]), **settings).point == pytest.approx([4, 3])
    assert not project(circle_twice, np.array([6.0, 8.0]), **settings).converged


def test_no_step_is_longer_than_allowed():
    found = project(
        lambda x: (x - 10, np.eye(1)), np.zeros(1), tolerance=0, steps=3, longest_step=2
    )
    assert (found.point[0], found.error, found.converged) == (6, 4, False)
