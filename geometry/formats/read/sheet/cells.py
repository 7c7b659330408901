"""The number in a cell, with whichever decimal and thousands marks its table uses."""

import math
import re
from collections.abc import Iterable
from functools import cached_property

from geometry.base.errors import InputError
from geometry.base.units import TIME, Quantity, Unit
from geometry.formats.read.sheet.headings import PIXEL, standard_unit
from geometry.formats.read.source import Question, Source

NO_VALUE = "#UNCALCULATED!"
"""Stands for a formula whose result the workbook does not hold."""
MISSING = re.compile(r"(?i)[+-]?(?:n/?a|nan|null|none|inf(?:inity)?|err\S*|#\S+|[?*]+)")

_NUMBER = re.compile(
    r"(?P<sign>[(+-]?) ?(?P<digits>[.,]?\d++(?:[.,]\d++|[ ']\d{3}(?![\d/]))*+[.,]?)"
    r"(?:[eEdD](?P<power>[+-]?\d++))?(?P<after>[)-]?) ?(?P<unit>[^\W\d]{1,12}\.?|[°\"'%])?"
)
_FRACTION = re.compile(r"[+-]?(?:\d{1,9}[ -])?\d{1,9}/\d{1,9} ?(?:[^\W\d]{1,12}|\")?")
_CLOCK = re.compile(r"(?:(\d{1,4}):|(?=.*[.,]))([0-5]?\d):([0-5]\d(?:[.,]\d{1,9})?)")
"""With no hours it needs a fraction of a second, since 12:30 may be a time of day."""
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])(?:\d{2,3}\1)*\d{3}(?:(?!\1)[.,]\d*)?")
_OTHER = {".": ",", ",": "."}
_MARKS = {"point": ".", "comma": ","}
_PREFIXED = re.compile(r"([nuµμmk])(?:[VvANgm]|Pa)")
_PREFIXES = {"n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3, "k": 1e3}


class _Signal(Quantity):
    def size_of(self, unit: str) -> float:
        """Only a prefix counts, so that cells of 900 mV and 1.1 V agree."""
        return _PREFIXES[found[1]] if (found := _PREFIXED.fullmatch(unit)) else 1.0


SIGNAL: Quantity = _Signal("signal", "", Unit(""))
"""What an instrument measured. Its column may have any name, and keeps the unit of its heading."""


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _FRACTION.fullmatch(cell) or _CLOCK.fullmatch(cell))


def unit_of(cell: str) -> str:
    """The unit that follows its number, if any. A clock's time is in seconds."""
    if _CLOCK.fullmatch(cell):
        return "s"
    found = _NUMBER.fullmatch(cell)
    return standard_unit(found["unit"]) if found and found["unit"] else ""


def _decimal_mark(digits: str) -> str:
    """The one that these digits show, or "" if they have none or could be read either way."""
    if _EITHER_WAY.fullmatch(digits):
        return ""
    if grouped := _GROUPED.fullmatch(digits):
        return _OTHER[grouped[1]]
    marks = re.findall("[.,]", digits)
    return marks[0] if len(marks) == 1 else ""


class Notation:
    """How a table writes its numbers, judged from a sample of its cells."""

    def __init__(self, source: Source, sample: Iterable[str], *, in_workbook: bool) -> None:
        self._source, self._in_workbook = source, in_workbook
        digits = [found["digits"] for cell in sample if (found := _NUMBER.fullmatch(cell))]
        if in_workbook:  # where a true number has a point, however the cells of text are written
            digits = [each for each in digits if "," in each]
        shown = {_decimal_mark(each) for each in digits} - {""}
        self._shown = shown.pop() if len(shown) == 1 else ""
        self._grouped = any(_GROUPED.fullmatch(each) and _decimal_mark(each) for each in digits)
        self._doubtful = [each for each in digits if _EITHER_WAY.fullmatch(each)]

    @property
    def is_decided(self) -> bool:
        return bool(self._shown) or not any("," in each for each in self._doubtful)

    @cached_property
    def mark(self) -> str:
        """The decimal mark, which decides numbers such as 1,500."""
        likely = self._shown or "."
        odd = [each for each in self._doubtful if likely not in each]
        if odd and not (self._shown and self._grouped):
            return self._ask(odd[0])
        if "decimal" in self._source.answers and self._doubtful:
            return self._ask(self._doubtful[0])
        return likely

    def _ask(self, digits: str) -> str:
        readings = {
            name: digits.replace(_OTHER[mark], "").replace(mark, ".")
            for name, mark in _MARKS.items()
        }
        question = Question(
            "decimal",
            "Decimal mark",
            f"has numbers such as {digits}, which may mean {' or '.join(readings.values())}",
            {name: f"a decimal {name} ({digits} is {n})" for name, n in readings.items()},
            next((name for name, mark in _MARKS.items() if mark == self._shown), None),
        )
        return _MARKS[self._source.ask(question)]

    def value(self, cell: str, quantity: Quantity, size: float) -> float:
        """In SI, where a bare number, or a pixel, is a unit of this `size`."""
        if not (found := _NUMBER.fullmatch(cell)):
            return _unusual(cell, quantity, size)
        sign, digits, power, after, unit = found.groups()
        if (sign == "(") != (after == ")") or (after == "-" and sign):
            raise _no_number(cell)
        try:
            number = float(f"{self._plain(digits)}e{power or 0}")
        except ValueError:
            raise _no_number(cell) from None
        unit = standard_unit(unit) if unit else ""
        is_bare = not unit or (unit == PIXEL and quantity.si == "m")
        number *= size if is_bare else quantity.size_of(unit)
        if not math.isfinite(number):
            raise _no_number(cell)
        return -number if sign == "-" or after else number

    def _plain(self, digits: str) -> str:
        mark = self.mark
        if " " in digits or "'" in digits:
            digits = digits.replace(" ", "").replace("'", "")
        other = _OTHER[mark]
        if other not in digits and digits.count(mark) < 2:
            return digits.replace(mark, ".")
        if _EITHER_WAY.fullmatch(digits):
            if not self._shown:  # the sample had nothing like it
                mark = self._ask(digits)
        elif own := _decimal_mark(digits):
            if own != mark and not self._in_workbook:
                self._source.note(
                    f"{self._source.name} has both decimal points and decimal commas."
                )
            mark = own
        else:
            raise ValueError(digits)
        return digits.replace(_OTHER[mark], "").replace(mark, ".")


def _unusual(cell: str, quantity: Quantity, size: float) -> float:
    if not cell:
        raise InputError("the cell is empty")
    if cell == NO_VALUE:
        raise InputError(
            "its formula has no stored value; open the workbook in a spreadsheet program and "
            "save it again"
        )
    if quantity is TIME and (clock := _CLOCK.fullmatch(cell)):
        return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
    if _FRACTION.fullmatch(cell):
        return quantity.parse_with(cell, size)
    raise _no_number(cell)


def _no_number(cell: str) -> InputError:
    shown = "".join(c if c.isprintable() else "?" for c in cell[:40])
    return InputError(f"'{shown}' is not a finite number; write one such as 12.5")
