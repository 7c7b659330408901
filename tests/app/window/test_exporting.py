"""The export dialog, its background jobs, and copying views."""

import json
from pathlib import Path

import ezdxf
import numpy as np
import psutil
import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QDesktopServices, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

import linkwright
from app.export.contents import CONTENTS
from app.export.settings import Settings
from app.window.exports.export_job import deliver
from app.window.exports.memory import ExportMemory
from app.window.exports.receipt import Receipt
from app.window.exports.request import Request
from geometry.base.errors import InputError

HOSTILE = "<b>=1+1 $x$ Ø µ 日本"
Button = QMessageBox.StandardButton
RIGHT = Qt.MouseButton.RightButton


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def texts_in(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3]


@pytest.mark.slow
def test_every_content_has_a_preview_and_a_place_in_the_dialog(user):
    def steps(export):
        dialog = export.dialog
        for name in CONTENTS:
            export.pick(name)
            assert export.preview
            assert dialog.export_button.isEnabled() and not dialog.preview.words.isVisible(), name
        assert dialog.width() <= 1366 and dialog.height() <= 700

    user.start("evans")
    user.in_export_dialog(steps)


def test_only_the_settings_that_count_are_shown(user):
    def steps(export):
        export.pick("cut-sheet", ".dxf")
        assert set(export.shown) == {"sheet", "kerf", "spacing", "dxf_version"}
        export.pick("cut-sheet", ".svg")
        assert set(export.shown) == {"sheet", "kerf", "spacing"}
        export.pick("picture")
        flat = {"view", "frame", "size", "background"}
        assert set(export.shown) == flat
        export.set("view", "3d+plots")
        assert set(export.shown) == flat | {"camera", "explode", "plots"}

    user.start("evans")
    user.in_export_dialog(steps)


def test_a_bad_value_or_a_refusal_is_explained_and_holds_back_the_export(user):
    def steps(export):
        button = export.dialog.export_button
        export.pick("cut-sheet")
        export.set("kerf", "2 kg")
        assert export.editors["kerf"].property("invalid") and not button.isEnabled()
        assert "kg" in export.dialog.form.reasons["kerf"].text()
        export.set("kerf", "0.01 in")
        assert export.shown["kerf"] == "0.254 mm" and button.isEnabled()
        export.pick("video")
        export.set("background", "transparent")
        assert "cannot be transparent" in export.preview and not button.isEnabled()
        export.pick("sketch")
        assert button.isEnabled()

    user.start("evans")
    user.in_export_dialog(steps)


def test_the_dialog_starts_from_the_window_and_remembers_the_rest(user):
    def first(export):
        export.pick("video", ".gif")
        export.set("cycles", "3")
        export.pick("picture")
        export.set("size", "640 x 480")
        export.set("frame", "7")

    def second(export):
        expected = {"view": "3D", "frame": "1", "camera": "front", "size": "640x480"}
        assert expected.items() <= export.shown.items()
        export.pick("video")
        assert export.dialog.formats[".gif"].isChecked()
        assert (export.shown["cycles"], export.shown["size"]) == ("3", "auto")

    user.start("evans")
    user.in_export_dialog(first)
    user.press("Right")
    user.press("Ctrl+5")
    user.in_export_dialog(second)


@pytest.mark.parametrize(
    ("stored", "spacing"),
    [
        ("{", 0.003),
        ("[1]", 0.003),
        (["a", "b"], 0.003),
        (
            json.dumps({"gone": "1", "kerf": "9 m", "sheet": 4, "part": "x", "spacing": "1 cm"}),
            0.01,
        ),
    ],
)
def test_damaged_or_outdated_choices_are_passed_over(tmp_path, stored, spacing):
    store = QSettings(str(tmp_path / "a.ini"), QSettings.Format.IniFormat)
    for key in ("content", "folder", "formats/cut-sheet", "settings/cut-sheet"):
        store.setValue(f"export/{key}", stored)
    memory = ExportMemory(store)
    request = memory.recall(CONTENTS["cut-sheet"], linkwright.solve("evans"))
    assert (memory.content.name, memory.folder, request.suffix) == ("sketch", None, ".dxf")
    assert request.chosen == Settings(spacing=spacing)


def test_a_suggested_file_name_is_one_that_a_file_system_takes(tmp_path):
    request = Request(CONTENTS["cut-sheet"], ".dxf", Settings())
    assert request.file_name(HOSTILE) == "_b_=1+1 $x$ Ø µ 日本-cut-sheet.dxf"
    (tmp_path / request.file_name("日/" + "本" * 100)).touch()
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.slow
def test_several_sheets_arrive_together_and_replace_nothing_unasked(user, out, monkeypatch):
    user.start("evans")
    user.session.document.rename(HOSTILE)
    user.wait()
    settings = {"content": "cut-sheet", "sheet": "300, 50", "dxf_version": "r12"}
    assert user.export(out / "日本 $x$.dxf", **settings) == []
    first, *others = sorted(out.iterdir(), key=lambda path: path.stem)
    assert others and {ezdxf.readfile(path).acad_release for path in out.iterdir()} == {"R12"}

    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not opened.append(url))
    receipt = user.window.findChild(Receipt)
    user.qtbot.waitUntil(receipt.isVisible)
    assert receipt.notes.isVisible() and first.name in receipt.notes.text()
    user.click(receipt.buttons["Open"])
    user.click(receipt.buttons["Open folder"])
    assert [url.toLocalFile() for url in opened] == [first.as_posix(), out.as_posix()]

    for path in (first, *others[1:]):
        path.unlink()
    others[0].write_text("old")
    (question,) = user.export(out / "日本 $x$.dxf", Button.No, content="cut-sheet")
    assert others[0].name in question and texts_in(out) == {others[0].name: "old"}


def test_no_file_is_delivered_if_one_cannot_be(tmp_path, out):
    for name in "ab":
        (tmp_path / name).write_text("new")
    (out / "a").write_text("old")
    with pytest.raises(InputError, match="there is no folder"):
        deliver({tmp_path / "a": out / "a", tmp_path / "b": out / "gone" / "b"})
    assert texts_in(out) == {"a": "old"}


def test_an_export_to_a_missing_folder_is_explained(user, tmp_path):
    user.start("evans")
    (message,) = user.export(tmp_path / "nowhere" / "a.csv", Button.Ok)
    assert "there is no folder" in message


@pytest.mark.slow
def test_closing_asks_and_cancel_leaves_no_file_and_no_encoder(user, out):
    def steps(export):
        export.pick("video", ".mp4")
        export.set("cycles", "1000")
        export.click(export.dialog.export_button)

    def export_then_cancel():
        user.click(user.window.export_button)
        (job,) = user.window.exporter.jobs
        (out / "a.mp4").write_text("old")
        child = psutil.Process(job.process.processId())
        scratch.append(child.environ()["TMPDIR"])
        user.qtbot.waitUntil(lambda: job.bar.maximum() == 100, timeout=120_000)
        processes.extend([child, *child.children()])
        processes[-1].suspend()  # A busy encoder does not notice that its input has closed.
        assert not user.window.close()
        user.click(job.cancel_button)

    def is_over(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    processes, scratch = [], []
    user.start("evans")
    (question,) = user.answering(export_then_cancel, steps, out / "a.mp4", Button.No)
    assert "still running" in question and texts_in(out) == {"a.mp4": "old"}
    assert len(processes) == 2
    user.qtbot.waitUntil(lambda: all(map(is_over, processes)))
    assert not Path(scratch[0]).exists()


def test_one_click_and_a_file_name_start_a_report(user, out):
    def report_then_cancel():
        user.click(user.window.report_button)
        (job,) = user.window.exporter.jobs
        assert job.target == out / "a.html" and "--content=report" in job.process.arguments()
        user.click(job.cancel_button)

    user.start("evans")
    assert user.answering(report_then_cancel, out / "a.html") == []
    assert texts_in(out) == {}


def test_an_export_does_not_show_the_hint_through_a_message(user, out):
    bar = user.window.statusBar()

    def report_then_cancel():
        bar.showMessage("Write a report")
        user.window.exporter.report()
        QApplication.processEvents()
        overlapping = bar.hint.isVisible() and bar.currentMessage()
        user.window.exporter.cancel()
        assert not overlapping

    user.start("evans")
    user.answering(report_then_cancel, out / "a.html")


def test_each_view_is_copied_as_a_picture(user):
    def copied(keys):
        QApplication.clipboard().clear()
        user.press(keys)
        return pixels(QApplication.clipboard().image())

    user.start("evans")
    sketch, plots = copied("Ctrl+Shift+C"), copied("Ctrl+Shift+P")
    assert sketch.shape[:2] == (2 * user.sketch.height(), 2 * user.sketch.width())
    on_screen = pixels(user.sketch.grab().toImage()).mean(axis=2)
    assert np.corrcoef(sketch[::2, ::2].mean(axis=2).flat, on_screen.flat)[0, 1] > 0.7
    assert plots.shape[1] == 2 * user.workspace.plots.canvas.width()
    user.press("Ctrl+2")
    solid = copied("Ctrl+Shift+C")
    assert solid.shape[1] == user.workspace.views.solid.width()
    for picture in (plots, solid):
        assert (np.ptp(picture, axis=2) > 60).mean() > 0.001  # coloured curves or parts


def test_a_right_click_opens_the_menu_and_a_right_drag_pans(user):
    user.start("evans")
    centre = user.sketch.viewport.centre
    user.drag(user.sketch, 50 + 50j, 120 + 80j, RIGHT)
    assert user.sketch.viewport.centre != centre and QApplication.activePopupWidget() is None
    QTest.mouseClick(user.sketch, RIGHT)
    menu = QApplication.activePopupWidget()
    assert user.window.commands["copy view"] in menu.actions()
    menu.close()
