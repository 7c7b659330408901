"""What several commands take alike."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from geometry.base.errors import InputError
from geometry.base.units import UnitSystem
from synthesis.core.variables import input_name

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_json(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print one JSON object")


def add_output(command: argparse.ArgumentParser, suffixes: Iterable[str]) -> None:
    add_json(command)
    command.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help=f"a file to write; may repeat ({' '.join(suffixes)})",
    )
    command.add_argument(
        "--units", type=UnitSystem, choices=UnitSystem, help="for printed figures and dimensions"
    )


def read_pairs(pairs: Iterable[str]) -> dict[str, str]:
    given: dict[str, str] = {}
    for pair in pairs:
        written, equals, value = pair.partition("=")
        name = input_name(written)
        if not equals:
            raise InputError(f"'{pair}' is not NAME=VALUE. Write, without spaces, as in arm=4in.")
        if name in given:
            raise InputError(f"{name} is given twice. Keep one.")
        given[name] = value
    return given


def tell_written(paths: Iterable[Path]) -> None:
    for path in dict.fromkeys(paths):
        print(f"wrote {path}", file=sys.stderr)
