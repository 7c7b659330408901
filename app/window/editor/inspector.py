"""The exact values of what is selected, each with its lock."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from app.editor.properties import Property, Section, sections, slope, span
from app.editor.side_effects import Intent
from app.render.theme import LIGHT
from app.window.editor.editor import Editor
from app.window.project.session import Session
from app.window.widgets.editors import ChoiceEditor, TextEditor, stepped_text, with_note
from app.window.widgets.look import arrange, clear, icon, label, row
from geometry.base.errors import InputError
from geometry.base.fields import Choice, Name
from geometry.base.messages import Message
from geometry.base.wording import worded
from geometry.mechanism.edit import topology
from geometry.mechanism.edit.topology import Item, Kind
from geometry.mechanism.elements.lock import Lock
from geometry.mechanism.linkage import Linkage

_Place = tuple[int, int]
"""A section, and a property in it."""


class Inspector(QFrame):
    focused = Signal(object)
    """The Field of the property that has the focus."""

    def __init__(self, session: Session, editor: Editor) -> None:
        super().__init__()
        self._session, self._editor = session, editor
        self.theme = LIGHT
        self._layout = arrange(self, spacing=4)
        self._shape: object = None
        self._rows: dict[_Place, tuple[TextEditor | ChoiceEditor, QToolButton | None]] = {}
        self._captions: dict[_Place, tuple[str, str]] = {}
        self._refused: tuple[_Place, str] | None = None
        self.message = label(style="error", wrap=True)
        self.editors: dict[str, TextEditor | ChoiceEditor] = {}
        self.locks: dict[str, QToolButton] = {}

    def _sections(self) -> list[Section]:
        linkage, chosen = self._editor.linkage, self._editor.selection
        if len(chosen) == 2 and all(item.kind is Kind.JOINT for item in chosen):
            pair = chosen[0].key, chosen[1].key
            return [
                Section("Two joints", None, [span(linkage, pair, "Distance"), slope(linkage, pair)])
            ]
        return sections(linkage, chosen[0] if chosen else None) if len(chosen) < 2 else []

    def refresh(self) -> None:
        editor, system = self._editor, self._session.project.system
        shown = self._sections() if editor.active else []
        shape = (
            self.theme,
            [
                (
                    s.title,
                    s.item and s.item.kind,
                    [(p.field.label, bool(p.lock)) for p in s.properties],
                )
                for s in shown
            ],
        )
        if shape != self._shape:
            self._shape = shape
            self._build(shown)
        if editor.refusal is None and not self._session.solver.is_editing:
            self._refused = None
        for place, (field, lock) in self._rows.items():
            prop = shown[place[0]].properties[place[1]]
            draft = self._refused[1] if self._refused and self._refused[0] == place else None
            value = round(prop.value, 12) if isinstance(prop.value, float) else prop.value
            field.show_value(value, draft, None, system)
            field.mark(invalid=draft is not None and editor.refusal is not None)
            if lock:
                lock.setChecked(prop.lock in editor.linkage.locks)
                lock.setIcon(
                    icon(
                        "lock" if lock.isChecked() else "lock-open-variant-outline",
                        self.theme,
                        None if lock.isChecked() else self.theme.disabled,
                    )
                )
        self.message.setText(worded(editor.refusal or "", system))
        self.message.setVisible(bool(self._refused and editor.refusal))
        self.setVisible(bool(shown))

    def _build(self, shown: list[Section]) -> None:
        for field, _ in self._rows.values():
            field.blockSignals(True)
        self._layout.removeWidget(self.message)
        clear(self._layout)
        self._rows, self._captions, self.editors, self.locks = {}, {}, {}, {}
        for index, section in enumerate(shown):
            bin_ = self._button("close", f"Delete this {section.title.lower()}")
            delete = partial(self._delete, index, section.title)
            bin_.clicked.connect(lambda _=False, delete=delete: self._editor.in_turn(delete))
            removable = section.item is not None or section.title == "Picture"
            self._layout.addWidget(row(label(section.title, "heading"), None, *[bin_] * removable))
            for position, prop in enumerate(section.properties):
                self._captions[index, position] = section.title, prop.field.label
                self._layout.addWidget(self._row((index, position), prop))
        self._layout.addWidget(self.message)

    def _row(self, place: _Place, prop: Property) -> QWidget:
        field = (
            ChoiceEditor(prop.field)
            if isinstance(prop.field, Choice)
            else TextEditor(prop.field, live=False)
        )
        field.edited.connect(partial(self._in_turn, self._typed, place))
        field.focused.connect(lambda: self.focused.emit(prop.field))
        if isinstance(field, TextEditor):
            field.stepped.connect(partial(self._in_turn, self._stepped, place))
        caption, lock = label(), None
        if prop.lock:
            lock = self.locks[prop.field.label] = self._button(
                "lock", "Keep this value while joints are dragged"
            )
            lock.setCheckable(True)
            lock.clicked.connect(lambda: self._in_turn(self._lock, place))
        caption.setFixedWidth(width := 94 if lock else 118)
        # From the left, since a plate's lengths differ only by their joints' names at the end.
        caption.setText(
            self.fontMetrics().elidedText(prop.field.label, Qt.TextElideMode.ElideLeft, width)
        )
        self._rows[place], self.editors[prop.field.label] = (field, lock), field
        return with_note(row(caption, *filter(None, [lock]), field), field)

    def _button(self, name: str, tip: str) -> QToolButton:
        made = QToolButton()
        made.setObjectName("tiny")
        made.setIcon(icon(name, self.theme, self.theme.faint))
        made.setToolTip(tip)
        made.setFixedSize(22, 22)
        return made

    def _property(self, place: _Place) -> Property:
        return self._sections()[place[0]].properties[place[1]]

    def _in_turn(self, act: Callable[..., None], place: _Place, *arguments: object) -> None:
        """An earlier edit may have moved the row by then, or taken it away."""
        caption = self._captions[place]

        def run() -> None:
            places = [each for each, text in self._captions.items() if text == caption]
            if places:
                act(place if place in places else places[0], *arguments)

        self._editor.in_turn(run)

    def _typed(self, place: _Place, text: str, gesture: object) -> None:
        section, editor = self._sections()[place[0]], self._editor
        prop, self._refused = section.properties[place[1]], (place, text)
        try:
            value = prop.field.read(text, self._session.project.system)
            prop.field.check(value)
        except InputError as error:
            editor.refuse(InputError(Message("{}: {}.", prop.field.label, error)))
            return

        def change() -> Linkage | tuple[Linkage, list[Item]]:
            if section.item and isinstance(prop.field, Name):
                return prop.apply(value), [Item(section.item.kind, value)]
            return prop.apply(value)

        def keep_note() -> None:
            shown = self.editors.get(prop.field.label)
            if shown is not typed_in and isinstance(shown, TextEditor):
                shown.take_note_from(cast(TextEditor, typed_in))

        step = f"Set {prop.field.label.lower()}"
        typed_in = self._rows[place][0]
        editor.apply(step, change, gesture, prop.intent(section.item, value), then=keep_note)

    def _stepped(self, place: _Place, way: int, gesture: object) -> None:
        prop, system = self._property(place), self._session.project.system
        if text := stepped_text(prop.field, prop.value, way, system):
            self._typed(place, text, gesture)

    def _lock(self, place: _Place) -> None:
        prop, linkage = self._property(place), self._editor.linkage
        on = prop.lock not in linkage.locks
        step = f"{'Lock' if on else 'Unlock'} {prop.field.label.lower()}"
        self._editor.apply(
            step,
            lambda: linkage.with_all(Lock, topology.toggled(linkage.locks, prop.lock, on)),
            intent=Intent(unlocked=prop.lock),
        )

    def _delete(self, index: int, title: str) -> None:
        shown, linkage = self._sections()[index : index + 1], self._editor.linkage
        if not shown or (section := shown[0]).title != title:
            return  # an earlier click has deleted it
        if section.item in self._editor.selection:
            self._editor.selection = []
        self._editor.apply(
            f"Delete {section.title.lower()}",
            lambda: (
                topology.remove(linkage, [section.item])
                if section.item
                else replace(linkage, backdrop=None)
            ),
            intent=Intent(changed=[section.item] if section.item else []),
        )
