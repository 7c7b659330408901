"""Figures and traces of the drives, elements and studies whose extremes fall between frames."""

import math

import numpy as np
import pytest
import shapely
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import linkwright
from geometry.base.arrays import xy
from geometry.numerics.sampling import crossings
from synthesis.studies.magnetic_bearing import response
from synthesis.studies.magnetic_bearing.rotor import Rotor


def figures(design):
    return {name: figure.value for name, figure in design.figures.items()}


def series(design):
    return {column.name: column.values for column in design.scene.series}


def farthest_from(trace, points):
    lines = shapely.linestrings(xy(np.column_stack([trace.points[:-1], trace.points[1:]])))
    nearest = shapely.STRtree(lines).query_nearest(shapely.points(xy(points)), return_distance=True)
    return nearest[1].max()


def test_crossings_are_found_far_more_finely_than_the_grid():
    found = crossings(lambda x: np.sin(x) - 0.5, np.linspace(0, 7, 8))
    assert found == pytest.approx(np.array([1, 5, 13]) * math.pi / 6, rel=1e-6)
    assert not len(crossings(np.exp, np.linspace(0, 1, 3)))


@pytest.mark.parametrize("dwell", [0, 90])
def test_a_cams_drive_torque_peaks_at_the_jump_of_a_constant_acceleration(dwell):
    design = linkwright.solve("unloader-cam", law="constant-acceleration", dwell=dwell)
    drive, swing = 200 * math.pi / 30, math.pi / 4
    time = math.radians(180 - dwell) / drive
    expected = 0.05 * (4 * swing / time**2) * (2 * swing / time) / drive
    assert figures(design)["drive_torque_without"] == pytest.approx(expected, rel=1e-4)


def test_a_cams_jam_zone_is_found_though_it_is_narrower_than_a_frame():
    design = linkwright.solve("unloader-cam", friction_coefficient=0.01)
    middle, swing, follower_swing = series(design)["follower angle"][0], math.pi / 4, math.pi / 9

    def slope(drive):
        """The tangent of the angle between the groove and the roller's own way, less 0.01."""
        arm = -0.16 * np.exp(-1j * (middle + follower_swing / 2 * math.sin(drive)))
        own = -1j * arm * follower_swing * math.cos(drive)
        along = own - 1j * (0.2 + arm) * swing * math.sin(drive)
        return abs(math.tan(np.angle(along / own))) - 0.01

    before, after = brentq(slope, -0.1, 0), brentq(slope, 0, 0.1)
    assert figures(design)["jam_phase"] == pytest.approx(after - before, rel=1e-3)
    reach = swing / 2 * (1 - math.cos(max(after, -before)))
    assert figures(design)["jam_angle"] == pytest.approx(reach, rel=1e-3)


def test_a_drums_peak_motion_is_that_of_running_at_its_speed_and_of_no_speed_beside():
    peak = figures(linkwright.solve("drum-suspension"))
    slower, there, faster = (
        figures(linkwright.solve("drum-suspension", speed=f"{speed} rad/s"))["rim_motion"]
        for speed in peak["speed_at_peak"] * np.array([0.9998, 1, 1.0002])
    )
    assert slower < there > faster
    assert peak["peak_rim_motion"] == pytest.approx(there, rel=1e-7)


@pytest.mark.parametrize("duration", [0.02, 0.33, 0.65])
def test_a_rams_peak_pressure_is_that_of_a_damped_oscillator_however_long_is_shown(duration):
    sealed = {"supply_leakage": 0, "return_leakage": 0}
    found = figures(linkwright.solve("hydraulic-drive", duration=duration, **sealed))
    overshoot = math.exp(-found["decay_rate"] / (2 * found["frequency"]))
    per_metre = max(found["supply_stiffness"] / 0.00636, found["return_stiffness"] / 0.0031)
    expected = per_metre * found["deflection"] * (1 + overshoot)
    assert found["peak_pressure"] == pytest.approx(expected, rel=1e-4)


def test_a_plungers_leakage_in_delivery_ends_where_its_flow_reverses():
    design = linkwright.solve("plunger-pair", mode="centred", viscosity="0.4 Pa*s")
    flow = series(design)["leakage"]
    pressed, dragged = flow[0], flow[0] - flow[30]  # the flow is pressed - dragged sin(angle)
    end = math.asin(pressed / dragged)
    expected = (pressed * end - dragged * (1 - math.cos(end))) / math.pi
    assert figures(design)["delivery_leakage"] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("dry", "viscous", "square"), [(0.002, 3, 0), (0.05, 0.5, 2), (2, 0.1, 0)])
def test_an_oscillators_time_to_rest_includes_its_last_creep(dry, viscous, square):
    def rates(_, state):
        angle, speed = state
        share = abs(math.sin(angle))
        friction = dry + viscous * share * speed + square * (share * speed) ** 2
        return speed / math.pi, -share * friction

    def at_rest(_, state):
        return state[1]

    at_rest.terminal = True
    run = solve_ivp(rates, (0, 1e4), (0, 5), events=at_rest, rtol=1e-10, atol=1e-12)
    frictions = {"coulomb_friction": dry, "viscous_friction": viscous, "square_friction": square}
    design = linkwright.solve("oscillator", **frictions)
    assert figures(design)["time_to_rest"] == pytest.approx(run.t[-1], rel=1e-3)


def test_a_whirling_rotors_peak_and_orbit_are_those_of_a_very_fine_run():
    design = linkwright.solve("magnetic-bearing", speed=30_000, skew="0.2 mrad")
    rotor, found = Rotor(design.inputs), figures(design)
    run = response.follow(rotor)
    times = np.linspace(0, design.scene.duration, 400_001)
    states = run.at(times)
    offsets = response.farthest(rotor, states)
    assert found["peak_offset"] == pytest.approx(offsets.max(), rel=1e-5)
    assert found["peak_time"] == pytest.approx(times[offsets.argmax()], rel=1e-3)
    assert found["peak_current"] == pytest.approx(np.abs(rotor.currents(states)).max(), rel=1e-3)
    (trace,) = design.scene.traces
    orbit = -1j * found["magnification"] * rotor.offsets(states[:, ::97])[1]
    assert farthest_from(trace, orbit - orbit[0] + trace.points[0]) < 1e-5


def test_a_rotors_time_in_saturation_is_that_of_a_very_fine_run():
    design = linkwright.solve("magnetic-bearing", event="lift-off")
    rotor, saturated = Rotor(design.inputs), figures(design)["saturated_time"]
    times = np.geomspace(1e-12, design.scene.duration, 400_001)
    limited = rotor.demand(response.follow(rotor).at(times)) > 1
    assert saturated == pytest.approx(np.diff(times) @ limited[1:], rel=1e-3)


def test_the_trace_on_a_large_seal_keeps_to_its_cycloid():
    design = linkwright.solve("torus-seal", rod_diameter=2000, stroke=3000)
    (trace,), radius, turn = design.scene.traces, 0.375, np.linspace(0, math.pi, 2001)
    cycloid = trace.points[0] + radius * (turn - np.sin(turn) + 1j * (1 - np.cos(turn)))
    assert farthest_from(trace, cycloid) < 1e-5


def test_a_spatial_trace_passes_every_pose_though_they_outnumber_the_frames():
    turn = np.linspace(0, 1, 700)
    wave = 30 * np.sin(150 * turn)
    poses = np.column_stack([200 * turn, wave, 90 * turn**2, 40 * turn, wave / 3, 25 * turn])
    design = linkwright.solve("spatial-dyad", poses=poses.tolist())
    reached = np.column_stack([column.values for column in design.tables["reached"][:3]])
    path = design.scene.wires[0].lines()[0]
    assert max(np.linalg.norm(path - point, axis=1).min() for point in reached) < 1e-8
