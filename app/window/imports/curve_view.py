"""A drawing's curves, to zoom into and to pick one from."""

import struct
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QByteArray, QDataStream, QEvent, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPixmap,
    QPolygonF,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from app.render.theme import Theme
from app.window.views.sketch_painter import Viewport, from_qpoint, paint_grid, qpoint
from app.window.widgets.look import font
from geometry.base.arrays import Points, bounding_box
from geometry.base.units import UnitSystem

_REACH = 10
"""How many dots from a curve a click still picks it."""
_MARGIN = 52
_MOST_SAMPLES = 400
_MOST_BOLD = 30_000
"""A wide pen takes seconds over a line of many more dots than this."""


def _path(points: Points, starts: NDArray[np.bool_]) -> QPainterPath:
    """Through Qt's stream format, since a call for each of a million points would take seconds."""
    moved = np.diff(np.round(points * 4), prepend=np.inf) != 0
    kept = moved | starts
    elements = np.empty(kept.sum(), [("is_line", ">i4"), ("x", ">f8"), ("y", ">f8")])
    elements["is_line"], elements["x"] = ~starts[kept], points.real[kept]
    elements["y"] = points.imag[kept]
    packed = QByteArray(struct.pack(">i", len(elements)) + elements.tobytes() + bytes(8))
    path = QPainterPath()
    QDataStream(packed) >> path
    return path


class CurveView(QWidget):
    clicked = Signal(int)

    def __init__(self, theme: Theme, system: UnitSystem) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.setAccessibleName("Curves")
        self._theme, self._system = theme, system
        self._lines: Sequence[Points] = ()
        self._points = np.zeros(1, complex)
        self._owners = np.zeros(1, int)
        self._box = 0j, 0j
        self._chosen: int | None = None
        self._backwards = False
        self._samples: Points = np.zeros(0, complex)
        self._hover: int | None = None
        self._placed: tuple[complex, float] | None = None
        self._press: complex | None = None
        self._panned = False
        self._backdrop: tuple[Viewport, QPixmap] | None = None

    @property
    def viewport(self) -> Viewport:
        return Viewport(*(self._placed or self._fitted), complex(self.width(), self.height()))

    @property
    def _fitted(self) -> tuple[complex, float]:
        low, high = self._box
        span = high - low or 0.1 + 0.1j
        across, up = (max(side - 2 * _MARGIN, 1) for side in (self.width(), self.height()))
        return (low + high) / 2, max(span.real / across, span.imag / up, 1e-12 * abs(high))

    def show_lines(self, lines: Sequence[Points]) -> None:
        """A closed line ends with its first point."""
        self._lines, self._points = lines, np.concatenate(lines)
        self._owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        self._box = bounding_box(self._points)
        self._chosen = self._hover = self._placed = self._backdrop = None
        self.update()

    def choose(self, index: int | None, *, backwards: bool) -> None:
        self._chosen, self._backwards = index, backwards
        self.update()

    def show_samples(self, points: Points) -> None:
        """The points of the chosen line that will be imported, unless they would run together."""
        self._samples = points if len(points) <= _MOST_SAMPLES else points[:0]
        self.update()

    def line_at(self, pointer: complex) -> int | None:
        view = self.viewport
        ends = (self._points - view.to_model(pointer)) / view.dot
        steps = np.diff(ends, append=ends[-1])
        steps[:-1][np.diff(self._owners) != 0] = 0
        along = -(ends * steps.conj()).real / np.maximum(np.abs(steps) ** 2, 1e-30)
        gaps = np.abs(ends + along.clip(0, 1) * steps)
        return int(self._owners[gaps.argmin()]) if gaps.min() <= _REACH else None

    def paintEvent(self, event: QPaintEvent) -> None:
        view = self.viewport
        if self._backdrop is None or self._backdrop[0] != view:
            self._backdrop = view, self._all_lines(view)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop[1])
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._hover is not None:
                self._stroke(painter, self._on_screen(self._lines[self._hover]), 1.8)
            if self._chosen is not None:
                line = self._on_screen(self._lines[self._chosen])
                self._stroke(painter, line, 2.6)
                self._mark(painter, line[::-1] if self._backwards else line)

    def wheelEvent(self, event: QWheelEvent) -> None:
        view, fitted = self.viewport, self._fitted[1]
        dot = max(view.dot / 1.3 ** (event.angleDelta().y() / 120), fitted / 2000)
        pointer = view.to_model(from_qpoint(event.position()))
        centre = pointer + (view.centre - pointer) * dot / view.dot
        self._placed = (centre, dot) if dot < fitted else None
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._press, self._panned = from_qpoint(event.position()), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pointer, view = from_qpoint(event.position()), self.viewport
        if self._press is None:
            self._point_at(self.line_at(pointer) if len(self._lines) > 1 else None)
        elif self._panned or abs(pointer - self._press) > 4:
            shift = view.to_model(self._press) - view.to_model(pointer)
            self._placed, self._press, self._panned = (view.centre + shift, view.dot), pointer, True
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._press = None
        if not self._panned and (index := self.line_at(from_qpoint(event.position()))) is not None:
            self.clicked.emit(index)

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def _point_at(self, index: int | None) -> None:
        if index != self._hover:
            self._hover, shapes = index, Qt.CursorShape
            self.setCursor(shapes.ArrowCursor if index is None else shapes.PointingHandCursor)
            self.update()

    def _on_screen(self, points: Points) -> Points:
        view = self.viewport
        return ((points - view.centre) / view.dot).conj() + view.size / 2

    def _all_lines(self, view: Viewport) -> QPixmap:
        ratio = self.devicePixelRatioF()
        picture = QPixmap(self.size() * ratio)
        picture.setDevicePixelRatio(ratio)
        picture.fill(QColor(self._theme.paper))
        with QPainter(picture) as painter:
            paint_grid(painter, view, self._theme, self._system)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(self._theme.ink), 0))
            starts = np.diff(self._owners, prepend=-1) != 0
            painter.drawPath(_path(self._on_screen(self._points), starts))
        return picture

    def _stroke(self, painter: QPainter, line: Points, width: float) -> None:
        path = _path(line, np.arange(len(line)) == 0)
        inside = np.abs(line - self.viewport.size / 2) < abs(self.viewport.size)
        quick = np.abs(np.diff(line))[inside[1:]].sum() < _MOST_BOLD
        pen = QPen(QColor(self._theme.accent), width if quick else 0)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.strokePath(path, pen)

    def _mark(self, painter: QPainter, line: Points) -> None:
        """Arrows along the line, and a named dot at its start."""
        theme = self._theme
        lengths = np.append(0, np.abs(np.diff(line)).cumsum())
        painter.setPen(QPen(QColor(theme.paper), 1))
        painter.setBrush(QColor(theme.accent))
        if lengths[-1] > 9 * len(self._samples):
            for sample in self._on_screen(self._samples):
                painter.drawEllipse(qpoint(sample), 3.2, 3.2)
        count = min(int(lengths[-1] / 110) + 1, 6) if lengths[-1] > 40 else 0
        for share in (np.arange(count) + 0.5) / max(count, 1):
            at = int(np.searchsorted(lengths, share * lengths[-1]))
            way = (line[at] - line[at - 1]) / (lengths[at] - lengths[at - 1])
            middle = line[at] - way * (lengths[at] - share * lengths[-1])
            corners = middle + way * np.array([8, -6 + 6j, -6 - 6j])
            painter.drawPolygon(QPolygonF([qpoint(corner) for corner in corners]))
        painter.drawEllipse(qpoint(line[0]), 5.5, 5.5)
        painter.setFont(font(12))
        # Beside the line and on its outside, so that the word hides none of it.
        ahead = line[min(int(np.searchsorted(lengths, 8)), len(line) - 1)] - line[0]
        away = 1j * np.exp(1j * np.angle(ahead))
        away *= np.copysign(1, ((line[0] - line.mean()) / away).real)
        box = painter.fontMetrics().boundingRect("start").adjusted(-3, 0, 3, 0)
        box.moveCenter(qpoint(line[0] + complex(26 * away.real, 18 * away.imag)).toPoint())
        painter.fillRect(box, QColor(theme.paper))
        painter.setPen(QColor(theme.accent))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, "start")
