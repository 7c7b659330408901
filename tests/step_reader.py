"""Reads a STEP assembly back, through OpenCascade's reader and analysis classes."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.gp import gp_Trsf
from OCP.GProp import GProp_GProps
from OCP.Quantity import Quantity_Color
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator, TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import (
    XCAFDoc_ColorTool,
    XCAFDoc_ColorType,
    XCAFDoc_DocumentTool,
    XCAFDoc_ShapeTool,
)


@dataclass
class ReadPart:
    shape: object
    colour: str
    product: str = ""

    def each(self, kind):
        explorer = TopExp_Explorer(self.shape, getattr(TopAbs_ShapeEnum, f"TopAbs_{kind}"))
        while explorer.More():
            yield explorer.Current()
            explorer.Next()

    @property
    def is_one_valid_solid(self):
        return len(list(self.each("SOLID"))) == 1 and BRepCheck_Analyzer(self.shape).IsValid()

    @property
    def volume(self):
        properties = GProp_GProps()
        BRepGProp.VolumeProperties_s(self.shape, properties, 1e-7)
        return properties.Mass()

    @property
    def box(self):
        """The lowest and the highest corner, in mm."""
        box = Bnd_Box()
        BRepBndLib.AddOptimal_s(self.shape, box, False, False)
        return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])

    @property
    def vertices(self):
        return np.array([BRep_Tool.Pnt_s(TopoDS.Vertex(v)).Coord() for v in self.each("VERTEX")])

    def moved(self, pose):
        """By a matrix in metres."""
        move = gp_Trsf()
        move.SetValues(*(pose[:3] * [1, 1, 1, 1000]).ravel())
        return replace(self, shape=self.shape.Moved(TopLoc_Location(move)))

    @property
    def cylinders(self):
        """A point on the axis, the direction and the radius of each cylindrical face, in mm."""
        surfaces = [BRepAdaptor_Surface(TopoDS.Face(face)) for face in self.each("FACE")]
        round_ = [
            s.Cylinder() for s in surfaces if s.GetType() == GeomAbs_SurfaceType.GeomAbs_Cylinder
        ]
        return [(c.Location().Coord(), c.Axis().Direction().Coord(), c.Radius()) for c in round_]


def _children(label):
    iterator = TDF_ChildIterator(label)
    while iterator.More():
        yield iterator.Value()
        iterator.Next()


def _name(label):
    name = TDataStd_Name()
    label.FindAttribute(TDataStd_Name.GetID_s(), name)
    return name.Get().ToExtString()


def _read(path):
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    reader = STEPCAFControl_Reader()
    assert reader.Perform(str(path), document)
    labels = _children(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()))
    (top,) = filter(XCAFDoc_ShapeTool.IsFree_s, labels)
    return document, top


def read_single(path):
    """The one part of a file that holds no assembly."""
    _document, label = _read(path)
    assert not XCAFDoc_ShapeTool.IsAssembly_s(label)
    return ReadPart(XCAFDoc_ShapeTool.GetShape_s(label), "", _name(label))


def read_step(path):
    """The assembly's name, and its placed parts by name."""
    _document, assembly = _read(path)
    parts = {}
    for component in _children(assembly):
        original, colour = TDF_Label(), Quantity_Color()
        XCAFDoc_ShapeTool.GetReferredShape_s(component, original)
        XCAFDoc_ColorTool.GetColor_s(original, XCAFDoc_ColorType.XCAFDoc_ColorSurf, colour)
        shown = Quantity_Color.ColorToHex_s(colour).ToCString().lower()
        shape = XCAFDoc_ShapeTool.GetShape_s(component)
        parts[_name(component)] = ReadPart(shape, shown, _name(original))
    return _name(assembly), parts


def overlaps(scene, solids, frames):
    """The common volume in mm^3 of each (name, name, frame) that has one.

    `solids` were read from the scene's first frame. Boxes rule most pairs out, and a pair is
    tested once in each relative pose.
    """
    moves = {
        part.name: [part.pose(frame) @ np.linalg.inv(part.pose(0)) for frame in frames]
        for part in scene.parts
        if not part.illustrative
    }
    assert set(moves) == set(solids)
    found, tested = {}, set()
    for n, frame in enumerate(frames):
        placed = {name: solid.moved(moves[name][n]) for name, solid in solids.items()}
        boxes = {name: solid.box for name, solid in placed.items()}
        for a, b in combinations(placed, 2):
            depths = np.minimum(boxes[a][1], boxes[b][1]) - np.maximum(boxes[a][0], boxes[b][0])
            if depths.min() < 1e-6:
                continue
            relative = np.linalg.inv(moves[a][n]) @ moves[b][n]
            if (key := (a, b, *relative.round(10).ravel())) in tested:
                continue
            tested.add(key)
            common = BRepAlgoAPI_Common(placed[a].shape, placed[b].shape)
            assert common.IsDone(), (a, b, frame)
            if (volume := ReadPart(common.Shape(), "").volume) > 1e-6:
                found[a, b, frame] = volume
    return found
