"""Follows docs/tutorials/walking-linkage.md."""

from functools import partial
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import linkwright
from tests.import_dialog import choose, finish, importing, read
from tests.step_reader import read_step
from tests.user import LEFT, point

FOOT = Path(__file__).parents[4] / "docs" / "tutorials" / "foot.svg"
FLOOR = 0.01


def click_curve(dialog, place):
    read(dialog)
    view = dialog.preview.curves
    QTest.mouseClick(view, LEFT, pos=point(view.viewport.to_screen(place)))


def holes(part):
    """The centres of a plate's round ends and holes, in mm."""
    return np.array([complex(*centre[:2]) for centre, _, _ in part.cylinders])


def shared(first, second):
    return first[np.abs(first[:, None] - second).min(axis=1).argmin()]


def stride_and_lift(parts):
    """From the holes in the solids, by the law of cosines."""
    base, crank, coupler, rocker = (holes(parts[k]) for k in ("base", "crank", "coupler", "rocker"))
    a0, a, b0, b = (shared(link, other) for link in (crank, rocker) for other in (base, coupler))
    foot = coupler[coupler.imag.argmin()]
    assert abs(a - a0) == pytest.approx(44)
    pins = a0 + (a - a0) * np.exp(2j * np.pi * np.arange(3600) / 3600)
    reach, rod = b0 - pins, abs(b - a)
    opening = np.arccos((rod**2 + abs(reach) ** 2 - abs(b - b0) ** 2) / (2 * rod * abs(reach)))
    way = reach / abs(reach) * np.exp(1j * opening * np.sign(((b - a) / (b0 - a)).imag))
    path = pins + (foot - a) / (b - a) * rod * way
    return np.ptp(path.real), np.ptp(path.imag)


@pytest.mark.slow
def test_a_drawn_path_becomes_a_leg(user, shot, tmp_path):
    def foot(dialog):
        click_curve(dialog, 0.18 + 1j * FLOOR)
        assert dialog.destination.currentText() == "New design: Follow a curve"
        shot("walking-linkage-import")
        finish(dialog)

    def body(dialog):
        click_curve(dialog, 0.18 + 0.09j)
        choose(dialog, dialog.destination, "This design: Pivot region")
        finish(dialog)

    importing(user, user.window.commands["import"].trigger, foot, FOOT)
    user.wait()
    assert user.design.name == "foot"
    assert user.figure("rms_error") == pytest.approx(0.29, abs=0.005)
    assert min(user.design.linkage.joints[name].imag for name in ("A0", "B0")) < FLOOR

    importing(user, user.workspace.views.pens["import"].click, body, FOOT)
    user.wait()
    for candidate in user.design.candidates:
        assert min(candidate.linkage.joints[name].imag for name in ("A0", "B0")) > 0.09 - 1e-9
    shot("walking-linkage-candidates")
    assert user.figure("rms_error") == pytest.approx(1.24, abs=0.005)
    assert [user.figure("max_departure"), user.figure("crank")] == pytest.approx(
        [8.3, 49.2], abs=0.05
    )
    assert user.figure("min_transmission_angle", "deg") == pytest.approx(39.9, abs=0.05)
    assert np.mean(user.design.scene.points["P"].imag < FLOOR + 0.004) < 0.5

    user.window.commands["as linkage"].trigger()
    user.wait()
    assert user.figure("path_width") == pytest.approx(134, abs=0.5)
    joints = user.design.linkage.joints
    user.click(user.sketch, point(user.sketch.viewport.to_screen((joints["A0"] + joints["A"]) / 2)))
    length = user.workspace.inspector.editors["Length"]
    length.setFocus()
    length.selectAll()
    QTest.keyClicks(length, "44")
    QTest.keyClick(length, Qt.Key.Key_Return)
    user.wait()
    shot("walking-linkage-edited")
    step = user.figure("path_width"), user.figure("path_height")
    assert step == pytest.approx((119.9, 26.0), abs=0.05)
    assert user.figure("min_transmission_angle", "deg") == pytest.approx(46.4, abs=0.05)

    def assembly(export):
        export.pick("assembly", ".step")
        export.click(export.dialog.export_button)

    assert user.answering(partial(user.press, "Ctrl+E"), assembly, tmp_path / "leg.step") == []
    assert user.window.focusWidget() is length
    _, parts = read_step(tmp_path / "leg.step")
    assert all(part.is_one_valid_solid for part in parts.values())
    assert stride_and_lift(parts) == pytest.approx(step, abs=0.01)

    # Small and with few frames, for the test's sake.
    assert user.export(tmp_path / "leg.mp4", size="640x480", fps="5") == []
    frames = imageio_ffmpeg.read_frames(str(tmp_path / "leg.mp4"))
    assert next(frames)["duration"] == pytest.approx(4)
    assert len(set(frames)) == 20


def test_a_six_bar_follows_more_closely():
    drawn = {"target": f"{FOOT}#curve=1", "pivot_region": f"{FOOT}#curve=2"}
    design = linkwright.solve("path", mechanism="six-bar", **drawn)
    assert design.figures["rms_error"].to("mm") < 0.1
