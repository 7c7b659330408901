"""The commands `sweep` and `compare`."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from app.cli.options import Commands, add_output, read_pairs, tell_written
from app.cli.progress import showing_progress
from app.project import open_project
from app.reports import comparison
from app.reports.columns import drafting
from app.reports.summary import to_json
from app.reports.sweep import PICTURES, TABLES, sweep_object, sweep_text, write_sweep
from geometry.base.errors import InputError
from geometry.base.text import suggestion
from geometry.base.units import UnitSystem
from geometry.formats.read.source import Source
from synthesis.core.entry import Entry
from synthesis.core.progress import listening
from synthesis.core.provenance import Provenance, reading_inputs
from synthesis.core.registry import find_tool
from synthesis.core.sweep import changed_entry, remarked, sweep, tool_entry
from synthesis.core.sweep_ranges import STEPS, Range, split_vary
from synthesis.core.variables import find_variable


def add_commands(commands: Commands) -> None:
    sweeping = commands.add_parser("sweep", help="vary one input and list or plot the figures")
    add = sweeping.add_argument
    add("source", metavar="TOOL|FILE", help="a tool, or a saved project")
    add("values", nargs="*", metavar="NAME=VALUE", help="the inputs that stay fixed")
    add(
        "--vary",
        required=True,
        action="append",
        metavar="NAME=FROM:TO[:STEPS][:log]",
        help=f"such as stroke=100mm:300mm:{STEPS}. NAME may also be one value of a list, as in "
        "angles.2, or a length of a drawn linkage, as in A-B",
    )
    add("--figure", action="append", metavar="NAME", help="keep this figure; may repeat")
    add("--design", metavar="NAME", help="of the project; default: the one last open")
    add_output(sweeping, (*TABLES, *PICTURES))
    sweeping.set_defaults(run=_sweep)

    comparing = commands.add_parser("compare", help="list saved designs side by side")
    add = comparing.add_argument
    add("files", nargs="+", type=Path, metavar="FILE")
    add("--design", action="append", metavar="NAME", help="may repeat; default: all")
    add_output(comparing, comparison.FORMATS)
    comparing.set_defaults(run=_compare)


def _warn(remarks: Iterable[str]) -> None:
    for remark in remarks:
        print(f"warning: {remark}", file=sys.stderr)


def _sweep(parsed: argparse.Namespace) -> None:
    if len(parsed.vary) > 1:
        raise InputError("A sweep varies one input. Give --vary once.")
    name, start, stop, steps, log = split_vary(parsed.vary[0])
    given, path = read_pairs(parsed.values), Path(parsed.source)
    warned: list[str] = []
    with reading_inputs() as provenance:
        if path.suffix or len(path.parts) > 1:
            project = open_project(source := Source.open(path))
            _warn(warned := source.remarks)
            entry, system = changed_entry(project.pick(parsed.design), given, name), project.system
        elif parsed.design is not None:
            raise InputError("--design picks from a project. Give its file in place of the tool.")
        else:
            entry, system = tool_entry(find_tool(parsed.source), given, name), UnitSystem.METRIC
        system, variable = parsed.units or system, find_variable(entry.inputs, name)
        over = Range.read(variable, start, stop, steps, log=log)
    provenance.notes.extend(entry.inputs.unknown_keys(given))
    for unused in entry.inputs.unused(given):
        print(f"note: {unused}", file=sys.stderr)
    with drafting(parsed.output, (*TABLES, *PICTURES), provenance.files) as drafts:
        with showing_progress("Sweeping", lines=False) as advance, listening(advance):
            result = sweep(entry, variable, over)
        result = result.only(parsed.figure) if parsed.figure else result
        saved = remarked(result, provenance.remarks)
        for draft in drafts:
            write_sweep(saved, draft, system, result.telling, variable.present)
    shown = remarked(result, [remark for remark in provenance.remarks if remark not in warned])
    print(to_json(sweep_object(saved)) if parsed.json else sweep_text(shown, system))
    tell_written(parsed.output)


def _compare(parsed: argparse.Namespace) -> None:
    sources = {path: Source.open(path) for path in parsed.files}
    projects = {path: open_project(source) for path, source in sources.items()}
    provenance = Provenance(list(sources.values()), [])
    _warn(provenance.remarks)
    held = [(path, entry) for path, project in projects.items() for entry in project.entries]
    entries = _told_apart(held, parsed.design)
    system = parsed.units or projects[parsed.files[0]].system
    with drafting(parsed.output, comparison.FORMATS, provenance.files) as drafts:
        columns = []
        with showing_progress("Solving", lines=False) as advance:
            for _, entry in entries:
                columns.append(comparison.Compared.solved(entry))
                advance(len(columns) / len(entries))
        saved = [
            replace(column, remarks=tuple(sources[path].remarks))
            for column, (path, _) in zip(columns, entries, strict=True)
        ]
        for draft in drafts:
            comparison.write_comparison(saved, draft, system)
    if parsed.json:
        print(to_json(comparison.comparison_object(saved)))
    else:
        print(comparison.comparison_text(columns, system))
    if len(columns) == 1:
        print("note: this is one design. Give another FILE or --design.", file=sys.stderr)
    tell_written(parsed.output)


def _told_apart(
    held: list[tuple[Path, Entry]], wanted: list[str] | None
) -> list[tuple[Path, Entry]]:
    """The wanted designs in the order asked for. Those that share a name get their file's too."""
    names = Counter(entry.name for _, entry in held)
    if not names:
        raise InputError("There is no design to compare in these projects.")
    for name in wanted or ():
        if name not in names:
            raise InputError(f"There is no design '{name}'." + suggestion(name, names))
    if wanted:
        held = [each for name in dict.fromkeys(wanted) for each in held if each[1].name == name]
    stems = Counter(path.stem for path in {path for path, _ in held})
    return [
        (
            path,
            replace(entry, name=f"{entry.name} ({path.stem if stems[path.stem] == 1 else path})"),
        )
        if names[entry.name] > 1
        else (path, entry)
        for path, entry in held
    ]
