import csv
import math
import re

import ezdxf
import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import linprog

import linkwright
from geometry.base.arrays import at
from geometry.scene.strokes import Text, Viewing
from geometry.shapes.meshes import mesh
from synthesis.core.registry import TOOLS
from synthesis.drives.descent_belt.optimum import Task, fastest

G = 9.81
PAPER = {
    "mass": 100,
    "height": 100,
    "landing_speed": 2,
    "max_deceleration": 4,
    "min_thickness": 0.2,
    "min_radius": 10,
    "max_radius": 100,
}
# Here B2 is a braking limit of 1.253 m/s², and with a full radius of 85 mm B1 is 0.1283 m/s².
REGIMES = {
    "above B2": PAPER,
    "between": PAPER | {"max_radius": 85, "max_deceleration": 0.6},
    "below B1": PAPER | {"max_radius": 85, "max_deceleration": 0.05},
}
in_each_regime = pytest.mark.parametrize("given", REGIMES.values(), ids=REGIMES)


def solve(**given):
    return linkwright.solve("descent-belt", **given)


def values(design):
    return {name: figure.value for name, figure in design.figures.items()}


def dropped(design, mass=100.0, inertia=None):
    """Newton's laws for the load and the reel, stepped in time on the exported thickness table."""
    depths, thicknesses = (column.values for column in design.tables["thickness"][:2])
    inertia = inertia or design.figures["inertia"].value

    def rates(_, state):
        depth, radius, spin = state
        shrink = -np.interp(depth, depths, thicknesses) * spin / math.tau
        gain = mass * radius * (G - shrink * spin) / (inertia + mass * radius**2)
        return radius * spin, shrink, gain

    def ground(_, state):
        return state[0] - depths[-1]

    ground.terminal = True
    start = [0, design.figures["full_radius"].value, 0]
    run = solve_ivp(rates, (0, 1e3), start, events=ground, rtol=1e-9, atol=1e-12, dense_output=True)
    states = run.sol(np.linspace(0, run.t[-1], 4000))
    speed, shrink, gain = rates(0, states)
    return run, speed, states[1] * gain + shrink * states[2]


def test_the_papers_example():
    found = values(solve(**PAPER))
    expected = {
        "inertia": 4.905,
        "switch_depth": 80.8825,
        "max_thickness": 0.96524e-3,
        "end_thickness": 0.63146e-3,
        "descent_time": 13.5064,
        "landing_speed": 1.99796,
        "peak_speed": 11.9506,
        "peak_deceleration": 3.9837,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=6e-6)


def test_the_approximate_law_gives_the_shorter_time_on_the_same_roll():
    belt = fastest(Task(100, 100, 2, 4, 2e-4, 0.01, 0.1)).belt
    roots = np.linspace(0, 10, 100_001)
    time = np.trapezoid(np.sqrt(2 * 4.905 / (100 * G * belt.square(roots**2))), roots)
    assert time == pytest.approx(12.6623, rel=5e-6)


@in_each_regime
def test_the_motion_agrees_with_newtons_laws_and_keeps_the_limits(given):
    design = solve(**given)
    found, (run, speed, acceleration) = values(design), dropped(design)
    assert found["descent_time"] == pytest.approx(run.t[-1], rel=3e-4)
    assert found["peak_speed"] == pytest.approx(speed.max(), rel=3e-4)
    assert found["peak_deceleration"] == pytest.approx(-acceleration.min(), rel=1e-3)
    assert found["landing_speed"] == pytest.approx(speed[-1], rel=5e-3)
    assert found["peak_stress"] == pytest.approx(100 * (G - acceleration.min()) / 8e-6, rel=1e-3)
    assert design.scene.series[0].values == pytest.approx(run.sol(design.scene.times)[0], abs=0.02)
    assert found["landing_speed"] <= 2 and found["peak_deceleration"] <= given["max_deceleration"]
    assert found["core_radius"] >= 0.01 - 1e-12


@in_each_regime
def test_a_linear_programme_finds_the_same_flywheel_and_roll(given):
    """In y = R² / I and z = 1 / I every limit is linear, and the greatest y is the fastest."""
    design, n = solve(**given), 400
    depths, step = np.linspace(0, 100, n + 1), 100 / n
    y, z = np.eye(n + 2)[:-1], np.eye(n + 2)[-1]
    fall, middles = (y[:-1] - y[1:]) / step, (depths[:-1] + depths[1:]) / 2
    limits = [
        (y[-1:], 1e6 * 2**2 / (2 * 100 * G * 100)),
        (middles[:, None] * fall - (y[:-1] + y[1:]) / 2, 1e6 * given["max_deceleration"] / 100 / G),
        (200 / math.pi * z - fall, 0),
        (y[:1] - given["max_radius"] ** 2 * z, 0),
        (10**2 * z - y[-1:], 0),
    ]
    bounds = np.concatenate([np.full(len(rows), bound) for rows, bound in limits])
    best = linprog(-y.sum(axis=0), np.vstack([rows for rows, _ in limits]), bounds).x
    assert design.figures["inertia"].value == pytest.approx(1 / best[-1], rel=4e-3)
    places, _, radii, _ = (column.values for column in design.tables["thickness"])
    squares = np.interp(depths, places, 1e6 * radii**2)
    assert squares == pytest.approx(best[:-1] / best[-1], rel=4e-3)


def test_below_b1_the_belt_is_uniform_and_the_papers_flywheel_would_brake_too_hard():
    design = solve(**REGIMES["below B1"])
    found = values(design)
    assert (found["switch_depth"], found["max_thickness"]) == pytest.approx((100, 2e-4))
    assert found["uniform_time"] == pytest.approx(found["descent_time"])
    printed = 2e-4 / math.pi * 100 / (2**2 / (2 * 100 * G * 100) + 0.05 / (100 * G))
    assert -dropped(design, inertia=printed)[2].min() > 1.2 * 0.05


@pytest.mark.parametrize("regime", ["above B2", "between"])
def test_no_uniform_belt_within_the_limits_beats_the_one_shown(regime):
    given = REGIMES[regime]
    found, full, times = values(solve(**given)), (given["max_radius"] / 1000) ** 2, []
    for end in np.linspace(1e-4, full - 2e-4 / math.pi * 100, 200):
        inertia = 100 * G * max(50 * end, (full - 2 * end) / given["max_deceleration"])

        def pace(root, end=end, inertia=inertia):
            return math.sqrt(2 / G * (1 + inertia / 100 / (full + (end - full) * root**2 / 100)))

        times.append(quad(pace, 0, 10)[0])
    assert found["descent_time"] < found["uniform_time"] <= min(times) * (1 + 1e-9)
    assert found["uniform_time"] == pytest.approx(min(times), rel=3e-3)


@pytest.mark.parametrize(("name", "mass"), [("light", 45), ("heavy", 180)])
def test_another_load_on_the_same_belt(name, mass):
    design = solve(**{f"{name}_mass": mass})
    found, (run, speed, acceleration) = values(design), dropped(design, mass)
    assert found[f"{name}_time"] == pytest.approx(run.t[-1], rel=3e-4)
    assert found[f"{name}_landing_speed"] == pytest.approx(speed[-1], rel=5e-3)
    assert found[f"{name}_deceleration"] == pytest.approx(-acceleration.min(), rel=1e-3)


def test_a_given_flywheel_and_uniform_belt_are_analysed():
    design = solve(flywheel_inertia=3, thickness=0.25, core_radius=12)
    found, (run, speed, _) = values(design), dropped(design)
    assert found["full_radius"] == pytest.approx(math.sqrt(0.012**2 + 0.025 / math.pi))
    assert (found["descent_time"], found["landing_speed"]) == pytest.approx((run.t[-1], speed[-1]))
    needed = re.search(r"flywheel of (\S+)", design.warnings[0])[1]
    assert not solve(flywheel_inertia=needed, thickness=0.25, core_radius=12).warnings


def test_the_thickness_table_reads_back_as_a_belt(tmp_path):
    linkwright.export(solve(), tmp_path / "belt.csv", table="thickness")
    with (tmp_path / "belt.csv").open() as file:
        assert next(csv.reader(file))[:2] == ["depth [m]", "thickness [mm]"]
    again = values(solve(belt=tmp_path / "belt.csv", flywheel_inertia=4.905))
    assert (again["descent_time"], again["full_radius"]) == pytest.approx((13.5064, 0.1), rel=1e-4)


def test_a_table_longer_than_the_height_is_cut_off():
    design = solve(belt=[[0, 0.2], [200, 0.6]])
    assert design.figures["end_thickness"].to("mm") == pytest.approx(0.4)
    assert any("cut off" in warning for warning in design.warnings)


def test_the_dxf_holds_the_profile_and_a_spiral_as_long_as_the_belt(tmp_path):
    linkwright.export(solve(**PAPER), tmp_path / "a.dxf")
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    (core,), (spiral,) = (space.query(f'{kind}[layer=="SPIRAL"]') for kind in ("CIRCLE", "SPLINE"))
    controls = np.array(spiral.control_points)[:, :2] - core.dxf.center.vec2
    a, b, c, d = ((controls @ [1, 1j])[n:][: len(controls) - 1 : 3, None] for n in range(4))
    t = np.linspace(0, 1, 64, endpoint=False)
    points = ((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d).ravel()
    depths = 100 - np.append(0, np.cumsum(np.abs(np.diff(points)))) / 1000
    taper = (2**2 / 200 + 4) / (100 * G) * 4.905 * 100
    late = taper / np.maximum(depths, 1) - 4.905 * 4 / (100 * G)
    radii = 1000 * np.sqrt(np.minimum(0.01 - 2e-4 / math.pi * depths, late))
    assert depths[-1] == pytest.approx(0, abs=0.005)
    assert np.abs(np.abs(points) - radii).max() < 0.005

    (curve,) = space.query('SPLINE[layer=="PROFILE"]')
    x, y, _ = np.transpose([p.xyz for p in curve.construction_tool().approximate(50)])
    assert y + 300 == pytest.approx(1000 * math.pi * taper / ((x - 150) / 1000) ** 2, rel=2e-5)


def test_the_roll_shrinks_to_its_core_and_the_drawn_flywheel_has_its_inertia():
    parts = {part.name: part for part in solve(**PAPER).scene.parts}
    radii = [mesh(parts["roll"].body(n)).vertices[:, 0].max() for n in (0, 180, 359)]
    assert radii[0] > radii[1] > radii[2] and radii[::2] == pytest.approx([0.1, 0.01], rel=3e-3)
    rim, web = parts["flywheel"].body()

    def polar(arc):
        return math.pi * arc.radius**2 * (arc.radius**2 / 2 + abs(arc.centre) ** 2)

    outer, inner = (polar(path[0]) for path in rim.region.paths)
    plate = inner - sum(polar(hole[0]) for hole in web.region.holes)
    volume = (outer - inner) * (rim.top - rim.bottom) + plate * (web.top - web.bottom)
    assert 7850 * volume == pytest.approx(4.905, rel=1e-4)


@pytest.mark.parametrize("given", [{}, {"height": 5}, {"height": 900, "max_radius": 300}])
def test_the_spin_is_slowed_by_the_stated_factor_and_does_not_alias(given):
    design = solve(**given)
    texts = [e.text for e in design.scene.draw(0, Viewing(1e-3)) if isinstance(e, Text)]
    (times,) = (int(found[1]) for text in texts if (found := re.search(r"(\d+)× slower", text)))
    poses = next(part.poses for part in design.scene.parts if part.name == "flywheel")
    steps = -np.diff(np.unwrap(np.arctan2(poses[:, 2, 0], poses[:, 0, 0])))
    assert 0 <= steps.min() < steps.max() < math.tau / 10
    assert steps.sum() / math.tau == pytest.approx(design.figures["turns"].value / times, abs=0.06)
    assert "Drop not to scale" in texts and not design.scene.repeats


def test_dragging_the_roll_sets_its_radius():
    handle = solve().scene.handles[0]
    assert handle.drag(0, at(handle.track, 0) - 0.02) == pytest.approx((0.12,))


def test_a_short_drop_on_a_large_reel_is_told_the_radius_that_keeps_its_belt_thin():
    (thick,) = (text for text in solve(height=8).warnings if "far from round" in text)
    radius = re.search(r"max_radius of (\S+ mm)", thick)[1]
    assert not any("far from round" in text for text in solve(height=8, max_radius=radius).warnings)


def test_the_width_that_a_warning_asks_for_keeps_the_stress():
    (warning,) = solve(width=10).warnings
    assert not solve(width=re.search(r"width of (.*)\.", warning)[1]).warnings


@pytest.mark.parametrize(
    ("given", "ways"),
    [
        ({"max_radius": 60}, 3),
        ({"max_radius": 5}, 1),
        ({"height": 2, "landing_speed": 9}, 1),
        ({"light_mass": 130}, 1),
        ({"heavy_mass": 70}, 1),
        ({"belt": [[0, 0.2], [61.2345, 0.3]]}, 1),
    ],
)
def test_each_value_that_a_refusal_offers_works(given, ways):
    with pytest.raises(linkwright.LinkwrightError) as refusal:
        solve(**given)
    offers = re.findall(r"(\w+) at (?:least|most) ([\d.]+ [\w/]+)", str(refusal.value))
    assert len(offers) == ways
    for name, value in offers:
        assert name in refusal.value.inputs and solve(**given | {name: value})


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[5, 0.2], [100, 0.2]], "row 1 must be 0"),
        ([[0, 0.2], [100, 0.2], [90, 0.2]], "row 3 must be at least 100 m"),
        ([[0, 0.2], [100, 0]], "row 2 must be from 0.01 mm"),
    ],
)
def test_a_faulty_table_is_refused_by_its_row(rows, cause):
    with pytest.raises(linkwright.InputError, match=f"^belt: .*{cause}"):
        solve(belt=rows)


def test_every_optimum_in_the_ranges_keeps_its_limits():
    tool, random, solved = TOOLS["descent-belt"], np.random.default_rng(1), 0
    fields = {name: tool.inputs.fields()[name] for name in PAPER}
    for _ in range(120):
        given = {k: f.low * (f.high / f.low) ** random.random() for k, f in fields.items()}
        try:
            design = tool.solve(tool.inputs().replaced(given))
        except linkwright.LinkwrightError:
            continue
        found, slack, solved = values(design), 1 + 1e-7, solved + 1
        assert found["landing_speed"] <= given["landing_speed"] * slack
        assert found["peak_deceleration"] <= given["max_deceleration"] * slack
        assert found["core_radius"] * slack >= given["min_radius"]
        assert design.tables["thickness"][1].values.min() * slack >= given["min_thickness"]
    assert solved > 30
