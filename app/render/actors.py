"""VTK actors for parts and wires. VTK works in millimetres, where its tolerances are at home."""

from typing import Any

import numpy as np

from app.render import vtk_classes as vtk
from app.render.theme import FONT_FILES
from geometry.base.arrays import Floats, Indices
from geometry.scene.colours import ramp, rgb
from geometry.scene.parts import Part, Wire
from geometry.shapes.meshes import mesh
from geometry.shapes.poses import transformed

MM = 1000.0
_CREASE = 25.0
"""Faces that meet at more degrees than this have an edge between them."""
_FONT_FROM_FILE = 4


class Prop:
    """The actors of a part or a wire. Only one that deforms is meshed more than once."""

    def __init__(self, item: Part | Wire) -> None:
        self.item = item
        self._poses = item.poses.copy()
        self._poses[:, :3, 3] *= MM
        self._matrix = vtk.vtkMatrix4x4()
        self._matrix.DeepCopy(self._poses[0].ravel())
        self._frame = 0
        self._lines = _actor(rgb(item.colour))
        self._lines.GetProperty().LightingOff()
        self.actors = [self._lines]
        if isinstance(item, Part):
            self._lines.GetProperty().SetColor(*(0.5 * channel for channel in rgb(item.colour)))
            self._faces = _actor(rgb(item.colour))
            _polish(self._faces.GetProperty(), item)
            self.actors.append(self._faces)
        for actor in self.actors:
            actor.SetUserMatrix(self._matrix)
        self._vertices = self._build(0)

    @property
    def moves(self) -> bool:
        return len(self._poses) > 1 or self.item.deforms

    def set_frame(self, frame: int) -> None:
        if frame != self._frame:
            self._frame = frame
            self._matrix.DeepCopy(self._poses[frame % len(self._poses)].ravel())
            if self.item.deforms:
                self._build(frame)

    def set_pixels(self, pixels: float) -> None:
        width = self.item.width if isinstance(self.item, Wire) else 1.0
        self._lines.GetProperty().SetLineWidth(width * pixels)
        self._lines.GetProperty().SetPointSize(width * pixels)

    def show_as_balls(self) -> None:
        """Draw a wire's points and not its lines."""
        self._lines.GetProperty().SetRepresentationToPoints()
        self._lines.GetProperty().RenderPointsAsSpheresOn()

    def extent(self, frames: int) -> Floats:
        """Some points that span all the room it takes through the cycle."""
        item = self.item
        if not item.deforms:
            poses = self._poses[:: max(len(self._poses) // 36, 1)]
            return transformed(poses, _outermost(self._vertices) * MM).reshape(-1, 3)
        spans = []
        for frame in np.linspace(0, frames - 1, 7).astype(int).tolist():
            points = (
                mesh(item.body(frame)).vertices if isinstance(item, Part) else item.lines(frame)
            )
            pose = self._poses[frame % len(self._poses)]
            spans.append(transformed(pose, _outermost(points.reshape(-1, 3)) * MM))
        return np.vstack(spans)

    def _build(self, frame: int) -> Floats:
        item = self.item
        if isinstance(item, Wire):
            lines = item.lines(frame)
            vertices = lines.reshape(-1, 3)
            data = _poly_data(vertices)
            data.SetLines(_cells(np.arange(len(vertices)).reshape(lines.shape[:2])))
            self._lines.GetMapper().SetInputData(data)
            return vertices
        surface = mesh(item.body(frame))
        data = _poly_data(surface.vertices)
        data.SetPolys(_cells(surface.triangles))
        self._lines.GetMapper().SetInputData(_creases(data))
        if shading := item.shading:
            span = (shading.high - shading.low) or 1.0
            tints = 255 * ramp((shading.values(surface.vertices) - shading.low) / span)
            data.GetPointData().SetScalars(vtk.numpy_to_vtk(tints.astype(np.uint8), deep=True))
            self._faces.GetMapper().ScalarVisibilityOn()
        self._faces.GetMapper().SetInputData(_with_normals(data))
        return surface.vertices


def lettering(style: Any, colour: str) -> None:
    """Give a vtkTextProperty the program's typeface."""
    style.SetColor(*rgb(colour))
    style.SetFontFamily(_FONT_FROM_FILE)
    style.SetFontFile(str(FONT_FILES[1]))
    style.BoldOff()
    style.ItalicOff()
    style.ShadowOff()


def label_actor(text: str, position: Floats, colour: str) -> Any:
    """Text that faces the viewer, centred on a point in mm."""
    label = vtk.vtkBillboardTextActor3D()
    label.SetInput(text)
    label.SetPosition(*position)
    lettering(label.GetTextProperty(), colour)
    label.GetTextProperty().SetJustificationToCentered()
    label.GetTextProperty().SetVerticalJustificationToCentered()
    return label


_WAYS = np.array([(x, y, z) for x in range(-2, 3) for y in range(-2, 3) for z in (-1, 0, 1)], float)


def _outermost(points: Floats) -> Floats:
    return np.asarray(points[np.unique(np.argmax(points @ _WAYS.T, axis=0))])


def _polish(finish: Any, part: Part) -> None:
    # A shaded part is lit more evenly, so that its colours can be read against the scale.
    finish.SetAmbient(0.55 if part.shading else 0.22)
    finish.SetDiffuse(0.5 if part.shading else 0.8)
    finish.SetSpecular(0.0 if part.shading else 0.22)
    finish.SetSpecularPower(28)
    finish.SetSpecularColor(1, 1, 1)
    finish.SetOpacity(part.opacity)
    finish.BackfaceCullingOn()


def _with_normals(data: Any) -> Any:
    normals = vtk.vtkPolyDataNormals()
    normals.SetInputData(data)
    normals.SetFeatureAngle(_CREASE)
    normals.ConsistencyOff()
    normals.Update()
    return normals.GetOutput()


def _creases(data: Any) -> Any:
    creases = vtk.vtkFeatureEdges()
    creases.SetInputData(data)
    creases.ExtractAllEdgeTypesOff()
    creases.FeatureEdgesOn()
    creases.SetFeatureAngle(_CREASE)
    creases.ColoringOff()
    creases.Update()
    return creases.GetOutput()


def _poly_data(vertices: Floats) -> Any:
    points = vtk.vtkPoints()
    points.SetData(vtk.numpy_to_vtk(vertices * MM, deep=True))
    data = vtk.vtkPolyData()
    data.SetPoints(points)
    return data


def _cells(rows: Indices) -> Any:
    cells = vtk.vtkCellArray()
    indices = vtk.numpy_to_vtkIdTypeArray(rows.astype(np.int64).ravel(), deep=True)
    cells.SetData(rows.shape[1], indices)
    return cells


def _actor(colour: tuple[float, ...]) -> Any:
    mapper = vtk.vtkPolyDataMapper()
    mapper.ScalarVisibilityOff()
    mapper.SetResolveCoincidentTopologyToPolygonOffset()
    mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1, 1)
    actor = vtk.vtkActor()
    actor.SetMapper(mapper)
    actor.GetProperty().SetColor(*colour)
    return actor
