"""Run by sheet/workbook.py: takes a workbook's bytes, and prints its sheets or a refusal as JSON.

It stands outside sheet/ and imports nothing of the program's, so that it starts quickly.
"""

import contextlib
import io
import json
import sys

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_LONGEST_CELL = 200


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text  # 1.125 is no 1125
    text = " ".join(str(cell)[:_LONGEST_CELL].replace("\0", "").split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _sheets(raw: bytes, cells: int, columns: int, characters: int) -> object:
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        if (cells := cells - (sheet.end[0] + 1) * sheet.width) < 0:
            return "cells"
        if sheet.width > columns:
            return "columns"
        lines = []
        for row in sheet.iter_rows():
            lines.append("\t".join(map(cell_text, row)).rstrip("\t"))
            if (characters := characters - len(lines[-1])) < 0:
                return "text"
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, "\n".join(lines)))
    return sheets


def main() -> None:
    memory, *limits = map(int, sys.argv[1:])
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # a lower cap is in force
            resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    try:
        found = _sheets(sys.stdin.buffer.read(), *limits)
    except CalamineError as error:
        found = "cells" if "Cell limit" in str(error) else str(error)
    sys.stdout.write(json.dumps(found))


if __name__ == "__main__":
    main()
