"""Reads the JSON that PMKS saves as `.pmks`."""

import math
import re
from dataclasses import replace

from geometry.formats.linkage_json import MAX_JOINTS
from geometry.formats.read.mechanisms.draft import Draft
from geometry.formats.read.mechanisms.joint_list import Kind, Row, in_degrees
from geometry.formats.read.mechanisms.json_object import JsonObject, bounded_json
from geometry.formats.read.mechanisms.pmks import Speed, draft_of, link_names, numbered_row
from geometry.formats.read.mechanisms.values import Unreadable, leave_out
from geometry.formats.read.source import Source

_KEYS = re.compile(
    r"joints|links|name|drivingindex|inputspeed|targetshape|(?:start|end|current)time"
    r"|angleincrement|maxsmoothingerror|isdyadic|cycletype|status|(?:joint|link)parameters"
    r"|(?:axis|grid)\w+|\w+(?:factor|thickness)|numberminorperunit|viewbox|jointsize"
)
_JOINT_KEYS = re.compile(r"x|y|angle|typeofjoint|links|justatracer|\w+(?:visible|slideposition)")
"""With those that hold only results, or say how PMKS draws."""


def is_pmks_json(text: str) -> bool:
    return bool(re.search(r'"TypeOfJoint"\s*+:\s*+"', text, re.IGNORECASE))


def read_pmks_json(source: Source, text: str) -> Draft:
    content = JsonObject(bounded_json(source, text.encode()))
    joints = content.objects("Joints", MAX_JOINTS)
    rows = in_degrees(source, [_row(source, n, joint) for n, joint in enumerate(joints, 1)])
    marked = []
    if (index := content.number("DrivingIndex", -1)) >= 0:
        marked = [numbered_row(rows, index, "DrivingIndex")]
    if content.text("TargetShape", ""):
        source.note("The target shape is left out.")
    unknown = [key for joint in joints for key in joint.keys_beyond(_JOINT_KEYS)]
    leave_out(source, "unknown key(s)", [*content.keys_beyond(_KEYS), *unknown])
    return draft_of(source, rows, marked, _speed(content))


def _row(source: Source, place: int, joint: JsonObject) -> Row:
    kind, links = joint.text("TypeOfJoint").upper(), link_names(source, joint.texts("Links"))
    if kind not in tuple(Kind) or not links:
        raise Unreadable(f"joint {place} needs the type R, P, RP or G, and one link or more")
    point = complex(joint.number("X"), joint.number("Y"))
    traced = joint.flag("PositionVisible", len(links) == 1)
    row = Row(f"J{place}", Kind(kind), point, links, traced=traced)
    return replace(row, angle=joint.number("Angle", 0)) if row.slides else row


def _speed(content: JsonObject) -> Speed:
    """The library saves radians a second, and the web page rpm, which its cycle's time shows."""
    speed = content.number("InputSpeed", Speed.value)
    period = content.number("EndTime", 0) - content.number("StartTime", 0)
    in_rpm = not content.has("InputSpeed") or math.isclose(abs(speed) * period, 60, rel_tol=0.02)
    return Speed(speed, in_rpm)
