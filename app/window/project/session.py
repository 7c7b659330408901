"""Solves the open project's current design: its draft, its search, and the last good result.

Panels send their edits here, and listen.
"""

from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from app.project import Project
from app.window.project.document import Document
from app.window.project.solver import Purpose, Solver
from geometry.base.errors import InputError, LinkwrightError, NoSolutionError
from geometry.base.fields import Choice
from geometry.base.text import full_stop
from geometry.base.units import UnitSystem
from synthesis.core.design import Design
from synthesis.core.entry import Entry
from synthesis.core.inputs import Inputs
from synthesis.core.linkage_field import Drawing
from synthesis.core.registry import find_tool
from synthesis.core.search_fields import Answers, Kept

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
        self.document, self.solver = Document(self, system), Solver(self)
        self.design: Design | None = None
        self.error: LinkwrightError | None = None
        self._draft: dict[str, object] = {}
        self._queued: dict[str, object] = {}
        """The values of edits whose turn has not come."""
        self._last_edit = ""
        """The name of its undo step."""
        self.document.replaced.connect(self._show)
        self.document.changed.connect(self.changed)

    @property
    def project(self) -> Project:
        return self.document.project

    @property
    def draft(self) -> dict[str, object]:
        """What was typed but has not given a design yet.

        It joins the next edit, so that two inputs can be changed through a state that fails.
        """
        return self._draft | self._queued

    @property
    def drafted(self) -> Inputs | None:
        """The current inputs under the options that the draft has chosen."""
        entry = self.project.current
        return _with_options(entry.inputs, self.draft) if entry else None

    def edit_as_linkage(self) -> None:
        """Add the current design's linkage as a drawing, and keep a list of what that lacks."""
        from app.editor.conversion import Conversion, as_drawing  # too heavy for the window's start

        def add(name: str, result: "Future[Conversion]") -> None:
            self.document.add(find_tool("linkage"), name, result.result().given)
            self.document.set_left_behind(result.result().notes)

        if (design := self.design) and (linkage := design.linkage):
            convert = partial(as_drawing, design, linkage, self.project.system)
            self.solver.request(convert, partial(add, f"{design.name}, drawn"))

    def undo(self) -> None:
        """Drop a draft that did not work, or else take back the last step."""
        if self._draft:
            self._show(another=False)
        else:
            self.document.undo()

    def abandon(self, gesture: object) -> None:
        self.solver.then(partial(self.document.abandon, gesture), needs_design=False)

    def discard_draft(self) -> None:
        if self.design is None and self.solver.job:
            self.stop_search()
        elif self._draft or (self.error and self.design):
            self._show(another=False)

    @property
    def kept(self) -> str | None:
        """If the current tool is a search, the input that holds its answers."""
        entry = self.project.current
        fields = entry.inputs.fields().items() if entry else ()
        return next((name for name, field in fields if isinstance(field, Kept)), None)

    def pick(self, rank: int) -> None:
        """Show a candidate. One that a running search has found ends that search."""
        self.solver.then(partial(self._pick, rank))

    def _pick(self, rank: int) -> None:
        search, given = self.solver.progress, dict[str, object](candidate=rank)
        step = self._last_edit if search and search[1] and self._draft else "Pick a candidate"
        if search and search[1] and self.kept:
            self.solver.forget()
            given[self.kept] = Answers(tuple(c.linkage for c in search[1] if c.linkage))
        else:
            self._draft = {}
        self.picked.emit()
        self._try(given, None, step, nudge=False)

    def stop_search(self) -> None:
        """Keep what has been found so far, or else the last good design."""
        if (search := self.solver.progress) and search[1]:
            self._pick(1)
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
        typed_for = self.project.current
        self._queued |= given

        def in_turn() -> None:
            self._queued = {
                k: v for k, v in self._queued.items() if k not in given or given[k] is not v
            }
            if typed_for and (entry := self.project.current) and entry.tool is typed_for.tool:
                self._try(given, gesture, step, nudge=nudge)

        self.solver.then(in_turn, None if gesture is None else (gesture, *given, nudge))

    def _try(self, given: Mapping[str, object], gesture: object, step: str, *, nudge: bool) -> None:
        entry = self.project.pick(None)
        self._draft |= given
        if self.kept and self.kept not in given:
            self._draft.pop(self.kept, None)
            outdated = entry.inputs.changes_task(given)
            if nudge and outdated and self.design and self.design.linkage:
                self._draft |= {
                    self.kept: Answers((self.design.linkage,), refit=True),
                    "candidate": 1,
                }
            elif outdated and "candidate" not in given:
                self._draft["candidate"] = 1
        drafted = _with_options(entry.inputs, self._draft)
        self._draft = {name: raw for name, raw in self._draft.items() if drafted.uses(name)}
        try:
            inputs = entry.inputs.changed(self._draft, self.project.system)
        except LinkwrightError as error:
            self.solver.forget()
            self._fail(error)
            return
        fields = [inputs.fields()[name] for name in given]
        labels = (field.label.lower() for field in fields)
        self._last_edit = step or f"Change {' and '.join(labels)}"
        reply = partial(self._edited, self._last_edit, gesture)
        drawn = any(isinstance(field, Drawing) for field in fields)
        purpose = Purpose.DRAW if drawn else Purpose.SEARCH if self.kept else Purpose.EDIT
        self.solver.request(replace(entry, inputs=inputs).solve, reply, purpose)

    def refuse(self, name: str, reason: str) -> None:
        """Report an edit that could not even be read."""
        self._fail(InputError.of(name, full_stop(reason)))

    def _edited(self, name: str, gesture: object, result: "Future[Design]") -> None:
        try:
            self.design = result.result()
        except LinkwrightError as error:
            self._fail(error)
            return
        except Exception:
            self._fail(NoSolutionError(_UNEXPECTED))
            raise
        project = self.project.with_current(Entry.of(self.design))
        self.document.history.record(name, project, gesture)
        self._draft = {}
        self.error = None
        self.solved.emit(False)
        self.changed.emit()

    def _fail(self, error: LinkwrightError) -> None:
        self.error = error
        self.changed.emit()

    def _show(self, another: bool) -> None:
        """Bring the design into line with the project."""
        another |= self.design is None and self.solver.job is not None  # the last was never shown
        self.solver.forget()
        self._draft, self._queued, self.error = {}, {}, None
        entry = self.project.current
        if entry is None or another:
            self.design = None
            self.solved.emit(True)
        if entry:
            self.solver.request(entry.solve, partial(self._shown, another), Purpose.SHOW)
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
            self.document.history.amend(self.project.with_current(Entry.of(self.design)))
        self.solved.emit(another)
        self.changed.emit()


def _with_options(inputs: Inputs, draft: Mapping[str, object]) -> Inputs:
    fields = inputs.fields()
    options = {name: raw for name, raw in draft.items() if isinstance(fields[name], Choice)}
    return inputs.changed(options) if options else inputs
