import csv
import json
import math

import numpy as np
import pytest

import linkwright
import resources
from app.cli import main
from app.project.examples import EXAMPLES
from geometry.mechanism.body import MassProperties
from geometry.mechanism.edit import topology
from geometry.mechanism.edit.topology import Item, Kind
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.load import Load
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.scene.strokes import Viewing
from synthesis.linkages.drawn.marks import Arrows
from tests.linkages import build, changed, example
from tests.step_reader import read_step


def solve(linkage, **inputs):
    return linkwright.solve("linkage", linkage=linkage, **inputs)


def table(design, name, folder):
    linkwright.export(design, folder / "t.csv", table=name)
    with (folder / "t.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    return {key: np.array([float(row[key] or "inf") for row in rows]) for key in rows[0]}


@pytest.mark.parametrize(
    ("name", "scale", "box"),
    [
        ("jansen", 2, [-71.52155, -91.83389, -3.61313, -69.37671]),
        ("klann", 100, [-0.00111, -0.04879, 1.00774, 0.47863]),
        ("hoecken", 30, [-0.35181, 4.0, 4.35181, 4.89898]),
    ],
)
def test_a_classic_has_its_known_path(name, scale, box):
    design = solve(EXAMPLES[name].file, frames=3600)
    path = design.scene.points[design.linkage.tracer] * 1000 / scale
    assert [path.real.min(), path.imag.min(), path.real.max(), path.imag.max()] == pytest.approx(
        box, abs=1e-3
    )


@pytest.mark.parametrize(
    ("name", "across", "band"),
    [
        ("chebyshev", "height", 0.25),
        ("watt", "width", 0.6),
        ("roberts", "height", 0.14),
        ("peaucellier", "width", 1e-8),
    ],
)
def test_a_straight_line_classic_runs_straight(name, across, band):
    figures = solve(example(name)).figures
    assert figures[f"path_{across}"].to("mm") < band
    assert max(figures[f"path_{way}"].to("mm") for way in ("width", "height")) > 60


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_has_a_picture_valid_solids_and_every_kind_of_arrow(name, tmp_path):
    assert (resources.FOLDER / "pictures" / f"{name}.png").stat().st_size > 5000
    designs = [solve(example(name), arrows=kind) for kind in Arrows]
    plain, *others = (len(design.scene.draw(45, Viewing(1e-3))) for design in designs)
    assert min(others) > plain
    linkwright.export(designs[0], tmp_path / "a.step")
    assert all(part.is_one_valid_solid for part in read_step(tmp_path / "a.step")[1].values())


@pytest.mark.parametrize(
    ("a", "b", "frame", "kind"),
    [
        (30j, 90 + 60j, 100, "crank-rocker"),
        (60j, 70 + 50j, 20, "double crank"),
        (30 + 40j, 10 + 40j, 40, "double rocker"),
        (80j, 100 + 20j, 100, "rocker-crank"),
        (50j, 60 + 50j, 100, "triple rocker"),
        (30j, 100 + 30j, 100, "change point"),
    ],
)
def test_the_grashof_class_agrees_with_the_motion(a, b, frame, kind):
    design = solve(build({"O": 0, "A": a, "B": b, "Q": frame}, "OQ", "OA AB QB", "OA"))
    assert design.details["grashof"] == kind
    assert ("driver_from" in design.figures) == ("rocker" in kind and kind != "crank-rocker")


def test_a_rocker_that_reaches_its_limit_reverses_there_and_its_range_is_shown():
    chebyshev = changed(example("chebyshev"), drivers=(Motor("O", "A"),))
    design = solve(chebyshev, frames=8)
    ends = [design.figures[f"driver_{end}"].value for end in ("from", "to")]
    assert ends == pytest.approx([math.acos(0.8), math.acos(-0.2)])
    assert "reverses at limit positions" in design.warnings[0]
    assert any("Motion to Rocking" in warning for warning in design.warnings)


def test_the_toggle_clamps_handle_torque_is_the_pad_force_over_the_advantage(tmp_path):
    pressed = changed(example("toggle-clamp"), loads=(Load("P", 500j),), pads=())
    design = solve(pressed, density=0, watch="clamp arm")
    forces, lever = (
        table(design, "forces", tmp_path),
        design.scene.points["P"] - design.scene.points["Q"],
    )
    advantage = table(design, "transmission", tmp_path)["clamp arm.mechanical advantage"]
    assert np.abs(forces["O.driving torque [N*m]"]) == pytest.approx(500 * lever.real / advantage)
    assert advantage[0] > 10 * advantage.min()


def test_the_kinematics_table_has_units_and_true_derivatives(tmp_path):
    columns = table(solve(example("hoecken"), frames=2000), "kinematics", tmp_path)
    time = columns["time [s]"]
    for value, rate, scale in (
        ("P.x [mm]", "P.vx [m/s]", 1e-3),
        ("P.vy [m/s]", "P.ay [m/s^2]", 1),
        ("rocker.angle [deg]", "rocker.angular velocity [rad/s]", math.pi / 180),
    ):
        assert scale * np.gradient(columns[value], time)[1:-1] == pytest.approx(
            columns[rate][1:-1], abs=2e-4
        )


def test_a_typed_mass_replaces_the_plates(tmp_path):
    bar = build({"O": 0, "A": 100}, "O", "OA", Motor("O", "A", speed=10.0))
    design = solve(changed(bar, masses={"OA": MassProperties(2.0, centre=0.08 + 0j)}))
    assert design.figures["peak_driving_torque"].value == pytest.approx(2 * 9.81 * 0.08)
    assert design.figures["peak_shaking_force"].value == pytest.approx(2 * 0.08 * 100)


def test_an_actuator_that_pushes_a_lone_slider_carries_its_load():
    ram = Actuator("G", "S", (-0.01, 0.02))
    more = {"sliders": (Slider("S", ("G", "H")),), "loads": (Load("S", -40 + 0j),)}
    design = solve(build({"G": 0, "S": 50, "H": 100}, "GH", "", ram, **more))
    assert design.figures["peak_driving_force"].value == pytest.approx(40)


def test_an_endless_centre_is_an_empty_cell_and_a_name_is_no_formula(tmp_path):
    parallel = build({"O": 0, "A": 30j, "B": 100 + 30j, "Q": 100}, "OQ", "OA AB QB", "OA")
    design = solve(topology.renamed(parallel, Item(Kind.JOINT, "B"), "=Ø"), frames=7)
    columns = table(design, "transmission", tmp_path)
    assert np.isinf(columns["centre of AB on ground.x [mm]"]).all()
    assert "'=Ø.transmission angle [deg]" in columns


@pytest.mark.parametrize("tool", ["recuperator", "evans", "inversor", "conic"])
def test_a_synthesised_result_runs_as_a_linkage_file(tool, tmp_path, capsys):
    original, result = linkwright.solve(tool), tmp_path / "result.json"
    linkwright.export(original, result)
    assert (
        main(["solve", "linkage", f"linkage={result}", "frames=50", "-o", str(tmp_path / "m.csv")])
        == 0
    )
    assert len((tmp_path / "m.csv").read_text().splitlines()) == 51
    assert "only its linkage is read" in linkwright.load(result).warnings[0]
    for name, track in linkwright.load(result).scene.points.items():
        gaps = np.abs(track[:, None] - original.scene.points[name])
        assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 0.03 * original.linkage.size


def test_a_loose_linkage_file_exits_with_3(tmp_path, capsys):
    content = json.loads(EXAMPLES["hoecken"].file.read_text()) | {"ground": ["O"]}
    (tmp_path / "a.json").write_text(json.dumps(content))
    assert main(["export", str(tmp_path / "a.json")]) == 3
    assert "loose" in capsys.readouterr().err
