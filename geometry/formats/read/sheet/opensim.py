"""OpenSim's files, whose units stand in a header: TRC markers, and MOT or STO time series."""

import re
from dataclasses import replace
from itertools import pairwise

from geometry.base.errors import InputError
from geometry.formats.read.limits import COLUMNS
from geometry.formats.read.sheet.cells import is_number
from geometry.formats.read.sheet.headings import is_usual_unit, standard_unit
from geometry.formats.read.sheet.layout import Layout, find_layout
from geometry.formats.read.sheet.lines import evident_separator, split_cells, too_many_columns

_HEADER_LINES = 200
_FRAME = re.compile(r'(?i)\W*frame ?#"?[\s,;|]+"?time\b')
_END = re.compile(r"(?i)\W*endheader\W*")
_IN_DEGREES = re.compile(r"(?im)^\W*indegrees\s*=\s*(yes|no)|angles are in (degrees|radians)")
_LENGTH_UNIT = re.compile(r"(?im)^\W*units\s*=\s*(\w+)")


def marker_layout(lines: list[str], name: str) -> Layout | None:
    """Of a TRC file: a row of settings under their names, the markers, then X1, Y1, Z1 and on."""
    head = lines[:_HEADER_LINES]
    at = next((n for n, line in enumerate(head) if _FRAME.match(line)), None)
    if at is None:
        return None
    separator = evident_separator(head[at])
    rows = [split_cells(line, separator) for line in head]
    markers = [cell for cell in rows[at][2:] if cell]
    axes = next((n for n in range(at + 1, len(rows)) if rows[n]), at)
    if not markers or "x1" not in map(str.lower, rows[axes]):
        return None
    if (width := 2 + 3 * len(markers)) > COLUMNS:
        raise too_many_columns(name)
    start = next((n for n in range(axes, len(rows)) if rows[n] and is_number(rows[n][0])), None)
    if start is None:
        raise InputError(f"{name} names its markers, but has no frames.")
    stated = {"s": "s"}
    above = [row for row in rows[:at] if row]
    for keys, values in pairwise(above):
        if unit := dict(zip(map(str.lower, keys), values, strict=False)).get("units"):
            stated["m"] = standard_unit(unit)
    numbered = (f"{axis}{n}" for n in range(1, len(markers) + 1) for axis in "XYZ")
    return Layout(
        separator,
        header=("Frame", "Time", *numbered),
        numeric=tuple(range(width)),
        width=width,
        start=start,
        stop=len(lines),
        labels=("", "", *(cell for marker in markers for cell in (marker, "", ""))),
        stated_units=stated,
    )


def storage_layout(lines: list[str], name: str, suffix: str) -> Layout | None:
    """Of a MOT or STO file, whose table follows `endheader`. The header's lines are emptied."""
    end = next((n for n, line in enumerate(lines[:_HEADER_LINES]) if _END.fullmatch(line)), None)
    if end is None:
        return None
    header = "\n".join(lines[:end])
    lines[: end + 1] = [""] * (end + 1)
    if re.search(r"(?im)^datatype\s*=\s*vec3", header):
        _spread_vectors(lines)
    if not (layout := find_layout(lines, name)):
        return None
    stated = {"s": "s"}
    if found := _IN_DEGREES.search(header):
        stated["rad"] = "deg" if (found[1] or found[2]).lower() in ("yes", "degrees") else "rad"
    if (found := _LENGTH_UNIT.search(header)) and is_usual_unit(found[1]):
        stated["m"] = standard_unit(found[1])
    elif "s.i. units" in header.lower():
        stated["m"] = "m"
    usual = {"m": "m", "rad": "rad" if suffix == ".sto" else "deg"}
    return replace(layout, stated_units=stated, usual_units=usual)


def _spread_vectors(lines: list[str]) -> None:
    """Gives each of a cell's x, y and z a column."""
    first = next((n for n, line in enumerate(lines) if line.strip()), 0)
    time, *names = lines[first].rstrip().split("\t")
    lines[:] = [line.replace(",", "\t") for line in lines]
    lines[first] = "\t".join([time, *(f"{name}_{axis}" for name in names for axis in "xyz")])
