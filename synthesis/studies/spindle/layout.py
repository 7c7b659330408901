"""Where everything stands, and the beams and springs that it makes. The nose is at x = 0."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.errors import InputError
from geometry.base.messages import Message, named
from geometry.base.units import LENGTH
from synthesis.studies.beam import Beam, Link, Place, Structure
from synthesis.studies.spindle.inputs import Bearings, ShaftMass, Source, SpindleInputs

SPINDLE, TOOL, HOUSING, FRAME = "Spindle", "Tool", "Housing", "Frame"
NOSE = Place(SPINDLE, 0.0)
_THINNEST, _THICKEST, _LEAST_STEP = 1e-3, 2.0, 1e-5


@dataclass(frozen=True, eq=False)
class Tube:
    """Round sections between `edges`, with their outer and inner radii."""

    edges: Floats
    outer: Floats
    inner: Floats
    left_out: int
    """How many rows of its table start past its end."""

    @classmethod
    def read(cls, inputs: SpindleInputs, name: str, start: float, end: float) -> Self:
        starts, diameters, bores = np.array(getattr(inputs, name)).T
        _check_sections(name, starts, diameters, bores)
        kept = starts < end - start - _LEAST_STEP
        edges = np.append(start + starts[kept], end)
        return cls(edges, diameters[kept] / 2, bores[kept] / 2, int(np.sum(~kept)))

    def beam(self, modulus: float, density: float) -> Beam:
        area = math.pi * (self.outer**2 - self.inner**2)
        return Beam(
            self.edges, modulus * area * (self.outer**2 + self.inner**2) / 4, density * area
        )

    def radii(self, x: Floats | float) -> tuple[Floats, Floats]:
        section = np.searchsorted(self.edges[1:-1], x, side="right")
        return self.outer[section], self.inner[section]


def _check_sections(name: str, starts: Floats, diameters: Floats, bores: Floats) -> None:
    def refuse(row: int | np.intp, advice: str) -> InputError:
        return InputError.of(name, Message("in row {}, {}.", row + 1, advice))

    if starts[0]:
        raise refuse(0, "the first section begins at the very end, so make its start 0")
    for row in np.flatnonzero(np.diff(starts) < _LEAST_STEP * 0.999):
        least = LENGTH.at_least(starts[row] + _LEAST_STEP)
        raise refuse(row + 1, Message("the starts must rise. Make this one at least {}", least))
    for row in np.flatnonzero((diameters < _THINNEST) | (diameters > _THICKEST)):
        least, most = LENGTH.at_least(_THINNEST), LENGTH.at_most(_THICKEST)
        raise refuse(row, Message("the diameter must be from {} to {}", least, most))
    beside = np.pad(diameters, 1, "edge")
    widest = 0.99 * np.minimum.reduce([beside[:-2], diameters, beside[2:]])
    for row in np.flatnonzero((bores < 0) | (bores > widest * (1 + 1e-9))):
        raise refuse(
            row,
            "the bore must leave a wall that joins the sections on both sides. Make it from 0 to "
            + LENGTH.at_most(widest[row]),
        )


@dataclass(frozen=True, eq=False)
class Layout:
    tubes: dict[str, Tube]
    bearings: tuple[Link, ...]
    whole: Structure
    held: Structure
    """The spindle and its tool in a rigid housing."""
    stops: tuple[tuple[str, float, float], ...]
    """Each input that is a length along the spindle, and the x at which it starts and ends."""
    tip: Place = NOSE
    source: Place = NOSE
    sensor: Place | None = None

    def on_point_springs(self) -> Structure:
        return replace(self.whole, links=[replace(k, length=0.0) for k in self.whole.links])


def _hydrostatic(inputs: SpindleInputs) -> Layout:
    names = ("nose_length", "front_length", "clear_span", "rear_length", "tail_length")
    x = np.cumsum([0.0, *(getattr(inputs, name) for name in names)]).tolist()
    shaft = Tube.read(inputs, "shaft_sections", 0.0, x[5])
    films = tuple(
        Link(Place(SPINDLE, (a + b) / 2), stiffness, damping=inputs.film_damping, length=b - a)
        for a, b, stiffness in (
            (x[1], x[2], inputs.front_stiffness),
            (x[3], x[4], inputs.rear_stiffness),
        )
    )
    places = [Place(SPINDLE, at) for at in (0.0, (x[2] + x[3]) / 2, x[5])]
    density = inputs.density if inputs.mass_model is ShaftMass.DISTRIBUTED else 0.0
    whole = Structure(
        {SPINDLE: shaft.beam(inputs.modulus, density)},
        [*films, *(Link(p, damping=h) for p, h in zip(places, inputs.damping, strict=True))],
        list(zip(places, (inputs.nose_mass, inputs.span_mass, inputs.tail_mass), strict=True)),
    )
    stops = tuple(zip(names, x, x[1:], strict=False))
    return Layout({SPINDLE: shaft}, films, whole, whole, stops)


def _rolling(inputs: SpindleInputs) -> Layout:
    front = inputs.overhang + inputs.bearing_pitch * np.arange(inputs.front_bearings)
    rear = front[-1] + inputs.span + inputs.bearing_pitch * np.arange(inputs.rear_bearings)
    first, last, tip = inputs.overhang, float(rear[-1]), Place(TOOL, -inputs.tool_length)
    face, back = first - inputs.housing_ends, last + inputs.housing_ends
    tubes = {
        TOOL: Tube.read(inputs, "tool_sections", tip.x, 0.0),
        SPINDLE: Tube.read(inputs, "sections", 0.0, last + inputs.tail),
        HOUSING: Tube.read(inputs, "housing_sections", face, back),
    }
    clamps = face + inputs.fixture_inset, back - inputs.fixture_inset
    ends = np.array([clamps[0] - inputs.frame_front, clamps[1] + inputs.frame_rear])
    frame = Beam(ends, np.array([inputs.frame_rigidity]), np.array([inputs.frame_line_mass]))
    beams = {name: tube.beam(inputs.modulus, inputs.density) for name, tube in tubes.items()}
    lossy = 1 + 1j * inputs.loss_factor
    bearings = tuple(
        Link(Place(SPINDLE, x), inputs.bearing_stiffness * lossy, HOUSING) for x in (*front, *rear)
    )
    joint = Link(NOSE, inputs.joint_stiffness * lossy, TOOL, inputs.joint_tilt_stiffness * lossy)
    fixtures = [Link(Place(HOUSING, x), inputs.fixture_stiffness * lossy, FRAME) for x in clamps]
    support = Link(
        Place(FRAME, clamps[0] + inputs.support_offset),
        inputs.support_stiffness * lossy,
        tilt_stiffness=inputs.support_tilt_stiffness * lossy,
    )
    pulley = Place(SPINDLE, last + inputs.pulley_position * inputs.tail)
    masses = [(tip, inputs.tool_mass), (pulley, inputs.pulley_mass)]
    return Layout(
        tubes,
        bearings,
        Structure(beams | {FRAME: frame}, [joint, *bearings, *fixtures, support], masses),
        Structure(
            {name: beams[name] for name in (TOOL, SPINDLE)},
            [joint, *(replace(bearing, to=None) for bearing in bearings)],
            masses,
        ),
        (
            ("tool_length", 0.0, tip.x),
            ("overhang", 0.0, first),
            ("span", front[-1], rear[0]),
            ("tail", last, last + inputs.tail),
        ),
        tip,
        tip if inputs.source is Source.CUTTING else bearings[0].place,
        Place(HOUSING, first + inputs.sensor_offset),
    )


def lay_out(inputs: SpindleInputs) -> Layout:
    return _rolling(inputs) if inputs.bearings is Bearings.ROLLING else _hydrostatic(inputs)


def check_fit(inputs: SpindleInputs, layout: Layout) -> None:
    """Refuse a housing that cannot hold the spindle, and places that lie off their beams."""
    if HOUSING not in layout.tubes:
        return
    housing, spindle = layout.tubes[HOUSING], layout.tubes[SPINDLE]
    length, ends = float(np.ptp(housing.edges)), inputs.housing_ends
    between = length - 2 * inputs.fixture_inset
    for name, low, high, fault in (
        ("fixture_inset", 0.0, 0.45 * length, "the clamps would meet"),
        ("sensor_offset", -ends, length - ends, "the sensor is off the housing"),
        ("support_offset", -inputs.frame_front, between + inputs.frame_rear, "it is off the frame"),
    ):
        if not low - 1e-9 <= getattr(inputs, name) <= high + 1e-9:
            high = min(high, 2.0)
            limits = Message("from {} to {}", LENGTH.at_least(low), LENGTH.at_most(high))
            raise InputError.of(name, Message("{}. Make {} {}.", fault, named(name), limits))
    x = np.union1d(housing.edges[:-1], spindle.edges[:-1]) + 1e-9
    x = x[(x > max(housing.edges[0], 0)) & (x < min(housing.edges[-1], spindle.edges[-1]))]
    needed = 1.02 * spindle.radii(x)[0]
    if (tight := needed > housing.radii(x)[1] * (1 + 1e-9)).any():
        raise InputError.of(
            ("housing_sections", "sections"),
            "the spindle does not fit in the housing. Make the bore at least "
            + LENGTH.at_least(2 * needed[tight].max())
            + ", or the spindle's sections thinner.",
        )
