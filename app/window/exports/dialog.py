"""The export dialog: what to write, a preview of it, and its format and settings."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QPushButton, QWidget

from app.export.contents import SUFFIXES, Content
from app.export.job import Job
from app.export.settings import Settings, View
from app.render.theme import Theme
from app.window.exports.content_list import ContentList
from app.window.exports.memory import ExportMemory, adopted
from app.window.exports.preview import Preview
from app.window.exports.request import Request, format_name
from app.window.exports.settings_form import SettingsForm
from app.window.widgets.dialogs import FormDialog
from app.window.widgets.look import arrange, frame, label, push_button, row, say, size_window
from geometry.base.errors import LinkwrightError
from geometry.base.units import UnitSystem
from geometry.base.wording import worded
from synthesis.core.design import Design

_LULL = 60
"""Milliseconds from a change to its preview, in which the controls are repainted."""
_MOST_NOTES = 3


@dataclass(frozen=True)
class Showing:
    """What the window shows, which is where an export starts from."""

    design: Design
    system: UnitSystem
    solid: bool
    values: dict[str, object]
    """Settings as they would be typed: the frame, and those of the 3D view once it is open."""

    def applied(self, request: Request) -> Request:
        plots = request.chosen.view.has_plots and bool(self.design.plots)
        view = next(v for v in View if (v.is_solid, v.has_plots) == (self.solid, plots))
        chosen = adopted(request.chosen, self.values | {"view": view}, self.design)
        return replace(request, chosen=chosen)


class ExportDialog(FormDialog):
    """When it is accepted, `request` is to be written to `target`."""

    def __init__(
        self,
        parent: QWidget,
        showing: Showing,
        memory: ExportMemory,
        theme: Theme,
        choose: Callable[[QWidget, Request], tuple[Request, Path] | None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Export {showing.design.name.replace('[*]', '[*][*]')}")
        self._showing, self._memory, self._choose = showing, memory, choose
        self._visited: dict[str, Request] = {}
        self.request = self._recall(memory.content)
        self.target: Path | None = None
        self.contents = ContentList(theme)
        self.preview = Preview(theme)
        self.form = SettingsForm(self.request, showing.design, showing.system, theme)
        self.notes = label(style="note", wrap=True)
        self.notes.hide()
        self._title = label(style="subtitle")
        self.formats = {suffix: QPushButton(format_name(suffix)) for suffix in SUFFIXES}
        self.export_button = QPushButton("Export…")
        self.reset_button = push_button("Reset settings", "", self._reset, "link")
        self._lull = QTimer(self, singleShot=True, interval=_LULL)
        self._lay_out()

        self._lull.timeout.connect(self._show_preview)
        self.contents.picked.connect(self._pick)
        self.form.edited.connect(self._adopt)
        self.export_button.clicked.connect(self._export)
        self.contents.setCurrentItem(self.contents.entries[self.request.content.name])
        self.contents.setFocus()
        size_window(self, 1280, 664)

    @property
    def is_current(self) -> bool:
        return not self._lull.isActive()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._lull.start()

    def done(self, result: int) -> None:
        self.form.commit()
        self._lull.stop()
        for request in self._visited.values():
            self._memory.keep(request)
        self._memory.keep_content(self.request.content)
        super().done(result)

    def _lay_out(self) -> None:
        group = QButtonGroup(self)
        for suffix, each in self.formats.items():
            each.setObjectName("format")
            each.setCheckable(True)
            each.setAutoDefault(False)
            each.clicked.connect(lambda _=False, suffix=suffix: self._set_format(suffix))
            group.addButton(each)
        cancel = push_button("Cancel", "", self.reject)

        top, right, middle = frame(), frame(), frame()
        headings = [label(text, "heading") for text in ("Format", "Settings")]
        for heading in headings:
            heading.setContentsMargins(0, 6, 0, 0)
        formats = row(*self.formats.values(), None, spacing=4)
        arrange(
            top, self._title, headings[0], formats, headings[1], margins=(14, 4, 14, 0), spacing=6
        )
        buttons = row(self.reset_button, None, cancel, self.export_button, inset=14, spacing=6)
        arrange(right, top, self.form, buttons, spacing=6, stretched=self.form)
        right.setFixedWidth(316)
        arrange(
            middle,
            self.preview,
            self.notes,
            margins=(8, 0, 0, 0),
            spacing=6,
            stretched=self.preview,
        )
        panels = (self.contents, middle, right)
        arrange(self, *panels, across=True, margins=(8, 10, 0, 10), stretched=middle)
        self.export_button.setDefault(True)
        order = [*self.formats.values(), *self.form.editors.values(), self.export_button, cancel]
        for before, after in zip([self.contents, *order], order, strict=False):
            self.setTabOrder(before, after)

    def _recall(self, content: Content) -> Request:
        visited = self._visited.get(content.name)
        return visited or self._showing.applied(self._memory.recall(content, self._showing.design))

    def _pick(self, content: Content) -> None:
        self.form.commit()
        self.preview.say("Drawing the preview…")
        self.notes.hide()
        self._show(self._recall(content), afresh=True)

    def _set_format(self, suffix: str) -> None:
        self.form.commit()
        self._show(replace(self.request, suffix=suffix), afresh=False)

    def _reset(self) -> None:
        self.form.commit()
        self._show(self._showing.applied(replace(self.request, chosen=Settings())), afresh=True)

    def _show(self, request: Request, *, afresh: bool) -> None:
        self._title.setText(request.content.title)
        for suffix, each in self.formats.items():
            each.setVisible(suffix in request.content.formats)
        self.formats[request.suffix].setChecked(True)
        self.form.show_request(request, afresh=afresh)
        self._adopt(request)

    def _adopt(self, request: Request) -> None:
        self.request = self._visited[request.content.name] = request
        self.export_button.setEnabled(not self.form.faults)
        if self.is_current:  # Otherwise a dragged slider would put the preview off for ever.
            self._lull.start()

    def _show_preview(self) -> None:
        self._lull.stop()
        request, design, system = self.request, self._showing.design, self._showing.system
        notes: list[str] = []
        if faults := self.form.faults:
            self.preview.say(f"Correct the marked value: {', '.join(faults)}.")
        else:
            job = Job(design, request.settings, system, request.suffix, note=notes.append)
            QGuiApplication.setOverrideCursor(Qt.CursorShape.BusyCursor)
            try:
                self.preview.show_sample(request.content.writer.preview(job, self.preview.room))
            except LinkwrightError as error:
                self.preview.say(Settings.worded(error, system))
                self.export_button.setEnabled(False)
            finally:
                QGuiApplication.restoreOverrideCursor()
        notes = list(dict.fromkeys(notes))
        if len(notes) > _MOST_NOTES + 1:
            notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES} more notes follow the export."]
        say(self.notes, "\n".join(worded(note, system) for note in notes))

    def _export(self) -> None:
        self.form.commit()
        if not self.is_current:
            self._show_preview()
        if self.export_button.isEnabled() and (chosen := self._choose(self, self.request)):
            request, self.target = chosen
            self._adopt(request)
            self.accept()
