"""The kinds of input. One declaration gives the form, the help, the checks and the saved value."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from numbers import Real
from typing import Any

from geometry.base.errors import InputError
from geometry.base.keys import UnknownKey, unknown_keys
from geometry.base.messages import Message
from geometry.base.numbers import plain, split_number
from geometry.base.units import Quantity, UnitSystem

AUTO = "auto"
_SYNONYMS = {"true": "yes", "false": "no"}


def _is_auto(given: object) -> bool:
    return given is None or (isinstance(given, str) and given.strip().lower() in ("", AUTO))


@dataclass(frozen=True)
class Field(ABC):
    """Methods raise InputError with a bare reason; `Inputs` adds the input's name."""

    label: str
    help: str
    _: KW_ONLY
    section: str = ""
    """A heading in the form, from this input on."""
    when: StrEnum | tuple[StrEnum, ...] = ()
    """The options of a Choice under which this input is used. Empty means always."""
    in_task: bool = True
    """If not, a search keeps its answers when this input changes."""

    @property
    def options_needed(self) -> tuple[StrEnum, ...]:
        return self.when if isinstance(self.when, tuple) else (self.when,)

    @abstractmethod
    def read(self, given: object, system: UnitSystem) -> Any:
        """The value meant by text, a number in the shown unit, or the result of `dump`."""

    def passed_over(self, given: object) -> list[UnknownKey]:
        """The keys that `read` makes no use of, where it is given an object."""
        return []

    @abstractmethod
    def check(self, value: Any) -> None:
        """Refuse a value that is out of range."""

    @abstractmethod
    def text(self, value: Any, system: UnitSystem = UnitSystem.METRIC) -> str:
        """The value as a user would type it."""

    @abstractmethod
    def dump(self, value: Any, *, exact: bool) -> object:
        """The value for JSON: in SI if `exact`, else in the unit that the help shows."""

    @abstractmethod
    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        """What may be typed, in a few words."""


@dataclass(frozen=True)
class Measured(Field, ABC):
    """An input whose numbers have a unit and lie from `low` to `high`, in SI."""

    quantity: Quantity
    low: float
    high: float

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        low, high = (self.quantity.show(limit, system, 4) for limit in (self.low, self.high))
        return f"{low} to {high}"

    def passed_over(self, given: object) -> list[UnknownKey]:
        return unknown_keys(given, ("value", "unit"))

    def _number(self, given: object, system: UnitSystem) -> float:
        if isinstance(given, str):
            return self.quantity.parse(given, system)
        if isinstance(given, bool) or not isinstance(given, Real):
            raise InputError("it must be a number, with or without a unit")
        return self.quantity.parse(str(given), system)

    def _check_number(self, value: float) -> None:
        slack = 1e-12 * abs(value)
        if not (math.isfinite(value) and self.low - slack <= value <= self.high + slack):
            shown, low = self.quantity.amount(value), self.quantity.at_least(self.low)
            high = self.quantity.at_most(self.high)
            raise InputError(
                Message("{} is out of range; it must be from {} to {}", shown, low, high)
            )

    def _dumped(self, values: Iterable[float], *, exact: bool) -> tuple[list[float], str]:
        if exact:
            return list(values), self.quantity.si
        unit = self.quantity.metric
        return [float(plain(value / unit.size, 15)) for value in values], unit.name


@dataclass(frozen=True)
class Number(Measured):
    _: KW_ONLY
    auto: bool = False
    """Whether the value may be None, which leaves the choice to the tool."""

    def read(self, given: object, system: UnitSystem) -> float | None:
        if isinstance(given, Mapping):
            given = f"{given.get('value')} {given.get('unit', '')}"
        if _is_auto(given):
            if self.auto:
                return None
            raise InputError(f"it needs a value, from {self.accepts(system)}")
        return self._number(given, system)

    def check(self, value: float | None) -> None:
        if value is not None:
            self._check_number(value)

    def text(self, value: float | None, system: UnitSystem = UnitSystem.METRIC) -> str:
        if value is not None and system is UnitSystem.METRIC:
            return self.quantity.amount(value, 7)  # which a message can quote
        return AUTO if value is None else self.quantity.show(value, system, 7)

    def dump(self, value: float | None, *, exact: bool) -> object:
        if value is None:
            return None
        (number,), unit = self._dumped([value], exact=exact)
        return {"value": number, "unit": unit}

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        return super().accepts(system) + (f", or {AUTO}" if self.auto else "")


@dataclass(frozen=True)
class Numbers(Measured):
    """A list of `count` numbers, or of any. A unit after the last serves all that have none."""

    count: int | None
    _: KW_ONLY
    auto: bool = False

    def read(self, given: object, system: UnitSystem) -> tuple[float, ...] | None:
        if self.auto and _is_auto(given):
            return None
        if isinstance(given, Mapping) and isinstance(given.get("value"), list):
            given = [f"{item} {given.get('unit', '')}" for item in given["value"]]
        elif isinstance(given, str):
            items = re.split(";" if ";" in given else ",", given.strip(" ,;[]()"))
            _, unit = split_number(items[-1])
            given = [item if split_number(item)[1] else f"{item} {unit}" for item in items]
        if isinstance(given, Mapping) or not isinstance(given, Iterable):
            raise InputError(f"it must be {self.accepts(system)}")
        return tuple(self._number(item, system) for item in given)

    def check(self, value: tuple[float, ...] | None) -> None:
        if value is not None and self.count not in (None, len(value)):
            raise InputError(f"it needs {self.count} values with commas between, not {len(value)}")
        for number in value or ():
            self._check_number(number)

    def text(self, value: tuple[float, ...] | None, system: UnitSystem = UnitSystem.METRIC) -> str:
        if value is None:
            return AUTO
        unit = self.quantity.unit(system)
        return unit.attach(", ".join(plain(number / unit.size, 7) for number in value))

    def dump(self, value: tuple[float, ...] | None, *, exact: bool) -> object:
        if value is None:
            return None
        numbers, unit = self._dumped(value, exact=exact)
        return {"value": numbers, "unit": unit}

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        each = f"{self.count or 'some'} values, each {super().accepts(system)}"
        return each + (f", or {AUTO}" if self.auto else "")


@dataclass(frozen=True)
class Whole(Field):
    """A whole number from `low` to `high`."""

    low: int
    high: int

    def read(self, given: object, system: UnitSystem) -> int:
        if not re.fullmatch(r"[+-]?\d{1,18}(\.0*)?", text := str(given).strip()):
            raise InputError(f"'{text[:40]}' is not a whole number from {self.accepts()}")
        return int(text.partition(".")[0])

    def check(self, value: int) -> None:
        if not self.low <= value <= self.high:
            raise InputError(f"{value} is out of range; it must be from {self.accepts()}")

    def text(self, value: int, system: UnitSystem = UnitSystem.METRIC) -> str:
        return str(value)

    def dump(self, value: int, *, exact: bool) -> object:
        return value

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        return f"{self.low} to {self.high}"


@dataclass(frozen=True)
class Choice(Field):
    options: type[StrEnum]

    def read(self, given: object, system: UnitSystem) -> StrEnum:
        word = re.sub(r"[ _]", "-", str(given).strip().lower())
        try:
            return self.options(_SYNONYMS.get(word, word))
        except ValueError:
            raise InputError(f"'{given}' is not an option; use {self.accepts()}") from None

    def check(self, value: StrEnum) -> None:
        """Every option is in range."""

    def text(self, value: StrEnum, system: UnitSystem = UnitSystem.METRIC) -> str:
        return value.value

    def dump(self, value: StrEnum, *, exact: bool) -> object:
        return value.value

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        *others, last = self.options
        return f"{', '.join(others)} or {last}"


@dataclass(frozen=True)
class Name(Field):
    """A short line of the user's own text."""

    def read(self, given: object, system: UnitSystem) -> str | None:
        return " ".join(str(given).split())

    def check(self, value: str | None) -> None:
        if value is not None and not (0 < len(value) <= 60 and value.isprintable()):
            raise InputError("it must be from 1 to 60 printable characters")

    def text(self, value: str | None, system: UnitSystem = UnitSystem.METRIC) -> str:
        return value or AUTO

    def dump(self, value: str | None, *, exact: bool) -> object:
        return value

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        return "a name"


@dataclass(frozen=True)
class Pick(Name):
    """One of some names that depend on the other inputs, or None for auto."""

    options: Callable[[Any], list[str]]

    def read(self, given: object, system: UnitSystem) -> str | None:
        return None if _is_auto(given) else super().read(given, system)

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        return f"a name, or {AUTO}"
