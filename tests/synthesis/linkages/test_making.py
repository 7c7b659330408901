"""Parts and their stacking, checked on the scene's own outlines frame by frame."""

import math
from itertools import combinations

import numpy as np
import pytest
import shapely
from shapely.affinity import affine_transform

import linkwright
from app.project.examples import EXAMPLES
from geometry.assembly.layout import Stacker
from geometry.assembly.stack import Stack
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.slider import Slider
from geometry.scene import colours
from geometry.scene.parts import Role
from geometry.shapes.profiles import Arc, Polyline, flatten
from geometry.solver.circuit import Circuit
from synthesis.linkages.parts import PartInputs
from tests.large_linkages import FAMILIES, jansen_row, legs
from tests.linkages import build

DOUBLE_CRANK = build({"O": 0, "Q": 30, "A": -20 + 70j, "B": 70 + 80j}, "OQ", "OA AB QB", "OA")


def solve(linkage, **given):
    return linkwright.solve("linkage", linkage=linkage, **given)


def outline(part):
    outer, *holes = (flatten(path, 0.2) for path in part.body()[0].region.paths)
    rings = [np.column_stack([ring.real, ring.imag]) for ring in (outer, *holes)]
    return shapely.Polygon(rings[0], rings[1:])


def overlaps(scene, step=6):
    """The frames in which each two solids overlap, by their heights and their outlines."""
    parts = {part: outline(part) for part in scene.parts if not part.illustrative}
    found = {}
    heights = {part: (part.body()[0].bottom, part.body()[0].top) for part in parts}
    pairs = [
        (a, b)
        for a, b in combinations(parts, 2)
        if min(heights[a][1], heights[b][1]) - max(heights[a][0], heights[b][0]) > 1e-9
    ]
    for frame in range(0, scene.frames, step):
        placed = {
            part: affine_transform(
                shape, [*part.pose(frame)[:2, :2].ravel(), *part.pose(frame)[:2, 3]]
            )
            for part, shape in parts.items()
        }
        hits = shapely.intersects(*np.transpose([(placed[a], placed[b]) for a, b in pairs]))
        for a, b in (pair for pair, hit in zip(pairs, hits, strict=True) if hit):
            found.setdefault(frozenset((a.name, b.name)), []).append(frame)
    return found


def test_plates_and_pins_have_the_chosen_sizes_in_exact_lines_and_arcs():
    sizes = {"pin_diameter": 4, "pin_clearance": 0.3, "plate_width": 14, "plate_thickness": 3}
    parts = {p.name: p for p in linkwright.solve("evans", layer_gap=0.5, **sizes).scene.parts}
    (crank,), (pin,) = parts["crank"].body(), parts["pin B"].body()
    assert crank.top - crank.bottom == pytest.approx(0.003)
    assert {type(segment) for segment in crank.region.outer} == {Arc, Polyline}
    assert [s.radius for s in crank.region.outer if isinstance(s, Arc)] == [0.007, 0.007]
    assert [hole.radius for (hole,) in crank.region.holes] == pytest.approx([0.00215] * 2)
    assert pin.region.outer[0].radius == 0.002
    (washer,) = parts["spacer 1 on B"].body()
    assert washer.top - washer.bottom == pytest.approx(0.0005)


def test_a_plate_too_narrow_for_its_holes_is_refused_with_a_width_that_works():
    with pytest.raises(linkwright.InputError, match=r"plate_width.*Make it 12 mm"):
        linkwright.solve("evans", pin_diameter=10, pin_clearance=0, plate_width=10)
    assert linkwright.solve("evans", pin_diameter=10, pin_clearance=0, plate_width=12).figures


def test_spacers_fill_each_pin_between_its_plates():
    scene = solve(EXAMPLES["jansen"].file).scene
    for name, plates in (
        ("A", ["crank", "upper rod", "lower rod"]),
        ("B", ["base", "hip", "thigh"]),
    ):
        on_pin = [p for p in scene.parts if p.name in plates or p.name.endswith(f" on {name}")]
        spans = sorted((part.body()[0].bottom, part.body()[0].top) for part in on_pin)
        assert [top for _, top in spans[:-1]] == pytest.approx([low for low, _ in spans[1:]])
        assert sum(part.role is Role.SPACER for part in on_pin) == 2


def test_the_jansen_leg_needs_only_the_three_layers_that_its_crank_pin_does():
    assert solve(EXAMPLES["jansen"].file).figures["layers"].value == 3


@pytest.mark.parametrize("seed", range(12))
def test_a_random_six_bar_is_clear_or_its_collisions_are_named(seed):
    rng = np.random.default_rng(seed)
    points = dict(zip("OQSABCD", rng.uniform(-80, 80, (7, 2)) @ [1, 1j], strict=True))
    points["A"] = points["O"] + 0.3 * points["A"]
    linkage = build(points, "OQS", "OA ABC QB CD SD", "OA")
    design = solve(linkage, remedy=("none", "split-shaft", "bent-link", "split-and-bend")[seed % 4])
    clashes = design.details["stacking"]["collisions"]
    named = {name[-1] for clash in clashes for name in clash["parts"] if name.startswith("pin ")}
    for pair in overlaps(design.scene, 12):
        assert named & {name[-1] for name in pair if name.startswith(("pin ", "spacer "))}, pair


def test_a_thin_pin_cannot_jump_a_thin_plate_between_frames():
    # At 12 frames a turn the crank's pin steps 52 mm, right across the 2.4 mm wide arm.
    joints = {"O": 0, "A": 100, "Q": 150 * np.exp(0.26j), "B": 80 * np.exp(0.26j)}
    linkage = build(joints, "OQ", "OA QB", "OA")
    motion = {name: np.full(12, point) for name, point in linkage.joints.items()}
    motion["A"] = 0.1 * np.exp(1j * np.linspace(0, math.tau, 12, endpoint=False))
    assert np.abs((motion["A"] * np.exp(-0.26j)).imag).min() > 0.02
    assert Stacker(linkage, motion, Stack.around(0.001), {}).layout().layers == 2


def test_a_double_crank_names_its_collision_shows_it_in_red_and_the_remedy_clears_it():
    design = solve(DOUBLE_CRANK)
    (clash,) = design.details["stacking"]["collisions"]
    frames = overlaps(design.scene, 1)[frozenset(clash["parts"])]
    assert design.scene.frame_at(clash["time"]) in frames
    assert {part.name for part in design.scene.parts if part.colour == colours.RED} == {
        *clash["parts"]
    }
    (warning,) = (text for text in design.warnings if "stacking" in text)
    assert all(name in warning for name in clash["parts"]) and "'split-shaft'" in warning

    cured = solve(DOUBLE_CRANK, remedy="split-shaft")
    assert not overlaps(cured.scene) and not cured.details["stacking"]["collisions"]
    assert "cover" in {part.name for part in cured.scene.parts}


def test_a_link_is_bent_round_a_shaft_that_it_would_graze():
    # Each arm swings up to the other's shaft, so neither can lie under the other.
    joints = {"O": 0, "Q": 60, "A": 100 + 5j, "B": -40 - 5j}
    arms = build(joints, "OQ", "OA QB", *(Motor(*arm, (0.0, 0.3)) for arm in ("OA", "QB")))
    assert overlaps(solve(arms).scene)
    bent = solve(arms, remedy="bent-link")
    assert bent.details["stacking"]["bent"] and not overlaps(bent.scene)
    for part in bent.scene.parts:
        assert outline(part).is_valid
    plate = next(part for part in bent.scene.parts if part.name in bent.details["stacking"]["bent"])
    holes = [hole.centre for (hole,) in plate.body()[0].region.holes]
    assert abs(holes[1] - holes[0]) == pytest.approx(abs(0.1 + 0.005j))


def test_gears_have_teeth_that_mesh_through_the_whole_cycle():
    scene = solve(EXAMPLES["geared-five-bar"].file).scene
    first, second = (outline(part) for part in scene.parts if "wheel" in part.name)
    # The pivots are 90 mm apart, so the tips reach well into each other's teeth.
    assert sum(map(shapely.minimum_bounding_radius, (first, second))) > 0.095
    assert not overlaps(scene, 7)


@pytest.mark.parametrize("tool", ["function", "recuperator"])
def test_pins_far_too_thick_for_a_tools_dials_or_wheels_still_give_sound_outlines(tool):
    design = linkwright.solve(tool, pin_diameter=900)
    assert all(outline(part).is_valid for part in design.scene.parts)
    assert any("run into each other" in warning for warning in design.warnings)


def test_sizing_the_parts_keeps_a_searchs_answers():
    found = linkwright.solve("function")
    assert (
        found.inputs.changed({"plate_width": 20, "remedy": "bent-link"}).found is found.inputs.found
    )
    assert found.inputs.changed({"seed": 5}).found is None


CRANK = build({"O": 0, "A": 50}, "O", "OA", "OA")


@pytest.mark.parametrize(("tolerance", "clearance"), [(0.2, 0.0), (0.0, 0.3)])
def test_a_crank_pin_strays_by_its_length_tolerance_or_by_its_pivots_play(tolerance, clearance):
    figures = solve(CRANK, length_tolerance=tolerance, pin_clearance=clearance, builds=150).figures
    # The pivot pin is free in the crank's hole and in the base's, by half the clearance in each.
    assert figures["path_band"].to("mm") == pytest.approx(tolerance + clearance, rel=0.06)
    assert figures["jam_share"].value == 0


def test_the_share_that_jams_is_that_which_breaks_grashofs_rule_and_play_lessens_it():
    # Crank 40 + frame 100 against coupler 70.1 + rocker 70: four errors must sum to over 0.1 mm.
    linkage = build({"O": 0, "Q": 100, "A": 40, "B": 70.1167 + 63.3j}, "OQ", "OA AB QB", "OA")
    a, b, c, d = (1000 * linkage.distance(*pair) for pair in ("OA", "AB", "QB", "OQ"))
    errors = np.random.default_rng(1).uniform(-0.3, 0.3, (100_000, 4)).sum(axis=1)
    expected = np.mean(errors > b + c - a - d)
    assert Circuit(linkage).turns_fully and 0.2 < expected < 0.45
    tight = solve(linkage, length_tolerance=0.3, pin_clearance=0, builds=250)
    assert tight.figures["jam_share"].value == pytest.approx(expected, abs=0.09)
    assert "of builds jam" in tight.warnings[-1]
    loose = solve(linkage, length_tolerance=0.3, pin_clearance=0.3, builds=30)
    assert loose.figures["jam_share"].value == 0 and "may bind" in loose.warnings[-1]


def test_the_dimension_that_matters_most_has_the_gain_of_the_closed_form():
    # Across a line that an exact Scott Russell draws, a short crank counts for more than itself.
    joints = {"O": 0, "A": 40 + 30j, "B": 80, "P": 60j, "G": 500, "H": 1500}
    slider, motor = Slider("B", ("G", "H")), Motor("O", "A", (-0.1, 0.1))
    linkage = build(joints, "OGH", "OA BAP", motor, sliders=(slider,), tracers=("P",))
    design = solve(linkage, length_tolerance=0.01, builds=10)
    gains = {f.label: f.value for name, f in design.figures.items() if "sensitivity" in name}
    assert list(gains.values()) == sorted(gains.values(), reverse=True)
    table = {column.name: column.values for column in design.tables["tolerances"]}
    assert design.details["tolerances"]["ranked"][0] in next(iter(gains))
    # P.x = A.x - sqrt(50^2 - A.y^2), whose derivative by the crank is 1 / cos of its angle.
    assert table["stray from O–A"][0] / 1e-5 == pytest.approx(50 / 40, rel=0.01)


@pytest.mark.slow
def test_52_legs_on_one_crank_are_stacked_and_the_plainer_stacking_is_pointed_out():
    design = solve(legs(106))
    blocked, plainer = design.warnings
    assert "No stacking is clear" in blocked and "'split-shaft' clears it" in blocked
    assert "stack 105 parts" in plainer and "plainer stacking" in plainer
    assert not solve(legs(106), remedy="split-shaft").details["stacking"]["collisions"]


@pytest.mark.slow
def test_a_plainer_stacking_is_as_clear_as_any_other():
    design = solve(jansen_row(64), remedy="split-shaft")
    stacking = design.details["stacking"]
    assert not stacking["fewest"] and not stacking["collisions"]
    assert all("belt" in " ".join(pair) for pair in overlaps(design.scene, 60))


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES.values())
def test_the_largest_linkage_of_each_family_gets_layers_that_part_the_plates_on_each_pin(family):
    linkage = family(500)
    layout = PartInputs().assembled_along(linkage, Circuit(linkage).frames(360)).layout
    for joint in linkage.joints:
        levels = [layout.levels[link] for link, joints in linkage.links.items() if joint in joints]
        assert len(set(levels)) == len(levels)
