"""A DXF's header and opening view, against the entities that are read back from it."""

import ezdxf
import numpy as np
import pytest
from ezdxf import bbox

import linkwright
from geometry.base.units import UnitSystem
from geometry.fabrication.artwork import Artwork
from geometry.formats.write.dxf import save_dxf
from geometry.scene.strokes import Layer, Stroke, Viewing
from geometry.shapes.profiles import Arc


def corners(document, low, high):
    return np.array([document.header[low][:2], document.header[high][:2]])


def check(path):
    document = ezdxf.readfile(path)
    drawn = bbox.extents(document.modelspace())
    extents = corners(document, "$EXTMIN", "$EXTMAX")
    assert extents == pytest.approx(np.array([drawn.extmin.vec2, drawn.extmax.vec2]), abs=1e-6)
    (view,) = document.viewports.get("*Active")
    half = view.dxf.height / 2 * np.array([view.dxf.aspect_ratio, 1])
    centre = np.array(view.dxf.center)[:2]
    for low, high in (corners(document, "$LIMMIN", "$LIMMAX"), (centre - half, centre + half)):
        assert (low <= extents[0]).all() and (high >= extents[1]).all()
        assert max(high - low) < 3 * np.ptp(extents, axis=0).max()
    return extents


@pytest.mark.slow
def test_every_tools_sketch_has_true_extents(design, tmp_path):
    check(*linkwright.export(design, tmp_path / "sketch.dxf"))


@pytest.mark.slow
@pytest.mark.parametrize("stroke", ["8 mm", "3 m"])
@pytest.mark.parametrize(
    "options",
    [
        {"content": "cut-sheet"},
        {"content": "cut-sheet", "dxf_version": "r12"},
        {"content": "drawing", "units": "in"},
    ],
)
def test_cut_sheets_and_drawings_have_true_extents(tmp_path, stroke, options):
    (path,) = linkwright.export(
        linkwright.solve("evans", stroke=stroke), tmp_path / "a.dxf", **options
    )
    check(path)


@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_an_arc_reaches_beyond_its_ends_and_a_corner_may_be_the_origin(tmp_path, version):
    arc = Stroke(Layer.OUTLINES, [(Arc(0.05 + 0j, 0.05, 0.0, np.pi),)])
    artwork = Artwork("", 0j, 0.1 + 0.1j, Viewing(1e-4, UnitSystem.METRIC), {"outlines": [arc]})
    save_dxf(artwork, tmp_path / "arc.dxf", version)
    assert check(tmp_path / "arc.dxf") == pytest.approx(np.array([[0, 0], [100, 50]]), abs=1e-6)
