"""The form of the current design, generated from its tool's inputs."""

from collections.abc import Mapping
from functools import partial
from html import escape

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from app.window.panels.help_card import HelpCard
from app.window.project.session import Session
from app.window.widgets.editors import (
    ChoiceEditor,
    TableButton,
    TextEditor,
    rounded_text,
    stepped_text,
    with_note,
)
from app.window.widgets.look import arrange, clear, frame, label, row, scrolled
from geometry.base.fields import AUTO, Choice, Field, Number, Pick
from synthesis.core.inputs import Inputs
from synthesis.core.linkage_field import Drawing
from synthesis.core.table_fields import Table
from synthesis.core.tool import Tool


class Form(QFrame):
    table_wanted = Signal(str)

    def __init__(self, session: Session, above: QWidget) -> None:
        super().__init__()
        self._session = session
        self._tool: Tool | None = None
        self._focus: str | None = None
        self._rows: dict[str, QWidget] = {}
        self._sections: list[tuple[QLabel, list[str]]] = []
        self.editors: dict[str, TextEditor | ChoiceEditor | TableButton] = {}
        self.message = label(style="error", wrap=True)
        self.help = HelpCard()
        self.help.slid.connect(self._slid)
        body, fields = frame("panel"), frame()
        self._layout = arrange(fields, spacing=4)
        arrange(body, above, fields, margins=(12, 2, 12, 8), stretched=fields)
        self._scroll = scrolled(body)
        arrange(self, self._scroll, self.help, stretched=self._scroll)

    def commit(self) -> None:
        """Send what is being typed."""
        for editor in self.findChildren(TextEditor):
            editor.commit()

    def cancel(self) -> None:
        """Forget what is being typed, and any value that did not work."""
        for editor in self.findChildren(TextEditor):
            editor.cancel()
        self._session.discard_draft()
        self.refresh()

    def explain(self, field: Field) -> None:
        """Show the help of a field that is not one of the form's own."""
        self._focus = None
        self.help.show_field(field, None, self._session.project.system)

    def set_values(
        self, values: Mapping[str, float], gesture: object, *, nudge: bool = False
    ) -> None:
        """Edit by SI values from a handle or a slider."""
        if self._tool:
            fields, system = self._tool.inputs.fields(), self._session.project.system
            numbers = {k: field for k in values if isinstance(field := fields[k], Number)}
            texts = {k: rounded_text(field, values[k], system) for k, field in numbers.items()}
            self._session.edit(texts, gesture, nudge=nudge)

    def refresh(self) -> None:
        session = self._session
        entry, inputs, system = session.project.current, session.drafted, session.project.system
        if entry is None or inputs is None:
            return
        if entry.tool is not self._tool:
            self._build(entry.tool)
        chosen = session.design.chosen if session.design else {}
        blamed = session.error.inputs if session.error else ()
        for name, editor in self.editors.items():
            self._rows[name].setVisible(inputs.uses(name))
            if isinstance(field := inputs.fields()[name], Pick) and isinstance(
                editor, ChoiceEditor
            ):
                editor.offer([AUTO, *field.options(inputs)])
            draft = session.draft.get(name)
            editor.show_value(getattr(entry.inputs, name), draft, chosen.get(name), system)
            invalid = name in blamed or bool(
                session.error and draft is not None and name != "candidate"
            )
            editor.mark(invalid=invalid)
        for heading, names in self._sections:
            heading.setVisible(any(map(inputs.uses, names)))
        self._show_error(inputs)
        if self._focus and inputs.uses(self._focus):
            self.help.show_field(inputs.fields()[self._focus], self._value(self._focus), system)
        elif not any(editor.hasFocus() for editor in self.findChildren(TextEditor)):
            hint = "Values take units, such as 4 in. Select one for help and a slider."
            self.help.show_text(entry.tool.title, f"{entry.tool.summary}\n{hint}")

    def _build(self, tool: Tool) -> None:
        self._tool, self._focus = tool, None
        for editor in self.editors.values():
            editor.blockSignals(True)  # the focus passes through them as they go
        self._layout.removeWidget(self.message)
        self._rows, self.editors, self._sections = {}, {}, []
        clear(self._layout)
        for name, field in tool.inputs.typed_fields().items():
            if isinstance(field, Drawing):
                continue
            if field.section or not self._sections:
                heading = label(field.section or "Inputs", "heading")
                heading.setContentsMargins(0, 8, 0, 0)
                self._layout.addWidget(heading)
                self._sections.append((heading, []))
            self._sections[-1][1].append(name)
            self._rows[name] = self._row(name, field)
            self._layout.addWidget(self._rows[name])
        self._layout.addStretch(1)
        self._scroll.verticalScrollBar().setValue(0)

    def _row(self, name: str, field: Field) -> QWidget:
        editor: TextEditor | ChoiceEditor | TableButton
        if isinstance(field, Table):
            editor = TableButton(field)
            editor.clicked.connect(lambda: self.table_wanted.emit(name))
        else:
            editor = ChoiceEditor(field) if isinstance(field, Choice | Pick) else TextEditor(field)
            editor.edited.connect(partial(self._edited, name))
        editor.setAccessibleName(field.label)
        editor.focused.connect(partial(self._focused, name))
        if isinstance(editor, TextEditor):
            editor.stepped.connect(partial(self._step_in_turn, name))
        self.editors[name] = editor
        caption = label(field.label)
        caption.setFixedWidth(118)
        made = with_note(row(caption, editor), editor)
        made.setToolTip(f"<p>{escape(field.help)}</p><p><i>{name}</i></p>")
        return made

    def _show_error(self, inputs: Inputs) -> None:
        session = self._session
        if session.error is None:
            self.message.hide()
            return
        text = inputs.worded(session.error, session.project.system)
        kept = " The last good design is shown; Esc returns to it." if session.draft else ""
        self.message.setText(text + kept)
        places = [
            name
            for name in (*reversed(session.draft), *session.error.inputs)
            if name != "candidate"
        ]
        self._layout.removeWidget(self.message)
        after = next(
            (self._rows[name] for name in places if name in self._rows and inputs.uses(name)), None
        )
        self._layout.insertWidget(self._layout.indexOf(after) + 1 if after else 0, self.message)
        self.message.show()
        QTimer.singleShot(30, self, lambda: self._scroll.ensureWidgetVisible(self.message, 0, 8))

    def _value(self, name: str) -> object:
        """An input's value, or what the tool picked for it."""
        entry, design = self._session.project.current, self._session.design
        value = getattr(entry.inputs, name) if entry else None
        return design.chosen.get(name) if value is None and design else value

    def _edited(self, name: str, text: str, gesture: object) -> None:
        if self._session.kept and self._tool and self._tool.inputs.changes_task([name]):
            self._session.picked.emit()
        self._session.edit({name: text}, gesture)

    def _focused(self, name: str) -> None:
        self._focus = name
        self.refresh()

    def _slid(self, value: float, gesture: object) -> None:
        if self._focus:
            self.set_values({self._focus: value}, gesture)

    def _step_in_turn(self, name: str, way: int, gesture: object) -> None:
        self._session.solver.then(partial(self._step, self._tool, name, way, gesture))

    def _step(self, tool: Tool | None, name: str, way: int, gesture: object) -> None:
        if tool is None or tool is not self._tool:
            return
        field, system = tool.inputs.fields()[name], self._session.project.system
        if text := stepped_text(field, self._value(name), way, system):
            self._session.edit({name: text}, gesture)
