"""From the start page through editing, playing and exporting."""

import json
import math

import ezdxf
import numpy as np
import pytest
from PIL import Image
from PySide6.QtWidgets import QAbstractButton, QLabel, QMessageBox

from app.export.settings import View
from synthesis.core.registry import TOOLS
from tests.step_reader import read_step

EDITS = {
    "recuperator": ("arm", "4 in", "frame", 101.6 * math.hypot(1, 1.4), ".step"),
    "evans": ("stroke", "8 in", "stroke", 203.2, ".gif"),
    "inversor": ("crank", "3 cm", "max_radius", 120, ".step"),
    "conic": ("semi_x", "0.13 m", "crank", 65, ".png"),
}


@pytest.mark.slow
@pytest.mark.parametrize("tool", EDITS)
def test_a_tool_is_opened_edited_played_and_exported(user, tool, tmp_path, qtbot):
    name, text, figure, expected, suffix = EDITS[tool]
    user.start(tool)
    before = user.sketch.grab().toImage()
    user.type(name, text)
    assert user.figure(figure) == pytest.approx(expected)
    edited = user.sketch.grab().toImage()
    assert edited != before

    timeline = user.workspace.timeline
    user.click(timeline.buttons["play"])
    qtbot.waitUntil(lambda: timeline.slider.value() > 15)
    user.click(timeline.buttons["play"])
    assert user.sketch.frame == timeline.slider.value()
    assert user.sketch.grab().toImage() != edited

    assert user.export(tmp_path / "a.dxf") == []
    circles = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("CIRCLE")
    centres = np.array([complex(*circle.dxf.center.vec2) for circle in circles])
    for track in user.design.scene.points.values():
        assert np.abs(centres - 1000 * track[user.sketch.frame]).min() < 1e-9

    user.press("Ctrl+2")
    if suffix == ".gif":
        user.press("Ctrl+1")
    assert user.export(tmp_path / f"a{suffix}") == []
    if suffix == ".step":
        assert set(user.design.linkage.links) < set(read_step(tmp_path / "a.step")[1])
    else:
        with Image.open(tmp_path / f"a{suffix}") as picture:
            is_sketch = min(picture.convert("RGB").getpixel((0, picture.height - 1))) > 245
        assert is_sketch == (user.workspace.views.view is View.SKETCH)


@pytest.mark.slow
@pytest.mark.parametrize("tool", TOOLS)
def test_every_tool_shows_whole_at_1366_by_768(user, tool, qtbot):
    user.window.resize(1366, 720)
    user.session.document.add(TOOLS[tool], given={})
    user.wait()
    plots = user.workspace.plots
    for index in range(len(plots.tables), plots.tabs.count()):
        user.click(plots.tabs, plots.tabs.tabRect(index).center())
        assert 1 <= len(plots.canvas.panes) <= 3
    assert (user.window.width(), user.window.height()) == (1366, 720)
    for widget in user.window.findChildren(QLabel) + user.window.findChildren(QAbstractButton):
        if widget.isVisible() and not getattr(widget, "wordWrap", bool)():
            assert widget.sizeHint().width() <= widget.width(), widget.text()
    table = user.workspace.results.table
    assert table.rowCount() == len(user.design.figures)
    assert table.sizeHintForColumn(0) <= table.columnWidth(0)


@pytest.mark.slow
def test_a_project_is_saved_closed_and_reopened_from_the_recent_list(user, tmp_path):
    user.start("evans")
    user.start("conic")
    user.type("semi_y", "75", enter=False)
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "rig 1.5")
    path = tmp_path / "rig 1.5.linkwright"
    assert [d["tool"] for d in json.loads(path.read_bytes())["designs"]] == ["evans", "conic"]
    assert not user.window.isWindowModified()

    user.press("Ctrl+N")
    assert user.window.start_page.isVisible()
    (recent,) = user.window.start_page.recent_buttons
    user.click(recent)
    user.qtbot.waitUntil(lambda: user.design is not None)
    user.wait()
    assert user.form.editors["semi_y"].text() == "75 mm"
    designs = user.workspace.designs.list
    user.click(designs.viewport(), designs.visualItemRect(designs.item(0)).center())
    assert user.figure("stroke") == pytest.approx(150)


def test_unsaved_changes_are_asked_about(user):
    user.start("evans")
    (question,) = user.answering(user.window.close, QMessageBox.StandardButton.Cancel)
    assert "Save the changes" in question and user.window.isVisible()
    user.answering(lambda: user.press("Ctrl+N"), QMessageBox.StandardButton.Discard)
    assert user.session.project.entries == ()


def test_a_damaged_file_leaves_the_project_open(user, tmp_path):
    (tmp_path / "bad.linkwright").write_text("<b>{")
    user.start("evans")
    user.session.document.mark_saved()
    answers = (tmp_path / "bad.linkwright", QMessageBox.StandardButton.Ok)
    (message,) = user.answering(lambda: user.press("Ctrl+O"), *answers)
    assert "damaged" in message and user.figure("stroke") == pytest.approx(150)
