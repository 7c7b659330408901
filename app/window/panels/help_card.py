"""Explains the input that has the focus, and offers a slider for it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from app.window.views.timeline import JumpSlider
from app.window.widgets.look import arrange, label
from geometry.base.fields import Field, Measured, Number
from geometry.base.units import UnitSystem

_HALF = 200


class HelpCard(QFrame):
    """The slider runs from half to twice the value, and returns to the middle when let go."""

    slid = Signal(float, object)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("help")
        self.title = label(style="strong")
        self.text = label(style="small", wrap=True)
        self.slider = JumpSlider()
        self.slider.setRange(-_HALF, _HALF)
        self.slider.setToolTip("Drag to try nearby values. The arrow keys step in a field.")
        self.slider.sliderMoved.connect(self._slide)
        self.slider.sliderReleased.connect(self._recentre)
        arrange(self, self.title, self.text, self.slider, margins=(12, 8, 12, 8), spacing=4)
        self._field: Number | None = None
        self._value = self._latest = 0.0
        self._gesture = object()

    def show_text(self, title: str, text: str) -> None:
        self.title.setText(title)
        self.text.setText(text)
        self.slider.hide()

    def show_field(self, field: Field, value: object, system: UnitSystem) -> None:
        self.title.setText(field.label)
        accepted = f"\nRange: {field.accepts(system)}." if isinstance(field, Measured) else ""
        self.text.setText(field.help + accepted)
        self.slider.setVisible(isinstance(field, Number) and isinstance(value, float))
        if isinstance(field, Number) and isinstance(value, float):
            self._field, self._latest = field, value
            if not self.slider.isSliderDown():
                self._value = value

    def _slide(self, position: int) -> None:
        if field := self._field:
            share = position / _HALF
            span = min(field.high - field.low, 100 * field.quantity.metric.size) / 2
            self.slid.emit(self._value * 2**share if self._value else share * span, self._gesture)

    def _recentre(self) -> None:
        self.slider.setValue(0)
        self._value, self._gesture = self._latest, object()
