"""The sketches of several designs in a row, which follow one time cursor."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy

from app.render.theme import Theme
from app.reports.comparison import Compared
from app.window.views.sketch_painter import Viewport
from app.window.views.sketch_view import SketchView
from app.window.widgets.look import arrange, clear, frame, label, row
from geometry.base.units import UnitSystem
from geometry.scene.scene import Scene
from geometry.scene.strokes import Layer, decimals

_MARGIN = 22


class _Sketch(SketchView):
    """To look at only. The table has the numbers, for which a small view has no room."""

    def __init__(self, scene: Scene | None, theme: Theme, system: UnitSystem) -> None:
        super().__init__()
        self.setMinimumSize(40, 120)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.scene = scene and replace(scene, handles=())
        self.theme, self.system, self.hidden = theme, system, {Layer.DIMENSIONS, Layer.LABELS}
        self.peers: Sequence[_Sketch] = ()
        """Those whose scale it shares."""

    @property
    def fitted(self) -> tuple[complex, float]:
        return self.scene.fit(self.width(), self.height(), _MARGIN) if self.scene else (0j, 1e-9)

    @property
    def viewport(self) -> Viewport:
        dot = max(each.fitted[1] for each in (self, *self.peers))
        return Viewport(self.fitted[0], dot, complex(self.width(), self.height()))


class _Column(QFrame):
    def __init__(self, compared: Compared, theme: Theme, system: UnitSystem) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self._name = compared.entry.name
        self._title, self.clock = label(style="strong"), label(style="small")
        self.sketch = _Sketch(compared.design.scene if compared.design else None, theme, system)
        head = frame()
        items = self._title, self.clock
        arrange(head, *items, across=True, margins=(8, 6, 8, 5), stretched=self._title)
        arrange(self, head, row(self.sketch, inset=1), stretched=None).setStretch(1, 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        metrics, room = self._title.fontMetrics(), self.width() - 80
        self._title.setText(metrics.elidedText(self._name, Qt.TextElideMode.ElideMiddle, room))


class SketchStrip(QFrame):
    def __init__(self, theme: Theme, system: UnitSystem) -> None:
        super().__init__()
        self._theme, self._system = theme, system
        self._layout = arrange(self, across=True)
        self._columns: list[_Column] = []

    @property
    def sketches(self) -> list[_Sketch]:
        return [column.sketch for column in self._columns]

    def show_designs(self, designs: Sequence[Compared]) -> None:
        clear(self._layout)
        self._columns = [_Column(each, self._theme, self._system) for each in designs]
        for column in self._columns:
            self._layout.addWidget(column, 1)

    def set_one_scale(self, shared: bool) -> None:
        for sketch in self.sketches:
            sketch.peers = self.sketches if shared else ()
            sketch.update()

    def set_time(self, time: float, cycle: float | None) -> None:
        """Given a `cycle`, each design is stretched to take that long."""
        for column in self._columns:
            if scene := column.sketch.scene:
                index = scene.frame_at(time * scene.duration / cycle if cycle else time)
                column.sketch.set_frame(index)
                places = decimals(scene.duration, UnitSystem.METRIC)
                column.clock.setText(f"{scene.times[index]:.{places}f} s")
