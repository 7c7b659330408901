"""The damped least-squares solver, against dense algebra and problems with known answers."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from geometry.numerics.least_squares import (
    Linearisation,
    Settings,
    Status,
    Trial,
    damped_step,
    derivative_error,
    minimise,
)
from geometry.numerics.matching import rising_match

STARTS = np.array([[-1.2, 1.0], [3.0, -2.0], [1.0, 1.0]])


def rosenbrock(points):
    x, y = points.T
    jacobian = np.array([[-20 * x, 10 + 0 * x], [0 * x - 1, 0 * x]]).transpose(2, 0, 1)
    return Linearisation(np.stack([10 * (y - x**2), 1 - x], -1)[:, None], jacobian[:, None])


def proposed(state, damping, sign=1):
    tried = state[0] + sign * damped_step(rosenbrock(state[0]), damping)[0]
    costs = ((rosenbrock(each).residuals ** 2).sum((1, 2)) for each in (state[0], tried))
    return Trial.compared((tried,), *costs)


@pytest.mark.parametrize("together", [False, True])
def test_every_start_reaches_the_floor_of_rosenbrocks_valley(together):
    (found,), status, _ = minimise(proposed, (STARTS,), 1, Settings(200, 1e-12, together=together))
    assert found == pytest.approx(np.ones((3, 2)))
    assert (status == Status.CONVERGED).all()


def test_the_status_tells_a_row_that_ran_out_of_steps_from_one_that_stalled():
    hurried = minimise(proposed, (STARTS,), 1, Settings(2, 1e-12))
    assert hurried.status.tolist() == [Status.UNFINISHED, Status.UNFINISHED, Status.CONVERGED]
    settings = Settings(99, 1e-12, greatest_damping=1e7)
    uphill = minimise(lambda *both: proposed(*both, sign=-1), (STARTS[:2],), 1e4, settings)
    assert (uphill.status == Status.STALLED).all()
    assert (uphill.state[0] == STARTS[:2]).all()


def test_a_watcher_stops_the_steps():
    shares = []
    minimise(proposed, (STARTS,), 1, Settings(4, 0), lambda s: shares.append(s) or s >= 0.5)
    assert shares == [0, 0.25, 0.5]


def test_eliminating_each_samples_own_unknown_gives_the_dense_step():
    rng, samples = np.random.default_rng(0), 150
    residuals, tangents = rng.normal(size=(2, 1, samples, 3))
    jacobian = rng.normal(size=(1, samples, 3, 4))
    own = (tangents[0, :, :, None] * np.eye(samples)[:, None]).reshape(-1, samples)
    dense = np.vstack([np.hstack([jacobian.reshape(-1, 4), own]), 0.5 * np.eye(4 + samples)])
    expected = np.linalg.lstsq(dense, -np.append(residuals, np.zeros(4 + samples)))[0]
    step, slides = damped_step(Linearisation(residuals, jacobian, tangents), np.array([0.25]))
    assert np.append(step, slides) == pytest.approx(expected)


def test_a_step_sees_a_limit_coming_and_slides_along_it():
    towards, limit = np.array([[[-3.0, -1.0]]]), (np.array([[-2.0]]), np.ones((1, 1, 2)))
    model = Linearisation(towards, np.eye(2)[None, None], limits=limit)  # x + y <= 2
    assert damped_step(model, np.zeros(1), 1e4)[0][0] == pytest.approx([2, 0], abs=1e-4)


def test_the_derivative_check_passes_a_right_jacobian_and_finds_a_wrong_entry():
    def residuals(change):
        return rosenbrock(STARTS[:1] + change).residuals

    right = rosenbrock(STARTS[:1]).jacobian
    assert derivative_error(residuals, right) < 1e-8
    assert derivative_error(residuals, right * [1, -1]) == pytest.approx(20 / 24)


def test_a_rising_match_is_the_best_of_all_that_rise():
    for costs in np.random.default_rng(0).random((20, 4, 6)):
        every = combinations_with_replacement(range(6), 4)
        _, best = min((costs[range(4), picks].sum(), picks) for picks in every)
        assert tuple(rising_match(costs)) == best
