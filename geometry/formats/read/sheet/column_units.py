"""Decides each column's unit. One that the table does not state is asked, or taken with a note."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from geometry.base.errors import InputError
from geometry.base.messages import Message
from geometry.base.unit_sizes import is_unit
from geometry.base.units import INCH, LENGTH, Quantity, UnitSystem
from geometry.formats.read.sheet.cells import SIGNAL, is_number, unit_of
from geometry.formats.read.sheet.headings import PIXEL, heading, standard_unit
from geometry.formats.read.sheet.layout import Layout
from geometry.formats.read.sheet.lines import cell_at
from geometry.formats.read.source import Question, Source

UNIT_QUESTIONS = {
    "m": ("units", "Lengths", ("m", "cm", "mm", "um", "in", "ft")),
    "rad": ("angles", "Angles", ("deg", "rad")),
    "s": ("times", "Times", ("s", "ms", "us", "min")),
    "Hz": ("frequencies", "Frequencies", ("Hz", "kHz")),
    "N/m": ("stiffnesses", "Stiffnesses", ("N/m", "N/mm", "lbf/in")),
    "N*s/m": ("dampings", "Dampings", ("N*s/m", "N*s/mm", "lbf*s/in")),
}
"""By SI unit: the key, the label and the answers."""
_AS_SHOWN = "usual"
_SCREEN_PIXEL = INCH / 96
_OVER_PIXELS = re.compile(r"(.*[^\d\s.,]) */ *(\d{1,9}(?:\.\d{1,9})?) *(?:px|pixels)?")


class UnitQuestion(Question):
    """In which unit some columns' bare numbers are."""


class LengthQuestion(Question):
    """Its answer is any length, typed with its unit."""


_PIXEL_SIZE = LengthQuestion(
    "pixel",
    "True size of a pixel",
    "is in video pixels, and does not give their true size",
    {"1/96 in": "1/96 in"},
    "1/96 in",
)
_Y_AXIS = Question(
    "y-axis",
    "Direction of y",
    "does not say which way y runs in the picture",
    {"up": "upwards", "down": "downwards"},
    "up",
)


@dataclass(frozen=True)
class ColumnUnits:
    source: Source
    layout: Layout
    wanted: Mapping[str, Quantity]
    places: Mapping[str, int]
    samples: Mapping[str, Sequence[str]]
    """Some cells of each wanted column."""

    def sizes(self, system: UnitSystem) -> dict[str, float]:
        """The SI size of a bare number in each wanted column."""
        sizes = self._pixel_sizes(system)
        for name in self.wanted:
            if name not in sizes and (size := self._stated_size(name)):
                sizes[name] = size
        for si in UNIT_QUESTIONS:
            bare = {
                name: quantity
                for name, quantity in self.wanted.items()
                if quantity.si == si and name not in sizes and self._has_bare_numbers(name)
            }
            if bare and (unit := self._ask_unit(si, bare, system)) != _AS_SHOWN:
                sizes |= {name: quantity.size_of(unit) for name, quantity in bare.items()}
        return {k: sizes.get(k, quantity.unit(system).size) for k, quantity in self.wanted.items()}

    def _has_bare_numbers(self, name: str) -> bool:
        numbers = [cell for cell in self.samples[name] if is_number(cell)]
        return not numbers or not all(map(unit_of, numbers))

    def _own_unit(self, name: str) -> str:
        """What the column's heading, or the cell under that, states."""
        index = self.places[name]
        text, below = cell_at(self.layout.header, index), cell_at(self.layout.units, index)
        return heading(text).match(name)[1] or standard_unit(below)

    def _stated_unit(self, name: str) -> str:
        """The user may overrule a unit that is stated for the whole file."""
        si = self.wanted[name].si
        overruled = si in UNIT_QUESTIONS and UNIT_QUESTIONS[si][0] in self.source.answers
        return self._own_unit(name) or ("" if overruled else self.layout.stated_units.get(si, ""))

    def _stated_size(self, name: str) -> float | None:
        if self.wanted[name] is SIGNAL or not (unit := self._stated_unit(name)):
            return None
        try:
            return self.wanted[name].size_of(unit)
        except InputError as error:
            if not is_unit(unit):  # a remark in brackets, or a unit that has to be asked
                return None
            raise InputError(Message("{}, column {}: {}", self.source.name, name, error)) from None

    def _ask_unit(self, si: str, bare: Mapping[str, Quantity], system: UnitSystem) -> str:
        key, label, units = UNIT_QUESTIONS[si]
        given = self.source.answers.get("units", "").casefold()
        has_lengths = any(quantity.si == "m" for quantity in self.wanted.values())
        if not has_lengths and given in map(str.casefold, units):
            key = "units"  # which will do for any one kind, in a table with no lengths
        answers = {unit: unit.replace("u", "µ").replace("*", "·") for unit in units}
        shown = {name: quantity.unit(system).name for name, quantity in bare.items()}
        usual: str | None
        if len(set(shown.values())) > 1 and si not in self.layout.usual_units:
            usual = _AS_SHOWN
            answers = {usual: ", ".join(f"{k} in {unit}" for k, unit in shown.items())} | answers
        else:
            usual = self.layout.usual_units.get(si) or next(iter(shown.values())).replace("µ", "u")
            answers.setdefault(usual, usual)
        reason = f"states no unit for {', '.join(bare)}"
        for name in bare:
            if unknown := self._stated_unit(name):
                reason, usual = f"gives {name} in '{unknown[:30]}', which is no known unit", None
        return self.source.ask(UnitQuestion(key, label, reason, answers, usual))

    def _pixel_sizes(self, system: UnitSystem) -> dict[str, float]:
        """Those of the columns in pixels. Giving a pixel's size says that bare lengths are."""
        source = self.source
        given = source.answers.get(_PIXEL_SIZE.key)
        names = [
            name
            for name, quantity in self.wanted.items()
            if quantity.si == "m"
            if PIXEL in (unit := self._stated_unit(name), *map(unit_of, self.samples[name][:20]))
            or (given and not unit)
        ]
        if not names:
            return {}
        source.asked[_PIXEL_SIZE.key] = _PIXEL_SIZE
        is_down = "y" in names and source.ask(_Y_AXIS) == "down"
        if not given:
            source.note_taken(
                _PIXEL_SIZE,
                "96 to the inch were taken. Give the true size of a pixel",
                "#pixel=0.5mm (or #pixel=200mm/640, a known length over its pixels)",
            )
        sizes = dict.fromkeys(names, _pixel_size(source, given, system) if given else _SCREEN_PIXEL)
        if is_down:
            sizes["y"] *= -1
        return sizes


def _pixel_size(source: Source, given: str, system: UnitSystem) -> float:
    over = _OVER_PIXELS.fullmatch(given)
    try:
        size = (
            LENGTH.parse(over[1], system) / float(over[2]) if over else LENGTH.parse(given, system)
        )
    except (InputError, ZeroDivisionError):
        size = 0.0
    if size <= 0:
        raise InputError(
            Message(
                "{}: a pixel's size must be a length such as {}, ", source.name, LENGTH.amount(5e-4)
            )
            + Message("or a length over its pixels such as {} / 640.", LENGTH.amount(0.2))
        )
    return size
