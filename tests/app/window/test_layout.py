from contextlib import contextmanager

import pytest
from PySide6.QtCore import QSettings

from app.window.main_window import MainWindow
from tests.user import User


@pytest.fixture
def settings(user, tmp_path):
    """The same file as the first window's."""
    return QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)


@contextmanager
def started(settings, qtbot):
    window = MainWindow(settings)
    with qtbot.waitExposed(window):
        window.show()
    user = User(window, qtbot)
    user.start("evans")
    try:
        yield user
    finally:
        window.files.may_close = lambda: True
        window.close()
        window.deleteLater()


def sizes(user):
    user.qtbot.wait(50)
    panels = user.workspace.panels
    return [p.along(p.widget.size()) if p.widget.isVisible() else None for p in panels]


def widen_inputs(user, width):
    user.qtbot.wait(50)
    user.workspace.panels[0].splitter.moveSplitter(width, 1)


@pytest.mark.slow
def test_size_splitters_and_panels_return_until_they_are_reset(settings, qtbot):
    with started(settings, qtbot) as user:
        first = user.window.size(), sizes(user)
        user.window.resize(1500, 900)
        widen_inputs(user, 400)
        user.press("F8")
    with started(settings, qtbot) as user:
        assert user.window.size().toTuple() == (1500, 900)
        assert sizes(user) == [400, first[1][1], None]
        user.press("F8")
        assert sizes(user) == [400, *first[1][1:]]
        user.press("F6")
        user.window.commands["reset layout"].trigger()
        assert (user.window.size(), sizes(user)) == first
    with started(settings, qtbot) as user:
        assert (user.window.size(), sizes(user)) == first


def test_a_layout_from_a_larger_screen_comes_within_this_one(settings, qtbot):
    with started(settings, qtbot) as user:
        user.window.setGeometry(2000, 1200, 3200, 1800)
        widen_inputs(user, 1200)
    with started(settings, qtbot) as user:
        assert user.window.screen().availableGeometry().contains(user.window.geometry())
        assert sizes(user)[0] / user.window.width() == pytest.approx(1200 / 3200, abs=0.01)


@pytest.mark.parametrize("tool", ["linkage", "motion"])
def test_the_window_fits_a_small_screen(user, tool):
    user.start(tool)
    user.qtbot.wait(50)
    user.window.resize(1024, 600)
    assert user.window.size().toTuple() == (1024, 600)


def test_damaged_settings_give_the_usual_layout(settings, qtbot):
    for key in ("window", "inputs", "inputs size"):
        settings.setValue(f"layout/{key}", "7 of 0")
    with started(settings, qtbot) as user:
        assert user.window.width() == 1366 and sizes(user) == [284, 205, 290]
