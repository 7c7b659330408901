"""A search's linkages as thumbnails, which fill in while it runs."""

import time
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QFrame, QListWidget, QListWidgetItem, QProgressBar

from app.render.theme import LIGHT
from app.window.project.session import Session
from app.window.views.thumbnail import TILE, thumbnail
from app.window.widgets.look import arrange, label, push_button, row
from synthesis.core.design import Candidate, Figure

_PATIENCE = 1.5
"""Seconds. A search that has not begun by then is waiting for the compiler."""
_PREPARING = "Preparing the search. The first time, that can take half a minute."
_ORDERS = {
    "Least error": None,
    "Best transmission": ("min_transmission_angle", -1),
    "Smallest": ("size", 1),
    "Least link ratio": ("link_ratio", 1),
}


class Gallery(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.theme = LIGHT
        self._shown: object = None
        self._rank: object = None
        self._stalled: float | None = None
        """Since when the search has stood at its start."""
        self.caption = label(style="small", wrap=True)
        self.caption.setContentsMargins(3, 0, 0, 0)
        self.order = QComboBox()
        self.order.addItems(list(_ORDERS))
        self.order.setToolTip("Sort the candidates")
        self.order.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.order.currentIndexChanged.connect(self.refresh)
        self.button = push_button("", "", self._stop_or_repeat, "compact")
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.bar = QProgressBar(maximum=100)
        self.tiles = tiles = QListWidget()
        tiles.setObjectName("gallery")
        tiles.setViewMode(QListWidget.ViewMode.IconMode)
        tiles.setMovement(QListWidget.Movement.Static)
        tiles.setResizeMode(QListWidget.ResizeMode.Adjust)
        tiles.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        tiles.setIconSize(TILE)
        tiles.setGridSize(TILE + QSize(11, 27))
        tiles.setMinimumHeight(2 * tiles.gridSize().height())
        tiles.setCursor(Qt.CursorShape.PointingHandCursor)
        tiles.itemClicked.connect(lambda item: session.pick(item.data(Qt.ItemDataRole.UserRole)))
        heading = row(label("Candidates", "heading"), self.bar, None, inset=3, spacing=10)
        arrange(
            self,
            heading,
            row(self.order, None, self.button),
            self.caption,
            tiles,
            margins=(0, 6, 0, 0),
            spacing=5,
            stretched=tiles,
        )
        session.solver.progressed.connect(self.refresh)

    def _stop_or_repeat(self) -> None:
        session = self._session
        session.stop_search() if session.solver.progress else session.search_again()

    def refresh(self) -> None:
        session = self._session
        search, design, entry = session.solver.progress, session.design, session.project.current
        self.setVisible(bool(entry and session.kept))
        candidates = search[1] if search and search[1] else design.candidates if design else ()
        starting = design is None and session.solver.job is not None
        self.bar.setVisible(search is not None or starting)
        self.bar.setMaximum(100 if search and search[0] else 0)
        self.bar.setValue(round(100 * search[0]) if search else 0)
        self.button.setText("Stop" if search else "Search again")
        self.button.setToolTip(
            "Keep what has been found so far" if search else "Search afresh for the present task"
        )
        self.caption.setText(self._caption(candidates))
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

    def step(self, by: int) -> None:
        """Pick the tile so many after the chosen one, in the order shown."""
        chosen = self.tiles.selectedIndexes()
        if item := self.tiles.item(chosen[0].row() + by if chosen else 0):
            self._session.pick(item.data(Qt.ItemDataRole.UserRole))

    def _brief(self, candidate: Candidate) -> tuple[Figure, Figure]:
        """The figures under its tile."""
        figures, order = candidate.figures, _ORDERS[self.order.currentText()]
        return next(iter(figures.values())), figures[
            order[0] if order else "min_transmission_angle"
        ]

    def _caption(self, candidates: Sequence[Candidate]) -> str:
        search, now = self._session.solver.progress, time.monotonic()
        self._stalled = (self._stalled or now) if search and not search[0] else None
        if self._stalled and now - self._stalled > _PATIENCE:
            return _PREPARING
        if not candidates or not self._session.kept:
            return ""
        return " · ".join(figure.label for figure in self._brief(candidates[0]))

    def _fill(self, candidates: Sequence[Candidate]) -> None:
        system, order = self._session.project.system, _ORDERS[self.order.currentText()]
        ranked = list(enumerate(candidates, 1))
        if order:
            ranked.sort(key=lambda pair: order[1] * pair[1].figures[order[0]].value)
        scrolled = self.tiles.verticalScrollBar().value()
        self.tiles.clear()
        for rank, candidate in ranked:
            figures, brief = candidate.figures, self._brief(candidate)
            text = "  ·  ".join(
                f.quantity.show(round(f.value, 9), system, 2 + (f.value > 1e-3)) for f in brief
            )
            item = QListWidgetItem(
                thumbnail(candidate, rank, self.theme, self.devicePixelRatioF()), text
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
