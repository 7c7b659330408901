"""The strip that tells of a finished export."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFrame

from app.window.exports.conversions import shortened
from app.window.widgets.dialogs import listed, tell
from app.window.widgets.look import arrange, label, plain_tip, push_button, row
from geometry.base.text import counted

_MOST_NOTES = 3


class Receipt(QFrame):
    """It stays until it is dismissed, and does not interrupt the work that went on meanwhile."""

    def __init__(self, files: list[Path], notes: list[str]) -> None:
        super().__init__()
        self.setObjectName("receipt")
        first, more = files[0], len(files) - 1
        others = f" and {counted(more, 'more file')}" if more else ""
        self.summary = label(f"Exported {shortened(first.name)}{others}", "strong")
        self.summary.setToolTip(plain_tip(listed([str(file) for file in files])))
        folder = label(f"to {shortened(str(first.parent))}", "faint")
        folder.setMinimumWidth(1)
        self.notes = label("\n".join(notes[:_MOST_NOTES]), "note", wrap=True)
        actions = (
            (f"All {len(notes)} notes", "Read every note", lambda: tell(self, "\n\n".join(notes))),
            ("Open", "Open the file in its usual program", lambda: self._open(first)),
            ("Open folder", "Show the folder that holds it", lambda: self._open(first.parent)),
            ("Dismiss", "Hide this strip", self.dismiss),
        )
        offered = actions[len(notes) <= _MOST_NOTES :]
        self.buttons = {text: push_button(text, tip, run, "compact") for text, tip, run in offered}
        top = row(self.summary, folder, None, *self.buttons.values(), spacing=6)
        arrange(self, top, self.notes, margins=(12, 5, 12, 5), spacing=4)
        self.notes.setVisible(bool(notes))

    def dismiss(self) -> None:
        self.hide()
        self.deleteLater()

    def _open(self, path: Path) -> None:
        if not path.exists():
            tell(self, f"'{path}' is no longer there.")
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            tell(self, f"No program on this computer is set to open '{path}'.")
