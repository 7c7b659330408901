"""The settings of an export, generated from their declarations."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QLineEdit, QMenu, QScrollArea, QSlider, QWidget

from app.export.settings import Patterned, Settings
from app.render.theme import Theme
from app.window.exports.request import Request
from app.window.widgets.editors import ChoiceEditor, TextEditor, rounded_text, step_size, with_note
from app.window.widgets.look import arrange, frame, icon, label, row, say
from geometry.base.errors import InputError
from geometry.base.fields import AUTO, Choice, Field, Number, Pick, Whole
from geometry.base.text import capitalised, full_stop
from geometry.base.units import UnitSystem
from geometry.base.wording import worded
from synthesis.core.design import Design

_CAPTION = 86


class SettingsForm(QScrollArea):
    edited = Signal(object)
    """The Request with every value that is good."""

    def __init__(self, request: Request, design: Design, system: UnitSystem, theme: Theme) -> None:
        super().__init__(widgetResizable=True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._request, self._design, self._system, self._theme = request, design, system, theme
        self._fields = dict(Settings.fields())
        frames = self._fields["frame"]
        assert isinstance(frames, Whole)
        self._fields["frame"] = replace(frames, high=design.scene.frames - 1)
        self._bad: dict[str, tuple[str, str]] = {}
        """For each value that does not work, its text and the reason."""
        self._rows: dict[str, QWidget] = {}
        self.editors: dict[str, TextEditor | ChoiceEditor] = {}
        self.reasons: dict[str, QLabel] = {}
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(design.scene.frames - 1)
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.slider.valueChanged.connect(lambda value: self._set("frame", str(value)))
        for name, field in self._fields.items():
            self._rows[name] = self._row(name, field)
        self._none = label("This format has no settings.", "small")
        body = frame("panel")
        arrange(body, *self._rows.values(), self._none, None, margins=(14, 0, 14, 0), spacing=9)
        self.setWidget(body)
        self._refresh()

    @property
    def faults(self) -> list[str]:
        """The labels of the settings that count and do not work."""
        return [self._fields[name].label for name in self._request.names if name in self._bad]

    def show_request(self, request: Request, *, afresh: bool) -> None:
        self._request = request
        if afresh:
            self._bad.clear()
        self._refresh()

    def commit(self) -> None:
        for editor in self.findChildren(TextEditor):
            editor.commit()

    def _row(self, name: str, field: Field) -> QWidget:
        editor = self.editors[name] = self._editor(name, field)
        editor.setAccessibleName(field.label)
        editor.edited.connect(lambda text, _: self._edit(name, text))
        caption = label(field.label)
        caption.setFixedWidth(_CAPTION)
        self.reasons[name] = label(style="error", wrap=True)
        made = frame()
        slider = [self.slider] if name == "frame" else []
        advice = label(field.help, "hint", wrap=True)
        line = with_note(row(caption, editor), editor)
        arrange(made, line, *slider, self.reasons[name], advice, spacing=2)
        return made

    def _editor(self, name: str, field: Field) -> TextEditor | ChoiceEditor:
        if isinstance(field, Choice):
            box = ChoiceEditor(field)
            for index in range(box.count()):
                box.setItemText(
                    index, box.itemText(index).replace("+", " and ").replace("3d", "3D")
                )
            return box
        if isinstance(field, Pick) and (options := field.options(self._design)):
            box = ChoiceEditor(field)
            box.offer([AUTO, *options])
            return box
        editor = TextEditor(field)
        editor.stepped.connect(lambda way, _: self._step(name, way))
        if isinstance(field, Pick):
            editor.setPlaceholderText("none")
        else:
            editor.setToolTip(field.accepts(self._system))
        if isinstance(field, Patterned):
            menu = QMenu(editor)
            for text in field.usual:
                menu.addAction(text, partial(self._set, name, text))
            arrow = icon("chevron-down", self._theme, self._theme.faint)
            opener = editor.addAction(arrow, QLineEdit.ActionPosition.TrailingPosition)
            opener.triggered.connect(lambda: _drop_down(menu, editor))
        return editor

    def _step(self, name: str, way: int) -> None:
        field, value = self._fields[name], getattr(self._request.chosen, name)
        if isinstance(field, Whole):
            self._set(name, str(min(max(value + way, field.low), field.high)))
        elif isinstance(field, Patterned):
            place = field.usual.index(value) - way if value in field.usual else 0
            self._set(name, field.usual[place % len(field.usual)])
        elif isinstance(field, Number) and value is not None:
            size = field.quantity.unit(self._system).size
            step = step_size((value or field.high / 10) / size) * size
            self._set(name, rounded_text(field, value + way * step, self._system))

    def _set(self, name: str, text: str) -> None:
        """An edit that is not typed, and so outranks what is half typed."""
        if isinstance(editor := self.editors[name], TextEditor):
            editor.cancel()
        self._edit(name, text)

    def _edit(self, name: str, text: str) -> None:
        field = self._fields[name]
        try:
            value = field.read(text, self._system)
            field.check(value)
            chosen = self._request.chosen.replaced({name: value})
            chosen.check_against(self._design)
        except InputError as error:
            self._bad[name] = text, capitalised(full_stop(worded(error.beside(name), self._system)))
            QTimer.singleShot(30, self, lambda: self.ensureWidgetVisible(self.reasons[name], 0, 8))
        else:
            self._bad.pop(name, None)
            self._request = replace(self._request, chosen=chosen)
        self._refresh()
        self.edited.emit(self._request)

    def _refresh(self) -> None:
        names, chosen = self._request.names, self._request.chosen
        if not self._design.plots:
            names = [name for name in names if name != "plots"]
        for name, editor in self.editors.items():
            text, reason = self._bad.get(name, (None, ""))
            self._rows[name].setVisible(name in names)
            editor.show_value(getattr(chosen, name), text, None, self._system)
            editor.mark(invalid=bool(reason))
            say(self.reasons[name], reason)
        self._none.setVisible(not names)
        with QSignalBlocker(self.slider):
            self.slider.setValue(chosen.frame)


def _drop_down(menu: QMenu, editor: QWidget) -> None:
    menu.setMinimumWidth(editor.width())
    menu.popup(editor.mapToGlobal(editor.rect().bottomLeft()))
