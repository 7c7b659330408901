"""The force with which a drawn linkage presses on its work, against statics by hand."""

import math

import numpy as np
import pytest

import linkwright
from geometry.base.units import UnitSystem
from geometry.formats.linkage_json import dump_linkage, load_linkage
from geometry.mechanism.edit import topology, transforms
from geometry.mechanism.edit.topology import Item, Kind
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.driver import Driver
from geometry.mechanism.elements.load import Load
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.pad import Pad
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.skeleton import Fault
from geometry.scene.strokes import Text, Viewing
from tests.linkages import build, changed

DOWN = -math.pi / 2


def clamp(rise=10, **changes):
    """The knee D stands `rise` mm above the line B-F. The pad C then bears 5000 N / rise."""
    joints = {"A": 0, "B": 50j, "C": -100, "D": 60 + (50 + rise) * 1j, "E": 200 + 100j}
    motor = Motor("F", "D", (-0.3, 0.0))
    linkage = build(joints | {"F": 120 + 50j}, "AF", "ABC BDE DF", motor)
    return changed(linkage, **{"loads": (Load("E", -100j),), "pads": (Pad("C", DOWN),)} | changes)


def solve(linkage, **inputs):
    return linkwright.solve("linkage", linkage=linkage, **{"gravity": 0} | inputs)


def pad_force(linkage, **inputs):
    return solve(linkage, **inputs).figures["pad_force"].value


def words(design, system=UnitSystem.METRIC):
    drawn = design.scene.draw(0, Viewing(1e-3, system))
    return {each.text for each in drawn if isinstance(each, Text)}


@pytest.mark.parametrize("rise", [20, 10, 0.5])
def test_the_pad_force_grows_as_the_knee_straightens(rise):
    assert pad_force(clamp(rise)) == pytest.approx(5000 / rise)


def test_the_pins_bear_the_clamping_force_and_the_motor_none():
    columns = {column.name: column.values for column in solve(clamp()).tables["forces"]}
    assert columns["F.driving torque"] == pytest.approx(0, abs=1e-9)
    assert [columns[f"F on ground.F{way}"][0] for way in "xy"] == pytest.approx([1000, -1000 / 6])
    vertical = columns["A on ground.Fy"] + columns["F on ground.Fy"]
    assert vertical == pytest.approx(columns["C.pad force"] - 100)


def test_a_slanting_face_takes_more_force_for_the_same_moment():
    assert pad_force(clamp(pads=(Pad("C", math.radians(-30)),))) == pytest.approx(1000)


def test_a_press_has_the_slider_cranks_force_in_every_frame_whatever_its_speed():
    motor = Motor("O", "A", (-1.0, 0.5), speed=-500.0, effort=-8.0)
    more = {"sliders": (Slider("B", ("G", "H")),), "pads": (Pad("B", 0.0),)}
    joints = {"O": 0, "A": 40j, "B": 120, "G": 80, "H": 200}
    design = solve(build(joints, "OGH", "OA AB", motor, loads=(Load("B", mass=5),), **more))
    crank, rod = design.scene.points["A"], design.scene.points["B"] - design.scene.points["A"]
    turn, lean = np.angle(crank), -np.angle(rod)
    (curve,) = next(plot for plot in design.plots if plot.title == "Pad force").curves
    assert curve.y == pytest.approx(8 * np.cos(lean) / (0.04 * np.sin(turn + lean)))


def test_an_actuator_and_a_weight_press_a_lever():
    ram = Actuator("G", "A", (-0.005, 0.005), effort=300.0)
    lever = build({"O": 0, "A": 50, "P": 200, "G": 50 + 80j}, "OG", "OAP", ram)
    lever = changed(lever, loads=(Load("P", mass=2),), pads=(Pad("P", DOWN),))
    assert pad_force(lever, gravity=10, density=0) == pytest.approx(300 / 4 + 20)


def test_a_range_that_passes_toggle_is_warned_of():
    assert solve(clamp()).warnings == ()
    (warning,) = solve(clamp(drivers=(Motor("F", "D", (-0.3, 0.3)),))).warnings
    assert "passes a toggle position" in warning


def test_at_toggle_there_is_no_figure_and_a_warning_says_why():
    design = solve(clamp(0))
    assert "pad_force" not in design.figures and "no bound" in design.warnings[0]
    assert "no bound" in words(design)


@pytest.mark.parametrize(
    ("linkage", "force", "warning"),
    [(clamp(-10), -500, "lift C off the work"), (clamp(loads=()), 0, "Nothing presses")],
)
def test_a_pad_that_does_not_press_says_so(linkage, force, warning):
    design = solve(linkage)
    assert design.figures["pad_force"].value == pytest.approx(force)
    assert warning in design.warnings[0]


@pytest.mark.parametrize(
    ("joints", "reason"), [("CE", "all but one"), ("A", "fixed to the ground")]
)
def test_pads_that_statics_cannot_solve_are_a_fault(joints, reason):
    with pytest.raises(Fault, match=reason):
        solve(clamp(pads=[Pad(joint, DOWN) for joint in joints])).working()


@pytest.mark.parametrize("sideways", [True, False])
def test_a_clamp_presses_as_hard_when_mirrored_renamed_and_read_back(sideways):
    """10 N m on the link D-F adds 10 N m / 20 mm to the thrust at B, and half that at the pad."""
    driven = Item(Driver.group, 0).changed(clamp(pads=(Pad("C", math.radians(-30)),)), effort=10.0)
    mirrored = transforms.mirrored(driven, list(driven.joints), sideways=sideways)
    renamed = topology.renamed(mirrored, Item(Kind.JOINT, "C"), "tip")
    assert pad_force(load_linkage(dump_linkage(renamed))) == pytest.approx(2 * (500 + 250))


def test_the_sketch_writes_each_force_beside_its_arrow_in_the_users_units():
    design = solve(clamp(), arrows="force")
    assert {"100 N", "500 N", "1014 N"} <= words(design)
    assert {"22.48 lbf", "112.4 lbf"} <= words(design, UnitSystem.INCH)


def test_a_load_that_points_at_the_pivot_presses_with_exactly_nothing():
    arm = 30 + 70j
    lever = build({"O": 0, "A": arm}, "O", "OA", Motor("O", "A", (-0.2, 0.0)))
    loaded = changed(lever, loads=(Load("A", -1.7 * arm),), pads=(Pad("A", DOWN),))
    assert linkwright.solve("linkage", linkage=loaded, density=0).figures["pad_force"].value == 0
