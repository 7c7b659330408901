"""The main window's tool bar and status bar."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QSizePolicy, QStatusBar, QToolBar, QWidget

from app.editor.pens import PENS
from app.window.widgets.look import button, label
from geometry.base.units import UnitSystem


class ToolBar(QToolBar):
    def __init__(self, commands: Mapping[str, QAction]) -> None:
        super().__init__("Main")
        self.setMovable(False)
        self.setIconSize(QSize(18, 18))
        self.toggleViewAction().setVisible(False)
        for keys in (("new", "open", "save"), ("undo", "redo")):
            for key in keys:
                self.addWidget(button(commands[key]))
            self.addSeparator()
        for key in ("add", "as linkage", "sweep", "compare"):
            self.addWidget(button(commands[key], text=True))
        pens = QActionGroup(self)
        for key in PENS:
            pens.addAction(commands[f"pen {key}"])
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        units = QActionGroup(self)
        for system in UnitSystem:
            commands[system].setIconText(system.value)
            units.addAction(commands[system])
            self.addWidget(button(commands[system]))
        self.addSeparator()
        self.addWidget(button(commands["dark"]))
        self.addWidget(button(commands["help"]))
        self.addSeparator()
        self.report_button = button(commands["report"], text=True)
        self.addWidget(self.report_button)
        self.export_button = button(commands["export"], text=True)
        self.export_button.setObjectName("primary")
        self.export_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.addWidget(self.export_button)


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self.hint, self.coordinates = label(), label()
        self.hint.setMinimumWidth(1)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 8, 0)
        self.addWidget(self.hint, 1)
        self.addPermanentWidget(self.coordinates)

    def say(self, message: str) -> None:
        self.showMessage(message, 8000)
