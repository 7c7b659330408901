"""Works the real window with mouse and key events, as a user would."""

from functools import partial

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox, QScrollArea

from app.export.contents import contents_of
from app.window.exports.dialog import ExportDialog

LEFT = Qt.MouseButton.LeftButton


def point(position):
    return QPoint(round(position.real), round(position.imag))


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.session, self.workspace = window.session, window.workspace
        self.form, self.sketch = self.workspace.form, self.workspace.views.sketch

    @property
    def design(self):
        return self.session.design

    def figure(self, name, unit="mm"):
        return self.design.figures[name].to(unit)

    def wait(self):
        self.qtbot.waitUntil(lambda: self.workspace.is_current, timeout=120_000)

    def click(self, widget, position=None):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, pos=position or widget.rect().center())
        self.wait()

    def press(self, keys):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))
        self.wait()

    def start(self, tool):
        page = self.window.start_page
        if not page.isVisible():
            self.press("Ctrl+T")
        page.findChild(QScrollArea).ensureWidgetVisible(page.cards[tool])
        self.click(page.cards[tool])

    def type(self, name, text, *, enter=True):
        editor = self.form.editors[name]
        self.click(editor)
        editor.setFocus()
        editor.selectAll()
        QTest.keyClick(editor, Qt.Key.Key_Backspace)
        QTest.keyClicks(editor, text)
        if enter:
            QTest.keyClick(editor, Qt.Key.Key_Return)
            self.sketch.setFocus()
            self.wait()

    def choose(self, name, option):
        box = self.form.editors[name]
        while (index := box.findData(option)) != box.currentIndex():
            QTest.keyClick(box, Qt.Key.Key_Down if index > box.currentIndex() else Qt.Key.Key_Up)
            self.wait()

    def hover(self, widget, position):
        # With no button down, QTest moves the screen's pointer, whose event comes late or never.
        where, none = QPointF(point(position)), Qt.MouseButton.NoButton
        rest = (widget.mapToGlobal(where), none, none, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(widget, QMouseEvent(QEvent.Type.MouseMove, where, *rest))

    def drag(self, widget, start, end, button=LEFT, *, release=True):
        QTest.mousePress(widget, button, pos=point(start))
        for share in (0.3, 0.6, 1):
            QTest.mouseMove(widget, point(start + (end - start) * share))
            self.wait()
        if release:
            QTest.mouseRelease(widget, button, pos=point(end))
            self.wait()

    def wheel(self, widget, position, notches):
        where = QPointF(point(position))
        rest = (
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
        )
        event = QWheelEvent(where, where, QPoint(), QPoint(0, 120 * notches), *rest, False)
        QApplication.sendEvent(widget, event)

    def answering(self, act, *answers):
        """Do something, and answer each dialog. Returns the texts of the messages.

        An answer is a path, a button, or a function that works the export dialog.
        """
        waiting, texts = list(answers), []
        working, failures = [], []

        def work(steps, dialog):
            try:
                steps(Exporting(dialog, self.qtbot))
            except BaseException as failure:
                failures.append(failure)
                waiting.clear()
            working.remove(dialog)

        def answer():
            dialog = QApplication.activeModalWidget()
            if isinstance(dialog, QFileDialog) and waiting:
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(waiting.pop(0)))
                dialog.accept()
            elif isinstance(dialog, QMessageBox):
                texts.append(dialog.text())
                dialog.button(waiting.pop(0)).click() if waiting else dialog.reject()
            elif isinstance(dialog, ExportDialog) and waiting and callable(waiting[0]):
                # From another timer, since this one must go on to answer what that opens.
                QTimer.singleShot(0, partial(work, waiting.pop(0), dialog))
                working.append(dialog)
            elif dialog and dialog not in working:
                dialog.reject()

        timer = QTimer(interval=20)
        timer.timeout.connect(answer)
        timer.start()
        try:
            act()
            self.qtbot.waitUntil(
                lambda: not (waiting or self.window.exporter.jobs), timeout=120_000
            )
        finally:
            timer.stop()
        if failures:
            raise failures[0]
        self.wait()
        return texts

    def in_export_dialog(self, steps, *answers):
        """Open the dialog and call `steps` with an Exporting. It is cancelled if left open."""
        return self.answering(lambda: self.click(self.window.export_button), steps, *answers)

    def export(self, path, *answers, content=None, **settings):
        def steps(dialog):
            dialog.pick(content or contents_of([path], None)[path].name, path.suffix)
            for name, text in settings.items():
                dialog.set(name, text)
            dialog.click(dialog.dialog.export_button)

        return self.in_export_dialog(steps, path, *answers)


class Exporting:
    """Works the export dialog."""

    def __init__(self, dialog, qtbot):
        self.dialog, self.qtbot = dialog, qtbot
        self.editors = dialog.form.editors

    @property
    def shown(self):
        """The text of each setting that is on screen."""
        return {
            name: editor.text() if isinstance(editor, QLineEdit) else editor.currentText()
            for name, editor in self.editors.items()
            if editor.isVisible()
        }

    @property
    def preview(self):
        """A picture, or text."""
        self.qtbot.waitUntil(lambda: self.dialog.is_current, timeout=120_000)
        preview = self.dialog.preview
        if preview.picture.isVisible():
            return preview.picture.image
        return preview.text.toPlainText() if preview.text.isVisible() else preview.words.text()

    def click(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT)

    def pick(self, content, suffix=None):
        contents = self.dialog.contents
        contents.scrollToItem(contents.entries[content])
        place = contents.visualItemRect(contents.entries[content]).center()
        QTest.mouseClick(contents.viewport(), LEFT, pos=place)
        if suffix:
            self.click(self.dialog.formats[suffix])

    def set(self, name, text):
        editor = self.editors[name]
        assert editor.isVisible()
        if isinstance(editor, QLineEdit):
            editor.setFocus()
            editor.selectAll()
            editor.insert(text)  # QTest has keys for ASCII alone
            QTest.keyClick(editor, Qt.Key.Key_Return)
        else:
            index = editor.findData(text)
            assert index >= 0
            while index != editor.currentIndex():
                down = index > editor.currentIndex()
                QTest.keyClick(editor, Qt.Key.Key_Down if down else Qt.Key.Key_Up)
