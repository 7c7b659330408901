"""The project's designs."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from app.window.project.session import Session
from app.window.widgets.dialogs import listed
from app.window.widgets.look import arrange, button, label, plain_tip, row

_MOST_ROWS = 4


class DesignList(QFrame):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.setObjectName("strip")
        self._session = session
        self.list = QListWidget()
        self.list.setObjectName("designs")
        self.list.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.addActions([actions[key] for key in ("rename", "duplicate", "reset", "delete")])
        document, then = session.document, partial(session.solver.then, needs_design=False)
        self.list.currentRowChanged.connect(lambda index: then(partial(document.select, index)))
        self.list.itemChanged.connect(lambda item: then(partial(document.rename, item.text())))
        buttons = [button(actions[key]) for key in ("add", "duplicate", "delete")]
        heading = row(label("Designs", "heading"), None, *buttons, inset=4)
        self.unreadable = label("", "small", wrap=True)
        self.unreadable.setContentsMargins(6, 2, 0, 0)
        arrange(self, heading, self.list, self.unreadable, margins=(8, 4, 8, 8), spacing=2)

    def rename(self) -> None:
        if item := self.list.currentItem():
            self.list.editItem(item)

    def refresh(self) -> None:
        project = self._session.project
        with QSignalBlocker(self.list):
            while self.list.count() > len(project.entries):
                self.list.takeItem(self.list.count() - 1)
            while self.list.count() < len(project.entries):
                item = QListWidgetItem(self.list)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            for index, entry in enumerate(project.entries):
                self.list.item(index).setText(entry.name)
            self.list.setCurrentRow(project.active)
        lost = project.unreadable
        names = ", ".join(each.name[:30] for each in lost[:3]) + (", …" if lost[3:] else "")
        self.unreadable.setVisible(bool(lost))
        self.unreadable.setText(f"Kept, but cannot be read: {names}")
        self.unreadable.setToolTip(plain_tip(listed([str(each)[:160] for each in lost])))
        rows = min(len(project.entries), _MOST_ROWS)
        self.list.setFixedHeight(max(rows * self.list.sizeHintForRow(0), 0) + 2)
