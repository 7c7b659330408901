"""The `linkwright` command."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from app.export import export
from app.export.contents import CONTENTS, SUFFIXES, contents_of, suffix_of
from app.export.job import Job
from app.export.settings import Settings
from app.project import Project, read_project
from app.summary import design_object, design_text, to_json, tool_heading, tool_object, tool_text
from app.terminal import showing_progress
from geometry.errors import InputError, LinkwrightError
from geometry.units import System, restate
from synthesis.design import Design
from synthesis.inputs import suggestion
from synthesis.progress import listening
from synthesis.registry import TOOLS, find_tool

_EXAMPLE_FOLDER = Path("linkwright-example")


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        return _run(list(sys.argv[1:] if arguments is None else arguments))
    except LinkwrightError as error:
        print(f"linkwright: {error}", file=sys.stderr)
        return error.exit_status
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _run(arguments: list[str]) -> int:
    parser, commands = _parsers()
    if not arguments:
        return _open(None)
    first, *rest = arguments
    if first in commands:
        parsed = commands[first].parse_intermixed_args(rest)
        parsed.run(parsed)
        sys.stdout.flush()
        return 0
    if first.startswith("-"):
        parser.parse_args(arguments)
    if rest or not (Path(first).suffix or Path(first).exists()):
        raise InputError(f"There is no command '{first}'. {suggestion(first, commands)}")
    return _open(Path(first))


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"linkwright {version('linkwright')}")
        parser.exit()


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    parser = argparse.ArgumentParser(
        prog="linkwright",
        usage="linkwright [FILE | COMMAND ...]",
        description="Design mechanisms. Without a command, open the window on FILE if given.",
        epilog="Exit status: 0 done, 2 bad input, 3 no solution.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="linkwright")

    tools = commands.add_parser("tools", help="list the tools, or one tool's inputs")
    tools.add_argument("tool", nargs="?", metavar="TOOL")
    tools.set_defaults(run=_tools)

    solve = commands.add_parser("solve", help="design with a tool and write files")
    solve.add_argument("tool", metavar="TOOL", help=", ".join(TOOLS))
    solve.add_argument("values", nargs="*", metavar="NAME=VALUE", help="such as stroke=150mm")
    solve.set_defaults(run=_solve)

    exporting = commands.add_parser("export", help="write files from a saved project")
    exporting.add_argument("file", type=Path, metavar="FILE")
    exporting.add_argument("--design", metavar="NAME", help="default: the one last open")
    exporting.set_defaults(run=_export)

    for command in (tools, solve, exporting):
        command.add_argument("--json", action="store_true", help="print one JSON object")
    for command in (solve, exporting):
        add = command.add_argument
        add(
            "-o",
            "--output",
            action="append",
            default=[],
            type=Path,
            metavar="FILE",
            help=f"a file to write; may repeat ({' '.join(SUFFIXES)})",
        )
        add("--content", metavar="WHAT", help=", ".join(CONTENTS))
        add("--units", type=System, choices=System, help="for printed figures and dimensions")
        add("--progress", action="store_true", help="print 'progress PERCENT' to standard error")
        settings = command.add_argument_group("settings of the files")
        for name, field in Settings.fields().items():
            accepts = field.accepts().replace("%", "%%")
            settings.add_argument(_flag(name), metavar="VALUE", help=f"{field.help} ({accepts})")
    return parser, dict(commands.choices)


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
    given: dict[str, str] = {}
    for pair in parsed.values:
        name, equals, value = pair.partition("=")
        name = name.strip().lower().replace("-", "_")
        if not equals:
            raise InputError(f"'{pair}' is not NAME=VALUE. Write, without spaces, as in arm=4in.")
        if name in given:
            raise InputError(f"{name} is given twice. Keep one.")
        given[name] = value
    _deliver(lambda: find_tool(parsed.tool).solve_given(given), parsed, None)


def _export(parsed: argparse.Namespace) -> None:
    project = read_project(parsed.file)
    _deliver(lambda: project.pick(parsed.design).solve().working(), parsed, project)


def _deliver(
    solve: Callable[[], Design], parsed: argparse.Namespace, project: Project | None
) -> None:
    def note(text: str) -> None:
        print(f"note: {restate(text, system)}", file=sys.stderr)

    system = parsed.units or (project.system if project else System.METRIC)
    given = {k: v for k, v in vars(parsed).items() if k in Settings.fields() and v is not None}
    settings, contents = Settings.read(given), contents_of(parsed.output, parsed.content)
    used = {name for path, each in contents.items() for name in each.settings(suffix_of(path))}
    for name in sorted(given.keys() - used):
        note(f"{_flag(name)} was not used: it applies to none of these files.")
    with showing_progress("Searching", lines=False) as advance, listening(advance):
        design = solve()
    whole = project if project and parsed.design is None else None
    with showing_progress("Writing", lines=parsed.progress) as advance:
        job = Job(design, settings, system, project=whole, progress=advance, note=note)
        written = export(job, parsed.output, parsed.content)
    print(to_json(design_object(design)) if parsed.json else design_text(design, system))
    for path in written:
        print(f"wrote {path}", file=sys.stderr)


def _open(path: Path | None) -> int:
    needs_server = sys.platform not in ("win32", "darwin")
    if not needs_server or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        from app.window.application import run

        return run(path)
    if path:
        raise InputError(
            f"There is no display to open '{path}' on. "
            "To write files from it, use: linkwright export FILE -o FILE.dxf"
        )
    return _write_example()


def _write_example() -> int:
    print("There is no display, so here is an example in place of the window.", file=sys.stderr)
    try:
        _EXAMPLE_FOLDER.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder '{_EXAMPLE_FOLDER}': {error.strerror}. "
            "Run this in a folder that you can write to."
        ) from None
    design = TOOLS["evans"].solve_given({})
    paths = [_EXAMPLE_FOLDER.resolve() / f"evans{suffix}" for suffix in (".dxf", ".step", ".gif")]
    export(Job(design), paths)
    print(design_text(design, System.METRIC), *(f"wrote {path}" for path in paths), sep="\n")
    return 0
