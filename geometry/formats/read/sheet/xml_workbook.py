"""The sheets of an Excel 2003 XML workbook (SpreadsheetML), which Kinovea writes too."""

import io
import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from geometry.formats.read.limits import COLUMNS, NESTING, POINTS
from geometry.formats.read.sheet.cells import NO_VALUE
from geometry.formats.read.sheet.lines import too_many_columns, too_many_rows
from geometry.formats.read.sheet.workbook import CELLS, Worksheet, too_wide, unreadable
from geometry.formats.read.source import Source
from geometry.formats.read.text import decode
from geometry.formats.read.workbook_process import cell_text

_ROOT = re.compile(r"\s*<(?:.*<)?(?:\w{1,20}:)?Workbook[\s>]", re.DOTALL)
_FIRST_DAY = "1899-12-31T"
"""Excel writes a time of day as a moment of this one."""


def is_xml_workbook(raw: bytes) -> bool:
    return bool(_ROOT.match(decode(raw[:2000])))


def xml_worksheets(source: Source) -> list[Worksheet]:
    try:
        return _worksheets(source)
    except DefusedXmlException:
        raise unreadable(source, "it has a DOCTYPE, which could name other files") from None
    except (ParseError, ValueError) as error:
        raise unreadable(source, str(error)) from None


def _worksheets(source: Source) -> list[Worksheet]:
    sheets: list[Worksheet] = []
    lines: list[str] = []
    depth, spanned, hidden = 0, 0, False
    text = io.StringIO(decode(source.raw).strip())
    for event, element in iterparse(text, ("start", "end"), forbid_dtd=True):
        depth += 1 if event == "start" else -1
        if depth > NESTING:
            raise unreadable(source, f"it is nested more than {NESTING} deep")
        if event == "start":
            continue
        match _local(element.tag):
            case "Row":
                empty_rows = max(int(_attributes(element).get("Index", 0)) - 1 - len(lines), 0)
                if len(lines) + empty_rows > 2 * POINTS:
                    raise too_many_rows(source.name)
                cells = _cells(source, element)
                if (spanned := spanned + empty_rows + len(cells)) > CELLS:
                    raise too_wide(source)
                lines += [""] * empty_rows
                lines.append("\t".join(cells).rstrip("\t"))
                element.clear()
            case "Visible":
                hidden = "Hidden" in (element.text or "")
            case "Worksheet":
                title = _attributes(element).get("Name", f"Sheet{len(sheets) + 1}")
                sheets.append(Worksheet(title, hidden, "\n".join(lines)))
                lines, hidden = [], False
    return sheets


def _cells(source: Source, row: Element) -> list[str]:
    cells: list[str] = []
    for cell in row:
        attributes = _attributes(cell)
        skipped = max(int(attributes.get("Index", 0)) - 1 - len(cells), 0)
        merged = max(int(attributes.get("MergeAcross", 0)), 0)
        if len(cells) + skipped + merged >= COLUMNS:
            raise too_many_columns(source.name)
        data = next((child for child in cell if _local(child.tag) == "Data"), None)
        absent = NO_VALUE if "Formula" in attributes else ""
        cells += [*[""] * skipped, absent if data is None else _text(data), *[""] * merged]
    return cells


def _text(data: Element) -> str:
    text = "".join(data.itertext())
    if _attributes(data).get("Type") == "Number":
        try:
            return cell_text(float(text))
        except ValueError:  # Kinovea has written decimal commas here
            return cell_text(text)
    return cell_text(text.removeprefix(_FIRST_DAY))


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}
