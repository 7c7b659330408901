"""The chosen linkage over its poses, in the sketch and in 3D."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from geometry.assembly.assembly import Assembly
from geometry.assembly.hardware import pin
from geometry.assembly.scene_builder import linkage_scene
from geometry.assembly.sketch import link_colours
from geometry.base.arrays import Points
from geometry.base.units import ANGLE
from geometry.mechanism.linkage import Linkage
from geometry.mechanism.skeleton import Positions
from geometry.scene import colours
from geometry.scene.marks import Caption, Dimension, Mark, Shape, outline
from geometry.scene.parts import Part
from geometry.scene.scene import Column, Scene
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.poses import planar_poses
from geometry.shapes.profiles import Path, Polyline, Region, circle, moved, polygon
from geometry.shapes.solids import Extrusion
from synthesis.linkages.motion.burmester import Cubic
from synthesis.linkages.motion.proof import Proof, body_turns
from synthesis.linkages.motion.search import usable_centres

_GHOSTS = 12
_STRETCH_WIDTHS = {"crank": 4.5, "rocker": 2.6}
"""Unequal, so that both show where they overlap."""
_BODY = (-0.4 - 0.3j, 0.55 - 0.3j, 1.0, 0.55 + 0.3j, -0.4 + 0.3j)
"""A block that points along the body's x axis, with P at the origin."""


def _stretches(proof: Proof, cubic: Cubic, branches: list[Points]) -> dict[str, list[Points]]:
    """The parts of the centre-point curve on which each link's pivot may go."""
    centres = cubic.projected(np.concatenate(branches))
    starts = np.cumsum([len(branch) for branch in branches[:-1]], dtype=int)
    stretches = {}
    for link, usable in usable_centres(proof.task, proof.pair, centres).items():
        cuts = np.union1d(starts, np.flatnonzero(np.diff(usable)) + 1)
        runs = zip(np.split(centres, cuts), np.split(usable, cuts), strict=True)
        stretches[link] = [run for run, kept in runs if kept.sum() > 1]
    return {link: runs for link, runs in stretches.items() if runs}


def _curves(proof: Proof, positions: Positions) -> Iterator[Mark]:
    """Burmester's curves, a little beyond the linkage."""
    poses = proof.task.poses

    def drawn(lines: list[Points], colour: str, width: float) -> Shape:
        paths = tuple((Polyline(line * poses.span + poses.middle),) for line in lines)
        return Shape(Stroke(Layer.CONSTRUCTION, paths, colour, width))

    points = np.concatenate([track[::10] for track in positions.values()])
    low, high = (
        poses.local(complex(end(points.real), end(points.imag))) for end in (np.min, np.max)
    )
    spare = complex(0.2 * abs(high - low), 0.08 * abs(high - low))
    pins = [poses.local(complex(track[0])) for track in positions.values()]
    taken: list[complex] = [*pins, *poses.origins, *((points - poses.middle) / poses.span)]
    for name, cubic, colour in (
        ("centre points", Cubic.centre_points(poses), colours.VIOLET),
        ("circle points", Cubic.circle_points(poses), colours.GREEN),
    ):
        if not (branches := cubic.branches(low - spare, high + spare)):
            continue
        yield drawn(branches, colour, 1.1)
        if name == "centre points":
            for link, runs in _stretches(proof, cubic, [b[::3] for b in branches]).items():
                yield drawn(runs, link_colours(proof.linkage)[link], _STRETCH_WIDTHS[link])
        line: Points = np.concatenate(branches)
        line = line[(np.clip(line.real, low.real, high.real) == line.real)]
        line = line[(np.clip(line.imag, low.imag, high.imag) == line.imag)]
        if len(line):
            place = complex(line[np.abs(line[:, None] - np.array(taken)).min(1).argmax()])
            taken.append(place)
            yield Caption(name, poses.world(place), 18j, colour)


def _dimensions(linkage: Linkage, positions: Positions) -> Iterator[Dimension]:
    middle = sum(linkage.joints.values()) / len(linkage.joints)
    for a, b in (("A0", "A"), ("A", "B"), ("B0", "B"), ("A0", "B0"), ("M0", "M"), ("M", "D")):
        if a in positions and b in positions:
            start, end = linkage.joints[a], linkage.joints[b]
            crowd = linkage.joints["P"] if a == "A" else middle
            side = -math.copysign(30, ((crowd - start) / (end - start)).imag)
            yield Dimension(positions[a], positions[b], side, minor=a != "M" and "M" in positions)


def scene(proof: Proof, assembly: Assembly, positions: Positions, duration: float) -> Scene:
    linkage, poses = proof.linkage, proof.task.poses
    facing = cmath.rect(1, poses.first_angle)
    turns = facing * body_turns(linkage, positions, proof.pair.tilt.item())
    shown, stack = poses.thinned(_GHOSTS), assembly.stack
    size = max(poses.span * min(0.16, 0.9 / len(shown)), 2.5 * stack.pin)
    body: Path = moved(polygon(*_BODY), size, 0)
    bottom, top = stack.span(assembly.layout.layers + bool(assembly.layout.hung))
    hole = (circle(0, stack.pin / 2),)
    parts = [
        Part(
            "body",
            Extrusion(Region(body, hole), bottom, top),
            colours.RED,
            planar_poses(turns, positions["P"]),
            illustrative=True,
        )
    ]
    seat = stack.span(assembly.layout.levels["coupler"])[1] + stack.gap / 2
    post = pin("post", positions["P"], stack.pin, seat, top + stack.gap / 2)
    parts.append(replace(post, illustrative=True))
    ghost = Extrusion(Region(moved(body, 0.98, 0)), bottom + stack.gap, top - stack.gap)
    marks: list[Mark] = [outline(body, colour=colours.RED, turn=turns, shift=positions["P"])]
    for number, place, turn in zip(shown.numbers, shown.places, facing * shown.turns, strict=True):
        at = planar_poses(turn, place)
        parts.append(
            Part(f"pose {number}", ghost, colours.GOLD, at, opacity=0.5, illustrative=True)
        )
        marks.append(
            outline(body, circle(0, size / 14), colour=colours.GOLD, turn=turn, shift=place)
        )
        # Beside the body, as the lever that turns a pose lies along it.
        beside = place + size * turn * (0.4 + 0.3j)
        marks.append(Caption(str(number), beside, (10 + 10j) * turn, colours.INK))
    marks += proof.task.limits.marks
    if len(poses) == 4:
        marks += _curves(proof, positions)
    marks += _dimensions(linkage, positions)
    bare = linkage_scene(assembly, positions, duration, marks=marks)
    angles = poses.first_angle + np.unwrap(np.angle(turns / facing))
    return replace(bare, parts=(*bare.parts, *parts), series=(Column("body angle", ANGLE, angles),))
