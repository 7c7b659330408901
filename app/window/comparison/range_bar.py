"""Which input a sweep varies, and over what range."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFrame, QLineEdit, QWidget

from app.window.widgets.editors import rounded_text
from app.window.widgets.look import arrange, label, row, say
from geometry.base.fields import Number
from geometry.base.unit_sizes import noting_units
from geometry.base.units import UnitSystem
from synthesis.core.design import Design
from synthesis.core.sweep_ranges import Range, suggested_range, suggested_variable
from synthesis.core.variables import Variable, variables


class RangeBar(QFrame):
    changed = Signal()

    def __init__(self, design: Design, system: UnitSystem) -> None:
        super().__init__()
        self.setObjectName("strip")
        self._design, self._system = design, system
        self._variables = variables(design.inputs)
        self.inputs, self.spacing = QComboBox(maxVisibleItems=24), QComboBox()
        self.inputs.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.inputs.setMinimumContentsLength(24)
        for variable in self._variables:
            self.inputs.addItem(variable.field.label, variable.name)
        if first := suggested_variable(design):
            self.inputs.setCurrentIndex(self.inputs.findData(first.name))
        self.spacing.addItems(["Linear", "Logarithmic"])
        self.start, self.stop, self.steps = QLineEdit(), QLineEdit(), QLineEdit()
        items: list[QWidget] = []
        for words, widget in (
            ("Vary", self.inputs),
            ("from", self.start),
            ("to", self.stop),
            ("steps", self.steps),
        ):
            items += [label(words, "faint"), widget]
            widget.setAccessibleName(words)
        for editor, width in ((self.start, 130), (self.stop, 130), (self.steps, 56)):
            editor.setFixedWidth(width)
            editor.editingFinished.connect(self._typed)
        self.note = label(style="warning", wrap=True)
        line = row(*items, self.spacing, None, spacing=8)
        arrange(self, line, self.note, margins=(12, 9, 12, 9), spacing=6)
        self.note.hide()
        self._suggest()
        self.inputs.currentIndexChanged.connect(self._another)
        self.spacing.activated.connect(lambda: self.changed.emit())

    @property
    def variable(self) -> Variable:
        return self._variables[self.inputs.currentIndex()]

    def read(self) -> Range:
        texts = (editor.text() for editor in (self.start, self.stop, self.steps))
        log = self.spacing.currentIndex() == 1
        notes: list[str] = []
        try:
            with noting_units(notes.append):
                return Range.read(self.variable, *texts, log=log, system=self._system)
        finally:
            say(self.note, " ".join(dict.fromkeys(notes)))

    def _suggest(self) -> None:
        field = self.variable.field
        over = suggested_range(self.variable, self._design, self._system)
        typed = replace(field, auto=False) if isinstance(field, Number) else field
        for editor, end in ((self.start, over.start), (self.stop, over.stop)):
            editor.setText(
                rounded_text(field, end, self._system) if isinstance(field, Number) else str(end)
            )
            editor.setCursorPosition(0)
            editor.setToolTip(typed.accepts(self._system))
        self.inputs.setToolTip(field.help)
        self.steps.setText(str(over.steps))
        self.spacing.setCurrentIndex(0)

    def _another(self) -> None:
        self._suggest()
        self.changed.emit()

    def _typed(self) -> None:
        editors = [editor for editor in (self.start, self.stop, self.steps) if editor.isModified()]
        for editor in editors:
            editor.setModified(False)
        if editors:
            self.changed.emit()
