"""The sketch: zoom, pan, and handles that change inputs.

It is redrawn from the scene in each frame, so a QGraphicsView's items would only be a second copy.
"""

from dataclasses import dataclass
from typing import Protocol

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QWidget

from app.render.theme import LIGHT, Theme
from app.window.views.sketch_painter import (
    Viewport,
    from_qpoint,
    paint_elements,
    paint_grid,
    qpoint,
)
from geometry.base.arrays import at
from geometry.base.units import UnitSystem
from geometry.scene.scene import Handle, Scene
from geometry.scene.strokes import Layer, Viewing, exploded

_REACH = 12
"""How many dots from a handle the pointer still grabs it."""


@dataclass(frozen=True, eq=False)
class Drag:
    """A drag keeps the handle it began with, so the design may change under the pointer."""

    handle: Handle
    frame: int
    slip: complex


class Overlay(Protocol):
    """An editor that has the left button, and paints round the scene. Points are in the model."""

    @property
    def cursor(self) -> Qt.CursorShape: ...

    def press(self, point: complex, keys: Qt.KeyboardModifier) -> bool:
        """Whether it has a use for this press."""

    def move(self, point: complex, keys: Qt.KeyboardModifier) -> None: ...

    def release(self, keys: Qt.KeyboardModifier) -> None: ...

    def leave(self) -> None: ...

    def paint_below(
        self, painter: QPainter, view: Viewport, theme: Theme, system: UnitSystem
    ) -> None: ...

    def paint_above(
        self, painter: QPainter, view: Viewport, theme: Theme, system: UnitSystem
    ) -> None: ...


class SketchView(QWidget):
    grabbed = Signal()
    dragged = Signal(object, object)
    """The Drag, and the SI value that it gives each input."""
    released = Signal()
    hovered = Signal(object, object)
    """The model point and the Handle under the pointer. Either may be None."""

    def __init__(self) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(320, 180)
        self.scene: Scene | None = None
        self.frame = 0
        self.theme: Theme = LIGHT
        self.system = UnitSystem.METRIC
        self.hidden: set[Layer] = set()
        self.grid = True
        self.drag: Drag | None = None
        self.overlay: Overlay | None = None
        self._placed: tuple[complex, float] | None = None
        """The centre and dot size, once the user has moved the view. Until then it fits itself."""
        self._fit_after_drag = False
        self._panning: complex | None = None
        self._hover: tuple[str, ...] = ()

    @property
    def viewport(self) -> Viewport:
        width, height = self.width(), self.height()
        placed = self._placed or (self.scene.fit(width, height, 44) if self.scene else (0j, 1e-3))
        return Viewport(*placed, complex(width, height))

    def set_scene(self, scene: Scene | None, frame: int) -> None:
        self.scene = scene
        self.set_frame(frame)

    def set_frame(self, frame: int) -> None:
        self.frame = frame
        self.update()

    def fit(self) -> None:
        self._placed = None
        self.update()

    def hold_view(self, centre: complex | None = None, zoom: float = 1.0) -> None:
        """Stop fitting the scene, so that the view stays still while it is edited."""
        view = self.viewport
        self._placed = view.centre if centre is None else centre, view.dot * zoom

    def handle_position(self, handle: Handle) -> complex:
        return self.viewport.to_screen(at(handle.track, self.frame))

    def end_drag(self) -> None:
        if self.drag and self._fit_after_drag:
            self._placed = None
        self.drag = None
        self.update()

    def paint_scene(self, painter: QPainter, overlay: Overlay | None = None) -> None:
        """As it is zoomed and layered, without the handles."""
        view = self.viewport
        if self.grid:
            paint_grid(painter, view, self.theme, self.system)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        viewing = Viewing(view.dot, self.system, zoomable=True)
        marks = self.scene.draw(self.frame, viewing, self.hidden) if self.scene else []
        if overlay:
            overlay.paint_below(painter, view, self.theme, self.system)
        paint_elements(painter, exploded(marks, viewing), view, self.theme)
        if overlay:
            overlay.paint_above(painter, view, self.theme, self.system)

    def paintEvent(self, event: QPaintEvent) -> None:
        view = self.viewport
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self.theme.paper))
            if self.scene or self.overlay:
                self.paint_scene(painter, self.overlay)
            for handle in self.scene.handles if self.scene else ():
                lit = handle.inputs == self._hover
                tint = QColor(self.theme.accent)
                painter.setPen(QPen(tint, 1.4))
                tint.setAlphaF(0.4 if lit else 0.14)
                painter.setBrush(tint)
                centre = qpoint(view.to_screen(at(handle.track, self.frame)))
                painter.drawEllipse(centre, 9.0 + lit, 9.0 + lit)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(event.angleDelta().y() / 120, from_qpoint(event.position()))

    def zoom(self, notches: float, position: complex) -> None:
        if self.scene:
            view, fitted = self.viewport, self.scene.fit(self.width(), self.height())[1]
            dot = view.dot / 1.2**notches
            dot = min(max(dot, min(fitted / 2000, view.dot)), max(fitted * 50, view.dot))
            pointer = view.to_model(position)
            self._placed = pointer + (view.centre - pointer) * dot / view.dot, dot
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pointer, view = from_qpoint(event.position()), self.viewport
        left = event.button() is Qt.MouseButton.LeftButton
        if self.overlay and left and self.overlay.press(view.to_model(pointer), event.modifiers()):
            return
        handle = self._handle_at(pointer) if left else None
        if handle:
            self.grabbed.emit()
            self.drag = Drag(handle, self.frame, self.handle_position(handle) - pointer)
            self._fit_after_drag = self._placed is None
            self.hold_view()
        elif not self.drag:
            self._panning = pointer
        self.setCursor(Qt.CursorShape.ClosedHandCursor)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pointer, view = from_qpoint(event.position()), self.viewport
        if drag := self.drag:
            values = drag.handle.drag(drag.frame, view.to_model(pointer + drag.slip))
            self.dragged.emit(drag, dict(zip(drag.handle.inputs, values, strict=True)))
        elif self._panning is not None:
            shift = view.to_model(self._panning) - view.to_model(pointer)
            self._placed, self._panning = (view.centre + shift, view.dot), pointer
            self.update()
        else:
            if self.overlay:
                self.overlay.move(view.to_model(pointer), event.modifiers())
            self._point_at(view.to_model(pointer), self._handle_at(pointer))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.overlay and event.button() is Qt.MouseButton.LeftButton:
            self.overlay.release(event.modifiers())
        if self.drag:
            self.end_drag()
            self.released.emit()
        self._panning = None
        self.unsetCursor()

    def leaveEvent(self, event: QEvent) -> None:
        if self.overlay:
            self.overlay.leave()
            self.update()
        self._point_at(None, None)

    def _point_at(self, point: complex | None, handle: Handle | None) -> None:
        usual = self.overlay.cursor if self.overlay else Qt.CursorShape.ArrowCursor
        self.setCursor(Qt.CursorShape.OpenHandCursor if handle else usual)
        hover = handle.inputs if handle else ()
        if hover != self._hover:
            self._hover = hover
            self.update()
        self.hovered.emit(point, handle)

    def _handle_at(self, pointer: complex) -> Handle | None:
        def distance(handle: Handle) -> float:
            return abs(self.handle_position(handle) - pointer)

        nearest = min(self.scene.handles if self.scene else (), key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _REACH else None
