"""Moving a linkage by hand, and drawing it in another position of its cycle."""

import cmath
import math
import random

import numpy as np
import pytest

from geometry.mechanism.edit import dimensions
from geometry.mechanism.edit.topology import Item
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.lock import Held, Lock
from geometry.mechanism.elements.motor import Motor
from geometry.solver.circuit import Circuit
from geometry.solver.programs import cycle_time
from geometry.solver.travel import drawn_at, with_travel
from tests.linkages import bike, build, changed, double_butterfly, example, stephenson_ii


def undriven_four_bar(a, b, g):
    return build({"O": 0, "A": a, "B": b, "G": g}, "OG", "OA AB GB")


def side(linkage):
    a, b, g = (linkage.joints[name] for name in "ABG")
    return np.sign(((b - a) / (g - a)).imag)


@pytest.mark.slow
@pytest.mark.parametrize("moves", [1, 2, 7, 70])
def test_a_rocker_that_is_pulled_down_stops_at_the_end_of_its_swing(moves):
    """There the crank and the coupler lie in line, so B is their sum from O."""
    posed = undriven_four_bar(30, 80 + 70j, 100)
    for y in np.linspace(0.07, -0.07, moves + 1)[1:]:
        posed = dimensions.moved_by_hand(posed, "B", complex(0.08, y))
        assert side(posed) == 1
    coupler = math.hypot(0.05, 0.07)
    reach = min(abs(abs(posed.joints["B"]) - (coupler + way * 0.03)) for way in (1, -1))
    assert posed.joints["B"].imag > 0 and reach < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(
    "joints",
    [(30, 80 + 70j, 100), (60j, 70 + 50j, 20), (30j, 100 + 30.1j, 100), (5j, 900 + 200j, 1000)],
    ids=["crank-rocker", "drag-link", "nearly a parallelogram", "tiny crank"],
)
def test_no_jump_of_the_mouse_takes_a_grashof_four_bar_to_its_mirror_assembly(joints):
    rng, drawn = random.Random(1), undriven_four_bar(*joints)
    posed, places = drawn, set()
    for _ in range(12):
        target = drawn.size * complex(rng.uniform(-2, 2), rng.uniform(-2, 2))
        posed = dimensions.moved_by_hand(posed, rng.choice("AB"), target)
        assert side(posed) == side(drawn)
        assert posed.distance("A", "B") == pytest.approx(drawn.distance("A", "B"))
        places.add(round(cmath.phase(posed.joints["A"]), 1))
    assert len(places) > 3


def test_a_crank_that_is_pulled_against_its_limit_position_comes_back_on_its_branch():
    """This crank meets its limit at acos(0.8), which is 36.9 deg."""
    rng, posed = random.Random(3), undriven_four_bar(60 + 80j, 20 + 80j, 80)
    drawn = side(posed)
    for _ in range(6):
        posed = dimensions.moved_by_hand(posed, "A", cmath.rect(0.1, rng.uniform(-0.5, 0.6)))
        assert cmath.phase(posed.joints["A"]) == pytest.approx(math.acos(0.8), abs=1e-6)
        posed = dimensions.moved_by_hand(posed, "A", cmath.rect(0.1, rng.uniform(0.7, 1.5)))
        assert side(posed) == drawn


def test_a_parallelogram_stays_one_when_it_is_pulled_flat_and_on():
    posed = undriven_four_bar(30j, 100 + 30j, 100)
    for target in (0.05, 0.05, 0.03 - 0.04j, -0.05 - 0.01j, -0.05, -0.03 + 0.04j):
        posed = dimensions.moved_by_hand(posed, "A", target)
        assert posed.joints["A"] == pytest.approx(0.03 * target / abs(target), abs=1e-4)
        assert posed.joints["B"] - posed.joints["A"] == pytest.approx(0.1, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("linkage", [example("jansen"), stephenson_ii(), double_butterfly()])
def test_a_linkage_that_is_moved_by_hand_stays_on_the_circuit_that_its_motor_follows(linkage):
    circuit = np.array([*Circuit(linkage).frames(20_000).values()])
    rng, posed = random.Random(2), changed(linkage, drivers=())
    for _ in range(10):
        joint = rng.choice([name for name in linkage.joints if name not in linkage.ground])
        target = linkage.size * complex(rng.uniform(-2, 2), rng.uniform(-2, 2))
        posed = dimensions.moved_by_hand(posed, joint, target)
        gaps = np.abs(circuit - np.array([*posed.joints.values()])[:, None]).max(axis=0)
        assert gaps.min() < 2e-3 * linkage.size
    assert posed.joints != linkage.joints


def test_the_hand_keeps_to_locks_and_to_a_drivers_travel():
    joints = {"O": 0, "A": 50, "B": 50 + 50j}
    locked = build(joints, "O", "OA AB", locks=(Lock(Held.ANGLE, ("O", "A")),))
    posed = dimensions.moved_by_hand(locked, "B", 0.2 + 0j)
    assert [posed.joints["A"], posed.joints["B"]] == pytest.approx([0.05, 0.1], abs=1e-4)
    rocking = build(joints, "O", "OA AB", Motor("O", "A", (-0.2, 0.5)))
    posed = dimensions.moved_by_hand(rocking, "A", 0.05j)
    assert cmath.phase(posed.joints["A"]) == pytest.approx(0.5, abs=1e-4)
    assert posed.drivers[0].travel == pytest.approx((-0.7, 0), abs=1e-4)


def test_wheels_stay_in_mesh_however_the_linkage_is_moved():
    gears = (Coupling(("O", "A"), ("G", "B"), -3.0),)
    drawn = build({"O": 0, "A": 20, "G": 100, "B": 120}, "OG", "OA GB", "OA", couplings=gears)
    for posed in (
        dimensions.moved_by_hand(drawn, "A", cmath.rect(0.05, 2.0)),
        dimensions.with_angle(drawn, ("O", "A"), 2.0),
        with_travel(drawn, Item(Driver.group, 0), 2.0, 3.0),
    ):
        assert posed.joints["B"] == pytest.approx(0.1 + cmath.rect(0.02, -6.0), abs=1e-5)


def arm(first, second):
    return build({"O": 0, "A": 100, "B": 150 + 50j}, "O", "OA AB", first, second)


CYCLES = {
    "crank": example("slider-crank"),
    "rocking motor": example("chebyshev"),
    "actuator": bike(),
    "limit positions": build(
        {"O": 0, "A": 60 + 80j, "B": 20 + 80j, "Q": 80}, "OQ", "OA AB QB", "OA"
    ),
    "antiparallelogram": build({"O": 0, "A": 40j, "B": 48 - 24j, "Q": 80}, "OQ", "OA AB QB", "OA"),
    "two turns and back": build({"O": 0, "A": 50}, "O", "OA", Motor("O", "A", (-4.0, 9.0), -1.0)),
    "two rockers": arm(Motor("O", "A", (-0.2, 0.9), 1.0), Motor("A", "B", (-1.0, 0.0), -3.0)),
    "a crank and a rocker": arm(Motor("O", "A", None, -1.0), Motor("A", "B", (-1.0, 0.4), 2.0)),
}


@pytest.mark.parametrize("name", CYCLES)
def test_a_linkage_that_is_drawn_mid_cycle_goes_on_as_it_would_have(name):
    circuit, later = Circuit(CYCLES[name]), np.linspace(0, 1, 24)
    for phase in (
        0.1,
        0.25,
        0.4,
        0.5,
        0.6,
        0.75,
        0.9,
        *circuit.reversals,
        *circuit.singular_phases,
    ):
        redrawn = Circuit(drawn_at(circuit, phase))
        assert cycle_time(redrawn) == pytest.approx(cycle_time(circuit))
        is_singular = np.isclose(circuit.singular_phases, phase % 1, atol=1e-3).any()
        for joint, track in circuit.at(phase + later).items():
            slack = 2e-3 if is_singular else 1e-7
            assert redrawn.at(later)[joint] == pytest.approx(track, abs=slack)
