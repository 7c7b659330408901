from dataclasses import replace

import numpy as np
import pytest
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.GeomAbs import GeomAbs_CurveType
from OCP.TopoDS import TopoDS

import linkwright
from app.export import wire_sketch
from app.export.job import Job
from app.project.examples import EXAMPLES
from geometry.base.arrays import in_space
from geometry.scene.scene import Trace
from tests.step_reader import read_step


def wires(design, folder, **options):
    linkwright.export(design, folder / "a.step", content="wire-sketch", **options)
    return read_step(folder / "a.step")[1]


def curves(part):
    return [BRepAdaptor_Curve(TopoDS.Edge(edge)) for edge in part.each("EDGE")]


def in_mm(track):
    return 1000 * (in_space(track) if np.iscomplexobj(track) else track)


def test_points_links_and_traces_lie_where_the_mechanism_does(design, tmp_path):
    if not design.scene.points:
        with pytest.raises(linkwright.InputError, match="no joints or traces"):
            wires(design, tmp_path)
        return
    read = wires(design, tmp_path, frame=50)
    tracks = {name: in_mm(track) for name, track in design.scene.points.items()}
    assert not any(list(part.each("FACE")) for part in read.values())
    for name, track in tracks.items():
        assert read[f"point {name}"].vertices == pytest.approx(track[[50]], abs=1e-6)
    spatial = {"link A": ("A0", "A"), "coupler": ("A", "B", "body")} if "body" in tracks else {}
    for name, joints in (design.linkage.links if design.linkage else spatial).items():
        wanted = np.array([tracks[joint][50] for joint in joints])
        gaps = np.linalg.norm(read[name].vertices[:, None] - wanted, axis=2)
        assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-6
        assert {c.GetType() for c in curves(read[name])} == {GeomAbs_CurveType.GeomAbs_Line}
    for trace in (trace for trace in design.scene.traces if trace.name in tracks):
        (curve,) = curves(read[f"trace {trace.name}"])
        assert curve.GetType() == GeomAbs_CurveType.GeomAbs_BSplineCurve
        wanted = tracks["body"] if spatial else in_mm(trace.points)
        passed = np.array([curve.Value(n).Coord() for n in range(len(wanted))])
        assert passed == pytest.approx(wanted, abs=1e-6)


def test_a_sliders_travel_is_twice_the_crank(tmp_path):
    design = linkwright.load(EXAMPLES["slider-crank"].file)
    (slider,), (driver,) = design.linkage.sliders, design.linkage.drivers
    crank = abs(design.scene.points[driver.joint][0] - design.scene.points[driver.pivot][0])
    start, end = wires(design, tmp_path)[f"travel {slider.joint}"].vertices
    assert np.linalg.norm(end - start) == pytest.approx(2000 * crank, rel=1e-3)


def test_a_given_path_keeps_its_corners_and_a_point_at_rest_traces_a_point(tmp_path):
    design = linkwright.solve("evans")
    square = Trace("<b>=1+1 $x$ Ø µ 日本", np.array([0, 1, 1, 1 + 1j, 1j, 0]) / 100, "#ff0000")
    traces = (square, Trace("O", np.zeros(361, complex), "#ff0000"))
    read = wires(replace(design, scene=replace(design.scene, traces=traces)), tmp_path)
    sides = curves(read[f"trace {square.name}"])
    assert [c.LastParameter() - c.FirstParameter() for c in sides] == pytest.approx([10] * 4)
    assert read["trace O"].vertices.tolist() == [[0, 0, 0]]


def test_the_preview_shows_the_red_trace():
    pixels = np.asarray(wire_sketch.preview(Job(linkwright.solve("linkage")), (240, 180)), int)
    assert (pixels[..., 0] - pixels[..., 1:].max(axis=2) > 60).sum() > 50
