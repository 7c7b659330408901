"""Remembers the window's size, its splitters, and which panels are shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSplitter, QWidget

_USUAL_SIZE = QSize(1366, 768)
_FRAME = QSize(40, 60)
"""The room that a window needs beyond its own size."""


@dataclass(frozen=True)
class Panel:
    """A widget beside the one that stretches, in a splitter. `usual` is its width or height."""

    key: str
    widget: QWidget
    splitter: QSplitter
    usual: int

    def along(self, size: QSize) -> int:
        across = self.splitter.orientation() is Qt.Orientation.Horizontal
        return size.width() if across else size.height()


class Layout:
    def __init__(
        self,
        window: QWidget,
        panels: Sequence[Panel],
        commands: Mapping[str, QAction],
        settings: QSettings,
    ) -> None:
        self._window, self._panels, self._settings = window, panels, settings
        self._toggles = {panel: commands[f"{panel.key} panel"] for panel in panels}
        self._restore()
        for panel, toggle in self._toggles.items():
            toggle.toggled.connect(partial(self._show, panel))
            panel.splitter.splitterMoved.connect(lambda *_, panel=panel: self._keep(panel))

    def save(self) -> None:
        self._settings.setValue("layout/window", self._window.saveGeometry())

    def reset(self) -> None:
        self._settings.remove("layout")
        self._restore()

    def _restore(self) -> None:
        """Qt brings a window that was saved on a larger screen, or on another, within this one."""
        window, saved = self._window, self._settings.value("layout/window")
        if not (isinstance(saved, QByteArray) and window.restoreGeometry(saved)):
            room = window.screen().availableSize()
            fits = (_USUAL_SIZE + _FRAME).boundedTo(room) == _USUAL_SIZE + _FRAME
            window.setWindowState(Qt.WindowState.WindowNoState)
            window.resize(_USUAL_SIZE.boundedTo(room))
            if not fits:
                window.setWindowState(Qt.WindowState.WindowMaximized)
        for panel, toggle in self._toggles.items():
            shown = self._settings.value(f"layout/{panel.key}") != "hidden"
            toggle.setChecked(shown)
            panel.widget.setVisible(shown)
        for splitter in {panel.splitter for panel in self._panels}:
            sizes = {panel.widget: self._size(panel) for panel in self._panels}
            widgets = map(splitter.widget, range(splitter.count()))
            splitter.setSizes([sizes.get(widget, 1) if widget else 1 for widget in widgets])

    def _size(self, panel: Panel) -> int:
        """In a smaller window than it was sized for, a panel keeps only its share."""
        window = self._window
        now = panel.along(
            window.screen().availableSize() if window.isMaximized() else window.size()
        )
        usual = min(panel.usual, panel.usual * now // panel.along(_USUAL_SIZE))
        kept = str(self._settings.value(f"layout/{panel.key} size")).partition(" of ")[::2]
        if not all(each.isdecimal() and 0 < int(each) < 100_000 for each in kept):
            return usual
        size, whole = map(int, kept)
        return min(size, max(size * now // whole, usual))

    def _keep(self, panel: Panel) -> None:
        if not panel.widget.isHidden():
            size, whole = panel.along(panel.widget.size()), panel.along(self._window.size())
            self._settings.setValue(f"layout/{panel.key} size", f"{size} of {whole}")

    def _show(self, panel: Panel, shown: bool) -> None:
        self._settings.setValue(f"layout/{panel.key}", "shown" if shown else "hidden")
        panel.widget.setVisible(shown)
