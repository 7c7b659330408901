import math
import re

import numpy as np
import pytest

import linkwright

INFERRED = {"ball_count": 9, "pitch_diameter": 100, "ball_diameter": 23.05}


def solve(**given):
    return linkwright.solve("bearing-frequencies", **given)


def values(**given):
    return {name: figure.value for name, figure in solve(**given).figures.items()}


@pytest.mark.parametrize(
    ("name", "order", "hertz"),
    [
        ("cage", 0.384750, 85.7700),
        ("inner_race", 5.53725, 5.95964),
        ("outer_race", 3.46275, 9.53000),
        ("ball_spin", 2.05395, 16.0666),
    ],
)
def test_the_papers_table_of_test_speeds_is_met(name, order, hertz):
    found = values(**INFERRED, speed=600)
    assert found[f"{name}_order"] == pytest.approx(order, rel=5e-6)
    assert found[f"{name}_frequency"] == pytest.approx(10 * order, rel=5e-6)
    assert found[f"{name}_meets"] / math.tau == pytest.approx(hertz, rel=5e-6)


def test_the_shaft_orders_meet_the_frame_at_the_printed_speeds():
    found = values()
    assert [found[f"shaft_{n}x_meets"] / math.tau for n in (1, 2, 3)] == pytest.approx(
        [33, 16.5, 11]
    )


def test_a_contact_angle_slows_the_spin_for_the_same_cage_speed():
    ball = 23.05 / math.cos(math.radians(15))
    found = values(**INFERRED | {"ball_diameter": ball}, contact_angle=15)
    assert found["ball_spin_order"] == pytest.approx(1.98396, rel=5e-6)
    assert found["ball_spin_meets"] / math.tau == pytest.approx(16.6334, rel=5e-6)


def test_slip_is_measured_from_pure_rolling_and_not_from_half_speed():
    order = values()["cage_order"]
    assert (order, 1 - 2 * order) == pytest.approx((0.381632, 0.236737), rel=5e-6)
    measured = values(speed=1000, cage_speed=0.9 * 381.632)
    assert measured == pytest.approx(values(speed=1000, slip=0.1), rel=1e-4)


@pytest.mark.parametrize(("angle", "slip"), [(0, 0), (40, 0), (25, 0.2)])
def test_the_animated_balls_roll_on_the_outer_race_and_slip_only_on_the_inner(angle, slip):
    scene = solve(contact_angle=angle, slip=slip).scene
    poses = {part.name: part.poses for part in scene.parts}
    tilt, ball = math.radians(angle), poses["ball 1"]
    # In the first frame the ball lies on +x, and the bearing's axis is -y.
    reach = 6.747e-3 / 2 * np.array([math.cos(tilt), math.sin(tilt), 0, 0])

    def rise(poses, point):
        return (poses[1] @ np.linalg.inv(poses[0]) @ point)[2]

    outer, inner = ball[0, :, 3] + reach, ball[0, :, 3] - reach
    race = rise(poses["inner ring"], inner)
    assert rise(ball, outer) == pytest.approx(0, abs=5e-3 * race)
    assert rise(ball, inner) == pytest.approx((1 - slip) * race, rel=5e-3)


def test_running_at_a_speed_from_the_table_is_warned_of():
    given = {"resonances": [33, 335], "min_separation": 0.001}
    table = {column.name: column.values for column in solve(**given).tables["meetings"]}
    assert (table["resonance"][4], table["harmonic"][4]) == (335, 2)
    design = solve(**given, speed=f"{table['BPFO'][4]} rad/s")
    assert design.warnings == ("The line 2 × BPFO, at 335 Hz, meets the resonance at 335 Hz.",)
    assert design.figures["separation"].value == pytest.approx(0, abs=1e-9)
    assert not solve().warnings


@pytest.mark.parametrize("given", [{"ball_count": 20}, {"cage_speed": 800}])
def test_each_value_that_a_refusal_offers_works(given):
    with pytest.raises(linkwright.InputError) as refusal:
        solve(**given)
    advice = str(refusal.value).partition("Make ")[2]
    offers = re.findall(r"([\d.]+ (?:mm|rpm))", advice)
    names = re.findall(r"\w+_\w+", advice)
    assert len(offers) == 2 and set(names) <= set(refusal.value.inputs)
    for name, offer in zip((names[0], names[-1]), offers, strict=True):
        assert solve(**given | {name: offer}).figures


def test_a_cage_that_runs_ahead_is_warned_of():
    assert "ahead" in solve(cage_speed=320).warnings[-1]


def test_an_empty_list_of_resonances_is_refused():
    with pytest.raises(linkwright.InputError, match=r"^resonances: "):
        solve(resonances=[])
