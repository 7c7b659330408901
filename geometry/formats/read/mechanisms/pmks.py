"""Reads PMKS text, a joint to a line, and the same rows in a web address, which is never opened."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from urllib.parse import unquote

from geometry.base.text import short_line
from geometry.base.units import LENGTH, RPM
from geometry.formats.linkage_json import MAX_JOINTS
from geometry.formats.read.mechanisms.draft import Draft
from geometry.formats.read.mechanisms.joint_list import JointList, Kind, Row
from geometry.formats.read.mechanisms.values import (
    MAX_TEXT,
    Unreadable,
    at_most,
    chosen_address,
    leave_out,
    number,
)
from geometry.formats.read.source import Source, length_unit
from geometry.mechanism.body import GROUND

_MECHANISM = re.compile(r"(?<![^?&\s\"|])mech *+=", re.IGNORECASE)
_ADDRESS = re.compile(r"[?&]\"?mech=|^mech=.*\|")
_SETTING = re.compile(r"[\s\"]*+([a-z]\w*+)\s*+=(.*)", re.IGNORECASE)
_SOLVER_SETTINGS = {"name", "e", "f"}
"""A title, and the error and step of PMKS's solver. None of them bears on the motion."""
_GROUND = re.compile(r"ground.*|gnd|grnd|grond|gound|groud|0", re.IGNORECASE)
_FLAGS = re.compile(r"[-+tf]{1,4}|true|false", re.IGNORECASE)
_NUMERAL = re.compile(r"[-+\N{MINUS SIGN}]?\.?\d|[-+]?(?:inf|nan)$", re.IGNORECASE)
_ROW = re.compile(
    r"(?:^|[\s,;\"])(?:RP|[RPG])(?:[\s,;\"]++[-+]?[\d.][^\s,;\"]*+){2}", re.IGNORECASE
)
_CELLS = re.compile(r"[;\t][ \"]*+(?:RP|[RPG])[ \"]*+[;\t]", re.IGNORECASE)
"""A row from a spreadsheet, in which a comma is a decimal one."""
_GAP = re.compile(r"\b(?:RP|[RPG])(?:[,;\t][^a-z,;\t]++)?[,;\t] *+[,;\t] *+[-+.\d]", re.IGNORECASE)
"""An empty cell for x or y, past which the angle would be taken for a coordinate."""


@dataclass(frozen=True)
class Speed:
    """The input's. PMKS reads the same number as units of length a second if the input slides."""

    value: float = 10.0
    in_rpm: bool = True
    """Its web page counts in rpm, and its library in radians a second."""


def is_pmks(head: str) -> bool:
    """From the start of a text. A table may have such rows too, but names no ground in them."""
    rows = (
        line[: row.start()] for line in re.split(r"[\r\n|]", head) if (row := _ROW.search(line))
    )
    links = map(_words, rows)
    return bool(_MECHANISM.search(head)) or any(
        _GROUND.fullmatch(link) for names in links if len(names) > 1 for link in names
    )


def read_pmks(source: Source, text: str) -> Draft:
    at_most(len(text), MAX_TEXT, "characters")
    settings, lines = _parts(source, unicodedata.normalize("NFKC", text))
    titles = list(takewhile(_is_heading, lines))
    leave_out(source, "heading(s)", titles)
    at_most(len(lines) - len(titles), MAX_JOINTS, "joints")
    read = [_row(source, n, line) for n, line in enumerate(lines[len(titles) :], 1)]
    rows, marked = [row for row, _ in read], [row for row, is_input in read if is_input]
    if "d" in settings:
        marked.insert(0, numbered_row(rows, number(settings["d"], "the input's number"), "d="))
    if settings.get("ts"):
        source.note("The target shape is left out.")
    known = {"set", "ts", "s", "d", *_SOLVER_SETTINGS}
    leave_out(source, "unknown setting(s)", (key for key in settings if key not in known))
    return draft_of(source, rows, marked, _speed(settings))


def _parts(source: Source, text: str) -> tuple[dict[str, str], list[str]]:
    """The settings by their keys, and the lines that should be joints."""
    addresses = [line for line in text.splitlines() if _ADDRESS.search(line)]
    if len(addresses) > 1 or re.search(r"\||%7c", "".join(addresses), re.IGNORECASE):
        text = chosen_address(source, addresses)  # the other lines are remarks
    if start := _MECHANISM.search(text):
        body, _, after = text[start.end() :].partition("&")
        around = re.split(r"[?&\r\n]", f"{text[: start.start()]}&{after}")
        text = "\n".join([*filter(_SETTING.match, map(unquote, around)), unquote(body)])
    settings, lines = {}, []
    for line in text.splitlines():
        # The values of `set=` are parted by bars too.
        for piece in [line] if re.match(r"[\s\"]*set *=", line, re.IGNORECASE) else line.split("|"):
            if setting := _SETTING.match(piece):
                settings[setting[1].lower()] = setting[2].strip(' \t,;"')
            elif _words(piece) and not piece.lstrip().startswith("#"):
                lines.append(piece)
    return {key: value for key, value in settings.items() if value}, lines


def _speed(settings: dict[str, str]) -> Speed:
    if "s" in settings:
        return Speed(number(settings["s"].replace(",", "."), "the speed"), in_rpm=False)
    if rpm := re.search(r"(?:^|\|)s([^\s|]+)", settings.get("set", "")):
        return Speed(number(rpm[1].replace(",", "."), "the speed"))
    return Speed()


def _is_heading(line: str) -> bool:
    """It may have a number in it. With a joint's type too, it is a damaged row."""
    words = _words(line)
    has_type = any(word.upper() in tuple(Kind) for word in words[1:])
    return sum(bool(_NUMERAL.match(word)) for word in words) < (1 if has_type else 2)


def _words(line: str) -> list[str]:
    if _CELLS.search(line):
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    return re.findall(r"[^\s,;\"]+", re.sub(r'"([-+]?\d++),(\d++)"', r"\1.\2", line))


def _row(source: Source, place: int, line: str) -> tuple[Row, bool]:
    """The flags after the numbers are: show position, velocity and acceleration, and drive."""
    words, name = _words(line), f"J{place}"
    at = max((n for n, word in enumerate(words) if word.upper() in tuple(Kind)), default=0)
    values = list(takewhile(_NUMERAL.match, words[at + 1 :]))
    # PMKS writes "required" for the angle of a slot that has none.
    rest = [word.lower() for word in words[at + 1 + len(values) :] if word != "required"]
    flags = list(takewhile(_FLAGS.fullmatch, rest))
    has_gap = _GAP.search(line if _CELLS.search(line) else line.replace("\t", " "))
    if not at or len(values) not in (2, 3) or has_gap or any(map(_NUMERAL.match, rest)):
        raise Unreadable(
            f"row {place} should be like 'ground, crank, R, 0, 0', with the type R, P, RP or G, "
            f"but reads '{short_line(line)}'"
        )
    leave_out(source, "word(s)", rest[len(flags) :], f" of row {place}")
    x, y, *angle = (number(word, f"a value in row {place}") for word in values)
    shown = "".join(flag[0] if flag in ("true", "false") else flag for flag in flags)
    links = link_names(source, words[:at])
    traced = shown[0] in "t+" if shown else len(links) == 1
    row = Row(name, Kind(words[at].upper()), complex(x, y), links, sum(angle), traced)
    if row.slides and not angle:
        source.note(f"{name} gives no angle for its slot, so 0° was taken.")
    return row, shown[3:4] in ("t", "+")


def link_names(source: Source, names: Iterable[str]) -> tuple[str, ...]:
    links = []
    for name in names:
        if re.fullmatch(r"ground.+", name, re.IGNORECASE):
            source.note(f"The link '{short_line(name)}' is the ground, since its name starts so.")
        links.append(GROUND if _GROUND.fullmatch(name) else name)
    return tuple(dict.fromkeys(links))


def numbered_row(rows: Sequence[Row], index: float, key: str) -> Row:
    if index not in range(len(rows)):
        raise Unreadable(
            f"its {key} makes joint {index:g} the input, but it has {len(rows)} joints, counted "
            "from 0"
        )
    return rows[int(index)]


def draft_of(source: Source, rows: Sequence[Row], marked: Sequence[Row], speed: Speed) -> Draft:
    """PMKS has one input: the first R or P joint that is marked, or else the first of all."""
    if not rows:
        raise Unreadable("it holds no mechanism")
    rows = _without_racks(source, rows)
    able = [row for row in rows if row.kind in (Kind.PIN, Kind.BLOCK) and len(row.links) > 1]
    driven = next((row for row in [*marked, *able] if row in able), None)
    for other in (other for other in marked if other != driven):
        why = "PMKS drives one R or P joint" if other in rows else "it is on a rack or its teeth"
        source.note(f"The input at {other.name} is left out: {why}.")
    if driven is None:
        return JointList(source, rows, length_unit(source)).completed()
    if driven not in marked:
        source.note(f"No input is marked, so {driven.name} drives: the first R or P joint.")
    if not abs(speed.value) > 1e-3:
        source.note("The input has no speed, so it was given PMKS's usual one.")
        speed = Speed()
    given, driven = driven, _from_ground(driven)
    joints = JointList(
        source, [driven if row == given else row for row in rows], length_unit(source)
    )
    if driven.slides:
        joints.push(driven, speed.value * joints.draft.unit)
    elif speed.in_rpm:
        joints.turn(driven, driven.links[1], speed.value * RPM)
    else:
        joints.turn(driven, driven.links[1], speed.value)
        source.note(
            f"The speed of {speed.value:g} was taken in rad/s, as PMKS's library takes it. That is "
            f"{speed.value / RPM:.4g} rpm."
        )
    return joints.completed()


def _from_ground(row: Row) -> Row:
    """An input moves its second link against its first, and slides to the right or upwards."""
    links = tuple(sorted(row.links, key=lambda link: link != GROUND))
    return replace(row, links=links, angle=math.remainder(row.angle, 180))


def _without_racks(source: Source, rows: Sequence[Row]) -> list[Row]:
    """A coupling joins two wheels, so no rack is modelled.

    The teeth become a point on their pinion. A rack that moves nothing else is left out.
    """
    kept, idle = list(rows), set[str]()
    for place, teeth in enumerate(rows):
        if teeth.kind is not Kind.TEETH or len(teeth.links) != 2:
            continue
        for rack, pinion in (teeth.links, teeth.links[::-1]):
            if axle := _axle(rows, rack, pinion):
                kept[place] = replace(teeth, kind=Kind.PIN, links=(pinion,))
                joins = [r for r in rows if rack in r.links and r.kind is not Kind.TEETH]
                if rack != GROUND and sum(len(row.links) > 1 for row in joins) == 1:
                    idle.add(rack)
                    outcome = "The rack is left out, and the rest runs without it."
                else:
                    outcome = "The mesh is left out, so nothing ties the two together."
                radius = abs(teeth.point - axle.point) * length_unit(source)
                source.note(
                    f"Racks are not modelled yet. At {teeth.name}, the rack {_named(rack)} should "
                    "move "
                    + LENGTH.amount(radius, 4)
                    + f" for each radian of the pinion {_named(pinion)}. {outcome}"
                )
                break
    return [row for row in kept if idle.isdisjoint(row.links)]


def _axle(rows: Sequence[Row], rack: str, pinion: str) -> Row | None:
    """The pin on which the pinion turns, on a link along which the rack slides."""
    slides = (row.links for row in rows if row.kind is Kind.BLOCK and rack in row.links)
    carriers = {link for links in slides for link in links} - {rack, pinion}
    pins = (row for row in rows if row.kind is Kind.PIN and pinion in row.links)
    return next((pin for pin in pins if carriers.intersection(pin.links)), None)


def _named(link: str) -> str:
    return f"'{short_line(link) or 'ground'}'"
