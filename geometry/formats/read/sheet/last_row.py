"""Judges a file that has no final line end: it may stop within a number, which then looks whole.

The signs of that are a last number with fewer digits than those above it, and a leap in its value.
But a row that was typed by hand is short too, and then in all of its cells.
"""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise
from statistics import median

from geometry.formats.read.sheet.columns import Column
from geometry.formats.read.sheet.layout import Layout
from geometry.formats.read.sheet.lines import split_cells

_FEWEST_ROWS, _MOST_ROWS = 6, 40
"""To compare the last with."""
_LEAP = 4
"""Times the longest step among those rows."""


class LastRow(Enum):
    WHOLE = auto()
    DOUBTFUL = auto()
    CUT_OFF = auto()


def judge_last_row(lines: Sequence[str], layout: Layout, columns: Sequence[Column]) -> LastRow:
    if layout.stop < len(lines) or layout.stop - layout.start < _FEWEST_ROWS:
        return LastRow.WHOLE
    start = max(layout.start, layout.stop - _MOST_ROWS)
    *above, last = (split_cells(line, layout.separator) for line in lines[start:])
    at, above = len(last) - 1, [row for row in above if row]
    if not above or all(each.index != at for each in columns) or not lines[-1].endswith(last[at]):
        return LastRow.WHOLE

    def cells_above(index: int) -> list[str]:
        return [row[index] for row in above if len(row) > index and re.search(r"\d", row[index])]

    cell, column = last[at], cells_above(at)
    leaps = _leaps(cell, column)
    is_typed = all(
        len(_ending(last[n])) <= len(_ending(cell)) or _is_short(last[n], cells_above(n))
        for n in layout.numeric
        if n < at
    )
    if all(len(row) > layout.numeric[-1] > at for row in above):  # its further cells are missing
        return LastRow.CUT_OFF if leaps or not is_typed else LastRow.DOUBTFUL
    if not _is_short(cell, column):
        lacks_digits = leaps and len(cell) < min(map(len, column))
        return LastRow.DOUBTFUL if lacks_digits else LastRow.WHOLE
    breaks_format = _is_fixed(column) and bool(_ending(cell))
    lacks_power = breaks_format and "e" in column[-1].lower()
    is_cut = lacks_power or (not is_typed and (leaps or breaks_format))
    return LastRow.CUT_OFF if is_cut else LastRow.DOUBTFUL


def _ending(cell: str) -> str:
    """From the decimal mark on, without the sign of a power."""
    return re.sub(r"^[^.,]*|[-+]", "", cell)


def _is_fixed(column: list[str]) -> bool:
    """Whether a program wrote it to three decimals or more: it keeps last zeros, or has a power."""
    endings = [_ending(cell) for cell in column]
    return (
        len({*map(len, endings)}) == 1
        and all(re.fullmatch(r"[.,]\d{3,}(?:[eE]\d+)?", each) for each in endings)
        and any(re.search("0$|[eE]", each) for each in endings)
    )


def _is_short(cell: str, column: list[str]) -> bool:
    """Whether it has fewer decimals than a fixed format, or under half of the usual number."""
    usual = median([len(_ending(each)) for each in column] or [0])
    return len(_ending(cell)) < (usual if _is_fixed(column) else (usual - 2) / 2)


def _leaps(cell: str, column: list[str]) -> bool:
    try:
        values = [float(each.replace(",", ".")) for each in (*column, cell)]
    except ValueError:
        return False
    steps = [abs(after - before) for before, after in pairwise(values)]
    return len(steps) > 1 and steps[-1] > _LEAP * max(steps[:-1])
