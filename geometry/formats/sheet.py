"""Reads a table of numbers as people save it: CSV, TSV, plain text or a spreadsheet."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from geometry.errors import InputError
from geometry.formats.source import Source
from geometry.formats.text import decode
from geometry.units import Quantity, System, is_unit

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STARTS_AS_NUMBER = re.compile(r"[(+-]?[.,]?\d[\d.,'_ ]*(?:[eE][+-]?\d+)?\)?\s?[^\W\d]{0,6}[°\"%]?")
_HEADING = re.compile(r"(.+?)\s*(?:[\[(](.*)[\])]|[_/ ,]\s*(?:in )?(\S+))")
_COMMA_DECIMAL = re.compile(r"[+-]?(?:\d+|\d{1,3}(?:\.\d{3})+),\d+(?![\d.,])")
_REMARK = re.compile(r"#(?![A-Z/0]+[!?]|N/A)|(?i:(totals?|sum|mean|average):?$)")
"""Starts a comment or a summary row. A spreadsheet's error, such as #REF!, does not."""
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}(?![\d.,])")


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]

    @property
    def numbers(self) -> int:
        return sum(bool(_STARTS_AS_NUMBER.fullmatch(cell)) for cell in self.cells)

    @property
    def is_data(self) -> bool:
        return self.numbers >= 2 and 2 * self.numbers >= sum(map(bool, self.cells))


@dataclass(frozen=True)
class Sheet:
    """A table's cells as text. `name` stands for it in messages."""

    name: str
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    units: tuple[str, ...] = ()
    """A row of units under the header."""

    def has(self, names: Iterable[str]) -> bool:
        return all(self._find(name) for name in names)

    def values(self, columns: Mapping[str, Quantity], system: System) -> list[list[float]]:
        """The wanted columns in SI, found by name, or by their order if there is no header."""
        places = self._places(columns)
        cells = [[_cell(row, index) for index, _ in places] for row in self.rows]
        decimal_comma = _has_decimal_commas(cell for row in cells for cell in row)
        table: list[list[float]] = [[] for _ in self.rows]
        for n, ((name, quantity), (_, unit)) in enumerate(
            zip(columns.items(), places, strict=True)
        ):
            try:
                size = quantity.size_of(unit) if unit else quantity.unit(system).size
            except InputError as error:
                raise InputError(f"{self.name}, column {name}: {error}") from None
            for row, texts, values in zip(self.rows, cells, table, strict=True):
                try:
                    values.append(_number(texts[n], quantity, size, decimal_comma))
                except InputError as error:
                    raise InputError(f"{self.name}, line {row.line}, {name}: {error}") from None
        return table

    def _places(self, columns: Mapping[str, Quantity]) -> list[tuple[int, str]]:
        wanted = ", ".join(columns)
        width = max(len(row.cells) for row in self.rows)
        if self.header and width > len(self.header):
            line = next(row.line for row in self.rows if len(row.cells) > len(self.header))
            raise InputError(
                f"{self.name}, line {line} has more cells than the header. If its numbers have "
                "decimal commas, separate the cells with semicolons"
            )
        if self.header:
            found = {name: self._find(name) for name in columns}
            for name, matches in found.items():
                if len(matches) != 1:
                    count = "more than one" if matches else "no"
                    raise InputError(f"{self.name} has {count} column {name}; it needs {wanted}")
            return [matches[0] for matches in found.values()]
        numeric = [n for n in range(width) if _STARTS_AS_NUMBER.fullmatch(_cell(self.rows[0], n))]
        if len(numeric) != len(columns):
            raise InputError(
                f"{self.name} has {len(numeric)} columns of numbers and no header. "
                f"Add a first line that names the columns {wanted}"
            )
        return [(index, "") for index in numeric]

    def _find(self, name: str) -> list[tuple[int, str]]:
        """The index and unit of each column of this name."""
        plain: list[tuple[int, str]] = []
        with_unit: list[tuple[int, str]] = []
        for index, heading in enumerate(self.header):
            parts = _HEADING.fullmatch(heading)
            if _key(heading) == name:
                plain.append((index, self.units[index] if index < len(self.units) else ""))
            elif parts and _key(parts[1]) == name:
                (plain if parts[3] is None else with_unit).append(
                    (index, parts[2] or parts[3] or "")
                )
        return [(index, unit.strip("[]()- ")) for index, unit in plain or with_unit]


def _key(heading: str) -> str:
    return re.sub(r"[\s_-]+", "_", heading.strip("#:. ").lower())


def _cell(row: Row, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def _has_decimal_commas(cells: Iterable[str]) -> bool:
    """Whether some comma can only be a decimal one."""
    return any(_COMMA_DECIMAL.match(cell) and not _EITHER_WAY.match(cell) for cell in cells)


def _number(cell: str, quantity: Quantity, size: float, decimal_comma: bool) -> float:
    if not cell:
        raise InputError("the cell is empty")
    if decimal_comma:
        if "." in cell and not _COMMA_DECIMAL.match(cell):
            raise InputError(f"'{cell}' has a point, but other numbers have decimal commas")
        cell = cell.replace(".", "").replace(",", ".")
    elif re.match(r"[+-]?\d{1,3}(,\d{3})+\.\d", cell):
        cell = cell.replace(",", "")
    return quantity.parse_with(re.sub(r"(?<=\d)[ '](?=\d{3}(?![\d/]))", "", cell), size)


def read_sheet(source: Source) -> Sheet:
    name, raw = source.name, source.raw
    if raw.startswith(_WORKBOOKS):
        return _arranged(name, _workbook_rows(name, raw))
    return parse_sheet(decode(raw), name)


def parse_sheet(text: str, name: str) -> Sheet:
    """A table from text, split at whichever separator gives its first lines the most numbers."""
    lines = re.split(r"\r\n|\r|\n", text.replace("\0", "").rstrip("\x1a"))

    def split(separator: str, count: int | None = None) -> list[Row]:
        if separator == " ":
            cells: Iterable[list[str]] = (
                re.findall(r"\S+(?:\s+[\[(][^\])]*[\])])?", line) for line in lines[:count]
            )
        else:
            cells = (
                next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
                for line in lines[:count]
            )
        return _rows(cells)

    def merit(separator: str) -> int:
        return sum(
            row.is_data and not any(c[-1:] in (",", ";") for c in row.cells)
            for row in split(separator, 200)
        )

    try:
        # On a tie the earlier wins, so a comma is a separator only where nothing else can be.
        return _arranged(name, split(max(("\t", ";", "|", " ", ","), key=merit)))
    except csv.Error as error:
        raise InputError(f"{name} is not a table: {error}") from None


def _workbook_rows(name: str, raw: bytes) -> list[Row]:
    """The one sheet that holds numbers."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        sheets = {
            title: _rows(book.get_sheet_by_name(title).to_python(skip_empty_area=False))
            for title in book.sheet_names
        }
    except CalamineError as error:
        raise InputError(f"{name} is not a readable spreadsheet: {error}") from None
    filled = {title: rows for title, rows in sheets.items() if any(row.is_data for row in rows)}
    if len(filled) > 1:
        raise InputError(f"{name} has numbers on the sheets {', '.join(filled)}; save one alone")
    return next(iter(filled.values()), [])


def _rows(lines: Iterable[Iterable[object]]) -> list[Row]:
    """The lines that hold anything, with their cells tidied."""
    rows = []
    for number, cells in enumerate(lines, 1):
        texts = [_tidy(str(cell)) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            rows.append(Row(number, tuple(texts)))
    return rows


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.replace("º", "°"))
        cell = re.sub("[\u200b\u200e\u200f\ufeff]", "", re.sub("[\u2212\u2013]", "-", cell))
    cell = cell.strip().removeprefix("'")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _arranged(name: str, rows: list[Row]) -> Sheet:
    """Tell the header from the titles above it, and the data from the notes below."""
    data = [n for n, row in enumerate(rows) if row.is_data and not _REMARK.match(row.cells[0])]
    if not data:
        raise InputError(f"{name} has no rows of numbers")
    above = [row.cells for row in rows[: data[0]]]
    width = (rows[data[0]].numbers + 1) // 2  # decimal commas may have split each in two
    headings = [cells for cells in above if sum(map(bool, cells)) >= max(width, 2)]
    units: tuple[str, ...] = ()
    if len(headings) > 1 and all(is_unit(cell.strip("[]()- ")) for cell in headings[-1]):
        units = headings.pop()
    header = headings[-1] if headings else ()
    header = (
        header[1:] if header[:1] == ("#",) and len(header) > len(rows[data[0]].cells) else header
    )
    # A damaged row among the data stays in, so that it is reported and never skipped.
    body = [
        row
        for n, row in enumerate(rows[data[0] :], data[0])
        if not _REMARK.match(row.cells[0])
        and row.cells != header
        and (n <= data[-1] or row.numbers)
    ]
    if any(
        row.numbers and len(row.cells) >= width for row in rows[: data[0]] if row.cells == header
    ):
        raise InputError(f"{name}, line {rows[data[0] - 1].line} mixes names and numbers")
    return Sheet(name, header, tuple(body), units)
