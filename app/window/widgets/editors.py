"""A widget for each kind of input."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QPushButton, QWidget

from app.window.widgets.look import arrange, frame, label, say
from geometry.base.errors import InputError
from geometry.base.fields import AUTO, Choice, Field, Measured, Number, Numbers, Pick, Whole
from geometry.base.unit_sizes import noting_units
from geometry.base.units import UnitSystem
from synthesis.core.table_fields import Rows, Table

_PAUSE = 350
"""Milliseconds after the last key before a half-typed value is tried."""
_SPACE = re.compile(r"-(?!bar|crank|rocker|off|point|epoxy)(?<!four-)")
"""One that stands for a space in an option, unlike that of "four-bar"."""


def rounded_text(field: Number, value: float, system: UnitSystem) -> str:
    """A dragged value as text: inside its range, and as round as a person would make it."""
    unit = field.quantity.unit(system)
    digits = 4 if f"{abs(value) / unit.size:e}".startswith("1") else 3
    text = field.quantity.show(value, system, digits)
    nearest = min(max(value, field.low), field.high)
    inside = field.low <= field.quantity.parse(text, system) <= field.high
    return text if inside else field.quantity.show(nearest, system, 14)


def _shown(field: Field, value: object, system: UnitSystem) -> str:
    """A number keeps its typed digits. One from another unit is cut short, as in 1.9685 in."""
    text = field.text(value, system)
    if isinstance(field, Number) and isinstance(value, float):
        is_round = text == field.quantity.show(value, system, 12)
        return text if is_round else field.quantity.show(value, system, 5)
    return text


class _Marked:
    """An editor whose value did not work is drawn in the error colour."""

    def mark(self: Any, *, invalid: bool) -> None:
        if invalid != bool(self.property("invalid")):
            self.setProperty("invalid", invalid)
            self.style().polish(self)


class TextEditor(_Marked, QLineEdit):
    """Signals carry the text and a gesture: all of one visit to the field is one undo step."""

    edited = Signal(str, object)
    stepped = Signal(int, object)
    focused = Signal()

    def __init__(self, field: Field, *, live: bool = True) -> None:
        super().__init__()
        self._live = live
        self.field = field
        self.typing = False
        self.note = label(style="warning", wrap=True)
        """What was taken for a doubtful unit. `with_note` gives it a place."""
        self.note.setParent(self)
        self.note.hide()
        self._value: object = None
        self._system = UnitSystem.METRIC
        self._noted_value_is_due = False
        self._gesture = object()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._send)
        self.textEdited.connect(self._typed)
        self.editingFinished.connect(self.commit)

    def show_value(
        self, value: object, draft: object, chosen: float | None, system: UnitSystem
    ) -> None:
        if value != self._value:
            self.note.setVisible(self._noted_value_is_due)
            self._noted_value_is_due = False
        self._value, self._system = value, system
        if isinstance(self.field, Number | Numbers) and self.field.auto:
            picked = chosen is not None and self.field.quantity.show(chosen, system, 4)
            self.setPlaceholderText(f"{AUTO} ({picked})" if picked and value is None else AUTO)
        text = "" if value is None else _shown(self.field, value, system)
        if isinstance(draft, Mapping):  # from a drag, in SI
            text = self.field.text(self.field.read(draft, system), system)
        elif draft is not None:
            text = str(draft)
        if not self.typing and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def take_note_from(self, replaced: "TextEditor") -> None:
        """Goes on saying what an editor said whose own edit had its form rebuilt."""
        say(self.note, replaced.note.text())

    def commit(self) -> None:
        if self.typing:
            self.typing = False
            self._send()
            self._gesture = object()

    def cancel(self) -> None:
        self.typing = self._noted_value_is_due = False
        self._pause.stop()
        self.note.hide()

    def event(self, event: QEvent) -> bool:
        if event.type() is QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False  # the project's history, not the field's
            if event.modifiers() == Qt.KeyboardModifier.ControlModifier and event.key() in (
                Qt.Key.Key_D,
                Qt.Key.Key_E,
            ):
                return False  # Duplicate and Export, which X11 would take for editing keys
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.commit()
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Up else -1, self._gesture)
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._gesture = object()
        self.focused.emit()

    def _typed(self) -> None:
        self.typing = True
        if self._live:
            self._pause.start()

    def _send(self) -> None:
        self._pause.stop()
        notes: list[str] = []
        typed = None
        if isinstance(self.field, Measured):
            with noting_units(notes.append), suppress(InputError):
                typed = self.field.read(self.text(), self._system)
        say(self.note, " ".join(dict.fromkeys(notes)))
        self._noted_value_is_due = bool(notes) and typed != self._value
        with noting_units(lambda _: None):  # it has been said
            self.edited.emit(self.text(), self._gesture)


def with_note(line: QWidget, editor: QWidget) -> QWidget:
    """The line of a form that holds `editor`, with room below for the editor's note."""
    if not isinstance(editor, TextEditor):
        return line
    made = frame()
    arrange(made, line, editor.note, spacing=2)
    return made


class ChoiceEditor(_Marked, QComboBox):
    edited = Signal(str, object)
    focused = Signal()

    def __init__(self, field: Choice | Pick) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for option in field.options if isinstance(field, Choice) else ():
            self.addItem(_SPACE.sub(" ", option.value).capitalize(), option.value)
        self.activated.connect(lambda: self.edited.emit(self.currentData(), None))

    def show_value(
        self, value: object, draft: object, chosen: float | None, system: UnitSystem
    ) -> None:
        self.setCurrentIndex(max(self.findData(str(draft or value)), 0))

    def offer(self, names: list[str]) -> None:
        if names != [self.itemData(index) for index in range(self.count())]:
            self.clear()
            for name in names:
                self.addItem(name, name)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.focused.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the form must not change a design


class TableButton(_Marked, QPushButton):
    """Stands for a table in the form, which is too narrow to hold one."""

    focused = Signal()

    def __init__(self, field: Table) -> None:
        super().__init__()
        self.setObjectName("compact")
        self.setToolTip("Open this table below the view")
        self._field = field

    def show_value(
        self, value: Rows, draft: object, chosen: float | None, system: UnitSystem
    ) -> None:
        self.setText(f"Edit {self._field.text(value)}" if value else "None")

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.focused.emit()


def stepped_text(field: Field, value: object, way: int, system: UnitSystem) -> str | None:
    """What an arrow key makes of a number, up or down."""
    if isinstance(field, Whole) and isinstance(value, int):
        return str(min(max(value + way, field.low), field.high))
    if isinstance(field, Number) and isinstance(value, float | int):
        size = field.quantity.unit(system).size
        return rounded_text(field, value + way * step_size(round(value / size, 6)) * size, system)
    return None


def step_size(value: float) -> float:
    """What an arrow key adds: a round step of between 1 and 10 percent."""
    return float(10.0 ** (math.floor(math.log10(abs(value)) + 1e-9) - 1)) if value else 1.0
