"""The circle transmission as a machine: a rod between two racks that slide at right angles.

The rod keeps x^2 + y^2 = rod^2, and pinions of radius rod / amplitude turn x and y into the angles
of the load and the flywheel. The racks cross, so one lies under the rod and the other over it.
"""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from geometry.assembly.gears import Pinion
from geometry.assembly.hardware import pin
from geometry.assembly.stack import Stack
from geometry.base.arrays import Floats, Points
from geometry.base.numbers import plain
from geometry.scene import colours
from geometry.scene.marks import Bar, Caption, Dimension, Joint, Mark, construction, plan_view
from geometry.scene.parts import Part
from geometry.scene.scene import Handle, Scene, length_handle
from geometry.shapes.poses import planar_poses
from geometry.shapes.profiles import Arc, Path, Region, circle, lines, moved, polygon, rounded_hull
from geometry.shapes.solids import Extrusion
from synthesis.drives.inertia_drive.results import Frames
from synthesis.drives.oscillator.inputs import AMPLITUDES
from synthesis.drives.recuperator.scene import wheel_radii

# Sizes in rods. The guide lies beyond the rod's reach, where the rack always covers it.
_PIN = 0.07
_GUIDE = (1.18, 1.42)
_STATION = 1.3
_RACK_END = 2.52
_HALF_WIDTH = 0.085
_PINION_RADII = (0.2, 1.0)
_WHEEL_LEVEL = 6


def gearbox_ratio(amplitude: float) -> float:
    """A wheel's angle over its pinion's. It is 1 unless the pinion would be an absurd size."""
    low, high = _PINION_RADII
    return min(max(1.0, low * amplitude), high * amplitude)


def _spoked(radius: float, bore: float) -> Region:
    """A rim on four spokes, through which the pinion shows."""
    rim, hub, half = 0.8 * radius, max(0.22 * radius, 1.3 * bore), 0.055 * radius
    outer, inner = math.asin(half / rim), math.asin(half / hub)
    far = Arc(0, rim, outer, math.pi / 2 - 2 * outer)
    near = Arc(0, hub, math.pi / 2 - inner, 2 * inner - math.pi / 2)
    window = (far, *lines(far.end, near.start), near, *lines(near.end, far.start))
    windows = (moved(window, 1j**n, 0) for n in range(4))
    return Region(circle(0, radius), (circle(0, bore / 2), *windows))


@dataclass(frozen=True, eq=False)
class _Side:
    """One rack with its pinion and wheel. `hand` is +1 if the pinion is to the rack's left."""

    name: str
    colour: str
    along: complex
    hand: int
    level: int
    rod: float
    pinion: Pinion
    gearbox: float
    angles: Floats
    wheel_radius: float

    @property
    def joint(self) -> Points:
        return np.asarray(self.along * self.hand * self.pinion.radius * self.angles / self.gearbox)

    @property
    def outward(self) -> complex:
        return 1j * self.hand * self.along

    @property
    def pitch_point(self) -> complex:
        offset = _HALF_WIDTH * self.rod + self.pinion.depth
        return _STATION * self.rod * self.along + offset * self.outward

    @property
    def shaft(self) -> complex:
        return self.pitch_point + self.pinion.radius * self.outward

    def _slot(self, start: float, end: float, radius: float) -> Path:
        return rounded_hull([start * self.rod + 0j, end * self.rod + 0j], radius)

    def moving_parts(self, stack: Stack, pinion_outline: Path) -> list[Part]:
        """The rack, the pinion and the wheel."""
        rod, half, span = self.rod, _HALF_WIDTH * self.rod, stack.span(self.level)
        start, end = -half, _RACK_END * rod
        teeth = self.pinion.rack(0.1 * rod, end - 0.01 * rod, _STATION * rod)
        corners = [start - 1j * half, start + 1j * half, *(teeth + 1j * (half + self.pinion.depth))]
        edge = np.array([*corners, end + 1j * half, end - 1j * half])
        bore = circle(0, stack.pin / 2)
        slot = self._slot(_GUIDE[0] - 1.01, _GUIDE[1] + 1.01, stack.pin / 2)
        rack = Region(polygon(*(edge if self.hand > 0 else edge.conj())), (bore, slot))
        pinion_turn = -self.outward * np.exp(1j * self.angles / self.gearbox)
        wheel_span = stack.span(_WHEEL_LEVEL)[0], stack.span(_WHEEL_LEVEL + 1)[0]
        return [
            Part(
                f"{self.name} rack",
                Extrusion(rack, *span),
                colours.BLUE if self.hand > 0 else colours.ORANGE,
                planar_poses(self.along, self.joint),
            ),
            Part(
                f"{self.name} pinion",
                Extrusion(Region(pinion_outline, (bore,)), *span),
                colours.STEEL,
                planar_poses(pinion_turn, self.shaft),
            ),
            Part(
                self.name,
                Extrusion(_spoked(self.wheel_radius, stack.pin), *wheel_span),
                self.colour,
                planar_poses(np.exp(1j * self.angles), self.shaft),
            ),
        ]

    def guide(self, stack: Stack) -> Path:
        return moved(self._slot(*_GUIDE, 0.48 * stack.pin), self.along, 0)

    def fixed_parts(self, stack: Stack) -> list[Part]:
        """The guide that the rack's slot runs on, the shaft, and any gearbox round it."""
        floor, (bottom, top) = stack.base_span(-1), stack.span(self.level)
        pedestal = moved(self._slot(*_GUIDE, stack.pin), self.along, 0)
        guide = (
            Extrusion(Region(pedestal), floor[1], bottom),
            Extrusion(Region(self.guide(stack)), bottom - stack.gap, top + stack.gap),
        )
        height = stack.span(_WHEEL_LEVEL + 1)[0] + stack.gap
        parts = [
            Part(f"{self.name} guide", guide, colours.STEEL),
            pin(f"{self.name} shaft", self.shaft, stack.pin, floor[0], height),
        ]
        if self.gearbox != 1:
            case = Region(circle(self.shaft, 2.2 * stack.pin), (circle(self.shaft, stack.pin / 2),))
            solid = Extrusion(case, stack.span(3)[0], stack.span(_WHEEL_LEVEL - 1)[1])
            parts.append(Part(f"{self.name} gearbox", solid, colours.SLATE))
        return parts

    def marks(self, stack: Stack) -> list[Mark]:
        reach = max(self.wheel_radius, self.pinion.radius + self.pinion.module)
        geared = "" if self.gearbox == 1 else f", geared {plain(self.gearbox, 4)} : 1"
        return [
            construction(lines(-1.15 * self.rod * self.along, 1.15 * self.rod * self.along)),
            construction(self.guide(stack)),
            Caption(self.name + geared, self.shaft - 1j * reach, -14j),
        ]


def _amplitude_handle(side: _Side, amplitude: float) -> Handle:
    """Pulling the shaft away from its rack makes a larger pinion, which turns less."""

    def drag(_: int, pointer: complex) -> tuple[float, ...]:
        growth = ((pointer - side.pitch_point) / side.outward).real / side.pinion.radius
        return (min(max(amplitude / max(growth, 0.1), AMPLITUDES[0]), AMPLITUDES[1]),)

    return Handle(("amplitude",), side.shaft, drag)


def _base(sides: list[_Side], stack: Stack) -> Part:
    rod, shafts = sides[0].rod, [side.shaft for side in sides]
    corners = [*shafts, *(k * rod * side.along for side in sides for k in (-0.9, _GUIDE[1]))]
    holes = tuple(circle(shaft, stack.pin / 2) for shaft in shafts)
    region = Region(rounded_hull(corners, 0.22 * rod), holes)
    return Part("base", Extrusion(region, *stack.base_span(-1)), colours.SLATE)


def ellipsograph_scene(amplitude: float, rod: float, frames: Frames) -> Scene:
    drive, angles = frames.regime.drive, frames.motion.angles
    stack, gearbox = (
        Stack(*(_PIN * rod * share for share in (1, 2.4, 0.8, 0, 0.2))),
        gearbox_ratio(amplitude),
    )
    radius = rod * gearbox / amplitude
    pinion = Pinion(radius, min(max(round(60 * radius / rod), 18), 48))
    radii = wheel_radii(drive.load_inertias[0], drive.flywheel_inertia, 0.6 * rod)
    left, right = cmath.rect(1, 0.75 * math.pi), cmath.rect(1, 0.25 * math.pi)
    load = _Side("load", colours.VIOLET, left, 1, 0, rod, pinion, gearbox, angles[0], radii[0])
    flywheel = replace(
        load,
        name="flywheel",
        colour=colours.GOLD,
        along=right,
        hand=-1,
        level=2,
        angles=angles[1],
        wheel_radius=radii[1],
    )
    sides, a, b = [load, flywheel], load.joint, flywheel.joint

    ends = [0j, complex(rod)]
    plate = Region(rounded_hull(ends, stack.margin), tuple(circle(e, stack.pin / 2) for e in ends))
    outline = pinion.outline()
    moving = [
        *(part for side in sides for part in side.moving_parts(stack, outline)),
        Part("rod", Extrusion(plate, *stack.span(1)), colours.TEAL, planar_poses((b - a) / rod, a)),
    ]
    pins = [
        pin("pin A", a, stack.pin, stack.span(0)[0], stack.span(1)[1] + stack.gap / 2),
        pin("pin B", b, stack.pin, stack.span(1)[0], stack.span(2)[1] + stack.gap / 2),
    ]
    fixed = [part for side in sides for part in side.fixed_parts(stack)]
    tops = [complex(side.shaft.real, 2.3 * rod) for side in sides]
    marks: list[Mark] = [
        *map(plan_view, moving),
        *(mark for side in sides for mark in side.marks(stack)),
        Bar((a, b), colours.TEAL),
        Joint("A", a, (b,)),
        Joint("B", b, (a,)),
        Dimension(a, b, -22),
        *(construction(lines(side.shaft, top)) for side, top in zip(sides, tops, strict=True)),
        Dimension(tops[0], tops[1], 10),
        Dimension(flywheel.pitch_point, flywheel.shaft, 14, "R", minor=True),
    ]
    return Scene(
        duration=frames.regime.run.duration,
        frames=len(a),
        parts=(_base(sides, stack), *moving, *fixed, *pins),
        marks=tuple(marks),
        handles=(length_handle("rod", rod, a, b), _amplitude_handle(load, amplitude)),
        points={"A": a, "B": b},
        series=frames.series,
        repeats=frames.regime.repeats,
    )
