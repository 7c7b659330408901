"""A small picture of a candidate over its target."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

from app.render.theme import Theme
from app.window.views.sketch_painter import Viewport, paint_elements
from app.window.widgets.look import font
from geometry.assembly.sketch import link_colours
from geometry.base.arrays import bounding_box
from geometry.scene import colours
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.profiles import Polyline, circle, lines, polygon
from synthesis.core.design import Candidate

TILE = QSize(116, 78)


@lru_cache(maxsize=64)
def thumbnail(candidate: Candidate, rank: int, theme: Theme, ratio: float) -> QIcon:
    linkage = candidate.linkage
    assert linkage
    curves = [curve for curve in (candidate.target, candidate.trace) if curve is not None]
    points = np.concatenate([list(linkage.joints.values()), *curves])
    low, high = bounding_box(points)
    dot = max((high - low).real / (TILE.width() - 12), (high - low).imag / (TILE.height() - 12))
    strokes = []
    if candidate.target is not None:
        marks = tuple(
            circle(point, dot) for point in candidate.target[:: len(candidate.target) // 40 + 1]
        )
        strokes.append(Stroke(Layer.TRACES, marks, colours.FAINT, fill=colours.FAINT))
    if candidate.trace is not None:
        strokes.append(Stroke(Layer.TRACES, ((Polyline(candidate.trace),),), colours.RED, 1.0))
    for link, colour in link_colours(linkage).items():
        corners = polygon(*(linkage.joints[name] for name in linkage.links[link]))
        strokes.append(Stroke(Layer.SKELETON, (corners,), colour, 1.6, fill=colour, opacity=0.15))
    guides = (lines(*(linkage.joints[j] for j in slot.along)) for slot in linkage.slots)
    strokes.append(Stroke(Layer.SKELETON, tuple(guides), colours.FAINT, 1.2))
    pivots = (
        polygon(*(linkage.joints[j] + dot * np.array([0, -3 - 5j, 3 - 5j])))
        for j in linkage.ground
        if len(linkage.bodies_at[j]) > 1
    )
    strokes.append(Stroke(Layer.SKELETON, tuple(pivots), fill=colours.INK))
    picture = QPixmap(TILE * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(QColor(theme.paper))
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_elements(
            painter,
            strokes,
            Viewport((low + high) / 2, dot, complex(TILE.width(), TILE.height())),
            theme,
        )
        painter.setFont(font(11))
        painter.setPen(QColor(theme.faint))
        painter.drawText(2, 11, str(rank))
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon
