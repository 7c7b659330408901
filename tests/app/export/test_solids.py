"""STL, 3MF, single parts and previews, read back by trimesh, lxml and OpenCascade."""

import math
import zipfile
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import trimesh
from lxml import etree

import linkwright
from app.export.contents import CONTENTS
from app.export.job import Job
from app.export.settings import Settings
from geometry.scene.parts import Part
from geometry.shapes.poses import UPRIGHT, planar_poses
from geometry.shapes.profiles import Region, circle, rectangle
from geometry.shapes.solids import Extrusion, Revolution
from geometry.shapes.volume import volume
from synthesis.core.registry import TOOLS
from tests.step_reader import read_single

NAME = "<b>=1+1 $x$ Ø µ 日本"
PLATES_ALONE = ("linkage", "path", "motion", "function", "inversor", "conic")
"""Their parts are of the same kinds as those of evans."""
RED, BLUE = "#ff0000", "#1122cc"


def block(low, high, bottom, top):
    return Extrusion(Region(rectangle(low / 1000, high / 1000)), bottom / 1000, top / 1000)


def made_of(*parts):
    design = linkwright.solve("evans")
    return replace(design, name=NAME, scene=replace(design.scene, parts=parts))


RING = Part("ring", Revolution(Region(circle(0.03j, 0.002)), cutaway=1.0), RED)
CROSS = Part(NAME, (block(0, 30 + 10j, 5, 9), block(10 - 10j, 20 + 20j, 5, 9)), BLUE, UPRIGHT[None])


@pytest.mark.slow
@pytest.mark.parametrize("design", [t for t in TOOLS if t not in PLATES_ALONE], indirect=True)
def test_every_assembly_is_watertight_and_has_the_volume_of_its_parts(design, tmp_path):
    linkwright.export(design, tmp_path / "a.stl", frame=40)
    whole = trimesh.load(tmp_path / "a.stl")
    parts = [part for part in design.scene.parts if not part.illustrative]
    assert whole.is_volume
    assert whole.body_count == len(parts)
    assert whole.volume == pytest.approx(1e9 * sum(volume(p.body(40)) for p in parts), rel=3e-3)


@pytest.mark.parametrize("far", [0, 20_000])
@pytest.mark.parametrize("second", [(0, 10 + 10j, 10, 20), (10 + 10j, 20 + 20j, 0, 10), None])
def test_blocks_that_share_a_face_an_edge_or_all_stay_two_shells(second, far, tmp_path):
    first, poses = (0, 10 + 10j, 0, 10), planar_poses(1, far / 1000)
    parts = (Part("a", block(*size), RED, poses) for size in (first, second or first))
    linkwright.export(made_of(*parts), tmp_path / "a.stl")
    whole = trimesh.load(tmp_path / "a.stl")
    assert whole.is_volume and whole.body_count == 2
    assert whole.volume == pytest.approx(2000, rel=0.01 if far else 1e-3)


def test_single_stls_are_whole_fused_flat_and_within_the_stated_tolerance(tmp_path):
    disc = Part("disc", Extrusion(Region(circle(0, 0.2)), 0.01, 0.013), RED)
    files = linkwright.export(made_of(RING, CROSS, disc), tmp_path / "a.stl", content="parts")
    assert sorted(files) == sorted(tmp_path.iterdir()) and files[0].name == "a-ring.stl"
    ring, cross, disc = meshes = [trimesh.load(file) for file in files]
    assert all(m.is_volume and m.body_count == 1 and m.bounds[0, 2] == 0 for m in meshes)
    assert cross.volume == pytest.approx(500 * 4)
    assert cross.bounds.tolist() == [[0, -10, 0], [30, 20, 4]]
    assert NAME in files[1].read_bytes()[:80].decode()
    assert ring.volume == pytest.approx(2 * math.pi**2 * 30 * 2**2, rel=2e-3)
    x, y, z = ring.vertices[ring.edges_unique].mean(axis=1).T
    assert np.abs(np.hypot(np.hypot(x, y) - 30, z - 2) - 2).max() < 0.01
    rim = disc.triangles_center[np.abs(disc.face_normals[:, 2]) < 0.5]
    assert 200 - np.hypot(*rim.T[:2]).min() < 0.01


def test_a_slab_swept_along_its_breadth_is_laid_down(tmp_path):
    design = made_of(RING, Part("slab", block(0, 100 + 3j, 0, 40), RED))
    (file,) = linkwright.export(design, tmp_path / "a.stl", content="parts", part="slab")
    assert file.name == "a.stl"
    assert trimesh.load(file).extents == pytest.approx([100, 40, 3])
    assert trimesh.load(file).is_volume


def test_single_steps_are_named_exact_and_on_the_floor(tmp_path):
    files = linkwright.export(made_of(RING, CROSS), tmp_path / "a.step", content="parts")
    ring, cross = map(read_single, files)
    assert (ring.product, cross.product) == ("ring", NAME)
    assert ring.is_one_valid_solid and cross.is_one_valid_solid
    assert ring.volume == pytest.approx(2 * math.pi**2 * 30 * 2**2)
    assert ring.box[:, 2] == pytest.approx([0, 4], abs=1e-5)
    assert cross.box == pytest.approx(np.array([[0, -10, 0], [30, 20, 4]]), abs=1e-6)


def test_a_3mf_assembly_has_units_names_colours_and_places(tmp_path):
    moving = Part("mover", block(0, 1 + 1j, 0, 1), RED, planar_poses(1, np.arange(360) / 1000))
    linkwright.export(made_of(CROSS, moving), tmp_path / "a.3mf", frame=70)
    with zipfile.ZipFile(tmp_path / "a.3mf") as package:
        model = etree.fromstring(package.read("3D/3dmodel.model"))
    assert model.get("unit") == "millimeter"
    assert model.findtext("{*}metadata[@name='Title']") == NAME
    paints = [base.get("displaycolor").lower() for base in model.iter("{*}base")]
    objects = model.findall(".//{*}object[@pindex]")
    assert {o.get("name"): paints[int(o.get("pindex"))] for o in objects} == {
        NAME: BLUE,
        "mover": RED,
    }
    assert len(model.find("{*}build")) == 1
    cross, mover = sorted(trimesh.load(tmp_path / "a.3mf").dump(), key=lambda m: -m.volume)
    assert cross.is_volume and cross.bounds.tolist() == [[0, -9, -10], [30, -5, 20]]
    assert mover.bounds.tolist() == [[70, 0, 0], [71, 1, 1]]


@pytest.mark.slow
@pytest.mark.parametrize("design", ["spatial-dyad"], indirect=True)
def test_3mf_parts_lie_on_the_bed_apart(design, tmp_path):
    linkwright.export(design, tmp_path / "a.3mf", content="parts")
    read = trimesh.load(tmp_path / "a.3mf").geometry
    parts = [part for part in design.scene.parts if not part.illustrative]
    assert set(read) == {part.name for part in parts}
    for part in parts:
        shell = read[part.name]
        assert shell.is_volume and shell.bounds[0, 2] == 0 and shell.bounds.min() >= 0
        assert shell.volume == pytest.approx(1e9 * volume(part.body()), rel=3e-3)
    for a, b in combinations((shell.bounds[:, :2] for shell in read.values()), 2):
        assert max(*(a[0] - b[1]), *(b[0] - a[1])) > 2.9


def test_a_part_that_narrows_to_a_line_is_refused_by_name(tmp_path):
    pinched = Part("bow tie", (block(0, 5 + 5j, 0, 1), block(5 + 5j, 9 + 9j, 0, 1)), RED)
    with pytest.raises(linkwright.InputError, match="'bow tie' has no watertight mesh"):
        linkwright.export(made_of(RING, pinched), tmp_path / "a.stl", content="parts")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [".step", ".glb"])
def test_a_design_without_solids_is_refused(suffix, tmp_path):
    with pytest.raises(linkwright.InputError, match="no solid parts"):
        linkwright.export(made_of(), tmp_path / f"a{suffix}")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "part", "shown"),
    [("assembly", None, "rb"), ("parts", None, "rb"), ("parts", "ring", "r")],
)
def test_a_preview_shows_the_parts_that_the_file_will_hold(content, part, shown):
    ghost = Part("ghost", block(-40, 40 + 40j, 50, 51), "#00ff00", illustrative=True)
    job = Job(made_of(RING, CROSS, ghost), Settings.read({"part": part}), suffix=".stl")
    pixels = np.asarray(CONTENTS[content].writer.preview(job, (160, 120)), int)
    assert pixels.shape == (120, 160, 3)
    strong = (2 * pixels - pixels.sum(axis=2, keepdims=True) > 60).sum(axis=(0, 1))
    assert "".join(hue for hue, count in zip("rgb", strong, strict=True) if count > 50) == shown
