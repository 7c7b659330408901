import csv
import math
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import svgelements

import linkwright

HOSTILE = "<b>=1+1 $x$ Ø µ 日本 & %%d"


def read_dxf(design, folder, **options):
    linkwright.export(design, folder / "a.dxf", **options)
    return ezdxf.readfile(folder / "a.dxf")


def point(vector):
    return complex(vector.x, vector.y)


@pytest.mark.slow
def test_every_dxf_audits_clean_in_millimetres_with_real_dimensions(design, tmp_path):
    document = read_dxf(design, tmp_path)
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    assert (document.header["$INSUNITS"], document.header["$MEASUREMENT"]) == (4, 1)
    assert document.modelspace().query('*[layer=="OUTLINES"]')
    assert document.modelspace().query('DIMENSION[layer=="DIMENSIONS"]')


def test_the_evans_dxf_has_the_papers_joints_in_its_layers(tmp_path):
    space = read_dxf(linkwright.solve("evans", method="three-point"), tmp_path).modelspace()
    b = 100 * np.exp(1j * math.radians(22))
    joints = [0, b, 2j * b.imag, 185.43677, 192.69193 - 36.81669j]
    for kind in ("CIRCLE", "ARC"):
        centres = np.array([point(e.dxf.center) for e in space.query(f'{kind}[layer=="OUTLINES"]')])
        assert np.abs(centres[:, None] - joints).min(axis=0).max() < 1e-4
        assert np.abs(centres[:, None] - joints).min(axis=1).max() < 1e-4
    bars = [abs(point(e.dxf.end - e.dxf.start)) for e in space.query('LINE[layer=="SKELETON"]')]
    assert sorted(bars)[-3:] == pytest.approx([37.52474, 100, 200])
    measured = sorted(e.get_measurement() for e in space.query("DIMENSION"))
    assert measured == pytest.approx([37.52474, 100, 100, 149.8426])
    (trace,) = space.query('LWPOLYLINE[layer=="TRACES"]')
    assert np.abs(trace.get_points("xy")).max(axis=0) == pytest.approx([0.20817, 74.9213], 1e-3)


def test_dxf_outlines_close_end_to_end(tmp_path):
    space = read_dxf(linkwright.solve("inversor"), tmp_path, frame=77).modelspace()
    arcs, lines = (space.query(f'{kind}[layer=="OUTLINES"]') for kind in ("ARC", "LINE"))
    for arc in arcs:
        assert min(arc.end_point.distance(line.dxf.start) for line in lines) < 1e-9
        assert min(arc.start_point.distance(line.dxf.end) for line in lines) < 1e-9
    assert len(arcs) == len(lines) == 15


def test_every_svg_is_full_size_and_inside_its_page(design, tmp_path):
    linkwright.export(design, tmp_path / "a.svg")
    page = svgelements.SVG.parse(tmp_path / "a.svg", ppi=25.4)
    boxes = np.array([e.bbox() for e in page.elements() if isinstance(e, svgelements.Path)])
    assert boxes.min() >= 0
    assert np.all(boxes.max(axis=0)[2:] <= [page.width, page.height])
    assert page.width == pytest.approx(page.viewbox.width, rel=1e-4)


def test_the_svg_of_an_ellipse_has_its_axes_and_round_plate_ends(tmp_path):
    design = linkwright.solve("conic", semi_x=120, semi_y=50)
    linkwright.export(design, tmp_path / "a.svg")
    page = svgelements.SVG.parse(tmp_path / "a.svg", ppi=25.4)
    left, top, right, bottom = page.get_element_by_id("traces")[-1].bbox()
    assert [right - left, bottom - top] == pytest.approx([240, 100], abs=0.05)
    middle = complex(left + right, top + bottom) / 2
    joints = np.conj(list(design.linkage.joints.values())) * 1000 + middle
    arcs = [
        s for p in page.get_element_by_id("outlines") for s in p if isinstance(s, svgelements.Arc)
    ]
    assert arcs and all(np.abs(joints - complex(arc.center)).min() < 0.05 for arc in arcs)


def test_a_name_stays_text_in_svg(tmp_path):
    linkwright.export(replace(linkwright.solve("evans"), name=HOSTILE), tmp_path / "a.svg")
    assert ElementTree.parse(tmp_path / "a.svg").find("{*}title").text == HOSTILE


def test_the_csv_has_a_row_a_frame_at_full_precision(tmp_path):
    linkwright.export(linkwright.solve("inversor", cycle_time=9), tmp_path / "a.csv")
    with (tmp_path / "a.csv").open() as file:
        rows = list(csv.DictReader(file))
    p, q = (
        np.array([complex(float(r[f"{j}.x [mm]"]), float(r[f"{j}.y [mm]"])) for r in rows])
        for j in "PQ"
    )
    assert [float(row["time [s]"]) for row in rows] == pytest.approx(np.arange(360) / 40)
    assert q * p.conj() == pytest.approx(-6500, rel=1e-12)
