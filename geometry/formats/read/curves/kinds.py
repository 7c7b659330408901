"""Tells a drawing's format by its content, and by its extension only where that fails."""

import re
import zlib
from typing import Literal

from geometry.formats.read.source import Source

BINARY_DXF = b"AutoCAD Binary DXF"
GZIP = b"\x1f\x8b"

Kind = Literal["dxf", "svg", "dwg"]

_HEAD = 1 << 18
_DXF = re.compile(r"(?:^|[\r\n])[ \t]{0,9}0[ \t]{0,9}[\r\n]{1,3}[ \t]{0,9}SECTION\s")
_SVG = re.compile(r"<(?:\w{1,20}:|!DOCTYPE\s{1,9})?svg[\s>/]")
_SUFFIXES: dict[str, Kind] = {".dxf": "dxf", ".svg": "svg", ".svgz": "svg"}


def kind_of(source: Source) -> Kind | None:
    head = source.raw[:_HEAD]
    if head.startswith(BINARY_DXF):
        return "dxf"
    if re.match(rb"AC10\d\d\0", head):
        return "dwg"
    if head.startswith(GZIP):
        try:
            head = zlib.decompressobj(wbits=31).decompress(head, _HEAD)
        except zlib.error:
            head = b""
    # The head may end within a character, so only its ASCII is looked at.
    text = head.replace(b"\0", b"").decode("ascii", "ignore").lstrip()
    if text.startswith("<"):
        return "svg" if _SVG.search(text) else _SUFFIXES.get(source.suffix)
    if _DXF.search(text) and not source.raw.startswith(GZIP):
        return "dxf"
    return None if _is_table(source, text) else _SUFFIXES.get(source.suffix)


def _is_table(source: Source, text: str) -> bool:
    pairs = re.findall(r"(?m)^[-+.\d]{1,30}[,;\t ]{1,9}[-+.\d]", text[:2000])
    return source.raw.startswith(b"PK\x03\x04") or len(pairs) > 1
