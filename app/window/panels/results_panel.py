"""A design's figures, warnings and candidates."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QColor, QGuiApplication
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QTableWidget, QTableWidgetItem

from app.render.theme import Theme
from app.window.panels.candidate_table import CandidateTable
from app.window.widgets.look import arrange, button, clear, frame, label, plain_tip, row
from geometry.base.numbers import plain
from geometry.base.units import UnitSystem
from geometry.base.wording import worded
from synthesis.core.design import Design


class ResultsPanel(QFrame):
    picked = Signal(int)
    """The rank of the candidate that was clicked."""

    def __init__(self, copy: QAction, gallery: QFrame, progress: QFrame) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.setMinimumWidth(250)
        self.table = table = QTableWidget(0, 3)
        table.setObjectName("figures")
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        table.addAction(copy)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(27)
        header = table.horizontalHeader()
        header.hide()
        header.setMinimumSectionSize(8)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        notes = frame()
        self._notes = arrange(notes, spacing=6)
        self.messages: list[str] = []
        heading = row(label("Results", "heading"), None, button(copy), inset=3)
        self.candidates = CandidateTable()
        self.candidates.cellClicked.connect(lambda index, _: self.picked.emit(index + 1))
        self._ranked = frame()
        arrange(self._ranked, row(label("Candidates", "heading"), inset=3), self.candidates)
        widgets = (progress, gallery, heading, notes, table, self._ranked)
        layout = arrange(self, *widgets, margins=(9, 4, 9, 8), spacing=4)
        layout.setStretchFactor(gallery, 5)
        layout.setStretchFactor(table, 4)

    def show_design(self, design: Design | None, system: UnitSystem, theme: Theme) -> None:
        figures = design.figures if design else {}
        self.table.setRowCount(len(figures))
        for index, (name, figure) in enumerate(figures.items()):
            unit = figure.quantity.unit(system)
            number = figure.value / unit.size
            cells = [
                QTableWidgetItem(text) for text in (figure.label, plain(number, 5), unit.symbol)
            ]
            cells[0].setToolTip(plain_tip(f"{figure.label} ({name})"))
            cells[1].setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            cells[1].setData(Qt.ItemDataRole.UserRole, plain(number, 12))
            cells[2].setForeground(QColor(theme.faint))
            for column, cell in enumerate(cells):
                self.table.setItem(index, column, cell)
        for column in (1, 2):  # a header that sized itself would do so at every new cell
            self.table.resizeColumnToContents(column)
        listed = bool(design and design.candidates and not design.linkage)  # else in the gallery
        self._ranked.setVisible(listed)
        if design and listed:
            rank = dict(design.inputs).get("candidate", 1)
            self.candidates.show_candidates(design.candidates, rank, system)
        messages = (
            [design.inputs.worded(each, system) for each in design.warnings] if design else []
        )
        messages += [worded(design.fault, system)] if design and design.fault else []
        if messages != self.messages:
            self.messages = messages
            clear(self._notes)
            for message in messages:
                self._notes.addWidget(label(message, "warning", wrap=True))

    def copy(self) -> int:
        """Put the selected rows, or all, on the clipboard for a spreadsheet. Returns how many."""
        chosen = sorted({index.row() for index in self.table.selectedIndexes()})
        lines = []
        for index in chosen or range(self.table.rowCount()):
            cells = [self.table.item(index, column) for column in range(3)]
            texts = (cell.data(Qt.ItemDataRole.UserRole) or cell.text() for cell in cells if cell)
            lines.append("\t".join(texts))
        QGuiApplication.clipboard().setText("\n".join(lines))
        return len(lines)
