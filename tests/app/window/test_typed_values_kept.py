"""What was typed outlasts other edits, by mouse and keys in the real window. Points are in mm."""

import cmath

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from geometry.mechanism.body import MassProperties
from geometry.mechanism.elements.lock import Held, Lock
from geometry.mechanism.elements.motor import Motor
from synthesis.core.registry import find_tool
from tests.drafter import Drafter
from tests.linkages import bike, build, example
from tests.user import point

pytestmark = pytest.mark.slow


def opened(user, linkage, **inputs):
    user.session.document.add(find_tool("linkage"), "", {"linkage": linkage, **inputs})
    user.wait()
    user.window.commands["snap"].trigger()  # off, so that a joint lands under the pointer
    return Drafter(user)


def pause_at(user, frame):
    user.window.playback.scrub(frame)
    user.wait()
    return {name: 1000 * track[frame] for name, track in user.design.scene.points.items()}


def shock_lengths(user):
    return [user.figure("driver_from"), user.figure("driver_to")]


def test_a_shock_keeps_its_typed_lengths_when_its_pivot_moves(user):
    draw = opened(user, bike())
    draw.use("select", 75 + 150j)
    draw.set("Shortest", "160")
    draw.set("Longest", "205")
    typed = draw.linkage
    draw.drag(75 + 75j, 70 + 60j)
    assert draw.at("SL") == pytest.approx(70 + 60j, abs=1.5)
    assert shock_lengths(user) == pytest.approx([160, 205])
    assert "moved to stay within the travel of the actuator SL-SU" in user.window.hint.text()
    draw.set("y", "85")
    assert draw.at("SL").imag == pytest.approx(85)
    assert shock_lengths(user) == pytest.approx([160, 205])
    draw.set("y", "-200")
    assert "160 mm to 205 mm" in user.workspace.inspector.message.text()
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert draw.linkage == typed and draw.editor.notes == []


def test_a_drag_stops_where_the_shocks_lengths_could_not_hold_and_says_so(user):
    draw = opened(user, bike())
    draw.drag(75 + 75j, 75 - 75j)
    assert -30 < draw.at("SL").imag < 50
    assert "could not reach the travel" in user.window.hint.text()


def test_a_centre_of_mass_stays_put_when_a_tracer_is_deleted_or_dropped_on_a_joint(user):
    joints = {"O": 0, "A": 30j, "B": 90 + 60j, "Q": 100, "P": 90j}
    masses = {"PAB": MassProperties(2.0, 0.003, 0.04 + 0.05j)}
    draw = opened(user, build(joints, "OQ", "OA PAB QB", "OA", tracers=("P",), masses=masses))
    user.type("density", "0")
    torque = user.figure("peak_driving_torque", "N*m")
    for edit in (lambda: (draw.use(None, 90j), user.press("Del")), lambda: draw.drag(90j, 30j)):
        edit()
        assert "P" not in draw.linkage.joints
        assert draw.linkage.bodies["PAB"].centre == pytest.approx(0.05 + 0.05j)
        assert user.figure("peak_driving_torque", "N*m") == pytest.approx(torque)
        assert "centre of mass of 'PAB' stays put" in user.window.hint.text()
        user.press("Ctrl+Z")


ARM = build(
    {"O": 0, "A": 100, "B": 150 + 50j},
    "O",
    "OA AB",
    Motor("O", "A", (-0.2, 0.9), 1.0),
    Motor("A", "B", (-1.0, 0.0), -2.0),
)


@pytest.mark.parametrize(
    "linkage", [bike(), example("chebyshev"), ARM], ids=["ram", "rocker", "arm"]
)
@pytest.mark.parametrize("frame", [110, 250])
def test_an_edit_while_paused_keeps_the_direction_of_motion(user, linkage, frame):
    draw = opened(user, linkage)
    joint, motion = linkage.drivers[-1].joint, user.design.scene.points
    draw.use("load", pause_at(user, frame)[joint])
    assert user.sketch.frame == 0 and len(draw.linkage.loads) == 1
    for name, track in motion.items():
        assert user.design.scene.points[name] == pytest.approx(np.roll(track, -frame), abs=1e-7)


def test_a_motor_that_is_redrawn_on_its_way_back_from_a_limit_says_that_it_has_turned_round(user):
    joints = {"O": 0, "A": 60 + 80j, "B": 20 + 80j, "G": 80}
    draw = opened(user, build(joints, "OG", "OA AB GB", "OA"))
    motion = user.design.scene.points["B"]
    draw.use("tracer", pause_at(user, 200)["B"])
    assert user.design.scene.points["B"] == pytest.approx(np.roll(motion, -200), abs=1e-7)
    assert "its Motion is now Clockwise" in user.window.hint.text()


def test_a_drag_while_paused_on_the_return_stroke_keeps_the_direction_of_motion(user):
    draw = opened(user, bike())
    motion, axle = user.design.scene.points["SU"], pause_at(user, 250)["AX"]
    draw.drag(axle, axle - 30)
    assert draw.at("AX") == pytest.approx(axle - 30, abs=3)
    assert user.design.scene.points["SU"] == pytest.approx(np.roll(motion, -250), abs=1e-7)


def test_a_pen_does_not_draw_on_a_position_that_a_lock_keeps_from_being_the_drawn_one(user):
    crank = build({"O": 0, "A": 100}, "O", "OA", "OA", locks=(Lock(Held.ANGLE, ("O", "A")),))
    draw = opened(user, crank)
    draw.use("pin", pause_at(user, 90)["A"] / 2)
    assert draw.linkage == crank and user.sketch.frame == 0
    assert "Click again" in user.window.hint.text()
    draw.use(None, 50)
    assert draw.at("B") == pytest.approx(50)


def test_gears_on_a_slider_are_refused_and_change_nothing(user):
    draw = opened(user, example("slider-crank"))
    draw.use("gears", draw.at("O"), draw.at("B"))
    assert draw.linkage == example("slider-crank")
    assert "B is not a ground pivot, and it slides" in user.window.hint.text()
    assert user.session.document.history.undo_name.startswith("Add")


def test_a_renamed_joint_is_still_the_one_that_is_plotted(user):
    draw = opened(user, bike(), watch="HL")
    draw.use("select", draw.at("HL"))
    draw.set("Name", "horst")
    assert user.design.details["watched"] == "horst" and draw.editor.notes == []


@pytest.mark.parametrize("moves", [1, 25])
def test_pose_stays_on_its_branch_when_a_rocker_is_dragged_straight_down(user, moves):
    joints = {"O": 0, "A": 30, "B": 80 + 70j, "G": 100, "P": 40 + 60j}
    draw = opened(user, build(joints, "OG", "OA ABP GB"))
    draw.use("pose")
    QTest.mousePress(user.sketch, Qt.MouseButton.LeftButton, pos=point(draw.screen(80 + 70j)))
    for y in np.linspace(70, -70, moves + 1)[1:]:
        QTest.mouseMove(user.sketch, point(draw.screen(complex(80, y))))
    QTest.mouseRelease(user.sketch, Qt.MouseButton.LeftButton)
    user.wait()
    a, b, g = map(draw.at, "ABG")
    assert b.imag > 0 and cmath.phase((b - a) / (g - a)) > 0
    assert user.session.document.history.undo_name == "Pose"


def test_pose_does_not_wind_a_driven_crank_through_its_limit_position(user):
    draw = opened(
        user, build({"O": 0, "A": 60 + 80j, "B": 20 + 80j, "G": 80}, "OG", "OA AB GB", "OA")
    )
    draw.use("pose")
    QTest.mousePress(user.sketch, Qt.MouseButton.LeftButton, pos=point(draw.screen(60 + 80j)))
    sides, angles = set(), []
    for degrees in (*range(53, 30, -1), *range(30, 110, 2), 20, 120, 39, 101, 60):
        QTest.mouseMove(user.sketch, point(draw.screen(cmath.rect(100, np.radians(degrees)))))
        user.wait()
        a, b, g = (draw.editor.shown.joints[name] for name in "ABG")
        sides.add(np.sign(((b - a) / (g - a)).imag))
        angles.append(np.degrees(cmath.phase(a)))
    QTest.mouseRelease(user.sketch, Qt.MouseButton.LeftButton)
    assert len(sides) == 1
    assert [min(angles), angles[-1]] == pytest.approx([36.87, 60], abs=1)


def test_edit_as_linkage_lists_what_it_leaves_behind_until_that_is_dismissed(user):
    strip = user.workspace.conversion
    user.start("recuperator")
    user.type("coulomb_friction", "0.1")
    user.press("Ctrl+L")
    assert strip.isVisible() and "Dry friction (0.1 N·m)" in strip.notes.text()
    user.press("Ctrl+Z")
    assert not strip.isVisible()
    user.press("Ctrl+Y")
    user.click(strip.dismiss)
    assert not strip.isVisible()
