"""The unloader against closed forms, and its groove by rolling a follower along the DXF."""

import math
import re
from itertools import combinations

import ezdxf
import numpy as np
import pytest
import shapely
from scipy.integrate import cumulative_simpson
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

import linkwright
from geometry.shapes.meshes import mesh
from geometry.shapes.profiles import flatten
from tests.step_reader import read_step

K = np.linspace(0, 1, 16001)
PI = math.pi


def mirrored(first_half):
    return np.where(K <= 0.5, first_half(K), first_half(1 - K))


def modified_sine(k):
    gain = PI / (4 + PI)
    return gain * np.where(k < 1 / 8, 1 - np.cos(4 * PI * k), 1 - 3 * np.cos((PI + 4 * PI * k) / 3))


def modified_trapezoid(k):
    pieces = [1 - np.cos(4 * PI * k), 1 + 4 * PI * (k - 1 / 8)]
    last = 1 + PI + np.sin(4 * PI * (k - 3 / 8))
    return 2 / (2 + PI) * np.select([k < 1 / 8, k < 3 / 8], pieces, last)


SPEEDS = {
    "harmonic": PI / 2 * np.sin(PI * K),
    "cycloidal": 1 - np.cos(2 * PI * K),
    "poly345": 30 * (K * (1 - K)) ** 2,
    "poly4567": 140 * (K * (1 - K)) ** 3,
    "constant-acceleration": mirrored(lambda k: 4 * k),
    "modified-sine": mirrored(modified_sine),
    "modified-trapezoid": mirrored(modified_trapezoid),
}


def solve(**inputs):
    return linkwright.solve("unloader-cam", **inputs)


def value(design, name):
    return design.figures[name].value


def integral(values):
    return cumulative_simpson(values, x=K, initial=0)


def xy(points):
    return np.column_stack([points.real, points.imag])


def read_groove(design, folder, **options):
    """Each layer's splines, as functions from 0..1 to points in metres."""
    linkwright.export(design, folder / "a.dxf", **options)
    layers = {}
    for entity in ezdxf.readfile(folder / "a.dxf").modelspace().query("SPLINE"):
        controls = np.array(entity.control_points) @ [1e-3, 1e-3j, 0]
        curve = BSpline(np.array(entity.knots) / entity.knots[-1], controls, entity.dxf.degree)
        layers.setdefault(entity.dxf.layer, []).append(curve)
    return layers


def distances(points, samples):
    """From each point to a closed curve, through the chords beside its nearest sample."""
    nearest = KDTree(xy(samples)).query(xy(points))[1]
    around = samples[(nearest[:, None] + [-1, 0, 1]) % len(samples)]
    chords = shapely.linestrings(np.stack([around.real, around.imag], axis=-1))
    return shapely.distance(shapely.points(xy(points)), chords)


def true_centre_line(law, dwell):
    """For the default sizes, whose shafts and roller make a 3-4-5 triangle."""
    b, swing, travel = SPEEDS[law], math.radians(45), math.radians(20)
    spare = np.sqrt(b.max() ** 2 - b**2)
    y = 1 / integral(spare)[-1]
    coast = y * b.max() * travel * dwell / (180 - dwell)
    out = coast / 2 + travel * y * integral(np.sign(0.5 - K) * spare)
    resting = np.linspace(coast / 2, -coast / 2, 4000 if dwell else 0)[1:-1]
    follower = np.append(out, resting)[:-1]
    cam = swing * np.append(integral(b), np.ones_like(resting))[:-1]
    follower, cam = np.append(follower, -follower), np.append(cam, swing - cam)
    return (0.2 - 0.16 * np.exp(-1j * (math.atan2(3, 4) + follower))) * np.exp(-1j * cam)


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        ("harmonic", 1),
        ("cycloidal", 0.684268),
        ("poly345", 0.754567),
        ("constant-acceleration", 0.636620),
    ],
)
def test_the_energy_parameter_and_inertia_have_their_check_values(law, expected):
    design = solve(law=law, swing=30, unloader_swing=30, load_inertia=2)
    assert value(design, "energy_parameter") == pytest.approx(expected, abs=5e-7)
    assert value(design, "unloader_inertia") == pytest.approx(2 / expected**2, rel=2e-6)


@pytest.mark.parametrize("law", SPEEDS)
def test_each_law_has_the_constants_of_its_closed_form(law):
    design, b = solve(law=law, speed=120, load_inertia=3), SPEEDS[law]
    y = 1 / integral(np.sqrt(b.max() ** 2 - b**2))[-1]
    assert value(design, "energy_parameter") == pytest.approx(y, rel=1e-6)
    peak = 3 * np.gradient(b, K).max() * (PI / 4) / 0.25**2
    assert value(design, "link_torque_without") == pytest.approx(peak, rel=1e-5)


def test_the_harmonic_groove_is_the_papers_ellipse():
    design = solve(swing=30, unloader_swing=30)
    series = {column.name: column.values[1:180] for column in design.scene.series}
    a = series["cam angle"] / (PI / 6)
    inward = 0.5 - (series["follower angle"] - math.atan2(3, 4)) / (PI / 6)
    assert inward == pytest.approx(0.5 - 0.5 * np.sin(np.arccos(1 - 2 * a)), abs=1e-4)


def test_the_papers_rig_coasts_through_its_dwells():
    design = solve(swing=30, unloader_swing=30, dwell=45)
    assert design.figures["coast_angle"].to("deg") == pytest.approx(PI / 2 * 30 * 45 / 135)
    series = {column.name: column.values[136:180] for column in design.scene.series}
    assert series["cam angle"] == pytest.approx(PI / 6, abs=1e-6)
    assert np.diff(series["follower angle"]) == pytest.approx(-PI / 2 * PI / 6 / 135, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("dwell", [0, 45])
@pytest.mark.parametrize("law", SPEEDS)
def test_the_dxf_groove_keeps_its_tolerance_and_cancels_the_torque(law, dwell, tmp_path):
    design = solve(law=law, dwell=dwell, tolerance=0.001, clearance=0.03)
    layers = read_groove(design, tmp_path, frame=77)
    true, t = true_centre_line(law, dwell), np.linspace(0, 1, 1999)
    errors = [
        np.abs(distances(curve(t), true) - offset).max()
        for layer, offset in (("CENTRE", 0), ("OUTER", 8e-3), ("INNER", 8.03e-3))
        for curve in layers[f"GROOVE_{layer}"]
    ]
    assert max(errors) < 1e-6
    assert value(design, "groove_error") == pytest.approx(max(errors), rel=0.1)

    # The link drives rigidly. At each cam angle, the follower is where its roller meets the wall.
    (wall,) = layers["GROOVE_OUTER"]
    samples, k = wall(np.linspace(0, 1, 20001)), K[1600:-1599:100]
    tree, step = KDTree(xy(samples)), (k[1] - k[0]) * (180 - dwell) / 360 * 0.3
    for side in (1, -1):
        cam = PI / 4 * (0.5 + side * (integral(SPEEDS[law])[1600:-1599:100] - 0.5))

        def centre(angle, cam=cam):
            return (0.2 - 0.16 * np.exp(-1j * angle)) * np.exp(-1j * cam)

        stroke = true[len(true) // 2 * (side < 0) :][1600:14401:100]
        exact = np.arccos((0.2**2 + 0.16**2 - np.abs(stroke) ** 2) / 0.064)
        angle = exact - side * 1e-4
        u = tree.query(xy(centre(angle)))[1] / 20000
        for _ in range(12):
            for _ in range(3):
                away, rate = (centre(angle) - wall(u)).conj(), wall(u, 1)
                u += (away * rate).real / (np.abs(rate) ** 2 - (away * wall(u, 2)).real)
            normal = 1j * wall(u, 1) / np.abs(wall(u, 1))
            gap = ((wall(u) - centre(angle)) / normal).real - 8e-3
            angle += gap / (0.16j * np.exp(-1j * (angle + cam)) / normal).real
        assert np.abs(gap).max() < 1e-11
        link = 0.05 * (np.diff(cam) / step) ** 2 / 2
        unloader = value(design, "unloader_inertia") * (np.diff(angle) / step) ** 2 / 2
        if law == "constant-acceleration":
            # Differences misread a speed that goes as a square root, even on the exact groove.
            mean = value(design, "unloader_inertia") * (np.diff(exact) / step) ** 2 / 2
            unloader[63:65] += (0.05 * (PI / 2 * (k[1] - k[0]) / step) ** 2 / 2 - link - mean)[
                63:65
            ]
        without, with_unloader = np.diff(link), np.diff(link + unloader)
        assert np.abs(with_unloader).max() < 0.02 * np.abs(without).max()
        assert np.ptp(link + unloader) < 1e-3 * link.max()
    assert value(design, "torque_ratio") < 0.005


@pytest.mark.parametrize("share", [0.5, 1.25])
def test_a_wrong_inertia_leaves_its_share_of_the_torque_at_every_speed(share):
    balancing = 0.05 * (45 / 20) ** 2
    design = solve(unloader_inertia=share * balancing)
    assert value(design, "torque_ratio") == pytest.approx(abs(1 - share), abs=0.003)
    assert value(design, "balancing_inertia") == pytest.approx(balancing)
    assert any("too light" in w or "too heavy" in w for w in design.warnings)
    without, with_unloader = design.plots[2].curves
    assert without.y == pytest.approx(0.05 * PI / 8 * without.x**2, rel=1e-4)
    assert with_unloader.y == pytest.approx(abs(1 - share) * without.y, rel=0.015)
    swing = design.figures["balancing_swing"].to("deg")
    assert (
        value(solve(unloader_inertia=share * balancing, unloader_swing=swing), "torque_ratio")
        < 0.005
    )


def test_the_force_and_pressure_angle_at_a_stroke_end_follow_from_statics():
    design = solve()
    series = {column.name: column.values for column in design.scene.series}
    assert series["pressure angle"][0] == pytest.approx(PI / 2)
    torque = 0.05 * PI / 8 * (200 * PI / 30) ** 2
    assert series["contact force"][0] == pytest.approx(torque / 0.12, rel=0.005)
    # Near an end, the ellipse's slope is sqrt(2 d / half swing) times the ratio of its axes.
    slope = 0.02 * (0.16 * 20) / (0.12 * 45)
    assert value(solve(friction_coefficient=0.02), "jam_angle") == pytest.approx(
        slope**2 * PI / 16, rel=0.06
    )
    assert "jam" in design.warnings[0] and len(design.warnings) == 1


def test_an_undercut_wall_is_what_the_cutter_leaves_and_the_suggested_roller_avoids_it(tmp_path):
    design = solve(roller_diameter=40)
    true = true_centre_line("harmonic", 0)
    left = shapely.Polygon(xy(true[::8])).difference(shapely.LinearRing(xy(true[::8])).buffer(0.02))
    pieces = read_groove(design, tmp_path)["GROOVE_INNER"]
    wall = np.concatenate([piece(np.linspace(0, 1, 400)) for piece in pieces])
    assert distances(wall, true) == pytest.approx(0.02, abs=5e-6)
    assert shapely.Polygon(xy(wall)).area == pytest.approx(left.area, rel=0.01)
    play = distances(true[::20], wall).max() - 0.02
    assert value(design, "undercut") == pytest.approx(play, rel=0.01)
    fitting = re.search(r"at most (\S+ mm)", design.warnings[1])[1]
    assert len(solve(roller_diameter=fitting).warnings) == 1


@pytest.mark.parametrize("inputs", [{"walls": "outer"}, {"unloader_swing": 4}])
def test_a_groove_without_an_inner_wall_is_a_pocket(inputs):
    design = solve(**inputs)
    assert "groove_inner" not in design.scene.full_size
    assert "no inner wall" in design.warnings[0]


def test_a_very_slight_undercut_leaves_one_island():
    design = solve(
        law="constant-acceleration",
        unloader_swing="0.036586 rad",
        roller_diameter=1.29513,
        tolerance=0.00085,
    )
    assert len(design.scene.full_size["groove_inner"]) == 1


def test_a_thin_island_can_be_meshed():
    sizes = {"arm": 26.2717, "cam_radius": 913.165, "centre_distance": 899.045, "clearance": 2}
    design = solve(law="modified-trapezoid", swing=12.53, dwell=101.223, **sizes)
    assert len(design.scene.full_size["groove_inner"]) == 1
    assert all(len(mesh(part.body()).triangles) for part in design.scene.parts)


def table(position, rows=25):
    return [(0.4 * k, round(10 + 60 * position(k), 2)) for k in np.linspace(0, 1, rows)]


def cycloid(k):
    return k - math.sin(2 * PI * k) / (2 * PI)


@pytest.mark.parametrize("rows", [13, 50, 721])
def test_a_rounded_table_gives_the_groove_of_its_law(rows):
    design, exact = solve(law_table=table(cycloid, rows)), solve(law="cycloidal")
    assert value(design, "energy_parameter") == pytest.approx(0.684268, rel=5e-3)
    for name in ("link_torque_without", "min_curvature_radius"):
        assert value(design, name) == pytest.approx(value(exact, name), rel=0.05)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (table(lambda k: cycloid(k**1.1)), r"not symmetric.*mirror.*law=[a-z]"),
        (table(lambda k: k - math.sin(4 * PI * k) / (4 * PI)), "one peak at mid-stroke"),
        (table(lambda k: math.sin(PI * k) ** 2), "Keep rows 1 to 13"),
        (table(lambda k: 0), "one stroke"),
        (table(cycloid)[::-1], "times must rise"),
    ],
)
def test_a_table_that_cannot_be_unloaded_is_explained(rows, words):
    with pytest.raises(linkwright.InputError, match=f"^law_table: .*{words}"):
        solve(law_table=rows)


def test_a_lopsided_table_works_once_it_is_averaged_with_its_mirror_image():
    rows = table(lambda k: (cycloid(k**1.1) + 1 - cycloid((1 - k) ** 1.1)) / 2)
    assert value(solve(law_table=rows), "torque_ratio") < 0.01


@pytest.mark.parametrize(
    ("inputs", "name"),
    [
        ({"unloader_swing": 100}, "unloader_swing"),
        ({"roller_diameter": 200}, "roller_diameter"),
        ({"centre_distance": 500}, "centre_distance"),
        ({"cam_radius": 10}, "cam_radius"),
        ({"cam_radius": 18, "unloader_swing": 2, "dwell": 100}, "dwell"),
    ],
)
def test_a_refusal_suggests_a_value_that_works(inputs, name):
    with pytest.raises(linkwright.LinkwrightError, match=f"^{name}: ") as refusal:
        solve(**{"roller_diameter": 1, **inputs})
    suggested = re.search(r"Make it (?:at most|at least|about) ([\d.]+)", str(refusal.value))[1]
    solve(**{"roller_diameter": 1, **inputs, name: suggested})


def test_a_roller_that_would_undercut_the_outer_wall_only_at_a_dead_point_is_refused():
    with pytest.raises(linkwright.NoSolutionError, match=r"^roller_diameter: .*outer wall"):
        solve(law="poly345", swing=36.6, arm=36, roller_diameter=113)


@pytest.mark.parametrize("inputs", [{}, {"swing": 180}, {"arm": 60, "dwell": 45}])
def test_no_two_parts_overlap_through_the_cycle(inputs):
    def solids(part, frame):
        pose = part.pose(frame)
        for solid in part.body():
            outer, *holes = (
                xy(flatten(path, 0.02) * complex(*pose[:2, 0]) + complex(*pose[:2, 3]))
                for path in solid.region.paths
            )
            yield shapely.Polygon(outer, holes).buffer(-2e-5), solid.bottom, solid.top

    parts = solve(**inputs).scene.parts
    for frame in range(0, 360, 45):
        placed = [(part.name, *solid) for part in parts for solid in solids(part, frame)]
        for (a, one, low, high), (b, other, bottom, top) in combinations(placed, 2):
            assert min(high, top) <= max(low, bottom) or not one.intersects(other), (a, b, frame)


def test_an_undercut_cam_is_one_valid_solid(tmp_path):
    linkwright.export(solve(law="constant-acceleration", roller_diameter=36), tmp_path / "a.step")
    assert read_step(tmp_path / "a.step")[1]["cam"].is_one_valid_solid
