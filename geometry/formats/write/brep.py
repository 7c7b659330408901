"""Exact solids and curves as OpenCascade's shapes, in millimetres, and fine meshes of them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeVertex,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Transform,
)
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.collections import Array1_double, Array1_gp_Pnt, Array1_int
from OCP.GC import GC_MakeArcOfCircle
from OCP.Geom import Geom_BSplineCurve
from OCP.gp import gp_Ax1, gp_Ax2, gp_Circ, gp_Dir, gp_Pln, gp_Pnt, gp_Trsf, gp_Vec
from OCP.ShapeFix import ShapeFix_Face
from OCP.TopAbs import TopAbs_Orientation, TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound

from geometry.base.arrays import Floats, Points, in_space
from geometry.scene.wireframe import Strand
from geometry.shapes.meshes import Mesh, joined
from geometry.shapes.profiles import Path, Polyline, Region, Spline
from geometry.shapes.solids import Compound, Extrusion, Solid

MM = 1000.0


def tessellated(body: Compound, chord: float, angle: float) -> Mesh:
    """The fused body's faces in metres, within `chord` of it and turning by `angle` at most."""
    shape = exact(body)
    # OpenCascade divides a curve at half of the angle that it is given.
    BRepMesh_IncrementalMesh(shape, chord * MM, False, 2 * angle, False)
    return joined(_facets(shape))


def _facets(shape: Any) -> Iterator[Mesh]:
    faces = TopExp_Explorer(shape, TopAbs_ShapeEnum.TopAbs_FACE)
    while faces.More():
        face, place = TopoDS.Face(faces.Current()), TopLoc_Location()
        faces.Next()
        if (net := BRep_Tool.Triangulation_s(face, place)) is None:
            continue
        move = place.Transformation()
        nodes = [net.Node(n + 1).Transformed(move).Coord() for n in range(net.NbNodes())]
        corners = np.array([net.Triangle(n + 1).Get() for n in range(net.NbTriangles())]) - 1
        inward = face.Orientation() == TopAbs_Orientation.TopAbs_REVERSED
        yield Mesh(np.array(nodes) / MM, corners[:, ::-1] if inward else corners)


def drawn(strand: Strand) -> Any:
    """A point, a spline, or some lines."""
    points = [gp_Pnt(*point) for point in strand.points * MM]
    if len(points) == 1:
        pieces = [BRepBuilderAPI_MakeVertex(points[0]).Vertex()]
    elif strand.smooth:
        pieces = [BRepBuilderAPI_MakeEdge(_spline(_controls(strand.points))).Edge()]
    else:
        pieces = [BRepBuilderAPI_MakeEdge(a, b).Edge() for a, b in pairwise(points)]
    # The STEP writer drops a vertex that is not within a compound.
    group, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(group)
    for piece in pieces:
        builder.Add(group, piece)
    return group


def _controls(points: Floats) -> Floats:
    """Of cubic Bézier spans through unevenly spaced points.

    The tangent at a point is that of the parabola through it and its neighbours, by chord length.
    It shrinks to nothing where the curve doubles back, so the spline keeps a cusp.
    """
    chords = np.diff(points, axis=0)
    ends: Literal["wrap", "edge"] = "wrap" if np.array_equal(points[0], points[-1]) else "edge"
    padded = np.pad(chords, ((1, 1), (0, 0)), ends)
    lengths = np.linalg.norm(padded, axis=1, keepdims=True) + 1e-100
    ways, before, after = padded / lengths, lengths[:-1], lengths[1:]
    tangents = (after * ways[:-1] + before * ways[1:]) / (before + after)
    reach = lengths[1:-1] / 3
    spans = points[:-1], points[:-1] + reach * tangents[:-1], points[1:] - reach * tangents[1:]
    return np.vstack([np.stack(spans, axis=1).reshape(-1, 3), points[-1:]])


def transform(pose: Floats) -> Any:
    move = gp_Trsf()
    move.SetValues(*(pose[:3] * [1, 1, 1, MM]).ravel())
    return move


def exact(body: Compound) -> Any:
    """A body's solids, whole and fused."""
    shape, *others = map(_solid, body)
    for other in others:
        union = BRepAlgoAPI_Fuse(shape, other)
        union.SimplifyResult()
        shape = union.Shape()
    pieces = TopExp_Explorer(shape, TopAbs_ShapeEnum.TopAbs_SOLID)
    first = pieces.Current()
    pieces.Next()
    return shape if pieces.More() else first


def _solid(solid: Solid) -> Any:
    if isinstance(solid, Extrusion):
        rise = gp_Vec(0, 0, (solid.top - solid.bottom) * MM)
        shape = BRepPrimAPI_MakePrism(_face(solid.region, solid.bottom), rise).Shape()
    else:
        axis = gp_Ax1(gp_Pnt(), gp_Dir(1, 0, 0))
        shape = BRepPrimAPI_MakeRevol(_face(solid.region, 0.0), axis).Shape()
    return BRepBuilderAPI_Transform(shape, transform(solid.placement), True).Shape()


def _face(region: Region, z: float) -> Any:
    face = BRepBuilderAPI_MakeFace(gp_Pln(_point(0, z), gp_Dir(0, 0, 1)), _wire(region.outer, z))
    for hole in region.holes:
        face.Add(_wire(hole, z))
    fix = ShapeFix_Face(face.Face())
    fix.FixOrientation()
    return fix.Face()


def _wire(path: Path, z: float) -> Any:
    wire = BRepBuilderAPI_MakeWire()
    for segment in path:
        curves: list[tuple[Any, ...]]
        if isinstance(segment, Polyline):
            curves = [(_point(a, z), _point(b, z)) for a, b in pairwise(_corners(segment.vertices))]
        elif isinstance(segment, Spline):
            curves = [(_spline(in_space(segment.controls, z)),)]
        elif segment.is_circle:
            axis = gp_Ax2(_point(segment.centre, z), gp_Dir(0, 0, 1))
            curves = [(gp_Circ(axis, segment.radius * MM),)]
        else:
            through = (_point(segment.point(share), z) for share in (0, 0.5, 1))
            curves = [(GC_MakeArcOfCircle(*through).Value(),)]
        for curve in curves:
            wire.Add(BRepBuilderAPI_MakeEdge(*curve).Edge())
    return wire.Wire()


def _corners(vertices: Points) -> Points:
    """Without the vertices that lie along a straight run, which would only split its face."""
    steps = np.diff(vertices)
    bent = np.abs(np.angle(steps[1:] * steps[:-1].conj())) > 1e-9
    return np.compress(np.concatenate([[True], bent, [True]]), vertices)


def _spline(controls: Floats) -> Any:
    poles, spans = Array1_gp_Pnt(1, len(controls)), len(controls) // 3
    for index, control in enumerate(controls * MM, 1):
        poles.SetValue(index, gp_Pnt(*control))
    knots, repeats = Array1_double(0, spans), Array1_int(0, spans)
    for index in range(spans + 1):
        knots.SetValue(index, index)
        repeats.SetValue(index, 3 if 0 < index < spans else 4)
    curve = Geom_BSplineCurve(poles, knots, repeats, 3)
    # Triple knots read as corners, at which the STEP reader and CAD programs split faces.
    for index in range(spans, 1, -1):
        curve.RemoveKnot(index, 2, 1e-9)
    return curve


def _point(point: complex, z: float) -> Any:
    return gp_Pnt(point.real * MM, point.imag * MM, z * MM)
