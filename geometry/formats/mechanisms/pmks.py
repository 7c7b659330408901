"""Reads PMKS text, a joint to a line, and the same rows in a web address, which is never opened."""

import math
import re
import unicodedata
from itertools import takewhile
from urllib.parse import unquote

from geometry.formats.linkage_json import MAX_JOINTS
from geometry.formats.mechanisms.draft import Draft
from geometry.formats.mechanisms.joint_list import JointList, Kind, Row
from geometry.formats.mechanisms.reading import (
    MAX_TEXT,
    Unreadable,
    at_most,
    leave_out,
    number,
)
from geometry.formats.source import Question, Source
from geometry.linkage.model import GROUND
from geometry.wording import short_line

_RPM = 10.0
"""The speed that PMKS leaves unsaid."""
_MECHANISM = re.compile(r"(?<![^?&\s])mech=", re.IGNORECASE)
_GROUND = re.compile(r"ground.*|gnd|grnd|grond|gound|groud|0", re.IGNORECASE)
_FLAGS = re.compile(r"[tf]{1,4}|true|false", re.IGNORECASE)
_ROW = re.compile(
    r"(?:^|[\s,;\"])(?:RP|[RPG])(?:[\s,;\"]++[-+]?[\d.][^\s,;\"]*+){2}", re.IGNORECASE
)
_GAP = re.compile(r"\b(?:RP|[RPG])(?:[,;\t][^a-z,;\t]++)?[,;\t] *+[,;\t] *+[-+.\d]", re.IGNORECASE)
"""An empty cell for x or y, past which the angle would be taken for a coordinate."""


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
    body, settings = _parts(source, text)
    lines = re.split(r"[\r\n|]", unicodedata.normalize("NFKC", body))
    lines = [line for line in lines if _words(line) and not line.lstrip().startswith("#")]
    titles = list(takewhile(lambda line: not re.search(r"\d", line), lines))
    leave_out(source, "heading(s)", titles)
    rows: list[Row] = []
    driven: list[Row] = []
    for line in lines[len(titles) :]:
        row, is_input = _row(source, f"J{len(rows) + 1}", line)
        rows.append(row)
        driven += [row] * is_input
        at_most(len(rows), MAX_JOINTS, "joints")
    if not rows:
        raise Unreadable("it holds no mechanism")
    joints = JointList(source, rows)
    if re.search(r"(?<![^?&\s])ts=[^&\s]", settings):
        source.note("The target shape is left out.")
    rpm = re.search(r"(?<![^?&\s])set=(?:[^&\s|]*+\|)*?s([^&\s|]+)", settings)
    speed = (number(rpm[1], "the speed") if rpm else _RPM) * math.tau / 60
    _drive(joints, driven, speed or _RPM * math.tau / 60)
    return joints.draft


def _parts(source: Source, text: str) -> tuple[str, str]:
    """The rows, and the settings that stand round them."""
    addresses = [line for line in text.splitlines() if re.search(r"[?&]mech=|^mech=.*\|", line)]
    if len(addresses) > 1:
        answers = {str(n): f"mechanism {n}" for n in range(1, len(addresses) + 1)}
        which = Question("mechanism", "Mechanism", f"holds {len(answers)} mechanisms", answers, "1")
        text = addresses[int(source.ask(which)) - 1]
    elif addresses and re.search(r"\||%7c", addresses[0], re.IGNORECASE):
        text = addresses[0]  # the other lines are remarks
    if not (start := _MECHANISM.search(text)):
        return text, ""
    body, _, after = text[start.end() :].partition("&")
    return unquote(body), unquote(f"{text[: start.start()]}&{after}")


def _words(line: str) -> list[str]:
    if re.search(r"[;\t]", line.strip()):  # from a spreadsheet, where a comma is a decimal one
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    return re.findall(r"[^\s,;\"]+", re.sub(r'"([-+]?\d++),(\d++)"', r"\1.\2", line))


def _row(source: Source, name: str, line: str) -> tuple[Row, bool]:
    """The flags after the numbers are: show position, velocity and acceleration, and drive."""
    words, flags = _words(line), list[str]()
    while words and _FLAGS.fullmatch(words[-1]):
        word = words.pop().lower()
        flags.append(word[0] if word in ("true", "false") else word)
    shown = "".join(reversed(flags))
    at = max(
        (n for n, word in enumerate(words) if word.upper() in ("R", "P", "RP", "G")), default=0
    )
    if not at or len(words) - at not in (3, 4) or _GAP.search(line):
        raise Unreadable(
            f"row {name[1:]} should be like 'ground, crank, R, 0, 0', with the type R, P, RP or G, "
            f"but reads '{short_line(line)}'"
        )
    x, y, *angle = (number(word, f"a value in row {name[1:]}") for word in words[at + 1 :])
    links = tuple(dict.fromkeys(GROUND if _GROUND.fullmatch(w) else w for w in words[:at]))
    traced = shown[0] == "t" if shown else len(links) == 1
    row = Row(name, Kind(words[at].upper()), complex(x, y), links, sum(angle), traced)
    if row.slides and not angle:
        source.note(f"{name} gives no angle for its slot, so 0° was taken.")
    return row, shown[3:4] == "t"


def _drive(joints: JointList, marked: list[Row], speed: float) -> None:
    """PMKS has one input. If none is marked, it is the first pin or block on the ground."""
    source = joints.draft.source
    able = [r for r in joints.rows if r.kind in (Kind.PIN, Kind.BLOCK) and len(r.links) > 1]
    grounded = (row for row in able if GROUND in row.links)
    row = next((row for row in marked if row in able), None) or next(grounded, None)
    for other in (other for other in marked if other is not row):
        source.note(f"The input at {other.name} is left out: PMKS drives one R or P joint.")
    if row is None:
        return
    if row not in marked:
        source.note(f"No input is marked, so {row.name} drives: the first joint on the ground.")
    if row.slides:
        joints.push(row, speed)
    else:
        moving = [link for link in row.links if link != GROUND]
        joints.turn(row, moving[GROUND not in row.links], speed)
