"""The inputs and figures of several designs, lined up row by row."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from app.reports.columns import Cell, aligned
from app.reports.summary import design_object, inputs_object, to_json
from geometry.base.errors import LinkwrightError
from geometry.base.fields import AUTO, Number, Whole
from geometry.base.messages import Message
from geometry.base.units import LENGTH, NUMBER, Quantity, UnitSystem
from geometry.base.wording import worded
from geometry.formats.write.table_csv import write_rows
from synthesis.core.design import Design
from synthesis.core.entry import Entry
from synthesis.core.labels import own_parts, shared_label
from synthesis.core.linkage_field import Drawing
from synthesis.core.variables import lengths

FORMATS = (".csv", ".json")
INPUT, FIGURE = "input", "figure"


@dataclass(frozen=True, eq=False)
class Compared:
    """One column. A design that does not work has a `reason`, and still shows its inputs."""

    entry: Entry
    design: Design | None
    reason: str | None = None
    remarks: tuple[str, ...] = ()
    """On the file that it came from."""

    @classmethod
    def of(cls, design: Design) -> Self:
        return cls(Entry.of(design), design, str(design.fault) if design.fault else None)

    @classmethod
    def solved(cls, entry: Entry) -> Self:
        try:
            return cls.of(entry.solve())
        except LinkwrightError as error:
            return cls(entry, None, str(error))

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.remarks, *(self.design.warnings if self.design else ()))


@dataclass(frozen=True)
class Value:
    held: object
    """What is compared, since two tables may both read "5 rows"."""
    text: str
    cell: Cell
    """For a spreadsheet: a number in the row's unit, if it is one."""


@dataclass(frozen=True)
class Row:
    kind: str
    name: str
    label: str
    quantity: Quantity
    values: tuple[Value | None, ...]
    labels: tuple[str | None, ...]
    """Each design's own."""

    @property
    def qualifiers(self) -> list[str]:
        """What each design's figure is of, such as "at A", unless all label it alike."""
        alike = self.kind == INPUT or len({*self.labels} - {None}) == 1
        return [] if alike else own_parts(list(self.labels))

    @property
    def disagrees(self) -> bool:
        """Whether the designs that have this row give it different values."""
        first, *others = (value.held for value in self.values if value)
        return not all(_same(first, other) for other in others)

    @property
    def differs(self) -> bool:
        return self.disagrees or None in self.values


def _same(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-13)
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_same, first, second))
    return first == second


def compare(columns: Sequence[Compared], system: UnitSystem) -> list[Row]:
    """Inputs, then figures. Designs share a row where its name and its kind of unit agree."""
    found: dict[tuple[str, str, Quantity], tuple[list[str | None], list[Value | None]]] = {}
    for kind, listed in ((INPUT, _inputs), (FIGURE, _figures)):
        for index, column in enumerate(columns):
            for name, label, quantity, value in listed(column, system):
                labels, values = found.setdefault(
                    (kind, name, quantity), ([None] * len(columns), [None] * len(columns))
                )
                labels[index], values[index] = label, value
    return [
        Row(
            kind,
            name,
            shared_label(name, [*filter(None, labels)]),
            quantity,
            (*values,),
            (*labels,),
        )
        for (kind, name, quantity), (labels, values) in found.items()
    ]


def _measured(value: float, quantity: Quantity, system: UnitSystem) -> Value:
    return Value(float(value), quantity.show(value, system), quantity.number(value, system))


def _inputs(column: Compared, system: UnitSystem) -> Iterator[tuple[str, str, Quantity, Value]]:
    inputs, chosen = column.entry.inputs, column.design.chosen if column.design else {}
    for name, field in inputs.typed_fields().items():
        held = getattr(inputs, name)
        if not inputs.uses(name):
            continue
        text = field.text(held, system)
        if not isinstance(field, Number):
            cell = held if isinstance(field, Whole) else text
            yield name, field.label, NUMBER, Value(AUTO if held is None else held, text, cell)
        elif held is not None:
            yield name, field.label, field.quantity, _measured(held, field.quantity, system)
        else:
            picked = chosen.get(name)
            text += "" if picked is None else f" ({field.quantity.show(picked, system, 4)})"
            yield name, field.label, field.quantity, Value((AUTO, picked), text, text)
        for span in lengths(name, held) if isinstance(field, Drawing) else ():
            yield span.name, span.field.label, LENGTH, _measured(span.present or 0, LENGTH, system)


def _figures(column: Compared, system: UnitSystem) -> Iterator[tuple[str, str, Quantity, Value]]:
    for name, figure in column.design.figures.items() if column.design else ():
        yield name, figure.label, figure.quantity, _measured(figure.value, figure.quantity, system)


def comparison_rows(columns: Sequence[Compared], system: UnitSystem) -> list[list[Cell]]:
    """For a spreadsheet."""
    tools = [column.entry.tool.name for column in columns]
    table: list[list[Cell]] = [
        ["kind", "name", "unit", "differs", *(column.entry.name for column in columns)],
        ["design", "tool", "", "yes" if len(set(tools)) > 1 else "no", *tools],
    ]
    for row in compare(columns, system):
        head = row.kind, row.name, row.quantity.unit(system).name, "yes" if row.differs else "no"
        table.append([*head, *(value.cell if value else None for value in row.values)])
        if row.qualifiers:
            table.append(["label", row.name, "", "yes", *row.labels])
    for name, notes in (
        ("reason", [column.reason or "" for column in columns]),
        ("warnings", [Message(" ").join(column.warnings) for column in columns]),
    ):
        if any(notes):
            differs = "yes" if len(set(notes)) > 1 else "no"
            table.append(["design", name, "", differs, *(worded(n, system) for n in notes)])
    return table


def comparison_text(columns: Sequence[Compared], system: UnitSystem) -> str:
    """A star marks each row that differs."""
    table = [
        ["", *(column.entry.name for column in columns)],
        ["tool", *(column.entry.tool.name for column in columns)],
    ]
    rows = compare(columns, system)
    for kind in (INPUT, FIGURE):
        table.append([f"{kind}s", *[""] * len(columns)])
        for row in (row for row in rows if row.kind == kind):
            texts = (value.text if value else "-" for value in row.values)
            table.append([f"{'*' if row.differs else ' '} {row.name}", *texts])
            if row.qualifiers:
                table.append(["", *row.qualifiers])
    lines = aligned(table, left=1)
    for column in columns:
        notes = ["no solution: " + column.reason] if column.reason else []
        notes += ("warning: " + warning for warning in column.warnings)
        lines += (f"{column.entry.name}: {worded(note, system)}" for note in notes)
    return "\n".join(lines)


def comparison_object(columns: Sequence[Compared]) -> dict[str, object]:
    def described(column: Compared) -> dict[str, object]:
        entry = column.entry
        bare = {"tool": entry.tool.name, "inputs": inputs_object(entry.inputs)}
        solved = design_object(column.design) if column.design else {"warnings": [], "figures": {}}
        notes = {"warnings": list(column.warnings), "reason": column.reason}
        return {"name": entry.name, **bare, **solved, **notes}

    rows = compare(columns, UnitSystem.METRIC)
    differing = [row for row in rows if row.differs]
    return {
        "designs": list(map(described, columns)),
        "labels": {row.name: list(row.labels) for row in rows if row.qualifiers},
        "differing": {
            f"{kind}s": list(dict.fromkeys(row.name for row in differing if row.kind == kind))
            for kind in (INPUT, FIGURE)
        },
    }


def write_comparison(columns: Sequence[Compared], draft: Path, system: UnitSystem) -> None:
    if draft.suffix.lower() == ".csv":
        write_rows(comparison_rows(columns, system), draft)
    else:
        draft.write_text(to_json(comparison_object(columns)) + "\n", encoding="utf-8")
