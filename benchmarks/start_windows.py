"""The processes that benchmarks/start.py times. Each imports only what its own window needs."""

import os
import sys
import time

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow


def once_shown(act):
    """Call `act` with the window when it is on the screen, painted and taking events."""

    def look():
        shown = [w for w in QApplication.topLevelWidgets() if isinstance(w, QMainWindow)]
        if shown and shown[0].windowHandle().isExposed():
            QApplication.processEvents()
            act(shown[0])
        else:
            QTimer.singleShot(1, look)

    run = QApplication.exec
    QApplication.exec = lambda _: (QTimer.singleShot(0, look), run())[1]


def bare():
    import vtkmodules.vtkInteractionStyle
    import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
    from vtkmodules.qt.QVTKRenderWindowInteractor import QVTKRenderWindowInteractor
    from vtkmodules.vtkRenderingCore import vtkRenderer

    application, window = QApplication([]), QMainWindow()
    view = QVTKRenderWindowInteractor(window)
    view.GetRenderWindow().AddRenderer(vtkRenderer())
    window.setCentralWidget(view)
    window.resize(1366, 768)
    window.show()
    view.Initialize()
    application.exec()


def linkwright():
    from app.cli import main

    main([])


def idle(window):
    from app.export.settings import View
    from synthesis.core.registry import TOOLS

    def wait(seconds):
        loop = QEventLoop()
        QTimer.singleShot(1000 * seconds, loop.quit)
        loop.exec()

    def measure(showing):
        wait(4)
        start = time.process_time()
        wait(10)
        print(f"{showing}\t{100 * (time.process_time() - start) / 10:.2f}", flush=True)

    measure("the start page")
    window.session.document.add(TOOLS["evans"], given={})
    for view, name in ((View.SKETCH, "the sketch"), (View.SOLID, "the 3D view")):
        wait(2)
        window.workspace.views.show_view(view)
        window.playback.pause()
        measure(f"{name}, paused")
    os._exit(0)


if __name__ == "__main__":
    (part,) = sys.argv[1:]
    once_shown(idle if part == "idle" else lambda _: print("usable", flush=True))
    bare() if part == "bare" else linkwright()
