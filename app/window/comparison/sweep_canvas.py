"""One figure of a sweep. Matplotlib draws it, and Qt marks the points over that picture."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent
from PySide6.QtWidgets import QWidget

from app.render.theme import Theme
from app.window.views.sketch_painter import qpixmap, qpoint
from app.window.widgets.look import font
from geometry.base.units import UnitSystem
from synthesis.core.sweep import Sweep

_LULL = 200
"""Milliseconds between redraws while points arrive, which would otherwise starve the sweep."""


@dataclass(frozen=True)
class _Shown:
    sweep: Sweep
    figure: str | None
    marked: float | None


class SweepCanvas(QWidget):
    picked = Signal(int)
    confirmed = Signal()

    def __init__(self, theme: Theme, system: UnitSystem) -> None:
        super().__init__()
        self.setMinimumSize(380, 220)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._theme, self._system = theme, system
        self._wanted: _Shown | None = None
        self._drawn: _Shown | None = None
        self._picture = QPixmap()
        self._box = QRectF()
        self._mark = np.nan
        self.places = np.zeros(0, complex)
        """Of each point, in dots. One without the figure lies on the bottom edge."""
        self._pointer: QPointF | None = None
        self.selected: int | None = None
        self._lull = QTimer(self, singleShot=True, interval=_LULL)
        self._lull.timeout.connect(self.redraw)

    @property
    def hovered(self) -> int | None:
        """The point nearest to the pointer, unless that is over a part still to be solved."""
        pointer, box = self._pointer, self._box.adjusted(-8, -8, 8, 8)
        if not (self._drawn and len(self.places) and pointer and box.contains(pointer)):
            return None
        gaps, sweep = np.abs(self.places.real - pointer.x()), self._drawn.sweep
        unfinished = len(self.places) < len(sweep.range.values(sweep.variable))
        index = int(gaps.argmin())
        return None if unfinished and index == len(gaps) - 1 and gaps[index] > 24 else index

    @property
    def reading(self) -> str:
        """The values under the pointer."""
        if self._drawn is None or self.hovered is None:
            return ""
        sweep, name = self._drawn.sweep, self._drawn.figure
        point = sweep.points[self.hovered]
        lines = [f"{point.value.label}: {sweep.variable.show(point.value.value, self._system)}"]
        if figure := point.figures.get(name or ""):
            lines.append(f"{figure.label}: {figure.quantity.show(figure.value, self._system, 5)}")
        else:
            lines.append("No solution" if point.reason else "This figure does not apply")
        return "\n".join(lines)

    def show_sweep(
        self, sweep: Sweep, figure: str | None, marked: float | None, *, now: bool
    ) -> None:
        self._wanted = _Shown(sweep, figure, marked)
        if now:
            self.redraw()
        elif not self._lull.isActive():
            self._lull.start()

    def select(self, index: int | None) -> None:
        self.selected = index
        self.update()

    def redraw(self) -> None:
        self._lull.stop()
        if not (shown := self._wanted):
            return
        from app.render.paper import lettering
        from app.render.plots import rasterised
        from app.render.sweep_plots import sweep_figure

        sweep, height, ratio = shown.sweep, self.height(), self.devicePixelRatioF()
        names, size = [shown.figure] if shown.figure else [], (self.width(), height)
        with lettering():
            figure = sweep_figure(sweep, names, shown.marked, size, self._theme, self._system)
            renderer = rasterised(figure, (round(size[0] * ratio), round(height * ratio)))
        self._picture, axes = qpixmap(np.array(renderer.buffer_rgba()), ratio), figure.axes[0]
        left, bottom, across, up = (side / ratio for side in axes.bbox.bounds)
        self._box = QRectF(left, height - bottom - up, across, up)
        unit, floor = sweep.variable.quantity.unit(self._system).size, axes.get_ylim()[0]
        y = np.asarray(axes.lines[0].get_ydata()) if names else sweep.values * np.nan
        data = np.column_stack([sweep.values / unit, np.where(np.isnan(y), floor, y)])
        self.places = axes.transData.transform(data) / ratio @ [1, -1j] + 1j * height
        self._mark = axes.transData.transform(((shown.marked or 0) / unit, floor))[0] / ratio
        self._drawn = shown
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, box = self._theme, self._box
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.paper))
            painter.drawPixmap(0, 0, self._picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font(12))
            marked = self._drawn and self._drawn.marked is not None
            if marked and box.left() <= self._mark <= box.right():
                width = painter.fontMetrics().horizontalAdvance("This design")
                x = (
                    self._mark + 5
                    if self._mark + width + 8 < box.right()
                    else self._mark - width - 5
                )
                painter.setPen(QColor(theme.faint))
                painter.drawText(qpoint(complex(x, box.top() + 15)), "This design")
            if self.selected is not None and self.selected < len(self.places):
                painter.setPen(QPen(QColor(theme.ink), 2))
                painter.drawEllipse(qpoint(self.places[self.selected]), 7, 7)
            if self.hovered is not None:
                self._paint_reading(painter, complex(self.places[self.hovered]))

    def _paint_reading(self, painter: QPainter, place: complex) -> None:
        theme, box = self._theme, self._box
        painter.setPen(QPen(QColor(theme.accent), 1))
        painter.drawLine(QLineF(place.real, box.top(), place.real, box.bottom()))
        painter.setBrush(QColor(theme.accent))
        painter.drawEllipse(qpoint(place), 4.5, 4.5)
        text = painter.boundingRect(box, Qt.AlignmentFlag.AlignLeft, self.reading)
        fits = place.real + text.width() + 24 < box.right()
        x = place.real + 18 if fits else max(place.real - 18 - text.width(), 8)
        text.moveTo(x, max(place.imag - text.height() - 14, box.top() + 8))
        painter.setPen(QColor(theme.border))
        painter.setBrush(QColor(theme.field))
        painter.drawRoundedRect(text.adjusted(-7, -5, 7, 5), 5, 5)
        painter.setPen(QColor(theme.ink))
        painter.drawText(text, self.reading)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lull.start()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position()
        inside = self.hovered is not None
        self.setCursor(Qt.CursorShape.PointingHandCursor if inside else Qt.CursorShape.ArrowCursor)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if self.hovered is not None and event.button() is Qt.MouseButton.LeftButton:
            self.picked.emit(self.hovered)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.hovered is not None and self.hovered == self.selected:
            self.confirmed.emit()

    def leaveEvent(self, event: QEvent) -> None:
        self._pointer = None
        self.update()
