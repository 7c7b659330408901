"""Work is never lost: autosave, recovery, files changed on disk, and errors of our own."""

import errno
import json
import os
import subprocess
import sys
import threading
from datetime import datetime
from unittest.mock import Mock

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox, QWidget

import resources
from app.log import data_folder, log_path
from app.project import Project, write_project
from app.window.imports.dialog import ImportDialog
from app.window.project import files
from app.window.project.autosave import Autosave, Slot, Work
from app.window.widgets.faults import FaultDialog
from synthesis.core.entry import Entry
from synthesis.core.registry import TOOLS
from tests.import_dialog import read
from tests.projects import read_project

Button = QMessageBox.StandardButton
RECOVER, LATER, OVERWRITE, SAVE_AS = Button.Open, Button.Cancel, Button.Yes, Button.Save
CONIC = Project((Entry("Oval", TOOLS["conic"], TOOLS["conic"].inputs()),))

# The program as it is started, but for one edit that is typed once the project shows.
EDITING = """
import sys
from PySide6.QtCore import QTimer
from app.cli import main
from app.window import application
application._compile_ahead = lambda settings: None
begin = application._begin
def edit(window, path):
    begin(window, path)
    window.files.autosave.timer.setInterval(100)
    QTimer.singleShot(0, lambda: window.session.edit({"semi_x": "123 mm"}))
application._begin = edit
main(sys.argv[1:])
"""


def autosaves():
    return sorted((data_folder() / "autosave").glob("[!.]*.linkwright"))


def leave_behind(name="left"):
    slot = Slot(data_folder() / "autosave" / f"{name}.linkwright")
    slot.write(Work(CONIC, None))
    slot.release()
    return slot.path


@pytest.fixture
def path(user, tmp_path):
    """A saved project that is open, and has been edited since."""
    write_project(CONIC, path := tmp_path / "rig.linkwright")
    user.window.files.open(path)
    user.wait()
    user.type("semi_x", "111")
    return path


@pytest.mark.slow
def test_work_is_recovered_after_the_real_window_is_killed(user, tmp_path, qtbot):
    saved = write_project(CONIC, path := tmp_path / "rig.linkwright")
    environment = os.environ | {"XDG_CONFIG_HOME": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", EDITING, path], env=environment) as other:
        try:
            qtbot.waitUntil(lambda: bool(autosaves()), timeout=120_000)
            assert user.answering(user.window.recovery.offer) == [], "its window is still running"
        finally:
            other.kill()
    (left,) = autosaves()
    (offer,) = user.answering(user.window.recovery.offer, LATER)
    assert "rig.linkwright" in offer
    assert f"{datetime.fromtimestamp(left.stat().st_mtime):%H:%M}" in offer
    assert user.session.project.entries == ()

    user.answering(lambda: user.click(user.window.start_page.recover), RECOVER)
    assert user.form.editors["semi_x"].text() == "123 mm" and user.window.isWindowModified()
    user.window.files.autosave.flush()
    assert autosaves() == [left] and path.read_bytes() == saved
    assert user.answering(lambda: user.press("Ctrl+S")) == []
    user.window.files.autosave.flush()
    assert read_project(path).current.inputs.semi_x == 0.123
    assert not user.window.isWindowModified() and not any(left.parent.iterdir())


def test_only_what_is_discarded_is_deleted(user):
    older, broken, newer, oldest = map(leave_behind, "abcd")
    broken.write_text("{")
    for age, each in enumerate((newer, broken, older, oldest)):
        os.utime(each, (1e9 - age,) * 2)
    older.with_suffix(".lock").touch()  # as a power cut leaves it
    os.utime(older.with_suffix(".lock"), (1e9, 1e9))
    texts = user.answering(user.window.recovery.offer, Button.Discard, LATER, RECOVER)
    assert "untitled project (Oval)" in texts[0] and "cannot be recovered" in texts[1]
    assert autosaves() == [older, broken, oldest] and user.window.files.path is None


def test_a_window_keeps_its_autosave_from_others_until_it_closes(user, path):
    user.window.files.autosave.flush()
    other = Autosave(user.window, data_folder() / "autosave", lambda: Work(CONIC, None))
    other.flush()
    assert other.abandoned() == [] and len(autosaves()) == 2
    other.close()
    user.answering(user.window.close, Button.Cancel)
    assert [read_project(each).current.inputs.semi_x for each in autosaves()] == [0.111]
    user.answering(user.window.close, Button.Discard)
    assert not any((data_folder() / "autosave").iterdir())


def test_a_slow_disk_does_not_stall_editing(user, path, monkeypatch):
    free = threading.Event()
    monkeypatch.setattr(os, "fsync", lambda _: free.wait(60))
    user.window.files.autosave.save()
    user.type("semi_x", "112")
    assert user.figure("crank") == pytest.approx(56) and not autosaves()
    free.set()
    user.window.files.autosave.flush()
    assert read_project(*autosaves()).current.inputs.semi_x == 0.112


def test_a_full_disk_is_told_once_by_autosave_and_each_time_by_save(user, path, monkeypatch):
    def edit_twice():
        for size in ("112", "113"):
            user.session.edit({"semi_x": size})
            user.wait()
            user.window.files.autosave.flush()
        QGuiApplication.processEvents()

    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(errno.ENOSPC, "No space left")))
    (told,) = user.answering(edit_twice)
    assert "Autosave is not working" in told and "no space left" in told
    refusal = user.answering(user.window.close, Button.Save, Button.Ok)[1]
    assert "rig.linkwright': no space left" in refusal and read_project(path) == CONIC
    assert user.window.isVisible() and user.window.isWindowModified()


def test_an_unexpected_error_while_saving_keeps_the_window_open(user, path, monkeypatch):
    monkeypatch.setattr(files, "write_project", Mock(side_effect=TypeError))
    with user.window.faults.catching():
        user.answering(lambda: user.press("Ctrl+Q"), Button.Save)
    assert user.window.isVisible() and user.window.isWindowModified()
    assert "TypeError" in log_path().read_text("utf-8")


def test_a_file_changed_on_disk_is_not_overwritten_silently(user, path, monkeypatch):
    save, before = lambda: user.press("Ctrl+S"), path.stat()
    theirs = path.read_bytes().replace(b"Oval", b"Hers")
    path.write_bytes(theirs)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "changed on disk" in user.answering(save, Button.Cancel)[0]
    assert user.window.isWindowModified()
    mine = path.with_stem("mine")
    monkeypatch.setattr(files, "choose_target", lambda *_: (mine, ""))
    user.answering(save, SAVE_AS)
    assert path.read_bytes() == theirs and read_project(mine).current.inputs.semi_x == 0.111

    os.utime(mine, (1e9, 1e9))
    assert user.answering(save) == []
    mine.unlink()
    assert "moved or deleted" in user.answering(save, OVERWRITE)[0] and mine.exists()


def test_logging_out_asks_once_and_can_be_cancelled(user, path):
    manager = Mock(allowsInteraction=lambda: False)
    assert user.answering(lambda: user.window.end_session(manager)) == [] and autosaves()
    manager.allowsInteraction = lambda: True
    for answer in (Button.Cancel, Button.Discard):
        user.answering(lambda: user.window.end_session(manager), answer)
        manager.cancel.assert_called_once()
    assert user.answering(user.window.close) == [] and not user.window.isVisible()


def test_an_unreadable_design_is_named_and_kept_or_removed(user, tmp_path):
    content = json.loads(write_project(CONIC, path := tmp_path / "p.linkwright"))
    content["designs"].insert(0, bad := {"name": "Hull", "tool": "warp", "inputs": {"a": 1}})
    path.write_text(json.dumps(content))
    (told,) = user.answering(lambda: user.window.files.open(path))
    assert "Hull" in told and "no tool 'warp'" in told
    assert "Hull" in user.workspace.designs.unreadable.text()
    assert user.session.project.pick(None).name == "Oval"
    user.type("semi_x", "111")
    user.press("Ctrl+S")
    assert json.loads(path.read_bytes())["designs"][0] == bad
    user.answering(lambda: user.window.files.open(path), Button.Discard)
    assert user.window.isWindowModified()
    user.press("Ctrl+S")
    assert [each["name"] for each in json.loads(path.read_bytes())["designs"]] == ["Oval"]


def test_opening_a_mechanism_imports_it_and_saving_leaves_its_file(user, tmp_path, monkeypatch):
    drawn = (resources.FOLDER / "examples" / "hoecken.json").read_bytes()
    (file := tmp_path / "walker.json").write_bytes(drawn)
    monkeypatch.setattr(ImportDialog, "exec", lambda dialog: read(dialog) or True)
    user.answering(lambda: user.press("Ctrl+O"), file)
    assert user.design.tool == "linkage" and user.window.isWindowModified()
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "walker")
    assert file.read_bytes() == drawn and user.window.files.path.suffix == ".linkwright"


def test_a_design_that_breaks_its_tool_leaves_the_others_usable(user, path, monkeypatch, qtbot):
    monkeypatch.setitem(vars(TOOLS["evans"]), "inputs", TOOLS["evans"].inputs)
    monkeypatch.setitem(vars(TOOLS["evans"]), "_design", Mock(side_effect=KeyError("<b>cog")))
    faults = user.window.faults
    with faults.catching():
        user.session.document.add(TOOLS["evans"])
        qtbot.waitUntil(lambda: faults.dialog is not None)
    assert str(log_path()) in faults.dialog.words.text()
    faults.dialog.copy_button.click()
    copied = QGuiApplication.clipboard().text()
    assert "Traceback" in copied and "KeyError: '<b>cog'" in copied
    assert copied.strip() in log_path().read_text("utf-8")
    qtbot.waitUntil(lambda: bool(autosaves()), timeout=60_000)
    faults.dialog.reject()
    user.session.document.select(0)
    user.wait()
    assert user.figure("crank") == pytest.approx(55.5)


def test_errors_on_a_thread_and_in_every_repaint_open_one_dialog(user, qtbot):
    class Broken(QWidget):
        def paintEvent(self, event):
            raise ValueError("no paint")

    window = user.window
    with window.faults.catching():
        (thread := threading.Thread(target=lambda: 1 / 0)).start()
        thread.join()
        (broken := Broken(window)).show()
        qtbot.waitUntil(lambda: window.faults.dialog is not None and window.faults.dialog.shown > 1)
        (dialog,) = window.findChildren(FaultDialog)
        assert all(word in dialog.details.toPlainText() for word in ("ZeroDivision", "no paint"))
        dialog.reject()
        for _ in range(100):
            broken.update()
            QGuiApplication.processEvents()
        broken.hide()
    assert window.faults.dialog is None and "again" in window.statusBar().currentMessage()
    assert log_path().read_text("utf-8").count("Traceback") == 2
