"""The parts of a linkage besides its plates: wheels, belts, actuators and springs."""

import cmath
import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from geometry.assembly.gears import Pinion
from geometry.assembly.members import line_motion, tier_name
from geometry.assembly.stack import Stack
from geometry.base.arrays import Floats, Points, direction, in_space
from geometry.mechanism.elements.coupling import Coupling
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.parts import Part, Role, Wire
from geometry.shapes.coil_spring import coils
from geometry.shapes.poses import planar_poses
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


def wheels(
    linkage: Linkage, positions: Positions, stack: Stack, levels: Mapping[str, int]
) -> list[Part]:
    parts, tints = [], (colours.STEEL, colours.SLATE)
    for coupling in linkage.couplings:
        name, radii = tier_name(coupling), coupling.radii(linkage)
        if min(radii) < 0.7 * stack.hole:
            continue
        bottom, top = stack.span(levels[name])
        rims = _rims(linkage, coupling)
        for (pivot, arm), radius, rim, tint in zip(
            (coupling.first, coupling.second), radii, rims, tints, strict=True
        ):
            holes = [circle(0, stack.hole / 2)]
            if radius > 2.5 * stack.hole:
                holes += [
                    circle(0.56 * radius * 1j**n * (1 + 1j) / math.sqrt(2), 0.17 * radius)
                    for n in range(4)
                ]
            disc = Extrusion(Region(rim, tuple(holes)), bottom, top)
            parts.append(
                Part(
                    f"{name}, wheel {pivot}",
                    disc,
                    tint,
                    planar_poses(*line_motion(positions[pivot], positions[arm])),
                    role=Role.MADE if len(rim) > 1 else Role.BOUGHT,
                    tier=name,
                )
            )
        if coupling.ratio > 0:
            pivots = coupling.first[0], coupling.second[0]
            span, thick = linkage.distance(*pivots), stack.gap
            band = Region(_belt(span, radii[0] + thick, radii[1] + thick), (_belt(span, *radii),))
            poses = planar_poses(*line_motion(*(positions[pivot] for pivot in pivots)))
            parts.append(
                Part(
                    name,
                    Extrusion(band, bottom, top),
                    colours.BROWN,
                    poses,
                    role=Role.BOUGHT,
                    tier=name,
                )
            )
    return parts


def actuators(
    linkage: Linkage,
    motion: Positions,
    positions: Positions,
    stack: Stack,
    levels: Mapping[str, int],
) -> list[Part]:
    """A barrel, and a rod that lies on it, sized for the `motion` and shown at the `positions`."""
    parts = []
    for driver in (driver for driver in linkage.drivers if driver.linear):
        name, (start, end) = (
            tier_name(driver),
            (positions[j] for j in driver.joints),
        )
        lengths = np.abs(motion[driver.joint] - motion[driver.pivot])
        bottom, top = stack.span(levels[name])
        barrel = max(0.8 * float(lengths.min()) - 2 * stack.margin, 0.0)
        rod = min(float(lengths.max()) - 0.8 * barrel, float(lengths.min()) - 2 * stack.margin)
        for label, length, radius, heights, ends, tint in (
            (
                "barrel",
                barrel,
                stack.margin,
                (bottom, (bottom + top) / 2),
                (start, end),
                colours.SLATE,
            ),
            (
                "rod",
                max(rod, 0.0),
                min(0.75 * stack.hole, stack.margin),
                ((bottom + top) / 2, top),
                (end, start),
                colours.STEEL,
            ),
        ):
            region = Region(rounded_hull([0, length], radius), (circle(0, stack.hole / 2),))
            parts.append(
                Part(
                    f"{name} {label}",
                    Extrusion(region, *heights),
                    tint,
                    planar_poses(*line_motion(*ends)),
                    role=Role.BOUGHT,
                    tier=name,
                )
            )
    return parts


def springs(
    linkage: Linkage, positions: Positions, stack: Stack, levels: Mapping[str, int]
) -> list[Wire]:
    def coil(start: Points, end: Points, height: float) -> Wire:
        def points(frame: int) -> Floats:
            ends = in_space(start[frame], height), in_space(end[frame], height)
            return coils(*ends, 0.8 * stack.pin)

        return Wire(points, colours.SLATE, width=2.2)

    wires = []
    for spring in linkage.springs:
        height = sum(stack.span(levels[tier_name(spring)])) / 2
        wires.append(coil(positions[spring.joints[0]], positions[spring.joints[1]], height))
    return wires
