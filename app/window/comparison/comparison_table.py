"""The inputs and figures of several designs, with the rows that differ picked out."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from app.render.theme import Theme
from app.reports.comparison import FIGURE, INPUT, Compared, compare
from app.window.widgets.look import font
from geometry.base.units import UnitSystem

LABEL_WIDTH = 240
_ROW = 25


class ComparisonTable(QTableWidget):
    def __init__(self, theme: Theme, system: UnitSystem) -> None:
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
        inputs = [row for row in rows if row.kind == INPUT]
        figures = [r for r in rows if r.kind == FIGURE and (r.differs or not only_differing)]
        shared = [row for row in inputs if not (row.differs or only_differing)]
        # What was changed and what came of it go first, ahead of the long list that is the same.
        for title, listed in (
            ("Inputs that differ", [row for row in inputs if row.disagrees]),
            ("Figures", sorted(figures, key=lambda row: None in row.values)),
            ("Inputs of some only", [r for r in inputs if r.differs and not r.disagrees]),
            ("Inputs in common" if len(columns) > 1 else "Inputs", shared),
        ):
            if listed:
                self._add([title.upper()], theme.faint, _medium(11))
            for row in listed:
                texts = (value.text if value else "–" for value in row.values)
                if row.disagrees:
                    self._add([row.label, *texts], theme.ink, _medium(13), theme.selected)
                else:
                    colour = theme.ink if row.differs or len(columns) == 1 else theme.faint
                    self._add([row.label, *texts], colour, font(13))
                if row.qualifiers:
                    self._notes.append(self.rowCount())
                    tint = theme.selected if row.disagrees else ""
                    self._add(["", *row.qualifiers], theme.faint, font(12), tint)
        if columns and not self.rowCount():
            self._add(["No row differs"], theme.faint, font(13))
        self._add_notes("Warnings", theme.warning, columns, [c.warnings for c in columns])
        self._fit_notes()

    def _add_notes(
        self, title: str, colour: str, columns: Sequence[Compared], notes: Sequence[Sequence[str]]
    ) -> None:
        if any(notes):
            texts = (
                "\n".join(column.entry.inputs.worded(line, self._system) for line in lines)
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
