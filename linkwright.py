"""Linkwright's public Python interface. Importing it loads neither Qt nor VTK.

design = linkwright.solve("evans", stroke="150 mm")
design.figures["deviation"].to("mm")
linkwright.export(design, "evans.step")
"""

from os import PathLike
from pathlib import Path

from app.export import export as _export
from app.export.job import Job as _Job
from app.export.settings import Settings as _Settings
from app.project import read_project as _read_project
from geometry.errors import InputError, LinkwrightError, NoSolutionError
from geometry.units import System as _System
from synthesis.design import Design
from synthesis.registry import find_tool as _find_tool

__all__ = ["Design", "InputError", "LinkwrightError", "NoSolutionError", "export", "load", "solve"]


def solve(tool: str, /, **inputs: object) -> Design:
    """Design with a tool. A value is text with a unit, or a number in the unit of the help."""
    return _find_tool(tool).solve_given(inputs)


def export(
    design: Design,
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
    return _export(_Job(design, _Settings.read(settings), _System(units)), [Path(path)], content)


def load(path: str | PathLike[str], *, design: str | None = None) -> Design:
    """Solve one design of a saved project: the one named, or else the one last open."""
    return _read_project(Path(path)).pick(design).solve().working()
