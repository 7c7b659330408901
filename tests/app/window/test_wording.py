"""The window words a message with labels, and with inch values in inch mode."""

import pytest

from app.export.contents import CONTENTS
from app.export.settings import Settings
from app.window.exports.export_job import ExportJob
from app.window.exports.request import Request


@pytest.mark.slow
def test_a_refusal_in_the_form_has_labels_and_inch_values(user):
    user.start("torus-seal")
    user.window.commands["in"].trigger()
    user.type("rod_diameter", "2")
    user.type("bore_diameter", "1")
    text = user.form.message.text()
    assert text.startswith("Bore diameter: a rod of 50.8 mm (2 in) in a bore of 25.4 mm (1 in) ")
    assert "Make bore diameter at least" in text and "_" not in text


@pytest.mark.slow
def test_a_refusal_of_the_export_process_has_labels_and_inch_values(user, qtbot, tmp_path):
    user.start("evans")
    user.window.commands["in"].trigger()
    user.wait()
    request = Request(CONTENTS["cut-sheet"], ".dxf", Settings.read({"sheet": "2 x 1 in"}))
    job = ExportJob(user.window, user.session.project, request, tmp_path / "a.dxf", ())
    with qtbot.waitSignal(job.failed, timeout=120_000) as failure:
        job.start()
    label = Settings.fields()["sheet"].label
    assert failure.args[0].startswith(f"{label}: 50.8 mm (2 in) × 25.4 mm (1 in) is too small")
