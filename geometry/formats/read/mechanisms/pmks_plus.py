"""Reads a mechanism of PMKS+ from its web address, which is never opened, or its `.pmks` file."""

import cmath
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from geometry.base.text import listed, short_line
from geometry.base.units import RPM
from geometry.formats.linkage_json import MAX_JOINTS, MAX_LINKS
from geometry.formats.read.mechanisms.draft import Draft
from geometry.formats.read.mechanisms.joint_list import JointList, Kind, Row, in_degrees
from geometry.formats.read.mechanisms.pmks_plus_address import (
    PACKED,
    QUERY,
    Drawing,
    Joint,
    Link,
    read_query,
    unpack,
)
from geometry.formats.read.mechanisms.values import MAX_TEXT, Unreadable, at_most, chosen_address
from geometry.formats.read.source import LENGTHS, Source, length_unit
from geometry.mechanism.attributes import Pair
from geometry.mechanism.body import GROUND
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.driver import Driver

_PACE = 5.0
"""In units of length a second: that of a sliding input in an address that stores none."""


@dataclass(frozen=True)
class _Cylinder:
    """A driven barrel and rod that carry nothing else, and so are just an actuator."""

    mount: Joint
    mouth: Joint
    piston: Joint
    eye: Joint


def is_pmks_plus(head: str) -> bool:
    return bool(_addresses(head))


def _addresses(text: str) -> list[str]:
    found = (PACKED.search(line) or QUERY.search(line) for line in text.splitlines())
    # A row of numbers with dots in them is no address.
    return [match[1] for match in found if match and any(map(str.isalpha, match[1]))]


def read_pmks_plus(source: Source, text: str) -> Draft:
    at_most(len(text), MAX_TEXT, "characters")
    address = chosen_address(source, _addresses(text))
    is_query = address.startswith("j=")
    drawing = read_query(address) if is_query else unpack(address)
    _check(drawing)
    joints, links = _without_blocks(drawing)
    cylinders = list(filter(None, (_cylinder(joint, joints, links) for joint in joints)))
    inside = {joint.key for each in cylinders for joint in (each.mouth, each.piston)}
    joints = [joint for joint in joints if joint.key not in inside]
    rows = _rows(source, joints, [link for link in links if inside.isdisjoint(link.joints)])
    if is_query:  # the older form does not say what its angles are in
        rows = in_degrees(source, rows)
    else:
        rows = [replace(row, angle=math.degrees(row.angle)) for row in rows]
    built = JointList(source, rows, LENGTHS.get(drawing.unit) or length_unit(source))
    for joint, row in zip(joints, rows, strict=True):
        if joint.is_input:
            _drive(built, row, joint, drawing)
    placed = {joint.key: built.named[row.name] for joint, row in zip(joints, rows, strict=True)}
    for cylinder in cylinders:
        ends = placed[cylinder.mount.key], placed[cylinder.eye.key]
        _add_actuator(built.draft, cylinder, ends, _pace(cylinder.piston, drawing))
    if drawing.left_out:
        source.note(f"Left out of the PMKS+ drawing: its {listed(drawing.left_out, 8)}.")
    return built.completed()


def _check(drawing: Drawing) -> None:
    at_most(len(drawing.joints), MAX_JOINTS, "joints")
    at_most(len(drawing.links), MAX_LINKS, "links")
    joints, links = {j.key for j in drawing.joints}, {link.key for link in drawing.links}
    if len(joints) < len(drawing.joints) or len(links) < len(drawing.links) or "" in joints | links:
        raise Unreadable("its PMKS+ address lacks a joint's or a link's name, or has one twice")
    used = [key for link in drawing.links for key in link.joints]
    used += [key for joint in drawing.joints if joint.carrier for key in joint.ends]
    for key in (key for key in used if key not in joints):
        raise Unreadable(f"its PMKS+ address uses a joint '{short_line(key)}' that it lacks")


def _without_blocks(drawing: Drawing) -> tuple[list[Joint], list[Link]]:
    """Most versions spell a slider as a sliding joint, a pin and a block. It is one joint here."""
    joints = {joint.key: joint for joint in drawing.joints}
    merged: dict[str, str] = {}
    for block in (link for link in drawing.links if link.is_block):
        ends = (joints[key] for key in block.joints if key in joints)
        pair = sorted(ends, key=lambda joint: joint.slides)
        if [joint.slides for joint in pair] != [False, True]:
            raise Unreadable(f"its slider '{short_line(block.key)}' needs a slot and one pin")
        pin, slide = pair
        merged[joints.pop(slide.key).key] = pin.key
        joints[pin.key] = replace(
            slide,
            key=pin.key,
            name=pin.name,
            is_welded=pin.is_welded,
            traced=pin.traced,
            is_input=pin.is_input or slide.is_input,
        )

    def kept(keys: Iterable[str]) -> tuple[str, ...]:
        return tuple(merged.get(key, key) for key in keys)

    return (
        [replace(joint, ends=kept(joint.ends)) for joint in joints.values()],
        [replace(link, joints=kept(link.joints)) for link in drawing.links if not link.is_block],
    )


def _cylinder(piston: Joint, joints: list[Joint], links: list[Link]) -> _Cylinder | None:
    if not (piston.is_input and piston.is_welded and piston.carrier):
        return None
    by_key = {joint.key: joint for joint in joints}
    mount, mouth = (by_key[key] for key in piston.ends)
    barrels, rods = ([k.joints for k in links if j.key in k.joints] for j in (mouth, piston))
    if [set(barrel) for barrel in barrels] != [set(piston.ends)] or list(map(len, rods)) != [2]:
        return None
    eye = by_key[rods[0][rods[0][0] == piston.key]]
    inside, barrel = {mouth.key, piston.key}, mouth.point - mount.point
    is_used = any(inside.intersection(joint.ends) for joint in joints if joint is not piston)
    if is_used or mouth.is_ground or mouth.slides or eye.key in inside or eye.is_input:
        return None
    in_line = barrel and abs(cmath.phase((eye.point - mount.point) / barrel)) < 0.01
    return _Cylinder(mount, mouth, piston, eye) if in_line else None


def _add_actuator(draft: Draft, cylinder: _Cylinder, ends: Pair, pace: float) -> None:
    mount = cylinder.mount.point
    barrel, drawn = (abs(joint.point - mount) for joint in (cylinder.mouth, cylinder.piston))
    travel = -drawn * draft.unit, max(barrel - drawn, 0) * draft.unit
    draft.actuators.append(Actuator(*ends, travel))
    draft.open_strokes[ends] = pace * draft.unit


def _pace(joint: Joint, drawing: Drawing) -> float:
    return joint.speed or drawing.pace or math.copysign(_PACE, drawing.rpm)


def _names(items: list[Joint] | list[Link]) -> dict[str, str]:
    """By key. A name that is missing, or that stands twice, gives way to the key."""
    counts = Counter(text for item in items for text in {item.name, item.key})
    return {i.key: i.name if i.name.strip() and counts[i.name] == 1 else i.key for i in items}


def _rows(source: Source, joints: list[Joint], links: list[Link]) -> list[Row]:
    """With their angles as the address has them."""
    names, bodies = _names(joints), _names(links)
    carriers = {part: bodies[link.key] for link in links for part in (*link.parts, link.key)}
    points = {joint.key: joint.point for joint in joints}
    rows, any_traced = [], any(joint.traced for joint in joints)
    for joint in joints:
        held = tuple(bodies[link.key] for link in links if joint.key in link.joints)
        traced = joint.traced if any_traced else len(held) == 1 and not joint.slides
        row = Row(names[joint.key], Kind.PIN, joint.point, held, joint.angle, traced)
        kind = Kind.BLOCK if joint.is_welded else Kind.PIN_IN_SLOT
        if joint.slides and joint.carrier in carriers:
            start, end = joint.ends
            row = replace(
                row,
                kind=kind,
                links=(carriers[joint.carrier], *held),
                angle=cmath.phase(points[end] - points[start]),
                ends=(names[start], names[end]),
            )
        elif joint.is_ground:
            row = replace(row, kind=kind if joint.slides else Kind.PIN, links=(GROUND, *held))
        elif joint.slides:
            source.note(f"{short_line(row.name)} has nothing to slide on, so it is a plain pin.")
        rows.append(row)
    return rows


def _drive(joints: JointList, row: Row, joint: Joint, drawing: Drawing) -> None:
    source, name = joints.draft.source, short_line(row.name)
    if len(row.links) < 2:
        source.note(f"The input at {name} is left out: it joins no two links.")
    elif row.slides:
        joints.push(row, _pace(joint, drawing) * joints.draft.unit)
    elif abs(rpm := joint.speed or drawing.rpm) > 1e-3:
        joints.turn(row, row.links[1], rpm * RPM)
    else:
        source.note(f"The input at {name} has no speed, so it runs at {Driver.speed / RPM:g} rpm.")
        joints.turn(row, row.links[1])
