"""The window tells of unknown keys and keeps them, and its exports destroy no work."""

import json
import shutil

import pytest
from PySide6.QtWidgets import QApplication, QMessageBox

import resources
from app.export.contents import contents_of
from app.render.theme import LIGHT
from app.window.comparison import save_dialog
from app.window.comparison.compare_dialog import CompareDialog
from app.window.exports import exporter
from app.window.exports.receipt import Receipt
from app.window.imports.dialog import ImportDialog
from tests.import_dialog import read
from tests.projects import read_project

pytestmark = pytest.mark.slow

Button = QMessageBox.StandardButton
HOECKEN = resources.FOLDER / "examples" / "hoecken.json"
A = {"name": "A", "tool": "evans", "inputs": {}}
B = {"name": "B", "tool": "conic", "inputs": {}}


def racing():
    linkage = json.loads(HOECKEN.read_bytes())
    linkage["drivers"][0]["rpm"] = 600
    return linkage


def open_project(user, path, *designs, **more):
    path.write_text(json.dumps({"format": "linkwright", "version": 1, "designs": designs, **more}))
    return user.answering(lambda: user.window.files.open(path))


def export_over(user, path, monkeypatch):
    """The file chooser's own question, whether to replace the file, is taken as answered."""

    def steps(export):
        export.pick(contents_of([path], None)[path].name)
        export.click(export.dialog.export_button)

    monkeypatch.setattr(exporter, "choose_target", lambda *asked: (path, next(iter(asked[-1]))))
    return user.in_export_dialog(steps)


def test_unknown_keys_are_named_on_opening_and_outlast_an_edit_and_a_save(user, tmp_path):
    drawn = {"name": "Racer", "tool": "linkage", "inputs": {"linkage": racing()}}
    path = tmp_path / "p.linkwright"
    kept, aside = open_project(user, path, A | {"notes": "<b>hi"}, drawn, client="Ø")
    assert "'client'" in kept and "'notes'" in kept
    assert "Racer" in aside and "'rpm' in driver 1. Did you mean 'speed'?" in aside
    user.type("stroke", "111")
    user.press("Ctrl+S")
    saved = json.loads(path.read_bytes())
    edited, other = saved["designs"]
    assert (saved["client"], edited["notes"], other) == ("Ø", "<b>hi", drawn)
    assert edited["inputs"]["stroke"]["value"] == 0.111


def test_a_piece_that_is_pasted_into_a_drawing_tells_of_its_unknown_keys(user):
    user.start("linkage")
    before = len(user.design.inputs.linkage.joints)
    QApplication.clipboard().setText(json.dumps(racing()))
    (told,) = user.answering(lambda: user.press("Ctrl+V"), Button.Ok)
    assert told.startswith("The clipboard has the unknown key 'rpm' in driver 1")
    assert len(user.design.inputs.linkage.joints) == before + len(racing()["joints"])


def test_exporting_onto_the_open_project_keeps_the_others_and_counts_as_its_own_change(
    user, tmp_path, monkeypatch
):
    open_project(user, path := tmp_path / "p.linkwright", A, B)
    user.type("stroke", "111")
    assert export_over(user, path, monkeypatch) == []
    saved = read_project(path)
    assert [entry.name for entry in saved.entries] == ["A", "B"]
    assert saved.pick("A").inputs.stroke == 0.111 and not user.window.isWindowModified()
    assert "keeps its 1 other design" in user.window.findChild(Receipt).notes.text()
    user.type("stroke", "122")
    assert user.answering(lambda: user.press("Ctrl+S")) == []
    assert read_project(path).pick("A").inputs.stroke == 0.122


def test_an_imported_file_is_not_written_over(user, tmp_path, monkeypatch):
    shutil.copy(HOECKEN, file := tmp_path / "walker.json")
    monkeypatch.setattr(ImportDialog, "exec", lambda dialog: read(dialog) or True)
    user.answering(lambda: user.press("Ctrl+O"), file)
    (refusal,) = export_over(user, file, monkeypatch)
    assert "it is the input file 'walker.json'" in refusal

    monkeypatch.setattr(save_dialog, "choose_target", lambda *_: (file, ""))
    dialog = CompareDialog(user.window, user.session, LIGHT)
    (refusal,) = user.answering(dialog.save.click, Button.Ok)
    dialog.reject()
    assert "it is the input file" in refusal and file.read_bytes() == HOECKEN.read_bytes()
