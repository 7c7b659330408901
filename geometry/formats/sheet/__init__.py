"""Reads a table of numbers as people save it: CSV, TSV, plain text or a spreadsheet."""

from geometry.errors import InputError
from geometry.formats.sheet.cells import SIGNAL
from geometry.formats.sheet.headings import known_words
from geometry.formats.sheet.layout import find_layout
from geometry.formats.sheet.lines import split_lines
from geometry.formats.sheet.table import Sheet
from geometry.formats.sheet.workbook import hides_errors, is_workbook, worksheets
from geometry.formats.source import Question, Source
from geometry.formats.text import decode
from geometry.formats.unread import refuse_unread

__all__ = ["SIGNAL", "Sheet", "read_sheet"]


def read_sheet(source: Source) -> Sheet:
    refuse_unread(source)
    if is_workbook(source.raw):
        sheet = _chosen_worksheet(source)
        rows = sheet.lines[sheet.layout.start :]
        if hides_errors(source.raw) and "" in rows:
            source.note(
                f"{sheet.name}, line {sheet.layout.start + rows.index('') + 1} is empty, or holds "
                "only errors such as #N/A. Save it as xlsx to have those reported."
            )
        return sheet
    lines = split_lines(decode(source.raw, known_words), source.name)
    if layout := find_layout(lines, source.name):
        return Sheet(source, source.name, lines, layout)
    raise _no_numbers(source)


def _chosen_worksheet(source: Source) -> Sheet:
    found = worksheets(source)
    sheets: dict[str, Sheet] = {}
    for each in found:
        name = source.name if len(found) == 1 else f"{source.name}, sheet {each.title}"
        lines = split_lines(each.text, name)
        if layout := find_layout(lines, name, "\t"):
            sheets[each.title] = Sheet(source, name, lines, layout, in_workbook=True)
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
