"""The import dialog: a preview of what was read, what is left to choose, and where it goes."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QWidget

from app.render.theme import Theme
from app.window.imports.contents import Reading, Request, read
from app.window.imports.curve_options import Shaping
from app.window.imports.preview import Preview
from app.window.imports.questions import ChoiceBox, Questions
from app.window.imports.wording import described, extent, for_window, notes_of
from app.window.widgets.dialogs import FormDialog
from app.window.widgets.look import (
    arrange,
    frame,
    label,
    push_button,
    row,
    say,
    scrolled,
    size_window,
)
from app.window.worker import Worker
from geometry.base.errors import InputError
from geometry.formats.read.source import Ambiguous, Source
from synthesis.core.table_fields import Table

_PATIENCE = 150
"""Milliseconds for which the last preview stays, before the busy sign takes its place."""
_MOST_NOTES = 200


def _section(heading: str, *widgets: QWidget) -> QFrame:
    made = frame()
    arrange(made, label(heading, "heading"), *widgets, margins=(0, 10, 0, 0), spacing=6)
    return made


class ImportDialog(FormDialog):
    """When it is accepted, `value` is to go to `reading.destination`.

    It closes by itself if the first reading `needs_no_look`.
    """

    def __init__(
        self,
        parent: QWidget,
        request: Request,
        theme: Theme,
        needs_no_look: Callable[[Reading], bool],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import")
        self._request, self._needs_no_look = request, needs_no_look
        self.reading: Reading | None = None
        self.value: object = None
        self._curve: int | None = None
        self.reader = Worker(self, left_to_run=True)
        self.preview = Preview(theme, request.system)
        self.questions, self.shaping = Questions(), Shaping(request.system)
        self.destination = ChoiceBox("Where it goes")
        self.summary, self.outcome = label(style="faint", wrap=True), label("", "small", wrap=True)
        self.notes, self.refusal = label(style="note", wrap=True), label("", "error", wrap=True)
        self.import_button = push_button("Import", "", self.accept)
        self.cancel_button = push_button("Cancel", "", self.reject)
        self._purpose = label(style="small", wrap=True)
        self._going = _section("Where it goes", self.destination, self._purpose)
        self._shape = _section("Curve", self.shaping, self.outcome)
        self._notes = scrolled(self.notes)
        self._slow = QTimer(self, singleShot=True, interval=_PATIENCE)
        self._lay_out()

        self._slow.timeout.connect(self._show_busy)
        self.preview.picked.connect(self._pick)
        self.questions.answered.connect(self._answer)
        self.destination.activated.connect(self._redirect)
        self.shaping.changed.connect(self._settle)
        size_window(self, 1280, 664)
        self._show_busy()
        self._read(request)

    def done(self, result: int) -> None:
        self.reader.forget()
        self._slow.stop()
        super().done(result)

    def _lay_out(self) -> None:
        title = label(style="subtitle")
        body, left, right, foot = frame("panel"), frame(), frame(), frame()
        parts = title, self.summary, self.questions, self._shape, self._going
        arrange(body, *parts, None, margins=(14, 4, 14, 0), spacing=4)
        buttons = row(None, self.cancel_button, self.import_button, spacing=6)
        arrange(foot, self.refusal, buttons, margins=(14, 0, 14, 0), spacing=8)
        settings = scrolled(body)
        arrange(right, settings, foot, spacing=6, stretched=settings)
        right.setFixedWidth(316)
        arrange(left, self.preview, self._notes, spacing=6, stretched=self.preview)
        arrange(self, left, right, across=True, margins=(10, 10, 0, 10), stretched=left)
        title.ensurePolished()
        name = " ".join(self._request.title.split())
        title.setText(title.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 276))
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.import_button.setDefault(True)
        for part in (self.questions, self._shape, self._going, self._notes, self.refusal):
            part.hide()

    def _read(self, request: Request) -> None:
        self._request, self.value = request, None
        self.import_button.setEnabled(False)
        self.reader.request(partial(read, request), self._adopt)
        self._slow.start()

    def _show_busy(self) -> None:
        self.preview.say("Reading…", busy=True)

    def _answer(self, key: str, answer: str) -> None:
        self._read(replace(self._request, answers={**self._request.answers, key: answer}))

    def _redirect(self, index: int) -> None:
        if self.reading:
            chosen = self.reading.destinations[index]
            self._read(replace(self._request, destination=chosen))

    def _pick(self, index: int) -> None:
        self._curve = index
        self._settle()

    def _adopt(self, future: "Future[Reading]") -> None:
        self._slow.stop()
        if future.exception():
            self.preview.say("It could not be read.")  # result() passes the fault on
        before, reading = self.reading, future.result()
        self.reading = reading
        self._request = reading.request
        same_curves = before and len(before.curves) == len(reading.curves)
        self._curve = 0 if len(reading.curves) == 1 else self._curve if same_curves else None
        self._show(reading)
        self._settle()
        if before is None:
            self._first_stop(reading).setFocus()
        usable = self.value is not None or reading.is_project
        if before is None and usable and self._needs_no_look(reading):
            self.accept()

    def _first_stop(self, reading: Reading) -> QWidget:
        if isinstance(reading.error, Ambiguous):
            return self.questions.boxes[reading.error.question.key]
        if reading.is_drawing and reading.curves:
            return self.preview.curve_list
        return self.cancel_button if self.value is None else self.import_button

    def _show(self, reading: Reading) -> None:
        source, system = reading.source, self._request.system
        say(self.summary, described(reading, system))
        self.questions.show_questions(reading.questions, source.answers)
        self.destination.clear()
        self.destination.addItems([each.title for each in reading.destinations])
        self._show_notes(source, [])
        self._going.setVisible(reading.destination is not None)
        if chosen := reading.destination:
            self.destination.setCurrentIndex(reading.destinations.index(chosen))
            self._purpose.setText(chosen.tool.summary if chosen.new else chosen.field.help)
        if isinstance(error := reading.error, Ambiguous):
            self.preview.say(f"{source.name} {error.question.reason}.\nChoose on the right.")
        elif error:
            self.preview.say(for_window(error, system))
        else:
            self.preview.show_reading(reading)
            if reading.destination and isinstance(into := reading.destination.field, Table):
                self.preview.show_rows(into, reading.rows)
            if self._curve is not None:
                self.preview.curve_list.selectRow(self._curve)

    def _show_notes(self, source: Source, more: list[str]) -> None:
        notes = notes_of(source, more, self._request.system)
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"There are {len(notes) - _MOST_NOTES} more notes."]
        self.notes.setText("\n".join(notes))
        self._notes.setVisible(bool(notes))
        height = self.notes.heightForWidth(self.width() - 340)
        self._notes.setFixedHeight(min(max(height, 0), 130))

    def _settle(self) -> None:
        """Work out the value from what was read and what is chosen here."""
        reading, refusal = self.reading, ""
        if reading is None or self.reader.busy:
            return
        self.value = None
        self._shape.setVisible(bool(reading.curves) and not reading.error)
        self.shaping.setEnabled(self._curve is not None)
        self.outcome.setText("Click a curve, in the picture or in the list.")
        if reading.destination and not reading.error:
            try:
                value = self._value(reading)
                if value is not None:
                    reading.destination.field.check(value)
                self.value = value
            except InputError as error:
                refusal = for_window(error, self._request.system)
        say(self.refusal, refusal)
        self.import_button.setEnabled(self.value is not None)

    def _value(self, reading: Reading) -> object:
        field = reading.destination and reading.destination.field
        if not isinstance(field, Table):
            return reading.linkage
        rows = reading.rows
        if reading.curves:
            self.preview.curves.choose(self._curve, backwards=self.shaping.reverse.isChecked())
            if self._curve is None:
                return None
            self.outcome.clear()
            rows, notes = reading.rows_of(self._curve)
            self._show_notes(reading.source, notes)
            self.preview.curves.show_samples(np.array(rows) @ [1, 1j])
            rows = self.shaping.shaped(rows, reading.curves[self._curve])
            self.outcome.setText(extent(rows, self._request.system))
        return rows
