"""Inputs that are tables. On the command line and in Python, a file's path stands for one."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from geometry.base.errors import InputError
from geometry.base.fields import Field
from geometry.base.keys import UnknownKey, unknown_keys
from geometry.base.messages import Message
from geometry.base.units import LENGTH, Quantity, UnitSystem
from geometry.formats.read.poses import POSE_COLUMNS, poses_from
from geometry.formats.read.sheet import Sheet, read_sheet
from geometry.formats.read.source import Source, note_implausible_size

Rows: TypeAlias = tuple[tuple[float, ...], ...]
"""The value of a table, in SI."""

_LARGEST = 1e9


def _as_rows(numbers: NDArray[np.float64]) -> Rows:
    return tuple(zip(*numbers.T.tolist(), strict=True))


def _as_array(rows: Sequence[Sequence[float]], width: int) -> NDArray[np.float64]:
    return np.fromiter(chain.from_iterable(rows), float, len(rows) * width).reshape(-1, width)


def _tidied(numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    """To 15 digits, which hides the rounding of a change of unit."""
    places = 14 - np.floor(np.log10(np.abs(numbers), np.zeros_like(numbers), where=numbers != 0))
    scales = 10.0 ** places.clip(0, 22)  # the powers of ten that a float holds exactly
    tidied: NDArray[np.float64] = np.round(numbers * scales) / scales + 0.0
    tidied[places > 22] = [float(f"{tiny:.15g}") for tiny in numbers[places > 22].tolist()]
    return tidied


@dataclass(frozen=True)
class Table(Field):
    columns: Mapping[str, Quantity]
    _: KW_ONLY
    least_rows: int = 2
    most_rows: int = 10_000
    thins: bool = True
    """Whether the rows sample something smooth, so that lost or surplus ones may be left out."""

    def from_sheet(self, sheet: Sheet, system: UnitSystem) -> NDArray[np.float64]:
        return sheet.values(self.columns, system)

    def from_source(self, source: Source, system: UnitSystem) -> Rows:
        """A long record is thinned evenly to the rows that this input takes."""
        sheet = replace(read_sheet(source, self.columns), is_sampled=self.thins)
        numbers = self.from_sheet(sheet, system)
        note_implausible_size(source, self._size(numbers))
        if self.thins and len(numbers) > self.most_rows:
            source.note(
                f"{source.name} has {len(numbers):,} rows. They were thinned to "
                f"{self.most_rows:,}, the most that {self.label} takes."
            )
            numbers = numbers[np.linspace(0, len(numbers) - 1, self.most_rows).round().astype(int)]
        return _as_rows(numbers)

    def _size(self, numbers: NDArray[np.float64]) -> float:
        """The diagonal of its points' bounds, or else its greatest length. 0 if it has no shape."""
        lengths = numbers[:, [quantity is LENGTH for quantity in self.columns.values()]]
        if lengths.shape[1] < 2 or not len(lengths):
            return 0.0
        lengths = lengths.clip(-_LARGEST, _LARGEST)
        size = (
            math.hypot(*np.ptp(lengths, axis=0)) if "x" in self.columns else np.abs(lengths).max()
        )
        return round(float(size), 12)

    def read(self, given: object, system: UnitSystem) -> Rows:
        if isinstance(given, str | os.PathLike | Source):
            return self.from_source(Source.open(given), system)
        units: object = [""] * len(self.columns)
        if isinstance(given, Mapping):
            units = given.get("units")
            given = given.get("rows")
        if not isinstance(given, Iterable) or not isinstance(units, list):
            raise InputError(f"it must be {self.accepts()}")
        rows = np.atleast_1d(given).tolist() if isinstance(given, np.ndarray) else list(given)
        if (numbers := self._plain(rows, units, system)) is not None:
            return _as_rows(numbers)
        return tuple(self._row(n, row, units, system) for n, row in enumerate(rows, 1))

    def passed_over(self, given: object) -> list[UnknownKey]:
        return unknown_keys(given, ("columns", "units", "rows"))

    def _plain(
        self, rows: list[Any], units: list[str], system: UnitSystem
    ) -> NDArray[np.float64] | None:
        """Rows of bare numbers, such as a project's, in SI. None for anything else."""
        if not (
            set(map(type, rows)) <= {list, tuple}
            and set(map(len, rows)) == {len(units)} == {len(self.columns)}
            and set(map(type, chain.from_iterable(rows))) <= {float, int, np.float64}
        ):
            return None
        try:
            pairs = zip(self.columns.values(), units, strict=True)
            sizes = [quantity.parse(f"1 {unit}", system) for quantity, unit in pairs]
            with np.errstate(over="ignore"):
                numbers = _as_array(rows, len(sizes)) * sizes
        except (InputError, OverflowError):
            return None
        return numbers if np.isfinite(numbers).all() else None

    def _row(
        self, number: int, row: object, units: list[str], system: UnitSystem
    ) -> tuple[float, ...]:
        cells = list(row) if isinstance(row, Iterable) and not isinstance(row, str) else []
        if not len(cells) == len(units) == len(self.columns):
            raise InputError(f"row {number} needs the values {', '.join(self.columns)}")
        values = []
        for (name, quantity), cell, unit in zip(self.columns.items(), cells, units, strict=True):
            try:
                values.append(quantity.parse(f"{cell} {unit}", system))
            except InputError as error:
                raise InputError(Message("row {}, {}: {}", number, name, error)) from None
        return tuple(values)

    def check(self, value: Rows) -> None:
        if not self.least_rows <= len(value) <= self.most_rows:
            raise InputError(
                f"it needs {self.least_rows} to {self.most_rows} rows, not {len(value)}"
            )
        width = len(self.columns)
        if set(map(len, value)) - {width}:
            raise InputError(f"each row needs the values {', '.join(self.columns)}")
        if len(wrong := np.flatnonzero(~(np.abs(_as_array(value, width)) < _LARGEST))):
            raise InputError(f"row {wrong[0] // width + 1} has a value that is far too large")

    def text(self, value: Rows, system: UnitSystem = UnitSystem.METRIC) -> str:
        return f"{len(value)} row{'s' * (len(value) > 1)}" if value else "none"

    def dump(self, value: Rows, *, exact: bool) -> object:
        quantities = self.columns.values()
        if exact:
            units, rows = [quantity.si for quantity in quantities], list(map(list, value))
        else:
            units = [quantity.metric.name for quantity in quantities]
            sizes = [quantity.metric.size for quantity in quantities]
            rows = _tidied(_as_array(value, len(sizes)) / sizes).tolist()
        return {"columns": list(self.columns), "units": units, "rows": rows}

    def accepts(self, system: UnitSystem = UnitSystem.METRIC) -> str:
        names = (quantity.unit(system).heading(name) for name, quantity in self.columns.items())
        return f"a table of {', '.join(names)}"


class Poses(Table):
    """Rows of a position and a rotation vector. A file may use another convention."""

    def __init__(self, label: str, help: str, *, least_rows: int, section: str = "") -> None:
        super().__init__(label, help, POSE_COLUMNS, least_rows=least_rows, section=section)

    def from_sheet(self, sheet: Sheet, system: UnitSystem) -> NDArray[np.float64]:
        return poses_from(sheet, system)
