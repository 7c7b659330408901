"""The list of the manual's pages."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from app.reports.manual.contents import contents
from app.reports.manual.pages import Place
from app.window.widgets.look import font, plain_tip


class ContentsList(QListWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("pages")
        self.setAccessibleName("Contents")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.entries: dict[Place, QListWidgetItem] = {}
        for group in contents():
            heading = QListWidgetItem(group.title.upper(), self)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setFont(font(11))
            heading.setSizeHint(QSize(0, 36))
            heading.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
            for place, title in group.entries.items():
                self.entries[place] = QListWidgetItem(title, self)
                self.entries[place].setToolTip(plain_tip(title))
        self.itemSelectionChanged.connect(self._choose)

    def follow(self, shown: Place | None) -> None:
        """Select the entry of what is shown, if it has one."""
        entry = shown and (self.entries.get(shown) or self.entries.get(Place(shown.page)))
        with QSignalBlocker(self):
            self.clearSelection()
            if entry:
                self.setCurrentItem(entry)

    def _choose(self) -> None:
        if place := next((p for p, entry in self.entries.items() if entry.isSelected()), None):
            self.chosen.emit(place)
