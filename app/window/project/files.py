"""New, open, save and the recent files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from app.export.job import file_stem
from app.project import SUFFIX, Project, is_project, parse_project, write_project
from app.window.project.autosave import Autosave, Origin, Slot, Work
from app.window.project.document import Document
from app.window.widgets.dialogs import Button, choose_file, choose_target, exists, listed, tell
from geometry.base.errors import LinkwrightError
from geometry.formats.read.source import Source
from geometry.formats.read.text import read_bytes
from geometry.formats.write.outputs import same_file

_RECENT = 8
_KINDS = {"Linkwright project": SUFFIX}
_OPENABLE = {
    "Projects and mechanisms": f"{SUFFIX} .json .linkage2 .pyslvs .pmks .motiongen .yml .yaml .txt"
}


class ProjectFiles(QObject):
    changed = Signal()
    done = Signal(str)
    foreign = Signal(object)
    """The file to be opened is no project, so it is to be imported."""

    def __init__(
        self, window: QWidget, document: Document, settings: QSettings, autosaves: Path | None
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._settings = window, document, settings
        self._origin: Origin | None = None
        self._given_up: Project | None = None
        self.autosave = Autosave(self, autosaves, self._unsaved)
        self.autosave.failed.connect(self._warn_of_autosave)

    @property
    def path(self) -> Path | None:
        return self._origin.path if self._origin else None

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
            self._adopt(Project(system=self._document.project.system), None)

    def open(self, path: Path | None = None) -> None:
        path = path or choose_file(self._window, "Open", self.folder, _OPENABLE)
        if path is None:
            return
        try:
            if not is_project(source := Source.open(path)):
                self.foreign.emit(path)
                return
            project = parse_project(source)
            before = self._origin
            if not self.may_close():
                return
            if self._origin != before:  # that saved, perhaps to this very file
                project = parse_project(source := Source.open(path))
        except LinkwrightError as error:
            if not exists(path):
                self._set_recent([other for other in self.recent if other != path])
            tell(self._window, str(error))
            return
        origin = Origin((source.path or path).resolve(), sha256(source.raw).hexdigest())
        if source.notes:
            tell(self._window, listed(source.notes))
        if project.unreadable and not self._keeps_unreadable(project, origin.path):
            self._adopt(replace(project, unreadable=()), origin, unsaved=True)
        else:
            self._adopt(project, origin)

    def recover(self, slot: Slot, work: Work) -> bool:
        if not self.may_close():
            return False
        self.autosave.take_over(slot, work)
        self._adopt(work.project, work.origin, unsaved=True)
        return True

    def save(self) -> bool:
        return self._write(self.path) if self.path else self.save_as()

    def save_as(self) -> bool:
        entry = self._document.project.current
        start = self.path or self.folder / file_stem(entry.name if entry else "")
        start = start if start.suffix == SUFFIX else start.with_name(start.name + SUFFIX)
        target = choose_target(self._window, "Save project", start, _KINDS)
        return target is not None and self._write(target[0].resolve())

    @contextmanager
    def exporting_to(self, target: Path) -> Iterator[None]:
        """An export into the project's own file must not pass for another program's change."""
        path = self.path
        is_own = path and same_file(path, target) and not self._changed_on_disk()
        yield
        if path and is_own:
            source = Source.open(path)
            self._remember(Origin(path, sha256(source.raw).hexdigest()))
            self._document.mark_saved(parse_project(source))

    def may_close(self) -> bool:
        """Whether the project may be replaced, after asking about any unsaved changes."""
        if not self._document.modified or self._given_up is self._document.project:
            return True
        self.autosave.save()
        answer = tell(
            self._window,
            f"Save the changes to {self.path.name if self.path else 'this project'}?",
            Button.Save | Button.Discard | Button.Cancel,
            icon=QMessageBox.Icon.Question,
        )
        return self.save() if answer is Button.Save else answer is Button.Discard

    def may_log_out(self, *, can_ask: bool) -> bool:
        """The desktop closes the window next, and that must not ask a second time."""
        self.autosave.flush()
        if can_ask:
            if not self.may_close():
                return False
            self._given_up = self._document.project
            self.autosave.flush()
        return True

    def _unsaved(self) -> Work | None:
        return Work(self._document.project, self._origin) if self._document.modified else None

    def _write(self, path: Path) -> bool:
        if path == self.path and (question := self._changed_on_disk()):
            answer = tell(
                self._window,
                question,
                Button.Yes | Button.Save | Button.Cancel,
                default=Button.Save,
                labels={
                    Button.Yes: "Overwrite" if exists(path) else "Save here again",
                    Button.Save: "Save as…",
                },
            )
            if answer is not Button.Yes:
                return answer is Button.Save and self.save_as()
        try:
            written = write_project(self._document.project, path)
        except LinkwrightError as error:
            tell(self._window, str(error))
            return False
        self._remember(Origin(path, sha256(written).hexdigest()))
        self._document.mark_saved()
        self.done.emit(f"Saved {path}")
        return True

    def _changed_on_disk(self) -> str | None:
        """What to tell the user, if the file no longer holds what this window last saw in it."""
        if self._origin is None:
            return None
        path, since = self._origin.path, "since it was opened or last saved here"
        if not exists(path):
            return f"{path.name} has been moved or deleted {since}."
        try:
            if sha256(read_bytes(path)).hexdigest() == self._origin.digest:
                return None
        except LinkwrightError as error:
            return f"{path.name} may have changed on disk {since}.\n\n{error}"
        return f"{path.name} has changed on disk {since}.\n\nOverwriting it loses those changes."

    def _keeps_unreadable(self, project: Project, path: Path) -> bool:
        lost, total = project.unreadable, len(project.unreadable) + len(project.entries)
        reasons = listed([f"• {each.name[:60]}: {each.reason[:300]}" for each in lost])
        answer = tell(
            self._window,
            f"In {path.name}, {len(lost)} of {total} designs cannot be read:\n\n{reasons}\n\n"
            f"{'The rest will open. ' if project.entries else ''}"
            "Saving keeps what cannot be read as it is, unless you remove it.",
            Button.Ok | Button.Discard,
            default=Button.Ok,
            labels={Button.Ok: "Keep", Button.Discard: "Remove"},
        )
        return answer is not Button.Discard

    def _warn_of_autosave(self, reason: str) -> None:
        tell(self._window, f"Autosave is not working, so save your work often.\n\n{reason}")

    def _adopt(self, project: Project, origin: Origin | None, *, unsaved: bool = False) -> None:
        self._document.sources.clear()
        self._remember(origin)
        # A design that can be read is the open one from now on.
        lost = tuple(replace(each, was_open=False) for each in project.unreadable)
        self._document.open(replace(project, unreadable=lost), unsaved=unsaved)

    def _remember(self, origin: Origin | None) -> None:
        self._origin = origin
        if origin:
            if origin.path not in self._document.sources:
                self._document.sources.append(origin.path)
            self._set_recent([origin.path, *(p for p in self.recent if p != origin.path)])

    def _set_recent(self, paths: list[Path]) -> None:
        self._settings.setValue("recent", [str(path) for path in paths[:_RECENT]])
        self.changed.emit()
