"""Tells a row that a recording lost, or a cell that strayed, from damage that must be reported."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geometry.base.arrays import Floats
from geometry.base.errors import InputError
from geometry.base.units import LENGTH, TIME
from geometry.formats.read.sheet.cells import is_number
from geometry.formats.read.sheet.columns import Column, best_matches
from geometry.formats.read.sheet.headings import Match, heading
from geometry.formats.read.sheet.layout import WORDS, Layout, is_blank
from geometry.formats.read.sheet.lines import cell_at
from geometry.formats.read.source import Source

_LOST = re.compile(r"(?i)|[-+]?nan(?:\(ind\))?|#?n/?a|null|none|[-?—]{1,3}")
_UNFINISHED = re.compile(r"[-+]?[.,]?|[-+]?[\d.,]+[eE][-+]?")
_FEWEST_KEPT = 3
"""A table with fewer whole rows is no recording, so its gaps are mistakes."""
_MOST_LISTED = 4
_LEAP = 4
"""A point that moves this many times as far as in the frames around has not been tracked."""


class Gap(Enum):
    """Why a line is skipped, as a note says it of one line and of several."""

    LOST = "1 lost frame, with an empty cell or NaN", "{} lost frames, with empty cells or NaN"
    ZEROED = "1 lost frame, written as zeros", "{} lost frames, written as zeros"
    CUT_OFF = "its last row, which is cut off", ""
    STRAY = "a stray cell", "stray cells"


@dataclass
class Gaps:
    """Gathers the lines that are skipped. They are counted from 0."""

    lines: Sequence[str]
    layout: Layout
    columns: Sequence[Column]
    is_sampled: bool
    """Whether the rows sample something smooth, so that one may be done without."""
    skipped: dict[Gap, list[int]] = field(default_factory=lambda: defaultdict(list))
    _first_error: InputError | None = None

    def excuse(self, n: int, cells: list[str], error: InputError) -> Gap:
        """Why a row that could not be read may be skipped. Raises its `error` if it may not."""
        gap = self._kind(n, cells)
        if gap is None or (gap is not Gap.STRAY and not self.is_sampled):
            raise error
        self.skipped[gap].append(n)
        self._first_error = self._first_error or error
        return gap

    def lose_zeroed_frames(self, values: Floats, lines: NDArray[np.intp]) -> None:
        """Makes NaN of each row in which a recorded point leaps to the origin, and tells of it."""
        axes = [n for n, each in enumerate(self.columns) if each.quantity is LENGTH]
        if len(axes) > 1 and self.is_sampled and self._is_timed:
            for run in _leaps_to_origin(values[:, axes]):
                values[run] = np.nan
                self.skipped[Gap.ZEROED] += (lines[run] - 1).tolist()

    def report(self, source: Source, name: str, kept: int) -> None:
        if self._first_error and kept < (_FEWEST_KEPT if self.is_sampled else 1):
            raise self._first_error
        for gap, lines in self.skipped.items():
            what = gap.value[len(lines) > 1].format(f"{len(lines):,}")
            source.note(f"{name}: skipped {what}, at {_listed(lines)}.")

    def _kind(self, n: int, cells: list[str]) -> Gap | None:
        own = [cell_at(cells, each.index) for each in self.columns]
        filled = [cell for cell in cells if cell]
        lost = [bool(_LOST.fullmatch(cell)) for cell in own]
        if self._is_last(n) and not is_blank(self.lines[n - 1]) and self._ends_early(n, cells):
            return Gap.CUT_OFF
        if len(filled) == 1 and WORDS.match(filled[0]) and not _LOST.fullmatch(filled[0]):
            return Gap.STRAY
        are_plain = all(_LOST.fullmatch(c) or is_number(c) or WORDS.match(c) for c in own)
        is_partial = any(lost) or any(map(WORDS.match, own))
        if self.is_sampled and are_plain and is_partial and self._is_below_the_table(n):
            return Gap.STRAY
        if not any(lost) or not all(_LOST.fullmatch(cell) or is_number(cell) for cell in own):
            return None
        if not any(own) and not self._is_timed and (len(filled) == 1 or not cells[0]):
            return Gap.STRAY
        if self.layout.separator == " " and len(cells) < self.layout.least_cells:
            return Gap.LOST if self._is_timed and len(cells) == 1 else None  # or cells slipped
        measured = [
            gone for gone, c in zip(lost, self.columns, strict=True) if c.quantity is not TIME
        ]
        marked = any(cell for cell, gone in zip(own, lost, strict=True) if gone)
        return Gap.LOST if all(measured) or marked or self._is_timed else None

    @cached_property
    def _is_timed(self) -> bool:
        framed = any(heading(text).words[:1] == ("frame",) for text in self.layout.header[:3])
        timed = any(each.quantity is TIME for each in self.columns)
        return timed or framed or best_matches(self.layout, "time")[0] >= Match.SYNONYM

    def _is_last(self, n: int) -> bool:
        return all(is_blank(self.lines[k]) for k in range(n + 1, self.layout.stop))

    def _ends_early(self, n: int, cells: list[str]) -> bool:
        """Whether the line stops before the row does, or within a number."""
        separator = self.layout.separator
        if separator == " ":
            short = len(cells) < self.layout.least_cells
        else:
            short = self.lines[n].count(separator) < max(each.index for each in self.columns)
        at_last_column = len(cells) == self.layout.numeric[-1] > 1 and not self._is_timed
        return short or at_last_column or bool(_UNFINISHED.fullmatch(cells[-1]))

    def _is_below_the_table(self, n: int) -> bool:
        """Whether an empty line parts it from the rows, near their end."""
        near_end = self.layout.stop - n <= 20
        above = range(n - 1, max(n - 20, self.layout.start), -1)
        strays = self.skipped.get(Gap.STRAY, [])[-20:]
        before = next((k for k in above if k not in strays), n - 1)
        return near_end and is_blank(self.lines[before])


def _leaps_to_origin(points: Floats) -> Iterator[NDArray[np.intp]]:
    """The runs of rows at the origin that the motion on either side does not lead to."""
    distances = np.abs(points).max(axis=1)
    zeros, seen = np.flatnonzero(distances == 0), np.flatnonzero(distances > 0)
    if not len(zeros) or len(seen) < _FEWEST_KEPT:
        return
    steps = np.abs(np.diff(points[seen], axis=0)).max(axis=1) / np.diff(seen)
    for run in np.split(zeros, np.flatnonzero(np.diff(zeros) > 1) + 1):
        at = int(np.searchsorted(seen, run[0]))
        beside = seen[max(at - 1, 0) : at + 1]
        speeds = distances[beside] / np.maximum(run[0] - beside, beside - run[-1])
        leaps = speeds > _LEAP * steps[max(at - 4, 0) : at + 3].max()
        if leaps.all() or (leaps.any() and len(run) > 1):
            yield run


def _listed(lines: list[int]) -> str:
    """As "lines 3, 7 to 9", counted from 1."""
    runs: list[list[int]] = []
    for n in lines:
        if runs and n == runs[-1][1]:
            runs[-1][1] = n + 1
        else:
            runs.append([n + 1, n + 1])
    shown = [f"{first}" if first == last else f"{first} to {last}" for first, last in runs]
    more = " and others" if len(shown) > _MOST_LISTED else ""
    return f"{'lines' if len(lines) > 1 else 'line'} {', '.join(shown[:_MOST_LISTED])}{more}"
