import json
import pickle
import threading
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

from app.project import write_project
from app.window.imports import dialog as dialog_module
from app.window.panels.table_editor import TableEditor
from geometry.base.units import UnitSystem
from synthesis.core.registry import find_tool
from synthesis.core.search_fields import Curve
from tests.import_dialog import choose, finish, importing, read
from tests.user import LEFT, point

DRAWING = """<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="100mm"
viewBox="0 0 200 100"><polygon id="&lt;b&gt;plate" points="10,90 70,90 70,10 10,10"/>
<polygon id="wedge" points="100,90 180,90 100,50"/></svg>"""
FOUR_BAR = (
    "M[J[R, P[0, 0], L[ground, L1]], J[R, P[0, 30], L[L1, L2]], "
    "J[R, P[110, 80], L[L2, L3]], J[R, P[120, 0], L[ground, L3]]]"
)
POSES = "x\ty\tz\trx\try\trz\n0\t0\t0\t0\t0\t0\n40\t10\t15\t20\t-10\t35\n60\t50\t-10\t-15\t40\t60"


def words_of(dialog):
    return "\n".join(each.text() for each in dialog.findChildren(QLabel) if each.isVisible())


def drop(user, url, widget=None):
    """Whether the window takes it."""
    window, data = user.window, QMimeData()
    data.setUrls([url if isinstance(url, QUrl) else QUrl.fromLocalFile(str(url))])
    where = (widget or window).mapTo(window, (widget or window).rect().center())
    rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(
        window.windowHandle(), entering := QDragEnterEvent(QPointF(where), *rest)
    )
    if entering.isAccepted():
        QApplication.sendEvent(window.windowHandle(), QDropEvent(QPointF(where), *rest))
    return entering.isAccepted()


def saved(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def test_a_curve_is_clicked_scaled_and_reversed_and_the_import_is_one_step(user, tmp_path):
    path = saved(tmp_path / "R&D.svg", DRAWING)

    def steps(dialog):
        read(dialog)
        assert not dialog.import_button.isEnabled()
        listed, view = dialog.preview.curve_list.model(), dialog.preview.curves
        rows = {tuple(listed.index(r, c).data() for c in range(3)) for r in range(2)}
        assert ("<b>plate", "closed", "60 \N{MULTIPLICATION SIGN} 80 mm") in rows
        QTest.mouseClick(view, LEFT, pos=point(view.viewport.to_screen(0.14 + 0.03j)))
        assert dialog.preview.curve_list.currentIndex().siblingAtColumn(0).data() == "wedge"
        QTest.keyClicks(dialog.shaping.wanted_width, "-")
        assert not dialog.import_button.isEnabled() and "width must be" in words_of(dialog)
        dialog.shaping.wanted_width.setText("4 cm")
        dialog.shaping.reverse.click()
        finish(dialog)

    importing(user, user.window.commands["import"].trigger, steps, path)
    entry = user.session.project.current
    points = 1000 * np.array(entry.inputs.target) @ [1, 1j]
    assert (entry.name, entry.tool.name) == ("R&D", "path")
    assert points[0] == pytest.approx(50 + 5j)
    assert (points.conj() * np.roll(points, -1)).imag.sum() / 2 == pytest.approx(-400, rel=0.02)
    assert user.session.document.history.undo_name == "Import R&D.svg"
    user.session.solver.forget()
    user.window.commands["undo"].trigger()
    assert not user.session.project.entries and user.session.document.history.undo_name is None


@pytest.mark.slow
def test_a_table_dropped_on_a_field_goes_to_the_open_design_in_the_chosen_unit(user, tmp_path):
    user.start("spatial-dyad")
    before = user.session.project
    field = next(
        e for e in user.form.editors.values() if isinstance(e, QLineEdit) and e.isVisible()
    )

    def steps(dialog):
        read(dialog)
        assert dialog.destination.currentText() == "This design: Poses"
        assert "#" not in words_of(dialog) and not dialog.notes.isVisible()
        choose(dialog, dialog.questions.boxes["units"], "in")
        assert dialog.preview.cells.model().index(1, 0).data() == "1016"
        finish(dialog)

    path = saved(tmp_path / "lid.tsv", POSES)
    importing(user, partial(drop, user, path, field), steps)
    user.wait()
    assert user.figure("link_length", "in") == pytest.approx(33.983981)
    assert len(user.session.project.entries) == 1 and "lid" not in field.text()
    user.press("Ctrl+Z")
    assert user.session.project == before


def test_a_question_with_no_usual_answer_must_be_answered(user):
    QApplication.clipboard().setText("x [mm]\ty [mm]\n1,000\t2,000\n3,000\t2,500\n4,000\t7,250")

    def steps(dialog):
        read(dialog)
        (box,) = dialog.questions.boxes.values()
        assert box.currentIndex() < 0 and not dialog.import_button.isEnabled()
        assert "#" not in words_of(dialog)
        shown = set()
        for index in range(box.count()):
            (box,) = dialog.questions.boxes.values()
            choose(dialog, box, box.itemText(index))
            assert dialog.import_button.isEnabled()
            shown.add(dialog.preview.cells.model().index(2, 1).data())
        assert shown == {"7.25", "7250"}

    importing(user, partial(user.press, "Ctrl+V"), steps)
    assert not user.session.project.entries


def test_a_pasted_mechanism_is_added_and_leaves_the_open_drawing_alone(user):
    user.session.document.add(find_tool("linkage"), given={})
    user.wait()
    before = user.session.project.entries
    QApplication.clipboard().setText(FOUR_BAR)

    def steps(dialog):
        read(dialog)
        assert "4 joints and 3 links" in dialog.summary.text()
        assert dialog.preview.sketch.isVisible()
        finish(dialog)

    importing(user, partial(user.press, "Ctrl+V"), steps)
    user.wait()
    assert user.session.project.entries[:-1] == before
    joints = sorted(user.design.linkage.joints.values(), key=abs)
    assert joints == pytest.approx([0, 0.03j, 0.12, 0.11 + 0.08j])
    user.press("Ctrl+Z")
    assert user.session.project.entries == before


def test_a_stored_mechanism_is_chosen_by_its_name(user, tmp_path):
    stored = {"long": FOUR_BAR, "short": FOUR_BAR.replace("0, 30", "0, 20")}
    path = saved(tmp_path / "trials.pyslvs", json.dumps({"mechanism": "M[]", "storage": stored}))

    def steps(dialog):
        read(dialog)
        choose(dialog, dialog.questions.boxes["mechanism"], "short")
        finish(dialog)

    importing(user, partial(drop, user, path), steps)
    user.wait()
    assert user.design.linkage.distance("P0", "P1") == pytest.approx(0.02)


def test_another_programs_file_is_refused_by_its_name(user, tmp_path):
    def steps(dialog):
        read(dialog)
        assert "SAM project" in dialog.preview.words.text() and not dialog.import_button.isEnabled()

    importing(user, partial(drop, user, saved(tmp_path / "press.sam", "1 2\n3 4\n5 7")), steps)


def test_a_pickled_file_is_refused_and_never_run(user, tmp_path):
    class Marker:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    def steps(dialog):
        read(dialog)
        assert "pickle" in dialog.preview.words.text() and not dialog.import_button.isEnabled()

    path = saved(tmp_path / "old.pyslvs", pickle.dumps({"mechanism": Marker()}))
    importing(user, partial(drop, user, path), steps)
    assert not (tmp_path / "ran").exists() and not user.session.project.entries


def test_a_dropped_project_opens_and_an_address_is_not_taken(user, tmp_path):
    user.start("evans")
    write_project(user.session.project, path := tmp_path / "lift.linkwright")
    user.press("Ctrl+Z")
    assert not drop(user, QUrl("https://example.invalid/foot.svg"))
    assert not drop(user, QUrl("file://example.invalid/foot.svg"))
    assert drop(user, path)
    user.qtbot.waitUntil(lambda: user.window.files.path == path)
    assert user.session.project.current.tool.name == "evans"


def test_a_slow_reading_shows_a_busy_sign_and_never_replaces_a_newer_one(user, monkeypatch):
    gate, threads, real = threading.Event(), [], dialog_module.read

    def slowly(request):
        if request.answers.get("units") == "in":
            threads.append(threading.current_thread())
            gate.wait(60)
        return real(request)

    def steps(dialog):
        read(dialog)
        dialog.questions.answered.emit("units", "in")
        user.qtbot.waitUntil(dialog.preview.busy_sign.isVisible)
        assert dialog.cancel_button.isEnabled() and not dialog.import_button.isEnabled()
        dialog.questions.answered.emit("units", "cm")
        read(dialog)
        gate.set()
        threads[0].join()
        QTest.qWait(50)
        assert dialog.value[1][0] == pytest.approx(0.4)

    monkeypatch.setattr(dialog_module, "read", slowly)
    QApplication.clipboard().setText(POSES)
    importing(user, user.window.importer.paste, steps)


def test_a_clean_paste_into_a_table_needs_no_dialog_and_says_what_it_assumed(user):
    user.start("spatial-dyad")
    QApplication.clipboard().setText(POSES)
    user.workspace.plots.tables["poses"].view.setFocus()
    user.answering(partial(user.press, "Ctrl+V"))
    assert user.figure("link_length") == pytest.approx(33.983981)
    assert user.session.document.history.undo_name == "Import the clipboard"
    message = user.window.statusBar().currentMessage()
    assert "took mm" in message and "#" not in message


def test_a_table_switches_the_open_design_to_it_and_a_refusal_reaches_the_form(user, tmp_path):
    user.start("belt-variator")
    before = user.session.project
    for rows, works in (("0,3\n15,1.5\n30,1", True), ("0,3\n15,-1\n30,1", False)):
        path = saved(tmp_path / "ratios.csv", f"position,ratio\n{rows}")
        importing(user, partial(user.window.importer.bring, path), finish)
        user.wait()
        inputs = user.session.project.current.inputs
        assert inputs.uses("ratios") and [ratio for _, ratio in inputs.ratios] == [3, 1.5, 1]
        assert user.form.message.isVisible() != works
    user.press("Esc")
    user.press("Ctrl+Z")
    assert user.session.project == before


def test_a_long_table_is_copied_whole(qtbot):
    rows = np.random.default_rng(1).uniform(-1, 1, (100_000, 2))
    qtbot.addWidget(editor := TableEditor(Curve("Target", "", least_rows=3)))
    editor.model.show(tuple(map(tuple, rows.tolist())), UnitSystem.INCH)
    QTest.keyClick(editor.view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    header, *lines = QApplication.clipboard().text().split("\n")
    assert header == "x [in]\ty [in]"
    assert np.allclose(np.loadtxt(lines) * 0.0254, rows, rtol=1e-10, atol=0)


@pytest.mark.slow
def test_a_marker_is_chosen_by_name_and_its_laps_are_folded_by_the_search(user, tmp_path):
    angles = np.radians(np.arange(0, 1081, 10))
    rows = "".join(
        f"{n}\t{n / 30}\t0\t0.5\t{n / 99}\t{0.3 * np.cos(a)}\t{0.1 * np.sin(a)}\t0\n"
        for n, a in enumerate(angles, 1)
    )
    header = "Rate\tUnits\n30\tm\nFrame#\tTime\tKnee\t\t\tHeel\n\t\tX1\tY1\tZ1\tX2\tY2\tZ2\n\n"

    def steps(dialog):
        read(dialog)
        assert not dialog.import_button.isEnabled()
        choose(dialog, dialog.questions.boxes["track"], "Heel")
        assert "600 \N{MULTIPLICATION SIGN} 200 mm" in dialog.summary.text()
        assert "goes round 3 times" in dialog.notes.text()
        finish(dialog)

    importing(user, partial(drop, user, saved(tmp_path / "walk.trc", header + rows)), steps)
    user.wait()
    assert len(user.session.project.current.inputs.target) == 36
    assert "folded into one" in user.design.warnings[0]


def test_pixels_pasted_into_a_table_ask_for_their_true_size(user):
    QApplication.clipboard().setText("pixelx\tpixely\n0\t0\n640\t0\n640\t480\n100\t300")

    def steps(dialog):
        read(dialog)
        assert "video pixels" in words_of(dialog) and "#" not in words_of(dialog)
        dialog.questions.lengths["pixel"].setFocus()
        QTest.keyClicks(dialog.questions.lengths["pixel"], "200 mm /")
        read(dialog)
        assert not dialog.import_button.isEnabled()
        QTest.keyClicks(dialog.questions.lengths["pixel"], " 640")
        read(dialog)
        assert dialog.value[2] == pytest.approx((0.2, 0.15))

    importing(user, user.window.importer.paste, steps)
