"""The unloader's scene: the grooved cam on the working link, and the follower with its flywheel."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from geometry.base.arrays import Floats, Points, in_space
from geometry.scene import colours
from geometry.scene.marks import Bar, Caption, Dimension, Joint, Mark, Shape, construction, outline
from geometry.scene.parts import Part, Wire
from geometry.scene.scene import Column, Handle, Scene, length_handle
from geometry.scene.strokes import Layer, Stroke
from geometry.shapes.poses import planar_poses
from geometry.shapes.profiles import Arc, Path, Region, Segment, Spline, circle, lines, rounded_hull
from geometry.shapes.solids import Extrusion
from synthesis.elements.unloader_cam.groove import Groove, Survey
from synthesis.elements.unloader_cam.mechanism import Mechanism, Motion

_FACE_SPANS = 8


@dataclass(frozen=True)
class Blank:
    """The cam's plate: all that lies within `border` of a sector about its axis."""

    first: float
    last: float
    radius: float
    border: float
    shaft: float
    """The radius of its bore, and of the follower's."""

    @classmethod
    def round(cls, survey: Survey, roller: float) -> "Blank":
        angles, radii = np.unwrap(np.angle(survey.points)), np.abs(survey.points)
        border = roller + max(0.7 * roller, 0.07 * radii.max())
        follower = survey.mechanism.follower
        span = min(follower.arm, follower.centre_distance)
        shaft = min(0.42 * border, 0.2 * radii.min(), 0.1 * span)
        return cls(angles.min(), angles.max(), radii.max(), border, shaft)

    @property
    def is_disc(self) -> bool:
        return self.last - self.first > 0.95 * math.pi

    @property
    def edge(self) -> Path:
        if self.is_disc:
            return circle(0, self.radius + self.border)
        span, quarter = self.last - self.first, math.pi / 2
        start = Arc(cmath.rect(self.radius, self.first), self.border, self.first - quarter, quarter)
        rim = Arc(0, self.radius + self.border, self.first, span)
        end = Arc(cmath.rect(self.radius, self.last), self.border, self.last, quarter)
        hub = Arc(0, self.border, self.last + quarter, math.pi - span)
        return (start, rim, end, *lines(end.end, hub.start), hub, *lines(hub.end, start.start))

    def strikes_follower_shaft(self, mechanism: Mechanism) -> bool:
        half = (self.last - self.first + mechanism.swing) / 2
        aside = max(abs(math.remainder(self.first + half, math.tau)) - half, 0.0)
        pivot = cmath.rect(mechanism.follower.centre_distance, 0.0 if self.is_disc else aside)
        nearest = min(max(pivot.real, 0.0), self.radius)
        return abs(pivot - nearest) < self.border + 1.05 * self.shaft


def _plate(paths: tuple[Path, ...], bottom: float, top: float) -> Extrusion:
    return Extrusion(Region(paths[0], paths[1:]), bottom, top)


def _in_faces(wall: Path) -> Path:
    """The same wall in short pieces. CAD kernels misjudge the mass of a face with many knots."""
    pieces: list[Segment] = []
    for curve in wall:
        if isinstance(curve, Spline):
            starts = range(0, 3 * curve.spans, 3 * _FACE_SPANS)
            pieces += [Spline(curve.controls[n : n + 3 * _FACE_SPANS + 1]) for n in starts]
        else:
            pieces.append(curve)
    return tuple(pieces)


def _tapered(length: float, root: float, tip: float) -> Path:
    """A lever along +x, with these radii at its ends."""
    flank = math.acos((root - tip) / length)
    near, far = Arc(0, root, flank, math.tau - 2 * flank), Arc(length, tip, -flank, 2 * flank)
    return (near, *lines(near.end, far.start), far, *lines(far.end, near.start))


def _groove_marks(groove: Groove, turn: Points) -> list[Mark]:
    walls = ((groove.outer_wall,), *groove.islands)
    blue = colours.BLUE
    return [
        Shape(Stroke(Layer.OUTLINES, walls, blue, 1.4, fill=blue, opacity=0.25), turn),
        Shape(Stroke(Layer.TRACES, ((groove.centre_line,),), colours.RED, 1.2), turn),
    ]


def _handles(mechanism: Mechanism, rest: complex) -> tuple[Handle, ...]:
    follower = mechanism.follower
    pivot = complex(follower.centre_distance)

    def place_middle(frame: int, pointer: complex) -> tuple[float, ...]:
        return abs(pointer), abs(pointer - pivot)

    turning_point = complex(follower.roller(np.array(mechanism.middle + mechanism.travel / 2)))

    def set_swing(frame: int, pointer: complex) -> tuple[float, ...]:
        turned = cmath.phase((turning_point - pivot) * (pointer - pivot).conjugate())
        return (mechanism.unloader_swing * (1 + 2 * turned / mechanism.travel),)

    return (
        Handle(("cam_radius", "arm"), rest, place_middle),
        Handle(("unloader_swing",), turning_point, set_swing),
        length_handle("centre_distance", pivot.real, 0j, pivot),
    )


def cam_scene(
    mechanism: Mechanism,
    groove: Groove,
    blank: Blank,
    roller: float,
    motion: Motion,
    spin: Floats,
    inertia_ratio: float,
    duration: float,
    series: tuple[Column, ...],
) -> Scene:
    follower, shaft = mechanism.follower, blank.shaft
    pivot, arm = complex(follower.centre_distance), follower.arm
    rollers, rest = (
        follower.roller(motion.follower),
        complex(follower.roller(np.array(mechanism.middle))),
    )
    turn, arm_turn = np.exp(1j * motion.cam), (rollers - pivot) / arm
    cam_poses, arm_poses = planar_poses(turn, 0j), planar_poses(arm_turn, pivot)
    bore, pin = circle(0, shaft), min(0.4 * roller, shaft)

    # The link lies to the left of its shaft, where it stays clear of the follower's.
    tip = cmath.rect(0.75 * blank.radius, math.radians(165) - mechanism.swing / 2)
    tip *= min(1.0, 0.75 * pivot.real / abs(tip))
    boss = min(1.9 * shaft, 0.2 * pivot.real)
    weight = min(0.27 * abs(tip), 0.2 * pivot.real)
    link = (rounded_hull([0j, tip], boss), bore)
    lever = (_tapered(arm, 1.8 * shaft, 1.7 * pin), bore, circle(arm, pin))
    # Discs of one thickness have radii as the fourth root of their inertias.
    wheel = min(arm, pivot.real) * float(np.clip(0.24 * inertia_ratio**0.25, 0.26, 0.48))
    holes = [circle(cmath.rect(0.7 * wheel, n * math.tau / 6), 0.15 * wheel) for n in range(6)]
    flywheel = (circle(0, wheel), bore, *holes)

    unit = 0.045 * max(blank.radius, pivot.real)
    floor, face = 3.6 * unit, 3.6 * unit + min(max(1.2 * roller, unit), 3 * unit)
    arm_low, arm_high = face + 0.7 * unit, face + 1.4 * unit
    overhung = blank.strikes_follower_shaft(mechanism)
    wheel_low = arm_high + 0.3 * unit if overhung else 0.3 * unit
    shaft_span = (arm_low, arm_high + 4 * unit) if overhung else (-unit, arm_high + 0.2 * unit)
    cam = (
        _plate((blank.edge, bore), 2.8 * unit, floor),
        _plate((blank.edge, bore, _in_faces((groove.outer_wall,))), floor, face),
        *(_plate((_in_faces(island),), floor, face) for island in groove.islands),
    )
    walls: dict[str, tuple[Path, ...]] = {
        "groove_centre": ((groove.centre_line,),),
        "groove_outer": ((groove.outer_wall,),),
    }
    if groove.islands:
        walls["groove_inner"] = groove.islands
    shaft_holes = (bore,) if overhung else (bore, circle(pivot, shaft))
    base = _plate((rounded_hull([0j, pivot], max(3 * unit, 2 * shaft)), *shaft_holes), -unit, 0)
    wheel_poses = planar_poses(np.exp(1j * spin), rollers)
    parts = (
        Part("base", base, colours.SLATE),
        Part("working shaft", _plate((bore,), -unit, face), colours.STEEL, cam_poses),
        Part("working link", _plate(link, 1.8 * unit, 2.8 * unit), colours.VIOLET, cam_poses),
        Part(
            "load",
            _plate((circle(tip, weight),), 0.3 * unit, 1.8 * unit),
            colours.VIOLET,
            cam_poses,
        ),
        Part("cam", cam, colours.BLUE, cam_poses, scribed=walls, blank=Region(blank.edge, (bore,))),
        Part(
            "roller",
            _plate((circle(0, roller), circle(0, pin)), floor + 0.1 * unit, face + 0.55 * unit),
            colours.RED,
            wheel_poses,
        ),
        Part(
            "roller pin",
            _plate((circle(arm, pin),), floor + 0.1 * unit, arm_high + 0.2 * unit),
            colours.STEEL,
            arm_poses,
        ),
        Part("follower arm", _plate(lever, arm_low, arm_high), colours.ORANGE, arm_poses),
        Part(
            "unloader flywheel",
            _plate(flywheel, wheel_low, wheel_low + 2 * unit),
            colours.GOLD,
            arm_poses,
        ),
        Part(
            "follower shaft",
            _plate((bore,), *shaft_span),
            colours.STEEL,
            arm_poses,
        ),
    )

    reach = Arc(pivot, arm, math.pi - mechanism.middle - mechanism.travel / 2, mechanism.travel)
    marks: list[Mark] = [
        outline(*link, colour=colours.VIOLET, turn=turn),
        outline(circle(tip, weight), colour=colours.VIOLET, turn=turn),
        outline(blank.edge, bore, colour=colours.BLUE, turn=turn),
        *_groove_marks(groove, turn),
        outline(*flywheel, colour=colours.GOLD, turn=arm_turn, shift=pivot),
        outline(*lever, colour=colours.ORANGE, turn=arm_turn, shift=pivot),
        outline(circle(0, roller), colour=colours.RED, shift=rollers),
        construction((reach,)),
        construction((Arc(0, abs(tip), cmath.phase(tip), mechanism.swing),)),
        Bar((pivot, rollers), colours.ORANGE),
        Joint("O", 0j, (pivot,), grounded=True),
        Joint("F", pivot, (0j,), grounded=True),
        Joint("R", rollers, (pivot,)),
        Caption("load", tip * turn - 1j * weight, -12j),
        Caption("unloader", pivot - 1j * wheel, -12j),
        Dimension(0j, pivot, -40),
        Dimension(0j, rest, 0),
        Dimension(rollers, pivot, 26),
    ]
    path = in_space(groove.centre_line.points(0.05), floor + 0.02 * unit)
    return Scene(
        duration,
        len(turn),
        parts,
        tuple(marks),
        handles=_handles(mechanism, rest),
        points={"O": np.zeros_like(rollers), "F": np.full_like(rollers, pivot), "R": rollers},
        series=series,
        wires=(Wire(path, colours.RED, cam_poses),),
        full_size={**walls, "cam_blank": (blank.edge, bore)},
    )
