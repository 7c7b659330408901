"""Each test here follows one page of docs/tutorials, and takes that page's pictures."""

import os
from pathlib import Path

import pytest
from PIL import ImageQt
from PySide6.QtWidgets import QApplication

PAGES = Path(__file__).parents[4] / "docs" / "tutorials"


@pytest.fixture
def shot(user, qtbot):
    """Marks the moment that a picture shows. docs/regenerate.py has it taken."""
    window = user.window
    window.resize(1366, 768)

    def take(name):
        assert any(f"({name}.png)" in page.read_text("utf-8") for page in PAGES.glob("*.md"))
        if os.environ.get("LINKWRIGHT_PICTURES"):
            qtbot.wait(1500)  # for the 3D view to smooth its edges
            # From the screen, since a widget's own picture lacks its menus and its 3D view.
            shown = QApplication.activeModalWidget() or window
            picture = window.screen().grabWindow(0, *shown.geometry().getRect())
            few = ImageQt.fromqpixmap(picture).convert("RGB").quantize(kmeans=1, dither=0)
            few.save(PAGES / f"{name}.png", optimize=True)

    return take
