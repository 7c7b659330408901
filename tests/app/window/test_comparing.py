import csv
import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from app.render.theme import LIGHT
from app.window.comparison import save_dialog, sweep_dialog
from app.window.comparison.compare_dialog import CompareDialog
from app.window.comparison.sweep_dialog import SweepDialog
from synthesis.core.progress import report
from synthesis.core.registry import TOOLS
from tests.user import LEFT, point

AWKWARD = "=1+1 <b> $x$ Ø µ 日本"


def add(user, tool, name="", **given):
    user.session.document.add(TOOLS[tool], name, given)
    user.wait()


def finish(user, dialog):
    user.qtbot.waitUntil(lambda: not dialog.series.busy, timeout=60_000)


def opened(user, kind):
    dialog = kind(user.window, user.session, LIGHT)
    with user.qtbot.waitExposed(dialog):
        dialog.show()
    return dialog


def enter(editor, text):
    editor.setFocus()
    editor.selectAll()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)


def click_row(listing, index):
    QTest.mouseClick(
        listing.viewport(), LEFT, pos=listing.visualItemRect(listing.item(index)).center()
    )


def test_a_sweep_runs_by_itself_and_a_clicked_value_is_one_undo_step(user, tmp_path, monkeypatch):
    add(user, "evans", stroke=200)
    dialog = opened(user, SweepDialog)
    finish(user, dialog)
    assert (dialog.bar.start.text(), dialog.bar.stop.text()) == ("100 mm", "300 mm")
    assert dialog.figure == "deviation"
    points = dialog.sweep.points
    click_row(dialog.figures, 0)
    assert dialog.figure == "stroke" and dialog.sweep.points is points
    assert not dialog.series.busy

    monkeypatch.setattr(save_dialog, "choose_target", lambda *_: (tmp_path / "a.csv", ""))
    QTest.mouseClick(dialog.save_table, LEFT)
    _, *rows = csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert [float(row[0]) for row in rows] == list(range(100, 301, 10))

    QTest.mouseClick(dialog.canvas, LEFT, pos=point(dialog.canvas.places[15]))
    assert dialog.canvas.reading.splitlines()[0] == "Stroke: 250 mm"
    assert user.figure("stroke") == pytest.approx(200)
    user.click(dialog.use)
    assert user.figure("stroke") == pytest.approx(250) and not dialog.isVisible()
    user.session.undo()
    user.wait()
    assert user.figure("stroke") == pytest.approx(200)


@pytest.mark.slow
def test_a_gap_tells_its_reason_and_a_bad_range_says_why(user):
    add(user, "linkage")
    dialog = opened(user, SweepDialog)
    dialog.bar.inputs.setCurrentIndex(dialog.bar.inputs.findData("A0-B0"))
    enter(dialog.bar.steps, "1")
    assert "from 2 to 1000" in dialog.problem.text() and dialog.isVisible()
    enter(dialog.bar.steps, "3")
    enter(dialog.bar.stop, "0.24 m")
    finish(user, dialog)
    QTest.mouseClick(dialog.canvas, LEFT, pos=point(dialog.canvas.places[2]))
    assert "cannot assemble" in dialog.problem.text() and not dialog.use.isEnabled()
    QTest.mouseClick(dialog.canvas, LEFT, pos=point(dialog.canvas.places[1]))
    user.click(dialog.use)
    assert user.design.linkage.distance("A0", "B0") == pytest.approx(0.15)


def test_cancel_keeps_the_points_so_far_and_ends_the_work(user, monkeypatch):
    solve_points, ended = sweep_dialog.solve_points, threading.Event()

    def stalling(*arguments):
        try:
            yield next(solve_points(*arguments))
            while not ended.wait(0.01):
                report(0.5)
        finally:
            ended.set()

    monkeypatch.setattr(sweep_dialog, "solve_points", stalling)
    add(user, "evans")
    dialog = opened(user, SweepDialog)
    try:
        user.qtbot.waitUntil(lambda: dialog.progress.value() == 500, timeout=60_000)
        QTest.mouseClick(dialog.cancel, LEFT)
        assert dialog.status.text() == "Stopped after 1 of 21" and dialog.again.isVisible()
        assert ended.wait(30)
    finally:
        ended.set()
        dialog.reject()


def test_compare_plays_the_designs_together_and_picks_out_what_differs(user):
    add(user, "evans", AWKWARD, stroke=100, cycle_time=2)
    add(user, "evans", "large", stroke=200)
    dialog = opened(user, CompareDialog)
    finish(user, dialog)
    small, large = dialog.strip.sketches

    def toggle(box):
        QTest.mouseClick(box, LEFT, pos=QPoint(8, box.height() // 2))

    dialog.playback.scrub(90)
    assert (small.frame, large.frame) == (90, 90)
    toggle(dialog.in_step)
    assert (small.frame, large.frame) == (180, 90)
    assert large.viewport.dot > 1.5 * small.viewport.dot
    toggle(dialog.one_scale)
    assert large.viewport.dot == small.viewport.dot

    def labels():
        return {dialog.table.item(n, 0).text(): n for n in range(dialog.table.rowCount())}

    tints = {k: dialog.table.item(n, 0).background().color().name() for k, n in labels().items()}
    assert tints["Stroke"] == LIGHT.selected != tints["Method"]
    toggle(dialog.only_differing)
    assert "Stroke" in labels() and "Method" not in labels()

    QTest.mouseClick(dialog.copy, LEFT)
    header, *rows = (line.split("\t") for line in QGuiApplication.clipboard().text().splitlines())
    assert header[4:] == [f"'{AWKWARD}", "large"]
    assert ["input", "stroke", "mm", "yes", "100.0", "200.0"] in rows
    click_row(dialog.designs, 0)
    assert [column.entry.name for column in dialog.columns] == ["large"]
    dialog.reject()


def test_compare_says_how_to_get_a_second_design(user):
    add(user, "torus-seal")
    dialog = opened(user, CompareDialog)
    assert dialog.advice.isVisible() and "Duplicate" in dialog.advice.text()
    dialog.reject()


@pytest.mark.slow
def test_the_figures_are_listed_as_the_design_labels_them_whatever_the_first_point(user):
    add(user, "linkage")
    dialog = opened(user, SweepDialog)
    for editor, text in ((dialog.bar.steps, "2"), (dialog.bar.start, "100")):  # no crank turns
        enter(editor, text)
    finish(user, dialog)
    listed = {dialog.figures.item(n).text() for n in range(dialog.figures.count())}
    assert dialog.sweep.points[0].figures["grashof_margin"].label not in listed
    assert listed >= {figure.label for figure in user.design.figures.values()}
    dialog.reject()
