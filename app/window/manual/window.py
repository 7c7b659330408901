"""The manual's window: contents, search, and the way back through what has been read."""

import shutil
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import QDesktopServices, QMouseEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from app.render.theme import Theme
from app.reports.manual.pages import HOME, Place
from app.reports.manual.search import Index
from app.window.commands.actions import Command, make_action
from app.window.manual.contents_list import ContentsList
from app.window.manual.page_view import PICTURES, PageView
from app.window.manual.rich_text import hits_html
from app.window.widgets.dialogs import choose_target, tell
from app.window.widgets.look import (
    arrange,
    button,
    frame,
    icon,
    label,
    row,
    size_window,
    style_sheet,
)

_COMMANDS = (
    Command("back", "Back", "Go back", "arrow-left", "Alt+Left"),
    Command("forward", "Forward", "Go forward", "arrow-right", "Alt+Right"),
    Command("home", "Home", "Go to the manual's first page", "home-outline", "Alt+Home"),
    Command("find", "Search", "Search the manual", "magnify", "Ctrl+F"),
    Command("close", "Close", "Close the manual", "", "Ctrl+W; Esc"),
)


@dataclass
class _Visit:
    place: Place | None
    """None for the results of the query."""
    query: str = ""
    scroll: int | None = None


class ManualWindow(QWidget):
    """It has no parent, so that it can lie behind the main window and outlast its dialogs."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setWindowTitle("Linkwright manual")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._visits: list[_Visit] = []
        self._at = -1
        self.commands = {command.key: make_action(command, self) for command in _COMMANDS}
        self.addActions(list(self.commands.values()))
        self.contents, self.page = ContentsList(), PageView(theme)
        self.query = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.query.setToolTip(self.commands["find"].toolTip())
        self.query.addAction(self.commands["find"], QLineEdit.ActionPosition.LeadingPosition)
        self.address = label(style="small")
        self.address.setMinimumWidth(1)

        side, paper = frame("sidebar"), frame("paper")
        side.setFixedWidth(256)
        steps = row(*(button(self.commands[key]) for key in ("back", "forward", "home")), None)
        widgets = (steps, self.query, self.contents, self.address)
        arrange(side, *widgets, margins=(10, 8, 10, 6), spacing=6, stretched=self.contents)
        arrange(paper, self.page)
        arrange(self, side, paper, across=True, stretched=paper)

        self._typing = QTimer(self, singleShot=True, interval=150)
        self._typing.timeout.connect(self._search)
        self.query.textEdited.connect(lambda: self._typing.start())
        self.query.returnPressed.connect(self._search)
        self.contents.chosen.connect(self.go)
        self.page.anchorClicked.connect(self._follow)
        self.page.highlighted.connect(self._point)
        self.commands["back"].triggered.connect(partial(self._step, -1))
        self.commands["forward"].triggered.connect(partial(self._step, 1))
        self.commands["home"].triggered.connect(lambda: self.go(Place(HOME)))
        self.commands["find"].triggered.connect(self._find)
        self.commands["close"].triggered.connect(self.close)
        self.set_theme(theme)
        size_window(self, 1120, 820)

    @property
    def place(self) -> Place | None:
        return self._visits[self._at].place if self._visits else None

    def open(self, place: Place) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.go(place)
        self.page.setFocus()
        self.raise_()
        self.activateWindow()

    def go(self, place: Place, query: str = "") -> None:
        self._visit(_Visit(place, query), replacing=place == self.place)

    def set_theme(self, theme: Theme) -> None:
        self.setStyleSheet(style_sheet(theme))
        for command in _COMMANDS:
            if command.icon:
                self.commands[command.key].setIcon(icon(command.icon, theme))
        self.page.theme = theme
        self.page.refresh()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        ways = {Qt.MouseButton.BackButton: "back", Qt.MouseButton.ForwardButton: "forward"}
        if key := ways.get(event.button()):
            self.commands[key].trigger()

    @cached_property
    def _index(self) -> Index:
        return Index()

    def _find(self) -> None:
        self.query.setFocus()
        self.query.selectAll()

    def _search(self) -> None:
        self._typing.stop()
        if self.query.text().strip():
            self._visit(_Visit(None, self.query.text()), replacing=self.place is None)
        elif self.place is None:
            self._step(-1)
        else:
            self._visits[self._at].query = ""
            self._step(0)

    def _follow(self, url: QUrl) -> None:
        if not url.isRelative():
            QDesktopServices.openUrl(url)
            return
        place = (self.place or Place(HOME)).follow(url.toString())
        if place.file.is_file() and place.file.suffix not in (".md", ".txt", "", *PICTURES):
            self._save_copy(place.file)
        else:
            self.go(place, "" if self.place else self.query.text())

    def _point(self, url: QUrl) -> None:
        self.address.setText("" if url.isRelative() else f"Opens {url.host()} in your browser")

    def _save_copy(self, file: Path) -> None:
        """A tutorial's sample, which lies where no one would look for it."""
        kinds = {file.suffix[1:].upper(): file.suffix}
        if chosen := choose_target(self, "Save a copy", Path.home() / file.name, kinds):
            try:
                shutil.copyfile(file, chosen[0])
            except OSError as error:
                tell(self, f"Cannot write '{chosen[0]}': {error.strerror or error}.")

    def _visit(self, visit: _Visit, *, replacing: bool) -> None:
        kept = self._at if replacing else self._at + 1
        self._keep_scroll()
        self._visits[max(kept, 0) :] = [visit]
        self._show(len(self._visits) - 1)

    def _step(self, steps: int) -> None:
        if 0 <= self._at + steps < len(self._visits):
            self._keep_scroll()
            self._show(self._at + steps)

    def _keep_scroll(self) -> None:
        if self._visits:
            self._visits[self._at].scroll = self.page.verticalScrollBar().value()

    def _show(self, index: int) -> None:
        self._at, visit = index, self._visits[index]
        shown = visit.place or hits_html(visit.query.strip(), self._index.search(visit.query))
        self.page.display(shown, visit.query.split())
        if visit.scroll is not None:
            self.page.verticalScrollBar().setValue(visit.scroll)
        if self.query.text() != visit.query:
            self.query.setText(visit.query)
        self.contents.follow(visit.place)
        self.commands["back"].setEnabled(index > 0)
        self.commands["forward"].setEnabled(index + 1 < len(self._visits))
