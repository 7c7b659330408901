import math

import pypdfium2
import pytest


@pytest.mark.slow
def test_a_seal_for_a_metric_rod_is_sized_in_inches(user, shot, tmp_path):
    user.start("torus-seal")
    user.window.commands["in"].trigger()
    user.type("rod_diameter", "50 mm")
    user.type("max_strain", "40%")
    assert user.form.editors["rod_diameter"].text() == "1.9685 in"
    assert user.form.editors["bore_diameter"].placeholderText() == "auto (2.756 in)"
    user.type("bore_diameter", "3")
    assert "2.755 in" in user.form.message.text()
    typed = {"bore_diameter": "2 3/4", "grip_width": "1/2", "rod_speed": "2", "stroke": "6"}
    for name, text in typed.items():
        user.type(name, text)
    shot("torus-seal-sketch")

    r = (2.75 - 50 / 25.4) / 4
    for name, printed, by_hand in (
        ("section_radius", 0.19537, r),
        ("length", 3.8907, 3 + 0.5 + 2 * r),
        ("housing_length", 6.8907, 6 + 0.5 + 2 * r),
        ("advance", 8.2276, 6 + 1 + math.tau * r),
    ):
        assert user.figure(name, "in") == pytest.approx(by_hand)
        assert by_hand == pytest.approx(printed, rel=3e-5)
    assert user.design.figures["hoop_strain"].value == pytest.approx(0.397)
    user.click(tabs := user.workspace.views.tabs, tabs.tabRect(1).center())
    shot("torus-seal-3d")

    # Straight from a field, where a user's hands are.
    user.form.editors["stroke"].setFocus()
    opened = []
    user.answering(lambda: user.press("Ctrl+E"), opened.append)
    assert opened
    user.export(tmp_path / "seal.pdf", content="drawing")
    pages = pypdfium2.PdfDocument((tmp_path / "seal.pdf").read_bytes())
    text = pages[1].get_textpage().get_text_bounded()
    assert all(size in text for size in ("inches", "Ø2.75", "Ø1.969", "3.891", "6.891", "R0.195"))
