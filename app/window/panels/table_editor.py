"""Edits an input that is a table: cell by cell, from the clipboard, or from a file."""

import re

from PySide6.QtCore import QEvent, QItemSelectionRange, QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QFrame

from app.window.imports.importer import Importer
from app.window.widgets.look import arrange, frame, label, push_button
from app.window.widgets.table_model import TableModel, cell_view
from geometry.base.errors import InputError
from geometry.base.unit_sizes import noting_units
from geometry.base.wording import worded
from synthesis.core.table_fields import Rows, Table

_ONE_VALUE = re.compile(r"[-+\N{MINUS SIGN}.\d][^\t\r\n]*")


def _rows_of(span: QItemSelectionRange) -> range:
    return range(span.top(), span.bottom() + 1)


class TableEditor(QFrame):
    edited = Signal(object)
    """The new rows."""
    refused = Signal(str)

    def __init__(self, field: Table) -> None:
        super().__init__()
        self.setObjectName("paper")
        self.field = field
        self.model = TableModel(field, self)
        self.model.typed.connect(self._typed)
        self.view = cell_view(self.model)
        self.view.installEventFilter(self)
        actions = (
            ("Add row", "Add a row after the selected one", self._add),
            ("Remove", "Remove the selected rows", self._remove),
            ("Paste", "Replace the table with cells copied from a spreadsheet", self._paste),
            ("Load…", f"Read {field.accepts()} from a file", self._load),
        )
        self.buttons = {each[0]: push_button(*each, "compact") for each in actions}
        side = frame()
        arrange(side, *self.buttons.values(), None, margins=(8, 6, 8, 0), spacing=4)
        self.note = label(style="warning", wrap=True)
        cells = frame()
        arrange(cells, self.view, self.note, stretched=self.view)
        self.note.hide()
        arrange(self, cells, side, across=True, stretched=cells)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The table keeps the keys that would otherwise step the time or copy the results."""
        if not isinstance(event, QKeyEvent):
            return False
        keys = QKeySequence.StandardKey
        if event.type() is QEvent.Type.ShortcutOverride:
            stepping = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right)
            if stepping or event.matches(keys.Copy) or event.matches(keys.Paste):
                event.accept()
        elif event.type() is QEvent.Type.KeyPress:
            for key, run in ((keys.Copy, self._copy), (keys.Paste, self._paste_in_place)):
                if event.matches(key):
                    run()
                    return True
        return False

    def _change(self, rows: Rows) -> None:
        """Shown at once, so that the next edit builds on this one while it is being solved."""
        self.note.hide()
        self.model.show(rows, self.model.system)
        self.edited.emit(rows)

    def _typed(self, row: int, column: int, text: str) -> None:
        name, quantity = self.model.columns[column]
        notes: list[str] = []
        try:
            with noting_units(notes.append):
                value = quantity.parse(text, self.model.system)
        except InputError as error:
            self.refused.emit(f"row {row + 1}, {name}: " + worded(error, self.model.system))
            return
        rows = self.model.rows
        changed = (*rows[row][:column], value, *rows[row][column + 1 :])
        self._change((*rows[:row], changed, *rows[row + 1 :]))
        self.note.setText(f"Row {row + 1}, {name}: {' '.join(notes)}")
        self.note.setVisible(bool(notes))

    def _add(self) -> None:
        """Midway to the next row, or half a step on from the last, so that it repeats none."""
        rows = self.model.rows
        if len(rows) < 2:
            self._change((*rows, (0.01 * len(rows),) * len(self.model.columns)))
            return
        selected = self.view.currentIndex().row()
        at = selected if selected >= 0 else len(rows) - 1
        other, share = (at + 1, 0.5) if at + 1 < len(rows) else (at - 1, -0.5)
        new = tuple(a + share * (b - a) for a, b in zip(rows[at], rows[other], strict=True))
        self._change((*rows[: at + 1], new, *rows[at + 1 :]))

    def _remove(self) -> None:
        rows = self.model.rows
        spans = self.view.selectionModel().selection()
        gone = {n for at in range(spans.count()) for n in _rows_of(spans.at(at))} or {len(rows) - 1}
        if len(rows) - len(gone) < self.field.least_rows:
            self.refused.emit(f"it needs at least {self.field.least_rows} rows")
        else:
            self._change(tuple(row for n, row in enumerate(rows) if n not in gone))

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.model.as_text())

    def _paste_in_place(self) -> None:
        """One value goes into the current cell. Anything more replaces the table."""
        text, cell = QGuiApplication.clipboard().text().strip(), self.view.currentIndex()
        if cell.isValid() and _ONE_VALUE.fullmatch(text):
            self._typed(cell.row(), cell.column(), text)
        else:
            self._paste()

    def _paste(self) -> None:
        Importer.of(self).paste(self.field)

    def _load(self) -> None:
        Importer.of(self).ask(self.field)
