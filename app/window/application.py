"""Starts Qt and opens the window."""

import gc
import os
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

from PySide6.QtCore import QProcess, QSettings, QSocketNotifier, Qt, QTimer
from PySide6.QtWidgets import QApplication

from app.log import data_folder
from geometry.base.processes import child_command
from geometry.base.termination import handling_termination

if TYPE_CHECKING:
    from app.window.main_window import MainWindow


def _compile_ahead(settings: QSettings) -> None:
    """Once for each installation, and in a process of its own, so that the window stays live."""
    from synthesis.core.registry import TOOLS

    installation = f"{version('linkwright')} {sys.prefix}"
    if settings.value("compiled") != installation:
        settings.setValue("compiled", installation)
        for module in filter(None, (tool.kernels for tool in TOOLS.values())):
            program, *arguments = child_command(module)
            QProcess.startDetached(program, arguments)


def _begin(window: "MainWindow", path: Path | None) -> None:
    """The file comes first, so that recovered work can take its place and never the reverse."""
    try:
        if path:
            window.files.open(path)
    finally:
        window.recovery.offer()


def _build(settings: QSettings) -> "MainWindow":
    """All that is made here lasts to the end, so looking for garbage in it only costs time."""
    gc.disable()
    from app.window.main_window import MainWindow

    window = MainWindow(settings, data_folder() / "autosave")
    gc.freeze()
    gc.enable()
    return window


@contextmanager
def _hearing_signals() -> Iterator[None]:
    """Python handles a signal only while it runs, so one must wake it from Qt's event loop."""
    receiver, sender = socket.socketpair()
    with receiver, sender, handling_termination():
        sender.setblocking(False)
        notifier = QSocketNotifier(receiver.fileno(), QSocketNotifier.Type.Read)
        notifier.activated.connect(lambda: receiver.recv(64))
        before = signal.set_wakeup_fd(sender.fileno())
        try:
            yield
        finally:
            signal.set_wakeup_fd(before)
            notifier.setEnabled(False)


def run(path: Path | None) -> int:
    if sys.platform == "linux" and os.environ.get("DISPLAY"):
        # VTK draws through X11, and fails with BadWindow in a native Wayland window.
        os.environ["QT_QPA_PLATFORM"] = "xcb"
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application = QApplication(["linkwright"])
    application.setApplicationName("Linkwright")
    settings = QSettings("Linkwright", "Linkwright")
    window = _build(settings)
    application.commitDataRequest.connect(window.end_session, Qt.ConnectionType.DirectConnection)
    window.show()
    # Loading Matplotlib would freeze the first design for half a second.
    QTimer.singleShot(200, Thread(target=import_module, args=["app.render.plots"]).start)
    QTimer.singleShot(400, lambda: _compile_ahead(settings))
    QTimer.singleShot(0, lambda: _begin(window, path))
    with window.faults.catching(), _hearing_signals():
        return application.exec()
