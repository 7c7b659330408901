"""What the Help menu does. The manual's code loads when it is first asked for."""

from collections.abc import Callable
from importlib.metadata import version
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMessageBox, QWidget

from app.render.theme import LIGHT, Theme
from app.window.widgets.dialogs import Button, tell

if TYPE_CHECKING:
    from app.window.manual.window import ManualWindow


class HelpMenu:
    def __init__(self, window: QWidget, shown_tool: Callable[[], str | None]) -> None:
        self._window, self._shown_tool = window, shown_tool
        self._theme = LIGHT
        self.manual: ManualWindow | None = None
        self.table: dict[str, Callable[[], object]] = {
            "help": self._this_tool,
            "manual": self.open,
            "tutorials": self._tutorials,
            "keys": lambda: self.open("window.md#mouse-and-keys"),
            "about": self._about,
        }

    def open(self, link: str = "") -> None:
        """Open the manual where a link on its home page would lead."""
        from app.reports.manual.pages import HOME, Place
        from app.window.manual.window import ManualWindow

        self.manual = self.manual or ManualWindow(self._theme)
        self.manual.open(Place(HOME).follow(link))

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        if self.manual:
            self.manual.set_theme(theme)

    def shut(self) -> None:
        if self.manual:
            self.manual.close()
            self.manual.deleteLater()
            self.manual = None

    def _this_tool(self) -> None:
        self.open(f"tools/{tool}.md" if (tool := self._shown_tool()) else "")

    def _tutorials(self) -> None:
        from app.reports.manual.contents import tutorials

        self.open(f"#{tutorials().anchor}")

    def _about(self) -> None:
        answer = tell(
            self._window,
            f"Linkwright {version('linkwright')}\n\nDesign mechanisms, and make their parts.\n\n"
            "It is free software under the MIT licence, and is built on Qt, VTK, OpenCascade and "
            "other libraries, each under its own.",
            Button.Ok | Button.Help,
            icon=QMessageBox.Icon.Information,
            default=Button.Ok,
            labels={Button.Help: "Licences"},
        )
        if answer is Button.Help:
            self.open("licences.md")
