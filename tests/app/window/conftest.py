import pytest
from PySide6.QtCore import QEvent, QSettings, Qt
from PySide6.QtWidgets import QApplication

from app.window.main_window import MainWindow
from tests.user import User


@pytest.fixture
def user(qtbot, tmp_path, tmp_path_factory, monkeypatch):
    data = tmp_path_factory.mktemp("data")
    monkeypatch.setenv("LINKWRIGHT_DATA", str(data))
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    settings = QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)
    settings.setValue("theme", "light")
    window = MainWindow(settings, data / "autosave")
    with qtbot.waitExposed(window):
        window.show()
    window.activateWindow()
    yield User(window, qtbot)
    window.workspace.cancel()
    qtbot.waitUntil(lambda: not window.session.solver.is_editing, timeout=120_000)
    monkeypatch.setattr(window.files, "may_close", lambda: True)
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
