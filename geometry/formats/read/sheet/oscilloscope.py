"""Oscilloscopes' records, which may give a start and an increment in place of a column of times.

Such a column is written into the lines, so that the record then reads like any other table.
"""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from geometry.base.errors import InputError
from geometry.formats.read.sheet.cells import is_number
from geometry.formats.read.sheet.headings import heading
from geometry.formats.read.sheet.layout import Layout, end_of_rows, is_blank
from geometry.formats.read.sheet.lines import NUMBER_FIRST, cell_at, evident_separator, split_cells
from geometry.formats.read.source import Source

_SETTINGS_LINES = 100
_INCREMENT = r"[tx][ _-]?inc(?:r|rement)?|increment|dt|delta[ _][tx]|(?:sampl\w+|time)[ _]interval"
_RATE = r"sampl(?:e|ing)[ _]?(?:rate|frequency)"
_START = r"t0|x0|start(?:[ _]time)?|x[ _-]?(?:org|origin|zero)"
_VALUE = (
    r"""\b(?:{}) *(?:[(\[](?P<before>[^)\]]{{1,6}})[)\]])?[\s"]*[=:,;|\t][\s",;|]*(?:CH\d: *)?"""
    r"(?P<number>[-+]?\d{{1,20}}(?:[.{}]\d{{0,20}})?(?:e[-+]?\d{{1,2}})?)(?![\d:./-])"
    r'(?:[ ,;\t"]*(?P<after>[pnuµμmkG]?(?:s|Hz|Sa?/s))\b)?'
)
_UNIT = re.compile(r"(?i)([pnuµμmkG]?)(?:s|sec|Hz|Sa?/s)")
_POWERS = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "": 0, "k": 3, "g": 9}
_COUNTERS = ("x", "index", "sequence", "sample", "point", "n", "no", "")
_CHANNEL = re.compile(r"(?i)(?:ch|channel|math) ?\d")
_ROW = re.compile(r'[ "]*[-+]?[.,]?\d[\d.]*(?:[eE][-+]?\d+)?[ "]*(?:[,;|\t]|$|(?<= )[-+.\d])')
_TIME = "time [s]"
_TEKTRONIX_WIDTH = 6
"""The columns of a channel: a setting, its value and its unit, the time, the signal and a gap."""


@dataclass(frozen=True)
class _Clock:
    """In seconds."""

    start: Decimal
    increment: Decimal

    @cached_property
    def _whole(self) -> tuple[int, int, int]:
        """Both as whole multiples of a power of ten, and that power."""
        power = min(int(each.as_tuple().exponent) for each in (self.start, self.increment))
        return int(self.start.scaleb(-power)), int(self.increment.scaleb(-power)), power

    def time(self, count: int) -> str:
        """Exactly, and with no decimal mark, so that it suits a table with either."""
        start, increment, power = self._whole
        return f"{start + count * increment}e{power}"


def scope_layout(source: Source, lines: list[str]) -> Layout | None:
    """None unless the lines are an instrument's record that no plain reading would understand."""
    head = [n for n, line in enumerate(lines[:_SETTINGS_LINES]) if not is_blank(line)]
    if layout := _beside_settings(lines, head):
        return layout
    start = next((n for n in head if _ROW.match(lines[n])), None)
    above = [n for n in head if start and n < start]
    if start is None or not above:
        return None
    separator = _separator(lines[above[-1]], lines[start])
    rows = [split_cells(lines[n], separator) for n in head if n >= start and _ROW.match(lines[n])]
    width = max(map(len, rows))
    settings = [split_cells(lines[n], separator) for n in above]
    if names := _under_seconds(settings, width):
        return _layout(lines, separator, (_TIME, *names), start)

    if rigol := _rigol_settings(source, settings):
        names, text = rigol
        counted = len(names) > 1 and names[0].lower() in _COUNTERS
    else:
        names = [cell for cell in settings[-1] if "=" not in cell]
        if len(names) != width or any(map(is_number, names)):
            names = [f"CH{n}" for n in range(1, width + 1)] if width == 1 else []
        if not names or any(heading(name).is_known for name in names[1:]):
            return None
        counted = width > 1 and names[0].lower() in _COUNTERS and _counts(rows)
        if width > 1 and not counted and not _CHANNEL.match(names[0]):
            return None
        text = "\n".join(lines[n] for n in above)
    if not (clock := _clock(source, text, "," if rigol or separator != "," else "")):
        return None
    _write_times(lines, start, separator, clock, counted=counted)
    return _layout(lines, separator, (_TIME, *names[counted:]), start)


def _separator(names: str, row: str) -> str:
    """A lone column has none, and a comma in it may be a decimal one."""
    for line in (row, names):
        if (separator := evident_separator(line)) not in ", ":
            return separator
    if "," in row:
        is_decimal = re.fullmatch(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?", row.strip())
        return ";" if is_decimal and not re.search(r"\D,|,\D", names) else ","
    return " " if len(row.split()) > 1 else ","


def _counts(rows: list[list[str]]) -> bool:
    first = [row[0] for row in rows[:10]]
    return all(map(str.isdecimal, first)) and int(first[-1]) - int(first[0]) == len(first) - 1


def _layout(lines: list[str], separator: str, header: tuple[str, ...], start: int) -> Layout:
    numeric = tuple(range(len(header)))
    stop, remarks = end_of_rows(lines, start, separator, numeric, len(header))
    return Layout(separator, header, numeric, len(header), start, stop, left_out=tuple(remarks))


def _beside_settings(lines: list[str], head: list[int]) -> Layout | None:
    """Tektronix's TDS form: each channel's settings run down beside its samples."""
    start = next((n for n in head if re.match(r'(?i)\W*record length"?[,;\t|]', lines[n])), None)
    if start is None:
        return None
    separator = evident_separator(lines[start])
    first = split_cells(lines[start], separator)
    if len(first) % _TEKTRONIX_WIDTH != 5 or not all(map(is_number, first[3:5])):
        return None
    if is_number(first[2]):  # a row of settings for four channels
        return None
    rows = [split_cells(lines[n], separator) for n in head]
    sources = next((row for row in rows if row[:1] == ["Source"]), [])
    header = [""] * len(first)
    header[3] = _TIME
    signals = range(4, len(first), _TEKTRONIX_WIDTH)
    for count, n in enumerate(signals, 1):
        header[n] = sources[n - 3] if len(sources) > n else f"CH{count}"
    return Layout(separator, tuple(header), (3, *signals), len(first), start, len(lines))


def _under_seconds(settings: list[list[str]], width: int) -> list[str]:
    """The channels of a record with its own times: over "Second, Volt", or beside Rigol's "X"."""
    last = settings[-1][:width]
    if len(last) < max(width, 2):
        return []
    if last[0].upper() == "X" and len(settings[-1]) == width and all(map(_CHANNEL.match, last[1:])):
        return last[1:] if len(settings) == 1 else []
    if last[0].lower() not in ("second", "seconds") or any(heading(c).is_known for c in last[1:]):
        return []
    names = settings[-2][:width] if len(settings) > 1 else []
    if len(names) != len(last) or names[0].lower() not in ("x", "x-axis", "source", "time", ""):
        return last[1:]
    return [f"CH{name}" if name.isdecimal() else name for name in names[1:]]


def _rigol_settings(source: Source, settings: list[list[str]]) -> tuple[list[str], str] | None:
    """The columns left of Start and Increment, and those two with the values under them."""
    for row, below in pairwise(settings):
        names = [re.sub(r" *[(\[].*", "", cell.lower()) for cell in row]  # without their units
        if "increment" in names and "start" in names[1:]:
            places = names.index("start"), names.index("increment")
            start, increment = (cell_at(below, n) for n in places)
            if not (is_number(start) and is_number(increment)):
                raise InputError(f"{source.name} gives no numbers under Start and Increment.")
            return row[: min(places)], f"{row[places[0]]}={start}\n{row[places[1]]}={increment}"
    return None


def _clock(source: Source, text: str, comma: str) -> _Clock | None:
    if increment := _setting(text, _INCREMENT, comma):
        step, has_unit = increment
    elif rate := _setting(text, _RATE, comma):
        step, has_unit = rate[0] and 1 / rate[0], rate[1]
    else:
        return None
    if step <= 0:
        raise InputError(f"{source.name} gives no positive time from one sample to the next.")
    if not has_unit and not re.search(r"(?i)\bincrement=|\b[tx]inc\b|horizontal units", text):
        source.note(
            f"{source.name} states no unit for its sampling, so samples {float(step):.6g} s "
            "apart were taken. If that is wrong, write the unit after the number."
        )
    start, _ = _setting(text, _START, comma) or (Decimal(0), True)
    return _Clock(start, step)


def _setting(text: str, names: str, comma: str) -> tuple[Decimal, bool] | None:
    """A setting's value in seconds or hertz, and whether it has a unit."""
    found = re.search(_VALUE.format(names, comma), text, re.IGNORECASE)
    if not found:
        return None
    value = Decimal(found["number"].replace(",", "."))
    if not (unit := _UNIT.fullmatch(found["before"] or found["after"] or "")):
        return value, False
    is_mega = names == _RATE and unit[1] in ("M", "m")
    return value.scaleb(6 if is_mega else _POWERS[unit[1].lower()]), True


def _write_times(
    lines: list[str], start: int, separator: str, clock: _Clock, *, counted: bool
) -> None:
    """Puts each row's time before it, or in place of its count."""
    rows = [
        n
        for n in range(start, len(lines))
        if NUMBER_FIRST.match(lines[n]) or lines[n].startswith(separator)
        if not is_blank(lines[n])
    ]
    if not counted:
        for count, n in enumerate(rows):
            lines[n] = f"{clock.time(count)}{separator}{lines[n]}"
        return
    for n in rows:
        first, mark, rest = lines[n].lstrip(" ").partition(separator)
        digits = re.fullmatch(r'[ "]*(\d{1,18})(?:[.,]0*)?[ "]*', first)
        # A row that has lost its count is left with no time.
        lines[n] = f"{clock.time(int(digits[1])) if digits else ''}{mark}{rest}"
