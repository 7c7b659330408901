import cmath
import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from geometry.analysis.four_bar import FourBar
from geometry.base.errors import InputError, NoSolutionError
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.linkage import Linkage
from geometry.solver.circuit import Circuit
from geometry.solver.kinematics import rates_by_arc_length

LINKS = {"crank": ("A0", "A"), "coupler": ("A", "B"), "rocker": ("B0", "B")}


def four_bar(a, b, frame, travel=None):
    joints = {"A0": 0j, "A": a, "B": b, "B0": complex(frame)}
    return Linkage.of(joints, ("A0", "B0"), LINKS, (Motor("A0", "A", travel),))


def from_lengths(crank, coupler, rocker, frame, angle=None, branch=1):
    lengths = FourBar(crank, coupler, rocker, frame)
    joints = lengths.joints(lengths.start_angle if angle is None else angle, branch)
    return four_bar(joints["A"], joints["B"], frame)


def jansen():
    """Theo Jansen's published lengths, assembled with the crank upright."""
    joints = {
        "O": 0j,
        "B": -38 - 7.8j,
        "A": 15j,
        "C": -46.7356523 + 32.77016612j,
        "D": -20.99530064 - 43.23063928j,
        "E": -77.66779126 - 13.67165533j,
        "F": -57.44759937 - 47.48738894j,
        "G": -7.68906623 - 90.38935137j,
    }
    links = {name: tuple(name) for name in ("OA", "AC", "AD", "BCE", "BD", "EF", "DFG")}
    return Linkage.of(joints, ("O", "B"), links, (Motor("O", "A"),))


@pytest.mark.parametrize("branch", [1, -1])
def test_a_crank_rocker_meets_freudensteins_equation_on_its_drawn_branch(branch):
    circuit = Circuit(from_lengths(40, 120, 80, 100, branch=branch))
    joints = circuit.frames(90)
    crank, rocker = np.angle(joints["A"]), np.angle(joints["B"] - 100)
    left = 100 / 40 * np.cos(rocker) - 100 / 80 * np.cos(crank) + 3600 / 6400
    assert left == pytest.approx(np.cos(crank - rocker), abs=1e-12)
    assert np.unwrap(crank) == pytest.approx(np.radians(np.arange(0, 360, 4)))
    assert np.all(np.sign(joints["B"].imag) == branch)
    assert circuit.turns_fully


def test_the_jansen_foot_has_its_known_extent():
    foot = Circuit(jansen()).frames(3600)["G"]
    extent = [foot.real.min(), foot.imag.min(), foot.real.max(), foot.imag.max()]
    assert extent == pytest.approx([-71.52155, -91.83389, -3.61313, -69.37671], abs=1e-3)


def test_a_parallelogram_stays_one_through_both_change_points():
    a = cmath.rect(3, 1.0)
    circuit = Circuit(four_bar(a, a + 10, 10))
    flat = np.array([math.pi - 1, math.tau - 1]) / math.tau
    near = (flat[:, None] + [0, 1e-12, -1e-9, 1e-7, -1e-5]).ravel()
    joints = circuit.at(np.concatenate([np.linspace(0, 1, 50), near]))
    assert joints["B"] == pytest.approx(joints["A"] + 10, abs=1e-10)
    assert circuit.change_joints == ["B"]


def test_a_kite_goes_on_smoothly_where_its_crank_pin_meets_the_other_pivot():
    circuit = Circuit(from_lengths(2, 5, 5, 2, angle=math.pi / 2))
    joints = circuit.frames(720)
    half = np.unwrap(np.angle(joints["A"])) / 2
    # B stays on the bisector of the crank and the frame, and needs two turns to come home.
    expected = (2 * np.cos(half) + np.sqrt(25 - 4 * np.sin(half) ** 2)) * np.exp(1j * half)
    assert joints["B"] == pytest.approx(expected, abs=1e-9)
    assert np.ptp(half) == pytest.approx(math.tau, abs=0.01)


def test_a_rocker_reverses_at_its_limits_and_returns_on_the_other_branch():
    circuit = Circuit(from_lengths(5, 2, 5, 4, angle=math.atan2(4, 3), branch=-1))
    limits = np.angle(circuit.at(circuit.reversals)["A"])
    assert limits == pytest.approx([math.acos(32 / 40), math.acos(-8 / 40)], abs=1e-12)
    joints = circuit.frames(2000)
    sides = np.sign(((joints["B"] - joints["A"]) * np.conj(4 - joints["A"])).imag)
    assert np.count_nonzero(sides != np.roll(sides, 1)) == 2
    assert np.abs(np.diff(joints["B"], 2)).max() < 1e-3


def test_a_linkage_drawn_at_its_limit_starts_there():
    a = cmath.rect(5, math.acos(-8 / 40))
    drawn = four_bar(a, a + (4 - a) * 2 / 7, 4)
    joints = Circuit(drawn).frames(100)
    assert joints["B"][0] == pytest.approx(drawn.joints["B"], abs=1e-6)
    assert np.angle(joints["A"]).min() == pytest.approx(math.acos(32 / 40))


def test_a_driver_with_a_travel_rocks_between_its_ends_from_the_drawn_position():
    drawn = from_lengths(40, 120, 80, 100).joints
    circuit = Circuit(four_bar(drawn["A"], drawn["B"], 100, travel=(-0.5, 1.0)))
    turn = np.angle(circuit.frames(4000)["A"])
    assert [turn[0], turn.min(), turn.max()] == pytest.approx([0, -0.5, 1.0], abs=1e-6)


@pytest.mark.slow
@given(st.lists(st.integers(1, 8), min_size=4, max_size=4), st.sampled_from([1, -1]))
def test_any_four_bar_keeps_its_lengths_never_jumps_and_ignores_the_frame_count(lengths, branch):
    assume(2 * max(lengths) < sum(lengths))
    circuit = Circuit(from_lengths(*lengths, branch=branch))
    fine, coarse = circuit.frames(3600), circuit.frames(8)
    for (a, b), length in zip(LINKS.values(), lengths, strict=False):
        assert np.abs(fine[a] - fine[b]) == pytest.approx(length, abs=1e-9 * max(lengths))
    assert coarse["B"] == pytest.approx(fine["B"][::450], abs=1e-6)
    bend = np.abs(np.roll(fine["B"], 1) - 2 * fine["B"] + np.roll(fine["B"], -1))
    # A kite's folded branch holds B still, which leaves only rounding to compare.
    assert bend.max() < 0.2 * np.abs(np.diff(fine["B"])).max() + 1e-9


def test_rates_match_differences_of_positions():
    circuit, step = Circuit(jansen()), 1e-4
    phases = np.array([0.1, 0.45, 0.8])
    here, before, after = (
        rates_by_arc_length(circuit, phases + shift) for shift in (0, -step, step)
    )
    travelled = np.sqrt(
        sum(np.abs(after.positions[j] - before.positions[j]) ** 2 for j in "ACDEFG")
    )
    slope = (after.positions["G"] - before.positions["G"]) / travelled
    assert here.first["G"] == pytest.approx(slope, abs=1e-5)
    assert here.second["G"] == pytest.approx(
        (after.first["G"] - before.first["G"]) / travelled, 1e-4
    )


def test_a_linkage_that_cannot_move_says_why():
    with pytest.raises(NoSolutionError, match="locked"):
        Circuit(four_bar(1 + 0j, 2 + 0j, 3))
    drawn, drivers = from_lengths(40, 120, 80, 100).joints, (Motor("A0", "A"),)
    with pytest.raises(NoSolutionError, match="loose: B"):
        Circuit(Linkage.of(drawn, ("A0", "B0"), {**LINKS, "rocker": ("B0", "A0")}, drivers))
    with pytest.raises(NoSolutionError, match="locked"):
        Circuit(Linkage.of(drawn, ("A0", "B0"), {**LINKS, "brace": ("A0", "B")}, drivers)).frames(8)
    with pytest.raises(InputError, match="no joint named 'Z'"):
        Linkage.of(drawn, ("A0", "Z"), LINKS, drivers)


@pytest.mark.parametrize(
    "linkage",
    [jansen(), from_lengths(50, 60, 60.5, 49, angle=1.0), from_lengths(5, 2, 5, 4, angle=1.0)],
    ids=["smooth", "whipping", "rocking"],
)
def test_very_many_frames_are_those_that_are_solved_one_by_one(linkage):
    circuit, count = Circuit(linkage), 100_003
    phases = np.arange(count) / count
    found, wanted = circuit.frames(count), circuit.at(phases)
    # At a limit position the closed form keeps only half its digits.
    clear = np.abs(phases[:, None] - circuit.singular_phases).min(axis=1, initial=1) > 1e-4
    for name, track in wanted.items():
        assert np.abs(found[name] - track)[clear].max() < 1e-10 * linkage.size
