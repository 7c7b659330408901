"""The main window: its two pages, its bars, and what each command does."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QCloseEvent, QGuiApplication, QSessionManager
from PySide6.QtWidgets import QDialog, QMainWindow, QMenu, QStackedWidget, QWidget

from app.export.settings import View
from app.project.examples import Example
from app.render.orbit import STANDARD_VIEWS
from app.render.theme import DARK, LIGHT, Theme
from app.window.commands.actions import build_menus, paint_icons
from app.window.commands.bars import StatusBar, ToolBar
from app.window.commands.states import update_commands
from app.window.editor.targets import TARGET_PENS
from app.window.exports.clipboard import ViewCopier
from app.window.exports.exporter import Exporter
from app.window.imports.importer import Importer
from app.window.manual.menu import HelpMenu
from app.window.panels.layout import Layout
from app.window.panels.plot_panel import TABLE_BUTTONS
from app.window.panels.start_page import StartPage
from app.window.panels.view_tabs import SKETCH_TOGGLES
from app.window.panels.workspace import Workspace
from app.window.project.files import ProjectFiles
from app.window.project.recovery import Recovery
from app.window.project.session import Session
from app.window.views.playback import Playback
from app.window.widgets import dialogs
from app.window.widgets.faults import Faults
from app.window.widgets.look import apply_palette, arrange, frame, icon, plain_tip, style_sheet
from app.window.worker import linger
from geometry.base.units import UnitSystem
from synthesis.core.registry import find_tool
from synthesis.core.tool import Tool

_LOG_OUT_PATIENCE = 5.0
"""Seconds. The desktop needs its answer at once, so that cannot be queued behind an edit."""
_WITHOUT_DESIGN = {
    *("new", "open", "import", "save", "save as", "recover", "undo", "redo"),
    *("add", "duplicate", "rename", "reset", "delete", "dismiss", *UnitSystem),
}
"""The commands that need the project alone, and so never wait for a design to be shown."""


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings, autosaves: Path | None = None) -> None:
        system_dark = QGuiApplication.styleHints().colorScheme() is Qt.ColorScheme.Dark
        dark = settings.value("theme", DARK.name if system_dark else LIGHT.name) == DARK.name
        theme = DARK if dark else LIGHT
        apply_palette(theme)  # first, since a widget keeps the font that it was made with
        super().__init__()
        self._settings = settings
        self.faults = Faults(self)
        self.theme: Theme = theme

        system = (
            UnitSystem.INCH
            if settings.value("units") == UnitSystem.INCH.value
            else UnitSystem.METRIC
        )
        self.session = Session(self, system)
        self.playback = Playback(self)
        self.files = ProjectFiles(self, self.session.document, settings, autosaves)
        self.recovery = Recovery(self, self.files)
        self.commands, menus = build_menus(self)
        paint_icons(self.commands, self.theme)  # or their buttons would be measured with text
        self.recent_menu = QMenu("Open &recent", self)
        self.recent_menu.setToolTipsVisible(True)
        self.recent_menu.menuAction().setToolTip("Reopen a project")
        menus["&File"].insertMenu(menus["&File"].actions()[2], self.recent_menu)
        self.start_page = StartPage(self.commands)
        self.workspace = Workspace(self.session, self.playback, self.commands)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.start_page)
        self.pages.addWidget(self.workspace)
        views = self.workspace.views
        self.exporter = Exporter(self, self.session, views, self.files, settings)
        self._copier = ViewCopier(views, self.workspace.plots.canvas, self.commands)
        body = frame()
        arrange(body, self.pages, self.exporter.receipts, stretched=self.pages)
        self.setCentralWidget(body)
        bar, self._status = ToolBar(self.commands), StatusBar()
        self.addToolBar(bar)
        self.setStatusBar(self._status)
        self.report_button, self.export_button = bar.report_button, bar.export_button
        self.hint = self._status.hint
        self.importer = Importer(self, self.session, self.files, settings, self._shown_tool)
        self.help = HelpMenu(self, self._shown_tool)
        self._paint()
        self._layout = Layout(self, self.workspace.panels, self.commands, settings)
        self._bind_commands()
        self._connect()
        self._show_page(self.start_page)

    def end_session(self, manager: QSessionManager) -> None:
        """The desktop is about to log out or shut down."""
        self.workspace.form.commit()
        linger(lambda: self.session.solver.is_editing, _LOG_OUT_PATIENCE)
        self._layout.save()
        can_ask = self.session.document.modified and manager.allowsInteraction()
        if not self.files.may_log_out(can_ask=can_ask):
            manager.cancel()
        elif can_ask:
            manager.release()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()  # first, so that an error while saving cannot close the window
        self.workspace.form.commit()
        if self.session.solver.is_editing:
            self.session.solver.then(self.close, "close", needs_design=False, patient=True)
            return
        if not (self.exporter.may_close() and self.files.may_close()):
            return
        event.accept()
        self._layout.save()
        self.files.autosave.close()
        self.exporter.cancel()
        self.playback.pause()
        self.session.solver.stop()
        self.workspace.views.shut()
        self.help.shut()

    def _bind_commands(self) -> None:
        session, files, playback = self.session, self.files, self.playback
        workspace, views = self.workspace, self.workspace.views
        editing: dict[str, Callable[[], object]] = {
            "new": files.new,
            "open": files.open,
            "import": self.importer.ask,
            "save": files.save,
            "save as": files.save_as,
            "export": self._export,
            "report": self.exporter.report,
            "undo": session.undo,
            "redo": session.document.redo,
            "add": lambda: self._show_page(self.start_page),
            "duplicate": session.document.duplicate,
            "rename": workspace.designs.rename,
            "reset": session.document.reset,
            "delete": session.document.remove,
            "as linkage": session.edit_as_linkage,
            "dismiss": partial(session.document.set_left_behind, ()),
            "sweep": self._sweep,
            "compare": self._compare,
            "recover": self.recovery.offer,
            "search": session.search_again,
            "next candidate": partial(workspace.gallery.step, 1),
            "previous candidate": partial(workspace.gallery.step, -1),
            **{
                f"table {key}": partial(workspace.plots.press, button)
                for key, button in TABLE_BUTTONS.items()
            },
            **workspace.drawing.table,
            **{
                f"target {key}": partial(workspace.targets.take, pen)
                for key, pen in TARGET_PENS.items()
            },
            "free pivots": workspace.targets.free_pivots,
            **{system.value: partial(self._set_system, system) for system in UnitSystem},
        }
        viewing: dict[str, Callable[[], object]] = {
            "quit": self.close,
            "cancel": self._cancel,
            "copy": self._copy,
            "copy view": self._copier.copy_view,
            "copy plots": self._copier.copy_plots,
            "sketch": partial(views.show_view, View.SKETCH),
            "solid": partial(views.show_view, View.SOLID),
            "stop": session.stop_search,
            "fit": views.fit,
            "zoom in": partial(views.zoom, 2),
            "zoom out": partial(views.zoom, -2),
            "faster": partial(workspace.timeline.step_speed, 1),
            "slower": partial(workspace.timeline.step_speed, -1),
            **{f"view {name}": partial(views.look_from, name) for name in STANDARD_VIEWS},
            "dark": self._switch_theme,
            "reset layout": self._layout.reset,
            "play": playback.toggle,
            "back": partial(playback.step, -1),
            "forward": partial(playback.step, 1),
            "rewind": partial(playback.seek, 0),
            **self.help.table,
        }
        for key, run in editing.items():
            self.commands[key].triggered.connect(
                lambda _=False, key=key, run=run: self._queue(key, run)
            )
        for key, run in viewing.items():
            self.commands[key].triggered.connect(lambda _=False, run=run: run())
        self.commands["snap"].setChecked(True)
        for key in ("recover", "stop"):
            self.commands[key].setEnabled(False)
        for key in SKETCH_TOGGLES:
            self.commands[key].setChecked(True)
            self.commands[key].toggled.connect(partial(workspace.show_layer, key))

    def _queue(self, key: str, run: Callable[[], object]) -> None:
        """What is half typed or still being solved counts before a command touches the project."""
        command = self.commands[key]
        self.workspace.form.commit()
        if key == "undo":
            self.commands["redo"].setEnabled(True)  # for it may be pressed before the undo's turn
        opens_dialog = command.text().endswith("…")
        self.session.solver.then(
            lambda: command.isEnabled() and run(),
            key if opens_dialog else None,
            needs_design=key not in _WITHOUT_DESIGN,
            patient=key in ("save", "save as", "export", "report"),
        )

    def _connect(self) -> None:
        self.session.changed.connect(self._refresh)
        self.session.changed.connect(self.files.autosave.follow)
        self.session.solved.connect(self._follow_design)
        self.playback.toggled.connect(self._show_playing)
        self.files.changed.connect(self._list_recent)
        self.files.foreign.connect(self.importer.bring)
        self.importer.starting.connect(self.workspace.form.commit)
        self.importer.starting.connect(self.playback.pause)
        self.files.done.connect(self._status.say)
        for speaker in (self.importer, self.exporter, self._copier, self.faults):
            speaker.said.connect(self._status.say)
        self.faults.happened.connect(self._after_fault)
        self.recovery.waiting.connect(self.start_page.recover.setVisible)
        self.recovery.waiting.connect(self.commands["recover"].setEnabled)
        self.session.solver.progressed.connect(self._follow_work)
        self.session.solver.editing.connect(lambda: self.commands["undo"].setEnabled(True))
        self.workspace.plots.turned.connect(self._refresh)
        self.start_page.chosen.connect(self._add)
        self.start_page.example_chosen.connect(self._open_example)
        self.workspace.editor.changed.connect(self._refresh)
        self.workspace.targets.changed.connect(self._refresh)
        self.workspace.views.tabs.currentChanged.connect(self._refresh)
        self.start_page.reopened.connect(self._reopen, Qt.ConnectionType.QueuedConnection)
        self.workspace.hinted.connect(self.hint.setText)
        self.workspace.pointed.connect(self._status.coordinates.setText)

    def _follow_design(self, another: bool) -> None:
        if another and self.session.design is None:
            self._show_page(self.workspace if self.session.project.entries else self.start_page)

    def _follow_work(self) -> None:
        is_slow = self.session.solver.progress or self.workspace.progress.isVisible()
        self.commands["stop"].setEnabled(bool(is_slow))

    def _show_page(self, page: QWidget) -> None:
        if page is not self.pages.currentWidget():
            self.pages.setCurrentWidget(page)
            (self.workspace.views.sketch if page is self.workspace else page).setFocus()
        if page is self.start_page:
            self.playback.pause()
            self._list_recent()
        self.hint.setText(self.workspace.hint if page is self.workspace else "")
        self._refresh()

    def _refresh(self) -> None:
        name = self.files.path.stem if self.files.path else "Untitled"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Linkwright")
        self.setWindowModified(self.session.document.modified)
        working = self.pages.currentWidget() is self.workspace
        update_commands(self.commands, self.session, self.workspace, working=working)

    def _list_recent(self) -> None:
        recent = self.files.recent
        self.start_page.refresh(recent, has_designs=bool(self.session.project.entries))
        self.recent_menu.clear()
        self.recent_menu.setEnabled(bool(recent))
        for path in recent:
            action = self.recent_menu.addAction(path.name.replace("&", "&&"))
            action.setStatusTip(str(path))
            action.setToolTip(plain_tip(str(path)))
            action.triggered.connect(lambda _=False, path=path: self.start_page.reopened.emit(path))

    def _cancel(self) -> None:
        if self.pages.currentWidget() is self.workspace:
            self.workspace.cancel()
        elif self.session.project.entries:
            self._show_page(self.workspace)

    def _copy(self) -> None:
        drawn = self.workspace.drawing.copy()
        self._status.say(
            "Copied the selection" if drawn else f"Copied {self.workspace.results.copy()} figures"
        )

    def _add(self, tool: Tool, name: str = "", given: dict[str, object] | None = None) -> None:
        add = partial(self.session.document.add, tool, name, given)
        self.session.solver.then(add, needs_design=False)

    def _open_example(self, example: Example) -> None:
        self._add(find_tool("linkage"), example.title, {"linkage": example.file})

    def _reopen(self, path: Path) -> None:
        self._queue("open", partial(self.files.open, path))

    def _set_system(self, system: UnitSystem) -> None:
        self._settings.setValue("units", system.value)
        self.session.document.set_system(system)

    def _switch_theme(self) -> None:
        self.theme = LIGHT if self.theme is DARK else DARK
        self._settings.setValue("theme", self.theme.name)
        apply_palette(self.theme)
        self._paint()

    def _paint(self) -> None:
        self.setStyleSheet(style_sheet(self.theme))
        paint_icons(self.commands, self.theme)
        self.commands["dark"].setChecked(self.theme is DARK)
        self._show_playing(self.playback.playing)
        self.workspace.set_theme(self.theme)
        self.help.set_theme(self.theme)
        self.importer.theme = self.theme

    def _show_playing(self, playing: bool) -> None:
        name = "pause" if playing else "play"
        self.commands["play"].setText(name.title())
        self.commands["play"].setIcon(icon(name, self.theme, self.theme.accent))

    def _export(self) -> None:
        self.playback.pause()
        self.exporter.export(self.theme)

    def _sweep(self) -> None:
        from app.window.comparison.sweep_dialog import SweepDialog

        self._run(SweepDialog(self, self.session, self.theme))

    def _compare(self) -> None:
        from app.window.comparison.compare_dialog import CompareDialog

        self._run(CompareDialog(self, self.session, self.theme))

    def _run(self, dialog: QDialog) -> None:
        self.playback.pause()
        dialogs.run(dialog)
        dialog.deleteLater()

    def _after_fault(self) -> None:
        self.playback.pause()
        self.files.autosave.save()

    def _shown_tool(self) -> str | None:
        working = self.pages.currentWidget() is self.workspace and self.session.project.entries
        return self.session.project.pick(None).tool.name if working else None
