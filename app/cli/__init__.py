"""The `linkwright` command."""

import argparse
import io
import os
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from app import log
from app.cli.launch import open_window
from geometry.base.errors import InputError, LinkwrightError
from geometry.base.termination import clear_up


def main(arguments: Sequence[str] | None = None, word: Callable[[Exception], str] = str) -> int:
    """`word` puts a refusal into words."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        log.log_crashes()
        return _run(list(sys.argv[1:] if arguments is None else arguments))
    except LinkwrightError as error:
        for remark in getattr(error, "__notes__", ()):
            print(f"warning: {remark}", file=sys.stderr)
        print(f"linkwright: {word(error)}", file=sys.stderr)
        return error.exit_status
    except KeyboardInterrupt:
        clear_up()  # after the other threads, which do not hear of it
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if isinstance(error, ImportError) and re.match(r"\S*lib\S+\.so[.\d]*: ", str(error)):
            remedy = "Install it with the system's package manager."
            print(f"linkwright: A system library is missing ({error}). {remedy}", file=sys.stderr)
            return 1
        if place := log.write_log(log.details(error)):
            where = f"The details are in {place}"
        else:
            where = f"The details could not be written to {log.log_path()}"
        print(f"linkwright: unexpected error ({log.summary(error)}). {where}", file=sys.stderr)
        return 1


def _run(arguments: list[str]) -> int:
    if not arguments:
        return open_window(None)
    from geometry.base.text import suggestion

    parser, commands = parsers()
    first, *rest = arguments
    if first in commands:
        parsed = commands[first].parse_intermixed_args(rest)
        parsed.run(parsed)
        sys.stdout.flush()
        return 0
    if first.startswith("-"):
        parser.parse_args(arguments)
    if rest or not (Path(first).suffix or Path(first).exists()):
        raise InputError(f"There is no command '{first}'." + suggestion(first, commands))
    return open_window(Path(first))


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"linkwright {version('linkwright')}")
        parser.exit()


def parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    from app.cli import comparison, design, inspection

    parser = argparse.ArgumentParser(
        prog="linkwright",
        usage="linkwright [FILE | COMMAND ...]",
        description="Design mechanisms. Without a command, open the window on FILE if given.",
        epilog="Exit status: 0 done, 1 unexpected error, 2 bad input, 3 no solution.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="linkwright")
    design.add_commands(commands)
    inspection.add_commands(commands)
    comparison.add_commands(commands)
    return parser, dict(commands.choices)
