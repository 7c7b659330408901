"""Linkwright's public Python interface. Importing it loads neither Qt nor VTK.

design = linkwright.solve("evans", stroke="150 mm")
design.figures["deviation"].to("mm")
linkwright.export(design, "evans.step")
linkwright.export(linkwright.sweep(design, "stroke", "100 mm", "300 mm"), "strokes.png")
"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from app.export import export as _export
from app.export.job import Job as _Job
from app.export.settings import Settings as _Settings
from app.project import open_project as _open_project
from app.project import solve_saved as _solve_saved
from app.reports import sweep as _output
from app.reports.columns import drafting as _drafting
from geometry.base.errors import InputError, LinkwrightError, NoSolutionError
from geometry.base.units import UnitSystem as _System
from geometry.formats.read.source import Source as _Source
from synthesis.core import sweep as _sweeps
from synthesis.core import sweep_ranges as _ranges
from synthesis.core.design import Design
from synthesis.core.entry import Entry as _Entry
from synthesis.core.provenance import reading_inputs as _reading_inputs
from synthesis.core.registry import find_tool as _find_tool
from synthesis.core.sweep import Sweep
from synthesis.core.variables import find_variable as _find_variable

__all__ = [
    "Design",
    "InputError",
    "LinkwrightError",
    "NoSolutionError",
    "Sweep",
    "export",
    "load",
    "solve",
    "sweep",
]


def solve(tool: str, /, **inputs: object) -> Design:
    """Design with a tool. A value is text with a unit, or a number in the unit of the help."""
    return _find_tool(tool).solve_given(inputs)


def sweep(
    source: str | Design,
    name: str,
    start: str | float,
    stop: str | float,
    /,
    steps: int = _ranges.STEPS,
    *,
    log: bool = False,
    figures: Sequence[str] | None = None,
    **inputs: object,
) -> Sweep:
    """Solve a tool or a design at each value of one input, with the other `inputs` fixed.

    Each of the result's `points` has a `value`, `figures` and `warnings`, or else a `reason`.
    """
    with _reading_inputs() as provenance:
        if isinstance(source, Design):
            entry = _sweeps.changed_entry(_Entry.of(source), inputs, name)
        else:
            entry = _sweeps.tool_entry(_find_tool(source), inputs, name)
        variable = _find_variable(entry.inputs, name)
        over = _ranges.Range.read(variable, start, stop, steps, log=log)
    provenance.notes.extend(entry.inputs.unknown_keys(inputs))
    sources = (*(source.sources if isinstance(source, Design) else ()), *provenance.files)
    result = _sweeps.remarked(_sweeps.sweep(entry, variable, over, sources), provenance.remarks)
    return result.only([figures] if isinstance(figures, str) else figures) if figures else result


def export(
    design: Design | Sweep,
    path: str | PathLike[str],
    *,
    content: str | None = None,
    units: str = "mm",
    **settings: object,
) -> list[Path]:
    """Write a file in the format that its extension names, and return the files written.

    The options match the command's, as in `content="cut-sheet", kerf="0.2 mm"`.
    """
    if units not in tuple(_System):
        raise InputError(f"units: '{units}' is not an option; use mm or in.")
    if isinstance(design, Sweep):
        if content or settings:
            raise InputError("A sweep is written with no option but units.")
        with _drafting([Path(path)], (*_output.TABLES, *_output.PICTURES), design.sources) as (
            draft,
        ):
            _output.write_sweep(
                design, draft, _System(units), design.telling, design.variable.present
            )
        return [Path(path)]
    return _export(_Job(design, _Settings.read(settings), _System(units)), [Path(path)], content)


def load(path: str | PathLike[str], *, design: str | None = None) -> Design:
    """Solve one design of a saved project: the one named, or else the one last open.

    The file may also be another program's mechanism. What was left out is among the warnings.
    """
    source = _Source.open(path)
    return _solve_saved(_open_project(source).pick(design), source)
