"""The open project, its undo history, and the last good design. Panels change it and listen."""

from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from app.project import Project
from app.project.history import History
from app.window.project.solver_thread import SolverThread
from geometry.base.errors import InputError, LinkwrightError, NoSolutionError
from geometry.base.fields import Choice
from geometry.base.text import full_stop
from geometry.base.units import UnitSystem
from synthesis.core.design import Design
from synthesis.core.entry import Entry
from synthesis.core.inputs import Inputs
from synthesis.core.registry import find_tool
from synthesis.core.search_fields import Answers, Kept
from synthesis.core.tool import Tool

_UNEXPECTED = "Linkwright failed to work this design out. Its inputs are kept; try other values."


class Session(QObject):
    changed = Signal()
    """The project, the draft or the error is different."""
    picked = Signal()
    """Quite another linkage is on its way, so the views should fit themselves to it."""
    solved = Signal(bool)
    """There is a new design. The argument says whether it is another one than was being edited."""

    def __init__(self, parent: QObject, system: UnitSystem) -> None:
        super().__init__(parent)
        self.solver = SolverThread(self)
        self.history = History(Project(system=system))
        self.design: Design | None = None
        self.draft: dict[str, object] = {}
        """What was typed but has not given a design yet. It joins the next edit, so that two
        inputs can be changed through a state that does not work."""
        self.error: LinkwrightError | None = None
        self._last_edit = ""
        """The name of its undo step."""
        self._saved: Project | None = self.project
        self.sources: list[Path] = []
        """The project's file, and those imported into it. No export may destroy them."""
        self._left_behind: dict[str, list[str]] = {}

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
    def drafted(self) -> Inputs | None:
        """The current inputs under the options that the draft has chosen."""
        entry = self.project.current
        if entry is None:
            return None
        fields = entry.inputs.fields()
        options = {k: v for k, v in self.draft.items() if isinstance(fields[k], Choice)}
        return entry.inputs.changed(options) if options else entry.inputs

    def open(self, project: Project, *, unsaved: bool = False) -> None:
        self.history, self._saved = History(project), None if unsaved else project
        self._left_behind = {}
        self._show(another=True)

    def mark_saved(self, saved: Project | None = None) -> None:
        """`saved` is what the file now holds, if that is not the project as it stands."""
        self._saved = saved or self.project
        self.changed.emit()

    def select(self, index: int) -> None:
        if index != self.project.active and 0 <= index < len(self.project.entries):
            self.solver.settle()
            self.history.project = replace(self.project, active=index)
            self._show(another=True)

    def add(
        self, tool: Tool, name: str = "", given: Mapping[str, object] | None = None, step: str = ""
    ) -> None:
        inputs = tool.inputs.read(tool.opens_with if given is None else given)
        entry = Entry(name or tool.title, tool, inputs)
        self._step(step or f"Add {entry.name}", self.project.added(entry))

    def edit_as_linkage(self) -> None:
        """Add the current design's linkage as a drawing, and keep a list of what that lacks."""
        from app.editor.conversion import as_drawing  # too heavy for the window's start

        self.solver.settle()
        if (design := self.design) and (linkage := design.linkage):
            conversion = as_drawing(design, linkage, self.project.system)
            name = self.project.free_name(f"{design.name}, drawn")
            self.add(find_tool("linkage"), name, conversion.given)
            self._left_behind[name] = conversion.notes
            self.changed.emit()

    @property
    def left_behind(self) -> list[str]:
        """What the current design lacks of the result that it was drawn from."""
        entry = self.project.current
        return self._left_behind.get(entry.name, []) if entry else []

    def dismiss_left_behind(self) -> None:
        if entry := self.project.current:
            self._left_behind.pop(entry.name, None)
            self.changed.emit()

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
        """Drop a draft that did not work, or else take back the last step."""
        self.solver.settle()
        before = self.project
        if not self.draft:
            self.history.undo()
        self._show(another=_switched(before, self.project))

    def redo(self) -> None:
        before = self.project
        self.history.redo()
        self._show(another=_switched(before, self.project))

    def abandon(self, gesture: object) -> None:
        self.history.abandon(gesture)
        self._show(another=False)

    def discard_draft(self) -> None:
        if self.design is None and self.solver.busy:
            self.stop_search()
        elif self.draft or (self.error and self.design):
            self._show(another=False)

    @property
    def kept(self) -> str | None:
        """If the current tool is a search, the input that holds its answers."""
        entry = self.project.current
        fields = entry.inputs.fields().items() if entry else ()
        return next((name for name, field in fields if isinstance(field, Kept)), None)

    def pick(self, rank: int) -> None:
        """Show a candidate. One that a running search has found ends that search."""
        search, given = self.solver.search, dict[str, object](candidate=rank)
        step = self._last_edit if search and search[1] and self.draft else "Pick a candidate"
        if search and search[1] and self.kept:
            self.solver.forget()
            given[self.kept] = Answers(tuple(c.linkage for c in search[1] if c.linkage))
        else:
            self.draft = {}
        self.picked.emit()
        self.edit(given, step=step)

    def stop_search(self) -> None:
        """Keep what has been found so far, or else the last good design."""
        if (search := self.solver.search) and search[1]:
            self.pick(1)
        elif self.design:
            self._show(another=False)
        else:
            self.solver.forget()
            self._fail(
                NoSolutionError("It was stopped before it had a result. Any edit starts it again.")
            )

    def search_again(self) -> None:
        if self.kept:
            self.picked.emit()
            self.edit({self.kept: None, "candidate": 1}, step="Search again")

    def edit(
        self,
        given: Mapping[str, object],
        gesture: object = None,
        step: str = "",
        *,
        nudge: bool = False,
    ) -> None:
        """Try some new values. They enter the project only once they have given a design.

        After a `nudge`, a search refits its chosen linkage and does not start afresh.
        """
        entry = self.project.current
        if entry is None:
            return
        self.draft |= given
        if self.kept and self.kept not in given:
            self.draft.pop(self.kept, None)
            outdated = entry.inputs.changes_task(given)
            if nudge and outdated and self.design and self.design.linkage:
                self.draft |= {
                    self.kept: Answers((self.design.linkage,), refit=True),
                    "candidate": 1,
                }
            elif outdated and "candidate" not in given:
                self.draft["candidate"] = 1
        if drafted := self.drafted:
            self.draft = {name: raw for name, raw in self.draft.items() if drafted.uses(name)}
        try:
            inputs = entry.inputs.changed(self.draft, self.project.system)
        except LinkwrightError as error:
            self.solver.forget()
            self._fail(error)
            return
        labels = (inputs.fields()[name].label.lower() for name in given)
        self._last_edit = step or f"Change {' and '.join(labels)}"
        reply = partial(self._edited, self._last_edit, dict(self.draft), gesture)
        self.solver.request(replace(entry, inputs=inputs), reply)

    def refuse(self, name: str, reason: str) -> None:
        """Report an edit that could not even be read."""
        self._fail(InputError.of(name, full_stop(reason)))

    def _edited(
        self, name: str, tried: dict[str, object], gesture: object, result: "Future[Design]"
    ) -> None:
        try:
            self.design = result.result()
        except LinkwrightError as error:
            if not self.solver.has_newer:
                self._fail(error)
            return
        except Exception:
            self._fail(NoSolutionError(_UNEXPECTED))
            raise
        self.history.record(name, self.project.with_current(Entry.of(self.design)), gesture)
        self.draft = {k: v for k, v in self.draft.items() if k not in tried or tried[k] != v}
        self.error = None
        self.solved.emit(False)
        self.changed.emit()

    def _fail(self, error: LinkwrightError) -> None:
        self.error = error
        self.changed.emit()

    def _step(self, name: str, project: Project, *, another: bool = True) -> None:
        self.history.record(name, project)
        self._show(another=another)

    def _show(self, *, another: bool) -> None:
        """Bring the design into line with the project."""
        self.solver.forget()
        self.draft, self.error = {}, None
        entry = self.project.current
        if entry is None or another:
            self.design = None
            self.solved.emit(True)
        if entry:
            self.solver.request(entry, partial(self._shown, another))
        self.changed.emit()

    def _shown(self, another: bool, result: "Future[Design]") -> None:
        try:
            self.design = result.result()
        except LinkwrightError as error:
            self.design, self.error = None, error
        except Exception:
            self.design = None
            self.solved.emit(another)
            self._fail(NoSolutionError(_UNEXPECTED))
            raise
        else:
            self.history.amend(self.project.with_current(Entry.of(self.design)))
        self.solved.emit(another)
        self.changed.emit()


def _switched(before: Project, after: Project) -> bool:
    return before.active != after.active or len(before.entries) != len(after.entries)
