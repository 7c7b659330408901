"""The Sweep dialog."""

from PySide6.QtWidgets import QDialog, QWidget

from app.render.theme import Theme
from app.window.session import Session


class SweepDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, theme: Theme) -> None:
        super().__init__(parent)
        self.setWindowTitle("Sweep")
