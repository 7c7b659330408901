import math
import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import linkwright


def values(design):
    return {name: figure.value for name, figure in design.figures.items()}


@pytest.mark.parametrize(
    ("rod", "ratio", "swing", "tau", "start", "peak"),
    [
        (3, 1, 233.1301, 6.262606, 0.666667, 0.666667),
        (4, 1, 216.8699, 5.815841, 0.75, 0.75),
        (2.4, 1, 251.0754, 6.758249, 0.583333, 0.583333),
        (2.2, 1, 259.6111, 6.995642, 0.545455, 0.596232),
        (3, 2, 233.1301, 7.624540, 0.666667, 0.666667),
        (3, 0.5, 233.1301, 5.391364, 0.666667, 0.817135),
    ],
)
def test_the_check_table(rod, ratio, swing, tau, start, peak):
    design = linkwright.solve("recuperator", rod_ratio=rod, load_inertia=ratio, flywheel_speed=1)
    found = values(design)
    assert design.figures["swing"].to("deg") == pytest.approx(swing, abs=1e-4)
    simulated = np.ptp(np.unwrap(np.angle(design.scene.points["A"])))
    assert math.degrees(simulated) == pytest.approx(swing, abs=1e-4)
    assert found["stroke_time"] == pytest.approx(tau, abs=1e-6)
    assert found["start_acceleration"] == pytest.approx(start, abs=1e-6)
    assert found["peak_acceleration"] == pytest.approx(peak, abs=1e-6)


def test_the_papers_example():
    found = values(linkwright.solve("recuperator", rod_ratio=3, flywheel_speed="5 rad/s", arm=100))
    assert found["stroke_time"] == pytest.approx(1.2525, abs=1e-4)
    assert found["peak_acceleration"] == pytest.approx(16.67, abs=0.005)
    assert found["frame"] == pytest.approx(0.1 * math.sqrt(5))
    assert found["energy_kept"] == pytest.approx(12.5)


def test_the_animation_follows_lagranges_equations_in_true_time():
    inertias, frame = np.array([2.0, 0.7]), math.sqrt(1 + 2.5**2)
    design = linkwright.solve(
        "recuperator", arm=1000, rod_ratio=3.5, load_inertia=2, flywheel_inertia=0.7
    )
    points, times = design.scene.points, design.scene.times
    shown = np.unwrap(np.angle([points["A"], points["B"] - frame]))

    def motion(_, state):
        arms, speeds = np.exp(1j * state[:2]) * [1, -1], state[2:]
        rod = arms.sum() - frame
        gradient = (rod.conjugate() * 1j * arms).real
        bias = abs(1j * arms @ speeds) ** 2 - (rod.conjugate() * (arms @ speeds**2)).real
        pull = -bias / (gradient**2 / inertias).sum()
        return [*speeds, *(pull * gradient / inertias)]

    start = [*shown[:, 0], 0, math.copysign(5, shown[1, 1] - shown[1, 0])]
    solved = solve_ivp(motion, (0, times[-1]), start, t_eval=times, rtol=1e-10, atol=1e-12)
    assert shown == pytest.approx(solved.y[:2], abs=1e-5)
    plotted = {plot.title: [curve.y for curve in plot.curves] for plot in design.plots}
    assert plotted["Speed"] == pytest.approx(solved.y[2:], abs=1e-4)
    accelerations = np.transpose([motion(0, state)[2:] for state in solved.y.T])
    assert plotted["Acceleration"] == pytest.approx(accelerations, abs=2e-3)
    wheels = {part.name: part.poses for part in design.scene.parts}
    for name, angle in zip(("load", "flywheel"), solved.y, strict=False):
        assert wheels[name][:, 1, 0] == pytest.approx(np.sin(angle), abs=1e-5)


def test_the_flywheel_stands_still_90_degrees_into_the_stroke():
    points = linkwright.solve("recuperator").scene.points
    load, flywheel = np.unwrap(np.angle([points["A"], points["B"] - points["B0"]]))[:, :180]
    assert math.degrees(load[flywheel.argmin()] - load[0]) == pytest.approx(90, abs=1.0)


@pytest.mark.parametrize(("swing", "time", "limit"), [(180, 1, 20), (90, 0.4, 52), (300, 2, 100)])
def test_a_synthesised_drive_makes_the_wanted_motion(swing, time, limit):
    design = linkwright.solve(
        "recuperator", load_swing=swing, stroke_time=time, max_acceleration=limit, load_inertia=3
    )
    poses = next(part.poses for part in design.scene.parts if part.name == "load")
    angle = np.unwrap(np.arctan2(poses[:, 1, 0], poses[:, 0, 0]))
    assert math.degrees(np.ptp(angle)) == pytest.approx(swing)
    assert design.scene.duration == pytest.approx(2 * time)
    assert np.abs(np.diff(angle, 2)).max() / design.scene.times[1] ** 2 <= limit * 1.002

    names = ("rod_ratio", "gear_ratio", "flywheel_inertia", "flywheel_speed")
    found = values(design)
    again = linkwright.solve("recuperator", load_inertia=3, **{name: found[name] for name in names})
    assert values(again) == pytest.approx(found)


@pytest.mark.parametrize(("swing", "time"), [(180, 0.2), (30, 5)])
def test_a_swing_and_a_time_are_enough_and_give_a_cycloidal_cams_peak(swing, time):
    design = linkwright.solve("recuperator", load_swing=swing, stroke_time=time)
    share = np.linspace(0, 1, 2001)
    cycloid = math.radians(swing) * (share - np.sin(math.tau * share) / math.tau)
    cam = np.diff(cycloid, 2).max() / (time * share[1]) ** 2
    assert values(design)["peak_load_acceleration"] == pytest.approx(cam, rel=1e-4)
    assert not design.warnings


def test_gears_without_teeth_stay_off_the_cut_sheet(tmp_path):
    linkwright.export(
        linkwright.solve("recuperator", gear_ratio=2), tmp_path / "a.svg", content="cut-sheet"
    )
    sheet = (tmp_path / "a.svg").read_text("utf-8")
    assert "load arm" in sheet and "gear" not in sheet


def test_a_looser_limit_needs_a_smaller_flywheel():
    designs = [linkwright.solve("recuperator", max_acceleration=limit) for limit in (17, 20, 30)]
    first, second, third = (values(design)["flywheel_inertia"] for design in designs)
    assert first > second > third


def test_an_impossible_limit_is_answered_with_two_remedies_that_work():
    with pytest.raises(linkwright.NoSolutionError, match="max_acceleration") as refusal:
        linkwright.solve("recuperator", max_acceleration=10)
    limit, time = re.findall(r"([\d.]+ \S+) or more", str(refusal.value))
    assert (
        values(linkwright.solve("recuperator", max_acceleration=limit))["peak_load_acceleration"]
        < 16
    )
    slower = linkwright.solve("recuperator", max_acceleration=10, stroke_time=time)
    assert values(slower)["peak_load_acceleration"] <= 10


def test_the_make_up_motor_does_the_work_that_friction_takes_from_a_geared_load():
    losses = {"coulomb_friction": 0.4, "viscous_friction": 0.2, "square_friction": 0.1}
    design = linkwright.solve("recuperator", gear_ratio=2, load_inertia=3, **losses)
    poses = next(part.poses for part in design.scene.parts if part.name == "load")
    angle = np.unwrap(np.arctan2(poses[:, 1, 0], poses[:, 0, 0]))
    speed = np.abs(np.roll(angle, -1) - angle) / design.scene.times[1]
    found = values(design)
    lost = np.mean(0.4 * speed + 0.2 * speed**2 + 0.1 * speed**3)
    assert found["motor_power"] == pytest.approx(lost, rel=2e-4)
    assert found["motor_torque"] == pytest.approx(lost / speed.mean(), rel=2e-4)


def test_dry_friction_is_met_by_an_equal_motor_and_leaves_the_motion_alone():
    free, rubbing = (values(linkwright.solve("recuperator", coulomb_friction=m)) for m in (0, 0.1))
    assert {name: rubbing[name] for name in free} == pytest.approx(free)
    assert rubbing["motor_torque"] == pytest.approx(0.1)
    assert rubbing["cycles_to_rest"] == pytest.approx(12.5 / 0.1 / math.radians(2 * 233.1301))


@pytest.mark.parametrize("viscous", [0.3, 3])
def test_synthesis_keeps_the_time_and_the_limit_against_friction(viscous):
    design = linkwright.solve("recuperator", max_acceleration=20, viscous_friction=viscous)
    poses = next(part.poses for part in design.scene.parts if part.name == "load")
    angle = np.unwrap(np.arctan2(poses[:, 1, 0], poses[:, 0, 0]))
    assert design.scene.duration == pytest.approx(2)
    assert 19.5 < np.abs(np.diff(angle, 2)).max() / design.scene.times[1] ** 2 <= 20 * 1.002
