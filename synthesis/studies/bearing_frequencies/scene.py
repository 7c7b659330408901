"""The bearing at true size, facing the front. Rings and cage are in proportion to the balls."""

import cmath
import math

import numpy as np

from geometry.base.arrays import Floats
from geometry.base.units import ANGLE
from geometry.scene import colours
from geometry.scene.marks import Bar, Caption, Dimension, Mark, construction, outline
from geometry.scene.parts import Part, Wire
from geometry.scene.scene import FRAMES, Scene, length_handle
from geometry.shapes.poses import AXIS_UP, UPRIGHT, planar_poses, pose_matrices, transformed
from geometry.shapes.profiles import Arc, Path, Region, circle, lines, moved
from geometry.shapes.solids import Compound, Extrusion, Revolution
from synthesis.studies.bearing_frequencies.kinematics import Bearing
from synthesis.studies.magnification import stating

# In ball diameters, from a ball's centre.
_GROOVE, _SHOULDER, _BACK, _SIDE = 0.505, 0.34, 0.85, 0.8
_MOST_TURNS, _MOST_SPINS = 4, 12


def _ring(bearing: Bearing, back: float) -> Path:
    """A section with x along the axis, from the groove to the radius `back`."""
    d, centre = bearing.ball_diameter, 0.5j * bearing.pitch_diameter
    side = math.copysign(1, back - centre.imag)
    rise = math.asin(_SHOULDER / _GROOVE)
    groove = Arc(centre, _GROOVE * d, side * rise, side * (math.pi - 2 * rise))
    edge, shoulder = _SIDE * d, 1j * groove.start.imag
    corners = (shoulder - edge, 1j * back - edge, 1j * back + edge, shoulder + edge)
    return (groove, *lines(groove.end, *corners, groove.start))


def _cage(bearing: Bearing) -> tuple[Compound, list[Path]]:
    """A ring behind the balls with a prong in each gap, and the prongs' outlines."""
    d, pitch, count = bearing.ball_diameter, bearing.pitch_diameter, bearing.ball_count
    radius = min(0.2 * d, 0.9 * (pitch * math.sin(math.pi / count / 2) - d / 2))
    places = (cmath.rect(pitch / 2, math.tau * (n + 0.5) / count) for n in range(count))
    prongs = [circle(place, radius) for place in places] if radius > 0.03 * d else []
    ring = Region(circle(0, pitch / 2 + 0.26 * d), (circle(0, pitch / 2 - 0.26 * d),))
    solids = (Extrusion(Region(prong), -0.6 * d, 0.3 * d) for prong in prongs)
    return (Extrusion(ring, -0.68 * d, -0.54 * d), *solids), prongs


def _ball_poses(bearing: Bearing, angles: Floats) -> Floats:
    """For each ball and frame. A ball spins about the normal to its line of contact."""
    orders, tilt, count = bearing.orders, bearing.contact_angle, bearing.ball_count
    spin = np.outer(-orders["ball_spin"] * angles, [math.sin(tilt), 0, math.cos(tilt)])
    place = np.tile([bearing.pitch_diameter / 2, 0, 0], (len(angles), 1))
    first = planar_poses(np.exp(1j * orders["cage"] * angles), 0) @ pose_matrices(
        np.hstack([place, spin])
    )
    return planar_poses(np.exp(1j * math.tau * np.arange(count) / count), 0)[:, None] @ first


def _section(bearing: Bearing, rings: list[Path], at: float) -> list[Mark]:
    d, tilt, up = bearing.ball_diameter, bearing.contact_angle, 0.5j * bearing.pitch_diameter
    marks: list[Mark] = [construction(lines(at - 1.2 * d, at + 1.2 * d))]
    for way in (1, -1):
        marks += [outline(moved(ring, way, at), colour=colours.SLATE) for ring in rings]
        marks.append(outline(circle(at + way * up, d / 2), colour=colours.BLUE))
    contact = 1j * cmath.rect(d, -tilt)
    return [
        *marks,
        construction(lines(at + up - contact, at + up + contact)),
        Dimension(at + _SIDE * d - up, at + _SIDE * d + up, -26, "pitch Ø"),
        Dimension(at - d / 2 - up - _BACK * d * 1j, at + d / 2 - up - _BACK * d * 1j, -16, "Ø"),
        Caption(f"contact {ANGLE.show(tilt, digits=3)}", at + up + 1j * d, 10j),
    ]


def bearing_scene(bearing: Bearing, speed: float) -> Scene:
    """One turn of the cage, or less if the shaft or the balls would turn too often to follow."""
    d, pitch, orders = bearing.ball_diameter, bearing.pitch_diameter / 2, bearing.orders
    turns = min(1 / orders["cage"], _MOST_TURNS, _MOST_SPINS / orders["ball_spin"])
    angles = np.linspace(0, math.tau * turns, FRAMES)
    shaft, cage = np.exp(1j * angles), np.exp(1j * orders["cage"] * angles)
    bore, outside = max(pitch - _BACK * d, (pitch - _GROOVE * d) / 2), pitch + _BACK * d
    rings = [_ring(bearing, bore), _ring(bearing, outside)]
    inner, outer = (Region(ring) for ring in rings)
    (retainer, prongs), poses = _cage(bearing), _ball_poses(bearing, angles)
    ball = Revolution(Region((Arc(0j, d / 2, 0, math.pi), *lines(-d / 2, d / 2))))
    face = pitch - d / 2
    dot = circle((bore + face) / 2, 0.3 * (face - bore))
    with_shaft = UPRIGHT @ planar_poses(shaft, 0)
    paints = [colours.ORANGE] + [colours.BLUE] * (bearing.ball_count - 1)
    parts = (
        Part(
            "outer ring",
            Revolution(outer, math.radians(110), AXIS_UP),
            colours.SLATE,
            UPRIGHT @ planar_poses(1j, 0),
        ),
        Part("inner ring", Revolution(inner, placement=AXIS_UP), colours.STEEL, with_shaft),
        Part("cage", retainer, colours.GOLD, UPRIGHT @ planar_poses(cage, 0)),
        *(Part(f"ball {n + 1}", ball, paint, UPRIGHT @ poses[n]) for n, paint in enumerate(paints)),
        Part(
            "shaft mark",
            Extrusion(Region(dot), _SIDE * d, (_SIDE + 0.02) * d),
            colours.RED,
            with_shaft,
            illustrative=True,
        ),
    )
    hoop = 0.503 * d * np.exp(1j * np.linspace(0, math.tau, 37))
    seam = np.column_stack([hoop.real, 0 * hoop.real, hoop.imag])
    centres, across = (poses[..., 0, k] + 1j * poses[..., 1, k] for k in (3, 1))
    marks: list[Mark] = [
        outline(circle(0, outside), circle(0, pitch + d / 2), colour=colours.SLATE),
        outline(circle(0, pitch - d / 2), circle(0, bore), colour=colours.SLATE),
        construction(circle(0, pitch)),
        outline(dot, colour=colours.RED, turn=shaft),
        *(outline(prong, colour=colours.GOLD, turn=cage) for prong in prongs),
        *(
            outline(circle(0, d / 2), colour=paint, shift=centre)
            for paint, centre in zip(paints, centres, strict=True)
        ),
        Bar((centres[0], centres[0] + across[0] * d / 2), colours.ORANGE),
        *_section(bearing, rings, at := 1.5 * outside + _SIDE * d),
    ]
    middle = at + 1j * pitch
    scene = Scene(
        angles[-1] / speed,
        FRAMES,
        parts,
        tuple(marks),
        handles=(
            length_handle("pitch_diameter", 2 * pitch, at + 0j, middle, 2),
            length_handle("ball_diameter", d, middle, middle + d / 2, 2),
        ),
        points={"ball 1": centres[0], "shaft mark": shaft * (bore + face) / 2},
        wires=(Wire(lambda frame: transformed(UPRIGHT @ poses[:, frame], seam), colours.STEEL),),
        repeats=False,
    )
    return stating(scene, 1.0)
