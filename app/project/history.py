"""Undo and redo, as a history of project values."""

from dataclasses import dataclass, replace

from app.project import Project


@dataclass(frozen=True)
class _Step:
    name: str
    before: Project
    after: Project
    gesture: object


class History:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._done: list[_Step] = []
        self._undone: list[_Step] = []

    @property
    def undo_name(self) -> str | None:
        return self._done[-1].name if self._done else None

    @property
    def redo_name(self) -> str | None:
        return self._undone[-1].name if self._undone else None

    def record(self, name: str, project: Project, gesture: object = None) -> None:
        """Make `project` the present. Changes of one `gesture`, such as a drag, are one step."""
        if project == self.project:
            return
        before = self.project
        if gesture is not None and self._done and self._done[-1].gesture == gesture:
            before = self._done.pop().before
        if before != project:
            self._done.append(_Step(name, before, project, gesture))
        self._undone.clear()
        self.project = project

    def amend(self, project: Project) -> None:
        """Make `project` the present as part of the last step, and not as a step of its own."""
        if self._done and self._done[-1].after.entries == self.project.entries:
            self._done[-1] = replace(self._done[-1], after=project)
        self.project = project

    def abandon(self, gesture: object) -> None:
        """Take back a gesture in progress, and leave nothing to redo."""
        if self._done and self._done[-1].gesture == gesture:
            self.project = self._done.pop().before

    def undo(self) -> None:
        if self._done:
            self._undone.append(self._done.pop())
            self.project = self._undone[-1].before

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())
            self.project = self._done[-1].after
