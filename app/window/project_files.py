"""New, open, save and the recent files."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from app.export.job import file_stem
from app.project import SUFFIX, Project, read_project, write_project
from app.window.dialogs import Button, choose_file, choose_target, tell
from app.window.session import Session
from geometry.errors import LinkwrightError
from geometry.formats.atomic import replacing

_RECENT = 8
_KINDS = {"Linkwright project": SUFFIX}
_OPENABLE = {"Projects and linkages": f"{SUFFIX} .json"}


class ProjectFiles(QObject):
    changed = Signal()
    done = Signal(str)

    def __init__(self, window: QWidget, session: Session, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._session, self._settings = window, session, settings
        self.path: Path | None = None

    @property
    def recent(self) -> list[Path]:
        stored = self._settings.value("recent") or []
        return [Path(str(item)) for item in (stored if isinstance(stored, list) else [stored])]

    @property
    def folder(self) -> Path:
        """Where file dialogs start."""
        return next((p.parent for p in self.recent if p.parent.is_dir()), Path.cwd())

    def new(self) -> None:
        if self.may_close():
            self._adopt(Project(system=self._session.project.system), None)

    def open(self, path: Path | None = None) -> None:
        path = path or choose_file(self._window, "Open", self.folder, _OPENABLE)
        if path is None or not self.may_close():
            return
        try:
            project = read_project(path)
        except LinkwrightError as error:
            if not path.exists():
                self._set_recent([other for other in self.recent if other != path])
            tell(self._window, str(error))
        else:
            # A linkage file is imported, so saving must not write a project over it.
            self._adopt(project, None if path.suffix.lower() == ".json" else path.resolve())

    def save(self) -> bool:
        return self._write(self.path) if self.path else self.save_as()

    def save_as(self) -> bool:
        entry = self._session.project.current
        start = self.path or self.folder / file_stem(entry.name if entry else "")
        start = start if start.suffix == SUFFIX else start.with_name(start.name + SUFFIX)
        target = choose_target(self._window, "Save project", start, _KINDS)
        return target is not None and self._write(target[0])

    def may_close(self) -> bool:
        """Whether the project may be replaced, after asking about any unsaved changes."""
        if not self._session.modified:
            return True
        answer = tell(
            self._window,
            f"Save the changes to {self.path.name if self.path else 'this project'}?",
            Button.Save | Button.Discard | Button.Cancel,
            icon=QMessageBox.Icon.Question,
        )
        return self.save() if answer is Button.Save else answer is Button.Discard

    def _write(self, path: Path) -> bool:
        try:
            with replacing(path) as draft:
                write_project(self._session.project, draft)
        except LinkwrightError as error:
            tell(self._window, str(error))
            return False
        self._remember(path)
        self._session.mark_saved()
        self.done.emit(f"Saved {path}")
        return True

    def _adopt(self, project: Project, path: Path | None) -> None:
        self._remember(path)
        self._session.open(project)

    def _remember(self, path: Path | None) -> None:
        self.path = path
        if path:
            self._set_recent([path, *(other for other in self.recent if other != path)])

    def _set_recent(self, paths: list[Path]) -> None:
        self._settings.setValue("recent", [str(path) for path in paths[:_RECENT]])
        self.changed.emit()
