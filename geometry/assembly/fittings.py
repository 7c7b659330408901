"""The hardware of each kind of element: wheels, belts, actuators and springs. See FITTINGS."""

import cmath
import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
import shapely

from geometry.assembly.gears import Pinion
from geometry.assembly.stack import Stack
from geometry.assembly.sweeper import Sweeper
from geometry.base.arrays import Floats, Points, direction, in_space, xy
from geometry.mechanism.elements.actuator import Actuator
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.elements.element import Element
from geometry.mechanism.elements.load import Load
from geometry.mechanism.elements.lock import Lock
from geometry.mechanism.elements.motor import Motor
from geometry.mechanism.elements.pad import Pad
from geometry.mechanism.elements.slider import Slider
from geometry.mechanism.elements.spring import Spring
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.parts import Part, Role, Wire
from geometry.shapes.coil_spring import coils
from geometry.shapes.poses import line_motion, planar_poses
from geometry.shapes.profiles import Arc, Path, Region, circle, lines, moved, rounded_hull
from geometry.shapes.solids import Extrusion

_FEWEST_TEETH, _MOST_TEETH = 18, 150
"""Fewer would be undercut."""


def gears(linkage: Linkage, coupling: Coupling) -> tuple[Pinion, Pinion] | None:
    """None for a belt, or for a ratio that no modest numbers of teeth give."""
    ratio = Fraction(-coupling.ratio).limit_denominator(_MOST_TEETH)
    if ratio <= 0 or not math.isclose(ratio, -coupling.ratio, rel_tol=1e-9):
        return None
    times = math.ceil(_FEWEST_TEETH / min(ratio.as_integer_ratio()))
    first, second = (times * teeth for teeth in ratio.as_integer_ratio())
    radii = coupling.radii(linkage)
    pair = Pinion(radii[0], first), Pinion(radii[1], second)
    return pair if max(first, second) <= _MOST_TEETH else None


def _rims(linkage: Linkage, coupling: Coupling) -> list[Path]:
    """With +x along each wheel's arm. As drawn, a tooth of the first faces a gap of the second."""
    if (pair := gears(linkage, coupling)) is None:
        return [circle(0, radius) for radius in coupling.radii(linkage)]
    joints, wheels = linkage.joints, (coupling.first, coupling.second)
    across = joints[coupling.second[0]] - joints[coupling.first[0]]
    facing = across, -across * cmath.rect(1, math.pi / pair[1].teeth)
    return [
        moved(gear.outline(), direction(way) / direction(joints[arm] - joints[pivot]), 0)
        for gear, way, (pivot, arm) in zip(pair, facing, wheels, strict=True)
    ]


def _belt(span: float, first: float, second: float) -> Path:
    """Round circles at 0 and at `span` on x."""
    angle = math.acos((first - second) / span)
    up = cmath.rect(1, angle)
    return (
        Arc(0j, first, angle, math.tau - 2 * angle),
        *lines(first * up.conjugate(), span + second * up.conjugate()),
        Arc(complex(span), second, -angle, 2 * angle),
        *lines(span + second * up, first * up),
    )


@dataclass(frozen=True)
class Fitting:
    """What one element adds to the assembly. This base adds nothing."""

    element: Any
    linkage: Linkage
    is_keyed: ClassVar[bool] = False
    """Whether it is keyed to links by whole shafts. It is then listed first, and drawn in plan."""
    bears: ClassVar[bool] = False
    """Whether the element's joints need pins, even where they join nothing."""

    @property
    def joints(self) -> tuple[str, ...]:
        """Those whose pins pass through it. If there are any, it is a tier and gets a layer."""
        return ()

    @property
    def tier(self) -> str:
        return f"{self.element.noun} {'-'.join(self.joints)}"

    def parts(self, path: Positions, positions: Positions, stack: Stack, level: int) -> list[Part]:
        """Sized for the whole `path`, and shown at the `positions`."""
        return []

    def wires(self, positions: Positions, stack: Stack, level: int) -> list[Wire]:
        return []

    def sweepers(self, tracks: Positions, stack: Stack) -> Iterator[Sweeper]:
        """The room that it takes: by default, that of a strut which changes its length."""
        start, end = (tracks[name] for name in self.joints)
        lengths = np.abs(end - start) + 1e-12
        core = shapely.LineString([(0, 0), (lengths.min(), 0)])
        corners: dict[Hashable, Points] = {name: tracks[name] for name in self.joints}
        yield Sweeper(self.tier, core, stack.margin, *line_motion(start, end), corners, lengths)

    def _part(self, name: str, solid: Extrusion, colour: str, start: Points, end: Points) -> Part:
        poses = planar_poses(*line_motion(start, end))
        return Part(name, solid, colour, poses, role=Role.BOUGHT, tier=self.tier)


class Pinned(Fitting):
    bears = True


class Wheels(Fitting):
    element: Coupling
    is_keyed = True

    @property
    def joints(self) -> tuple[str, ...]:
        return self.element.pivots

    def parts(self, path: Positions, positions: Positions, stack: Stack, level: int) -> list[Part]:
        coupling, radii = self.element, self.element.radii(self.linkage)
        if min(radii) < 0.7 * stack.hole:
            return []
        parts, rims, tints = [], _rims(self.linkage, coupling), (colours.STEEL, colours.SLATE)
        for (pivot, arm), radius, rim, tint in zip(coupling.arms, radii, rims, tints, strict=True):
            holes = [circle(0, stack.hole / 2)]
            if radius > 2.5 * stack.hole:
                first = 0.56 * radius * (1 + 1j) / math.sqrt(2)
                holes += [circle(first * 1j**n, 0.17 * radius) for n in range(4)]
            disc = Extrusion(Region(rim, tuple(holes)), *stack.span(level))
            name = f"{self.tier}, wheel {pivot}"
            wheel = self._part(name, disc, tint, positions[pivot], positions[arm])
            parts.append(replace(wheel, role=Role.MADE) if len(rim) > 1 else wheel)
        if coupling.ratio > 0:
            span, thick = self.linkage.distance(*self.joints), stack.gap
            band = Region(_belt(span, radii[0] + thick, radii[1] + thick), (_belt(span, *radii),))
            solid, ends = Extrusion(band, *stack.span(level)), (positions[j] for j in self.joints)
            parts.append(self._part(self.tier, solid, colours.BROWN, *ends))
        return parts

    def sweepers(self, tracks: Positions, stack: Stack) -> Iterator[Sweeper]:
        coupling, pivots = self.element, self.joints
        motion = line_motion(*(tracks[pivot] for pivot in pivots))
        ends = xy(np.array([0, self.linkage.distance(*pivots)]))
        pair = gears(self.linkage, coupling)
        rim = pair[0].module if pair else stack.gap
        radii = [max(radius + rim, stack.margin) for radius in coupling.radii(self.linkage)]
        if coupling.ratio > 0:
            both: dict[Hashable, Points] = {pivot: tracks[pivot] for pivot in pivots}
            yield Sweeper(self.tier, shapely.LineString(ends), max(radii), *motion, both)
        for pivot, end, radius in zip(pivots, ends, radii, strict=True):
            yield Sweeper(self.tier, shapely.Point(end), radius, *motion, {pivot: tracks[pivot]})


class Strut(Fitting):
    element: Element

    @property
    def joints(self) -> tuple[str, ...]:
        return self.element.joints


class Cylinder(Strut):
    def parts(self, path: Positions, positions: Positions, stack: Stack, level: int) -> list[Part]:
        """A barrel, and a rod that lies on it."""
        (a, b), (bottom, top) = self.joints, stack.span(level)
        lengths, middle = np.abs(path[b] - path[a]), (bottom + top) / 2
        barrel = max(0.8 * float(lengths.min()) - 2 * stack.margin, 0.0)
        rod = min(float(lengths.max()) - 0.8 * barrel, float(lengths.min()) - 2 * stack.margin)

        def bar(length: float, radius: float) -> Region:
            return Region(rounded_hull([0, length], radius), (circle(0, stack.hole / 2),))

        outer = Extrusion(bar(barrel, stack.margin), bottom, middle)
        inner = Extrusion(bar(max(rod, 0.0), min(0.75 * stack.hole, stack.margin)), middle, top)
        return [
            self._part(f"{self.tier} barrel", outer, colours.SLATE, positions[a], positions[b]),
            self._part(f"{self.tier} rod", inner, colours.STEEL, positions[b], positions[a]),
        ]


class Coil(Strut):
    def wires(self, positions: Positions, stack: Stack, level: int) -> list[Wire]:
        (start, end), height = (positions[j] for j in self.joints), sum(stack.span(level)) / 2

        def points(frame: int) -> Floats:
            ends = in_space(start[frame], height), in_space(end[frame], height)
            return coils(*ends, 0.8 * stack.pin)

        return [Wire(points, colours.SLATE, width=2.2)]


FITTINGS: dict[type[Element], type[Fitting]] = {
    Motor: Fitting,
    Actuator: Cylinder,
    Slider: Fitting,  # its slot is cut in the plate of its guide
    Coupling: Wheels,
    Spring: Coil,
    Load: Pinned,
    Pad: Fitting,
    Lock: Fitting,
}


def fittings(linkage: Linkage) -> list[Fitting]:
    return [FITTINGS[type(element)](element, linkage) for element in linkage.elements]


def layered(linkage: Linkage) -> list[Fitting]:
    """The fittings that are tiers."""
    return [fitting for fitting in fittings(linkage) if fitting.joints]
