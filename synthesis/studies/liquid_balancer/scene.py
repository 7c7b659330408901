"""The ring whirling on its springs, with the liquid across from the unbalance or beside it."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats, Points, in_space
from geometry.scene import colours
from geometry.scene.marks import Bar, Caption, Dimension, Mark, construction, outline
from geometry.scene.parts import Part, Wire
from geometry.scene.scene import FRAMES, Scene, length_handle
from geometry.shapes.coil_spring import coils
from geometry.shapes.poses import AXIS_UP, planar_poses
from geometry.shapes.profiles import Arc, Path, Region, circle, lines, moved, polygon, rectangle
from geometry.shapes.solids import Extrusion, Revolution
from synthesis.studies.liquid_balancer.inputs import BalancerInputs, Model

_TURN = np.exp(1j * math.tau * np.arange(FRAMES) / FRAMES)
_SOLID = 0.55
"""The opacity of the liquid and the unbalance."""
_WALL = 0.035
_GATHERED = 0.25
"""How deep the liquid is drawn at full capacity. Both of these are in ring radii."""


def _film(inputs: BalancerInputs) -> float:
    """The closed ring's mean thickness."""
    area = inputs.volume / (math.pi * inputs.ring_height)
    return area / (inputs.ring_radius + math.sqrt(max(inputs.ring_radius**2 - area, 0)))


def room(inputs: BalancerInputs) -> float:
    """The most deflection that can be shown, with a closed ring still closed."""
    most = 0.1 * inputs.ring_radius
    return min(most, 0.9 * _film(inputs)) if inputs.model is Model.CLOSED_RING else most


@dataclass(frozen=True, eq=False)
class _Whirl:
    """In the rotor's axes, the unbalance lies along +x and the liquid along `way`."""

    inputs: BalancerInputs
    shown: float
    way: complex

    @property
    def centre(self) -> Points:
        return self.shown * self.way * _TURN

    @property
    def weight(self) -> Path:
        return circle(0.6 * self.inputs.ring_radius, 0.09 * self.inputs.ring_radius)

    @property
    def depths(self) -> tuple[float, float]:
        """Of the liquid, on its thin side and on its thick side."""
        if self.inputs.model is Model.FULL_CAPACITY:
            return 0.0, _GATHERED * self.inputs.ring_radius
        return _film(self.inputs) - self.shown, _film(self.inputs) + self.shown

    @property
    def liquid(self) -> Region:
        radius, (thin, thick) = self.inputs.ring_radius, self.depths
        if self.inputs.model is Model.CLOSED_RING:
            hollow = max(radius - (thin + thick) / 2, 1e-3 * radius)
            return Region(circle(0, radius), (circle(-self.shown * self.way, hollow),))
        # Two equal circles, `thick` apart, leave a crescent between them.
        half = math.acos(thick / 2 / radius)
        wall = Arc(0, radius, half - math.pi, 2 * (math.pi - half))
        return Region(moved((wall, Arc(-thick, radius, half, -2 * half)), self.way, 0))


def _hardware(whirl: _Whirl) -> tuple[tuple[Part, ...], tuple[Wire, ...]]:
    radius, height = whirl.inputs.ring_radius, whirl.inputs.ring_height
    wall, drop, shaft = _WALL * radius, 0.75 * radius, 0.06j * radius
    inner, outer = 1j * radius, 1j * (radius + wall)
    profile = [-drop, -drop + shaft, -wall + shaft, -wall + outer, height + outer, height + inner]
    ring = Revolution(Region(polygon(*profile, inner, 0)), placement=AXIS_UP)
    spinning, whirling = planar_poses(_TURN, whirl.centre), planar_poses(1, whirl.centre)
    sleeve = Region(circle(0, 0.16 * radius), (circle(0, 0.062 * radius),))
    frame = Region(circle(0, 1.25 * radius), (circle(0, 1.12 * radius),))
    level = -0.85 * drop
    ends = level - 0.06 * radius, level + 0.06 * radius
    liquid, weight = Extrusion(whirl.liquid, 0, 1.01 * height), Region(whirl.weight)
    parts = (
        Part("frame", Extrusion(frame, *ends), colours.SLATE),
        Part("bearing", Extrusion(sleeve, *ends), colours.TEAL, whirling),
        Part("liquid", liquid, colours.BLUE, spinning, illustrative=True),
        Part("unbalance", Extrusion(weight, 0, height), colours.RED, spinning, illustrative=True),
        Part("rotor", ring, colours.STEEL, spinning, opacity=0.45),
    )
    ways = radius * np.array([1, 1j, -1, -1j])

    def springs(frame: int) -> Floats:
        starts = in_space(whirl.centre[frame] + 0.16 * ways, level)
        return coils(starts, in_space(1.12 * ways, level), 0.06 * radius)

    axis = np.array([[0, 0, -1.1 * drop], [0, 0, height + 0.25 * radius]])
    return parts, (Wire(springs, colours.ORANGE, width=2.5), Wire(axis, colours.FAINT))


def _plan(whirl: _Whirl) -> list[Mark]:
    radius, centre = whirl.inputs.ring_radius, whirl.centre
    wall, reach = (circle(0, (1 + _WALL) * radius), circle(0, radius)), 1.15 * radius
    return [
        outline(*wall, colour=colours.SLATE, shift=centre),
        outline(*whirl.liquid.paths, colour=colours.BLUE, turn=_TURN, shift=centre, opacity=_SOLID),
        outline(whirl.weight, colour=colours.RED, turn=_TURN, shift=centre, opacity=_SOLID),
        construction(lines(-reach, reach)),
        construction(lines(-1j * reach, 1j * reach)),
        Bar((centre, centre + 0.51 * radius * _TURN), colours.RED),
        Bar((centre, centre + (radius - whirl.depths[1]) * whirl.way * _TURN), colours.BLUE),
        Caption("unbalance", centre + 0.6 * radius * _TURN, 24j, colours.RED),
        Caption("liquid", centre + 0.5 * radius * whirl.way * _TURN, -16j, colours.BLUE),
    ]


def _section(whirl: _Whirl, floor: complex) -> list[Mark]:
    """Through the thickest of the liquid, with the middle of the ring's floor at `floor`."""
    radius, up = whirl.inputs.ring_radius, 1j * whirl.inputs.ring_height
    wall, (thin, thick) = _WALL * radius, whirl.depths
    half = [radius, radius + up, radius + wall + up, radius + wall - 1j * wall]
    cup = polygon(*half, *(-corner.conjugate() for corner in reversed(half)))
    pools = [rectangle(radius - thick, radius + up)]
    pools += [rectangle(-radius, thin - radius + up)] if thin else []
    spin = floor - whirl.shown
    return [
        outline(cup, colour=colours.SLATE, shift=floor),
        *(outline(pool, colour=colours.BLUE, shift=floor, opacity=_SOLID) for pool in pools),
        construction(lines(spin - 0.15j * radius, spin + up + 0.15j * radius)),
        Dimension(floor + up, floor + radius + up, 24, "R"),
        Dimension(floor + radius, floor + radius + up, -30),
        Caption("Section through the liquid", floor - 0.15j * radius, -16j),
    ]


def balancer_scene(inputs: BalancerInputs, deflection: float, angle: float, factor: float) -> Scene:
    radius, height = inputs.ring_radius, inputs.ring_height
    whirl = _Whirl(inputs, factor * deflection, cmath.rect(1, -angle))
    parts, wires = _hardware(whirl)
    floor = complex(2.6 * radius + whirl.shown, -height / 2)
    return Scene(
        math.tau / inputs.speed,
        FRAMES,
        parts,
        (*_plan(whirl), *_section(whirl, floor)),
        handles=(
            length_handle("ring_radius", radius, 0j, -1j * radius),
            length_handle("ring_height", height, floor - radius, floor - radius + 1j * height, 2),
        ),
        points={"centre": deflection * whirl.way * _TURN},
        wires=wires,
    )
