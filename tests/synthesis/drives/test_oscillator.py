import math
import re
from itertools import combinations

import numpy as np
import pytest
import shapely
from scipy.integrate import solve_ivp
from scipy.special import ellipe

import linkwright
from geometry.shapes.profiles import flatten

UNIT = {"amplitude": "1 rad", "load_inertia": 1, "flywheel_inertia": 1, "flywheel_speed": 1}
MIXED = {"coulomb_friction": 0.05, "viscous_friction": 0.03, "square_friction": 0.02}


def values(design):
    return {name: figure.value for name, figure in design.figures.items()}


def solved(**given):
    return values(linkwright.solve("oscillator", **UNIT | given))


def series(design, what):
    columns = {column.name: column.values for column in design.scene.series}
    return np.array([columns[f"{name} {what}"] for name in ("load", "flywheel")])


def lagrange(inputs, start, speeds, motor):
    """The two shafts in time, held on their constraint by a multiplier, and their equations."""
    inertias = inputs.load_inertia, inputs.return_inertia or inputs.load_inertia

    def constraint(angles, speeds):
        if inputs.transmission == "circle":
            return angles, speeds @ speeds
        arms = np.exp(1j * angles) * [1, -1]
        rod = arms.sum() - math.hypot(1, inputs.rod_ratio - 1)
        bias = abs(1j * arms @ speeds) ** 2 - (rod.conjugate() * (arms @ speeds**2)).real
        return (rod.conjugate() * 1j * arms).real, bias

    def motion(_, state):
        w = state[2]
        masses = np.array([inertias[int(w < 0)], inputs.flywheel_inertia])
        spare = motor - inputs.coulomb_friction - inputs.square_friction * w**2
        torques = np.array([np.sign(w) * spare - inputs.viscous_friction * w, 0])
        gradient, bias = constraint(state[:2], state[2:4])
        pull = -(bias + gradient @ (torques / masses)) / (gradient**2 / masses).sum()
        return [*state[2:4], *((torques + pull * gradient) / masses), abs(w)]

    def resting(_, state):
        return math.hypot(*state[2:4]) - 1e-5

    resting.terminal = True

    def until(time):
        options = {"events": resting, "dense_output": True, "rtol": 1e-9, "atol": 1e-11}
        return solve_ivp(motion, (0, time), [*start, *speeds, 0], "DOP853", **options)

    return until, motion


@pytest.mark.parametrize(("ratio", "factor"), [(0.25, 4.844224), (1, math.tau), (4, 9.688448)])
def test_the_circles_periods(ratio, factor):
    assert solved(load_inertia=ratio)["period"] == pytest.approx(factor, abs=1e-6)


@pytest.mark.parametrize(("out", "back"), [(1.4, 0.7), (1e-3, 1e3)])
def test_each_stroke_takes_half_the_ellipse_of_its_own_load(out, back):
    found = solved(load_inertia=out, return_inertia=back, amplitude="2500 rad", flywheel_speed=50)
    assert found["outward_time"] == pytest.approx(100 * ellipe(1 - out), rel=1e-7)
    assert found["return_time"] == pytest.approx(100 * ellipe(1 - back), rel=1e-7)


def test_the_four_link_has_the_recuperators_period():
    found = values(linkwright.solve("oscillator", rod_ratio=3, load_inertia=2, flywheel_speed=1))
    assert found["period"] == pytest.approx(2 * 7.624540, abs=2e-6)


def test_the_limit_cycle_of_the_square_law():
    found = solved(square_friction=0.1, motor_torque=1)
    assert found["steady_speed"] == pytest.approx(3.875602, abs=1e-6)
    assert found["period"] == pytest.approx(1.621946, abs=1e-6)
    assert found["motor_power"] == pytest.approx(4 / 1.621946, rel=1e-6)
    assert solved(square_friction=0.1, motor_torque=1, flywheel_speed=90) == pytest.approx(found)


@pytest.mark.parametrize("cycles", [0.3, 2.5, 40.2, 1e9])
def test_dry_friction_stops_the_load_when_its_work_equals_the_energy(cycles):
    assert solved(coulomb_friction=1 / 8 / cycles)["cycles_to_rest"] == pytest.approx(cycles, 1e-6)


@pytest.mark.parametrize("cycles", [1.25, 7.75, 300.25])
def test_viscous_friction_takes_pi_a_cycle_and_for_ever_to_stop(cycles):
    found = solved(viscous_friction=1 / math.pi / cycles)
    assert found["cycles_to_rest"] == pytest.approx(cycles, abs=1e-4)
    assert "time_to_rest" not in found and "steady_speed" not in found


def test_the_square_law_takes_eight_thirds_a_cycle_and_never_stops():
    design = linkwright.solve("oscillator", **UNIT, square_friction=0.1)
    last = math.hypot(*series(design, "speed")[:, -1])
    assert last == pytest.approx(math.exp(-0.1 * 4 * 8 / 3), rel=1e-8)
    assert not {"cycles_to_rest", "time_to_rest"} & set(design.figures)


@pytest.mark.parametrize("transmission", ["circle", "four-link"])
@pytest.mark.parametrize("motor", [0, 0.6, "auto"])
def test_the_animation_follows_lagranges_equations_in_true_time(transmission, motor):
    given = {"load_inertia": 1.4, "return_inertia": 0.7, "flywheel_inertia": 2, **MIXED}
    design = linkwright.solve("oscillator", transmission=transmission, motor_torque=motor, **given)
    found, scene, speeds = values(design), design.scene, series(design, "speed")
    poses = {part.name: part.poses for part in scene.parts}
    turns = [poses[name][:, 0, 0] + 1j * poses[name][:, 1, 0] for name in ("load", "flywheel")]
    shown = np.unwrap(np.angle(turns))
    if transmission == "circle":
        shown += np.array([[-math.pi], [0]]) - shown[:, :1]
    until, motion = lagrange(design.inputs, shown[:, 0], speeds[:, 0], found.get("motor_torque", 0))
    run = until(scene.duration)
    states = run.sol(scene.times)
    assert shown == pytest.approx(states[:2], abs=2e-5)
    assert speeds == pytest.approx(states[2:4], abs=5e-5)
    moving = np.abs(states[2]) > 1e-2
    accelerations = np.transpose([motion(0, state)[2:4] for state in states.T[moving]])
    assert series(design, "acceleration")[:, moving] == pytest.approx(accelerations, abs=2e-3)
    assert scene.repeats == bool(motor)
    if motor:
        assert run.y[:4, -1] == pytest.approx(run.y[:4, 0], abs=1e-4)


@pytest.mark.parametrize("speed", [1, 12])
def test_a_run_down_under_all_three_laws_ends_where_lagranges_equations_do(speed):
    given = UNIT | {k: v / 3 for k, v in MIXED.items()} | {"flywheel_speed": speed}
    design = linkwright.solve("oscillator", **given)
    run = lagrange(design.inputs, (-1, 0), (0, speed), 0)[0](1e4)
    assert values(design)["cycles_to_rest"] == pytest.approx(run.y[4, -1] / 4, rel=1e-4)
    assert values(design)["time_to_rest"] == pytest.approx(run.t[-1], rel=1e-3)


@pytest.mark.parametrize("transmission", ["circle", "four-link"])
@pytest.mark.parametrize("scale", [0, 1e-9, 1, 100])
def test_a_synthesised_speed_and_motor_give_the_wanted_period(transmission, scale):
    given = {"transmission": transmission, "return_inertia": 0.5}
    given |= {name: scale * value for name, value in MIXED.items()}
    found = values(linkwright.solve("oscillator", period=1.5, **given))
    speed, torque = found["steady_speed"], found["motor_torque"]
    again = linkwright.solve("oscillator", flywheel_speed=speed, motor_torque=torque, **given)
    assert again.scene.duration == pytest.approx(1.5, rel=2e-6)


def test_a_motor_against_dry_friction_alone_holds_or_runs_away():
    assert solved(coulomb_friction=0.2, motor_torque=0.2)["period"] == pytest.approx(math.tau)
    design = linkwright.solve("oscillator", **UNIT, coulomb_friction=0.2, motor_torque=0.7)
    assert "without end" in design.warnings[0] and "steady_speed" not in design.figures
    assert math.hypot(*series(design, "speed")[:, -1]) == pytest.approx(math.sqrt(1 + 16))


@pytest.mark.parametrize(
    "given",
    [
        {"coulomb_friction": 1e6},
        {"square_friction": 1e3, "coulomb_friction": 1},
        {"viscous_friction": 500, "motor_torque": 1},
        {"viscous_friction": 1e5, "period": 3},
    ],
)
def test_smothering_friction_is_answered_with_values_that_work(given):
    with pytest.raises(linkwright.NoSolutionError, match="does not oscillate") as refusal:
        linkwright.solve("oscillator", **given)
    remedy = dict(re.findall(r"(\w+_friction) to ([\d.e+-]+ [^\s,]+)", str(refusal.value)))
    assert set(remedy) == set(refusal.value.inputs) == set(given) & set(MIXED)
    linkwright.solve("oscillator", **given | remedy)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("flywheel_inertia", {"flywheel_inertia": 1e-6}),
        ("return_inertia", {"return_inertia": 1e5}),
        ("motor_torque", {"motor_torque": 1e4, "flywheel_speed": 0.1}),
    ],
)
def test_a_refusal_names_a_limit_that_works(name, given):
    with pytest.raises(linkwright.InputError, match=f"^{name}: ") as refusal:
        linkwright.solve("oscillator", **given)
    limits = re.findall(r"[\d.]+ (?:kg·m²|N·m)", str(refusal.value))
    assert limits and all(linkwright.solve("oscillator", **given | {name: v}) for v in limits)


def test_a_motor_that_stalls_at_once_is_sent_to_auto():
    with pytest.raises(linkwright.NoSolutionError, match="Use auto, which gives 900 N"):
        solved(coulomb_friction=900, motor_torque=400)
    assert solved(coulomb_friction=900, motor_torque="auto")["period"] == pytest.approx(math.tau)


def placed(part, frame):
    pose = part.pose(frame)
    for solid in part.body():
        rings = [flatten(path, 0.05) * complex(*pose[:2, 0]) for path in solid.region.paths]
        outer, *holes = (np.column_stack([r.real, r.imag]) + pose[:2, 3] for r in rings)
        yield part.name, shapely.Polygon(outer, holes), solid.bottom, solid.top


@pytest.mark.parametrize("amplitude", [20, 75, 180, 3600])
def test_the_teeth_mesh_and_no_parts_collide(amplitude):
    scene = linkwright.solve("oscillator", amplitude=amplitude).scene
    assert np.abs(scene.points["A"] - scene.points["B"]) == pytest.approx(0.1)
    for frame in (0, 37, 90, 133, 180, 229, 311):
        solids = [solid for part in scene.parts for solid in placed(part, frame)]
        for (a, one, low, high), (b, other, bottom, top) in combinations(solids, 2):
            if a != b and min(high, top) - max(low, bottom) > 1e-9:
                # Flattening a pin and its hole leaves slivers of up to 0.02 mm^2.
                assert (one & other).area < 2e-8, (a, b, frame)
        shapes = {name: shape for name, shape, _, _ in solids}
        for side in ("load", "flywheel"):
            assert shapes[f"{side} rack"].distance(shapes[f"{side} pinion"]) < 3e-4


def test_dragging_the_shaft_to_twice_the_pitch_radius_halves_the_amplitude():
    handle = linkwright.solve("oscillator", amplitude="4 rad").scene.handles[1]
    assert handle.drag(0, handle.track + 0.025 * np.exp(1.25j * math.pi)) == pytest.approx([2])
