"""Reads a STEP assembly back, through OpenCascade's reader and analysis classes."""

from dataclasses import dataclass

from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.GProp import GProp_GProps
from OCP.Quantity import Quantity_Color
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator, TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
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


def read_step(path):
    """The assembly's name, and its placed parts by name."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    reader = STEPCAFControl_Reader()
    assert reader.Perform(str(path), document)
    shapes = XCAFDoc_DocumentTool.ShapesLabel_s(document.Main())
    (assembly,) = filter(XCAFDoc_ShapeTool.IsAssembly_s, _children(shapes))
    parts = {}
    for component in _children(assembly):
        original, colour = TDF_Label(), Quantity_Color()
        XCAFDoc_ShapeTool.GetReferredShape_s(component, original)
        XCAFDoc_ColorTool.GetColor_s(original, XCAFDoc_ColorType.XCAFDoc_ColorSurf, colour)
        shown = Quantity_Color.ColorToHex_s(colour).ToCString().lower()
        parts[_name(component)] = ReadPart(XCAFDoc_ShapeTool.GetShape_s(component), shown)
    return _name(assembly), parts
