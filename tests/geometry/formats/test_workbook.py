import io
import struct
import zipfile

import numpy as np
import openpyxl
import pytest

from geometry.base.errors import InputError
from geometry.base.units import DISTANCE, UnitSystem
from geometry.formats.read.sheet import read_sheet
from geometry.formats.read.source import Ambiguous, Source
from tests.geometry.formats.damage import mutations, survivors
from tests.geometry.formats.workbooks import ods, parts_of, xlsx, zipped

ROWS = [["x", "y"], [1.125, -20], [1234.5, 4]]


def read(given, **answers):
    source = given if isinstance(given, Source) else Source("it", given, None, answers)
    return read_sheet(source).values({"x": DISTANCE, "y": DISTANCE}, UnitSystem.METRIC).tolist()


def xls(rows):
    """BIFF8 records in a compound file of one stream. None is the error #N/A."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def cell(row, column, value):
        place = struct.pack("<3H", row, column, 0)
        if value is None:
            return record(0x205, place + b"\x2a\x01")
        return record(0x203, place + struct.pack("<d", value))

    def entry(name, kind, child, sector, size):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", name, len(name), kind, 1, -1, -1, child, sector, size)

    cells = [cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row)]
    book = start(5) + record(0x85, struct.pack("<IHBB", 37, 0, 1, 0) + b"A") + record(10)
    stream = (book + start(16) + b"".join(cells) + record(10)).ljust(4096, b"\0")
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return header.ljust(512, b"\xff") + chains.ljust(512, b"\xff") + folder + bytes(256) + stream


def test_the_one_sheet_with_numbers_is_read_wherever_its_table_lies():
    table = [["Lid 2"], [], *([None, *row] for row in ROWS)]
    assert read(xlsx(Notes=[["nothing here"]], Lid=table, Empty=[])) == ROWS[1:]


def test_ods_and_xls_are_read():
    assert read(ods(ROWS)) == read(xls(ROWS[1:])) == ROWS[1:]


def test_true_numbers_may_stand_among_text_with_decimal_commas():
    assert read(xlsx(A=[*ROWS, ["2,5", "1.234,5"]])) == [*ROWS[1:], [2.5, 1234.5]]


def test_the_user_chooses_between_sheets_of_numbers():
    raw = xlsx(First=[[7, 8]], Second=ROWS)
    with pytest.raises(Ambiguous, match="#sheet=First or #sheet=Second"):
        read(raw)
    assert read(raw, sheet="second") == ROWS[1:]


def test_a_hidden_sheet_gives_way_with_a_note():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Shown=ROWS, Old=[[7, 8]])))
    book["Old"].sheet_state = "hidden"
    book.save(saved := io.BytesIO())
    assert read(source := Source("it", saved.getvalue())) == ROWS[1:]
    assert "Shown was taken" in source.notes[0]


def test_a_formula_gives_its_stored_value_and_is_never_run():
    parts = parts_of(xlsx(A=[*ROWS, ["=1+1", "=1+1"]]))
    name = "xl/worksheets/sheet1.xml"
    parts[name] = parts[name].replace(b"<v></v>", b"<v/>").replace(b"<v/>", b"<v>7</v>")
    assert read(zipped(parts))[-1] == [7, 7]


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        (xlsx(A=[*ROWS, ["=A2", "=B2"]]), "line 4, x: its formula has no stored value"),
        (ods([*ROWS, ["=A2", "=B2"]]), "line 4, x: its formula has no stored value"),
        (xlsx(A=[[], *ROWS, ["#DIV/0!", "#N/A"], [5, 6]]), "line 5, x: '#DIV/0!'"),
        (xlsx(A=ROWS)[:-30], "not a readable spreadsheet"),
        (zipped({"word/document.xml": b"<a/>"}), "not a readable spreadsheet"),
        (zipped(parts_of(ods(ROWS)), zipfile.ZIP_BZIP2), "unusual method"),
    ],
    ids=range(6),
)
def test_a_fault_in_a_workbook_is_reported(raw, message):
    with pytest.raises(InputError, match=message):
        read(raw)


def test_a_row_of_errors_in_an_xls_is_not_passed_over_silently():
    assert read(source := Source("it", xls([[1, 2], [None, None], [3, 4]]))) == [[1, 2], [3, 4]]
    assert "line 2 is empty, or holds only errors" in source.notes[0]


def test_a_mutated_workbook_gives_finite_numbers_or_a_refusal():
    parts, name = parts_of(xlsx(A=ROWS)), "xl/worksheets/sheet1.xml"
    damaged = (
        *(zipped(parts | {name: sheet}) for sheet in mutations(parts[name], 6)),
        *mutations(ods(ROWS), 12),
        *mutations(xls(ROWS[1:])[:1700], 4),
    )
    read_back = survivors(read, damaged)
    assert all(np.isfinite(table).all() for table in read_back)
    assert 0 < len(read_back) < len(damaged)
