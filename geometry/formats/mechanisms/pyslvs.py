"""Reads the mechanism and inputs of a Pyslvs project, and a project that is saved as YAML."""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from geometry.formats.limits import NESTING
from geometry.formats.linkage_json import MAX_JOINTS
from geometry.formats.mechanisms.draft import Draft
from geometry.formats.mechanisms.expression import read_expression
from geometry.formats.mechanisms.joint_list import JointList, Row
from geometry.formats.mechanisms.reading import Unreadable, at_most, leave_out
from geometry.formats.source import Source
from geometry.linkage.model import GROUND
from geometry.wording import short_line

if TYPE_CHECKING:
    from yaml import Event

_MOST_VALUES = 500_000
"""Of a YAML file, with each alias counted as all that it stands for."""
SAVE_AGAIN = (
    "Open it in Pyslvs and save it again with the file type set to YAML, or paste its M[...] "
    "expression"
)
EARLY = f"it has the YAML layout of Pyslvs before 19.09, which is not read. {SAVE_AGAIN}"
NAMED = {
    "storage": "stored mechanism(s)",
    "path": "recorded path(s)",
    "slider_path": "recorded slider path(s)",
    "triangle": "synthesis set-up(s)",
}
UNNAMED = {"algorithm": "synthesis results", "collection": "collected kinematic chains"}
_OTHER_KEYS = {"mechanism", "input", "links", "background", "pyslvs_ver", "file_type"}


def draft_of(source: Source, expression: str, inputs: Sequence[Sequence[str]] = ()) -> Draft:
    """An input is two joints' numbers, or in early versions a joint and two links."""
    if not (rows := read_expression(expression)):
        raise Unreadable(
            "it holds no mechanism. If one is in the storage of Pyslvs, restore it there and save"
        )
    at_most(len(inputs), MAX_JOINTS, "inputs")
    joints = JointList(source, rows)
    for given in inputs:
        if not _drive(joints, given):
            leave_out(source, "input", [", ".join(given)], ", since no link or slot matches it")
    draft = joints.draft
    if len(draft.motors) + len(draft.actuators) > 1:
        source.note("Pyslvs stores no speeds, so all the inputs run together at one speed.")
    return draft


def _drive(joints: JointList, given: Sequence[str]) -> bool:
    def row(text: str) -> Row | None:
        index = re.fullmatch(r"(?:Point|P)?([0-9]{1,6})", text)
        return joints.rows[int(index[1])] if index and int(index[1]) < len(joints.rows) else None

    if len(given) not in (2, 3) or not (base := row(given[0])):
        return False
    driver = row(given[1]) if len(given) == 2 else None
    if driver is base:
        if base.slides:
            joints.push(base)
        return base.slides
    # A sliding joint's place is that of its pin, so its slot's link comes last.
    links = driver.links[driver.slides :] + driver.links[:1] if driver else given[:0:-1]
    link = next((link for link in links if link != GROUND and link in base.links), None)
    if link:
        joints.turn(base, link)
        if driver and driver.slides and link == driver.links[0]:
            joints.draft.source.note(
                f"The input from {base.name} to {driver.name} turns '{short_line(link)}', which "
                f"has the slot of {driver.name} and not its pin. The first link named has the slot."
            )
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
    draft = draft_of(source, expression, inputs)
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
