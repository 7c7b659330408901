"""Opens a project, or another program's mechanism as a project of one design."""

import json
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import Any

from app.project.json_text import members, pieces
from app.project.model import Project, Unreadable
from app.project.versions import FORMAT, MOST_DESIGNS, SUFFIX, latest, migrated
from geometry.base.errors import InputError, LinkwrightError
from geometry.base.fields import Measured
from geometry.base.keys import key_remarks, unknown_keys
from geometry.base.messages import Message
from geometry.base.text import printable
from geometry.base.unit_sizes import noting_units
from geometry.base.units import UnitSystem
from geometry.base.wording import worded
from geometry.formats.read.source import Source
from geometry.formats.read.text import parse_json
from geometry.formats.read.unread import refuse_unread
from synthesis.core.design import Design
from synthesis.core.entry import Entry, Foreign
from synthesis.core.inputs import Inputs
from synthesis.core.provenance import Provenance
from synthesis.core.registry import find_tool
from synthesis.core.table_fields import Table

_MARK = re.compile(rf'"format"\s*:\s*"{FORMAT}"'.encode())
_PROJECT_KEYS = ("format", "version", "units", "active", "designs", "autosave_of")
_DESIGN_KEYS = ("name", "tool", "inputs")
_KEPT = "kept but has no effect"


def is_project(source: Source) -> bool:
    """Whether it is meant for one, by its name or its content. It may yet be damaged."""
    return source.suffix == SUFFIX or has_project_mark(source)


def has_project_mark(source: Source) -> bool:
    # Without their zeros, UTF-16 and UTF-32 spell the mark as UTF-8 does.
    return bool(_MARK.search(source.raw.replace(b"\0", b"")))


def open_project(source: Source) -> Project:
    """A project or a mechanism. What could not be read is in `source.remarks` afterwards."""
    if is_project(source):
        with noting_units(source.note):
            project = parse_project(source)
        for lost in project.unreadable:
            source.note(str(lost))
        return project
    from geometry.formats.read.mechanisms import is_mechanism, read_mechanism

    source.refuse_if_empty()
    if not is_mechanism(source):
        refuse_unread(source)
        if source.suffix == ".json":
            parse_json(source.raw, source.name)  # whose refusal says where it goes wrong
        raise InputError(
            f"{source.name} is not a Linkwright project, nor a mechanism from Linkage, Pyslvs, "
            f"PMKS or MotionGen. Projects end in {SUFFIX}."
        )
    tool = find_tool("linkage")
    given = {"linkage": read_mechanism(source)}
    inputs = tool.inputs().changed(_inputs_of_result(source, tool.inputs) | given)
    return Project((Entry(_tidy(source.path.stem if source.path else tool.title), tool, inputs),))


def _inputs_of_result(source: Source, model: type[Inputs]) -> dict[str, object]:
    """A result of the linkage tool opens with the gravity, parts and so on that gave it."""
    with suppress(InputError):  # another program's file need not be JSON
        match parse_json(source.raw, source.name):
            case {"tool": "linkage", "inputs": dict(saved)}:
                return {name: value for name, value in saved.items() if name in model.fields()}
    return {}


def solve_saved(entry: Entry, source: Source) -> Design:
    """A working design of the file `source`, whose remarks lead its warnings."""
    provenance = Provenance([source], [])
    with provenance.explaining():
        return provenance.recorded_in(entry.solve().working())


def parse_project(source: Source) -> Project:
    """A design that cannot be read is set aside, and the others open.

    The source's notes tell of unknown keys outside the inputs, which change no design.
    """
    content, texts, foreign = _checked(source)
    active = _whole(content.get("active")) or 0
    project, current = Project(system=UnitSystem(content.get("units", UnitSystem.METRIC))), 0
    for place, (saved, text) in enumerate(zip(content["designs"], texts, strict=True)):
        name = saved.get("name") if isinstance(saved, dict) else None
        name = (_tidy(name) if isinstance(name, str) else "") or f"Design {place + 1}"
        try:
            project = project.added(_entry(name, text))
        except Exception as error:  # whatever is wrong with one design, the others must open
            reason = _tidy(
                worded(error, advice=False) if isinstance(error, LinkwrightError) else f"{error!r}."
            )
            lost = Unreadable(project.free_name(name), reason, text, place, place == active)
            project = replace(project, unreadable=(*project.unreadable, lost))
        else:
            current = project.active if place == active else current
    for remark in key_remarks(source.name, unknown_keys(dict(foreign), _PROJECT_KEYS[:-1]), _KEPT):
        source.note(remark)
    for entry in project.entries:
        for remark in _entry_remarks(entry):
            source.note(remark)
    return replace(project, active=current, foreign=foreign)


def _entry_remarks(entry: Entry) -> list[str]:
    found = [
        replace(key, advice="It belongs inside 'inputs'.")
        if key.key in entry.inputs.fields()
        else key
        for key in unknown_keys(dict(entry.foreign), _DESIGN_KEYS)
    ]
    return key_remarks(f"The design '{entry.name}'", found, _KEPT)


def _checked(source: Source) -> tuple[dict[str, Any], list[str], Foreign]:
    """The file's content in the latest version, the text of each design, and its foreign keys."""

    def damaged(reason: str) -> InputError:
        return InputError(f"{source.name} is damaged: {reason}. The file was left as it is.")

    try:
        text = source.raw.decode(json.detect_encoding(source.raw))
        content = json.loads(text)
    except UnicodeDecodeError:
        raise damaged("it must be text in UTF-8 or UTF-16") from None
    except json.JSONDecodeError as error:
        if not error.doc.strip():
            raise damaged("it is empty") from None
        raise damaged(f"its JSON goes wrong at line {error.lineno}, column {error.colno}") from None
    except (ValueError, RecursionError):
        raise damaged("its JSON is nested too deeply, or holds an endless number") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(
            f'{source.name} is not a Linkwright project: it lacks "format": "{FORMAT}".'
        )
    version = content["version"] = _whole(content.get("version"))
    if not version:
        raise damaged("its 'version' must be a whole number from 1 up")
    if version > latest():
        raise InputError(
            f"{source.name} was saved by a newer Linkwright, in format {version}. This one reads "
            f"up to format {latest()}; update it to open the file."
        )
    if version < latest():
        text = json.dumps(content := migrated(content))
    if not isinstance(content.get("designs"), list):
        raise damaged("its 'designs' must be a list")
    if len(content["designs"]) > MOST_DESIGNS:
        raise InputError(f"{source.name} holds more than {MOST_DESIGNS} designs, the most allowed.")
    if content.get("units", UnitSystem.METRIC) not in tuple(UnitSystem):
        raise damaged(f"its 'units' must be {' or '.join(UnitSystem)}")
    try:
        held = members(text)
        texts = list(pieces(dict(held)["designs"]))
    except (ValueError, RecursionError):
        raise damaged("its 'designs' is nested too deeply") from None
    ((commonest, count),) = Counter(key for key, _ in held).most_common(1)
    if count > 1:
        raise damaged(f"'{commonest[:40]}' stands twice")
    return content, texts, tuple(each for each in held if each[0] not in _PROJECT_KEYS)


def _whole(value: object) -> int | None:
    """Other programs may write 1 as 1.0, or as text."""
    digits = re.fullmatch(r"(\d{1,9})(\.0)?", str(value)[:20])
    return int(digits[1]) if digits else None


def _entry(name: str, text: str) -> Entry:
    match parse_json(text.encode(), "Its entry"):
        case {"tool": str(tool_name), "inputs": dict(saved), **others}:
            tool = find_tool(tool_name)
            held = members(text) if others.keys() - _DESIGN_KEYS else ()
            foreign = tuple(each for each in held if each[0] not in _DESIGN_KEYS)
            return Entry(name, tool, _inputs(tool.inputs(), saved), foreign)
    raise InputError("It must be an object with a 'tool', which is a name, and its 'inputs'.")


def _inputs(defaults: Inputs, saved: dict[str, Any]) -> Inputs:
    for name, field in defaults.fields().items():
        value = saved.get(name)
        if isinstance(value, str) and not isinstance(field, Measured):
            # A field that stores a table, a linkage or the like takes text for a file's path.
            if isinstance(field.dump(getattr(defaults, name), exact=True), dict | list):
                raise InputError(f"{name}: a project must hold the data itself, not a file's name.")
        elif isinstance(field, Table) and isinstance(value, dict):
            columns = list(field.columns)
            if value.get("columns", columns) != columns:
                raise InputError(f"{name}: its columns must be {', '.join(columns)}.")
    if remarks := defaults.unknown_keys(saved, fate=""):
        raise InputError(Message(" ").join(remarks))
    return defaults.changed(saved)


def _tidy(text: str) -> str:
    """One line that can be shown and saved."""
    return " ".join(printable(text).split())
