"""Lays out one page of the manual in a column of readable width."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from string import Template

from PySide6.QtCore import QPoint, Qt, QTimer, QUrl
from PySide6.QtGui import (
    QColor,
    QFontDatabase,
    QImage,
    QPainter,
    QResizeEvent,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

import resources
from app.render.theme import Theme
from app.reports.manual.pages import Place
from app.window.manual.rich_text import notice_html, page_html

PICTURES = (".png", ".gif", ".jpg")
_COLUMN = 860
_MARGIN = 28
_INDENT = 26


class PageView(QTextBrowser):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setObjectName("page")
        self.setOpenLinks(False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.document().setIndentWidth(_INDENT)
        self.theme = theme
        self._shown: Place | str = ""
        self._marked: Sequence[str] = ()
        self._laid_width = 0
        self._resized = QTimer(self, singleShot=True, interval=60)
        self._resized.timeout.connect(self.refresh)

    def display(self, shown: Place | str, marked: Sequence[str] = ()) -> None:
        """Show a file of the manual or some HTML, with these words marked."""
        self._shown, self._marked = shown, marked
        self._lay_out()
        if isinstance(shown, Place) and shown.anchor:
            self.scrollToAnchor(shown.anchor)

    def refresh(self) -> None:
        """Follow the width and the theme, and keep the reader's place."""
        top = self.cursorForPosition(QPoint(0, 0)).position()
        scrolled = self.verticalScrollBar().value()
        self._lay_out()
        if scrolled:
            cursor = self.textCursor()
            cursor.setPosition(top)
            self.verticalScrollBar().setValue(self.cursorRect(cursor).top())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.viewport().width() != self._laid_width:
            self._resized.start()

    @property
    def _side(self) -> int:
        if isinstance(self._shown, Place) and self._shown.file.suffix in PICTURES:
            return 0
        return max((self.viewport().width() - _COLUMN) // 2, _MARGIN)

    def _lay_out(self) -> None:
        self._resized.stop()
        self._laid_width, document = self.viewport().width(), self.document()
        sheet = Template((resources.FOLDER / "themes" / "manual.css").read_text(encoding="utf-8"))
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        document.clear()
        document.setDefaultStyleSheet(sheet.substitute(asdict(self.theme), fixed=fixed))
        self.setHtml(f"<body>{self._html()}</body>")
        frame = document.rootFrame().frameFormat()
        frame.setMargin(_MARGIN)
        frame.setLeftMargin(self._side)
        frame.setRightMargin(self._side)
        document.rootFrame().setFrameFormat(frame)
        document.size()  # Qt would lay out a long page later, too late to scroll to its end.
        self._mark()

    def _html(self) -> str:
        shown = self._shown
        if isinstance(shown, str):
            return shown
        if shown.file.suffix in PICTURES and (tag := self._picture(shown)):
            return f'<p class="picture" align="center">{tag}</p>'
        try:
            return page_html(shown, self._picture)
        except (OSError, UnicodeError):
            return notice_html("This page is missing", f"{shown.file} cannot be read.")

    def _picture(self, place: Place) -> str | None:
        """Reduced here, since Qt's own scaling makes a screenshot's text illegible."""
        image, ratio = QImage(str(place.file)), self.devicePixelRatioF()
        if image.isNull():
            return None
        room = self.viewport().width() - 2 * self._side - (_INDENT + 2 if self._side else 2)
        width = max(min(image.width(), room), 1)
        image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied).scaledToWidth(
            round(width * ratio), Qt.TransformationMode.SmoothTransformation
        )
        with QPainter(image) as painter:
            painter.setPen(QColor(self.theme.border))
            painter.drawRect(image.rect().adjusted(0, 0, -1, -1))
        image.setDevicePixelRatio(ratio)
        name = QUrl(f"picture:{place.page}")
        self.document().addResource(QTextDocument.ResourceType.ImageResource, name, image)
        return f'<img src="{name.toString()}" width="{width}">'

    def _mark(self) -> None:
        marks = []
        pattern = "|".join(re.escape(word) for word in self._marked if len(word) > 1)
        for found in re.finditer(pattern, self.toPlainText(), re.IGNORECASE) if pattern else ():
            cursor = QTextCursor(self.document())
            cursor.setPosition(found.start())
            cursor.setPosition(found.end(), QTextCursor.MoveMode.KeepAnchor)
            mark = QTextEdit.ExtraSelection()
            mark.cursor = cursor
            mark.format.setBackground(QColor(self.theme.selected))
            marks.append(mark)
        self.setExtraSelections(marks)
