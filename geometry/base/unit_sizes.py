"""Finds the size of a unit as an engineer writes it: "Nm", "ft-lb", "KG", "1/min".

The text is split into names with powers. Each name's possible meanings are tried against the
quantity that is wanted, and the most literal combination that fits is taken. Pint gives the size
of each name, and is never handed a user's expression. It loads only for a unit that is not shown.
"""

import math
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from geometry.base.errors import InputError
from geometry.base.unit_names import Meaning, in_other_case, meanings

MAX_UNIT_LENGTH = 40
_MOST_FACTORS = 6

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻\N{MINUS SIGN}\N{EN DASH}", "0123456789---")
_REWRITES = (
    (r"(?i)\br\.p\.m\b", "rpm"),
    (r"(?<=[^\W\d])\.(?![^\W\d])", ""),  # the full stop of an abbreviation
    (r"(?i)(?:^|\s+)per\s+", "/"),
    (r"(?i)\s+squared\b", "^2"),
    (r"(?i)\s+cubed\b", "^3"),
    (r"(?i)\b(?:square|sq)[.\s]+([^\W\d]+)", r"\1^2"),
    (r"(?i)\b(?:cubic|cu)[.\s]+([^\W\d]+)", r"\1^3"),
    (r"(?i)\b(pound|lb|ounce|oz|kilogram|kg|gram|ton)s?[- _]force\b", r"force_\1"),
    (r"\bforce_(lb|oz|kg)\b", r"\1f"),
    (r"\b([mc]?m)s(\^?-\d)", r"\1 s\2"),
    (r"^1\s*/", "/"),
)
_FACTOR = re.compile(
    r"\s*(?P<operator>[*·⋅•∙×./-]?)\s*(?P<open>\(?)(?P<name>[^\W\d]+(?:\d[^\W\d]+)?|''|[%°\"″”'′’])"  # noqa: RUF001
    r"(?:(?:\^|\*\*)?(?P<power>-?\d))?(?P<close>\)?)"
)


class UnitReading(NamedTuple):
    size: float
    """In the SI unit that was wanted."""
    notes: tuple[str, ...] = ()
    """What was taken for each name that could be meant otherwise."""


class _Factor(NamedTuple):
    name: str
    power: int


class _Liberty(IntEnum):
    """How far a meaning is from what was written. Each outweighs any number of the one before."""

    NONE = 0
    GENERAL = 1
    RARE = 10
    OTHER_CASE = 100
    RARE_IN_OTHER_CASE = 1000


_listener: ContextVar[Callable[[str], None] | None] = ContextVar("unit_notes", default=None)


@contextmanager
def noting_units(listener: Callable[[str], None]) -> Iterator[None]:
    """Within, `listener` is told what was taken for each doubtful unit, such as "ton"."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell_of_unit(note: str) -> None:
    """With no one listening it is a Python warning, so that it is never lost."""
    if listener := _listener.get():
        listener(note)
    else:
        warnings.warn(note, stacklevel=4)


@lru_cache(maxsize=256)
def read_unit(text: str, si: str) -> UnitReading | None:
    """None if `text` is no unit of the quantity whose SI unit is `si`."""
    for factors in _groupings(text):
        if reading := _fitted(text, factors, si):
            return reading
        if si == "Hz" and (reading := _fitted(text, factors, "rad/s")):
            return reading._replace(size=reading.size / math.tau)
        # A plate's 1/min counts turns. 1/s and Hz may count turns or radians, so they are refused.
        if si == "rad/s" and [(name.lower(), power) for name, power in factors] == [("min", -1)]:
            return UnitReading(math.tau / 60)
    return None


def is_unit(text: str) -> bool:
    """Whether it is a unit of any quantity."""
    return any(all(_options(name, "") for name, _ in factors) for factors in _groupings(text))


def _groupings(text: str) -> list[list[_Factor]]:
    """kg/m·s read from left to right, and then as kg/(m·s). Empty if it is no product of names."""
    if len(text) > MAX_UNIT_LENGTH:
        return []
    text = text.translate(_SUPERSCRIPTS).strip()
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    strict, loose = list[_Factor](), list[_Factor]()
    at, bracket, below = 0, 0, False
    while at < len(text):
        found = _FACTOR.match(text, at)
        if not found or len(strict) == _MOST_FACTORS or (not at and found["operator"] not in "/"):
            return []
        sign = (-1 if found["operator"] == "/" else 1) * (bracket or 1)
        if (found["open"] and bracket) or (found["close"] and not (bracket or found["open"])):
            return []
        bracket = 0 if found["close"] else sign if found["open"] else bracket
        power, below = int(found["power"] or 1), below or sign < 0
        strict.append(_Factor(found["name"], sign * power))
        loose.append(_Factor(found["name"], -power if below else power))
        at = found.end()
    if bracket or not strict:
        return []
    return [strict] if "(" in text or strict == loose else [strict, loose]


def _fitted(text: str, factors: list[_Factor], si: str) -> UnitReading | None:
    if si == "N" and text.lower() in ("kg", "g"):
        return None  # a catalogue's kg·cm is a torque, but kg alone is likelier a mass misplaced
    wanted_size, wanted = _measure(si)
    fitting: list[tuple[int, UnitReading, str]] = []
    for options in product(*(_options(name, si) for name, _ in factors)):
        size, dimensions, notes, spelt = 1 / wanted_size, Counter[str](), [], []
        for (name, power), (_, meaning) in zip(factors, options, strict=True):
            *firsts, last = meaning.units
            for unit, exponent in (
                *((each, 1 if power > 0 else -1) for each in firsts),
                (last, power),
            ):
                unit_size, roots = _measure(unit)
                size *= math.prod([unit_size if exponent > 0 else 1 / unit_size] * abs(exponent))
                dimensions.update({root: count * exponent for root, count in roots.items()})
                spelt.append(unit if exponent == 1 else f"{unit}^{exponent}")
            if meaning.doubt:
                notes.append(f"'{name}' was taken as {_in_product(meaning)}.")
        # Radians count as a dimension here, or 5 Hz would pass for 5 rad/s.
        if dimensions == wanted and 1e-100 < size < 1e100:
            liberty = sum(liberty for liberty, _ in options)
            fitting.append((liberty, UnitReading(size, tuple(notes)), "*".join(spelt)))
    if not fitting:
        return None
    fitting.sort(key=lambda each: (each[0], len(each[1].notes)))
    least, best, spelling = fitting[0]
    for liberty, other, rival in fitting:
        if liberty == least and not math.isclose(other.size, best.size):
            raise InputError(f"'{text}' may mean {spelling} or {rival}; write the one you mean")
    return best


def _in_product(meaning: Meaning) -> str:
    if len(meaning.units) == 1:
        return meaning.doubt
    return f"{'·'.join(meaning.units)}, with {meaning.doubt}"


def _options(name: str, si: str) -> list[tuple[int, Meaning]]:
    def usable(found: list[Meaning], liberty: int) -> list[tuple[int, Meaning]]:
        return [
            (liberty + (_Liberty.NONE if meaning.only else _Liberty.GENERAL), meaning)
            for meaning in found
            if meaning.only in ("", si)
        ]

    exact = usable(meanings(name), _Liberty.NONE)
    recased = usable(in_other_case(name), _Liberty.OTHER_CASE)
    options = exact or usable(_from_pint(name), _Liberty.RARE)
    if not exact and not recased:
        options += usable(_from_pint(name.lower()), _Liberty.RARE_IN_OTHER_CASE)
    return options + recased


@lru_cache(maxsize=256)
def _from_pint(name: str) -> list[Meaning]:
    """Pint knows thousands of symbols, so one that is not spelt out is told in full."""
    try:
        full = _registry().get_name(name)
        doubled = _registry().Quantity(2.0, full).to_root_units().magnitude
        if not math.isclose(doubled, 2 * _measure(full)[0]):
            return []  # decibels and degrees Celsius are no multiples of anything
    except Exception:  # Pint lets errors of many types through
        return []
    is_spelt_out = len(name) > 4 or name.removesuffix("s") == full
    return [Meaning((full,), "" if is_spelt_out else f"the {full.replace('_', ' ')}")]


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@lru_cache(maxsize=1024)
def _measure(unit: str) -> tuple[float, Counter[str]]:
    """A unit's size in Pint's root units, and the power of each of those."""
    root = _registry().Quantity(1.0, unit).to_root_units()
    return float(root.magnitude), Counter(dict(root.unit_items()))
