"""The Export and Report commands, from the dialog to the finished files."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QMainWindow, QWidget

from app.export import export
from app.export.contents import CONTENTS
from app.export.job import Job
from app.project import Project
from app.render.orbit import STANDARD_VIEWS, Orbit
from app.render.theme import Theme
from app.window.exports.dialog import ExportDialog, Showing
from app.window.exports.export_job import ExportJob, check_writable
from app.window.exports.memory import ExportMemory
from app.window.exports.receipt import Receipt
from app.window.exports.request import Request, format_name
from app.window.panels.view_tabs import ViewTabs
from app.window.project.files import ProjectFiles
from app.window.project.session import Session
from app.window.widgets.dialogs import ask, choose_target, listed, run, tell
from app.window.widgets.look import arrange, clear, frame
from geometry.base.errors import LinkwrightError
from geometry.base.wording import worded
from geometry.formats.write.outputs import refuse_input
from synthesis.core.design import Design


def _camera(orbit: Orbit) -> str:
    bearing = round((orbit.azimuth + 180) % 360 - 180, 1), round(orbit.elevation, 1)
    named = (name for name, standard in STANDARD_VIEWS.items() if standard == bearing)
    return next(named, "{:g},{:g}".format(*bearing))


class Exporter(QObject):
    said = Signal(str)

    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        views: ViewTabs,
        files: ProjectFiles,
        settings: QSettings,
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._views, self._files = window, session, views, files
        self._memory = ExportMemory(settings)
        self.receipts = frame()
        self._receipts = arrange(self.receipts)

    @property
    def jobs(self) -> list[ExportJob]:
        return [job for job in self._window.findChildren(ExportJob) if not job.isHidden()]

    def export(self, theme: Theme) -> None:
        if design := self._design():
            views = self._views
            values: dict[str, object] = {"frame": views.sketch.frame}
            if views.solid:
                values |= {"camera": _camera(views.solid.stage.orbit), "explode": views.explosion}
            showing = Showing(
                design,
                self._session.project.system,
                views.view.is_solid and views.solid is not None,
                values,
            )
            dialog = ExportDialog(self._window, showing, self._memory, theme, self._choose)
            if run(dialog) and dialog.target:
                self._start(dialog.request, dialog.target)
            dialog.deleteLater()

    def report(self) -> None:
        """Ask for nothing but the file. The settings are those of the last report."""
        if design := self._design():
            request = self._memory.recall(CONTENTS["report"], design)
            if chosen := self._choose(self._window, request):
                self._memory.keep(chosen[0])
                self._start(*chosen)

    def may_close(self) -> bool:
        names = listed([job.target.name for job in self.jobs])
        question = f"An export is still running. Stop it and close?\n\n{names}"
        return not names or ask(self._window, question)

    def cancel(self) -> None:
        for job in self.jobs:
            job.cancel()

    def _design(self) -> Design | None:
        """The last good design, or None once the user knows why there is none."""
        session = self._session
        try:
            if session.design:
                return session.design.working()
            reason = str(session.error or "")
        except LinkwrightError as error:
            reason = str(error)
        reason = worded(reason, session.project.system)
        tell(self._window, f"There is no working design to export yet.\n\n{reason}".strip())
        return None

    def _choose(self, parent: QWidget, request: Request) -> tuple[Request, Path] | None:
        """Ask for the file. Its name may pick another of the content's formats."""
        entry, content = self._session.project.pick(None), request.content
        start = (self._memory.folder or self._files.folder) / request.file_name(entry.name)
        kinds = {format_name(suffix): suffix for suffix in content.formats}
        chosen = choose_target(parent, f"Export {content.title.lower()}", start, kinds)
        if chosen is None:
            return None
        target, kind = chosen
        try:
            refuse_input(target, content.spared(self._session.document.sources))
            check_writable(target)
        except LinkwrightError as error:
            tell(parent, str(error))
            return None
        self._memory.keep_folder(target.parent)
        return replace(request, suffix=kinds[kind]), target

    def _start(self, request: Request, target: Path) -> None:
        clear(self._receipts)
        project = self._session.project
        alone = Project((project.pick(None),), system=project.system)
        if request.content is CONTENTS["project"]:
            self._export_project(alone, target)
            return
        inputs = request.content.spared(self._session.document.sources)
        job = ExportJob(self._window, alone, request, target, inputs)
        job.done.connect(lambda files, notes: self._receipts.addWidget(Receipt(files, notes)))
        job.cancelled.connect(lambda: self.said.emit("Export cancelled. No file was changed."))
        job.failed.connect(lambda text, details: tell(self._window, text, details=details))
        bar = self._window.statusBar()
        bar.clearMessage()  # A new widget brings the hint back, and the two would overlap.
        bar.addPermanentWidget(job)
        job.show()
        job.start()

    def _export_project(self, alone: Project, target: Path) -> None:
        """Here and not in a child's folder, since it joins the designs that the target holds."""
        if design := self._design():
            notes: list[str] = []
            design = replace(design, sources=tuple(self._session.document.sources))
            job = Job(design, project=alone, note=notes.append, warn=notes.append)
            try:
                with self._files.exporting_to(target):
                    written = export(job, [target])
            except LinkwrightError as error:
                tell(self._window, str(error))
            else:
                self._receipts.addWidget(Receipt(written, notes))
