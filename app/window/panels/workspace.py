"""The page on which a design is edited: its panels, and the signals between them."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSplitter, QWidget

from app.export.settings import View
from app.render.theme import LIGHT, Theme
from app.window.editor.commands import DrawCommands
from app.window.editor.conversion_strip import ConversionStrip
from app.window.editor.editor import Editor
from app.window.editor.inspector import Inspector
from app.window.editor.overlay import EditorOverlay
from app.window.editor.targets import TARGET_PENS, TargetEditor
from app.window.panels.design_list import DesignList
from app.window.panels.form import Form
from app.window.panels.gallery import Gallery
from app.window.panels.layout import Panel
from app.window.panels.plot_panel import PlotPanel
from app.window.panels.progress_strip import ProgressStrip
from app.window.panels.results_panel import ResultsPanel
from app.window.panels.view_tabs import ViewTabs
from app.window.project.session import Session
from app.window.views.playback import Playback
from app.window.views.timeline import Timeline
from app.window.widgets.editors import step_size
from app.window.widgets.look import arrange, frame
from geometry.base.units import LENGTH
from geometry.base.wording import worded
from geometry.scene.scene import Handle, PoseHandles
from geometry.scene.strokes import Layer
from geometry.shapes.poses import pose_rows

if TYPE_CHECKING:
    from app.render.pose_drag import PoseDrag


def _splitter(way: Qt.Orientation, *widgets: QWidget, stretched: QWidget) -> QSplitter:
    splitter = QSplitter(way, handleWidth=1, childrenCollapsible=False)
    for index, widget in enumerate(widgets):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, int(widget is stretched))
    return splitter


class Workspace(QWidget):
    hinted = Signal(str)
    pointed = Signal(str)

    def __init__(
        self, session: Session, playback: Playback, actions: Mapping[str, QAction]
    ) -> None:
        super().__init__()
        self._session, self._playback = session, playback
        self._theme = LIGHT
        self.designs = DesignList(session, actions)
        self.views = ViewTabs(actions)
        self.editor = Editor(session, playback, self.views.sketch)
        self.drawing = DrawCommands(self.editor, self.views.sketch)
        self.inspector = Inspector(session, self.editor)
        self._overlay = EditorOverlay(self.editor)
        self.targets = TargetEditor(session, self.views.sketch)
        self.conversion = ConversionStrip(session)
        self.gallery = Gallery(session)
        self.form = Form(session, self.inspector)
        self.plots = PlotPanel(session)
        self.timeline = Timeline(playback, actions)
        self.progress = ProgressStrip(session)
        self.results = ResultsPanel(actions["copy"], self.gallery, self.progress)

        left, middle = frame("panel"), frame()
        left.setMinimumWidth(270)
        arrange(left, self.designs, self.form, stretched=self.form)
        rows = _splitter(Qt.Orientation.Vertical, self.views, self.plots, stretched=self.views)
        arrange(middle, self.conversion, rows, self.timeline, stretched=rows)
        columns = _splitter(Qt.Orientation.Horizontal, left, middle, self.results, stretched=middle)
        arrange(self, columns)
        self.panels = (
            Panel("inputs", left, columns, 284),
            Panel("plots", self.plots, rows, 205),
            Panel("results", self.results, columns, 290),
        )

        # The sketch is repainted first, and the panels follow a moment later.
        self._panels_due = QTimer(self, singleShot=True, interval=15)
        self._panels_due.timeout.connect(self.refresh_panels)
        session.solved.connect(self._show_design)
        session.changed.connect(self._follow_project)
        playback.moved.connect(self._show_frame)
        self.plots.canvas.scrubbed.connect(playback.scrub)
        self.views.tabs.currentChanged.connect(lambda: self.hinted.emit(self.hint))
        self.views.solid_opened.connect(lambda: self.hinted.emit(self.hint))
        self.editor.changed.connect(self._follow_editor)
        self.inspector.focused.connect(self.form.explain)
        self.form.table_wanted.connect(self.plots.show_table)
        self.form.table_wanted.connect(lambda: actions["plots panel"].setChecked(True))
        self.results.picked.connect(session.pick)
        self.gallery.tiles.itemClicked.connect(playback.play)
        session.picked.connect(self.views.fit)
        self.targets.changed.connect(lambda: self.hinted.emit(self.hint))
        self.views.pose_dragged.connect(self._drag_pose)
        self.views.pose_released.connect(self._end_drag)
        sketch = self.views.sketch
        sketch.grabbed.connect(playback.pause)
        sketch.dragged.connect(lambda drag, values: self.form.set_values(values, drag, nudge=True))
        sketch.released.connect(self._end_drag)
        sketch.hovered.connect(self._hover)

    @property
    def hint(self) -> str:
        scene = self.views.sketch.scene
        if self.views.view is View.SKETCH and self.editor.active:
            return worded(self.editor.guidance, self._session.project.system)
        if self.views.view is View.SKETCH and self.targets.fields():
            return self.targets.pen.prompt
        if self.views.view is View.SKETCH:
            rings = "Drag a blue ring to reshape.  " if scene and scene.handles else ""
            return f"{rings}Wheel zooms, drag pans, F fits, Space plays."
        if self.views.solid is None:
            return ""
        poses = "Drag a gold ball to move its pose, or an axis tip to turn it.  "
        orbiting = "Drag to orbit.  Wheel zooms, middle or right button pans, F fits, Space plays."
        return poses + orbiting if scene and scene.pose_handles else orbiting

    @property
    def is_current(self) -> bool:
        """Whether every panel shows the latest edit."""
        waiting = self._session.solver.busy or self._panels_due.isActive()
        return not waiting and self.views.is_current and self.plots.canvas.is_current

    def set_theme(self, theme: Theme) -> None:
        self._theme = self.plots.canvas.theme = self.inspector.theme = self.gallery.theme = theme
        self.views.set_theme(theme)
        self.plots.canvas.invalidate()
        self.refresh_panels()

    def show_layer(self, name: str, shown: bool) -> None:
        sketch = self.views.sketch
        if name == "grid":
            sketch.grid = shown
        else:
            sketch.hidden = (
                sketch.hidden - {Layer(name)} if shown else sketch.hidden | {Layer(name)}
            )
        sketch.update()

    def cancel(self) -> None:
        solver = self._session.solver
        if self.targets.cancel():
            return
        for view in (self.views.sketch, self.views.solid):
            if view and (drag := view.drag):
                view.end_drag()
                self._session.abandon(drag)
        # A typed value that is being solved is given up. What has been queued comes first.
        for cancel in (self.form.cancel, self.editor.cancel):
            solver.then(cancel, needs_design=False) if solver.has_queue else cancel()

    def refresh_panels(self) -> None:
        self._panels_due.stop()
        self.designs.refresh()
        self.form.refresh()
        self.inspector.refresh()
        self.plots.refresh()
        self.gallery.refresh()
        self._choose_overlay()
        self.results.show_design(self._session.design, self._session.project.system, self._theme)

    def _follow_project(self) -> None:
        self.views.sketch.system = self.plots.canvas.system = self._session.project.system
        if self._session.design is None:
            self.refresh_panels()
        elif not self._panels_due.isActive():
            self._panels_due.start()

    def _show_design(self, another: bool) -> None:
        design = self._session.design
        scene = design.scene if design else None
        self._playback.set_scene(scene, rewind=another)
        self.views.set_scene(scene, self._playback.frame, refit=another)
        if another and design is None:
            self.targets.take(TARGET_PENS["move"])
        self._choose_overlay()
        self.editor.follow(another)
        if another and scene and (scene.pose_handles or self.views.sketch.overlay):
            self.views.show_view(View.SOLID if scene.pose_handles else View.SKETCH)
        self._show_frame(self._playback.frame)
        if another and scene:
            self.timeline.suit_speed(scene.duration)
            self.hinted.emit(self.hint)

    def _choose_overlay(self) -> None:
        targets = self.targets if self.targets.fields() else None
        self.views.set_overlay(self._overlay if self.editor.active else targets)
        for key, pen in TARGET_PENS.items():
            self.views.pens[f"target {key}"].setVisible(bool(self.targets.fields(pen.needs)))

    def _follow_editor(self) -> None:
        self.inspector.refresh()
        if self.editor.active:
            self.hinted.emit(self.hint)

    def _show_frame(self, frame: int) -> None:
        self.views.set_frame(frame)
        self.plots.canvas.set_frame(frame)
        self.timeline.set_frame(frame)

    def _drag_pose(self, drag: "PoseDrag", moved: PoseHandles) -> None:
        """Only the dragged half of the row changes, rounded as a person would type it."""
        self._playback.pause()
        rows = np.array(self.plots.tables[moved.input].model.rows)
        columns = slice(3, 6) if drag.grip else slice(0, 3)
        unit = LENGTH.unit(self._session.project.system).size
        step = math.radians(0.1) if drag.grip else step_size(moved.size / unit) * unit / 10
        rows[drag.row, columns] = np.round(pose_rows(moved.poses)[drag.row, columns] / step) * step
        self.plots.set_rows(moved.input, tuple(map(tuple, rows.tolist())), drag)

    def _end_drag(self) -> None:
        """A drag that ends where nothing works leaves the last design that did."""
        self._session.solver.then(self._session.discard_draft)

    def _hover(self, point: complex | None, handle: Handle | None) -> None:
        design, system = self._session.design, self._session.project.system
        if handle and design:
            labels = (design.inputs.fields()[name].label for name in handle.inputs)
            self.hinted.emit(f"Drag to change: {', '.join(labels)}.  Esc cancels.")
        else:
            self.hinted.emit(self.hint)
        if point is None:
            self.pointed.emit("")
        else:
            point = self.editor.hover.point if self.editor.active and self.editor.hover else point
            x, y = (LENGTH.show(round(part, 9), system, 4) for part in (point.real, point.imag))
            self.pointed.emit(f"x {x}    y {y}")
