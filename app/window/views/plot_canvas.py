"""The plots. Matplotlib draws them once, and the time cursor moves over that picture."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QLineF, QRect, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QRegion,
    QResizeEvent,
)
from PySide6.QtWidgets import QWidget

from app.render.theme import LIGHT, Theme
from app.window.views.sketch_painter import from_qpoint, qpixmap, qpoint
from geometry.base.units import UnitSystem
from synthesis.core.design import Plot

if TYPE_CHECKING:
    from app.render.plots import Pane

_LULL = 70
"""Milliseconds without a change before the plots redraw. The sketch never waits for them."""


class PlotCanvas(QWidget):
    scrubbed = Signal(int)
    pointed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(120)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.theme: Theme = LIGHT
        self.system = UnitSystem.METRIC
        self.plots: list[Plot] = []
        self.panes: tuple[Pane, ...] = ()
        self._drawn: list[Plot] = []
        self._picture = QPixmap()
        self._frame = 0
        self._lull = QTimer(self, singleShot=True, interval=_LULL)
        self._lull.timeout.connect(self.redraw)

    @property
    def is_current(self) -> bool:
        return not self._lull.isActive()

    def invalidate(self) -> None:
        self._lull.start()

    def redraw(self) -> None:
        self._lull.stop()
        self._picture, self.panes, self._drawn = QPixmap(), (), self.plots
        if self.plots and self.height() > 0:
            from app.render.plots import draw_plots

            ratio, size = self.devicePixelRatioF(), (self.width(), self.height())
            drawn = draw_plots(self.plots, size, ratio, self.theme, self.system)
            self._picture, self.panes = qpixmap(drawn.pixels, ratio), drawn.panes
        self.update()

    def set_frame(self, frame: int) -> None:
        before = self._cursor_region()
        self._frame = frame
        self.update(before + self._cursor_region())

    def cursors(self, pane: "Pane") -> list[tuple[complex, str]]:
        return [
            (complex(track[self._frame % len(track)]), colour) for track, colour in pane.cursors
        ]

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self.theme.paper))
            painter.drawPixmap(0, 0, self._picture)
            if not self.plots and self.is_current:
                painter.setPen(QColor(self.theme.disabled))
                words = "Plots appear here once the mechanism moves."
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, words)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for pane in self.panes:
                cursors = self.cursors(pane)
                if cursors and pane.is_over_time:
                    x = cursors[0][0].real
                    painter.setPen(QPen(QColor(self.theme.ink), 1))
                    painter.drawLine(QLineF(x, pane.top_left.imag, x, pane.bottom_right.imag))
                painter.setPen(QPen(QColor(self.theme.paper), 1.5))
                for point, colour in cursors:
                    painter.setBrush(QColor(colour))
                    painter.drawEllipse(qpoint(point), 4.5, 4.5)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.invalidate()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Name the values under the pointer, and bring the time cursor there on a drag."""
        if not self.panes:
            return
        pointer = from_qpoint(event.position())
        index = min(max(int(pointer.real / self.width() * len(self.panes)), 0), len(self.panes) - 1)
        pane, plot = self.panes[index], self._drawn[index]
        if not pane.cursors:
            return
        gaps = np.array([track - pointer for track, _ in pane.cursors])
        frame = int(np.abs(gaps.real if pane.is_over_time else gaps).min(axis=0).argmin())
        timed = [curve for curve in plot.curves if curve.timed]
        values = [f"{plot.x.label} {plot.x.quantity.show(timed[0].x[frame], self.system, 4)}"]
        values += [
            f"{curve.label or plot.y.label} {plot.y.quantity.show(curve.y[frame], self.system, 4)}"
            for curve in timed
        ]
        self.pointed.emit("     ".join(values))
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.scrubbed.emit(frame)

    def leaveEvent(self, event: object) -> None:
        self.pointed.emit("")

    def _cursor_region(self) -> QRegion:
        region = QRegion()
        for pane in self.panes:
            for point, _ in self.cursors(pane):
                region += QRect(round(point.real) - 7, 0, 15, self.height())
        return region
