"""Names the files of other mechanism, CAD and measuring programs, which are known but not read."""

import codecs
import re
from typing import NamedTuple

from geometry.base.errors import InputError
from geometry.formats.read.source import Source

_REDRAW = "Export its outline as DXF to import curves, or draw the linkage here"
_FLATTEN = "Save a flat sketch or a face of it as DXF"
_AS_CSV = "Save its numbers as CSV"
_FROM_TRACKER = "Open it in Tracker, and choose File > Export > Data File"
_FROM_KINOVEA = "Open it in Kinovea, and export its trajectories as a spreadsheet or CSV"
_FROM_SCOPE = "Save the waveform as CSV"
_IN_XML, _FIRST_IN_ZIP = rb"(?s)\s*<.*", rb"(?s)PK\x03\x04.{26}"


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
    _Format("a C3D motion capture", ".c3d", "Export its markers as TRC", rb"[\1-\7]P[\0-\xff]\0"),
    _Format("a BVH motion capture", ".bvh", "Export its markers as TRC", rb"\s*HIERARCHY\s+ROOT"),
    _Format(
        "an OpenSim model or set-up",
        ".osim",
        "Give a TRC, MOT or STO file",
        _IN_XML + b"OpenSimDocument",
    ),
    _Format("a Tracker project (TRK)", ".trk", _FROM_TRACKER, _IN_XML + rb"cabrillo\.tracker"),
    _Format(
        "a Tracker archive (TRZ)", ".trz", _FROM_TRACKER, _FIRST_IN_ZIP + rb"[^\0]{1,200}\.trk"
    ),
    _Format("a Kinovea annotation (KVA)", ".kva", _FROM_KINOVEA, _IN_XML + b"KinoveaVideoAnalysis"),
    _Format("Kinovea's JSON", "", _FROM_KINOVEA, rb'(?s)\s*\{.*"producer"\s*:\s*"Kinovea'),
    _Format(
        "a video",
        ".mp4 .mov .avi .mkv",
        "Track it in Tracker or Kinovea, and export the track",
        rb"(?s)\0.{3}ftyp|RIFF.{4}AVI ",
    ),
    _Format("a LeCroy waveform", "", _FROM_SCOPE, rb"(?:#\d{1,10})?WAVEDESC\0"),
    _Format("a Tektronix ISF waveform", ".isf", _FROM_SCOPE, rb":WFM(?:PRE|P|OUTPRE):"),
    _Format("a Keysight or Rigol BIN waveform", "", _FROM_SCOPE, rb"(?s)[AR]G\d\d.{0,8}\0"),
    _Format("an oscilloscope's WFM waveform", ".wfm", _FROM_SCOPE, rb"(?s)..:WFM#"),
    # Not by its name, which tables in plain text have too. The second mark is version 4's.
    _Format(
        "a MATLAB MAT file", "", _AS_CSV, rb"(?s)MATLAB \d\.\d MAT-file|\0{4}.{8}\0{4}.\0{3}\w"
    ),
    _Format("an HDF5 file", ".h5 .hdf5", _AS_CSV, rb"\x89HDF"),
    _Format("a NumPy array", ".npy .npz", _AS_CSV, rb"\x93NUMPY"),
    _Format("a Parquet table", ".parquet", _AS_CSV, rb"PAR1\x15"),
    _Format("a LabVIEW TDMS file", ".tdms", _AS_CSV, rb"TDSm"),
    _Format("a PDF document", ".pdf", "Save it as SVG, or paste its table", rb"%PDF-\d"),
    _Format("a WAV recording", ".wav", _AS_CSV, rb"(?s)RIFF.{4}WAVE"),
    _Format("an Apple Numbers document", ".numbers", _AS_CSV, _FIRST_IN_ZIP + b"Index/"),
    _Format("a flat OpenDocument file (FODS)", ".fods", _AS_CSV, _IN_XML + rb"<office:document\s"),
    _Format(
        "a web page (HTML)",
        "",
        "Open it in a spreadsheet program, and save it as xlsx or CSV",
        rb"(?is)\s*(?:<table|(?:<[?!].*)?<html)[\s>]",
    ),
)


def refuse_unread(source: Source) -> None:
    """Refuses a file whose first bytes, or else whose name, show it to be one of these."""
    head = source.raw[:1000].removeprefix(codecs.BOM_UTF8)
    marked = (each for each in _FORMATS if each.mark and re.match(each.mark, head))
    named = (each for each in _FORMATS if source.suffix in each.suffixes.split())
    if found := next(marked, None) or next(named, None):
        raise InputError(
            f"{source.name} is {found.what}, which Linkwright does not read. {found.advice}."
        )
