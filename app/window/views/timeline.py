"""Play, step, scrub and speed."""

import math
from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QComboBox, QFrame, QSlider, QStyle

from app.window.views.playback import Playback
from app.window.widgets.look import arrange, button, label
from geometry.base.units import UnitSystem
from geometry.scene.strokes import decimals

_SPEEDS = (0.0001, 0.001, 0.01, 0.1, 0.25, 0.5, 1, 2, 4, 10)


class JumpSlider(QSlider):
    """A slider whose handle comes to a click on the groove."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(True)
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            position, span = round(event.position().x()) - 7, self.width() - 14
            self.setSliderPosition(
                QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), position, span)
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)


class Timeline(QFrame):
    def __init__(self, playback: Playback, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.setObjectName("timeline")
        self._playback = playback
        self.slider = JumpSlider()
        self.slider.setObjectName("time")
        self.slider.setToolTip("Drag to move through the cycle")
        self.slider.actionTriggered.connect(lambda: playback.scrub(self.slider.sliderPosition()))
        self.clock = label(style="faint")
        self.clock.setFixedWidth(128)
        self.clock.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.speed = QComboBox()
        self.speed.setToolTip("Playback speed; 1× is true time ([ and ])")
        self.speed.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.speed.addItems([f"{speed:g}×" for speed in _SPEEDS])
        self.speed.setCurrentIndex(_SPEEDS.index(1))
        self.speed.currentIndexChanged.connect(self._set_speed)
        self.buttons = {key: button(actions[key]) for key in ("rewind", "back", "play", "forward")}
        widgets = (*self.buttons.values(), self.slider, self.clock, self.speed)
        arrange(self, *widgets, across=True, margins=(8, 4, 8, 4), spacing=4, stretched=self.slider)

    def set_frame(self, frame: int) -> None:
        scene = self._playback.scene
        self.setEnabled(scene is not None)
        if scene:
            self.slider.setRange(0, scene.frames - 1)
            self.slider.setValue(frame)
            places = decimals(scene.duration, UnitSystem.METRIC)
            self.clock.setText(f"{scene.times[frame]:.{places}f} / {scene.duration:.{places}f} s")

    def suit_speed(self, duration: float) -> None:
        """True time, unless a cycle would be too quick to follow or too slow to wait for."""
        watchable = [speed for speed in _SPEEDS if 1 <= duration / speed <= 30]
        fallback = _SPEEDS[0] if duration < 1 else _SPEEDS[-1]
        speed = min(watchable, key=lambda speed: abs(math.log(speed)), default=fallback)
        self.speed.setCurrentIndex(_SPEEDS.index(speed))

    def step_speed(self, steps: int) -> None:
        self.speed.setCurrentIndex(min(max(self.speed.currentIndex() + steps, 0), len(_SPEEDS) - 1))

    def _set_speed(self, index: int) -> None:
        self._playback.speed = _SPEEDS[index]
