"""Splits text into lines, and a line into cells."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from geometry.base.errors import InputError
from geometry.formats.read.limits import COLUMNS, POINTS

LINE_LENGTH = 100_000
SEPARATORS = ("\t", ";", "|", " ", ",")
"""On a tie the earlier wins."""
COMMENT = re.compile(r"[ \"]*+(?:#(?![A-Z/0]+[!?]|N/A|##+(?:[,;\t]|$))#*|%+|//+|!|```\w*)")
"""A spreadsheet's error, such as #REF!, starts none."""
NUMBER_FIRST = re.compile(r'[ "]*+(?:[-+]?[.,]?\d|(?i:nan)\b)')
"""The start of a row, as opposed to a title or a header."""

_OTHER_LINES = 10_000
"""Room for titles and comments, beyond the limit on rows."""
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *+"(?:[^"]|"")*+$')
_QUOTED_LINES = 100
_SPACED_CELL = re.compile(
    r'"[^"]*+"|[^ \t]++(?: {1,3}+(?:[\[(][^\])\d]{1,20}+[\])]|(?:[mcµ]?m|in|deg|rad|m?s|°)(?!\S)))?'
)
_TYPOGRAPHY = str.maketrans(
    {"º": "°", "˚": "°", "″": '"', "”": '"', "\u2019": "'", "\u2212": "-", "\u2013": "-"}
    | dict.fromkeys("\u200b\u200e\u200f\ufeff")
)


def split_lines(text: str, name: str) -> list[str]:
    """The nth is the file's nth line, or empty if that continues a quoted cell."""
    text = text.rstrip("\0\x1a")
    if text[:1000].count("\0") > 5:
        raise InputError(f"{name} is not text or a spreadsheet.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > 2 * POINTS + _OTHER_LINES:
        raise too_many_rows(name)
    lines = text.split("\n")
    if len(lines) - lines.count("") > POINTS + _OTHER_LINES:
        raise too_many_rows(name)
    if '"' in text:
        _join_quoted(lines)
    if len(longest := max(lines, key=len)) > LINE_LENGTH:
        raise InputError(
            f"{name}, line {lines.index(longest) + 1} is longer than {LINE_LENGTH:,} characters."
        )
    return lines


def evident_separator(line: str) -> str:
    """That of a line which a program wrote, and which is known to have several cells."""
    return next((each for each in "\t;|," if each in line), " ")


def too_many_rows(name: str) -> InputError:
    return InputError(f"{name} has more than {POINTS:,} rows.")


def too_many_columns(name: str) -> InputError:
    return InputError(f"{name} has more than {COLUMNS:,} columns.")


def _join_quoted(lines: list[str]) -> None:
    odd = [n for n, line in enumerate(lines) if line.count('"') % 2]
    for first, last in pairwise(odd):
        line = lines[first]
        if last - first <= _QUOTED_LINES and _OPEN_QUOTE.search(line) and not COMMENT.match(line):
            joined = " ".join(lines[first : last + 1])
            lines[first : last + 1] = [joined, *[""] * (last - first)]


def split_cells(line: str, separator: str) -> list[str]:
    """Tidied, and without the empty ones at the end."""
    if "#" in line and '"' not in line:
        line = re.sub(r"(?<=\d)\s++# .*", "", line)
    if separator == " ":
        cells = [_unquoted(cell) for cell in _SPACED_CELL.findall(line)]
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(separator)
    plain = line.isascii() and "'" not in line and "=" not in line
    cells = list(map(str.strip if plain else _tidy, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def cell_at(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _unquoted(cell: str) -> str:
    return cell[1:-1] if cell[0] == cell[-1] == '"' else cell


def _tidy(cell: str) -> str:
    if not cell.isascii():
        # A power stays one, or 10² would become 102.
        cell = re.sub("(?=[²³¹⁰⁴-⁹])", "^", cell.translate(_TYPOGRAPHY))
        cell = unicodedata.normalize("NFKC", cell)
    cell = cell.strip()
    if cell.startswith("'"):
        return cell.strip("'")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
