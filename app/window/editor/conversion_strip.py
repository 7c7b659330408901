"""The strip that lists what Edit as linkage has left behind."""

from PySide6.QtWidgets import QFrame, QPushButton

from app.window.project.session import Session
from app.window.widgets.look import arrange, label, row


class ConversionStrip(QFrame):
    """It is shown with its drawing until it is dismissed."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setObjectName("receipt")
        self.notes = label(style="note", wrap=True)
        self.dismiss = QPushButton("Dismiss")
        self.dismiss.setToolTip("Hide this strip")
        self.dismiss.setObjectName("compact")
        self.dismiss.clicked.connect(lambda: session.document.set_left_behind(()))
        top = row(label("Not carried over into this drawing", "strong"), None, self.dismiss)
        arrange(self, top, self.notes, margins=(12, 5, 12, 7), spacing=4)
        session.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        notes = self._session.document.left_behind
        self.notes.setText("\n".join(notes))
        self.setVisible(bool(notes))
