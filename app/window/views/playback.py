"""The one time cursor that every view follows."""

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

from geometry.scene.scene import Scene


class Playback(QObject):
    """It keeps its share of the cycle when the scene changes, so an edit does not move it."""

    moved = Signal(int)
    toggled = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.scene: Scene | None = None
        self.speed = 1.0
        self._share = 0.0
        self._clock = QElapsedTimer()
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    @property
    def frame(self) -> int:
        return self.scene.frame_at(self._share * self.scene.loop_time) if self.scene else 0

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def set_scene(self, scene: Scene | None, *, rewind: bool) -> None:
        self.scene = scene
        if rewind:
            self._share = 0.0
        if scene is None:
            self.pause()

    def toggle(self) -> None:
        (self.pause if self.playing else self.play)()

    def play(self) -> None:
        if self.scene and not self.playing:
            self._clock.start()
            self._timer.start()
            self.toggled.emit(True)

    def pause(self) -> None:
        if self.playing:
            self._timer.stop()
            self.toggled.emit(False)

    def seek(self, frame: int) -> None:
        if self.scene:
            self._share = self.scene.times[frame % self.scene.frames] / self.scene.loop_time
            self.moved.emit(self.frame)

    def scrub(self, frame: int) -> None:
        self.pause()
        self.seek(frame)

    def step(self, frames: int) -> None:
        self.scrub(self.frame + frames)

    def _tick(self) -> None:
        if self.scene:
            before, seconds = self.frame, self._clock.restart() / 1000
            self._share = (self._share + self.speed * seconds / self.scene.loop_time) % 1
            if self.frame != before:
                self.moved.emit(self.frame)
