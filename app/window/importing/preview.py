"""The left of the import dialog: what was read, as a list and as a picture."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QFrame, QHeaderView, QProgressBar, QStackedWidget, QTableView

from app.render.theme import Theme
from app.window.importing.curve_view import CurveView
from app.window.importing.reading import Reading
from app.window.importing.wording import size_of
from app.window.look import arrange, frame, label, row
from app.window.plot_canvas import PlotCanvas
from app.window.sketch_view import SketchView
from app.window.table_model import TableModel, cell_view
from geometry.formats.curves import ImportedCurve
from geometry.strokes import Layer
from geometry.units import Quantity, System
from synthesis.design import Axis, Curve, Plot
from synthesis.table_fields import Rows, Table

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_MOST_DOTTED = 200


class _Curves(QAbstractTableModel):
    def __init__(self, parent: QFrame, system: System) -> None:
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
    """Two columns are plotted against each other, and more against the row, by quantity."""
    values, axes = np.array(rows).T, [Axis(*column) for column in field.columns.items()]

    def line(name: str, x: Any, y: Any) -> Curve:
        return Curve(name, x, y, timed=False)

    if len(axes) == 2:
        dots = [replace(line("", *values), dots=True)] * (len(rows) <= _MOST_DOTTED)
        return [Plot("", field.label, axes[0], axes[1], (line("", *values), *dots))]
    groups: dict[Quantity, list[Curve]] = {}
    for axis, column in zip(axes, values, strict=True):
        curve = line(axis.label, np.arange(1.0, len(rows) + 1), column)
        groups.setdefault(axis.quantity, []).append(curve)
    return [
        Plot("", ", ".join(c.label for c in lines), Axis("Row"), Axis(q.noun.title(), q), (*lines,))
        for q, lines in groups.items()
    ]


class Preview(QFrame):
    picked = Signal(int)

    def __init__(self, theme: Theme, system: System) -> None:
        super().__init__()
        self._system = system
        self.curves = CurveView(theme, system)
        self.plots, self.sketch = PlotCanvas(), SketchView()
        for view in (self.plots, self.sketch):
            view.theme, view.system = theme, system
        self.sketch.hidden = {Layer.DIMENSIONS}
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
        arrange(self, self._lists, self._pages, across=True, spacing=8, stretched=self._pages)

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
        self._lists.setFixedWidth(330)
        self._listed.show(reading.curves)
        if reading.curves:
            self.curves.show_lines([curve.outline for curve in reading.curves])
            self._pages.setCurrentWidget(self.curves)
        elif reading.scene:
            self.sketch.set_scene(replace(reading.scene, handles=()), 0)
            self._pages.setCurrentWidget(self.sketch)

    def show_rows(self, field: Table, rows: Rows) -> None:
        if not rows:
            return
        before, model = self.cells.model(), TableModel(field, self)
        model.show(rows, self._system)
        self.cells.setModel(model)
        before.deleteLater()
        self.cells.show()
        self._lists.setFixedWidth(max(270, 40 + 76 * len(field.columns)))
        self._lists.show()
        if not self._listed.curves:
            self.plots.plots = _plots(field, rows)
            self.plots.invalidate()
            self._pages.setCurrentWidget(self.plots)

    def _pick(self) -> None:
        if rows := self.curve_list.selectionModel().selectedRows():
            self.picked.emit(rows[0].row())
