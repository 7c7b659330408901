"""The sketch: the roll at true size, a shortened drop, and the belt's profile beside the drop."""

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ACCELERATION, DISTANCE, FORCE, LENGTH, SHAFT_SPEED, SPEED, STRESS
from geometry.scene import colours
from geometry.scene.marks import Bar, Caption, Deforming, Dimension, Mark, Shape, outline
from geometry.scene.scene import FRAMES, Column, Handle, Scene, length_handle
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.profiles import Arc, Polyline, circle, lines, moved, polygon
from synthesis.drives.descent_belt.inputs import DescentInputs, Mode
from synthesis.drives.descent_belt.motion import Descent
from synthesis.drives.descent_belt.rig import rig
from synthesis.drives.wound_roll.belt import Belt
from synthesis.drives.wound_roll.patterns import Columns, profile, wound
from synthesis.drives.wound_roll.scene import (
    BELT_COLOUR,
    Roll,
    leaving_angle,
    shown_radii,
    slowing,
    slowing_note,
)

# The layout, in full radii from the reel's axis.
_PULLEY, _SHEAVE = 1.75 + 1.0j, 0.1
_TOP, _DROP, _LOAD = 0.78, 1.6, 0.26
_PROFILE, _PROFILE_WIDTH = 3.05, 0.85


def _drop_marks(roll: Roll, speeds: Floats) -> list[Mark]:
    size, depths = roll.belt.full_radius, roll.places
    pulley, sheave = _PULLEY * size, _SHEAVE * size
    hook = pulley.real + sheave + 1j * size * (_TOP - _DROP * depths / roll.belt.length)
    weight = moved(polygon(0.3, 0.5 - 1j, -0.5 - 1j, -0.3), _LOAD * size, 0)
    ground = hook[-1] - 1j * _LOAD * size
    hatch = [lines(x, x - 0.05 - 0.06j) for x in np.linspace(-0.32, 0.4, 10)]
    floor = tuple(moved(path, size, ground) for path in (lines(-0.4, 0.4), *hatch))

    def hanging(frame: int) -> list[Stroke]:
        bend = Arc(pulley, sheave, roll.leaving[frame], -roll.leaving[frame])
        path = (*lines(roll.exits[frame], bend.start), bend, *lines(bend.end, hook[frame]))
        return [Stroke(Layer.SKELETON, (path,), BELT_COLOUR, 2.0)]

    beside = hook + size * (0.45 - 0.5j * _LOAD)
    return [
        outline(circle(pulley, sheave), circle(pulley, sheave / 4), colour=colours.SLATE),
        outline(weight, colour=colours.VIOLET, shift=hook),
        Shape(Stroke(Layer.SKELETON, floor, width=1.1)),
        Deforming(hanging, (pulley,)),
        Caption(lambda n, system: DISTANCE.show(depths[n], system, 3), beside, 4 + 8j, colours.INK),
        Caption(lambda n, system: SPEED.show(speeds[n], system, 3), beside, 4 - 8j, colours.INK),
        Caption("Drop not to scale", ground, -24j),
    ]


def _profile_marks(belt: Belt, depths: Floats, table: Columns) -> tuple[list[Mark], float]:
    """The belt on edge, level with the drop. Also how many times its thickness is enlarged."""
    size, places, thicknesses = belt.full_radius, table[0].values, table[1].values
    origin, scale = size * complex(_PROFILE, _TOP), _PROFILE_WIDTH * size / thicknesses.max()
    down = -1j * _DROP * size / belt.length
    back, bottom = origin + down * places, origin + down * belt.length
    face = back + scale * thicknesses
    now, thickest = origin + down * depths, int(np.argmax(thicknesses))
    marks: list[Mark] = [
        outline((Polyline(np.array([origin, *face, bottom, origin])),), colour=BELT_COLOUR),
        Bar((now, now + scale * belt.thickness(depths)), colours.VIOLET),
        Dimension(origin, complex(face[0]), 14, scale=scale),
        Dimension(bottom, complex(face[-1]), -14, scale=scale),
        Caption("Belt thickness, enlarged", origin + _PROFILE_WIDTH * size / 2, 46j),
    ]
    if thicknesses[thickest] > 1.01 * max(thicknesses[0], thicknesses[-1]):
        most, depth = thicknesses[thickest], places[thickest]
        beside = complex(face[thickest]) + 0.25 * size
        marks += [
            Caption(lambda _, system: LENGTH.show(most, system, 3), beside, 6 + 8j),
            Caption(lambda _, system: f"at {DISTANCE.show(depth, system, 4)}", beside, 6 - 8j),
        ]
    return marks, float(scale)


def _handles(inputs: DescentInputs, size: float, scale: float) -> list[Handle]:
    edge = size * complex(_PROFILE, _TOP)

    def radial(name: str) -> Handle:
        return length_handle(name, getattr(inputs, name), 0j, complex(-getattr(inputs, name)))

    def across(name: str) -> Handle:
        value = getattr(inputs, name)
        return length_handle(name, value, edge, edge + scale * value, 1 / scale)

    if inputs.mode is Mode.SYNTHESIS:
        return [radial("max_radius"), radial("min_radius"), across("min_thickness")]
    return [radial("core_radius"), *([across("thickness")] if inputs.uses("thickness") else [])]


def descent_scene(inputs: DescentInputs, descent: Descent, table: Columns) -> tuple[Scene, Floats]:
    """The scene, and the depth in each frame. `table` is the thickness table."""
    belt, depths = descent.belt, descent.depths(FRAMES)
    size, speeds = belt.full_radius, descent.speed(depths)
    leaving = leaving_angle(_PULLEY * size, shown_radii(belt, depths), _SHEAVE * size)
    roll = Roll(belt, 0j, depths, leaving, -1, slowing(descent.peak_spin, descent.duration))
    beside, scale = _profile_marks(belt, depths, table)
    parts, layers = rig(roll, descent.inertia, inputs.width)
    marks = (
        *roll.marks(colours.BLUE),
        *roll.dimensions(-1),
        Caption(slowing_note(roll.slowing), size * (0.1 + 1.08j), 24j),
        *_drop_marks(roll, speeds),
        *beside,
    )
    series = (
        Column("depth", DISTANCE, depths),
        Column("speed", SPEED, speeds),
        Column("acceleration", ACCELERATION, descent.acceleration(depths)),
        Column("radius", LENGTH, belt.radius(depths)),
        Column("flywheel speed", SHAFT_SPEED, descent.spin(depths)),
        Column("tension", FORCE, descent.tension(depths)),
        Column("stress", STRESS, descent.stress(depths, inputs.width)),
    )
    scene = Scene(
        descent.duration,
        FRAMES,
        parts,
        marks,
        handles=tuple(_handles(inputs, size, scale)),
        series=series,
        wires=(layers,),
        patterns={
            "spiral": wound(belt, -1, -3j * size),
            "profile": (moved(profile(belt), 1, 1.5 * size - 3j * size),),
        },
        repeats=False,
    )
    return scene, depths
