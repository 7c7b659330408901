import math
from dataclasses import replace

import numpy as np
import pytest

import linkwright
from geometry.scene.parts import Part, Role
from geometry.shapes.meshes import mesh
from geometry.shapes.profiles import Region, circle
from geometry.shapes.solids import Extrusion, Revolution
from tests.step_reader import read_step


def round_trip(design, folder, **options):
    linkwright.export(design, folder / "a.step", **options)
    return read_step(folder / "a.step")


def whole_volume(solid):
    shown = mesh((replace(solid, cutaway=0.0) if isinstance(solid, Revolution) else solid,))
    return np.linalg.det(1000 * shown.vertices[shown.triangles]).sum() / 6


@pytest.mark.slow
def test_every_part_is_one_valid_named_coloured_solid_of_the_size_shown(design, tmp_path):
    name, parts = round_trip(design, tmp_path)
    assert name == design.name
    made = [part for part in design.scene.parts if not part.illustrative]
    assert list(parts) == [part.name for part in made]
    for part in made:
        volumes = [whole_volume(solid) for solid in part.body()]
        assert parts[part.name].is_one_valid_solid, part.name
        assert parts[part.name].colour == part.colour
        assert 0.99 * max(volumes) < parts[part.name].volume < 1.01 * sum(volumes), part.name
    assert "SI_UNIT(.MILLI.,.METRE.)" in (tmp_path / "a.step").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("tool", ["recuperator", "evans", "inversor", "conic"])
@pytest.mark.parametrize("frame", [0, 100])
def test_hole_centres_lie_at_the_joints(tool, frame, tmp_path):
    design = linkwright.solve(tool)
    _, parts = round_trip(design, tmp_path, frame=frame)
    bore = pytest.approx(500 * (design.chosen["pin_diameter"] + design.chosen["pin_clearance"]))

    def holes(*plates):
        cylinders = [c for plate in plates if plate in parts for c in parts[plate].cylinders]
        return np.array([complex(x, y) for (x, y, _), _, r in cylinders if r == bore])

    def gaps(centres, names):
        return np.abs(centres[:, None] - [1000 * design.scene.points[n][frame] for n in names])

    for link, names in design.linkage.links.items():
        apart = gaps(holes(link), names)
        assert apart.min(axis=0).max() < 1e-6 and apart.min(axis=1).max() < 1e-6, link
    # The frame has further holes, for the pillars of a cover.
    assert gaps(holes("base", "cover"), design.linkage.ground).min(axis=0).max() < 1e-6


def test_a_plate_has_the_exact_volume_of_its_lines_and_arcs(tmp_path):
    sizes = {"pin_diameter": 6, "pin_clearance": 0.2, "plate_width": 14, "plate_thickness": 4}
    _, parts = round_trip(linkwright.solve("evans", arm=100, **sizes), tmp_path)
    area = 100 * 14 + math.pi * 7**2 - 2 * math.pi * 3.1**2
    assert parts["crank"].volume == pytest.approx(area * 4, rel=1e-9)


def test_holes_that_would_overlap_become_a_slot_with_a_warning(tmp_path):
    design = linkwright.solve("inversor", power=-6700)
    _, parts = round_trip(design, tmp_path)
    assert parts["crank"].is_one_valid_solid
    assert any("A and C" in warning for warning in design.warnings)


def test_a_name_stays_text(tmp_path):
    name = "it's <b> Ø µ 日本"
    assert round_trip(replace(linkwright.solve("evans"), name=name), tmp_path)[0] == name
    assert (tmp_path / "a.step").read_bytes().isascii()


def test_a_long_name_survives_the_breaking_of_lines(tmp_path):
    name = "a" + "日本" * 40 + "😀"
    assert round_trip(replace(linkwright.solve("evans"), name=name), tmp_path)[0] == name


def test_pins_that_are_alike_share_a_product_and_keep_their_places(tmp_path):
    def pin(name, centre, bottom, top):
        solid = Extrusion(Region(circle(centre, 0.002)), bottom, top)
        return Part(name, solid, "#888888", role=Role.PIN)

    design = linkwright.solve("evans")
    pins = (pin("a", 0, 0, 0.01), pin("b", 0.05j, 0.02, 0.03), pin("c", 0.1, 0, 0.011))
    _, read = round_trip(replace(design, scene=replace(design.scene, parts=pins)), tmp_path)
    assert [part.product for part in read.values()] == ["pin 4 x 10 mm"] * 2 + ["pin 4 x 11 mm"]
    assert (tmp_path / "a.step").read_text().count("MANIFOLD_SOLID_BREP") == 2
    assert read["b"].box == pytest.approx(np.array([[-2, 48, 20], [2, 52, 30]]), abs=1e-6)
