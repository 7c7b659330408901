"""Tables as CSV, at full precision and with units in the headers. Infinity is left empty."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from geometry.base.units import LENGTH, TIME
from geometry.scene.scene import Column, Scene


def motion_table(scene: Scene) -> list[Column]:
    """A row for each frame."""
    columns = [Column("time", TIME, scene.times)]
    for name, track in scene.points.items():
        axes = track.real.T if track.ndim == 2 else (track.real, track.imag)
        columns += [Column(f"{name}.{a}", LENGTH, v) for a, v in zip("xyz", axes, strict=False)]
    return [*columns, *scene.series]


def table_rows(columns: Sequence[Column]) -> list[list[Any]]:
    """The headers, then the numbers in the units that those name."""
    units = [column.quantity.metric for column in columns]
    values = np.column_stack([column.values for column in columns]) / [unit.size for unit in units]
    headers = [column.quantity.metric.heading(column.name) for column in columns]
    return [headers, *np.where(np.isfinite(values), values + 0.0, None).tolist()]  # type: ignore[call-overload]


def write_rows(rows: Sequence[Sequence[str | float | None]], path: Path) -> None:
    texts = (cell for row in rows for cell in row if isinstance(cell, str))
    plain = all(text.isascii() for text in texts)  # else Excel needs the mark
    with path.open("w", newline="", encoding="utf-8" if plain else "utf-8-sig") as file:
        csv.writer(file).writerows(map(as_text, row) for row in rows)


def as_text(cell: str | float | None) -> str | float | None:
    """A user's text must not open as a formula in a spreadsheet."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell
