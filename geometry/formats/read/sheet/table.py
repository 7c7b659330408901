"""Turns a table's lines into numbers: by NumPy where they are plain, else cell by cell."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, repeat
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from geometry.base.errors import InputError
from geometry.base.unit_sizes import noting_units
from geometry.base.units import Quantity, UnitSystem
from geometry.formats.read.limits import POINTS
from geometry.formats.read.sheet.cells import Notation, is_number
from geometry.formats.read.sheet.columns import Chooser, Column, best_matches, chosen_plane
from geometry.formats.read.sheet.gaps import Gap, Gaps
from geometry.formats.read.sheet.headings import Match
from geometry.formats.read.sheet.last_row import LastRow, judge_last_row
from geometry.formats.read.sheet.layout import Layout, is_blank, is_index
from geometry.formats.read.sheet.lines import COMMENT, cell_at, split_cells, too_many_rows
from geometry.formats.read.source import Ambiguous, Source

Numbered: TypeAlias = tuple[NDArray[np.float64], NDArray[np.intp]]
"""Rows of values, and the line of each."""

_BLOCK = 2000
"""The lines that NumPy is given at once. One odd line slows only its own block."""
_SAMPLE = 200
_SUMMARIES = r"(?i:totals?|sum|mean|average)"
_SUMMARY = re.compile(rf"{_SUMMARIES}:?")
_MAY_BE_NO_ROW = re.compile(rf'\n[ "]*+(?:[#%/!`]|{_SUMMARIES})')
_AS_POINTS = str.maketrans(",.", ".?")
_ON_MORE_CELLS = {
    ",": ". If its numbers have decimal commas, separate the cells with semicolons",
    " ": ". If its cells hold spaces, separate them with tabs",
}


@dataclass(frozen=True, eq=False)
class Sheet:
    source: Source
    name: str
    """Stands for it in messages."""
    lines: list[str]
    layout: Layout
    in_workbook: bool = False
    track: str = ""
    """Its name among the file's tracks."""
    is_sampled: bool = True
    """Whether the rows sample something smooth, so that lost ones may be skipped."""

    @property
    def header(self) -> tuple[str, ...]:
        return self.layout.header

    @property
    def quantities(self) -> int:
        """How many columns hold numbers, other than one that only counts the rows."""
        rows = islice(self._rows(range(self.layout.start, self.layout.stop)), _SAMPLE)
        counted = is_index([cell_at(cells, self.layout.numeric[0]) for _, cells in rows])
        return len(self.layout.numeric) - counted

    def has(self, names: Iterable[str]) -> bool:
        return all(best_matches(self.layout, name)[0] >= Match.SYNONYM for name in names)

    def values(self, columns: Mapping[str, Quantity], system: UnitSystem) -> NDArray[np.float64]:
        """The wanted columns in SI, found by name, or by their order if there is no header."""
        return self.numbered(columns, system)[0]

    def numbered(self, wanted: Mapping[str, Quantity], system: UnitSystem) -> Numbered:
        values, lines = self.with_lost_frames(wanted, system)
        if (lost := np.isnan(values[:, 0])).any():
            values, lines = values[~lost], lines[~lost]
        return _airfoil_in_order(values, lines) if self._is_airfoil(values) else (values, lines)

    def with_lost_frames(self, wanted: Mapping[str, Quantity], system: UnitSystem) -> Numbered:
        """Each lost frame is a row of NaN."""
        with noting_units(lambda note: self.source.note(f"{self.name}: {note}")):
            return self._read(wanted, system)

    def _read(self, wanted: Mapping[str, Quantity], system: UnitSystem) -> Numbered:
        span = range(self.layout.start, self.layout.stop)
        top = [cells for _, cells in islice(self._rows(span), _SAMPLE)]
        spread = self._rows(span[_SAMPLE :: len(span) // _SAMPLE + 1])
        sample = [*top, *(cells for _, cells in spread)]
        if [*wanted] == ["x", "y"] and self.has("xyz"):
            plane = chosen_plane(self.source, self.layout, sample, self.track)
            wanted = dict(zip(plane, wanted.values(), strict=True))
        columns = Chooser(self.source, self.layout, top).columns(wanted, system)
        notation = self._notation(sample, columns)
        gaps = Gaps(self.lines, self.layout, columns, self.is_sampled)
        may_be_cut = self.is_sampled and not self.in_workbook
        last = judge_last_row(self.lines, self.layout, columns) if may_be_cut else LastRow.WHOLE
        if last is LastRow.CUT_OFF:
            span = span[:-1]
        blocks = [
            self._plain(block, columns, notation.mark) or self._careful(block, notation, gaps)
            for block in (span[n : n + _BLOCK] for n in range(0, len(span), _BLOCK))
        ]
        values, lines = (np.concatenate(each) for each in zip(*blocks, strict=True))
        if len(values) > POINTS:
            raise too_many_rows(self.name)
        if last is LastRow.CUT_OFF:
            gaps.skipped[Gap.CUT_OFF] = [span.stop]
        elif last is LastRow.DOUBTFUL and span.stop in lines[-1:] and not np.isnan(values[-1, 0]):
            self.source.note(
                f"{self.name}: kept its last row, at line {span.stop}, though it is shorter than "
                "those above. If the file was cut off there, delete that row."
            )
        gaps.lose_zeroed_frames(values, lines)
        gaps.report(self.source, self.name, kept=int(np.isfinite(values[:, 0]).sum()))
        for n in self.layout.left_out[:5]:
            self._leave_out(n)
        return values, lines

    def _is_airfoil(self, values: NDArray[np.float64]) -> bool:
        """Whether it is in Lednicer's form: two counts, then each surface from the nose."""
        first = self.lines[self.layout.start].split()
        counts = [int(n[1]) for cell in first if (n := re.fullmatch(r"(\d{1,4})\.0*", cell))]
        return (
            len(counts) == len(first) == values.shape[1] == 2
            and min(counts) > 2
            and sum(counts) == len(values) - 1
            and values[1, 0] == values[1 + counts[0], 0] < values[0, 0] / 2
        )

    def _leave_out(self, n: int) -> None:
        if len(self.source.notes) < 20:
            shown = " ".join(self.lines[n].split())[:40]
            self.source.note(f"{self.name}, line {n + 1} was left out as a remark: {shown}")

    def _rows(self, span: range) -> Iterator[tuple[int, list[str]]]:
        """A damaged row stays in, so that it is never skipped without a word."""
        repeated = list(self.layout.header), list(self.layout.units)
        for n in span:
            line = self.lines[n]
            if not line or (not line[0].isdigit() and (is_blank(line) or COMMENT.match(line))):
                continue
            cells = split_cells(line, self.layout.separator)
            if cells and _SUMMARY.fullmatch(cells[0]):
                self._leave_out(n)
            elif cells and cells not in repeated:
                yield n + 1, cells

    def _notation(self, sample: Sequence[list[str]], columns: Sequence[Column]) -> Notation:
        own = (row[each.index] for row in sample for each in columns if each.index < len(row))
        notation = Notation(self.source, own, in_workbook=self.in_workbook)
        if notation.is_decided:
            return notation
        cells = (row[n] for row in sample for n in self.layout.numeric[:20] if n < len(row))
        return Notation(self.source, cells, in_workbook=self.in_workbook)

    def _plain(self, span: range, columns: Sequence[Column], mark: str) -> Numbered | None:
        """None unless every line is a whole row, with bare numbers in the wanted columns."""
        lines, separator = self.lines[span.start : span.stop], self.layout.separator
        numbers = np.arange(span.start + 1, span.stop + 1)
        if "" in lines:
            numbers, lines = numbers[[*map(bool, lines)]], [*filter(None, lines)]
        text = "\n".join(["", *lines])
        if not text.strip() or _MAY_BE_NO_ROW.search(text) or not self._fits(lines):
            return None
        if mark == ",":
            if separator == ",":
                return None
            lines = text[1:].translate(_AS_POINTS).split("\n")
        try:
            values = np.loadtxt(
                lines,
                delimiter=None if separator == " " else separator,
                usecols=[column.index for column in columns],
                comments=None,
                quotechar='"',
                ndmin=2,
            )
        except ValueError:
            return None
        with np.errstate(over="ignore"):
            values *= [column.size for column in columns]
        return (
            (values, numbers) if len(values) == len(lines) and np.isfinite(values).all() else None
        )

    def _fits(self, lines: list[str]) -> bool:
        """Whether no line has too many cells, or among spaces too few."""
        separator = self.layout.separator
        if separator == " ":
            widths = set(map(len, map(str.split, lines)))
            # A no-break space would part the thousands of a number.
            return widths == {self._width} and all(map(str.isascii, lines))
        if max(map(str.count, lines, repeat(separator))) < self._width:
            return True
        trimmed = map(str.rstrip, lines, repeat(f"{separator} "))
        return max(map(str.count, trimmed, repeat(separator))) < self._width

    @property
    def _width(self) -> int:
        return len(self.layout.header) or self.layout.width

    def _careful(self, span: range, notation: Notation, gaps: Gaps) -> Numbered:
        values: list[float] = []
        lines, columns = [], gaps.columns
        for line, cells in self._rows(span):
            try:
                values += self._row_values(line, cells, columns, notation)
            except Ambiguous:
                raise
            except InputError as error:
                if gaps.excuse(line - 1, cells, error) is not Gap.LOST:
                    continue
                values += [np.nan] * len(columns)
            else:
                if len(cells) > self._width and any(map(is_number, cells[self._width :])):
                    gaps.skipped[Gap.STRAY].append(line - 1)
            lines.append(line)
        return np.reshape(values, (-1, len(columns))), np.array(lines, np.intp)

    def _row_values(
        self, line: int, cells: list[str], columns: Sequence[Column], notation: Notation
    ) -> list[float]:
        if len(cells) != self._width:
            self._check_width(line, cells)
        values = []
        for column in columns:
            cell = cell_at(cells, column.index)
            try:
                values.append(notation.value(cell, column.quantity, column.size))
            except Ambiguous:
                raise
            except InputError as error:
                raise InputError(
                    f"{self.name}, line {line}, {column.name}: " + str(error)
                ) from None
        return values

    def _check_width(self, line: int, cells: list[str]) -> None:
        """Refuse a row whose cells may have slipped into the wrong columns."""
        separator, others = self.layout.separator, "the header" if self.header else "the others"
        extra = cells[self._width :]
        if extra and is_number(extra[0]) and (separator in " ," or not self.in_workbook):
            advice = _ON_MORE_CELLS.get(separator, "")
            raise InputError(f"{self.name}, line {line} has more cells than {others}{advice}")
        if separator == " " and len(cells) < self.layout.least_cells:
            raise InputError(f"{self.name}, line {line} has fewer cells than {others}")


def _airfoil_in_order(values: NDArray[np.float64], lines: NDArray[np.intp]) -> Numbered:
    """From the tail over the upper surface and back along the lower."""
    upper = round(values[0, 0] / values[0].sum() * (len(values) - 1))
    lower = upper + 1 + bool((values[1] == values[upper + 1]).all())
    order = [*range(upper, 0, -1), *range(lower, len(values))]
    return values[order], lines[order]
