"""A workbook's sheets as text. No formula is run: only its stored result is read."""

import io
import json
import re
import subprocess
import zipfile
import zlib
from dataclasses import dataclass

from geometry.base.errors import InputError
from geometry.base.processes import child_command, run_child
from geometry.formats.read.limits import COLUMNS, POINTS, UNPACKED_BYTES
from geometry.formats.read.sheet.cells import NO_VALUE
from geometry.formats.read.sheet.lines import too_many_columns, too_many_rows
from geometry.formats.read.source import Source

CELLS = 10_000_000
"""Of the rectangles that hold each sheet's cells, together."""
PARTS = 10_000
MEMORY, SECONDS = 1_200_000_000, 60

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_READ = (".xml", ".rels", ".bin", "mimetype")
_LAST_ROW = 2**20
_CELL_PLACE = re.compile(rb'<c r="([A-Z]{1,9})')
_ROW_PLACE = re.compile(rb'<row r="(\d{1,12})')
_FORMULA_CELL = re.compile(
    rb"<(?P<ns>(?:\w{1,20}:)?)c(?P<attributes>\s[^<>]*+)?>\s*+"
    rb"<(?P=ns)f\b[^<>]*+(?:(?<=/)>|>[^<]*+</(?P=ns)f>)\s*+"
    rb"(?P<empty><(?P=ns)v\s*+/>|<(?P=ns)v></(?P=ns)v>)?\s*+</(?P=ns)c>"
)
_OPEN_FORMULA = re.compile(rb"<table:table-cell(?=[^<>]*table:formula=)(?![^<>]*:value-type=)")


@dataclass(frozen=True)
class Worksheet:
    title: str
    hidden: bool
    text: str
    """A line for each row, with tabs between the cells."""


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _COMPOUND))


def hides_errors(raw: bytes) -> bool:
    """Whether it is xls or xlsb, whose error cells arrive empty."""
    return raw.startswith(_COMPOUND) or b"xl/workbook.bin" in raw


def worksheets(source: Source) -> list[Worksheet]:
    """Calamine aborts its process on some damaged files, so it is given one of its own."""
    raw = _repacked(source) if source.raw.startswith(_ZIP) else source.raw
    limits = map(str, (MEMORY, CELLS, COLUMNS, UNPACKED_BYTES))
    command = child_command("geometry.formats.read.workbook_process", *limits)
    try:
        done = run_child(command, raw, SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"{source.name} takes more than {SECONDS} s to read.") from None
    if done.returncode:
        raise InputError(
            f"{source.name} is damaged, or its sheets span more than {CELLS:,} cells. "
            "Copy the table alone into a new file."
        )
    match json.loads(done.stdout):
        case "columns":
            raise too_many_columns(source.name)
        case "cells":
            raise too_wide(source)
        case "text":
            raise _too_large(source)
        case str(reason):
            raise unreadable(source, reason)
        case sheets:
            return [Worksheet(*each) for each in sheets]


def _repacked(source: Source) -> bytes:
    """The parts that hold cells, each unpacked no further than the size that was checked."""
    packed = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(source.raw)) as old, zipfile.ZipFile(packed, "w") as new:
            parts = {part.filename: part for part in old.infolist()}
            if len(parts) > PARTS:
                raise InputError(f"{source.name} has more than {PARTS:,} parts.")
            if sum(part.file_size for part in parts.values()) > UNPACKED_BYTES:
                raise _too_large(source)
            for name, part in parts.items():
                if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise unreadable(source, "it is packed by an unusual method")
                if name.lower().endswith(_READ):
                    # A part that is longer than it says is cut short, and so fails its checksum.
                    with old.open(part) as file:
                        content = file.read(part.file_size + 1)
                    _check_span(source, content)
                    new.writestr(name, _with_faults_as_text(content))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise unreadable(source, str(error) or "it ends too soon") from None
    return packed.getvalue()


def _check_span(source: Source, content: bytes) -> None:
    """Calamine fills the whole rectangle between the cells, however few there are."""
    letters = {found[1] for found in _CELL_PLACE.finditer(content)}
    columns = [sum((c - 64) * 26**n for n, c in enumerate(each[::-1])) for each in letters]
    rows = max((int(found[1]) for found in _ROW_PLACE.finditer(content)), default=0)
    if rows > max(POINTS, _LAST_ROW):
        raise too_many_rows(source.name)
    if columns and rows * (max(columns) - min(columns) + 1) > CELLS:
        raise too_wide(source)


def _with_faults_as_text(content: bytes) -> bytes:
    """Calamine gives an error or a missing result as an empty cell, and empty rows are skipped."""

    def marked(cell: re.Match[bytes]) -> bytes:
        attributes = cell["attributes"] or b""
        if cell["empty"] and b't="str"' in attributes:  # the result is "", and is stored
            return cell[0]
        place = b"".join(re.findall(rb'\sr="\w+"', attributes))
        return b'<c%s t="str"><v>%s</v></c>' % (place, NO_VALUE.encode())

    if re.search(rb"<(?:\w{1,20}:)?f[ >/]", content):
        content = _FORMULA_CELL.sub(marked, content)
    text = b' office:value-type="string" office:string-value="%s"' % NO_VALUE.encode()
    content = _OPEN_FORMULA.sub(rb"\g<0>" + text, content)
    return content.replace(b' t="e"', b' t="str"').replace(b' office:string-value=""', b"")


def _too_large(source: Source) -> InputError:
    return InputError(f"{source.name} unpacks to more than {UNPACKED_BYTES // 10**6} MB.")


def too_wide(source: Source) -> InputError:
    return InputError(
        f"{source.name} spans more than {CELLS:,} cells. Delete any stray cell far from the table."
    )


def unreadable(source: Source, reason: str) -> InputError:
    return InputError(f"{source.name} is not a readable spreadsheet: {reason[:200].rstrip('.')}.")
