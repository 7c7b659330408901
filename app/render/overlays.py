"""What is drawn over the parts of the 3D view: coordinate frames and the colour scale."""

from functools import partial
from typing import Any

import numpy as np

from app.render import vtk_classes as vtk
from app.render.actors import MM, Prop, label_actor, lettering
from geometry import colours
from geometry.arrays import Floats
from geometry.parts import Shading, Wire
from geometry.scene import PoseHandles
from geometry.units import System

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


class ColourScale:
    def __init__(self, shading: Shading, system: System, ink: str) -> None:
        unit = shading.quantity.unit(system)
        table = vtk.vtkLookupTable()
        table.SetNumberOfTableValues(64)
        for index, tint in enumerate(colours.ramp(np.linspace(0, 1, 64))):
            table.SetTableValue(index, *tint, 1)
        table.SetRange(shading.low / unit.size, shading.high / unit.size)
        self._bar = bar = vtk.vtkScalarBarActor()
        bar.SetLookupTable(table)
        bar.UnconstrainedFontSizeOn()
        bar.SetTextPositionToPrecedeScalarBar()
        bar.SetLabelFormat("{:.4g}  ")
        self._title = vtk.vtkTextActor()
        self._title.SetInput(f"{shading.label} [{unit.symbol}]" if unit.symbol else shading.label)
        self._title.GetTextProperty().SetJustificationToRight()
        self._styles = [bar.GetLabelTextProperty(), self._title.GetTextProperty()]
        for style in self._styles:
            lettering(style, ink)
        self.actors = [bar, self._title]

    def place(self, size: tuple[int, int], pixels: float, dpi: int) -> None:
        """In the upper right corner."""
        width, height = (max(side, 1) / pixels for side in size)
        tall = min(170, height / 2)
        self._bar.SetPosition(1 - 78 / width, 1 - (42 + tall) / height)
        self._bar.SetPosition2(64 / width, tall / height)
        self._bar.SetBarRatio(0.22)
        self._title.SetPosition(size[0] - 14 * pixels, size[1] - 28 * pixels)
        for style in self._styles:
            style.SetFontSize(round(12 * pixels * 72 / dpi))


class Remark:
    def __init__(self, text: str, ink: str) -> None:
        self.actor = vtk.vtkTextActor()
        self.actor.SetInput(text)
        lettering(self.actor.GetTextProperty(), ink)

    def place(self, height: int, pixels: float, dpi: int, start: tuple[int, int] = (0, 0)) -> None:
        """In the upper left corner of a picture, of which the window shows a part from `start`."""
        self.actor.SetPosition(14 * pixels - start[0], height - 28 * pixels - start[1])
        self.actor.GetTextProperty().SetFontSize(round(12 * pixels * 72 / dpi))
