"""The Sketch and 3D tabs, each with its own buttons."""

from collections.abc import Mapping, Sequence
from concurrent.futures import wait
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QFrame,
    QSizePolicy,
    QSlider,
    QSpacerItem,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from app.editor.pens import PENS
from app.export.settings import View
from app.render import opengl
from app.render.orbit import STANDARD_VIEWS
from app.render.theme import Theme
from app.window.editor.overlay import EditorOverlay
from app.window.editor.targets import TARGET_PENS, TargetEditor
from app.window.views.opengl_notice import OpenGLNotice
from app.window.views.sketch_view import Overlay, SketchView
from app.window.widgets.look import arrange, button, frame, row
from geometry.scene.scene import Scene

if TYPE_CHECKING:
    from app.window.views.solid_view import SolidView

SKETCH_TOGGLES = ("grid", "outlines", "traces", "dimensions", "labels")
_PAUSE = 3.0
"""The seconds that the window stands still for the trial of OpenGL, before it works on."""


def tab_bar() -> QTabBar:
    tabs = QTabBar()
    tabs.setDrawBase(False)
    tabs.setExpanding(False)
    tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return tabs


def _grouped(groups: Sequence[Sequence[QWidget]]) -> QFrame:
    """One row, so that in a narrow window the gaps close first and all buttons shrink alike."""
    strip = frame("strip")
    layout = arrange(strip, across=True, margins=(8, 0, 0, 0))
    for group in groups:
        for each in group:
            layout.addWidget(each)
        layout.addSpacerItem(QSpacerItem(12, 0, QSizePolicy.Policy.Maximum))
    layout.addStretch(1)
    return strip


class ViewTabs(QWidget):
    pose_dragged = Signal(object, object)
    pose_released = Signal()
    solid_opened = Signal(QWidget)

    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.sketch = SketchView()
        self.solid: SolidView | None = None
        self.tabs = tab_bar()
        self.tabs.addTab("Sketch")
        self.tabs.addTab("3D")
        for index, key in enumerate(("sketch", "solid")):
            self.tabs.setTabToolTip(index, actions[key].toolTip())
        self.tabs.currentChanged.connect(lambda: self._switch(_PAUSE))
        self.spread = QSlider(Qt.Orientation.Horizontal)
        self.spread.setRange(5, 100)
        self.spread.setValue(60)
        self.spread.setFixedWidth(80)
        self.spread.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.spread.setToolTip("How far the parts are drawn apart")
        self.spread.hide()
        self.spread.valueChanged.connect(self._explode)
        self._exploding = actions["explode"]
        self._exploding.toggled.connect(self._explode)
        views = (button(actions[f"view {name}"], text=True) for name in STANDARD_VIEWS)
        self._buttons = (
            row(*(button(actions[key]) for key in SKETCH_TOGGLES)),
            row(self.spread, button(self._exploding, text=True), *views),
        )
        self._buttons[1].hide()
        self._pages = QStackedWidget()
        self._pages.addWidget(self.sketch)
        self.notice = OpenGLNotice()
        self._pages.addWidget(self.notice)
        self._trying = QTimer(self, singleShot=True, interval=100)
        self._trying.timeout.connect(self._switch)
        fit = button(actions["fit"], text=True)
        strip = row(self.tabs, None, *self._buttons, fit, style="strip", inset=6, spacing=8)
        keys: list[list[str]] = [[]]
        for pen in (pen for pen in PENS.values() if pen.key != "ruler"):
            if pen.leads:
                keys.append([])
            keys[-1].append(f"pen {pen.key}")
        keys += [["mirror sideways", "scale", "erase"], ["picture", "pen ruler"], ["snap"]]
        self.pens = {key: button(actions[key]) for group in keys for key in group}
        drawing = _grouped([[self.pens[key] for key in group] for group in keys])
        targets = [*(f"target {key}" for key in TARGET_PENS), "free pivots", "import"]
        self.pens |= {key: button(actions[key], text=True) for key in targets}
        self._strips = {
            EditorOverlay: drawing,
            TargetEditor: row(*(self.pens[key] for key in targets), None, style="strip", inset=8),
        }
        for each in (strip, *self._strips.values()):
            each.setMinimumWidth(480)  # On a small screen its buttons close up.
        self.set_overlay(None)
        arrange(self, strip, *self._strips.values(), self._pages, stretched=self._pages)

    @property
    def view(self) -> View:
        return tuple(View)[self.tabs.currentIndex()]

    @property
    def is_current(self) -> bool:
        return not self._trying.isActive()

    @property
    def explosion(self) -> float:
        return self.spread.value() / 100 * self._exploding.isChecked()

    def set_overlay(self, overlay: Overlay | None) -> None:
        self.sketch.overlay = overlay
        for kind, strip in self._strips.items():
            strip.setVisible(isinstance(overlay, kind) and self.view is View.SKETCH)

    def show_view(self, view: View) -> None:
        self.tabs.setCurrentIndex(tuple(View).index(view))

    def set_scene(self, scene: Scene | None, frame: int, *, refit: bool) -> None:
        self.sketch.set_scene(scene, frame)
        if refit:
            self.sketch.fit()
        if self.solid:
            self.solid.set_scene(scene, frame, self.sketch.system)
            if refit:
                self.solid.fit()

    def set_frame(self, frame: int) -> None:
        self.sketch.set_frame(frame)
        if self.solid:
            self.solid.set_frame(frame)

    def set_theme(self, theme: Theme) -> None:
        self.sketch.theme = theme
        self.sketch.update()
        if self.solid:
            self.solid.set_theme(theme)

    def fit(self) -> None:
        self._shown.fit()

    def zoom(self, notches: float) -> None:
        self._shown.zoom(notches, complex(self._shown.width(), self._shown.height()) / 2)

    def look_from(self, name: str) -> None:
        self.show_view(View.SOLID)
        if self.solid:
            self.solid.fit(name)

    def shut(self) -> None:
        if self.solid:
            self.solid.shut()

    @property
    def _shown(self) -> "SketchView | SolidView":
        return self.solid if self.solid and self.view is View.SOLID else self.sketch

    def _explode(self) -> None:
        self.spread.setVisible(self._exploding.isChecked())
        self.show_view(View.SOLID)
        if self.solid:
            self.solid.explode(self.explosion)

    def _switch(self, pause: float = 0.0) -> None:
        is_solid = self.view is View.SOLID
        if is_solid and self.solid is None:
            self._open_solid(pause)
        self._pages.setCurrentWidget((self.solid or self.notice) if is_solid else self.sketch)
        self.set_overlay(self.sketch.overlay)
        self._buttons[0].setVisible(not is_solid)
        self._buttons[1].setVisible(is_solid and self.solid is not None)

    def _open_solid(self, pause: float) -> None:
        trial = opengl.trial()  # It runs while VTK loads.
        from app.window.views.solid_view import SolidView

        if not wait([trial], pause).done:
            self._trying.start()
        elif trial.result().reason:
            self.notice.explain(trial.result())
        else:
            self.solid = SolidView(self._pages, self.sketch.theme)
            self.solid.set_scene(self.sketch.scene, self.sketch.frame, self.sketch.system)
            self.solid.explode(self.explosion)
            self.solid.dragged.connect(self.pose_dragged)
            self.solid.released.connect(self.pose_released)
            self._pages.addWidget(self.solid)
            self.solid_opened.emit(self.solid)
