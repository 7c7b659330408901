"""The 3D view. Importing this module loads VTK, so the window does so only when the tab opens."""

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget
from vtkmodules.qt.QVTKRenderWindowInteractor import QVTKRenderWindowInteractor

from app.render.orbit import Orbit
from app.render.pose_drag import PoseDrag
from app.render.stage import Stage
from app.render.theme import Theme
from app.window.views.sketch_painter import from_qpoint
from geometry.base.units import UnitSystem
from geometry.scene.exploded_view import exploded_scene
from geometry.scene.scene import PoseHandles, Scene

_SAMPLES = 4
_REACH = 10
_REST = 180
"""Milliseconds without a change after which edges are smoothed. Software OpenGL is slow at that."""


class SolidView(QVTKRenderWindowInteractor):  # type: ignore[misc]
    dragged = Signal(object, object)
    """The PoseDrag, and the PoseHandles as it has moved them."""
    released = Signal()

    def __init__(self, parent: QWidget, theme: Theme) -> None:
        super().__init__(parent)
        self.stage = Stage(self.GetRenderWindow(), theme)
        self._scene: Scene | None = None
        self._system = UnitSystem.METRIC
        self._stale = False
        self._explosion = 0.0
        self.drag: PoseDrag | None = None
        self._held: PoseHandles | None = None
        self._frame = 0
        self._fitting = True
        self._smooth = False
        self._open = True
        self._pointer = 0j
        self._resting = QTimer(self, singleShot=True, interval=_REST)
        self._resting.timeout.connect(self._rest)

    def set_scene(self, scene: Scene | None, frame: int, system: UnitSystem) -> None:
        """The meshes wait for the next paint, so a hidden view costs nothing."""
        self._scene, self._system, self._stale = scene, system, True
        self.set_frame(frame)

    def set_frame(self, frame: int) -> None:
        self._frame = frame
        self._stir()

    def explode(self, share: float) -> None:
        self._explosion, self._stale = share, True
        self._stir()

    def set_theme(self, theme: Theme) -> None:
        self.stage.set_theme(theme)
        self._stale = True
        self._stir()

    def fit(self, view: str | None = None) -> None:
        self._fitting = True
        self.stage.fit(Orbit.standard(view) if view else None)
        self._stir()

    def end_drag(self) -> None:
        self.drag, self._held, self._stale = None, None, True
        self._stir()

    def shut(self) -> None:
        self._open = False
        self._resting.stop()
        self.Finalize()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._open:
            return
        if self._stale:
            self._stale = False
            shown = self._scene and exploded_scene(self._scene, self._explosion)
            self.stage.set_scene(shown, self._system)
            if self._fitting:
                self.stage.fit()
        if self._held:
            self.stage.show_poses(self._held)
        self.stage.set_frame(self._frame)
        self.stage.window.SetMultiSamples(_SAMPLES if self._smooth else 0)
        self.stage.window.Render()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.stage.resize(self._getPixelRatio())
        if self._fitting:
            self.stage.fit()
        self._stir()

    def _getPixelRatio(self) -> float:
        # VTK's own asks the screen under the pointer, which may not be the window's.
        return float(self.devicePixelRatioF())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pointer = from_qpoint(event.position())
        if event.button() is Qt.MouseButton.LeftButton:
            self.drag = self._grip_at(self._pointer)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.drag:
            self.end_drag()
            self.released.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pointer = from_qpoint(event.position())
        step, self._pointer = pointer - self._pointer, pointer
        shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if self.drag:
            self._fitting, self._held = False, self.drag.moved_to(self._in_view(pointer))
            self._stir()
            self.dragged.emit(self.drag, self._held)
        elif not event.buttons():
            over = self._grip_at(pointer)
            self.setCursor(Qt.CursorShape.OpenHandCursor if over else Qt.CursorShape.ArrowCursor)
        elif event.buttons() == Qt.MouseButton.LeftButton and not shifted:
            self._look(self.stage.orbit.turned(-0.4 * step.real, 0.4 * step.imag))
        else:
            self._look(self.stage.orbit.panned(2 * step.conjugate() / self.height()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(event.angleDelta().y() / 120, from_qpoint(event.position()))

    def zoom(self, notches: float, position: complex) -> None:
        self._look(self.stage.orbit.zoomed(1.2**notches, self._in_view(position)))

    def _in_view(self, pointer: complex) -> complex:
        """A position in half heights from the middle, with y up."""
        size = complex(self.width(), self.height())
        return (2 * pointer - size).conjugate() / size.imag

    def _grip_at(self, pointer: complex) -> PoseDrag | None:
        if self._scene is None or (handles := self._scene.pose_handles) is None:
            return None
        reach = 2 * _REACH / self.height()
        return PoseDrag.at(handles, self.stage.orbit, self._in_view(pointer), reach)

    def _ignore(self, event: QEvent | QKeyEvent) -> None:
        event.ignore()

    # VTK's interactor has its own keys and gestures, such as Q to quit.
    keyPressEvent = keyReleaseEvent = enterEvent = leaveEvent = _ignore

    def _look(self, orbit: Orbit) -> None:
        self._fitting = False
        self.stage.look(orbit)
        self._stir()

    def _stir(self) -> None:
        self._smooth = False
        if self.isVisible():
            self._resting.start()
            self.update()

    def showEvent(self, event: QEvent) -> None:
        self._resting.start()

    def _rest(self) -> None:
        self._smooth = True
        self.update()
