"""A search's linkages as thumbnails, which fill in while it runs."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QPushButton,
)

from app.render.theme import LIGHT, Theme
from app.window.look import arrange, label, row
from app.window.session import Session
from app.window.sketch_painter import Viewport, paint_elements
from geometry import colours
from geometry.linkage.staging import link_colours
from geometry.profiles import Polyline, circle, lines, polygon
from geometry.strokes import Layer, Stroke
from synthesis.design import Candidate

_TILE = QSize(116, 78)
_ORDERS = {
    "Least error": None,
    "Best transmission": ("min_transmission_angle", -1),
    "Smallest": ("size", 1),
    "Least link ratio": ("link_ratio", 1),
}


@lru_cache(maxsize=64)
def _thumbnail(candidate: Candidate, theme: Theme, ratio: float) -> QIcon:
    linkage = candidate.linkage
    assert linkage
    curves = [curve for curve in (candidate.target, candidate.trace) if curve is not None]
    points = np.concatenate([list(linkage.joints.values()), *curves])
    low, high = (
        complex(points.real.min(), points.imag.min()),
        complex(points.real.max(), points.imag.max()),
    )
    dot = max((high - low).real / (_TILE.width() - 12), (high - low).imag / (_TILE.height() - 12))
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
    guides = (lines(*(linkage.joints[j] for j in slider.along)) for slider in linkage.sliders)
    strokes.append(Stroke(Layer.SKELETON, tuple(guides), colours.FAINT, 1.2))
    pivots = (
        polygon(*(linkage.joints[j] + dot * np.array([0, -3 - 5j, 3 - 5j])))
        for j in linkage.ground
        if len(linkage.bodies_at[j]) > 1
    )
    strokes.append(Stroke(Layer.SKELETON, tuple(pivots), fill=colours.INK))
    picture = QPixmap(_TILE * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(QColor(theme.paper))
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_elements(
            painter,
            strokes,
            Viewport((low + high) / 2, dot, complex(_TILE.width(), _TILE.height())),
            theme,
        )
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon


class Gallery(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.theme = LIGHT
        self._shown: object = None
        self._rank: object = None
        self.order = QComboBox()
        self.order.addItems(list(_ORDERS))
        self.order.setToolTip("Sort the candidates")
        self.order.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.order.currentIndexChanged.connect(self.refresh)
        self.button = QPushButton()
        self.button.setObjectName("compact")
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.clicked.connect(
            lambda: session.stop_search() if session.solver.search else session.search_again()
        )
        self.bar = QProgressBar(maximum=100)
        self.tiles = tiles = QListWidget()
        tiles.setObjectName("gallery")
        tiles.setViewMode(QListWidget.ViewMode.IconMode)
        tiles.setMovement(QListWidget.Movement.Static)
        tiles.setResizeMode(QListWidget.ResizeMode.Adjust)
        tiles.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        tiles.setIconSize(_TILE)
        tiles.setGridSize(_TILE + QSize(11, 27))
        tiles.setMinimumHeight(2 * tiles.gridSize().height())
        tiles.setCursor(Qt.CursorShape.PointingHandCursor)
        tiles.itemClicked.connect(lambda item: session.pick(item.data(Qt.ItemDataRole.UserRole)))
        heading = row(label("Candidates", "heading"), self.bar, None, inset=3, spacing=10)
        arrange(
            self,
            heading,
            row(self.order, None, self.button),
            tiles,
            margins=(0, 6, 0, 0),
            spacing=5,
            stretched=tiles,
        )
        self._due = QTimer(self, singleShot=True, interval=40)
        self._due.timeout.connect(self.refresh)
        session.solver.progressed.connect(self._follow_search, Qt.ConnectionType.QueuedConnection)

    def _follow_search(self) -> None:
        if not self._due.isActive():
            self._due.start()

    def refresh(self) -> None:
        session = self._session
        search, design, entry = session.solver.search, session.design, session.project.current
        self.setVisible(bool(entry and session.kept))
        candidates = search[1] if search and search[1] else design.candidates if design else ()
        starting = design is None and session.solver.busy
        self.bar.setVisible(search is not None or starting)
        self.bar.setMaximum(100 if search and search[0] else 0)
        self.bar.setValue(round(100 * search[0]) if search else 0)
        self.button.setText("Stop" if search else "Search again")
        self.button.setToolTip(
            "Keep what has been found so far" if search else "Search afresh for the present task"
        )
        shown = tuple(candidates), self.order.currentIndex(), self.theme, session.project.system
        if session.kept and shown != self._shown:
            self._shown = shown
            self._fill(candidates)
        rank = dict(design.inputs).get("candidate") if design and not search else None
        for item in map(self.tiles.item, range(self.tiles.count())):
            item.setSelected(item.data(Qt.ItemDataRole.UserRole) == rank)
            if item.isSelected() and rank != self._rank:
                self.tiles.scrollToItem(item)
        self._rank = rank

    def _fill(self, candidates: Sequence[Candidate]) -> None:
        system, order = self._session.project.system, _ORDERS[self.order.currentText()]
        ranked = list(enumerate(candidates, 1))
        if order:
            ranked.sort(key=lambda pair: order[1] * pair[1].figures[order[0]].value)
        scrolled = self.tiles.verticalScrollBar().value()
        self.tiles.clear()
        for rank, candidate in ranked:
            figures = candidate.figures
            brief = (
                next(iter(figures.values())),
                figures[order[0] if order else "min_transmission_angle"],
            )
            text = "  ·  ".join(
                f.quantity.show(round(f.value, 9), system, 2 + (f.value > 1e-3)) for f in brief
            )
            item = QListWidgetItem(
                _thumbnail(candidate, self.theme, self.devicePixelRatioF()), text
            )
            item.setData(Qt.ItemDataRole.UserRole, rank)
            item.setToolTip(
                "\n".join(
                    f"{f.label}: {f.quantity.show(f.value, system, 4)}" for f in figures.values()
                )
            )
            self.tiles.addItem(item)
        self.tiles.doItemsLayout()
        self.tiles.verticalScrollBar().setValue(scrolled)
