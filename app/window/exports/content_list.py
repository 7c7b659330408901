"""The list of what can be exported."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from app.export.contents import CONTENTS, Content
from app.render.theme import Theme
from app.window.widgets.look import font, icon

_GROUPS = {
    "To cut and build": {
        "cut-sheet": "content-cut",
        "template": "printer-outline",
        "drawing": "ruler-square-compass",
        "parts-list": "format-list-numbered",
    },
    "For CAD and 3D printing": {
        "sketch": "vector-polyline",
        "assembly": "cube-outline",
        "parts": "puzzle-outline",
        "wire-sketch": "axis-arrow",
    },
    "To show": {
        "report": "file-document-outline",
        "picture": "image-outline",
        "video": "movie-open-outline",
        "plots": "chart-line",
    },
    "Data": {"table": "table", "results": "code-json", "project": "content-save-outline"},
}
"""Each content's icon. One that is not named here comes last, with a plain icon."""
_ICONS = {name: picture for group in _GROUPS.values() for name, picture in group.items()}
_NAME = Qt.ItemDataRole.UserRole
_Index = QModelIndex | QPersistentModelIndex


class _Rows(QStyledItemDelegate):
    """A heading, or an icon beside a title and its summary."""

    def __init__(self, parent: QListWidget, theme: Theme) -> None:
        super().__init__(parent)
        self._theme = theme

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(100, 36 if index.data(_NAME) else 25)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        def write(text: str, size: int, colour: str, box: QRect, *, strong: bool = False) -> None:
            lettering = font(size)
            lettering.setWeight(QFont.Weight.Medium if strong else QFont.Weight.Normal)
            painter.setFont(lettering)
            painter.setPen(QColor(colour))
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)

        theme, box, content = self._theme, option.rect, CONTENTS.get(index.data(_NAME))
        painter.save()
        if content is None:
            write(index.data().upper(), 11, theme.faint, box.adjusted(8, 7, 0, 0), strong=True)
        else:
            chosen = bool(option.state & QStyle.StateFlag.State_Selected)
            if chosen or option.state & QStyle.StateFlag.State_MouseOver:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(theme.selected if chosen else theme.hover))
                painter.drawRoundedRect(box, 5, 5)
            colour = theme.accent if chosen else theme.faint
            picture = icon(_ICONS.get(content.name, "file-outline"), theme, colour)
            picture.paint(painter, QRect(box.left() + 8, box.top() + 8, 20, 20))
            write(content.title, 13, theme.ink, box.adjusted(36, 2, -4, -17), strong=chosen)
            write(content.summary, 11, theme.faint, box.adjusted(36, 19, -4, -2))
        painter.restore()


class ContentList(QListWidget):
    picked = Signal(object)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setObjectName("contents")
        self.setAccessibleName("What to export")
        self.setFixedWidth(350)
        self.setMouseTracking(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_Rows(self, theme))
        self.entries: dict[str, QListWidgetItem] = {}
        for heading, names in _GROUPS.items():
            QListWidgetItem(heading, self).setFlags(Qt.ItemFlag.NoItemFlags)
            for name in names:
                self._add(CONTENTS[name])
        for name, content in CONTENTS.items():
            if name not in self.entries:
                self._add(content)
        self.currentItemChanged.connect(self._pick)

    def _add(self, content: Content) -> None:
        item = self.entries[content.name] = QListWidgetItem(content.title, self)
        item.setData(_NAME, content.name)
        item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, content.summary)

    def _pick(self, item: QListWidgetItem | None) -> None:
        if item and item.data(_NAME):
            self.picked.emit(CONTENTS[item.data(_NAME)])
