"""Progress and Cancel for a slow solve that is no search, which the gallery would show."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QProgressBar

from app.window.project.session import Session
from app.window.widgets.look import arrange, label, push_button

_SOON, _LATE = 0.15, 1.0
"""Seconds before work shows, if it reports its progress and if it does not."""


class ProgressStrip(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.bar = QProgressBar(maximum=100)
        tip = "Stop, and keep the last design (Shift+F5)"
        self.button = push_button("Cancel", tip, session.stop_search, "compact")
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        widgets = label("Working", "heading"), self.bar, self.button
        arrange(self, *widgets, across=True, margins=(3, 6, 0, 0), spacing=8, stretched=self.bar)
        self.hide()
        session.solver.progressed.connect(self._refresh)

    def _refresh(self) -> None:
        job, work = self._session.solver.job, self._session.solver.progress
        is_slow = job is not None and job.age > (_SOON if work else _LATE)
        self.setVisible(is_slow and not self._session.kept)
        self.bar.setMaximum(100 if work else 0)
        self.bar.setValue(round(100 * work[0]) if work else 0)
