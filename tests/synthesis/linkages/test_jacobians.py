"""The searches' analytic Jacobians, against central differences."""

import numba
import numpy as np
import pytest

from geometry.numerics.least_squares import derivative_error
from synthesis.linkages.path.four_bar import fit
from synthesis.linkages.spatial_dyad.dyad import Dyad, frame, unit
from synthesis.linkages.spatial_dyad.search import displaced, linearised


@numba.njit
def linearise_four_bar(x, branch, turns, bounds, region, free, model):
    fit.linearise_points(x, branch, -1.0, turns, region, model)
    fit.linearise_limits(x, bounds, region, free, model)


@pytest.mark.slow
@pytest.mark.parametrize("branch", [-1.0, 1.0])
def test_the_four_bars_residuals_and_violations(branch):
    x = np.array([0.3, -0.4, 0.2, 1.5, 0.1, 0.7, 0.9, *np.log([0.3, 1.1, 0.8])])
    bounds = np.array([0.8, 2.0, -1.0, 1.0, 2.3, 1.0, 0.2])
    region, turns = np.array([-1 - 1j, 1 - 1j, 1 + 0.3j, 1j, -1 + 1j]), np.linspace(0, 5, 5)

    def model(change):
        filled = fit.fit_space(len(turns))[2]
        linearise_four_bar(x + change, branch, turns, bounds, region, np.ones(len(x)), filled)
        return filled

    _, jacobian, _, violation_jacobian, _, _ = model(0 * x)
    assert derivative_error(lambda change: model(change)[0], jacobian.T) < 1e-7
    assert derivative_error(lambda change: model(change)[2], violation_jacobian) < 1e-7


def test_the_spatial_dyads_residuals_and_violations():
    """At poses that the dyad meets, since its Jacobian leaves out terms of the error's order."""
    rng = np.random.default_rng(0)
    dyad = Dyad(*frame(rng.normal(size=(3, 1, 3)), unit(rng.normal(size=(3, 1, 3)))))
    poses = dyad.poses(rng.uniform(-3, 3, (1, 5, 2)))[0]

    def model(change):
        moved = displaced(dyad, change)
        return linearised(moved, moved.nearest(poses), poses, reach=0.01)

    _, jacobian, _, (violations, violation_jacobian) = model(np.zeros(18))
    assert (violations > 0).all()
    assert derivative_error(lambda change: model(change).residuals, jacobian) < 1e-6
    assert derivative_error(lambda change: model(change).limits[0], violation_jacobian) < 1e-6
