"""A scene: named parts, a sketch, and their motion through one cycle."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geometry.base.arrays import Floats, Points, Track, at, bounding_box, direction
from geometry.base.units import Quantity
from geometry.scene.marks import Mark
from geometry.scene.parts import Part, Wire
from geometry.scene.strokes import Element, Layer, Stroke, Viewing, uncrowded
from geometry.shapes.profiles import Path, Polyline

FRAMES = 360
"""The frames in one cycle, unless a tool has a reason for another number."""


@dataclass(frozen=True, eq=False)
class Trace:
    """The path of a point. It lies at z = `height` in the 3D view, or None keeps it out."""

    name: str
    points: Points
    colour: str
    height: float | None = 0.0


@dataclass(frozen=True, eq=False)
class Handle:
    """A point to drag. `drag(frame, pointer)` gives new SI values for the `inputs`."""

    inputs: tuple[str, ...]
    track: Track
    drag: Callable[[int, complex], tuple[float, ...]]


def length_handle(name: str, value: float, root: Track, tip: Track, gain: float = 1.0) -> Handle:
    """A handle at `tip`. Pulling it away from `root` adds `gain` times that to the input."""

    def drag(frame: int, pointer: complex) -> tuple[float, ...]:
        start = at(tip, frame)
        return (value + gain * ((pointer - start) / direction(start - at(root, frame))).real,)

    return Handle((name,), tip, drag)


@dataclass(frozen=True, eq=False)
class PoseHandles:
    """The rows of a pose table, as frames with axes `size` long to drag in the 3D view."""

    input: str
    poses: Floats
    size: float


@dataclass(frozen=True, eq=False)
class Column:
    """A named run of SI values, for a table."""

    name: str
    quantity: Quantity
    values: Floats


@dataclass(frozen=True, eq=False)
class Scene:
    """Frames lie at equal steps of time through `duration`."""

    duration: float
    frames: int
    parts: tuple[Part, ...]
    marks: tuple[Mark, ...]
    traces: tuple[Trace, ...] = ()
    handles: tuple[Handle, ...] = ()
    points: Mapping[str, Points | Floats] = field(default_factory=dict)
    """The named points whose motion is exported: complex in the plane, rows of three in space."""
    travels: Mapping[str, tuple[Points, ...]] = field(default_factory=dict)
    """For each sliding point, the tracks of the two ends of its travel."""
    series: tuple[Column, ...] = ()
    """Further values, one for each frame, that are exported with the motion."""
    wires: tuple[Wire, ...] = ()
    pose_handles: PoseHandles | None = None
    full_size: Mapping[str, tuple[Path, ...]] = field(default_factory=dict)
    """Geometry to make things from, by layer name. DXF holds it besides the sketch."""
    patterns: Mapping[str, tuple[Path, ...]] = field(default_factory=dict)
    """The same for a part that is not cut from sheet. It goes out with a cut sheet too."""
    remark: str = ""
    """A few words for a corner of the 3D view, such as its magnification."""
    layered: bool = False
    """Whether the parts lie in layers along z, which is then the way to draw them apart."""
    repeats: bool = True
    """Whether the first frame follows the last. If not, the last lies at `duration` itself."""

    @cached_property
    def times(self) -> Floats:
        return np.linspace(0, self.duration, self.frames, endpoint=not self.repeats)

    def frame_at(self, time: float) -> int:
        """A scene that does not repeat stays at its last frame."""
        if self.repeats:
            return round(time / self.duration * self.frames) % self.frames
        return min(round(time / self.duration * (self.frames - 1)), self.frames - 1)

    @property
    def loop_time(self) -> float:
        """After this an animation starts again. One that does not repeat first rests at its end."""
        return self.duration * (1.0 if self.repeats else 1.12)

    @cached_property
    def bounds(self) -> tuple[complex, complex]:
        """The lower left and upper right corners of the sketch, over the whole cycle."""
        if not self.marks:
            return -0.02 - 0.04j, 0.2 + 0.12j  # an empty page
        points = np.concatenate(
            [mark.reach() for mark in self.marks] + [trace.points for trace in self.traces]
        )
        return bounding_box(points)

    def fit(self, width: float, height: float, margin: float = 56.0) -> tuple[complex, float]:
        """The centre and dot size at which the sketch fills a picture of so many dots."""
        low, high = self.bounds
        span = high - low or 0.2 + 0.1j
        across, up = (max(side - 2 * margin, side / 2) for side in (width, height))
        return (low + high) / 2, max(span.real / across, span.imag / up, math.ulp(1.0))

    def draw(self, frame: int, viewing: Viewing, hidden: Collection[Layer] = ()) -> list[Element]:
        """One frame of the sketch, from the bottom layer up."""
        elements: list[Element] = [
            Stroke(Layer.TRACES, ((Polyline(trace.points),),), trace.colour, 1.8)
            for trace in self.traces
        ]
        for mark in self.marks:
            elements += mark.draw(frame, viewing)
        elements = uncrowded(elements, viewing)
        shown = [layer for layer in Layer if layer not in hidden]
        return [element for layer in shown for element in elements if element.layer is layer]
