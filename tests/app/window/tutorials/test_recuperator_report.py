"""Follows docs/tutorials/recuperator-report.md."""

import math

import pypdfium2
import pytest


def steel_disc(diameter, thickness):
    return math.pi / 32 * 7850 * thickness * diameter**4


@pytest.mark.slow
def test_the_drive_is_sized_and_reported(user, shot, tmp_path):
    user.start("recuperator")
    assert user.form.editors["mode"].currentText() == "Synthesis"
    user.type("load_swing", "180")
    user.type("stroke_time", "1")
    user.type("load_inertia", "2")
    assert user.form.editors["max_acceleration"].placeholderText() == "auto (19.74 rad/s²)"
    shot("recuperator-report-design")
    found = {name: figure.value for name, figure in user.design.figures.items()}
    page = {
        "flywheel_inertia": 0.96333,
        "flywheel_speed": 6.8702,
        "gear_ratio": 1.3949,
        "rod": 0.24,
        "frame": 0.17205,
        "energy_kept": 22.735,
        "peak_load_speed": 4.7681,
    }
    assert {name: found[name] for name in page} == pytest.approx(page, rel=5e-5)
    assert steel_disc(0.6, 0.02) == pytest.approx(2, rel=0.002)
    assert found["flywheel_inertia"] == pytest.approx(steel_disc(0.5, 0.02), rel=0.002)
    assert found["gear_ratio"] == pytest.approx(53 / 38, rel=1e-4)
    assert found["energy_kept"] == pytest.approx(2 * found["peak_load_speed"] ** 2 / 2)

    user.type("coulomb_friction", "0.5")
    assert user.figure("motor_power", "W") == pytest.approx(0.5 * math.pi)

    def sign(export):
        export.pick("report", ".pdf")
        export.set("author", "Design office")
        assert not export.preview.isNull()
        shot("recuperator-report-dialog")
        export.click(export.dialog.export_button)

    assert user.in_export_dialog(sign, tmp_path / "turntable.pdf") == []
    pages = pypdfium2.PdfDocument(tmp_path / "turntable.pdf")
    first, *rest = (" ".join(page.get_textpage().get_text_bounded().split()) for page in pages)
    for words in ("Design office", "Load swing 180", "Flywheel inertia 0.96333", "1.5708 W"):
        assert words in first
    assert "are not sized to them" in " ".join(rest)
