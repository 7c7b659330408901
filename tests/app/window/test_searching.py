"""Drawing a task, and the gallery of what is found for it."""

import threading
from concurrent.futures import Future

import numpy as np
import pytest
from PIL import ImageQt
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from synthesis.core import progress
from synthesis.core.entry import Entry
from synthesis.core.registry import find_tool
from synthesis.linkages.path import precompilation
from tests.user import LEFT, point


def screen(user, place):
    return user.sketch.viewport.to_screen(place)


def middle(user, offset):
    return complex(user.sketch.width(), user.sketch.height()) / 2 + offset


def take(user, pen):
    user.click(user.workspace.views.pens[f"target {pen}"])


def target(user):
    return np.array([complex(*row) for row in user.design.inputs.target])


def tile(user, index):
    tiles = user.workspace.gallery.tiles
    user.click(tiles.viewport(), tiles.visualItemRect(tiles.item(index)).center())


@pytest.mark.slow
def test_a_freehand_loop_gives_a_gallery_and_the_picked_linkage_is_what_reopens(
    user, tmp_path, monkeypatch
):
    user.start("path")
    take(user, "freehand")
    angles = np.linspace(0, 6.4, 90)
    stroke = middle(user, 130 * np.cos(angles) + 55j * np.sin(angles) + 14j * np.cos(2 * angles))
    drawn = np.array([user.sketch.viewport.to_model(place) for place in stroke])
    QTest.mousePress(user.sketch, LEFT, pos=point(stroke[0]))
    for place in stroke[1:]:
        QTest.mouseMove(user.sketch, point(place))
    QTest.mouseRelease(user.sketch, LEFT, pos=point(stroke[-1]))
    user.wait()
    size = np.ptp(drawn.real)
    assert np.abs(target(user)[:, None] - drawn).min(axis=1).max() < 0.02 * size
    assert user.figure("rms_error", "m") < 0.02 * size

    gallery = user.workspace.gallery
    assert gallery.tiles.count() == len(user.design.candidates) > 2
    gallery.order.setCurrentText("Smallest")
    tile(user, 0)
    assert user.figure("size") == min(c.figures["size"].to("mm") for c in user.design.candidates)

    chosen, path = user.design.linkage, tmp_path / "p.linkwright"
    user.answering(lambda: user.press("Ctrl+S"), path)
    user.press("Ctrl+N")
    reports = []
    user.session.solver.progressed.connect(lambda: reports.append(user.session.solver.progress))
    user.answering(lambda: user.press("Ctrl+O"), path)
    assert user.design.linkage.joints == pytest.approx(chosen.joints, abs=1e-9)
    assert not any(reports) and not user.window.isWindowModified()


@pytest.mark.slow
def test_dragging_a_target_point_refits_the_chosen_linkage_in_one_undo_step(user):
    user.start("path")
    tile(user, 1)
    assert user.window.playback.playing
    before, points = user.design.linkage, target(user)
    start = screen(user, points[3])
    user.drag(user.sketch, start, start + 6j)
    assert np.flatnonzero(target(user) != points).tolist() == [3]
    moves = [abs(user.design.linkage.joints[name] - at) for name, at in before.joints.items()]
    assert 0 < max(moves) < 0.25 * before.size
    user.press("Ctrl+Z")
    assert user.design.linkage.joints == pytest.approx(before.joints, abs=1e-9)


@pytest.mark.slow
def test_a_dragged_pivot_is_fixed_and_a_drawn_region_confines_the_pivots(user):
    user.start("path")
    start = screen(user, user.design.linkage.joints["A0"])
    place = user.sketch.viewport.to_model(start + 12)
    user.drag(user.sketch, start, start + 12)
    assert user.design.linkage.joints["A0"] == pytest.approx(
        place, abs=2 * user.sketch.viewport.dot
    )
    user.click(user.workspace.views.pens["free pivots"])
    assert user.design.inputs.crank_pivot is None
    user.wheel(user.sketch, middle(user, 0), -4)
    take(user, "region")
    top = screen(user, complex(0, target(user).imag.max())).imag - 4
    floor = user.sketch.viewport.to_model(1j * top).imag
    for corner in (20 + 1j * top, 20 + 2j, 740 + 2j, 740 + 1j * top):
        user.click(user.sketch, point(corner))
    assert len(user.design.inputs.pivot_region) == 4
    for candidate in user.design.candidates:
        assert min(candidate.linkage.joints[name].imag for name in ("A0", "B0")) > floor - 0.002


def test_a_dragged_box_becomes_the_pivot_region(user):
    user.start("path")
    take(user, "region")
    corners = middle(user, np.array([-300 - 150j, 300 + 150j]))
    first, last = map(user.sketch.viewport.to_model, corners)
    dot = user.sketch.viewport.dot
    user.drag(user.sketch, *corners)
    box = [first, complex(last.real, first.imag), last, complex(first.real, last.imag)]
    assert np.array(user.design.inputs.pivot_region) @ [1, 1j] == pytest.approx(box, abs=2 * dot)
    assert user.workspace.targets.pen.key == "move"


@pytest.mark.slow
def test_crowded_points_leave_the_path_in_sight_and_can_still_be_dragged(user):
    def blue_round(place):
        picture = ImageQt.fromqpixmap(user.sketch.grab()).convert("RGB")
        x, y = point(screen(user, place)).toTuple()
        pixels = np.array(picture, int)[y - 6 : y + 7, x - 6 : x + 7]
        return bool((pixels[..., 2] - pixels[..., :2].max(axis=2) > 40).any())

    user.start("path")
    user.workspace.show_layer("outlines", False)
    points = target(user)
    assert blue_round(points[11])
    user.wheel(user.sketch, screen(user, points[11]), -7)
    assert not blue_round(points[11])
    user.hover(user.sketch, start := screen(user, points[11]))
    assert blue_round(points[11])
    user.drag(user.sketch, start, start + 2j)
    assert np.flatnonzero(target(user) != points).tolist() == [11]


@pytest.mark.slow
def test_keys_go_through_the_candidates_in_the_order_shown_and_search_again(user):
    user.start("path")
    gallery, sizes = user.workspace.gallery, []
    assert gallery.caption.text() == "RMS error · Least transmission angle"
    gallery.order.setCurrentText("Smallest")
    assert gallery.caption.text() == "RMS error · Size"
    tile(user, 0)
    for keys in ("PgUp", "PgDown", "PgDown", "PgUp"):
        user.press(f"Ctrl+{keys}")
        sizes.append(user.figure("size"))
    rising = sorted(each.figures["size"].to("mm") for each in user.design.candidates)
    assert sizes == pytest.approx([rising[n] for n in (0, 1, 2, 1)])
    user.press("F5")
    assert (
        user.design.inputs.candidate == 1
        and user.session.document.history.undo_name == "Search again"
    )


def test_a_search_that_waits_for_the_compiler_says_so(user, monkeypatch):
    compiled = Future()
    monkeypatch.setattr(precompilation, "_warming", lambda four_bar_only: compiled)
    monkeypatch.setattr("app.window.panels.gallery._PATIENCE", 0.05)
    caption = user.workspace.gallery.caption
    user.session.document.add(find_tool("path"))
    user.qtbot.waitUntil(lambda: "The first time" in caption.text(), timeout=60_000)
    assert caption.isVisible()
    compiled.set_result(None)
    user.wait()
    assert caption.text().startswith("RMS error")


@pytest.mark.slow
def test_a_found_linkage_keeps_its_parts_as_a_drawing(user):
    user.start("function")
    user.session.edit({"plate_thickness": "0.125 in", "pin_diameter": "5 mm"})
    user.wait()
    user.window.commands["as linkage"].trigger()
    user.wait()
    inputs = user.design.inputs
    assert user.design.tool == "linkage" and inputs.plate_width is None
    assert (inputs.plate_thickness, inputs.pin_diameter) == pytest.approx((0.003175, 0.005))


@pytest.mark.slow
def test_points_are_clicked_in_order_and_an_exact_fit_passes_them(user):
    user.start("path")
    take(user, "points")
    places = middle(user, np.array([-120 + 40j, -60 - 30j, 40 - 50j, 130, 20 + 50j]))
    wanted = [user.sketch.viewport.to_model(place) for place in places]
    dot = user.sketch.viewport.dot
    for place in places:
        user.click(user.sketch, point(place))
    user.press("Esc")
    assert target(user) == pytest.approx(wanted, abs=2 * dot)
    assert user.figure("max_error") < 1e-6


def test_poses_are_dropped_and_turned(user):
    user.start("motion")
    take(user, "poses")
    for place, lever in ((-90 + 20j, 60), (-30j, 60 - 20j), (90 - 10j, 50 - 50j)):
        user.drag(user.sketch, middle(user, place), middle(user, place + lever))
    user.press("Esc")
    assert np.degrees([row[2] for row in user.design.inputs.poses]) == pytest.approx(
        [0, 18, 45], abs=1
    )
    assert user.figure("position_error") < 1e-6


@pytest.mark.slow
def test_a_formula_is_typed_and_a_wrong_name_is_marked(user):
    user.start("function")
    user.type("formula", "sqrt(x)")
    assert user.design.inputs.formula == "sqrt(x)" and user.workspace.gallery.tiles.count()
    user.type("formula", "sqr(x)")
    assert "sqrt" in user.form.message.text()


@pytest.fixture
def endless(user, monkeypatch):
    """The next search reports the default's first two candidates until it is cancelled."""
    user.start("path")
    found, solve, ended = user.design.candidates[:2], Entry.solve, threading.Event()

    def stalling(entry):
        try:
            while entry.inputs.found is None and not ended.wait(0.01):
                progress.report(0.4, found)
        finally:
            ended.set()
        return solve(entry)

    monkeypatch.setattr(Entry, "solve", stalling)
    user.session.edit({"seed": "7"})
    user.qtbot.waitUntil(lambda: user.workspace.gallery.tiles.count() == 2)
    yield found, ended
    ended.set()


def test_candidates_stream_in_and_picking_one_ends_the_search(user, endless):
    found, ended = endless
    assert user.workspace.gallery.bar.value() == 40
    tile(user, 1)
    assert ended.is_set() and user.design.inputs.seed == 7
    assert user.design.linkage.joints == pytest.approx(found[1].linkage.joints, abs=1e-9)


def test_escape_cancels_a_search_and_keeps_the_last_design(user, endless):
    design = user.design
    QTest.keyClick(user.sketch, Qt.Key.Key_Escape)
    user.wait()
    assert endless[1].is_set() and user.design.inputs == design.inputs
