"""The window's speed and memory, on a virtual screen: python -m benchmarks.window"""

import itertools
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from PySide6.QtCore import QEvent, QEventLoop, QObject, QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.export.settings import View
from app.project.examples import EXAMPLES
from app.render import vtk_classes as vtk
from app.render.stage import Stage
from app.window.main_window import MainWindow
from benchmarks.pairing import in_turn, print_table
from geometry.base.fields import Number
from geometry.mechanism.edit.dimensions import dragged
from geometry.solver.circuit import Circuit
from synthesis.core.registry import TOOLS
from synthesis.core.search_fields import Answers
from synthesis.linkages.drawn.tool import preview
from tests.display import start_display

PLAYED = 20
PARTS = ("memory", "editing", "dragging", "playing")
"""Any of these may be given as arguments, to run them alone."""


class PaintWatch(QObject):
    """Remembers the scene that the sketch was last asked to paint."""

    scene = None

    def eventFilter(self, sketch, event):
        if event.type() is QEvent.Type.Paint:
            self.scene = sketch.scene
        return False


def settle(window):
    while not window.workspace.is_current:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()


def editing(window):
    """From a field's signal to the painted sketch, against a repaint and a solve."""
    sketch, entry = window.workspace.views.sketch, window.session.project.current
    numbers = (k for k, f in entry.inputs.fields().items() if isinstance(f, Number))
    name = next((h.inputs[0] for h in window.session.design.scene.handles), None) or next(numbers)
    field = entry.inputs.fields()[name]
    value = getattr(entry.inputs, name) or window.session.design.chosen[name]
    texts = (field.text(value * (1 + step / 10_000)) for step in itertools.count(1))
    watch = PaintWatch()
    sketch.installEventFilter(watch)

    def edit():
        before = sketch.scene
        window.workspace.form.editors[name].edited.emit(next(texts), None)
        while watch.scene in (before, None):
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    def solve():  # new values each time, so that no cache can answer
        entry.tool.solve(entry.inputs.changed({name: next(texts)}))

    plots = window.workspace.plots
    plots.tabs.setCurrentIndex(len(plots.tables))
    times = in_turn(11, edit, lambda: settle(window), sketch.repaint, solve, plots.canvas.redraw)
    edited, _, repaint, solved, plotted = (1000 * seconds for seconds in times)
    ratios = edited / (repaint + solved), solved / (repaint + plotted)
    return [edited, repaint, solved, plotted, *ratios]


def dragging(window):
    """A joint of the Jansen leg: solving the whole cycle, against repainting the sketch."""
    tool, sketch = TOOLS["linkage"], window.workspace.views.sketch
    window.session.document.add(tool, given={"linkage": EXAMPLES["jansen"].file})
    settle(window)
    inputs = window.session.design.inputs
    places = (inputs.linkage.joints["D"] + 1e-5 * step for step in itertools.count())

    def moved():
        return dragged(inputs.linkage, {"D": next(places)})

    def scene():
        preview(inputs.model_copy(update={"linkage": moved()}))

    times = in_turn(50, lambda: Circuit(moved()).frames(360), scene, sketch.repaint)
    return [*(1000 * seconds for seconds in times), times[0] / times[2], times[1] / times[2]]


def refitting(window, tool, table):
    """A dragged row of a search's task: the refit with its whole Design, against a repaint."""
    window.session.document.add(TOOLS[tool], given={})
    settle(window)
    design, steps = window.session.design, itertools.count(1)
    (x, *rest), *rows = getattr(design.inputs, table)

    def refit():
        moved = ((x + 2e-5 * next(steps), *rest), *rows)
        start = Answers((design.linkage,), refit=True)
        TOOLS[tool].solve(design.inputs.replaced({table: moved, "found": start}))

    solved, repaint = in_turn(25, refit, window.workspace.views.sketch.repaint)
    return [tool, 1000 * solved, 1000 * repaint, solved / repaint]


def playing(window):
    """The whole window playing, against VTK alone with the same actors at the same size."""
    window.workspace.views.show_view(View.SOLID)
    QTest.qWait(300)
    solid, scene = window.workspace.views.solid, window.session.design.scene
    bare = Stage(vtk.vtkRenderWindow(), window.theme, marker=False)
    bare.window.SetMultiSamples(0)
    bare.window.SetSize(solid.stage.window.GetSize())
    bare.window.SetPosition(1400, 0)
    bare.set_scene(scene)
    bare.fit()
    renders = []
    observer = solid.stage.window.AddObserver("EndEvent", lambda *_: renders.append(1))

    def ours():
        for frame in range(PLAYED):
            count = len(renders)
            window.playback.seek(frame)
            while len(renders) == count:
                QApplication.processEvents()

    def theirs():
        for frame in range(PLAYED):
            bare.set_frame(frame)
            bare.window.Render()

    rates = [PLAYED / seconds for seconds in in_turn(11, ours, theirs)]
    solid.stage.window.RemoveObserver(observer)
    bare.window.Finalize()
    return [*rates, rates[0] / rates[1]]


def main(folder, parts):
    window = MainWindow(QSettings(str(Path(folder, "settings.ini")), QSettings.Format.IniFormat))
    window.show()
    QTest.qWaitForWindowExposed(window)

    def each_tool(measure):
        rows = []
        # A change to a search's form starts a new search, which has benchmarks of its own.
        for tool in (
            t for t in TOOLS.values() if measure is not editing or "found" not in t.inputs.fields()
        ):
            window.session.document.add(tool, given={})
            settle(window)
            window.workspace.views.show_view(View.SKETCH)
            settle(window)
            rows.append([tool.name, *measure(window)])
        return rows

    def resident(window):
        window.workspace.views.show_view(View.SOLID)
        window.playback.toggle()
        QTest.qWait(1000)
        window.playback.pause()
        QTest.qWait(300)
        return [round(psutil.Process().memory_info().rss / 1e6)]

    if "memory" in parts:  # first, while no other part has loaded anything
        print_table("Resident MB, in turn (target: under 600)", ["tool", "MB"], each_tool(resident))
    if "editing" in parts:
        headings = ["tool", "edit to sketch, ms", "repaint, ms", "solve, ms", "plots, ms"]
        headings += ["edit / (repaint + solve)", "solve / (repaint + plots)"]
        print_table("Editing (targets: at most 2, and under 1)", headings, each_tool(editing))
    if "dragging" in parts:
        headings = ["solve, ms", "with its scene, ms", "repaint, ms", "ratio", "with scene"]
        print_table("Dragging a Jansen joint (target: ratio under 1)", headings, [dragging(window)])
        rows = [refitting(window, "path", "target"), refitting(window, "motion", "poses")]
        headings = ["tool", "refit, ms", "repaint, ms", "ratio"]
        print_table("Refitting (target: under 2)", headings, rows)
    if "playing" in parts:
        headings = ["tool", "window, frames/s", "bare VTK, frames/s", "ratio"]
        print_table("3D playback (target: ratio at least 0.8)", headings, each_tool(playing))
    window.session.document.mark_saved()
    window.close()


if __name__ == "__main__":
    start_display("2400x1000")
    application = QApplication([])
    with TemporaryDirectory() as scratch:
        main(scratch, sys.argv[1:] or PARTS)
