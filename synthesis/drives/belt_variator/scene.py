"""The two reels at true size, with the belt's profile laid out below them."""

import cmath

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ANGLE, DISTANCE, LENGTH, NUMBER, SHAFT_SPEED
from geometry.scene import colours
from geometry.scene.marks import Bar, Caption, Dimension, Mark, outline
from geometry.scene.parts import Part
from geometry.scene.scene import FRAMES, Column, Handle, Scene, length_handle
from geometry.shapes.profiles import Polyline, Region, moved, polygon
from geometry.shapes.solids import Compound, Extrusion
from synthesis.drives.belt_variator.inputs import VariatorInputs
from synthesis.drives.belt_variator.laws import Variator
from synthesis.drives.wound_roll.patterns import Columns, profile, wound
from synthesis.drives.wound_roll.scene import (
    BELT_COLOUR,
    FLANGE,
    STILL,
    Roll,
    base,
    leaving_angle,
    shown_radii,
    slowing,
    slowing_note,
    stand,
)

_COLOURS = (colours.BLUE, colours.TEAL)


def _parts(first: Roll, second: Roll, width: float) -> tuple[Part, ...]:
    size = max(first.flange, second.flange)
    plate, floor = 0.05 * size, -1.12 * size
    thicknesses = np.minimum(first.belt.thickness(first.places), 0.1 * size)

    def span(frame: int) -> Compound:
        start, end = first.exits[frame], second.exits[frame]
        out = cmath.rect(thicknesses[frame], first.leaving[frame])
        return (Extrusion(Region(polygon(start, end, end + out, start + out)), 0, width),)

    parts = [Part("belt span", span, BELT_COLOUR, STILL)]
    for number, (roll, colour) in enumerate(zip((first, second), _COLOURS, strict=True), 1):
        shaft, foot = 0.1 * roll.flange, complex(0.55 * roll.flange, floor)
        parts += roll.parts(f" {number}", colour, width, plate, shaft, -9 * plate)
        parts.append(stand(f"stand {number}", roll.centre, shaft, foot, -5 * plate, -2 * plate))
    right = second.centre.real + second.flange
    return (*parts, base(-first.flange, right, floor, -9 * plate, width + 3 * plate))


def _profile_marks(
    roll: Roll, table: Columns, origin: complex, room: complex
) -> tuple[list[Mark], float]:
    """The belt laid flat in a box. Also how many times its thickness is enlarged."""
    belt, places, thicknesses = roll.belt, table[0].values, table[1].values
    along, scale = room.real / belt.length, float(room.imag / thicknesses.max())
    face = origin + along * places + 1j * scale * thicknesses
    now, end = np.asarray(origin + along * roll.places, complex), origin + room.real
    marks: list[Mark] = [
        outline((Polyline(np.array([origin, *face, end, origin])),), colour=BELT_COLOUR),
        Bar((now, now + 1j * scale * belt.thickness(roll.places)), colours.VIOLET),
        Dimension(origin, complex(face[0]), 14, scale=scale),
        Dimension(end, complex(face[-1]), -14, scale=scale),
        Caption(
            lambda _, system: f"{DISTANCE.show(belt.length, system, 4)} of belt, not to scale",
            (origin + end) / 2,
            -14j,
        ),
    ]
    if thicknesses.max() > 1.01 * max(thicknesses[0], thicknesses[-1]):
        peak = complex(face[np.argmax(thicknesses)])
        marks.append(Dimension(complex(peak.real, origin.imag), peak, 1, scale=scale))
    return marks, scale


def _handles(
    inputs: VariatorInputs, rolls: list[Roll], edge: complex, scale: float
) -> list[Handle]:
    smaller = min(rolls, key=lambda roll: round(roll.belt.core_radius, 9))
    core = inputs.core_radius
    handles = [length_handle("core_radius", core, smaller.centre, smaller.centre - core)]
    if inputs.uses("thickness"):
        tip = edge + 1j * scale * inputs.thickness
        handles.append(length_handle("thickness", inputs.thickness, edge, tip, 1 / scale))
    return handles


def variator_scene(
    inputs: VariatorInputs, variator: Variator, places: Floats, table: Columns
) -> Scene:
    one, two, speed = variator.first, variator.second, inputs.input_speed
    size, duration = max(one.full_radius, two.full_radius), float(one.angles[-1]) / speed
    apart = complex(FLANGE * (one.full_radius + two.full_radius) + 1.1 * size)
    ratios = variator.ratio(places)
    rest = one.length - places
    leaving = leaving_angle(apart, shown_radii(one, places), shown_radii(two, rest))
    times = slowing(speed * max(ratios[0], 1), duration)
    first = Roll(one, 0j, places, leaving, -1, times)
    second = Roll(two, apart, rest, leaving, 1, times)

    origin = complex(-first.flange, -2.0 * size)
    room = complex(apart.real + first.flange + second.flange, 0.42 * size)
    below, scale = _profile_marks(first, table, origin, room)
    between = (first.flange + apart - second.flange) / 2
    marks = (
        *first.marks(_COLOURS[0]),
        *second.marks(_COLOURS[1]),
        *first.dimensions(-1),
        *second.dimensions(1),
        Bar((first.exits, second.exits), BELT_COLOUR),
        Caption("Reel 1", 1j * first.flange, 11j, _COLOURS[0]),
        Caption("Reel 2", apart + 1j * second.flange, 11j, _COLOURS[1]),
        Caption(lambda n, _: f"Ratio {ratios[n]:.3g}", between - 0.3j * size, 0, colours.INK),
        Caption(slowing_note(times), between + 1j * FLANGE * size, 34j),
        *below,
    )
    series = (
        Column("position", DISTANCE, places),
        Column("ratio", NUMBER, ratios),
        Column("radius 1", LENGTH, one.radius(places)),
        Column("radius 2", LENGTH, two.radius(rest)),
        Column("angle 1", ANGLE, one.angle_at(places)),
        Column("angle 2", ANGLE, variator.second_angle(places)),
        Column("speed 2", SHAFT_SPEED, speed * ratios),
    )
    return Scene(
        duration,
        FRAMES,
        _parts(first, second, inputs.width),
        marks,
        handles=tuple(_handles(inputs, [first, second], origin + room.real / 2, scale)),
        series=series,
        wires=(first.layers(inputs.width), second.layers(inputs.width)),
        patterns={
            "spiral_1": wound(one, -1, -3.7j * size),
            "spiral_2": wound(two, 1, apart - 3.7j * size),
            "profile": (moved(profile(one), 1, -5.2j * size),),
        },
        repeats=False,
    )
