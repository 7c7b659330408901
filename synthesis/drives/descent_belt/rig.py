"""The 3D model: reel and flywheel at true size, and a guide pulley over a shortened drop."""

import cmath
import math
from dataclasses import replace

import numpy as np

from geometry.base.arrays import Floats
from geometry.scene import colours
from geometry.scene.parts import Part, Wire
from geometry.shapes.poses import AXIS_UP, UPRIGHT, planar_poses
from geometry.shapes.profiles import Arc, Region, circle, lines, polygon, ring_of_holes
from geometry.shapes.solids import Compound, Extrusion, Revolution
from synthesis.drives.wound_roll.scene import (
    BELT_COLOUR,
    SPOKES,
    STILL,
    Roll,
    base,
    disc,
    leaving_angle,
    stand,
)

_STEEL_DENSITY = 7850.0
# The flywheel's proportions, over its radius.
_RIM_BORE, _RIM_WIDTH, _WEB, _HOLE_PITCH, _HOLE = 0.76, 0.34, 0.1, 0.48, 0.17


def flywheel_radius(inertia: float) -> float:
    """Of the steel flywheel that is drawn."""
    rim = math.pi / 2 * (1 - _RIM_BORE**4) * _RIM_WIDTH
    holes = SPOKES * math.pi * _HOLE**2 * (_HOLE**2 / 2 + _HOLE_PITCH**2)
    web = (math.pi / 2 * _RIM_BORE**4 - holes) * _WEB
    return float((inertia / (_STEEL_DENSITY * (rim + web))) ** 0.2)


def flywheel_mass(inertia: float) -> float:
    """Of the same flywheel, without its hub."""
    rim, web = (1 - _RIM_BORE**2) * _RIM_WIDTH, (_RIM_BORE**2 - SPOKES * _HOLE**2) * _WEB
    return _STEEL_DENSITY * math.pi * (rim + web) * flywheel_radius(inertia) ** 3


def _flywheel(radius: float, bore: float, middle: float) -> Compound:
    rim, web = _RIM_WIDTH * radius / 2, _WEB * radius / 2
    holes = ring_of_holes(_HOLE_PITCH * radius, _HOLE * radius, SPOKES)
    return (
        disc(radius, middle - rim, middle + rim, circle(0, _RIM_BORE * radius)),
        disc(0.9 * radius, middle - web, middle + web, circle(0, bore), *holes),
    )


def _weight(radius: float) -> Revolution:
    """It hangs from the origin."""
    corners = (0, 0.2j, -0.3 + 0.2j, -0.4 + 0.8j, -0.6 + 1j, -1.8 + 1j, -1.8)
    return Revolution(Region(polygon(*(radius * c for c in corners))), placement=AXIS_UP)


def _hanging_belt(roll: Roll, pulley: complex, radius: float, ends: Floats, width: float) -> Part:
    thick = 0.05 * radius

    def shape(frame: int) -> Compound:
        angle, start = roll.leaving[frame], roll.exits[frame]
        inner, outer = Arc(pulley, radius, angle, -angle), Arc(pulley, radius + thick, 0, angle)
        end = complex(inner.end.real, ends[frame])
        edge = (
            *lines(outer.end, start + cmath.rect(thick, angle), start, inner.start),
            inner,
            *lines(inner.end, end, end + thick, outer.start),
            outer,
        )
        return (Extrusion(Region(edge), 0, width),)

    return Part("hanging belt", shape, BELT_COLOUR, STILL, illustrative=True)


def rig(roll: Roll, inertia: float, width: float) -> tuple[tuple[Part, ...], Wire]:
    wheel = flywheel_radius(inertia)
    size = max(wheel, roll.flange)
    shaft, plate = min(0.07 * wheel, 0.2 * roll.flange), 0.03 * size
    floor, pulley, sheave, weight = -1.1 * size, size * (1.9 + 1.05j), 0.13 * size, 0.2 * size
    roll = replace(roll, leaving=leaving_angle(pulley, roll.radii, sheave))

    middle = -5 * plate - _RIM_WIDTH * wheel / 2
    back = 2 * middle + 1.5 * plate
    foot = complex(0.4 * size, floor)
    mast = min(width / 2 - 1.15 * weight, -1.5 * plate)
    pulley_body = (
        disc(sheave, -0.5 * plate, width + 0.5 * plate),
        disc(1.25 * sheave, -plate, -0.2 * plate),
        disc(0.25 * sheave, mast - 2.5 * plate, -0.6 * plate),
    )

    top = pulley.imag - 2 * sheave
    heights = top + (floor + 1.8 * weight - top) * roll.places / roll.belt.length
    hanging = np.tile(np.eye(4), (len(heights), 1, 1))
    hanging[:, :2, 3], hanging[:, 2, 3] = (pulley.real + sheave, -width / 2), heights
    mast_foot = complex(0.22 * size, floor - pulley.imag)
    rear, front = min(back, mast - 2 * plate), max(width, width / 2 + weight)
    parts = (
        *roll.parts("", colours.BLUE, width, min(plate, 0.06 * roll.flange), shaft, back - plate),
        Part("flywheel", _flywheel(wheel, shaft, middle), colours.GOLD, roll.poses),
        stand("front stand", 0j, shaft, foot, -3.5 * plate, -1.5 * plate),
        stand("rear stand", 0j, shaft, foot, back, back + 2 * plate),
        Part("pulley", pulley_body, colours.STEEL, UPRIGHT @ planar_poses(1, pulley)),
        stand("mast", pulley, 0.25 * sheave, mast_foot, mast - 2 * plate, mast),
        base(-1.05 * size, 2.45 * size, floor, rear - 3 * plate, front + 3 * plate),
        _hanging_belt(roll, pulley, sheave, heights, width),
        Part("load", _weight(weight), colours.VIOLET, hanging, illustrative=True),
    )
    return parts, roll.layers(width)
