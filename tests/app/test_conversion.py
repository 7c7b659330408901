"""Edit as linkage, without the window."""

import pytest

import linkwright
from app.editor.conversion import as_drawing
from geometry.base.units import UnitSystem
from geometry.mechanism.elements.lock import Held, Lock


def converted(tool, **given):
    design = linkwright.solve(tool, **given)
    conversion = as_drawing(design, design.linkage, UnitSystem.METRIC)
    return design, linkwright.solve("linkage", **conversion.given), " ".join(conversion.notes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tool", "given", "lacks"),
    [
        ("conic", {}, ["Semi-axis x (100 mm)"]),
        ("evans", {"max_deviation": 1}, ["Stroke (150 mm)", "Deviation limit (1 mm)"]),
        ("inversor", {}, ["Power"]),
        ("recuperator", {"gear_ratio": 2}, ["Flywheel speed", "load gear", "no longer coasts"]),
        ("oscillator", {"transmission": "four-link", "return_inertia": 2}, ["Load on return"]),
        ("function", {"frame": 20}, ["Formula (log10(x))", "x dial", "other candidates"]),
        ("function", {"mode": "crank-rocker"}, ["Time ratio (1.2)", "Least transmission (30°)"]),
        ("motion", {"max_link_length": 900}, ["Poses (4 rows)", "Longest link (900 mm)", "body"]),
        ("path", {}, ["Target", "Greatest link ratio"]),
    ],
)
def test_a_drawing_has_the_cycle_traces_and_parts_of_its_result_and_lists_the_rest(
    tool, given, lacks
):
    design, drawing, notes = converted(tool, plate_thickness=3, **given)
    assert drawing.scene.duration == pytest.approx(design.scene.duration)
    traced = {trace.name for trace in design.scene.traces} - {"target"}
    assert {trace.name for trace in drawing.scene.traces} == traced
    for size in ("pin_diameter", "plate_width", "plate_thickness"):
        assert drawing.chosen[size] == pytest.approx(design.chosen[size])
    assert [words for words in lacks if words not in notes] == []
    assert "Plate thickness" not in notes and "Cycle time" not in notes


def test_a_tolerance_study_goes_along():
    _, drawing, _ = converted("evans", tolerances="study", length_tolerance=0.3, builds=10)
    assert (drawing.inputs.length_tolerance, drawing.inputs.builds) == (pytest.approx(3e-4), 10)


def test_a_flywheel_and_a_geared_load_become_inertias_on_their_arms():
    _, drawing, _ = converted("recuperator", load_inertia=2, gear_ratio=2, flywheel_inertia=0.7)
    inertias = {link: typed.inertia for link, typed in drawing.linkage.masses.items()}
    assert inertias == pytest.approx({"load arm": 0.5, "flywheel arm": 0.7})
    joints = drawing.linkage.joints
    assert {link: drawing.linkage.bodies[link].centre for link in inertias} == {
        "load arm": joints["A0"],
        "flywheel arm": joints["B0"],
    }


@pytest.mark.slow
def test_a_pivot_that_was_fixed_for_the_search_is_locked_in_the_drawing():
    poses = [[0, 0, 0], [40, 20, 15]]
    _, drawing, _ = converted("motion", poses=poses, crank_pivot="0,-60")
    assert drawing.linkage.locks == (Lock(Held.X, ("A0",)), Lock(Held.Y, ("A0",)))
