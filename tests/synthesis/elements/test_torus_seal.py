import csv
import math
import re
from itertools import combinations

import ezdxf
import numpy as np
import pytest
import shapely

import linkwright
from geometry.assembly.parts_list import parts_list
from geometry.base.arrays import at
from geometry.base.fields import Number
from geometry.base.units import UnitSystem
from geometry.base.wording import worded
from geometry.fabrication.drafting.assembly import assembly_view
from geometry.fabrication.edges import bounds
from geometry.scene.strokes import Layer, Stroke, Viewing
from geometry.shapes.meshes import mesh
from geometry.shapes.profiles import flatten
from synthesis.core.registry import TOOLS
from tests.step_reader import read_step

PAPER = {"rod_diameter": 80, "bore_diameter": 140, "length": 236, "rod_speed": 0.06}
PHASE_ENDS = (1.570796, 8.437463, 10.008259, 16.874926)


def solve(**given):
    return linkwright.solve("torus-seal", **given)


def values(design):
    return {name: figure.value for name, figure in design.figures.items()}


def part(design, name):
    return next(part for part in design.scene.parts if part.name == name)


def section(design, name, frame):
    """A part's outline above the axis, where it stands in a frame."""
    shift = part(design, name).pose(frame)[0, 3]
    rings = [flatten(s.region.outer, 0.01) + shift for s in part(design, name).body(frame)]
    return shapely.MultiPolygon([shapely.Polygon(np.c_[r.real, r.imag]) for r in rings])


def papers_path(t, r=0.015, length=0.236, v=0.03):
    """Equations 1 to 4 of Nguyen, Do and Dinh."""
    run, s = length - 2 * r, v * t
    front = (s - run - math.pi * r) / r
    return np.select(
        [s <= math.pi * r, front <= 0, front <= math.pi],
        [
            s - r * np.sin(s / r) + 1j * r * (1 - np.cos(s / r)),
            2 * s - math.pi * r + 2j * r,
            run + s + r * np.sin(front) + 1j * r * (1 + np.cos(front)),
        ],
        2 * (run + math.pi * r),
    )


def test_the_papers_seal_has_the_check_values():
    design = solve(**PAPER)
    found = values(design)
    phases = np.cumsum([found["end_time"], found["run_time"]] * 2)
    assert phases == pytest.approx(PHASE_ENDS, abs=1e-6)
    assert found["cycle_time"] == pytest.approx(16.874926, abs=1e-6)
    assert design.figures["advance"].to("mm") == pytest.approx(506.2478, abs=1e-4)
    assert design.figures["volume"].to("L") == pytest.approx(2.379927, abs=1e-6)
    assert (found["peak_acceleration"], found["hoop_strain"]) == pytest.approx((0.06, 0.75))
    assert design.warnings == ()


def test_the_marked_point_follows_the_papers_path():
    scene = solve(**PAPER).scene
    assert scene.times[-1] == pytest.approx(PHASE_ENDS[-1])
    track = scene.points["P"]
    assert track - track[0] == pytest.approx(papers_path(scene.times), abs=1e-12)


def test_the_three_plots_are_the_papers_path_and_its_derivatives():
    plots = solve(**PAPER).plots[:3]
    t, h = plots[0].curves[0].x[1:-1], 1e-4
    before, here, after = (papers_path(t + step) for step in (-h, 0, h))
    expected = here, (after - before) / (2 * h), (after - 2 * here + before) / h**2
    for plot, wanted in zip(plots, expected, strict=True):
        x, y, *_ = plot.curves
        assert (x.y + 1j * y.y)[1:-1] == pytest.approx(wanted, abs=1e-6), plot.title


def test_the_turn_table_changes_phase_at_the_check_times(tmp_path):
    linkwright.export(solve(**PAPER), tmp_path / "a.csv", table="turn")
    with (tmp_path / "a.csv").open() as file:
        rows = [{k: float(v) for k, v in row.items()} for row in csv.DictReader(file)]
    times = np.array([row["time [s]"] for row in rows])
    rolling = np.array([math.hypot(r["P.ax [m/s^2]"], r["P.ay [m/s^2]"]) > 0.03 for r in rows])
    changes = times[1:][np.diff(rolling)]
    assert [*changes, times[-1]] == pytest.approx(PHASE_ENDS, abs=1e-5)


def test_speed_is_the_slope_of_the_path_out_and_back():
    scene = solve(length=100, travel=500, point_start=0.3).scene
    series = {column.name: column.values for column in scene.series}
    track = scene.points["P"]
    slope = (np.roll(track, -1) - np.roll(track, 1)) / (2 * scene.times[1])
    steady = np.arange(scene.frames) % (scene.frames // 2) > 0
    speed = series["P.vx"] + 1j * series["P.vy"]
    assert speed[steady] == pytest.approx(slope[steady], abs=1e-3)


def test_a_long_seals_plots_keep_their_brief_peaks():
    design = solve(rod_diameter=80, bore_diameter=84, stroke=3000, rod_speed=0.2)
    x, y = design.plots[2].curves
    assert [x.y.max(), y.y.max(), -y.y.min()] == pytest.approx([0.1**2 / 0.001] * 3)


def test_stripes_rest_on_the_bore_and_ride_with_the_rod():
    design = solve()
    rod_step = np.diff(part(design, "rod").poses[[10, 12], 0, 3])[0]

    def stripe_near(frame, x, radius):
        stripes = section(design, "stripes", frame).geoms
        return min(stripes, key=shapely.Point(x, radius).distance).centroid.x

    for radius, step in ((0.07, 0), (0.04, rod_step)):
        before = stripe_near(10, 0.075, radius)
        assert stripe_near(12, before, radius) == pytest.approx(before + step)
    assert rod_step == pytest.approx(0.06 * 2 * design.scene.times[1])


def test_a_metric_rod_is_sized_for_a_stroke_in_inches():
    design = solve(rod_diameter="50 mm", stroke="6 in", max_strain="40%", grip_width="0.5 in")
    sizes = [design.figures[k].to("mm") for k in ("bore_diameter", "length", "housing_length")]
    assert sizes == pytest.approx([70, 76.2 + 12.7 + 10, 152.4 + 12.7 + 10])
    again = solve(rod_diameter=50, bore_diameter=70, length=sizes[1], travel="6 in")
    assert values(again) == pytest.approx(values(design)) and not again.warnings


def test_sizes_shown_in_inches_can_be_typed_back_at_the_strain_limit():
    design = solve(rod_diameter="1.968504 in", bore_diameter="2.755906 in", max_strain=0.4)
    assert not design.warnings


def test_an_inch_user_is_told_a_bore_in_inches_that_works():
    given = {"rod_diameter": "50 mm", "stroke": "6 in"}
    with pytest.raises(linkwright.NoSolutionError) as caught:
        solve(**given, bore_diameter="4 in")
    assert "at most 87.5 mm (3.444 in)" in worded(caught.value, UnitSystem.INCH)
    assert not solve(**given, bore_diameter="3.4449 in").warnings


def test_the_least_allowed_strain_leaves_a_bore_to_suggest():
    given = {
        "rod_diameter": 180.442,
        "max_strain": TOOLS["torus-seal"].inputs.fields()["max_strain"].low,
    }
    for bore in (100, 400):
        with pytest.raises(linkwright.LinkwrightError) as caught:
            solve(**given, bore_diameter=bore)
        solve(**given, bore_diameter=advice(str(caught.value))[0][1])


@pytest.mark.parametrize(("start", "radius"), [(0, 0.04), (0.5, 0.07)])
def test_the_grip_never_leaves_the_rod_or_the_bore(start, radius):
    turn, end = 2 * (110 + 15 * math.pi), 15 * math.pi

    def strays(along):
        track = solve(
            stroke=200, grip_width=10, point_start=start + (end + along) / turn
        ).scene.points
        return np.abs(track["P"].imag + radius).max() > 1e-9

    assert [strays(along) for along in (-1, 0, 10, 11)] == [True, False, False, True]


@pytest.mark.parametrize("given", [{}, PAPER, {"length": 30, "travel": 300}])
def test_the_seal_stays_in_the_housing_and_on_the_rod_without_overlap(given):
    design = solve(**given)
    fronts = []
    for frame in (0, 90, 180, 359):
        seal, rod, housing = shapes = [
            section(design, n, frame) for n in ("seal", "rod", "housing")
        ]
        assert all(a.intersection(b).area < 1e-12 for a, b in combinations(shapes, 2))
        for other in (rod, housing):
            assert seal.distance(other) < 1e-6
            assert other.bounds[0] - 1e-6 < seal.bounds[0] < seal.bounds[2] < other.bounds[2] + 1e-6
        fronts.append(seal.bounds[2])
    assert max(fronts) == pytest.approx(values(design)["housing_length"], abs=1e-6)


def test_the_piston_area_is_the_volume_swept_for_the_rods_travel():
    gap = math.pi * (0.07**2 - 0.04**2)
    assert values(solve(**PAPER))["piston_area"] == pytest.approx(math.pi * 0.04**2 + gap / 2)


@pytest.mark.parametrize(("length", "volume"), [(236, 2379927), (30, 2 * math.pi**2 * 55 * 15**2)])
def test_step_has_the_whole_seal_rod_and_housing(length, volume, tmp_path):
    linkwright.export(solve(**PAPER | {"length": length}), tmp_path / "a.step", frame=100)
    _, parts = read_step(tmp_path / "a.step")
    assert list(parts) == ["housing", "seal", "rod"]
    assert all(solid.is_one_valid_solid for solid in parts.values())
    assert parts["seal"].volume == pytest.approx(volume, abs=1)
    assert min(r for *_, r in parts["housing"].cylinders) == pytest.approx(70)
    assert [r for *_, r in parts["rod"].cylinders] == pytest.approx([40])


def test_the_dxf_has_the_section_in_true_arcs_with_its_dimensions(tmp_path):
    linkwright.export(solve(**PAPER, travel=400), tmp_path / "a.dxf")
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    arcs = space.query('ARC[layer=="OUTLINES"]')
    assert [arc.dxf.radius for arc in arcs] == pytest.approx([15] * 4)
    centres = {tuple(np.round(list(arc.dxf.center.vec2), 6)) for arc in arcs}
    assert centres == {(x, y) for x in (15, 221) for y in (-55, 55)}
    measured = sorted(entity.get_measurement() for entity in space.query("DIMENSION"))
    assert measured == pytest.approx([80, 140, 236, 400, 436])


@pytest.mark.parametrize("given", [{}, PAPER])
def test_each_handle_follows_the_pointer(given):
    design = solve(**given)
    for index, handle in enumerate(design.scene.handles):
        way = 1 if handle.inputs[0] in ("stroke", "length") else 1j
        pointer = at(handle.track, 0) + 0.003 * way
        inputs = design.inputs.replaced({handle.inputs[0]: handle.drag(0, pointer)[0]})
        moved = TOOLS["torus-seal"].solve(inputs).scene.handles[index]
        assert ((at(moved.track, 0) - pointer) / way).real == pytest.approx(0, abs=1e-12)


def advice(message):
    return re.findall(r"(\w+) at (?:least|most) ([\d.]*\d(?: mm)?)", message)


@pytest.mark.parametrize(
    ("given", "cause", "nearest"),
    [
        ({"rod_diameter": 150, "bore_diameter": 140, "length": 236}, "no room", "151.5 mm"),
        ({"rod_diameter": 80, "bore_diameter": 80}, "no room", "80.8 mm"),
        (PAPER | {"length": 20}, "shorter than its section", "30 mm"),
        ({"rod_diameter": 50, "bore_diameter": 140, "stroke": 90}, "hoop strain", "87.5 mm"),
        (PAPER | {"rod_diameter": 5}, "stretch", "50 mm"),
        (PAPER | {"travel": "50 m"}, "too often", "5062 mm"),
    ],
)
def test_a_refusal_names_the_cause_and_values_that_work(given, cause, nearest):
    with pytest.raises(linkwright.LinkwrightError, match=cause) as caught:
        solve(**given)
    offered = advice(str(caught.value))
    assert offered[0] == (caught.value.inputs[0], nearest)
    for name, value in offered:
        solve(**given | {name: value})


def test_analysis_warns_of_too_much_strain_and_of_a_seal_too_short_to_fasten():
    (strained,) = solve(**PAPER, max_strain=0.5).warnings
    assert advice(strained) == [("bore_diameter", "120 mm"), ("max_strain", "0.75")]
    (loose,) = solve(**PAPER, travel=500).warnings
    assert "280 mm" in loose and not solve(length=280, travel=500).warnings


@pytest.mark.slow
def test_random_inputs_give_a_drawable_seal_or_advice_that_leads_to_one():
    tool, random = TOOLS["torus-seal"], np.random.default_rng(4)
    numbers = {k: f for k, f in tool.inputs.fields().items() if isinstance(f, Number)}
    for _ in range(100):
        given = {
            name: math.exp(random.uniform(math.log(field.low or 1e-9), math.log(field.high)))
            for name, field in numbers.items()
            if random.random() < 0.6
        }
        mode = str(random.choice(["analysis", "synthesis"]))
        inputs, blamed = tool.inputs().replaced(given).changed({"mode": mode}), []
        while True:
            try:
                scene = tool.solve(inputs).scene
                break
            except linkwright.LinkwrightError as error:
                name, value = advice(str(error))[0]
                assert name not in blamed, error
                inputs, blamed = inputs.changed({name: value}), [*blamed, name]
        frame = int(random.integers(scene.frames))
        assert scene.draw(frame, Viewing(scene.fit(790, 390)[1]))
        for shown in scene.parts:
            surface = mesh(shown.body(frame))
            assert np.linalg.det(surface.vertices[surface.triangles]).sum() > 0, shown.name


def test_each_balloon_of_the_drawing_points_at_its_own_part():
    scene = solve(rod_diameter=80, bore_diameter=140).scene
    items = parts_list(scene.parts)
    figures = assembly_view(scene, 0, items)(1.0, Viewing(2.5e-4)).figures
    arrows, numbers = figures[-8::3], figures[-7::3]
    assert [number.text for number in numbers] == ["1", "2", "3"]
    rod = next(f for f in figures if isinstance(f, Stroke) and f.layer is Layer.OUTLINES)
    axis = np.mean(bounds(rod.paths)).imag
    radii = [1000 * abs(arrow.paths[0][0].start.imag - axis) for arrow in arrows]
    assert [item.name for item in items] == ["housing", "seal", "rod"]
    assert radii[0] > 70.1 and 39.9 < radii[1] < 70.1 and radii[2] < 40.1
