"""The preview: a picture, some text, or the reason why there is nothing to write."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontDatabase, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QPlainTextEdit, QStackedWidget, QWidget

from app.render.theme import Theme
from app.window.exports.conversions import qimage
from app.window.widgets.look import label

if TYPE_CHECKING:
    from PIL.Image import Image

_MARGIN = 14
_SQUARE = 8


def _chequers() -> QImage:
    """What shows through a transparent picture."""
    tile = QImage(2 * _SQUARE, 2 * _SQUARE, QImage.Format.Format_RGB32)
    tile.fill(QColor("white"))
    with QPainter(tile) as painter:
        for corner in (0, _SQUARE):
            painter.fillRect(corner, corner, _SQUARE, _SQUARE, QColor("#e4e4e4"))
    return tile


class _Picture(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.image = QImage()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image.isNull():
            return
        room = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        size = self.image.size().toSizeF() / self.devicePixelRatioF()
        if size.width() > room.width() or size.height() > room.height():
            size.scale(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
        corner = room.center() - QPointF(size.width(), size.height()) / 2
        place = QRectF(corner.toPoint(), size)  # on whole pixels, or thin lines would blur
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(place.adjusted(-1, -1, 1, 1), QColor(self._theme.border))
            painter.fillRect(place, _chequers())
            painter.drawImage(place, self.image)


class Preview(QStackedWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setObjectName("preview")
        self.setMinimumSize(300, 240)
        self.picture = _Picture(theme)
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setAccessibleName("Preview")
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.document().setDocumentMargin(_MARGIN)
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        self.text.setStyleSheet(f'font-family: "{fixed.family()}"; font-size: 12px')
        self.words = label(style="notice", wrap=True)
        self.words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for page in (self.words, self.picture, self.text):
            self.addWidget(page)

    @property
    def room(self) -> tuple[int, int]:
        """The size of the largest picture that it shows whole, in pixels."""
        inside, ratio = self.contentsRect(), self.devicePixelRatioF()
        width, height = (side - 2 * _MARGIN for side in (inside.width(), inside.height()))
        return int(width * ratio), int(height * ratio)

    def show_sample(self, sample: "Image | str") -> None:
        if isinstance(sample, str):
            self.text.setPlainText(sample)
            self.setCurrentWidget(self.text)
        else:
            self.picture.image = qimage(sample)
            self.picture.update()
            self.setCurrentWidget(self.picture)

    def say(self, words: str) -> None:
        self.words.setText(words)
        self.setCurrentWidget(self.words)
