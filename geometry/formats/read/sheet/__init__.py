"""Reads a table of numbers as people and instruments save it: as text, or as a spreadsheet."""

from collections.abc import Collection

from geometry.base.errors import InputError
from geometry.formats.read.sheet.cells import SIGNAL
from geometry.formats.read.sheet.column_units import LengthQuestion, UnitQuestion
from geometry.formats.read.sheet.headings import known_words
from geometry.formats.read.sheet.layout import find_layout
from geometry.formats.read.sheet.lines import split_lines
from geometry.formats.read.sheet.opensim import marker_layout, storage_layout
from geometry.formats.read.sheet.oscilloscope import scope_layout
from geometry.formats.read.sheet.stacks import blocks
from geometry.formats.read.sheet.table import Sheet
from geometry.formats.read.sheet.tracks import chosen_track, is_chosen, tracks_of
from geometry.formats.read.sheet.workbook import Worksheet, hides_errors, is_workbook, worksheets
from geometry.formats.read.sheet.xml_workbook import is_xml_workbook, xml_worksheets
from geometry.formats.read.source import Question, Source
from geometry.formats.read.text import decode
from geometry.formats.read.unread import refuse_unread

__all__ = ["SIGNAL", "LengthQuestion", "Sheet", "UnitQuestion", "read_sheet", "read_tracks"]


def read_sheet(source: Source, names: Collection[str] = ()) -> Sheet:
    """The table, or its chosen track. `names` are those of the columns that will be wanted."""
    return chosen_track(source, tracks_of(_tables(source), names))


def read_tracks(source: Source, names: Collection[str]) -> list[Sheet]:
    """Every track, unless the user has chosen one."""
    tracks = tracks_of(_tables(source), names)
    return [chosen_track(source, tracks)] if is_chosen(source) else tracks


def _tables(source: Source) -> list[Sheet]:
    if is_xml_workbook(source.raw):
        return _chosen_worksheet(source, xml_worksheets(source))
    refuse_unread(source)
    if is_workbook(source.raw):
        tables = _chosen_worksheet(source, worksheets(source))
        for sheet in tables if hides_errors(source.raw) else ():
            if "" in (rows := sheet.lines[sheet.layout.start : sheet.layout.stop]):
                source.note(
                    f"{sheet.name}, line {sheet.layout.start + rows.index('') + 1} is empty, or "
                    "holds only errors such as #N/A. Save it as xlsx to have those reported."
                )
        return tables
    if tables := _tables_in(source, source.name, decode(source.raw, known_words)):
        return tables
    raise _no_numbers(source)


def _tables_in(source: Source, name: str, text: str, *, in_workbook: bool = False) -> list[Sheet]:
    lines = split_lines(text, name)
    if layout := (
        marker_layout(lines, name)
        or storage_layout(lines, name, source.suffix)
        or scope_layout(source, lines)
    ):
        found = [layout]
    elif layout := find_layout(lines, name, "\t" if in_workbook else ""):
        found = blocks(lines, name, layout)
    else:
        return []
    is_stacked = len(found) > 1
    return [
        Sheet(source, name, lines, each, in_workbook, each.title if is_stacked else "")
        for each in found
    ]


def _chosen_worksheet(source: Source, found: list[Worksheet]) -> list[Sheet]:
    sheets: dict[str, list[Sheet]] = {}
    for each in found:
        name = source.name if len(found) == 1 else f"{source.name}, sheet {each.title}"
        if tables := _tables_in(source, name, each.text, in_workbook=True):
            sheets[each.title] = tables
    if not sheets:
        raise _no_numbers(source)
    if len(sheets) == 1 and "sheet" not in source.answers:
        return next(iter(sheets.values()))
    shown = [each.title for each in found if each.title in sheets and not each.hidden]
    question = Question(
        "sheet",
        "Sheet",
        f"has numbers on {len(sheets)} sheets",
        {title: title if title in shown else f"{title} (hidden)" for title in sheets},
        shown[0] if len(shown) == 1 else None,
    )
    return sheets[source.ask(question)]


def _no_numbers(source: Source) -> InputError:
    return InputError(
        f"{source.name} has no rows of numbers. A table needs two columns or more, separated by "
        "commas, semicolons, tabs or spaces."
    )
