"""The last resort for a fault of the program's own: a log entry and a dialog, and work goes on."""

import sys
import threading
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from app import log
from app.window.widgets.look import arrange, label

_MOST_SHOWN = 5
_QUIET_SECONDS = 2.0


class FaultDialog(QDialog):
    def __init__(self, window: QWidget, place: Path | None) -> None:
        super().__init__(window)
        self.setWindowTitle("Linkwright")
        self.setModal(True)
        self.shown = 0
        self.words = label(
            "Your project is still open, and you can go on working. "
            + (
                f"These details are also in the log:\n{place}"
                if place
                else f"The log could not be written to\n{log.log_path()}"
            ),
            wrap=True,
        )
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.details = QPlainTextEdit(readOnly=True)
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        fixed.setPixelSize(12)
        self.details.setFont(fixed)
        buttons = QDialogButtonBox()
        buttons.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        self.copy_button = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.clicked.connect(self._copy)
        title = label("Something went wrong inside Linkwright", "subtitle")
        widgets = (title, self.words, self.details, buttons)
        arrange(self, *widgets, margins=(18, 16, 18, 14), spacing=10, stretched=self.details)
        self.copy_button.setFocus()
        self.resize(760, 440)

    def add(self, details: str) -> None:
        self.shown += 1
        if self.shown <= _MOST_SHOWN:
            self.details.appendPlainText(details)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())
        self.copy_button.setText("Copied")


class Faults(QObject):
    happened = Signal()
    """Sent on the GUI thread, before any dialog."""
    said = Signal(str)
    _caught = Signal(str, str, object)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._counts: Counter[object] = Counter()
        self._quiet_until = 0.0
        self.dialog: FaultDialog | None = None
        # Queued, since a dialog can open neither on another thread nor in the midst of painting.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    @contextmanager
    def catching(self) -> Iterator[None]:
        before = sys.excepthook, threading.excepthook, sys.unraisablehook
        sys.excepthook = lambda _kind, error, _trace: self.report(error)
        threading.excepthook = lambda caught: self.report(caught.exc_value)
        sys.unraisablehook = lambda caught: self.report(caught.exc_value)
        try:
            yield
        finally:
            sys.excepthook, threading.excepthook, sys.unraisablehook = before

    def report(self, error: BaseException | None) -> None:
        """From any thread. An error that has had its dialog is only noted in the status bar."""
        if error is None or isinstance(error, SystemExit):
            return
        frames = list(traceback.walk_tb(error.__traceback__))[-3:]
        kind = type(error), *((frame.f_code, line) for frame, line in frames)
        self._counts[kind] += 1
        count, summary = self._counts[kind], log.summary(error)
        if count == 1:
            details = log.details(error)
            self._caught.emit(summary, details, log.write_log(details))
            return
        if count.bit_count() == 1:
            log.write_log(f"{count} times so far: {summary}")
        if time.monotonic() > self._quiet_until:  # saying so repaints, which may fail again
            self._quiet_until = time.monotonic() + _QUIET_SECONDS
            self._caught.emit(summary, "", None)

    def _show(self, summary: str, details: str, place: Path | None) -> None:
        self.happened.emit()
        if not details:
            self.said.emit(f"The same error happened again, and is in the log. {summary}")
            return
        if self.dialog is None:
            self.dialog = FaultDialog(self._window, place)
            self.dialog.finished.connect(self._dismiss)
            self.dialog.show()
        self.dialog.add(details)

    def _dismiss(self) -> None:
        if self.dialog:
            self.dialog.deleteLater()
            self.dialog = None
