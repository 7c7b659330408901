import csv
import math
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from app.render.pose_drag import grip_positions
from synthesis.core.tool import Tool


@pytest.fixture
def table(user):
    user.start("spatial-dyad")
    return user.workspace.plots.tables["poses"]


def poses(user):
    return np.array(user.design.inputs.poses)


def type_cell(user, table, row, column, text):
    index = table.model.index(row, column)
    user.click(table.view.viewport(), table.view.visualRect(index).center())
    table.view.edit(index)
    editor = [line for line in table.view.findChildren(QLineEdit) if line.isVisible()][-1]
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QTest.qWait(20)
    user.wait()


def test_a_cell_takes_units_and_a_bad_one_is_named(user, table):
    type_cell(user, table, 1, 0, "2 in")
    assert poses(user)[1, 0] == 0.0508
    type_cell(user, table, 2, 4, "3 kg")
    assert "row 3, ry: 'kg' is not a unit of angle" in user.form.message.text()
    assert poses(user)[1, 0] == 0.0508


def test_cells_typed_faster_than_they_are_solved_are_all_kept(user, table, monkeypatch):
    may_solve, solve = threading.Event(), Tool.solve
    monkeypatch.setattr(Tool, "solve", lambda *a, **k: may_solve.wait(60) and solve(*a, **k))
    user.click(table.view.viewport(), table.view.visualRect(table.model.index(1, 0)).center())

    def keys(text):
        for key in text:
            QTest.keyClick(table.view.focusWidget(), key)
            QApplication.processEvents()

    keys("11\t22\t3")
    may_solve.set()
    user.wait()
    keys("3\t")
    user.wait()
    assert poses(user)[1, :3] == pytest.approx([0.011, 0.022, 0.033])


def test_one_copied_value_is_pasted_into_the_current_cell(user, table):
    user.click(table.view.viewport(), table.view.visualRect(table.model.index(2, 1)).center())
    QApplication.clipboard().setText("2 in\n")
    user.press("Ctrl+V")
    assert poses(user)[2, :3] == pytest.approx([0.1, 0.0508, 0.01])


@pytest.mark.slow
def test_a_fourth_pose_gives_ranked_candidates_to_click(user, table):
    user.click(table.buttons["Add row"])
    assert len(poses(user)) == 4
    candidates = user.workspace.results.candidates
    user.click(candidates.viewport(), candidates.visualItemRect(candidates.item(1, 0)).center())
    second = user.design.candidates[1].figures["link_length"]
    assert user.figure("link_length") == second.to("mm")
    for _ in range(2):
        user.click(table.buttons["Remove"])
    assert len(poses(user)) == 3 and "at least 3 rows" in user.form.message.text()


@pytest.mark.slow
def test_poses_come_from_a_file_and_from_the_clipboard(user, table, tmp_path):
    text = "x;y;z;rx;ry;rz\n0;0;0;0;0;0\n40,0;10;15;20;-10;35\n60;50;-10;-15;40;60"
    (tmp_path / "lid.csv").write_text(text, "utf-16")
    user.answering(lambda: user.click(table.buttons["Load…"]), tmp_path / "lid.csv")
    assert user.figure("link_length") == pytest.approx(33.983981)
    user.press("Ctrl+Z")
    assert user.figure("link_length") > 40
    QApplication.clipboard().setText(text.replace(";", "\t"))
    user.click(table.buttons["Paste"])
    assert user.figure("twist", "deg") == pytest.approx(45.744188)


@pytest.mark.slow
def test_a_pose_is_moved_and_turned_by_dragging_it_in_3d(user, table):
    user.press("Ctrl+4")
    solid, before = user.workspace.views.solid, poses(user)
    solid.repaint()

    def grip(row, which):
        seen = grip_positions(user.design.scene.pose_handles, solid.stage.orbit)[row, which]
        return (complex(solid.width(), solid.height()) + seen.conjugate() * solid.height()) / 2

    start = grip(2, 0)
    user.drag(solid, start, start + 20)
    millimetres = 20 * 2 * solid.stage.orbit.half_height / solid.height()
    assert 1000 * (poses(user) - before)[2, :3] == pytest.approx([millimetres, 0, 0], abs=0.2)
    assert poses(user)[2, 3:] == pytest.approx(before[2, 3:])
    origin, tip = grip(0, 0), grip(0, 1)
    user.drag(solid, tip, origin + 1.3 * (tip - origin) * np.exp(-0.3j))
    assert poses(user)[0, 3:] == pytest.approx([0, 0, 0.3], abs=math.radians(3))
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert poses(user) == pytest.approx(before)


def test_a_designs_own_table_is_offered_for_export(user, tmp_path):
    user.start("descent-belt")
    user.export(tmp_path / "belt.csv", table="thickness")
    with (tmp_path / "belt.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert max(float(row["thickness [mm]"]) for row in rows) == pytest.approx(0.96524, abs=1e-5)


def test_a_run_that_does_not_repeat_can_be_stepped_to_its_very_end(user):
    user.start("descent-belt")
    user.press("Left")
    assert user.workspace.timeline.clock.text() == "13.51 / 13.51 s"


def test_a_cell_says_what_it_took_for_a_doubtful_unit(user, table):
    type_cell(user, table, 1, 4, "10 grad")
    assert poses(user)[1, 4] == pytest.approx(math.radians(9))
    assert table.note.isVisible() and "Row 2, ry: 'grad' was taken as the gon" in table.note.text()
