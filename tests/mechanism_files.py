"""Other programs' linkage files, written in code, and closed forms to check their motion by."""

import sqlite3
import zlib
from contextlib import closing

import numpy as np

from geometry.formats.mechanisms import read_mechanism
from geometry.formats.source import Source
from geometry.linkage.circuit import Circuit

TURNS = np.linspace(0, 2 * np.pi, 48, endpoint=False)
DOT = 25.4 / 96
"""Linkage's unit, in mm."""

FOUR_BAR = (
    "M[J[R, P[0, 0], L[ground, L1]], J[R, color[Blue], P[40, 0], L[L1, L2]], "
    "J[R, P[136.6667, 71.1024], L[L2, L3]], J[R, P[100, 0], L[ground, L3]]]"
)
PMKS_SLIDER = "ground,crank,R,0,0\ncrank,rod,R,0,10\nrod,block,R,24,0\nground,block,P,24,-2,0\n"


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
