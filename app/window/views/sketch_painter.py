"""Draws sketch elements and the grid with QPainter."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPixmap

from app.render.theme import Theme
from app.window.widgets.look import font
from geometry.base.numbers import plain
from geometry.base.units import LENGTH, UnitSystem
from geometry.scene.strokes import Stroke, Text
from geometry.shapes.profiles import STEP, Arc, Path, moved


@dataclass(frozen=True)
class Viewport:
    """The model point `centre` is in the middle of a widget of `size` dots, each `dot` metres."""

    centre: complex
    dot: float
    size: complex

    def to_screen(self, point: complex) -> complex:
        return ((point - self.centre) / self.dot).conjugate() + self.size / 2

    def to_model(self, point: complex) -> complex:
        return (point - self.size / 2).conjugate() * self.dot + self.centre


def qpoint(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def from_qpoint(point: QPointF) -> complex:
    return complex(point.x(), point.y())


def qpixmap(pixels: NDArray[np.uint8], ratio: float) -> QPixmap:
    """From rows of opaque RGBA pixels, `ratio` of them to the dot."""
    height, width, _ = pixels.shape
    image = QImage(pixels.data, width, height, QImage.Format.Format_RGBX8888).copy()
    image.setDevicePixelRatio(ratio)
    return QPixmap.fromImage(image)


def grid_step(dot: float, system: UnitSystem) -> float:
    """In metres. Five of them make a round number of the shown unit."""
    unit = LENGTH.unit(system).size
    least = 70 * dot / unit
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step * decade for step in (1, 2.5, 5, 10) if step * decade >= least) * unit / 5


def paint_grid(painter: QPainter, view: Viewport, theme: Theme, system: UnitSystem) -> None:
    """Lines at round steps, with every fifth stronger and numbered."""
    unit, minor = LENGTH.unit(system), grid_step(view.dot, system)
    width, height = view.size.real, view.size.imag
    low, high = view.to_model(1j * height) / minor, view.to_model(width) / minor
    columns = {
        n: view.to_screen(n * minor).real for n in range(math.ceil(low.real), int(high.real) + 1)
    }
    rows = {
        n: view.to_screen(1j * n * minor).imag
        for n in range(math.ceil(low.imag), int(high.imag) + 1)
    }
    for colour, every in ((theme.grid, 1), (theme.grid_major, 5)):
        painter.setPen(QPen(QColor(colour), 0))
        painter.drawLines(
            [QLineF(x, 0, x, height) for n, x in columns.items() if n % every == 0]
            + [QLineF(0, y, width, y) for n, y in rows.items() if n % every == 0]
        )
    painter.setPen(QColor(theme.disabled))
    painter.setFont(font(10))
    for n, x in columns.items():
        if n % 5 == 0 and 36 < x < width - 32:
            painter.drawText(QPointF(x + 3, height - 4), plain(n * minor / unit.size))
    for n, y in rows.items():
        if n % 5 == 0 and 14 < y < height - 18:
            painter.drawText(QPointF(4, y - 3), plain(n * minor / unit.size))
    painter.drawText(QPointF(4, height - 4), unit.symbol)


def paint_elements(
    painter: QPainter, elements: Iterable[Stroke | Text], view: Viewport, theme: Theme
) -> None:
    for element in elements:
        if isinstance(element, Stroke):
            _paint_stroke(painter, element, view, theme)
        else:
            _paint_text(painter, element, view, theme)


def _paint_stroke(painter: QPainter, stroke: Stroke, view: Viewport, theme: Theme) -> None:
    shape = QPainterPath()
    for path in stroke.paths:
        _add_path(shape, moved(path, 1 / view.dot, -view.centre / view.dot), view.size / 2)
    pen = QPen(QColor(theme.colour(stroke.colour)), stroke.width)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if stroke.dashed:
        pen.setDashPattern([6, 4])
    if stroke.fill:
        fill = QColor(theme.colour(stroke.fill))
        fill.setAlphaF(stroke.opacity)
        painter.fillPath(shape, fill)
    painter.strokePath(shape, pen)


def _add_path(shape: QPainterPath, path: Path, middle: complex) -> None:
    shape.moveTo(qpoint(path[0].start.conjugate() + middle))
    for segment in path:
        if isinstance(segment, Arc):
            centre, r = segment.centre.conjugate() + middle, segment.radius
            box = QRectF(centre.real - r, centre.imag - r, 2 * r, 2 * r)
            shape.arcTo(box, math.degrees(segment.angle), math.degrees(segment.sweep))
        else:
            for point in (segment.points(STEP / 2)[1:].conj() + middle).tolist():
                shape.lineTo(point.real, point.imag)


def _paint_text(painter: QPainter, text: Text, view: Viewport, theme: Theme) -> None:
    painter.save()
    painter.translate(qpoint(view.to_screen(text.centre)))
    painter.rotate(-math.degrees(text.angle))
    painter.setFont(font(text.size))
    width = painter.fontMetrics().horizontalAdvance(text.text)
    backing = QColor(theme.paper)
    backing.setAlphaF(0.72)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(backing)
    painter.drawRoundedRect(QRectF(-width / 2 - 2, -text.size / 2, width + 4, text.size), 3, 3)
    painter.setPen(QColor(theme.colour(text.colour)))
    painter.drawText(QPointF(-width / 2, 0.35 * text.size), text.text)
    painter.restore()
