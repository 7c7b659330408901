"""The flywheel in plan and section, and as a cut-away with its stresses in colour."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geometry.base.arrays import Floats, Points, in_space
from geometry.base.units import ANGLE, STRESS
from geometry.scene import colours
from geometry.scene.marks import Caption, Dimension, Mark, Shape, construction, outline
from geometry.scene.parts import Part, Shading, Wire
from geometry.scene.scene import FRAMES, Column, Handle, Scene, length_handle
from geometry.scene.strokes import Element, Layer, Measure, Stroke, Viewing
from geometry.shapes.poses import AXIS_UP, planar_poses
from geometry.shapes.profiles import Arc, Path, Region, circle, lines, moved, polygon, rectangle
from geometry.shapes.solids import Extrusion, Revolution
from synthesis.drives.wound_flywheel.inputs import Stress, WoundFlywheelInputs
from synthesis.drives.wound_flywheel.rotor import Rotor

SEGMENTS = 12
_SPOKES = 6
_BANDS = 12
_LEAST_HUB = 0.05
"""A bore ratio below this has no room for a hub."""


def _sector(inner: float, outer: float, start: float, sweep: float) -> Path:
    rim = Arc(0j, outer, start, sweep)
    if inner < 1e-4 * outer:
        return (rim, *lines(rim.end, 0j, rim.start))
    bore = Arc(0j, inner, start + sweep, -sweep)
    return (rim, *lines(rim.end, bore.start), bore, *lines(bore.end, rim.start))


def _segment_colour(index: int) -> str:
    """One segment stands out, so that the eye can follow the turning."""
    return colours.SLATE if index else colours.VIOLET


@dataclass(frozen=True)
class _Hub:
    """A spoked wheel that fills the bore, and its shaft."""

    radius: float
    width: float

    @property
    def shaft_radius(self) -> float:
        return 0.2 * self.radius

    @property
    def shaft_end(self) -> float:
        return self.width / 2 + 0.45 * self.radius

    @property
    def region(self) -> Region:
        pitch = math.tau / _SPOKES
        windows = (
            _sector(0.38 * self.radius, 0.88 * self.radius, (n + 0.13) * pitch, 0.74 * pitch)
            for n in range(_SPOKES)
        )
        return Region(circle(0, self.radius), (circle(0, self.shaft_radius), *windows))


def _shading(rotor: Rotor, stress: Stress) -> Shading:
    def values(vertices: Floats) -> Floats:
        radii = np.hypot(vertices[:, 0], vertices[:, 1])
        return rotor.hoop(radii) if stress is Stress.HOOP else -rotor.radial(radii)

    if stress is Stress.HOOP:
        return Shading("Hoop stress", STRESS, rotor.unit_stress, rotor.peak_hoop, values)
    return Shading("Radial pressure", STRESS, 0.0, rotor.ballast_pressure, values)


def _winding(rotor: Rotor, shading: Shading) -> tuple[Part, Wire]:
    """The stresses are the same all round, so the cut can stand still while the rest turns."""
    radii, half = rotor.across_winding(33), rotor.width / 2
    section = Region(polygon(*(half + 1j * radii), *(-half + 1j * radii[::-1])))
    solid = Revolution(section, math.pi / 2, AXIS_UP)
    # Lines up one cut face, round the top and down the other suggest the layers.
    lift = 1e-3 * rotor.outer_radius
    round_top = np.exp(1j * np.linspace(0, 1.5 * math.pi, 55))
    layers = []
    for radius in rotor.across_winding(9)[1:-1]:
        top = radius * round_top
        top[0], top[-1] = top[0] - 1j * lift, top[-1] + lift
        feet = in_space(top[[0, -1]], -half)
        layers.append(np.vstack([feet[0], in_space(top, half + lift), feet[1]]))
    part = Part("winding", solid, colours.BLUE, shading=shading)
    return part, Wire(np.array(layers), colours.SLATE, width=0.6)


def _turning_parts(rotor: Rotor, segment: Path, hub: _Hub | None, turn: Points) -> Iterator[Part]:
    half = rotor.width / 2
    solid = Extrusion(Region(segment), -half, half)
    for n in range(SEGMENTS):
        poses = planar_poses(turn * cmath.rect(1, n * math.tau / SEGMENTS), 0j)
        yield Part(f"ballast {n + 1}", solid, _segment_colour(n), poses)
    if hub:
        poses = planar_poses(turn, 0j)
        shaft = Extrusion(Region(circle(0, hub.shaft_radius)), -hub.shaft_end, hub.shaft_end)
        yield Part("hub", Extrusion(hub.region, -half, half), colours.STEEL, poses)
        yield Part("shaft", shaft, colours.STEEL, poses)


def _band_colours() -> list[str]:
    tints = np.rint(255 * colours.ramp((np.arange(_BANDS) + 0.5) / _BANDS)).astype(int)
    return ["#" + bytes(tint.tolist()).hex() for tint in tints]


def _filled(colour: str, *paths: Path) -> Shape:
    return Shape(Stroke(Layer.OUTLINES, paths, colour, 0.5, fill=colour))


def _bands(rotor: Rotor, shading: Shading, section: float) -> Iterator[Mark]:
    """Rings of equal steps in stress, from the outside in, in the plan and in the section."""
    radii, half = rotor.across_winding(200)[::-1], 0.5j * rotor.width
    levels = np.linspace(shading.low, shading.high, _BANDS + 1)
    edges = np.interp(levels, shading.values(in_space(radii.astype(complex))), radii)
    for colour, (outer, inner) in zip(_band_colours(), pairwise(edges), strict=True):
        yield _filled(colour, circle(0, outer), circle(0, inner))
        for side in (-1, 1):
            corners = section + side * inner - half, section + side * outer + half
            yield _filled(colour, rectangle(*corners))


def _key(shading: Shading, middle: complex, length: float) -> Iterator[Mark]:
    stops, tall = middle + length * np.linspace(-0.5, 0.5, _BANDS + 1), 0.05j * length
    for colour, (left, right) in zip(_band_colours(), pairwise(stops), strict=True):
        yield _filled(colour, rectangle(left, right + tall))

    def label(value: float, place: complex) -> Caption:
        return Caption(lambda _, system: STRESS.show(value, system, 4), place, -12j)

    yield label(shading.low, stops[0])
    yield label(shading.high, stops[-1])
    yield Caption(shading.label.lower(), middle + tall, 11j)


def _plan(rotor: Rotor, segment: Path, hub: _Hub | None, turn: Points) -> Iterator[Mark]:
    rings = circle(0, rotor.outer_radius), circle(0, rotor.winding_radius)
    yield Shape(Stroke(Layer.OUTLINES, rings))
    for n in reversed(range(SEGMENTS)):
        colour, path = _segment_colour(n), moved(segment, cmath.rect(1, n * math.tau / SEGMENTS), 0)
        yield Shape(Stroke(Layer.OUTLINES, (path,), colour, fill=colour, opacity=0.4), turn)
    if hub:
        yield outline(*hub.region.paths, colour=colours.SLATE, turn=turn)


def _section(rotor: Rotor, hub: _Hub | None, centre: float) -> Iterator[Mark]:
    outer, inner, bore = rotor.outer_radius, rotor.winding_radius, rotor.bore_radius
    half = 0.5j * rotor.width
    for side in (-1, 1):
        winding, ballast = (
            rectangle(centre + side * a - half, centre + side * b + half)
            for a, b in ((inner, outer), (bore, inner))
        )
        yield Shape(
            Stroke(Layer.OUTLINES, (ballast,), colours.SLATE, fill=colours.SLATE, opacity=0.4)
        )
        yield Shape(Stroke(Layer.OUTLINES, (winding,)))
        if hub:
            spoke = rectangle(centre + side * hub.shaft_radius - half, centre + side * bore + half)
            yield outline(spoke, colour=colours.SLATE)
    end = 1j * hub.shaft_end if hub else half
    if hub:
        corner = hub.shaft_radius + end
        yield outline(rectangle(centre - corner, centre + corner), colour=colours.SLATE)
    yield construction(lines(centre - end - 0.04j * outer, centre + end + 0.04j * outer))
    for radius, offset in ((bore, 10), (inner, 32), (outer, 54)):
        if radius > _LEAST_HUB * outer:
            # The witness lines reach down to the faces, past the end of the shaft.
            left, right = centre - radius + half, centre + radius + half
            yield _RaisedDimension(left, right, abs(end - half), offset)
    yield Dimension(centre + outer + half, centre + outer - half, 22)


@dataclass(frozen=True)
class _RaisedDimension:
    """A diameter, written `offset` dots above something that stands `rise` metres tall."""

    start: complex
    end: complex
    rise: float
    offset: float

    def draw(self, frame: int, viewing: Viewing) -> Iterator[Element]:
        yield Measure(self.start, self.end, self.rise + self.offset * viewing.dot, "Ø")

    def reach(self) -> Points:
        # Three of these stand higher than the sketch's margin, so they claim some room.
        lift = 1j * (1.15 * self.rise + 0.15 * self.start.imag)
        return np.array([self.start + lift, self.end + lift])


def _handles(inputs: WoundFlywheelInputs, rotor: Rotor, section: float) -> Iterator[Handle]:
    """The radii are dragged on the plan, whose centre stays put."""
    outer = rotor.outer_radius

    def ratio_handle(name: str, ratio: float, way: complex) -> Handle:
        return Handle((name,), ratio * outer * way, lambda _, to: ((to / way).real / outer,))

    if inputs.uses("outer_radius"):
        yield length_handle("outer_radius", outer, 0j, complex(outer))
    else:
        yield Handle(
            ("energy",), complex(outer), lambda _, to: (inputs.energy * abs(to / outer) ** 2,)
        )
    foot = complex(section - outer)
    yield length_handle("width", rotor.width, foot, foot - 0.5j * rotor.width, 2.0)
    if inputs.uses("winding_ratio"):
        yield ratio_handle("winding_ratio", rotor.winding_ratio, cmath.rect(1, math.pi / 6))
        yield ratio_handle("bore_ratio", rotor.bore_ratio, cmath.rect(1, -math.pi / 6))


def flywheel_scene(inputs: WoundFlywheelInputs, rotor: Rotor) -> Scene:
    outer, angles = rotor.outer_radius, np.linspace(0, math.tau, FRAMES, endpoint=False)
    turn, section = np.exp(1j * angles), 2.3 * outer
    segment = _sector(rotor.bore_radius, rotor.winding_radius, 0.0, math.tau / SEGMENTS)
    hub = _Hub(rotor.bore_radius, rotor.width) if rotor.bore_ratio >= _LEAST_HUB else None
    shading = _shading(rotor, inputs.colour_by)
    winding, layers = _winding(rotor, shading)
    lowest = hub.shaft_end if hub else rotor.width / 2
    key_length = max(1.4 * outer, 0.8 * lowest)
    key = complex(section, -max(lowest + 0.28 * key_length, 0.85 * outer))
    return Scene(
        duration=inputs.cycle_time,
        frames=FRAMES,
        parts=(winding, *_turning_parts(rotor, segment, hub, turn)),
        marks=(
            *_bands(rotor, shading, section),
            *_plan(rotor, segment, hub, turn),
            *_section(rotor, hub, section),
            *_key(shading, key, key_length),
        ),
        handles=tuple(_handles(inputs, rotor, section)),
        series=(Column("angle", ANGLE, angles),),
        wires=(layers,),
        full_size={"segment": (segment,)},
    )
