"""Slider-cranks, geared five-bars and six-bars for a path. The planar solver judges them all."""

import math
import threading
from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np
import pytest

from geometry.base.errors import NoSolutionError
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.slider import Slider
from geometry.solver.circuit import Circuit
from geometry.solver.programs import cycle_time
from synthesis.core import progress
from synthesis.linkages.limits import Limits
from synthesis.linkages.path import search as path_search
from synthesis.linkages.path.chains import refit, rounds
from synthesis.linkages.path.inputs import PathInputs
from synthesis.linkages.path.task import Task
from synthesis.linkages.path.tool import design
from synthesis.linkages.transmission import Transmission
from tests.linkages import build

LIMITS = Limits(math.radians(30), 10.0)
KNOWN = {
    "slider-crank": build(
        {"O": 0, "A": 12 + 16j, "B": 75 - 8j, "G": 40 - 8j, "H": 99 - 8j, "P": 50 + 45j},
        "OGH",
        "OA ABP",
        "OA",
        sliders=(Slider("B", ("G", "H")),),
    ),
    "geared-five-bar": build(
        {"O": 0, "A": 22j, "B": 55 + 70j, "C": 110 + 6j, "Q": 100, "P": 20 + 85j},
        "OQ",
        "OA ABP CB QC",
        "OA",
        couplings=(Coupling(("O", "A"), ("Q", "C"), -2),),
    ),
    "six-bar": build(
        {"O": 0, "A": 25j, "B": 75 + 70j, "Q": 90, "C": 20 + 80j}
        | {"D": -65 + 100j, "R": -20 + 180j, "P": -40 + 60j},
        "OQR",
        "OA ABC QB CDP RD",
        "OA",
    ),
}
TURN = np.linspace(0, math.tau, 20, endpoint=False)
EGG = 0.05 * np.cos(TURN) + 0.025j * np.sin(TURN) + 0.006 * np.exp(2j * TURN)

each_mechanism = pytest.mark.parametrize("mechanism", KNOWN)


def search(*arguments):
    for each in rounds(*arguments):
        yield from each(threading.Event())


def first_found(mechanism, points, closed=True, angles=None, limits=LIMITS, seed=0):
    found = list(islice(search(mechanism, points, closed, angles, limits, seed), 2))
    assert found
    return found


@cache
def egg_linkage(mechanism):
    return first_found(mechanism, EGG)[0]


def least_transmission(linkage):
    circuit = Circuit(linkage)
    frames = circuit.frames(3001)
    return min(dyad.transmission(frames).min() for dyad in circuit.dyads)


def proved_error(linkage, points, angles=None, limits=LIMITS):
    """The RMS error over the target's size, of a linkage that must be sound in every way."""
    circuit, (motor,) = Circuit(linkage), linkage.drivers
    assert (motor.pivot, motor.joint, linkage.tracers) == ("A0", "A", ("P",))
    assert circuit.dyads and circuit.turns_fully and not circuit.has_change_points
    assert cycle_time(circuit) * abs(motor.speed) == pytest.approx(math.tau)
    assert limits.broken_by(linkage, least_transmission(linkage)) == []
    if angles is None:
        # The best match that starts as drawn and never goes back, within one turn.
        squares = np.abs(circuit.frames(20_000)["P"] - points[:, None]) ** 2
        best = np.full(squares.shape[1], squares[0, 0])
        for row in squares[1:]:
            best = np.minimum.accumulate(best + row)
        total = best[-1]
    else:
        phases = (angles - angles[0]) / math.tau * np.sign(motor.speed)
        assert (phases >= 0).all()
        total = np.sum(np.abs(circuit.at(phases)["P"] - points) ** 2)
    return math.sqrt(total / len(points)) / math.hypot(np.ptp(points.real), np.ptp(points.imag))


@each_mechanism
def test_the_known_mechanisms_keep_the_limits(mechanism):
    assert LIMITS.broken_by(KNOWN[mechanism], least_transmission(KNOWN[mechanism])) == []


@each_mechanism
@pytest.mark.parametrize("timed", [False, True], ids=["untimed", "timed"])
@pytest.mark.parametrize("closed", [False, True], ids=["open", "closed"])
def test_a_mechanism_is_recovered_from_its_own_curve(mechanism, closed, timed):
    phases = 0.1 + np.arange(24) / 24 * (1 if closed else -0.6)
    points = Circuit(KNOWN[mechanism]).at(phases)["P"]
    angles = math.tau * phases if timed else None
    found = search(mechanism, points, closed, angles, LIMITS, 0)
    assert any(proved_error(linkage, points, angles) < 1e-3 for linkage in found)


@each_mechanism
def test_timed_points_and_the_pivots_give_back_the_very_links(mechanism):
    known = KNOWN[mechanism]
    points = Circuit(known).at(TURN / math.tau)["P"]
    limits = replace(LIMITS, crank_pivot=0j, rocker_pivot=known.joints.get("Q"))
    assert any(
        all(abs(linkage.joints[name] - known.joints[name]) < 1e-7 for name in "ABP")
        for linkage in search(mechanism, points, True, TURN, limits, 0)
    )


@each_mechanism
def test_tight_limits_on_angles_and_lengths_are_kept(mechanism):
    limits = Limits(math.radians(50), 5.0, 0.02, 0.09)
    for linkage in first_found(mechanism, EGG, limits=limits):
        assert proved_error(linkage, EGG, limits=limits) < 0.05


@each_mechanism
def test_without_a_transmission_limit_the_crank_still_turns_fully(mechanism):
    points, limits = np.array([0, 3 + 1j, 1 + 1j, 4j]) / 100, Limits(0.0, 3.0)
    for linkage in first_found(mechanism, points, angles=TURN[::5], limits=limits):
        assert proved_error(linkage, points, TURN[::5], limits) < 0.2


def test_the_fit_runs_up_to_a_limit_that_binds():
    known = KNOWN["slider-crank"]
    points = Circuit(known).at(TURN / math.tau)["P"]
    limits = replace(LIMITS, min_transmission_angle=least_transmission(known) + 0.1)
    best = first_found("slider-crank", points, angles=TURN, limits=limits)[0]
    assert 0 <= least_transmission(best) - limits.min_transmission_angle < 2e-3


@each_mechanism
def test_pivots_stay_in_a_region_with_a_notch(mechanism):
    corners = np.array([-10 - 4j, -3 - 4j, -8j, 3 - 4j, 10 - 4j, 10 - 12j, -10 - 12j]) / 100
    limits = replace(LIMITS, pivot_region=corners)
    for linkage in first_found(mechanism, EGG, limits=limits):
        assert proved_error(linkage, EGG, limits=limits) < 0.03


@each_mechanism
def test_a_refit_follows_a_dragged_point(mechanism):
    points, linkage = EGG.copy(), egg_linkage(mechanism)
    for _ in range(4):
        points[4] += 0.002j
        before = proved_error(linkage, points)
        linkage = refit(mechanism, linkage, points, True, None, LIMITS)
        assert proved_error(linkage, points) < before


@each_mechanism
def test_a_refit_follows_a_dragged_pivot(mechanism):
    linkage = egg_linkage(mechanism)
    limits = replace(LIMITS, crank_pivot=linkage.joints["A0"] + 0.002)
    moved = refit(mechanism, linkage, EGG, True, None, limits)
    assert proved_error(moved, EGG, limits=limits) < proved_error(linkage, EGG) + 0.005


def test_a_refit_refuses_a_linkage_of_another_kind():
    assert refit("six-bar", egg_linkage("slider-crank"), EGG, True, None, LIMITS) is None


def test_a_thousand_noisy_points_are_fitted_down_to_their_noise():
    points = Circuit(KNOWN["slider-crank"]).frames(1000)["P"]
    noise = np.random.default_rng(0).normal(0, 1e-4, (1000, 2)) @ [1, 1j]
    best = first_found("slider-crank", points + noise)[0]
    assert proved_error(best, points[::10]) < 1e-3


@each_mechanism
def test_points_in_a_line_with_one_repeated_are_fitted(mechanism):
    points = np.array([0, 1, 2, 2, 3, 4, 5], complex) / 100
    assert proved_error(first_found(mechanism, points, closed=False)[0], points) < 1e-3


def test_a_crank_that_may_hardly_turn_still_gives_a_linkage_within_the_limits():
    limits = replace(LIMITS, max_link_length=0.5)
    best = first_found("slider-crank", EGG[:8], False, TURN[:8] / 1000, limits)[0]
    assert proved_error(best, EGG[:8], TURN[:8] / 1000, limits) < 0.5


def test_a_rod_too_short_for_the_transmission_angle_gives_nothing():
    limits = replace(LIMITS, max_link_ratio=1.1)
    assert list(search("slider-crank", EGG, True, TURN, limits, 0)) == []


def test_a_slider_crank_has_no_rocker_pivot_to_fix():
    with pytest.raises(NoSolutionError, match="rocker_pivot: a slider-crank has no rocker"):
        design(PathInputs.read({"mechanism": "slider-crank", "rocker_pivot": [50, 0]}))


def test_the_answers_do_not_depend_on_the_number_of_cores(monkeypatch):
    task, answers = Task.of(PathInputs.read({"mechanism": "geared-five-bar"})), []
    for cores in (1, 4):
        monkeypatch.setattr("os.cpu_count", lambda cores=cores: cores)
        answers.append([each.linkage for each in path_search.search(task, 3)])
    assert len(answers[0]) > 1 and answers[0] == answers[1]


def test_progress_rises_to_one_and_shows_a_candidate_early():
    reports = []
    with progress.listening(lambda share, found: reports.append((share, len(found)))):
        path_search.search(Task.of(PathInputs.read({"mechanism": "six-bar"})), 0)
    shares = [share for share, _ in reports]
    assert shares == sorted(shares) and shares[-1] == 1
    assert next(share for share, found in reports if found) < 0.2


def test_a_cancelled_search_leaves_no_thread_running():
    def cancel(share, found):
        raise progress.Cancelled

    before = set(threading.enumerate())
    with progress.listening(cancel), pytest.raises(progress.Cancelled):
        path_search.search(Task.of(PathInputs.read({"mechanism": "six-bar"})), 0)
    assert set(threading.enumerate()) <= before


def slotted(offset):
    """A crank of 20 mm, and a rod whose slot passes `offset` from A and over a pin 100 mm away."""
    way = np.exp(-1j * math.asin(offset / 80))
    joints = {"O": 0, "A": 20, "Q": 100, "G": 100 - 40 * way, "H": 100 + 60 * way}
    return build(joints, "OQ", "OA AGH", "OA", sliders=(Slider("Q", ("G", "H")),))


def test_a_ground_pin_in_a_slot_must_lie_in_the_pivot_region():
    square = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
    for half, broken in ((0.05, ["pivot_region"]), (0.11, [])):
        assert replace(LIMITS, pivot_region=half * square).broken_by(slotted(0), 1.0) == broken


@pytest.mark.parametrize("offset", [0, 40, 79])
def test_a_pin_in_a_swinging_slot_has_a_transmission_angle(offset):
    circuit = Circuit(slotted(offset))
    transmission = Transmission(circuit)
    least = transmission.figures["min_transmission_angle"].value
    assert least == pytest.approx(math.acos(offset / 80))
    assert any("at Q falls" in each for each in transmission.warnings) == (offset == 79)
