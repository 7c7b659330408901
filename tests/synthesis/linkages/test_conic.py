import math

import numpy as np
import pytest

import linkwright
from geometry.solver.circuit import Circuit

AXES = [(100, 60), (60, 100), (100, 99.9), (200, 10), (12, 240)]


def tracer(design):
    """Many more frames than the scene has, with some on and beside each change point."""
    circuit = Circuit(design.linkage)
    near = (np.array([0.25, 0.75])[:, None] + [0, 1e-10, -1e-8, 1e-6]).ravel()
    return 1000 * circuit.at(np.concatenate([np.arange(20000) / 20000, near]))["Q"]


@pytest.mark.parametrize(("x", "y"), AXES)
def test_an_ellipse_is_exact_and_drawn_once_round(x, y):
    design = linkwright.solve("conic", kind="ellipse", semi_x=x, semi_y=y)
    q = tracer(design)
    assert (q.real / x) ** 2 + (q.imag / y) ** 2 == pytest.approx(1, abs=1e-9)
    assert np.ptp(np.unwrap(np.angle(q[:20000]))) == pytest.approx(math.tau, abs=0.01)
    assert len(design.linkage.links) == 9


@pytest.mark.parametrize(("x", "y"), [*AXES, (80, 80)])
def test_a_hyperbola_is_exact_over_the_wanted_height(x, y):
    q = tracer(linkwright.solve("conic", kind="hyperbola", semi_x=x, semi_y=y, height=2 * y))
    assert (q.real / x) ** 2 - (q.imag / y) ** 2 == pytest.approx(1, abs=1e-9)
    assert [q.imag.min(), q.imag.max(), q.real.min()] == pytest.approx([-y, y, x])


@pytest.mark.parametrize(("x", "y"), AXES)
def test_a_line_is_exact_with_eight_links_and_no_change_point(x, y):
    design = linkwright.solve("conic", kind="line", semi_x=x, semi_y=y)
    q = tracer(design)
    assert q.real == pytest.approx(x, rel=1e-9)
    assert [q.imag.min(), q.imag.max()] == pytest.approx([-y, y])
    assert len(design.linkage.links) == 7
    assert not any("change point" in warning for warning in design.warnings)


def test_the_kite_traces_the_papers_quartic():
    design = linkwright.solve("conic", semi_x=60, semi_y=100)
    a, c = (2 * design.figures[name].value for name in ("crank", "frame"))
    p = design.scene.points["P"]
    assert np.abs(p) == pytest.approx(np.sqrt(a**2 - (c * np.sin(np.angle(p))) ** 2), abs=1e-12)


def test_equal_semi_axes_give_a_crank():
    design = linkwright.solve("conic", semi_x=50, semi_y=50)
    assert np.abs(design.scene.points["Q"]) == pytest.approx(0.05)
    assert "circle" in design.warnings[0]


def test_a_sliver_is_refused_with_the_range_that_works():
    with pytest.raises(linkwright.InputError, match=r"semi_y.*from 5 mm to 2000 mm"):
        linkwright.solve("conic", semi_y=1)
