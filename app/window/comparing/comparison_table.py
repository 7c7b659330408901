"""The inputs and figures of several designs, with the rows that differ picked out."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from app.comparing.comparison import FIGURE, INPUT, Compared, compare
from app.render.theme import Theme
from app.window.look import font
from geometry.units import System, restate

LABEL_WIDTH = 240
_ROW = 25


class ComparisonTable(QTableWidget):
    def __init__(self, theme: Theme, system: System) -> None:
        super().__init__()
        self._theme, self._system = theme, system
        self._notes: list[int] = []
        self.setObjectName("cells")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW)
        self.horizontalHeader().hide()
        self.horizontalHeader().sectionResized.connect(self._fit_notes)

    def show_designs(self, columns: Sequence[Compared], *, only_differing: bool) -> None:
        theme, self._notes = self._theme, []
        self.setRowCount(0)
        self.setColumnCount(len(columns) + 1)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        header.resizeSection(0, LABEL_WIDTH)
        reasons = [[column.reason] if column.reason else [] for column in columns]
        self._add_notes("No solution", theme.error, columns, reasons)
        rows = compare(columns, self._system)
        for kind in (INPUT, FIGURE):
            listed = [r for r in rows if r.kind == kind and (r.differs or not only_differing)]
            if columns:
                title = f"{kind}s{'' if listed else ': none differs' * only_differing}".upper()
                self._add([title], theme.faint, _medium(11))
            # Among designs of different tools, the figures that they share matter most.
            for row in sorted(listed, key=lambda row: kind == FIGURE and None in row.values):
                texts = (value.text if value else "–" for value in row.values)
                if row.disagrees:
                    self._add([row.label, *texts], theme.ink, _medium(13), theme.selected)
                else:
                    colour = theme.ink if row.differs or len(columns) == 1 else theme.faint
                    self._add([row.label, *texts], colour, font(13))
        self._add_notes("Warnings", theme.warning, columns, [c.warnings for c in columns])
        self._fit_notes()

    def _add_notes(
        self, title: str, colour: str, columns: Sequence[Compared], notes: Sequence[Sequence[str]]
    ) -> None:
        if any(notes):
            texts = (
                restate("\n".join(map(column.entry.inputs.labelled, lines)), self._system)
                for column, lines in zip(columns, notes, strict=True)
            )
            self._notes.append(self.rowCount())
            self._add([title, *texts], colour, font(12))

    def _add(self, texts: list[str], colour: str, lettering: QFont, tint: str = "") -> None:
        index = self.rowCount()
        self.insertRow(index)
        for column, text in enumerate(texts):
            item = QTableWidgetItem(text)
            item.setForeground(QColor(colour))
            item.setFont(lettering)
            if tint:
                item.setBackground(QColor(tint))
            if column:
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            self.setItem(index, column, item)

    def _fit_notes(self) -> None:
        for index in self._notes:
            self.resizeRowToContents(index)


def _medium(size: int) -> QFont:
    made = font(size)
    made.setWeight(QFont.Weight.Medium)
    return made
