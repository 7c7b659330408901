"""Follows docs/tutorials/straight-stroke.md."""

import math

import ezdxf
import numpy as np
import pytest

import linkwright


def hole_spans(path):
    """Between each two holes of one plate, and the holes' diameters."""
    space = ezdxf.readfile(path).modelspace()
    circles = space.query('CIRCLE[layer=="CUT"]')
    centres = np.array([complex(*circle.dxf.center.vec2) for circle in circles])
    return np.abs(centres[:, None] - centres).ravel(), [2 * c.dxf.radius for c in circles]


def offset_as_cut(arm, frame, rocker):
    """Half the width of the band round A's best line, from the lengths by the law of cosines."""
    tilt = math.atan2(-104.76, 193.95)
    crank = arm * np.exp(1j * math.asin(50 / arm) * np.linspace(-1, 1, 501))
    reach = frame * np.exp(1j * tilt) - crank
    turn = np.arccos((arm**2 + np.abs(reach) ** 2 - rocker**2) / (2 * arm * np.abs(reach)))
    a = crank - arm * reach / np.abs(reach) * np.exp(1j * turn)
    return min(np.ptp(a.real - slope * a.imag) / 2 for slope in np.linspace(-1e-4, 1e-4, 201))


@pytest.mark.slow
def test_the_guide_is_sized_and_cut(user, shot, tmp_path):
    user.start("evans")
    user.type("stroke", "200")
    user.type("max_deviation", "0.1")
    assert "play" in user.design.warnings[0]
    user.type("pin_clearance", "0.01")
    user.type("plate_thickness", "4")
    assert not user.design.warnings
    shot("straight-stroke-design")
    assert user.figure("deviation") == pytest.approx(0.099768, abs=5e-7)
    sizes = [user.figure(name) for name in ("arm", "rocker", "pivot_x", "pivot_y")]
    assert sizes == pytest.approx([105, 105, 193.95, -104.76], abs=0.005)

    def lay_out(export):
        export.pick("cut-sheet", ".dxf")
        export.set("sheet", "300 x 200")
        export.set("kerf", "0.2")
        assert not export.preview.isNull()
        shot("straight-stroke-sheet")
        export.click(export.dialog.export_button)

    assert user.in_export_dialog(lay_out, tmp_path / "guide.dxf") == []
    (sheet,) = tmp_path.glob("*.dxf")
    spans, holes = hole_spans(sheet)
    assert holes == pytest.approx([6 + 0.01 - 0.2] * 9)
    arm, frame = (spans[np.abs(spans - length).argmin()] for length in (105, 220.44))
    assert (arm, frame) == pytest.approx((105, 220.44), abs=0.005)
    assert 0.099 < offset_as_cut(arm, frame, arm) < 0.1

    user.type("max_deviation", "0.01")
    assert user.figure("arm") == pytest.approx(180)
    assert user.figure("deviation") == pytest.approx(0.0099454, abs=5e-8)
    user.type("max_rocker", "400")
    assert user.figure("arm") == pytest.approx(140)


@pytest.mark.parametrize(
    ("limit", "tolerance", "fit", "stray"), [(0.1, 0.1, 0.01, 0.43), (0.05, 0.01, 0.005, 0.045)]
)
def test_what_a_build_adds(limit, tolerance, fit, stray):
    design = linkwright.solve(
        "evans", stroke=200, max_deviation=limit, length_tolerance=tolerance, pin_clearance=fit
    )
    assert design.figures["path_band"].to("mm") == pytest.approx(stray, rel=0.01)
