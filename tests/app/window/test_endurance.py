"""Long use of the real window. pytest-qt fails a test on any exception in a slot or a paint."""

import gc
import os
import random
import threading
from collections import Counter
from pathlib import Path

import psutil
import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit
from vtkmodules.vtkCommonCore import vtkObjectBase, vtkWeakReference

from app.export.settings import View
from app.project.examples import EXAMPLES
from synthesis.core.registry import TOOLS
from tests.projects import read_project
from tests.user import LEFT

SEED = int(os.environ.get("LINKWRIGHT_WALK_SEED", "7"))
TYPED = ["30", "2", "0.5 in", "-5", "0", "1e9", "auto", "x<b>"]


class Walker:
    """Acts without waiting for the last result, as an impatient user does."""

    def __init__(self, user, path):
        self.user, self.session, self.path = user, user.session, path
        self.rng, self.tally = random.Random(SEED), Counter()

    def command(self, *keys):
        self.user.window.commands[self.rng.choice(keys)].trigger()

    def edit(self):
        self.user.workspace.refresh_panels()
        editors = {**self.user.form.editors, **self.user.workspace.inspector.editors}
        shown = [e for name, e in editors.items() if e.isVisible() and name != "tolerances"]
        editor = self.rng.choice(shown) if shown else None
        if isinstance(editor, QComboBox) or (
            isinstance(editor, QLineEdit) and self.rng.random() < 0.6
        ):
            QTest.keyClick(editor, self.rng.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
        elif isinstance(editor, QLineEdit):
            editor.selectAll()
            editor.insert(self.rng.choice(TYPED))
            if self.rng.random() < 0.8:
                QTest.keyClick(editor, Qt.Key.Key_Return)

    def drag(self):
        self.command("sketch")
        sketch, design = self.user.sketch, self.session.design
        joints = list(design.linkage.joints.values()) if design and design.linkage else []
        start = sketch.viewport.to_screen(self.rng.choice(joints)) if joints else 300 + 150j
        start = QPoint(*(int(max(min(part, 2000), -2000)) for part in (start.real, start.imag)))
        end = start + QPoint(self.rng.randint(-25, 25), self.rng.randint(-25, 25))
        QTest.mousePress(sketch, LEFT, pos=start)
        QTest.mouseMove(sketch, end)
        if self.rng.random() < 0.2:
            self.command("cancel", "undo", "delete")
        QTest.mouseRelease(sketch, LEFT, pos=end)

    def draw(self):
        self.command("pen select", "pen bar", "pen pose", "erase", "select all", "mirror sideways")

    def undo(self):
        self.command("undo", "undo", "redo")

    def change_tool(self):
        page = self.user.window.start_page
        self.command("add")
        if self.rng.random() < 0.25:
            page.example_chosen.emit(self.rng.choice(list(EXAMPLES.values())))
        else:
            page.chosen.emit(self.rng.choice(list(TOOLS.values())))

    def manage(self):
        designs = self.user.workspace.designs.list
        if designs.count() and self.rng.random() < 0.4:
            designs.setCurrentRow(self.rng.randrange(designs.count()))
        else:
            self.command("duplicate", "delete", "delete", "reset", "as linkage", "in", "mm")

    def cancel_search(self):
        if self.session.kept:
            self.session.search_again()
        else:
            self.session.document.add(TOOLS[self.rng.choice(["path", "motion", "function"])])
        QTest.qWait(self.rng.choice([0, 5, 20]))
        self.tally["while searching"] += self.session.solver.busy
        self.command("cancel")

    def save(self):
        self.command("save")
        self.user.qtbot.waitUntil(lambda: not self.session.solver.is_editing, timeout=120_000)
        assert read_project(self.path) == self.session.project

    def look(self):
        self.command("sketch", "sketch", "back", "solid", "fit", "forward", "cancel")

    def walk(self, count):
        weights = {self.edit: 34, self.undo: 26, self.drag: 10, self.look: 10, self.draw: 6}
        weights |= {self.manage: 7, self.change_tool: 3, self.save: 3, self.cancel_search: 1}
        for act in self.rng.choices(list(weights), list(weights.values()), k=count):
            if not self.session.project.entries:
                self.change_tool()
            act()
            self.tally[act.__name__] += 1
            QApplication.processEvents()


@pytest.mark.slow
def test_a_random_walk_of_2000_steps_raises_nothing_and_undo_returns_to_the_start(user, tmp_path):
    path = tmp_path / "walk.linkwright"
    user.start("evans")
    user.answering(lambda: user.press("Ctrl+S"), path)
    user.answering(lambda: user.press("Ctrl+O"), path)
    start, walker = user.session.project, Walker(user, path)
    walker.walk(2000)
    user.form.commit()
    user.wait()
    assert walker.tally["while searching"] >= 10 and walker.tally["save"] >= 30
    steps = 0
    while user.window.commands["undo"].isEnabled():
        user.window.commands["undo"].trigger()
        steps += 1
    user.wait()
    assert steps > 50 and user.session.project == start
    assert user.design.inputs == start.current.inputs


def qt_pool_threads():
    """Qt paints with a few threads of its own, which come and go by the clock."""
    names = Path("/proc/self/task").glob("*/comm")
    return sum(name.read_text().startswith("Thread (pooled)") for name in names)


def census(window):
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    return {
        "widgets": len(QApplication.allWidgets()),
        "Qt objects": len(window.findChildren(QObject)),
        "VTK objects": sum(isinstance(each, vtkObjectBase) for each in gc.get_objects()),
        "Python threads": threading.active_count(),
        "threads": psutil.Process().num_threads() - qt_pool_threads(),
    }


@pytest.mark.slow
def test_opening_and_closing_100_designs_leaks_no_widget_vtk_object_or_thread(user):
    session, views, watched = user.session, user.workspace.views, []

    def open_and_close(tool, given=None):
        session.document.add(TOOLS[tool], given=given)
        user.qtbot.waitUntil(lambda: not session.solver.busy, timeout=120_000)
        user.workspace.refresh_panels()
        views.show_view(View.SOLID)
        views.solid.repaint()
        # A weak reference also sees an object that only VTK itself still holds.
        for actor in (p for p in views.solid.stage.renderer.GetViewProps() if p.IsA("vtkActor")):
            for each in (actor, actor.GetMapper().GetInput()):
                watched.append(vtkWeakReference())
                watched[-1].Set(each)
        user.window.commands["delete"].trigger()

    def settled():
        open_and_close("evans")
        user.start("evans")
        views.solid.repaint()
        user.window.commands["delete"].trigger()
        user.wait()
        gc.collect()
        assert len(watched) > 20 and not [each for each in watched if each.Get()]
        watched.clear()
        return census(user.window)

    for tool in TOOLS:  # a first use starts the numerical libraries' own threads
        open_and_close(tool)
    before = settled()
    designs = [(tool, None) for tool in TOOLS]
    designs += [
        ("linkage", {"linkage": EXAMPLES[name].file}) for name in ("watt", "slider-crank")
    ] * 50
    for tool, given in designs[:100]:
        open_and_close(tool, given)
    after = settled()
    assert {name: count for name, count in after.items() if count > before[name]} == {}
