"""Progress and Cancel for a slow solve that is no search, which the gallery would show."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton

from app.window.project.session import Session
from app.window.widgets.look import arrange, label


class ProgressStrip(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.bar = QProgressBar(maximum=100)
        self.button = QPushButton("Cancel")
        self.button.setToolTip("Stop, and keep the last design (Shift+F5)")
        self.button.setObjectName("compact")
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.clicked.connect(session.stop_search)
        widgets = label("Working", "heading"), self.bar, self.button
        arrange(self, *widgets, across=True, margins=(3, 6, 0, 0), spacing=8, stretched=self.bar)
        self.hide()
        # Work that is over within this time shows nothing.
        self._due = QTimer(self, singleShot=True, interval=150)
        self._due.timeout.connect(self._refresh)
        session.solver.progressed.connect(self._follow, Qt.ConnectionType.QueuedConnection)

    def _follow(self) -> None:
        if not self._due.isActive():
            self._due.start()

    def _refresh(self) -> None:
        work = self._session.solver.search
        self.setVisible(work is not None and not self._session.kept)
        self.bar.setValue(round(100 * work[0]) if work else 0)
