"""A sweep as text, JSON, CSV and plots."""

import re
from collections.abc import Sequence
from pathlib import Path

from app.reports.columns import Cell, aligned
from app.reports.summary import figure_object, inputs_object, to_json
from geometry.base.messages import Message
from geometry.base.numbers import plain
from geometry.base.units import UnitSystem
from geometry.base.wording import worded
from geometry.formats.write.table_csv import write_rows
from geometry.mechanism.linkage import Linkage
from synthesis.core.sweep import Point, Sweep

TABLES = (".csv", ".json")
PICTURES = (".png", ".svg", ".pdf")


def sweep_object(sweep: Sweep) -> dict[str, object]:
    inputs = inputs_object(sweep.entry.inputs)
    inputs.pop(sweep.variable.name, None)
    return {
        "tool": sweep.entry.tool.name,
        "name": sweep.entry.name,
        "inputs": inputs,
        "vary": sweep.variable.name,
        "labels": {name: sweep.title(name) for name in sweep.axes},
        "points": [
            {
                "value": figure_object(point.value),
                "figures": {name: figure_object(each) for name, each in point.figures.items()},
                "warnings": list(point.warnings),
                "reason": point.reason,
            }
            for point in sweep.points
        ],
    }


def sweep_rows(sweep: Sweep, system: UnitSystem) -> list[list[Cell]]:
    """The headers, then a row for each value."""
    variable, axes = sweep.variable, sweep.axes
    # A figure may have the name of the input, and no two columns may.
    names = [
        axis.quantity.unit(system).heading(f"{name} (result)" if name == variable.name else name)
        for name, axis in axes.items()
    ]
    rows: list[list[Cell]] = [
        [variable.quantity.unit(system).heading(variable.name), *names, "reason", "warnings"]
    ]
    for point in sweep.points:
        figures = (point.value, *map(point.figures.get, axes))
        numbers = [f.quantity.number(f.value, system) if f else None for f in figures]
        notes = (point.reason or "", Message(" ").join(point.warnings))
        rows.append([*numbers, *(worded(note, system) for note in notes)])
    return rows


def sweep_text(sweep: Sweep, system: UnitSystem) -> str:
    """A column for each figure that changes. Those that stay the same follow, once."""
    variable, axes, figures = sweep.variable, sweep.axes, sweep.telling
    quantities = [variable.quantity, *(axes[name].quantity for name in figures)]

    def cells(point: Point) -> list[str]:
        digits = 12 if variable.is_whole else 6
        shown = (point.figures.get(name) for name in figures)
        return [
            plain(variable.quantity.number(point.value.value, system), digits),
            *(plain(f.quantity.number(f.value, system)) if f else "" for f in shown),
        ]

    units = [quantity.unit(system).symbol for quantity in quantities]
    names, symbols, *rows = aligned([[variable.name, *figures], units, *map(cells, sweep.points)])
    lines = [sweep.entry.name, names, *filter(None, [symbols])]
    warned: dict[str, list[str]] = {}
    for row, point in zip(rows, sweep.points, strict=True):
        lines.append(f"{row}  no solution: {worded(point.reason, system)}" if point.reason else row)
        for warning in point.warnings:
            warned.setdefault(warning, []).append(variable.show(point.value.value, system))
    for name, axis in axes.items():
        if name not in figures and not sweep.changes(name):
            value = next(p.figures[name].value for p in sweep.points if name in p.figures)
            lines.append(f"constant: {name} {axis.quantity.show(value, system)}")
    lines += (f"label: {name} is {label}" for name, label in _naming_labels(sweep).items())
    solved = sum(point.reason is None for point in sweep.points)
    for warning, values in warned.items():
        where = "" if len(values) >= solved else f" at {', '.join(values)}"
        lines.append(f"warning{where}: {worded(warning, system)}")
    return "\n".join(lines)


def _naming_labels(sweep: Sweep) -> dict[str, str]:
    """Those that tell what a figure's name cannot: which joint, link or dimension it is of."""
    held = (value for _, value in sweep.entry.inputs if isinstance(value, Linkage))
    items = [re.escape(name) for linkage in held for name in (*linkage.joints, *linkage.links)]
    naming = re.compile(rf"\W(?:{'|'.join(items)})(?!\w)") if items else None
    return {
        name: sweep.title(name)
        for name in sweep.axes
        if sweep.title(name) != sweep.axes[name].label
        or (naming and naming.search(sweep.label(name)))
    }


def write_sweep(
    sweep: Sweep,
    draft: Path,
    system: UnitSystem,
    plotted: Sequence[str],
    marked: float | None = None,
) -> None:
    """In the format of the extension. A picture has the `plotted` figures, and a table has all."""
    suffix = draft.suffix.lower()
    if suffix == ".csv":
        write_rows(sweep_rows(sweep, system), draft)
    elif suffix == ".json":
        draft.write_text(to_json(sweep_object(sweep)) + "\n", encoding="utf-8")
    else:
        from app.render.sweep_plots import save_sweep_plots

        save_sweep_plots(sweep, plotted, marked, system, draft)
