"""A roll in motion, in the sketch and in the 3D view.

A real roll has hundreds of turns and spins too fast for the frames. So one turn is drawn for
every few, and the reel turns that many times more slowly: the drawn spiral still unwinds truly.
Parts are laid out in the sketch's plane, with z towards the viewer, and then stood upright.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from geometry.base.arrays import Floats, Points, in_space
from geometry.scene import colours
from geometry.scene.marks import Deforming, Dimension, Mark, Shape, construction, outline
from geometry.scene.parts import Part, Wire
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.poses import UPRIGHT, planar_poses
from geometry.shapes.profiles import (
    Arc,
    Path,
    Polyline,
    Region,
    circle,
    lines,
    rectangle,
    ring_of_holes,
)
from geometry.shapes.solids import Compound, Extrusion
from synthesis.drives.wound_roll.belt import Belt

BELT_COLOUR = colours.ORANGE
SPOKES = 5
FLANGE = 1.08
"""A flange's radius over its full roll's."""
STILL = UPRIGHT[None]
_LAYER_COLOUR = "#ffd6a8"
_LARGEST_STEP = 0.4 * math.tau / SPOKES
"""Less than half the pitch of the holes, or a wheel would seem to turn backwards."""


def slowing(peak_spin: float, duration: float) -> int:
    """How many times to slow a spin, so that it reads well at the frame rate of a GIF."""
    interval = min(max(0.04, duration / 250), duration / 25)
    needed = peak_spin * interval / _LARGEST_STEP
    rounds = (digit * 10**power for power in count() for digit in (1, 2, 3, 4, 5, 6, 8))
    return int(next(value for value in rounds if value >= needed))


def slowing_note(times: int) -> str:
    if times == 1:
        return "Every turn is drawn, at its true speed"
    return f"1 turn in {times} is drawn, and spin is shown {times}× slower"


def shown_radii(belt: Belt, places: Floats) -> Floats:
    """A trace of belt stays on the core, so that an empty roll is still a solid."""
    return np.maximum(belt.radius(places), 1.002 * belt.core_radius)


def leaving_angle(span: complex, radius: Floats, other_radius: Floats | float) -> Floats:
    """Where a belt over the tops of two wheels touches them. The other lies `span` to the right."""
    return np.asarray(cmath.phase(span) + np.arccos((radius - other_radius) / abs(span)))


def disc(radius: float, back: float, front: float, *holes: Path) -> Extrusion:
    return Extrusion(Region(circle(0, radius), holes), back, front)


def stand(name: str, axle: complex, bore: float, foot: complex, back: float, front: float) -> Part:
    """A bearing plate. `foot` is its lower right corner, measured from the axle."""
    boss = 1.9 * bore
    lean = cmath.phase(foot) + math.acos(boss / abs(foot))
    top = Arc(0, boss, lean, math.pi - 2 * lean)
    edge = (top, *lines(top.end, -foot.conjugate(), foot, top.start))
    solid = Extrusion(Region(edge, (circle(0, bore),)), back, front)
    return Part(name, solid, colours.SLATE, UPRIGHT @ planar_poses(1, axle))


def base(left: float, right: float, floor: float, back: float, front: float) -> Part:
    side = rectangle(complex(left, floor - 0.02 * (right - left)), complex(right, floor))
    return Part("base", Extrusion(Region(side), back, front), colours.STEEL, STILL)


@dataclass(frozen=True, eq=False)
class Roll:
    """`places` says how much is off the roll in each frame. `sense` 1 winds anticlockwise."""

    belt: Belt
    centre: complex
    places: Floats
    leaving: Floats
    """The angle at which the belt leaves, in each frame."""
    sense: int
    slowing: int

    @cached_property
    def radii(self) -> Floats:
        return shown_radii(self.belt, self.places)

    @cached_property
    def exits(self) -> Points:
        return np.asarray(self.centre + self.radii * np.exp(1j * self.leaving))

    @property
    def flange(self) -> float:
        return FLANGE * self.belt.full_radius

    @cached_property
    def _wound(self) -> Floats:
        """The angle of the drawn spiral that is still on the reel."""
        left = self.belt.angles[-1] - self.belt.angle_at(self.places)
        return np.asarray(np.maximum(left, 0) / self.slowing)

    @cached_property
    def turn(self) -> Points:
        return np.asarray(np.exp(1j * (self.leaving - self.sense * self._wound)))

    @property
    def poses(self) -> Floats:
        return np.asarray(UPRIGHT @ planar_poses(self.turn, self.centre))

    @cached_property
    def _whole_spiral(self) -> tuple[Floats, Points]:
        total = self.belt.angles[-1]
        angles = np.linspace(0, total, math.ceil(60 * self.belt.turns / self.slowing) + 24)
        radii = self.belt.radius(self.belt.place_at(total - angles))
        drawn = angles / self.slowing
        return drawn, np.asarray(radii * np.exp(1j * self.sense * drawn), complex)

    def _spiral(self, frame: int) -> Points:
        """In the reel's own coordinates."""
        angles, points = self._whole_spiral
        end = cmath.rect(self.radii[frame], self.sense * self._wound[frame])
        return np.append(points[angles <= self._wound[frame]], end)

    @property
    def _holes(self) -> tuple[Path, ...]:
        core = self.belt.core_radius
        middle = core + 0.58 * (self.flange - core)
        return ring_of_holes(middle, min(0.24 * (self.flange - core), 0.36 * middle), SPOKES)

    def _section(self, frame: int) -> Region:
        return Region(circle(0, self.radii[frame]), (circle(0, self.belt.core_radius),))

    def marks(self, colour: str) -> list[Mark]:
        def strokes(frame: int) -> list[Stroke]:
            rim = (circle(self.centre, self.radii[frame]),)
            layers = ((Polyline(self.centre + self.turn[frame] * self._spiral(frame)),),)
            return [
                Stroke(Layer.OUTLINES, rim, BELT_COLOUR, 0.6, fill=colours.PAPER),
                Stroke(Layer.OUTLINES, rim, BELT_COLOUR, 0.6, fill=BELT_COLOUR, opacity=0.25),
                Stroke(Layer.OUTLINES, layers, BELT_COLOUR, 1.3),
            ]

        core = (circle(self.centre, self.belt.core_radius),)
        flange = circle(0, self.flange)
        return [
            outline(flange, *self._holes, colour=colour, turn=self.turn, shift=self.centre),
            Deforming(strokes, (self.centre,)),
            Shape(Stroke(Layer.OUTLINES, core, colour, fill=colour, opacity=0.7)),
        ]

    def dimensions(self, side: int) -> list[Mark]:
        """The core's diameter below the reel, and the full roll's to its left (-1) or right (1)."""
        marks: list[Mark] = [construction(circle(self.centre, self.belt.full_radius))]
        for radius, out in ((self.belt.full_radius, side + 0j), (self.belt.core_radius, -1j)):
            ends = [self.centre + way * radius * out for way in (1j, -1j)]
            start, end = (point + self.flange * out for point in ends)
            witnesses = (lines(ends[0], start), lines(ends[1], end))
            marks += [*map(construction, witnesses), Dimension(start, end, 12, "Ø")]
        return marks

    def parts(
        self, suffix: str, colour: str, width: float, plate: float, shaft: float, back: float
    ) -> list[Part]:
        """The roll lies from z = 0 to `width`, its flange behind it, and its shaft to `back`."""
        reel = (
            disc(self.flange, -1.2 * plate, -0.2 * plate, *self._holes),
            disc(self.belt.core_radius, -0.7 * plate, width + 0.5 * plate),
            disc(shaft, back, -0.9 * plate),
        )

        def roll(frame: int) -> Compound:
            return (Extrusion(self._section(frame), 0, width),)

        return [
            Part(f"reel{suffix}", reel, colour, self.poses),
            Part(f"roll{suffix}", roll, BELT_COLOUR, UPRIGHT @ planar_poses(1, self.centre)),
        ]

    def layers(self, width: float) -> Wire:
        """The spiral on the roll's front face."""
        front = width + 0.002 * self.flange
        return Wire(lambda n: in_space(self._spiral(n), front), _LAYER_COLOUR, self.poses, 1.0)
