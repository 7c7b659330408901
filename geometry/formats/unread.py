"""Names the files of other mechanism and CAD programs, which are known but not read."""

import re
from typing import NamedTuple

from geometry.errors import InputError
from geometry.formats.source import Source

_REDRAW = "Export its outline as DXF to import curves, or draw the linkage here"
_FLATTEN = "Save a flat sketch or a face of it as DXF"


class _Format(NamedTuple):
    what: str
    suffixes: str
    advice: str
    mark: bytes | None = None
    """A pattern for its first bytes."""


_FORMATS = (
    _Format(
        "a table of an early PMKS+", "", "Paste its address instead", rb"joints\s+id,x,y,links,"
    ),
    _Format("a SAM project", ".sam", _REDRAW),
    _Format("a GIM model", ".gim", _REDRAW),
    _Format("a Working Model document", ".wm .wm2d .wm3", _REDRAW),
    _Format("an Interactive Physics document", ".ip", _REDRAW),
    _Format(
        "an Algodoo or Phun scene", ".phz .phn", "Draw the linkage here", rb"// (Phun|Algodoo)"
    ),
    _Format(
        "a GeoGebra construction",
        ".ggb .ggt",
        "Export it as SVG to import curves, or draw the linkage here",
        rb"(?s)PK\x03\x04.{26}geogebra|<\?xml[^>]*>\s*<geogebra",
    ),
    _Format("a Geometer's Sketchpad document", ".gsp", "Draw the linkage here"),
    _Format("a Cinderella construction", ".cdy", "Draw the linkage here"),
    _Format("a MechDesigner model", ".cxl .zxl", _REDRAW),
    _Format("an Adams model", ".adm", _REDRAW),
    _Format("a Simulink model", ".slx", "Draw the linkage here"),
    _Format("a URDF robot", ".urdf .xacro", "Draw the linkage here"),
    _Format("a SolveSpace model", ".slvs", _REDRAW, rb"\xb1\xb2\xb3SolveSpaceREV"),
    _Format("a SolidWorks document", ".sldprt .sldasm .slddrw", _FLATTEN),
    _Format("an Inventor document", ".ipt .iam .idw", _FLATTEN),
    _Format("a Fusion design", ".f3d .f3z", _FLATTEN),
    _Format("a FreeCAD document", ".fcstd", _FLATTEN),
    _Format("a CATIA document", ".catpart .catproduct .catdrawing", _FLATTEN, rb"V5_CFV2"),
    _Format("a Creo, NX or Solid Edge model", ".prt .asm .psm", _FLATTEN),
    _Format("a Rhino model", ".3dm", _FLATTEN, rb"3D Geometry File Format"),
    _Format("a SketchUp model", ".skp", _FLATTEN),
    _Format("a Blender scene", ".blend", _FLATTEN, rb"BLENDER[-_\d]"),
    _Format("an OpenSCAD script", ".scad", _FLATTEN),
    _Format("a STEP model", ".step .stp", _FLATTEN, rb"\s*ISO-10303-21;"),
    _Format("an IGES model", ".iges .igs", _FLATTEN),
    _Format("a Parasolid model", ".x_t .x_b", _FLATTEN),
    _Format("an ACIS model", ".sat .sab", _FLATTEN),
    _Format("an STL mesh", ".stl", _FLATTEN, rb"solid[^\n]*\n\s*facet normal"),
    _Format("a 3MF mesh", ".3mf", _FLATTEN),
    _Format("an OBJ mesh", ".obj", _FLATTEN),
    _Format("a glTF scene", ".glb .gltf", _FLATTEN, rb"glTF\x02\x00"),
)


def refuse_unread(source: Source) -> None:
    """Refuses a file whose first bytes, or else whose name, show it to be one of these."""
    head = source.raw[:1000]
    marked = (each for each in _FORMATS if each.mark and re.match(each.mark, head))
    named = (each for each in _FORMATS if source.suffix in each.suffixes.split())
    if found := next(marked, None) or next(named, None):
        raise InputError(
            f"{source.name} is {found.what}, which Linkwright does not read. {found.advice}."
        )
