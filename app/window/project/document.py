"""The open project, its undo history, and whether it has been saved. Nothing here solves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from app.project import Project
from app.project.history import History
from geometry.base.units import UnitSystem
from synthesis.core.entry import Entry
from synthesis.core.tool import Tool


class Document(QObject):
    replaced = Signal(bool)
    """The current design is to be solved afresh. The argument says whether it is another one."""
    changed = Signal()
    """Something is different that needs no solve."""

    def __init__(self, parent: QObject, system: UnitSystem) -> None:
        super().__init__(parent)
        self.history = History(Project(system=system))
        self._saved: Project | None = self.project
        self.sources: list[Path] = []
        """The project's file, and those imported into it. No export may destroy them."""
        self._left_behind: dict[str, Sequence[str]] = {}

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def modified(self) -> bool:
        now, saved = self.project, self._saved
        if saved is None:
            return True
        return now.entries != saved.entries or (bool(now.entries) and now.system != saved.system)

    @property
    def left_behind(self) -> Sequence[str]:
        """What the current design lacks of the result that it was drawn from."""
        entry = self.project.current
        return self._left_behind.get(entry.name, ()) if entry else ()

    def set_left_behind(self, notes: Sequence[str]) -> None:
        if entry := self.project.current:
            self._left_behind[entry.name] = notes
            self.changed.emit()

    def open(self, project: Project, *, unsaved: bool = False) -> None:
        self.history, self._saved = History(project), None if unsaved else project
        self._left_behind = {}
        self.replaced.emit(True)

    def mark_saved(self, saved: Project | None = None) -> None:
        """`saved` is what the file now holds, if that is not the project as it stands."""
        self._saved = saved or self.project
        self.changed.emit()

    def select(self, index: int) -> None:
        if index != self.project.active and 0 <= index < len(self.project.entries):
            self.history.project = replace(self.project, active=index)
            self.replaced.emit(True)

    def add(
        self, tool: Tool, name: str = "", given: Mapping[str, object] | None = None, step: str = ""
    ) -> None:
        inputs = tool.inputs.read(tool.opens_with if given is None else given)
        entry = Entry(name or tool.title, tool, inputs)
        self._step(step or f"Add {entry.name}", self.project.added(entry))

    def duplicate(self) -> None:
        if entry := self.project.current:
            self._step("Duplicate design", self.project.added(entry))

    def remove(self) -> None:
        if self.project.current:
            self._step("Delete design", self.project.without_current())

    def rename(self, name: str) -> None:
        entry, name = self.project.current, " ".join(name.split())
        if entry and name and name != entry.name:
            renamed = replace(entry, name=self.project.free_name(name))
            self._left_behind[renamed.name] = self.left_behind
            self._step("Rename design", self.project.with_current(renamed), another=False)
        else:
            self.changed.emit()

    def reset(self) -> None:
        if entry := self.project.current:
            fresh = replace(entry, inputs=entry.tool.inputs())
            self._step("Reset inputs", self.project.with_current(fresh))

    def set_system(self, system: UnitSystem) -> None:
        self._step("Change units", replace(self.project, system=system), another=False)

    def undo(self) -> None:
        before = self.project
        self.history.undo()
        self.replaced.emit(_switched(before, self.project))

    def redo(self) -> None:
        before = self.project
        self.history.redo()
        self.replaced.emit(_switched(before, self.project))

    def abandon(self, gesture: object) -> None:
        self.history.abandon(gesture)
        self.replaced.emit(False)

    def _step(self, name: str, project: Project, *, another: bool = True) -> None:
        self.history.record(name, project)
        self.replaced.emit(another)


def _switched(before: Project, after: Project) -> bool:
    return before.active != after.active or len(before.entries) != len(after.entries)
