"""Designs of the project in columns: their sketches in motion, over their inputs and figures."""

import csv
import io
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QDialog, QListWidget, QListWidgetItem, QScrollArea, QWidget

from app.render.theme import Theme
from app.reports.comparison import Compared, comparison_rows, write_comparison
from app.window.commands.actions import COMMANDS, make_action, paint_icons
from app.window.comparison.comparison_table import LABEL_WIDTH, ComparisonTable
from app.window.comparison.save_dialog import TABLE_KINDS, Saver
from app.window.comparison.series import Series
from app.window.comparison.sketch_strip import SketchStrip
from app.window.project.session import Session
from app.window.views.playback import Playback
from app.window.views.timeline import Timeline
from app.window.widgets.look import arrange, frame, icon, label, push_button, row, size_window
from geometry.formats.write.table_csv import as_text

_AT_FIRST = 4
_NARROWEST = 170
_SCROLL_BAR = 10
_ALONE = (
    "There is only one design to show. To get a second, choose Design > Duplicate and change an "
    "input of the copy, or add a new design. Then compare again."
)


class CompareDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, theme: Theme) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare")
        project = session.project
        self._entries, self._theme, self._system = project.entries, theme, project.system
        self._solved = {project.active: Compared.of(session.design)} if session.design else {}
        self._asked: list[int] = []
        self._saver = Saver(self, session.document.sources)
        self.columns: list[Compared] = []
        self.series, self.playback = Series(self), Playback(self)

        self.designs = QListWidget()
        self.designs.setObjectName("designs")
        self.designs.setIconSize(QSize(17, 17))
        self.designs.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.designs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.designs.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        nearest = sorted(range(len(self._entries)), key=lambda index: abs(index - project.active))
        self._chosen = set(nearest[:_AT_FIRST])
        self.designs.addItems([entry.name for entry in self._entries])
        self.one_scale = QCheckBox("One scale")
        self.one_scale.setToolTip("Draw every sketch at the same scale")
        self.in_step = QCheckBox("Cycles in step")
        self.in_step.setChecked(True)
        self.in_step.setToolTip(
            "Stretch every cycle to the longest. Otherwise all run in true time"
        )
        self.only_differing = QCheckBox("Only rows that differ")
        boxes = self.one_scale, self.in_step, self.only_differing
        side = frame()
        side.setFixedWidth(LABEL_WIDTH)
        heading = row(label("Designs", "heading"), inset=6)
        arrange(side, heading, self.designs, margins=(4, 9, 6, 8), spacing=4)

        self.strip = SketchStrip(theme, self._system)
        self.table = ComparisonTable(theme, self._system)
        top, self._page = frame(), frame("panel")
        margins = 0, 0, _SCROLL_BAR, 0
        arrange(top, side, self.strip, across=True, margins=margins, stretched=self.strip)
        layout = arrange(self._page, top, self.table, margins=(6, 0, 0, 0), spacing=4)
        layout.setStretch(0, 5)
        layout.setStretch(1, 6)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(self._page)

        self.advice = label(style="warning", wrap=True)
        self._actions = self._transport()
        self.timeline = Timeline(self.playback, self._actions)
        self.status = label(style="faint")
        self.copy = push_button("Copy table", "Copy it for a spreadsheet (Ctrl+C)", self._copy)
        self.save = push_button("Save table…", "Write the comparison to a file", self._save)
        foot = frame("timeline")
        buttons = (
            self.copy,
            self.save,
            push_button("Close", "Return to the design (Esc)", self.reject),
        )
        items = *boxes, None, self.status, *buttons
        arrange(foot, *items, across=True, margins=(12, 8, 12, 8), spacing=10)
        arrange(self, self.advice, scroll, self.timeline, foot, stretched=scroll)
        size_window(self, min(max(LABEL_WIDTH + 340 * len(self._entries), 900), 1240), 680)

        self.designs.itemPressed.connect(self._toggle)
        self.one_scale.toggled.connect(self.strip.set_one_scale)
        self.in_step.toggled.connect(lambda: self._follow(self.playback.frame))
        self.only_differing.toggled.connect(self._fill_table)
        self.series.progressed.connect(self._collect)
        self.playback.moved.connect(self._follow)
        self.playback.toggled.connect(self._show_playing)
        QShortcut(QKeySequence.StandardKey.Copy, self, self._copy)
        self._choose()
        self.playback.play()

    def done(self, result: int) -> None:
        self.series.forget()
        self.playback.pause()
        super().done(result)

    def _transport(self) -> dict[str, QAction]:
        """The Motion menu's commands, for this dialog's own time."""
        actions, playback = {}, self.playback
        table: dict[str, Callable[[], None]] = {
            "rewind": lambda: playback.scrub(0),
            "back": lambda: playback.step(-1),
            "play": playback.toggle,
            "forward": lambda: playback.step(1),
            "faster": lambda: self.timeline.step_speed(1),
            "slower": lambda: self.timeline.step_speed(-1),
        }
        for key, run in table.items():
            actions[key] = make_action(COMMANDS[key], self)
            actions[key].triggered.connect(run)
            self.addAction(actions[key])
        paint_icons(actions, self._theme)
        return actions

    def _show_playing(self, playing: bool) -> None:
        self._actions["play"].setIcon(icon("pause" if playing else "play", self._theme))

    def _toggle(self, item: QListWidgetItem) -> None:
        self._chosen ^= {self.designs.row(item)}
        self._choose()

    def _choose(self) -> None:
        self.series.forget()
        # Qt's own tick boxes come out black on a list with no background.
        ticked = icon("checkbox-marked", self._theme, self._theme.accent)
        blank = icon("checkbox-blank-outline", self._theme, self._theme.faint)
        for index in range(self.designs.count()):
            self.designs.item(index).setIcon(ticked if index in self._chosen else blank)
        self._asked = sorted(self._chosen - self._solved.keys())
        if self._asked:
            entries = [self._entries[index] for index in self._asked]
            self.series.start(map(Compared.solved, entries), len(entries))
        self._show()

    def _collect(self) -> None:
        known = len(self._solved)
        self._solved |= zip(self._asked, self.series.results, strict=False)
        if len(self._solved) > known:
            self._show()

    def _show(self) -> None:
        chosen = sorted(self._chosen)
        self.columns = [self._solved[index] for index in chosen if index in self._solved]
        self._page.setMinimumWidth(LABEL_WIDTH + _NARROWEST * len(self.columns))
        self.strip.show_designs(self.columns)
        self.strip.set_one_scale(self.one_scale.isChecked())
        self._fill_table()
        self.advice.setText(_ALONE if len(self._entries) < 2 else "Tick two or more designs.")
        self.advice.setVisible(len(chosen) < 2)
        waiting = len(chosen) - len(self.columns)
        self.status.setText(f"Solving {waiting} more…" if waiting else "")
        for button in (self.copy, self.save):
            button.setEnabled(bool(self.columns))
        scenes = [column.design.scene for column in self.columns if column.design]
        moving = [scene for scene in scenes if scene.frames > 1]
        longest = max(moving, key=lambda scene: scene.duration, default=None)
        if longest and longest is not self.playback.scene:
            self.timeline.suit_speed(longest.duration)
        self.playback.set_scene(longest, rewind=False)
        self._follow(self.playback.frame)

    def _fill_table(self) -> None:
        self.table.show_designs(self.columns, only_differing=self.only_differing.isChecked())

    def _follow(self, index: int) -> None:
        self.timeline.set_frame(index)
        if scene := self.playback.scene:
            cycle = scene.duration if self.in_step.isChecked() else None
            self.strip.set_time(float(scene.times[index]), cycle)

    def _copy(self) -> None:
        text, rows = io.StringIO(), comparison_rows(self.columns, self._system)
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows(map(as_text, cells) for cells in rows)
        QGuiApplication.clipboard().setText(text.getvalue())
        self.status.setText(f"Copied {len(rows)} rows")

    def _save(self) -> None:
        columns = self.columns
        self.status.setText(
            self._saver.save(
                "Comparison",
                TABLE_KINDS,
                lambda draft: write_comparison(columns, draft, self._system),
            )
        )
