"""Other programs' linkage files, written in code, and closed forms to check their motion by."""

import json
import sqlite3
import string
import zlib
from contextlib import closing

import numpy as np

from geometry.formats.read.mechanisms import read_mechanism
from geometry.formats.read.source import Source
from geometry.solver.circuit import Circuit

TURNS = np.linspace(0, 2 * np.pi, 48, endpoint=False)
DOT = 25.4 / 96
"""Linkage's unit, in mm."""

FOUR_BAR = (
    "M[J[R, P[0, 0], L[ground, L1]], J[R, color[Blue], P[40, 0], L[L1, L2]], "
    "J[R, P[136.6667, 71.1024], L[L2, L3]], J[R, P[100, 0], L[ground, L3]]]"
)
PMKS_SLIDER = "ground,crank,R,0,0\ncrank,rod,R,0,10\nrod,block,R,24,0\nground,block,P,24,-2,0\n"
PMKS_FOUR_BAR = "ground,crank,R,0,0\ncrank,rod,R,0,20\nrod,rocker,R,60,50\nrocker,ground,R,70,0\n"


def read(content, **answers):
    """The linkage, and its notes as one text."""
    raw = content if isinstance(content, bytes) else content.encode()
    source = Source("'file'", raw, answers=answers)
    return read_mechanism(source), "\n".join(source.notes)


def tracks(linkage, frames=48):
    """In mm."""
    return {name: 1000 * track for name, track in Circuit(linkage).frames(frames).items()}


def turned(track, centre):
    return np.unwrap(np.angle((track - centre) / (track - centre)[0]))


def meeting(a, b, from_a, from_b):
    """The point at these distances from a and b, on the left of the line from a to b."""
    span = abs(b - a)
    along = (from_a**2 - from_b**2 + span**2) / (2 * span)
    return a + (b - a) / span * (along + 1j * np.sqrt(from_a**2 - along**2))


def _attributes(values):
    return "".join(f' {key}="{"true" if v is True else v}"' for key, v in values.items())


def connector(key, point, *limits, **more):
    point = complex(point)
    values = {"id": key, "x": point.real, "y": point.imag, **more} | (
        {"slider": True} if limits else {}
    )
    inside = "".join(f'<slidelimit id="{limit}"/>' for limit in limits)
    return f"<connector{_attributes(values)}>{inside}</connector>"


def anchor(key, point, *limits, **more):
    return connector(key, point, *limits, anchor=True, **more)


def motor(key, point, rpm=15, **more):
    return anchor(key, point, input=True, rpm=rpm, **more)


def link(key, *connectors, **more):
    inside = "".join(f'<connector id="{each}"/>' for each in connectors)
    return f"<Link{_attributes({'id': key, **more})}>{inside}</Link>"


def ratio(kind, *wheels):
    inside = "".join(f'<link id="{key}" size="{size}"/>' for key, size in wheels)
    return f'<ratios><ratio type="{kind}">{inside}</ratio></ratios>'


def linkage2(*items):
    return "\n".join(["<linkage2>", '<program units="Inches"/>', *items, "</linkage2>"])


def slider_crank(*more, y=0, **input):
    """A crank of one inch, drawn upright."""
    return linkage2(
        *(motor(0, 0, **input), connector(1, 96j), connector(2, 288 + 1j * y, 3, 4)),
        *(anchor(3, 150), anchor(4, 450), link(0, 0, 1), link(1, 1, 2), link(2, 3, 4), *more),
    )


def database(*versions, script=""):
    """Each version is a dictionary of cells. A cell that is not bytes is packed as Pyslvs does."""
    with closing(sqlite3.connect(":memory:")) as base:
        base.execute("PRAGMA page_size = 512")
        if versions:
            columns = ", ".join(versions[0])
            base.execute(f"CREATE TABLE commitmodel (id INTEGER PRIMARY KEY, {columns})")
        for cells in versions:
            packed = [
                cell if isinstance(cell, bytes) else zlib.compress(repr(cell).encode())
                for cell in cells.values()
            ]
            base.execute(f"INSERT INTO commitmodel VALUES (NULL{', ?' * len(packed)})", packed)
        base.commit()
        base.executescript(script)
        return base.serialize()


def pmks_json(*joints, **settings):
    """A joint is its links, its type, its place and maybe an angle."""
    rows = [
        {"X": complex(point).real, "Y": complex(point).imag, "TypeOfJoint": kind}
        | {"Angle": angle[0] if angle else "NaN", "Links": links.split()}
        for links, kind, point, *angle in joints
    ]
    return json.dumps({"Joints": rows, "JointSize": 4, **settings})


_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_-"


def _packed(number):
    whole, text = abs(round(1000 * number)), ""
    while whole:
        whole, digit = divmod(whole, 64)
        text = _DIGITS[digit] + text
    return "0" * (number < 0 or not text) + text


def plus_joint(key, point, flags="", angle=0, slot="", speed=0, name=None):
    """The flags are letters for prismatic, input, ground, welded and traced."""
    first = _DIGITS[sum(1 << "pigwt".index(flag) for flag in flags)]
    numbers = map(_packed, (complex(point).real, complex(point).imag, angle))
    more = [*(slot.split() or [""] * 3), _packed(speed)] if slot or speed else []
    return ",".join([first + key, name or key, *numbers, *more])


def plus_link(key, kind="YR", name=None, mass=0, parts=()):
    """Its key is the letters of its joints."""
    head = f"{kind}{key},{name or key},{_packed(mass)},0,0,0,c5cae9"
    return ",".join([head, *key, "", ",".join(parts)])


def pmks_plus(joints, links, forces=(), *, clockwise=False, unit=1, extras="", digest=False):
    """A packed address's query, at 20 rpm or 2 units a second. Unit 1 is the cm."""
    lists = ("".join(f"{item}." for item in items) for items in (joints, links, forces))
    fields = ["2v" if clockwise else "2u", "Fe,VG", "K,0", f"{unit}011", *lists, "N_"]
    text = ".".join(fields + [extras] * bool(extras))
    text += _DIGITS[len(text) % 62]
    if not digest:
        return text
    value = 2166136261
    for byte in text.encode():
        value = ((value ^ byte) * 16777619) & 0xFFFFFFFF
    return text + "*" + "".join(_DIGITS[value // 62**n % 62] for n in range(5, -1, -1))


PLUS_JOINTS = (
    *(plus_joint("A", 0, "ig"), plus_joint("B", 2j), plus_joint("C", 6 + 5j, "t")),
    plus_joint("D", 7, "g"),
)
PLUS_LINKS = plus_link("AB"), plus_link("BC"), plus_link("CD")


def motiongen(points, links, actuator=None, unit="cm", welded=(), **more):
    """Joints and links go by numbers. The first link is the ground."""
    joints = [
        {"id": f"j{n}", "x": complex(p).real, "y": complex(p).imag, "isWelded": n in welded}
        | {"isShowCurve": True}
        for n, p in enumerate(points)
    ]
    bodies = [
        {"id": f"l{n}", "jointIds": [f"j{j}" for j in held], "isGround": not n}
        for n, held in enumerate(links)
    ]
    motor = {"type": "rotary", "at": "j0", "from": "j3", "to": "j1", "min": 0, "max": 360}
    mechanism = {"joints": joints, "links": bodies, "slots": [], "cylinders": [], **more}
    return json.dumps(
        {
            "name": "motiongen",
            "mechanism": mechanism | {"actuators": [motor | {"velocity": 12} | (actuator or {})]},
            "motionSynthesis": {"points": [], "poses": []},
            "settings": {"linearUnit": unit, "angularUnit": "degree"},
        }
    )


MOTIONGEN_FOUR_BAR = (0, 2j, 6 + 5j, 7), ((0, 3), (0, 1), (1, 2), (2, 3))


def rocker_pin(way=1):
    """In mm, of the four-bar that PMKS, PMKS+ and MotionGen have here."""
    return meeting(20j * np.exp(1j * way * TURNS), 70, np.hypot(60, 30), np.hypot(10, 50))
