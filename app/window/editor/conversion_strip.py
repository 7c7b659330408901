"""The strip that lists what Edit as linkage has left behind."""

from functools import partial

from PySide6.QtWidgets import QFrame

from app.window.project.session import Session
from app.window.widgets.look import arrange, label, push_button, row


class ConversionStrip(QFrame):
    """It is shown with its drawing until it is dismissed."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setObjectName("receipt")
        self.notes = label(style="note", wrap=True)
        dismiss = partial(session.document.set_left_behind, ())
        self.dismiss = push_button("Dismiss", "Hide this strip", dismiss, "compact")
        top = row(label("Not carried over into this drawing", "strong"), None, self.dismiss)
        arrange(self, top, self.notes, margins=(12, 5, 12, 7), spacing=4)
        session.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        notes = self._session.document.left_behind
        self.notes.setText("\n".join(notes))
        self.setVisible(bool(notes))
