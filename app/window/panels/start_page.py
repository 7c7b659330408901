"""The start page: a card with a picture for each tool, and the recent projects."""

from collections.abc import Mapping
from functools import cached_property, partial
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QAction, QIcon, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QScrollArea, QWidget

import resources
from app.project.examples import EXAMPLES, Example
from app.window.widgets.look import arrange, clear, frame, label, plain_tip, push_button, row
from synthesis.core.registry import TOOLS
from synthesis.core.tool import Tool

_CARD_WIDTH = 240
_GAP = 16


def _button(text: str, action: QAction, style: str = "") -> QPushButton:
    return push_button(text, action.toolTip(), action.trigger, style)


class _Picture(QWidget):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path

    @cached_property
    def pixmap(self) -> QPixmap:
        return QPixmap(str(self._path))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.pixmap.isNull():
            return
        ratio = self.devicePixelRatioF()
        fitted = self.pixmap.scaled(
            self.size() * ratio,
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        fitted.setDevicePixelRatio(ratio)
        box = QRectF(0, 0, fitted.width() / ratio, fitted.height() / ratio)
        box.moveCenter(QRectF(self.rect()).center())
        with QPainter(self) as painter:
            painter.drawPixmap(box.topLeft().toPoint(), fitted)


class Card(QPushButton):
    def __init__(self, tool: Tool | Example) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAccessibleName(tool.title)
        self.setToolTip(f"Add to the project: {tool.title}")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedHeight(236)
        self.picture = _Picture(resources.FOLDER / "pictures" / f"{tool.name}.png")
        summary = label(tool.summary, "small", wrap=True)
        summary.setFixedHeight(32)
        summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        widgets = (self.picture, label(tool.title, "subtitle"), summary)
        arrange(self, *widgets, margins=(14, 10, 12, 10), spacing=4, stretched=self.picture)


class _Cards(QWidget):
    """Cards in as many equal columns as fit."""

    def __init__(self, cards: list[Card]) -> None:
        super().__init__()
        self.setMinimumWidth(_CARD_WIDTH)
        self._cards, self._columns = cards, 0
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 14)
        self._grid.setSpacing(_GAP)
        self._flow(4)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._flow(max((self.width() + _GAP) // (_CARD_WIDTH + _GAP), 1))

    def _flow(self, columns: int) -> None:
        if columns != self._columns:
            for column in range(max(columns, self._columns)):
                self._grid.setColumnStretch(column, int(column < columns))
            self._columns = columns
            for index, card in enumerate(self._cards):
                self._grid.addWidget(card, *divmod(index, columns))


class StartPage(QFrame):
    chosen = Signal(object)
    example_chosen = Signal(object)
    reopened = Signal(object)

    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.cards = {name: Card(tool) for name, tool in TOOLS.items()}
        gallery = frame("panel")
        column = arrange(
            gallery,
            label("What should your mechanism do?", "title"),
            label("Pick a tool. Each opens with a working design for you to change.", "faint"),
            margins=(32, 24, 32, 12),
            spacing=8,
        )
        column.addSpacing(12)
        for group, tools in groupby(TOOLS.values(), lambda tool: tool.group):
            column.addWidget(label(group, "heading"))
            column.addWidget(_Cards([self.cards[tool.name] for tool in tools]))
        self.examples = {name: Card(example) for name, example in EXAMPLES.items()}
        column.addWidget(label("Example linkages", "heading"))
        column.addWidget(_Cards(list(self.examples.values())))
        column.addStretch(1)
        for name, card in self.examples.items():
            card.clicked.connect(
                lambda _=False, name=name: self.example_chosen.emit(EXAMPLES[name])
            )
        for name, card in self.cards.items():
            card.clicked.connect(lambda _=False, name=name: self.chosen.emit(TOOLS[name]))
        scroll = QScrollArea(widgetResizable=True)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(gallery)
        arrange(self, self._sidebar(actions), scroll, across=True, stretched=scroll)

    def refresh(self, recent: list[Path], *, has_designs: bool) -> None:
        self.back.setVisible(has_designs)
        clear(self._recent)
        self.recent_buttons = []
        for path in recent:
            name = self.fontMetrics().elidedText(path.stem, Qt.TextElideMode.ElideMiddle, 180)
            reopen = partial(self.reopened.emit, path)
            link = push_button(name.replace("&", "&&"), plain_tip(str(path)), reopen, "link")
            self._recent.addWidget(link)
            self.recent_buttons.append(link)
        if not recent:
            self._recent.addWidget(label("Saved projects will appear here.", "small", wrap=True))

    def _sidebar(self, actions: Mapping[str, QAction]) -> QFrame:
        logo = label()
        logo.setPixmap(QIcon(str(resources.FOLDER / "icons" / "linkwright.svg")).pixmap(36, 36))
        opening = _button("Open a project…", actions["open"])
        self.tutorials = _button("Follow a tutorial", actions["tutorials"], "link")
        self.back = _button("Back to the project", actions["cancel"])
        self.back.setToolTip("Add no design (Esc)")
        self.recover = _button("Recover unsaved work…", actions["recover"])
        self.recover.hide()
        recent = frame()
        self._recent = arrange(recent)
        sidebar = frame("paper")
        sidebar.setFixedWidth(236)
        column = arrange(sidebar, margins=(22, 24, 22, 16), spacing=8)
        for widget, gap in (
            (row(logo, label("Linkwright", "title"), None, spacing=10), 14),
            (opening, 0),
            (_button("Import a file…", actions["import"]), 0),
            (self.recover, 0),
            (self.back, 14),
            (label("New here?", "heading"), -8),
            (self.tutorials, -8),
            (_button("Read the manual", actions["manual"], "link"), 10),
            (label("Recent", "heading"), -8),
            (recent, 0),
        ):
            column.addWidget(widget)
            column.addSpacing(gap)
        column.addStretch(1)
        return sidebar
