"""Brings in a file that was chosen or dropped, or what is on the clipboard. All go one way."""

from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

from PySide6.QtCore import QFileInfo, QObject, QSettings, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from app.project import SUFFIX
from app.render.theme import LIGHT
from app.window.imports.destinations import Destination, load_tools
from app.window.imports.drops import Drops, local_files
from app.window.project.files import ProjectFiles
from app.window.project.session import Session
from app.window.widgets.dialogs import choose_file, run
from app.window.worker import linger
from geometry.formats.read.source import Source
from synthesis.core.table_fields import Table

if TYPE_CHECKING:
    from app.window.imports.contents import Reading

_KINDS = {
    "Drawings": ".dxf .svg .svgz",
    "Tables": ".csv .tsv .txt .dat .xlsx .xls .ods .xml .trc .mot .sto",
    "Mechanisms": ".linkage2 .pyslvs .pmks .motiongen .yml .yaml .json .txt",
}
_SVG = "image/svg+xml"
_SMALL = 64_000
"""Bytes. So little is read within moments, and is waited for if it may need no dialog."""
_LONGEST_WAIT = 5.0
_FOLDER = "import/folder"


class Importer(QObject):
    """A method's `into` is a table of the open design, for which the user has asked by name."""

    said = Signal(str)
    starting = Signal()
    """Something is about to be read."""

    def __init__(
        self,
        window: QWidget,
        session: Session,
        files: ProjectFiles,
        settings: QSettings,
        shown_tool: Callable[[], str | None],
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._files, self._settings = window, session, files, settings
        self._shown_tool, self.theme = shown_tool, LIGHT
        self._fit_due = False
        # Queued, or the program that the file came from would hang until the dialog is closed.
        Drops(window).dropped.connect(self._bring_all, Qt.ConnectionType.QueuedConnection)
        session.solved.connect(self._fit, Qt.ConnectionType.QueuedConnection)

    @classmethod
    def of(cls, widget: QWidget) -> "Importer":
        """That of a widget's window."""
        importer = widget.window().findChild(cls)
        assert importer
        return importer

    def ask(self, into: Table | None = None) -> None:
        suffixes = dict.fromkeys(" ".join(_KINDS.values()).split())
        kinds = {"All that can be imported": " ".join(suffixes), **_KINDS}
        folder = QFileInfo(str(self._settings.value(_FOLDER, "")))
        start = Path(folder.filePath()) if folder.isDir() else self._files.folder
        title = f"Load {into.label.lower()}" if into else "Import"
        Thread(target=load_tools, daemon=True).start()  # while the file is being chosen
        if path := choose_file(self._window, title, start, kinds):
            self._settings.setValue(_FOLDER, str(path.parent))
            self.bring(path, into)

    def bring(self, path: Path, into: Table | None = None) -> None:
        self._bring_all([path], into)

    def paste(self, into: Table | None = None) -> None:
        data = QGuiApplication.clipboard().mimeData()
        if data and (paths := local_files(data)):
            self._bring_all(paths, into)
        elif data and data.hasText() and data.text().strip():
            self._bring_all([Source.pasted(data.text())], into)
        elif data and data.hasFormat(_SVG):
            svg = bytes(data.data(_SVG).data()).decode(errors="replace")
            self._bring_all([Source.pasted(svg)], into)
        else:
            self.said.emit("The clipboard holds no cells, SVG or linkage to paste")

    def _bring_all(self, given: Sequence[Path | Source], into: Table | None = None) -> None:
        """Cancelling one file cancels the rest."""

        def first() -> None:
            if self._import(given[0], into) and given[1:]:
                self._bring_all(given[1:], into)

        self.starting.emit()
        self._session.solver.then(first, needs_design=False)

    def _import(self, given: Path | Source, into: Table | None) -> bool:
        # The readers load on first use.
        from app.window.imports.contents import Request
        from app.window.imports.dialog import ImportDialog

        if isinstance(given, Path) and given.suffix.lower() == SUFFIX:
            self._files.open(given)
            return True
        window, project = self._window, self._session.project
        entry = project.current if self._shown_tool() else None
        fields = entry.inputs.fields().items() if entry else ()
        named = next(
            (Destination(entry.tool, k, False) for k, f in fields if entry and f is into), None
        )
        request = Request(given, project.system, entry.tool if entry else None, named)
        dialog = ImportDialog(
            window, request, self.theme, lambda r: r.is_project or (bool(named) and r.is_clean)
        )
        size = len(given.raw) if isinstance(given, Source) else QFileInfo(str(given)).size()
        linger(lambda: dialog.reader.busy, _LONGEST_WAIT if named and size <= _SMALL else 0.05)
        looked = not dialog.result()
        accepted = not looked or run(dialog)
        reading, value = dialog.reading, dialog.value
        dialog.deleteLater()
        if accepted and reading and reading.is_project and isinstance(given, Path):
            self._files.open(given)
        elif accepted and reading:
            self._deliver(reading, value)
        return accepted

    def _deliver(self, reading: "Reading", value: object) -> None:
        from app.window.imports.wording import assumed

        session, place, path = self._session, reading.destination, reading.source.path
        assert place
        if isinstance(place.field, Table) and isinstance(value, tuple):
            value = place.field.dump(value, exact=True)
        given = place.given(value, session.project.current)
        name = " ".join(path.name.split()) if path else "the clipboard"
        step = f"Import {name}"
        if path:
            session.document.sources.append(path.resolve())
        if place.new:
            session.document.add(
                place.tool, " ".join(path.stem.split()) if path else "", given, step=step
            )
        else:
            self._fit_due = True
            session.picked.emit()
            session.edit(given, step=step)
        self.said.emit(" ".join([f"Read {name}.", *assumed(reading.source)]))

    def _fit(self) -> None:
        """The 3D view fits what it holds, and so must wait for the result."""
        if self._fit_due:
            self._fit_due = False
            self._session.picked.emit()
