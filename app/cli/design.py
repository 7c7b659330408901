"""The commands `tools`, `solve` and `export`."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from app.cli.options import Commands, add_json, add_output, read_pairs, tell_written
from app.cli.progress import showing_progress
from app.export import export
from app.export.contents import CONTENTS, SUFFIXES, contents_of, suffix_of
from app.export.job import Job
from app.export.settings import Settings
from app.project import Project, open_project, solve_saved
from app.reports.summary import (
    design_object,
    design_text,
    to_json,
    tool_heading,
    tool_object,
    tool_text,
)
from geometry.base.unit_sizes import noting_units
from geometry.base.units import UnitSystem
from geometry.base.wording import worded
from geometry.formats.read.source import Source
from synthesis.core.design import Design
from synthesis.core.progress import listening
from synthesis.core.registry import TOOLS, find_tool


def add_commands(commands: Commands) -> None:
    tools = commands.add_parser("tools", help="list the tools, or one tool's inputs")
    tools.add_argument("tool", nargs="?", metavar="TOOL")
    tools.set_defaults(run=_tools)

    solve = commands.add_parser("solve", help="design with a tool and write files")
    solve.add_argument("tool", metavar="TOOL", help=", ".join(TOOLS))
    solve.add_argument("values", nargs="*", metavar="NAME=VALUE", help="such as stroke=150mm")
    solve.set_defaults(run=_solve)

    exporting = commands.add_parser("export", help="write files from a project or a mechanism")
    exporting.add_argument("file", type=Path, metavar="FILE")
    exporting.add_argument("--design", metavar="NAME", help="default: the one last open")
    exporting.set_defaults(run=_export)

    add_json(tools)
    for command in (solve, exporting):
        add_output(command, SUFFIXES)
        add = command.add_argument
        add("--content", metavar="WHAT", help=", ".join(CONTENTS))
        add("--progress", action="store_true", help="print 'progress PERCENT' to standard error")
        settings = command.add_argument_group("settings of the files")
        for name, field in Settings.fields().items():
            accepts = field.accepts().replace("%", "%%")
            settings.add_argument(_flag(name), metavar="VALUE", help=f"{field.help} ({accepts})")


def _flag(setting: str) -> str:
    return f"--{setting.replace('_', '-')}"


def _tools(parsed: argparse.Namespace) -> None:
    if parsed.tool:
        tool = find_tool(parsed.tool)
        print(to_json(tool_object(tool)) if parsed.json else tool_text(tool))
    elif parsed.json:
        print(to_json({"tools": [tool_heading(tool) for tool in TOOLS.values()]}))
    else:
        width = max(map(len, TOOLS))
        print("\n".join(f"{tool.name:<{width}}  {tool.summary}" for tool in TOOLS.values()))


def _solve(parsed: argparse.Namespace) -> None:
    given = read_pairs(parsed.values)
    _deliver(lambda: find_tool(parsed.tool).solve_given(given), parsed, None)


def _export(parsed: argparse.Namespace) -> None:
    project = open_project(source := Source.open(parsed.file))
    entry = project.pick(parsed.design)
    _deliver(lambda: solve_saved(entry, source), parsed, project)


def _deliver(
    solve: Callable[[], Design], parsed: argparse.Namespace, project: Project | None
) -> None:
    def note(text: str) -> None:
        print(f"note: {worded(text, system)}", file=sys.stderr)

    def warn(text: str) -> None:
        print(f"warning: {text}", file=sys.stderr)

    system = parsed.units or (project.system if project else UnitSystem.METRIC)
    given = {k: v for k, v in vars(parsed).items() if k in Settings.fields() and v is not None}
    with noting_units(note):
        settings, contents = Settings.read(given), contents_of(parsed.output, parsed.content)
    used = {name for path, each in contents.items() for name in each.settings(suffix_of(path))}
    for name in sorted(given.keys() - used):
        note(f"{_flag(name)} was not used: it applies to none of these files.")
    with showing_progress("Searching", lines=False) as advance, listening(advance):
        design = solve()
    whole = project if project and parsed.design is None else None
    with showing_progress("Writing", lines=parsed.progress) as advance:
        job = Job(design, settings, system, project=whole, progress=advance, note=note, warn=warn)
        written = export(job, parsed.output, parsed.content)
    print(to_json(design_object(design)) if parsed.json else design_text(design, system))
    tell_written(written)
