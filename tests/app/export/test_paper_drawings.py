"""The print template and the dimensioned drawing, read back by PDFium and ezdxf."""

import re
from dataclasses import replace
from datetime import date

import ezdxf
import numpy as np
import pypdfium2
import pytest
import shapely
from scipy import ndimage

import linkwright
from app.export import drawing, template
from app.export.job import Job
from geometry.base.errors import InputError
from geometry.base.units import UnitSystem
from geometry.fabrication.drafting.drawing import Drawing
from geometry.fabrication.drafting.frame import TitleBlock
from geometry.fabrication.pen import text_boxes
from geometry.scene.parts import Part, Role
from geometry.scene.strokes import Text, exploded
from geometry.shapes.profiles import Region, circle, rectangle, rounded_hull
from geometry.shapes.solids import Extrusion

HOSTILE = "<b>=1+1 $x$ Ø µ 日本"
PIXELS = 6
"""To a millimetre."""


def made_of(*regions, name="plate"):
    design = linkwright.solve("evans")
    parts = (Part(name, Extrusion(region, 0, 0.003), "#000000") for region in regions)
    return replace(design, scene=replace(design.scene, parts=tuple(parts)))


def link(length):
    return Region(rounded_hull([0, length], 0.02), (circle(0, 0.004), circle(length, 0.004)))


def pages(design, folder, content, **settings):
    linkwright.export(design, folder / "a.pdf", content=content, **settings)
    return pypdfium2.PdfDocument((folder / "a.pdf").read_bytes())


def words(page):
    return page.get_textpage().get_text_bounded()


def blots(page):
    """The middle and size in mm, from the upper left, of each connected patch of ink."""
    dark = np.array(page.render(scale=PIXELS * 25.4 / 72).to_pil().convert("L")) < 170
    boxes = ndimage.find_objects(ndimage.label(dark, np.ones((3, 3)))[0])
    corners = np.array([(x.start + 1j * y.start, x.stop + 1j * y.stop) for y, x in boxes]) / PIXELS
    return corners.mean(axis=1), corners[:, 1] - corners[:, 0]


def of_size(page, size):
    middles, sizes = blots(page)
    return middles[np.abs(sizes - size) < 0.65]


@pytest.mark.slow
@pytest.mark.parametrize(("paper", "size"), [("a4", (297, 210)), ("letter", (279.4, 215.9))])
def test_a_template_prints_at_true_size(paper, size, tmp_path):
    (page,) = pages(made_of(link(0.2)), tmp_path, "template", paper=paper)
    assert np.array(page.get_size()) * 25.4 / 72 == pytest.approx(size, abs=0.01)
    first, second = of_size(page, 10 + 10j)  # a hole with its centre mark
    assert abs(first - second) == pytest.approx(200, abs=0.25)
    assert len(of_size(page, 100 + 1.5j)) == len(of_size(page, 1.5 + 100j)) == 1


def test_tiles_joined_by_their_targets_give_the_true_length(tmp_path):
    left, right = pages(made_of(link(0.4)), tmp_path, "template")
    holes, targets = [], []
    for page in (left, right):
        marks = of_size(page, 10 + 10j)
        holes += [mark for mark in marks if abs(mark.imag - 97) < 1]
        middles, sizes = blots(page)
        targets.append(middles[(np.abs(sizes.real - 10) < 0.5) & (np.abs(middles.imag - 97) > 60)])
    seam = targets[0].real.mean() - targets[1].real.mean()
    assert holes[1].real + seam - holes[0].real == pytest.approx(400, abs=0.4)
    assert "column 2 of 2" in words(right)


def test_a_template_of_endless_pages_is_refused(tmp_path):
    with pytest.raises(InputError, match="pages"):
        pages(made_of(Region(rectangle(0, 9 + 9j))), tmp_path, "template")


@pytest.mark.slow
@pytest.mark.parametrize("content", ["template", "drawing"])
def test_names_stay_text_on_paper(content, tmp_path):
    design = replace(made_of(link(0.2), name=f"{HOSTILE}!"), name=HOSTILE)
    text = words(list(pages(design, tmp_path, content))[-1])
    assert text.count(HOSTILE) == 2 and f"{HOSTILE}!" in text


def test_the_title_block_is_filled_in_on_every_sheet(tmp_path):
    sheets = pages(linkwright.solve("evans"), tmp_path, "drawing", author="QA", material="Ply")
    for number, page in enumerate(sheets, 1):
        for entry in ("Evans straight line", "QA", "Ply", f"{number} of {len(sheets)}"):
            assert entry in words(page)
        assert f"{date.today():%Y-}" in words(page)
    assert "coupler" in words(sheets[0]) and re.search(r"\b1:[\d.]+", words(sheets[0]))


def drawn(design, folder, **settings):
    linkwright.export(design, folder / "a.dxf", content="drawing", **settings)
    document = ezdxf.readfile(folder / "a.dxf")
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    return document


def dimensions(document):
    """The true size that each one's points give, by its kind, checked against its text."""
    found = []
    for dimension in document.modelspace().query("DIMENSION"):
        value = dimension.get_measurement() * dimension.override()["dimlfac"]
        (text,) = dimension.get_geometry_block().query("TEXT")
        shown = re.search(r"[\d.]+", text.dxf.text.rpartition("× ")[2])[0]
        assert float(shown) == pytest.approx(value, abs=0.00501)
        found.append(({3: "Ø", 4: "R"}.get(dimension.dimtype, ""), round(value, 3)))
    return found


@pytest.mark.slow
def test_every_tools_drawing_has_its_text_apart_and_on_the_page(design):
    block = TitleBlock(design.name, "", "", "", date.today(), UnitSystem.METRIC)
    for sheet in Drawing(design.scene, 0, 0.297 + 0.21j, block).sheets():
        figures = exploded(sheet.layers["annotation"], sheet.viewing)
        frames = text_boxes([figure for figure in figures if isinstance(figure, Text)])
        cores = shapely.buffer(frames, -0.0004)
        assert shapely.contains(shapely.box(0.01, 0.01, 0.287, 0.2), cores).all()
        assert shapely.STRtree(cores).query(cores, "intersects").shape[1] == len(cores)


@pytest.mark.parametrize(("units", "size"), [("mm", 1), ("in", 25.4)])
def test_a_slotted_plate_has_all_that_it_takes_to_make_it(units, size, tmp_path):
    slot = rounded_hull([0.1 + 0.013j, 0.17 + 0.013j], 0.003)
    plate = Region(rounded_hull([0, 0.3], 0.02), (*link(0.3).holes, slot))
    found = dimensions(drawn(made_of(plate), tmp_path, units=units))
    wanted = [("", 300), ("", 100), ("", 170), ("", 13), ("", 3), ("Ø", 8), ("R", 3), ("R", 20)]
    assert {(kind, round(value / size, 3)) for kind, value in wanted} <= set(found)


def test_a_turned_part_has_its_diameters_in_section(tmp_path):
    text = words(pages(linkwright.solve("torus-seal"), tmp_path, "drawing")[1])
    assert all(entry in text for entry in ("Section", "Ø80", "Ø140", "R15"))


def test_a_long_parts_list_runs_on_and_its_names_stay_text(tmp_path):
    design = made_of(*(Region(circle(0, 0.01 + n * 1e-4)) for n in range(45)), name=HOSTILE)
    pins = tuple(replace(part, role=Role.PIN) for part in design.scene.parts)
    document = drawn(replace(design, scene=replace(design.scene, parts=pins)), tmp_path)
    texts = [text.dxf.text for text in document.modelspace().query("TEXT")]
    assert texts.count(HOSTILE) == 45 and "Parts list" in texts


@pytest.mark.parametrize("writer", [drawing, template])
def test_the_preview_is_the_first_page(writer):
    picture = writer.preview(Job(linkwright.solve("evans")), (594, 600))
    assert picture.size == pytest.approx((594, 420), abs=1)
    assert np.count_nonzero(np.array(picture.convert("L")) < 128) > 500
