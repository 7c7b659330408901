"""The main window: its two pages, its bars, and what each command does."""

import traceback
from collections.abc import Callable
from functools import partial
from importlib.metadata import version

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QActionGroup, QCloseEvent, QGuiApplication
from PySide6.QtWidgets import (
    QDialog,
    QMainWindow,
    QMenu,
    QMessageBox,
    QSizePolicy,
    QStackedWidget,
    QWidget,
)

from app.drawing.pens import PENS
from app.examples import Example
from app.export.settings import View
from app.render.orbit import STANDARD_VIEWS
from app.render.theme import DARK, LIGHT, Theme
from app.window.actions import COMMANDS, Need, build_menus, paint_icons
from app.window.dialogs import tell
from app.window.drawing.targets import TARGET_PENS
from app.window.exporting.clipboard import ViewCopier
from app.window.exporting.exporter import Exporter
from app.window.look import apply_theme, arrange, button, frame, icon, label
from app.window.playback import Playback
from app.window.project_files import ProjectFiles
from app.window.session import Session
from app.window.start_page import StartPage
from app.window.view_tabs import SKETCH_TOGGLES
from app.window.workspace import Workspace
from geometry.units import System
from synthesis.registry import find_tool


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self._settings = settings
        self._reporting = False
        system_dark = QGuiApplication.styleHints().colorScheme() is Qt.ColorScheme.Dark
        dark = settings.value("theme", DARK.name if system_dark else LIGHT.name) == DARK.name
        self.theme: Theme = DARK if dark else LIGHT
        apply_theme(self, self.theme)

        system = System.INCH if settings.value("units") == System.INCH.value else System.METRIC
        self.session = Session(self, system)
        self.playback = Playback(self)
        self.files = ProjectFiles(self, self.session, settings)
        self.commands, menus = build_menus(self)
        self.recent_menu = QMenu("Open &recent", self)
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
        self._build_bars()
        self._bind_commands()
        self._connect()
        self._paint()
        self._show_page(self.start_page)
        self.resize(QSize(1366, 768).boundedTo(self.screen().availableSize()))

    def report_unexpected(self, error: BaseException) -> None:
        """The last resort for a fault of the program's own."""
        traceback.print_exception(error)
        if self._reporting:
            return
        self._reporting = True
        self.playback.pause()
        text = "Something went wrong inside Linkwright. Your project is still open."
        tell(self, text, details="".join(traceback.format_exception(error)))
        self._reporting = False

    def closeEvent(self, event: QCloseEvent) -> None:
        self.workspace.form.commit()
        if not (self.exporter.may_close() and self.files.may_close()):
            event.ignore()
            return
        self.exporter.cancel()
        self.playback.pause()
        self.session.solver.stop()
        self.workspace.views.shut()

    def _build_bars(self) -> None:
        commands = self.commands
        bar = self.addToolBar("Main")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        bar.toggleViewAction().setVisible(False)
        for keys in (("new", "open", "save"), ("undo", "redo")):
            for key in keys:
                bar.addWidget(button(commands[key]))
            bar.addSeparator()
        for key in ("add", "as linkage", "sweep", "compare"):
            bar.addWidget(button(commands[key], text=True))
        pens = QActionGroup(self)
        for key in PENS:
            pens.addAction(commands[f"pen {key}"])
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        units = QActionGroup(self)
        for system in System:
            commands[system].setIconText(system.value)
            units.addAction(commands[system])
            bar.addWidget(button(commands[system]))
        bar.addSeparator()
        bar.addWidget(button(commands["dark"]))
        bar.addSeparator()
        self.report_button = button(commands["report"], text=True)
        bar.addWidget(self.report_button)
        self.export_button = button(commands["export"], text=True)
        self.export_button.setObjectName("primary")
        self.export_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        bar.addWidget(self.export_button)

        self.hint, self._coordinates = label(), label()
        self.hint.setMinimumWidth(1)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setContentsMargins(8, 0, 8, 0)
        self.statusBar().addWidget(self.hint, 1)
        self.statusBar().addPermanentWidget(self._coordinates)

    def _bind_commands(self) -> None:
        session, files, playback = self.session, self.files, self.playback
        workspace, views = self.workspace, self.workspace.views
        editing: dict[str, Callable[[], object]] = {
            "new": files.new,
            "open": files.open,
            "save": files.save,
            "save as": files.save_as,
            "export": self._export,
            "report": self.exporter.report,
            "undo": session.undo,
            "redo": session.redo,
            "add": lambda: self._show_page(self.start_page),
            "duplicate": session.duplicate,
            "rename": workspace.designs.rename,
            "reset": session.reset,
            "delete": session.remove,
            "as linkage": session.edit_as_linkage,
            "sweep": self._sweep,
            "compare": self._compare,
            **workspace.drawing.table,
            **{
                f"target {key}": partial(workspace.targets.take, pen)
                for key, pen in TARGET_PENS.items()
            },
            "free pivots": workspace.targets.free_pivots,
            **{system.value: partial(self._set_system, system) for system in System},
        }
        viewing: dict[str, Callable[[], object]] = {
            "quit": self.close,
            "cancel": self._cancel,
            "copy": self._copy,
            "copy view": self._copier.copy_view,
            "copy plots": self._copier.copy_plots,
            "sketch": partial(views.show_view, View.SKETCH),
            "solid": partial(views.show_view, View.SOLID),
            "fit": views.fit,
            **{f"view {name}": partial(views.look_from, name) for name in STANDARD_VIEWS},
            "dark": self._switch_theme,
            "play": playback.toggle,
            "back": partial(playback.step, -1),
            "forward": partial(playback.step, 1),
            "rewind": partial(playback.seek, 0),
            "about": self._about,
        }
        for key in editing:
            # What is half typed counts before anything else touches the project.
            self.commands[key].triggered.connect(workspace.form.commit)
        for key, run in (editing | viewing).items():
            self.commands[key].triggered.connect(lambda _=False, run=run: run())
        self.commands["snap"].setChecked(True)
        for key in SKETCH_TOGGLES:
            self.commands[key].setChecked(True)
            self.commands[key].toggled.connect(partial(workspace.show_layer, key))

    def _connect(self) -> None:
        self.session.changed.connect(self._refresh)
        self.session.solved.connect(self._follow_design)
        self.playback.toggled.connect(self._show_playing)
        self.files.changed.connect(self._list_recent)
        for message in (self.files.done, self.exporter.said, self._copier.said):
            message.connect(self._say)
        self.start_page.chosen.connect(self.session.add)
        self.start_page.example_chosen.connect(self._open_example)
        self.workspace.editor.changed.connect(self._refresh)
        self.workspace.targets.changed.connect(self._refresh)
        self.workspace.views.tabs.currentChanged.connect(self._refresh)
        self.start_page.reopened.connect(self.files.open, Qt.ConnectionType.QueuedConnection)
        self.workspace.hinted.connect(self.hint.setText)
        self.workspace.pointed.connect(self._coordinates.setText)

    def _follow_design(self, another: bool) -> None:
        if another and self.session.design is None:
            self._show_page(self.workspace if self.session.project.entries else self.start_page)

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
        session, commands = self.session, self.commands
        name = self.files.path.stem if self.files.path else "Untitled"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Linkwright")
        self.setWindowModified(session.modified)
        editor, working = self.workspace.editor, self.pages.currentWidget() is self.workspace
        drawing = working and editor.active and self.workspace.views.view is View.SKETCH
        targets = self.workspace.targets
        has_linkage = bool(session.design and session.design.linkage)
        met = {
            Need.NOTHING: True,
            Need.DESIGN: working,
            Need.RESULT_LINKAGE: working and has_linkage and not editor.active,
            Need.DRAWING: drawing,
            Need.TARGET: working
            and bool(targets.fields())
            and self.workspace.views.view is View.SKETCH,
            Need.PICTURE: drawing and editor.linkage.backdrop is not None,
        }
        for key, command in COMMANDS.items():
            if key not in ("undo", "redo"):
                commands[key].setEnabled(met[command.needs])
        for key, pen in TARGET_PENS.items():
            commands[f"target {key}"].setEnabled(
                met[Need.TARGET] and bool(targets.fields(pen.needs))
            )
            commands[f"target {key}"].setChecked(pen is targets.pen)
        commands[f"pen {editor.pen.key}"].setChecked(True)
        undo = "last entry" if session.draft and session.error else session.history.undo_name
        for key, step in (("undo", undo), ("redo", session.history.redo_name)):
            commands[key].setEnabled(step is not None)
            text = f"{key.title()}: {step}" if step else key.title()
            commands[key].setText(text.replace("&", "&&"))
        commands[session.project.system].setChecked(True)

    def _list_recent(self) -> None:
        recent = self.files.recent
        self.start_page.refresh(recent, has_designs=bool(self.session.project.entries))
        self.recent_menu.clear()
        self.recent_menu.setEnabled(bool(recent))
        for path in recent:
            action = self.recent_menu.addAction(path.name.replace("&", "&&"))
            action.setStatusTip(str(path))
            action.triggered.connect(lambda _=False, path=path: self.start_page.reopened.emit(path))

    def _cancel(self) -> None:
        if self.pages.currentWidget() is self.workspace:
            self.workspace.cancel()
        elif self.session.project.entries:
            self._show_page(self.workspace)

    def _copy(self) -> None:
        drawn = self.workspace.drawing.copy()
        self._say(
            "Copied the selection" if drawn else f"Copied {self.workspace.results.copy()} figures"
        )

    def _open_example(self, example: Example) -> None:
        self.session.add(find_tool("linkage"), example.title, {"linkage": example.file})

    def _set_system(self, system: System) -> None:
        self._settings.setValue("units", system.value)
        self.session.set_system(system)

    def _switch_theme(self) -> None:
        self.theme = LIGHT if self.theme is DARK else DARK
        self._settings.setValue("theme", self.theme.name)
        apply_theme(self, self.theme)
        self._paint()

    def _paint(self) -> None:
        paint_icons(self.commands, self.theme)
        self.commands["dark"].setChecked(self.theme is DARK)
        self._show_playing(self.playback.playing)
        self.workspace.set_theme(self.theme)

    def _show_playing(self, playing: bool) -> None:
        name = "pause" if playing else "play"
        self.commands["play"].setText(name.title())
        self.commands["play"].setIcon(icon(name, self.theme, self.theme.accent))

    def _export(self) -> None:
        self.playback.pause()
        self.exporter.export(self.theme)

    def _sweep(self) -> None:
        from app.window.comparing.sweep_dialog import SweepDialog

        self._run(SweepDialog(self, self.session, self.theme))

    def _compare(self) -> None:
        from app.window.comparing.compare_dialog import CompareDialog

        self._run(CompareDialog(self, self.session, self.theme))

    def _run(self, dialog: QDialog) -> None:
        self.playback.pause()
        dialog.exec()
        dialog.deleteLater()

    def _say(self, message: str) -> None:
        self.statusBar().showMessage(message, 8000)

    def _about(self) -> None:
        text = f"Linkwright {version('linkwright')}\nDesign mechanisms, and make their parts."
        tell(self, text, icon=QMessageBox.Icon.NoIcon)
