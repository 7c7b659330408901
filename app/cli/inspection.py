"""The command `inspect`."""

import argparse
import sys
from typing import Any

from app.cli.options import Commands, add_json
from app.reports.summary import to_json
from geometry.base.errors import InputError
from geometry.base.numbers import plain
from geometry.base.units import LENGTH
from geometry.formats.read.curves import ImportedCurve, is_drawing, read_curves
from geometry.formats.read.mechanisms import is_mechanism
from geometry.formats.read.source import Source


def add_commands(commands: Commands) -> None:
    inspect = commands.add_parser("inspect", help="list the curves in a drawing or a point table")
    inspect.add_argument("file", metavar="FILE", help="DXF, SVG, CSV, text, TRC or a spreadsheet")
    add_json(inspect)
    inspect.set_defaults(run=_inspect)


def _inspect(parsed: argparse.Namespace) -> None:
    source = Source.open(parsed.file)
    if not is_drawing(source) and is_mechanism(source):
        raise InputError(
            f"{source.name} holds a mechanism, not curves. Read it with `linkwright export`."
        )
    curves = [_curve_object(curve) for curve in read_curves(source)]
    for remark in source.remarks:
        print(f"note: {remark}", file=sys.stderr)
    print(to_json({"curves": curves, "notes": source.remarks}) if parsed.json else _table(curves))


def _curve_object(curve: ImportedCurve) -> dict[str, Any]:
    bounds = [round(value / LENGTH.metric.size, 6) + 0.0 for value in curve.bounds]
    return {"closed": curve.closed, "bounds": bounds, "name": curve.name}


def _table(curves: list[dict[str, Any]]) -> str:
    rows = [["curve", "kind", *(f"{name} [mm]" for name in ("xmin", "ymin", "width", "height"))]]
    for number, curve in enumerate(curves, 1):
        left, bottom, right, top = curve["bounds"]
        sizes = (plain(round(value, 4), 9) for value in (left, bottom, right - left, top - bottom))
        rows.append([str(number), "closed" if curve["closed"] else "open", *sizes])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    names = [curve["name"] for curve in curves]
    return "\n".join(
        "  ".join([*map(str.rjust, row, widths), name]).rstrip()
        for row, name in zip(rows, ["name" * any(names), *names], strict=True)
    )
