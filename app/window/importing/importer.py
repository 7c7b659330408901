"""Brings in a file that was chosen or dropped, or what is on the clipboard."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QMainWindow

from app.window.dialogs import choose_file
from app.window.project_files import ProjectFiles
from app.window.session import Session


class Importer(QObject):
    said = Signal(str)

    def __init__(
        self, window: QMainWindow, session: Session, files: ProjectFiles, settings: QSettings
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._files, self._settings = window, session, files, settings

    def ask(self) -> None:
        if path := choose_file(self._window, "Import", self._files.folder, {"Linkages": ".json"}):
            self.bring(path)

    def bring(self, path: Path) -> None:
        self._files.open(path)
