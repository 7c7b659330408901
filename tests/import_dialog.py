"""Works the import dialog, as a user would."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from app.window.imports.dialog import ImportDialog
from app.window.worker import linger
from tests.user import LEFT


def importing(user, act, steps, path=None):
    """Do something that opens the import dialog, and work it. It is cancelled if left open."""
    outcome = []

    def look():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()
        elif isinstance(dialog, ImportDialog):
            timer.stop()
            try:
                outcome.append(steps(dialog))
            except BaseException as failure:
                outcome.append(failure)
            if dialog.isVisible():
                dialog.reject()

    timer = QTimer(interval=10)
    timer.timeout.connect(look)
    timer.start()
    act()
    user.qtbot.waitUntil(lambda: bool(outcome), timeout=60_000)
    if isinstance(outcome[0], BaseException):
        raise outcome[0]


def read(dialog):
    linger(lambda: dialog.reader.busy, 60)
    QApplication.processEvents()


def finish(dialog):
    read(dialog)
    assert dialog.import_button.isEnabled()
    QTest.mouseClick(dialog.import_button, LEFT)


def choose(dialog, box, words):
    index = box.findText(words, Qt.MatchFlag.MatchContains)
    assert index >= 0
    box.setCurrentIndex(index)
    box.activated.emit(index)
    read(dialog)
