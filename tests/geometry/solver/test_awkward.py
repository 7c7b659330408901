"""Sliders, couplings, several drivers, and the poses that trip solvers up."""

import cmath
import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import fsolve

from app.project.examples import EXAMPLES
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.skeleton import Fault
from geometry.solver.circuit import Circuit
from geometry.solver.dyads.decomposition import Decomposition
from geometry.solver.programs import cycle_time
from tests.linkages import build, changed, double_butterfly, example, stephenson_ii

TURN = np.radians(np.arange(360))
RAIL = Slider("B", ("G", "H"))


def in_mm(linkage, frames=360):
    return {name: 1000 * track for name, track in Circuit(linkage).frames(frames).items()}


def assert_rigid(linkage, joints):
    for link in linkage.links.values():
        for a, b in combinations(link, 2):
            lengths = np.abs(joints[a] - joints[b])
            assert np.abs(lengths - linkage.distance(a, b)).max() < 1e-9 * linkage.size


def test_a_slider_crank_drawn_on_one_line():
    joints = {"O": 0, "A": 30, "B": 130, "G": 60, "H": 150}
    b = in_mm(build(joints, "OGH", "OA AB", "OA", sliders=(RAIL,)))["B"]
    assert b == pytest.approx(30 * np.cos(TURN) + np.sqrt(100**2 - (30 * np.sin(TURN)) ** 2))


def test_an_isosceles_slider_crank_goes_on_through_its_pivot():
    joints = {"O": 0, "A": 50, "B": 100, "G": -60, "H": 150}
    assert in_mm(build(joints, "OGH", "OA AB", "OA", sliders=(RAIL,)))["B"] == pytest.approx(
        100 * np.cos(TURN), abs=1e-8
    )


def test_a_plate_with_three_collinear_joints_stays_straight():
    joints = in_mm(example("hoecken"))
    assert joints["P"] == pytest.approx(2 * joints["B"] - joints["A"], abs=1e-9)


@pytest.mark.parametrize("angle", [0, 1.0, math.pi])
def test_a_double_parallelogram_moves_though_gruebler_counts_it_rigid(angle):
    arm = cmath.rect(30, angle)
    joints = {"O": 0, "P": 80, "Q": 150, "A": arm, "B": 80 + arm, "C": 150 + arm}
    moving = in_mm(build(joints, "OPQ", "OA PB QC ABC", "OA"))
    assert moving["C"] == pytest.approx(150 + arm * np.exp(1j * TURN), abs=1e-7)


def test_a_parallelogram_drawn_flat_stays_a_parallelogram():
    moving = in_mm(build({"O": 0, "A": 30, "B": 110, "Q": 80}, "OQ", "OA AB QB", "OA"))
    assert moving["B"] == pytest.approx(moving["A"] + 80, abs=1e-7)


def test_stephenson_ii_matches_a_plain_newton_march():
    linkage = stephenson_ii()
    circuit = Circuit(linkage)
    assert not Decomposition(linkage, circuit.schedule).is_complete and circuit.turns_fully
    moving, drawn = circuit.frames(120), linkage.joints
    bars = ["AB", "AC", "BC", "BD", "CE", "DE", "QD", "QE"]

    def errors(values, a):
        at = {"A": a, "Q": drawn["Q"], **dict(zip("BCDE", values.view(complex), strict=True))}
        return [abs(at[p] - at[q]) - linkage.distance(p, q) for p, q in bars]

    values = np.array([drawn[name] for name in "BCDE"]).view(float)
    for frame in range(1, 120):
        values = fsolve(errors, values, (cmath.rect(0.02, frame * math.tau / 120),), xtol=1e-11)
        assert [moving[name][frame] for name in "BCDE"] == pytest.approx(
            values.view(complex), abs=1e-9
        )


def test_the_double_butterfly_runs_smoothly_round_its_limit_positions():
    linkage = double_butterfly()
    circuit = Circuit(linkage)
    moving = circuit.frames(4000)
    assert circuit.has_limit_positions and not circuit.dyads
    assert_rigid(linkage, moving)
    assert {name: track[0] for name, track in moving.items()} == pytest.approx(linkage.joints)
    # Halving the step quarters a smooth path's second difference. At a kink it would only halve it.
    bends = [np.abs(np.diff(circuit.frames(count)["E"], 2)).max() for count in (16_000, 32_000)]
    assert bends[1] == pytest.approx(bends[0] / 4, rel=0.05)
    assert np.ptp(np.unwrap(np.angle(moving["A"]))) > 0.3


@pytest.mark.slow
@pytest.mark.parametrize("linkage", [*map(example, EXAMPLES), stephenson_ii(), double_butterfly()])
def test_the_motion_is_the_same_at_8_frames_as_at_3600_and_no_link_stretches(linkage):
    coarse, fine = Circuit(linkage).frames(8), Circuit(linkage).frames(3600)
    for name in linkage.joints:
        assert coarse[name] == pytest.approx(fine[name][::450], abs=1e-9)
    assert_rigid(linkage, fine)


@pytest.mark.slow
@given(
    st.lists(st.integers(1, 8), min_size=4, max_size=4, unique=True),
    st.floats(0.3, 2.8),
    st.booleans(),
)
def test_newton_steps_and_closed_forms_find_the_same_circuit(sizes, angle, rocks):
    class Marched(Circuit):
        def _walk(self):
            return None

    a = cmath.rect(10 * sizes[0], angle)
    joints = {"O": 0, "A": a, "B": complex(10 * sizes[1], 10 * sizes[2]), "Q": 10 * sizes[3]}
    linkage = build(joints, "OQ", "OA AB QB", Motor("O", "A", (-0.4, 0.9) if rocks else None))
    closed, marched = Circuit(linkage).frames(90), Marched(linkage).frames(90)
    assert marched["B"] == pytest.approx(closed["B"], abs=1e-6)


def test_a_scotch_yoke_is_harmonic():
    joints = {"O": 0, "A": 30, "K": 30 + 50j, "B": 90, "C": 140, "L": 30 - 50j, "G": 50, "H": 200}
    sliders = (RAIL, Slider("C", ("G", "H")), Slider("A", ("K", "L")))
    yoke = in_mm(build(joints, "OGH", "OA KLBC", "OA", sliders=sliders))
    assert yoke["B"] == pytest.approx(60 + 30 * np.cos(TURN), abs=1e-6)


def test_the_whitworth_returns_in_a_third_of_a_turn():
    ram = in_mm(example("whitworth"), 3600)["R"].real
    assert np.mean(np.diff(ram) > 0) in (
        pytest.approx(1 / 3, abs=1e-3),
        pytest.approx(2 / 3, abs=1e-3),
    )


def test_an_offset_guide_swings_with_its_pin():
    joints = {"O": 0, "A": 20j, "Q": -90, "K": -70 + 20j, "L": 60 + 20j}
    moving = in_mm(build(joints, "OQ", "OA QKL", "OA", sliders=(Slider("A", ("K", "L")),)))
    assert ((moving["A"] - moving["K"]) / (moving["L"] - moving["K"])).imag == pytest.approx(
        0, abs=1e-12
    )
    assert moving["L"][0] == pytest.approx(60 + 20j)


def test_the_scissor_lifts_platform_stays_level_over_the_actuators_stroke():
    moving = in_mm(example("scissor-lift"))
    assert (moving["V"] - moving["T"]) == pytest.approx(215, abs=1e-6)
    assert np.ptp(np.abs(moving["K"] - moving["J"])) == pytest.approx(66, abs=0.01)


def test_an_actuator_swings_a_boom_by_the_law_of_cosines():
    ram = Actuator("Q", "A", (-0.02, 0.015))
    boom = np.angle(in_mm(build({"O": 0, "A": 40j, "Q": 30}, "OQ", "OA", ram), 3600)["A"])
    assert np.cos([boom.min(), boom.max()]) == pytest.approx(
        [(2500 - n**2) / 2400 for n in (30, 65)], abs=1e-5
    )


@pytest.mark.parametrize(("ratio", "laps"), [(-2, 1), (1, 1), (2 / 3, 3), (-1.25, 4)])
def test_coupled_wheels_keep_their_ratio_until_both_come_home(ratio, laps):
    five_bar = example("geared-five-bar")
    circuit = Circuit(changed(five_bar, couplings=(replace(five_bar.couplings[0], ratio=ratio),)))
    moving = circuit.frames(720)
    first, second = (np.unwrap(np.angle(moving[a] - moving[b])) for a, b in ("AO", "BQ"))
    assert second - second[0] == pytest.approx(ratio * (first - first[0]))
    assert cycle_time(circuit) == pytest.approx(4 * laps)


def test_a_planet_gear_on_a_moving_carrier_draws_an_epicycloid():
    joints = {"O": 0, "S": -20, "A": 40, "P": 50}
    gears = Coupling(("O", "S"), ("A", "P"), -3.0)
    sun = Motor("O", "S", speed=-math.tau / 4)
    moving = in_mm(build(joints, "O", "OA OS AP", "OA", sun, couplings=(gears,)))
    # Willis: planet - carrier = -3 (sun - carrier), with the sun at -1 and the carrier at +1.
    assert moving["P"] == pytest.approx(40 * np.exp(1j * TURN) + 10 * np.exp(7j * TURN), abs=1e-5)


def test_several_drivers_run_at_their_own_speeds_and_a_rocking_one_keeps_its_range():
    elbow = Motor("A", "B", (-0.5, 1.0), speed=math.tau / 2)
    arm = in_mm(
        build({"O": 0, "A": 50, "B": 80}, "O", "OA AB", Motor("O", "A", speed=-math.tau / 4), elbow)
    )
    assert arm["A"] == pytest.approx(50 * np.exp(-1j * TURN))
    bend = np.angle((arm["B"] - arm["A"]) / arm["A"])
    assert [bend[0], bend.min(), bend.max()] == pytest.approx([0, -0.5, 1.0], abs=1e-3)
    assert bend[:180] == pytest.approx(bend[180:])


FOUR = {"O": 0, "A": 30j, "B": 90 + 60j, "Q": 100}


@pytest.mark.parametrize(
    ("linkage", "words", "joints"),
    [
        (
            build(FOUR, "O", "OA AB QB", "OA"),
            "loose: B and Q can move freely, with 2 degrees",
            "BQ",
        ),
        (build(FOUR, "OQ", "OA AB QB"), "nothing drives it", "AB"),
        (build(FOUR, "", "OA AB QB"), "Nothing is fixed", "OABQ"),
        (build(FOUR, "OQ", "OA AB QB QA", "OA"), "locked: O, A and Q hold", "OAQ"),
        (build(FOUR, "OQ", "OA AB QB", "OA", "QB"), "locked", "OABQ"),
        (build(FOUR | {"B": 30j}, "OQ", "OA AB QB", "OA"), "'AB' has no length", "AB"),
        (build(FOUR, "OQ", "OA AB QB", "OB"), "needs a moving link from O to B", "OB"),
        (
            build(FOUR, "OQ", "OA AB", "OA", sliders=(Slider("B", ("O", "Q")),)),
            "cannot assemble: B lies 60 mm",
            "B",
        ),
        (
            build(
                {"O": 0, "A": 30 + 30j, "B": 50 + 50j, "G": 50j, "H": 99 + 50j},
                "OGH",
                "OA",
                "OA",
                sliders=(RAIL, Slider("B", ("O", "A"))),
            ),
            "B runs off",
            "B",
        ),
    ],
)
def test_a_fault_names_its_joints_and_says_why(linkage, words, joints):
    with pytest.raises(Fault, match=words) as fault:
        Circuit(linkage).frames(8)
    assert set(fault.value.joints) == set(joints)


@pytest.mark.slow
def test_newton_steps_keep_their_branch_where_another_passes_close_by():
    class ByNewton(Circuit):
        def _walk(self):
            return None

    rng = np.random.default_rng(0)
    for _ in range(25):
        miss = 10 ** rng.uniform(-6, -2) * rng.choice([-1, 1])
        a, frame = cmath.rect(rng.uniform(20, 60), rng.uniform(1, 2)), rng.uniform(70, 120)
        joints = {"O": 0, "A": a, "B": a * (1 + miss) + frame, "Q": frame}
        linkage = build(joints, "OQ", "OA AB QB", "OA")
        found, wanted = (kind(linkage).frames(37)["B"] for kind in (ByNewton, Circuit))
        assert found == pytest.approx(wanted, abs=1e-5)
