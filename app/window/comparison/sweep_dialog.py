"""Sweeps one input of the present design, plots a figure, and applies a value that is picked."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QProgressBar, QWidget

from app.render.theme import Theme
from app.reports.sweep import write_sweep
from app.window.comparison.range_bar import RangeBar
from app.window.comparison.save_dialog import PLOT_KINDS, TABLE_KINDS, Saver
from app.window.comparison.series import Series
from app.window.comparison.sweep_canvas import SweepCanvas
from app.window.project.session import Session
from app.window.widgets.dialogs import FormDialog
from app.window.widgets.look import arrange, frame, label, plain_tip, push_button, row, size_window
from geometry.base.errors import InputError
from synthesis.core.entry import Entry
from synthesis.core.sweep import Point, Sweep, solve_points
from synthesis.core.sweep_ranges import standing

_NAME = Qt.ItemDataRole.UserRole
_MERITS = ("deviation", "rms_error", "min_transmission_angle")
"""Figures that say how good a design is, which make a better first plot than a dimension."""
_HINT = "Point at the curve to read it. Click a point to use its value."


class SweepDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, theme: Theme) -> None:
        super().__init__(parent)
        self.setWindowTitle("Sweep")
        self._session, self._theme, self._system = session, theme, session.project.system
        self.series = Series(self)
        self.sweep: Sweep | None = None
        close = push_button("Close", "Return to the design (Esc)", self.reject)
        if session.design is None:
            words = label(
                "A sweep starts from a solved design. Mend its inputs, or let its search end."
            )
            arrange(self, words, row(None, close), margins=(20, 20, 20, 14), spacing=16)
            return
        self._design = session.design
        self.setWindowTitle(f"Sweep: {self._design.name}")
        self._saver = Saver(self, session.document.sources)
        self._preferred: str | None = None
        """The figure that the user last chose."""

        self.bar = RangeBar(self._design, self._system)
        self.canvas = SweepCanvas(theme, self._system)
        self.figures = QListWidget()
        self.figures.setObjectName("designs")
        self.figures.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        side = frame("panel")
        side.setFixedWidth(250)
        heading = row(label("Figure", "heading"), inset=6)
        arrange(side, heading, self.figures, margins=(6, 10, 4, 4), spacing=6)
        self.problem, self.warning = (label("", s, wrap=True) for s in ("error", "warning"))
        plot = frame("paper")
        notes = self.problem, self.warning
        arrange(plot, self.canvas, *notes, margins=(8, 8, 8, 8), spacing=4, stretched=self.canvas)
        middle = row(side, plot, spacing=0)

        self.progress = QProgressBar(maximum=1000)
        self.progress.setFixedWidth(160)
        self.cancel = push_button("Cancel", "Stop, and keep the points so far", self._cancel)
        self.again = push_button("Run again", "Solve the whole range afresh", self._run)
        self.status = label(style="faint")
        self.status.setMinimumWidth(1)
        self.save_table = push_button(
            "Save table…", "Write every figure at every value", lambda: self._save(TABLE_KINDS)
        )
        self.save_plot = push_button(
            "Save plot…", "Write this plot to a file", lambda: self._save(PLOT_KINDS)
        )
        self.use = push_button(
            "Use value", "Give the design the value picked on the plot", self._apply
        )
        foot = frame("timeline")
        running = self.progress, self.cancel, self.again, self.status
        buttons = self.save_table, self.save_plot, self.use, close
        arrange(
            foot,
            *running,
            *buttons,
            across=True,
            margins=(12, 9, 12, 9),
            spacing=8,
            stretched=self.status,
        )
        arrange(self, self.bar, middle, foot, stretched=middle)
        size_window(self, 1040, 620)

        self.bar.changed.connect(self._run)
        self.series.progressed.connect(self._advance)
        self.figures.currentItemChanged.connect(self._switch)
        self.canvas.picked.connect(self._select)
        self.canvas.confirmed.connect(self._apply)
        self.figures.setFocus()
        self._run()

    @property
    def figure(self) -> str | None:
        item = self.figures.currentItem()
        return item.data(_NAME) if item else None

    def done(self, result: int) -> None:
        self.series.forget()
        super().done(result)

    def _run(self) -> None:
        try:
            over = self.bar.read()
        except InputError as error:
            self._cancel()
            self._note(error.beside(self.bar.variable.name), ())
            return
        entry, variable = Entry.of(self._design), self.bar.variable
        self.sweep = Sweep(entry, variable, over, (), own_figures=self._design.figures)
        self.series.start(solve_points(entry, variable, over), len(over.values(variable)))
        self._select(None)
        self._list_figures(self.sweep)
        self._plot(now=False)
        self._show_state()

    def _cancel(self) -> None:
        self.series.forget()
        self._advance()

    def _advance(self) -> None:
        if self.sweep:
            results = tuple(self.series.results)
            grown = len(results) > len(self.sweep.points)
            self.sweep = replace(self.sweep, points=results)
            if grown or not self.series.busy:
                self._list_figures(self.sweep)
                self._plot(now=not self.series.busy)
            points = self.sweep.points
            if points and not self.series.busy and all(point.reason for point in points):
                self._note(points[0].reason, ())
        self._show_state()

    def _list_figures(self, sweep: Sweep) -> None:
        """Those that this input leaves alone are faint."""
        axes = sweep.axes
        self.figures.blockSignals(True)
        if list(axes) != [self.figures.item(n).data(_NAME) for n in range(self.figures.count())]:
            self.figures.clear()
            for name in axes:
                QListWidgetItem(self.figures).setData(_NAME, name)
        for index, name in enumerate(axes):
            item, changes = self.figures.item(index), sweep.changes(name)
            item.setForeground(QColor(self._theme.ink if changes else self._theme.disabled))
            item.setText(sweep.label(name))
            tip = f"{sweep.title(name)}: {name}{'' if changes else ', which does not change'}"
            item.setToolTip(plain_tip(tip))
        if axes:
            telling = sweep.telling
            first = next((name for name in _MERITS if name in telling), telling[0])
            wanted = self._preferred if self._preferred in axes else first
            self.figures.setCurrentRow(list(axes).index(wanted))
        self.figures.blockSignals(False)

    def _switch(self) -> None:
        self._preferred = self.figure
        self._plot(now=True)

    def _plot(self, *, now: bool) -> None:
        if self.sweep:
            marked = standing(self.sweep.variable, self._design)
            self.canvas.show_sweep(self.sweep, self.figure, marked, now=now)

    def _show_state(self) -> None:
        busy, points = self.series.busy, self.sweep.points if self.sweep else ()
        total = len(self.sweep.range.values(self.sweep.variable)) if self.sweep else 0
        self.progress.setValue(round(1000 * self.series.progress[0]) if self.series.progress else 0)
        self.progress.setVisible(busy)
        self.cancel.setVisible(busy)
        self.again.setVisible(not busy and len(points) < total)
        for button in (self.save_table, self.save_plot):
            button.setEnabled(bool(points) and not busy)
        gaps = sum(point.reason is not None for point in points)
        if len(points) < total:
            self.status.setText(f"{'Solved' if busy else 'Stopped after'} {len(points)} of {total}")
        elif gaps:
            self.status.setText(
                f"No solution at {gaps} of {total} values. Click the red to see why."
            )
        else:
            self.status.setText(_HINT)

    @property
    def _selected(self) -> Point | None:
        index, points = self.canvas.selected, self.sweep.points if self.sweep else ()
        return points[index] if index is not None and index < len(points) else None

    def _select(self, index: int | None) -> None:
        self.canvas.select(index)
        point, words = self._selected, "Use value"
        usable = point is not None and point.reason is None
        if self.sweep and point and usable:
            words = f"Use {self.sweep.variable.show(point.value.value, self._system)}"
        self.use.setText(words)
        self.use.setEnabled(usable)
        self.use.setDefault(usable)
        self._note(point.reason if point else None, point.warnings if point else ())

    def _note(self, problem: str | None, warnings: tuple[str, ...]) -> None:
        for note, lines in ((self.problem, [problem] if problem else []), (self.warning, warnings)):
            note.setText(
                "\n".join(self._design.inputs.worded(line, self._system) for line in lines)
            )
            note.setVisible(bool(lines))

    def _apply(self) -> None:
        if self.sweep and (point := self._selected) and point.reason is None:
            variable = self.sweep.variable
            self.series.forget()
            self._session.discard_draft()
            given = {variable.input: variable.given(point.value.value)}
            self._session.edit(given, step=f"Use {variable.show(point.value.value, self._system)}")
            self.accept()

    def _save(self, kinds: dict[str, str]) -> None:
        if sweep := self.sweep:
            names = [self.figure] if self.figure else []
            marked = standing(sweep.variable, self._design)
            saved = self._saver.save(
                f"{sweep.entry.name} by {sweep.variable.name}",
                kinds,
                lambda draft: write_sweep(sweep, draft, self._system, names, marked),
            )
            self.status.setText(saved or self.status.text())
