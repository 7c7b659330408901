"""Parses the mechanism expression of Pyslvs, as in `M[J[R, P[0, 0], L[ground, L1]], ...]`."""

import re

from geometry.base.text import short_line
from geometry.formats.linkage_json import MAX_JOINTS
from geometry.formats.read.mechanisms.joint_list import Kind, Row
from geometry.formats.read.mechanisms.values import MAX_TEXT, Unreadable, at_most, number
from geometry.mechanism.body import GROUND


def _spaced(pattern: str) -> re.Pattern[str]:
    """White space may stand wherever the pattern has a space."""
    return re.compile(pattern.replace(" ", r"\s*+"))


_COMMENT = re.compile(r"#\[.*?(?:#\]|\Z)|#[^\r\n]*", re.DOTALL)
_START, _END = _spaced(r" M \[ "), _spaced(r"\] ")
_JOINT = _spaced(
    r"J \[ (?P<kind>RP|R|P) ,"
    r"(?: A \[(?P<angle>[^][,]*+)\] ,)?"
    r"(?: color \[[^][]*+\] ,)?"
    r" P \[(?P<x>[^][,]*+),(?P<y>[^][,]*+)\] ,"
    r" L \[(?P<links>[^][]*+)\] \] (?:, |(?=\]))"
)


def is_expression(text: str) -> bool:
    return bool(_START.match(_COMMENT.sub(" ", text[:MAX_TEXT])))


def read_expression(text: str) -> list[Row]:
    at_most(len(text), MAX_TEXT, "characters in its expression")
    text = _COMMENT.sub(" ", text)
    if not (match := _START.match(text)):
        raise Unreadable("its mechanism does not start with M[")
    rows: list[Row] = []
    while not _END.fullmatch(text, place := match.end()):
        name = f"P{len(rows)}"
        if not (match := _JOINT.match(text, place)):
            rest = short_line(text[place:])
            raise Unreadable(
                f"joint {name} should be like J[R, P[0, 0], L[ground, L1]], but reads '{rest}'"
                if rest
                else "its expression is cut short, or lacks the last ]"
            )
        rows.append(_row(name, match))
        at_most(len(rows), MAX_JOINTS, "joints")
    return rows


def _row(name: str, match: re.Match[str]) -> Row:
    kind = Kind(match["kind"])
    if kind is not Kind.PIN and match["angle"] is None:
        raise Unreadable(f"joint {name} slides, so it needs its slot's angle, as in A[30]")
    links = dict.fromkeys(filter(None, map(str.strip, match["links"].split(","))))
    if spaced := next((link for link in links if len(link.split()) > 1), None):
        raise Unreadable(f"joint {name} lacks a comma between its links '{short_line(spaced)}'")
    return Row(
        name,
        kind,
        complex(*(number(match[axis], f"the {axis} of joint {name}") for axis in "xy")),
        tuple(GROUND if link == "ground" else link for link in links),
        number(match["angle"] or "0", f"the angle of joint {name}"),
        traced=len(links) == 1,
    )
