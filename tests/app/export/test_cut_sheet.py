import math
import re
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
import svgelements
from ezdxf import path as dxf_path
from ezdxf.lldxf.encoding import decode_dxf_unicode

import linkwright
from app.export import cut_sheet, export
from app.export.job import Job
from app.export.settings import Settings
from geometry.base.errors import InputError
from geometry.scene.parts import Part, Role
from geometry.shapes.profiles import Region, as_circle, circle, flatten, lines, rectangle
from geometry.shapes.solids import Extrusion

HOSTILE = "<b>=1+1 $x$ Ø µ 日本"


@cache
def jansen():
    return linkwright.load(Path(__file__).parents[3] / "resources/examples/jansen.json")


def plates(*sizes, name="plate"):
    """A design of rectangles, each a length, width and thickness in mm with a Ø4 hole."""
    parts = tuple(
        Part(
            f"{name} {n}",
            Extrusion(
                Region(rectangle(0, (x + 1j * y) / 1e3), (circle(5e-3 + 5e-3j, 2e-3),)), 0, z / 1e3
            ),
            "#000000",
        )
        for n, (x, y, z) in enumerate(sizes)
    )
    return replace(jansen(), scene=replace(jansen().scene, parts=parts))


def cut(design, path, **settings):
    notes = []
    files = export(Job(design, Settings.read(settings), note=notes.append), [path], "cut-sheet")
    return files, " ".join(notes)


def contours(path):
    document = ezdxf.readfile(path)
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    entities = document.modelspace().query('*[layer=="CUT"]')
    assert all(e.dxftype() == "CIRCLE" or e.is_closed for e in entities)
    return [shapely.Polygon([point.vec2 for point in traced(entity)]) for entity in entities]


def traced(entity):
    if entity.dxftype() == "CIRCLE":
        return entity.flattening(0.001)
    return dxf_path.make_path(entity).flattening(0.002, 1)


def pieces(path):
    """What falls out of the sheet. A hole must come before its outline."""
    found, rings = [], contours(path)
    for n, ring in enumerate(rings):
        assert not any(earlier.contains(ring) for earlier in rings[:n])
        if not any(later.contains(ring) for later in rings[n + 1 :]):
            found.append(ring - shapely.union_all([r for r in rings[:n] if ring.contains(r)]))
    return found


def is_plate(part):
    """Made from one extrusion, and no shaft: a plain disc that is longer than it is wide."""
    solid, *others = part.body()
    if part.role is not Role.MADE or part.illustrative or part.deforms or others:
        return False
    if not isinstance(solid, Extrusion):
        return False
    rim = None if solid.region.holes else as_circle(solid.region.outer)
    return not rim or abs(solid.top - solid.bottom) <= 2 * rim.radius


@pytest.mark.slow
def test_every_tool_gives_parts_that_lie_apart_or_is_refused(design, tmp_path):
    if not any(map(is_plate, design.scene.parts)):
        with pytest.raises(InputError, match="no flat part"):
            cut(design, tmp_path / "a.dxf")
        return
    files, notes = cut(design, tmp_path / "a.dxf", kerf=0.2)
    sheets = [pieces(file) for file in files if "full-size" not in file.name]
    assert all(sheets) and all(file.name in notes for file in files)
    assert all(a.distance(b) > 2.99 for sheet in sheets for a, b in combinations(sheet, 2))


@pytest.mark.parametrize("version", ["r2010", "r12"])
def test_the_jansen_leg_is_all_there_with_its_kerf_and_wastes_little(version, tmp_path):
    files, _ = cut(jansen(), tmp_path / "a.dxf", kerf=0.4, sheet="600,200", dxf_version=version)
    assert ezdxf.readfile(files[0]).acad_release == version.upper()
    wanted = []
    for part in (part for part in jansen().scene.parts if part.role is Role.MADE):
        rings = (1e3 * flatten(path, 0.01) for path in part.body()[0].region.paths)
        outer, *holes = (np.column_stack([ring.real, ring.imag]) for ring in rings)
        wanted.append(shapely.Polygon(outer, holes).buffer(0.2).area)
    areas = [piece.area for file in files for piece in pieces(file)]
    assert sorted(areas) == pytest.approx(sorted(wanted), rel=5e-4)
    sheet = shapely.MultiPolygon(pieces(files[0]))
    assert shapely.box(2.99, 2.99, 597.01, 197.01).contains(sheet)
    assert sheet.area > 0.5 * 200 * sheet.bounds[2]


def test_labels_lie_on_their_parts_clear_of_holes(tmp_path):
    (file, *_), _ = cut(jansen(), tmp_path / "a.dxf")
    texts, parts = ezdxf.readfile(file).modelspace().query('TEXT[layer=="LABELS"]'), pieces(file)
    owners = []
    for text in texts:
        height, centre = text.dxf.height, text.dxf.align_point
        half = complex(0.38 * height * len(text.dxf.text), 0.6 * height)
        turn = np.exp(1j * math.radians(text.dxf.rotation))
        corners = np.array([half, -half.conjugate(), -half, half.conjugate()]) * turn
        box = shapely.Polygon(np.column_stack([corners.real + centre.x, corners.imag + centre.y]))
        owners += [n for n, part in enumerate(parts) if part.contains(box)]
    assert sorted(owners) == list(range(len(parts)))


def test_the_svg_is_the_sheet_with_the_same_closed_outlines(tmp_path):
    cut(plates((80, 30, 3)), tmp_path / "a.svg", sheet="200,40", kerf=1)
    page = svgelements.SVG.parse(tmp_path / "a.svg", ppi=25.4)
    hole, outline = page.get_element_by_id("cut")
    assert (page.width, page.height) == pytest.approx((200, 40), rel=1e-5)
    assert [path.length() for path in (hole, outline)] == pytest.approx(
        [3 * math.pi, 220 + math.pi], rel=1e-5
    )
    assert all(isinstance(path[-1], svgelements.Close) for path in (hole, outline))
    assert [text.text for text in page.get_element_by_id("labels")] == ["plate 0"]


def test_further_sheets_and_thicknesses_get_files_of_their_own(tmp_path):
    design = plates((90, 40, 6), *[(94, 45.5, 3)] * 3)
    files, notes = cut(design, tmp_path / "a.dxf", sheet="100,100")
    assert [file.name for file in files] == ["a.dxf", "a-3mm-2.dxf", "a-6mm.dxf"]
    assert [len(pieces(file)) for file in files] == [2, 1, 1] and "sheet 2 of 2" in notes


def test_a_long_part_lies_aslant_if_it_must(tmp_path):
    (file,), _ = cut(plates((115, 10, 3)), tmp_path / "a.dxf", sheet="100,100")
    assert shapely.box(2.99, 2.99, 97.01, 97.01).contains(pieces(file)[0])


def test_a_part_too_large_is_named_with_a_sheet_that_works(tmp_path):
    design = plates((20, 20, 3), (150.3, 70, 3))
    with pytest.raises(InputError, match="too small for 'plate 1'") as refusal:
        cut(design, tmp_path / "a.dxf", sheet="60,50", kerf=0.3)
    assert not list(tmp_path.iterdir())
    advice = re.search(r"of ([\d.]+) mm × ([\d.]+) mm would", str(refusal.value))
    assert cut(design, tmp_path / "a.dxf", sheet=",".join(advice.groups()), kerf=0.3)[0]


def test_a_kerf_that_closes_a_hole_is_refused_with_one_that_works(tmp_path):
    with pytest.raises(InputError, match=r"close a hole in 'plate 0', which needs 3\.99"):
        cut(plates((50, 20, 3)), tmp_path / "a.dxf", kerf=4)


@pytest.mark.parametrize("version", ["r2010", "r12"])
def test_names_stay_text(version, tmp_path):
    design = replace(plates((150, 40, 3), name=HOSTILE), name=HOSTILE)
    cut(design, tmp_path / "a.dxf", dxf_version=version)
    texts = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("TEXT")
    assert {HOSTILE, f"{HOSTILE} 0"} <= {decode_dxf_unicode(text.dxf.text) for text in texts}
    cut(design, tmp_path / "a.svg")
    assert {HOSTILE, f"{HOSTILE} 0"} <= set(
        ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tool", "layer"), [("function", "graduations"), ("unloader-cam", "groove_outer")]
)
def test_graduations_and_grooves_are_marked_on_their_parts(tool, layer, tmp_path):
    design, count = linkwright.solve(tool), 0
    for file in cut(design, tmp_path / "a.dxf")[0]:
        material = shapely.MultiPolygon(pieces(file)).buffer(0.05)
        for mark in ezdxf.readfile(file).modelspace().query(f'*[layer=="{layer.upper()}"]'):
            assert material.contains(shapely.LineString(list(mark.vertices())))
            count += 1
    assert count == len(design.scene.full_size[layer])


def test_a_belt_is_kept_at_full_size_and_what_is_not_flat_is_named(tmp_path):
    _, notes = cut(linkwright.solve("descent-belt"), tmp_path / "a.dxf")
    space = ezdxf.readfile(tmp_path / "a-full-size.dxf").modelspace()
    assert {entity.dxf.layer for entity in space} == {"SPIRAL", "PROFILE"}
    assert re.search(r"not flat: [^.]*reel", notes)


def test_a_layer_of_the_sketch_is_not_scribed_for_its_name_or_its_place(tmp_path):
    design = plates((50, 20, 3))
    layers = {"plate 0_blank": (circle(0, 0.1),), "tick": (lines(0.02, 0.02 + 0.01j),)}
    design = replace(design, scene=replace(design.scene, full_size=layers))
    (file,), _ = cut(design, tmp_path / "a.dxf")
    assert {e.dxf.layer for e in ezdxf.readfile(file).modelspace()} == {"CUT", "LABELS", "NOTES"}


@pytest.mark.parametrize("typed", ["200x40", "200 X 40 mm", "20 cm × 4 cm", "200*40", "200, 40"])
def test_a_sheet_is_typed_as_stock_is_sold(typed):
    assert Settings.read({"sheet": typed}).sheet == pytest.approx((0.2, 0.04))


def test_labels_of_one_sheet_have_one_height(tmp_path):
    (file,), _ = cut(plates((330, 40, 3), (280, 20, 3), (150, 20, 3)), tmp_path / "a.dxf")
    texts = ezdxf.readfile(file).modelspace().query('TEXT[layer=="LABELS"]')
    assert len(texts) == 3 and len({text.dxf.height for text in texts}) == 1


def test_the_preview_tells_of_the_sheets_that_it_does_not_show():
    notes = []
    cut_sheet.preview(Job(plates((90, 40, 6), *[(50, 20, 3)] * 2), note=notes.append), (400, 300))
    assert notes == ["This is the first sheet. Further files hold 1 more part."]


def test_the_preview_shows_the_cuts():
    picture = np.array(cut_sheet.preview(Job(jansen()), (400, 300))).astype(int)
    assert picture.shape[0] <= 300 and picture.shape[1] <= 400
    assert np.count_nonzero(picture[..., 0] - picture[..., 2] > 100) > 1000
