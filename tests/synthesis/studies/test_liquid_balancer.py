import math
import re

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

import linkwright
from geometry.shapes.profiles import flatten

RPM = math.tau / 60
PAPER = {"speed": "90 rad/s", "critical_speed": "12.5 rad/s"}


def solve(**given):
    return linkwright.solve("liquid-balancer", **PAPER | given)


def full(k, r):
    return solve(capacity=6000 / k, speed=f"{12.5 * r} rad/s")


def values(design, *names):
    return [design.figures[name].value for name in names]


@pytest.mark.parametrize(
    ("k", "r", "lag", "angle", "residual"),
    [
        (0.8, 0.5, 7.59464, 17.1038, 2.22529),
        (1.2, 0.8, 23.9625, 43.7449, 1.70249),
        (1.2, 1.0, 90, 146.443, 0.552771),
        (1.2, 3.0, 175.711, 179.284, 0.167056),
    ],
)
def test_full_capacity_settles_where_a_dragged_free_mass_does(k, r, lag, angle, residual):
    design = full(k, r)
    expected = [math.radians(lag), math.radians(angle), residual]
    found = values(design, "phase_lag", "liquid_angle", "residual_ratio")
    assert found == pytest.approx(expected, rel=5e-6)
    assert any("adds to the unbalance" in each for each in design.warnings) == (residual > 1)


def test_a_closed_ring_whirls_as_a_full_one_would():
    found = values(solve(), "effective_mass", "dry_deflection", "deflection", "min_volume")
    assert found == pytest.approx([6.28319, 0.305778e-3, 0.231630e-3, 24.0574e-6], rel=5e-6)
    assert values(solve(volume=3), "deflection") == pytest.approx([0.231630e-3], rel=5e-6)


def test_full_capacity_helps_once_the_lag_is_great_enough():
    r = brentq(lambda r: math.cos(math.atan2(0.2 * r, 1 - r * r)) - 1 / 2.4, 0.1, 2)
    design = full(1.2, 3)
    assert values(design, "helps_from") == pytest.approx([12.5 * r])
    assert "helps_to" not in design.figures


def test_a_well_filled_ring_helps_from_between_the_two_critical_speeds():
    design = solve(volume=2)
    assert values(design, "helps_from") == pytest.approx([12.5 * math.sqrt(2 / (2 + math.pi / 10))])


def test_too_great_a_capacity_helps_only_until_the_liquid_loses_its_place():
    r = brentq(lambda r: math.sin(math.atan2(0.2 * r, 1 - r * r)) - 0.8, 0.1, 1)
    design = full(0.8, 0.5)
    assert values(design, "helps_to") == pytest.approx([12.5 * r])
    assert f"does not hold above {12.5 * r / RPM:.1f} rpm" in design.warnings[1]
    wet = [c for plot in design.plots for c in plot.curves if not c.dashed]
    assert max(curve.x.max() for curve in wet) <= 12.5 * r


def test_a_capacity_equal_to_the_unbalance_cancels_it():
    found = values(full(1, 3), "residual_ratio", "liquid_angle")
    assert found == pytest.approx([0, math.pi], abs=1e-9)


def test_speeds_at_which_the_ring_is_open_are_named_and_left_out():
    design = solve()
    edge = float(re.search(r"does not hold below (\S+) rpm", design.warnings[0])[1])
    assert design.tables["response"][0].values.min() > (edge - 0.05) * RPM
    assert values(solve(speed=edge + 0.06), "min_volume") == pytest.approx([0.45e-3], rel=3e-3)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"volume": 0.02}, "wall runs dry"),
        ({"volume": 6.28}, "covers the floor"),
        ({"volume": 7}, "holds only 6.283 L"),
        ({"speed": 30}, "gravity"),
        ({"speed": 104, "unbalance": "1.5 kg*m"}, "whirls too widely"),
        ({"unbalance": "50 kg*m"}, "whirls too widely"),
        ({"capacity": 9000}, "no steady place"),
    ],
)
def test_a_model_that_does_not_hold_is_refused_with_values_that_work(given, cause):
    with pytest.raises(linkwright.LinkwrightError, match=cause) as caught:
        solve(**given)
    advice = str(caught.value).partition("Make ")[2]
    mended = dict(re.findall(r"(\w+) (?:from |at most )?([\d.e+]+) (?:L|rpm|g·mm)", advice))
    mended.pop("to", None)  # the upper end of a range
    assert caught.value.inputs[0] in mended
    assert solve(**given | mended).figures["deflection"].value < 0.2


def test_an_undamped_rotor_is_refused():
    with pytest.raises(linkwright.InputError, match=r"^damping_ratio: .*from 0\.001"):
        solve(damping_ratio=0)


def test_a_capacity_that_no_free_liquid_reaches_is_warned_of():
    assert "free liquid" in full(1.2, 3).warnings[-1]
    assert not full(20, 3).warnings


def test_the_drawn_ring_has_the_volume_and_the_magnified_unbalance_of_the_liquid():
    design = solve()
    (solid,) = next(part for part in design.scene.parts if part.name == "liquid").body()
    wall, hollow = (flatten(path, 0.002) for path in solid.region.paths)
    pool = shapely.Polygon(np.c_[wall.real, wall.imag], [np.c_[hollow.real, hollow.imag]])
    factor, angle = values(design, "magnification", "liquid_angle")
    shown = factor * 0.231630e-3 * np.exp(-1j * angle)
    moment = 1000 * 0.05 * pool.area * (complex(*pool.centroid.coords[0]) + shown)
    assert pool.area * 0.05 == pytest.approx(0.45e-3, rel=1e-4)
    assert moment == pytest.approx(6.28319 * shown, rel=1e-4)
