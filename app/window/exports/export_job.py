"""Exports in a child process, so the window stays live and never holds OpenCascade's memory."""

import os
import re
import shutil
import signal
import sys
from collections.abc import Collection
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QProcess, QProcessEnvironment, Signal
from PySide6.QtWidgets import QFrame, QProgressBar, QToolButton, QWidget

from app.project import SUFFIX, Project, write_project
from app.window.exports.conversions import shortened
from app.window.exports.request import Request
from app.window.widgets.dialogs import ask, exists, listed
from app.window.widgets.look import arrange, label
from geometry.base.errors import LinkwrightError
from geometry.base.processes import child_command
from geometry.base.termination import on_termination, postponing_termination
from geometry.formats.write.atomic import replacing
from geometry.formats.write.outputs import refuse_input, writing


class _Trial(Exception):
    """Leaves `replacing` before it replaces anything."""


def check_writable(target: Path) -> None:
    """Refuse now what would otherwise be refused at the end of a long export."""
    with suppress(_Trial), replacing(target):
        raise _Trial


def deliver(files: dict[Path, Path], inputs: Collection[Path] = ()) -> None:
    """Copy each file to its target, all or none."""
    with writing() as outputs:
        for source, target in files.items():
            shutil.copyfile(source, outputs.draft(target, source, inputs))


def _kill_tree(pid: int) -> None:
    """A video's encoder is a child of the child, and would outlive it."""
    if sys.platform == "win32":
        QProcess.execute("taskkill", ["/F", "/T", "/PID", str(pid)])
    else:
        with suppress(ProcessLookupError, PermissionError):  # it has just ended
            os.killpg(pid, signal.SIGKILL)


class ExportJob(QFrame):
    """A strip for the status bar, with progress and Cancel. It deletes itself when it is over.

    The child writes into a folder of its own, so killing it leaves nothing beside the target.
    """

    done = Signal(list, list)
    """The files that were written, and the notes about them."""
    cancelled = Signal()
    failed = Signal(str, str)

    def __init__(
        self,
        window: QWidget,
        project: Project,
        request: Request,
        target: Path,
        inputs: Collection[Path],
    ) -> None:
        super().__init__(window)
        self.target, self._inputs = target, inputs
        self._log, self._cancelled = b"", False
        self._agreed = {target} if exists(target) else set()
        """The file chooser has asked about this one."""
        self.process = QProcess(self)
        self._running = ExitStack()
        with postponing_termination():
            self._folder = TemporaryDirectory(prefix="linkwright-", ignore_cleanup_errors=True)
            self._running.enter_context(on_termination(self._abandon))
        source = Path(self._folder.name, f"source{SUFFIX}")
        self._results = Path(self._folder.name, "results")
        self._results.mkdir()
        write_project(project, source)

        self.bar = QProgressBar(maximum=0)
        self.bar.setFixedWidth(110)
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        self.cancel_button.setStyleSheet("padding: 0 6px; font-size: 12px")
        self.cancel_button.setToolTip("Stop this export, and change no file")
        self.cancel_button.clicked.connect(self.cancel)
        widgets = (label(f"Exporting {shortened(target.name)}"), self.bar, self.cancel_button)
        arrange(self, *widgets, across=True, spacing=8)

        environment = QProcessEnvironment.systemEnvironment()
        environment.insert("PYTHONIOENCODING", "utf-8")
        environment.insert("TMPDIR", self._folder.name)
        output = f"--output={self._results / target.name}"
        self.process.setProcessEnvironment(environment)
        if sys.platform != "win32":
            self.process.setUnixProcessParameters(QProcess.UnixProcessFlag.CreateNewSession)
        program, *arguments = child_command("app.cli.export_process", project.system, "export")
        self.process.setProgram(program)
        self.process.setArguments([*arguments, str(source), output, "--progress", *request.flags])
        self.process.setStandardOutputFile(QProcess.nullDevice())
        self.process.readyReadStandardError.connect(self._read)
        self.process.finished.connect(self._finish)

    def start(self) -> None:
        with postponing_termination():
            self.process.start()
            started = self.process.waitForStarted()
        if not started:
            self._log = self.process.errorString().encode()
            self._finish(1)

    def cancel(self) -> None:
        if pid := self.process.processId():
            self._cancelled = True
            _kill_tree(pid)
            self.process.waitForFinished()

    def _abandon(self) -> None:
        """The child has a session of its own, so a signal to the window does not reach it."""
        self.blockSignals(True)
        self.cancel()
        self._folder.cleanup()

    def _read(self) -> None:
        self._log += bytes(self.process.readAllStandardError().data())
        if shares := re.findall(rb"^progress (\d+)\r?\n", self._log[-200:], re.MULTILINE):
            self.bar.setMaximum(100)
            self.bar.setValue(int(shares[-1]))

    def _finish(self, status: int) -> None:
        log = re.sub(
            r"(?m)^progress \d+\n", "", self._log.decode(errors="replace").replace("\r", "")
        )
        log = log.replace(str(self._results), str(self.target.parent))
        try:
            if self._cancelled:
                self.cancelled.emit()
            elif status == 0 and any(self._results.iterdir()):
                self._bring(list(dict.fromkeys(re.findall(r"(?m)^note: (.*)", log))))
            elif refusal := re.search(r"(?ms)^linkwright: (.*)", log):
                self.failed.emit(refusal[1].strip(), "")
            else:
                self.failed.emit(f"The export of {self.target.name} failed.", log)
        except LinkwrightError as error:
            self.failed.emit(str(error), "")
        finally:
            self.hide()
            self._folder.cleanup()
            self._running.close()
            self.deleteLater()

    def _bring(self, notes: list[str]) -> None:
        sources = sorted(self._results.iterdir(), key=lambda path: path.stem)
        files = {source: self.target.with_name(source.name) for source in sources}
        for path in files.values():
            refuse_input(path, self._inputs)
        taken = [p.name for p in files.values() if exists(p) and p not in self._agreed]
        question = f"This export also writes files that exist. Replace them?\n\n{listed(taken)}"
        if taken and not ask(self.window(), question):
            self.cancelled.emit()
        else:
            deliver(files, self._inputs)
            self.done.emit(list(files.values()), notes)
