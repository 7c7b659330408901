"""The ranked answers of a search. Clicking one shows it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from geometry.base.numbers import plain
from geometry.base.units import UnitSystem
from synthesis.core.design import Candidate

_COLUMNS = 4
_MOST_ROWS = 6


class CandidateTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("candidates")
        self.setShowGrid(False)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(20)
        self.verticalHeader().setDefaultSectionSize(25)

    def show_candidates(
        self, candidates: Sequence[Candidate], rank: int, system: UnitSystem
    ) -> None:
        names = list(candidates[0].figures)[:_COLUMNS]
        self.setColumnCount(len(names))
        self.setRowCount(len(candidates))
        headings = []
        for column, name in enumerate(names):
            first = candidates[0].figures[name]
            unit = first.quantity.unit(system)
            headings.append("\n".join([*first.label.split(" ", 1), unit.symbol]))
            for index, candidate in enumerate(candidates):
                cell = QTableWidgetItem(
                    plain(round(candidate.figures[name].value / unit.size, 6), 4)
                )
                cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.setItem(index, column, cell)
        self.setHorizontalHeaderLabels(headings)
        self.selectRow(min(rank, len(candidates)) - 1)
        rows = min(len(candidates), _MOST_ROWS)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + 25 * rows + 2)
