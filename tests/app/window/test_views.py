from concurrent.futures import Future

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QLabel

from app.render import opengl
from app.render.theme import DARK
from tests.user import point


def test_the_wheel_zooms_at_the_pointer_the_middle_button_pans_and_f_fits(user):
    user.start("evans")
    fitted, pointer = user.sketch.viewport, 200 + 100j
    user.wheel(user.sketch, pointer, 3)
    assert user.sketch.viewport.dot < 0.7 * fitted.dot
    assert user.sketch.viewport.to_model(pointer) == pytest.approx(fitted.to_model(pointer))
    user.drag(user.sketch, pointer, 260 + 140j, Qt.MouseButton.MiddleButton)
    assert user.sketch.viewport.to_model(260 + 140j) == pytest.approx(fitted.to_model(pointer))
    user.press("F")
    assert user.sketch.viewport == fitted


def test_one_time_cursor_runs_through_timeline_sketch_and_plots(user):
    user.start("recuperator")
    slider, canvas = user.workspace.timeline.slider, user.workspace.plots.canvas
    pane = canvas.panes[0]
    user.click(slider)
    assert user.sketch.frame == pytest.approx(180, abs=2)
    middle = (pane.top_left + pane.bottom_right) / 2
    assert canvas.cursors(pane)[0][0].real == pytest.approx(middle.real, abs=2)
    user.click(canvas, point((pane.top_left + middle) / 2))
    frame = slider.value()
    assert frame == pytest.approx(90, abs=3)
    user.press("Right")
    assert user.sketch.frame == frame + 1
    user.press("Home")
    user.press("Left")
    assert user.sketch.frame == 359
    user.press("Space")
    assert user.window.playback.playing


def test_the_3d_view_shows_moves_and_orbits_the_parts(user, qtbot):
    user.start("evans")
    tabs = user.workspace.views.tabs
    user.click(tabs, tabs.tabRect(1).center())
    solid = user.workspace.views.solid

    def coupler():
        qtbot.wait(50)
        solid.repaint()
        red, _, blue = np.asarray(solid.stage.picture(), int).T
        columns, rows = np.nonzero(red - blue > 90)
        assert len(columns) > 500
        return complex(columns.mean(), rows.mean())

    coupler()
    user.press("Ctrl+4")
    top = coupler()
    user.window.playback.seek(180)
    bottom = coupler()
    assert bottom.imag - top.imag > 50 and bottom.real == pytest.approx(top.real, abs=3)
    user.drag(solid, 300 + 200j, 400 + 120j)
    assert (solid.stage.orbit.azimuth, solid.stage.orbit.elevation) == pytest.approx((-40, 58))
    assert abs(coupler() - bottom) > 10

    def height():
        coupler()
        low, high = solid.stage.renderer.ComputeVisiblePropBounds()[4:]
        return high - low

    stacked = height()
    user.window.commands["explode"].trigger()
    assert height() > 3 * stacked


def test_a_slow_study_shows_progress_and_cancel_keeps_the_design(user, qtbot):
    user.start("evans")
    design, strip = user.design, user.workspace.progress
    user.session.edit({"tolerances": "study", "builds": 100_000})
    qtbot.waitUntil(strip.isVisible, timeout=60_000)
    user.click(strip.button)
    qtbot.waitUntil(strip.isHidden)
    assert user.design.inputs == design.inputs


def test_the_dark_theme_reaches_the_sketch_and_the_plots(user):
    assert {each.font().family() for each in user.window.findChildren(QLabel)} == {"Roboto"}
    user.start("evans")
    for key in ("dark", "grid"):
        user.window.commands[key].trigger()
    user.wait()
    for widget in (user.sketch, user.workspace.plots.canvas):
        assert widget.grab().toImage().pixelColor(QPoint(2, 2)).name() == DARK.paper


def test_without_opengl_the_3d_tab_says_why_and_solids_can_be_exported(user, monkeypatch):
    trial = Future()
    monkeypatch.setattr(opengl, "trial", lambda: trial)
    monkeypatch.setattr("app.window.panels.view_tabs._PAUSE", 0)
    user.start("evans")
    views = user.workspace.views
    user.window.commands["solid"].trigger()
    assert views.notice.isVisible() and "Starting" in views.notice.title.text()
    trial.set_result(opengl.Support("It is too old.", "Update it.", off_screen=False))
    for keys in ("Ctrl+4", "Ctrl+Shift+E", "F", "Ctrl++", "Ctrl+Shift+C"):
        user.press(keys)
    assert views.solid is None and "It is too old.\n\nUpdate it." in views.notice.words.text()

    def steps(dialog):
        dialog.pick("assembly", ".step")
        assert "no preview" in dialog.preview and dialog.dialog.export_button.isEnabled()
        dialog.pick("picture")
        assert isinstance(dialog.preview, QImage)

    user.in_export_dialog(steps)
    user.press("Ctrl+1")
    assert user.sketch.isVisible()


@pytest.mark.slow
def test_no_timer_runs_on_while_the_window_is_idle(user, qtbot):
    def is_idle():
        return not any(timer.isActive() for timer in user.window.findChildren(QTimer))

    qtbot.waitUntil(is_idle, timeout=60_000)
    user.start("evans")
    user.press("Ctrl+2")
    user.press("Space")
    assert not is_idle()
    user.press("Space")
    qtbot.waitUntil(is_idle, timeout=60_000)
