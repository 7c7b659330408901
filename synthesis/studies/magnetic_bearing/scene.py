"""The rotor between its poles. The gap is drawn wide, to make room for the magnified motion.

The rotor lies along the scene's x. Its own x points down, as a weight does, and its y to the back.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.base.units import FINE_LENGTH, UnitSystem
from geometry.numerics.sampling import traced
from geometry.scene import colours
from geometry.scene.marks import Caption, Deforming, Dimension, Joint, Mark, construction, outline
from geometry.scene.parts import Part, Role, Wire
from geometry.scene.scene import Column, Scene, Trace, length_handle
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.poses import pose_matrices, transformed
from geometry.shapes.profiles import (
    Arc,
    Path,
    Region,
    circle,
    lines,
    mirrored_polygon,
    moved,
    polygon,
    rectangle,
)
from geometry.shapes.solids import Extrusion, Revolution
from synthesis.studies.magnetic_bearing.inputs import CURRENT, MagneticBearingInputs
from synthesis.studies.magnetic_bearing.response import Run
from synthesis.studies.magnetic_bearing.rotor import Rotor

_ACROSS = np.array([[0.0, 0, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
"""Turns an extrusion's z to the rotor's axis."""
_WAYS = (1, 1j, -1, -1j)
_COPPER = colours.ORANGE


def room(inputs: MagneticBearingInputs) -> float:
    """The gap as it is drawn."""
    return max(0.13 * inputs.diameter, inputs.air_gap)


class _Layout:
    """The centre of mass is at x = 0. Sizes across are radii."""

    def __init__(self, inputs: MagneticBearingInputs) -> None:
        self.radius, self.places = inputs.diameter / 2, (-inputs.distance_a, inputs.distance_b)
        self.face = self.radius + room(inputs)
        self.yoke, self.rim = 1.5 * self.face, 1.68 * self.face
        self.half_width = min(0.2 * self.radius, 0.09 * (inputs.distance_a + inputs.distance_b))
        self.ends = (
            min(-inputs.length / 2, self.places[0] - self.half_width),
            max(inputs.length / 2, self.places[1] + self.half_width),
        )
        self.pole, self.winding = 0.22 * self.face, 0.6 * self.half_width
        self.coil = (1.1 * self.face, 1.4 * self.face)

    def rotor(self) -> list[complex]:
        """From the axis to the axis, with its edges chamfered."""
        (first, last), top, cut = self.ends, 1j * self.radius, 0.3 * self.half_width
        return [
            first,
            first + top - 1j * cut,
            first + top + cut,
            last + top - cut,
            last + top - 1j * cut,
            last,
        ]

    def stator(self) -> Region:
        """A ring with four poles."""
        tip, root = (math.asin(self.pole / radius) for radius in (self.face, self.yoke))
        face, back = (
            Arc(0j, self.face, -tip, 2 * tip),
            Arc(0j, self.yoke, root, math.pi / 2 - 2 * root),
        )
        quarter = (face, *lines(face.end, back.start), back, *lines(back.end, 1j * face.start))
        bore = tuple(segment for way in _WAYS for segment in moved(quarter, way, 0))
        return Region(circle(0j, self.rim), (bore,))

    def coil_part(self, name: str, place: float, way: complex) -> Part:
        inner = complex(self.half_width, self.pole)
        outer = inner + complex(self.winding, 0.12 * self.face)
        placement = np.eye(4)
        placement[1:3, 1:3] = [[way.imag, way.real], [-way.real, way.imag]]
        placement[0, 3] = place
        ring = Region(rectangle(-outer, outer), (rectangle(-inner, inner),))
        return Part(name, Extrusion(ring, *self.coil, placement), _COPPER, role=Role.BOUGHT)


def _parts(layout: _Layout, poses: Floats) -> tuple[Part, ...]:
    parts = [Part("rotor", Revolution(Region(polygon(*layout.rotor()))), colours.BLUE, poses)]
    for name, place in zip("AB", layout.places, strict=True):
        ends = (place - layout.half_width, place + layout.half_width)
        parts.append(
            Part(f"stator {name}", Extrusion(layout.stator(), *ends, _ACROSS), colours.STEEL)
        )
        parts += [
            layout.coil_part(f"coil {name} {side}", place, complex(way))
            for side, way in zip(("+y", "-x", "-y", "+x"), _WAYS, strict=True)
        ]
    return tuple(parts)


def _side_view(
    layout: _Layout, shift: Points, tilt: Points, series: tuple[Column, ...]
) -> list[Mark]:
    body = mirrored_polygon(*layout.rotor()[1:-1])
    turn, drop = np.exp(-1j * np.arctan(tilt.real)), np.asarray(-1j * shift.real, complex)
    marks: list[Mark] = [outline(body, colour=colours.BLUE, turn=turn, shift=drop)]

    def reading(name: str, column: Column) -> Callable[[int, UnitSystem], str]:
        return lambda frame, units: f"{name}: {CURRENT.show(column.values[frame], units, 3)}"

    half, wide = layout.half_width, layout.half_width + layout.winding
    pole = rectangle(complex(-half, layout.face), complex(half, layout.rim))
    coil = rectangle(complex(-wide, layout.coil[0]), complex(wide, layout.coil[1]))
    for name, place, column, side in zip("AB", layout.places, series[4::2], (-1, 1), strict=True):
        for way in (1, -1):
            marks.append(outline(moved(pole, way, place), colour=colours.SLATE))
            marks.append(outline(moved(coil, way, place), colour=_COPPER))
        top = complex(place, layout.rim)
        marks.append(Caption(reading(name, column), top, 14 * side + 13j, _COPPER))
    (first, last), (a, b), low = layout.ends, layout.places, -1j * layout.rim
    return [
        *marks,
        construction(lines(first - 0.3 * layout.radius, last + 0.3 * layout.radius)),
        construction(lines(0j, low)),
        Dimension(a + low, low, -18),
        Dimension(low, b + low, -18),
        Dimension(first - 1j * layout.radius, first + 1j * layout.radius, 34, "Ø"),
    ]


def _end_view(layout: _Layout, centre: complex, track: Points, gap: float) -> list[Mark]:
    coil = rectangle(
        *(complex(r, s * 0.34 * layout.face) for r, s in zip(layout.coil, (-1, 1), strict=True))
    )
    paths: list[Path] = [moved(path, 1, centre) for path in layout.stator().paths]

    def note(frame: int, units: UnitSystem) -> str:
        return f"At B. The gap of {FINE_LENGTH.show(gap, units, 4)} is not to scale"

    def spoke(frame: int) -> Iterator[Stroke]:
        yield Stroke(Layer.SKELETON, (lines(centre, track[frame]),), colours.RED, 1.2)

    return [
        outline(*paths, colour=colours.SLATE),
        *(outline(moved(coil, way, centre), colour=_COPPER) for way in _WAYS),
        outline(circle(0j, layout.radius), colour=colours.BLUE, shift=track),
        construction(circle(centre, layout.radius)),
        Deforming(spoke, (track,)),
        Joint("B", track, (track + 1j,), fill=colours.RED),
        Caption(note, centre - 1j * layout.rim, -18j),
    ]


def bearing_scene(
    rotor: Rotor, run: Run, states: Points, series: tuple[Column, ...], factor: float
) -> Scene:
    """`series` holds the four offsets and the four currents. The named points move true size."""
    inputs, layout = rotor.inputs, _Layout(rotor.inputs)
    shift, tilt = factor * states[1], factor * states[4]
    still = np.zeros(len(shift))
    turns = (still, np.arctan(tilt.real), np.arctan(tilt.imag))
    poses = pose_matrices(np.column_stack([still, shift.imag, -shift.real, *turns]))
    points = {
        name: np.column_stack([still + place, offset.imag, -offset.real])
        for name, place, offset in zip("AB", layout.places, rotor.offsets(states), strict=True)
    }
    centre = complex(layout.ends[1] + 1.5 * layout.rim)
    track = centre - 1j * factor * rotor.offsets(states)[1]
    orbit = traced(
        lambda times: centre - 1j * factor * rotor.offsets(run.at(times))[1],
        run.whirling_times(inputs.speed),
    )
    axis = np.outer([layout.ends[0] - layout.radius, layout.ends[1] + layout.radius], [1, 0, 0])
    low, (a, b) = -1j * layout.rim, layout.places
    return Scene(
        float(run.times[-1]),
        len(shift),
        _parts(layout, poses),
        (
            *_side_view(layout, shift, tilt, series),
            *_end_view(layout, centre, track, inputs.air_gap),
        ),
        traces=(Trace("B", orbit, colours.RED, None),),
        handles=(
            length_handle("distance_a", inputs.distance_a, low, low + a),
            length_handle("distance_b", inputs.distance_b, low, low + b),
            length_handle("diameter", inputs.diameter, 0j, 1j * layout.radius, 2),
        ),
        points=points,
        series=series,
        wires=(
            Wire(axis, colours.SLATE),
            Wire(axis, colours.RED, poses, 2.5),
            Wire(transformed(poses, axis[1:])[:, 0], colours.RED),
        ),
        repeats=False,
    )
