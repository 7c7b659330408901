import math
from dataclasses import replace

import numpy as np
import pytest

from app.project.examples import EXAMPLES
from geometry.analysis.measures import instant_centre
from geometry.assembly.plates import plate_inertia, plate_region
from geometry.assembly.stack import Stack
from geometry.mechanism.body import GROUND, MassProperties
from geometry.mechanism.elements.load import Load
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.elements.spring import Spring
from geometry.shapes.mass_properties import Inertia
from geometry.solver.circuit import Circuit
from geometry.solver.inverse_dynamics import Loading
from geometry.solver.programs import Cycle, cycle_time
from tests.linkages import build, chain, changed, example, stephenson_ii

TURN = np.radians(np.arange(360))


def at_frames(circuit, frames, inertias, gravity):
    return Cycle(circuit, Loading(inertias, gravity)).frames(frames)


def slope(values, step):
    """By a five-point difference round the cycle."""
    ahead = [np.roll(values, -n) - np.roll(values, n) for n in (1, 2)]
    return (8 * ahead[0] - ahead[1]) / (12 * step)


def test_the_slider_crank_has_the_textbook_torque_side_thrust_and_shaking_force():
    r, rod, speed, gas, piston = 0.04, 0.16, 300.0, 2000.0, 0.5
    linkage = build(
        {"O": 0, "A": 40, "B": 200, "G": 100, "H": 250},
        "OGH",
        "OA AB",
        Motor("O", "A", speed=speed),
        sliders=(Slider("B", ("G", "H")),),
        loads=(Load("B", -gas, piston),),
    )
    found = at_frames(Circuit(linkage), 360, {}, 0j)
    n, sine, cosine = r / rod, np.sin(TURN), np.cos(TURN)
    lean = np.arcsin(n * sine)
    acceleration = (
        -r * speed**2 * (cosine + n * (np.cos(2 * TURN) + n**2 * sine**4) / np.cos(lean) ** 3)
    )
    effort = gas + piston * acceleration
    assert found.rates.second["B"] == pytest.approx(acceleration)
    assert found.reactions.of_elements[0] == pytest.approx(
        -effort * r * np.sin(TURN + lean) / np.cos(lean), abs=1e-9
    )
    assert found.reactions.of_elements[1] == pytest.approx(effort * np.tan(lean), abs=1e-8)
    assert np.abs(found.reactions.pin_forces["A", "AB"]) == pytest.approx(
        np.abs(effort) / np.cos(lean)
    )
    assert found.reactions.shaking_force == pytest.approx(-piston * acceleration)


def loaded(linkage):
    """With off-centre masses, a spring, a force and a torque, at a speed where inertia counts."""
    moving = [name for name in linkage.joints if name not in linkage.ground]
    drivers = tuple(replace(driver, speed=20.0) for driver in linkage.drivers)
    linkage = changed(
        linkage,
        drivers=drivers,
        springs=(Spring((linkage.ground[0], moving[-1]), 300.0, 0.02),),
        loads=(Load(moving[-2], 3 - 4j, 0.2),),
        pads=(),
        masses={list(linkage.links)[-1]: MassProperties(torque=0.3)},
    )
    inertias = {
        link: Inertia(0.1 * n, linkage.joints[joints[0]] + 0.01 + 0.02j, 2e-4 * n)
        for n, (link, joints) in enumerate(linkage.links.items(), 1)
    }
    return linkage, inertias


@pytest.mark.slow
@pytest.mark.parametrize("drawn", [*map(example, EXAMPLES), stephenson_ii(), chain(30)])
def test_power_and_every_links_forces_balance(drawn):
    linkage, inertias = loaded(drawn)
    circuit, frames, gravity = Circuit(linkage), 3000, -9.81j
    found = at_frames(circuit, frames, inertias, gravity)
    at, step = found.rates.positions, cycle_time(circuit) / frames
    energy, pressing = np.zeros(frames), np.zeros(frames, complex)
    for link, inertia in inertias.items():
        a, b = linkage.axis(link)
        turn = (at[b] - at[a]) / (linkage.joints[b] - linkage.joints[a])
        centre = at[a] + turn * (inertia.centre - linkage.joints[a])
        energy += inertia.mass * (np.abs(slope(centre, step)) ** 2 / 2 + 9.81 * centre.imag)
        energy += inertia.moment * np.abs(slope(turn, step)) ** 2 / 2
        net = inertia.mass * (slope(slope(centre, step), step) - gravity)
        pressing -= net
        guides = link in [linkage.body_of(*slider.along) for slider in linkage.sliders]
        if not guides and not linkage.couplings:
            pins = sum(found.reactions.pin_forces[joint, link] for joint in linkage.links[link])
            assert np.abs(pins - net).max() < 1e-3 * np.abs(net).max(), link
    (load,), (spring,), (driver,) = linkage.loads, linkage.springs, linkage.drivers
    point = at[load.joint]
    energy += (
        0.2 * (np.abs(slope(point, step)) ** 2 / 2 + 9.81 * point.imag) - (point * (3 + 4j)).real
    )
    energy += 150 * (np.abs(at[spring.joints[0]] - at[spring.joints[1]]) - 0.02) ** 2
    arm = at[driver.joint] - at[driver.pivot]
    rate = slope(np.abs(arm), step) if driver.linear else (slope(arm, step) / arm).imag
    power = found.reactions.of_elements[0] * rate + 0.3 * (slope(turn, step) / turn).imag
    assert np.abs(power - slope(energy, step)).max() < 1e-3 * np.abs(power).max()
    if not linkage.sliders:
        pressing -= 0.2 * (slope(slope(point, step), step) - gravity) - load.force
        frame = sum(found.reactions.pin_forces[joint, GROUND] for joint in linkage.ground)
        assert np.abs(frame - pressing).max() < 1e-3 * np.abs(pressing).max()


def test_velocities_and_accelerations_hold_at_limit_positions_and_change_points():
    rocker = build({"O": 0, "A": 30 + 40j, "B": 10 + 40j, "Q": 40}, "OQ", "OA AB QB", "OA")
    at_limit = rocker.posed(Circuit(rocker).at(Circuit(rocker).reversals[:1]))
    flat = build({"O": 0, "A": 30, "B": 110, "Q": 80}, "OQ", "OA AB QB", "OA")
    for circuit in (Circuit(at_limit), Circuit(flat)):
        motion, step = at_frames(circuit, 720, {}, 0j).rates, cycle_time(circuit) / 720
        velocity = slope(motion.positions["B"], step)
        for found, expected in ((motion.first, velocity), (motion.second, slope(velocity, step))):
            assert np.abs(found["B"] - expected).max() < 2e-3 * np.abs(expected).max()


def test_gear_teeth_load_the_pivots():
    five_bar = example("geared-five-bar")
    linkage = changed(five_bar, masses={"geared crank": MassProperties(torque=3.0)})
    inertias = {"geared crank": Inertia(0.0, 0j, 0.0)}
    found = at_frames(Circuit(linkage), 8, inertias, 0j)
    assert found.reactions.of_elements[0] == pytest.approx(6.0)
    assert np.abs(found.reactions.pin_forces["Q", "geared crank"]) == pytest.approx(3.0 / 0.03)


def test_instant_centres_lie_where_kennedys_lines_cross():
    linkage = example("hoecken")
    found = at_frames(Circuit(linkage), 7, {}, 0j)
    at = found.rates.positions
    for pair, lines in ((("coupler", GROUND), ("OA", "QB")), (("crank", "rocker"), ("OQ", "AB"))):
        centre = instant_centre(*pair).samples(found)
        for a, b in lines:
            assert ((centre - at[a]) / (at[b] - at[a])).imag == pytest.approx(0, abs=1e-9)


def test_a_plates_mass_and_inertia_are_those_of_a_stadium_less_two_holes():
    bar = build({"O": 0, "A": 100j}, "O", "OA", "OA")
    found = plate_inertia(
        bar, "OA", plate_region(bar, "OA", Stack.around(0.01, clearance=0), {}, {}), 8.0
    )
    r, hole, half, sheet = 0.012, 0.005, 0.05, 8.0
    box, disc, bores = 4 * half * r, math.pi * r**2, 2 * math.pi * hole**2
    moment = box * (half**2 + r**2) / 3 + disc * (r**2 / 2 + half**2 + 8 * half * r / (3 * math.pi))
    assert found.mass == pytest.approx(sheet * (box + disc - bores), rel=1e-4)
    assert found.moment == pytest.approx(
        sheet * (moment - bores * (hole**2 / 2 + half**2)), rel=1e-4
    )
    assert found.centre == pytest.approx(0.05j)
