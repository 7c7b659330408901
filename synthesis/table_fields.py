"""Inputs that are tables. On the command line and in Python, a file's path stands for one."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

from geometry.errors import InputError
from geometry.formats.poses import POSE_COLUMNS, poses_from
from geometry.formats.sheet import Sheet, read_sheet
from geometry.formats.source import Source
from geometry.units import Quantity, System, plain
from synthesis.fields import Field

Rows: TypeAlias = tuple[tuple[float, ...], ...]
"""The value of a table, in SI."""

_LARGEST = 1e9


@dataclass(frozen=True)
class Table(Field):
    columns: Mapping[str, Quantity]
    _: KW_ONLY
    least_rows: int = 2
    most_rows: int = 10_000

    def from_sheet(self, sheet: Sheet, system: System) -> list[list[float]]:
        return sheet.values(self.columns, system)

    def from_source(self, source: Source, system: System) -> Rows:
        return tuple(map(tuple, self.from_sheet(read_sheet(source), system)))

    def read(self, given: object, system: System) -> Rows:
        if isinstance(given, str | os.PathLike | Source):
            return self.from_source(Source.open(given), system)
        if isinstance(given, Sheet):
            return tuple(map(tuple, self.from_sheet(given, system)))
        units: object = [""] * len(self.columns)
        if isinstance(given, Mapping):
            units = given.get("units")
            given = given.get("rows")
        if not isinstance(given, Iterable) or not isinstance(units, list):
            raise InputError(f"it must be {self.accepts()}")
        return tuple(self._row(n, row, units, system) for n, row in enumerate(given, 1))

    def _row(self, number: int, row: object, units: list[str], system: System) -> tuple[float, ...]:
        cells = list(row) if isinstance(row, Iterable) and not isinstance(row, str) else []
        if not len(cells) == len(units) == len(self.columns):
            raise InputError(f"row {number} needs the values {', '.join(self.columns)}")
        values = []
        for (name, quantity), cell, unit in zip(self.columns.items(), cells, units, strict=True):
            try:
                values.append(quantity.parse(f"{cell} {unit}", system))
            except InputError as error:
                raise InputError(f"row {number}, {name}: {error}") from None
        return tuple(values)

    def check(self, value: Rows) -> None:
        if not self.least_rows <= len(value) <= self.most_rows:
            raise InputError(
                f"it needs {self.least_rows} to {self.most_rows} rows, not {len(value)}"
            )
        for number, row in enumerate(value, 1):
            if not all(math.isfinite(cell) and abs(cell) < _LARGEST for cell in row):
                raise InputError(f"row {number} has a value that is far too large")

    def text(self, value: Rows, system: System = System.METRIC) -> str:
        return f"{len(value)} rows" if value else "none"

    def dump(self, value: Rows, *, exact: bool) -> object:
        quantities = self.columns.values()
        if exact:
            units, rows = [quantity.si for quantity in quantities], list(map(list, value))
        else:
            units = [quantity.metric.name for quantity in quantities]
            rows = [
                [float(plain(v / q.metric.size, 15)) for v, q in zip(row, quantities, strict=True)]
                for row in value
            ]
        return {"columns": list(self.columns), "units": units, "rows": rows}

    def accepts(self, system: System = System.METRIC) -> str:
        units = (quantity.unit(system).name for quantity in self.columns.values())
        names = (
            f"{k} [{unit}]" if unit else k for k, unit in zip(self.columns, units, strict=True)
        )
        return f"a table of {', '.join(names)}"


class Poses(Table):
    """Rows of a position and a rotation vector. A file may use another convention."""

    def __init__(self, label: str, help: str, *, least_rows: int, section: str = "") -> None:
        super().__init__(label, help, POSE_COLUMNS, least_rows=least_rows, section=section)

    def from_sheet(self, sheet: Sheet, system: System) -> list[list[float]]:
        return poses_from(sheet, system)
