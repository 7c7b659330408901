"""A table input's rows as Qt's views take them, in the units that are shown."""

from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtWidgets import QHeaderView, QTableView

from app.window.widgets.look import plain_tip
from geometry.base.numbers import plain
from geometry.base.units import UnitSystem
from synthesis.core.table_fields import Rows, Table

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


class TableModel(QAbstractTableModel):
    typed = Signal(int, int, str)

    def __init__(self, field: Table, parent: QObject) -> None:
        super().__init__(parent)
        self.columns = list(field.columns.items())
        self._help = field.help
        self.rows: Rows = ()
        self.system = UnitSystem.METRIC

    def show(self, rows: Rows, system: UnitSystem) -> None:
        if len(rows) != len(self.rows) or system is not self.system:
            self.beginResetModel()
            self.rows, self.system = rows, system
            self.endResetModel()
        elif rows is not self.rows and rows != self.rows:
            changed = [n for n, row in enumerate(rows) if row != self.rows[n]]
            self.rows = rows
            self.dataChanged.emit(
                self.index(changed[0], 0), self.index(changed[-1], len(rows[0]) - 1)
            )

    def as_text(self) -> str:
        """With its header, as a spreadsheet takes it."""
        header = [self.headerData(n, Qt.Orientation.Horizontal) for n in range(len(self.columns))]
        sizes = [quantity.unit(self.system).size for _, quantity in self.columns]
        shown = np.reshape(self.rows, (-1, len(sizes))) / sizes + 0.0
        line = "\n" + "\t".join(["%.12g"] * len(sizes))
        return "\t".join(header) + line * len(shown) % tuple(shown.ravel().tolist())

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(self.columns)

    def flags(self, index: _Index) -> Qt.ItemFlag:
        return _FLAGS

    def headerData(self, section: int, way: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.ToolTipRole and way is Qt.Orientation.Horizontal:
            return plain_tip(self._help)
        if role != _Role.DisplayRole:
            return None
        if way is Qt.Orientation.Vertical:
            return str(section + 1)
        name, quantity = self.columns[section]
        symbol = quantity.unit(self.system).symbol
        return f"{name} [{symbol}]" if symbol else name

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role not in (_Role.DisplayRole, _Role.EditRole):
            return None
        size = self.columns[index.column()][1].unit(self.system).size
        return plain(self.rows[index.row()][index.column()] / size, 7)

    def setData(self, index: _Index, value: Any, role: int = _Role.EditRole) -> bool:
        if value != self.data(index):
            self.typed.emit(index.row(), index.column(), str(value))
        return True


def cell_view(model: QAbstractTableModel) -> QTableView:
    view = QTableView()
    view.setObjectName("cells")
    view.setModel(model)
    view.setWordWrap(False)
    view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    # To paint a selected column's heading, Qt would ask for the flags of each of its cells.
    view.horizontalHeader().setSelectionModel(QItemSelectionModel(model, view))
    view.verticalHeader().setDefaultSectionSize(25)
    return view
