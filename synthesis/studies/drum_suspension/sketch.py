"""The suspension from the front and from the right, with handles to lay it out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats, Points
from geometry.scene import colours
from geometry.scene.marks import Caption, Deforming, Dimension, Mark, Shape, construction, outline
from geometry.scene.scene import Handle
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.coil_spring import zigzag
from geometry.shapes.profiles import Path, circle, lines, rectangle
from synthesis.studies.drum_suspension.cabinet import Cabinet
from synthesis.studies.drum_suspension.inputs import DrumInputs, Layout, Show
from synthesis.studies.drum_suspension.run_up import CYCLE


@dataclass(frozen=True, eq=False)
class _View:
    """The axis `across` runs to the right, and the mass centre rests at `origin`."""

    name: str
    across: int
    origin: float
    cycle: Floats

    def flat(self, points: Floats) -> Points:
        return np.asarray(points[..., self.across] + 1j * points[..., 2])

    @property
    def turn(self) -> Points:
        return np.asarray(np.exp(1j * (self.cycle[:, 3] if self.across else -self.cycle[:, 4])))

    @property
    def shift(self) -> Points:
        return self.origin + self.flat(self.cycle)

    def body(self, path: Path, colour: str) -> Shape:
        return outline(path, colour=colour, turn=self.turn, shift=self.shift)


def _suspension(view: _View, cabinet: Cabinet) -> list[Mark]:
    low, high = (complex(view.origin + view.flat(p)) for p in (cabinet.low, cabinet.high))
    turn, shift, size = view.turn, view.shift, cabinet.size
    hooks, feet = (view.origin + view.flat(ends) for ends in (cabinet.hooks, cabinet.feet))

    def strokes(frame: int) -> Iterator[Stroke]:
        hung, eyes, brackets = (
            turn[frame] * view.flat(points) + shift[frame]
            for points in (cabinet.springs, cabinet.dampers, cabinet.brackets)
        )
        yield Stroke(Layer.SKELETON, tuple(lines(*ends) for ends in brackets), colours.BLUE, 2.4)
        springs = (zigzag(a, b, 0.03 * size) for a, b in zip(hung, hooks, strict=True))
        yield Stroke(Layer.SKELETON, tuple(springs), colours.ORANGE, 1.6)
        for eye, foot in zip(eyes, feet, strict=True):
            yield Stroke(Layer.SKELETON, (lines(foot, eye),), colours.TEAL, 1.6)
            yield Stroke(Layer.SKELETON, (lines(foot, foot + 0.6 * (eye - foot)),), colours.TEAL, 7)

    return [
        Shape(Stroke(Layer.OUTLINES, (rectangle(low, high),), colours.SLATE, 1.4)),
        construction(lines(complex(low.real, 0), complex(high.real, 0))),
        construction(lines(complex(view.origin, low.imag), complex(view.origin, high.imag))),
        Deforming(strokes, (low, high)),
        Caption(view.name, (low + high) / 2 - 0.62j * (high - low).imag, -16j),
    ]


def _bodies(inputs: DrumInputs, front: _View, side: _View) -> list[Mark]:
    radius, axis = inputs.tank_diameter / 2, complex(inputs.drum_side, inputs.drum_height)
    tank, middle = complex(inputs.tank_length / 2, radius), 1j * inputs.drum_height
    drum, centre = complex(0.62 * tank.real, 0.86 * radius), middle + inputs.drum_offset
    marks: list[Mark] = [
        front.body(circle(axis, radius), colours.BLUE),
        front.body(circle(axis, drum.imag), colours.SLATE),
        side.body(rectangle(middle - tank, middle + tank), colours.BLUE),
        side.body(rectangle(centre - drum, centre + drum), colours.SLATE),
    ]
    if inputs.show is Show.RUNNING:
        lump = circle(0.74j * drum.imag, 0.2 * drum.imag)
        turn, shift = front.turn * CYCLE.conj(), front.shift + front.turn * axis
        marks.append(outline(lump, colour=colours.RED, turn=turn, shift=shift, opacity=0.6))
    return marks


def _corner_handle(span: str, height: str, place: complex) -> Handle:
    return Handle((span, height), place, lambda _, to: (2 * to.real, to.imag))


def _layout(inputs: DrumInputs, cabinet: Cabinet, side: float) -> tuple[list[Mark], list[Handle]]:
    spring = complex(inputs.spring_span / 2, inputs.spring_height)
    damper = complex(inputs.damper_span / 2, inputs.damper_height)
    middle = complex(side + inputs.spring_offset, inputs.spring_height)
    depth = inputs.spring_depth / 2
    left, top, floor = cabinet.low[0], 1j * cabinet.high[2], 1j * cabinet.low[2]
    right = cabinet.high[0]
    marks: list[Mark] = [
        Dimension(top - spring.real, top + spring.real, 12),
        Dimension(floor - damper.real, floor + damper.real, -12),
        Dimension(top + middle.real - depth, top + middle.real + depth, 12),
        *(
            Dimension(complex(x, min(z, 0)), complex(x, max(z, 0)), offset)
            for x, z, offset in ((left, spring.imag, 14), (right, damper.imag, -22))
        ),
    ]
    return marks, [
        _corner_handle("spring_span", "spring_height", spring),
        _corner_handle("damper_span", "damper_height", damper),
        Handle(("spring_depth",), middle + depth, lambda _, to: (2 * (to - middle).real,)),
        Handle(("spring_offset",), middle, lambda _, to: (to.real - side,)),
        Handle(
            ("damper_offset",),
            complex(side + inputs.damper_offset, damper.imag),
            lambda _, to: (to.real - side,),
        ),
    ]


def drum_sketch(
    inputs: DrumInputs, cabinet: Cabinet, cycle: Floats
) -> tuple[tuple[Mark, ...], tuple[Handle, ...]]:
    """`cycle` has a row of the six freedoms for each frame, as large as they are to be shown."""
    origin = float(cabinet.high[0] - cabinet.low[1] + 0.45 * cabinet.size)
    front, side = _View("From the front", 0, 0.0, cycle), _View("From the right", 1, origin, cycle)
    marks = [*_bodies(inputs, front, side), *_suspension(front, cabinet)]
    marks += _suspension(side, cabinet)
    centre = complex(origin + inputs.drum_offset, inputs.drum_height)
    floor = 1j * cabinet.low[2]
    first, last = sorted((origin, centre.real))
    marks.append(Dimension(first + floor, last + floor, -12))
    handles = [Handle(("drum_offset",), centre, lambda _, to: (to.real - origin,))]
    if inputs.layout is Layout.SYMMETRIC:
        dimensions, corners = _layout(inputs, cabinet, origin)
        marks, handles = marks + dimensions, handles + corners
    return tuple(marks), tuple(handles)
