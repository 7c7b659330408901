"""Files that are dropped anywhere on a window."""

from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, Qt, Signal
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QWidget

_DRAGGING = (QEvent.Type.DragEnter, QEvent.Type.DragMove, QEvent.Type.Drop)


def local_files(data: QMimeData) -> list[Path]:
    """An address is never followed, nor a file: URL that names another host."""
    local = (url for url in data.urls() if url.isLocalFile() and not url.host())
    return [Path(url.toLocalFile()) for url in local]


class Drops(QObject):
    dropped = Signal(object)
    """The paths."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        window.setAcceptDrops(True)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Show and isinstance(watched, QWidget):
            # The native window hears first, before a text field can take the path for its text.
            watched.windowHandle().installEventFilter(self)
        if event.type() not in _DRAGGING or not isinstance(event, QDropEvent):
            return False
        if QApplication.activeModalWidget() or not (paths := local_files(event.mimeData())):
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file would be deleted
        event.accept()
        if event.type() is QEvent.Type.Drop:
            self.dropped.emit(paths)
        return True
