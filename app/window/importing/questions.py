"""What a file leaves open, as choices."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFrame

from app.window.look import arrange, clear, label
from geometry.formats.source import Question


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
        self._shown: Sequence[Question] = ()
        self._layout = arrange(self, spacing=3)

    def show_questions(self, questions: Sequence[Question], answers: Mapping[str, str]) -> None:
        if questions != self._shown:
            self._build(questions)
        for question in questions:
            box, answer = self.boxes[question.key], answers.get(question.key, question.usual)
            box.setCurrentIndex(box.findData(answer))
            box.setProperty("invalid", answer is None)
            box.style().polish(box)
        self.setVisible(bool(questions))

    def _build(self, questions: Sequence[Question]) -> None:
        focused = next((key for key, box in self.boxes.items() if box.hasFocus()), "")
        clear(self._layout)
        self._shown, self.boxes = questions, {}
        for question in questions:
            box = self.boxes[question.key] = ChoiceBox(question.label)
            for answer, words in question.answers.items():
                box.addItem(words, answer)
            box.activated.connect(partial(self._answer, question.key))
            caption = label(question.label, "strong", wrap=True)
            caption.setContentsMargins(0, 6, 0, 0)
            reason = label(f"It {question.reason}.", "small", wrap=True)
            for widget in (caption, reason, box):
                self._layout.addWidget(widget)
        if focused in self.boxes:
            self.boxes[focused].setFocus()

    def _answer(self, key: str, index: int) -> None:
        self.answered.emit(key, self.boxes[key].itemData(index))
