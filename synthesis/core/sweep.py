"""One design solved again at each value of one input."""

from collections.abc import Iterator, Mapping, Sequence
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import InputError, LinkwrightError, NoSolutionError
from geometry.base.text import suggestion
from synthesis.core.design import Axis, Candidate, Design, Figure
from synthesis.core.entry import Entry
from synthesis.core.inputs import Inputs
from synthesis.core.labels import shared_label
from synthesis.core.progress import listening, report
from synthesis.core.search_fields import Kept
from synthesis.core.sweep_ranges import Range
from synthesis.core.tool import Tool
from synthesis.core.variables import Variable, find_variable, input_name


@dataclass(frozen=True)
class Point:
    """The result at one value. A gap has a `reason` and no figures."""

    value: Figure
    figures: Mapping[str, Figure] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    reason: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    entry: Entry
    variable: Variable
    range: Range
    points: tuple[Point, ...]
    picked: bool = False
    """Whether the user has named its figures."""
    own_figures: Mapping[str, Figure] = field(default_factory=dict)
    """Those of the design itself, for their labels. They may be left out if the points agree."""
    sources: tuple[Path, ...] = ()
    """The files from which its inputs were read."""

    @cached_property
    def axes(self) -> dict[str, Axis]:
        """Each figure that some point has, with a label that holds at all of them."""
        quantities = {k: each.quantity for p in self.points for k, each in p.figures.items()}
        return {
            name: Axis(shared_label(name, self._labels(name)), quantity)
            for name, quantity in quantities.items()
        }

    def label(self, name: str) -> str:
        """A figure's label in the design that is swept, or else its axis's."""
        return self.own_figures.get(name, self.axes[name]).label

    def title(self, name: str) -> str:
        """Its label, which says so if it does not hold at every point."""
        label = self.label(name)
        return label if label == self.axes[name].label else f"{label} (in this design)"

    def _labels(self, name: str) -> set[str]:
        return {point.figures[name].label for point in self.points if name in point.figures}

    @property
    def values(self) -> Floats:
        return np.array([point.value.value for point in self.points], float)

    def series(self, name: str) -> Floats:
        """One figure in SI, with NaN where a point lacks it."""
        return np.array(
            [p.figures[name].value if name in p.figures else np.nan for p in self.points], float
        )

    def changes(self, name: str) -> bool:
        """Whether a figure differs between points by more than rounding."""
        series = self.series(name)
        known = series[np.isfinite(series)]
        return bool(np.ptp(known) > max(1e-9 * np.abs(known).max(), 1e-13))

    @property
    def telling(self) -> list[str]:
        """The figures that change and do not just repeat the input, or else all.

        Figures that the user has named are all shown.
        """

        def repeats(name: str) -> bool:
            return not (np.abs(self.series(name) - self.values) > 1e-9 * np.abs(self.values)).any()

        names = list(self.axes)
        return [n for n in names if self.picked or (self.changes(n) and not repeats(n))] or names

    def only(self, figures: Sequence[str]) -> "Sweep":
        """With these figures alone, in this order."""
        names, known = [input_name(name) for name in figures], self.axes
        for name in names:
            if known and name not in known:
                raise InputError(f"There is no figure '{name}'." + suggestion(name, known))
        points = (
            replace(p, figures={name: p.figures[name] for name in names if name in p.figures})
            for p in self.points
        )
        return replace(self, points=tuple(points), picked=True)

    def __repr__(self) -> str:
        gaps = sum(point.reason is not None for point in self.points)
        counts = f"{len(self.points)} points, {gaps} gaps"
        return f"<Sweep {self.entry.tool.name} {self.variable.name}: {counts}>"


def tool_entry(tool: Tool, given: Mapping[str, object], varied: str) -> Entry:
    """A tool's defaults with some values given. Varying an input of one mode selects that mode."""
    name = input_name(varied).partition(".")[0]
    default = {k: value for k, value in tool.inputs().dump(exact=True).items() if k == name}
    return Entry(tool.title, tool, tool.inputs.read(default | dict(given)))


def changed_entry(entry: Entry, given: Mapping[str, object], varied: str) -> Entry:
    """A saved design with some values given. A candidate named here holds for new searches too."""
    inputs = entry.inputs.changed(given)
    if "candidate" in given and inputs.changes_task([find_variable(inputs, varied).input]):
        inputs = inputs.replaced(dict.fromkeys(_answers(inputs)))
    return replace(entry, inputs=inputs)


def sweep(entry: Entry, variable: Variable, over: Range, sources: tuple[Path, ...] = ()) -> Sweep:
    result = Sweep(
        entry, variable, over, tuple(solve_points(entry, variable, over)), sources=sources
    )
    if all(len(result._labels(name)) == 1 for name in result.axes):
        return result  # which spares a search one more run
    try:
        with listening(lambda share, found: None):
            return replace(result, own_figures=entry.solve().figures)
    except LinkwrightError:
        return result


def remarked(result: Sweep, remarks: Sequence[str]) -> Sweep:
    """With remarks on what the user gave leading the warnings of each point."""
    points = (replace(point, warnings=(*remarks, *point.warnings)) for point in result.points)
    return replace(result, points=tuple(points))


def solve_points(entry: Entry, variable: Variable, over: Range) -> Iterator[Point]:
    """The listener of `synthesis.core.progress` hears of the whole sweep, and may cancel it."""
    values, outside = over.values(variable), copy_context()
    inputs, searches = entry.inputs, entry.inputs.changes_task([variable.input])
    if searches and any(_answers(inputs).values()):
        # A rank among the old answers says nothing about the new ones.
        inputs = inputs.replaced({**dict.fromkeys(_answers(inputs)), "candidate": 1})
    for index, value in enumerate(values):

        def within(share: float, found: Sequence[Candidate], index: int = index) -> None:
            outside.run(report, (index + share) / len(values))

        report(index / len(values))
        setting = Figure(variable.field.label, value, variable.quantity)
        try:
            with listening(within):
                design = _solve_at(replace(entry, inputs=inputs), variable, value)
        except LinkwrightError as error:
            yield Point(setting, reason=str(error))
        else:
            if not searches:  # so one search serves every point
                inputs = inputs.replaced(_answers(design.inputs))
            yield Point(setting, design.figures, design.warnings)
    report(1.0)


def _solve_at(entry: Entry, variable: Variable, value: float) -> Design:
    inputs = entry.inputs.changed({variable.input: variable.given(value)})
    design = replace(entry, inputs=inputs).solve().working()
    if variable.name == "candidate" and value > (count := max(len(design.candidates), 1)):
        raise NoSolutionError(f"The last candidate is number {count}.")
    return design


def _answers(inputs: Inputs) -> dict[str, object]:
    """What a search has kept, by the name of its input."""
    return {k: getattr(inputs, k) for k, each in inputs.fields().items() if isinstance(each, Kept)}
