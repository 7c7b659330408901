"""Drawing by mouse events alone. Points are in mm."""

import ezdxf
import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QScrollArea

from tests.drafter import Drafter
from tests.user import point


@pytest.fixture
def draw(user):
    user.start("linkage")
    return Drafter(user)


def test_the_status_bar_leads_to_a_moving_four_bar_in_under_ten_clicks(user, draw):
    assert "click four points" in user.window.hint.text()
    draw.use(None, 0, 30j, 90 + 60j, 100)
    assert "Motor tool" in user.window.hint.text()
    draw.use("motor", 0)
    assert "Ground pivot tool (G) and click D" in user.window.hint.text()
    assert draw.editor.fault.joints == ("C", "D")
    draw.use("ground", 100)
    assert draw.clicks == 8
    assert user.design.details["grashof"] == "crank-rocker"
    assert [draw.at(name) for name in "ABCD"] == pytest.approx([0, 30j, 90 + 60j, 100])


@pytest.mark.slow
def test_a_six_bar_with_a_slider_is_drawn_played_undone_redone_saved_and_exported(
    user, draw, tmp_path, qtbot
):
    draw.four_bar()
    draw.use("bar", 90 + 60j, 190 + 20j, 190 + 20j)
    draw.use("slider", 190 + 20j, 240 + 20j)
    draw.use("tracer", 40 + 80j)
    drawn = draw.linkage
    assert len(drawn.bodies) + len(drawn.sliders) == 6
    slider = 1000 * user.design.scene.points["E"]
    assert slider.imag == pytest.approx(20) and np.ptp(slider.real) > 40

    buttons = user.workspace.timeline.buttons
    user.click(buttons["play"])
    qtbot.waitUntil(lambda: user.sketch.frame > 10)
    user.click(buttons["play"])

    steps = []
    while draw.linkage.joints:
        steps.append(user.session.document.history.undo_name)
        user.press("Ctrl+Z")
    assert steps == [
        f"Draw {what}"
        for what in ("tracer", "slider", "bar", "ground pivot", "motor", *["bar"] * 3)
    ]
    for _ in steps:
        user.press("Ctrl+Y")
    assert draw.linkage == drawn

    path = tmp_path / "six.linkwright"
    user.answering(lambda: user.press("Ctrl+S"), path)
    user.press("Ctrl+N")
    user.answering(lambda: user.press("Ctrl+O"), path)
    assert draw.linkage == drawn
    assert user.export(tmp_path / "six.dxf") == []
    circles = ezdxf.readfile(tmp_path / "six.dxf").modelspace().query('CIRCLE[layer=="SKELETON"]')
    assert [complex(*c.dxf.center.vec2) for c in circles] == pytest.approx(
        [draw.at(j) for j in drawn.joints]
    )


def test_a_dragged_joint_redraws_the_trace_live_and_is_one_step(user, draw):
    draw.four_bar()
    draw.use("tracer", 40 + 80j)
    draw.use("select")
    draw.drag(40 + 80j, 60 + 100j, release=False)
    assert user.sketch.scene.traces[0].points[0] == pytest.approx(0.06 + 0.1j)
    user.press("Esc")
    QTest.mouseRelease(user.sketch, Qt.MouseButton.LeftButton)
    assert user.sketch.scene.traces[0].points[0] == pytest.approx(0.04 + 0.08j)
    draw.drag(40 + 80j, 60 + 100j)
    assert (draw.at("E"), user.session.document.history.undo_name) == (
        pytest.approx(60 + 100j),
        "Move E",
    )


@pytest.mark.slow
def test_a_typed_and_locked_length_holds_in_a_drag(user, draw):
    draw.four_bar()
    draw.use("select", 15j)
    draw.set("Length", "1 in")
    assert draw.at("B") == pytest.approx(25.4j)
    user.click(user.workspace.inspector.locks["Length"])
    draw.drag(25.4j, 40 + 40j)
    assert draw.at("B") == pytest.approx(25.4 * (1 + 1j) / 2**0.5, abs=0.5)
    assert abs(draw.at("B")) == pytest.approx(25.4)
    draw.use(None, draw.at("B") / 2)
    draw.set("Length", "2 m")
    assert "cannot assemble" in user.workspace.inspector.message.text()
    assert abs(draw.at("B")) == pytest.approx(25.4)


def test_pose_mode_moves_the_linkage_without_changing_it(user, draw):
    draw.four_bar()
    drawn = draw.linkage
    draw.use("pose")
    draw.drag(30j, -40)
    assert user.sketch.frame == pytest.approx(90, abs=2) and draw.linkage == drawn
    draw.use("select")
    draw.drag(-30, -20)
    assert draw.at("B") == pytest.approx(-20, abs=1.5) and user.sketch.frame == 0


@pytest.mark.slow
def test_a_boxed_selection_is_copied_pasted_mirrored_moved_and_deleted(user, draw):
    draw.four_bar()
    draw.use("select")
    draw.drag(-30 - 25j, 130 + 90j)
    assert len(draw.editor.selection) == 7
    user.press("Ctrl+C")
    user.press("Ctrl+V")
    assert len(draw.linkage.drivers) == 2 and user.design.fault is None
    user.click(user.workspace.views.pens["mirror sideways"])
    assert draw.at("H") - draw.at("E") == pytest.approx(-100)
    start = draw.at("E")
    draw.drag(start, start + 80)
    assert [draw.at("E"), draw.at("H")] == pytest.approx([start + 80, start - 20], abs=1)
    user.press("Del")
    assert list(draw.linkage.joints) == list("ABCD")


def test_a_joint_dropped_on_another_joins_it(user, draw):
    draw.use("bar", 0, 30j, 30j, 40 + 60j, 100 + 60j, 100 + 60j)
    draw.use("select")
    draw.drag(40 + 60j, 30j)
    assert dict(draw.linkage.links) == {"link 1": ("A", "B"), "link 2": ("B", "D")}


@pytest.mark.slow
def test_plates_gears_actuators_springs_and_loads_are_drawn(user, draw):
    draw.use("bar", 0, 20j, 50 + 100j, 50 + 100j)
    draw.use("plate", 50 + 100j, 120 + 10j, 130 + 80j, 130 + 80j)
    draw.use("bar", 120 + 10j, 100, 100)
    draw.use("gears", 0, 100)
    draw.set("Ratio", "1/2")
    draw.use("motor", 0)
    assert user.figure("cycle_time", "s") == pytest.approx(8)
    draw.use("spring", 190 + 80j, 130 + 80j)
    draw.use("load", 50 + 100j)
    draw.set("Force y", "-20 lbf")
    assert user.figure("peak_joint_force", "N") > 40
    draw.use("actuator", 190, 120 + 10j)
    assert "locked" in str(user.design.fault)


def test_the_status_bar_gives_the_snapped_point_and_no_four_bar_advice_for_plates(user, draw):
    places = []
    user.workspace.pointed.connect(places.append)
    draw.use("plate", -101 + 0.6j)
    user.qtbot.waitUntil(lambda: "x -100 mm    y 0 mm" in places)
    assert "four-bar" not in user.window.hint.text()


def test_a_drawing_without_a_driver_is_not_marked_as_a_mistake(user, draw):
    def redness():
        picture, joint = user.sketch.grab().toImage(), draw.screen(90 + 60j)
        ring = [picture.pixelColor(point(joint + 9 * np.exp(0.2j * n))) for n in range(31)]
        return np.mean([colour.red() - colour.green() for colour in ring])

    draw.use(None, 0, 30j, 90 + 60j, 100)
    draw.use("ground", 0)
    undriven = redness()
    draw.use("motor", 0)
    assert redness() > undriven + 20


def test_a_pen_that_is_put_down_leaves_no_dot_behind(user, draw):
    draw.use("ground", 20 + 10j, 70 + 40j)
    user.qtbot.waitUntil(lambda: draw.editor.hover is not None)
    user.press("Esc")
    assert draw.editor.hover is None


def test_a_plates_lengths_can_be_told_apart_when_its_joints_have_long_names(user, draw):
    draw.use("plate", 0, 50j, 80, 0)
    draw.use("select", 0)
    draw.set("Name", "main pivot")
    draw.use(None, 25j)
    captions = [each.text() for each in user.workspace.inspector.findChildren(QLabel)]
    assert {"pivot-B", "pivot-C"} <= {caption[-7:] for caption in captions}


@pytest.mark.slow
def test_a_second_click_selects_a_joints_load_and_moves_the_pad(user, draw):
    draw.four_bar()
    draw.use("load", 30j, 30j)
    draw.use("pad", 30j, -40 + 30j, 90 + 60j, 130 + 60j)
    assert len(draw.linkage.loads) == 1
    assert [(pad.joint, pad.angle) for pad in draw.linkage.pads] == [("C", 0)]


def answer_with(text):
    def type_in():
        dialog = QApplication.activeModalWidget()
        dialog.setTextValue(text)
        dialog.accept()

    QTimer.singleShot(100, type_in)


def test_a_picture_lies_underneath_to_scale_and_travels_with_the_project(user, draw, tmp_path):
    Image.new("RGB", (400, 200), (255, 0, 0)).save(tmp_path / "photo.png")
    user.answering(lambda: user.click(user.workspace.views.pens["picture"]), tmp_path / "photo.png")
    colour = user.sketch.grab().toImage().pixelColor(user.sketch.rect().center())
    assert colour.red() - colour.blue() > 100
    width = draw.linkage.backdrop.width
    draw.use(None, 40 + 40j)
    answer_with("1 m")
    draw.use(None, 140 + 40j)
    assert draw.linkage.backdrop.width == pytest.approx(10 * width, rel=0.01)
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "p.linkwright")
    (tmp_path / "photo.png").unlink()
    user.answering(lambda: user.press("Ctrl+O"), tmp_path / "p.linkwright")
    assert draw.linkage.backdrop.picture.startswith(b"\xff\xd8")


def test_a_synthesised_result_opens_as_a_linkage(user):
    user.start("evans")
    user.type("cycle_time", "2")
    path = user.design.scene.points["A"]
    user.press("Ctrl+L")
    assert user.design.tool == "linkage" and user.design.scene.duration == pytest.approx(2)
    assert user.design.scene.points["A"] == pytest.approx(path)


@pytest.mark.slow
def test_an_example_opens_from_the_start_page_and_plots_the_chosen_link(user):
    page = user.window.start_page
    page.findChild(QScrollArea).ensureWidgetVisible(page.examples["jansen"])
    user.click(page.examples["jansen"])
    user.choose("watch", "hip")
    assert user.workspace.plots.canvas.plots[0].title == "Angle of hip"


def test_undoing_what_is_selected_leaves_nothing_to_stumble_on(user, draw):
    draw.four_bar()
    draw.use("load", 90 + 60j)
    user.session.undo()
    user.sketch.repaint()
    user.workspace.inspector.refresh()
    assert draw.editor.selection == []
