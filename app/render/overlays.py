"""What is drawn over the parts of the 3D view: coordinate frames and the colour scale."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from app.render import vtk_classes as vtk
from app.render.actors import MM, Prop, label_actor, lettering
from geometry.base.arrays import Floats
from geometry.base.numbers import plain
from geometry.base.units import UnitSystem
from geometry.scene import colours
from geometry.scene.parts import Shading, Wire
from geometry.scene.scene import PoseHandles

AXIS_COLOURS = (colours.RED, colours.GREEN, colours.BLUE)
MOST_GRIPS = 24
"""With more poses than this, their frames have no numbers and cannot be dragged."""


def frame_points(handles: PoseHandles) -> Floats:
    """For each pose, its origin and the tips of its three axes."""
    origins = handles.poses[:, None, :3, 3]
    axes = np.swapaxes(handles.poses[:, :3, :3], 1, 2)
    return np.concatenate([origins, origins + handles.size * axes], axis=1)


def _top_layer(window: Any) -> Any:
    renderer = vtk.vtkRenderer()
    renderer.SetLayer(1)
    window.SetNumberOfLayers(2)
    window.AddRenderer(renderer)
    return renderer


class AxesMarker:
    """x, y and z. Its letters are lines, because text would cost a tenth of each frame's time."""

    _LETTERS = (
        [(-1 - 1j, 1 + 1j), (-1 + 1j, 1 - 1j)],
        [(-1 + 1j, 0), (1 + 1j, 0), (0, -1j)],
        [(-1 + 1j, 1 + 1j), (1 + 1j, -1 - 1j), (-1 - 1j, 1 - 1j)],
    )

    def __init__(self, window: Any) -> None:
        self.renderer = _top_layer(window)
        self._across: Floats = np.eye(3)[:2]
        self._looks = 0
        self.props = [
            Prop(Wire(partial(self._lines, axis), c, width=1.8))
            for axis, c in enumerate(AXIS_COLOURS)
        ]
        for prop in self.props:
            self.renderer.AddActor(prop.actors[0])

    def face(self, across: Floats) -> None:
        """Turn the letters to a view with these directions to the right and upwards."""
        self._across, self._looks = across, self._looks + 1
        for prop in self.props:
            prop.set_frame(self._looks)

    def _lines(self, axis: int, _frame: int) -> Floats:
        tip, strokes = np.eye(3)[axis], np.array(self._LETTERS[axis], complex)
        letter = (
            1.33 * tip
            + np.stack([0.11 * strokes.real, 0.15 * strokes.imag], axis=-1) @ self._across
        )
        return np.asarray(np.vstack([[[0 * tip, tip]], letter]) / MM)


class PoseFrames:
    """The poses' coordinate frames, in a layer of their own so that no part hides them."""

    def __init__(self, window: Any) -> None:
        self.renderer = _top_layer(window)
        self.renderer.DrawOff()
        self._props: list[Prop] = []
        self._labels: list[Any] = []

    def show(self, handles: PoseHandles | None, ink: str) -> None:
        self.renderer.RemoveAllViewProps()
        self.renderer.SetDraw(handles is not None)
        self._props, self._labels = [], []
        if handles is None:
            return
        points = frame_points(handles)
        for n, colour in enumerate(AXIS_COLOURS, 1):
            self._props.append(Prop(Wire(points[:, [0, n]], colour, width=2.0)))
        if len(points) <= MOST_GRIPS:
            for n, colour in enumerate((colours.GOLD, *AXIS_COLOURS)):
                self._props.append(Prop(Wire(points[:, [n, n]], colour, width=9.0 if n else 12.0)))
                self._props[-1].show_as_balls()
            places = points[:, 0] - 0.2 * (points[:, 1:] - points[:, :1]).sum(axis=1)
            self._labels = [label_actor(str(n), MM * at, ink) for n, at in enumerate(places, 1)]
        for actor in (*(prop.actors[0] for prop in self._props), *self._labels):
            self.renderer.AddActor(actor)

    def set_pixels(self, pixels: float, dpi: int) -> None:
        for prop in self._props:
            prop.set_pixels(pixels)
        for label in self._labels:
            label.GetTextProperty().SetFontSize(round(13 * pixels * 72 / dpi))


class View(NamedTuple):
    """A picture of `size` pixels, of which a `window` shows the part from `start` on."""

    size: tuple[int, int]
    pixels: float
    dpi: int
    window: Floats
    start: tuple[int, int] = (0, 0)


def _text(words: str, ink: str) -> Any:
    actor = vtk.vtkTextActor()
    actor.SetInput(words)
    lettering(actor.GetTextProperty(), ink)
    actor.GetTextProperty().SetVerticalJustificationToCentered()
    return actor


def _put(text: Any, x: float, y: float, view: View) -> None:
    text.SetPosition(x - view.start[0], y - view.start[1])
    text.GetTextProperty().SetFontSize(round(12 * view.pixels * 72 / view.dpi))


class ColourScale:
    def __init__(self, shading: Shading, system: UnitSystem, ink: str) -> None:
        unit = shading.quantity.unit(system)
        table = vtk.vtkLookupTable()
        table.SetNumberOfTableValues(64)
        for index, tint in enumerate(colours.ramp(np.linspace(0, 1, 64))):
            table.SetTableValue(index, *tint, 1)
        self._bar = vtk.vtkScalarBarActor()
        self._bar.SetLookupTable(table)
        self._bar.DrawTickLabelsOff()  # VTK lays its own over the bar at times
        self._bar.SetBarRatio(1)
        title = f"{shading.label} [{unit.symbol}]" if unit.symbol else shading.label
        values = np.linspace(shading.high, shading.low, 5) / unit.size
        self._texts = [_text(text, ink) for text in (title, *(plain(v, 4) for v in values))]
        for text in self._texts:
            text.GetTextProperty().SetJustificationToRight()
        self.actors = [self._bar, *self._texts]

    def place(self, view: View) -> None:
        """In the upper right corner."""
        (width, height), pixels = view.size, view.pixels
        tall, top = min(170 * pixels, height / 2), height - 42 * pixels
        corner = np.array([width - 28 * pixels, top - tall]) - view.start
        self._bar.SetPosition(*(corner / view.window))
        self._bar.SetPosition2(*(np.array([14 * pixels, tall]) / view.window))
        title, *labels = self._texts
        _put(title, width - 14 * pixels, height - 22 * pixels, view)
        for label, y in zip(labels, np.linspace(top, top - tall, len(labels)), strict=True):
            _put(label, width - 34 * pixels, y, view)


class Remark:
    def __init__(self, text: str, ink: str) -> None:
        self.actors = [_text(text, ink)]

    def place(self, view: View) -> None:
        """In the upper left corner."""
        _put(self.actors[0], 14 * view.pixels, view.size[1] - 22 * view.pixels, view)
