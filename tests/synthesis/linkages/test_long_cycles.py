import math
from dataclasses import replace

import numpy as np
import pytest

import linkwright
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.motor import Motor
from tests.linkages import build, changed, example

SPEED = math.tau / 4


def solve(linkage, **inputs):
    return linkwright.solve("linkage", linkage=linkage, **inputs)


def gears(ratio):
    mesh = Coupling(("O", "A"), ("G", "B"), ratio)
    return build({"O": 0, "A": 10, "G": 78, "B": 98}, "OG", "OA GB", "OA", couplings=(mesh,))


def planet(ratio):
    """An arm carries a wheel round a sun, which a stay holds still."""
    mesh = Coupling(("O", "S"), ("A", "P"), ratio)
    joints = {"O": 0, "A": 60, "P": 80, "S": 20j, "G": -40 + 20j}
    return build(joints, "OG", "OA AP OS GS", "OA", couplings=(mesh,), tracers=("P",))


@pytest.mark.parametrize(("pinion", "wheel"), [(17, 61), (61, 17), (120, 127)])
def test_a_gear_pair_runs_until_the_same_teeth_meet_again(pinion, wheel):
    design = solve(gears(-pinion / wheel), watch="GB")
    assert design.scene.repeats and design.figures["cycle_time"].value == pytest.approx(4 * wheel)
    assert design.figures["swing"].value == pytest.approx(pinion * math.tau)
    turned = SPEED * design.scene.times * -pinion / wheel
    assert design.scene.points["B"] == pytest.approx(0.078 + 0.02 * np.exp(1j * turned))
    assert any("set frames to" in warning for warning in design.warnings)


@pytest.mark.parametrize(("ratio", "laps"), [(-0.3333, 3), (1 / math.pi, 22), (-0.010003, 100)])
def test_wheels_that_never_come_home_run_until_they_nearly_do(ratio, laps):
    design = solve(gears(ratio), frames=50)
    times = np.linspace(0, 4 * laps, 50)
    assert not design.scene.repeats and design.scene.times == pytest.approx(times)
    assert design.scene.points["B"] == pytest.approx(
        0.078 + 0.02 * np.exp(1j * SPEED * ratio * times)
    )
    assert f"only the first {laps} turns" in design.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize("ratio", [-61 / 17, -17 / 61, -math.sqrt(2)])
def test_a_planet_draws_its_epicycloid(ratio):
    design = solve(planet(ratio))
    arm = SPEED * design.scene.times
    wanted = 0.06 * np.exp(1j * arm) + 0.02 * np.exp(1j * (1 - ratio) * arm)
    assert design.scene.points["P"] == pytest.approx(wanted, abs=1e-8)
    assert design.scene.repeats == (ratio != -math.sqrt(2)) and arm[-1] > 10 * math.tau
    assert design.figures["peak_speed"].value == pytest.approx(SPEED * (0.06 + 0.02 * (1 - ratio)))


def test_motors_of_unrelated_speeds_run():
    drivers = Motor("O", "A"), Motor("A", "P", speed=math.sqrt(2) * SPEED)
    design = solve(build({"O": 0, "A": 60, "P": 80}, "O", "OA AP", *drivers, tracers=("P",)))
    arm = SPEED * design.scene.times
    wanted = 0.06 * np.exp(1j * arm) + 0.02 * np.exp(1j * (1 + math.sqrt(2)) * arm)
    assert design.scene.points["P"] == pytest.approx(wanted)
    trace = design.scene.traces[0].points
    assert (trace[0], trace[-1]) == pytest.approx((wanted[0], wanted[-1]))


def test_a_geared_five_bar_of_any_ratio_keeps_its_lengths():
    five_bar = example("geared-five-bar")
    for ratio in (-math.pi, -17 / 61, 0.70711):
        linkage = changed(five_bar, couplings=(replace(five_bar.couplings[0], ratio=ratio),))
        assert linkage.stretch(solve(linkage).scene.points) < 1e-9


@pytest.mark.slow
def test_a_slow_drift_into_a_limit_position_is_turned_back_on_its_other_side():
    """The cranks drift apart by 0.018° a turn, until the rods cannot span them."""
    joints = {"O": 0, "A": 25, "B": 115 + 1.9j, "G": 90}
    mesh = Coupling(("O", "A"), ("G", "B"), 1.00005)
    joints["P"] = (joints["A"] + joints["B"]) / 2 + 10j
    design = solve(build(joints, "OG", "OA AP BP GB", "OA", couplings=(mesh,)))
    assert "turned back after 360 turns" in design.warnings[0]
    assert design.figures["driver_from"].to("deg") == pytest.approx(-360 * 360)
    assert any("reverses at limit positions" in warning for warning in design.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("ratio", [250 / 251, 0.9961, -1.0043])
def test_wheels_that_drift_slowly_apart_have_the_extremes_of_every_phase(ratio):
    five_bar = example("geared-five-bar")
    linkage = changed(five_bar, couplings=(replace(five_bar.couplings[0], ratio=ratio),))
    left, right = linkage.distance("A", "P"), linkage.distance("B", "P")
    reach = linkage.distance("O", "A") + linkage.distance("Q", "B")
    spans = linkage.distance("O", "Q") + np.array([-reach, reach])
    least = np.arccos(np.abs(left**2 + right**2 - spans**2) / (2 * left * right)).min()
    assert solve(linkage).figures["min_transmission_angle"].value == pytest.approx(least, rel=1e-3)
