"""Unpacks the two forms of a PMKS+ address into its joints, links and settings.

The packed form is also what PMKS+ saves as `.pmks`. Its fields are parted by dots: flags, decimals,
whole numbers, units, then the joints, the links and the forces, each closed by a further dot, then
the selection and any extras. A character that checks the length follows, and maybe a digest.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from string import ascii_lowercase, ascii_uppercase, digits
from urllib.parse import unquote

from geometry.base.text import short_line
from geometry.formats.read.mechanisms.values import Unreadable, number

PACKED = re.compile(r"(?:^|\?)[\s\"]*+([\w-]{1,3}\.[\w,%-]++\.[\w,%-]++\.\d{3,5}\..*)", re.ASCII)
QUERY = re.compile(r"(?:^|\?)(j=[^&?]*+&l=.*)")

_DIGITS = digits + ascii_uppercase + ascii_lowercase + "_-"
_UNITS = {"0": "in", "1": "cm", "2": "m"}
_WHOLE_LINKS, _PARTS = "YAMG0123", "Namg4567"
"""A link's first character says whether it stands alone, or is a part of a welded one."""
_EXACT = re.compile(r"PJ([^~]+)~([0-3])~(.+)")
_EXTRAS = {
    "G": "gears",
    "S": "synthesis task",
    **dict.fromkeys("JLFH", "locks"),
    **dict.fromkeys("KPC", ""),  # colours, more digits, and what centres of mass are tied to
}


@dataclass
class Joint:
    """`angle` is that of a slot on the ground. One on a link lies between its joints `ends`."""

    key: str
    name: str
    point: complex
    slides: bool
    is_input: bool
    is_ground: bool
    angle: float = 0.0
    is_welded: bool = False
    traced: bool = False
    carrier: str = ""
    ends: tuple[str, ...] = ()
    speed: float = 0.0
    """Its own, signed. Zero stands for the drawing's."""


@dataclass(frozen=True)
class Link:
    key: str
    name: str
    joints: tuple[str, ...]
    is_block: bool = False
    """A link of no length, between a sliding joint and the pin that rides on it."""
    parts: tuple[str, ...] = ()


@dataclass
class Drawing:
    """Speeds are anticlockwise or forwards, in rpm and in units of length a second."""

    joints: list[Joint]
    links: list[Link]
    unit: str
    rpm: float
    pace: float
    left_out: list[str] = field(default_factory=list)


def unpack(text: str) -> Drawing:
    fields = iter(_checked(text).split("."))
    flags, decimals, wholes, units = (next(fields, "") for _ in range(4))
    joints, links, forces = (list(takewhile(bool, fields)) for _ in range(3))
    extras = ".".join(list(fields)[1:]).split(",")
    way = -1 if _whole(flags.lstrip("0")) & 1 else 1
    drawing = Drawing(
        [_packed_joint(joint) for joint in joints],
        [_packed_link(link) for link in links if link[0] not in _PARTS],
        _UNITS.get(units[:1], ""),
        rpm=way * _whole(_cells(wholes, 1)[0]),
        pace=way * _decimal(_cells(decimals, 2)[1]),
    )
    by_key = {joint.key: joint for joint in drawing.joints}
    for exact in filter(None, map(_EXACT.fullmatch, extras)):
        if joint := by_key.get(exact[1]):
            values = [joint.point.real, joint.point.imag, joint.angle, joint.speed]
            values[int(exact[2])] = number(exact[3], f"a value of joint {short_line(joint.key)}")
            joint.point, joint.angle, joint.speed = complex(*values[:2]), values[2], values[3]
    masses = [_cells(link, 3)[2] for link in links] + [_cells(joint, 10)[9] for joint in joints]
    drawing.left_out += ["masses"] if any(map(_whole, masses)) else []
    drawing.left_out += ["forces"] if forces else []
    kinds = (_EXTRAS.get(extra[0], "further settings") for extra in extras if extra)
    drawing.left_out += filter(None, dict.fromkeys(kinds))
    return drawing


def _checked(text: str) -> str:
    """The fields alone. A name may hold a space, so the checks decide where the address ends."""
    ends = [len(text), *(end.start() for end in re.finditer(r"[\s\"'&#=)>]", text))]
    for end in ends[:50]:
        checked, _, digest = unquote(text[:end]).strip().partition("*")
        codes = memoryview(checked.encode("utf-16-le", "replace")).cast("H")  # as JavaScript's
        fits = checked.endswith(_DIGITS[(len(codes) - 1) % 62]) and checked.count("..") > 1
        if fits and (not digest or digest == _digest(iter(codes))):
            return checked[:-1]
    raise Unreadable(
        "its PMKS+ address fails its own check, so it was cut short or changed. Copy it again"
    )


def _digest(codes: Iterator[int]) -> str:
    """The FNV-1a hash of 32 bits, as six digits of base 62."""
    value = 0x811C9DC5
    for code in codes:
        value = (value ^ code) * 0x01000193 % 2**32
    return "".join(_DIGITS[value // 62**place % 62] for place in reversed(range(6)))


def _cells(record: str, least: int) -> list[str]:
    cells = record.split(",")
    return cells + [""] * (least - len(cells))


def _whole(text: str) -> int:
    """In base 64, where a leading 0 is the minus sign."""
    if len(text) > 8 or not set(text) <= set(_DIGITS):
        raise Unreadable(f"its PMKS+ address has '{short_line(text)}' in place of a number")
    size = sum(_DIGITS.index(digit) * 64**place for place, digit in enumerate(reversed(text)))
    return -size if text.startswith("0") else size


def _decimal(text: str) -> float:
    return _whole(text) / 1000


def _packed_joint(record: str) -> Joint:
    slides, is_input, is_ground, is_welded, traced = (
        bool(_whole(record[0]) >> bit & 1) for bit in range(5)
    )
    key, name, x, y, angle, carrier, start, end, speed, *_ = _cells(record[1:], 9)
    return Joint(
        *(key, name, complex(_decimal(x), _decimal(y)), slides, is_input, is_ground),
        *(_decimal(angle), is_welded, traced, carrier, (start, end), _decimal(speed)),
    )


def _packed_link(record: str) -> Link:
    if record[0] not in _WHOLE_LINKS:
        raise Unreadable("its PMKS+ address has a kind of link that is not known")
    key, name, _, _, _, _, _, *members = _cells(record[2:], 7)
    joints = tuple(takewhile(bool, members))
    parts = tuple(filter(None, members[len(joints) :]))
    return Link(key, name, joints, record[1:2] == "P", parts)


def read_query(text: str) -> Drawing:
    """The older form: `j=` and `l=` hold a joint or a link to a line, and `s=` the settings."""
    pairs = (part.partition("=") for part in unquote(re.split(r"[\s\"']", text)[0]).split("&"))
    parts = {key: value.strip() for key, _, value in pairs}
    speed, clockwise, _, unit, *_ = _cells(parts.get("s", ""), 4)
    rpm = math.copysign(number(speed or "0", "the speed"), -1 if clockwise == "true" else 1)
    links = [_query_link(line) for line in parts.get("l", "").split()]
    others = {"l": "masses", "f": "forces", "pp": "path points", "tp": "synthesis task"}
    return Drawing(
        [_query_joint(line) for line in parts["j"].split()],
        links,
        unit.rstrip(".);>"),
        rpm,
        pace=rpm,
        left_out=[what for key, what in others.items() if parts.get(key)],
    )


def _query_joint(line: str) -> Joint:
    """Some versions have a coefficient of friction before the last flag."""
    cells = line.rstrip(",").split(",")
    if len(cells) < 8 or cells[4] not in ("R", "P"):
        raise Unreadable(f"its PMKS+ address has a damaged joint, '{short_line(line)}'")
    key, x, y, _, kind, ground, angle, *_, driven = cells
    what = f"a value of joint {short_line(key)}"
    point, slides = complex(number(x, what), number(y, what)), kind == "P"
    is_input, is_ground = (flag in ("t", "true") for flag in (driven, ground))
    tilt = number(angle, what) if slides and angle != "Null" else 0.0
    return Joint(key, key, point, slides, is_input, is_ground, tilt)


def _query_link(line: str) -> Link:
    """Some versions have the link's type after its name."""
    key, *cells = _cells(line, 7)
    joints = cells[5 if cells[0] in ("R", "P") else 4]
    return Link(key, key, tuple(joints.split("|")), is_block=cells[0] == "P")
