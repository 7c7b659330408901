"""The left of the import dialog: what was read, as a list and as a picture."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHeaderView,
    QProgressBar,
    QStackedWidget,
    QTableView,
)

from app.render.theme import Theme
from app.window.imports.contents import Reading
from app.window.imports.curve_view import CurveView
from app.window.imports.wording import size_of
from app.window.views.plot_canvas import PlotCanvas
from app.window.views.sketch_view import SketchView
from app.window.widgets.look import arrange, frame, label, row
from app.window.widgets.table_model import TableModel, cell_view
from geometry.base.units import Quantity, UnitSystem
from geometry.formats.read.curves import ImportedCurve
from geometry.scene.colours import SERIES
from synthesis.core.design import Axis, Curve, Plot
from synthesis.core.table_fields import Rows, Table

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_MOST_DOTTED = 200
_TOP_ROWS = 226
_ANY = 2**24 - 1
"""Qt's size for no limit."""


class _Curves(QAbstractTableModel):
    def __init__(self, parent: QFrame, system: UnitSystem) -> None:
        super().__init__(parent)
        self._system = system
        self.curves: Sequence[ImportedCurve] = ()

    def show(self, curves: Sequence[ImportedCurve]) -> None:
        self.beginResetModel()
        self.curves = curves
        self.endResetModel()

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.curves)

    def columnCount(self, parent: _Index | None = None) -> int:
        return 3

    def headerData(self, section: int, way: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        if role != _Role.DisplayRole:
            return None
        return section + 1 if way is Qt.Orientation.Vertical else ("Curve", "", "Size")[section]

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if role != _Role.DisplayRole:
            return None
        curve = self.curves[index.row()]
        name, kind = curve.name or f"Curve {index.row() + 1}", "closed" if curve.closed else "open"
        return (name[:200], kind, size_of(curve.points, self._system))[index.column()]


def _plots(field: Table, rows: Rows) -> list[Plot]:
    """The second column against the first, and any others against the row, by their quantity."""
    values, axes = np.array(rows).T, [Axis(*column) for column in field.columns.items()]
    line = Curve("", values[0], values[1], timed=False, colour=SERIES[0])
    dots = (replace(line, dots=True),) * (len(rows) <= _MOST_DOTTED)
    plots = [Plot("", field.label, axes[0], axes[1], (line, *dots))]
    groups: dict[Quantity, list[Curve]] = {}
    for axis, column in zip(axes[2:], values[2:], strict=True):
        curve = Curve(axis.label, np.arange(1.0, len(rows) + 1), column, timed=False)
        groups.setdefault(axis.quantity, []).append(curve)
    for quantity, lines in groups.items():
        names = ", ".join(each.label for each in lines)
        plots.append(Plot("", names, Axis("Row"), Axis(quantity.noun, quantity), tuple(lines)))
    return plots


class Preview(QFrame):
    picked = Signal(int)

    def __init__(self, theme: Theme, system: UnitSystem) -> None:
        super().__init__()
        self._system = system
        self.curves = CurveView(theme, system)
        self.plots, self.sketch = PlotCanvas(), SketchView()
        for view in (self.plots, self.sketch):
            view.theme, view.system = theme, system
        self.words = label(style="notice", wrap=True)
        self.words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.busy_sign = QProgressBar(maximum=0)
        self.busy_sign.setFixedWidth(240)
        self._notice = frame()
        arrange(self._notice, None, self.words, row(None, self.busy_sign, None), None)
        self._pages = QStackedWidget()
        self._pages.setObjectName("preview")
        self._pages.setMinimumSize(300, 240)
        for page in (self._notice, self.curves, self.plots, self.sketch):
            self._pages.addWidget(page)

        self._listed = _Curves(self, system)
        self.curve_list = cell_view(self._listed)
        self.curve_list.setAccessibleName("Curve to import")
        self.curve_list.setShowGrid(False)
        self.curve_list.setTabKeyNavigation(False)
        self.curve_list.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.curve_list.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        for column, width in ((1, 54), (2, 132)):
            header = self.curve_list.horizontalHeader()
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            header.resizeSection(column, width)
        self.curve_list.selectionModel().selectionChanged.connect(self._pick)
        self.curves.clicked.connect(self.curve_list.selectRow)
        self.cells = cell_view(_Curves(self, system))
        self.cells.setAccessibleName("Rows as they were understood")
        self.cells.setTabKeyNavigation(False)
        self.cells.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self._lists = frame("sheet")
        arrange(self._lists, self.curve_list, self.cells)
        self._layout = arrange(self, self._lists, self._pages, spacing=8, stretched=self._pages)

    def say(self, words: str, *, busy: bool = False) -> None:
        self.words.setText(words)
        self.busy_sign.setVisible(busy)
        self._pages.setCurrentWidget(self._notice)
        self._lists.hide()

    def show_reading(self, reading: Reading) -> None:
        listed = reading.is_drawing
        self.curve_list.setVisible(listed)
        self.cells.hide()
        self._lists.setVisible(listed)
        self._place_lists(330)
        self._listed.show(reading.curves)
        if reading.curves:
            self.curves.show_lines([curve.outline for curve in reading.curves])
            self._pages.setCurrentWidget(self.curves)
        elif reading.scene:
            self.sketch.set_scene(reading.scene, 0)
            self._pages.setCurrentWidget(self.sketch)

    def show_rows(self, field: Table, rows: Rows) -> None:
        if not rows:
            return
        before, model = self.cells.model(), TableModel(field, self)
        model.show(rows, self._system)
        self.cells.setModel(model)
        before.deleteLater()
        self.cells.show()
        self._place_lists(270 if len(field.columns) == 2 else None)
        self._lists.show()
        if not self._listed.curves:
            self.plots.plots = _plots(field, rows)
            self.plots.invalidate()
            self._pages.setCurrentWidget(self.plots)

    def _place_lists(self, width: int | None) -> None:
        """Beside the picture, or with no width given, above it."""
        ways = QBoxLayout.Direction
        self._layout.setDirection(ways.LeftToRight if width else ways.TopToBottom)
        self._lists.setMinimumSize(width or 0, 0 if width else _TOP_ROWS)
        self._lists.setMaximumSize(width or _ANY, _ANY if width else _TOP_ROWS)

    def _pick(self) -> None:
        if rows := self.curve_list.selectionModel().selectedRows():
            self.picked.emit(rows[0].row())
