"""Exports in a child process, so the window stays live and never holds OpenCascade's memory."""

import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QProcess, Signal
from PySide6.QtWidgets import QFrame, QProgressBar, QToolButton

from app.project import SUFFIX, Entry, Project, write_project
from app.window.look import arrange, label
from geometry.errors import LinkwrightError
from geometry.formats.atomic import replacing
from geometry.units import System


class ExportJob(QFrame):
    """A strip for the status bar, with progress and Cancel. It deletes itself when it is over.

    The child writes into a folder of its own, so killing it leaves nothing beside the target.
    """

    done = Signal(str)
    failed = Signal(str, str)

    def __init__(
        self, entry: Entry, system: System, options: dict[str, object], target: Path
    ) -> None:
        super().__init__()
        self._target, self._log, self._cancelled = target, "", False
        self._folder = TemporaryDirectory(prefix="linkwright-", ignore_cleanup_errors=True)
        source = Path(self._folder.name, f"source{SUFFIX}")
        self._result = Path(self._folder.name, f"result{target.suffix}")
        write_project(Project((entry,), system=system), source)

        self._bar = QProgressBar(maximum=0)
        self._bar.setFixedWidth(110)
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        self.cancel_button.setStyleSheet("padding: 0 6px; font-size: 12px")
        self.cancel_button.clicked.connect(self.cancel)
        widgets = (label(f"Exporting {target.name}"), self._bar, self.cancel_button)
        arrange(self, *widgets, across=True, spacing=8)

        self._process = QProcess(self)
        self._process.setProgram(sys.executable)
        flags = [f"--{name}={value}" for name, value in options.items()]
        self._process.setArguments(
            [
                "-P",
                "-m",
                "app",
                "export",
                str(source),
                "-o",
                str(self._result),
                "--progress",
                *flags,
            ]
        )
        self._process.readyReadStandardError.connect(self._read)
        self._process.finished.connect(self._finish)

    def start(self) -> None:
        self._process.start()
        if not self._process.waitForStarted():
            self._log = self._process.errorString()
            self._finish(1)

    def cancel(self) -> None:
        self._cancelled = True
        self._process.kill()
        self._process.waitForFinished()

    def _read(self) -> None:
        self._log += bytes(self._process.readAllStandardError().data()).decode(errors="replace")
        if shares := re.findall(r"^progress (\d+)\s*$", self._log, re.MULTILINE):
            self._bar.setMaximum(100)
            self._bar.setValue(int(shares[-1]))

    def _finish(self, status: int) -> None:
        self.hide()
        try:
            if self._cancelled:
                self.done.emit("Export cancelled")
            elif status == 0 and self._result.exists():
                with replacing(self._target) as draft:
                    shutil.copyfile(self._result, draft)
                self.done.emit(f"Exported {self._target}")
            elif refusal := re.search(r"^linkwright: (.*)", self._log, re.MULTILINE):
                self.failed.emit(refusal[1], "")
            else:
                self.failed.emit(f"The export of {self._target.name} failed.", self._log)
        except LinkwrightError as error:
            self.failed.emit(str(error), "")
        finally:
            self._folder.cleanup()
            self.deleteLater()
