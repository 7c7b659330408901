"""What may be done to a curve on its way in: scaling, centring and reversing it."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QLineEdit

from app.window.widgets.look import arrange, label, row
from geometry.base.errors import InputError
from geometry.base.units import LENGTH, UnitSystem
from geometry.formats.read.curves import ImportedCurve
from synthesis.core.inputs import length
from synthesis.core.table_fields import Rows

_WIDTH = length("Width", "Scales the curve about the origin, keeping its shape.")


class Shaping(QFrame):
    changed = Signal()

    def __init__(self, system: UnitSystem) -> None:
        super().__init__()
        self._system = system
        self.wanted_width = QLineEdit()
        self.wanted_width.setAccessibleName("Scale to width")
        self.wanted_width.setToolTip(_WIDTH.help)
        self.reverse = QCheckBox("Reverse its direction")
        self.centre = QCheckBox("Centre it on the origin")
        self.wanted_width.textChanged.connect(self.changed)
        for box in (self.reverse, self.centre):
            box.toggled.connect(self.changed)
        scaling = row(label("Scale to width"), self.wanted_width, spacing=10)
        arrange(self, scaling, self.reverse, self.centre, spacing=6)

    def shaped(self, rows: Rows, curve: ImportedCurve) -> Rows:
        """`rows` are points of `curve`. A closed one keeps its start when it is reversed."""
        points, (low, high) = np.array(rows), np.reshape(curve.bounds, (2, 2))
        width = float(high[0] - low[0])
        self.wanted_width.setPlaceholderText(f"as drawn ({LENGTH.show(width, self._system, 4)})")
        if self.centre.isChecked():
            points -= (low + high) / 2
        if text := self.wanted_width.text().strip():
            points *= self._factor(text, width)
        if self.reverse.isChecked():
            points = np.roll(points[::-1], int(curve.closed and rows[0] != rows[-1]), axis=0)
        return tuple(map(tuple, points.tolist()))

    def _factor(self, text: str, width: float) -> float:
        try:
            wanted = _WIDTH.read(text, self._system)
            _WIDTH.check(wanted)
        except InputError:
            wanted = None
        if wanted is None:
            raise InputError(f"The width must be from {_WIDTH.accepts(self._system)}, or empty.")
        if width < 1e-12:
            raise InputError("This curve has no width to scale. Leave the width empty.")
        return wanted / width
