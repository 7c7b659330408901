"""Reads the mechanism and inputs of a Pyslvs project, and a project that is saved as YAML."""

import cmath
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from geometry.base.text import counted, short_line
from geometry.base.units import RPM
from geometry.formats.linkage_json import MAX_JOINTS
from geometry.formats.read.limits import NESTING
from geometry.formats.read.mechanisms.draft import Draft
from geometry.formats.read.mechanisms.expression import read_expression
from geometry.formats.read.mechanisms.joint_list import JointList, Kind, Row
from geometry.formats.read.mechanisms.values import Unreadable, at_most, leave_out
from geometry.formats.read.source import Question, Source, length_unit
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.driver import Driver

if TYPE_CHECKING:
    from yaml import Event

_MOST_VALUES = 500_000
"""Of a YAML file, with each alias counted as all that it stands for."""
_MOST_STORED = 1000
_DRAWN = "drawn"
"""The answer that chooses the mechanism on the canvas over the stored ones."""
_SAME_ANGLE = 1e-3
"""In degrees, which Pyslvs rounds."""
SAVE_AGAIN = (
    "Open it in Pyslvs and save it again with the file type set to YAML, or paste its M[...] "
    "expression"
)
EARLY = f"it has the YAML layout of Pyslvs before 19.09, which is not read. {SAVE_AGAIN}"
NAMED = {
    "path": "recorded path(s)",
    "slider_path": "recorded slider path(s)",
    "triangle": "synthesis set-up(s)",
}
UNNAMED = {"algorithm": "synthesis results", "collection": "collected kinematic chains"}
_OTHER_KEYS = {"mechanism", "input", "storage", "links", "background", "pyslvs_ver", "file_type"}


def draft_of(
    source: Source,
    expression: str,
    inputs: Sequence[Sequence[str]] = (),
    stored: Mapping[str, str] | None = None,
) -> Draft:
    """An input is two joints' numbers, or in early versions a joint and two links."""
    rows = read_expression(expression)
    if stored and (chosen := _from_storage(source, stored, is_drawn=bool(rows))):
        rows, inputs = read_expression(chosen), ()  # the inputs are those of the drawn one
    if not rows:
        raise Unreadable("it holds no mechanism")
    at_most(len(inputs), MAX_JOINTS, "inputs")
    for given in inputs:
        rows = _with_crank_pin(source, rows, given)
    joints = JointList(source, rows, length_unit(source))
    for given in inputs:
        if not _drive(joints, given):
            leave_out(source, "input", [", ".join(given)], ", since no link or slot matches it")
    draft = joints.completed()
    if draft.motors or draft.actuators:
        source.note(f"Pyslvs stores no speeds, so each input runs at {Driver.speed / RPM:g} rpm.")
    return draft


def _from_storage(source: Source, stored: Mapping[str, str], *, is_drawn: bool) -> str | None:
    """The expression of the stored mechanism that is wanted, unless the drawn one is."""
    at_most(len(stored), _MOST_STORED, "stored mechanisms")
    choices: dict[str, str | None] = {_DRAWN: None} if is_drawn else {}
    for name, expression in stored.items():
        # A "#" or a "=" could not be typed in an answer.
        name = short_line(re.sub("[#=]", " ", name)) or "unnamed"
        while name.casefold() in map(str.casefold, choices):
            name += "+"
        choices[name] = expression or "M[]"
    chosen = next(iter(choices))
    if len(choices) > 1 or "mechanism" in source.answers:
        answers = {name: f"'{name}'" if choices[name] else "the drawn one" for name in choices}
        reason = f"holds {counted(len(choices), 'mechanism')}"
        chosen = source.ask(Question("mechanism", "Mechanism", reason, answers, chosen))
    else:
        source.note(f"Nothing is drawn, so the stored mechanism '{chosen}' was taken.")
    others = (name for name, expression in choices.items() if expression and name != chosen)
    leave_out(source, "stored mechanism(s)", others)
    return choices[chosen]


def _numbered(rows: Sequence[Row], text: str) -> Row | None:
    index = re.fullmatch(r"(?:Point|P)?([0-9]{1,6})", text)
    return rows[int(index[1])] if index and int(index[1]) < len(rows) else None


def _with_crank_pin(source: Source, rows: list[Row], given: Sequence[str]) -> list[Row]:
    """The rows, with the slot of an RP joint that an input turns put where Pyslvs has it.

    Pyslvs keeps such a joint at its distance from the input's pivot, so its pin is on the crank
    whichever link is named first. A lever then points at the pin, whatever the slot's angle.
    """
    if len(given) != 2:
        return rows
    base, pin = (_numbered(rows, text) for text in given)
    if not base or not pin or pin is base or pin.kind is not Kind.PIN_IN_SLOT:
        return rows
    cranks = [link for link in pin.links if link in base.links]
    others = [link for link in pin.links if link not in base.links]
    if not cranks or not others or GROUND in pin.links:
        return rows
    pivots = [row for row in rows if row.kind is Kind.PIN and GROUND in row.links]
    levers = ((link, pivot) for link in others for pivot in pivots if link in pivot.links)
    slotted, pivot = next(levers, (others[0], None))
    links = (slotted, *(link for link in pin.links if link != slotted))
    angle, course = pin.angle, ""
    if pivot and not pivot.is_at(pin):
        radial = math.degrees(cmath.phase(pin.point - pivot.point))
        if abs(math.remainder(radial - angle, 180)) > _SAME_ANGLE:
            angle, course = radial, f", and runs through {pivot.name} and not at {pin.angle:g}°"
    if course or links != pin.links:
        source.note(
            f"The input turns {pin.name}, so its pin is on '{short_line(cranks[0])}', as in "
            f"Pyslvs. Its slot is in '{short_line(slotted)}'{course}."
        )
    return [replace(pin, links=links, angle=angle) if row is pin else row for row in rows]


def _drive(joints: JointList, given: Sequence[str]) -> bool:
    if len(given) not in (2, 3) or not (base := _numbered(joints.rows, given[0])):
        return False
    driver = _numbered(joints.rows, given[1]) if len(given) == 2 else None
    if driver is base:
        if base.slides:
            joints.push(base)
        return base.slides
    # A sliding joint's place is that of its pin, so its slot's link comes last.
    links = driver.pinned + driver.links[:1] if driver else given[:0:-1]
    link = next((link for link in links if link != GROUND and link in base.links), None)
    if link:
        joints.turn(base, link)
    return bool(link)


def read_yaml(source: Source, text: str) -> Draft:
    content = _loaded(text)
    if not isinstance(content, dict):
        raise Unreadable("it is not a Pyslvs project")
    expression, inputs = content.get("mechanism") or "M[]", content.get("input") or []
    if not isinstance(expression, str):
        raise Unreadable(EARLY)
    if not isinstance(inputs, list) or not all(
        isinstance(pair, list) and all(isinstance(end, str) for end in pair) for pair in inputs
    ):
        raise Unreadable("its input should be a list of pairs of joint numbers, as in [[0, 1]]")
    stored = content.get("storage") or {}
    if not isinstance(stored, dict) or not all(isinstance(each, str) for each in stored.values()):
        raise Unreadable("its storage should give an M[...] expression for each name")
    draft = draft_of(source, expression, inputs, stored)
    for key, value in content.items():
        if value and key in NAMED:
            leave_out(source, NAMED[key], value if isinstance(value, dict) else [key])
        elif value and key in UNNAMED:
            source.note(f"The {UNNAMED[key]} are left out.")
    picture = content.get("background")
    if isinstance(picture, dict) and isinstance(path := picture.get("background"), str) and path:
        leave_out(source, "background picture", [re.split(r"[/\\]", path)[-1]])
    known = _OTHER_KEYS | NAMED.keys() | UNNAMED.keys()
    leave_out(source, "unknown key(s)", (key for key in content if key not in known))
    return draft


def _loaded(text: str) -> object:
    """The base loader makes only strings, lists and dictionaries, whatever tags the file has."""
    import yaml

    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        _check_size(yaml.parse(text, loader))
        return yaml.load(text, loader)
    except yaml.MarkedYAMLError as error:
        if "nesting" in (error.problem or ""):  # some builds of libyaml look ahead, and stop first
            at_most(NESTING + 1, NESTING, "levels of nesting")
        where = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise Unreadable(f"its YAML is damaged{where}: {short_line(error.problem or '')}") from None
    except (yaml.YAMLError, ValueError):
        raise Unreadable("its YAML is damaged: it has characters that are not text") from None


def _check_size(events: Iterable["Event"]) -> None:
    import yaml

    total = 0
    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    for event in events:
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, total))
            at_most(len(opened), NESTING, "levels of nesting")
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = total - before
            continue
        total += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        at_most(total, _MOST_VALUES, "values, counting what its aliases repeat")
