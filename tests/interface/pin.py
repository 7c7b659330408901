"""The public interface as lines of text. Pins what is new in it: python -m tests.interface.pin

A released line stays for good, so this command only ever adds.
"""

import inspect
import re
import shlex
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path

import linkwright
from app.cli import parsers
from app.cli.options import read_pairs
from app.export.contents import CONTENTS
from app.export.settings import Settings
from app.reports.summary import design_object
from geometry.base.fields import Choice, Measured
from synthesis.core.design import Candidate, Figure
from synthesis.core.registry import TOOLS
from synthesis.core.sweep import Point

PINNED = Path(__file__).parent / "pinned"
PAGES = Path(__file__).parents[2] / "docs" / "tools"


def _inputs(kind, model):
    for name, field in model.typed_fields().items():
        unit = field.quantity.metric.name if isinstance(field, Measured) else ""
        yield f"{kind} {name}" + f" [{unit}]" * bool(unit)
        for option in field.options if isinstance(field, Choice) else ():
            yield f"{kind} {name}={option}"


def commands():
    root, each = parsers()
    for name, parser in {"linkwright": root, **each}.items():
        places = [a for a in parser._actions if not a.option_strings and not a.choices]
        yield from (f"{name} place {n}: {a.metavar}" for n, a in enumerate(places, 1))
        for action in parser._actions:
            value = " VALUE" * (action.nargs != 0) + " (required)" * action.required
            yield from (f"{name} {flag}{value}" for flag in action.option_strings)
    yield from _inputs("setting", Settings)
    for content in CONTENTS.values():
        yield from (f"content {content.name} {suffix}" for suffix in content.formats)
    for error in (linkwright.InputError, linkwright.NoSolutionError):
        yield f"exit status {error.exit_status} {error.__name__}"


def python():
    named = {name: getattr(linkwright, name) for name in linkwright.__all__}
    for name, thing in (named | {c.__name__: c for c in (Figure, Candidate, Point)}).items():
        if inspect.isfunction(thing):
            for place, each in enumerate(inspect.signature(thing).parameters.values(), 1):
                how = f"place {place}, " * (each.kind <= each.POSITIONAL_OR_KEYWORD)
                default = "" if each.default is each.empty else f" = {each.default!r}"
                yield f"{name}({each.name}{default}) {how}{each.kind.description}"
        elif is_dataclass(thing):
            members = {field.name for field in fields(thing)} | set(vars(thing))
            yield from (f"{name}.{member}" for member in members if member[0] != "_")
        else:
            yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-2])
            yield from (f"{name}.{member}" for member in vars(thing("")))


def _cases(tool):
    """The defaults, each option in turn, and the examples of its page."""
    yield {}
    for name, field in tool.inputs.typed_fields().items():
        options = field.options if isinstance(field, Choice) else ()
        yield from ({name: option} for option in options if option != getattr(tool.inputs(), name))
    page = (PAGES / f"{tool.name}.md").read_text("utf-8")
    for line in re.findall(rf"^linkwright solve {tool.name} (.*)", page, re.MULTILINE):
        yield read_pairs(word for word in shlex.split(line) if re.match(r"\w+=", word))


def names_of(tool):
    yield from _inputs("input", tool.inputs)
    for given in _cases(tool):
        with suppress(linkwright.LinkwrightError):  # some options need a file or a further input
            design = tool.solve_given(given)
            result = design_object(design)
            yield from (f"key {key}" for key in result)
            yield from (f"table {name}" for name in design.tables)
            for kind, each in [("figure", result)] + [
                ("candidate's figure", candidate) for candidate in result.get("candidates", ())
            ]:
                for name, figure in each["figures"].items():
                    yield f"{kind} {name}" + f" [{figure['unit']}]" * bool(figure["unit"])


PARTS = {"commands": commands, "python": python} | {
    f"tools/{name}": partial(names_of, tool) for name, tool in TOOLS.items()
}


def pinned(part):
    path = PINNED / f"{part}.txt"
    return set(path.read_text("utf-8").splitlines()) if path.exists() else set()


if __name__ == "__main__":
    for part, lines in PARTS.items():
        text = "".join(f"{line}\n" for line in sorted(pinned(part) | set(lines())))
        (PINNED / f"{part}.txt").write_text(text, "utf-8")
