"""Offers the work that a crash left behind."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from app.window.project.autosave import Slot, Work
from app.window.project.files import ProjectFiles
from app.window.widgets.dialogs import Button, tell
from geometry.base.errors import LinkwrightError

_LABELS = {Button.Open: "Recover", Button.Discard: "Discard", Button.Cancel: "Later"}


class Recovery(QObject):
    waiting = Signal(bool)
    """Whether any work is left to be offered again."""

    def __init__(self, window: QWidget, files: ProjectFiles) -> None:
        super().__init__(window)
        self._window, self._files = window, files

    def offer(self) -> None:
        """A window holds one project, so the offers end with the first that is taken."""
        left, recovered = False, False
        for slot in self._files.autosave.abandoned():
            answer = Button.Cancel if recovered else self._offer(slot)
            if answer is Button.Open:
                recovered = True
            elif answer is Button.Discard:
                slot.remove()
            else:
                left = True
                slot.release()
        self.waiting.emit(left)

    def _offer(self, slot: Slot) -> Button:
        when = f"{slot.written.day} {slot.written:%B %Y at %H:%M}"
        buttons = Button.Discard | Button.Cancel
        try:
            work = slot.read()
        except LinkwrightError as error:
            text = f"Unsaved work from {when} cannot be recovered.\n\n{error}"
            return tell(self._window, text, buttons, default=Button.Cancel, labels=_LABELS)
        answer = tell(
            self._window,
            f"Linkwright ended with unsaved changes to {_title(work)}\n\n"
            f"Recover them as they were on {when}?",
            buttons | Button.Open,
            icon=QMessageBox.Icon.Question,
            default=Button.Open,
            labels=_LABELS,
        )
        if answer is Button.Open and not self._files.recover(slot, work):
            return Button.Cancel
        return answer


def _title(work: Work) -> str:
    if work.origin:
        return f"{work.origin.path.name}.\nIts folder is {work.origin.path.parent}"
    names = [entry.name for entry in work.project.entries]
    listed = ", ".join([*names[:3], "…"] if len(names) > 3 else names)
    return f"an untitled project ({listed or 'empty'})."
