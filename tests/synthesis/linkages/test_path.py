"""The path tool, checked against published errors and a second four-bar simulation."""

import math
import re
import threading
from concurrent.futures import Future
from itertools import combinations

import numpy as np
import pytest
import shapely

import linkwright
from benchmarks.path_problems import PROBLEMS, coupler_points, random_curve, rows
from geometry.analysis.four_bar import FourBar
from synthesis.core import progress
from synthesis.core.registry import TOOLS
from synthesis.core.search_fields import Answers
from synthesis.linkages.path import precompilation, proof
from synthesis.linkages.path.four_bar.search import assemble, cognates
from synthesis.linkages.path.inputs import PathInputs
from synthesis.linkages.path.task import Task

TOOL = TOOLS["path"]
TURN = np.linspace(0, math.tau, 20001)


def solve(**inputs):
    return linkwright.solve("path", **inputs)


@pytest.fixture(scope="module")
def claw():
    return solve()


def lengths(linkage):
    return [linkage.distance(*pair) for pair in (("A0", "B0"), ("A0", "A"), "AB", ("B", "B0"))]


def traced(linkage, turns):
    """Where P is after these anticlockwise turns of the crank, without the program's solver."""
    a0, a, b, b0, p = (linkage.joints[name] for name in ("A0", "A", "B", "B0", "P"))
    tracer, branch = (p - a) / (b - a) * abs(b - a), np.sign(((b - a) / (b0 - a)).imag)
    angles = np.angle((a - a0) / (b0 - a0)) + turns
    return a0 + coupler_points(*lengths(linkage), tracer, angles, branch) * (b0 - a0) / abs(b0 - a0)


def least_transmission(linkage):
    d, a, b, c = lengths(linkage)
    return math.acos(max(abs(b * b + c * c - e * e) for e in (d - a, d + a)) / (2 * b * c))


def target(design):
    return np.array([complex(*row) for row in design.inputs.target])


def known(crank=30, frame=90):
    joints = FourBar(crank / 1000, 0.08, 0.07, frame / 1000).joints(0.4)
    tracer = joints["A"] + (joints["B"] - joints["A"]) * (0.6 + 0.7j)
    return assemble(*(joints[name] for name in ("A0", "A", "B", "B0")), tracer, 1)


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_the_classic_problems_are_met_within_their_bounds(problem):
    design = solve(**problem.inputs)
    linkage, turns = design.linkage, design.tables["points"][2].values
    if problem.angles:
        assert np.degrees(turns) == pytest.approx(np.subtract(problem.angles, problem.angles[0]))
    assert abs(np.diff(turns).sum()) == pytest.approx(np.abs(np.diff(turns)).sum())
    assert np.sum(np.abs(traced(linkage, turns) - target(design)) ** 2) * 1e6 <= problem.goal
    assert design.figures["sum_squared_error"].to("mm^2") <= problem.goal
    assert max(*lengths(linkage), linkage.distance("A", "P")) * 1000 <= problem.bound


@pytest.mark.parametrize(("timed", "error"), [(True, 9.095e-3), (False, 3.15e-3)])
def test_the_loop_is_followed_closer_without_its_timing(timed, error):
    loop = PROBLEMS["loop-18-timed"]
    given = {"crank_angles": loop.angles} if timed else {"min_transmission_angle": 0}
    assert solve(target=loop.points, **given).figures["sum_squared_error"].to("mm^2") <= error


@pytest.mark.parametrize("seed", range(3))
def test_a_four_bar_is_recovered_from_its_own_curve(seed):
    points = random_curve(np.random.default_rng(seed))
    assert solve(target=rows(points)).figures["rms_error"].to("mm") < 1e-6


def test_every_candidate_has_the_figures_of_a_second_simulation(claw):
    assert len(claw.candidates) >= 6
    for each in claw.candidates:
        turns = np.linspace(0, math.copysign(math.tau, each.linkage.drivers[0].speed), 100_001)
        curve = traced(each.linkage, turns)
        distances = np.abs(curve - target(claw)[:, None])
        figures = {name: figure.value for name, figure in each.figures.items()}
        assert figures["rms_error"] == pytest.approx(np.mean(distances.min(1) ** 2) ** 0.5, 1e-3)
        assert (np.diff(distances[1:].argmin(axis=1)) > 0).all()
        assert figures["min_transmission_angle"] == pytest.approx(least_transmission(each.linkage))
        assert least_transmission(each.linkage) >= math.radians(30)
        assert max(lengths(each.linkage)) <= 10 * min(lengths(each.linkage))


def test_candidates_are_ranked_and_distinct(claw):
    errors = [each.figures["rms_error"].value for each in claw.candidates]
    assert errors == pytest.approx(sorted(errors))
    for first, second in combinations((each.linkage.joints for each in claw.candidates), 2):
        assert max(abs(first[name] - second[name]) for name in first) > 0.005


@pytest.mark.parametrize("which", [0, 1])
def test_the_cognates_of_a_double_crank_draw_its_curve(which):
    linkage = known(crank=75, frame=20)
    cognate = cognates(linkage)[which]
    assert np.abs(traced(cognate, TURN) - traced(linkage, TURN[::400, None])).min(1).max() < 1e-4


def test_a_timed_curve_gives_back_its_four_bar_and_the_cognate():
    turns = -np.arange(0, 360, 30)
    design = solve(target=rows(1000 * traced(known(), np.radians(turns))), crank_angles=turns)
    pivots = [each.linkage.joints["A0"] for each in design.candidates[:2]]
    assert sorted(pivots, key=abs) == pytest.approx([0, 0.09 * (0.6 + 0.7j)], abs=1e-8)


def test_fixed_pivots_give_back_the_four_bar_on_them_from_part_of_its_curve():
    points = rows(1000 * traced(known(), np.linspace(0, 3, 10)))
    design = solve(target=points, closed=False, crank_pivot=[0, 0], rocker_pivot=[90, 0])
    assert design.linkage.joints == pytest.approx(known().joints, abs=1e-7)


def test_pivots_keep_to_a_region_with_a_notch_and_links_to_their_limits():
    region = [(-90, 80), (-90, 160), (90, 160), (90, 80), (30, 80), (30, 130), (0, 130), (0, 80)]
    design = solve(pivot_region=region, min_link_length=35, max_link_length=120)
    for each in design.candidates:
        assert 0.035 <= min(lengths(each.linkage)) <= max(lengths(each.linkage)) <= 0.12
        for z in (1000 * each.linkage.joints[name] for name in ("A0", "B0")):
            assert abs(z.real) <= 90 and (130 if 0 < z.real < 30 else 80) <= z.imag <= 160


def test_every_one_of_many_points_counts():
    points = 1000 * traced(known(), TURN[:-1:40])
    noise = np.random.default_rng(0).normal(0, 0.05, (len(points), 2))
    error = solve(target=rows(points) + noise).figures["rms_error"].to("mm")
    assert error == pytest.approx(0.05, rel=0.15)


def test_the_same_seed_and_the_kept_answers_give_the_same_figures(claw):
    for again in (solve(), TOOL.solve(claw.inputs)):
        assert [c.figures for c in again.candidates] == [c.figures for c in claw.candidates]


def test_a_refit_follows_a_target_that_has_moved(claw):
    moved = tuple((x + 0.002, y) for x, y in claw.inputs.target)
    found = Answers((claw.candidates[0].linkage,), refit=True)
    design = TOOL.solve(claw.inputs.replaced({"target": moved, "found": found}))
    expected = {name: point + 0.002 for name, point in claw.linkage.joints.items()}
    assert design.linkage.joints == pytest.approx(expected, abs=2e-4)


def test_a_sturdier_alternative_is_offered_and_stays_so_in_a_refit(claw):
    sturdy = max((each.linkage for each in claw.candidates), key=least_transmission)
    assert least_transmission(sturdy) > least_transmission(claw.linkage) + math.radians(10)
    design = TOOL.solve(claw.inputs.replaced({"found": Answers((sturdy,), refit=True)}))
    assert least_transmission(design.linkage) == pytest.approx(least_transmission(sturdy))


@pytest.mark.parametrize("mechanism", ["slider-crank", "geared-five-bar"])
def test_another_mechanism_is_proved_and_kept(mechanism):
    design = solve(mechanism=mechanism)
    tracer = design.scene.points["P"]
    gaps = np.abs(tracer - target(design)[:, None]).min(axis=1)
    assert gaps.max() <= design.figures["max_error"].value + np.abs(np.diff(tracer)).max()
    assert design.figures["rms_error"].to("mm") < 2
    assert TOOL.solve(design.inputs).figures == design.figures


def test_a_detour_from_a_closed_target_is_reported():
    part = {"target": rows(1000 * traced(known(), np.linspace(0, 1, 12))), "closed": True}
    design = TOOL.solve(PathInputs.read(part).replaced({"found": Answers((known(),))}))
    assert "detour" in design.warnings[0]
    assert not any(each.details for each in solve(**part).candidates)


def test_the_proof_refuses_a_crank_that_cannot_turn_and_points_out_of_order():
    points = rows(1000 * traced(known(), TURN[:-1:2000]))
    task = Task.of(PathInputs.read({"target": points, "min_transmission_angle": 0}))
    assert proof.prove(task, known()).figures["max_error"].value < 1e-12
    assert proof.prove(task, known(crank=65)) is None
    backwards = proof.prove(task, assemble(*known().joints.values(), -1))
    assert backwards is None or backwards.figures["rms_error"].value > 0.01


def test_cancel_does_not_wait_for_the_compiler(monkeypatch):
    def listener(share, found):
        raise progress.Cancelled

    monkeypatch.setattr(precompilation, "_warming", lambda _: Future())  # one that never ends
    with progress.listening(listener), pytest.raises(progress.Cancelled):
        solve()


def test_cancelling_at_the_first_candidate_leaves_no_thread():
    def listener(share, found):
        if found:
            assert share < 0.2
            raise progress.Cancelled

    with progress.listening(listener), pytest.raises(progress.Cancelled):
        solve()
    assert not [thread for thread in threading.enumerate() if "path search" in thread.name]


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({"target": [(0, 0), (1, 1)]}, "target"),
        ({"target": [(0, 0), (1, 1)] * 4}, "target"),
        ({"crank_angles": [0, 10]}, "crank_angles"),
        ({"target": [(0, 0), (1, 1), (2, 0)], "crank_angles": [340, 350, 0]}, "crank_angles"),
        ({"crank_pivot": [1, 1], "rocker_pivot": [1, 1]}, "rocker_pivot"),
        ({"crank_pivot": [9, 9], "pivot_region": [(0, 0), (1, 0), (0, 1)]}, "crank_pivot"),
    ],
)
def test_bad_input_is_named(given, name):
    with pytest.raises(linkwright.LinkwrightError, match=name) as caught:
        solve(**given)
    assert name in caught.value.inputs


@pytest.mark.slow
@pytest.mark.parametrize(
    "given",
    [
        {"max_link_ratio": 2, "min_transmission_angle": 60},
        {"min_link_length": 50, "max_link_length": 60},
        {"crank_pivot": [0, 90], "rocker_pivot": [100, 90], "max_link_length": 80},
        {"crank_pivot": [0, 90], "rocker_pivot": [100, 90], "min_link_length": 150},
    ],
)
def test_the_value_suggested_for_a_limit_that_nothing_meets_works(given):
    with pytest.raises(linkwright.NoSolutionError) as caught:
        solve(**given)
    value = re.search(r"([\d.]+(?: mm)?)(?: or (?:more|less) works)?\.$", str(caught.value))[1]
    assert solve(**given | {caught.value.inputs[0]: value}).candidates


def test_the_departure_shows_what_p_does_between_the_points():
    """Six points of a coupler curve are met exactly, and the curve bulges from their chords."""
    points = traced(linkage := known(), np.arange(6) * math.tau / 6)
    design = solve(target=rows(1000 * points), closed="yes")
    design = TOOL.solve(design.inputs.replaced({"found": Answers((linkage,))}))
    arcs = traced(linkage, np.linspace(0, math.tau, 6000, endpoint=False)).reshape(6, -1)
    bulges = [
        shapely.distance(shapely.points(arc.real, arc.imag), shapely.LineString(rows(ends))).max()
        for arc, ends in zip(arcs, np.column_stack([points, np.roll(points, -1)]), strict=True)
    ]
    assert design.figures["max_error"].value < 1e-9
    assert design.figures["max_departure"].value == pytest.approx(max(bulges), rel=1e-3)
    found = [design.figures[name].to("mm") for name in ("crank", "coupler", "rocker", "frame")]
    assert found == pytest.approx([30, 80, 70, 90])
    assert design.figures["tracer_arm"].to("mm") == pytest.approx(80 * math.hypot(0.6, 0.7))


@pytest.mark.parametrize("tool", ["path", "motion", "function"])
def test_a_rank_beyond_the_last_candidate_is_warned_of(tool):
    design = linkwright.solve(tool, candidate=99)
    assert design.linkage.joints == pytest.approx(design.candidates[-1].linkage.joints)
    assert f"found {len(design.candidates)} candidates, so the last" in design.warnings[0]
