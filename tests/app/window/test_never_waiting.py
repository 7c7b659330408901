"""The solver is held, and the window goes on. Points are in mm."""

import threading
from contextlib import contextmanager

import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.window.widgets.dialogs import Button
from geometry.solver.circuit import Circuit
from synthesis.core.entry import Entry
from synthesis.core.progress import report
from tests.drafter import Drafter
from tests.projects import read_project

pytestmark = pytest.mark.slow


class Paints(QObject):
    count = 0

    def eventFilter(self, watched, event):
        self.count += event.type() is QEvent.Type.Paint
        return False


@pytest.fixture
def held(user, monkeypatch):
    """Within it no solve ends and `user` waits for none. A window that did would time one out."""

    @contextmanager
    def holding(share=None):
        free, solve, timed_out = threading.Event(), Entry.solve, []

        def late(entry):
            if share is not None:
                report(share)
            timed_out.append(not free.wait(60))
            return solve(entry)

        with monkeypatch.context() as patch:
            patch.setattr(Entry, "solve", late)
            patch.setattr(user, "wait", QApplication.processEvents)
            try:
                yield
                user.qtbot.waitUntil(lambda: user.session.solver.job is not None)
            finally:
                free.set()
        assert not any(timed_out)

    return holding


@pytest.fixture
def path(user, tmp_path):
    """The file of a project with an Evans linkage, whose stroke is 150 mm."""
    user.start("evans")
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "held.linkwright")
    return tmp_path / "held.linkwright"


def undo_all(user):
    """The names of the steps, latest first."""
    names = []
    while name := user.session.document.history.undo_name:
        names.append(name)
        user.press("Ctrl+Z")
    return names


def test_the_window_paints_and_takes_clicks_edits_undo_and_save(user, path, held):
    paints, before = Paints(), path.read_bytes()
    user.sketch.installEventFilter(paints)
    with held():
        user.type("stroke", "200")
        user.type("cycle_time", "3")
        user.type("stroke", "250")
        user.workspace.refresh_panels()
        assert [user.form.editors[name].text() for name in ("stroke", "cycle_time")] == ["250", "3"]
        user.press("Ctrl+Z")
        user.press("Ctrl+S")
        user.type("stroke", "300")
        user.press("Space")
        painted = paints.count
        user.qtbot.waitUntil(lambda: paints.count > painted + 5 and user.sketch.frame > 0)
        user.click(user.workspace.timeline.slider)
        user.qtbot.waitUntil(user.workspace.progress.isVisible)
        assert user.figure("stroke") == pytest.approx(150) and path.read_bytes() == before
    user.wait()
    saved = read_project(path).current.inputs
    assert (saved.stroke, saved.cycle_time) == (0.2, 3)
    assert user.figure("stroke") == pytest.approx(300) and user.window.isWindowModified()
    assert undo_all(user)[:-1] == ["Change stroke", "Change cycle time", "Change stroke"]


def test_undo_and_save_do_not_wait_for_a_design_to_be_shown(user, path, held):
    user.type("stroke", "200")
    user.type("stroke", "250")
    with held():
        for keys in ("Ctrl+Z", "Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+S"):
            user.press(keys)
        assert read_project(path).current.inputs.stroke == 0.2
    user.wait()
    assert user.figure("stroke") == pytest.approx(200)


def test_arrow_keys_each_step_from_the_last(user, path, held):
    user.form.editors["stroke"].setFocus()
    with held():
        for _ in range(3):
            QTest.keyClick(user.form.editors["stroke"], Qt.Key.Key_Up)
    user.wait()
    assert user.figure("stroke") == pytest.approx(180)


def test_a_four_bar_drawn_ahead_of_the_solver_comes_out_whole(user, held):
    user.start("linkage")
    draw = Drafter(user)
    with held():
        draw.use(None, 0, 30j, 90 + 60j, 100)
        user.press("Esc")
        draw.use("motor", 0)
        draw.use("ground", 100)
        draw.use("select")
        draw.drag(90 + 60j, 90 + 70j)
        assert not draw.linkage.joints
    user.wait()
    assert user.design.details["grashof"] == "crank-rocker"
    assert [draw.at(name) for name in "ABCD"] == pytest.approx([0, 30j, 90 + 70j, 100])
    assert undo_all(user)[:-1] == ["Move C", "Draw ground pivot", "Draw motor", *["Draw bar"] * 3]


def test_values_typed_in_the_inspector_build_on_each_other(user, held):
    user.start("linkage")
    draw = Drafter(user)
    draw.four_bar()
    draw.use("select", 90 + 60j)
    with held():
        draw.set("Name", "Knee")
        draw.set("x", "95")
        draw.set("y", "65")
    user.wait()
    assert draw.at("Knee") == pytest.approx(95 + 65j)


def test_export_and_close_act_on_the_latest_edit(user, path, held):
    with held():
        user.type("stroke", "200")
        user.click(user.window.export_button)
        user.click(user.window.export_button)
        assert QApplication.activeModalWidget() is None
    shown = []
    user.answering(user.wait, lambda export: shown.append(export.dialog._showing.design))
    assert [design.inputs.stroke for design in shown] == [0.2]

    with held():
        user.type("stroke", "250", enter=False)
        assert not user.window.close() and user.window.isVisible()
    user.answering(user.wait, Button.Save)
    assert read_project(path).current.inputs.stroke == 0.25 and not user.window.isVisible()


def test_save_waits_for_a_long_study_but_a_newer_value_does_not(user, path, held):
    with held(share=0.3):
        user.type("stroke", "200")
        user.type("stroke", "250")
        user.qtbot.waitUntil(lambda: not user.session.solver.has_queue)
    user.wait()
    with held(share=0.3):
        user.type("cycle_time", "3")
        user.press("Ctrl+S")
        user.qtbot.waitUntil(lambda: user.workspace.progress.isVisible())
        user.qtbot.wait(200)
    user.wait()
    saved = read_project(path).current.inputs
    assert (saved.stroke, saved.cycle_time) == (0.25, 3)


def test_cancel_gives_up_an_edit_and_lets_the_queue_go_on(user, path, held):
    user.type("stroke", "200")
    with held():
        user.type("stroke", "250")
        user.press("Ctrl+S")
        user.qtbot.waitUntil(user.workspace.progress.isVisible)
        user.click(user.workspace.progress.button)
        user.qtbot.waitUntil(lambda: read_project(path).current.inputs.stroke == 0.2)
    user.wait()
    assert user.figure("stroke") == pytest.approx(200)


def test_no_circuit_is_solved_on_the_gui_thread(user, monkeypatch):
    threads, solve = [], Circuit.__init__

    def watched(*arguments, **options):
        threads.append(threading.current_thread())
        solve(*arguments, **options)

    monkeypatch.setattr(Circuit, "__init__", watched)
    user.start("evans")
    user.window.commands["as linkage"].trigger()
    user.wait()
    draw = Drafter(user)
    for pen in ("select", "pose"):
        user.window.playback.seek(40)
        draw.use(pen)
        place = 1000 * draw.editor.shown.joints["B"]
        draw.drag(place, place + 10)
    draw.use("tracer", 500 * sum(draw.editor.shown.joints[name] for name in "AB"))
    assert undo_all(user)[:2] == ["Draw tracer", "Move B"]
    assert len(threads) > 10 and threading.main_thread() not in threads
