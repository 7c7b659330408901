"""Figures, parts and traces come from the motion itself, whatever the frame count."""

import json
import math
import re
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.TopoDS import TopoDS

import linkwright
from app.cli import main
from app.project.examples import EXAMPLES
from geometry.base.arrays import xy
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.load import Load
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.shapes.profiles import flatten
from tests.linkages import build, changed, example, stephenson_ii
from tests.step_reader import read_step

SPEED = math.tau / 4


def solve(linkage, **inputs):
    return linkwright.solve("linkage", linkage=linkage, **inputs)


def near_kite(scale=1):
    joints = {"O": 0, "A": 50j, "B": 59.222 + 59.63j, "G": 49, "P": 20 + 90j}
    scaled = {name: scale * point for name, point in joints.items()}
    return build(scaled, "OG", "OA ABP GB", "OA", tracers=("P",))


def coupler_curve(linkage, count):
    """By the cosine rule, at equal steps of the crank, from its drawn angle and back to it."""
    at, length = linkage.joints, linkage.distance
    a = at["A"] * np.exp(1j * np.linspace(0, math.tau, count + 1))
    span = np.abs(at["G"] - a)
    cosine = (length("A", "B") ** 2 + span**2 - length("G", "B") ** 2) / (
        2 * length("A", "B") * span
    )
    way = (at["G"] - a) / span * np.exp(1j * np.arccos(cosine))
    return a + way / way[0] * (at["P"] - at["A"])


def columns(design, table):
    return {column.name: column.values for column in design.tables[table]}


@pytest.mark.parametrize("frames", [2, 360, 1001])
def test_a_near_kite_has_the_peaks_of_its_closed_form(frames):
    path, step = coupler_curve(near_kite(), 200_000), 4 / 200_000
    found = {name: f.value for name, f in solve(near_kite(), frames=frames).figures.items()}
    assert found["peak_speed"] == pytest.approx(np.abs(np.diff(path)).max() / step, rel=1e-4)
    bend = np.abs(np.diff(path, 2)).max() / step**2
    assert found["peak_acceleration"] == pytest.approx(bend, rel=1e-3)
    size = found["path_width"], found["path_height"]
    assert size == pytest.approx((np.ptp(path.real), np.ptp(path.imag)), rel=1e-5)
    coupler, rocker = near_kite().distance("A", "B"), near_kite().distance("G", "B")
    least = math.acos((coupler**2 + rocker**2 - 0.001**2) / (2 * coupler * rocker))
    assert found["min_transmission_angle"] == pytest.approx(least, rel=1e-4)
    # The greatest among 100,000 frames.
    assert found["peak_driving_torque"] == pytest.approx(11.47, rel=1e-3)
    assert found["peak_joint_force"] == pytest.approx(304, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "linkage",
    [
        *map(example, EXAMPLES),
        stephenson_ii(),
        changed(example("chebyshev"), drivers=(Motor("O", "A"),)),
    ],
    ids=[*EXAMPLES, "stephenson", "limit positions"],
)
def test_figures_and_parts_are_the_same_at_any_frame_count(linkage):
    few, many = (solve(linkage, frames=n, remedy="split-shaft") for n in (3, 500))
    values = ({name: figure.value for name, figure in d.figures.items()} for d in (few, many))
    assert next(values) == pytest.approx(next(values), rel=1e-6)
    assert few.warnings == many.warnings
    for first, second in zip(few.scene.parts, many.scene.parts, strict=True):
        corners = (flatten(part.body()[0].region.outer) for part in (first, second))
        assert next(corners) == pytest.approx(next(corners), abs=1e-12)
        assert first.pose(0) == pytest.approx(second.pose(0), abs=1e-12)


@pytest.mark.parametrize(("scale", "tolerance"), [(0.02, 4e-4), (1, 0.01), (40, 0.01)])
def test_an_exported_trace_keeps_the_chord_tolerance(scale, tolerance, tmp_path):
    design, true = solve(near_kite(scale), frames=5), coupler_curve(near_kite(scale), 3001) * 1000
    linkwright.export(design, tmp_path / "a.dxf")
    (trace,) = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("*[layer=='TRACES']")
    line = shapely.LinearRing(trace.get_points("xy"))
    assert shapely.distance(line, shapely.points(xy(true))).max() < tolerance


def test_a_wire_sketchs_spline_keeps_it_too(tmp_path):
    linkwright.export(solve(near_kite(), frames=5), tmp_path / "a.step", content="wire-sketch")
    (edge,) = read_step(tmp_path / "a.step")[1]["trace P"].each("EDGE")
    curve = BRepAdaptor_Curve(TopoDS.Edge(edge))
    places = [curve.Value(u).Coord()[:2] for u in np.arange(0.5, curve.LastParameter())]
    true = shapely.LineString(xy(coupler_curve(near_kite(), 100_000) * 1000))
    assert len(places) > 300 and shapely.distance(true, shapely.points(places)).max() < 0.002


def test_an_offset_sliders_slot_is_its_whole_stroke():
    joints = {"O": 0, "A": 30j, "B": 100 + 20j, "G": 20j, "H": 10 + 20j}
    linkage = build(joints, "OGH", "OA AB", "OA", sliders=(Slider("B", ("G", "H")),))
    rod = linkage.distance("A", "B")
    wanted = [math.sqrt((rod + crank) ** 2 - 0.02**2) for crank in (-0.03, 0.03)]
    ends = solve(linkage, frames=2).scene.travels["B"]
    assert [end[0].real for end in ends] == pytest.approx(wanted, rel=1e-6)


def test_a_crank_swings_a_whole_turn_and_its_angle_counts_on():
    design = solve(near_kite(), frames=2, watch="OA")
    assert design.figures["swing"].to("deg") == pytest.approx(360)
    assert design.figures["peak_acceleration"].value == 0
    assert np.degrees(columns(design, "kinematics")["OA.angle"]) == pytest.approx([90, 270])


def test_accelerations_stay_right_beside_a_limit_position():
    joints = {"A": 81.9 + 95.8j, "B": -34.2 + 89.5j, "C": 18.3 + 24.1j, "D": 55.8 - 9.7j}
    joints |= {"E": 70.2 - 41.3j, "G": -80.1 + 72.2j, "O": 98.9 + 92j, "P": -92.4 - 38.6j}
    linkage = build(joints, "OG", "OA ABC BD CEP GDE", "OA", tracers=("P",))
    table = columns(solve(linkage), "kinematics")
    assert (table["P.ax"][356], table["P.ay"][356]) == pytest.approx((-0.00875, -0.00519), abs=1e-5)
    table = columns(solve(linkage, frames=3000), "kinematics")
    for axis in "xy":
        speed, found = table[f"P.v{axis}"], table[f"P.a{axis}"]
        wanted = (np.roll(speed, -1) - np.roll(speed, 1)) / (2 * 4 / 3000)
        assert np.abs(found - wanted).max() < 1e-3 * np.abs(wanted).max()


def test_each_of_several_drivers_has_its_own_named_figure(tmp_path, capsys):
    """A jib turns on O and is slid along by a ram, with a weight at its tip."""
    ram = Actuator("O", "T", (0.0, 0.05))
    jib = build(
        {"O": 0, "J": 300, "T": 100},
        "O",
        "OJ",
        Motor("O", "J", speed=1e-3),
        replace(ram, speed=1e-3),
        sliders=(Slider("T", ("O", "J")),),
        loads=(Load("T", -200j),),
    )
    design = solve(jib, density=0)
    torque, force = design.figures["peak_driving_torque"], design.figures["peak_driving_force_2"]
    assert (torque.label, force.label) == ("Peak torque, O-J", "Peak force, O-T")
    assert (torque.value, force.value) == pytest.approx((200 * 0.15, 200), rel=1e-4)
    assert {"Driving torque", "Driving force"} <= {plot.title for plot in design.plots}
    linkwright.export(design, tmp_path / "jib.json")
    figures = json.loads((tmp_path / "jib.json").read_bytes())["figures"]
    assert figures["peak_driving_force_2"]["of"] == "O-T"
    assert main(["export", str(tmp_path / "jib.json")]) == 0
    assert re.search(r"peak_driving_force_2 .* N  \(O-T\)", capsys.readouterr().out)


def test_two_motors_on_one_pivot_have_a_column_each():
    drivers = Motor("O", "A"), Motor("O", "B", speed=2 * SPEED)
    hands = build({"O": 0, "A": 100, "B": 50j}, "O", "OA OB", *drivers, loads=(Load("B", 10),))
    table = columns(solve(hands, density=0), "forces")
    assert np.abs(table["O.driving torque"]).max() == pytest.approx(0)
    assert np.abs(table["O-B.driving torque"]).max() == pytest.approx(0.5)
