"""STEP files of named, coloured, exact solids or curves, in millimetres."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.Quantity import Quantity_Color, Quantity_TypeOfColor
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

from geometry.base.arrays import Floats
from geometry.fabrication.print_bed import box, lying, shifted
from geometry.formats.write.brep import MM, drawn, exact, transform
from geometry.scene.colours import rgb
from geometry.scene.parts import Part, Role
from geometry.scene.wireframe import Strand
from geometry.shapes.meshes import mesh


def write_assembly(
    parts: Sequence[Part],
    title: str,
    path: Path,
    progress: Callable[[float], None] = lambda _: None,
) -> None:
    """Frozen parts in their places. Pins or spacers that are alike share one product."""
    document = _Document()
    assembly = document.assembly(title)
    products: dict[object, Any] = {}
    for index, part in enumerate(parts):
        progress(0.7 * index / len(parts))
        if part.role in (Role.PIN, Role.SPACER):
            model = lying(part)
            low, high = box(model)
            model = shifted(model, -(low + high)[:2] / 2)
            points = mesh(model.body()).moved(model.pose(0)).vertices
            key = part.role, part.colour, np.round(points * 1e9).astype(np.int64).tobytes()
            if key not in products:
                width, _, height = (high - low) * MM
                name = f"{part.role} {width:.4g} x {height:.4g} mm"
                products[key] = document.product(_placed(model), name, part.colour)
            product, pose = products[key], part.pose(0) @ np.linalg.inv(model.pose(0))
        else:
            product = document.product(exact(part.body()), part.name, part.colour)
            pose = part.pose(0)
        document.place(assembly, product, part.name, pose)
    document.write(path)


def write_part(part: Part, path: Path) -> None:
    """One frozen part, with no assembly round it."""
    document = _Document()
    document.product(_placed(part), part.name, part.colour)
    document.write(path)


def write_wires(strands: Iterable[Strand], title: str, path: Path) -> None:
    """Each strand is a product, since that is where CAD programs look for a name."""
    document = _Document()
    assembly = document.assembly(title)
    for strand in strands:
        product = document.product(drawn(strand), strand.name, strand.colour, "Curv")
        document.place(assembly, product, strand.name, np.eye(4))
    document.write(path)


def _placed(part: Part) -> Any:
    return BRepBuilderAPI_Transform(exact(part.body()), transform(part.pose(0)), True).Shape()


class _Document:
    def __init__(self) -> None:
        # OpenCascade prints its statistics to standard output, which is reserved for results.
        for printer in Message.DefaultMessenger_s().Printers():
            printer.SetTraceLevel(Message_Gravity.Message_Fail)
        self._document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        XCAFDoc_DocumentTool.SetLengthUnit_s(self._document, 1 / MM)
        self._shapes = XCAFDoc_DocumentTool.ShapeTool_s(self._document.Main())
        self._paints = XCAFDoc_DocumentTool.ColorTool_s(self._document.Main())

    def assembly(self, name: str) -> Any:
        return _named(self._shapes.NewShape(), name)

    def product(self, shape: Any, name: str, colour: str, painted: str = "Surf") -> Any:
        label = _named(self._shapes.AddShape(shape, False), name)
        paint = Quantity_Color(*rgb(colour), Quantity_TypeOfColor.Quantity_TOC_sRGB)
        self._paints.SetColor(label, paint, getattr(XCAFDoc_ColorType, f"XCAFDoc_Color{painted}"))
        return label

    def place(self, assembly: Any, product: Any, name: str, pose: Floats) -> None:
        _named(self._shapes.AddComponent(assembly, product, TopLoc_Location(transform(pose))), name)

    def write(self, path: Path) -> None:
        self._shapes.UpdateAssemblies()
        writer = STEPCAFControl_Writer()
        Interface_Static.SetCVal_s("write.step.unit", "MM")
        writer.Transfer(self._document)
        if writer.Write(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise OSError("the file could not be written in full")
        # OpenCascade writes UTF-8, which the edition of ISO 10303-21 that it names does not allow.
        if not (text := path.read_bytes()).isascii():
            path.write_bytes(re.sub(rb"[\x80-\xff](?:[\r\n]*[\x80-\xff])*", _escaped, text))


def _escaped(run: re.Match[bytes]) -> bytes:
    letters = run[0].translate(None, b"\r\n").decode(errors="replace")
    return b"\\X2\\" + letters.encode("utf-16-be").hex().upper().encode() + b"\\X0\\"


def _named(label: Any, name: str) -> Any:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))
    return label
