"""Parts tables that stand one under another, as Kinovea and gnuplot write their tracks."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice, pairwise

from geometry.formats.read.sheet.cells import is_number
from geometry.formats.read.sheet.columns import best_matches
from geometry.formats.read.sheet.headings import Match, standard_unit
from geometry.formats.read.sheet.layout import Layout, find_layout, is_blank, known_names
from geometry.formats.read.sheet.lines import COMMENT, NUMBER_FIRST, split_cells

_MOST_BREAKS = 2000
"""More than so many are a way of spacing the rows."""
_TITLE_LINES = 12
_NUMBER_CELL = r'(?<![^\s,;|"])[-+]?\.?\d[\d.eE+-]*+(?![^\s,;|"])'
_TWO_NUMBERS = re.compile(rf"(?>.*?{_NUMBER_CELL}){{2}}")
_LABEL = re.compile(r"(?i)\W*label *:\W*(.*?)[\s,;|\"]*")
_COORDINATES = re.compile(r"(?i)coords \(x,y: *(\w+)")
_KINOVEA_TIME = re.compile(r"^(\d+:\d\d:\d\d):(\d+)")


def blocks(lines: list[str], name: str, whole: Layout) -> list[Layout]:
    """The tables among the lines, given the layout that they would have as one."""
    if is_kinovea := any("kinovea trajectory" in line.lower() for line in lines[:_TITLE_LINES]):
        # Its last field is a decimal fraction of a second, though it looks like a count of frames.
        lines[:] = [_KINOVEA_TIME.sub(r"\1.\2", line) for line in lines]
    breaks = list(islice(_breaks(lines, whole), _MOST_BREAKS + 1))
    if len(breaks) > _MOST_BREAKS:
        breaks = []
    tops = [top for each in breaks if (top := _top(lines, each, whole)) is not None]
    if not tops or tops[-1] < whole.start:  # whatever is above the rows is their title
        tops = []
    found: list[Layout] = []
    for top, bottom in pairwise([0, *tops, len(lines)]):
        if layout := _layout_of(lines, range(top, bottom), name, whole) if tops else whole:
            titles = lines[top : layout.start]
            if stated := _COORDINATES.search("\n".join(titles)):
                layout = replace(layout, stated_units={"m": standard_unit(stated[1])})
            layout = replace(layout, title=_title(titles, layout))
            inner = [each for each in breaks if layout.start < each.start < layout.stop]
            found += _parted(lines, layout, inner, is_kinovea=is_kinovea)
    return found


def _breaks(lines: list[str], layout: Layout) -> Iterator[range]:
    """Each run of lines between two rows. A row starts with a number, or else holds two."""
    # The quick test passes over the lines that start with a digit or a minus sign.
    suspects = [
        n
        for n, line in enumerate(islice(lines, layout.stop))
        if not ("0" <= line < ":" or "-0" <= line < "-:")
    ]
    odd = (n for n in suspects if not _is_row(lines[n]))
    for _, run in groupby(enumerate(odd), lambda pair: pair[1] - pair[0]):
        numbers = [n for _, n in run]
        if numbers[0] > 0 and numbers[-1] + 1 < layout.stop:
            yield range(numbers[0], numbers[-1] + 1)


def _is_row(line: str) -> bool:
    if NUMBER_FIRST.match(line):
        return True
    return not COMMENT.match(line) and bool(_TWO_NUMBERS.match(line))


def _top(lines: list[str], between: range, whole: Layout) -> int | None:
    """Where a table with a header of its own starts in a break. One merely repeated starts none."""
    near = [n for n in between[-_TITLE_LINES:] if not is_blank(lines[n])]
    rows = {n: split_cells(lines[n], whole.separator) for n in near}
    headers = [
        n
        for n, cells in rows.items()
        if not COMMENT.match(lines[n]) and not any(map(is_number, cells))
        if sum(map(bool, cells)) > 1 and (known_names(cells) or tuple(cells) == whole.header)
        if tuple(cells) != whole.units
    ]
    if not headers:
        return None
    header = max(headers, key=lambda n: (known_names(rows[n]), n))
    titles = [n for n in near if n < header]
    if not titles:
        return None if tuple(rows[header]) == whole.header else header
    top = titles[-1]
    while top - 1 in titles:
        top -= 1
    return top


def _layout_of(lines: list[str], span: range, name: str, whole: Layout) -> Layout | None:
    if not (layout := find_layout(lines[span.start : span.stop], name, whole.separator)):
        return None
    return replace(
        layout,
        start=layout.start + span.start,
        stop=layout.stop + span.start,
        left_out=tuple(n + span.start for n in layout.left_out),
    )


def _title(lines: list[str], layout: Layout) -> str:
    """Kinovea's label, or else the last line that has a cell at its start and no other."""
    titles = [""]
    for line in lines[-_TITLE_LINES:]:
        if label := _LABEL.fullmatch(line):
            return label[1]
        comment = COMMENT.match(line) if not line.startswith('"') else None
        text = line[comment.end() :] if comment else line
        cells = split_cells(text, layout.separator)
        if (
            is_blank(text)
            or tuple(cells) in (layout.header, layout.units)
            or NUMBER_FIRST.match(line)
        ):
            continue
        if layout.separator == " " and "kinovea trajectory" not in text.lower():
            titles.append(" ".join(cells))
        elif len(cells) == 1 and not _COORDINATES.search(text):
            titles.append(cells[0])
    return titles[-1]


def _parted(
    lines: list[str], layout: Layout, breaks: list[range], *, is_kinovea: bool
) -> Iterator[Layout]:
    """Tracks under one header. The time starts again at each, or each has a title."""
    title, start = layout.title, layout.start
    for between in breaks:
        between_lines = lines[between.start : between.stop]
        following = _title(between_lines, layout)
        is_titled = bool(title and following) and is_blank(between_lines[0])
        if (
            _time_restarts(lines, layout, start, between)
            or (is_titled and not COMMENT.match(between_lines[-1]))
            or (is_kinovea and (following or len(between) > 1))
        ):
            yield replace(layout, title=title, start=start, stop=between.start)
            title, start = following, between.stop
    yield replace(layout, title=title, start=start)


def _time_restarts(lines: list[str], layout: Layout, start: int, between: range) -> bool:
    match, columns = best_matches(layout, "time")
    if match < Match.SYNONYM:
        return False
    rows = (
        split_cells(lines[n], layout.separator) for n in (start, between.start - 1, between.stop)
    )
    try:
        first, last, following = (
            [float(part) for part in row[columns[0]].replace(",", ".").split(":")] for row in rows
        )
    except (ValueError, IndexError):
        return False
    return first < last > following
