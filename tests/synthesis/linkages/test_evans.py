import math
import re

import numpy as np
import pytest

import linkwright
from geometry.solver.dyads.closed_forms import close_dyad
from synthesis.linkages.evans.pivot import rocker_pin


def in_arms(**inputs):
    design = linkwright.solve("evans", arm="1 m", **inputs)
    return {name: figure.value for name, figure in design.figures.items()}


def test_the_three_positions_of_the_rocker_pin():
    pins = [rocker_pin(math.radians(b), m) for b, m in ((22, 0), (16, -0.002), (11, -0.001))]
    expected = [1.8543677, 1.9245234 + 0.0070728j, 1.9642544 + 0.0052185j]
    assert pins == pytest.approx(expected, abs=1e-7)


def test_the_three_point_example():
    found = in_arms(method="three-point", angles="22,16,11", offsets="0,-0.002,-0.001")
    expected = {"pivot_x": 1.9269193, "pivot_y": -0.3681669, "rocker": 0.3752474}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-7)
    assert found["stroke"] == pytest.approx(1.498426, abs=1e-6)
    assert found["deviation"] == pytest.approx(0.0020817, abs=1e-7)


def test_the_printed_pivot_strays_twice_as_far():
    crank = np.exp(1j * np.radians(np.linspace(-22, 22, 2001)))
    pin, _ = close_dyad(crank, 1.92772 - 0.437974j, 1.0, 0.451229, 1)
    assert np.abs((2 * crank - pin).real).max() == pytest.approx(0.00408, abs=1e-5)


def test_minimax_with_the_examples_stroke_and_rocker():
    found = in_arms(stroke=1498.426, max_rocker=375.2474)
    assert [found["pivot_x"], found["pivot_y"]] == pytest.approx([1.9081006, -0.3730242], abs=2e-7)
    assert found["deviation"] == pytest.approx(0.000708, abs=5e-7)


@pytest.mark.parametrize(("stroke", "rocker"), [(60, 30), (150, 100), (250, 80), (300, 900)])
def test_minimax_reaches_its_deviation_three_times_and_gains_from_a_longer_rocker(stroke, rocker):
    design = linkwright.solve("evans", arm=100, stroke=stroke, max_rocker=rocker)
    tracer, deviation = design.scene.points["A"][:181], design.figures["deviation"].value
    offset = np.pad(np.abs(tracer.real), 1)
    peaks = (offset[1:-1] >= offset[:-2]) & (offset[1:-1] >= offset[2:])
    assert np.count_nonzero(offset[1:-1][peaks] > 0.995 * deviation) >= 3
    assert offset.max() <= deviation * (1 + 1e-6)
    assert np.ptp(tracer.imag) == pytest.approx(stroke / 1000, rel=0.003)
    longer = linkwright.solve("evans", arm=100, stroke=stroke, max_rocker=1.1 * rocker)
    assert longer.figures["deviation"].value < deviation


def test_the_arm_follows_the_stroke_unless_given():
    assert linkwright.solve("evans", stroke="3 m").figures["arm"].to("m") == pytest.approx(2)


def offset_of_a(design):
    return 1000 * np.abs(design.scene.points["A"].real).max()


@pytest.mark.parametrize(
    "task",
    [
        {"stroke": 200, "max_deviation": 0.1},
        {"stroke": 200, "max_deviation": 0.01},
        {"stroke": 200, "max_deviation": 0.01, "max_rocker": 30},
        {"stroke": 3, "max_deviation": 0.00001},
        {"stroke": 5000, "max_deviation": 0.001},
    ],
)
def test_a_limit_gets_the_shortest_arm_that_keeps_it(task):
    design = linkwright.solve("evans", **task)
    assert offset_of_a(design) <= task["max_deviation"]
    shorter = linkwright.solve("evans", arm=0.99 * design.figures["arm"].to("mm"), **task)
    assert offset_of_a(shorter) > task["max_deviation"]
    assert ["over the limit" in " ".join(d.warnings) for d in (design, shorter)] == [False, True]


def test_a_limit_that_no_arm_keeps_is_refused_with_one_that_works():
    task = {"stroke": 2000, "max_rocker": 40}
    with pytest.raises(linkwright.NoSolutionError, match="max_deviation") as refusal:
        linkwright.solve("evans", max_deviation=0.001, **task)
    (limit,) = re.findall(r"([\d.]+) mm or more", str(refusal.value))
    assert offset_of_a(linkwright.solve("evans", max_deviation=limit, **task)) <= float(limit)


@pytest.mark.parametrize(("clearance", "warnings"), [(0.15, 1), (0.02, 0)])
def test_play_that_swamps_the_limit_is_warned_of(clearance, warnings):
    design = linkwright.solve("evans", max_deviation=0.1, pin_clearance=clearance)
    assert sum("play" in warning for warning in design.warnings) == warnings


@pytest.mark.parametrize(
    ("inputs", "remedy"),
    [
        ({"stroke": 500, "arm": 100}, "arm"),
        ({"stroke": 200, "max_rocker": 3}, "max_rocker"),
        ({"stroke": 200, "max_deviation": 0.1, "max_rocker": 0.5}, "max_rocker"),
    ],
)
def test_a_refusal_names_a_value_that_works(inputs, remedy):
    with pytest.raises(linkwright.NoSolutionError, match=remedy) as refusal:
        linkwright.solve("evans", **inputs)
    (value,) = re.findall(r"([\d.]+ mm) or more", str(refusal.value))
    design = linkwright.solve("evans", **inputs | {remedy: value})
    assert design.figures["stroke"].to("mm") == pytest.approx(inputs["stroke"])


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"offsets": "0,0,0"}, "endless rocker"),
        ({"angles": "22,22,11"}, "must differ"),
        ({"angles": "22,11"}, "needs 3 values"),
        ({"offsets": "0,0,-0.2"}, "cannot reach"),
    ],
)
def test_three_points_that_fix_no_rocker_are_refused(inputs, reason):
    with pytest.raises(linkwright.LinkwrightError, match=reason):
        linkwright.solve("evans", **inputs)
