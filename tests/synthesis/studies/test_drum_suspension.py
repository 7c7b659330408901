import math
import re

import numpy as np
import pytest

import linkwright
from geometry.base.arrays import at
from geometry.shapes.poses import transformed
from synthesis.core.registry import TOOLS

RPM = math.tau / 60
UNDAMPED = {"damping_x": 0, "damping_y": 0, "damping_z": 0}
CENTRED = {"drum_offset": 0, "spring_height": 0, "damper_height": 0}
BOUNCE = math.sqrt(4 * 4000 / 45)
"""Of the centred tank, in rad/s."""


def solve(**given):
    return linkwright.solve("drum-suspension", **given)


def values(design, *names):
    return [design.figures[name].value for name in names]


@pytest.fixture(scope="module")
def default():
    return solve()


@pytest.mark.parametrize("layout", ["symmetric", "table"])
def test_the_response_matches_a_newton_euler_integration(layout):
    expected = {"amplitude_x": 4.87765e-3, "amplitude_y": 5.79364e-5, "amplitude_z": 4.99212e-3}
    expected |= {"pitch": 9.97978e-3, "roll": 1.22200e-3, "yaw": 9.48148e-3}
    expected |= {"force_x": 72.3810, "force_y": 18.2979, "force_z": 148.733}
    expected |= {"exciting_force": 1544.04, "damper_power": 40.9522}
    assert values(solve(layout=layout), *expected) == pytest.approx([*expected.values()], rel=5e-6)


def test_spin_splits_the_frequencies(default):
    at_rest = [column.values[0] for column in default.tables["frequencies"][1:]]
    running = values(default, *(f"frequency_{n}" for n in range(1, 7)))
    assert at_rest == pytest.approx([1.31837, 1.77658, 2.94121, 2.98103, 3.42821, 4.3012], abs=6e-6)
    assert running == pytest.approx([1.11229, 1.77689, 2.14429, 3.00086, 4.2988, 5.53888], abs=6e-6)


def test_the_dampers_take_the_work_of_the_unbalance(default):
    speed, centre = 800 * RPM, default.scene.points["drum"]
    angle = speed * default.scene.times
    # By parts, the mean of force times velocity is minus that of the force's rate times the path.
    rate = 0.22 * speed**3 * np.column_stack([np.cos(angle), 0 * angle, -np.sin(angle)])
    assert -(rate * centre).sum(axis=1).mean() == pytest.approx(40.9522, rel=5e-6)


def test_the_cabinet_force_is_the_greatest_in_a_turn(default):
    forces = np.linalg.norm([column.values for column in default.scene.series], axis=0)
    assert default.figures["cabinet_force"].value == pytest.approx(forces.max(), rel=1e-4)


def test_a_centred_drum_bounces_like_one_mass_and_does_not_tilt():
    design, speed = solve(**CENTRED), 800 * RPM
    bounce = 0.22 * speed**2 / abs(16000 - 45 * speed**2 + 300j * speed)
    found = values(design, "amplitude_z", "static_sag", "pitch", "roll", "yaw")
    assert found == pytest.approx([bounce, 45 * 9.81 / 16000, 0, 0, 0])


def test_a_sharp_run_up_peak_is_not_missed():
    design = solve(**CENTRED, damping_z=0.5, damping_x=300)
    ratio = 1 / (2 * 45 * BOUNCE)
    expected = [0.22 / 45 / (2 * ratio), BOUNCE]
    assert values(design, "peak_rim_motion", "speed_at_peak") == pytest.approx(expected, rel=3e-3)


def test_each_critical_speed_is_a_frequency_at_that_speed(default):
    (speeds,) = default.tables["critical-speeds"]
    assert len(speeds.values) == 6
    for n, speed in enumerate(speeds.values, 1):
        found = values(solve(speed=f"{speed} rad/s"), f"frequency_{n}")
        assert found == pytest.approx([speed / math.tau])


@pytest.mark.parametrize("dampers", [UNDAMPED, {"damping_z": 0}])
def test_running_on_an_undamped_resonance_is_refused_with_a_speed_that_works(dampers):
    with pytest.raises(linkwright.NoSolutionError, match="undamped resonance") as caught:
        solve(**CENTRED, **dampers, speed=f"{BOUNCE} rad/s")
    assert caught.value.inputs == ("speed",)
    speed = re.search(r"Make speed (\S+ rpm)", str(caught.value))[1]
    assert solve(**CENTRED, **dampers, speed=speed).figures["amplitude_z"].value < 0.1


def test_an_undamped_resonance_on_the_way_up_is_named_and_not_plotted():
    design = solve(**CENTRED, damping_z=0)
    assert f"undamped resonance at {BOUNCE / RPM:.1f} rpm:" in design.warnings[0]
    assert "peak_rim_motion" not in design.figures
    for curve in (c for plot in design.plots if plot.group == "Run-up" for c in plot.curves):
        assert curve.x.max() < 0.98 * BOUNCE or curve.x.min() > 1.02 * BOUNCE


def test_an_undamped_mode_that_the_unbalance_cannot_drive_is_harmless():
    assert not solve(**CENTRED, damping_y=0, speed=f"{math.sqrt(6000 / 45)} rad/s").warnings


@pytest.mark.parametrize("number", range(1, 7))
def test_a_mode_is_shown_at_its_own_frequency(default, number):
    scene, hertz = solve(mode_number=number).scene, default.figures[f"frequency_{number}"].value
    assert scene.duration == pytest.approx(1 / hertz)
    assert scene.remark.startswith(f"Mode {number}, ")


def test_the_bounce_mode_moves_straight_up_and_down():
    design = solve(**CENTRED)
    (number,) = (k[-1] for k, figure in design.figures.items() if "vertical" in figure.label)
    scene = solve(**CENTRED, mode_number=number).scene
    assert scene.duration == pytest.approx(math.tau / BOUNCE)
    assert np.ptp(scene.points["tank"], axis=0) == pytest.approx([0, 0, 0.12 * 0.54], abs=1e-9)


def test_the_tank_is_shown_at_the_stated_magnification_and_against_the_unbalance(default):
    parts = {part.name: part for part in default.scene.parts}
    shift, factor = parts["tank"].poses[:, :3, 3], default.figures["magnification"].value
    assert shift[:, 2].max() == pytest.approx(factor * 4.99212e-3, rel=1e-4)
    heavy = transformed(parts["drum"].poses, np.array([[0, 0, 1.0]]))[:, 0]
    assert ((heavy * shift).sum(axis=1) < 0).all()


@pytest.mark.parametrize(
    ("springs", "message"),
    [
        ([(x, 0, 200, 2, 2, 4) for x in (-250, 0, 250)], "not in one line"),
        ([(0, 0, 0, 0, 0, 0)], "nothing holds"),
        ([(0, 0, 0, 2, -2, 4)], "row 1 has a rate below 0"),
        ([(9000, 0, 0, 2, 2, 4)], "row 1 lies too far"),
    ],
)
def test_springs_that_cannot_hold_the_tank_are_refused(springs, message):
    with pytest.raises(linkwright.InputError, match=f"^springs: .*{message}"):
        solve(springs=springs)


def test_three_springs_and_no_dampers_will_do():
    springs = [(x, y, 200, 2, 2, 2) for x, y in ((-250, -100), (250, -100), (0, 200))]
    design = solve(springs=springs, dampers=[], drum_offset=0)
    assert values(design, "static_sag", "damper_power") == pytest.approx([45 * 9.81 / 6000, 0])


def test_each_handle_follows_the_pointer(default):
    for index, handle in enumerate(default.scene.handles):
        to = at(handle.track, 0) + 0.02 + 0.01j * (len(handle.inputs) - 1)
        inputs = default.inputs.replaced(dict(zip(handle.inputs, handle.drag(0, to), strict=True)))
        moved = TOOLS["drum-suspension"].solve(inputs).scene.handles[index]
        assert at(moved.track, 0) == pytest.approx(to, abs=0.015)


def test_springs_all_but_in_one_place_are_refused_with_a_layout_that_works():
    given = {"spring_span": 10, "spring_depth": 10, "spring_height": 3000, "stiffness_x": 1e4}
    given |= {"stiffness_y": 0.05, "stiffness_z": 0.05}
    with pytest.raises(linkwright.InputError, match=r"try spring_span 500 mm, spring_depth 300 mm"):
        solve(**given)
    mended = {"spring_span": 500, "spring_depth": 300} | {f"stiffness_{k}": 4 for k in "xyz"}
    assert values(solve(**given | mended), "static_sag") == pytest.approx([45 * 9.81 / 16e3], 0.01)


def test_too_many_springs_in_a_file_are_refused_and_never_thinned(tmp_path):
    rows = "".join(f"{n},0,200,2,2,4\n" for n in range(13))
    (tmp_path / "springs.csv").write_text(f"x,y,z,kx,ky,kz\n{rows}")
    with pytest.raises(linkwright.InputError, match="1 to 12 rows, not 13"):
        linkwright.solve("drum-suspension", springs=tmp_path / "springs.csv")
