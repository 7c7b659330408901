"""Message boxes, file dialogs, and what the larger dialogs share."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QFileInfo, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QInputDialog, QLineEdit, QMessageBox, QWidget

from app.export.contents import suffix_of
from geometry.base.errors import InputError
from geometry.base.fields import Number
from geometry.base.units import UnitSystem

Button = QMessageBox.StandardButton
_MOST_LISTED = 10


class FormDialog(QDialog):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a field shows the value's effect, and does not yet press the default button."""
        entering = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (entering and isinstance(self.focusWidget(), QLineEdit)):
            super().keyPressEvent(event)


def tell(
    parent: QWidget,
    text: str,
    buttons: Button = Button.Ok,
    *,
    details: str = "",
    icon: QMessageBox.Icon = QMessageBox.Icon.Warning,
    default: Button = Button.NoButton,
    labels: Mapping[Button, str] | None = None,
) -> Button:
    """Show plain text, and return the button that was pressed."""
    box = QMessageBox(icon, "Linkwright", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(details)
    box.setDefaultButton(default)
    for which, words in (labels or {}).items():
        if which & buttons:
            box.button(which).setText(words)
    if buttons & Button.Ok and not buttons & Button.Cancel:
        box.setEscapeButton(Button.Ok)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def run(dialog: QDialog) -> bool:
    """Whether it was accepted. It blocks its own window alone, so the manual can still be read."""
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    return bool(dialog.exec())


def ask(parent: QWidget, question: str) -> bool:
    """Ask before something is lost. A stray Enter or Esc says no."""
    return tell(parent, question, Button.Yes | Button.No, default=Button.No) is Button.Yes


def listed(names: list[str]) -> str:
    """One name to a line, and no more lines than a message has room for."""
    more = len(names) - _MOST_LISTED
    return "\n".join([*names[:_MOST_LISTED], f"and {more} more"] if more > 1 else names)


def exists(path: Path) -> bool:
    """Path.exists raises for a name that is too long, and in a folder that may not be read."""
    return QFileInfo.exists(str(path))


def choose_file(parent: QWidget, title: str, folder: Path, kinds: Mapping[str, str]) -> Path | None:
    """Ask for a file to read. `kinds` gives each kind's extensions, with spaces between."""
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setNameFilters([*_filters(kinds), "All files (*)"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return path


def choose_target(
    parent: QWidget, title: str, start: Path, kinds: Mapping[str, str]
) -> tuple[Path, str] | None:
    """Ask for a file to write, and return it with its kind. `start` is the name to suggest."""
    filters = _filters(kinds)
    dialog = QFileDialog(parent, title, str(start.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(filters))
    dialog.selectNameFilter(next(f for f, kind in filters.items() if kinds[kind] == start.suffix))
    dialog.setDefaultSuffix(start.suffix)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(kinds[filters[chosen]]))
    dialog.selectFile(start.name)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path, kind = Path(dialog.selectedFiles()[0]), filters[dialog.selectedNameFilter()]
    # A typed extension outranks the list of kinds.
    with suppress(InputError):
        for option in (kind, *kinds):
            if kinds[option] == suffix_of(path):
                return path, option
    # The dialog takes the ".5" of "stroke 1.5" for an extension.
    path = path.with_name(path.name + kinds[kind])
    if exists(path) and not ask(parent, f"{path.name} already exists. Replace it?"):
        return None
    return path, kind


def _filters(kinds: Mapping[str, str]) -> dict[str, str]:
    return {f"{kind} ({suffixes.replace('.', '*.')})": kind for kind, suffixes in kinds.items()}


def ask_value(parent: QWidget, field: Number, value: float, system: UnitSystem) -> float | None:
    """Ask for one value, again and again until it is in range or the user gives up."""
    text, prompt = field.quantity.show(value, system, 4), field.help
    while True:
        text, accepted = QInputDialog.getText(parent, field.label, prompt, text=text)
        if not accepted:
            return None
        try:
            typed = field.read(text, system)
            field.check(typed)
        except InputError:
            prompt = f"{field.help}\nIt must be from {field.accepts(system)}."
        else:
            return typed
