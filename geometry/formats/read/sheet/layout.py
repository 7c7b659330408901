"""Finds a table within its lines: the separator, the header, and where the numbers lie."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import islice

from geometry.formats.read.limits import COLUMNS
from geometry.formats.read.sheet.cells import MISSING, is_number
from geometry.formats.read.sheet.headings import heading, is_usual_unit
from geometry.formats.read.sheet.lines import (
    COMMENT,
    NUMBER_FIRST,
    SEPARATORS,
    cell_at,
    split_cells,
    too_many_columns,
)

_HEAD_LINES, _HEAD_CHARACTERS = 1000, 300_000
"""How far into a file its first numbers may be, not counting comments."""
_ENOUGH_ROWS = 60
_REMARKS = 50
"""How many lines of words may follow the rows."""
_DECLARED = re.compile(r'(?i)"?sep=(.)"?[,;\t ]*')
_UNSPLIT = re.compile(r"[\d.,+-]++[;|\t ][\d.,;|\t +-]++")
WORDS = re.compile(r"[^\W\d]{2}")


@dataclass(frozen=True)
class Layout:
    separator: str
    header: tuple[str, ...]
    numeric: tuple[int, ...]
    """The columns that hold numbers."""
    width: int
    start: int
    stop: int
    """The lines that hold the rows, counted from 0."""
    _: KW_ONLY
    units: tuple[str, ...] = ()
    """A row of units under the header."""
    labels: tuple[str, ...] = ()
    """The row above the header, which may name tracks that stand side by side."""
    others: tuple[int, ...] = ()
    """The columns of other tracks."""
    title: str = ""
    """What stands above it, and so names it among tables that stand one under another."""
    left_out: tuple[int, ...] = ()
    """Lines outside the rows that could be taken for some."""
    stated_units: Mapping[str, str] = field(default_factory=dict)
    """By SI unit, those that the file states for all of its columns."""
    usual_units: Mapping[str, str] = field(default_factory=dict)
    """Likewise, those that its format leads one to expect."""

    @property
    def least_cells(self) -> int:
        """Up to the last column of numbers."""
        return max((*self.numeric, *self.others)) + 1


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]

    @cached_property
    def numeric(self) -> frozenset[int]:
        return frozenset(n for n, cell in enumerate(self.cells) if is_number(cell))

    @property
    def is_data(self) -> bool:
        return len(self.numeric) > 1

    @property
    def is_missing(self) -> bool:
        """Whether it has a stand-in for a number, or only the wreck of several."""
        wrecked = len(self.cells) > 1 and not "".join(self.cells).strip("0123456789.,+-e ")
        return (wrecked and not self.numeric) or any(map(MISSING.fullmatch, self.cells))

    def is_prose(self, numeric: tuple[int, ...], *, loosely: bool) -> bool:
        """Whether it is a remark and no damaged row. `loosely` allows one such as NACA 4412."""
        if self.is_missing:
            return False
        worded = bool(WORDS.match(cell_at(self.cells, numeric[0])))
        return not self.numeric.intersection(numeric) or (worded and loosely)

    def resembles_a_row(self, numeric: tuple[int, ...], width: int) -> bool:
        return len(self.cells) in (width, len(self.numeric)) or len(self.numeric) >= len(numeric)


def is_blank(line: str) -> bool:
    """Whether it holds nothing but separators, or is a rule."""
    rest = line.strip(' \t,;|"\xa0\ufeff\x0c')
    return not rest or (not rest.strip("-=_+:| \t") and ("--" in rest or "==" in rest))


def find_layout(lines: list[str], name: str, separator: str = "") -> Layout | None:
    """None if there are no rows of numbers."""
    head = list(_head(lines))
    if head and (declared := _DECLARED.fullmatch(lines[head[0]])) and declared[1] != '"':
        separator, head = separator or declared[1], head[1:]
    splits = {each: _rows(lines, head, each) for each in separator or SEPARATORS}
    separator = max(splits, key=lambda each: _merit(splits[each], each))
    rows = splits[separator]
    if not (data := [row for row in rows if row.is_data] or _lone_numbers(rows)):
        return None
    if max(len(row.cells) for row in data) > COLUMNS:
        raise too_many_columns(name)
    counts = Counter(n for row in data for n in row.numeric)
    numeric = tuple(sorted(n for n, count in counts.items() if 2 * count > len(data)))
    numeric = numeric or tuple(sorted(data[-1].numeric))
    widths = Counter(len(row.cells) for row in reversed(data))
    width = max(widths.most_common(1)[0][0], numeric[-1] + 1)
    whole = [row for row in data if row.numeric.issuperset(numeric)] or data

    # A title may be all numbers, but the rows have surely begun by the third such line.
    header = _named_header(lines, whole[:3][-1].line, separator, width)
    first = next(row for row in whole if not header or row.line > header.line)
    header = header or _other_header(rows, first, numeric, separator)
    above = [row for row in rows if (header.line if header else -1) < row.line < first.line]
    units = _units_row(lines, header.line if header else -1, first.line, separator)
    above = [row for row in above if not units or row.line > units.line]
    start = first.line
    for row in reversed(above):
        # A line before the first whole row may be a damaged one, which must not be skipped.
        apart = separator == " " or len(row.cells) != width or is_blank(lines[start - 1])
        if header:
            damaged = bool(row.numeric) or row.is_missing or len(row.cells) > 1
        else:
            count = lines[row.line].strip(" ").isdigit()  # of the rows, or a profile's number
            damaged = not count and not row.is_prose(numeric, loosely=apart)
        start = row.line if damaged else start
    stop, below = end_of_rows(lines, start, separator, numeric, width)
    doubtful = [row for row in rows if row.line < start and row.numeric]
    left_out = [
        row.line
        for row in doubtful
        if row in whole or (row in above and row.resembles_a_row(numeric, width))
    ]
    if units and not any(cell.strip("-") for cell in units.cells):
        left_out.append(units.line)
    names, unit_names = (_aligned(row, data, width) for row in (header, units))
    titles = [row.cells for row in rows if header and row.line < header.line]
    return Layout(
        separator,
        names,
        numeric,
        width,
        start,
        stop,
        units=unit_names,
        labels=tuple(titles[-1]) if titles else (),
        left_out=(*left_out, *below),
    )


def _head(lines: list[str]) -> Iterator[int]:
    size = 0
    filled = (n for n, line in enumerate(lines) if line and not COMMENT.match(line))
    for n in islice((n for n in filled if not is_blank(lines[n])), _HEAD_LINES):
        yield n
        if (size := size + len(lines[n])) > _HEAD_CHARACTERS:
            return


def _rows(lines: list[str], head: list[int], separator: str) -> list[_Row]:
    rows, found = [], 0
    for n in head:
        if separator in lines[n] or separator == " " or found:
            rows.append(row := _Row(n, split_cells(lines[n], separator)))
            if (found := found + row.is_data) == _ENOUGH_ROWS:
                break
        else:
            rows.append(_Row(n, [lines[n].strip()]))
    return rows


def _merit(rows: list[_Row], separator: str) -> tuple[float, int]:
    """The rows of numbers, or failing those the names."""

    def weight(row: _Row) -> float:
        words = [cell for n, cell in enumerate(row.cells) if cell and n not in row.numeric]
        if separator == " " and any(row.cells[n].endswith(",") for n in row.numeric):
            return 0.01  # 1, 2 is not "1," and "2"
        sentence = separator == " " and len(words) > 1
        return 0.1 if sentence or any(map(_UNSPLIT.fullmatch, words)) else 1.0

    # A comma may be a decimal one, so it must do clearly better than another separator.
    total = sum(weight(row) for row in rows if row.is_data) * (0.6 if separator == "," else 1)
    if total:
        return total, 0
    # Split at spaces, "x, y" has two names too, but its comma is the separator.
    clean = (row for row in rows[:20] if all(cell == cell.strip(",") for cell in row.cells))
    return 0, max((known_names(row.cells) for row in clean), default=0)


def _lone_numbers(rows: list[_Row]) -> list[_Row]:
    """Under a header, so that a column with nothing in it is reported by its name."""
    named = next((row.line for row in rows if known_names(row.cells) > 1), None)
    return [] if named is None else [row for row in rows if row.numeric and row.line > named]


def known_names(cells: list[str]) -> int:
    return sum(heading(cell).is_known for cell in cells[:COLUMNS])


def _named_header(lines: list[str], stop: int, separator: str, width: int) -> _Row | None:
    """The line with the most names of columns, be it a comment or split in another way."""
    found: dict[tuple[str, ...], _Row] = {}
    # Any number of lost frames may lie between it and the first whole row.
    filled = (n for n in reversed(range(stop)) if lines[n] and not is_blank(lines[n]))
    filled = (n for n in filled if n >= stop - 30 or not NUMBER_FIRST.match(lines[n]))
    for n in reversed(list(islice(filled, 30))):
        comment = COMMENT.match(lines[n]) if not lines[n].startswith('"') else None
        text = lines[n][comment.end() :] if comment else lines[n]
        own = split_cells(lines[n], separator)
        others = [split_cells(text, each) for each in (separator, *SEPARATORS)]
        others.append(split_cells(re.sub(r"\s{2,}", "\t", text.strip()), "\t"))
        others.append(_phrases(others[1 + SEPARATORS.index(" ")]))
        fitting = [cells for cells in (*others, own) if len(cells) == width]
        names_alone = 2 * known_names(own) > len(own) and all(
            known_names(each) < 2 for each in fitting
        )
        if not comment and (separator != " " or names_alone):
            fitting.append(own)
        elif comment and separator != " " and len(own) > width:
            fitting.append(others[0])
        cells = max(fitting, key=known_names, default=[])
        needed = 2 if comment or separator == " " else 1
        if known_names(cells) >= needed and len(cells) > 1 and not _Row(n, cells).is_data:
            found.setdefault(tuple(cells), _Row(n, cells))
    # A line such as "Time,12:30" among the titles names no column.
    rows = [row for row in found.values() if known_names(row.cells) > 1 or not row.numeric]
    rows = [row for row in rows if known_names(row.cells) > 1 or len(row.cells) >= width]
    rows = [row for row in rows if not all(is_usual_unit(c) for c in row.cells if c.strip("-"))]
    rows = [row for row in rows if not any(_is_under_time(row, other) for other in rows[:30])]
    return max(rows, key=lambda row: (known_names(row.cells), row.line), default=None)


def _is_under_time(row: _Row, above: _Row) -> bool:
    """Whether it has "s" right under a time. That is a unit, though it names a position too."""
    pairs = zip(row.cells, above.cells, strict=False)
    return row.line == above.line + 1 and any(
        cell == "s" and heading(name).match("time")[0] for cell, name in pairs
    )


def _phrases(words: list[str]) -> list[str]:
    """Words with each pair joined that makes one name, as "input angle" does."""
    phrases = words[:1]
    for word in words[1:COLUMNS]:
        if heading(pair := f"{phrases[-1]} {word}").is_known:
            phrases[-1] = pair
        else:
            phrases.append(word)
    return phrases


def _other_header(
    rows: list[_Row], first: _Row, numeric: tuple[int, ...], separator: str
) -> _Row | None:
    """The last line of words that has one above each column of numbers."""
    for row in reversed([row for row in rows if row.line < first.line]):
        cells = row.cells
        fits = len(cells) == len(first.cells) if separator == " " else len(cells) > numeric[-1]
        words = not (row.numeric or row.is_missing or _are_units(cells))
        if fits and words and sum(bool(cells[n]) for n in numeric if n < len(cells)) > 1:
            return row
    return None


def _are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    bracketed = all(cell[0] in "[(" and not is_number(cell) for cell in filled)
    return bracketed or any(map(is_usual_unit, filled))


def _units_row(lines: list[str], header: int, first: int, separator: str) -> _Row | None:
    top = header + 1 if header >= 0 else max(first - 30, 0)
    for n in range(top, min(top + 30, first)):
        comment = COMMENT.match(lines[n])
        text = lines[n][comment.end() :] if comment else lines[n]
        row = _Row(n, text.split() if separator == " " else split_cells(text, separator))
        usual = sum(map(is_usual_unit, row.cells))
        prose = separator == " " and 2 * (usual + row.cells.count("-")) <= len(row.cells)
        prose = prose or is_blank(text) or bool(row.numeric)
        if len(row.cells) > 1 and _are_units(row.cells) and not prose:
            return row
    return None


def end_of_rows(
    lines: list[str], start: int, separator: str, numeric: tuple[int, ...], width: int
) -> tuple[int, list[int]]:
    """Where the rows stop, and the remarks below them that could be taken for rows."""
    remarks: list[int] = []
    filled = (n for n in range(len(lines) - 1, start, -1) if lines[n] and not is_blank(lines[n]))
    for count, n in enumerate(n for n in filled if not COMMENT.match(lines[n])):
        row = _Row(n, split_cells(lines[n], separator))
        like = row.resembles_a_row(numeric, width)
        if count > _REMARKS or not row.is_prose(
            numeric, loosely=not like or is_blank(lines[n - 1])
        ):
            return n + 1, remarks
        remarks[:0] = [n] * like
    return start + 1, remarks


def _aligned(row: _Row | None, data: list[_Row], width: int) -> tuple[str, ...]:
    """R and pandas may give their column of row numbers no heading."""
    if row is None:
        return ()
    if len(row.cells) == width - 1 and is_index([each.cells[0] for each in data]):
        return ("", *row.cells)
    return tuple(row.cells)


def is_index(cells: list[str]) -> bool:
    """Whether they count the rows, from 0 or 1."""
    return len(cells) > 1 and any(
        cells == [str(first + n) for n in range(len(cells))] for first in (0, 1)
    )
