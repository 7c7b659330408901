"""The panel under the views: a tab for each group of plots, and one for each table input."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from app.window.panels.table_editor import TableEditor
from app.window.panels.view_tabs import tab_bar
from app.window.project.session import Session
from app.window.views.plot_canvas import PlotCanvas
from app.window.widgets.look import arrange, label, row
from synthesis.core.table_fields import Rows, Table

TABLE_BUTTONS = {"add": "Add row", "remove": "Remove", "paste": "Paste", "load": "Load…"}
"""The button of a table that each command of the Table menu presses."""


class PlotPanel(QWidget):
    turned = Signal()
    """Another table is shown, or none."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.canvas = PlotCanvas()
        self.tables: dict[str, TableEditor] = {}
        self.tabs = tab_bar()
        self.tabs.currentChanged.connect(self._show_tab)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.canvas)
        self._pages.currentChanged.connect(self.turned)
        readout = label(style="small")
        readout.setMinimumWidth(1)
        self.canvas.pointed.connect(readout.setText)
        strip = row(self.tabs, None, readout, style="strip", inset=6)
        arrange(self, strip, self._pages, stretched=self._pages)

    @property
    def shown_table(self) -> TableEditor | None:
        page = self._pages.currentWidget()
        return page if isinstance(page, TableEditor) else None

    def press(self, button: str) -> None:
        if table := self.shown_table:
            table.buttons[button].click()

    def show_table(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(self.tables).index(name))

    def set_rows(self, name: str, rows: Rows, gesture: object = None) -> None:
        self._session.edit({name: self.tables[name].field.dump(rows, exact=True)}, gesture)

    def refresh(self) -> None:
        session = self._session
        inputs, system = session.drafted, session.project.system
        fields = inputs.fields() if inputs else {}
        wanted = {
            k: f for k, f in fields.items() if isinstance(f, Table) and inputs and inputs.uses(k)
        }
        if wanted != {name: editor.field for name, editor in self.tables.items()}:
            self._build_tables(wanted)
        for name, editor in self.tables.items():
            draft = session.draft.get(name)
            rows = editor.field.read(draft, system) if draft is not None else getattr(inputs, name)
            editor.model.show(rows, system)
        groups = (
            dict.fromkeys(plot.group for plot in session.design.plots) if session.design else {}
        )
        titles = [*(field.label for field in wanted.values()), *groups]
        if titles != [self.tabs.tabText(index) for index in range(self.tabs.count())]:
            shown = self.tabs.tabText(self.tabs.currentIndex())
            had_plots = self.tabs.count() > len(wanted)
            with QSignalBlocker(self.tabs):
                while self.tabs.count():
                    self.tabs.removeTab(0)
                for title in titles:
                    self.tabs.addTab(title)
                # The plots come first, unless a table is poses or has just been asked for.
                posed = session.design and session.design.scene.pose_handles
                asked = had_plots and not session.kept
                first = len(wanted) if groups and not (posed or asked) else 0
                fresh = shown not in titles or not had_plots
                self.tabs.setCurrentIndex(first if fresh else titles.index(shown))
        self._show_tab()

    def _build_tables(self, fields: dict[str, Table]) -> None:
        for editor in self.tables.values():
            self._pages.removeWidget(editor)
            editor.deleteLater()
        self.tables = {name: TableEditor(field) for name, field in fields.items()}
        for name, editor in self.tables.items():
            editor.edited.connect(partial(self.set_rows, name))
            editor.refused.connect(partial(self._session.refuse, name))
            self._pages.addWidget(editor)

    def _show_tab(self) -> None:
        index, design = self.tabs.currentIndex(), self._session.design
        self._pages.setCurrentIndex(index + 1 if 0 <= index < len(self.tables) else 0)
        plots = [p for p in design.plots if p.group == self.tabs.tabText(index)] if design else []
        if plots != self.canvas.plots:
            self.canvas.plots = plots
            self.canvas.invalidate()
