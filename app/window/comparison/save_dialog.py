"""Asks for a file, and writes it whole or not at all."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.export.job import file_stem
from app.reports.columns import drafting
from app.window.widgets.dialogs import choose_target, tell
from geometry.base.errors import LinkwrightError

TABLE_KINDS = {"Table for a spreadsheet": ".csv", "Results for programs": ".json"}
PLOT_KINDS = {"PNG picture": ".png", "SVG drawing": ".svg", "PDF page": ".pdf"}


class Saver:
    """It stays in the folder that was last used."""

    def __init__(self, dialog: QWidget, inputs: Collection[Path]) -> None:
        self._dialog, self._inputs, self._folder = dialog, inputs, Path.home()

    def save(self, name: str, kinds: Mapping[str, str], write: Callable[[Path], None]) -> str:
        """Returns what to tell the user, if a file was written."""
        start = self._folder / f"{file_stem(name)}{next(iter(kinds.values()))}"
        if not (chosen := choose_target(self._dialog, "Save", start, kinds)):
            return ""
        path = chosen[0]
        try:
            with drafting([path], kinds.values(), self._inputs) as (draft,):
                write(draft)
        except LinkwrightError as error:
            tell(self._dialog, str(error))
            return ""
        self._folder = path.parent
        return f"Saved {path.name}"
