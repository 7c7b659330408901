"""What a file leaves open, as choices."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFrame, QLineEdit

from app.window.widgets.look import arrange, clear, label
from geometry.formats.read.sheet import LengthQuestion
from geometry.formats.read.source import Question


class ChoiceBox(QComboBox):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setPlaceholderText("Choose…")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(16)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the panel must not change an answer


class Questions(QFrame):
    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, ChoiceBox] = {}
        self.lengths: dict[str, QLineEdit] = {}
        self._shown: Sequence[Question] = ()
        self._layout = arrange(self, spacing=3)

    def show_questions(self, questions: Sequence[Question], answers: Mapping[str, str]) -> None:
        if questions != self._shown:
            self._build(questions)
            for key, edit in self.lengths.items():
                edit.setText(answers.get(key, ""))
        for question in questions:
            if question.key in self.lengths:
                continue
            box, answer = self.boxes[question.key], answers.get(question.key, question.usual)
            box.setCurrentIndex(box.findData(answer))
            box.setProperty("invalid", answer is None)
            box.style().polish(box)
        self.setVisible(bool(questions))

    def _build(self, questions: Sequence[Question]) -> None:
        focused = next(
            (key for key, box in (self.boxes | self.lengths).items() if box.hasFocus()), ""
        )
        clear(self._layout)
        self._shown, self.boxes, self.lengths = questions, {}, {}
        for question in questions:
            box = (
                self._edit(question)
                if isinstance(question, LengthQuestion)
                else self._box(question)
            )
            caption = label(question.label, "strong", wrap=True)
            caption.setContentsMargins(0, 6, 0, 0)
            reason = label(f"It {question.reason}.", "small", wrap=True)
            for widget in (caption, reason, box):
                self._layout.addWidget(widget)
        if successor := (self.boxes | self.lengths).get(focused):
            successor.setFocus()

    def _box(self, question: Question) -> ChoiceBox:
        box = self.boxes[question.key] = ChoiceBox(question.label)
        for answer, words in question.answers.items():
            box.addItem(words, answer)
        box.activated.connect(partial(self._answer, question.key))
        return box

    def _edit(self, question: Question) -> QLineEdit:
        edit = self.lengths[question.key] = QLineEdit()
        edit.setAccessibleName(question.label)
        edit.setPlaceholderText("such as 0.5 mm, or 200 mm / 640")
        edit.textEdited.connect(partial(self.answered.emit, question.key))
        return edit

    def _answer(self, key: str, index: int) -> None:
        self.answered.emit(key, self.boxes[key].itemData(index))
