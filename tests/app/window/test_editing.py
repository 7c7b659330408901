import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QScrollArea

from synthesis.core.entry import Entry


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tool", "name", "text", "message"),
    [
        ("evans", "stroke", "5 kg", "not a unit of length"),
        ("evans", "stroke", "-5", "out of range"),
        ("evans", "stroke", "nan", "not a finite number"),
        ("evans", "stroke", "<b>1", "'<b>1' is not"),
        ("recuperator", "load_swing", "2", "from 10°"),
        ("inversor", "frame", "900", "cannot assemble"),
        ("inversor", "point_distance", "40", "both 40 mm"),
    ],
)
def test_a_bad_value_marks_its_field_and_keeps_the_last_good_design(
    user, tool, name, text, message
):
    user.start(tool)
    good, editor = user.design, user.form.editors[name]
    shown = editor.text()
    user.type(name, text)
    assert editor.property("invalid") and editor.text() == text
    assert user.form.message.isVisible() and message in user.form.message.text()
    assert user.sketch.scene is good.scene
    assert user.session.project.current.inputs == good.inputs
    user.press("Esc")
    assert (editor.text(), editor.property("invalid")) == (shown, False)
    assert not user.form.message.isVisible()


def test_two_inputs_can_pass_through_a_state_that_does_not_work(user):
    user.start("inversor")
    user.type("frame", "300")
    user.type("coupler", "320")
    assert user.session.error is None
    assert user.design.linkage.distance("A0", "B0") == pytest.approx(0.3)


def test_typing_solves_without_enter_and_arrow_keys_step(user, qtbot):
    user.start("evans")
    user.type("stroke", "220", enter=False)
    qtbot.waitUntil(lambda: user.figure("stroke") == pytest.approx(220))
    user.press("Up")
    assert user.form.editors["stroke"].text() == "230 mm"
    assert "straight line" in user.form.help.text.text()


def test_the_slider_changes_the_focused_input_in_one_step(user):
    user.start("evans")
    user.type("stroke", "100")
    slider = user.form.help.slider
    user.drag(slider, slider.width() / 2 + 8j, slider.width() + 8j)
    assert user.figure("stroke") == pytest.approx(200)
    user.press("Ctrl+Z")
    assert user.figure("stroke") == pytest.approx(100)


def test_a_mode_shows_its_own_inputs(user):
    user.start("evans")
    user.choose("method", "three-point")
    assert user.form.editors["angles"].isVisible() and not user.form.editors["stroke"].isVisible()
    assert user.figure("stroke") == pytest.approx(149.8426)


def stroke_handle(user):
    handle = next(h for h in user.design.scene.handles if h.inputs == ("stroke",))
    return user.sketch.handle_position(handle), 0.02j / user.sketch.viewport.dot


@pytest.mark.slow
def test_a_dragged_handle_follows_the_pointer_and_is_one_undo_step(user):
    user.start("evans")
    start, down = stroke_handle(user)
    user.drag(user.sketch, start, start + down)
    assert user.figure("stroke") == pytest.approx(190, abs=2)
    assert user.window.commands["undo"].text() == "Undo: Change stroke"
    user.press("Ctrl+Z")
    assert user.figure("stroke") == pytest.approx(150)
    user.press("Ctrl+Y")
    assert user.figure("stroke") == pytest.approx(190, abs=2)
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert user.window.start_page.isVisible()


def test_escape_abandons_a_drag(user):
    user.start("evans")
    start, down = stroke_handle(user)
    user.drag(user.sketch, start, start + down, release=False)
    user.press("Esc")
    QTest.mouseRelease(user.sketch, Qt.MouseButton.LeftButton)
    assert user.figure("stroke") == pytest.approx(150)
    assert user.session.document.history.redo_name is None


def test_a_late_result_never_replaces_a_newer_one(user, monkeypatch):
    user.start("evans")
    solve, release = Entry.solve, threading.Event()
    monkeypatch.setattr(Entry, "solve", lambda entry: release.wait(10) and solve(entry))
    user.session.edit({"stroke": "300"})
    user.session.document.duplicate()
    release.set()
    user.wait()
    assert user.figure("stroke") == pytest.approx(150)
    assert [entry.inputs.stroke for entry in user.session.project.entries] == [0.15, 0.15]


def test_inches_change_what_is_shown_and_typed_but_not_the_design(user):
    user.start("evans")
    user.window.commands["in"].trigger()
    user.wait()
    assert user.design.inputs.stroke == 0.15
    user.type("stroke", "8")
    assert user.form.editors["stroke"].text() == "8 in"
    user.press("Ctrl+C")
    assert QApplication.clipboard().text().splitlines()[0] == "Stroke\t8\tin"
    table = user.workspace.results.table
    user.click(table.viewport(), QPoint(20, table.rowViewportPosition(2) + 5))
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "Arm\t5.33333333333\tin"


def test_designs_are_duplicated_renamed_and_deleted(user):
    user.start("evans")
    user.press("Ctrl+D")
    user.press("F2")
    editor = user.workspace.designs.findChild(QLineEdit)
    QTest.keyClicks(editor, "<i>Lift")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.qtbot.waitUntil(lambda: user.session.project.current.name == "<i>Lift")
    first, second = user.session.project.entries
    assert second == replace(first, name="<i>Lift")
    user.window.commands["delete"].trigger()
    assert user.session.project.entries == (first,)


def test_another_tools_form_starts_at_its_top(user):
    user.start("spindle")
    bar = user.form.findChild(QScrollArea).verticalScrollBar()
    bar.setValue(bar.maximum())
    assert bar.value() > 0
    user.start("wound-flywheel")
    assert bar.maximum() > 0 and bar.value() == 0
